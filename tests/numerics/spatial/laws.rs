//! The two identities, recomputed from the nodes and from the velocity field.

use super::*;
use crate::identities::{Audit, SCHEMES};

/// Checks every residual of a whole run, and tells how many of its steps fell back.
fn audit(scenario: &Value, mut each: impl FnMut(&Simulation)) -> usize {
    let (mut audit, mut worst, mut fell_back) = (Audit::new(start(scenario)), 0.0, 0);
    for _ in 0..steps_to_end(&audit.simulation) {
        let report = audit.simulation.step().unwrap();
        worst = largest([worst, audit.check(&report, false)]);
        fell_back += usize::from(report.fall_back.is_some());
        each(&audit.simulation);
    }
    println!("largest residual {worst:.1e}, {fell_back} fell back");
    assert!(worst <= 1e-12, "{scenario}");
    fell_back
}

/// Two unlike drops, with everything that can do work on them.
fn busy() -> Value {
    coarse(json!({
        "domain": {"walls": {"shear": 0.2}}, "gravity": [0.1, -0.4, 0.2], "endTime": 0.3,
        "inside": {"viscosity": 2, "density": 1.5}, "outside": {"density": 1},
        "drops": [ellipsoid([-1.2, 0.2, 0.0], [0.7, 1.1, 0.9], 92), ellipsoid([1.1, -0.3, 0.2], [0.9, 0.7, 1.1], 162)],
    }))
}

#[test]
fn every_scheme_keeps_what_it_is_asked_to() {
    for scheme in SCHEMES {
        for preserve in ["both", "energy", "volume", "none"] {
            let scenario = with(&busy(), json!({"scheme": scheme, "preserve": preserve}));
            assert_eq!(audit(&scenario, |_| ()), 0, "{scheme} {preserve}");
        }
    }
}

#[test]
fn the_presets_keep_both_laws_and_stay_resolved() {
    for preset in ["ellipsoid", "sheared-drop"] {
        let resolved = |simulation: &Simulation| assert_eq!(simulation.warnings(), []);
        assert_eq!(audit(&json!({"preset": preset}), resolved), 0, "{preset}");
    }
}

#[test]
fn steady_shear_leaves_the_triangles_sound() {
    let scenario = json!({
        "preset": "sheared-drop", "domain": {"walls": {"shear": 0.3}}, "scheme": "cn", "dt": 0.25,
        "drops": sphere(642), "endTime": 50,
    });
    let mut least = f64::MAX;
    audit(&scenario, |simulation| {
        least = least.min(least_angle(&first_drop(simulation)));
        assert_eq!(simulation.warnings(), []);
    });
    println!("least angle {least:.1}");
    assert!(least > 25.0);
}

/// The solver has its dissipation from the momentum equation. Here it is 2 mu D:D, by differences of
/// the velocity at 3 x 3 x 3 Gauss points a cell. The wrinkles that the grid cannot see add a little.
#[test]
fn the_dissipation_is_that_of_the_velocity_field() {
    let mut simulation = start(&with(&busy(), json!({"inside": {"viscosity": 1}})));
    let reported = (0..3).map(|_| simulation.step().unwrap().dissipation).last().unwrap();
    let rule = [(0.5 - 0.15f64.sqrt(), 5.0), (0.5, 8.0), (0.5 + 0.15f64.sqrt(), 5.0)];
    let along = |cells: usize| {
        (0..3 * cells).map(move |k| {
            let (share, weight) = rule[k % 3];
            (0.4 * ((k / 3) as f64 + share - cells as f64 / 2.0), 0.4 * weight / 18.0)
        })
    };
    let (mut integral, mut divergence) = (0.0, 0.0);
    for (x, u) in along(12) {
        for (y, v) in along(10) {
            for (z, w) in along(9) {
                let gradient = Matrix3::from_columns(&[0, 1, 2].map(|axis| {
                    let ends =
                        [1e-5, -1e-5].map(|step| Point::new(x, y, z) + Point::ith(axis, step));
                    let found = simulation
                        .velocity_at(&[ends[0].as_slice(), ends[1].as_slice()].concat())
                        .unwrap();
                    Point::from_fn(|k, _| (found[k] - found[k + 3]) / 2e-5)
                }));
                integral += u * v * w * (gradient + gradient.transpose()).norm_squared() / 2.0;
                divergence = largest([divergence, gradient.trace()]);
            }
        }
    }
    assert!(divergence < 1e-8 && integral <= reported, "{divergence:e}, {integral}, {reported}");
    assert_within("dissipation", integral, reported, 0.02);
}

#[test]
fn the_classical_scheme_loses_volume_that_the_flow_did_not_carry() {
    let mut simulation = start(&coarse(json!({"preserve": "none", "dt": 0.5, "endTime": 2})));
    let first = area_and_volume(&first_drop(&simulation)).1;
    let (report, drop) = (run(&mut simulation).pop().unwrap(), first_drop(&simulation));
    assert!((area_and_volume(&drop).1 / first - 1.0 - report.volume_drift).abs() < 1e-13);
    assert!(report.volume_drift < -1e-4 && report.flux_drift.abs() < 1e-13, "{report:?}");
    let edges = || triangles(&drop).flat_map(|[a, b, c]| [b - a, c - b, a - c]).map(|e| e.norm());
    let ratio = largest(edges()) / edges().fold(f64::MAX, f64::min);
    assert_within("edge ratio", report.edge_ratio, ratio, 1e-12);
}

#[test]
fn a_drop_at_rest_has_no_negative_dissipation() {
    let scenario = json!({"inside": {"viscosity": 0.25}, "dt": 1000, "endTime": 12_000});
    audit(&coarse(scenario), |_| ());
}
