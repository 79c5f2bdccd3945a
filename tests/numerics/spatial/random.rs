//! Seeded random scenarios. `CASES` sets how many, as in the plane.

use super::*;
use crate::random::{Dice, exercise_many};

fn scenario(dice: &mut Dice) -> Value {
    let size = dice.power_of_ten(-4.0..2.0);
    let (viscosity, tension) = (dice.power_of_ten(-3.0..3.0), dice.power_of_ten(-2.0..2.0));
    let (h, speed) = (size / dice.draw(1.0..5.0), tension / viscosity);
    let mut domain = slab([0; 3].map(|_| size * dice.draw(1.0..1.5)));
    domain["geometry"] = json!("3d");
    let places = dice.pick(&[&[0.0][..], &[0.0], &[0.9], &[-0.5, 0.5]]);
    let ellipsoid = |&place: &f64| {
        let [x, y, z] = [0; 3].map(|_| size * dice.draw(-0.05..0.05));
        let radius = size * dice.draw(0.3..0.9) / places.len() as f64;
        let semi_axes = [0; 3].map(|_| radius * dice.pick(&[1.0, 1.0, 0.999, 0.7, 0.4]));
        ellipsoid([x + place * size, y, z], semi_axes, dice.draw(3..200usize))
    };
    let drops: Vec<_> = places.iter().map(ellipsoid).collect();
    let mut gravity = [0.0; 3];
    match dice.pick(&["none", "gravity", "shear"]) {
        "gravity" => gravity = [0; 3].map(|_| dice.draw(-8.0..8.0) * tension / (size * size)),
        "shear" => domain["walls"] = json!({"shear": dice.draw(-2.0..2.0) * speed / size}),
        _ => {}
    }
    let ratios = [1.0, 1.0, dice.power_of_ten(-1.0..1.0), dice.power_of_ten(-3.0..3.0)];
    let steps = [dice.power_of_ten(-2.0..0.0), dice.power_of_ten(-8.0..3.0)];
    json!({
        "domain": domain, "drops": drops, "gravity": gravity,
        "mesh": {"h": h, "xfem": dice.pick(&[true, true, false])},
        "inside": {"viscosity": viscosity * dice.pick(&ratios), "density": dice.draw(0.0..2.0)},
        "outside": {"viscosity": viscosity, "density": dice.draw(0.0..2.0)},
        "surfaceTension": tension * f64::from(dice.draw(0..10) > 0),
        "scheme": dice.pick(&["euler", "cn", "bdf2"]), "predictor": dice.pick(&["bgn", "euler"]),
        "preserve": dice.pick(&["both", "both", "both", "energy", "volume", "none"]),
        "dt": dice.pick(&steps) * size / speed,
    })
}

#[test]
fn random_surfaces_give_a_right_answer_or_a_reason() {
    exercise_many(40, 1, scenario);
}
