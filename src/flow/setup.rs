//! The parameters of the flow, in two parts: those that the factorisation is built on, and those
//! that can change under it.

use super::{Tuning, walls::Boundary};
use crate::{
    interface::Point,
    scenario::{CutCells, Fluid, Geometry, MeshKind, PressureSpace},
};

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
}

impl Physics {
    /// The density where the inner fluid has this share.
    pub fn density(&self, share: f64) -> f64 {
        blend(self.inside.density, self.outside.density, share)
    }

    pub fn least_viscosity(&self) -> f64 {
        self.inside.viscosity.min(self.outside.viscosity)
    }
}

/// Exact when the two values agree, so that equal fluids are factorised once.
pub fn blend(inner: f64, outer: f64, share: f64) -> f64 {
    if share == 1.0 { inner } else { outer + share * (inner - outer) }
}
