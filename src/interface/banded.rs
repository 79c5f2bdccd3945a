//! Linear systems that couple each node of a closed outline to a few neighbours.
//!
//! The nodes are taken in the order first, last, second, last but one, and so on. That folds the
//! ring flat, so the matrix is banded with no entries in its corners. It is factorised without
//! pivoting, which suits a matrix that is diagonally dominant, or a saddle point whose multipliers
//! come after the unknowns that they constrain.

use nalgebra::SVector;
use std::ops::{Mul, Range, SubAssign};

/// For `BLOCK` unknowns a node, which are coupled to those of nodes up to `REACH` away.
pub struct Banded<const BLOCK: usize, const REACH: usize> {
    /// Each node's first row.
    rows: Vec<usize>,
    /// Column by column. After factorising: L below the diagonal, and U with its diagonal inverted.
    entries: Vec<f64>,
}

/// For one unknown a node, which is coupled to its two neighbours.
pub type Tridiagonal = Banded<1, 1>;

impl<const BLOCK: usize, const REACH: usize> Banded<BLOCK, REACH> {
    /// The diagonals on either side of the main one, and all of them.
    const HALF: usize = BLOCK * (2 * REACH + 1) - 1;
    const WIDTH: usize = 2 * Self::HALF + 1;

    /// Zeros, for outlines with these nodes.
    pub fn new(ranges: &[Range<usize>]) -> Self {
        let folded = |range: &Range<usize>| {
            let (start, count) = (range.start, range.len());
            (0..count).map(move |k| start + if 2 * k < count { 2 * k } else { 2 * (count - k) - 1 })
        };
        let rows: Vec<usize> = ranges.iter().flat_map(folded).map(|place| BLOCK * place).collect();
        Self { entries: vec![0.0; BLOCK * rows.len() * Self::WIDTH], rows }
    }

    /// Adds to one entry. Its row and its column are each a node and one of that node's unknowns.
    #[inline]
    pub fn add(&mut self, (node, i): (usize, usize), (other, j): (usize, usize), value: f64) {
        let (row, column) = (self.rows[node] + i, self.rows[other] + j);
        self.entries[column * 2 * Self::HALF + Self::HALF + row] += value;
    }

    /// `None` if a pivot vanishes.
    pub fn factorise(mut self) -> Option<Self> {
        let (half, width) = (Self::HALF, Self::WIDTH);
        for k in 0..BLOCK * self.rows.len() {
            let (done, later) = self.entries.split_at_mut((k + 1) * width);
            let (pivot, below) = done[k * width + half..][..=half].split_first_mut()?;
            *pivot = Some(1.0 / *pivot).filter(|inverse| inverse.is_finite())?;
            below.iter_mut().for_each(|entry| *entry *= *pivot);
            for (offset, column) in later.chunks_exact_mut(width).take(half).enumerate() {
                let (above, rest) = column[half - 1 - offset..][..=half].split_first_mut()?;
                rest.iter_mut().zip(&*below).for_each(|(entry, l)| *entry -= l * *above);
            }
        }
        Some(self)
    }

    /// Replaces a right-hand side by its solution.
    pub fn solve(&self, values: &mut [SVector<f64, BLOCK>]) {
        let mut folded = self.padded();
        for (&row, value) in self.rows.iter().zip(&*values) {
            folded[Self::HALF + row..][..BLOCK].copy_from_slice(value.as_slice());
        }
        self.substitute(&mut folded);
        for (&row, value) in self.rows.iter().zip(values) {
            value.as_mut_slice().copy_from_slice(&folded[Self::HALF + row..][..BLOCK]);
        }
    }

    /// Zeros for each row, and for half the band before the first and after the last.
    fn padded<T: Copy + Default>(&self) -> Vec<T> {
        vec![T::default(); BLOCK * self.rows.len() + 2 * Self::HALF]
    }

    fn substitute<T: Copy + Mul<f64, Output = T> + SubAssign>(&self, padded: &mut [T]) {
        let (half, columns) = (Self::HALF, self.entries.chunks_exact(Self::WIDTH));
        for (k, column) in columns.clone().enumerate() {
            let (value, later) = (padded[half + k], &mut padded[half + k + 1..][..half]);
            later.iter_mut().zip(&column[half + 1..]).for_each(|(own, &l)| *own -= value * l);
        }
        for (k, column) in columns.enumerate().rev() {
            let value = padded[half + k] * column[half];
            padded[half + k] = value;
            padded[k..][..half].iter_mut().zip(column).for_each(|(own, &u)| *own -= value * u);
        }
    }
}

impl Tridiagonal {
    /// As `solve`, for a number or a vector at each node.
    pub fn solve_each<T: Copy + Default + Mul<f64, Output = T> + SubAssign>(
        &self,
        values: &mut [T],
    ) {
        let mut folded = self.padded();
        self.rows.iter().zip(&*values).for_each(|(row, value)| folded[Self::HALF + row] = *value);
        self.substitute(&mut folded);
        self.rows.iter().zip(values).for_each(|(row, value)| *value = folded[Self::HALF + row]);
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::polygon::tests::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn solving_undoes_the_product(first in 3usize..20, second in 3usize..20) {
            let reach = 2;
            let ranges = [0..first, first..first + second];
            let mut matrix = Banded::<3, 2>::new(&ranges);
            let known: Vec<_> = (0..first + second).map(|k| SVector::<f64, 3>::from_fn(|i, _| ((3 * k + i) as f64).cos())).collect();
            let mut product = vec![SVector::<f64, 3>::zeros(); known.len()];
            for (range, node) in ranges.iter().flat_map(|range| range.clone().map(move |node| (range, node))) {
                for (offset, entry) in (0..=2 * reach).flat_map(|offset| (0..9).map(move |entry| (offset, entry))) {
                    let other = range.start + (node - range.start + range.len() + offset - reach) % range.len();
                    let (i, j) = (entry / 3, entry % 3);
                    let value = ((7 * node + 3 * offset + entry) as f64).sin() + 20.0 * f64::from(other == node && i == j);
                    matrix.add((node, i), (other, j), value);
                    product[node][i] += value * known[other][j];
                }
            }
            matrix.factorise().unwrap().solve(&mut product);
            prop_assert!(product.iter().zip(&known).all(|(solved, known)| (solved - known).norm() < 1e-12));
        }
    }
}
