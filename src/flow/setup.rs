//! The parameters of the flow, in two parts: those that the factorisation is built on, and those
//! that can change under it.

use super::walls::Boundary;
use crate::{
    interface::Point,
    scenario::{CutCells, Fluid, Geometry, MeshKind, PressureSpace},
};

/// Without this share of the viscosities' difference, a kink would slide freely through a bubble.
/// At 0.1 or 1, the worst error of a bubble's tangential mobility is two to three times as large.
const KINK_STIFFENING: f64 = 0.3;

/// Settings that change only the speed.
#[derive(Clone, Copy, PartialEq)]
pub struct Tuning {
    /// From this many triangles a window and a band save more than they cost.
    pub large_mesh: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { large_mesh: 25_000 }
    }
}

/// The mesh, its unknowns and its walls.
#[derive(Clone, PartialEq)]
pub struct Layout {
    pub boundary: Boundary,
    pub geometry: Geometry,
    pub kind: MeshKind,
    pub h: f64,
    pub cells: [usize; 2],
    pub pressure: PressureSpace,
    pub tuning: Tuning,
}

impl Layout {
    /// The longer side of a cell.
    pub fn cell(&self) -> f64 {
        let cells = Point::from(self.cells.map(|count| count as f64));
        self.boundary.region.outer.size().component_div(&cells).max()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Physics {
    pub inside: Fluid,
    pub outside: Fluid,
    pub gravity: Point,
    pub surface_tension: f64,
    pub cut_cells: CutCells,
    pub xfem: bool,
    /// Whether the pressure jumps within each cut cell, if there are any.
    pub pressure_jumps: bool,
}

impl Physics {
    /// The density where the inner fluid has this share.
    pub fn density(&self, share: f64) -> f64 {
        blend(self.inside.density, self.outside.density, share)
    }

    /// Gravity's force on a unit volume of the inner fluid, less that on the outer. A hydrostatic
    /// pressure carries the rest.
    pub fn excess_weight(&self) -> Point {
        self.gravity * (self.inside.density - self.outside.density)
    }

    /// The viscosity that resists a kink of the velocity, where the inner fluid has this share.
    pub fn kink_viscosity(&self, share: f64) -> f64 {
        let (inner, outer) = (self.inside.viscosity, self.outside.viscosity);
        blend(outer, inner, share) + KINK_STIFFENING * (outer - inner).max(0.0)
    }

    pub fn least_viscosity(&self) -> f64 {
        self.inside.viscosity.min(self.outside.viscosity)
    }
}

/// Exact when the two values agree, so that equal fluids are factorised once.
pub fn blend(inner: f64, outer: f64, share: f64) -> f64 {
    if share == 1.0 { inner } else { outer + share * (inner - outer) }
}
