//! Signs that the numbers are wrong although the identities hold, and reasons why a step failed.
//!
//! Each check gives a cause, its figures and its remedies, and only then a sentence. A check stands
//! once for all geometries. What it needs to measure comes from the interface, through
//! [`Inspected`], and from the fluids, through [`Examined`]. The thresholds come from comparisons
//! with refined runs, which `docs/validation.md` describes.

mod coarseness;
mod contrast;
mod curves;
mod damping;
pub mod failure;
mod finding;
mod fluids;
mod frame;
mod inertia;
mod laws;
mod onsets;
pub mod own_step;
mod pace;
pub mod remedies;
mod resolution;
mod situation;
mod speed;
mod step_error;
mod surfaces;
mod wrinkles;

pub use contrast::{Motion, accurate_cell, capillary_rate};
pub use damping::rings;
pub use frame::{Coordinates, Frame, number};
pub use laws::greatest_jump;
pub use situation::{Books, Examined, Given, Inspected, Instability, Loss, Memory, Situation};
pub use step_error::{StepError, relaxation_rate};
pub use wrinkles::{Buckling, Wrinkles};

use situation::{Found, Subject};

/// An error that adds up is worth a warning once it reaches this share of the radius.
const PLACE_ERROR: f64 = 0.05;
