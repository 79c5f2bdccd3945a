//! The Stokes problem across the gap, for one Fourier mode along the plates and unit viscosity.
//!
//! On velocities without divergence that vanish at the plates, 2 D(u):D(v) has the integral of
//! grad u : grad v, which does not couple the components. With each component's phase taken out,
//! a mode has no divergence if `dx u + dz w + v' = 0`, coefficient by coefficient. So v and the
//! horizontal velocity across the wave are the only unknowns, and their matrix is real, banded and
//! positive definite.

use crate::fem::spline::Grid;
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

/// The factors L D L^T of a symmetric band matrix: each row of L, then the inverse pivot.
struct Banded(Vec<[f64; BAND + 1]>);

impl Banded {
    /// Each row ends with its diagonal entry.
    fn new(mut rows: Vec<[f64; BAND + 1]>) -> Self {
        for i in 0..rows.len() {
            let mut scaled = rows[i];
            for k in BAND.saturating_sub(i)..BAND {
                let above = rows[i + k - BAND];
                scaled[k] -= (0..k).map(|m| scaled[m] * above[m + BAND - k]).sum::<f64>();
                rows[i][k] = scaled[k] * above[BAND];
                scaled[BAND] -= rows[i][k] * scaled[k];
            }
            rows[i][BAND] = 1.0 / scaled[BAND];
        }
        Self(rows)
    }

    /// `values` starts with `BAND` zeros.
    fn solve(&self, values: &mut [f64x4]) {
        for (i, row) in self.0.iter().enumerate() {
            let window = &mut values[i..=i + BAND];
            window[BAND] = (0..BAND).fold(window[BAND], |sum, k| sum - window[k] * row[k]);
        }
        values[BAND..].iter_mut().zip(&self.0).for_each(|(value, row)| *value = *value * row[BAND]);
        for (i, row) in self.0.iter().enumerate().rev() {
            let window = &mut values[i..=i + BAND];
            let solved = window[BAND];
            (0..BAND).for_each(|k| window[k] -= solved * row[k]);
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
        Self { cells, pressure_mass: Banded::new(lower.collect()), products, rises }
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
        let mut mode = Self { direction, length, multiples, factors: Banded(Vec::new()) };

        // The matrix is probed with combs of unknowns, whose teeth are too far apart to meet.
        let mut rows = vec![[0.0; BAND + 1]; 2 * gap.cells - 1];
        let mut unknowns = vec![f64x4::ZERO; BAND + rows.len()];
        let mut levels = vec![[f64x4::ZERO; 3]; gap.cells + 3];
        for comb in 0..4 {
            for (i, unknown) in unknowns[BAND..].iter_mut().enumerate() {
                *unknown =
                    f64x4::new([0, 1, 2, 3].map(|lane| f64::from(i % 16 == 4 * comb + lane)));
            }
            mode.expand(gap, &unknowns, &mut levels);
            mode.restrict(gap, &mode.apply(gap, &levels), &mut unknowns);
            for (i, row) in rows.iter_mut().enumerate() {
                for column in (i.saturating_sub(BAND)..=i).filter(|column| column % 16 / 4 == comb)
                {
                    row[column + BAND - i] = unknowns[BAND + i].to_array()[column % 4];
                }
            }
        }
        mode.factors = Banded::new(rows);
        mode
    }

    /// The velocity of some unknowns. The flow across the wave at height j is unknown 2 j - 2, and
    /// v is unknown 2 j - 3. The plates hold the first and last of the former, and two of the latter.
    fn expand(&self, gap: &Gap, unknowns: &[f64x4], levels: &mut [Level]) {
        let ([x, z], mut above) = (self.direction, f64x4::ZERO);
        levels[0] = [above; 3];
        levels[gap.cells + 1..].fill([above; 3]);
        for j in (1..=gap.cells).rev() {
            let across = unknowns[BAND + 2 * j - 2];
            let v = if j > 1 { unknowns[BAND + 2 * j - 3] } else { f64x4::ZERO };
            let along = (v - above) * (gap.rises[j] * self.length);
            levels[j] = [along * x + across * z, v, along * z - across * x];
            above = v;
        }
    }

    /// The transpose of `expand`.
    fn restrict(&self, gap: &Gap, levels: &[Level], unknowns: &mut [f64x4]) {
        let ([x, z], mut below) = (self.direction, f64x4::ZERO);
        for (j, &[u, v, w]) in levels.iter().enumerate().take(gap.cells + 1).skip(1) {
            let along = (u * x + w * z) * (gap.rises[j] * self.length);
            unknowns[BAND + 2 * j - 2] = u * z - w * x;
            unknowns[BAND + 2 * j - 3] = v + along - below;
            below = along;
        }
        unknowns[..BAND].fill(f64x4::ZERO);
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

    /// Replaces a load by its velocity. `unknowns` is room to work in.
    pub fn solve(&self, gap: &Gap, levels: &mut [Level], unknowns: &mut Vec<f64x4>) {
        unknowns.resize(BAND + self.factors.0.len(), f64x4::ZERO);
        let mut solve = |levels: &mut [Level]| {
            self.restrict(gap, levels, unknowns);
            self.factors.solve(unknowns);
            self.expand(gap, unknowns, levels);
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

    /// Replaces a load by its pressure, of mean zero, in the place of v.
    pub fn pressure(&self, gap: &Gap, levels: &mut [Level], unknowns: &mut Vec<f64x4>) {
        let mut velocity = levels.to_vec();
        self.solve(gap, &mut velocity, unknowns);
        let viscous = self.apply(gap, &velocity);
        let missing = |j: usize, component: usize| viscous[j][component] - levels[j][component];
        // The rows of v give the pressure's moments but for a constant, and the other rows that.
        let mut moments = vec![f64x4::ZERO; BAND + gap.cells + 2];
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
        for (level, &pressure) in levels.iter_mut().zip(&moments[BAND..]) {
            level[1] = (pressure - excess / width) / self.multiples[1][1];
        }
    }
}
