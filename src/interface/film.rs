//! The thinnest layer of fluid between a drop and whatever faces it.

use super::{Interface, Point, Region, contact::Obstacle, polygon};
use crate::scenario::Geometry;
use std::ops::Range;

/// Two places on one outline enclose a film only if the way round is this many times the gap.
/// A sharp tip or a small round drop has no such places.
const ROUNDABOUT: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct Film {
    pub with: Obstacle,
    pub at: Point,
    pub thickness: f64,
    /// The length of the drop's segment there.
    pub segment: f64,
    /// A sheet of the drop's own fluid.
    pub is_inside: bool,
}

/// Stretches of up to this many nodes are compared node by node.
const SHORT: usize = 4;

/// Every film thinner than `limit` at a node of this drop.
pub fn films(curve: &Interface, drop: usize, region: &Region, limit: f64) -> Vec<Film> {
    let (nodes, range) = (&curve.nodes, curve.ranges[drop].clone());
    let (mut ends, mut walked) = (vec![None; nodes.len()], vec![0.0]);
    curve.segments().for_each(|[from, to]| ends[from] = Some(nodes[to]));
    for (k, end) in ends.iter().enumerate() {
        walked.push(walked[k] + end.map_or(0.0, |end| (end - nodes[k]).norm()));
    }
    let is_open = curve.geometry.is_on_axis(&nodes[range.clone()]);
    let around = if is_open { f64::INFINITY } else { walked[range.end] - walked[range.start] };
    let shorter = |way: f64| way.abs().min(around - way.abs());

    let mut films = Vec::new();
    let mut compare = |k: usize, (a, b): (Point, Point), with: Obstacle, from: usize| {
        let (along, across) = polygon::nearest_on((a, b), nodes[k]);
        if across.norm_squared() >= limit * limit {
            return;
        }
        let next = if k + 1 < range.end { k + 1 } else { k - 1 };
        let (thickness, segment) = (across.norm(), (nodes[next] - nodes[k]).norm());
        let way = shorter(walked[from] + along * (walked[from + 1] - walked[from]) - walked[k]);
        let is_itself = with == Obstacle::Itself;
        if !is_itself || way > ROUNDABOUT * thickness.max(segment / 2.0) {
            let is_inside = is_itself && across.dot(&polygon::normal(b - a)) > 0.0;
            films.push(Film { with, at: nodes[k] + across / 2.0, thickness, segment, is_inside });
        }
    };
    let walls = if curve.geometry == Geometry::Planar { 4 } else { 3 };
    let hole = region.hole.map(|hole| (hole, 4, Obstacle::Hole));
    for (rectangle, count, with) in hole.into_iter().chain([(region.outer, walls, Obstacle::Wall)])
    {
        for side in polygon::sides(&rectangle.corners()).take(count) {
            range.clone().for_each(|k| compare(k, side, with, 0));
        }
    }

    // A stretch lies within its `reach` of its middle node. Pairs of stretches are halved until they
    // are short, or too far apart to hold a film, so the work grows as the nodes do.
    let middle = |stretch: &Range<usize>| stretch.start.midpoint(stretch.end);
    let reach = |stretch: &Range<usize>| {
        let centre = walked[middle(stretch)];
        (centre - walked[stretch.start]).max(walked[stretch.end] - centre)
    };
    for (other, sides) in curve.ranges.iter().enumerate() {
        let with = if other == drop { Obstacle::Itself } else { Obstacle::Drop(other) };
        let mut pairs = vec![[range.clone(), sides.clone()]];
        while let Some(pair) = pairs.pop() {
            let ([i, j], slack) = (pair.each_ref().map(middle), reach(&pair[0]) + reach(&pair[1]));
            let gap = (nodes[i] - nodes[j]).norm() - slack;
            let is_direct =
                other == drop && shorter(walked[i] - walked[j]) + slack < ROUNDABOUT * gap;
            let longer = usize::from(pair[1].len() > pair[0].len());
            if gap >= limit || is_direct {
                continue;
            } else if pair[longer].len() > SHORT {
                let mut halves = [pair.clone(), pair];
                (halves[0][longer].start, halves[1][longer].end) = ([i, j][longer], [i, j][longer]);
                pairs.extend(halves);
                continue;
            }
            for from in pair[1].clone() {
                let Some(end) = ends[from] else { continue };
                pair[0].clone().for_each(|k| compare(k, (nodes[from], end), with, from));
            }
        }
    }
    films
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::{
        Rectangle,
        polygon::tests::{seeded, stars},
        shapes::evened,
    };
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        /// Expected values: the count from every pair of a node and a side, by the definition.
        #[test]
        fn no_film_is_missed(star in stars(), count in 8usize..150, limit in 0.01..0.3f64) {
            let nodes = evened(star, count);
            let sides: Vec<_> = polygon::sides(&nodes).collect();
            let length = |k: usize| (sides[k].1 - sides[k].0).norm();
            let walked: Vec<f64> = (0..=count).map(|k| (0..k).map(length).sum()).collect();
            let is_film = |&(k, j): &(usize, usize)| {
                let (along, across) = polygon::nearest_on(sides[j], nodes[k]);
                let way = (walked[j] + along * length(j) - walked[k]).abs();
                let least = ROUNDABOUT * across.norm().max(length(k.min(count - 2)) / 2.0);
                across.norm() < limit && way.min(walked[count] - way) > least * (1.0 + 1e-9)
            };
            let pairs = (0..count).flat_map(|k| (0..count).map(move |j| (k, j)));
            let outer = Rectangle { low: Point::repeat(-2.0), high: Point::repeat(2.0) };
            let curve = Interface::new(Geometry::Planar, [nodes.clone()]);
            let found = films(&curve, 0, &Region { outer, hole: None }, limit);
            prop_assert!(found.len() >= pairs.filter(is_film).count());
        }
    }
}
