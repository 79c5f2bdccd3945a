//! The Fourier transform along the plates, of loads that lie in a few patches.
//!
//! Two real planes of coefficients travel as one complex plane, and only the planes and rows that
//! some patch reaches are transformed.

use crate::fem::spline::{Grid, Patch};
use rustfft::{
    Fft,
    FftDirection::Forward,
    algorithm::{
        Dft, MixedRadixSmall,
        butterflies::{Butterfly2, Butterfly3, Butterfly4, Butterfly5, Butterfly8},
    },
};
use std::{ops::Range, sync::Arc};

pub type Complex = rustfft::num_complex::Complex<f64>;

/// The library's own planner would bring in all its algorithms, at many times the size.
fn plan(length: usize) -> Arc<dyn Fft<f64>> {
    match (length, [8, 4, 5, 3, 2, 7].into_iter().find(|&k| length > k && length.is_multiple_of(k)))
    {
        (2, _) => Arc::new(Butterfly2::new(Forward)),
        (3, _) => Arc::new(Butterfly3::new(Forward)),
        (4, _) => Arc::new(Butterfly4::new(Forward)),
        (5, _) => Arc::new(Butterfly5::new(Forward)),
        (8, _) => Arc::new(Butterfly8::new(Forward)),
        (_, Some(factor)) => Arc::new(MixedRadixSmall::new(plan(length / factor), plan(factor))),
        (_, None) => Arc::new(Dft::new(length, Forward)),
    }
}

/// Which part of the grid some patches reach.
pub struct Reach<'a> {
    patches: &'a [Patch],
    /// The planes y = const. Each of the three components has its own.
    pub planes: Vec<usize>,
    /// The rows z = const.
    rows: Vec<usize>,
}

impl<'a> Reach<'a> {
    pub fn new(grid: &Grid, patches: &'a [Patch]) -> Self {
        let reached = |axis: usize, period: usize| {
            let holds = |k: usize, patch: &Patch| {
                (k as i64 - patch.first[axis]).rem_euclid(period as i64) < patch.size[axis] as i64
            };
            (0..period).filter(|&k| patches.iter().any(|patch| holds(k, patch))).collect()
        };
        Self { patches, planes: reached(1, grid.cells[1] + 3), rows: reached(2, grid.cells[2]) }
    }

    /// How many complex planes there are.
    pub fn pairs(&self) -> usize {
        (3 * self.planes.len()).div_ceil(2)
    }

    /// Visits each run of coefficients along x, with its place in the patches' list, its start in
    /// the complex rows, and whether it is their imaginary part.
    fn runs(
        &self,
        [columns, _, depth]: [usize; 3],
        visit: &mut dyn FnMut(Range<usize>, usize, bool),
    ) {
        for patch in self.patches {
            let lowest = self.planes.partition_point(|&y| (y as i64) < patch.first[1]);
            let first_column = patch.first[0].rem_euclid(columns as i64) as usize;
            for z in 0..patch.size[2] {
                let wrapped = (patch.first[2] + z as i64).rem_euclid(depth as i64) as usize;
                let row = self.rows.partition_point(|&z| z < wrapped);
                for own in 0..3 * patch.size[1] {
                    let (plane, start) = (3 * lowest + own, patch.row(own % 3, own / 3, z));
                    let target = (plane / 2 * self.rows.len() + row) * columns;
                    let (mut done, mut column) = (0, first_column);
                    while done < patch.size[0] {
                        let length = (patch.size[0] - done).min(columns - column);
                        visit(start + done..start + done + length, target + column, plane % 2 == 1);
                        (done, column) = (done + length, 0);
                    }
                }
            }
        }
    }
}

pub struct Fourier {
    cells: [usize; 3],
    along_x: Arc<dyn Fft<f64>>,
    along_z: Arc<dyn Fft<f64>>,
    rows: Vec<Complex>,
    scratch: Vec<Complex>,
    /// Complex plane by complex plane, with the mode along z running fastest.
    pub spectrum: Vec<Complex>,
}

impl Fourier {
    pub fn new(cells: [usize; 3]) -> Self {
        let (along_x, along_z) = (plan(cells[0]), plan(cells[2]));
        let scratch = vec![Complex::ZERO; cells[0].max(cells[2])];
        Self { cells, along_x, along_z, rows: Vec::new(), scratch, spectrum: Vec::new() }
    }

    /// Fills the spectrum, and leaves room in it for `pairs` planes.
    pub fn forward(&mut self, reach: &Reach, load: &[f64], pairs: usize) {
        let [columns, _, depth] = self.cells;
        self.rows.clear();
        self.rows.resize(reach.pairs() * reach.rows.len() * columns, Complex::ZERO);
        reach.runs(self.cells, &mut |own, start, is_imaginary| {
            let unit = if is_imaginary { Complex::I } else { Complex::ONE };
            self.rows[start..]
                .iter_mut()
                .zip(&load[own])
                .for_each(|(sum, &own)| *sum += unit * own);
        });
        self.along_x.process_with_scratch(&mut self.rows, &mut self.scratch);
        self.spectrum.clear();
        self.spectrum.resize(reach.pairs().max(pairs) * columns * depth, Complex::ZERO);
        self.exchange(reach);
        let filled = &mut self.spectrum[..reach.pairs() * columns * depth];
        self.along_z.process_with_scratch(filled, &mut self.scratch);
    }

    /// The coefficients in some patches. This is the forward transform again, so the spectrum must
    /// hold each mode in its opposite's place, divided by the number of modes.
    pub fn backward(&mut self, reach: &Reach) -> Vec<f64> {
        let [columns, _, depth] = self.cells;
        let filled = &mut self.spectrum[..reach.pairs() * columns * depth];
        self.along_z.process_with_scratch(filled, &mut self.scratch);
        self.rows.resize(reach.pairs() * reach.rows.len() * columns, Complex::ZERO);
        self.exchange(reach);
        self.along_x.process_with_scratch(&mut self.rows, &mut self.scratch);
        let mut values = vec![0.0; reach.patches.last().map_or(0, Patch::end)];
        reach.runs(self.cells, &mut |own, start, is_imaginary| {
            for (own, both) in values[own].iter_mut().zip(&self.rows[start..]) {
                *own = if is_imaginary { both.im } else { both.re };
            }
        });
        values
    }

    /// Swaps the rows with their transposed places in the spectrum.
    fn exchange(&mut self, reach: &Reach) {
        let [columns, _, depth] = self.cells;
        let planes = self.spectrum.chunks_exact_mut(columns * depth);
        for (plane, rows) in planes.zip(self.rows.chunks_exact_mut(reach.rows.len() * columns)) {
            for (&z, row) in reach.rows.iter().zip(rows.chunks_exact_mut(columns)) {
                let places = plane[z..].iter_mut().step_by(depth);
                places.zip(row).for_each(|(place, value)| std::mem::swap(place, value));
            }
        }
    }
}
