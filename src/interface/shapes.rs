//! A scenario's drop as a polygon.

use super::{Point, Rectangle, adapt::restore_volume, polygon, roughness};
use crate::scenario::{DropSpec, Geometry, Spacing};
use std::f64::consts::{PI, TAU};

/// Neighbours closer than this share of the polygon's extent count as one point.
const DUPLICATE: f64 = 1e-9;
/// A point this close to the axis, as a share of the drop's width, is on it. That is the round-off
/// of single precision, or of a file with six digits.
const ON_AXIS: f64 = 1e-5;
/// Equal chords that miss this share of a polygon's area have cut off its corners.
const CUT_OFF: f64 = 0.05;
/// A vertex is no corner if it is closer to a chord than this share of the polygon's thickness.
const FLAT: f64 = 0.02;
/// An outline is smooth if the second difference of its turns, in radians, stays below this.
const KINK: f64 = 0.15;
const SMOOTHINGS: usize = 12;

/// The drop's nodes relative to `origin`, or `None` with fewer than three distinct points.
pub fn nodes(drop: &DropSpec, origin: Point, geometry: Geometry) -> Option<Vec<Point>> {
    let is_revolved = geometry == Geometry::Axisymmetric;
    if let Some(ellipse) = drop.ellipse {
        let (mut center, [a, b]) = (Point::from(ellipse.center) - origin, ellipse.semi_axes);
        let is_half = is_revolved && center.x.abs() <= ON_AXIS * a;
        if is_half {
            center.x = 0.0;
        }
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
    let mut nodes = resample(&outline, count - usize::from(is_open));
    nodes.truncate(count);
    Some(nodes)
}

/// So many nodes at equal chords along a closed outline.
pub fn evened(mut outline: Vec<Point>, count: usize) -> Vec<Point> {
    outline.push(outline[0]);
    let mut nodes = equal_chords(by_arclength(&outline), count);
    nodes.truncate(count);
    nodes
}

/// A closed planar outline with the same area and count of nodes, but without corners or jitter.
/// One that has neither is left as it is.
pub fn smoothed(mut nodes: Vec<Point>) -> Vec<Point> {
    let (count, area) = (nodes.len(), polygon::area(&nodes));
    for _ in 0..SMOOTHINGS {
        let at = |k: usize| nodes[k % count];
        let turns = |k: usize| roughness::turns([at(k), at(k + 1), at(k + 2), at(k + 3)]);
        let kink = |k: usize| turns(k)[0] - 2.0 * turns(k)[1] + turns(k + 1)[1];
        if (0..count).all(|k| kink(k).abs() < KINK) {
            break;
        }
        let mean = |k: usize| (at(k + count - 1) + at(k) * 2.0 + at(k + 1)) / 4.0;
        nodes = evened((0..count).map(mean).collect(), count);
        restore_volume(Geometry::Planar, &mut nodes, area);
    }
    nodes
}

/// This many chords along a path: equal ones, unless keeping its corners keeps far more of its area.
fn resample(path: &[Point], chords: usize) -> Vec<Point> {
    let miss = |nodes: &[Point]| (polygon::area(nodes) / polygon::area(path) - 1.0).abs();
    let equal = equal_chords(by_arclength(path), chords);
    let cornered = (miss(&equal) > CUT_OFF).then(|| with_corners(path, chords));
    cornered.filter(|nodes| miss(nodes) < miss(&equal) / 2.0).unwrap_or(equal)
}

/// Takes corners as Douglas and Peucker do, the most prominent first. The chords left over go to
/// the stretches between them where chords are longest.
fn with_corners(path: &[Point], chords: usize) -> Vec<Point> {
    let mut corners = vec![0, path.len() - 1];
    while corners.len() <= chords {
        let mut farthest = (FLAT * polygon::area(path) / polygon::length(path), None);
        for (place, ends) in corners.windows(2).enumerate() {
            for (k, &point) in path.iter().enumerate().take(ends[1]).skip(ends[0] + 1) {
                let distance = polygon::nearest_on((path[ends[0]], path[ends[1]]), point).1.norm();
                if distance > farthest.0 {
                    farthest = (distance, Some((place + 1, k)));
                }
            }
        }
        let Some((place, k)) = farthest.1 else { break };
        corners.insert(place, k);
    }
    let (shares, along) = (shares(path), by_arclength(path));
    let mut stretches: Vec<_> =
        corners.windows(2).map(|ends| (ends[0], shares[ends[1]] - shares[ends[0]], 1)).collect();
    for _ in stretches.len()..chords {
        let chord = |&(_, length, parts): &(usize, f64, u32)| length / f64::from(parts);
        let longest = stretches.iter_mut().max_by(|a, b| chord(a).total_cmp(&chord(b)));
        longest.into_iter().for_each(|stretch| stretch.2 += 1);
    }
    let mut nodes = Vec::new();
    for (first, length, parts) in stretches {
        let between = |part| along(shares[first] + length * f64::from(part) / f64::from(parts));
        nodes.push(path[first]);
        nodes.extend((1..parts).map(between));
    }
    nodes.push(path[path.len() - 1]);
    nodes
}

/// If a side of this anticlockwise polygon lies on the axis, starts it at the lower pole and ends
/// it at the upper.
fn open_along_axis(points: &mut Vec<Point>) {
    let near = ON_AXIS * Rectangle::around(points.iter().copied()).size().x;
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

/// The point at each share of a path's length.
pub fn by_arclength(outline: &[Point]) -> impl Fn(f64) -> Point {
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
