//! The one error type.

use serde::Serialize;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorCode {
    /// The scenario cannot be read, or describes no valid problem.
    InvalidScenario,
    /// An argument other than a scenario is malformed.
    InvalidArgument,
    /// The scenario exceeds a stated limit.
    TooLarge,
    /// A drop reached a wall, itself or another drop.
    Contact,
    /// The step's equations could not be solved.
    NoConvergence,
}

/// A failure whose message names the key or the place, and what to change.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// The kind of failure.
    pub code: ErrorCode,
    /// The cause and its remedy, in plain words.
    pub message: String,
    /// Where in the domain it happened, if it has a place.
    pub at: Option<[f64; 2]>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), at: None }
    }
}
