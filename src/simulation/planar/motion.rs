//! The fluids' velocity, stepped by the same rule as the nodes.

use crate::{
    flow::{Bulk, Flow, Handover, Start, towards},
    interface::Interface,
    mobility::Unsolvable,
    scenario::{Scenario, Scheme},
    scheme::Rule,
};
use nalgebra::DVector;

#[derive(Default)]
pub struct Motion {
    /// At the mesh's nodes, as x0, y0, x1, ...
    pub now: Vec<f64>,
    /// For BDF2: what the fluid now at each node had one step earlier.
    pub older: Option<Vec<f64>>,
    /// For Crank-Nicolson: what the last step's stage added to the velocity. It may be empty.
    pub kick: Vec<f64>,
    pub kinetic_energy: f64,
    /// The bulk's multiplier in the last step, and the energy that it has added since the baseline.
    pub multiplier: f64,
    pub repaid: f64,
}

impl Motion {
    /// A velocity with no past, with the interface at `curve`.
    pub fn new(now: Vec<f64>, bulk: &Bulk, curve: &Interface) -> Self {
        Self { kinetic_energy: bulk.medium_at(curve).kinetic_energy(&now), now, ..Self::default() }
    }

    /// The predictor shares this with the main stage, and so the factors away from the interface.
    pub fn start(&self, rule: Rule, dt: f64) -> Start {
        let is_midpoint = rule == Rule::Midpoint;
        Start {
            base: towards(&self.now, self.older.as_ref().unwrap_or(&self.now), -rule.lead()),
            rate: rule.rate(dt),
            span: rule.span(dt),
            first: (!is_midpoint).then(|| self.now.clone()),
            energy: is_midpoint.then_some(self.kinetic_energy),
        }
    }

    /// After a step from `start` to `curve` with this flow, which for Crank-Nicolson is the midpoint's.
    pub fn then(
        &self,
        start: &Start,
        (flow, curve): (&Flow, &Interface),
        bulk: &Bulk,
        scheme: Scheme,
    ) -> Self {
        let solved = &flow.response.values.as_slice()[..self.now.len()];
        let (known, carrier) = (bulk.medium(&flow.placement), start.carrier(solved));
        let Some(terms) = flow.terms().filter(|_| scheme == Scheme::Cn) else {
            let older = scheme.looks_back().then(|| known.carry(&self.now, &carrier, start.span));
            let kinetic_energy = known.kinetic_energy(solved);
            return Self { now: solved.to_vec(), older, kinetic_energy, ..Self::default() };
        };
        // The stage balances the kinetic energy exactly. Carrying, before and after it, should keep
        // that energy, and the multiplier makes it.
        let kick: Vec<f64> = solved.iter().zip(&terms.base).map(|(u, base)| u - base).collect();
        let energy = known.kinetic_energy(&towards(&terms.base, solved, Rule::Midpoint.stretch()));
        let kicked = known.steady(solved, [&kick, &self.kick], 2.0 * start.span);
        let (mut now, new) = (known.carry(&kicked, &carrier, start.span), bulk.medium_at(curve));
        let multiplier = terms.factor * new.restore(&mut now, energy) - 1.0;
        let repaid = self.repaid + energy * (1.0 - (1.0 + multiplier).powi(-2));
        Self {
            kinetic_energy: new.kinetic_energy(&now),
            now,
            older: None,
            kick,
            multiplier,
            repaid,
        }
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
