//! A mesh cut in two, again and again, along short lines: the order in which solvers take it.
//!
//! A triangle's path has one bit for each cut, from the highest down, which tells its side.

use crate::{
    interface::{Point, Rectangle},
    sort,
};

/// No solver divides a box of so few triangles.
const SMALLEST: usize = 8;
/// How many straight cuts are pulled tight.
const TRIES: usize = 6;
/// Tightening a cut stops after this many moves in vain.
const PATIENCE: usize = 16;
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
            short_cut(&corners, &anchors, &mut counts)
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

/// Each triangle's side of the best of some straight cuts, once those are pulled tight.
fn short_cut(triangles: &[[u32; 3]], anchors: &[Point], counts: &mut [[i32; 2]]) -> Vec<bool> {
    let (count, mut cuts) = (triangles.len(), Vec::new());
    let orders = DIRECTIONS.map(|direction| {
        let mut order: Vec<usize> = (0..count).collect();
        sort::by_key(&mut order, |&k| anchors[k].dot(&direction));
        order
    });
    for order in &orders {
        let mut cut = Cut::new(triangles, vec![true; count], counts);
        order[..count / 4].iter().for_each(|&k| cut.flip(k));
        // On a graded mesh it pays to look off the middle: each fifth of the middle half has a say.
        let places: Vec<usize> = (count / 4..3 * count / 4).collect();
        for stretch in places.chunks(count.div_ceil(10)) {
            let mut best = (f64::INFINITY, &order[..0]);
            for &place in stretch {
                if cut.cost() < best.0 {
                    best = (cut.cost(), &order[place..]);
                }
                cut.flip(order[place]);
            }
            cuts.push(best);
        }
    }
    let mut ranks: Vec<usize> = (0..cuts.len()).collect();
    sort::by_key(&mut ranks, |&k| cuts[k].0);
    let mut best = (f64::INFINITY, Vec::new());
    for &rank in &ranks[..TRIES] {
        let mut sides = vec![false; count];
        cuts[rank].1.iter().for_each(|&k| sides[k] = true);
        let tight = Cut::new(triangles, sides, counts).tighten();
        if tight.0 < best.0 {
            best = tight;
        }
    }
    Cut::new(triangles, best.1, counts).tighten().1
}

struct Cut<'a> {
    triangles: &'a [[u32; 3]],
    sides: Vec<bool>,
    /// How many of each vertex's triangles each side has.
    counts: &'a mut [[i32; 2]],
    /// How many vertices lie on the cut, and how many triangles on each side.
    length: i32,
    sizes: [i32; 2],
}

impl<'a> Cut<'a> {
    fn new(triangles: &'a [[u32; 3]], sides: Vec<bool>, counts: &'a mut [[i32; 2]]) -> Self {
        triangles.as_flattened().iter().for_each(|&vertex| counts[vertex as usize] = [0; 2]);
        let (mut length, mut sizes) = (0, [0; 2]);
        for (corners, side) in triangles.iter().zip(sides.iter().map(|&side| usize::from(side))) {
            sizes[side] += 1;
            for &vertex in corners {
                let count = &mut counts[vertex as usize];
                length += i32::from((count[side] == 0) & (count[1 - side] > 0));
                count[side] += 1;
            }
        }
        Self { triangles, sides, counts, length, sizes }
    }

    /// Its length, weighed against how evenly it divides.
    fn cost(&self) -> f64 {
        let [low, high] = self.sizes.map(f64::from);
        (f64::from(self.length) - 0.5).max(0.25) / (low * high)
    }

    /// How much longer it gets if this triangle changes sides.
    fn growth(&self, triangle: usize) -> i32 {
        let from = usize::from(self.sides[triangle]);
        let counts = self.triangles[triangle].iter().map(|&vertex| self.counts[vertex as usize]);
        counts.map(|count| i32::from(count[from] > 1) - i32::from(count[1 - from] > 0)).sum()
    }

    fn flip(&mut self, triangle: usize) {
        self.length += self.growth(triangle);
        let from = usize::from(self.sides[triangle]);
        let shift = |count: &mut [i32; 2]| {
            count[from] -= 1;
            count[1 - from] += 1;
        };
        self.triangles[triangle].iter().for_each(|&v| shift(&mut self.counts[v as usize]));
        shift(&mut self.sizes);
        self.sides[triangle] ^= true;
    }

    /// Moves triangles across, the most helpful first and each once, as Fiduccia and Mattheyses do.
    /// Gives the cost and the sides of the best cut met.
    fn tighten(mut self) -> (f64, Vec<bool>) {
        let is_on_cut = |&vertex: &u32| !self.counts[vertex as usize].contains(&0);
        let all = 0..self.triangles.len();
        let mut candidates: Vec<usize> =
            all.filter(|&k| self.triangles[k].iter().any(is_on_cut)).collect();
        let (mut moved, mut best) = (Vec::new(), (self.cost(), 0));
        while moved.len() < best.1 + PATIENCE.min(self.triangles.len() / 4) {
            let Some((_, at)) = candidates.iter().map(|&k| self.growth(k)).zip(0..).min() else {
                break;
            };
            let triangle = candidates.swap_remove(at);
            self.flip(triangle);
            moved.push(triangle);
            if self.cost() < best.0 {
                best = (self.cost(), moved.len());
            }
        }
        moved[best.1..].iter().for_each(|&k| self.sides[k] ^= true);
        (best.0, self.sides)
    }
}
