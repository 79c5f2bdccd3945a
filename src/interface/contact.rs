//! Whether drops touch the walls, themselves or each other.

use super::{Interface, Point, Rectangle, Region, polygon};
use crate::{scenario::Geometry, sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Wall,
    Hole,
    Axis,
    Itself,
    Drop(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact<P = Point> {
    pub drop: usize,
    pub with: Obstacle,
    pub at: P,
}

/// The first reason why `interface` is not a set of disjoint, simple polygons in the fluid.
pub fn check(interface: &Interface, region: &Region) -> Result<(), Contact> {
    let Region { outer, hole } = region;
    let mut places = interface.nodes.clone();
    interface.poles().for_each(|pole| places[pole].x = outer.center().x);
    if let Some(node) = places.iter().position(|&p| !outer.contains(p)) {
        let at = interface.nodes[node].sup(&outer.low).inf(&outer.high);
        let is_axis = interface.geometry == Geometry::Axisymmetric && places[node].x <= 0.0;
        let with = if is_axis { Obstacle::Axis } else { Obstacle::Wall };
        return Err(Contact { drop: interface.drop_of(node), with, at });
    }
    if hole.is_none() && interface.ranges.len() == 1 && is_star_shaped(&interface.nodes) {
        return Ok(());
    }
    check_crossings(interface)?;
    for (drop, nodes) in interface.drops().enumerate() {
        let touch = |with, at| Err(Contact { drop, with, at });
        if polygon::area(nodes) <= 0.0 {
            return touch(Obstacle::Itself, nodes[0]);
        }
        if let Some(at) = hole.and_then(|hole| meets_hole(nodes, &hole)) {
            return touch(Obstacle::Hole, at);
        }
        let swallows = |&(other, around): &(usize, &[Point])| {
            other != drop && polygon::contains(around, nodes[1])
        };
        if let Some((other, _)) = interface.drops().enumerate().find(swallows) {
            return touch(Obstacle::Drop(other), nodes[0]);
        }
    }
    Ok(())
}

fn meets_hole(nodes: &[Point], hole: &Rectangle) -> Option<Point> {
    let corners = hole.corners();
    polygon::sides(nodes)
        .find_map(|side| polygon::sides(&corners).find_map(|wall| meeting(side, wall)))
        .or(hole.contains(nodes[0]).then_some(nodes[0]))
}

/// Whether the polygon goes once round the mean of its nodes, anticlockwise by more than round-off at
/// every side. Most drops do, and then no two sides can meet.
fn is_star_shaped(nodes: &[Point]) -> bool {
    let (center, mut rounds) = (nodes.iter().sum::<Point>() / nodes.len() as f64, 0);
    let advances = |(a, b): (Point, Point)| {
        let (a, b) = (a - center, b - center);
        rounds += usize::from(a.y < 0.0 && b.y >= 0.0);
        a.perp(&b) > 1e-12 * (a.x * b.y).abs()
    };
    polygon::sides(nodes).all(advances) && rounds == 1
}

/// Sweeps along x, so that only segments whose extents overlap are compared.
fn check_crossings(interface: &Interface) -> Result<(), Contact> {
    let nodes = &interface.nodes;
    let mut boxes: Vec<_> =
        interface.sides().map(|ends| (Rectangle::around(ends.map(|k| nodes[k])), ends)).collect();
    sort::by_key(&mut boxes, |(extent, _)| extent.low.x);
    for (index, &(extent, [a, b])) in boxes.iter().enumerate() {
        let nearby = boxes[index + 1..].iter().take_while(|other| other.0.low.x <= extent.high.x);
        for &(other, [c, d]) in nearby {
            if other.low.y > extent.high.y || other.high.y < extent.low.y {
                continue;
            }
            let place = if b == c {
                folds(nodes[a], nodes[b], nodes[d]).then_some(nodes[b])
            } else if d == a {
                folds(nodes[c], nodes[a], nodes[b]).then_some(nodes[a])
            } else {
                meeting((nodes[a], nodes[b]), (nodes[c], nodes[d]))
            };
            if let Some(at) = place {
                let (drop, other) = (interface.drop_of(a.min(c)), interface.drop_of(a.max(c)));
                let with = if drop == other { Obstacle::Itself } else { Obstacle::Drop(other) };
                return Err(Contact { drop, with, at });
            }
        }
    }
    Ok(())
}

/// Exact in sign.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    let [a, b, c] = [a, b, c].map(|p| robust::Coord { x: p.x, y: p.y });
    robust::orient2d(a, b, c)
}

/// Whether the path a, b, c stalls at b or runs back over itself.
fn folds(a: Point, b: Point, c: Point) -> bool {
    (b - a).dot(&(c - b)) <= 0.0 && turn(a, b, c) == 0.0
}

/// A point that two closed segments share.
fn meeting((a, b): (Point, Point), (c, d): (Point, Point)) -> Option<Point> {
    let same_side = |s: f64, t: f64| (s > 0.0 && t > 0.0) || (s < 0.0 && t < 0.0);
    let (from, to) = (turn(c, d, a), turn(c, d, b));
    if same_side(from, to) || same_side(turn(a, b, c), turn(a, b, d)) {
        return None;
    }
    if from != to {
        return Some(a + (b - a) * (from / (from - to)));
    }
    let between = |p: Point, s: Point, t: Point| ((s - p).dot(&(t - p)) <= 0.0).then_some(p);
    between(a, c, d).or(between(b, c, d)).or(between(c, a, b))
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::polygon::tests::{seeded, stars};
    use proptest::prelude::*;

    fn open_box() -> Region {
        Region {
            outer: Rectangle { low: Point::repeat(-9.0), high: Point::repeat(9.0) },
            hole: None,
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Expected value: two simple polygons overlap when sides meet or one holds the other.
        #[test]
        fn the_sweep_agrees_with_all_pairs(a in stars(), b in stars(), shift in 0.0..1.5f64) {
            let b: Vec<_> = b.iter().map(|p| p + Point::new(shift, 0.0)).collect();
            let overlap = polygon::sides(&a).any(|s| polygon::sides(&b).any(|t| meeting(s, t).is_some()))
                || polygon::contains(&a, b[0])
                || polygon::contains(&b, a[0]);
            prop_assert_eq!(check(&Interface::new(Geometry::Planar, [a, b]), &open_box()).is_err(), overlap);
        }
    }

    #[test]
    fn a_pentagram_meets_itself_though_it_always_advances() {
        let node = |k: u8| f64::from(k) * 0.8 * std::f64::consts::PI;
        let nodes = (0..5).map(node).map(|angle| Point::new(angle.cos(), angle.sin())).collect();
        let contact = check(&Interface::new(Geometry::Planar, [nodes]), &open_box()).unwrap_err();
        assert_eq!(contact.with, Obstacle::Itself);
    }

    #[test]
    fn a_bow_tie_meets_itself_at_its_knot() {
        let nodes = [[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]].map(Point::from).to_vec();
        let expected = Contact { drop: 0, with: Obstacle::Itself, at: Point::new(1.0, 1.0) };
        assert_eq!(check(&Interface::new(Geometry::Planar, [nodes]), &open_box()), Err(expected));
    }
}
