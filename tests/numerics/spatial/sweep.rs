//! Do the warnings fall on the wrong answers? Random runs, each beside a refined one.

use super::*;
use crate::random::Dice;
use proptest::test_runner::TestRunner;

/// A drop of about unit radius that relaxes, rises or is sheared.
pub fn problem(dice: &mut Dice) -> Value {
    let ratio: f64 = dice.pick(&[1.0, 1.0, 1.0, 0.2, 4.0, 20.0]);
    let (long, height): (f64, f64) = (dice.draw(1.0..1.4), dice.draw(-0.7..0.7));
    let shape =
        json!({"center": [dice.draw(-0.3..0.3), height, 0.1], "semiAxes": [long, 1.0 / long, 1.0]});
    let mut scenario = json!({
        "preset": "ellipsoid", "domain": slab([3.0, 2.4, 1.8]), "inside": {"viscosity": ratio, "density": 1},
        "drops": [{"ellipsoid": shape}], "endTime": 3,
    });
    match dice.pick(&["rest", "gravity", "shear"]) {
        "gravity" => scenario["gravity"] = json!([dice.draw(0.0..2.0), dice.draw(-2.0..2.0)]),
        "shear" => scenario["domain"]["walls"] = json!({"shear": dice.draw(0.1..0.8)}),
        _ => {}
    }
    scenario
}

/// The last nodes, unless the run stopped, and whether it warned on the way.
fn outcome(
    problem: &Value,
    (h, count, dt, scheme): (f64, usize, f64, &str),
) -> (Option<Vec<f64>>, bool) {
    let mut drops = problem["drops"].clone();
    drops[0]["nodes"] = json!(count);
    let changes =
        json!({"mesh": {"h": h}, "drops": drops, "dt": dt, "scheme": scheme, "preserve": "volume"});
    let (mut simulation, mut warned) = (start(&with(problem, changes)), false);
    for _ in 0..steps_to_end(&simulation) {
        if simulation.step().is_err() {
            return (None, warned);
        }
        warned |= !doubts(&simulation).is_empty();
    }
    (Some(nodes(&simulation)), warned)
}

/// How far apart two drops' tangent planes are, at most, over 342 directions.
pub fn apart(a: &[f64], b: &[f64]) -> f64 {
    let directions =
        (0..343).map(|k| Point::from([k % 7, k / 7 % 7, k / 49].map(|i| f64::from(i - 3))));
    largest(directions.filter_map(|direction| direction.try_normalize(0.0)).map(|direction| {
        let reach = |nodes: &[f64]| {
            nodes
                .chunks(3)
                .map(|p| Point::from_column_slice(p).dot(&direction))
                .fold(f64::MIN, f64::max)
        };
        reach(a) - reach(b)
    }))
}

#[test]
#[ignore = "long"]
fn a_run_that_ends_a_twentieth_of_its_radius_off_has_warned() {
    let mut dice = Dice(TestRunner::deterministic());
    // By the error (under 2%, under 5%, more), and then by whether there was a warning.
    let mut tally = [[0; 2]; 3];
    for _ in 0..24 {
        let problem = problem(&mut dice);
        let Some(refined) = outcome(&problem, (0.15, 1002, 0.25, "cn")).0 else { continue };
        for _ in 0..6 {
            let (h, dt) =
                (dice.pick(&[0.25, 0.3, 0.4, 0.6]), dice.pick(&[0.1, 0.25, 0.5, 1.0, 3.0]));
            let choice =
                (h, dice.pick(&[42, 92, 162, 362, 642]), dt, dice.pick(&["euler", "cn", "bdf2"]));
            if let (Some(nodes), warned) = outcome(&problem, choice) {
                let error = apart(&nodes, &refined);
                tally[usize::from(error > 0.02) + usize::from(error > 0.05)]
                    [usize::from(warned)] += 1;
                if error > 0.05 && !warned {
                    println!("{error:.3} off in silence: {choice:?} {problem}");
                }
            }
        }
    }
    println!("quiet and warned of, under 2%, under 5% and further off: {tally:?}");
    assert!(tally[2][0] == 0 && tally[0][0] > tally[0][1] / 2);
}
