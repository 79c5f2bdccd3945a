//! Where an outline is coarser or more jagged than its nodes can carry.

use super::{Point, polygon};
use crate::scenario::Geometry;

/// Opposite turns of more than this, in radians, at a segment's two ends are noise and no shape.
const ZIGZAG: f64 = 0.25;

/// The signed turns at b and at c of the path a, b, c, d, in radians.
pub fn turns([a, b, c, d]: [Point; 4]) -> [f64; 2] {
    [(b - a, c - b), (c - b, d - c)].map(|(u, v)| u.perp(&v).atan2(u.dot(&v)))
}

pub fn is_zigzag(points @ [a, b, c, d]: [Point; 4]) -> bool {
    (b - a).perp(&(c - b)) * (c - b).perp(&(d - c)) < 0.0
        && turns(points).iter().all(|turn| turn.abs() > ZIGZAG)
}

/// A measure at its worst, and the place.
#[derive(Clone, Copy)]
pub struct Worst {
    pub value: f64,
    pub at: Point,
}

pub struct Roughness {
    pub longest: Worst,
    /// In degrees.
    pub sharpest: Worst,
    /// The largest product of a segment's length and a turn at its end, in radians. A smooth curve
    /// through the nodes would stray from the segment by an eighth of that.
    pub coarsest: Worst,
    /// The middles of zigzags shorter than a cell.
    pub zigzags: Vec<Point>,
}

impl Roughness {
    pub fn new(geometry: Geometry, outline: &[Point], cell: f64) -> Self {
        let mut whole = outline.to_vec();
        if geometry.is_on_axis(outline) {
            let inner = &outline[1..outline.len() - 1];
            whole.extend(inner.iter().rev().map(|p| Point::new(-p.x, p.y)));
        }
        let none = Worst { value: 0.0, at: outline[0] };
        let mut result =
            Self { longest: none, sharpest: none, coarsest: none, zigzags: Vec::new() };
        let count = whole.len();
        for (k, (b, c)) in polygon::sides(&whole).enumerate().take(outline.len()) {
            let points = [whole[(k + count - 1) % count], b, c, whole[(k + 2) % count]];
            let (length, middle, [turn, next]) = ((c - b).norm(), (b + c) / 2.0, turns(points));
            for (worst, value, at) in [
                (&mut result.longest, length, middle),
                (&mut result.sharpest, turn.abs().to_degrees(), b),
                (&mut result.coarsest, length * turn.abs().max(next.abs()), middle),
            ] {
                if value > worst.value {
                    *worst = Worst { value, at };
                }
            }
            if length < cell && is_zigzag(points) {
                result.zigzags.push(middle);
            }
        }
        result
    }
}
