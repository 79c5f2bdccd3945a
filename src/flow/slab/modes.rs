//! The Stokes problem across the gap, for one Fourier mode along the plates and unit viscosity.
//!
//! On velocities without divergence that vanish at the plates, 2 D(u):D(v) has the integral of
//! grad u : grad v, which does not couple the components. With each component's phase taken out,
//! a mode has no divergence if `dx u + dz w + v' = 0`, coefficient by coefficient. So v and the
//! horizontal velocity across the wave are the only unknowns, and their matrix is real, banded and
//! positive definite.
//!
//! The drops reach only a span of heights. The unknowns above and below it bear no load and are not
//! asked for, so they are eliminated once, and a solve visits only the span.

use crate::fem::spline::Grid;
use std::ops::Range;
use wide::f64x4;

/// The three components' coefficients at one height. The lanes are four independent problems.
pub type Level = [f64x4; 3];

/// How far an unknown reaches to either side.
const BAND: usize = 6;

/// The places and weights of the four-point Gauss rule, which is exact for two cubics.
pub const GAUSS: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_93),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_07),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_07),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_93),
];

/// A row of a symmetric band matrix, which ends with its diagonal entry.
type Row = [f64; BAND + 1];

/// The factors L D L^T of a band matrix: each row of L, then the inverse pivot. `BAND` rows of zeros
/// follow the last.
#[derive(Default)]
struct Banded(Vec<Row>);

impl Banded {
    /// Of the Schur complement on the `kept` unknowns.
    fn new(mut rows: Vec<Row>, kept: Range<usize>) -> Self {
        for i in (kept.end..rows.len()).rev() {
            let (row, first) = (rows[i], BAND.saturating_sub(i));
            for k in first..BAND {
                let (above, share) = (&mut rows[i + k - BAND], row[k] / row[BAND]);
                (first..=k).for_each(|m| above[m + BAND - k] -= share * row[m]);
            }
        }
        for i in 0..kept.end {
            let mut scaled = rows[i];
            for k in BAND.saturating_sub(i)..BAND {
                let above = rows[i + k - BAND];
                scaled[k] -= (0..k).map(|m| scaled[m] * above[m + BAND - k]).sum::<f64>();
                rows[i][k] = scaled[k] * above[BAND];
                scaled[BAND] -= rows[i][k] * scaled[k];
            }
            rows[i][BAND] = 1.0 / scaled[BAND];
        }
        Self([&rows[kept], &[[0.0; BAND + 1]; BAND]].concat())
    }

    /// `values` starts and ends with `BAND` zeros.
    fn solve(&self, values: &mut [f64x4]) {
        // Each unknown waits for the one before, which therefore stays in the registers.
        let (count, mut last) = (self.0.len() - BAND, f64x4::ZERO);
        for (i, row) in self.0[..count].iter().enumerate() {
            let window = &mut values[i..][..=BAND];
            let sum = (0..BAND - 1).fold(window[BAND], |sum, k| sum - window[k] * row[k]);
            last = sum - last * row[BAND - 1];
            window[BAND] = last;
        }
        last = f64x4::ZERO;
        for i in (0..count).rev() {
            let (window, rows) = (&mut values[i + BAND..][..=BAND], &self.0[i..][..=BAND]);
            let less = |sum, k: usize| sum - window[BAND - k] * rows[BAND - k][k];
            last = (0..BAND - 1).fold(window[0] * rows[0][BAND], less) - last * rows[1][BAND - 1];
            window[0] = last;
        }
    }
}

/// What all modes share: the integrals of the splines across the gap.
pub struct Gap {
    cells: usize,
    /// Of spline j times spline j + k - 3: by value and slope, degree, j and k.
    products: [[Vec<[f64; 7]>; 2]; 2],
    /// The derivative of the cubic spline v has the quadratic coefficients `rises[j] (v[j+1] - v[j])`.
    rises: Vec<f64>,
    pressure_mass: Banded,
}

impl Gap {
    pub fn new(grid: &Grid) -> Self {
        let cells = grid.cells[1];
        let integrals = |kind: usize, degree: usize| {
            let mut products = vec![[0.0; 7]; cells + 3];
            for cell in 0..cells {
                for (share, weight) in GAUSS {
                    let splines = grid.splines(1, cell as i64, share)[kind][degree];
                    for (j, k) in (0..16).map(|pair| (pair / 4, pair % 4)) {
                        products[cell + j][3 + k - j] +=
                            weight * grid.cell.y * splines[j] * splines[k];
                    }
                }
            }
            products
        };
        let products = [0, 1].map(|kind| [0, 1].map(|degree| integrals(kind, degree)));
        let mass = &products[0][0][..cells + 2];
        let rises = mass.iter().map(|row| 1.0 / row.iter().sum::<f64>()).collect();
        let lower = mass.iter().map(|&[_, a, b, c, ..]| [0.0, 0.0, 0.0, 0.0, a, b, c]);
        Self { cells, pressure_mass: Banded::new(lower.collect(), 0..cells + 2), products, rises }
    }

    /// The heights within a span whose horizontal velocity is not held by a plate.
    fn free(&self, span: &Range<usize>) -> Range<usize> {
        span.start.max(1)..span.end.min(self.cells + 1)
    }
}

/// What the splines along a periodic axis do to a wave.
#[derive(Clone, Copy)]
pub struct Wave {
    /// The size of the difference quotient.
    number: f64,
    /// The mass of the linear, quadratic and cubic splines.
    masses: [f64; 3],
}

impl Wave {
    /// `angle` is the change of phase from one cell to the next.
    pub fn new(angle: f64, cell: f64) -> Self {
        let sine = (angle / 2.0).sin();
        let s = sine * sine;
        let cubic = 1.0 - s * (4.0 / 3.0 - s * (0.4 - s * 4.0 / 315.0));
        let masses = [1.0 - s * 2.0 / 3.0, 1.0 - s * (1.0 - s * 2.0 / 15.0), cubic];
        Self { number: 2.0 * sine / cell, masses: masses.map(|mass| mass * cell) }
    }
}

pub struct Mode {
    /// The wave's direction along x and z, and its length over 2 pi; zero for the mean flow.
    direction: [f64; 2],
    length: f64,
    /// Each component's matrix, as multiples of the products of values and of slopes.
    multiples: [[f64; 2]; 3],
    /// Unknown 2 j - 2 is v at height j, and unknown 2 j - 1 is the flow across the wave there. The
    /// first and the last stand for values of v that the plates hold at zero.
    matrix: Vec<Row>,
    /// For the span that was last given to [`Self::focus`].
    factors: Banded,
}

impl Mode {
    pub fn new(gap: &Gap, x: Wave, z: Wave) -> Self {
        let number = (x.number * x.number + z.number * z.number).sqrt();
        let (direction, length) = if number > 0.0 {
            ([x.number / number, z.number / number], 1.0 / number)
        } else {
            ([0.0, 1.0], 0.0)
        };
        let multiples = [(2, 1), (1, 1), (1, 2)].map(|(i, k): (usize, usize)| {
            let stiffness =
                |wave: Wave, degree: usize| wave.number * wave.number * wave.masses[degree - 1];
            [
                stiffness(x, i) * z.masses[k] + x.masses[i] * stiffness(z, k),
                x.masses[i] * z.masses[k],
            ]
        });
        let (matrix, factors) = Default::default();
        let mode = Self { direction, length, multiples, matrix, factors };

        // The matrix is probed with combs of unknowns, whose teeth are too far apart to meet.
        let (mut rows, span) = (vec![[0.0; BAND + 1]; 2 * gap.cells + 1], 0..gap.cells + 3);
        let (mut unknowns, last) = (vec![f64x4::ZERO; rows.len()], rows.len() - 1);
        let mut levels = vec![[f64x4::ZERO; 3]; span.end];
        for comb in 0..4 {
            for (i, unknown) in unknowns.iter_mut().enumerate() {
                let is_tooth = |lane| i % 16 == 4 * comb + lane && i % last > 0;
                *unknown = f64x4::new([0, 1, 2, 3].map(|lane| f64::from(is_tooth(lane))));
            }
            mode.expand(gap, &span, &unknowns, &mut levels);
            mode.restrict(gap, &span, &mode.apply(gap, &levels), &mut unknowns);
            for (i, row) in rows[..last].iter_mut().enumerate() {
                for column in (i.saturating_sub(BAND)..=i).filter(|column| column % 16 / 4 == comb)
                {
                    row[column + BAND - i] = unknowns[i].to_array()[column % 4];
                }
            }
        }
        // An infinite stiffness holds those two.
        (rows[0][BAND], rows[last][BAND]) = (f64::INFINITY, f64::INFINITY);
        Self { matrix: rows, ..mode }
    }

    /// Factorises for loads and answers within this span of heights.
    pub fn focus(&mut self, gap: &Gap, span: &Range<usize>) {
        let free = gap.free(span);
        self.factors = Banded::new(self.matrix.clone(), 2 * free.start - 2..2 * free.end - 1);
    }

    /// The velocity in a span, from that span's unknowns.
    fn expand(&self, gap: &Gap, span: &Range<usize>, unknowns: &[f64x4], levels: &mut [Level]) {
        let ([x, z], free, mut v) = (self.direction, gap.free(span), unknowns[0]);
        for j in (span.start..free.start).chain(free.end..span.end) {
            levels[j] = [f64x4::ZERO; 3];
        }
        let heights = levels[free.clone()].iter_mut().zip(&gap.rises[free]);
        for ((level, rise), &[across, above]) in heights.zip(unknowns[1..].as_chunks().0) {
            let along = (v - above) * (rise * self.length);
            *level = [along * x + across * z, v, along * z - across * x];
            v = above;
        }
    }

    /// The transpose of `expand`.
    fn restrict(&self, gap: &Gap, span: &Range<usize>, levels: &[Level], unknowns: &mut [f64x4]) {
        let ([x, z], free, mut below) = (self.direction, gap.free(span), f64x4::ZERO);
        let heights = levels[free.clone()].iter().zip(&gap.rises[free.clone()]);
        for ((&[u, v, w], rise), pair) in heights.zip(unknowns.as_chunks_mut().0) {
            let along = (u * x + w * z) * (rise * self.length);
            *pair = [v + along - below, u * z - w * x];
            below = along;
        }
        unknowns[2 * free.len()] = -below;
    }

    /// The viscous force of a velocity.
    fn apply(&self, gap: &Gap, levels: &[Level]) -> Vec<Level> {
        let mut forces = vec![[f64x4::ZERO; 3]; levels.len()];
        for (j, force) in forces.iter_mut().enumerate() {
            for (component, [of_values, of_slopes]) in self.multiples.into_iter().enumerate() {
                let [values, slopes] = [0, 1].map(|kind| &gap.products[kind][component % 2][j]);
                for k in j.saturating_sub(3)..levels.len().min(j + 4) {
                    let entry = of_values * values[3 + k - j] + of_slopes * slopes[3 + k - j];
                    force[component] += levels[k][component] * entry;
                }
            }
        }
        forces
    }

    /// Replaces a load by its velocity, in the span of the focus. `unknowns` is room to work in, and
    /// must be empty at the first call for a span.
    pub fn solve(
        &self,
        gap: &Gap,
        span: &Range<usize>,
        levels: &mut [Level],
        unknowns: &mut Vec<f64x4>,
    ) {
        unknowns.resize(BAND + self.factors.0.len(), f64x4::ZERO);
        let mut solve = |levels: &mut [Level]| {
            self.restrict(gap, span, levels, &mut unknowns[BAND..]);
            self.factors.solve(unknowns);
            self.expand(gap, span, &unknowns[BAND..], levels);
        };
        if self.length > 0.0 {
            return solve(levels);
        }
        // The mean flow has no v, and both of its other components are across the wave.
        for component in [0, 2] {
            let mut alone: Vec<_> =
                levels.iter().map(|own| [own[component], f64x4::ZERO, f64x4::ZERO]).collect();
            solve(&mut alone);
            for (level, solved) in levels.iter_mut().zip(alone) {
                (level[component], level[1]) = (solved[0], f64x4::ZERO);
            }
        }
    }

    /// Replaces a load by its pressure, of mean zero, in the place of v. The span must be the whole gap.
    pub fn pressure(
        &self,
        gap: &Gap,
        span: &Range<usize>,
        levels: &mut [Level],
        unknowns: &mut Vec<f64x4>,
    ) {
        let mut velocity = levels.to_vec();
        self.solve(gap, span, &mut velocity, unknowns);
        let viscous = self.apply(gap, &velocity);
        let missing = |j: usize, component: usize| viscous[j][component] - levels[j][component];
        // The rows of v give the pressure's moments but for a constant, and the other rows that.
        let mut moments = vec![f64x4::ZERO; 2 * BAND + gap.cells + 2];
        let (mut level, mut excess, mut width) = (f64x4::ZERO, f64x4::ZERO, 0.0);
        for (j, rise) in gap.rises.iter().enumerate() {
            level -= missing(j, 1) * f64::from(j > 0);
            moments[BAND + j] = level / *rise;
            if self.length == 0.0 || (1..=gap.cells).contains(&j) {
                let along = missing(j, 0) * self.direction[0] + missing(j, 2) * self.direction[1];
                excess += moments[BAND + j] - along * self.length;
                width += 1.0 / rise;
            }
        }
        gap.pressure_mass.solve(&mut moments);
        for (level, &pressure) in levels.iter_mut().zip(&moments[BAND..][..gap.cells + 2]) {
            level[1] = (pressure - excess / width) / self.multiples[1][1];
        }
    }
}
