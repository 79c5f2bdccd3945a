//! Whether the warnings fall on the wrong answers with inertia: drops of air, water, oil and honey
//! in each other, against refined runs. `SEED=n` draws another 100.

use crate::{
    gases::*,
    identities::SCHEMES,
    measure::*,
    sweep::{cached, seeded},
};
use serde_json::{Value, json};
use stokes_lab::Cause;

const CASES: usize = 100;
/// Of the mean speed, and of the speed over the last fifth of the run.
const ACCURATE: f64 = 0.1;
const HONEY: [f64; 2] = [10.0, 1400.0];
/// With their surface tension. Water and honey mix, so theirs is made up.
const PAIRS: [([[f64; 2]; 2], f64); 6] = [
    ([AIR, WATER], 0.072),
    ([AIR, OIL], 0.033),
    ([AIR, HONEY], 0.06),
    ([WATER, OIL], 0.025),
    ([WATER, HONEY], 0.01),
    ([OIL, HONEY], 0.02),
];

/// A sphere that rises or sinks from rest by roughly `travel` radii, in a tube three times as wide.
#[derive(Clone, Copy)]
struct Settling {
    fluids: [[f64; 2]; 2],
    tension: f64,
    radius: f64,
    travel: f64,
}

impl Settling {
    /// From the speeds that viscous and form drag allow, and the time to gather speed.
    fn duration(&self) -> f64 {
        let Self { fluids: [[mu, rho], [outer_mu, outer_rho]], radius, travel, .. } = *self;
        let (weight, distance) = (9.81 * (rho - outer_rho).abs(), travel * radius);
        let creeping = 0.4 * weight * radius * radius * (outer_mu + mu)
            / (outer_mu * (2.0 * outer_mu + 3.0 * mu));
        let slowness = 1.0 / creeping + (outer_rho / (2.0 * weight * radius)).sqrt();
        (distance * slowness).hypot((distance * (2.0 * rho + outer_rho) / weight).sqrt())
    }

    fn scenario(&self, scheme: &str, cells: f64, steps: f64) -> Value {
        let (Self { fluids, tension, radius, .. }, end) = (*self, self.duration());
        let height = radius * if fluids[0][1] < fluids[1][1] { 2.0 } else { 6.0 };
        let case = in_tube([3.0 * radius, 8.0 * radius], ([radius; 2], height), fluids, tension);
        resolved(&case, scheme, [radius / cells, end / steps, end])
    }

    /// Twice the cells each way, and 150 steps: of Crank-Nicolson if they follow the drop's ringing
    /// or relaxing, and otherwise of BDF2.
    fn refined(&self, cells: f64) -> Value {
        let Self { fluids: [[mu, rho], [outer_mu, outer_rho]], tension, radius, .. } = *self;
        let ringing = (6.0 * tension / ((rho + outer_rho) * radius.powi(3))).sqrt();
        let rate = ringing.min(tension / ((mu + outer_mu) * radius));
        let scheme = if rate * self.duration() < 150.0 { "cn" } else { "bdf2" };
        with(&self.scenario(scheme, 2.0 * cells, 150.0), json!({"preserve": "volume"}))
    }
}

#[test]
#[ignore = "takes five minutes"]
fn real_fluids_without_a_warning_are_accurate() {
    let (seed, mut dice) = seeded();
    // By whether the run is accurate, then by whether it was ever warned of.
    let mut counts = [[0; 2]; 2];
    for case in 0..CASES {
        let (mut fluids, tension) = PAIRS[case % 6];
        fluids.rotate_left(case / 6 % 2);
        let (radius, travel) = (5e-5 * 50f64.powf(dice.draw(0.0..1.0)), dice.draw(2.0..3.0));
        let (drop, cells) =
            (Settling { fluids, tension, radius, travel }, dice.pick(&[3.0, 4.0, 5.0]));
        let scenario = drop.scenario(dice.pick(&SCHEMES), cells, dice.pick(&[25.0, 50.0, 100.0]));
        let (Journey { speeds, causes }, fine) = (journey(&scenario, 0.2), drop.refined(cells));
        let right =
            cached(&format!("fluids-{seed}-{case}.json"), &fine, || journey(&fine, 0.2).speeds);
        let error = largest(speeds.iter().zip(right).map(|(speed, right)| speed / right - 1.0));
        println!("{}", json!({"error": error, "warnings": causes, "scenario": scenario}));
        counts[usize::from(error <= ACCURATE)][usize::from(!causes.is_empty())] += 1;
    }
    let [[silent, caught], [quiet, cautioned]] = counts;
    println!("off: {caught} warned, {silent} not; accurate: {cautioned} warned, {quiet} not");
    assert!(silent == 0 && 5 * cautioned <= quiet + cautioned);
}

#[test]
fn each_warning_of_a_wrong_speed_goes_with_its_first_remedy() {
    for (cause, fluids, tension, [radius, travel], (scheme, cells, steps)) in [
        (Cause::BoundaryLayer, [HONEY, WATER], 0.01, [1.6e-3, 2.2], ("cn", 4.0, 25.0)),
        (Cause::ViscousDrop, [HONEY, WATER], 0.01, [2e-4, 2.2], ("euler", 3.0, 25.0)),
        (Cause::SchemeDamping, [AIR, WATER], 0.072, [8e-4, 2.2], ("euler", 5.0, 25.0)),
        (Cause::BulkMultiplier, [AIR, WATER], 0.072, [2.5e-3, 3.5], ("cn", 3.0, 50.0)),
    ] {
        let scenario = Settling { fluids, tension, radius, travel }.scenario(scheme, cells, steps);
        let mut simulation = start(&scenario);
        let warned = |_| {
            simulation.step().unwrap();
            simulation.warnings().into_iter().find(|warning| warning.cause == cause)
        };
        let warning = (0..steps as u32).find_map(warned).unwrap_or_else(|| panic!("no {cause:?}"));
        let cured = with(&scenario, json!(warning.remedies[0]));
        assert!(!journey(&cured, 0.2).causes.contains(&cause), "{warning:?}");
    }
}

/// The energy multiplier once slowed these by 12% to 39%. Expected values: the same runs without it.
#[test]
fn the_energy_multiplier_does_not_steer_a_droplet() {
    for (fluids, tension, radius) in
        [([OIL, WATER], 0.025, 1.2e-4), ([HONEY, AIR], 0.06, 6e-5), ([HONEY, OIL], 0.02, 4e-4)]
    {
        let both = Settling { fluids, tension, radius, travel: 2.2 }.scenario("cn", 4.0, 100.0);
        let [speed, right] = [json!({}), json!({"preserve": "volume"})]
            .map(|changes| journey(&with(&both, changes), 0.2).speeds[1]);
        assert!((speed / right - 1.0).abs() < 0.005, "{speed} for {right}");
    }
}
