//! The warnings that compare a run with a better one: with shorter steps, finer cells, or inertia.

use crate::measure::*;
use serde_json::{Value, json};
use stokes_lab::{Cause, RemedyName, Simulation, Warning};

/// Runs to the end, or until there is a warning of this cause. Returns that, and the run.
fn until(scenario: &Value, cause: Cause) -> (Option<Warning>, Simulation) {
    let mut simulation = start(scenario);
    let found = (0..steps_to_end(&simulation)).find_map(|_| {
        simulation.step().unwrap();
        simulation.warnings().into_iter().find(|warning| warning.cause == cause)
    });
    (found, simulation)
}

fn remedied(scenario: &Value, warning: &Warning) -> Value {
    with(scenario, json!(warning.remedies[0]))
}

fn height(simulation: &Simulation) -> f64 {
    simulation.state().drops[0].centroid[1]
}

fn ellipsoid(half: f64, semi_axes: [f64; 3], nodes: usize) -> Value {
    let (side, shape) = ([-half, half], json!({"center": [0, 0, 0], "semiAxes": semi_axes}));
    json!({"preset": "ellipsoid", "domain": {"x": side, "y": side, "z": side}, "mesh": {"h": 0.4},
        "drops": [{"ellipsoid": shape, "nodes": nodes}]})
}

/// Expected value: 2.09e-4 m/s, from Haberman and Sayre's formula for a bubble in a tube. A step is
/// 140 relaxation times long.
#[test]
fn a_microbubble_rises_rightly_or_is_seen_to_ring() {
    let scenario = json!({
        "preset": "ellipse", "domain": {"geometry": "axisymmetric", "x": [0, 4e-5], "y": [-8e-5, 8e-5]},
        "mesh": {"h": 1.25e-6, "cutCells": "layered"},
        "drops": [{"ellipse": {"center": [0, 0], "semiAxes": [1e-5, 1e-5]}}],
        "inside": {"viscosity": 1.8e-5, "density": 1.2}, "outside": {"viscosity": 1e-3, "density": 998},
        "surfaceTension": 0.072, "gravity": [0, -9.81],
        "scheme": "cn", "preserve": "volume", "dt": 2e-5, "endTime": 4e-3,
    });
    let error = |run: &Simulation| (height(run) / run.state().time / 2.09e-4 - 1.0).abs();
    let (Some(warning), stopped) = until(&scenario, Cause::LongStep) else { panic!("silent") };
    assert!(error(&stopped) < 0.05, "it was already off by {}", error(&stopped));
    assert_eq!(warning.remedy_names[0], RemedyName::Bdf2);
    let (again, cured) =
        until(&with(&remedied(&scenario, &warning), json!({"endTime": 6e-4})), Cause::LongStep);
    assert!(again.is_none() && error(&cured) < 0.02);
}

/// Expected value: Taylor's deformation 35/32 Ca, which the plates raise by 4% (Shapira and Haber).
#[test]
fn so_is_a_stiff_drop_in_shear() {
    let changes = json!({"domain": {"walls": {"shear": 1}}, "surfaceTension": 1e3, "dt": 0.05, "endTime": 0.4});
    let scenario = with(&ellipsoid(3.2, [1.0; 3], 252), changes);
    let (Some(warning), stopped) = until(&scenario, Cause::LongStep) else { panic!("silent") };
    assert_eq!(stopped.state().step, 2);
    let (again, cured) = until(&remedied(&scenario, &warning), Cause::LongStep);
    let error = cured.state().drops[0].deformation / (1.04 * 35e-3 / 32.0) - 1.0;
    assert!(again.is_none() && error.abs() < 0.05, "{error}");
}

/// Expected values: the same runs under BDF2 with an eighth of the step.
#[test]
fn the_estimate_of_the_time_error_is_near_the_truth() {
    let relaxing = json!({"preset": "ellipse", "mesh": {"h": 0.0625}, "endTime": 0.8,
        "drops": [ellipse([0.5, 0.5], [0.4, 0.12], 40)], "preserve": "volume"});
    // A drop this viscous tumbles like a solid, and Euler's steps stretch it.
    let tumbling = json!({"preset": "ellipse", "domain": {"x": [-3, 3], "y": [-3, 3], "walls": {"shear": 1}},
        "mesh": {"h": 0.5}, "drops": [ellipse([0.0; 2], [1.0, 0.5], 24)], "inside": {"viscosity": 1e3},
        "outside": {"viscosity": 1}, "surfaceTension": 0.1, "endTime": 6, "preserve": "volume"});
    for (scenario, steps, is_long) in [
        (&relaxing, 1.0, true),
        (&relaxing, 16.0, false),
        (&tumbling, 20.0, true),
        (&tumbling, 240.0, false),
    ] {
        let end = number(&scenario["endTime"]);
        let [coarse, fine] = [("euler", steps), ("bdf2", 60.0)].map(|(scheme, steps)| {
            let mut simulation =
                start(&with(scenario, json!({"scheme": scheme, "dt": end / steps})));
            run(&mut simulation);
            simulation
        });
        let radius = (area(&nodes(&fine)) / std::f64::consts::PI).sqrt();
        let error = hausdorff(&nodes(&coarse), &nodes(&fine)) / radius;
        let found = coarse.warnings().into_iter().find(|warning| warning.cause == Cause::LongStep);
        let estimate = found.map(|warning| number(&json!(warning.values)["error"]));
        println!("{steps} steps: off by {error:.3}, estimated {estimate:.3?}");
        assert_eq!((error > 0.05, estimate.is_some()), (is_long, is_long));
        assert!(estimate.is_none_or(|estimate| (estimate / error).ln().abs() < 3f64.ln()));
    }
}

/// Expected value: Taylor's relaxation time for equal viscosities, 35/16 mu R / gamma.
#[test]
fn a_surface_relaxes_at_taylors_rate_or_warns() {
    let scenario =
        with(&ellipsoid(8.0, [1.02, 0.99, 0.99], 252), json!({"dt": 0.273, "endTime": 0.546}));
    let outcome = |scenario: &Value| {
        let mut simulation = start(scenario);
        let first = simulation.state().drops[0].deformation;
        let last = run(&mut simulation).pop().unwrap();
        ((first / last.deformation).ln() / last.time * 35.0 / 16.0, simulation.warnings())
    };
    let (rate, warnings) = outcome(&scenario);
    assert_eq!(warnings[0].cause, Cause::CoarseSurface);
    assert!((number(&json!(warnings[0].values)["error"]) - (1.0 - rate)).abs() < 0.02, "{rate}");
    let (rate, warnings) = outcome(&remedied(&scenario, &warnings[0]));
    assert!(warnings.is_empty() && (rate - 1.0).abs() < 0.05, "{rate}");
}

/// Expected value: on meshes of h = 1/5 and finer, the walls move this drop by under 0.03.
#[test]
fn a_ringing_drop_that_swims_warns() {
    let scenario = json!({"preset": "ringing-drop", "mesh": {"h": "1/3"}, "endTime": 25,
        "drops": [ellipse([0.1, 0.05], [1.25, 0.8], 28)]});
    let (Some(warning), _) = until(&scenario, Cause::SelfPropelled) else { panic!("silent") };
    let (again, cured) = until(&remedied(&scenario, &warning), Cause::SelfPropelled);
    assert!(again.is_none() && distance(&cured.state().drops[0].centroid, &[0.1, 0.05]) < 0.03);
}

/// Expected values: the same runs with inertia. Lighter fluids under a stronger gravity have the same
/// Stokes flow, and less inertia.
#[test]
fn inertia_matters_from_where_it_changes_the_rise_by_a_twentieth() {
    let bubble = json!({"preset": "hysing-1", "domain": {"slip": []}, "mesh": {"h": 0.0625}, "dt": 0.04,
        "drops": [ellipse([0.5, 0.5], [0.25; 2], 36)], "endTime": 1});
    let heavy = json!({"preset": "tube-bubble", "mesh": {"h": 0.0625}, "dt": 0.025, "endTime": 0.8,
        "drops": [ellipse([0.0, 1.5], [0.15; 2], 13)], "inside": {"viscosity": 5, "density": 200},
        "outside": {"viscosity": 1, "density": 2}, "surfaceTension": 2});
    for (scenario, share, matters) in [
        (&bubble, 1.0, true),
        (&bubble, 0.03, true),
        (&bubble, 0.012, false),
        (&heavy, 0.11, true),
        (&heavy, 0.05, false),
    ] {
        let given = with(scenario, json!({"scheme": "cn", "preserve": "volume"}));
        let fluid = |name: &str| json!({"density": share * number(&given[name]["density"])});
        let gravity = [0.0, number(&given["gravity"][1]) / share];
        let [(found, mut stokes), (_, inertial)] = [false, true].map(|inertia| {
            let changes = json!({"inside": fluid("inside"), "outside": fluid("outside"), "gravity": gravity, "inertia": inertia});
            until(&with(&given, changes), Cause::InertiaMatters)
        });
        while stokes.state().step < inertial.state().step {
            stokes.step().unwrap();
        }
        let from = number(&given["drops"][0]["ellipse"]["center"][1]);
        let change = 1.0 - (height(&inertial) - from) / (height(&stokes) - from);
        println!("{change:.3}: {:?}", found.as_ref().map(|warning| warning.values.to_string()));
        assert_eq!((change > 0.05, found.is_some()), (matters, matters));
    }
}

/// Expected value: 2 over the largest eigenvalue of gamma M H, from `mobility()` and the Hessian H of
/// the length. It starts at 0.079, and stays near 0.047 once the nodes have bunched.
#[test]
fn the_explicit_method_has_one_limit() {
    let limit = |dt: f64| {
        let mut simulation = start(&json!({"preset": "ellipse", "method": "explicit", "dt": dt}));
        (0..steps_to_end(&simulation)).find_map(|_| {
            let failed = simulation.step().err().map(|error| error.values);
            let found = simulation.warnings().into_iter().find(|w| w.cause == Cause::BlowUp);
            failed
                .or(found.map(|warning| warning.values))
                .map(|values| number(&json!(values)["longest"]))
        })
    };
    let limits = [0.03, 0.07, 0.1, 0.2, 0.5].map(limit);
    println!("{limits:?}");
    assert!(
        limits[0].is_none()
            && limits[1..].iter().all(|found| (0.04..0.055).contains(&found.unwrap()))
    );
}

#[test]
fn nodes_that_collide_are_not_blamed_on_the_step() {
    for dt in [0.025, 0.006] {
        let scenario = json!({"preset": "leak", "method": "explicit", "dt": dt, "endTime": 2.5});
        let mut simulation = start(&scenario);
        let error = (0..steps_to_end(&simulation)).find_map(|_| simulation.step().err()).unwrap();
        assert_eq!((error.cause, error.remedy_names[0]), (Cause::NodesCollide, RemedyName::Adapt));
        run(&mut start(&with(&scenario, json!(error.remedies[0]))));
    }
}
