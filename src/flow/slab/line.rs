//! The products of the splines along x, summed over the Gauss points of a line that lie in a drop.
//!
//! Spline i of degree p is not zero in the cells i - p to i. A point is weighted by the share of its
//! stretch that lies inside, so the sums are piecewise linear in the places where the line crosses
//! the surface. Lengths are in cells.

use crate::fem::spline::{GAUSS, Grid};
use std::{array::from_fn, ops::Range};
use wide::f64x2;

/// A spline meets this many to either side.
pub const REACH: usize = 3;

/// The bands of a row: the degree of spline i, that of the others, and which of the splines from
/// i - REACH on those are.
const BANDS: [(usize, usize, Range<usize>); 5] =
    [(3, 3, 0..7), (3, 1, 0..5), (1, 3, 2..7), (1, 1, 2..5), (2, 2, 1..6)];

/// One spline's row, band after band.
#[derive(Clone, Copy)]
pub struct Products([f64; 25]);

impl Products {
    const ZERO: Self = Self([0.0; 25]);

    fn add(&mut self, multiple: f64, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own += multiple * other);
    }

    /// The row's product with the coefficients `around` its spline. The first two of their four
    /// pairs are a cubic and a linear spline, whose sum is a strain. The others are quadratic.
    #[inline(always)]
    pub fn apply(&self, around: &[[f64x2; 4]; 2 * REACH + 1]) -> [f64x2; 4] {
        [
            self.band::<0, 0, 7>(around, 0) + self.band::<7, 0, 5>(around, 1),
            self.band::<12, 2, 5>(around, 0) + self.band::<17, 2, 3>(around, 1),
            self.band::<20, 1, 5>(around, 2),
            self.band::<20, 1, 5>(around, 3),
        ]
    }

    #[inline(always)]
    fn band<const START: usize, const FIRST: usize, const COUNT: usize>(
        &self,
        around: &[[f64x2; 4]; 2 * REACH + 1],
        pair: usize,
    ) -> f64x2 {
        let term = |k: usize| around[FIRST + k][pair] * self.0[START + k];
        (1..COUNT).fold(term(0), |sum, k| sum + term(k))
    }
}

/// For each of the twelve points in the four cells that end with spline i's: its row for a unit
/// weight, and the row of all points after it.
pub struct Integrals {
    points: [[Products; 2]; 12],
    whole: Products,
}

impl Integrals {
    pub fn new(grid: &Grid) -> Self {
        let (mut points, mut whole) = ([[Products::ZERO; 2]; 12], Products::ZERO);
        for point in (0..12).rev() {
            let (cell, (share, length)) = (point / 3, GAUSS[point % 3]);
            let [quadratic, cubic] = grid.splines(0, 0, share)[0];
            let splines = [[1.0 - share, share, 0.0, 0.0], quadratic, cubic];
            let value = |degree: usize, k: usize| {
                *splines[degree - 1].get(k.wrapping_sub(cell)).unwrap_or(&0.0)
            };
            let mut entries = BANDS.into_iter().flat_map(|(own, degree, others)| {
                others.map(move |k| value(own, REACH) * value(degree, k))
            });
            let row = Products(from_fn(|_| entries.next().unwrap_or_default()));
            points[point] = [row, whole];
            whole.add(length, &row);
        }
        Self { points, whole }
    }

    /// The rows of a spline that is wholly outside, and of one that is wholly inside.
    pub fn uncut(&self) -> Vec<Products> {
        vec![Products::ZERO, self.whole]
    }

    /// The place of a spline's row in `rows`, which start as [`Self::uncut`]. Each crossing has its
    /// cell, its place, and 1 if the line enters the drop there or else -1.
    pub fn row(
        &self,
        spline: usize,
        crossings: impl Iterator<Item = (usize, f64, f64)>,
        rows: &mut Vec<Products>,
    ) -> u32 {
        let (mut row, mut entered) = (None, 0.0);
        for (cell, place, sign) in crossings.filter(|&(cell, ..)| cell <= spline) {
            let Some(own) = (cell + REACH).checked_sub(spline) else {
                entered += sign;
                continue;
            };
            let (share, ends) = (place - cell as f64, [GAUSS[0].1, 1.0 - GAUSS[2].1, 1.0]);
            let point = usize::from(share > ends[0]) + usize::from(share > ends[1]);
            let ([at, after], row) =
                (&self.points[3 * own + point], row.get_or_insert(Products::ZERO));
            row.add(sign, after);
            row.add(sign * (ends[point] - share), at);
        }
        let Some(mut row) = row else { return u32::from(entered > 0.0) };
        row.add(entered, &self.whole);
        rows.push(row);
        rows.len() as u32 - 1
    }
}
