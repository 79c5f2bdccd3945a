//! Measures of one closed polygon.

use super::Point;

/// Each side as its two ends.
pub fn sides(nodes: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    nodes.iter().enumerate().map(|(k, &from)| (from, *nodes.get(k + 1).unwrap_or(&nodes[0])))
}

/// How far along a side, from 0 to 1, its nearest place to `point` lies, and the way from `point` to there.
pub fn nearest_on((from, to): (Point, Point), point: Point) -> (f64, Point) {
    let side = to - from;
    let along = (point - from).dot(&side) / side.norm_squared().max(f64::MIN_POSITIVE);
    let along = along.clamp(0.0, 1.0);
    (along, from + side * along - point)
}

/// A compensated sum, whose error does not grow with the number of nodes. What each addition loses
/// is summed apart, so that the next addition need not wait for it.
pub fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (total, lost) = terms.fold((0.0, 0.0), |(total, lost): (f64, f64), term| {
        let next = total + term;
        let added = next - total;
        (next, lost + ((total - (next - added)) + (term - added)))
    });
    total + lost
}

pub fn length(nodes: &[Point]) -> f64 {
    sum(sides(nodes).map(|(a, b)| (b - a).norm()))
}

/// Positive when anticlockwise. Taken about the first node, so that distance from the origin
/// costs no digits.
pub fn area(nodes: &[Point]) -> f64 {
    sum(sides(nodes).map(|(a, b)| (a - nodes[0]).perp(&(b - a)))) / 2.0
}

pub fn centroid(nodes: &[Point]) -> Point {
    let from_first = sides(nodes).map(|(a, b)| (a - nodes[0], b - nodes[0]));
    let moment: Point = from_first.map(|(a, b)| (a + b) * a.perp(&b)).sum();
    nodes[0] + moment / (6.0 * area(nodes))
}

/// The even-odd rule.
pub fn contains(nodes: &[Point], p: Point) -> bool {
    let passes_right = |(a, b): &(Point, Point)| {
        (a.y > p.y) != (b.y > p.y) && ((b - a).perp(&(p - a)) > 0.0) == (b.y > a.y)
    };
    sides(nodes).filter(passes_right).count() % 2 == 1
}

/// The part of a polygon within a convex, anticlockwise one, by Sutherland and Hodgman's clipping.
/// Separate pieces come joined by sides that enclose nothing.
pub fn clip(nodes: &[Point], convex: &[Point]) -> Vec<Point> {
    let mut part = nodes.to_vec();
    for (a, b) in sides(convex) {
        let mut kept = Vec::new();
        for (p, q) in sides(&part) {
            let [s, t] = [p, q].map(|x| (b - a).perp(&(x - a)));
            kept.extend((s >= 0.0).then_some(p));
            kept.extend((s * t < 0.0).then(|| p + (q - p) * (s / (s - t))));
        }
        if kept.is_empty() {
            return kept;
        }
        part = kept;
    }
    part
}

/// The outward normal of an anticlockwise side, as long as the side.
pub fn normal(side: Point) -> Point {
    Point::new(side.y, -side.x)
}

#[cfg(all(test, not(target_arch = "wasm32")))]
pub mod tests {
    use super::*;
    use proptest::{prelude::*, test_runner::RngSeed};
    use std::f64::consts::TAU;

    pub fn seeded() -> ProptestConfig {
        ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(200)
        }
    }

    /// Star-shaped polygons inside (-1, 1)^2.
    pub fn stars() -> impl Strategy<Value = Vec<Point>> {
        (prop::collection::vec(0.05..0.7, 3..40), -0.2..0.2, -0.2..0.2).prop_map(|(radii, x, y)| {
            let angle = |k: usize| TAU * k as f64 / radii.len() as f64;
            let node = |k: usize| Point::new(angle(k).cos(), angle(k).sin()) * radii[k];
            (0..radii.len()).map(|k| node(k) + Point::new(x, y)).collect()
        })
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Expected values: a regular K-gon is K isosceles triangles.
        #[test]
        fn regular_polygons(k in 3usize..500, r in 0.01..10.0f64, x in -9.0..9.0f64) {
            let angle = TAU / k as f64;
            let center = Point::new(x, 1.0);
            let nodes: Vec<_> = (0..k)
                .map(|i| center + Point::new((angle * i as f64).cos(), (angle * i as f64).sin()) * r)
                .collect();
            prop_assert!((length(&nodes) / (2.0 * k as f64 * r * (angle / 2.0).sin()) - 1.0).abs() < 1e-12);
            prop_assert!((area(&nodes) / (k as f64 * r * r * angle.sin() / 2.0) - 1.0).abs() < 1e-12);
            prop_assert!((centroid(&nodes) - center).norm() < 1e-12);
            prop_assert!(contains(&nodes, center + Point::new(0.0, 0.49 * r)));
            prop_assert!(!contains(&nodes, center - Point::new(1.01 * r, 0.0)));
        }
    }
}
