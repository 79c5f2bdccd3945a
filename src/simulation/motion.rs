//! The fluids' momentum, stepped by the same rule as the nodes.

use crate::{
    flow::{Before, Bulk, Flow, Momentum, Physics, Start, Unsolvable},
    interface::{Interface, Point},
    scenario::{Scenario, Scheme},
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
    pub fn start(&self, scheme: Scheme, dt: f64, is_bdf2: bool) -> Start {
        match self.older.as_ref().filter(|_| is_bdf2) {
            Some(older) => Start { base: self.now.towards(older, -1.0 / 3.0), rate: 1.5 / dt },
            None => Start {
                base: self.now.clone(),
                rate: if scheme == Scheme::Cn { 2.0 } else { 1.0 } / dt,
            },
        }
    }

    /// After a step with this flow, which for Crank-Nicolson is the midpoint's.
    pub fn then(self, flow: &Flow, physics: &Physics, scheme: Scheme) -> Self {
        let solved = Momentum::of(&flow.placement, physics, flow.response.values.as_slice());
        match scheme {
            Scheme::Euler => Self { now: solved, older: None },
            Scheme::Cn => Self { now: self.now.towards(&solved, 2.0), older: None },
            Scheme::Bdf2 => Self { now: solved, older: Some(self.now) },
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
        let start = self.start(scenario.scheme, scenario.dt, true);
        let mut flow = bulk.flow(
            curve,
            Before { inertia: Some((&start, known)), ..Before::default() },
            force,
        )?;
        flow.response.values.iter_mut().zip(known).for_each(|(value, known)| *value = *known);
        Ok(flow)
    }
}
