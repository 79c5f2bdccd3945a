//! The fluids' momentum, stepped by the same rule as the nodes.

use crate::{
    flow::{Bulk, Flow, Handover, Momentum, Physics, Start},
    interface::{Interface, Point},
    mobility::Unsolvable,
    scenario::{Scenario, Scheme},
    scheme::Rule,
};
use nalgebra::DVector;

pub struct Motion {
    pub now: Momentum,
    /// One step earlier, for BDF2.
    pub older: Option<Momentum>,
}

impl Motion {
    pub fn at_rest(triangles: usize) -> Self {
        Self { now: Momentum(vec![[Point::zeros(); 6]; triangles]), older: None }
    }

    /// The predictor shares this with the main stage, and so the factors away from the interface.
    pub fn start(&self, rule: Rule, dt: f64) -> Start {
        let older = self.older.as_ref().filter(|_| rule.lead() != 0.0);
        let base =
            older.map_or_else(|| self.now.clone(), |old| self.now.towards(old, -rule.lead()));
        Start { base, rate: rule.rate(dt) }
    }

    /// After a step from `start` with this flow, which for Crank-Nicolson is the midpoint's.
    pub fn then(self, start: &Start, flow: &Flow, physics: &Physics, scheme: Scheme) -> Self {
        let solved = Momentum::of(&flow.placement, physics, flow.response.values.as_slice());
        let now = start.base.towards(&solved, scheme.rule(true).stretch());
        Self { now, older: scheme.looks_back().then_some(self.now) }
    }

    /// A flow that shows the `known` unknowns, which include all velocities. The rest, and its
    /// matrices, are those of a step from here under this force.
    pub fn flow(
        &self,
        scenario: &Scenario,
        bulk: &mut Bulk,
        (curve, force): (&Interface, DVector<f64>),
        known: &[f64],
    ) -> Result<Flow, Unsolvable> {
        let start = self.start(scenario.scheme.rule(self.older.is_some()), scenario.dt);
        let mut flow = bulk.flow(
            curve,
            Handover { inertia: Some((&start, known)), ..Handover::default() },
            force,
        )?;
        flow.response.values.iter_mut().zip(known).for_each(|(value, known)| *value = *known);
        Ok(flow)
    }
}
