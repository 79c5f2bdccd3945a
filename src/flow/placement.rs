//! A known curve in the mesh, with all that the equations take from it.

use super::{
    coupling::Coupling, cut_mass::CutMass, material::Materials, tuning::Strategy, weight::Weight,
};
use crate::{
    fem::{
        element::{self, Element, Matrix},
        field::velocities,
        material::hash,
    },
    interface::Interface,
    mesh::{Mesh, fitted::Fitted},
};
use nalgebra::DVector;
use std::rc::Rc;

pub struct Placement {
    pub curve: Interface,
    pub mesh: Rc<Mesh>,
    pub fitted: Option<Fitted>,
    pub(super) materials: Materials,
    pub(super) cut_mass: Rc<CutMass>,
    pub(super) coupling: Coupling,
    pub(super) weight: Weight,
    /// The inflow that XFEM holds each drop to; `None` without it.
    pub(super) inflow: Option<Vec<f64>>,
    /// Whether the pressure jumps within the cut cells.
    pub(super) pressure_jumps: bool,
    pub(super) strategy: Strategy,
    /// Whether the mesh is so large that its factors exceed the cache, and a window and a band pay.
    pub(super) is_large: bool,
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

    /// For each triangle, a hash of all that its matrix takes from the fluids.
    pub(super) fn stamps(&self) -> Vec<u64> {
        let mut stamps = self.materials.stamps();
        for (index, mass) in &self.cut_mass.0 {
            stamps[*index] = hash(stamps[*index], mass.as_flattened());
        }
        stamps
    }

    /// Writes a triangle's whole matrix.
    #[inline(always)]
    pub(super) fn write(&self, index: usize, matrix: &mut Matrix) {
        self.element(index).write(matrix);
        if let Some(mass) = self.cut_mass.of(index) {
            let [outer, inner] = self.materials.phases;
            element::add_mass(matrix, inner.mass - outer.mass, mass);
        }
    }

    pub(super) fn matrix(&self, index: usize) -> Matrix {
        let mut matrix = Matrix::default();
        self.write(index, &mut matrix);
        matrix
    }

    /// The integral of 2 mu D:D, with the small share of the seals.
    pub(super) fn dissipation(&self, values: &[f64]) -> f64 {
        let in_triangle =
            |index| self.element(index).dissipation(&velocities(&self.mesh, index, values));
        (0..self.mesh.triangle_count()).map(in_triangle).sum()
    }

    /// What the kinks in the cut cells dissipate under this force.
    pub(super) fn slip_power(&self, force: &DVector<f64>) -> f64 {
        let mut flux = DVector::zeros(force.len());
        self.coupling.slip(force.as_slice(), flux.as_mut_slice());
        force.dot(&flux)
    }

    /// A pressure of one in this drop, as a normal force at the interface's nodes.
    pub(super) fn unit_pressure(&self, drop: usize) -> Vec<f64> {
        let mut unit = vec![0.0; self.curve.nodes.len()];
        unit[self.curve.ranges[drop].clone()].fill(1.0);
        unit
    }
}
