//! One time step: the nodes are adapted, the scheme steps, and the books are kept.

use super::{Simulation, Track, explain, ledger::Entry, resolution};
use crate::{
    clock::Phase,
    error::Result,
    flow::Start,
    interface::{
        Interface,
        adapt::adapt,
        contact::{Contact, Obstacle},
        split::{Split, split, trim},
    },
    report::Report,
    scenario::{Geometry, MAX_DROPS, Preserve, Scenario, Scheme},
    scheme::{self, Aim, Failure, Method, Past},
};

/// A gain of energy above this share of the baseline's is not round-off.
const ENERGY_ROUND_OFF: f64 = 1e-13;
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

impl Simulation {
    /// Advances by `dt`.
    ///
    /// # Errors
    /// `Contact` or `NoConvergence`; the state is then exactly as it was.
    pub fn step(&mut self) -> Result<Report> {
        let clock = self.bulk.clock.clone();
        let result = clock.time(Phase::Newton, || self.adapt_and_step());
        result.map_err(|failure| explain::failure(failure, self))
    }

    fn adapt_and_step(&mut self) -> std::result::Result<Report, Failure> {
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

    fn step_from(
        &mut self,
        Track { curve, older, forecasts, mut ledger }: Track,
    ) -> std::result::Result<Report, Failure> {
        let Scenario { scheme, preserve, predictor, dt, .. } = self.scenario;
        let is_bdf2 = older.is_some();
        let start: Option<Start> =
            self.motion.as_ref().map(|motion| motion.start(scheme, dt, is_bdf2));
        let past = Past {
            curve: &curve,
            older: older.as_ref(),
            flow: &self.flow,
            momentum: start.as_ref(),
            forecasts: &forecasts,
        };
        let slack = if self.must_decay() { ENERGY_ROUND_OFF } else { f64::INFINITY };
        let aim = Aim {
            volumes: ledger.volumes_due(ledger.steps + 1),
            ceiling: curve.surface() + slack * ledger.baseline_surface,
        };
        let (solution, forecasts) =
            scheme::step(Method { scheme, preserve, predictor, dt }, &mut self.bulk, &past, &aim)?;

        let (flow, physics) = (solution.flow, &self.bulk.physics);
        self.motion = self.motion.take().map(|motion| motion.then(&flow, physics, scheme));
        let kinetic_energy =
            self.motion.as_ref().map(|motion| motion.now.kinetic_energy(&flow.placement));
        let powers = flow.powers();
        ledger.record(Entry {
            curve: &solution.curve,
            powers,
            power: solution.power,
            kinetic_energy,
            is_bdf2,
        });
        let older = (scheme == Scheme::Bdf2).then_some(curve);
        self.track = Track { curve: solution.curve, older, forecasts, ledger };
        (self.flow, self.field, self.distortion) =
            (flow, None, solution.distortion.or(self.distortion));

        let ledger = &self.track.ledger;
        Ok(Report {
            step: self.steps(),
            time: self.time(),
            energy: self.energy(),
            volume: self.volume(),
            dissipation: powers.dissipation,
            work: powers.work,
            dissipated: ledger.dissipated(),
            work_done: ledger.work_done(),
            energy_residual: ledger.energy_residual,
            volume_residual: ledger.volume_residual,
            volume_drift: ledger.volume_drift(),
            lambda_energy: solution.unknowns.lambda_energy,
            lambda_volume: solution.unknowns.lambda_volume,
            newton_iterations: solution.iterations,
            enforced: solution.enforced,
            fall_back: solution.fall_back,
            adapt_energy: ledger.adapt_energy(),
            kinetic_energy: ledger.kinetic_energy(),
        })
    }

    /// Whether a fall-back that creates energy is refused. Without XFEM the drop leaks, and that is
    /// there to be seen. When revolved, the curvature is not the area's gradient, so close to a
    /// sphere a small rise is the scheme's own.
    fn must_decay(&self) -> bool {
        let Scenario { preserve, mesh, domain, surface_tension, inertia, .. } = &self.scenario;
        *preserve == Preserve::Both
            && mesh.xfem
            && domain.geometry == Geometry::Planar
            && *surface_tension > 0.0
            && !inertia
            && !self.bulk.is_forced()
    }
}
