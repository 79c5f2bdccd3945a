//! The coupling N: the integral over the surface of a hat function times a spline's normal part.
//!
//! Each triangle has the three-point rule (2/3, 1/6, 1/6), and no cell is cut.

use crate::{
    fem::spline::{Grid, Patch, Probe},
    interface::polyhedra::{Point, Polyhedra, bounds, normal},
};
use nalgebra::DVector;

pub struct Coupling {
    pub surface: Polyhedra,
    /// One around each drop. Loads and velocities are lists of their coefficients.
    pub patches: Vec<Patch>,
    /// For each triangle, a third of its area times its normal, and the point near each corner.
    triangles: Vec<(Point, [Probe; 3])>,
}

/// From values at a triangle's corners to those at its points; and it is its own transpose.
fn spread<T>([a, b, c]: [T; 3]) -> [T; 3]
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f64, Output = T>,
{
    let sixth = (a + b + c) * (1.0 / 6.0);
    [a * 0.5 + sixth, b * 0.5 + sixth, c * 0.5 + sixth]
}

impl Coupling {
    pub fn new(grid: &Grid, surface: &Polyhedra) -> Self {
        let mut patches: Vec<Patch> = Vec::new();
        let mut triangles = Vec::with_capacity(surface.topology.triangles.len());
        for drop in 0..surface.drop_count() {
            let start = patches.last().map_or(0, Patch::end);
            let patch = Patch::new(grid, bounds(surface.nodes_of(drop)), start);
            triangles.extend(surface.triangles_of(drop).iter().map(|triangle| {
                let corners = surface.corners(triangle);
                (
                    normal(corners) / 6.0,
                    spread(corners).map(|point| Probe::new(grid, &patch, point)),
                )
            }));
            patches.push(patch);
        }
        Self { surface: surface.clone(), patches, triangles }
    }

    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.patches.last().map_or(0, Patch::end)]
    }

    /// The load of a normal force at each node.
    pub fn load(&self, force: &[f64]) -> Vec<f64> {
        let (mut load, topology) = (self.zeros(), &self.surface.topology);
        for (patch, faces) in self.patches.iter().zip(&topology.faces) {
            for face in faces.clone() {
                let (normal, probes) = &self.triangles[face];
                let forces = spread(topology.triangles[face].map(|node| force[node]));
                for (probe, force) in probes.iter().zip(forces).filter(|(_, force)| *force != 0.0) {
                    probe.push(patch, normal * force, &mut load);
                }
            }
        }
        load
    }

    /// <u . nu, eta> at each node.
    pub fn flux(&self, velocity: &[f64]) -> DVector<f64> {
        let (mut flux, topology) =
            (DVector::zeros(self.surface.nodes.len()), &self.surface.topology);
        for (patch, faces) in self.patches.iter().zip(&topology.faces) {
            for face in faces.clone() {
                let ((normal, probes), mut fluxes) = (&self.triangles[face], [0.0; 3]);
                for (flux, probe) in fluxes.iter_mut().zip(probes) {
                    *flux = normal.dot(&probe.velocity(patch, velocity));
                }
                for (&node, share) in topology.triangles[face].iter().zip(spread(fluxes)) {
                    flux[node] += share;
                }
            }
        }
        flux
    }

    /// The same for u = (y - middle, 0, 0), which the rule integrates exactly.
    pub fn shear_flux(&self, middle: f64) -> DVector<f64> {
        let (mut flux, topology) =
            (DVector::zeros(self.surface.nodes.len()), &self.surface.topology);
        for (triangle, (normal, _)) in topology.triangles.iter().zip(&self.triangles) {
            let speeds = triangle.map(|node| normal.x * (self.surface.nodes[node].y - middle));
            for (&node, share) in triangle.iter().zip(spread(spread(speeds))) {
                flux[node] += share;
            }
        }
        flux
    }
}
