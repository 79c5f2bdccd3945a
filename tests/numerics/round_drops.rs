//! The energy multiplier has almost no lever on a round drop, and must not steer it.

use crate::measure::*;
use serde_json::{Value, json};

/// An air bubble of radius 10 micrometres, in a tube of water four times as wide.
fn microbubble() -> Value {
    json!({
        "domain": {"geometry": "axisymmetric", "x": [0, 4e-5], "y": [-8e-5, 8e-5]},
        "mesh": {"h": 2.5e-6}, "drops": [{"ellipse": {"center": [0, 0], "semiAxes": [1e-5, 1e-5]}}],
        "inside": {"viscosity": 1.8e-5, "density": 1.2}, "outside": {"viscosity": 1e-3, "density": 998},
        "surfaceTension": 0.072, "gravity": [0, -9.81], "preserve": "both", "dt": 5e-6, "endTime": 1e-3,
    })
}

/// How far the first drop's centre moves along each axis.
fn travel(scenario: &Value) -> Vec<f64> {
    let mut simulation = start(scenario);
    let before = simulation.state().drops.swap_remove(0).centroid;
    run(&mut simulation);
    simulation.state().drops[0].centroid.iter().zip(before).map(|(now, then)| now - then).collect()
}

/// Expected value: 2.09e-4 m/s, by Haberman and Sayre's formula for a fluid sphere in a tube.
#[test]
fn a_microbubble_rises_at_its_true_speed() {
    let mut errors = Vec::new();
    for changes in [
        json!({"scheme": "euler"}),
        json!({"scheme": "cn"}),
        json!({"scheme": "bdf2"}),
        json!({"scheme": "cn", "dt": 2e-5, "endTime": 4e-3}),
        json!({"scheme": "cn", "mesh": {"kind": "fitted"}, "endTime": 4e-4, "drops": [ellipse([0.0; 2], [1e-5; 2], 33)]}),
    ] {
        let scenario = with(&microbubble(), changes);
        errors.push(travel(&scenario)[1] / number(&scenario["endTime"]) / 2.09e-4 - 1.0);
    }
    println!("{errors:.4?}");
    assert!(largest(errors) < 0.02);
}

/// Expected values: the same runs without the energy multiplier.
#[test]
fn a_microbubble_is_not_steered_with_inertia_or_a_weaker_tension() {
    for changes in [
        json!({"scheme": "cn", "inertia": true, "endTime": 2e-4}),
        json!({"scheme": "euler", "surfaceTension": 7.2e-4, "dt": 5e-4, "endTime": 0.02}),
        json!({"scheme": "cn", "surfaceTension": 7.2e-6, "dt": 5e-4, "endTime": 0.02}),
    ] {
        let both = with(&microbubble(), changes);
        let share = travel(&both)[1] / travel(&with(&both, json!({"preserve": "volume"})))[1];
        assert!((share - 1.0).abs() < 0.005, "{share} in {both}");
    }
}

fn in_a_cube(half: f64, center: [f64; 3], semi_axes: [f64; 3]) -> Value {
    let side = [-half, half];
    json!({
        "domain": {"geometry": "3d", "x": side, "y": side, "z": side}, "mesh": {"h": 0.4},
        "drops": [{"ellipsoid": {"center": center, "semiAxes": semi_axes}, "nodes": 162}],
        "inside": {"viscosity": 1}, "outside": {"viscosity": 1}, "surfaceTension": 1,
        "scheme": "euler", "preserve": "both", "dt": 0.2, "endTime": 100,
    })
}

/// Expected value: the same run without the energy multiplier.
#[test]
fn a_sheared_sphere_migrates_from_the_wall_unsteered() {
    let both = with(
        &in_a_cube(4.0, [0.0, -2.0, 0.0], [1.0; 3]),
        json!({"domain": {"walls": {"shear": 1}}, "surfaceTension": 100, "dt": 0.1, "endTime": 3}),
    );
    let share = travel(&both)[1] / travel(&with(&both, json!({"preserve": "volume"})))[1];
    assert!((share - 1.0).abs() < 0.01, "{share}");
}

/// Expected value: nothing drives the drop, so once it is round it stays where it is.
#[test]
fn a_relaxed_sphere_rests() {
    let mut simulation = start(&in_a_cube(2.0, [0.13, 0.21, 0.07], [1.25, 0.8, 1.0]));
    (0..150).for_each(|_| drop(simulation.step().unwrap()));
    let round = simulation.state().drops.swap_remove(0).centroid;
    let multiplier = largest(run(&mut simulation).iter().map(|report| report.lambda_energy));
    let wandered = distance(&round, &simulation.state().drops[0].centroid);
    assert!(wandered < 1e-3 && multiplier < 0.1, "{wandered} with {multiplier}");
}

/// Expected value: the run in units of one.
#[test]
fn adapting_does_not_depend_on_the_units() {
    let [unit, small, large] = [1.0, 1e-6, 1e6].map(|size| {
        let mut simulation = start(&json!({
            "domain": {"x": [0, size], "y": [0, size]}, "mesh": {"kind": "unfitted", "h": size / 16.0},
            "drops": [ellipse([0.5 * size; 2], [0.3 * size, 0.15 * size], 100)],
            "adapt": true, "dt": 0.01 * size, "endTime": 0.1 * size,
        }));
        run(&mut simulation);
        nodes(&simulation).iter().map(|x| x / size).collect::<Vec<_>>()
    });
    assert!(distance(&unit, &small) < 1e-9 && distance(&unit, &large) < 1e-9);
}
