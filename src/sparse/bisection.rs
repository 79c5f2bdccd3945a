//! Where to cut a box of elements in two.

use super::Pattern;
use crate::{
    interface::{Point, Rectangle},
    sort,
};

/// Two by two square cells.
const LEAF_ELEMENTS: usize = 8;
/// Where no two leaves share their work, one holds elements with this many unknowns between them.
const LEAF_UNKNOWNS: usize = 160;
/// Most of the work is in boxes with more elements than this, so their cuts get a wider search.
const LARGE: usize = 128;
/// How many moves past the best cut so far the search for a shorter one goes.
const PATIENCE: usize = 8;

pub struct Bisector<'a> {
    pattern: &'a Pattern<'a>,
    /// For each unknown, how many of its elements each side holds. Zero between uses.
    counts: Vec<[u8; 2]>,
}

impl<'a> Bisector<'a> {
    pub fn new(pattern: &'a Pattern<'a>) -> Self {
        Self {
            pattern,
            counts: vec![[0; 2]; if pattern.classes.is_some() { 0 } else { pattern.fixed.len() }],
        }
    }

    /// Two parts, unless the box is a leaf. Both keep their order, so that equal boxes come out equal.
    pub fn split(&mut self, elements: &[u32]) -> Option<[Vec<u32>; 2]> {
        let anchors: Vec<Point> =
            elements.iter().map(|&e| self.pattern.anchors[e as usize]).collect();
        let extent = Rectangle::around(anchors.iter().copied());
        let (axis, side) = extent.size().argmax();
        let is_regular = self.pattern.classes.is_some();
        let leaf =
            if is_regular { LEAF_ELEMENTS } else { LEAF_UNKNOWNS / self.pattern.of(0).len() };
        if elements.len() <= leaf || side == 0.0 {
            return None;
        }
        let sides = if is_regular {
            // Cutting off a power of two makes most boxes alike, whatever the size of the mesh.
            let length = 1 << ((side as usize + 1) * 2 / 3).ilog2();
            anchors
                .iter()
                .map(|anchor| anchor[axis] >= extent.low[axis] + f64::from(length))
                .collect()
        } else {
            self.short_cut(elements, &anchors)
        };
        let part = |wanted| {
            elements
                .iter()
                .zip(&sides)
                .filter(|(_, side)| **side == wanted)
                .map(|(e, _)| *e)
                .collect()
        };
        Some([false, true].map(part))
    }

    /// Each element's side of the best of some straight cuts, once that is pulled tight.
    fn short_cut(&mut self, elements: &[u32], anchors: &[Point]) -> Vec<bool> {
        // On a graded mesh it pays to look off the middle.
        let (shares, patience): (&[f64], _) =
            if elements.len() > LARGE { (&[0.35, 0.5, 0.65], PATIENCE) } else { (&[0.5], 0) };
        let mut best = (f64::INFINITY, Vec::new());
        for direction in [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]].map(Point::from) {
            let mut order: Vec<usize> = (0..elements.len()).collect();
            sort::by_key(&mut order, |&k| anchors[k].dot(&direction));
            for share in shares {
                let mut sides = vec![false; elements.len()];
                order[(share * order.len() as f64) as usize..]
                    .iter()
                    .for_each(|&k| sides[k] = true);
                let cost = self.tighten(elements, &mut sides, patience);
                if cost < best.0 {
                    best = (cost, sides);
                }
            }
        }
        self.tighten(elements, &mut best.1, PATIENCE);
        best.1
    }

    /// Moves elements across the cut, the most helpful first and each once, as Fiduccia and
    /// Mattheyses do, and keeps the best cut met. Its cost is its length, weighed against how evenly
    /// it divides.
    fn tighten(&mut self, elements: &[u32], sides: &mut [bool], patience: usize) -> f64 {
        let Self { pattern, counts } = self;
        let free = |k: usize| {
            pattern.of(elements[k]).iter().map(|&u| u as usize).filter(|&u| !pattern.fixed[u])
        };
        let (mut length, mut sizes) = (0, [0, 0]);
        for (k, side) in sides.iter().map(|&side| usize::from(side)).enumerate() {
            sizes[side] += 1;
            for unknown in free(k) {
                let count = &mut counts[unknown];
                length += i32::from(count[side] == 0 && count[1 - side] > 0);
                count[side] = count[side].wrapping_add(1);
            }
        }
        let cost = |length: i32, [low, high]: [i32; 2]| {
            f64::from(length + 1) / (f64::from(low) * f64::from(high))
        };
        let is_cut =
            |&k: &usize| free(k).any(|unknown| counts[unknown].iter().all(|&count| count > 0));
        let mut candidates: Vec<usize> =
            (0..elements.len()).filter(|_| patience > 0).filter(is_cut).collect();
        let (mut moved, mut best) = (Vec::new(), (cost(length, sizes), 0));
        while moved.len() < best.1 + patience.min(elements.len() / 4) {
            let growth = |k: usize| {
                let from = usize::from(sides[k]);
                free(k)
                    .map(|u| i32::from(counts[u][from] > 1) - i32::from(counts[u][1 - from] > 0))
                    .sum::<i32>()
            };
            let Some((change, at)) = candidates.iter().map(|&k| growth(k)).zip(0..).min() else {
                break;
            };
            let k = candidates.swap_remove(at);
            let from = usize::from(sides[k]);
            for unknown in free(k) {
                let count = &mut counts[unknown];
                (count[from], count[1 - from]) =
                    (count[from].wrapping_sub(1), count[1 - from].wrapping_add(1));
            }
            (length, sizes[from], sizes[1 - from]) =
                (length + change, sizes[from] - 1, sizes[1 - from] + 1);
            sides[k] ^= true;
            moved.push(k);
            if cost(length, sizes) < best.0 {
                best = (cost(length, sizes), moved.len());
            }
        }
        moved[best.1..].iter().for_each(|&k| sides[k] ^= true);
        (0..elements.len()).flat_map(free).for_each(|unknown| counts[unknown] = [0; 2]);
        best.0
    }
}
