//! Drops of revolution, and free-slip walls, against exact solutions.

use crate::{identities::*, measure::*};
use serde_json::{Value, json};
use std::f64::consts::PI;
use stokes_lab::{Scenario, Simulation};

fn tube(radius: f64, length: f64) -> Value {
    json!({"x": [0, radius], "y": [-length / 2.0, length / 2.0], "geometry": "axisymmetric"})
}

/// Expected value: Laplace's jump 2 gamma / r, to the polygon's accuracy.
#[test]
fn a_sphere_rests() {
    for (kind, scheme) in
        [("unfitted", "euler"), ("unfitted", "cn"), ("unfitted", "bdf2"), ("fitted", "euler")]
    {
        let mut simulation = start(&json!({
            "domain": tube(0.5, 1.0), "drops": [ellipse([0.0, 0.041], [0.23; 2], 33)], "scheme": scheme,
            "mesh": {"kind": kind}, "endTime": 0.05,
        }));
        run(&mut simulation);
        let speed =
            2.0 / 5.0 * largest(simulation.velocity_at(&simulation.mesh().vertices).unwrap());
        let pressure = simulation.pressure_at(&[0.0, 0.0, 0.4, 0.4]).unwrap();
        println!("{kind} {scheme}: mu |u| / gamma {speed:.1e}");
        assert!(speed < 1e-10 && ((pressure[0] - pressure[1]) * 0.23 / 10.0 - 1.0).abs() < 2e-3);
        let inside = simulation.state().volume;
        assert!(
            (pressure[0] * inside + pressure[1] * (PI / 4.0 - inside)).abs() < 1e-9,
            "the mean is not zero"
        );
    }
}

#[test]
fn the_schemes_keep_their_temporal_orders() {
    for (scheme, orders) in [("euler", 0.9..1.1), ("cn", 1.8..3.0), ("bdf2", 1.8..3.0)] {
        let scenario = json!({
            "preset": "tube-bubble", "adapt": false, "inside": {"viscosity": 2}, "mesh": {"h": 0.0625},
            "drops": [ellipse([0.0, 0.5], [0.3, 0.2], 31)], "scheme": scheme, "endTime": 0.6,
        });
        let order = temporal_order(&scenario, 6.0, |simulation| simulation.state().energy);
        println!("{scheme}: order {order:.2}");
        assert!(orders.contains(&order));
    }
}

/// Expected values: Hadamard and Rybczynski's speed over the wall factor K at a / R = 0.3, by
/// collocation. Haberman and Sayre's formula agrees to 0.02%.
#[test]
fn a_sphere_rises_in_a_tube_at_the_exact_speed() {
    for (ratio, factor, tolerance) in
        [(0.1, 1.76835, 0.01), (1.0, 1.99514, 0.01), (10.0, 2.29156, 0.03)]
    {
        let exact = 2.0 / 3.0 * 0.09 * (1.0 + ratio) / (2.0 + 3.0 * ratio) / factor;
        for (kind, h, tolerance) in
            [("unfitted", 1.0 / 32.0, tolerance), ("fitted", 1.0 / 16.0, 0.01)]
        {
            let mut simulation = start(&json!({
                "domain": tube(1.0, 4.0), "mesh": {"kind": kind, "h": h}, "drops": [ellipse([0.0; 2], [0.3; 2], 47)],
                "inside": {"viscosity": ratio}, "outside": {"viscosity": 1, "density": 1}, "gravity": [0, -1],
                "surfaceTension": 0.1, "preserve": "volume", "dt": 1e-4,
            }));
            simulation.step().unwrap();
            let error = simulation.state().drops[0].centroid[1] / 1e-4 / exact - 1.0;
            println!("{kind}, ratio {ratio}: {:.2}%", 100.0 * error);
            assert!(error.abs() < tolerance);
        }
    }
}

/// A sphere or a disc of radius 1 with a small mode 2, as the amplitude of that mode.
pub fn amplitude(simulation: &Simulation) -> f64 {
    let outline = nodes(simulation);
    largest(outline.iter().copied().skip(1).step_by(2))
        - largest(outline.iter().copied().step_by(2))
}

/// Expected value: 40 (1 + lambda) / ((2 lambda + 3)(19 lambda + 16)), far from walls.
#[test]
fn mode_two_decays_at_the_exact_rate_as_the_walls_recede() {
    for ratio in [0.1, 1.0, 5.0] {
        let exact = 40.0 * (1.0 + ratio) / ((2.0 * ratio + 3.0) * (19.0 * ratio + 16.0));
        let errors = [2.0, 4.0, 8.0].map(|wall| {
            let mut simulation = start(&json!({
                "domain": tube(wall, 2.0 * wall), "mesh": {"kind": "fitted", "h": wall / 8.0},
                "drops": [ellipse([0.0; 2], [0.998, 1.004], 49)], "inside": {"viscosity": ratio}, "outside": {"viscosity": 1},
                "surfaceTension": 1, "scheme": "cn", "preserve": "volume", "dt": 0.1, "endTime": 0.4,
            }));
            let before = amplitude(&simulation);
            run(&mut simulation);
            (before / amplitude(&simulation)).ln() / 0.4 / exact - 1.0
        });
        println!("ratio {ratio}, walls at 2, 4 and 8 radii: {errors:.4?}");
        assert!(errors[2].abs() < 0.03 && errors[2].abs() < errors[0].abs());
    }
}

/// The time of the first split, and the run at its end.
fn pinch_off(changes: Value) -> (f64, Simulation) {
    let simulation = start(&with(&json!({"preset": "thread", "dt": 0.05}), changes));
    let (first, steps) = (simulation.state(), steps_to_end(&simulation));
    let mut audit = Audit::new(simulation);
    let reports = audit.run(steps);
    let drift = largest(reports.iter().map(|report| report.volume / first.volume - 1.0));
    let split = reports.iter().find(|report| report.lambda_volume.len() > 1).unwrap().time;
    println!("split in the step to t = {split:.3}, volume drift {drift:.1e}");
    assert!(drift < 1e-12);
    (split, audit.simulation)
}

/// Expected values: a separate scikit-fem implementation has the necks reach the axis near t = 3.3.
/// Each piece ends as the sphere of its volume.
#[test]
fn a_thread_breaks_into_two_drops_and_a_satellite() {
    let fitted = json!({"mesh": {"kind": "fitted", "h": 0.06}, "dt": 0.04});
    for changes in [json!({}), fitted] {
        let (split, simulation) = pinch_off(changes);
        let drops = simulation.state().drops;
        assert!(
            (split - 3.3).abs() < 0.2
                && drops.len() == 3
                && drops[1].volume < drops[0].volume / 20.0
        );
        for drop in drops {
            assert!(
                drop.on_axis
                    && drop.surface_area / (36.0 * PI * drop.volume.powi(2)).cbrt() < 1.005
            );
        }
    }
}

/// A finer mesh follows the neck further before it parts, so the split comes later.
#[test]
#[ignore = "takes a minute"]
fn the_split_comes_a_little_later_on_finer_meshes() {
    let [coarse, medium, fine] = [32.0, 64.0, 128.0].map(|cells| {
        pinch_off(json!({"mesh": {"h": 1.0 / cells}, "dt": 0.8 / cells, "endTime": 3.6})).0
    });
    assert!(coarse < medium && medium < fine && fine < 1.05 * coarse);
}

/// Expected value: a thin ring far from the axis relaxes like a planar drop.
#[test]
fn a_distant_ring_is_a_planar_drop() {
    let with_left_wall = |geometry: &str| {
        let hole = json!({"x": [0.125, 39.0], "y": [0.125, 0.875]});
        let mut simulation = start(&json!({
            "domain": {"x": [0, 40], "geometry": geometry, "hole": hole}, "mesh": {"h": 0.125},
            "drops": [ellipse([39.5, 0.5], [0.3, 0.15], 24)], "endTime": 0.1,
        }));
        Audit::new(start(&settings(&simulation))).run(2);
        run(&mut simulation);
        nodes(&simulation)
    };
    let (ring, planar) = (with_left_wall("axisymmetric"), with_left_wall("planar"));
    assert!(hausdorff(&ring, &planar) < 1e-3, "{}", hausdorff(&ring, &planar));
}

/// Expected value: a free-slip wall is a mirror.
#[test]
fn a_free_slip_wall_is_a_mirror() {
    for (kind, tolerance) in [("unfitted", 2e-5), ("fitted", 2e-4)] {
        let right = ellipse([0.4, 0.5], [0.3, 0.15], 40);
        let half = json!({"domain": {"slip": ["left"]}, "mesh": {"h": 0.0625, "kind": kind}, "drops": [right], "endTime": 0.1});
        let pair = [right, ellipse([-0.4, 0.5], [0.3, 0.15], 40)];
        let [slipping, mirrored, sticking] = [
            half.clone(),
            with(&half, json!({"domain": {"x": [-1, 1], "slip": []}, "drops": pair})),
            with(&half, json!({"domain": {"slip": []}})),
        ]
        .map(|scenario| {
            let mut audit = Audit::new(start(&scenario));
            audit.run(10);
            nodes(&audit.simulation)
        });
        let gap = distance(&slipping, &mirrored);
        assert!(gap < tolerance && distance(&sticking, &mirrored) > 2e-3, "{kind}: {gap:e}");
    }
}

#[test]
fn outlines_on_the_axis_are_read_in_any_order() {
    let cone = [[0.0, 0.2], [0.3, 0.2], [0.0, 0.6]];
    let [a, b, c] = cone;
    for outline in
        [vec![a, b, c], vec![c, b, a], vec![b, c, a], vec![a, b, c, a], vec![a, b, c, [1e-17, 0.4]]]
    {
        let drop = start(&json!({"preset": "spheroid", "drops": [{"polygon": outline}]}))
            .state()
            .drops
            .remove(0);
        assert!(
            drop.on_axis
                && drop.nodes == cone.as_flattened()
                && (drop.perimeter - 0.8).abs() < 1e-15
        );
    }
}

#[test]
fn what_has_no_meaning_is_refused_with_the_reason() {
    for (preset, changes, words) in [
        ("spheroid", json!({"domain": {"x": [-1, 1]}}), "x is the radius"),
        ("spheroid", json!({"domain": {"walls": {"shear": 1}}}), "symmetric about the axis"),
        ("spheroid", json!({"gravity": [1, 0]}), "sideways gravity"),
        ("spheroid", json!({"drops": [ellipse([0.1, 0.5], [0.2; 2], 20)]}), "overlaps the axis"),
        ("hysing-1", json!({"mesh": {"kind": "fitted"}}), "a mesh that moves"),
        ("hysing-1", json!({"domain": {"walls": {"shear": 1}}}), "moving walls"),
        ("ellipse", json!({"inertia": true}), "`inside.density` must be positive"),
        (
            "ellipse",
            json!({"drops": [{"polygon": [0.3, 0.3, 0.7, 0.3, 0.7]}]}),
            "must be x, y pairs",
        ),
    ] {
        let scenario = Scenario::from_json(&json!({"preset": preset}).to_string()).unwrap();
        let error =
            scenario.with_json(&changes.to_string()).and_then(Simulation::new).err().unwrap();
        assert!(error.message.contains(words), "{error}");
    }
}
