//! The seeded random scenarios, with a surfactant or a membrane. `CASES` overrides how many.

use super::Audit;
use crate::{extremes::step_or_fail, measure::*, random::Dice};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};
use std::{collections::BTreeMap, panic};
use stokes_lab::{ErrorCode, Scenario, Simulation};

pub fn with_surfactant(dice: &mut Dice) -> Value {
    let mut scenario = dice.scenario();
    let size = number(&scenario["domain"]["y"][1]);
    let [weak, any] = [dice.draw(0.05..0.6), dice.power_of_ten(-3.0..2.0)];
    let elasticity = dice.pick(&[0.0, weak, weak, any]);
    let limit = 0.98 * (1.0 - (-1.0 / elasticity).exp());
    let [some, trace] = [dice.draw(0.0..limit), limit * dice.power_of_ten(-14.0..0.0)];
    let diffusivity = dice.power_of_ten(-7.0..2.0) * size * size / number(&scenario["dt"]);
    scenario["surfactant"] = json!({
        "coverage": dice.pick(&[0.0, trace, some, some, some]), "elasticity": elasticity,
        "diffusivity": dice.pick(&[0.0, diffusivity, diffusivity]),
    });
    if let Some(sides) = scenario["drops"][0]["polygon"].as_array().map(Vec::len) {
        let covered = dice.draw(0..sides);
        scenario["drops"][0]["coverage"] =
            (0..sides).map(|j| f64::from(j < covered) * some).collect();
    }
    scenario
}

pub fn with_membrane(dice: &mut Dice) -> Value {
    let is_planar_stokes = |scenario: &Value| {
        let domain = &scenario["domain"];
        [&domain["geometry"], &domain["hole"], &scenario["inertia"]].iter().all(|key| key.is_null())
    };
    let mut scenario = std::iter::repeat_with(|| dice.scenario()).find(is_planar_stokes).unwrap();
    let (size, tension) =
        (number(&scenario["domain"]["y"][1]), number(&scenario["surfaceTension"]));
    let bending = tension.max(0.01) * size * size * dice.power_of_ten(-4.0..0.0);
    (scenario["membrane"], scenario["adapt"]) = (json!({"bending": bending}), json!(false));
    scenario
}

/// Counts how each step ended.
fn exercise(scenario: &Value, tally: &mut BTreeMap<String, u32>) {
    let mut count = |outcome: String| *tally.entry(outcome).or_default() += 1;
    let mut simulation = match Scenario::from_json(&scenario.to_string()).and_then(Simulation::new)
    {
        Ok(simulation) => simulation,
        Err(error) => {
            assert!(error.message.contains("no length to spare"), "{error}");
            return count("a circle".into());
        }
    };
    let mut audit = Audit::new(&simulation);
    for _ in 0..8 {
        let report = match step_or_fail(&mut simulation) {
            Ok(report) => report,
            Err(error) => {
                assert!(matches!(error.code, ErrorCode::Contact | ErrorCode::NoConvergence));
                return count(format!("{:?}", error.cause));
            }
        };
        audit.check(&simulation, &report);
        let printed =
            format!("{report:?} {:?} {:?}", simulation.state(), simulation.unrehearsed_warnings());
        assert!(!printed.contains("NaN") && !printed.contains("inf"), "not finite: {printed}");
        count(format!("{:?}", report.fall_back));
    }
}

#[test]
fn both_give_a_right_answer_or_a_reason() {
    let cases = std::env::var("CASES").map_or(50, |cases| cases.parse().unwrap());
    for draw in [with_surfactant, with_membrane] {
        let (mut dice, mut tally) = (Dice(TestRunner::deterministic()), BTreeMap::new());
        let is_wrong = |scenario: &Value| {
            panic::catch_unwind(panic::AssertUnwindSafe(|| exercise(scenario, &mut tally))).is_err()
        };
        let wrong: Vec<Value> = (0..cases).map(|_| draw(&mut dice)).filter(is_wrong).collect();
        println!("{tally:#?}");
        assert!(wrong.is_empty(), "{}", json!(wrong));
        assert!(tally["None"] > 3 * cases);
    }
}
