//! Linear systems that couple each node of a closed outline to a few neighbours.
//!
//! The nodes are taken in the order first, last, second, last but one, and so on. That folds the
//! ring flat, so the matrix is banded with no entries in its corners. It is factorised without
//! pivoting, which suits a matrix that is diagonally dominant, or a saddle point whose multipliers
//! come after the unknowns that they constrain.

use nalgebra::SVector;
use std::ops::Range;

pub struct Banded {
    /// Each node's first row.
    rows: Vec<usize>,
    /// The diagonals on either side of the main one.
    half: usize,
    /// Column by column. After factorising: L below the diagonal, and U with its diagonal inverted.
    entries: Vec<f64>,
    size: usize,
}

impl Banded {
    /// Zeros, for `block` unknowns a node that are coupled up to `reach` nodes away.
    pub fn new(ranges: &[Range<usize>], block: usize, reach: usize) -> Self {
        let folded = |range: &Range<usize>| {
            let (start, count) = (range.start, range.len());
            (0..count).map(move |k| start + if 2 * k < count { 2 * k } else { 2 * (count - k) - 1 })
        };
        let rows: Vec<usize> = ranges.iter().flat_map(folded).map(|place| block * place).collect();
        let (size, half) = (block * rows.len(), block * (2 * reach + 1) - 1);
        Self { rows, half, entries: vec![0.0; size * (2 * half + 1)], size }
    }

    /// Adds to one entry. Its row and its column are each a node and one of that node's unknowns.
    pub fn add(&mut self, (node, i): (usize, usize), (other, j): (usize, usize), value: f64) {
        let (row, column) = (self.rows[node] + i, self.rows[other] + j);
        self.entries[column * 2 * self.half + self.half + row] += value;
    }

    /// `None` if a pivot vanishes.
    pub fn factorise(mut self) -> Option<Self> {
        let (half, width) = (self.half, 2 * self.half + 1);
        for k in 0..self.size {
            let (done, later) = self.entries.split_at_mut((k + 1) * width);
            let (pivot, below) = done[k * width + half..].split_first_mut()?;
            *pivot = Some(1.0 / *pivot).filter(|inverse| inverse.is_finite())?;
            below.iter_mut().for_each(|entry| *entry *= *pivot);
            for (offset, column) in later.chunks_exact_mut(width).take(half).enumerate() {
                let (above, rest) = column[half - 1 - offset..].split_first_mut()?;
                if *above != 0.0 {
                    rest.iter_mut().zip(&*below).for_each(|(entry, l)| *entry -= l * *above);
                }
            }
        }
        Some(self)
    }

    /// Replaces a right-hand side by its solution. Each node has one vector, of `block` numbers.
    pub fn solve<const N: usize>(&self, values: &mut [SVector<f64, N>]) {
        let mut folded = vec![0.0; self.size];
        for (&row, value) in self.rows.iter().zip(&*values) {
            folded[row..row + N].copy_from_slice(value.as_slice());
        }
        self.substitute(&mut folded);
        for (&row, value) in self.rows.iter().zip(values) {
            value.as_mut_slice().copy_from_slice(&folded[row..row + N]);
        }
    }

    fn substitute(&self, values: &mut [f64]) {
        let (half, columns) = (self.half, self.entries.chunks_exact(2 * self.half + 1));
        for (k, column) in columns.clone().enumerate() {
            let (value, later) = (values[k], &mut values[k + 1..]);
            later.iter_mut().zip(&column[half + 1..]).for_each(|(own, l)| *own -= l * value);
        }
        for (k, column) in columns.enumerate().rev() {
            values[k] *= column[half];
            let (value, count) = (values[k], half.min(k));
            let earlier = values[k - count..k].iter_mut();
            earlier.zip(&column[half - count..]).for_each(|(own, u)| *own -= u * value);
        }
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
        fn solving_undoes_the_product(first in 3usize..20, second in 3usize..20, reach in 1usize..3) {
            let ranges = [0..first, first..first + second];
            let mut matrix = Banded::new(&ranges, 3, reach);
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
