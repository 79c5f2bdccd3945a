//! The integral of 2 D(u):D(v) over one drop, for when its viscosity differs from the outer one.
//!
//! A cell has 3 x 3 x 3 Gauss points. Each stands for a stretch of its line along x, and is
//! weighted by the share of that which lies inside. The splines are summed along z and then along y,
//! which leaves the velocity's gradient on each such line as splines in x. There the sum over the
//! points is a product with a band matrix, which `line` has.

use super::line::{Integrals, Products, REACH};
use crate::{
    fem::spline::{GAUSS, Grid, Patch, degree},
    interface::polyhedra::{Polyhedra, bounds, crossing},
    sort,
};
use std::{array::from_fn, ops::Range};
use wide::f64x2;

/// The entries of the velocity's gradient, each as a component and the axis of its derivative. They
/// are paired as [`Products::apply`] takes them, and the last has no partner.
const TERMS: [[(usize, usize); 2]; 5] =
    [[(0, 1), (0, 2)], [(1, 0), (2, 0)], [(1, 1), (2, 2)], [(1, 2), (0, 0)], [(2, 1), (2, 1)]];

/// A number for each of the terms.
type Gradient = [f64x2; 5];
const ZERO: Gradient = [f64x2::ZERO; 5];

/// What the four splines of a cell give to each term, at one point along an axis.
struct Weights<const AXIS: usize>([Gradient; 4]);

impl<const AXIS: usize> Weights<AXIS> {
    fn new(grid: &Grid, cell: i64, share: f64) -> Self {
        let splines = grid.splines(AXIS, cell, share);
        let of = |k: usize, (component, axis)| {
            splines[usize::from(axis == AXIS)][degree(component, AXIS)][k]
        };
        Self(from_fn(|k| TERMS.map(|[a, b]| f64x2::new([of(k, a), of(k, b)]))))
    }

    /// Whether a term has a fourth spline.
    const fn is_cubic(term: usize) -> bool {
        TERMS[term][0].0 == AXIS || TERMS[term][1].0 == AXIS
    }

    #[inline(always)]
    fn gather(&self, [a, b, c, d]: [&Gradient; 4]) -> Gradient {
        let [p, q, r, s] = &self.0;
        from_fn(|term| {
            let sum = a[term] * p[term] + b[term] * q[term] + c[term] * r[term];
            if Self::is_cubic(term) { sum + d[term] * s[term] } else { sum }
        })
    }

    #[inline(never)]
    fn gather_all(&self, [a, b, c, d]: [&[Gradient]; 4], sums: &mut [Gradient]) {
        for ((((sum, a), b), c), d) in sums.iter_mut().zip(a).zip(b).zip(c).zip(d) {
            sum.iter_mut().zip(self.gather([a, b, c, d])).for_each(|(sum, term)| *sum = term);
        }
    }

    #[inline(never)]
    fn scatter_all(&self, values: &[Gradient], [a, b, c, d]: [&mut [Gradient]; 4]) {
        for ((((value, a), b), c), d) in values.iter().zip(a).zip(b).zip(c).zip(d) {
            self.scatter(value, [a, b, c, d]);
        }
    }

    /// Adds the transpose of `gather`.
    #[inline(always)]
    fn scatter(&self, value: &Gradient, [a, b, c, d]: [&mut Gradient; 4]) {
        let [p, q, r, s] = &self.0;
        for (term, &value) in value.iter().enumerate() {
            a[term] += value * p[term];
            b[term] += value * q[term];
            c[term] += value * r[term];
            if Self::is_cubic(term) {
                d[term] += value * s[term];
            }
        }
    }
}

/// A line of Gauss points along x that passes through the drop.
struct Line {
    /// Which of the patch's points it has along y and z.
    y: usize,
    z: usize,
    /// The splines along x that the drop meets there, and the first one's place in `Interior::rows`.
    splines: Range<usize>,
    start: usize,
    /// The part of a cell's volume that its three points stand for.
    volume: f64,
}

pub struct Interior {
    patch: Patch,
    /// A cell's side along x.
    side: f64,
    along_y: Vec<Weights<1>>,
    along_z: Vec<Weights<2>>,
    /// In the order of z.
    lines: Vec<Line>,
    /// For each spline of each line, its row's place in `products`. Those far from the surface share one.
    rows: Vec<u32>,
    products: Vec<Products>,
    pub volume: f64,
}

/// Room for [`Interior::apply`], which is too large to be had anew each time.
#[derive(Default)]
pub struct Room([Vec<Gradient>; 2]);

impl Interior {
    pub fn new(grid: &Grid, patch: Patch, surface: &Polyhedra, drop: usize) -> Self {
        let points = patch.size.map(|size| 3 * (size - 3));
        let cell = |axis: usize, point: usize| patch.first[axis] + point as i64 / 3;
        let along_y =
            (0..points[1]).map(|k| Weights::new(grid, cell(1, k), GAUSS[k % 3].0)).collect();
        let along_z =
            (0..points[2]).map(|k| Weights::new(grid, cell(2, k), GAUSS[k % 3].0)).collect();
        let [heights, depths]: [Vec<f64>; 2] = [1, 2].map(|axis| {
            let place = |k: usize| cell(axis, k) as f64 + GAUSS[k % 3].0;
            (0..points[axis]).map(|k| grid.low[axis] + grid.cell[axis] * place(k)).collect()
        });

        // Each crossing's line, its place in cells from the patch's start, and its sign.
        let mut crossings = Vec::new();
        for triangle in surface.triangles_of(drop) {
            let corners = surface.corners(triangle);
            let [low, high] = bounds(&corners);
            let within = |places: &[f64], low: f64, high: f64| {
                places.partition_point(|&p| p < low)..places.partition_point(|&p| p <= high)
            };
            for z in within(&depths, low.z, high.z) {
                for y in within(&heights, low.y, high.y) {
                    crossings.extend(crossing(corners, heights[y], depths[z]).map(|(x, sign)| {
                        let place = (x - grid.low.x) / grid.cell.x - patch.first[0] as f64;
                        (z * points[1] + y, place, sign)
                    }));
                }
            }
        }
        sort::by_key(&mut crossings, |crossing| crossing.0 as f64);

        let integrals = Integrals::new(grid);
        let (mut lines, mut rows, mut products) = (Vec::new(), Vec::new(), integrals.uncut());
        let (mut inside, last_cell) = (0.0, patch.size[0] - 4);
        for own in crossings.chunk_by(|a, b| a.0 == b.0) {
            let (y, z) = (own[0].0 % points[1], own[0].0 / points[1]);
            let volume = grid.cell.product() * GAUSS[y % 3].1 * GAUSS[z % 3].1;
            inside -= volume * own.iter().map(|(_, place, sign)| place * sign).sum::<f64>();
            let ends =
                own.iter().map(|&(_, place, sign)| ((place as usize).min(last_cell), place, sign));
            let (first, last) =
                ends.clone().fold((usize::MAX, 0), |(a, b), (end, ..)| (a.min(end), b.max(end)));
            lines.push(Line { y, z, splines: first..last + 4, start: rows.len(), volume });
            rows.extend(
                (first..last + 4).map(|spline| integrals.row(spline, ends.clone(), &mut products)),
            );
        }
        Self { patch, side: grid.cell.x, along_y, along_z, lines, rows, products, volume: inside }
    }

    /// The multiplications of [`Self::apply`].
    pub fn work(&self) -> f64 {
        110.0 * self.rows.len() as f64
    }

    /// Adds the viscous force of a velocity, and of a `shear` on top of it, times `viscosity`.
    pub fn apply(
        &self,
        velocity: &[f64],
        [shear, viscosity]: [f64; 2],
        load: &mut [f64],
        room: &mut Room,
    ) {
        let [width, height, depth] = self.patch.size;
        // The terms' coefficients and their forces. In these y runs fastest, then x, then z.
        let Room([terms, forces]) = room;
        terms.resize(width * height * depth, ZERO);
        forces.clear();
        forces.resize(terms.len(), ZERO);
        self.differentiate(velocity, terms);
        // The same at one point along z, and on one line.
        let size = width * height;
        let [mut sheet, mut sheet_forces] = [(); 2].map(|()| vec![ZERO; size]);
        let mut line = vec![[f64x2::ZERO; 4]; width + 2 * REACH];
        for lines in self.lines.chunk_by(|a, b| a.z == b.z) {
            let (weights, slices) = (&self.along_z[lines[0].z], lines[0].z / 3 * size..);
            let splines = lines.iter().map(|line| &line.splines);
            let (left, right) =
                splines.fold((width, 0), |(a, b), own| (a.min(own.start), b.max(own.end)));
            let (low, high) = (lines[0].y / 3, lines[lines.len() - 1].y / 3 + 4);
            let columns = (left..right).map(|x| x * height + low..x * height + high);

            let [a, b, c, d] = from_fn(|k| &terms[slices.clone()][k * size..][..size]);
            for column in columns.clone() {
                let own = || column.clone();
                weights.gather_all([&a[own()], &b[own()], &c[own()], &d[own()]], &mut sheet[own()]);
            }
            for own in lines {
                self.gather_line(own, &sheet, shear, &mut line);
                self.scatter_line(own, &line, viscosity, &mut sheet_forces);
            }
            let (ab, cd) = forces[slices][..4 * size].split_at_mut(2 * size);
            let ((a, b), (c, d)) = (ab.split_at_mut(size), cd.split_at_mut(size));
            for column in columns {
                let own = || column.clone();
                let sums = [&mut a[own()], &mut b[own()], &mut c[own()], &mut d[own()]];
                weights.scatter_all(&sheet_forces[own()], sums);
            }
            sheet_forces[left * height..right * height].fill(ZERO);
        }
        self.integrate(forces, load);
    }

    /// The terms' coefficients. A derivative along x is taken here, as a difference quotient.
    #[inline(never)]
    fn differentiate(&self, velocity: &[f64], terms: &mut [Gradient]) {
        let ([width, height, depth], slope) = (self.patch.size, 1.0 / self.side);
        for (y, z) in (0..depth).flat_map(|z| (0..height).map(move |y| (y, z))) {
            let [u, v, w] =
                from_fn(|component| &velocity[self.patch.row(component, y, z)..][..width]);
            let row = terms[z * width * height + y..].iter_mut().step_by(height);
            for (x, term) in (0..width).zip(row) {
                let next = (x + 1).min(width - 1);
                let differences = f64x2::new([v[next] - v[x], w[next] - w[x]]) * slope;
                term[0] = f64x2::splat(u[x]);
                term[1] = differences;
                term[2] = f64x2::new([v[x], w[x]]);
                term[3] = f64x2::new([v[x], (u[next] - u[x]) * slope]);
                term[4] = f64x2::new([w[x], 0.0]);
            }
        }
    }

    /// Adds the transpose of `differentiate`.
    #[inline(never)]
    fn integrate(&self, forces: &[Gradient], load: &mut [f64]) {
        let ([width, height, depth], slope) = (self.patch.size, 1.0 / self.side);
        for (y, z) in (0..depth).flat_map(|z| (0..height).map(move |y| (y, z))) {
            let (starts, mut before): ([_; 3], _) =
                (from_fn(|component| self.patch.row(component, y, z)), [0.0; 3]);
            let row = forces[z * width * height + y..].iter().step_by(height);
            for (x, force) in (0..width).zip(row) {
                let [[uy, uz], [dv, dw], [vy, wz], [vz, du], [wy, _]] =
                    bytemuck::cast::<_, [[f64; 2]; 5]>(*force);
                let (own, differences) = ([uy + uz, vy + vz, wz + wy], [du, dv, dw]);
                for c in 0..3 {
                    load[starts[c] + x] += own[c] + (before[c] - differences[c]) * slope;
                }
                before = differences;
            }
        }
    }

    /// The strain's coefficients on a line, after `REACH` that do not count.
    #[inline(never)]
    fn gather_line(&self, line: &Line, sheet: &[Gradient], shear: f64, strains: &mut [[f64x2; 4]]) {
        let (weights, height, shear) =
            (&self.along_y[line.y], self.patch.size[1], f64x2::new([shear, 0.0]));
        for (x, strain) in line.splines.clone().zip(&mut strains[REACH..]) {
            let column = &sheet[x * height + line.y / 3..][..4];
            let [a, b, c, d, e] = weights.gather(from_fn(|k| &column[k]));
            *strain = [a, b + shear, c, d + e];
        }
    }

    /// Adds the forces of that strain's stress.
    #[inline(never)]
    fn scatter_line(
        &self,
        line: &Line,
        strains: &[[f64x2; 4]],
        viscosity: f64,
        forces: &mut [Gradient],
    ) {
        let (weights, height) = (&self.along_y[line.y], self.patch.size[1]);
        // A diagonal entry of the gradient counts twice.
        let once = f64x2::splat(viscosity * line.volume);
        let (twice, mixed) = (once * 2.0, once * f64x2::new([1.0, 2.0]));
        let rows = self.rows[line.start..].iter().zip(strains.array_windows());
        for (x, (&row, around)) in line.splines.clone().zip(rows) {
            let [a, b, c, d] = self.products[row as usize].apply(around);
            let Some(column) = forces[x * height + line.y / 3..].first_chunk_mut() else { return };
            weights
                .scatter(&[a * once, b * once, c * twice, d * mixed, d * mixed], column.each_mut());
        }
    }
}

/// Adds a multiple of the start of `other`.
pub fn add(own: &mut [f64], multiple: f64, other: &[f64]) {
    own.iter_mut().zip(other).for_each(|(own, other)| *own += multiple * other);
}
