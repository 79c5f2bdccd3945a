//! `advect` over long times.

use crate::measure::*;
use serde_json::json;
use stokes_lab::ErrorCode;

/// Expected value: far from the drop, the plates' shear of 0.25 at the height 1.9.
#[test]
fn a_long_way_is_followed_or_refused() {
    let mut simulation = start(&json!({"preset": "sheared-drop", "mesh": {"h": 0.5}}));
    let point = [0.0, 1.9, 1.9];
    for duration in [1e3, -1e3] {
        let speed = simulation.advect(&point, duration).unwrap()[0] / duration;
        assert!((speed / 0.475 - 1.0).abs() < 0.01, "{speed}");
    }
    let error = simulation.advect(&point, 1e6).unwrap_err();
    assert!(error.code == ErrorCode::TooLarge && error.message.contains("shorter"), "{error}");
}

/// Expected values: a steady drop's outline is a streamline, and the same way in 2,000 calls.
#[test]
fn tracers_stay_in_a_steady_drop() {
    let mut simulation = start(&json!({
        "preset": "shear", "surfaceTension": 3, "dt": 0.05, "endTime": 5, "preserve": "volume",
    }));
    run(&mut simulation);
    let outline = nodes(&simulation);
    let inwards = |p: &[f64]| [1.5 + 0.95 * (p[0] - 1.5), 1.0 + 0.95 * (p[1] - 1.0)];
    let points: Vec<f64> = outline.chunks(2).step_by(10).flat_map(inwards).collect();
    let whole = simulation.advect(&points, 200.0).unwrap();
    let parts = (0..2000).fold(points, |points, _| simulation.advect(&points, 0.1).unwrap());
    for point in whole.chunks(2) {
        let sides = outline.chunks(2).zip(outline.chunks(2).cycle().skip(1));
        let turn = |(a, b): (&[f64], &[f64])| area(&[a, b, point].concat());
        assert!(sides.map(turn).all(|turn| turn > 0.0), "{point:?} has left");
    }
    println!("one call and many differ by {:.1e}", distance(&whole, &parts));
    assert!(distance(&whole, &parts) < 0.05);
}

/// Expected value: a source of strength a carries a point from r to sqrt(r^2 + 2 a t).
#[test]
fn a_tracer_follows_a_source_and_stops_at_the_wall() {
    let mut simulation = start(&json!({"preset": "expanding-bubble"}));
    let radius = radii(&simulation.advect(&[0.3, 0.2], 1.5).unwrap())[0];
    assert!((radius / (0.13f64 + 0.6).sqrt() - 1.0).abs() < 2e-3, "{radius}");
    let stopped = simulation.advect(&[0.3, 0.2], 1e9).unwrap();
    assert!((stopped[0] - 1.0).abs() < 1e-3, "{stopped:?}");
}
