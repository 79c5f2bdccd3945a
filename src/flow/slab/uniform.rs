//! The Stokes problem of one fluid, of unit viscosity, between plates at rest.
//!
//! Its matrix is a sum of tensor products, so a Fourier transform along the plates leaves one small
//! banded system for each mode. Those are factorised anew only when the drops reach other heights.

use super::{
    fourier::Reach,
    modes::{Gap, Level, Mode, Wave},
};
use crate::fem::spline::Grid;
use std::{f64::consts::TAU, ops::Range};
use wide::f64x4;

/// What becomes of a mode's load: [`Mode::solve`] or [`Mode::pressure`].
pub type Answer = fn(&Mode, &Gap, &Range<usize>, &mut [Level], &mut Vec<f64x4>);

const ZERO: Level = [f64x4::ZERO; 3];

/// An assignment of the whole level would be a `memory.copy`, which in V8 is a call out of the module.
#[inline(always)]
fn copy(&[u, v, w]: &Level, to: &mut Level) {
    (to[0], to[1], to[2]) = (u + f64x4::ZERO, v + f64x4::ZERO, w + f64x4::ZERO);
}

pub struct Uniform {
    grid: Grid,
    gap: Gap,
    /// By the wave along x, and within that along z.
    modes: Vec<Mode>,
    /// The heights for which the modes are factorised.
    span: Range<usize>,
    /// Room for a folded load or answer, and for the answer's waves along x.
    folded: Vec<Level>,
    waves: Vec<Level>,
}

impl Uniform {
    pub fn new(grid: Grid) -> Self {
        let (gap, [columns, _, depth]) = (Gap::new(&grid), grid.cells.map(|cells| cells / 2 + 1));
        let wave = |axis: usize, k: usize| {
            Wave::new(TAU * k as f64 / grid.cells[axis] as f64, grid.cell[axis])
        };
        let mode = |k: usize| Mode::new(&gap, wave(0, k / depth), wave(2, k % depth));
        let modes = (0..columns * depth).map(mode).collect();
        Self { grid, gap, modes, span: 0..0, folded: Vec::new(), waves: Vec::new() }
    }

    /// The multiplications of a solve that stays within one reach.
    pub fn work(&self, Reach { planes, x, z, .. }: &Reach) -> f64 {
        let along_x = (self.grid.cells[0] / 2 + 1) * x.length * z.length;
        planes.len() as f64 * (12 * along_x + self.modes.len() * (12 * z.length + 80)) as f64
    }

    /// The `answer` to a load in some patches, as coefficients in others.
    pub fn solve(&mut self, from: &Reach, load: &[f64], to: &Reach, answer: Answer) -> Vec<f64> {
        let Self { grid, gap, modes, span, folded, waves } = self;
        let [columns, _, depth] = grid.cells.map(|cells| cells / 2 + 1);
        let ends = |end: fn(&[usize]) -> usize| [from, to].map(|reach| end(&reach.planes));
        let ([a, b], [c, d]) = (ends(|planes| planes[0]), ends(|planes| planes[planes.len() - 1]));
        if *span != (a.min(b)..c.max(d) + 1) {
            *span = a.min(b)..c.max(d) + 1;
            modes.iter_mut().for_each(|mode| mode.focus(gap, span));
        }

        from.fold(load, folded);
        waves.resize(to.planes.len() * to.z.length * columns, ZERO);
        // For one wave along x: its lines along z, and its answers plane by plane.
        let mut lines = vec![ZERO; from.planes.len() * from.z.length];
        let mut answers = vec![ZERO; to.planes.len() * depth];
        let mut parts = vec![ZERO; from.planes.len()];
        let (mut levels, mut unknowns) = (vec![ZERO; grid.cells[1] + 3], Vec::new());
        for (i, modes) in modes.chunks_exact(depth).enumerate() {
            from.x.analyse(i, folded, &mut lines);
            for (k, mode) in modes.iter().enumerate() {
                from.z.analyse(k, &lines, &mut parts);
                if parts.len() < span.len() {
                    levels.fill(ZERO);
                }
                from.planes.iter().zip(&parts).for_each(|(&y, part)| copy(part, &mut levels[y]));
                answer(mode, gap, span, &mut levels, &mut unknowns);
                for (answers, &y) in answers.chunks_exact_mut(depth).zip(&to.planes) {
                    copy(&levels[y], &mut answers[k]);
                }
            }
            let planes = waves.chunks_exact_mut(to.z.length * columns);
            for (answers, plane) in answers.chunks_exact(depth).zip(planes) {
                to.z.synthesise(answers, plane.chunks_exact_mut(columns).map(|line| &mut line[i]));
            }
        }
        folded.resize(to.planes.len() * to.z.length * to.x.length, ZERO);
        for (waves, line) in waves.chunks_exact(columns).zip(folded.chunks_exact_mut(to.x.length)) {
            to.x.synthesise(waves, line.iter_mut());
        }
        to.unfold(folded)
    }
}
