//! Two-phase flow, planar, axisymmetric or three-dimensional, by the Lagrange multiplier schemes of
//! Garcke, Trautwein and Zhang (arXiv 2508.12326), which keep the energy identity and each drop's
//! volume to round-off.

mod accuracy;
mod budget;
mod clock;
mod codec;
mod diagnostics;
mod error;
mod fem;
mod flow;
mod interface;
mod json;
mod law;
mod mesh;
mod mobility;
mod record;
mod remedy;
mod report;
mod scenario;
mod scheme;
mod simulation;
mod sort;
mod sparse;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use accuracy::{Companion, ErrorEstimate, ErrorSource, Estimator, Progress, estimate_error};
pub use error::{Cause, Error, ErrorCode};
pub use record::Record;
pub use remedy::RemedyName;
pub use report::{
    Columns, DropState, FallBack, Matrices, MeshState, MobilityMatrix, Report, SparseMatrix, State,
    Timings, UnknownKind, Unknowns, Warning, WarningCode,
};
pub use scenario::{Preserve, Scenario};
pub use simulation::{OwnStep, Simulation};
