//! What a simulation tells its caller.

use crate::scenario::Preserve;
use serde::Serialize;

/// The outcome of one time step. Crank-Nicolson gives rates and multipliers at the midpoint.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Report {
    /// Steps taken, this one included.
    pub step: u32,
    /// The time reached.
    pub time: f64,
    /// Surface tension times the length of all interfaces.
    pub energy: f64,
    /// The area that the interfaces enclose.
    pub volume: f64,
    /// The rate of viscous dissipation: the integral of 2 mu D:D.
    pub dissipation: f64,
    /// The power of gravity and moving walls.
    pub work: f64,
    /// Energy dissipated since the baseline, summed by the scheme's own rule.
    pub dissipated: f64,
    /// Work done since the baseline, summed by the scheme's own rule.
    pub work_done: f64,
    /// The signed defect of the scheme's energy identity over this step, over the baseline energy.
    pub energy_residual: f64,
    /// The signed defect of the scheme's volume identity over this step, over the baseline area,
    /// for the drop where it is largest.
    pub volume_residual: f64,
    /// Area gained since the baseline beyond what a source supplied, over the baseline area.
    pub volume_drift: f64,
    /// The energy multiplier.
    pub lambda_energy: f64,
    /// The volume multiplier of each drop.
    pub lambda_volume: Vec<f64>,
    /// Newton updates that moved the multipliers; 0 for a linear step.
    pub newton_iterations: u32,
    /// What this step really enforced.
    pub enforced: Preserve,
}

/// The interfaces at the current time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct State {
    /// The time reached.
    pub time: f64,
    /// Steps taken.
    pub step: u32,
    /// Surface tension times the length of all interfaces.
    pub energy: f64,
    /// The area that the interfaces enclose.
    pub volume: f64,
    /// The drops, in the scenario's order.
    pub drops: Vec<DropState>,
}

/// One drop's interface.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct DropState {
    /// x0, y0, x1, y1, ... anticlockwise, with no closing point.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub nodes: Vec<f64>,
    /// The curvature at each node, with the paper's sign: -1/r on a circle.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub curvature: Vec<f64>,
    /// The polygon's length.
    pub perimeter: f64,
    /// The polygon's area.
    pub area: f64,
    /// The centre of that area.
    pub centroid: [f64; 2],
}

/// The bulk mesh on which the current velocity and pressure were computed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MeshState {
    /// x0, y0, x1, y1, ...
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub vertices: Vec<f64>,
    /// Three vertex indices a triangle, anticlockwise.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint32Array"))]
    pub triangles: Vec<u32>,
    /// Each triangle's share of the inner phase under the cut-cell rule: strictly between 0 and 1
    /// where the interface cuts it.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub inside: Vec<f64>,
    /// How often a fitted mesh was generated anew since the baseline.
    pub remeshes: u32,
}

/// Why the numbers may be poor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningCode {
    /// A drop is smaller than a cell.
    SmallDrop,
    /// A drop has more nodes a cell than the flow can smooth.
    CrowdedNodes,
    /// A drop has stretched or sharpened beyond what its nodes resolve.
    UnderResolved,
}

/// Advice about the current state; the run goes on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Warning {
    /// The kind of trouble.
    pub code: WarningCode,
    /// The cause and what to change.
    pub message: String,
    /// Where it is worst.
    pub at: [f64; 2],
}
