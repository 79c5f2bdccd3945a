//! The integral of 2 D(u):D(v) over one drop, for when its viscosity differs from the outer one.
//!
//! A cell has 3 x 3 x 3 Gauss points. Each stands for a stretch of its line along x, and is
//! weighted by the share of that which lies inside. The splines are summed one axis at a time.

use crate::{
    fem::spline::{GAUSS, Grid, Patch, Splines, degree, four},
    interface::polyhedra::{Polyhedra, bounds, crossing},
    sort,
};
use std::ops::Range;
use wide::f64x4;

/// A line of Gauss points along x that passes through the drop.
struct Line {
    /// Which of the patch's points it has along y and z.
    y: usize,
    z: usize,
    cells: Range<usize>,
}

pub struct Interior {
    patch: Patch,
    /// The splines' values and slopes at the patch's points along y and z, and at a cell's along x.
    tables: [Vec<[Splines; 2]>; 3],
    /// In the order of z.
    lines: Vec<Line>,
    /// The weights of the three points in each cell of each line.
    weights: Vec<[f64; 3]>,
}

impl Interior {
    pub fn new(grid: &Grid, patch: Patch, surface: &Polyhedra, drop: usize) -> Self {
        let points = patch.size.map(|size| 3 * (size - 3));
        let cell = |axis: usize, point: usize| patch.first[axis] + point as i64 / 3;
        let tables = [(0, 3), (1, points[1]), (2, points[2])].map(|(axis, count)| {
            (0..count).map(|k| grid.splines(axis, cell(axis, k), GAUSS[k % 3].0)).collect()
        });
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

        let (mut lines, mut weights) = (Vec::new(), Vec::new());
        for own in crossings.chunk_by(|a, b| a.0 == b.0) {
            let (y, z) = (own[0].0 % points[1], own[0].0 / points[1]);
            let ends = own.iter().map(|&(_, place, _)| (place as usize).min(patch.size[0] - 4));
            let (first, last) = ends.fold((usize::MAX, 0), |(a, b), end| (a.min(end), b.max(end)));
            let across = grid.cell.product() * GAUSS[y % 3].1 * GAUSS[z % 3].1;
            for cell in first..=last {
                let mut end = cell as f64;
                weights.push(GAUSS.map(|(_, length)| {
                    end += length;
                    let beyond = own
                        .iter()
                        .map(|(_, place, sign)| sign * (end - place).max(0.0).min(length));
                    across * beyond.sum::<f64>().max(0.0).min(length)
                }));
            }
            lines.push(Line { y, z, cells: first..last + 1 });
        }
        Self { patch, tables, lines, weights }
    }

    pub fn volume(&self) -> f64 {
        self.weights.as_flattened().iter().sum()
    }

    /// Adds the viscous force of a velocity, and of a `shear` on top of it, times `viscosity`.
    pub fn apply(&self, velocity: &[f64], shear: f64, viscosity: f64, load: &mut [f64]) {
        let (patch, [width, height, _]) = (&self.patch, self.patch.size);
        let sheet = width * height;
        // At one z: each component and its slope along z. On one line: its three derivatives, yet
        // to be summed along x. And the forces that go back the same way.
        let [mut sheets, mut sheet_forces] = [(); 2].map(|()| vec![0.0; 6 * sheet]);
        let [mut rows, mut row_forces] = [(); 2].map(|()| vec![0.0; 9 * width]);
        let mut weights = &self.weights[..];
        for lines in self.lines.chunk_by(|a, b| a.z == b.z) {
            let z = lines[0].z;
            let used = lines[0].y / 3 * width..(lines[lines.len() - 1].y / 3 + 4) * width;
            let along_z = |visit: &mut dyn FnMut(usize, usize, f64)| {
                for (part, (component, kind)) in (0..6).map(|k| (k / 2, k % 2)).enumerate() {
                    let degree = degree(component, 2);
                    for (k, &spline) in
                        self.tables[2][z][kind][degree][..3 + degree].iter().enumerate()
                    {
                        let own = patch.row(component, 0, z / 3 + k);
                        visit(part * sheet + used.start, own + used.start, spline);
                    }
                }
            };
            sheets.fill(0.0);
            sheet_forces.fill(0.0);
            along_z(&mut |part, own, spline| {
                add(&mut sheets[part..][..used.len()], spline, &velocity[own..])
            });
            for Line { y, cells, .. } in lines {
                let (first, count) = (y / 3 * width + cells.start, cells.len() + 3);
                let sources = |part: usize| {
                    let (component, axis) = (part / 3, part % 3);
                    let splines = self.tables[1][*y][usize::from(axis == 1)][degree(component, 1)];
                    (splines, (2 * component + usize::from(axis == 2)) * sheet + first)
                };
                for (part, row) in rows.chunks_exact_mut(width).enumerate() {
                    let (splines, start) = sources(part);
                    let [a, b, c, d] = [0, 1, 2, 3].map(|k| &sheets[start + k * width..][..count]);
                    for (i, value) in row[..count].iter_mut().enumerate() {
                        *value = splines[0] * a[i]
                            + splines[1] * b[i]
                            + splines[2] * c[i]
                            + splines[3] * d[i];
                    }
                }
                let own;
                (own, weights) = weights.split_at(cells.len());
                row_forces.fill(0.0);
                self.along_x(own, &rows, shear, &mut row_forces);
                for (part, row) in row_forces.chunks_exact(width).enumerate() {
                    let (splines, start) = sources(part);
                    for (k, &spline) in splines[..3 + degree(part / 3, 1)].iter().enumerate() {
                        add(&mut sheet_forces[start + k * width..][..count], spline, row);
                    }
                }
            }
            along_z(&mut |part, own, spline| {
                add(&mut load[own..][..used.len()], spline * viscosity, &sheet_forces[part..]);
            });
        }
    }

    /// From the gradient on one line to the forces of its stress.
    #[inline(never)]
    fn along_x(&self, weights: &[[f64; 3]], rows: &[f64], shear: f64, forces: &mut [f64]) {
        let (width, table) = (self.patch.size[0], &self.tables[0][..3]);
        let splines = |point: usize, part: usize| {
            table[point][usize::from(part.is_multiple_of(3))][degree(part / 3, 0)]
        };
        // The lanes are a cell's three points on the way there, and its four splines on the way back.
        let there: [[f64x4; 4]; 9] = std::array::from_fn(|part| {
            [0, 1, 2, 3].map(|k| {
                f64x4::new([splines(0, part)[k], splines(1, part)[k], splines(2, part)[k], 0.0])
            })
        });
        for (cell, &[a, b, c]) in weights.iter().enumerate() {
            let mut gradient = [f64x4::ZERO; 9];
            for (part, [p, q, r, s]) in there.iter().enumerate() {
                let row = &rows[part * width + cell..][..4];
                gradient[part] = *p * row[0] + *q * row[1] + (*r * row[2] + *s * row[3]);
            }
            gradient[1] += f64x4::splat(shear);
            for part in 0..9 {
                let strain = gradient[part] + gradient[part % 3 * 3 + part / 3];
                let stress = (strain * f64x4::new([a, b, c, 0.0])).to_array();
                let row = &mut forces[part * width + cell..][..4];
                let sum =
                    (0..3).fold(four(row), |sum, k| sum + f64x4::new(splines(k, part)) * stress[k]);
                row.copy_from_slice(&sum.to_array());
            }
        }
    }
}

/// Adds a multiple of the start of `other`.
pub fn add(own: &mut [f64], multiple: f64, other: &[f64]) {
    own.iter_mut().zip(other).for_each(|(own, other)| *own += multiple * other);
}
