//! A known curve in the mesh, with all that the equations take from it.

use super::{coupling::Coupling, material::Materials, tuning::Strategy, weight::Weight};
use crate::{
    fem::{element::Element, field::velocities},
    interface::Interface,
    mesh::{Mesh, fitted::Fitted},
};
use std::rc::Rc;

pub struct Placement {
    pub curve: Interface,
    pub mesh: Rc<Mesh>,
    pub fitted: Option<Fitted>,
    pub(super) materials: Materials,
    pub(super) coupling: Coupling,
    pub(super) weight: Weight,
    /// The inflow that XFEM holds each drop to; `None` without it.
    pub(super) inflow: Option<Vec<f64>>,
    pub(super) strategy: Strategy,
    /// Whether the mesh is large enough for a window and a band.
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
