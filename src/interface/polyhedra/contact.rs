//! Whether drops touch the plates, themselves or each other, and how near they come.
//!
//! The box repeats along x and z, and the nodes are never wrapped into it. So a drop is compared
//! with every copy of every drop that comes near.

use super::{Point, Polyhedra, bounds, normal};
use crate::{
    interface::{
        Surface,
        contact::{self, Obstacle},
    },
    sort,
};

/// The lowest and the highest corner of a box.
pub type Bounds = [Point; 2];

/// A drop that meets its own copy has itself as the other drop.
pub type Contact = contact::Contact<Point>;

/// A drop longer than this many boxes counts as wound around onto itself.
const WOUND: f64 = 4.0;

/// This many boxes away, round-off has run a drop's nodes together.
const ASTRAY: f64 = 1e9;

/// The first reason why `surface` is not a set of disjoint, simple surfaces between the plates.
pub fn check(surface: &Polyhedra, region: Bounds) -> Result<(), Contact> {
    let [low, high] = region;
    for drop in 0..surface.drop_count() {
        let touch = |with, at| Err(Contact { drop, with, at });
        let nodes = surface.nodes_of(drop);
        if let Some(p) = nodes.iter().find(|p| !(low.y < p.y && p.y < high.y)) {
            return touch(Obstacle::Wall, Point::new(p.x, p.y.max(low.y).min(high.y), p.z));
        }
        let [least, most] = bounds(nodes);
        if (most - least).component_div(&(high - low)).max() > WOUND {
            return touch(Obstacle::Drop(drop), nodes[0]);
        }
        if surface.volume(drop) <= 0.0 || least.component_div(&(high - low)).amax() > ASTRAY {
            return touch(Obstacle::Itself, nodes[0]);
        }
    }
    for drop in 0..surface.drop_count() {
        for (other, shift, with) in neighbours(surface, region, drop, 0.0) {
            if other < drop || (with == Obstacle::Itself && is_star_shaped(surface, drop)) {
                continue;
            }
            if let Some(at) = meeting(surface, [drop, other], shift, with == Obstacle::Itself) {
                return Err(Contact { drop, with, at });
            }
        }
    }
    Ok(())
}

/// The thinnest layer of fluid at a drop, if one is thinner than `reach`: its thickness, and what
/// lies beyond. `normals` are those of the nodes, of any length.
pub fn thinnest(
    surface: &Polyhedra,
    normals: &[Point],
    region: Bounds,
    drop: usize,
    [reach, edge]: [f64; 2],
) -> Option<(f64, Contact)> {
    let mut thinnest = None;
    let mut offer = |thickness: f64, with, at| {
        if thickness < thinnest.map_or(reach, |(least, _)| least) {
            thinnest = Some((thickness, Contact { drop, with, at }));
        }
    };
    let (nodes, ranges) = (surface.nodes_of(drop), &surface.topology.ranges);
    nodes
        .iter()
        .for_each(|&p| offer((p.y - region[0].y).min(region[1].y - p.y), Obstacle::Wall, p));
    let margin = Point::repeat(reach.max(edge));
    let around: Vec<_> = nodes.iter().map(|p| [p - margin, p + margin]).collect();
    for (other, shift, with) in neighbours(surface, region, drop, reach) {
        let far: Vec<_> = surface.nodes_of(other).iter().map(|p| [p + shift; 2]).collect();
        overlaps(&around, &far, &mut |i, j| {
            let [own, facing] = [normals[ranges[drop].start + i], normals[ranges[other].start + j]];
            if own.dot(&facing) < -0.7 * own.norm() * facing.norm() {
                // The nodes on the two sides need not be opposite each other.
                let (apart, across) = (far[j][0] - nodes[i], (own - facing).normalize());
                if apart.cross(&across).norm() < edge {
                    offer(apart.dot(&across).abs(), with, nodes[i]);
                }
            }
        });
    }
    thinnest
}

/// Each drop, with each shift by whole boxes, whose bounds come within `reach` of this drop's.
fn neighbours(
    surface: &Polyhedra,
    [low, high]: Bounds,
    drop: usize,
    reach: f64,
) -> Vec<(usize, Point, Obstacle)> {
    let (own, size, mut found) = (bounds(surface.nodes_of(drop)), high - low, Vec::new());
    for other in 0..surface.drop_count() {
        let far = bounds(surface.nodes_of(other));
        let (least, most) =
            ((own[0] - far[1]).add_scalar(-reach), (own[1] - far[0]).add_scalar(reach));
        let shifts = |axis: usize| {
            (least[axis] / size[axis]).ceil() as i64..(most[axis] / size[axis]).floor() as i64 + 1
        };
        for i in shifts(0).filter(|_| least.y <= 0.0 && most.y >= 0.0) {
            for k in shifts(2) {
                let with = if (other, i, k) == (drop, 0, 0) {
                    Obstacle::Itself
                } else {
                    Obstacle::Drop(other)
                };
                found.push((other, Point::new(i as f64 * size.x, 0.0, k as f64 * size.z), with));
            }
        }
    }
    found
}

/// Whether the centroid sees every triangle from behind, so that none can cross another.
fn is_star_shaped(surface: &Polyhedra, drop: usize) -> bool {
    let center = surface.centroid(drop);
    let mut triangles = surface.triangles_of(drop).iter().map(|triangle| surface.corners(triangle));
    triangles.all(|corners| normal(corners).dot(&(corners[0] - center)) > 0.0)
}

/// A point that a drop shares with another, which is shifted.
fn meeting(surface: &Polyhedra, drops: [usize; 2], shift: Point, is_same: bool) -> Option<Point> {
    let [own, far] = drops.map(|drop| surface.triangles_of(drop));
    let boxes = |triangles: &[[usize; 3]], shift: Point| -> Vec<_> {
        triangles.iter().map(|t| bounds(&surface.corners(t).map(|p| p + shift))).collect()
    };
    let mut found = None;
    overlaps(&boxes(own, Point::zeros()), &boxes(far, shift), &mut |i, j| {
        if found.is_none() && !(is_same && own[i].iter().any(|node| far[j].contains(node))) {
            let (a, b) = (surface.corners(&own[i]), surface.corners(&far[j]).map(|p| p + shift));
            found = piercing(a, b).or_else(|| piercing(b, a));
        }
    });
    let swallowed = |inner: usize, outer: usize, shift: Point| {
        let node = surface.nodes_of(inner)[0];
        (!is_same && surface.contains(outer, node - shift)).then_some(node)
    };
    found
        .or_else(|| swallowed(drops[0], drops[1], shift))
        .or_else(|| swallowed(drops[1], drops[0], -shift).map(|node| node + shift))
}

/// Where an edge of one triangle passes through another.
fn piercing(edges: [Point; 3], [a, b, c]: [Point; 3]) -> Option<Point> {
    let across = normal([a, b, c]);
    (0..3).find_map(|k| {
        let (p, q) = (edges[k], edges[(k + 1) % 3]);
        let (from, to) = (across.dot(&(p - a)), across.dot(&(q - a)));
        let at = ((from < 0.0) != (to < 0.0)).then(|| p + (q - p) * (from / (from - to)))?;
        let is_within = |(s, t): (Point, Point)| normal([s, t, at]).dot(&across) >= 0.0;
        [(a, b), (b, c), (c, a)].into_iter().all(is_within).then_some(at)
    })
}

/// Visits each pair of overlapping boxes, one from either list, by a sweep along x.
fn overlaps(first: &[Bounds], second: &[Bounds], visit: &mut dyn FnMut(usize, usize)) {
    let meet = |a: &Bounds, b: &Bounds| (0..3).all(|k| a[0][k] <= b[1][k] && b[0][k] <= a[1][k]);
    let whole = bounds(first.as_flattened());
    let mut order: Vec<usize> = (0..second.len()).filter(|&j| meet(&whole, &second[j])).collect();
    sort::by_key(&mut order, |&j| second[j][0].x);
    let widest = second.iter().map(|[low, high]| high.x - low.x).fold(0.0, f64::max);
    for (i, own) in first.iter().enumerate() {
        let start = order.partition_point(|&j| second[j][0].x < own[0].x - widest);
        for &j in order[start..].iter().take_while(|&&j| second[j][0].x <= own[1].x) {
            if meet(own, &second[j]) {
                visit(i, j);
            }
        }
    }
}
