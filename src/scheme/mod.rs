//! The time schemes. Each chooses the data of one [`Stage`], and knows the bulk only as [`Fluids`]:
//!
//! | Scheme         | Known curve           | Base                  | Rate       | New curve  |
//! |----------------|-----------------------|-----------------------|------------|------------|
//! | Euler          | X^m                   | X^m                   | 1 / dt     | base + d   |
//! | Crank-Nicolson | predicted over dt / 2 | X^m                   | 2 / dt     | base + 2 d |
//! | BDF2           | predicted over dt     | (4 X^m - X^(m-1)) / 3 | 3 / (2 dt) | base + d   |
//!
//! In the paper's order: `rule` has the last three columns, `equations` the stage, and `newton` its
//! solution. `fall_back` decides what to do where there is none. `rivals` has other people's steps.

#[cfg(test)]
mod dense;
mod equations;
mod explorer;
pub mod fall_back;
mod harm;
mod linearised;
mod newton;
mod nodal;
mod progress;
mod rivals;
mod rule;
mod stage;

pub use nodal::{Nodal, Nodes, Unstable};
pub use rule::Rule;
pub use stage::Solution;

use crate::{
    interface::{Surface, contact::Contact},
    mobility::{Fluids, Role, Unsolvable},
    scenario::{Predictor, Preserve, Scenario},
};
use equations::Stage;

pub type Point<F> = <<F as Fluids>::Surface as Surface>::Point;

/// Why a step was not taken.
#[derive(Debug)]
pub enum Failure<P> {
    Contact(Contact<P>),
    Bulk(Unsolvable),
    /// Newton's method found no solution with these identities.
    Diverged(Preserve),
    /// Keeping the volume alone would create energy.
    EnergyRise,
    /// A contact in an explicit step, which is stable only up to this dt.
    BlowUp(Contact<P>, f64),
    /// The weighted normals have no fixed point near.
    Unsettled,
}

impl<P> From<Contact<P>> for Failure<P> {
    fn from(contact: Contact<P>) -> Self {
        Self::Contact(contact)
    }
}

impl<P> From<Unsolvable> for Failure<P> {
    fn from(reason: Unsolvable) -> Self {
        Self::Bulk(reason)
    }
}

pub type Solved<F> = Result<Solution<F>, Failure<Point<F>>>;

/// What a step starts from, and what it must reach.
pub struct Step<'a, F: Fluids> {
    pub scenario: &'a Scenario,
    pub region: &'a <F::Surface as Surface>::Region,
    pub curve: &'a F::Surface,
    /// The curve one step earlier, if the scheme looks back and there is one.
    pub older: Option<&'a F::Surface>,
    pub warm: &'a F::WarmStart,
    /// The rate at which the walls feed each drop, and the volume that it should reach.
    pub inflows: Vec<f64>,
    pub volumes: Vec<f64>,
    /// The surface may not end above this.
    pub ceiling: f64,
}

impl<F: Fluids> Step<'_, F> {
    pub fn rule(&self) -> Rule {
        self.scenario.scheme.rule(self.older.is_some())
    }

    /// Takes the step, with as much of the scenario's `preserve` as can be had.
    pub fn take(&self, fluids: &mut F) -> Solved<F> {
        fall_back::for_step(self, &mut |rule, preserve| self.by(rule, preserve, fluids))
    }

    /// One row of the table above.
    fn by(&self, rule: Rule, preserve: Preserve, fluids: &mut F) -> Solved<F> {
        let (curve, dt) = (self.curve, self.scenario.dt);
        let euler = self.euler(dt, self.volumes.clone());
        if rule == Rule::Euler {
            return euler.solve(fluids, self.warm, Role::Main, preserve);
        }
        let predicted = self.predict(rule.span(dt), preserve, fluids)?;

        let (lead, older) = (rule.lead(), self.older.unwrap_or(curve));
        let (now, before) = (curve.nodes(), older.nodes());
        let surface = euler.base_surface;
        let stage = Stage {
            known: &predicted.curve,
            base: &curve.moved(|k| now[k] + (now[k] - before[k]) * lead),
            rate: rule.rate(dt),
            stretch: rule.stretch(),
            base_surface: surface + self.older.map_or(0.0, |old| (surface - old.surface()) * lead),
            ..euler
        };
        stage.solve(fluids, &predicted.warm, Role::Main, preserve)
    }

    /// The curve on which a second-order scheme takes its integrals.
    fn predict(&self, span: f64, preserve: Preserve, fluids: &mut F) -> Solved<F> {
        let fed = self.curve.volumes().into_iter().zip(&self.inflows);
        let stage = self.euler(span, fed.map(|(volume, inflow)| volume + span * inflow).collect());
        let mut solve = |preserve| stage.solve(fluids, self.warm, Role::Predictor, preserve);
        match (self.scenario.predictor, preserve) {
            (Predictor::Euler, _) => solve(preserve),
            // Sliding changes a triangulated surface's area, so there the energy multiplier does
            // not vanish with dt, and a predictor without it would cost the second order.
            (_, Preserve::Both | Preserve::Energy) if self.scenario.is_spatial() => {
                solve(preserve).or_else(|_| solve(Preserve::None))
            }
            (Predictor::Bgn, _) => solve(Preserve::None),
        }
    }

    fn euler(&self, span: f64, volumes: Vec<f64>) -> Stage<'_, F::Surface> {
        Stage {
            known: self.curve,
            base: self.curve,
            rate: Rule::Euler.rate(span),
            stretch: Rule::Euler.stretch(),
            base_surface: self.curve.surface(),
            volumes,
            surface_tension: self.scenario.surface_tension,
            region: self.region,
        }
    }
}
