//! Seeded random ellipsoids.

use super::*;
use crate::interface::Position;
use proptest::{array::uniform3, prelude::*, test_runner::RngSeed};

fn shape() -> impl Strategy<Value = Shape> {
    (uniform3(-2.0..2.0), uniform3(0.4..1.4), 3..200usize).prop_map(|(center, semi_axes, nodes)| {
        Shape { center: center.into(), semi_axes: semi_axes.into(), nodes }
    })
}

/// How far a point is beyond the farthest face's plane. The drops are convex.
fn height(surface: &Polyhedra, drop: usize, point: Point) -> f64 {
    let corners = surface.triangles_of(drop).iter().map(|triangle| surface.corners(triangle));
    corners.map(|own| normal(own).normalize().dot(&(point - own[0]))).fold(f64::MIN, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn the_factors_solve_their_rows(shapes in [shape(), shape()], shift in -1e-4..1e-1, is_zero: bool) {
        let (surface, shift) = (Polyhedra::new(&shapes), if is_zero { 0.0 } else { shift });
        let operators = surface.operators();
        let right: Vec<_> = surface.nodes.iter().map(|p| p.map(|x| (9.0 * x).sin()).with(p.x)).collect();
        let mut solved = right.clone();
        Polyhedra::solve(&surface.factorise(&operators, [shift, 0.0]).unwrap(), &mut solved);
        let stiff = surface.apply_stiffness(&operators, &solved.iter().map(|row| row.xyz()).collect::<Vec<_>>());
        for (k, (row, normal)) in solved.iter().zip(&operators.normal).enumerate() {
            let motion = normal.dot(&row.xyz()) - shift * operators.mass[k] * row.w;
            prop_assert!(((stiff[k] + normal * row.w).with(motion) - right[k]).amax() < 1e-8);
        }
    }

    /// Some of the lines pass exactly through a node, or along an edge.
    #[test]
    fn a_drop_contains_what_is_behind_all_its_faces(shape in shape(), offset in uniform3(-1.5..1.5)) {
        let surface = Polyhedra::new(&[shape]);
        let point = shape.center + Point::from(offset);
        for level in surface.nodes.iter().take(12).chain([&point]) {
            let point = Point::new(point.x, level.y, level.z);
            let height = height(&surface, 0, point);
            prop_assert!(height.abs() < 1e-12 || surface.contains(0, point) == (height < 0.0));
        }
    }

    #[test]
    fn drops_touch_if_one_has_a_node_in_the_other_and_not_if_a_face_parts_them(shapes in [shape(), shape()]) {
        let surface = Polyhedra::new(&shapes);
        let touches = surface.check(&[Point::repeat(-9.0), Point::repeat(9.0)]).is_err();
        let others = surface.nodes_of(1);
        let parts = |own: [Point; 3]| others.iter().all(|p| normal(own).dot(&(p - own[0])) > 0.0);
        prop_assert!(touches || others.iter().all(|&node| height(&surface, 0, node) > 0.0));
        prop_assert!(!touches || !surface.triangles_of(0).iter().any(|t| parts(surface.corners(t))));
    }
}
