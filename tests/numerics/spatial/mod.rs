//! Three dimensions, and measurements of a triangulated drop that share no code with the solver.

mod accuracy;
mod features;
mod laws;
mod random;
mod sweep;
mod trouble;

pub use sweep::{apart, problem};

use crate::measure::*;
use nalgebra::{Matrix3, Vector3};
use serde_json::{Value, json};
use stokes_lab::{DropState, Simulation};

type Point = Vector3<f64>;

fn ellipsoid(center: [f64; 3], semi_axes: [f64; 3], nodes: usize) -> Value {
    json!({"ellipsoid": {"center": center, "semiAxes": semi_axes}, "nodes": nodes})
}

fn sphere(nodes: usize) -> Value {
    json!([ellipsoid([0.0; 3], [1.0; 3], nodes)])
}

/// A box about the origin, from its half sides.
fn slab([x, y, z]: [f64; 3]) -> Value {
    json!({"x": [-x, x], "y": [-y, y], "z": [-z, z]})
}

/// A quick scenario, off every symmetry of the grid, with some changes.
fn coarse(changes: Value) -> Value {
    let base = json!({
        "preset": "ellipsoid", "domain": slab([2.4, 2.0, 1.8]), "mesh": {"h": 0.4}, "scheme": "euler",
        "drops": [ellipsoid([0.1, -0.07, 0.05], [1.3, 0.8, 1.0], 162)], "dt": 0.1,
    });
    with(&base, changes)
}

fn finished(scenario: &Value) -> Simulation {
    let mut simulation = start(scenario);
    run(&mut simulation);
    simulation
}

fn first_drop(simulation: &Simulation) -> DropState {
    simulation.state().drops.swap_remove(0)
}

/// The corners of each triangle, as seen from the drop's first node.
fn triangles(drop: &DropState) -> impl Iterator<Item = [Point; 3]> {
    let node = |k: u32| Point::from_column_slice(&drop.nodes[3 * k as usize..][..3]);
    drop.triangles.as_chunks().0.iter().map(move |corners| corners.map(|k| node(k) - node(0)))
}

pub fn area_and_volume(drop: &DropState) -> (f64, f64) {
    triangles(drop).fold((0.0, 0.0), |(area, volume), [a, b, c]| {
        (area + (b - a).cross(&(c - a)).norm() / 2.0, volume + a.dot(&b.cross(&c)) / 6.0)
    })
}

/// The second moments of the volume about its centre, over the volume.
fn moments(drop: &DropState) -> Matrix3<f64> {
    let (mut first, mut second, volume) =
        (Point::zeros(), Matrix3::zeros(), area_and_volume(drop).1);
    for [a, b, c] in triangles(drop) {
        let (share, sum) = (a.dot(&b.cross(&c)) / (6.0 * volume), a + b + c);
        first += sum * (share / 4.0);
        [a, b, c, sum].iter().for_each(|p| second += p * p.transpose() * (share / 20.0));
    }
    second - first * first.transpose()
}

/// Taylor's (a - b) / (a + b) of the ellipse with the drop's moments in the x-y plane, and the
/// angle of its long axis in degrees.
fn deformation(simulation: &Simulation) -> (f64, f64) {
    let m = moments(&first_drop(simulation));
    let (mean, half) = ((m.m11 + m.m22) / 2.0, (m.m11 - m.m22) / 2.0);
    let [a, b] = [1.0, -1.0].map(|sign| (mean + sign * half.hypot(m.m12)).sqrt());
    ((a - b) / (a + b), m.m12.atan2(half).to_degrees() / 2.0)
}

/// In degrees.
fn least_angle(drop: &DropState) -> f64 {
    let angles = |[a, b, c]: [Point; 3]| {
        [(b - a).angle(&(c - a)), (a - b).angle(&(c - b)), (a - c).angle(&(b - c))]
    };
    triangles(drop).flat_map(angles).fold(f64::MAX, f64::min).to_degrees()
}

fn assert_within(what: &str, found: f64, expected: f64, share: f64) {
    let error = found / expected - 1.0;
    println!("{what}: {found:.5} for {expected:.5}, {:+.2}%", 100.0 * error);
    assert!(error.abs() < share, "{what} is {found}, not {expected}");
}
