//! Inputs within the limits that could hold a caller for minutes. No test here looks at a clock.

use crate::measure::*;
use serde_json::{Value, json};
use stokes_lab::{Cause, ErrorCode, RemedyName, Simulation};

fn crowded_ellipse(changes: Value) -> Value {
    with(&json!({"preset": "ellipse", "drops": [ellipse([0.5, 0.5], [0.4, 0.1], 4096)]}), changes)
}

/// The step fails for its work, leaves no trace, and can be taken once it is shorter.
fn assert_is_cut_short(scenario: &Value, shorter: f64) {
    let mut simulation = start(scenario);
    let before = simulation.state();
    let error = simulation.step().unwrap_err();
    assert_eq!((error.code, error.cause), (ErrorCode::NoConvergence, Cause::TooMuchWork));
    assert_eq!(error.remedy_names[0], RemedyName::ShorterStep);
    assert_eq!(simulation.state(), before);
    start(&with(scenario, json!({"dt": shorter}))).step().unwrap();
}

#[test]
fn a_very_long_step_on_crowded_nodes_is_cut_short() {
    assert_is_cut_short(&crowded_ellipse(json!({"dt": 1000})), 0.01);
}

#[test]
fn so_is_that_of_a_rival_method() {
    let scenario = crowded_ellipse(json!({"method": "dziuk", "preserve": "none", "dt": 1000}));
    assert_is_cut_short(&scenario, 0.01);
    let drops = [ellipse([0.5, 0.5], [0.4, 0.1], 256)];
    let scenario =
        json!({"method": "weighted-normals", "preserve": "none", "drops": drops, "dt": 10});
    assert_is_cut_short(&scenario, 1e-3);
}

#[test]
fn so_is_one_on_a_crowded_surface() {
    let drop =
        json!({"ellipsoid": {"center": [0, 0, 0], "semiAxes": [1.5, 0.7, 1]}, "nodes": 4002});
    assert_is_cut_short(&json!({"preset": "ellipsoid", "drops": [drop], "dt": 1000}), 0.01);
}

#[test]
fn a_very_long_step_of_a_bubble_in_three_dimensions_fits() {
    let scenario = json!({"preset": "ellipsoid", "inside": {"viscosity": 0.001}, "dt": 10});
    let mut simulation = start(&scenario);
    let (before, report) = (simulation.state().energy, simulation.step().unwrap());
    assert!(report.energy < before && report.volume_residual.abs() < 1e-12);
}

/// Its one solve costs as much as a hundred of an ordinary mesh.
#[test]
fn the_largest_fitted_mesh_takes_its_step() {
    let mut simulation = start(&crowded_ellipse(json!({"mesh": {"kind": "fitted"}})));
    let before = length(&nodes(&simulation));
    assert!(simulation.step().unwrap().volume_residual.abs() < 1e-12);
    assert!(length(&nodes(&simulation)) < before);
}

/// Expected value: the drop is far from its copies, so one more cell between them changes nothing.
#[test]
fn a_large_prime_count_of_cells_is_like_any_other() {
    let stepped = |cells: f64| -> Simulation {
        let side = [-8.0, cells / 4.0 - 8.0];
        let mut simulation = start(&json!({
            "preset": "ellipsoid", "scheme": "euler", "domain": {"x": side, "y": [-0.75, 0.75], "z": side},
            "drops": [{"ellipsoid": {"center": [0, 0, 0], "semiAxes": [0.7, 0.4, 0.6]}, "nodes": 162}],
        }));
        simulation.step().unwrap();
        simulation
    };
    assert!(distance(&nodes(&stepped(199.0)), &nodes(&stepped(200.0))) < 1e-7);
}
