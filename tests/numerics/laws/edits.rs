//! Snapshots, edits in mid-run and other units, with a surfactant or a membrane.

use super::{holdings, run_audited};
use crate::measure::*;
use serde_json::{Value, json};
use stokes_lab::Simulation;

fn after_steps(scenario: &Value, steps: usize) -> Simulation {
    let mut simulation = start(scenario);
    (0..steps).for_each(|_| drop(simulation.step().unwrap()));
    simulation
}

fn edit(simulation: &mut Simulation, changes: Value) {
    simulation.update(simulation.scenario().with_json(&changes.to_string()).unwrap()).unwrap();
}

#[test]
fn a_snapshot_goes_on_as_if_unbroken() {
    let soap = json!({"coverage": 0.15, "elasticity": 5, "diffusivity": 0.01});
    for scenario in [
        json!({"preset": "soapy-bubble"}),
        json!({"preset": "ringing-drop", "surfactant": soap}),
        json!({"preset": "vesicle", "scheme": "bdf2"}),
        json!({"preset": "vesicle", "scheme": "euler", "preserve": "none"}),
    ] {
        let mut unbroken = after_steps(&scenario, 3);
        let mut restored = Simulation::restore(&unbroken.snapshot()).unwrap();
        assert_eq!(restored.state(), unbroken.state());
        let [a, b] = [&mut unbroken, &mut restored].map(|run| run.step().unwrap());
        assert!(distance(&nodes(&unbroken), &nodes(&restored)) < 1e-9, "{scenario}");
        assert!((a.length_drift - b.length_drift).abs() < 1e-9 && b.surfactant_drift.abs() < 1e-14);
    }
}

#[test]
fn an_edit_leaves_the_surfactant_where_it_is() {
    let mut simulation = after_steps(&json!({"preset": "soapy-shear", "endTime": 0.25}), 10);
    let coverage = |simulation: &Simulation| simulation.state().drops.swap_remove(0).coverage;
    let before = coverage(&simulation);
    edit(&mut simulation, json!({"surfactant": {"elasticity": 0.2}, "mesh": {"h": 0.05}}));
    assert!(distance(&before, &coverage(&simulation)) < 1e-15);
    run_audited(&mut simulation);

    edit(&mut simulation, json!({"surfactant": {"coverage": 0.1}}));
    assert!(distance(&coverage(&simulation), &[0.1; 64]) < 1e-15);
    edit(&mut simulation, json!({"surfactant": null}));
    assert!(coverage(&simulation).is_empty() && simulation.step().is_ok());
}

#[test]
fn a_drop_can_become_a_vesicle_and_back() {
    let mut simulation = after_steps(&json!({"preset": "shear", "endTime": 0.1}), 25);
    let length = simulation.state().drops[0].perimeter;
    edit(&mut simulation, json!({"membrane": {"bending": 0.01}}));
    run_audited(&mut simulation);
    assert!((holdings(&simulation, None).kept.iter().sum::<f64>() / length - 1.0).abs() < 1e-13);
    edit(&mut simulation, json!({"membrane": null}));
    assert!(simulation.step().unwrap().energy > 1.5 * length);
}

/// Expected value: the run in units of one.
#[test]
fn the_units_do_not_matter() {
    for is_membrane in [false, true] {
        let [unit, small, large] = [[1.0; 3], [1e-6, 1e-3, 1e-5], [1e4, 1e7, 1e9]].map(|[size, mu, tension]| {
            let (side, time) = ([0.0, 2.0 * size], mu * size / tension);
            let mut scenario = json!({
                "preset": "soapy-shear", "domain": {"x": side, "y": side, "walls": {"shear": 0.6 / time}},
                "mesh": {"h": size / 12.0}, "drops": [ellipse([size; 2], [0.5 * size, 0.3 * size], 48)],
                "inside": {"viscosity": 2.0 * mu}, "outside": {"viscosity": mu}, "surfaceTension": tension,
                "surfactant": {"diffusivity": 0.01 * size * size / time}, "dt": 0.1 * time,
            });
            if is_membrane {
                scenario["surfactant"] = Value::Null;
                scenario["membrane"] = json!({"bending": 0.01 * tension * size * size});
            }
            nodes(&after_steps(&scenario, 5)).iter().map(|x| x / size).collect::<Vec<_>>()
        });
        assert!(distance(&unit, &small).max(distance(&unit, &large)) < 1e-7);
    }
}
