//! Divergence-conforming B-splines on a uniform grid between two plates (Buffa, de Falco and
//! Sangalli, Int. J. Numer. Meth. Fluids 65, 2011).
//!
//! A velocity's component is cubic along its own axis and quadratic along the others, and the
//! pressure is quadratic. So the divergence of a velocity is a pressure, and can vanish everywhere.
//! In cell c the splines c, c + 1, ... are not zero. Along x and z they repeat; along y the knots
//! pile up at the plates, where only the first and the last spline are not zero.

use nalgebra::Vector3;
use wide::f64x4;

type Point = Vector3<f64>;

/// The places and weights of the three-point Gauss rule in a cell.
pub const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

#[derive(Clone, Copy, PartialEq)]
pub struct Grid {
    pub low: Point,
    /// The sides of a cell.
    pub cell: Point,
    pub cells: [usize; 3],
}

/// The quadratic splines of a cell and a zero, then its cubic ones.
pub type Splines = [[f64; 4]; 2];

/// Which of [`Splines`] a component has along an axis. Component 3 is the pressure.
#[inline]
pub fn degree(component: usize, axis: usize) -> usize {
    usize::from(component == axis)
}

impl Grid {
    pub fn high(&self) -> Point {
        self.low + Point::from_fn(|axis, _| self.cell[axis] * self.cells[axis] as f64)
    }

    /// The cell that holds `x` along an axis.
    fn locate(&self, axis: usize, x: f64) -> i64 {
        let cell = ((x - self.low[axis]) / self.cell[axis]).floor() as i64;
        if axis == 1 { cell.clamp(0, self.cells[1] as i64 - 1) } else { cell }
    }

    /// The splines' values and slopes in a cell, by the recurrence of Cox and de Boor.
    #[inline(never)]
    pub fn splines(&self, axis: usize, cell: i64, share: f64) -> [Splines; 2] {
        let last = self.cells[1] as i64 - cell;
        let knot = |k: i64| (if axis == 1 { k.clamp(-cell, last) } else { k }) as f64;
        let (mut values, mut slopes) = ([[1.0, 0.0, 0.0, 0.0]; 4], [[0.0; 4]; 4]);
        for degree in 1..4 {
            values[degree] = [0.0; 4];
            for k in 0..degree {
                let (from, to) = (knot(k as i64 + 1 - degree as i64), knot(k as i64 + 1));
                let lower = values[degree - 1][k] / (to - from);
                let slope = lower * degree as f64 / self.cell[axis];
                values[degree][k] += lower * (to - share);
                values[degree][k + 1] += lower * (share - from);
                slopes[degree][k] -= slope;
                slopes[degree][k + 1] += slope;
            }
        }
        [[values[2], values[3]], [slopes[2], slopes[3]]]
    }

    /// The values alone, by the closed form wherever the knots are evenly spaced.
    #[inline(always)]
    fn values(&self, axis: usize, cell: i64, t: f64) -> Splines {
        if axis == 1 && !(2..self.cells[1] as i64 - 2).contains(&cell) {
            return self.splines(axis, cell, t)[0];
        }
        let s = 1.0 - t;
        let (outer, inner) =
            (|t: f64| t * t * t * (1.0 / 6.0), |t: f64| 2.0 / 3.0 - t * t * (1.0 - 0.5 * t));
        [[0.5 * s * s, 0.5 + s * t, 0.5 * t * t, 0.0], [outer(s), inner(t), inner(s), outer(t)]]
    }
}

/// The splines that are not zero in a box of cells, which may reach beyond the periodic sides.
///
/// Their coefficients lie in a longer list from `start` on: x runs fastest, then y, z and the
/// component.
#[derive(Clone, Copy)]
pub struct Patch {
    pub first: [i64; 3],
    /// Three more than the cells.
    pub size: [usize; 3],
    pub start: usize,
}

impl Patch {
    /// The cells that meet a box.
    pub fn new(grid: &Grid, corners: [Point; 2], start: usize) -> Self {
        let [first, last] = corners.map(|p| [0, 1, 2].map(|axis| grid.locate(axis, p[axis])));
        Self { first, size: [0, 1, 2].map(|axis| (last[axis] - first[axis]) as usize + 4), start }
    }

    pub fn whole(grid: &Grid) -> Self {
        Self { first: [0; 3], size: grid.cells.map(|cells| cells + 3), start: 0 }
    }

    /// Where a component's coefficients start along the row (y, z) of the patch.
    pub fn row(&self, component: usize, y: usize, z: usize) -> usize {
        self.start + ((component * self.size[2] + z) * self.size[1] + y) * self.size[0]
    }

    pub fn end(&self) -> usize {
        self.row(3, 0, 0)
    }

    /// A point's cell in the patch, and the share of the way through it along each axis. A point
    /// that round-off has put outside the patch counts as in its nearest cell.
    #[inline(always)]
    pub fn locate(&self, grid: &Grid, point: Point) -> ([usize; 3], [f64; 3]) {
        let (mut cell, mut shares) = ([0; 3], [0.0; 3]);
        for axis in 0..3 {
            let (place, first) =
                ((point[axis] - grid.low[axis]) / grid.cell[axis], self.first[axis] as f64);
            cell[axis] = ((place - first) as usize).min(self.size[axis] - 4);
            shares[axis] = place - (first + cell[axis] as f64);
        }
        (cell, shares)
    }
}

/// The splines of a patch at one point.
pub struct Probe {
    cell: [usize; 3],
    pub splines: [Splines; 3],
}

fn four(values: &[f64]) -> f64x4 {
    f64x4::new([values[0], values[1], values[2], values[3]])
}

impl Probe {
    pub fn new(grid: &Grid, patch: &Patch, point: Point) -> Self {
        let (cell, shares) = patch.locate(grid, point);
        Self::at(grid, patch, cell, shares)
    }

    #[inline(always)]
    pub fn at(grid: &Grid, patch: &Patch, cell: [usize; 3], shares: [f64; 3]) -> Self {
        let along =
            |axis: usize| grid.values(axis, patch.first[axis] + cell[axis] as i64, shares[axis]);
        Self { cell, splines: [along(0), along(1), along(2)] }
    }

    /// Visits the start of each row of four coefficients, with its weight from y and z.
    #[inline(always)]
    fn rows(&self, patch: &Patch, component: usize, mut visit: impl FnMut(usize, f64)) {
        let ([x, y, z], [up, deep]) = (self.cell, [1, 2].map(|axis| degree(component, axis)));
        let first = patch.row(component % 3, y, z) + x;
        for k in 0..3 + deep {
            for j in 0..3 + up {
                let weight = self.splines[1][up][j] * self.splines[2][deep][k];
                visit(first + (k * patch.size[1] + j) * patch.size[0], weight);
            }
        }
    }

    /// One component of a velocity; or the pressure, whose coefficients stand in the first one's place.
    #[inline(always)]
    pub fn read(&self, patch: &Patch, component: usize, values: &[f64]) -> f64 {
        let mut sum = f64x4::ZERO;
        self.rows(patch, component, |row, weight| sum += four(&values[row..row + 4]) * weight);
        (sum * f64x4::new(self.splines[0][degree(component, 0)])).reduce_add()
    }

    pub fn velocity(&self, patch: &Patch, values: &[f64]) -> Point {
        Point::new(
            self.read(patch, 0, values),
            self.read(patch, 1, values),
            self.read(patch, 2, values),
        )
    }
}
