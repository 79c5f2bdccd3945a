//! Forward and backward substitution in one box.
//!
//! Fetching the factor costs more than the arithmetic, so `R` loads share each fetch. With two, the
//! inner loops just fit in sixteen SIMD registers.

use super::{
    dissection::Front,
    factor::{Factor, Layout, Strip, Strips},
};
use bytemuck::{cast_slice, cast_slice_mut};
use std::array::from_fn;
use wide::f64x2;

/// One box's part of `R` loads: its own values, then its boundary's, two rows at a time.
struct Local<'a, const R: usize> {
    front: &'a Front,
    rows: &'a mut [[f64x2; R]],
}

impl<'a, const R: usize> Local<'a, R> {
    /// Takes the own values from each load, and leaves the boundary's zero.
    #[inline(always)]
    fn new(front: &'a Front, loads: &[&mut [f64]; R], buffer: &'a mut Vec<f64x2>) -> Self {
        buffer.clear();
        buffer.resize(
            R * (front.own.len() + front.boundary.len().next_multiple_of(4)) / 2,
            f64x2::ZERO,
        );
        let (rows, _) = buffer.as_chunks_mut::<R>();
        for (r, load) in loads.iter().enumerate() {
            let (pairs, _) = load[front.own.clone()].as_chunks::<2>();
            rows.iter_mut().zip(pairs).for_each(|(row, &pair)| row[r] = pair.into());
        }
        Self { front, rows }
    }

    #[inline(always)]
    fn store_own(&self, loads: &mut [&mut [f64]; R]) {
        for (r, load) in loads.iter_mut().enumerate() {
            let (pairs, _) = load[self.front.own.clone()].as_chunks_mut::<2>();
            pairs.iter_mut().zip(&*self.rows).for_each(|(pair, row)| *pair = row[r].to_array());
        }
    }

    /// For each of the boundary's values: its slot, and where the first load's is among all numbers
    /// of `rows`. That of load r is 2 r further on.
    fn boundary(&self) -> impl Iterator<Item = (usize, usize)> + use<'a, R> {
        let rows = (self.front.own.len()..).zip(&self.front.boundary);
        rows.map(|(row, &slot)| (slot as usize, row / 2 * 2 * R + row % 2))
    }
}

/// Applies the inverse of L D.
pub fn forward<const R: usize>(
    front: &Front,
    factor: &Factor,
    mut loads: [&mut [f64]; R],
    buffer: &mut Vec<f64x2>,
) {
    if loads.iter().all(|load| load[front.own.clone()].iter().all(|&value| value == 0.0)) {
        return;
    }
    let local = Local::new(front, &loads, buffer);
    let pivots = &factor.inverse_pivots;
    match factor.layout() {
        Layout::Packed(strips) => descend(strips, pivots, local.rows),
        Layout::Spread(strips) => apart(|| descend(strips, pivots, local.rows)),
    }
    local.store_own(&mut loads);
    let numbers: &[f64] = cast_slice(local.rows.as_flattened());
    for (slot, first) in local.boundary() {
        (0..R).for_each(|r| loads[r][slot] += numbers[first + 2 * r]);
    }
}

#[inline(always)]
fn descend<const R: usize>(
    strips: impl Strips,
    inverse_pivots: &[[f64x2; 2]],
    rows: &mut [[f64x2; R]],
) {
    let mut start = 0;
    for (j, pivots) in inverse_pivots.iter().enumerate() {
        let (own, below) = rows[2 * j..].split_at_mut(2);
        let (column, lower) = strips.column(start, below.len());
        start += 2 + below.len();
        let solved: [[f64x2; 4]; R] = from_fn(|r| {
            let given = splats([own[0][r], own[1][r]]);
            let solved = [times(&column[0], &given), times(&column[1], &given)];
            (own[0][r], own[1][r]) = (solved[0] * pivots[0], solved[1] * pivots[1]);
            splats(solved)
        });
        for (row, strip) in below.iter_mut().zip(lower.all()) {
            (0..R).for_each(|r| row[r] -= times(&strip, &solved[r]));
        }
    }
}

/// Applies the inverse of L^T, given the solution on the box's boundary.
pub fn backward<const R: usize>(
    front: &Front,
    factor: &Factor,
    mut loads: [&mut [f64]; R],
    buffer: &mut Vec<f64x2>,
) {
    let local = Local::new(front, &loads, buffer);
    let boundary = local.boundary();
    let numbers: &mut [f64] = cast_slice_mut(local.rows.as_flattened_mut());
    for (slot, first) in boundary {
        (0..R).for_each(|r| numbers[first + 2 * r] = loads[r][slot]);
    }
    let columns = factor.inverse_pivots.len();
    match factor.layout() {
        Layout::Packed(strips) => ascend(strips, columns, local.rows),
        Layout::Spread(strips) => apart(|| ascend(strips, columns, local.rows)),
    }
    local.store_own(&mut loads);
}

#[inline(always)]
fn ascend<const R: usize>(strips: impl Strips, columns: usize, rows: &mut [[f64x2; R]]) {
    // The count of all strips: the first column has one for each row, and each next has two fewer.
    let mut start = columns * (rows.len() + 1 - columns);
    for j in (0..columns).rev() {
        let (own, below) = rows[2 * j..].split_at_mut(2);
        start -= 2 + below.len();
        let (column, lower) = strips.column(start, below.len());
        let mut products = [[f64x2::ZERO; 4]; R];
        // Backwards, so that the whole factor is read in descending order.
        for i in (0..below.len()).rev() {
            let row = below[i];
            for (c, entries) in lower.at(i).into_iter().enumerate() {
                (0..R).for_each(|r| products[r][c] += entries * row[r]);
            }
        }
        for (r, products) in products.into_iter().enumerate() {
            let known = sums(products);
            let rest = [own[0][r] - known[0], own[1][r] - known[1]];
            [own[0][r], own[1][r]] =
                sums(from_fn(|c| column[0][c] * rest[0] + column[1][c] * rest[1]));
        }
    }
}

/// Keeps the rarer layout's loops out of the common one's way.
#[inline(never)]
fn apart(work: impl FnOnce()) {
    work();
}

/// Each of four values in both lanes.
#[inline(always)]
fn splats([low, high]: [f64x2; 2]) -> [f64x2; 4] {
    let ([a, b], [c, d]) = (low.to_array(), high.to_array());
    [f64x2::splat(a), f64x2::splat(b), f64x2::splat(c), f64x2::splat(d)]
}

#[inline(always)]
fn times(strip: &Strip, [a, b, c, d]: &[f64x2; 4]) -> f64x2 {
    (strip[0] * *a + strip[1] * *b) + (strip[2] * *c + strip[3] * *d)
}

/// The sum of each column.
#[inline(always)]
fn sums([a, b, c, d]: Strip) -> [f64x2; 2] {
    let pair = |a: [f64; 2], b: [f64; 2]| f64x2::from([a[0], b[0]]) + f64x2::from([a[1], b[1]]);
    [pair(a.to_array(), b.to_array()), pair(c.to_array(), d.to_array())]
}
