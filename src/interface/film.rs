//! The thinnest layer of fluid between a drop and whatever faces it.

use super::{Interface, Point, Rectangle, Region, contact::Obstacle, polygon};
use crate::scenario::Geometry;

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

/// Every film thinner than `limit` at a node of this drop.
pub fn films(curve: &Interface, drop: usize, region: &Region, limit: f64) -> Vec<Film> {
    let (nodes, range) = (&curve.nodes, curve.ranges[drop].clone());
    let mut sides: Vec<(Point, Point, Obstacle, usize)> = Vec::new();
    let outer = region.outer.corners();
    let walls = if curve.geometry == Geometry::Planar { 4 } else { 3 };
    sides.extend(polygon::sides(&outer).take(walls).map(|(a, b)| (a, b, Obstacle::Wall, 0)));
    if let Some(hole) = region.hole {
        sides.extend(polygon::sides(&hole.corners()).map(|(a, b)| (a, b, Obstacle::Hole, 0)));
    }
    let mut walked = vec![0.0; nodes.len() + 1];
    for [from, to] in curve.segments() {
        walked[from + 1] = walked[from] + (nodes[to] - nodes[from]).norm();
        let with = if range.contains(&from) {
            Obstacle::Itself
        } else {
            Obstacle::Drop(curve.drop_of(from))
        };
        sides.push((nodes[from], nodes[to], with, from));
    }
    let is_open = curve.geometry.is_on_axis(&nodes[range.clone()]);
    let around = if is_open { f64::INFINITY } else { walked[range.end] - walked[range.start] };

    let mut films = Vec::new();
    // Nodes are taken a few at a time, so that most sides are ruled out by one comparison.
    for start in range.clone().step_by(16) {
        let group = start..range.end.min(start + 16);
        let Rectangle { low, high } = Rectangle::around(nodes[group.clone()].iter().copied());
        let is_near = |a: Point, b: Point| {
            (low - a.sup(&b)).max() < limit && (a.inf(&b) - high).max() < limit
        };
        for &(a, b, with, from) in sides.iter().filter(|side| is_near(side.0, side.1)) {
            for k in group.clone() {
                let along = ((nodes[k] - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0);
                let across = a + (b - a) * along - nodes[k];
                let way = (walked[from] + along * (b - a).norm() - walked[k]).abs();
                let next = if k + 1 < range.end { k + 1 } else { k - 1 };
                let (thickness, segment) = (across.norm(), (nodes[next] - nodes[k]).norm());
                let is_itself = with == Obstacle::Itself;
                if thickness < limit
                    && (!is_itself
                        || way.min(around - way) > ROUNDABOUT * thickness.max(segment / 2.0))
                {
                    let is_inside = is_itself && across.dot(&polygon::normal(b - a)) > 0.0;
                    films.push(Film {
                        with,
                        at: nodes[k] + across / 2.0,
                        thickness,
                        segment,
                        is_inside,
                    });
                }
            }
        }
    }
    films
}
