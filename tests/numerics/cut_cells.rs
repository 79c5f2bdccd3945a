//! Cut cells whose stress jumps, against boundary integrals and exact solutions.

use crate::{bulk::*, measure::*};
use nalgebra::{DMatrix, DVector};
use serde_json::{Map, Value, json};
use std::f64::consts::{PI, TAU};
use stokes_lab::{RemedyName, UnknownKind};

fn modes() -> Map<String, Value> {
    serde_json::from_str(include_str!("../data/modes.json")).unwrap()
}

fn mobility(scenario: &Value) -> DMatrix<f64> {
    let matrix = start(scenario).mobility().unwrap().matrix;
    DMatrix::from_vec(matrix.len().isqrt(), matrix.len().isqrt(), matrix)
}

/// The power of the traction cos(m theta + 0.3) on a circle of radius 0.2. The mode's name is `t`
/// for the tangent or `n` for the normal, and then m.
fn power(mobility: &DMatrix<f64>, mode: &str) -> f64 {
    let (count, wave) = ((mobility.nrows() / 2) as f64, mode[1..].parse::<f64>().unwrap());
    let force = DVector::from_fn(mobility.nrows(), |row, _| {
        let angle = TAU * (row / 2) as f64 / count;
        let direction = angle + if mode.starts_with('t') { PI / 2.0 } else { 0.0 };
        let size = (wave * angle + 0.3).cos() * TAU * 0.2 / count;
        size * if row % 2 == 0 { direction.cos() } else { direction.sin() }
    });
    force.dot(&(mobility * &force))
}

/// Expected values: a spectral boundary-integral solver.
#[test]
fn forces_along_and_across_a_circle_have_their_powers() {
    for (name, case) in modes() {
        let matrix = mobility(&with(&case["scenario"], json!({"mesh": {"kind": "unfitted"}})));
        let tolerance = if name == "ratio 100" { 0.06 } else { 0.03 };
        for (mode, expected) in case["expected"].as_object().unwrap() {
            let error = power(&matrix, mode) / number(expected) - 1.0;
            println!("{name}, {mode}: {:+.1}%", 100.0 * error);
            assert!(error.abs() < tolerance);
        }
        let least = matrix.symmetric_eigenvalues().min() / matrix.amax();
        let skew = (&matrix - matrix.transpose()).amax() / matrix.amax();
        println!("{name}: least eigenvalue {least:.1e}, asymmetry {skew:.1e}");
        assert!(skew < 1e-13 && least > -1e-12);
    }
}

/// Expected values: the same boundary integrals. The velocity's kink limits the order to one, and a
/// normal force on equal fluids makes none.
#[test]
fn the_mobility_converges_in_space() {
    let all = ["t0", "t1", "t2", "n1", "n2"];
    for (name, tried, least_order) in
        [("ratio 0.001", &all[..], 0.65), ("ratio 10", &all, 0.85), ("ratio 1", &["n1"], 1.8)]
    {
        let case = &modes()[name];
        let error = |cells: usize| {
            let mut drop = case["scenario"]["drops"][0].clone();
            drop["nodes"] = json!(cells * 15 / 8);
            let mesh = json!({"kind": "unfitted", "h": 1.0 / cells as f64});
            let matrix = mobility(&with(&case["scenario"], json!({"mesh": mesh, "drops": [drop]})));
            largest(tried.iter().map(|m| power(&matrix, m) / number(&case["expected"][m]) - 1.0))
        };
        let order = (error(32) / error(128)).log2() / 2.0;
        println!("{name}: order {order:.2}");
        assert!(order > least_order);
    }
}

fn revolved_bubble(mesh: Value) -> Value {
    json!({
        "preset": "tube-bubble", "domain": {"y": [0, 1]}, "mesh": mesh, "adapt": false,
        "drops": [ellipse([0.0, 0.493], [0.2; 2], 31)], "inside": {"viscosity": 0.02},
    })
}

/// Expected values: a fitted mesh, which has no cut cells.
#[test]
fn a_revolved_bubble_answers_a_tangential_force() {
    let [cut, fitted] =
        [json!({}), json!({"kind": "fitted"})].map(|m| mobility(&revolved_bubble(m)));
    for wave in [1.0, 2.0] {
        let force = DVector::from_fn(62, |row, _| {
            let angle = PI * (row / 2) as f64 / 30.0;
            (wave * angle).sin()
                * angle.sin()
                * if row % 2 == 0 { angle.cos() } else { angle.sin() }
        });
        let error = force.dot(&(&cut * &force)) / force.dot(&(&fitted * &force)) - 1.0;
        println!("mode {wave}: {:+.1}%", 100.0 * error);
        assert!(error.abs() < 0.03);
    }
}

/// Expected value: no net flux through any closed interface, here with no unknown for XFEM. Two of
/// the drops share cells.
#[test]
fn no_drop_leaks() {
    let pair = json!({"drops": [ellipse([0.3, 0.5], [0.197, 0.1], 40), ellipse([0.62, 0.5], [0.11, 0.3], 50)]});
    for scenario in [with(&json!({"preset": "ellipse"}), pair), revolved_bubble(json!({}))] {
        let mut simulation = start(&with(&scenario, json!({"preserve": "none"})));
        simulation.step().unwrap();
        let (matrices, mut first) = (simulation.matrices(), 0);
        assert!(!matrices.unknowns.kind.contains(&UnknownKind::PDrop));
        for count in simulation.state().drops.iter().map(|drop| drop.nodes.len() / 2) {
            let flux = &matrices.flux[first..first + count];
            assert!(flux.iter().sum::<f64>().abs() < 1e-12 * largest(flux.to_vec()));
            first += count;
        }
    }
}

/// Expected values: Archimedes' force on the nodes, times their fluxes; and the bulk integral of
/// rho g.u, which differs by the error in space.
#[test]
fn buoyancy_does_gravitys_work() {
    let mut simulation = start(&json!({"preset": "rising-bubble"}));
    let (known, work) = (nodes(&simulation), simulation.step().unwrap().work);
    let fluxes = simulation.matrices().flux;
    let buoyancy: f64 =
        known.chunks(2).zip(fluxes).map(|(p, flux)| 99.9 * 0.981 * p[1] * flux).sum();
    assert!((work / buoyancy - 1.0).abs() < 1e-11);
    assert!((work / power_of_gravity(&cells(&mut simulation), &[0.0, -0.981]) - 1.0).abs() < 0.01);
}

/// Expected value: gravity acts through the difference of the densities alone, so the light drop
/// rises as it does at densities of 0 and 10.
#[test]
fn the_outer_fluids_weight_drives_no_flow() {
    for pressure in ["P0", "P1", "P1+P0"] {
        for rule in ["jump", "layered", "fraction", "mean"] {
            let rise = |outer: f64| {
                let mut simulation = start(&json!({
                    "preset": "ellipse", "mesh": {"h": 0.0625, "pressure": pressure, "cutCells": rule},
                    "drops": [ellipse([0.45, 0.5], [0.2; 2], 32)], "gravity": [0, -9.81], "surfaceTension": 10,
                    "inside": {"viscosity": 100, "density": outer - 10.0}, "outside": {"viscosity": 100, "density": outer},
                    "preserve": "volume", "dt": 0.5,
                }));
                run(&mut simulation);
                simulation.state().drops[0].centroid[1] - 0.5
            };
            assert!(rise(10.0) > 0.005 && (rise(1000.0) / rise(10.0) - 1.0).abs() < 1e-9);
        }
    }
}

/// Expected values: a drop at rest has one pressure inside and one outside, in the cut cells too,
/// and they differ by gamma / (r cos(pi / K)) for a regular K-gon.
#[test]
fn the_pressure_jumps_at_the_interface() {
    let mut simulation = start(&json!({"preset": "static-drop"}));
    for angle in (0..40).map(|k| f64::from(k) * 0.157) {
        let at = |radius: f64| [0.47 + radius * angle.cos(), 0.54 + radius * angle.sin()];
        let pressure = simulation.pressure_at([at(0.249), at(0.251)].as_flattened()).unwrap();
        let jump = 5.0 / (0.25 * (PI / 72.0).cos());
        assert!(((pressure[0] - pressure[1]) / jump - 1.0).abs() < 1e-9);
    }
}

/// Expected values: Rayleigh's frequency in the plane, omega^2 = 6 gamma / ((rho_in + rho_out) R^3),
/// and Lamb's for a sphere, 24 gamma / ((3 rho_in + 2 rho_out) R^3). The walls change them by under
/// 1%. These fluids are so thin that viscosity damps the swing at under 0.2% of its frequency.
#[test]
fn a_drop_in_a_gas_and_a_bubble_ring_at_lambs_frequency() {
    // The last is a drop of mercury in air, two millimetres across, in units of ten radii.
    for (is_revolved, [inner, outer], viscosities, cells) in [
        (false, [1.0, 1e-3], [1e-6, 1e-9], 32.0),
        (false, [1.0, 1e-3], [1e-6, 1e-9], 64.0),
        (false, [1e-3, 1.0], [1e-9, 1e-6], 48.0),
        (true, [1.0, 8.9e-5], [1.9e-4, 2.2e-6], 64.0),
    ] {
        let [a, b] = [0.105f64, 0.095];
        let (domain, exact) = match is_revolved {
            true => (
                json!({"x": [0, 0.25], "y": [-0.25, 0.25], "geometry": "axisymmetric"}),
                24.0 / ((3.0 * inner + 2.0 * outer) * a * a * b),
            ),
            false => (
                json!({"x": [-0.375, 0.375], "y": [-0.375, 0.375]}),
                6.0 / ((inner + outer) * (a * b).powf(1.5)),
            ),
        };
        let mut simulation = start(&json!({
            "preset": "ringing-drop", "domain": domain, "mesh": {"h": 1.0 / cells}, "dt": 0.002,
            "drops": [{"ellipse": {"center": [0, 0], "semiAxes": [a, b]}}],
            "inside": {"viscosity": viscosities[0], "density": inner},
            "outside": {"viscosity": viscosities[1], "density": outer},
        }));
        let layered = with(&settings(&simulation), json!({"mesh": {"cutCells": "layered"}}));
        assert_eq!(start(&layered).warnings()[0].remedy_names[0], RemedyName::DefaultCutCells);
        let ring = crate::inertia::ring(&mut simulation);
        let error = ring.frequency / f64::sqrt(exact) - 1.0;
        println!(
            "{inner} in {outer}, {cells} cells: {:+.1}%, damping {:.4}",
            100.0 * error,
            ring.damping / ring.frequency
        );
        assert!(error.abs() < 0.03 && ring.damping.abs() < 0.01 * ring.frequency);
    }
}
