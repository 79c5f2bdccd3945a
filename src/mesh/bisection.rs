//! A mesh cut in two, again and again, along short lines: the order in which solvers take it.
//!
//! A triangle's path has one bit for each cut, from the highest down, which tells its side.

use crate::{
    interface::{Point, Rectangle},
    sparse::short_cut,
};

/// No solver divides a box of so few triangles.
const SMALLEST: usize = 8;
const DIRECTIONS: [Point; 8] = [
    Point::new(1.0, 0.0),
    Point::new(0.0, 1.0),
    Point::new(1.0, 1.0),
    Point::new(1.0, -1.0),
    Point::new(1.0, 0.4),
    Point::new(1.0, -0.4),
    Point::new(0.4, 1.0),
    Point::new(-0.4, 1.0),
];

/// Adds to the paths of some `members`, from the second bit down. Those with one anchor are never
/// separated. A regular mesh has whole numbers as anchors, and need not give its `triangles`.
pub fn divide(paths: &mut [u64], members: Vec<usize>, anchors: &[Point], triangles: &[[u32; 3]]) {
    let vertices = triangles.as_flattened().iter().max().map_or(0, |&last| last as usize + 1);
    let mut counts = vec![[0; 2]; vertices];
    let mut pending = vec![(members, 1 << 62)];
    while let Some((members, bit)) = pending.pop() {
        let anchors: Vec<Point> = members.iter().map(|&t| anchors[t]).collect();
        if members.len() <= SMALLEST
            || bit == 0
            || anchors.iter().all(|anchor| *anchor == anchors[0])
        {
            continue;
        }
        let sides = if triangles.is_empty() {
            lattice_cut(&anchors)
        } else {
            let corners: Vec<_> = members.iter().map(|&t| triangles[t]).collect();
            short_cut(
                &corners,
                DIRECTIONS.len(),
                &|way, k| anchors[k].dot(&DIRECTIONS[way]),
                &mut counts,
            )
        };
        let mut halves = [Vec::new(), Vec::new()];
        for (triangle, side) in members.into_iter().zip(sides) {
            paths[triangle] |= bit * u64::from(side);
            halves[usize::from(side)].push(triangle);
        }
        pending.extend(halves.map(|half| (half, bit >> 1)));
    }
}

/// Each anchor's side of the best cut at a multiple of four, or less in a narrow box. That makes the
/// small boxes alike, whatever the size of the mesh, and lets the large ones be cut evenly.
fn lattice_cut(anchors: &[Point]) -> Vec<bool> {
    let Rectangle { low, high } = Rectangle::around(anchors.iter().copied());
    let mut best = (f64::INFINITY, 0, 0.0);
    for axis in [0, 1] {
        let mut rows = vec![0.0; (high[axis] - low[axis]) as usize + 1];
        anchors.iter().for_each(|anchor| rows[(anchor[axis] - low[axis]) as usize] += 1.0);
        let (step, mut below) = (1 << (rows.len() / 2).clamp(1, 4).ilog2(), 0.0);
        for (place, beside) in (low[axis] as i32 + 1..).zip(rows.windows(2)) {
            below += beside[0];
            let cost = (beside[0] + beside[1]) / (below * (anchors.len() as f64 - below));
            if place % step == 0 && cost < best.0 {
                best = (cost, axis, f64::from(place));
            }
        }
    }
    anchors.iter().map(|anchor| anchor[best.1] >= best.2).collect()
}
