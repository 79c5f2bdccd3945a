//! The description of a run: its types, presets and validation. No numerics.

mod combinations;
mod flows;
mod laws;
mod limits;
mod merge;
mod presets;
mod problem;
mod spatial;
mod text;
#[cfg(target_arch = "wasm32")]
pub(crate) mod typed;
mod types;
mod validate;

pub(crate) use laws::covers_sides;
pub(crate) use limits::{MAX_DROPS, MAX_NODES, NODES_PER_CELL};
pub(crate) use types::*;
pub use types::{Preserve, Scenario};

use crate::{error::Result, json};
use jsonc_parser::ast::Value;
use merge::Node;
use presets::PRESETS;
use problem::{Checked, Problem};

/// The newest version of the format.
const VERSION: u32 = 1;

impl Scenario {
    /// The force on a drop per unit of its volume.
    pub(crate) fn weight(&self) -> f64 {
        let gravity = self.gravity.iter().map(|part| part * part).sum::<f64>().sqrt();
        (self.inside.density - self.outside.density).abs() * gravity
    }

    /// Reads a scenario: a JSON object whose keys override its `preset`, by default `ellipse`.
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
        text::check_size(json.len())?;
        resolve(json, None)
    }

    /// Reads the contents of a scenario file, in UTF-8 or UTF-16.
    ///
    /// Keys and values are ASCII, which reads the same in any other code page, and in UTF-16 with
    /// no byte-order mark once its zero bytes are gone. In WebAssembly the host decodes the file.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        text::check_size(bytes.len())?;
        resolve(&encoding_rs::UTF_8.decode(bytes).0.replace('\0', ""), None)
    }

    /// This scenario with `changes` merged over it: objects merge, arrays and `walls` replace.
    /// Changes that name a `preset` start from that instead.
    pub fn with_json(&self, changes: &str) -> Result<Self> {
        text::check_size(changes.len())?;
        resolve(changes, Some(self))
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

/// Merges `json` over the preset that it names, or else over `base`, or else over the defaults.
fn resolve(json: &str, base: Option<&Scenario>) -> Result<Scenario> {
    let json = text::unwrap(json);
    let root = text::parse(json)?;
    let explain = |problem: Problem| problem.into_error(json, &root);

    // A newer file may well have keys that we do not know, so its version speaks first.
    check_version(&root).map_err(explain)?;
    let base = match (text::member(&root, "preset"), base) {
        (Some(name), _) => {
            let names: Vec<_> = Scenario::presets().collect();
            let index = Node::new(name, "preset").choice(&names).map_err(explain)?;
            Scenario::from_json(PRESETS[index].1)?.to_json()
        }
        (None, Some(base)) => base.to_json(),
        // Saved files state their version, and must not follow a retuned default.
        (None, None) if text::member(&root, "version").is_some() => presets::VERSION_1.into(),
        (None, None) => Scenario::from_json(presets::DEFAULT)?.to_json(),
    };
    let merged = merge::merge(&root, &text::parse(&base)?).map_err(explain)?;
    validate::complete(flatten(merged, &root)).map_err(explain)
}

/// A geometry with two axes does not inherit a third from its base.
fn flatten(mut scenario: Scenario, changes: &Value) -> Scenario {
    if !scenario.is_spatial() {
        if text::member(changes, "domain").and_then(|domain| text::member(domain, "z")).is_none() {
            scenario.domain.z = None;
        }
        if text::member(changes, "gravity").is_none() {
            scenario.gravity.truncate(2);
        }
    }
    scenario
}

fn check_version(root: &Value) -> Checked<()> {
    let Some(value) = text::member(root, "version") else { return Ok(()) };
    match Node::new(value, "version").whole_number()? {
        VERSION => Ok(()),
        0 => Err(Problem::new("version", format!("must be {VERSION}, not 0."))),
        newer => Err(Problem::new(
            "version",
            format!("is {newer}, but this stokes-lab reads up to {VERSION}. Use a newer release."),
        )),
    }
}
