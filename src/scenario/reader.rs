//! From texts to a scenario: each is merged over what came before, and the result is checked.

use super::{
    merge::{self, Node},
    presets::{self, PRESETS},
    problem::{Checked, Problem},
    text::{self, member},
    types::Scenario,
    validate,
};
use crate::error::Result;
use jsonc_parser::ast::Value;

/// The newest version of the format.
const VERSION: u32 = 1;

/// The numerical keys that no text gave. A drop's `nodes` are open where it has none.
#[derive(Clone, Copy)]
pub struct Open {
    pub h: bool,
    pub kind: bool,
    pub adapt: bool,
    pub scheme: bool,
    pub preserve: bool,
    pub dt: bool,
}

/// Gives the open keys their values, in a scenario whose physics has been checked.
pub type Choose<'a> = &'a dyn Fn(&mut Scenario, Open) -> Result<()>;

/// Merges each text over the preset that it names, or else over the one before. The first is merged
/// over `base`, if there is one. If it has neither that nor a version, the numerics are chosen.
pub fn read(base: Option<&Scenario>, texts: &[&str], choose: Choose) -> Result<Scenario> {
    let (mut scenario, mut open) = (base.cloned(), None);
    for (index, json) in texts.iter().enumerate() {
        text::check_size(json.len())?;
        let json = text::unwrap(json);
        let root = text::parse(json)?;
        let explain = |problem: Problem| problem.into_error(json, &root);

        // A newer file may well have keys that we do not know, so its version speaks first.
        check_version(&root).map_err(explain)?;
        let base = match (member(&root, "preset"), scenario) {
            (Some(name), _) => {
                let names: Vec<_> = Scenario::presets().collect();
                open = None;
                let preset = PRESETS[Node::new(name, "preset").choice(&names).map_err(explain)?].1;
                read(Some(&default()?), &[preset], choose)?.to_json()
            }
            (None, Some(base)) => base.to_json(),
            // Saved files state their version, and must not follow a retuned default.
            (None, None) if member(&root, "version").is_some() => presets::VERSION_1.into(),
            (None, None) => {
                open = Some(Open {
                    h: true,
                    kind: true,
                    adapt: true,
                    scheme: true,
                    preserve: true,
                    dt: true,
                });
                let mut physics = default()?;
                physics.drops[0].nodes = None;
                physics.to_json()
            }
        };
        let merged = merge::merge(&root, &text::parse(&base)?).map_err(explain)?;
        let mut merged = flatten(merged, &root);
        open = open.map(|open| open.without(&root));
        if let Some(open) = open {
            validate::check_problem(&mut merged).map_err(explain)?;
            if index + 1 < texts.len() {
                scenario = Some(merged);
                continue;
            }
            choose(&mut merged, open)?;
        }
        scenario = Some(validate::complete(merged).map_err(explain)?);
    }
    scenario.map_or_else(default, Ok)
}

/// For a base, which leaves nothing open.
pub fn choose_nothing(_: &mut Scenario, _: Open) -> Result<()> {
    Ok(())
}

fn default() -> Result<Scenario> {
    read(None, &[presets::DEFAULT], &choose_nothing)
}

impl Open {
    fn without(self, changes: &Value) -> Self {
        let lacks = |key| member(changes, key).is_none();
        let mesh_lacks = |key| member(changes, "mesh").and_then(|mesh| member(mesh, key)).is_none();
        Self {
            h: self.h && mesh_lacks("h"),
            // Whoever sets a key of the cut cells means the mesh that has them.
            kind: self.kind && ["kind", "cutCells", "xfem"].into_iter().all(mesh_lacks),
            adapt: self.adapt && lacks("adapt"),
            scheme: self.scheme && lacks("scheme"),
            preserve: self.preserve && lacks("preserve"),
            dt: self.dt && lacks("dt"),
        }
    }
}

/// A geometry with two axes does not inherit a third from its base.
fn flatten(mut scenario: Scenario, changes: &Value) -> Scenario {
    if !scenario.is_spatial() {
        if member(changes, "domain").and_then(|domain| member(domain, "z")).is_none() {
            scenario.domain.z = None;
        }
        if member(changes, "gravity").is_none() {
            scenario.gravity.truncate(2);
        }
    }
    scenario
}

fn check_version(root: &Value) -> Checked<()> {
    let Some(value) = member(root, "version") else { return Ok(()) };
    match Node::new(value, "version").whole_number()? {
        VERSION => Ok(()),
        0 => Err(Problem::new("version", format!("must be {VERSION}, not 0."))),
        newer => Err(Problem::new(
            "version",
            format!("is {newer}, but this stokes-lab reads up to {VERSION}. Use a newer release."),
        )),
    }
}
