//! Two-phase Stokes flow in two dimensions, by the Lagrange multiplier schemes of Garcke,
//! Trautwein and Zhang (arXiv 2508.12326), which keep the energy identity and each drop's area to
//! round-off.

mod bulk;
mod coupling;
mod error;
mod interface;
mod report;
mod scenario;
mod scheme;
mod simulation;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use error::{Error, ErrorCode};
pub use report::{DropState, MeshState, Report, State, Warning, WarningCode};
pub use scenario::{Preserve, Scenario};
pub use simulation::Simulation;
