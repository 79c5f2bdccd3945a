//! A scenario's drop as a polygon.

use super::{Point, Rectangle, polygon};
use crate::scenario::{DropSpec, Spacing};
use std::f64::consts::TAU;

/// Neighbours closer than this share of the polygon's extent count as one point.
const DUPLICATE: f64 = 1e-9;

/// The drop's nodes relative to `origin`, or `None` with fewer than three distinct points.
pub fn nodes(drop: &DropSpec, origin: Point) -> Option<Vec<Point>> {
    if let Some(ellipse) = drop.ellipse {
        let count = drop.nodes?;
        let center = Point::from(ellipse.center) - origin;
        let [a, b] = ellipse.semi_axes;
        let curve = |t: f64| Point::new(a * (TAU * t).cos(), b * (TAU * t).sin());
        let nodes = match drop.spacing {
            Spacing::Angle => (0..count).map(|k| curve(k as f64 / count as f64)).collect(),
            Spacing::Arclength => equal_chords(curve, count),
        };
        return Some(nodes.iter().map(|p| center + p).collect());
    }
    let outline = tidy(drop.polygon.as_ref()?.iter().map(|&p| Point::from(p) - origin).collect())?;
    Some(match drop.nodes {
        Some(count) => equal_chords(by_arclength(&outline), count),
        None => outline,
    })
}

/// Drops repeated points and turns the polygon anticlockwise, keeping its first point first.
fn tidy(mut points: Vec<Point>) -> Option<Vec<Point>> {
    let near = DUPLICATE * Rectangle::around(points.iter().copied()).size().max();
    points.dedup_by(|a, b| (*a - *b).norm() <= near);
    while points.len() > 1 && (points[points.len() - 1] - points[0]).norm() <= near {
        points.pop();
    }
    if points.len() < 3 {
        return None;
    }
    if polygon::area(&points) < 0.0 {
        points[1..].reverse();
    }
    Some(points)
}

/// The share of the perimeter before each node, and a final 1.
fn shares(nodes: &[Point]) -> Vec<f64> {
    let mut walked = vec![0.0];
    for (a, b) in polygon::sides(nodes) {
        walked.push(walked[walked.len() - 1] + (b - a).norm());
    }
    walked.iter().map(|distance| distance / walked[nodes.len()]).collect()
}

/// The side on which `share` of the perimeter ends, and how far along it.
fn locate(shares: &[f64], share: f64) -> (usize, f64) {
    let side = shares.partition_point(|&s| s <= share).clamp(1, shares.len() - 1) - 1;
    (side, (share - shares[side]) / (shares[side + 1] - shares[side]))
}

fn by_arclength(outline: &[Point]) -> impl Fn(f64) -> Point {
    let shares = shares(outline);
    move |t| {
        let (side, along) = locate(&shares, t);
        outline[side] + (outline[(side + 1) % outline.len()] - outline[side]) * along
    }
}

/// Slides nodes along a closed curve on [0, 1) until their chords are equal. Around sharp corners
/// that need not settle, so the most even spacing met is the result.
fn equal_chords(curve: impl Fn(f64) -> Point, count: usize) -> Vec<Point> {
    let even: Vec<f64> = (0..=count).map(|k| k as f64 / count as f64).collect();
    let mut parameters = even.clone();
    let mut best = (f64::INFINITY, even[..count].iter().map(|&t| curve(t)).collect());
    for _ in 0..200 {
        let nodes: Vec<Point> = parameters[..count].iter().map(|&t| curve(t)).collect();
        let shares = shares(&nodes);
        let unevenness = shares.iter().zip(&even).map(|(s, e)| (s - e).abs()).fold(0.0, f64::max);
        if unevenness < best.0 {
            best = (unevenness, nodes);
        }
        if unevenness < 2e-16 {
            break;
        }
        let slide = |&share: &f64| {
            let (side, along) = locate(&shares, share);
            parameters[side] + along * (parameters[side + 1] - parameters[side])
        };
        parameters = even[..count].iter().map(slide).chain([1.0]).collect();
    }
    best.1
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::polygon::tests::{seeded, stars};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn ellipses_get_equal_chords(b in 0.2..1.0f64, count in 24usize..200) {
            let nodes = equal_chords(|t| Point::new((TAU * t).cos(), b * (TAU * t).sin()), count);
            let mean = polygon::length(&nodes) / count as f64;
            for (p, q) in polygon::sides(&nodes) {
                prop_assert!(((q - p).norm() / mean - 1.0).abs() < 1e-11);
                prop_assert!((p.x.hypot(p.y / b) - 1.0).abs() < 1e-14);
            }
        }

        #[test]
        fn order_and_repeats_do_not_matter(star in stars()) {
            let messy = star[..1].iter().chain(star.iter().rev()).flat_map(|&p| [p, p]).collect();
            prop_assert_eq!(tidy(messy), Some(star));
        }
    }
}
