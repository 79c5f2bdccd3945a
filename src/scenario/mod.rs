//! The description of a run: its types, presets and validation. No numerics.

mod types;

pub use types::{Preserve, Scenario};
pub(crate) use types::*;
