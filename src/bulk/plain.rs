//! The check on the tuned solver: assemble the whole matrix and hand it to a general sparse LU.

use super::{Bulk, element, mesh::Mesh, space, walls};
use crate::{
    interface::{Interface, Point, Rectangle, Region, shapes},
    scenario::{PressureSpace, Scenario},
};
use faer::{
    Col,
    linalg::solvers::Solve,
    sparse::{SparseColMat, Triplet},
};
use nalgebra::DVector;

/// Solves with the `given` unknowns prescribed.
fn solve(mesh: &Mesh, viscosity: &[f64], given: &[Option<f64>], load: &[f64]) -> Vec<f64> {
    let mut entries = Vec::new();
    for (triangle, &viscosity) in viscosity.iter().enumerate() {
        let unknowns = space::unknowns(mesh, triangle);
        for (values, row) in
            element::stokes(mesh.triangle(triangle), viscosity).iter().zip(unknowns)
        {
            if given[row].is_none() {
                entries.extend(
                    unknowns.iter().zip(values).map(|(&column, &v)| Triplet::new(row, column, v)),
                );
            }
        }
    }
    let count = load.len();
    entries.extend(
        (0..count).filter(|&row| given[row].is_some()).map(|row| Triplet::new(row, row, 1.0)),
    );
    let matrix = SparseColMat::try_new_from_triplets(count, count, &entries).unwrap();
    let factors = matrix.sp_lu().unwrap();
    let right = Col::from_fn(count, |row| given[row].unwrap_or(load[row]));
    let first = factors.solve(&right);
    let refined = &first + factors.solve(&right - &matrix * &first);
    refined.iter().copied().collect()
}

fn assert_close(what: &str, tuned: &[f64], plain: &[f64]) {
    let scale = plain.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let error = tuned.iter().zip(plain).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max) / scale;
    println!("{what}: {error:.1e}");
    assert!(error < 1e-9, "{what} differs by {error:e}");
}

/// Moves a drop twice, so that partial refactorisation and mesh motion are checked too.
fn compare(domain: &str, mesh: &str, viscosity: f64) {
    let scenario = Scenario::from_json(&format!(
        r#"{{"domain": {domain}, "mesh": {{"xfem": false, {mesh}}}, "gravity": [0.3, -1],
            "inside": {{"viscosity": {viscosity}, "density": 1}}, "outside": {{"viscosity": 1, "density": 4}},
            "drops": [{{"ellipse": {{"center": [0.51, 0.48], "semiAxes": [0.33, 0.29]}}, "nodes": 30}}]}}"#
    ))
    .unwrap();
    let rectangle = |x: [f64; 2], y: [f64; 2]| Rectangle {
        low: Point::new(x[0], y[0]),
        high: Point::new(x[1], y[1]),
    };
    let region = Region {
        outer: rectangle(scenario.domain.x, scenario.domain.y),
        hole: scenario.domain.hole.map(|hole| rectangle(hole.x, hole.y)),
    };
    let start = Interface::new(shapes::nodes(&scenario.drops[0], Point::zeros()));
    let force = DVector::from_fn(30, |k, _| (k as f64).sin() - 2.0);
    let mut bulk = Bulk::new(&scenario, region);
    let mut previous = None;
    for shift in [0.0, 0.02] {
        let curve = start.moved(|k| start.nodes[k] + Point::repeat(shift));
        let (stokes, response) = bulk.place(&curve, previous.as_deref(), &force).unwrap();
        let flow = stokes.flow(&force, &response);
        let (field, placement) = (bulk.field(&flow).unwrap(), flow.placement);
        let mesh = &placement.mesh;

        let (linear, constant) =
            (space::linear_pressure(mesh, 0), space::constant_pressure(mesh, 0));
        let mut given = vec![None; space::count(mesh)];
        match scenario.mesh.pressure {
            PressureSpace::P0 => given[linear..constant].fill(Some(0.0)),
            PressureSpace::P1 => given[constant..].fill(Some(0.0)),
            PressureSpace::P1P0 => {}
        }
        (given[linear + 5], given[constant + 5]) = (Some(0.0), Some(0.0));
        let wall_velocity = walls::velocity(scenario.domain.walls, &region, mesh);
        for unknown in mesh.wall_edges().flatten().flat_map(|node| [2 * node, 2 * node + 1]) {
            given[unknown] =
                Some(wall_velocity.as_ref().map_or(0.0, |u| u[unknown / 2][unknown % 2]));
        }
        let mut load = vec![0.0; given.len()];
        placement.coupling.spread(force.as_slice(), &mut load);
        for (triangle, share) in placement.inside.iter().enumerate() {
            for node in &mesh.nodes(triangle)[3..] {
                for axis in 0..2 {
                    let weight = (4.0 - 3.0 * share) * scenario.gravity[axis];
                    load[2 * node + axis] += weight * mesh.triangle(triangle).area() / 3.0;
                }
            }
        }
        let viscosities: Vec<f64> =
            placement.inside.iter().map(|s| s * viscosity + (1.0 - s)).collect();
        let plain = solve(mesh, &viscosities, &given, &load);

        let mut flux = vec![0.0; 30];
        placement.coupling.gather(&plain, &mut flux);
        assert_close("flux", response.flux.as_slice(), &flux);
        let velocity: Vec<f64> = mesh
            .vertices
            .iter()
            .flat_map(|&p| <[f64; 2]>::from(field.velocity(p).unwrap()))
            .collect();
        assert_close("velocity", &velocity, &plain[..velocity.len()]);
        let pressures = |pressure: &dyn Fn(usize) -> f64| -> Vec<f64> {
            (0..mesh.triangle_count()).map(|t| pressure(t) - pressure(0)).collect()
        };
        assert_close(
            "pressure",
            &pressures(&|t| field.pressure(mesh.triangle(t).centroid()).unwrap()),
            &pressures(&|t| {
                mesh.nodes(t)[..3].iter().map(|v| plain[linear + v] / 3.0).sum::<f64>()
                    + plain[constant + t]
            }),
        );
        previous = Some(placement);
    }
}

#[test]
fn tuned_and_plain_solves_agree() {
    let hole = r#"{"hole": {"x": [0.4, 0.6], "y": [0.4, 0.6]}, "walls": {"source": 0.2}}"#;
    let near_wall =
        r#"{"x": [0, 1.5], "hole": {"x": [1.1, 1.4], "y": [0.1, 0.9]}, "walls": {"shear": 1}}"#;
    for (domain, mesh) in [
        ("{}", r#""h": 0.0625"#),
        ("{}", r#""h": 0.0769"#),
        ("{}", r#""h": 0.5"#),
        (r#"{"y": [0, 1.9], "walls": {"shear": 2}}"#, r#""h": 0.1"#),
        (r#"{"x": [0, 2.3], "y": [0, 1.1]}"#, r#""h": 0.13"#),
        (hole, r#""h": 0.05"#),
        (near_wall, r#""h": 0.1"#),
        (hole, r#""h": 0.1, "kind": "fitted""#),
    ] {
        for pressure in ["P1+P0", "P1", "P0"] {
            for viscosity in [1.0, 1e-3, 1e3] {
                println!("{domain} {mesh} {pressure} {viscosity}");
                compare(domain, &format!(r#"{mesh}, "pressure": "{pressure}""#), viscosity);
            }
        }
    }
}
