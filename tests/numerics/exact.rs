//! Against exact solutions, published errors and orders of convergence.

use crate::measure::*;
use serde_json::{Value, json};
use std::f64::consts::{PI, TAU};
use stokes_lab::Preserve;

fn circle(center: [f64; 2], radius: f64, nodes: usize) -> Value {
    json!([{"ellipse": {"center": center, "semiAxes": [radius, radius]}, "nodes": nodes, "spacing": "angle"}])
}

/// Expected values: a regular K-gon rests, with the pressure jump gamma / (r cos(pi / K)).
#[test]
fn a_circle_rests() {
    for (kind, scheme) in
        [("unfitted", "euler"), ("unfitted", "cn"), ("unfitted", "bdf2"), ("fitted", "euler")]
    {
        let mut simulation = start(
            &json!({"drops": circle([0.463, 0.541], 0.23, 64), "scheme": scheme, "mesh": {"kind": kind}}),
        );
        for _ in 0..10 {
            assert_eq!(simulation.step().unwrap().enforced, Preserve::Volume);
        }
        let speed = largest(simulation.velocity_at(&simulation.mesh().vertices).unwrap());
        let pressure = simulation.pressure_at(&[0.45, 0.5, 0.1, 0.9]).unwrap();
        let error = (pressure[0] - pressure[1]) * 0.23 * (PI / 64.0).cos() / 5.0 - 1.0;
        println!(
            "{kind} {scheme}: mu |u| / gamma {:.1e}, jump error {error:.1e}",
            2.0 * speed / 5.0
        );
        assert!(2.0 * speed / 5.0 < 1e-10 && error.abs() < 1e-10);
        let inside = simulation.state().volume;
        assert!(
            (pressure[0] * inside + pressure[1] * (1.0 - inside)).abs() < 1e-9,
            "the mean is not zero"
        );
    }
}

/// Expected value: mode n of a small drop decays at the rate n gamma / (2 R (mu_in + mu_out)).
#[test]
fn a_ripple_decays_at_the_linear_rate() {
    let (mode, radius) = (4.0, 0.15);
    let node = |k: u32| {
        let angle = TAU * f64::from(k) / 96.0;
        let r = radius * (1.0 + 0.01 * (mode * angle).cos());
        [0.5 + r * angle.cos(), 0.5 + r * angle.sin()]
    };
    let amplitude = |nodes: Vec<f64>| -> f64 {
        let polar = nodes
            .chunks(2)
            .map(|p| ((p[0] - 0.5).hypot(p[1] - 0.5), (p[1] - 0.5).atan2(p[0] - 0.5)));
        polar.map(|(r, angle)| (r - radius) * (mode * angle).cos()).sum()
    };
    let mut simulation = start(&json!({
        "drops": [{"polygon": (0..96).map(node).collect::<Vec<_>>()}], "mesh": {"h": 1.0 / 64.0},
        "inside": {"viscosity": 1}, "scheme": "cn", "preserve": "volume", "dt": 0.004, "endTime": 0.04,
    }));
    let before = amplitude(nodes(&simulation));
    run(&mut simulation);
    let rate = (before / amplitude(nodes(&simulation))).ln() / 0.04;
    let exact = mode * 5.0 / (2.0 * radius * 3.0);
    assert!((rate / exact - 1.0).abs() < 0.04, "rate {rate}, not {exact}");
}

/// The order is taken on the perimeter: nodes slide by an amount per step, which hides it in
/// distances between polygons.
#[test]
fn the_schemes_have_their_temporal_orders() {
    for (scheme, preserve, orders) in [
        ("euler", "none", 0.9..1.1),
        ("euler", "both", 0.9..1.1),
        ("cn", "both", 1.8..3.0),
        ("bdf2", "both", 1.8..3.0),
    ] {
        let [coarse, medium, fine] = [8.0, 16.0, 32.0].map(|steps| {
            let mut simulation = start(&json!({
                "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}, "nodes": 64}],
                "scheme": scheme, "preserve": preserve, "dt": 0.4 / steps, "endTime": 0.4,
            }));
            assert!(run(&mut simulation).iter().all(|report| json!(report.enforced) == preserve));
            length(&nodes(&simulation))
        });
        let order = ((coarse - medium) / (medium - fine)).abs().log2();
        println!("{scheme}, {preserve}: order {order:.2}");
        assert!(orders.contains(&order));
    }
}

fn expanding_bubble(kind: &str, nodes: usize, dt: f64, cells: f64) -> Value {
    let third = [-1.0 / 3.0, 1.0 / 3.0];
    json!({
        "domain": {"x": [-1, 1], "y": [-1, 1], "hole": {"x": third, "y": third}, "walls": {"source": 0.15}},
        "mesh": {"kind": kind, "h": 2.0 / cells}, "drops": circle([0.0, 0.0], 0.5, nodes),
        "inside": {"viscosity": 0.1}, "outside": {"viscosity": 1}, "surfaceTension": 1,
        "preserve": "none", "dt": dt, "endTime": 1,
    })
}

/// The largest error over time of the mean radius and of any node's radius, against the exact
/// r(t) = sqrt(r(0)^2 + 2 a t).
fn radius_errors(scenario: &Value) -> (f64, f64) {
    let mut simulation = start(scenario);
    let mut errors = (0.0f64, 0.0f64);
    for _ in 0..steps_to_end(&simulation) {
        let exact = (0.25 + 0.3 * simulation.step().unwrap().time).sqrt();
        let radii = radii(&nodes(&simulation));
        errors.0 = errors.0.max((mean(&radii) - exact).abs());
        errors.1 = errors.1.max(largest(radii.iter().map(|r| r - exact)));
    }
    errors
}

/// Expected values: Agnese and Nürnberg, Int. J. Numer. Meth. Fluids 82 (2016).
const PUBLISHED: [(usize, f64, f64); 2] = [(32, 4e-3, 1.4666e-3), (64, 1e-3, 3.6544e-4)];

#[test]
fn unfitted_bgn_has_the_published_error_in_its_mean_radius() {
    for (nodes, dt, published) in PUBLISHED {
        let (error, _) = radius_errors(&expanding_bubble("unfitted", nodes, dt, 24.0));
        println!("{nodes} nodes: {error:.4e}, off by {:.2}%", 100.0 * (error / published - 1.0));
        assert!((error / published - 1.0).abs() < 0.03);
    }
}

fn match_the_worst_node((nodes, dt, published): (usize, f64, f64), h: f64) {
    let (_, error) = radius_errors(&expanding_bubble("fitted", nodes, dt, 2.0 / h));
    println!("{nodes} nodes: {error:.4e}, off by {:.2}%", 100.0 * (error / published - 1.0));
    assert!((error / published - 1.0).abs() < 0.01);
}

#[test]
fn fitted_bgn_has_the_published_error_at_its_worst_node() {
    match_the_worst_node(PUBLISHED[0], 0.07);
}

#[test]
#[ignore = "takes two minutes"]
fn fitted_bgn_has_the_published_error_with_64_nodes() {
    match_the_worst_node(PUBLISHED[1], 0.04);
}

/// Expected values: the area grows by 2 pi a t, u = a x / |x|^2, and the pressure is higher inside
/// by gamma / r + 2 a (mu_out - mu_in) / r^2.
#[test]
fn the_expanding_bubble_follows_the_exact_solution() {
    for scheme in ["euler", "cn", "bdf2"] {
        let mut scenario = expanding_bubble("unfitted", 96, 0.01, 36.0);
        scenario["scheme"] = json!(scheme);
        scenario["preserve"] = json!("volume");
        let mut simulation = start(&scenario);
        let first = area(&nodes(&simulation));
        run(&mut simulation);
        let (outline, radius) = (nodes(&simulation), 0.55f64.sqrt());
        assert!((area(&outline) - first - TAU * 0.15).abs() < 1e-13);
        assert!((mean(&radii(&outline)) - radius).abs() < 3e-4);
        assert!(largest(radii(&outline).iter().map(|r| r - radius)) < 3e-3);
        assert!(
            distance(
                &simulation.velocity_at(&[0.0, 0.5, 0.9, 0.0]).unwrap(),
                &[0.0, 0.3, 0.15 / 0.9, 0.0]
            ) < 3e-3
        );
        let pressure = simulation.pressure_at(&[0.52, 0.11, 0.85, 0.8]).unwrap();
        let jump = 1.0 / radius + 0.3 * 0.9 / 0.55;
        assert!(
            ((pressure[0] - pressure[1]) / jump - 1.0).abs() < 0.02,
            "{pressure:?}, not {jump}"
        );
    }
}
