//! Whether a surfactant's or a membrane's run is right where it gives no warning. The truth is the
//! same run on cells half the size, with three times the nodes and four times the steps. `SEED` and
//! `CASES` draw others.

use super::random::{with_membrane, with_surfactant};
use crate::{measure::*, random::Dice, sweep::seeded};
use serde_json::{Value, json};
use std::f64::consts::PI;
use stokes_lab::{Cause, Scenario, Simulation, WarningCode};

const STEPS: usize = 8;
/// Of the radius, and of the coverage.
const OFF: f64 = 0.05;

/// A smooth vesicle in a flow that may compress it.
fn squeezed(dice: &mut Dice) -> Value {
    let aspect = (1.0 + dice.power_of_ten(-1.7..-0.1)).powi(dice.pick(&[-1, 1]));
    let h = dice.pick(&[0.125, 0.1, 0.0625]);
    let (center, nodes) = ([dice.draw(0.9..1.1), 1.0], (dice.draw(3.0..6.5) / h) as usize);
    let (walls, density) = dice.pick(&[("shear", 0), ("extension", 0), ("", 10)]);
    json!({
        "domain": {"x": [0, 2], "y": [0, 2], "walls": if density > 0 { json!("no-slip") } else { json!({walls: 0.5}) }},
        "mesh": {"h": h, "kind": dice.pick(&["unfitted", "unfitted", "unfitted", "fitted"])},
        "drops": [ellipse(center, [0.4 * aspect, 0.4 / aspect], nodes)],
        "inside": {"viscosity": dice.pick(&[0.1, 1.0, 5.0])}, "outside": {"viscosity": 1, "density": density},
        "gravity": [dice.draw(-0.5..0.5), -1], "membrane": {"bending": dice.power_of_ten(-3.7..-1.0)},
        "scheme": dice.pick(&["euler", "cn", "bdf2"]), "dt": dice.power_of_ten(-1.7..-0.5),
    })
}

/// A flow that sweeps a weak surfactant, which hardly diffuses, into sharp peaks.
fn swept(dice: &mut Dice) -> Value {
    let mut scenario = squeezed(dice);
    let diffusivity = dice.power_of_ten(-4.0..-2.0) * dice.pick(&[0.0, 1.0]);
    (scenario["membrane"], scenario["adapt"]) = (Value::Null, json!(dice.pick(&[false, true])));
    scenario["surfaceTension"] = json!(dice.draw(1.0..5.0));
    scenario["surfactant"] = json!({
        "coverage": dice.draw(0.05..0.5), "elasticity": dice.power_of_ten(-1.7..-0.4), "diffusivity": diffusivity,
    });
    scenario
}

/// The error of a run that ends with no warning.
fn silent_error(scenario: &Value) -> Option<f64> {
    let open =
        |scenario: &Value| Scenario::from_json(&scenario.to_string()).and_then(Simulation::new);
    let mut simulation = open(scenario).ok()?;
    for _ in 0..STEPS {
        simulation.step().ok().filter(|_| doubts(&simulation).is_empty())?;
    }
    let mut finer = with(scenario, json!({"scheme": "bdf2", "preserve": "volume"}));
    finer["dt"] = json!(number(&scenario["dt"]) / 4.0);
    finer["mesh"]["h"] = json!(number(&scenario["mesh"]["h"]) / 2.0);
    for drop in finer["drops"].as_array_mut()? {
        drop["nodes"] = json!(3 * drop["nodes"].as_u64()?);
    }
    let mut truth = open(&finer).unwrap();
    for _ in 0..4 * STEPS {
        truth.step().inspect_err(|error| println!("no truth: {error}")).ok()?;
    }
    let errors =
        simulation.state().drops.into_iter().zip(truth.state().drops).map(|(own, fine)| {
            let radius = (if fine.on_axis { 2.0 } else { 1.0 } * fine.area / PI).sqrt();
            let [fullest, truly] = [own.coverage, fine.coverage].map(largest);
            (hausdorff(&own.nodes, &fine.nodes) / radius).max((fullest - truly).abs())
        });
    Some(largest(errors))
}

#[test]
fn what_is_under_resolved_warns() {
    let cases = std::env::var("CASES").map_or(24, |cases| cases.parse().unwrap());
    let ((_, mut dice), mut wrong) = (seeded(), 0);
    for draw in [with_surfactant, with_membrane, squeezed, swept] {
        let mut errors = Vec::new();
        for _ in 0..cases {
            // Other cut cells always warn, and the classical scheme's leak is no matter of resolution.
            let usual = json!({
                "mesh": {"cutCells": "jump", "pressure": "P1+P0", "xfem": true},
                "preserve": dice.pick(&["both", "both", "volume"]),
            });
            let mut scenario = with(&draw(&mut dice), usual);
            // As drawn, most are far too coarse.
            for drop in scenario["drops"].as_array_mut().unwrap() {
                drop["nodes"] = json!((number(&drop["nodes"]) * dice.draw(1.0..2.0)) as usize);
            }
            let Some(error) = silent_error(&scenario) else { continue };
            if error > OFF {
                println!("{error:.3} off: {scenario}");
                wrong += 1;
            }
            errors.push(error);
        }
        println!(
            "{} of {cases} gave no warning; at worst {:.3} off",
            errors.len(),
            largest(errors.clone())
        );
        assert!(!errors.is_empty());
    }
    assert_eq!(wrong, 0);
}

/// Cutting across its lobes loses as much area as it gains, and rounding them off keeps the area.
#[test]
fn a_start_that_strays_from_its_outline_is_warned_of() {
    let point = |k: u8| {
        let angle = 2.0 * PI * f64::from(k) / 200.0;
        let radius = 0.3 + 0.025 * (5.0 * angle + 1.0).cos();
        [0.5 + radius * angle.cos(), 0.5 + radius * angle.sin()]
    };
    let polygon: Vec<_> = (0..200).map(point).collect();
    for (nodes, strays) in [(16, true), (100, false)] {
        let drops = [json!({"polygon": polygon, "nodes": nodes})];
        let simulation = start(&json!({"drops": drops, "adapt": true}));
        let distance = hausdorff(&polygon.concat(), &simulation.state().drops[0].nodes) / 0.3;
        let warns = doubts(&simulation).iter().any(|own| own.cause == Cause::CoarseCorner);
        assert_eq!((distance > 0.03, warns), (strays, strays), "{nodes}: {distance}");
    }
}

/// Its long axis lies along the compression.
fn upright(bending: f64) -> Value {
    json!({
        "domain": {"x": [0, 2], "y": [0, 2], "walls": {"extension": 0.4}}, "endTime": 0.72,
        "drops": [{"ellipse": {"center": [1.03, 1], "semiAxes": [0.34, 0.47]}}],
        "inside": {"viscosity": 1}, "outside": {"viscosity": 1}, "membrane": {"bending": bending},
    })
}

#[test]
fn wrinkles_that_outrun_the_step_or_the_nodes_are_named() {
    let find = |bending: f64, h: f64, dt: f64| {
        let mut scenario = upright(bending);
        (scenario["mesh"], scenario["dt"]) = (json!({"h": h}), json!(dt));
        let mut simulation = start(&scenario);
        let found = doubts(&simulation).into_iter().find(|own| own.cause == Cause::Wrinkles);
        (found.map(|warning| warning.code), simulation.step().err().map(|error| error.cause))
    };
    assert_eq!(find(1e-3, 0.05, 0.002), (None, None));
    assert_eq!(find(1e-3, 0.05, 0.3), (Some(WarningCode::LongStep), Some(Cause::Wrinkles)));
    assert_eq!(find(1e-4, 0.125, 1e-4), (Some(WarningCode::UnderResolved), None));
}

#[test]
fn the_chosen_numerics_follow_wrinkles() {
    let scenario = Scenario::from_json(&upright(2e-3).to_string()).unwrap();
    let [own, finer] = [1.0, 1.5].map(|factor| {
        let mut simulation = Simulation::new(scenario.refined(factor).unwrap()).unwrap();
        for _ in 0..steps_to_end(&simulation) {
            simulation.step().unwrap();
            assert!(doubts(&simulation).is_empty());
        }
        nodes(&simulation)
    });
    assert!(hausdorff(&own, &finer) < 0.01 * 0.4);
}
