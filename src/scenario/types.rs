//! A scenario with every default filled in.

use serde::{Deserialize, Serialize};

/// A complete, validated description of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scenario {
    pub(crate) domain: Domain,
    pub(crate) mesh: MeshOptions,
    pub(crate) drops: Vec<DropSpec>,
    pub(crate) inside: Fluid,
    pub(crate) outside: Fluid,
    pub(crate) surface_tension: f64,
    pub(crate) gravity: [f64; 2],
    pub(crate) scheme: Scheme,
    pub(crate) preserve: Preserve,
    pub(crate) predictor: Predictor,
    pub(crate) dt: f64,
    pub(crate) end_time: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Domain {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub walls: Walls,
    pub hole: Option<Hole>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hole {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Walls {
    NoSlip,
    Shear(f64),
    Source(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct MeshOptions {
    pub kind: MeshKind,
    pub h: f64,
    pub pressure: PressureSpace,
    pub xfem: bool,
    pub cut_cells: CutCells,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MeshKind {
    Unfitted,
    Fitted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum PressureSpace {
    #[serde(rename = "P1+P0")]
    P1P0,
    P1,
    P0,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CutCells {
    Mean,
    Fraction,
}

/// Exactly one of `ellipse` and `polygon` is given, and an ellipse always has `nodes`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DropSpec {
    pub ellipse: Option<Ellipse>,
    pub polygon: Option<Vec<[f64; 2]>>,
    pub nodes: Option<usize>,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Ellipse {
    pub center: [f64; 2],
    pub semi_axes: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Spacing {
    Arclength,
    Angle,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fluid {
    pub viscosity: f64,
    pub density: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scheme {
    Euler,
    Cn,
    Bdf2,
}

/// Which of the two identities Lagrange multipliers enforce.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Preserve {
    /// The energy identity and each drop's area.
    Both,
    /// The energy identity alone.
    Energy,
    /// Each drop's area alone.
    Volume,
    /// Neither: with Euler steps, the scheme of Barrett, Garcke and Nürnberg.
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Predictor {
    Bgn,
    Euler,
}

impl Scenario {
    /// Cells along x and y: `mesh.h` rounded so that a whole number fits each way.
    pub(crate) fn cells(&self) -> [usize; 2] {
        [self.domain.x, self.domain.y].map(|[low, high]| ((high - low) / self.mesh.h).round() as usize)
    }
}
