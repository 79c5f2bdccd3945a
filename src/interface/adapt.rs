//! Adds and removes nodes, so that segments stay between a third of a cell and a cell long.
//!
//! Each drop keeps its volume to round-off. Its surface changes a little, which the caller accounts for.
//! The fields on the segments are carried over as their kinds say.
//! The time step spreads the nodes evenly by itself, and would undo any crowding of them at sharp
//! bends. So only the segments' lengths decide here, and not the curvature.

use super::{
    Interface, Operators, Point, Region, Surface, contact,
    field::Successor,
    polygon,
    roughness::{is_zigzag, turns},
};
use crate::{
    scenario::{Geometry, MAX_NODES},
    sort,
};

/// A range of segments' lengths. These and the lengths below are in units of [`Resolution::unit`].
#[derive(Clone, Copy)]
struct Lengths {
    shortest: f64,
    longest: f64,
}

/// Nothing changes while all segments have tolerated lengths. Once one has not, all are brought
/// within the narrower range of wanted ones, so that the next change is far off.
const TOLERATED: Lengths = Lengths { shortest: 0.3, longest: 1.1 };
const WANTED: Lengths = Lengths { shortest: 0.38, longest: 0.9 };
/// A zigzag is smoothed away if its middle segment is shorter than this.
const ZIGZAG: f64 = 0.75;
/// A segment samples a smooth curve if it is shorter than the first, and the outline turns by less
/// than the second at both its ends, in radians.
const SMOOTH_LENGTH: f64 = 2.0;
const SMOOTH_TURN: f64 = 0.7;
/// Short segments are merged in at most this many sweeps over an outline.
const PASSES: usize = 40;

#[derive(Clone, Copy)]
pub struct Resolution {
    pub cell: f64,
    /// A fitted mesh is as fine as its segments, so it can use more of them.
    pub is_fitted: bool,
}

impl Resolution {
    /// The longest segment wanted on an outline: a cell, or less on a small drop.
    fn unit(self, outline: &Outline) -> f64 {
        let around = outline.lengths().sum::<f64>() * if outline.is_open { 2.0 } else { 1.0 };
        self.cell.min(around / if self.is_fitted { 48.0 } else { 14.0 })
    }

    /// The shortest segment that this range allows on an outline, as a length.
    fn shortest(self, outline: &Outline, range: Lengths) -> f64 {
        // A small drop has few nodes to spare, but a crowd of them would wrinkle.
        let unit = self.unit(outline);
        range.shortest * if self.is_fitted { unit / 2.0 } else { self.cell.min(1.15 * unit) }
    }
}

/// `None` if the nodes suit the mesh already, or cannot be changed without contact.
pub fn adapt(curve: &Interface, region: &Region, resolution: Resolution) -> Option<Interface> {
    let geometry = curve.geometry;
    let rebuilt = |only_divide: bool| {
        let mut room = MAX_NODES.saturating_sub(curve.nodes.len());
        let rebuild = |drop: usize| {
            let (given, Successor { nodes, places, .. }) =
                (curve.outline(drop), Successor::unchanged(curve, drop));
            let mut outline = Outline {
                period: nodes.len() as f64,
                nodes,
                places,
                is_open: geometry.is_on_axis(given),
            };
            let (unit, shortest) =
                (resolution.unit(&outline), resolution.shortest(&outline, TOLERATED));
            let suits = |(k, length)| {
                rounded(length / shortest) >= 1.0
                    && rounded(length / unit) < TOLERATED.longest
                    && !outline.is_in_zigzag(k, unit)
            };
            if outline.lengths().enumerate().all(suits) {
                return Successor::unchanged(curve, drop);
            }
            for _ in 0..if only_divide { 0 } else { PASSES } {
                // Smoothing a staircase shortens the outline, and with it the unit.
                if !outline.merge(resolution.shortest(&outline, WANTED), resolution.unit(&outline))
                {
                    break;
                }
            }
            outline.divide(unit, !only_divide, &mut room);
            if outline.nodes != given {
                restore_volume(geometry, &mut outline.nodes, geometry.volume(given));
            }
            Successor { nodes: outline.nodes, drop, places: outline.places }
        };
        curve.succeeded_by(&(0..curve.ranges.len()).map(rebuild).collect::<Vec<_>>())
    };
    // Dividing at midpoints leaves the shape as it is, so it is safe in the thinnest film.
    [false, true]
        .into_iter()
        .map(rebuilt)
        .find(|next| {
            next.nodes == curve.nodes
                || (keeps_volumes(curve, next) && contact::check(next, region).is_ok())
        })
        .filter(|next| next.nodes != curve.nodes)
}

/// A ratio of lengths to six decimals. Symmetric shapes have many equal segments, and round-off,
/// which changes with the units, must not decide among them.
fn rounded(ratio: f64) -> f64 {
    (ratio * 1e6).round() / 1e6
}

fn keeps_volumes(before: &Interface, after: &Interface) -> bool {
    before.volumes().iter().zip(after.volumes()).all(|(a, b)| (b / a - 1.0).abs() < 1e-13)
}

/// Moves all nodes outwards by one distance, such that the drop has this volume.
pub(super) fn restore_volume(geometry: Geometry, nodes: &mut Vec<Point>, volume: f64) {
    let mut curve = Interface::new(geometry, [std::mem::take(nodes)]);
    for _ in 0..8 {
        let missing = volume - curve.volume(0);
        if missing.abs() <= f64::EPSILON * volume {
            break;
        }
        let Operators { normal, section_normal, .. } = curve.operators();
        let outwards = |k: usize| section_normal[k].try_normalize(0.0).unwrap_or_default();
        let rate: f64 = (0..normal.len()).map(|k| normal[k].dot(&outwards(k))).sum();
        curve = curve.moved(|k| curve.nodes[k] + outwards(k) * (missing / rate));
    }
    *nodes = curve.nodes;
}

struct Outline {
    nodes: Vec<Point>,
    /// Where each node was on the given outline, as in [`Successor`], and that outline's count.
    places: Vec<f64>,
    period: f64,
    /// From pole to pole.
    is_open: bool,
}

impl Outline {
    fn lengths(&self) -> impl Iterator<Item = f64> {
        let count = self.nodes.len() - usize::from(self.is_open);
        polygon::sides(&self.nodes).take(count).map(|(a, b)| (b - a).norm())
    }

    /// Segment k's ends, between the nodes before and after it. Past a pole comes a mirror image.
    fn around(&self, k: usize) -> [Point; 4] {
        let (nodes, count) = (&self.nodes, self.nodes.len());
        let mirror = |p: Point| Point::new(-p.x, p.y);
        let [a, b, c, d] = [count - 1, 0, 1, 2].map(|offset| nodes[(k + offset) % count]);
        let (is_first, is_last) = (self.is_open && k == 0, self.is_open && k + 2 == count);
        [if is_first { mirror(c) } else { a }, b, c, if is_last { mirror(b) } else { d }]
    }

    /// The places of segment k's ends.
    fn span(&self, k: usize) -> [f64; 2] {
        [self.places[k], self.places.get(k + 1).copied().unwrap_or(self.places[0] + self.period)]
    }

    /// Whether segment k is the short middle of a zigzag.
    fn is_in_zigzag(&self, k: usize, unit: f64) -> bool {
        let points = self.around(k);
        (points[2] - points[1]).norm() < ZIGZAG * unit && is_zigzag(points)
    }

    /// Shrinks short segments and zigzags to a point each. Returns whether there were any.
    fn merge(&mut self, shortest: f64, unit: f64) -> bool {
        let count = self.nodes.len();
        let lengths: Vec<f64> = self.lengths().collect();
        // Shortest first, so that the outcome does not depend on where the numbering starts.
        let mut wanted: Vec<usize> = (0..lengths.len())
            .filter(|&k| rounded(lengths[k] / shortest) < 1.0 || self.is_in_zigzag(k, unit))
            .collect();
        sort::by_key(&mut wanted, |&k| rounded(lengths[k] / unit));
        let mut kept: Vec<Option<(Point, f64)>> =
            self.nodes.iter().copied().zip(self.places.iter().copied()).map(Some).collect();
        let (mut is_taken, mut left) = (vec![false; count], count);
        for k in wanted {
            let next = (k + 1) % count;
            if is_taken[k] || is_taken[next] || left <= 5 {
                continue;
            }
            let ([a, b, c, d], [from, to]) = (self.around(k), self.span(k));
            let point = match (self.is_open && k == 0, self.is_open && next + 1 == count) {
                (true, _) => (b, from),
                (_, true) => (c, to),
                _ => (keeping_area([a, b, c, d]), (from + to) / 2.0),
            };
            (kept[k], kept[next]) = (Some(point), None);
            (is_taken[k], is_taken[next], left) = (true, true, left - 1);
        }
        (self.nodes, self.places) = kept.into_iter().flatten().unzip();
        left < count
    }

    /// Cuts long segments into equal parts. With `may_bulge`, the new nodes of a smooth stretch go
    /// on an arc: on the chord they would have no curvature, and their neighbours twice too much.
    fn divide(&mut self, unit: f64, may_bulge: bool, room: &mut usize) {
        let mut nodes: (Vec<Point>, Vec<f64>) = Default::default();
        for (k, length) in self.lengths().enumerate() {
            let (points @ [a, b, c, d], [from, to]) = (self.around(k), self.span(k));
            let parts = if rounded(length / unit) > WANTED.longest {
                rounded(1.5 * length / unit).round().max(2.0)
            } else {
                1.0
            };
            let parts = (parts as usize).min(*room + 1);
            *room -= parts - 1;
            let [first, second] = turns(points);
            let is_smooth =
                length < SMOOTH_LENGTH * unit && first.abs().max(second.abs()) < SMOOTH_TURN;
            let curvature = first / (length + (b - a).norm()) + second / (length + (d - c).norm());
            let bulge = if may_bulge && is_smooth { curvature * length / 2.0 } else { 0.0 };
            nodes.extend((0..parts).map(|part| {
                let t = part as f64 / parts as f64;
                let node = b + (c - b) * t + polygon::normal(c - b) * (bulge * t * (1.0 - t));
                (node, from + (to - from) * t)
            }));
        }
        let last = self.nodes.len() - 1;
        nodes.extend(self.is_open.then(|| (self.nodes[last], self.places[last])));
        (self.nodes, self.places) = nodes;
    }
}

/// The point near the middle of b and c that encloses as much with a and d as those two do.
fn keeping_area([a, b, c, d]: [Point; 4]) -> Point {
    let middle = (b + c) / 2.0;
    let missing = polygon::area(&[a, b, c, d]) - polygon::area(&[a, middle, d]);
    let shift = polygon::normal(d - a) * (2.0 * missing / (d - a).norm_squared());
    // At a sharp tip that point is far away, and the whole drop makes up the rest.
    middle + shift.cap_magnitude((c - b).norm())
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::{
        Rectangle,
        polygon::tests::{seeded, stars},
    };
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn volumes_stay_and_long_segments_go(star in stars(), cell in 0.02..0.5f64, revolved: bool) {
            let outer = Rectangle { low: Point::new(0.0, -3.0), high: Point::repeat(3.0) };
            let region = Region { outer, hole: None };
            let geometry = if revolved { Geometry::Axisymmetric } else { Geometry::Planar };
            let curve = Interface::new(geometry, [star.iter().map(|p| p + Point::new(1.5, 0.0)).collect()]);
            let next = adapt(&curve, &region, Resolution { cell, is_fitted: false }).unwrap_or(curve.clone());
            prop_assert!((next.volume(0) / curve.volume(0) - 1.0).abs() < 1e-14);
            prop_assert!(contact::check(&next, &region).is_ok());
            prop_assert!(polygon::sides(&next.nodes).all(|(a, b)| (b - a).norm() < 1.3 * cell));
        }
    }
}
