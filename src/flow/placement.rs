//! A known curve in the mesh, with all that the equations take from it.

use super::{basis, coupling::Coupling, element::Element, material::Materials};
use crate::{
    interface::{Interface, Point},
    mesh::{Mesh, fitted::Fitted},
    scenario::Geometry,
};
use std::{
    ops::{Index, IndexMut},
    rc::Rc,
};

pub struct Placement {
    pub curve: Interface,
    pub mesh: Rc<Mesh>,
    pub fitted: Option<Fitted>,
    pub(super) materials: Materials,
    pub(super) coupling: Coupling,
    pub(super) weight: Weight,
    /// The inflow that XFEM holds each drop to; `None` without it.
    pub(super) inflow: Option<Vec<f64>>,
}

impl Placement {
    /// Each triangle's share of the inner phase.
    pub fn inside(&self) -> &[f64] {
        &self.materials.inside
    }

    #[inline(always)]
    pub(super) fn element(&self, index: usize) -> Element {
        let (triangle, material) = (self.mesh.model(index), self.materials.of(index));
        Element { triangle, geometry: self.curve.geometry, material }
    }

    /// The integral of 2 mu D:D, with the small share of the seals.
    pub(super) fn dissipation(&self, values: &[f64]) -> f64 {
        let in_triangle =
            |index| self.element(index).dissipation(&velocities(&self.mesh, index, values));
        (0..self.mesh.triangle_count()).map(in_triangle).sum()
    }

    /// A pressure of one in this drop, as a normal force at the interface's nodes.
    pub(super) fn unit_pressure(&self, drop: usize) -> Vec<f64> {
        let mut unit = vec![0.0; self.curve.nodes.len()];
        unit[self.curve.ranges[drop].clone()].fill(1.0);
        unit
    }
}

/// The velocity at a triangle's nodes.
pub fn velocities(mesh: &Mesh, triangle: usize, values: &[f64]) -> [Point; 6] {
    mesh.nodes(triangle).map(|node| Point::new(values[2 * node], values[2 * node + 1]))
}

/// Gravity's load, less what the hydrostatic pressure carries.
#[derive(Default)]
pub struct Weight {
    gravity: Point,
    /// The mass at each node of each triangle that has any.
    masses: Vec<(usize, f64)>,
    pub triangles: Vec<usize>,
}

impl Weight {
    /// `density` turns a triangle's share of the inner phase into the density that needs a load.
    pub fn new(
        (mesh, geometry): (&Mesh, Geometry),
        inside: &[f64],
        density: impl Fn(f64) -> f64,
        gravity: Point,
    ) -> Self {
        if gravity == Point::zeros() {
            return Self::default();
        }
        let is_weightless = [0.0, 1.0].map(|share| density(share) == 0.0);
        let triangles: Vec<usize> = match is_weightless {
            [true, true] => Vec::new(),
            [true, false] => (0..inside.len()).filter(|&index| inside[index] != 0.0).collect(),
            [false, _] => (0..inside.len()).collect(),
        };
        let first = if geometry == Geometry::Planar { 3 } else { 0 };
        let mut masses = Vec::with_capacity((6 - first) * triangles.len());
        for &index in &triangles {
            let (nodes, density) = (mesh.nodes(index), density(inside[index]));
            let volumes = basis::integrals(mesh.triangle(index), geometry);
            masses.extend((first..6).map(|k| (nodes[k], density * volumes[k])));
        }
        Self { gravity, masses, triangles }
    }

    pub fn add_to(&self, load: &mut (impl IndexMut<usize, Output = f64> + ?Sized)) {
        for &(node, mass) in &self.masses {
            load[2 * node] += mass * self.gravity.x;
            load[2 * node + 1] += mass * self.gravity.y;
        }
    }

    pub fn power(&self, velocity: &(impl Index<usize, Output = f64> + ?Sized)) -> f64 {
        let momentum = |&(node, mass): &(usize, f64)| {
            Point::new(velocity[2 * node], velocity[2 * node + 1]) * mass
        };
        self.gravity.dot(&self.masses.iter().map(momentum).sum::<Point>())
    }
}
