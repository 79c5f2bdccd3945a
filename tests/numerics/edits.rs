//! Edits in mid-run that change no equation.

use crate::measure::*;
use serde_json::{Value, json};
use stokes_lab::Simulation;

fn edit(simulation: &mut Simulation, changes: &Value) {
    simulation.update(simulation.scenario().with_json(&changes.to_string()).unwrap()).unwrap();
}

/// Expected values: the same runs, unedited.
#[test]
fn an_edit_that_changes_no_equation_changes_no_result() {
    let coarse = json!({"mesh": {"h": 0.125}, "drops": [ellipse([0.5, 0.5], [0.35, 0.15], 24)]});
    let ellipsoid =
        json!({"ellipsoid": {"center": [0, 0, 0], "semiAxes": [1.3, 0.8, 1]}, "nodes": 92});
    for (scenario, changes) in [
        (coarse.clone(), json!({"endTime": 7})),
        (coarse.clone(), json!({"gravity": [0, -1]})),
        (with(&coarse, json!({"mesh": {"kind": "fitted"}})), json!({"inside": {"density": 1e-3}})),
        (json!({"preset": "ringing-drop", "mesh": {"h": 0.4}}), json!({})),
        (json!({"preset": "ellipsoid", "mesh": {"h": 0.6}, "drops": [ellipsoid]}), json!({})),
    ] {
        let scenario = with(&scenario, json!({"scheme": "bdf2"}));
        let (mut plain, mut edited) = (start(&scenario), start(&scenario));
        let mut dissipated = 0.0;
        for step in 0..8 {
            let (expected, report) = (plain.step().unwrap(), edited.step().unwrap());
            // Each edit starts a new baseline, so a report has only its own step's dissipation.
            dissipated += report.dissipated;
            assert!((dissipated / expected.dissipated - 1.0).abs() < 1e-9, "{scenario}");
            assert!((report.energy_residual - expected.energy_residual).abs() < 1e-3);
            edit(&mut edited, &changes);
            if step == 4 {
                edited = Simulation::restore(&edited.snapshot()).unwrap();
            }
        }
        assert!(distance(&nodes(&plain), &nodes(&edited)) < 1e-10, "{scenario}");
    }
}

#[test]
fn such_an_edit_keeps_the_warnings() {
    let scenario = json!({"preset": "ringing-drop", "mesh": {"h": 0.25}, "endTime": 6,
        "inside": {"viscosity": 1e-3}, "outside": {"viscosity": 1e-4}});
    let scenario = with(&scenario, json!({"mesh": {"cutCells": "layered"}}));
    let (mut plain, mut edited) = (start(&scenario), start(&scenario));
    for _ in 0..steps_to_end(&plain) {
        plain.step().unwrap();
        edited.step().unwrap();
        edit(&mut edited, &json!({}));
    }
    let causes = |run: &Simulation| run.warnings().iter().map(|w| w.cause).collect::<Vec<_>>();
    let restored = Simulation::restore(&edited.snapshot()).unwrap();
    assert!(!causes(&plain).is_empty());
    assert_eq!([causes(&edited), causes(&restored)], [causes(&plain), causes(&plain)]);
}
