//! Against an independent solver, Taylor's theory, our own axisymmetric solver, and the rates.

use super::*;
use std::f64::consts::PI;

/// Expected values: `surfaces.json`, from a separate implementation on finer meshes.
#[test]
fn four_flows_match_a_separate_solver() {
    let cases: Value = serde_json::from_str(include_str!("../../data/surfaces.json")).unwrap();
    for (name, case) in cases.as_object().unwrap() {
        let simulation = finished(&case["scenario"]);
        let (deformation, angle) = deformation(&simulation);
        for (key, expected) in case["expected"].as_object().unwrap() {
            let expected = number(expected);
            let (found, share) = match key.as_str() {
                "deformation" => (deformation, 0.03),
                "angle" => (angle, 1.0 / expected),
                _ => (first_drop(&simulation).centroid[1], 0.03),
            };
            assert_within(&format!("{name}, {key}"), found, expected, share);
        }
        assert_eq!(doubts(&simulation), []);
    }
}

/// Expected value: Taylor (1934), with the wall correction of Shapira and Haber (1990).
fn check_taylor(ratio: f64) {
    let (capillary, gap): (f64, f64) = (0.05, 8.0);
    let walls = 1.0 + 5.6996 / gap.powi(3) * (1.0 + 2.5 * ratio) / (1.0 + ratio);
    let expected = capillary * (19.0 * ratio + 16.0) / (16.0 * ratio + 16.0) * walls;
    // Taylor's relaxation time. The steady shape does not depend on the step.
    let time = (2.0 * ratio + 3.0) * (19.0 * ratio + 16.0) / (40.0 * (ratio + 1.0));
    let simulation = finished(&json!({
        "preset": "sheared-drop", "inside": {"viscosity": ratio}, "scheme": "euler", "preserve": "volume",
        "domain": {"x": [-4, 4], "y": [-4, 4], "z": [-4, 4], "walls": {"shear": capillary}},
        "drops": sphere(642), "dt": time, "endTime": 10.0 * time,
    }));
    assert_within(&format!("ratio {ratio}"), deformation(&simulation).0, expected, 0.03);
}

#[test]
fn a_gently_sheared_drop_has_taylors_deformation() {
    check_taylor(1.0);
}

#[test]
#[ignore = "long"]
fn so_it_has_with_unequal_viscosities() {
    check_taylor(0.1);
    check_taylor(5.0);
}

/// The relative error of the area that a spheroid has lost at t = 2, at each h and node count.
///
/// Expected value: the axisymmetric solver, in a tube with the box's cross-section.
fn spheroid_errors(resolutions: &[(f64, usize)]) -> Vec<f64> {
    let (half, [a, b]) = (4.0, [0.85, 1.4]);
    let shared = json!({"preset": "ellipsoid", "scheme": "cn", "dt": 0.125, "endTime": 2});
    let lost = |scenario: Value| {
        let mut simulation = start(&with(&shared, scenario));
        let first = simulation.state().energy;
        first - run(&mut simulation).pop().unwrap().energy
    };
    let tube =
        json!({"x": [0.0, half * 2.0 / PI.sqrt()], "y": [-half, half], "geometry": "axisymmetric"});
    let expected = lost(
        json!({"domain": tube, "mesh": {"h": 0.04}, "drops": [ellipse([0.0; 2], [a, b], 129)]}),
    );
    let error = |&(h, nodes): &(f64, usize)| {
        let drops = [ellipsoid([0.0; 3], [a, b, a], nodes)];
        let found = lost(json!({"domain": slab([half; 3]), "mesh": {"h": h}, "drops": drops}));
        println!("h = {h}, {nodes} nodes: {found:.5} for {expected:.5}");
        (found / expected - 1.0).abs()
    };
    resolutions.iter().map(error).collect()
}

#[test]
fn a_spheroid_relaxes_as_when_revolved() {
    let errors = spheroid_errors(&[(0.5, 162), (0.25, 642)]);
    assert!(errors[1] < 0.6 * errors[0] && errors[1] < 0.04, "{errors:?}");
}

#[test]
#[ignore = "long"]
fn and_converges_to_that() {
    let errors = spheroid_errors(&[(0.5, 162), (0.25, 642), (0.125, 2562)]);
    assert!(errors.is_sorted_by(|a, b| a > b) && errors[2] < 0.02, "{errors:?}");
}

#[test]
fn the_schemes_have_their_orders_in_time() {
    for (scheme, least) in [("euler", 0.9), ("cn", 1.8), ("bdf2", 1.8)] {
        let scenario = coarse(json!({"scheme": scheme, "endTime": 1}));
        let order = temporal_order(&scenario, 8.0, |simulation| deformation(simulation).0);
        println!("{scheme}: order {order:.2}");
        assert!(order >= least, "{scheme} has order {order}");
    }
}

/// Expected values: Laplace's 2 gamma / r, and no flow.
#[test]
fn a_sphere_comes_to_rest_with_laplaces_pressure() {
    let drops = [ellipsoid([0.1, -0.07, 0.05], [1.0; 3], 362)];
    let mut simulation =
        finished(&coarse(json!({"drops": drops, "surfaceTension": 3, "dt": 1, "endTime": 12})));
    let points = [0.1, 0.2, 0.0, 0.5, 0.6, 0.3, 1.5, -1.0, 0.4];
    let pressure = simulation.pressure_at(&points).unwrap();
    assert_within("jump", pressure[0] - pressure[2], 6.0, 0.01);
    assert!(largest(simulation.velocity_at(&points).unwrap()) < 1e-4);
}

/// Expected values: Hadamard and Rybczynski's pressure within a rising drop. Its gradient is the
/// drop's own weight and the drag of Hill's vortex, which with equal viscosities takes two thirds of
/// the buoyancy.
#[test]
fn a_rising_drop_has_hadamards_pressure() {
    let mut simulation = start(&json!({
        "preset": "ellipsoid", "drops": sphere(642), "gravity": [0, -1, 0], "surfaceTension": 0,
        "mesh": {"h": 0.125},
        "inside": {"density": 1}, "outside": {"density": 4},
    }));
    let pressure = simulation.pressure_at(&[0.0, 0.4, 0.0, 0.0, -0.4, 0.0]).unwrap();
    assert_within("gradient", (pressure[1] - pressure[0]) / 0.8, 1.0 + 3.0 * 2.0 / 3.0, 0.03);
}
