//! Numerics that follow from the problem, and an estimate of the error that they leave.
//! `docs/accuracy.md` explains both.
//!
//! Choosing takes a short trial run. So scenarios are read from here, above the simulation.

mod choice;
mod distance;
mod estimate;
mod geometric;
mod outlook;

pub use estimate::{Companion, ErrorEstimate, ErrorSource, Estimator, Progress, estimate_error};

use crate::{
    error::Result,
    scenario::{self, Scenario},
};

impl Scenario {
    /// Reads a scenario: a JSON object whose keys override its `preset`. With no `preset` and no
    /// `version`, the mesh, the nodes, the scheme with its multipliers and the step are chosen to suit the problem,
    /// unless they are given.
    ///
    /// Comments, trailing commas, numbers in quotes and other letter case are accepted. The drops'
    /// shapes are checked when a simulation starts.
    ///
    /// ```
    /// # use stokes_lab::Scenario;
    /// let scenario = Scenario::from_json(r#"{ "preset": "shear", "mesh": { "h": "1/8" } }"#)?;
    /// assert!(scenario.to_json().contains(r#""h":0.125"#));
    /// # Ok::<(), stokes_lab::Error>(())
    /// ```
    pub fn from_json(json: &str) -> Result<Self> {
        Self::from_layers(&[json])
    }

    /// Reads the contents of a scenario file, in UTF-8 or UTF-16.
    ///
    /// Keys and values are ASCII, which reads the same in any other code page, and in UTF-16 with
    /// no byte-order mark once its zero bytes are gone. In WebAssembly the host decodes the file.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        scenario::check_size(bytes.len())?;
        Self::from_json(&encoding_rs::UTF_8.decode(bytes).0.replace('\0', ""))
    }

    /// Merges each text over those before it, and only then chooses what they all leave open.
    pub(crate) fn from_layers(texts: &[&str]) -> Result<Self> {
        scenario::read(None, texts, &choice::choose)
    }
}
