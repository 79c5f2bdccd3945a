//! The Stokes problem of one fluid, of unit viscosity, between plates at rest.
//!
//! Its matrix is a sum of tensor products, so a Fourier transform along the plates leaves one small
//! banded system for each mode. Those are factorised once.

use super::{
    fourier::{Complex, Fourier, Reach},
    modes::{Gap, Level, Mode, Wave},
};
use crate::fem::spline::{Grid, Patch};
use std::f64::consts::{PI, TAU};
use wide::f64x4;

/// What becomes of a mode's load: [`Mode::solve`] or [`Mode::pressure`].
pub type Answer = fn(&Mode, &Gap, &mut [Level], &mut Vec<f64x4>);

pub struct Uniform {
    grid: Grid,
    gap: Gap,
    /// Up to half of the modes along x, and within that along z. The rest mirror them.
    modes: Vec<Mode>,
    /// For each mode along x and along z, the factor that makes its difference quotient real.
    phases: [Vec<Complex>; 2],
    fourier: Fourier,
}

impl Uniform {
    pub fn new(grid: Grid) -> Self {
        let (gap, [columns, _, depth]) = (Gap::new(&grid), grid.cells);
        let wave = |axis: usize, k: usize| {
            Wave::new(TAU * k as f64 / grid.cells[axis] as f64, grid.cell[axis])
        };
        let halves = depth / 2 + 1;
        let mode = |k: usize| Mode::new(&gap, wave(0, k / halves), wave(2, k % halves));
        let modes = (0..(columns / 2 + 1) * halves).map(mode).collect();
        let phases = [columns, depth].map(|count| {
            (0..count).map(|k| Complex::cis(PI * (0.5 + k as f64 / count as f64))).collect()
        });
        Self { grid, gap, modes, phases, fourier: Fourier::new(grid.cells) }
    }

    /// The `answer` to a load in some patches, as coefficients in others.
    pub fn solve(
        &mut self,
        from: &[Patch],
        load: &[f64],
        to: &[Patch],
        answer: Answer,
    ) -> Vec<f64> {
        let (from, to) = (Reach::new(&self.grid, from), Reach::new(&self.grid, to));
        self.fourier.forward(&from, load, to.pairs());
        let [columns, rows, depth] = self.grid.cells;
        let (plane, halves) = (columns * depth, depth / 2 + 1);
        let (mut levels, mut unknowns) = (vec![[f64x4::ZERO; 3]; rows + 3], Vec::new());
        // One number for each real plane. The lanes are the real parts of a mode and of its mirror
        // image along z, and then their imaginary parts.
        let mut column = vec![f64x4::ZERO; 2 * from.pairs().max(to.pairs())];
        for (index, mode) in self.modes.iter().enumerate() {
            let (i, k) = (index / halves, index % halves);
            let (opposite, mirrored) = ((columns - i) % columns, (depth - k) % depth);
            let places = [(i, k), (i, mirrored), (opposite, mirrored), (opposite, k)]
                .map(|(i, k)| i * depth + k);
            let [x, z] = [[self.phases[0][i]; 2], [self.phases[1][k], self.phases[1][mirrored]]];

            let planes = self.fourier.spectrum.chunks_exact(plane).take(from.pairs());
            for (plane, parts) in planes.zip(column.as_chunks_mut().0) {
                let [a, b, c, d] = places.map(|place| plane[place]);
                *parts = [
                    f64x4::new([a.re + c.re, b.re + d.re, a.im - c.im, b.im - d.im]),
                    f64x4::new([a.im + c.im, b.im + d.im, c.re - a.re, d.re - b.re]),
                ];
            }
            levels.fill([f64x4::ZERO; 3]);
            for (&y, &[u, v, w]) in from.planes.iter().zip(column.as_chunks().0) {
                levels[y] = [turn(u, x), v, turn(w, z)];
            }
            answer(mode, &self.gap, &mut levels, &mut unknowns);
            let [x, z] = [x, z].map(|phases| phases.map(|phase| phase.conj()));
            for (&y, parts) in to.planes.iter().zip(column.as_chunks_mut().0) {
                let [u, v, w] = levels[y].map(|value| value * (0.5 / plane as f64));
                *parts = [turn(u, x), v, turn(w, z)];
            }
            column[3 * to.planes.len()..].fill(f64x4::ZERO);
            let planes = self.fourier.spectrum.chunks_exact_mut(plane).take(to.pairs());
            for (plane, &[first, second]) in planes.zip(column.as_chunks().0) {
                let (p, q) = (first.to_array(), second.to_array());
                for lane in 0..2 {
                    plane[places[lane + 2]] =
                        Complex::new(p[lane] - q[lane + 2], p[lane + 2] + q[lane]);
                    plane[places[lane]] =
                        Complex::new(p[lane] + q[lane + 2], q[lane] - p[lane + 2]);
                }
            }
        }
        self.fourier.backward(&to)
    }
}

/// Multiplies two complex numbers, given as their real and then their imaginary parts.
fn turn(parts: f64x4, [p, q]: [Complex; 2]) -> f64x4 {
    let [a, b, c, d] = parts.to_array();
    parts * f64x4::new([p.re, q.re, p.re, q.re])
        + f64x4::new([c, d, a, b]) * f64x4::new([-p.im, -q.im, p.im, q.im])
}
