//! An inextensible membrane, against outside truth.

use super::{assert_orders, meet_references, run_audited};
use crate::{identities::SCHEMES, measure::*};
use serde_json::{Value, json};
use std::f64::consts::{PI, TAU};
use stokes_lab::{Cause, Scenario, Simulation};

#[test]
fn it_meets_the_boundary_integral_solver() {
    meet_references("membrane", include_str!("../../data/membrane.json"));
}

#[test]
fn the_schemes_have_their_orders() {
    let scenario = json!({"preset": "red-cell", "drops": [ellipse([1.0, 0.75], [0.6, 0.3], 56)], "endTime": 0.4});
    assert_orders(&with(&scenario, json!({"domain": {"walls": {"shear": 1}}})), 16.0);
}

/// Expected values: the classical step's gains are those of a separate implementation on a dense
/// mobility, 31% of length and 39% of area.
#[test]
fn the_classical_step_swells_and_the_multipliers_hold_it() {
    let classical = json!({"preset": "vesicle", "scheme": "euler", "preserve": "none"});
    let mut simulation = start(&classical);
    let length = simulation.state().drops[0].perimeter;
    let area = run(&mut simulation).pop().unwrap().volume_drift;
    let gained = simulation.state().drops[0].perimeter / length - 1.0;
    assert!((gained - 0.31).abs() < 0.02 && (area - 0.39).abs() < 0.02, "{gained} {area}");
    for scheme in SCHEMES {
        assert_eq!(run_audited(&mut start(&json!({"preset": "vesicle", "scheme": scheme}))), 1.0);
    }
}

/// The angle in radians at which a vesicle with the semi-axes 3 and 1 leans, far from the walls.
fn inclination(ratio: f64) -> f64 {
    let mut simulation = start(&json!({
        "preset": "vesicle", "domain": {"x": [-60, 60], "y": [-60, 60]}, "mesh": {"kind": "fitted", "h": 20},
        "drops": [ellipse([0.0; 2], [3.0, 1.0], 64)], "inside": {"viscosity": ratio},
        "membrane": {"bending": 0.1}, "dt": 0.25, "endTime": 30,
    }));
    run_audited(&mut simulation);
    simulation.state().drops[0].angle.to_radians()
}

/// Expected values: the Ves2D project's, in unbounded shear.
#[test]
fn it_leans_as_published() {
    for (ratio, angle) in [(0.5, 0.4354), (1.0, 0.3677), (2.0, 0.2617), (3.0, 0.1681)] {
        let error = (inclination(ratio) - angle).to_degrees();
        println!("ratio {ratio}: {error:+.2} degrees");
        assert!(error.abs() < 1.0);
    }
}

#[test]
fn a_viscous_one_tumbles() {
    let mut simulation = start(&json!({"preset": "tumbling-vesicle"}));
    let reports = run(&mut simulation);
    assert!(reports.iter().all(|report| report.fall_back.is_none()));
    let angles: Vec<f64> = reports.iter().map(|report| report.angle).collect();
    assert!(angles.windows(2).all(|pair| pair[1] < pair[0] || pair[1] - pair[0] > 160.0));
    assert!(angles[angles.len() - 1] > 0.0 && simulation.warnings().is_empty());
}

/// Expected value: -45.13 degrees, from `membrane.json`. A false torque once made the first two
/// runs turn by 54 and by 40, and it still acts in the classical step.
#[test]
fn a_long_step_turns_it_rightly_or_is_warned_of() {
    let cases: Value = serde_json::from_str(include_str!("../../data/membrane.json")).unwrap();
    let tumbled = |changes: Value| {
        let mut scenario = cases["tumbling"]["scenario"].clone();
        scenario["preset"] = json!("ellipse");
        let mut simulation = start(&with(&scenario, changes));
        (run(&mut simulation).pop().unwrap().angle, simulation.warnings())
    };
    for changes in [json!({"scheme": "euler"}), json!({"dt": 0.25})] {
        assert!((tumbled(changes).0 + 45.13).abs() < 2.5);
    }
    let (_, warnings) = tumbled(json!({"scheme": "euler", "preserve": "none"}));
    assert!(warnings.iter().any(|warning| warning.cause == Cause::LongStep));
}

/// Expected values: the least bending energies for a length of 2 pi and B = 1, by a separate
/// calculation. The ellipses have those reduced areas, 4 pi area / length^2.
#[test]
fn it_relaxes_to_the_least_energy() {
    for (aspect, reduced, energy) in
        [(1.7103, 0.9, 4.11172), (2.7651, 0.7, 6.24184), (4.369, 0.5, 8.69552)]
    {
        let mut simulation = start(&json!({
            "preset": "red-cell", "drops": [ellipse([1.0, 0.75], [0.7, 0.7 / aspect], 112)],
            "membrane": {"bending": 1}, "scheme": "euler", "dt": 0.02, "endTime": 0.8,
        }));
        run_audited(&mut simulation);
        let drop = &simulation.state().drops[0];
        let own = 4.0 * PI * drop.area / drop.perimeter.powi(2);
        let error = simulation.state().energy * drop.perimeter / TAU / energy - 1.0;
        println!("reduced area {own:.4}: {error:+.4}");
        assert!((own - reduced).abs() < 1e-3 && error.abs() < 0.01);
    }
}

/// One drawing has corners, and sides of very different lengths. The other has a hand's jitter.
#[test]
fn a_drawn_outline_gets_even_segments() {
    let polygon = json!([[0.5, 0.5], [1.5, 0.5], [1.5, 0.52], [1.4, 1.0], [1.0, 0.8], [0.6, 1.1]]);
    let shaky = |k: i32| {
        let (angle, jitter) = (TAU * f64::from(k) / 60.0, 0.008 * f64::from(k * k).sin());
        [1.0 + (0.5 + jitter) * angle.cos(), 0.75 + (0.33 + jitter) * angle.sin()]
    };
    let drawings = [polygon, json!((0..60).map(shaky).collect::<Vec<_>>())];
    for (polygon, scheme) in drawings.iter().flat_map(|drawn| SCHEMES.map(|scheme| (drawn, scheme)))
    {
        let mut simulation = start(&json!({
            "preset": "red-cell", "drops": [{"polygon": polygon}], "scheme": scheme, "endTime": 1,
        }));
        let energy = simulation.state().energy;
        run_audited(&mut simulation);
        let report = simulation.step().unwrap();
        assert!(report.edge_ratio < 1.2 && report.energy < energy, "{report:?}");
    }
}

/// Expected value: the run with about 1.5 nodes a cell.
#[test]
fn more_nodes_than_the_mesh_can_feel_do_no_harm() {
    let [usual, crowded] = [64, 320].map(|count| {
        let drops = [ellipse([1.5, 1.0], [0.55, 0.3], count)];
        let mut simulation =
            start(&json!({"preset": "vesicle", "drops": drops, "dt": 0.1, "endTime": 1}));
        assert_eq!(run_audited(&mut simulation), 1.0);
        nodes(&simulation)
    });
    assert!(hausdorff(&usual, &crowded) < 0.003);
}

/// The first flow is that of the first tensions, so it stretches the membrane by nothing.
#[test]
fn its_tensions_are_known_before_the_first_step() {
    let scenario = json!({"preset": "vesicle", "scheme": "euler", "dt": 1e-4});
    let mut simulation = start(&scenario);
    let (before, speed) = (
        simulation.state().drops.swap_remove(0).tension,
        simulation.velocity_at(&[1.5, 1.2]).unwrap(),
    );
    simulation.step().unwrap();
    assert!(distance(&before, &simulation.state().drops[0].tension) < 0.02 * largest(before));
    assert!(distance(&speed, &simulation.velocity_at(&[1.5, 1.2]).unwrap()) < 1e-3);
}

#[test]
fn what_it_cannot_do_is_refused_with_the_reason() {
    let soap = json!({"coverage": 0.1, "elasticity": 0.1, "diffusivity": 0});
    let hole = json!({"x": [0.25, 0.5], "y": [0.25, 0.5]});
    let refused: [(Value, &str); 8] = [
        (json!({"adapt": true}), "material points"),
        (json!({"inertia": true}), "no momentum"),
        (json!({"method": "dziuk"}), "constant tension"),
        (json!({"surfactant": soap}), "whatever keeps its length"),
        (json!({"domain": {"geometry": "axisymmetric", "walls": "no-slip"}}), "that of a curve"),
        (json!({"domain": {"walls": {"source": 1}, "hole": hole}}), "cannot stretch"),
        (json!({"membrane": {"bending": 0}}), "must be positive"),
        (json!({"drops": [ellipse([1.5, 1.0], [0.4; 2], 64)]}), "no length to spare"),
    ];
    let vesicle = Scenario::from_json(r#"{"preset": "vesicle"}"#).unwrap();
    for (changes, reason) in refused {
        let error =
            vesicle.with_json(&changes.to_string()).and_then(Simulation::new).err().unwrap();
        assert!(error.message.contains(reason), "{error}");
    }
    let mut simulation = Simulation::new(vesicle).unwrap();
    assert_eq!(
        simulation.advance(&nodes(&simulation), None).unwrap_err().cause,
        Cause::RefusedPair
    );
}

/// Expected value: the length of the polygon, which has five lobes.
#[test]
fn an_outline_keeps_its_length_or_is_warned_of() {
    let point = |k: u8| {
        let angle = TAU * f64::from(k) / 200.0;
        let radius = 0.3 + 0.07 * (5.0 * angle).cos();
        [1.0 + radius * angle.cos(), 0.75 + radius * angle.sin()]
    };
    let polygon: Vec<_> = (0..200).map(point).collect();
    let length: f64 = (0..200).map(|k| distance(&polygon[k], &polygon[(k + 1) % 200])).sum();
    for (nodes, is_kept) in [(json!(40), false), (json!(null), true), (json!(140), true)] {
        let drops = [json!({"polygon": polygon, "nodes": nodes})];
        let simulation = start(&json!({"preset": "red-cell", "drops": drops}));
        let lost = 1.0 - simulation.state().drops[0].perimeter / length;
        let restored = stokes_lab::Simulation::restore(&simulation.snapshot()).unwrap();
        let warns =
            restored.warnings().iter().any(|warning| warning.message.contains("rounded off"));
        assert_eq!((lost < 0.035, warns), (is_kept, !is_kept), "{nodes}: {lost}");
    }
}

/// Its companion run must follow the nodes that a drawing gets, and not its four points.
#[test]
fn a_drawn_rectangle_is_resolved_and_its_error_is_estimated() {
    let drops = [json!({"polygon": [[0.2, 0.2], [0.8, 0.2], [0.8, 0.6], [0.2, 0.6]]})];
    let problem = json!({"drops": drops, "membrane": {"bending": 0.01}, "endTime": 0.01});
    for keys in [with(&problem, json!({"preset": "ellipse", "dt": 0.005})), problem] {
        let scenario = stokes_lab::Scenario::from_json(&keys.to_string()).unwrap();
        let estimate = stokes_lab::estimate_error(&scenario, false).unwrap();
        assert!(estimate.outline < 0.05 && estimate.warnings.is_empty(), "{estimate:?}");
    }
}

/// A step's cost is mostly its updates, which can be counted where it cannot be timed.
#[test]
fn very_short_steps_take_few_updates() {
    let keys =
        json!({"preset": "paper/rising-bubble", "membrane": {"bending": 0.004}, "endTime": 0.1});
    let reports = run(&mut start(&keys));
    assert!(reports.iter().all(|report| report.fall_back.is_none()));
    assert!(reports.iter().all(|report| report.energy_residual.abs() < 1e-13));
    let updates: u32 = reports.iter().map(|report| report.newton_iterations).sum();
    assert!(updates < 400, "{updates}");
}
