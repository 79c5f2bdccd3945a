//! Seeded problems that give the physics alone, in any units.

use crate::random::Dice;
use serde_json::{Value, json};
use std::f64::consts::TAU;

/// A problem is posed in a box of width 1, with an outer viscosity of 1. These units scale it.
#[derive(Clone, Copy)]
pub struct Units {
    pub length: f64,
    pub viscosity: f64,
    pub time: f64,
}

impl Units {
    pub fn draw(dice: &mut Dice) -> Self {
        let [length, viscosity, time] =
            [-6.0..3.0, -3.0..2.0, -3.0..2.0].map(|e| dice.power_of_ten(e));
        Self { length, viscosity, time }
    }

    pub fn apply(self, problem: &Value) -> Value {
        fn scale(value: &mut Value, factor: f64) {
            match value {
                Value::Number(number) => *value = json!(number.as_f64().unwrap() * factor),
                Value::Array(items) => items.iter_mut().for_each(|item| scale(item, factor)),
                Value::Object(keys) => keys.values_mut().for_each(|item| scale(item, factor)),
                _ => {}
            }
        }
        let (Self { length, viscosity, time }, mut problem) = (self, problem.clone());
        let density = viscosity * time / (length * length);
        for (paths, factor) in [
            ("/domain/x /domain/y /domain/z /drops", length),
            ("/inside/viscosity /outside/viscosity", viscosity),
            ("/inside/density /outside/density", density),
            ("/surfaceTension", viscosity * length / time),
            ("/gravity", length / (time * time)),
            ("/domain/walls", 1.0 / time),
            ("/endTime", time),
        ] {
            for path in paths.split(' ') {
                problem.pointer_mut(path).into_iter().for_each(|value| scale(value, factor));
            }
        }
        problem
    }
}

/// An ellipse, or in a quarter of the cases a drawing: lobes, a rectangle, or an ellipse in pixels.
fn shape(dice: &mut Dice, [x, y]: [f64; 2], radius: f64, is_revolved: bool) -> Value {
    let aspect: f64 = dice.draw(0.7..1.4);
    let [a, b] = [radius * aspect, radius / aspect];
    let points = |count: u32, place: &dyn Fn(f64) -> [f64; 2]| {
        let turns = if is_revolved { count / 2 + 1 } else { count };
        let at = |k| place(TAU * f64::from(k) / f64::from(count));
        json!({"polygon": (0..turns).map(at).map(|[u, v]| [x + u, y + v]).collect::<Vec<_>>()})
    };
    match dice.draw(0..12) {
        0 => {
            let (lobes, depth) = (f64::from(dice.draw(3..6u8)), dice.draw(0.1..0.25));
            points(90, &|t| {
                [t.sin(), -t.cos()].map(|c| c * radius * (1.0 + depth * (lobes * t).cos()))
            })
        }
        1 => {
            let (left, [a, b]) = (if is_revolved { 0.0 } else { x - 0.8 * a }, [0.8 * a, 0.8 * b]);
            json!({"polygon": [[left, y - b], [x + a, y - b], [x + a, y + b], [left, y + b]]})
        }
        2 => points(400, &|t| {
            [a * t.sin(), -b * t.cos()].map(|c| (c * 60.0 / radius).round() * radius / 60.0)
        }),
        _ => json!({"ellipse": {"center": [x, y], "semiAxes": [a, b]}}),
    }
}

/// One drop or two, planar or revolved, that relax, rise or sink, or are sheared or stretched.
pub fn ordinary(dice: &mut Dice) -> Value {
    let (ratio, count) = (dice.power_of_ten(-3.0..3.0), dice.pick(&[1, 1, 1, 2]));
    let kind = dice.pick(&["relax", "rise", "rise", "shear", "extension"]);
    let is_revolved = kind != "shear" && dice.draw(0..3) == 0;
    let radius: f64 = dice.draw(0.03..if count == 1 { 0.25 } else { 0.16 });
    let direction = dice.pick(&[-1.0, 1.0]);
    let is_tall = kind == "rise" || is_revolved;
    let places = if count == 1 { vec![0.0] } else { vec![-1.9 * radius, 1.9 * radius] };
    let drop = |along: f64| {
        let across = if kind == "extension" { 0.5 } else { 0.5 + dice.draw(-0.04..0.04) };
        let lead = if kind == "rise" { -0.3 * direction } else { 0.0 };
        let center = match (is_revolved, is_tall) {
            (true, _) => [0.0, 1.0 + along + lead],
            (_, true) => [across, 1.0 + along + lead],
            _ => [1.0 + along, across],
        };
        let size = radius * if along > 0.0 { dice.draw(0.7..1.0) } else { 1.0 };
        shape(dice, center, size, is_revolved)
    };
    let mut problem = json!({
        "drops": places.into_iter().map(drop).collect::<Vec<_>>(),
        "domain": match (is_revolved, is_tall) {
            (true, _) => json!({"geometry": "axisymmetric", "x": [0, 0.5], "y": [0, 2]}),
            (_, true) => json!({"x": [0, 1], "y": [0, 2]}),
            _ => json!({"x": [0, 2], "y": [0, 1]}),
        },
        "inside": {"viscosity": ratio, "density": 0}, "outside": {"viscosity": 1, "density": 0},
    });
    let (tension, end) = match kind {
        "relax" => (1.0, dice.draw(0.5..4.0) * radius * (1.0 + ratio)),
        // Bond numbers of 0.3 to 10, and up to about 2.5 radii of travel. The speed is a rough fit.
        "rise" => {
            (problem["outside"]["density"], problem["gravity"]) =
                (json!(1), json!([0, -direction]));
            let walls = match is_revolved {
                true => 0.22 * (1.0 - 2.8 * radius),
                false => 0.17 * (0.3f64 / radius).ln().max(0.2),
            };
            let speed = walls * radius * radius * (1.6 + ratio) / (1.0 + ratio);
            (radius * radius / dice.power_of_ten(-0.5..1.0), dice.draw(0.5..2.5) * radius / speed)
        }
        // Capillary numbers of 0.05 to 0.5, and strains of 1 to 4.
        "shear" => {
            problem["domain"]["walls"] = json!({"shear": 1});
            (radius / dice.power_of_ten(-1.3..-0.3), dice.draw(1.0..4.0))
        }
        _ => {
            problem["domain"]["walls"] = json!({"extension": 1});
            (
                radius / dice.power_of_ten(-1.7..-0.9),
                dice.draw(0.3..if count == 1 { 1.2 } else { 0.5 }),
            )
        }
    };
    (problem["surfaceTension"], problem["endTime"]) = (json!(tension), json!(end));
    problem
}
