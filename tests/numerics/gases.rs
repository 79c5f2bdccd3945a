//! Drops in air and bubbles of it, in SI units.

use crate::{identities::SCHEMES, measure::*};
use serde_json::{Value, json};
use stokes_lab::{Cause, Simulation};

/// Viscosities and densities.
pub const AIR: [f64; 2] = [1.8e-5, 1.2];
pub const WATER: [f64; 2] = [1e-3, 998.0];
pub const OIL: [f64; 2] = [0.084, 911.0];

/// A spheroid at this `height` on the axis of a tube, under the Earth's gravity.
pub fn in_tube(
    [radius, length]: [f64; 2],
    (semi_axes, height): ([f64; 2], f64),
    fluids: [[f64; 2]; 2],
    tension: f64,
) -> Value {
    let [inside, outside] = fluids.map(|[mu, rho]| json!({"viscosity": mu, "density": rho}));
    json!({
        "domain": {"x": [0, radius], "y": [0, length], "geometry": "axisymmetric"},
        "drops": [{"ellipse": {"center": [0, height], "semiAxes": semi_axes}}],
        "inside": inside, "outside": outside, "surfaceTension": tension, "gravity": [0, -9.81], "inertia": true,
    })
}

/// Unlike `with`, this leaves the number of nodes to follow from `h`.
pub fn resolved(scenario: &Value, scheme: &str, [h, dt, end]: [f64; 3]) -> Value {
    let mut scenario = scenario.clone();
    (scenario["mesh"], scenario["scheme"]) = (json!({"h": h}), json!(scheme));
    (scenario["dt"], scenario["endTime"]) = (json!(dt), json!(end));
    scenario
}

pub struct Journey {
    /// The centroid's, over the whole run and over its last part.
    pub speeds: [f64; 2],
    /// Of the warnings at any step.
    pub causes: Vec<Cause>,
}

pub fn journey(scenario: &Value, last_part: f64) -> Journey {
    let (mut simulation, mut causes) = (start(scenario), Vec::new());
    let height = |simulation: &Simulation| simulation.state().drops[0].centroid[1];
    let (steps, mut heights) = (steps_to_end(&simulation), vec![height(&simulation)]);
    for _ in 0..steps {
        simulation.step().unwrap_or_else(|error| panic!("{error} in {scenario}"));
        heights.push(height(&simulation));
        for warning in simulation.warnings() {
            causes.extend((!causes.contains(&warning.cause)).then_some(warning.cause));
        }
    }
    let dt = number(&settings(&simulation)["dt"]);
    let speed = |share: f64| {
        let span = (share * steps as f64).round();
        (heights[steps] - heights[steps - span as usize]) / (span * dt)
    };
    Journey { speeds: [1.0, last_part].map(speed), causes }
}

/// The final speed is within `tolerance` of the `right` range under every scheme.
fn assert_speed(case: &Value, resolution: [f64; 3], right: [f64; 2], tolerance: f64) -> Vec<Cause> {
    let check = |scheme| {
        let Journey { speeds, causes } = journey(&resolved(case, scheme, resolution), 0.05);
        let speed = speeds[1].abs();
        println!("{scheme}: {speed:.4} for {right:?}, warned of {causes:?}");
        assert!((speed / speed.clamp(right[0], right[1]) - 1.0).abs() < tolerance);
        causes
    };
    SCHEMES.into_iter().flat_map(check).collect()
}

/// Expected value: g t at the middle of the last 5% is 0.239, of which the air takes under 1%.
fn raindrop(h: f64, dt: f64) {
    let case = in_tube([0.004, 0.01], ([0.001; 2], 0.007), [[1e-4, 1000.0], AIR], 0.072);
    assert_eq!(assert_speed(&case, [h, dt, 0.025], [0.238; 2], 0.03), []);
}

/// Expected values: Bugg and Saad (2002) measured 0.131, and steady computations give 0.126.
fn slug(h: f64, dt: f64) {
    let mut case = in_tube([0.0095, 0.095], ([0.007, 0.018], 0.03), [AIR, OIL], 0.0328);
    case["adapt"] = json!(true);
    // Its rim is sharp for a while, but its speed is right, and no warning may doubt that.
    let causes = assert_speed(&case, [h, dt, 0.1], [0.126, 0.131], 0.03);
    assert!(causes.iter().all(|&cause| cause == Cause::SharpCorner));
}

fn bubble(length: f64) -> Value {
    let mut case = in_tube([0.0016, length], ([0.0004; 2], 0.0016), [AIR, WATER], 0.072);
    case["domain"]["slip"] = json!(["right"]);
    case
}

/// The bubble's speed from rest, far from walls, with Levich's drag 12 pi mu R U and half the
/// displaced mass. That drag is the limit of large Reynolds numbers, so runs of 12 cells to the radius
/// are a little faster: 0.1461 after 15 ms and 0.1792 after 30, within 0.3% of those of 8. It is taken at the middle of a run's last 5%.
fn levich(end: f64) -> f64 {
    let ([mu, rho], radius) = (WATER, 0.0004);
    let lag = rho * radius * radius / (18.0 * mu);
    2.0 * 9.81 * lag * (1.0 - (-0.975 * end / lag).exp())
}

#[test]
fn a_raindrop_falls_almost_freely() {
    raindrop(2.5e-4, 5e-4);
}

#[test]
fn an_air_slug_rises_at_the_measured_speed() {
    slug(0.0012, 1e-3);
}

/// On five cells to the radius.
#[test]
fn an_air_bubble_rises_in_water() {
    assert_speed(&bubble(0.0048), [8e-5, 1.5e-4, 0.015], [levich(0.015); 2], 0.08);
}

#[test]
#[ignore = "takes two minutes"]
fn so_they_do_on_finer_meshes() {
    raindrop(1.25e-4, 6.25e-5);
    slug(6e-4, 2e-4);
    assert_speed(&bubble(0.0048), [5e-5, 8e-5, 0.015], [levich(0.015), 0.1461], 0.015);
}

#[test]
#[ignore = "takes a minute"]
fn the_bubble_runs_on() {
    for scheme in SCHEMES {
        let Journey { speeds, causes } =
            journey(&resolved(&bubble(0.0072), scheme, [5e-5, 8e-5, 0.03]), 0.05);
        println!("{scheme}: {:.4}, warned of {causes:?}", speeds[1]);
        let (tolerance, warned) =
            if scheme == "euler" { (0.08, vec![Cause::SchemeDamping]) } else { (0.015, vec![]) };
        let nearest = speeds[1].clamp(levich(0.03), 0.1792);
        assert!((speeds[1] / nearest - 1.0).abs() < tolerance && causes == warned);
    }
}

/// Such a drop's volume needs next to no repair, which Newton's method once took for a lack of
/// progress. Expected values: Crank-Nicolson's, and that Stokes flow holds for so small a bubble.
#[test]
fn long_steps_of_a_round_bubble_converge() {
    let case = in_tube([2.4e-4, 6.4e-4], ([8e-5; 2], 1.6e-4), [AIR, OIL], 0.033);
    let speed = |scheme, changes| {
        journey(&with(&resolved(&case, scheme, [8e-5 / 3.0, 0.025, 1.0]), changes), 0.2).speeds[0]
    };
    let expected = speed("cn", json!({}));
    for (scheme, inertia) in [("euler", true), ("bdf2", true), ("euler", false), ("bdf2", false)] {
        let speed = speed(scheme, json!({"inertia": inertia, "preserve": "volume"}));
        assert!((speed / expected - 1.0).abs() < 0.03, "{scheme}: {speed} for {expected}");
    }
}

/// Crank-Nicolson's undamped part once grew here, until the drop stopped. Expected value: g t at the
/// middle of the last 5% is 0.478, of which the air takes about 2%.
#[test]
fn a_fast_raindrop_stays_steady_under_short_steps() {
    let case = in_tube([0.0025, 0.016], ([0.001; 2], 0.0145), [WATER, AIR], 0.072);
    let Journey { speeds, .. } = journey(&resolved(&case, "cn", [2.5e-4, 1.25e-4, 0.05]), 0.05);
    assert!((speeds[1] / -0.468 - 1.0).abs() < 0.03, "{speeds:?}");
}

/// Expected values: g t is 0.478 at the middle of the last 5%, of which the air takes about 2%; and
/// the slug's as above.
#[test]
fn the_presets_have_their_speeds() {
    for (preset, right) in [("raindrop", -0.469), ("taylor-bubble", 0.128)] {
        let Journey { speeds, causes } = journey(&json!({"preset": preset}), 0.05);
        println!("{preset}: {:.4}", speeds[1]);
        assert!((speeds[1] / right - 1.0).abs() < 0.025);
        assert!(causes.iter().all(|&cause| cause == Cause::SharpCorner), "{causes:?}");
    }
}
