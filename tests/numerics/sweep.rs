//! Whether the warnings fall on the wrong answers: ordinary scenarios on the default mesh, against
//! refined runs on a fitted one. `SEED=n` draws another 200.

use crate::{measure::*, random::Dice};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::{collections::BTreeSet, fs, path::Path};

const CASES: usize = 200;
/// Of a drop's radius. A run that is off must warn, and an accurate one should not. Between the two,
/// its speed is off by about the 3% from which the warnings start.
const OFF: f64 = 0.05;
const ACCURATE: f64 = 0.02;

/// One or two drops of 3 to 8 cells in radius, which rise, sink or are sheared.
fn ordinary(dice: &mut Dice) -> Value {
    let (ratio, is_sheared, count) =
        (dice.power_of_ten(-3.0..3.0), dice.pick(&[false, true]), dice.pick(&[1, 1, 2]));
    let radius: f64 = dice.draw(0.1..if count == 1 { 0.25 } else { 0.18 });
    let direction = dice.pick(&[-1.0, 1.0]);
    let mut drop = |along: f64| {
        let (aspect, across) = (dice.draw(0.8..1.25f64), 0.5 + dice.draw(-0.06..0.06));
        let center = if is_sheared {
            [1.0 + along, across]
        } else {
            [across, 1.0 + along - 0.3 * direction]
        };
        json!({"ellipse": {"center": center, "semiAxes": [radius * aspect, radius / aspect]}})
    };
    let drops = if count == 1 { vec![drop(0.0)] } else { vec![drop(-0.3), drop(0.3)] };
    let mut scenario = json!({
        "drops": drops, "inside": {"viscosity": ratio}, "outside": {"viscosity": 1}, "adapt": dice.pick(&[false, true]),
        "scheme": dice.pick(&["euler", "euler", "cn", "bdf2"]),
    });
    let end = if is_sheared {
        // A strain of 1 to 2.5, at capillary numbers of 0.1 to 1.
        scenario["domain"] = json!({"x": [0, 2], "walls": {"shear": 1}});
        scenario["surfaceTension"] = json!(radius / dice.power_of_ten(-1.0..0.0));
        dice.draw(1.0..2.5)
    } else {
        // About 1 to 2.5 radii of travel, at Bond numbers of 0.5 to 10. The speed is a rough fit.
        scenario["domain"] = json!({"y": [0, 2]});
        scenario["outside"]["density"] = json!(1);
        scenario["gravity"] = json!([0, -direction]);
        scenario["surfaceTension"] = json!(radius * radius / dice.power_of_ten(-0.3..1.0));
        let speed = 0.17 * radius * radius * (0.3f64 / radius).ln().max(0.2) * (1.6 + ratio)
            / (1.0 + ratio);
        dice.draw(1.0..2.5) * radius / speed
    };
    (scenario["endTime"], scenario["dt"]) = (json!(end), json!(end / 100.0));
    scenario
}

/// The final outlines with twice the nodes on a fitted mesh, kept between runs of this test.
fn refined(scenario: &Value, name: &str) -> Vec<Vec<f64>> {
    let mut fine = with(
        scenario,
        json!({"mesh": {"kind": "fitted", "h": 0.08}, "scheme": "cn", "preserve": "volume", "adapt": false}),
    );
    fine["dt"] = json!(number(&fine["endTime"]) / 40.0);
    for drop in fine["drops"].as_array_mut().unwrap() {
        drop["nodes"] = json!(2 * drop["nodes"].as_u64().unwrap());
    }
    cached(name, &fine, || {
        let mut simulation = start(&fine);
        run(&mut simulation);
        simulation.state().drops.into_iter().map(|drop| drop.nodes).collect()
    })
}

/// What `find` gives for a scenario, kept between runs of a test.
pub fn cached<T: Serialize + DeserializeOwned>(
    name: &str,
    scenario: &Value,
    find: impl Fn() -> T,
) -> T {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let kept =
        fs::read(&path).ok().and_then(|bytes| serde_json::from_slice::<(Value, _)>(&bytes).ok());
    kept.filter(|kept| kept.0 == *scenario).map(|kept| kept.1).unwrap_or_else(|| {
        let found = find();
        fs::write(path, json!([scenario, found]).to_string()).unwrap();
        found
    })
}

/// The value of `SEED`, and dice that start from it.
pub fn seeded() -> (u64, Dice) {
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    (seed, Dice(TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..Config::default() })))
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn runs_without_a_warning_are_accurate() {
    let (seed, mut dice) = seeded();
    // By whether the run is off, in between or accurate, then by whether it was ever warned of.
    let mut counts = [[0; 2]; 3];
    for case in 0..CASES {
        let scenario = ordinary(&mut dice);
        let (mut simulation, mut codes) = (start(&scenario), BTreeSet::new());
        for _ in 0..steps_to_end(&simulation) {
            simulation.step().unwrap();
            codes.extend(doubts(&simulation).iter().map(|warning| format!("{:?}", warning.code)));
        }
        let drops = simulation
            .state()
            .drops
            .into_iter()
            .zip(refined(&scenario, &format!("sweep-{seed}-{case}.json")));
        let error = largest(drops.map(|(drop, fine)| {
            hausdorff(&drop.nodes, &fine) / (drop.area / std::f64::consts::PI).sqrt()
        }));
        println!("{}", json!({"error": error, "warnings": codes, "scenario": scenario}));
        let class = usize::from(error <= OFF) + usize::from(error <= ACCURATE);
        counts[class][usize::from(!codes.is_empty())] += 1;
    }
    let [[silent, caught], [passed, doubted], [quiet, cautioned]] = counts;
    println!(
        "off: {caught} warned, {silent} not; between: {doubted} warned, {passed} not; accurate: {cautioned} warned, {quiet} not"
    );
    assert!(silent == 0 && 10 * cautioned < quiet + cautioned);
}
