//! The description of a run: its types, presets and validation. No numerics.

mod combinations;
mod flows;
mod laws;
mod limits;
mod merge;
mod presets;
mod problem;
mod reader;
mod resolution;
mod spatial;
pub(crate) mod sphere;
mod text;
#[cfg(target_arch = "wasm32")]
pub(crate) mod typed;
mod types;
mod validate;

pub(crate) use laws::covers_sides;
pub(crate) use limits::{MAX_DROPS, MAX_NODES, NODES_PER_CELL};
pub(crate) use reader::{Open, read};
#[cfg(target_arch = "wasm32")]
pub(crate) use resolution::steps_in;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use text::check_size;
pub(crate) use types::*;
pub use types::{Preserve, Scenario};

use crate::{error::Result, json};
use presets::PRESETS;

impl Scenario {
    /// The force on a drop per unit of its volume.
    pub(crate) fn weight(&self) -> f64 {
        let gravity = self.gravity.iter().map(|part| part * part).sum::<f64>().sqrt();
        (self.inside.density - self.outside.density).abs() * gravity
    }

    /// This scenario with `changes` merged over it: objects merge, arrays and `walls` replace.
    /// Changes that name a `preset` start from that instead.
    pub fn with_json(&self, changes: &str) -> Result<Self> {
        read(Some(self), &[changes], &reader::choose_nothing)
    }

    /// JSON with every key explicit, so that its meaning does not depend on any preset.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// The names that `preset` takes.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|&(name, _)| name)
    }

    /// The time step.
    pub fn dt(&self) -> f64 {
        self.dt
    }

    /// Where a player should stop. A simulation can step past it.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    /// Whether a step is Euler's, without multipliers.
    pub(crate) fn is_classical(&self) -> bool {
        self.scheme == Scheme::Euler && self.preserve == Preserve::None
    }

    pub(crate) fn has_constant_tension(&self) -> bool {
        self.surfactant.is_none() && self.membrane.is_none()
    }

    /// The tension that restores the shape of a drop of this radius: the clean interface's, or what
    /// a membrane's bending amounts to.
    pub(crate) fn tension(&self, radius: f64) -> f64 {
        self.membrane.map_or(self.surface_tension, |membrane| membrane.bending / radius.powi(2))
    }

    pub(crate) fn is_spatial(&self) -> bool {
        self.domain.geometry == Geometry::Spatial
    }

    /// Gravity along the first `D` axes.
    pub(crate) fn gravity<const D: usize>(&self) -> [f64; D] {
        std::array::from_fn(|axis| self.gravity[axis])
    }

    /// The box along x, y and z. In the plane it has no depth.
    pub(crate) fn sides(&self) -> [[f64; 2]; 3] {
        [self.domain.x, self.domain.y, self.domain.z.unwrap_or_default()]
    }

    /// Cells along each axis: `mesh.h` rounded so that a whole number fits each way.
    pub(crate) fn cells<const D: usize>(&self) -> [usize; D] {
        let sides = self.sides();
        std::array::from_fn(|axis| {
            ((sides[axis][1] - sides[axis][0]) / self.mesh.h).round() as usize
        })
    }
}

impl MeshOptions {
    /// Whether the pressure jumps within each cut cell, if there are any.
    pub(crate) fn pressure_jumps(&self) -> bool {
        self.cut_cells == CutCells::Jump && self.xfem
    }
}

/// Whether changes bring drops of their own, even ones equal to the present scenario's.
#[cfg(target_arch = "wasm32")]
pub(crate) fn names_drops(changes: &str) -> bool {
    text::parse(changes)
        .is_ok_and(|root| ["drops", "preset"].iter().any(|key| text::member(&root, key).is_some()))
}
