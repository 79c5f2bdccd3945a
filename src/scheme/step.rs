//! One time step: a predictor where the scheme has one, and then the main stage.

use super::{
    fall_back,
    rule::Rule,
    solution::{Solution, Solved},
    stage::solve,
};
use crate::{
    interface::Surface,
    law::{Law, Stage},
    mobility::{Fluids, Role},
    scenario::{Predictor, Preserve, Scenario},
};

/// A step of this share of dt stands for an instant.
const INSTANT: f64 = 1e-6;

/// What a step starts from, and what it must reach.
pub struct Step<'a, F: Fluids> {
    pub scenario: &'a Scenario,
    pub law: &'a dyn Law<F::Surface>,
    pub region: &'a <F::Surface as Surface>::Region,
    pub curve: &'a F::Surface,
    /// The curve one step earlier, if the scheme looks back and there is one.
    pub older: Option<&'a F::Surface>,
    pub warm: &'a F::WarmStart,
    /// The rate at which the walls feed each drop, and the volume that it should reach.
    pub inflows: Vec<f64>,
    pub volumes: Vec<f64>,
    /// The law's energy of `curve`, and by how much it may rise.
    pub energy: f64,
    pub rise: f64,
}

impl<F: Fluids> Step<'_, F> {
    pub fn rule(&self) -> Rule {
        self.scenario.scheme.rule(self.older.is_some())
    }

    /// Takes the step, with as much of the scenario's `preserve` as can be had.
    pub fn take(&self, fluids: &mut F) -> Solved<F> {
        let has_risen = |new: &F::Surface| {
            self.rise.is_finite() && self.law.energy(new) > self.energy + self.rise
        };
        let by = &mut |rule, preserve| self.by(rule, preserve, fluids);
        fall_back::for_step(self.scenario, self.rule(), &has_risen, by)
    }

    /// The flow of the present instant, with the reactions to the law's constraints in its curve's
    /// fields. It is a classical step that is too short to move the nodes.
    pub fn instant(&self, fluids: &mut F) -> Solved<F> {
        let stage = self.euler(fluids, self.curve, INSTANT * self.scenario.dt);
        let solution = solve(&stage, self.law, fluids, (self.warm, Role::Main), Preserve::None)?;
        Ok(Solution { curve: solution.curve.moved(|k| self.curve.nodes()[k]), ..solution })
    }

    /// One row of the module's table.
    fn by(&self, rule: Rule, preserve: Preserve, fluids: &mut F) -> Solved<F> {
        let (law, curve, dt) = (self.law, self.curve, self.scenario.dt);
        if rule == Rule::Euler {
            let is_repeatable = preserve == Preserve::None;
            let stage = Stage { is_repeatable, ..self.euler(fluids, curve, dt) };
            return solve(&stage, law, fluids, (self.warm, Role::Main), preserve);
        }
        let predicted = self.predict(rule.span(dt), preserve, fluids)?;

        let (euler, lead) = (self.euler(fluids, &predicted.curve, dt), rule.lead());
        let (energy, scenario) = (euler.base_energy, self.scenario);
        let allows_own_steps =
            scenario.has_constant_tension() && !scenario.inertia && !scenario.is_spatial();
        let stage = Stage {
            base: &curve.extrapolated(self.older.unwrap_or(curve), lead),
            rate: rule.rate(dt),
            stretch: rule.stretch(),
            base_energy: energy + self.older.map_or(0.0, |old| (energy - law.energy(old)) * lead),
            is_repeatable: rule == Rule::Midpoint && allows_own_steps,
            ..euler
        };
        solve(&stage, law, fluids, (&predicted.warm, Role::Main), preserve)
    }

    /// The curve on which a second-order scheme takes its integrals: an Euler step over `span`.
    fn predict(&self, span: f64, preserve: Preserve, fluids: &mut F) -> Solved<F> {
        let fed = self.curve.volumes().into_iter().zip(&self.inflows);
        let volumes = fed.map(|(volume, inflow)| volume + span * inflow).collect();
        let stage = Stage { volumes, ..self.euler(fluids, self.curve, span) };
        let mut solve =
            |preserve| solve(&stage, self.law, fluids, (self.warm, Role::Predictor), preserve);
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

    /// The stage of an Euler step over `span`, with its integrals on `known`.
    pub(super) fn euler<'a>(
        &'a self,
        fluids: &F,
        known: &'a F::Surface,
        span: f64,
    ) -> Stage<'a, F::Surface> {
        Stage {
            known,
            operators: known.operators(),
            base: self.curve,
            rate: Rule::Euler.rate(span),
            stretch: Rule::Euler.stretch(),
            base_energy: self.energy,
            volumes: self.volumes.clone(),
            local: fluids.local().times(self.law.modulus()),
            is_repeatable: true,
            region: self.region,
        }
    }
}
