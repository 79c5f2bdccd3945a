//! Shapes that are awkward for a cut-cell code, on (-1, 1)^2 with h = 0.25.

use crate::{identities::Audit, measure::*};
use serde_json::{Value, json};
use std::f64::consts::PI;
use stokes_lab::{ErrorCode, Scenario, Simulation};

const SQUARE: [[f64; 2]; 4] = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
const DIAMOND: [[f64; 2]; 4] = [[0.5, 0.0], [0.0, 0.5], [-0.5, 0.0], [0.0, -0.5]];
const C_SHAPE: [[f64; 2]; 8] = [
    [-0.5, -0.5],
    [0.5, -0.5],
    [0.5, -0.25],
    [-0.25, -0.25],
    [-0.25, 0.25],
    [0.5, 0.25],
    [0.5, 0.5],
    [-0.5, 0.5],
];

/// Unequal fluids under gravity, so that every cut cell's share matters.
fn scenario(drops: &Value) -> Value {
    json!({
        "domain": {"x": [-1, 1], "y": [-1, 1]}, "mesh": {"h": 0.25}, "drops": drops, "dt": 0.005,
        "inside": {"viscosity": 0.2, "density": 1}, "outside": {"density": 3}, "gravity": [0, -1],
    })
}

fn ellipse(x: f64, semi_axes: [f64; 2]) -> Value {
    json!({"ellipse": {"center": [x, 0], "semiAxes": semi_axes}, "nodes": 24, "spacing": "angle"})
}

/// Runs the drops as given and shifted by 1e-12 each way, on both kinds of mesh.
fn check(drops: Value, expected_length: f64, expected_area: f64) {
    let simulation = start(&scenario(&drops));
    let state = simulation.state();
    assert!((state.energy / 5.0 - expected_length).abs() < 1e-13, "{state:?}");
    assert!((state.volume - expected_area).abs() < 1e-13, "{state:?}");
    let inside = simulation.mesh().inside;
    assert!((inside.iter().sum::<f64>() / 32.0 - expected_area).abs() < 1e-13);
    let mut audit = Audit::new(simulation);
    audit.run(5);

    for shift in [[1e-12, 0.0], [0.0, -1e-12], [-1e-12, 1e-12]] {
        let moved = |nodes: &[f64]| {
            nodes.chunks(2).map(|p| [p[0] + shift[0], p[1] + shift[1]]).collect::<Vec<_>>()
        };
        let drops: Value =
            state.drops.iter().map(|drop| json!({"polygon": moved(&drop.nodes)})).collect();
        let mut shifted = Audit::new(start(&scenario(&drops)));
        assert!(distance(&shifted.simulation.mesh().inside, &inside) < 1e-10);
        shifted.run(5);
        let gap = distance(&nodes(&shifted.simulation), &nodes(&audit.simulation));
        assert!(gap < 1e-9, "a shift of {shift:?} moved the nodes by {gap:e}");
    }
    for mesh in [
        json!({"h": 0.25, "kind": "fitted"}),
        json!({"h": 0.25, "cutCells": "mean", "xfem": false}),
    ] {
        let mut scenario = scenario(&drops);
        scenario["mesh"] = mesh;
        Audit::new(start(&scenario)).run(3);
    }
}

/// The length and area of a regular 24-gon.
fn regular(radius: f64) -> (f64, f64) {
    (48.0 * radius * (PI / 24.0).sin(), 12.0 * radius * radius * (PI / 12.0).sin())
}

#[test]
fn a_square_on_mesh_edges() {
    check(json!([{"polygon": SQUARE}]), 4.0, 1.0);
    check(json!([{"polygon": SQUARE, "nodes": 32}]), 4.0, 1.0);
}

#[test]
fn a_diamond_through_vertices() {
    check(json!([{"polygon": DIAMOND}]), 8f64.sqrt(), 0.5);
    check(json!([{"polygon": DIAMOND, "nodes": 16}]), 8f64.sqrt(), 0.5);
}

#[test]
fn circles_that_graze_vertices() {
    for radius in [0.5 - 1e-13, 0.5, 0.5 + 1e-13] {
        let (length, area) = regular(radius);
        check(json!([ellipse(0.0, [radius; 2])]), length, area);
    }
}

#[test]
fn an_ellipse_thinner_than_a_cell() {
    let chord = |k: u32| {
        let angle = PI / 12.0 * (f64::from(k) + 0.5);
        2.0 * (PI / 24.0).sin() * (0.6 * angle.sin()).hypot(0.02 * angle.cos())
    };
    check(
        json!([ellipse(0.0, [0.6, 0.02])]),
        (0..24).map(chord).sum(),
        regular(1.0).1 * 0.6 * 0.02,
    );
}

#[test]
fn two_drops_in_one_cell() {
    let (length, area) = regular(0.3);
    check(json!([ellipse(-0.205, [0.3; 2]), ellipse(0.405, [0.3; 2])]), 2.0 * length, 2.0 * area);
    check(json!([ellipse(-0.305, [0.3; 2]), ellipse(0.305, [0.3; 2])]), 2.0 * length, 2.0 * area);
}

#[test]
fn a_c_shape_in_both_orders() {
    for outline in [C_SHAPE.to_vec(), C_SHAPE.into_iter().rev().collect()] {
        check(json!([{"polygon": outline}]), 5.5, 0.625);
        check(json!([{"polygon": outline, "nodes": 44}]), 5.5, 0.625);
    }
}

#[test]
fn repeated_and_collinear_points() {
    let [a, b, c, d] = SQUARE;
    for outline in
        [vec![a, b, c, d, a], vec![a, a, b, c, c, c, d], vec![a, [0.0, -0.5], [0.1, -0.5], b, c, d]]
    {
        check(json!([{"polygon": outline}]), 4.0, 1.0);
    }
}

#[test]
fn places_are_named_to_the_precision_of_the_box() {
    for (x, y, size, words) in [
        (0.0, 1e-17, 1.0, "(1, 0)"),
        (1e6, -0.2504, 1.0, "(1000001, -0.25)"),
        (0.0, 1.23456e-5, 3e-5, "(3e-5, 1.235e-5)"),
    ] {
        let drop = json!({"ellipse": {"center": [x + 0.9 * size, y], "semiAxes": [0.101 * size, 0.1 * size]}, "nodes": 12});
        let scenario = json!({"domain": {"x": [x - size, x + size], "y": [-size, size]}, "mesh": {"h": size / 4.0}, "drops": [drop]});
        let error =
            Simulation::new(Scenario::from_json(&scenario.to_string()).unwrap()).err().unwrap();
        assert!(error.message.contains(words), "{error}");
    }
}

#[test]
fn impossible_drops_are_refused_by_name() {
    let [a, b, c, d] = SQUARE;
    for (drops, words) in [
        (json!([{"polygon": [a, c, b, d]}]), "drops[0] overlaps itself at (0, 0)"),
        (json!([{"polygon": [a, b, [0, -0.5]]}]), "drops[0] overlaps itself"),
        (
            json!([{"polygon": [a, b, b, a]}]),
            "drops[0].polygon needs at least three distinct points",
        ),
        (json!([ellipse(0.7, [0.3; 2])]), "drops[0] overlaps the wall at (1, 0)"),
        (json!([ellipse(0.0, [0.3; 2]), ellipse(0.5, [0.3; 2])]), "drops[0] overlaps drops[1]"),
        (json!([ellipse(0.0, [0.6; 2]), ellipse(0.0, [0.3; 2])]), "drops[1] overlaps drops[0]"),
    ] {
        let error = Scenario::from_json(&scenario(&drops).to_string())
            .and_then(Simulation::new)
            .err()
            .unwrap();
        assert!(
            error.code == ErrorCode::InvalidScenario && error.message.contains(words),
            "{error}"
        );
    }
}

/// Expected values: a triangle's area is half its base times its height.
#[test]
fn resampling_keeps_the_area_of_a_sharp_polygon() {
    for (half_base, count) in
        [0.05, 0.02, 0.005].into_iter().flat_map(|b| (3..40).map(move |n| (b, n)))
    {
        let mut corners = [[0.7, 0.5], [0.3, 0.5 + half_base], [0.3, 0.5 - half_base]];
        corners.rotate_left(count % 3);
        let drops = json!([{"polygon": corners, "nodes": count}]);
        let nodes = nodes(&start(&json!({"mesh": {"h": 0.25}, "drops": drops})));
        let kept = area(&nodes) / (0.4 * half_base);
        assert!(nodes.len() == 2 * count && kept > 0.95, "{count} nodes keep {kept} of {drops}");
    }
}

/// Expected values: the same outlines with their poles at zero.
#[test]
fn a_pole_within_round_off_of_the_axis_is_on_it() {
    let outlines = |[lower, upper]: [f64; 2]| {
        let polygon = [[lower, 0.3], [0.2, 0.4], [0.2, 0.6], [upper, 0.7]];
        let drops = [
            json!({"polygon": polygon}),
            json!({"polygon": polygon, "nodes": 9}),
            json!({"ellipse": {"center": [upper, 0.5], "semiAxes": [0.2, 0.2]}, "nodes": 9}),
        ];
        let domain = json!({"geometry": "axisymmetric"});
        drops.map(|drop| {
            nodes(&start(&json!({"domain": domain, "mesh": {"h": 0.25}, "drops": [drop]})))
        })
    };
    for poles in [[0.0, 1e-7], [1e-7, 0.0], [-1e-7, 1e-6], [1e-17, -1e-7]] {
        assert_eq!(outlines(poles), outlines([0.0; 2]), "{poles:?}");
    }
}

/// Expected values: the axes that were given. An affine image of a regular polygon has the moments
/// of the ellipse, up to a factor.
#[test]
fn deformation_and_angle_are_those_of_the_axes() {
    let corner = |k: u32| {
        let (sin, cos) = (f64::from(k) * std::f64::consts::TAU / 90.0).sin_cos();
        [0.45 + 0.8 * 0.3 * cos - 0.6 * 0.1 * sin, 0.55 + 0.6 * 0.3 * cos + 0.8 * 0.1 * sin]
    };
    let tilted = json!({"polygon": (0..90).map(corner).collect::<Vec<_>>()});
    let two = json!({"mesh": {"h": 0.125}, "drops": [crate::measure::ellipse([0.8, 0.15], [0.1; 2], 16), tilted]});
    let ellipsoid = json!({"preset": "ellipsoid", "mesh": {"h": 0.75}});
    for (scenario, deformation, angle, tolerance) in [
        (two, 0.5, 0.75f64.atan().to_degrees(), 1e-12),
        (json!({"preset": "spheroid"}), (0.38 - 0.14) / (0.38 + 0.14), 90.0, 5e-3),
        (ellipsoid, (1.5 - 0.7) / (1.5 + 0.7), 0.0, 1e-9),
    ] {
        let mut simulation = start(&scenario);
        let drop = simulation.state().drops.pop().unwrap();
        assert!(distance(&[drop.deformation, drop.angle], &[deformation, angle]) < tolerance);
        let (report, drop) = (simulation.step().unwrap(), simulation.state().drops.pop().unwrap());
        assert_eq!((report.deformation, report.angle), (drop.deformation, drop.angle));
    }
}
