//! A scenario's drop as a polygon.

use super::{Point, Rectangle, polygon};
use crate::scenario::{DropSpec, Geometry, Spacing};
use std::f64::consts::{PI, TAU};

/// Neighbours closer than this share of the polygon's extent count as one point.
const DUPLICATE: f64 = 1e-9;

/// The drop's nodes relative to `origin`, or `None` with fewer than three distinct points.
pub fn nodes(drop: &DropSpec, origin: Point, geometry: Geometry) -> Option<Vec<Point>> {
    let is_revolved = geometry == Geometry::Axisymmetric;
    if let Some(ellipse) = drop.ellipse {
        let center = Point::from(ellipse.center) - origin;
        let ([a, b], is_half) = (ellipse.semi_axes, is_revolved && center.x == 0.0);
        let curve = |t: f64| match (is_half, t == 1.0) {
            (false, false) => Point::new(a * (TAU * t).cos(), b * (TAU * t).sin()),
            (false, true) => Point::new(a, 0.0),
            (true, false) => Point::new(a * (PI * t).sin(), -b * (PI * t).cos()),
            (true, true) => Point::new(0.0, b),
        };
        let count = drop.nodes?;
        let chords = count - usize::from(is_half);
        let nodes = match drop.spacing {
            Spacing::Angle => (0..count).map(|k| curve(k as f64 / chords as f64)).collect(),
            Spacing::Arclength => equal_chords(curve, chords),
        };
        return Some(nodes[..count].iter().map(|p| center + p).collect());
    }
    let mut outline =
        tidy(drop.polygon.as_ref()?.iter().map(|&p| Point::from(p) - origin).collect())?;
    if is_revolved {
        open_along_axis(&mut outline);
    }
    let Some(count) = drop.nodes else { return Some(outline) };
    let is_open = geometry.is_on_axis(&outline);
    if !is_open {
        outline.push(outline[0]);
    }
    let mut nodes = equal_chords(by_arclength(&outline), count - usize::from(is_open));
    nodes.truncate(count);
    Some(nodes)
}

/// If a side of this anticlockwise polygon lies on the axis, starts it at the lower pole and ends
/// it at the upper.
fn open_along_axis(points: &mut Vec<Point>) {
    let near = DUPLICATE * Rectangle::around(points.iter().copied()).size().max();
    points.iter_mut().filter(|p| p.x.abs() <= near).for_each(|p| p.x = 0.0);
    let count = points.len();
    let is_lower_pole = |k: usize| {
        [count - 1, 0, 1].map(|i| points[(k + i) % count].x == 0.0) == [true, true, false]
    };
    if let Some(pole) = (0..count).find(|&k| is_lower_pole(k)) {
        points.rotate_left(pole);
        while points[points.len() - 2].x == 0.0 {
            points.pop();
        }
    }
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

/// The share of a path's length before each of its points.
fn shares(nodes: &[Point]) -> Vec<f64> {
    let mut walked = vec![0.0];
    for (a, b) in polygon::sides(nodes).take(nodes.len() - 1) {
        walked.push(walked[walked.len() - 1] + (b - a).norm());
    }
    walked.iter().map(|distance| distance / walked[nodes.len() - 1]).collect()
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
        if t == 1.0 {
            outline[side + 1]
        } else {
            outline[side] + (outline[side + 1] - outline[side]) * along
        }
    }
}

/// Slides points along a curve on [0, 1] until its `count` chords are equal. Around sharp corners
/// that need not settle, so the most even spacing met is the result.
fn equal_chords(curve: impl Fn(f64) -> Point, count: usize) -> Vec<Point> {
    let even: Vec<f64> = (0..=count).map(|k| k as f64 / count as f64).collect();
    let mut parameters = even.clone();
    let mut best = (f64::INFINITY, even.iter().map(|&t| curve(t)).collect());
    for _ in 0..200 {
        let nodes: Vec<Point> = parameters.iter().map(|&t| curve(t)).collect();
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
            let nodes = nodes[..count].to_vec();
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
