//! Starting a run, and changing its scenario on the way. An edit redoes only what it changed.

use super::{
    ledger::Ledger,
    medium::{Medium, Shape},
    run::{Run, Trajectory},
};
use crate::{
    diagnostics::{Frame, Inspected, Memory, failure},
    error::Result,
    law::Law,
    scenario::{Scenario, Scheme},
};

impl<M: Medium> Run<M> {
    /// Places the drops, builds the mesh, and solves for the first flow.
    pub fn new(scenario: Scenario) -> Result<Self> {
        Self::first(scenario, None)
    }

    /// Becomes what `new` would give, but keeps the mesh and the factors if they fit.
    pub fn start_over(&mut self, scenario: Scenario) -> Result<()> {
        *self = Self::first(scenario, Some(&mut self.medium))?;
        Ok(())
    }

    fn first(scenario: Scenario, spare: Option<&mut M>) -> Result<Self> {
        let curve = Self::drops(&scenario)?;
        let losses = curve.losses(&scenario);
        let mut run = Self::begin(curve, M::fluids(&scenario, spare), scenario, None)?;
        run.memory.losses = losses;
        Ok(run)
    }

    /// Goes on from the present shapes and velocity, under a scenario with the same drops.
    pub fn carry_on(&mut self, scenario: Scenario) -> Result<()> {
        let now = self.now();
        if has_same_equations(&self.scenario, &scenario) {
            self.trajectory.ledger.rebase();
            self.medium.rebase();
            self.medium.clock().reset();
            self.scenario = scenario;
        } else {
            let curve = self.present_drops(&scenario)?;
            let fluids = M::fluids(&scenario, Some(&mut self.medium));
            let earlier = Some((&mut self.medium, &self.scenario));
            let next = Self::begin(curve, fluids, scenario, earlier)?;
            *self = self.succeeded_by(next);
        }
        self.baseline = now;
        Ok(())
    }

    /// The same for a scenario whose `flow` needs another medium.
    pub fn in_other_medium<N: Medium<Shape = M::Shape>>(
        &self,
        scenario: Scenario,
    ) -> Result<Run<N>> {
        let curve = self.present_drops(&scenario)?;
        Ok(self.succeeded_by(Run::begin(curve, N::fluids(&scenario, None), scenario, None)?))
    }

    /// The present drops as those of another scenario, if they have room there.
    fn present_drops(&self, scenario: &Scenario) -> Result<M::Shape> {
        let shift = self.frame.origin - Frame::new(scenario).origin;
        let curve = self.trajectory.curve.transferred(scenario, shift);
        curve.check_start(scenario, &M::Shape::region(scenario))?;
        curve.covered(scenario, Some((&self.scenario, &self.trajectory.curve)))
    }

    /// The `next` run, with this one's clock and what it knows of its drops' origin.
    fn succeeded_by<N: Medium>(&self, mut next: Run<N>) -> Run<N> {
        (next.memory.given, next.memory.first_split) = (self.memory.given, self.memory.first_split);
        next.memory.losses.clone_from(&self.memory.losses);
        if next.scenario.membrane.is_some() {
            next.memory.buckling = self.memory.buckling;
        }
        Run { baseline: self.now(), ..next }
    }

    /// The scenario's drops, if they have room.
    pub(super) fn drops(scenario: &Scenario) -> Result<M::Shape> {
        let curve = M::Shape::of(scenario)?;
        curve.check_start(scenario, &M::Shape::region(scenario))?;
        curve.covered(scenario, None)
    }

    pub(super) fn begin(
        curve: M::Shape,
        fluids: M::Fluids,
        scenario: Scenario,
        earlier: Option<(&mut M, &Scenario)>,
    ) -> Result<Self> {
        let (frame, region) = (Frame::new(&scenario), M::Shape::region(&scenario));
        // The first step will see the adapted nodes, so the flow before it does too.
        let adapted = scenario.adapt.then(|| curve.adapted(&scenario, &region, frame.cell));
        let seen = adapted.as_ref().and_then(Option::as_ref).unwrap_or(&curve);
        let law = M::Shape::law(&scenario);
        let force = law.load(seen) * law.modulus();
        let medium = M::new(fluids, &scenario, (seen, force), earlier)
            .map_err(|reason| failure::unsolvable(reason, &scenario))?;
        let kinetic_energy = medium.momentum().unwrap_or_default().kinetic_energy;
        let mut ledger = ledger(&scenario, &*law, &curve, kinetic_energy);
        ledger.set_inflows(&medium.inflows(&curve));
        let mut run = Self {
            memory: Memory::new(curve.given()),
            trajectory: Trajectory::new(&*law, curve, ledger),
            field: None,
            own_field: Vec::new(),
            baseline: (0, 0.0),
            scenario,
            frame,
            region,
            law,
            medium,
        };
        if run.law.has_reactions() {
            run.find_reactions().map_err(|failure| run.situation().explain(failure))?;
        }
        Ok(run)
    }
}

/// A ledger whose baseline is this curve.
pub fn ledger<S: Shape>(
    scenario: &Scenario,
    law: &dyn Law<S>,
    curve: &S,
    kinetic_energy: f64,
) -> Ledger {
    let energy = (law.energy(curve), law.modulus());
    let ledger = Ledger::new(scenario.dt, energy, &curve.volumes(), kinetic_energy);
    ledger.keeping(law.invariants(curve), law.energy_scale(curve))
}

/// Whether two scenarios differ only in keys that no step and no field depends on.
fn has_same_equations(old: &Scenario, new: &Scenario) -> bool {
    let mut new = Scenario { end_time: old.end_time, ..new.clone() };
    if old.scheme == Scheme::Euler {
        new.predictor = old.predictor;
    }
    if old.membrane.is_some() {
        new.surface_tension = old.surface_tension;
    }
    let has_gravity = old.gravity.iter().any(|&part| part != 0.0);
    if !has_gravity && !old.inertia && new.gravity == old.gravity {
        (new.inside.density, new.outside.density) = (old.inside.density, old.outside.density);
    } else if old.inside.density.max(old.outside.density) == 0.0 {
        new.gravity.clone_from(&old.gravity);
    }
    new == *old
}
