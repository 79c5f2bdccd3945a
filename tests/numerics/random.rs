//! Seeded random scenarios. `CASES=2000 cargo test --test numerics random -- --nocapture` runs
//! many, and prints how their steps ended.

use crate::{
    extremes::step_or_fail,
    identities::Audit,
    measure::*,
    rivals::{RIVALS, all_nodes},
};
use proptest::{prelude::*, sample::select, strategy::ValueTree, test_runner::TestRunner};
use serde_json::{Value, json};
use std::{collections::BTreeMap, f64::consts::TAU};
use stokes_lab::{ErrorCode, Preserve, Simulation};

const STEPS: usize = 8;

pub struct Dice(pub TestRunner);

impl Dice {
    pub fn draw<S: Strategy>(&mut self, strategy: S) -> S::Value {
        strategy.new_tree(&mut self.0).unwrap().current()
    }

    pub fn pick<T: Clone + std::fmt::Debug + 'static>(&mut self, options: &[T]) -> T {
        self.draw(select(options.to_vec()))
    }

    pub fn power_of_ten(&mut self, exponents: std::ops::Range<f64>) -> f64 {
        10f64.powf(self.draw(exponents))
    }

    /// An ellipse or a wavy polygon within `radius` of `center`, and clear of a quarter of that.
    pub fn drop(&mut self, center: [f64; 2], radius: f64, h: f64) -> Value {
        let nodes = ((self.draw(0.7..4.0) * 4.5 * radius / h) as usize).max(8);
        if self.draw(any::<bool>()) {
            let semi_axes = [radius, radius * self.pick(&[1.0, 0.999, 0.8, 0.6, 0.45])];
            let spacing = self.pick(&["arclength", "angle"]);
            return json!({"ellipse": {"center": center, "semiAxes": semi_axes}, "nodes": nodes, "spacing": spacing});
        }
        let (lobes, depth, phase) =
            (f64::from(self.draw(2..6u8)), self.draw(0.0..0.25), self.draw(0.0..TAU));
        let point = |k: u32| {
            let angle = TAU * f64::from(k) / 48.0;
            let r = radius * (0.75 + depth * (lobes * angle + phase).cos());
            [center[0] + r * angle.cos(), center[1] + r * angle.sin()]
        };
        json!({"polygon": (0..48).map(point).collect::<Vec<_>>(), "nodes": nodes})
    }

    pub fn scenario(&mut self) -> Value {
        let size = self.power_of_ten(-4.0..2.0);
        let (viscosity, tension) = (self.power_of_ten(-3.0..3.0), self.power_of_ten(-2.0..2.0));
        let (cells, speed) = (f64::from(self.draw(3..9u8)), tension / viscosity);
        let h = size / cells;
        let mut domain =
            json!({"x": [-size, size], "y": [-size, size + h * f64::from(self.draw(0..4u8))]});
        let mut gravity = [0.0; 2];
        let [x, y] = [0; 2].map(|_| size * self.draw(-0.08..0.08));
        let layout = self.pick(&["one", "one", "two", "two", "source"]);
        let drops = if layout == "two" {
            [-0.5, 0.5].map(|side| self.drop([x + side * size, y], 0.4 * size, h)).to_vec()
        } else if layout == "source" && cells > 4.0 {
            domain["hole"] = json!({"x": [-h, h], "y": [-h, h]});
            domain["walls"] = json!({"source": speed * size * self.draw(-0.05..0.2)});
            vec![self.drop([x / 4.0, y / 4.0], 0.85 * size, h)]
        } else {
            let radius = size * self.draw(0.15..0.9);
            vec![self.drop([x, y], radius, h)]
        };
        match self.pick(&["none", "none", "gravity", "shear"]) {
            "gravity" => gravity = [0; 2].map(|_| self.draw(-5.0..5.0) * tension / (size * size)),
            "shear" => domain["walls"] = json!({"shear": self.draw(-2.0..2.0) * speed / size}),
            _ => {}
        }
        let extreme = [self.power_of_ten(-3.0..3.0), self.power_of_ten(-8.0..3.0)];
        let usual = [self.power_of_ten(-1.0..1.0), self.power_of_ten(-2.5..-0.5)];
        let mut scenario = json!({
            "adapt": self.pick(&[false, false, true]),
            "domain": domain, "drops": drops, "gravity": gravity,
            "mesh": {
                "h": h, "kind": self.pick(&["unfitted", "unfitted", "unfitted", "unfitted", "fitted"]),
                "pressure": self.pick(&["P1+P0", "P1+P0", "P1", "P0"]), "xfem": self.pick(&[true, true, true, false]),
                "cutCells": self.pick(&["jump", "jump", "layered", "fraction", "mean"]),
            },
            "inside": {"viscosity": viscosity * self.pick(&[1.0, usual[0], extreme[0]]), "density": self.draw(0.0..2.0)},
            "outside": {"viscosity": viscosity, "density": self.draw(0.0..2.0)},
            "surfaceTension": tension * self.pick(&[0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]),
            "scheme": self.pick(&["euler", "cn", "bdf2"]), "predictor": self.pick(&["bgn", "euler"]),
            "preserve": self.pick(&["both", "both", "both", "energy", "volume", "none"]),
            "dt": self.pick(&[usual[1], extreme[1]]) * size / speed,
        });
        scenario["domain"]["slip"] =
            json!(self.pick(&[&[][..], &[], &["left", "right"], &["top"]]));
        if scenario["domain"]["walls"].is_null() {
            if self.pick(&[false, true]) {
                self.revolve(&mut scenario, size, h);
            }
            if scenario["mesh"]["kind"] == "unfitted" && self.pick(&[false, true]) {
                // Ohnesorge numbers from 0.03 to 10.
                let density =
                    self.power_of_ten(-2.0..3.0) * viscosity * viscosity / (tension * size);
                scenario["inertia"] = json!(true);
                scenario["inside"]["density"] = json!(density * self.power_of_ten(-3.0..0.0));
                scenario["outside"]["density"] = json!(density * self.power_of_ten(-1.0..0.0));
                scenario["gravity"][1] = json!(gravity[1] / density);
                scenario["gravity"][0] = json!(0.0);
            }
        }
        scenario
    }

    /// A drop on the axis, perhaps with a waist, and perhaps a ring beside it.
    fn revolve(&mut self, scenario: &mut Value, size: f64, h: f64) {
        let (width, height, waist): (f64, f64, f64) =
            (self.draw(0.2..0.5) * size, self.draw(0.3..0.9) * size, self.draw(0.0..0.9));
        let point = |k: u32| {
            let (sin, cos) = (TAU * f64::from(k) / 64.0).sin_cos();
            [width * sin * (1.0 - waist * sin.powi(4)), -height * cos]
        };
        let nodes = ((self.draw(0.7..3.0) * 3.0 * height / h) as usize).max(8);
        let mut drops =
            vec![json!({"polygon": (0..=32).map(point).collect::<Vec<_>>(), "nodes": nodes})];
        if self.pick(&[false, false, true]) {
            drops.push(self.drop([1.2 * size, 0.0], 0.4 * size, h));
        }
        scenario["drops"] = json!(drops);
        scenario["domain"]["x"] = json!([0.0, 2.0 * size]);
        scenario["domain"]["geometry"] = json!("axisymmetric");
        scenario["gravity"][0] = json!(0.0);
    }
}

/// Counts how each step ended.
fn exercise(scenario: &Value, tally: &mut BTreeMap<String, u32>) {
    let simulation = start(scenario);
    let mut energy = simulation.state().energy;
    let round_off = 1e-13 * energy;
    let unforced =
        scenario["gravity"] == json!([0.0, 0.0]) && scenario["domain"]["walls"].is_null();
    let is_stokes_in_plane =
        scenario["domain"]["geometry"].is_null() && scenario["inertia"].is_null();
    let must_decay = unforced
        && is_stokes_in_plane
        && scenario["mesh"]["xfem"] == true
        && scenario["preserve"] == "both";
    let mut audit = Audit::new(simulation);
    for _ in 0..STEPS {
        let result = step_or_fail(&mut audit.simulation);
        let outcome = match &result {
            Ok(report) => {
                assert!(audit.check(report, false) <= 1e-12, "{report:?}");
                assert!(
                    !must_decay || report.energy - report.adapt_energy <= energy + round_off,
                    "{report:?}"
                );
                let printed = format!("{report:?} {:?}", audit.simulation.unrehearsed_warnings());
                assert!(
                    !printed.contains("NaN") && !printed.contains("inf"),
                    "not finite: {printed}"
                );
                largest(audit.simulation.velocity_at(&nodes(&audit.simulation)).unwrap());
                energy = report.energy - report.adapt_energy;
                if scenario["preserve"] == "both" && report.enforced != Preserve::Both {
                    "fell back".into()
                } else {
                    "as asked".into()
                }
            }
            Err(error) => {
                assert!(
                    matches!(error.code, ErrorCode::Contact | ErrorCode::NoConvergence),
                    "{error}"
                );
                format!("{:?}", error.code)
            }
        };
        *tally.entry(format!("{} {outcome}", scenario["preserve"])).or_default() += 1;
        if result.is_err() {
            break;
        }
    }
}

/// `CASES` overrides how many. On average, more than `kept` steps of each must keep both laws.
pub fn exercise_many(cases: u32, kept: u32, scenario: fn(&mut Dice) -> Value) {
    let cases = std::env::var("CASES").map_or(cases, |cases| cases.parse().unwrap());
    let mut dice = Dice(TestRunner::deterministic());
    let mut tally = BTreeMap::new();
    for case in 0..cases {
        let scenario = scenario(&mut dice);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            exercise(&scenario, &mut tally)
        }));
        assert!(outcome.is_ok(), "case {case}: {scenario}");
    }
    println!("{tally:#?}");
    assert!(tally["\"both\" as asked"] > kept * cases);
}

#[test]
fn random_scenarios_give_a_right_answer_or_a_reason() {
    exercise_many(150, 2, Dice::scenario);
}

/// Nodes that are shaken by anything from round-off to the size of the box, with one perhaps absurd.
fn wild(dice: &mut Dice, simulation: &Simulation, size: f64) -> Vec<f64> {
    let (reach, mut values) = (size * dice.power_of_ten(-4.0..0.0), all_nodes(simulation));
    // A pole has x = 0, and would nearly always be refused if it moved.
    values.iter_mut().filter(|x| **x != 0.0).for_each(|x| *x += reach * dice.draw(-1.0..1.0));
    let index = dice.draw(2..values.len());
    match dice.draw(0..12u8) {
        0 => values[index] = dice.pick(&[f64::NAN, f64::INFINITY, 1e300, 1e50, 1e-300, 0.0]),
        1 => values.truncate(index),
        2 => values.copy_within(..2, 2),
        3 => values.reverse(),
        _ => {}
    }
    values
}

#[test]
fn every_method_and_wild_advances_give_an_answer_or_a_reason() {
    let cases = std::env::var("CASES").map_or(60, |cases| cases.parse().unwrap());
    let (mut dice, mut tally) = (Dice(TestRunner::deterministic()), BTreeMap::new());
    for case in 0..cases {
        let mut scenario = dice.scenario();
        let keys = scenario.as_object_mut().unwrap();
        keys.retain(|key, _| key != "inertia" && key != "scheme");
        (scenario["method"], scenario["preserve"]) = (json!(RIVALS[case % 4]), json!("none"));
        if scenario["domain"]["walls"].is_null() && dice.pick(&[false, false, true]) {
            scenario["domain"]["walls"] =
                json!({"extension": dice.draw(-0.1..0.1) / number(&scenario["dt"])});
        }
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            exercise(&scenario, &mut tally);
            let mut simulation =
                start(&with(&scenario, json!({"method": dice.pick(&["bgn", RIVALS[case % 4]])})));
            let size = number(&scenario["domain"]["y"][1]);
            for _ in 0..3 {
                let (nodes, before) = (wild(&mut dice, &simulation, size), simulation.snapshot());
                let force = dice.pick(&[false, true]).then(|| wild(&mut dice, &simulation, size));
                let result = simulation.advance(&nodes, force.as_deref());
                *tally.entry(format!("advance {}", result.is_ok())).or_default() += 1;
                assert!(result.is_ok() || simulation.snapshot() == before);
                let next = step_or_fail(&mut simulation).ok();
                let printed =
                    format!("{:?} {next:?} {:?}", result.ok(), simulation.unrehearsed_warnings());
                assert!(!printed.contains("NaN") && !printed.contains("inf"), "{printed}");
            }
            largest(simulation.mobility().map_or(Vec::new(), |found| found.matrix));
        }));
        assert!(outcome.is_ok(), "case {case}: {scenario}");
    }
    println!("{tally:#?}");
    assert!(tally["\"none\" as asked"] as usize > 4 * cases);
    assert!(tally["advance true"].min(tally["advance false"]) as usize > cases / 2);
}
