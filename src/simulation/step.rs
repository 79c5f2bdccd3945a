//! One time step: the nodes are adapted, the scheme is solved, and the result is accounted for.

use super::{
    deformation::largest_drop,
    ledger::{Entry, OwnEnergy},
    medium::{Medium, Point, Shape},
    run::{Run, Trajectory},
};
use crate::{
    budget,
    clock::Phase,
    diagnostics::{Examined, Inspected, Instability},
    error::Result,
    interface::{
        Surface,
        contact::{Contact, Obstacle},
    },
    law::Law,
    record::Record,
    report::{Columns, Report},
    scenario::{MAX_DROPS, Scheme},
    scheme::{Failure, Rule, Solution, Solved, Step, Unstable, fall_back},
};

/// A neck splits once its radius is below this many cells.
const SPLITTING_RADIUS: f64 = 0.1;
/// If it would close within the step, it splits at up to this many.
const CLOSING_RADIUS: f64 = 1.0;

/// A way to solve a step.
type Take<F> = fn(&Step<F>, &mut F) -> Solved<F>;

impl<S: Shape> Trajectory<S> {
    /// Goes on from other nodes. They have no past, so BDF2 starts again.
    fn replace_nodes(&mut self, law: &dyn Law<S>, curve: S) {
        self.ledger.adapt(law.energy(&curve));
        *self = Self::new(law, curve, self.ledger.clone());
    }

    fn split(&mut self, law: &dyn Law<S>, (curve, drop): (S, usize)) {
        self.ledger.split(drop, [drop, drop + 1].map(|piece| curve.volume(piece)));
        self.replace_nodes(law, curve);
    }
}

impl<M: Medium> Run<M> {
    /// Advances by `dt`.
    pub fn step(&mut self) -> Result<Report> {
        self.step_trying(Self::gets_past)
    }

    /// If the step fails, its remedies are put to this `trial`.
    pub(super) fn step_trying(
        &mut self,
        trial: fn(&Self, &Record) -> Option<bool>,
    ) -> Result<Report> {
        self.medium.clock().clone().time(Phase::Newton, || {
            self.situation().check_area_left(1.0)?;
            let mut from = self.trajectory.clone();
            // The trials have only what the step has left of its budget.
            let solution = budget::within(|| {
                let solved = budget::if_whole(self.adapt_and_solve(&mut from));
                solved.unwrap_or(Err(Failure::Exhausted)).map_err(|failure| {
                    let trial = |changes: &Record| budget::if_whole(trial(self, changes))?;
                    self.situation().diagnose(failure, &trial)
                })
            })?;
            M::Shape::check_step(&self.situation(), &solution.curve)?;
            let rule = self.scenario.scheme.rule(from.older.is_some());
            Ok(self.accept(from, solution, rule, None))
        })
    }

    /// Leaves in `from` the nodes that the solution starts from.
    fn adapt_and_solve(&mut self, from: &mut Trajectory<M::Shape>) -> Solved<M::Fluids> {
        if !self.scenario.adapt {
            return self.solve(from);
        }
        let [thin, closing] = [SPLITTING_RADIUS, CLOSING_RADIUS].map(|n| n * self.frame.cell);
        let mut rounds = 0..2 * MAX_DROPS;
        loop {
            while let Some(pieces) = from.curve.split(&self.region, thin) {
                from.split(&*self.law, pieces);
            }
            if let Some(curve) = from.curve.adapted(&self.scenario, &self.region, self.frame.cell) {
                from.replace_nodes(&*self.law, curve);
            }
            match self.solve(from) {
                Err(failure @ Failure::Contact(Contact { with: Obstacle::Axis, at, .. }))
                    if rounds.next().is_some() =>
                {
                    self.open_neck(from, at, closing).ok_or(failure)?;
                }
                result => return result,
            }
        }
    }

    /// Removes a neck or a tail of less than this `radius`, which a step would push through the axis.
    fn open_neck(&self, from: &mut Trajectory<M::Shape>, at: Point<M>, radius: f64) -> Option<()> {
        match from.curve.trimmed(&self.region, at, radius / 2.0) {
            Some(curve) => from.replace_nodes(&*self.law, curve),
            None => from.split(&*self.law, from.curve.split(&self.region, radius)?),
        }
        Some(())
    }

    /// Before the first step: finds a membrane's tensions, and the flow that goes with them.
    pub(super) fn find_reactions(&mut self) -> std::result::Result<(), Failure<Point<M>>> {
        let from = self.trajectory.clone();
        let Solution { curve, warm, .. } =
            self.solve_by(&from, |step, fluids| step.instant(fluids))?;
        self.medium.end_step(&self.scenario, &curve, warm);
        self.trajectory = Trajectory::new(&*self.law, curve, from.ledger);
        Ok(())
    }

    fn solve(&mut self, from: &Trajectory<M::Shape>) -> Solved<M::Fluids> {
        self.solve_by(from, M::Shape::take)
    }

    fn solve_by(
        &mut self,
        from: &Trajectory<M::Shape>,
        take: Take<M::Fluids>,
    ) -> Solved<M::Fluids> {
        let (Trajectory { curve, older, forecasts, ledger }, scenario) = (from, &self.scenario);
        let rise = fall_back::allowed_rise(scenario, self.medium.is_forced());
        let rule = scenario.scheme.rule(older.is_some());
        let (fluids, warm) = self.medium.begin_step(scenario, rule, forecasts.clone());
        let step = Step {
            scenario,
            law: &*self.law,
            region: &self.region,
            curve,
            older: older.as_ref(),
            warm: &warm,
            inflows: ledger.inflows(),
            volumes: ledger.volumes_due(ledger.steps + 1),
            energy: self.law.energy(curve),
            rise: rise * ledger.energy_scale(),
        };
        take(&step, fluids)
    }

    /// Notes what the warnings need to know of a step to `curve`, before that becomes the state.
    fn remember(
        &mut self,
        from: &Trajectory<M::Shape>,
        curve: &M::Shape,
        unstable: Option<Unstable>,
    ) {
        let (time, memory, last) = (self.now().1, &mut self.memory, &self.trajectory.curve);
        if curve.ranges().len() > last.ranges().len() {
            memory.first_split = memory.first_split.or(Some(time));
        }
        memory.first_centroid.get_or_insert_with(|| last.centroid(0));
        let onset =
            |Unstable { longest, .. }| Instability { longest, edge_ratio: from.curve.edge_ratio() };
        memory.instability = unstable.map(|now| memory.instability.unwrap_or_else(|| onset(now)));
        memory.unstable = unstable;
        memory.buckling.record(curve.wrinkles(&self.scenario), self.scenario.dt);

        if from.curve.nodes() != last.nodes() {
            memory.step_error.forget_nodes();
        }
        let (known, flux) = M::Fluids::flux(self.medium.parts().1);
        let is_first = from.ledger.books().steps == 0 && known.nodes() == from.curve.nodes();
        let first_flux = is_first.then_some(flux.as_slice());
        memory.step_error.record(&self.scenario, [&from.curve, curve], first_flux);
        if self.scenario.scheme == Scheme::Cn {
            let [before, after] = [&from.curve, curve].map(|curve| self.law.coverages(curve));
            memory.step_error.record_coverage(curve, [&before, &after]);
        }
    }

    /// Accounts for a step by `rule`, and makes its solution the state.
    pub(super) fn accept(
        &mut self,
        from: Trajectory<M::Shape>,
        solution: Solution<M::Fluids>,
        rule: Rule,
        own_energy: Option<OwnEnergy>,
    ) -> Report {
        let Solution { curve, unknowns, warm, power, outflow, .. } = solution;
        self.remember(&from, &curve, solution.unstable);
        let (mut powers, forecasts) = self.medium.end_step(&self.scenario, &curve, warm);
        powers.dissipation += self.law.modulus() * solution.dissipation;
        let (mut ledger, momentum) = (from.ledger, self.medium.momentum());
        ledger.record(Entry {
            energy: self.law.energy(&curve),
            power,
            own_energy,
            volumes: curve.volumes(),
            invariants: self.law.invariants(&curve),
            outflow,
            powers,
            kinetic_energy: momentum.map(|momentum| momentum.kinetic_energy),
            rule,
        });

        self.memory.distortion = solution.distortion.or(self.memory.distortion);
        self.own_field.clear();
        let older = self.scenario.scheme.looks_back().then_some(from.curve);
        (self.trajectory, self.field) = (Trajectory { curve, older, forecasts, ledger }, None);

        let (Trajectory { curve, ledger, .. }, (step, time)) = (&self.trajectory, self.now());
        let moments = curve.moments(largest_drop(curve));
        let totals = ledger.totals();
        Report {
            step,
            time,
            energy: totals.energy,
            volume: totals.volume,
            dissipation: powers.dissipation,
            work: powers.work,
            dissipated: totals.dissipated,
            work_done: totals.work_done,
            energy_residual: totals.energy_residual,
            volume_residual: totals.volume_residual,
            volume_drift: totals.volume_drift,
            lambda_energy: unknowns.lambda_energy,
            lambda_volume: unknowns.lambda_volume,
            newton_iterations: solution.iterations,
            enforced: solution.enforced,
            fall_back: solution.fall_back,
            adapt_energy: totals.adapt_energy,
            kinetic_energy: momentum.unwrap_or_default().kinetic_energy,
            flux_drift: totals.flux_drift,
            edge_ratio: curve.edge_ratio(),
            lambda_kinetic: momentum.unwrap_or_default().multiplier,
            deformation: moments.deformation(),
            angle: moments.angle(),
            columns: Columns::default(),
            surfactant_drift: self.scenario.surfactant.map_or(0.0, |_| totals.invariant_drift),
            length_drift: self.scenario.membrane.map_or(0.0, |_| totals.invariant_drift),
        }
    }
}
