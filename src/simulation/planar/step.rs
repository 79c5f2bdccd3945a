//! One time step: the nodes are adapted, the scheme steps, and the books are kept.

use super::{
    Planar, Track,
    ledger::{Entry, Ledger},
    resolution,
};
use crate::{
    clock::Phase,
    error::Result,
    flow::{Bulk, WarmStart},
    interface::{
        Interface, Point, Surface,
        adapt::adapt,
        contact::{Contact, Obstacle},
        split::{Split, split, trim},
    },
    report::Report,
    scenario::MAX_DROPS,
    scheme::{Failure, Rule, Solution, Step, fall_back},
    simulation::deformation::{Moments, largest_drop},
};
use std::rc::Rc;

type Stepped = std::result::Result<Report, Failure<Point>>;

/// A neck parts at this radius, in cells; or at up to the second, if it would close within the step.
const NECK: [f64; 2] = [0.1, 1.0];

impl Track {
    /// The same run with other nodes. They have no past, so BDF2 starts again.
    fn with_nodes(mut self, curve: Interface) -> Self {
        self.ledger.adapt(&curve);
        Self::new(curve, self.ledger)
    }

    fn parted(mut self, Split { curve, drop }: Split) -> Self {
        self.ledger.split(&curve, drop);
        self.with_nodes(curve)
    }
}

impl Planar {
    /// Advances by `dt`.
    pub fn step(&mut self) -> Result<Report> {
        let clock = self.bulk.clock.clone();
        let result = clock.time(Phase::Newton, || self.adapt_and_step());
        result.map_err(|failure| self.situation().explain(failure))
    }

    fn adapt_and_step(&mut self) -> Stepped {
        let mut track = self.track.clone();
        if !self.scenario.adapt {
            return self.step_from(track);
        }
        let (region, resolution) = (*self.bulk.region(), resolution(&self.bulk));
        let [thin, closing] = NECK.map(|cells| cells * resolution.cell);
        let mut rounds = 0..2 * MAX_DROPS;
        loop {
            while let Some(split) = split(&track.curve, &region, thin) {
                track = track.parted(split);
            }
            if let Some(curve) = adapt(&track.curve, &region, resolution) {
                track = track.with_nodes(curve);
            }
            match self.step_from(track.clone()) {
                Err(failure @ Failure::Contact(Contact { with: Obstacle::Axis, at, .. }))
                    if rounds.next().is_some() =>
                {
                    track = if let Some(curve) = trim(&track.curve, &region, at, closing / 2.0) {
                        track.with_nodes(curve)
                    } else {
                        let split = split(&track.curve, &region, closing).ok_or(failure)?;
                        track.parted(split)
                    };
                }
                result => return result,
            }
        }
    }

    fn step_from(&mut self, Track { curve, older, forecasts, ledger }: Track) -> Stepped {
        let scenario = &self.scenario;
        let rule = scenario.scheme.rule(older.is_some());
        let momentum = self.motion.as_ref().map(|motion| Rc::new(motion.start(rule, scenario.dt)));
        let rise = fall_back::allowed_rise(scenario, self.bulk.is_forced());
        let region = *self.bulk.region();
        let step = Step {
            scenario,
            law: &*crate::law::of_curves(scenario),
            region: &region,
            curve: &curve,
            older: older.as_ref(),
            warm: &WarmStart { flow: self.flow.clone(), forecasts, momentum },
            inflows: ledger.inflows(),
            volumes: ledger.volumes_due(ledger.steps + 1),
            ceiling: curve.surface() + rise * ledger.baseline_surface,
        };
        let solution = step.by_method(&mut self.bulk)?;
        Ok(self.accept(solution, rule, curve, ledger))
    }

    /// Books a step from `curve` by `rule`, and makes its solution the state.
    pub(super) fn accept(
        &mut self,
        solution: Solution<Bulk>,
        rule: Rule,
        curve: Interface,
        mut ledger: Ledger,
    ) -> Report {
        let (WarmStart { flow, momentum, .. }, scheme) = (&solution.warm, self.scenario.scheme);
        let moving = self.motion.take().zip(momentum.as_ref());
        self.motion = moving
            .map(|(motion, start)| motion.then(start, (flow, &solution.curve), &self.bulk, scheme));
        let kinetic_energy = self.motion.as_ref().map(|motion| motion.kinetic_energy);
        let powers = flow.powers();
        let Solution { power, outflow, unstable, .. } = solution;
        ledger.record(&solution.curve, Entry { powers, power, outflow, kinetic_energy, rule });
        let (step, time) = self.after(ledger.steps);
        let shape = Moments::of_outline(&solution.curve, largest_drop(&solution.curve));
        let mut report = ledger.report(step, time, &solution, powers, shape);
        report.lambda_kinetic = self.motion.as_ref().map_or(0.0, |motion| motion.multiplier);

        let WarmStart { flow, forecasts, .. } = solution.warm;
        let older = scheme.looks_back().then_some(curve);
        self.track = Track { curve: solution.curve, older, forecasts, ledger };
        (self.flow, self.field, self.distortion) =
            (flow, None, solution.distortion.or(self.distortion));
        self.unstable = unstable;
        report
    }
}
