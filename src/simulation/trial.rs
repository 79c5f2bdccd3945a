//! Trying a remedy on a copy of the run, before a failure offers it.

use super::{medium::Medium, run::Run};
use crate::{codec::Sections, interface::Surface, record::Record};

/// A trial is made only if it takes at most this many steps, on a run of at most this size.
const MOST_STEPS: f64 = 8.0;
const MOST_CELLS: f64 = 4096.0;
const MOST_NODES: usize = 512;

impl<M: Medium> Run<M> {
    /// Whether these changes get the run past the step that failed. `None` if that is dear to learn.
    pub(super) fn gets_past(&self, changes: &Record) -> Option<bool> {
        let scenario = self.scenario.with_json(&changes.to_string()).ok()?;
        let steps = (self.scenario.dt / scenario.dt - 1e-6).ceil();
        let is_small = !scenario.is_spatial()
            && (!scenario.has_fluid() || scenario.cell_count(scenario.mesh.h) <= MOST_CELLS)
            && self.trajectory.curve.nodes().len() <= MOST_NODES;
        if !is_small || steps > MOST_STEPS {
            return None;
        }
        let (saved, mut sections) = Sections::open(&self.snapshot()).ok()?;
        let mut copy = Self::restore(saved, &mut sections)?;
        copy.carry_on(scenario).ok()?;
        Some((0..steps as u32).all(|_| copy.step_trying(|_, _| None).is_ok()))
    }
}
