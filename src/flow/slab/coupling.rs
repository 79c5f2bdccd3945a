//! The coupling N: the integral over the surface of a hat function times a spline's normal part.
//!
//! Each triangle has the three-point rule (2/3, 1/6, 1/6), and no cell is cut. The points are taken
//! cell by cell, so that a cell's coefficients are fetched once for all of its points.

use crate::{
    fem::spline::{Grid, Patch, Probe},
    interface::polyhedra::{Point, Polyhedra, bounds, normal},
};
use nalgebra::DVector;
use std::{array::from_fn, ops::Range};
use wide::f64x2;

/// One component's splines at a point. Its own axis comes first, and the next two follow in turn.
#[derive(Clone, Copy, Default)]
struct Factors {
    /// The four cubic ones, times that component of the triangle's share of the normal.
    along: [f64x2; 2],
    /// The quadratic ones along the next axis. The next component has those along the last.
    across: [f64; 3],
}

/// The coefficients of one component in one cell: two of its cubic splines, times nine products of
/// quadratic ones.
type Block = [[f64x2; 3]; 3];

/// A cell that holds some of the points.
struct Cell {
    drop: usize,
    /// Where its first coefficient is.
    start: usize,
    points: Range<usize>,
}

pub struct Coupling {
    pub surface: Polyhedra,
    /// One around each drop. Loads and velocities are lists of their coefficients.
    pub patches: Vec<Patch>,
    cells: Vec<Cell>,
    points: Vec<[Factors; 3]>,
    /// For each triangle, the place in `points` of the one near each corner.
    places: Vec<[u32; 3]>,
}

/// From values at a triangle's corners to those at its points; and it is its own transpose.
#[inline(always)]
fn spread<T>([a, b, c]: [T; 3]) -> [T; 3]
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let sixth = (a + b + c) * (1.0 / 6.0);
    [a * 0.5 + sixth, b * 0.5 + sixth, c * 0.5 + sixth]
}

impl Coupling {
    pub fn new(grid: &Grid, surface: &Polyhedra) -> Self {
        let (mut patches, mut cells) = (Vec::<Patch>::new(), Vec::new());
        let mut places = Vec::with_capacity(surface.topology.triangles.len());
        let mut points = Vec::with_capacity(3 * places.capacity());
        for drop in 0..surface.drop_count() {
            let start = patches.last().map_or(0, Patch::end);
            let patch = Patch::new(grid, bounds(surface.nodes_of(drop)), start);
            let triangles = surface.triangles_of(drop);
            let locate =
                |triangle| spread(surface.corners(triangle)).map(|point| patch.locate(grid, point));
            let located: Vec<_> = triangles.iter().map(locate).collect();

            // A counting sort by cell. `next` first counts each cell's points, and then places them.
            let index = |[x, y, z]: [usize; 3]| patch.row(0, y, z) + x - start;
            let (mut next, mut placed) = (vec![0; patch.size.iter().product()], points.len());
            located.as_flattened().iter().for_each(|&(cell, _)| next[index(cell)] += 1);
            for (offset, next) in next.iter_mut().enumerate().filter(|(_, count)| **count > 0) {
                cells.push(Cell { drop, start: start + offset, points: placed..placed + *next });
                (*next, placed) = (placed, placed + *next);
            }
            points.extend((points.len()..placed).map(|_| [Factors::default(); 3]));
            for (triangle, located) in triangles.iter().zip(&located) {
                let (normal, mut own) = (normal(surface.corners(triangle)) / 6.0, [0; 3]);
                for (place, &(cell, shares)) in own.iter_mut().zip(located) {
                    let (next, splines) =
                        (&mut next[index(cell)], Probe::at(grid, &patch, cell, shares).splines);
                    for (axis, factors) in points[*next].iter_mut().enumerate() {
                        let ([a, b, c, d], [p, q, r, _]) =
                            (splines[axis][1], splines[(axis + 1) % 3][0]);
                        factors.along =
                            [f64x2::new([a, b]) * normal[axis], f64x2::new([c, d]) * normal[axis]];
                        factors.across = [p, q, r];
                    }
                    (*place, *next) = (*next as u32, *next + 1);
                }
                places.push(own);
            }
            patches.push(patch);
        }
        Self { surface: surface.clone(), patches, cells, points, places }
    }

    /// The multiplications of a load and a flux.
    pub fn work(&self) -> f64 {
        300.0 * self.points.len() as f64
    }

    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.patches.last().map_or(0, Patch::end)]
    }

    /// The load of a normal force at each node.
    pub fn load(&self, force: &[f64]) -> Vec<f64> {
        let (mut load, mut forces) = (self.zeros(), vec![0.0; self.points.len()]);
        for (&[i, j, k], places) in self.surface.topology.triangles.iter().zip(&self.places) {
            for (&place, force) in places.iter().zip(spread([force[i], force[j], force[k]])) {
                forces[place as usize] = force;
            }
        }
        for cell in &self.cells {
            let forces = &forces[cell.points.clone()];
            if forces.iter().any(|&force| force != 0.0) {
                self.push::<0>(cell, forces, &mut load);
                self.push::<1>(cell, forces, &mut load);
                self.push::<2>(cell, forces, &mut load);
            }
        }
        load
    }

    /// <u . nu, eta> at each node.
    pub fn flux(&self, velocity: &[f64]) -> DVector<f64> {
        let mut fluxes = vec![f64x2::ZERO; self.points.len()];
        for cell in &self.cells {
            let fluxes = &mut fluxes[cell.points.clone()];
            self.read::<0>(cell, velocity, fluxes);
            self.read::<1>(cell, velocity, fluxes);
            self.read::<2>(cell, velocity, fluxes);
        }
        let mut flux = vec![0.0; self.surface.nodes.len()];
        for (triangle, &[i, j, k]) in self.surface.topology.triangles.iter().zip(&self.places) {
            let at = |place: u32| fluxes[place as usize].reduce_add();
            for (&node, share) in triangle.iter().zip(spread([at(i), at(j), at(k)])) {
                flux[node] += share;
            }
        }
        flux.into()
    }

    /// Where a component's coefficients start in a cell, and their strides in the order of [`Factors`].
    #[inline(always)]
    fn strides<const AXIS: usize>(&self, cell: &Cell) -> (usize, [usize; 3]) {
        let [width, height, depth] = self.patches[cell.drop].size;
        let strides = [1, width, width * height];
        (cell.start + AXIS * strides[2] * depth, from_fn(|k| strides[(AXIS + k) % 3]))
    }

    /// Adds one component of the forces at a cell's points to a load. Half of its coefficients at a
    /// time stay in the registers, here and in `read`.
    #[inline(never)]
    fn push<const AXIS: usize>(&self, cell: &Cell, forces: &[f64], load: &mut [f64]) {
        let (start, [own, next, last]) = self.strides::<AXIS>(cell);
        for half in 0..2 {
            let mut block: Block = [[f64x2::ZERO; 3]; 3];
            for (point, &force) in self.points[cell.points.clone()].iter().zip(forces) {
                let along = point[AXIS].along[half] * force;
                for (row, outer) in block.iter_mut().zip(point[(AXIS + 1) % 3].across) {
                    let along = along * outer;
                    row.iter_mut()
                        .zip(point[AXIS].across)
                        .for_each(|(sum, inner)| *sum += along * inner);
                }
            }
            for (k, row) in block.iter().enumerate() {
                for (j, sum) in row.iter().enumerate() {
                    let (at, [a, b]) =
                        (start + 2 * half * own + j * next + k * last, sum.to_array());
                    load[at] += a;
                    load[at + own] += b;
                }
            }
        }
    }

    /// Adds one component's part to the fluxes at a cell's points, each of which is its lanes' sum.
    #[inline(never)]
    fn read<const AXIS: usize>(&self, cell: &Cell, velocity: &[f64], fluxes: &mut [f64x2]) {
        let (start, [own, next, last]) = self.strides::<AXIS>(cell);
        for half in 0..2 {
            let mut block: Block = [[f64x2::ZERO; 3]; 3];
            for (k, row) in block.iter_mut().enumerate() {
                for (j, pair) in row.iter_mut().enumerate() {
                    let at = start + 2 * half * own + j * next + k * last;
                    *pair = f64x2::new([velocity[at], velocity[at + own]]);
                }
            }
            for (point, flux) in self.points[cell.points.clone()].iter().zip(&mut *fluxes) {
                let sum = |[a, b, c]: [f64x2; 3], [p, q, r]: [f64; 3]| a * p + b * q + c * r;
                let row = |k: usize| sum(block[k], point[AXIS].across);
                *flux += sum([row(0), row(1), row(2)], point[(AXIS + 1) % 3].across)
                    * point[AXIS].along[half];
            }
        }
    }

    /// The flux of u = (y - middle, 0, 0), which the rule integrates exactly.
    pub fn shear_flux(&self, middle: f64) -> DVector<f64> {
        let mut flux = DVector::zeros(self.surface.nodes.len());
        for triangle in &self.surface.topology.triangles {
            let corners @ [a, b, c] = self.surface.corners(triangle);
            let speeds =
                (Point::new(a.y, b.y, c.y).add_scalar(-middle) * (normal(corners).x / 6.0)).into();
            for (&node, share) in triangle.iter().zip(spread(spread::<f64>(speeds))) {
                flux[node] += share;
            }
        }
        flux
    }
}
