//! A run of drops in a medium, and the public face of it.
//!
//! There is one [`Run`] for every geometry, with one step, one ledger, one way to edit it and one
//! snapshot. It is generic over the two traits of `medium`: the kind of interface, and what
//! surrounds that. The media are `planar`, `spatial`, and `local`, which has no bulk.

mod covering;
mod curves;
mod deformation;
mod edit;
mod fields;
mod ledger;
mod local;
mod medium;
mod own_step;
mod planar;
mod rehearsal;
mod run;
mod snapshot;
mod spatial;
mod step;
mod tracer;
mod trial;

use crate::{
    budget,
    codec::{self, Sections},
    diagnostics::own_step as refuse,
    error::Result,
    report::{Matrices, MeshState, MobilityMatrix, Report, State, Timings, Warning},
    scenario::Scenario,
};
use local::Local;
pub use own_step::OwnStep;
use planar::Planar;
use rehearsal::Rehearsals;
use run::Run;
use spatial::Spatial;
use std::cell::Cell;

/// Drops in a viscous flow, advanced one time step at a time.
///
/// ```
/// use stokes_lab::{Scenario, Simulation};
///
/// let mut simulation = Simulation::new(Scenario::from_json(r#"{"scheme": "bdf2"}"#)?)?;
/// let report = simulation.step()?;
/// assert!(report.energy_residual.abs() < 1e-13);
/// # Ok::<(), stokes_lab::Error>(())
/// ```
///
/// The fields belong to the last step's flow: at its midpoint for Crank-Nicolson, and before any
/// step, to the flow that the drops' own curvature drives. With inertia that flow is at rest.
/// Points and velocities are flat lists of x, y pairs, or in three dimensions of x, y, z triples.
pub struct Simulation(AnyRun, Cell<Option<Box<Rehearsals>>>);

enum AnyRun {
    Planar(Box<Run<Planar>>),
    Spatial(Box<Run<Spatial>>),
    Local(Box<Run<Local>>),
}

/// The same expression on a run in any medium.
macro_rules! on_run {
    ($held:expr, $run:ident => $call:expr) => {
        match $held {
            AnyRun::Planar($run) => $call,
            AnyRun::Local($run) => $call,
            AnyRun::Spatial($run) => $call,
        }
    };
}

/// The same on a run whose interface is curves. Any other refuses the call of this name.
macro_rules! on_curves {
    ($held:expr, $name:literal, $run:ident => $call:expr) => {
        match $held {
            AnyRun::Planar($run) => $call,
            AnyRun::Local($run) => $call,
            AnyRun::Spatial(_) => Err(refuse::spatial($name)),
        }
    };
}

impl Simulation {
    /// Builds the mesh and the drops, and factorises the Stokes problem.
    ///
    /// # Errors
    /// `InvalidScenario` if a drop overlaps a wall, itself or another drop.
    pub fn new(scenario: Scenario) -> Result<Self> {
        let run = if scenario.is_spatial() {
            AnyRun::Spatial(Run::new(scenario)?.into())
        } else if scenario.has_fluid() {
            AnyRun::Planar(Run::new(scenario)?.into())
        } else {
            AnyRun::Local(Run::new(scenario)?.into())
        };
        Ok(Self(run, Cell::default()))
    }

    /// Advances by `dt`.
    ///
    /// # Errors
    /// `Contact` or `NoConvergence`; the state is then exactly as it was.
    pub fn step(&mut self) -> Result<Report> {
        // The rehearsals have only what the step has left of its budget.
        budget::within(|| {
            let result = self.unrehearsed_step();
            result.map_err(|error| Rehearsals::vet_failure(self.scenario(), self.now().1, error))
        })
    }

    /// The same, with no rehearsal of a failure's remedies.
    pub(crate) fn unrehearsed_step(&mut self) -> Result<Report> {
        on_run!(&mut self.0, run => run.step())
    }

    /// The velocity of the present nodes under any force on them. It costs a Stokes solve for each
    /// column, and changes nothing.
    ///
    /// # Errors
    /// `InvalidScenario` with inertia or in three dimensions, and `TooLarge` above 1,024 nodes.
    pub fn mobility(&mut self) -> Result<MobilityMatrix> {
        on_curves!(&mut self.0, "mobility()", run => run.mobility(None))
    }

    /// The same for other nodes than the present ones, such as a predicted curve.
    ///
    /// # Errors
    /// As for [`Simulation::mobility`], and as for the nodes of [`Simulation::advance`].
    pub fn mobility_at(&mut self, nodes: &[f64]) -> Result<MobilityMatrix> {
        on_curves!(&mut self.0, "mobility()", run => run.mobility(Some(nodes)))
    }

    /// Takes one step of `dt` to `nodes`: x0, y0, x1, y1, ... for all drops in order. It is audited
    /// as an Euler step that enforces nothing. The flow is that of `force`, laid out likewise, or
    /// else of the tension -gamma L(X) Y, with X the present nodes and Y the new.
    ///
    /// # Errors
    /// `InvalidArgument` unless there is a finite pair for each node, `Contact` if the nodes are no
    /// separate drops in the box, and `InvalidScenario` with inertia or in three dimensions.
    /// Nothing changes then.
    pub fn advance(&mut self, nodes: &[f64], force: Option<&[f64]>) -> Result<Report> {
        self.advance_with(nodes, OwnStep { force, ..OwnStep::default() })
    }

    /// The same for a step of any order, or with an energy of your own. Its energy residual is the
    /// change of the energy, plus dt force . (M force + drift), over the baseline's energy.
    ///
    /// # Errors
    /// As for [`Simulation::advance`], and `InvalidArgument` for a malformed option.
    pub fn advance_with(&mut self, nodes: &[f64], step: OwnStep) -> Result<Report> {
        on_curves!(&mut self.0, "advance()", run => run.advance(nodes, step))
    }

    /// Carries on under another scenario, from a new baseline. The time and the step count stay,
    /// and so do the drops' shapes and the fluids' velocity unless the scenario's `drops` differ
    /// from the present one's. If no equation changes, as with a new `endTime`, the time scheme and
    /// the warnings keep their memory too.
    ///
    /// # Errors
    /// As for [`Simulation::new`]; nothing changes then.
    pub fn update(&mut self, scenario: Scenario) -> Result<()> {
        if scenario.drops != self.scenario().drops {
            return self.restart(scenario);
        }
        // The same drops have the same dimension.
        self.0 = match (&mut self.0, scenario.has_fluid()) {
            (AnyRun::Planar(run), false) => AnyRun::Local(run.in_other_medium(scenario)?.into()),
            (AnyRun::Local(run), true) => AnyRun::Planar(run.in_other_medium(scenario)?.into()),
            (held, _) => return on_run!(held, run => run.carry_on(scenario)),
        };
        Ok(())
    }

    /// Like [`Simulation::update`], but always takes the scenario's drops, at rest.
    ///
    /// # Errors
    /// As for [`Simulation::new`]; nothing changes then.
    pub fn restart(&mut self, scenario: Scenario) -> Result<()> {
        let now = self.now();
        self.start_over(scenario)?;
        on_run!(&mut self.0, run => run.baseline = now);
        Ok(())
    }

    /// Becomes what [`Simulation::new`] would give, but keeps the mesh and the factors if they fit.
    pub(crate) fn start_over(&mut self, scenario: Scenario) -> Result<()> {
        match &mut self.0 {
            AnyRun::Planar(run) if !scenario.is_spatial() && scenario.has_fluid() => {
                run.start_over(scenario)?
            }
            _ => *self = Self::new(scenario)?,
        }
        Ok(())
    }

    /// The count of steps, and the time.
    pub(crate) fn now(&self) -> (u32, f64) {
        on_run!(&self.0, run => run.now())
    }

    /// The interfaces now.
    pub fn state(&self) -> State {
        on_run!(&self.0, run => run.state())
    }

    /// The scenario in force.
    pub fn scenario(&self) -> &Scenario {
        on_run!(&self.0, run => &run.scenario)
    }

    /// Where the time has gone since the baseline, or since a snapshot was restored.
    pub fn timings(&self) -> Timings {
        on_run!(&self.0, run => run.timings())
    }

    /// What about the present state makes the numbers doubtful. A small run first tries their
    /// remedies on copies, so the call in which a warning first appears can take up to a second.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.unrehearsed_warnings();
        if !warnings.is_empty() {
            let known = self.1.take().filter(|known| known.scenario == *self.scenario());
            let mut rehearsals =
                known.unwrap_or_else(|| Rehearsals::new(self.scenario().clone()).into());
            budget::within(|| rehearsals.vet(&mut warnings));
            self.1.set(Some(rehearsals));
        }
        warnings
    }

    /// The same at once, with the remedies as their rules give them.
    pub fn unrehearsed_warnings(&self) -> Vec<Warning> {
        on_run!(&self.0, run => run.warnings())
    }

    /// The velocity at some points; zero outside the fluids.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are whole, and finite.
    pub fn velocity_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        on_run!(&mut self.0, run => run.velocity_at(points))
    }

    /// The pressure at some points, with zero mean over the fluids; zero outside them.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are whole, and finite.
    pub fn pressure_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        on_run!(&mut self.0, run => run.pressure_at(points))
    }

    /// Where the present velocity, held fixed, carries some points in `duration`. A point stops
    /// where it leaves the fluids.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are whole, and they and the duration are finite.
    /// `TooLarge` if a point would need more than 100,000 steps, each of at most a cell.
    pub fn advect(&mut self, points: &[f64], duration: f64) -> Result<Vec<f64>> {
        on_run!(&mut self.0, run => run.advect(points, duration))
    }

    /// The mesh of the present velocity and pressure. It is empty in three dimensions, where they
    /// are splines on a uniform grid, and under a geometric flow, which has neither.
    pub fn mesh(&self) -> MeshState {
        self.planar().map(Run::mesh).unwrap_or_default()
    }

    /// The linear system of the present flow, assembled plainly. It is empty in three dimensions,
    /// where no matrix is ever formed, and under a geometric flow.
    pub fn matrices(&self) -> Matrices {
        self.planar().map(Run::matrices).unwrap_or_default()
    }

    fn planar(&self) -> Option<&Run<Planar>> {
        if let AnyRun::Planar(run) = &self.0 { Some(run) } else { None }
    }

    /// All that [`Simulation::restore`] needs to go on as if unbroken.
    pub fn snapshot(&self) -> Vec<u8> {
        on_run!(&self.0, run => run.snapshot())
    }

    /// The run that gave this snapshot.
    ///
    /// # Errors
    /// `InvalidArgument` if the bytes are damaged, no snapshot, or from a newer release.
    pub fn restore(bytes: &[u8]) -> Result<Self> {
        let (scenario, mut sections) = Sections::open(bytes)?;
        let run = if scenario.is_spatial() {
            Run::restore(scenario, &mut sections).map(Box::new).map(AnyRun::Spatial)
        } else if scenario.has_fluid() {
            Run::restore(scenario, &mut sections).map(Box::new).map(AnyRun::Planar)
        } else {
            Run::restore(scenario, &mut sections).map(Box::new).map(AnyRun::Local)
        };
        let run = run.ok_or_else(codec::damaged)?;
        sections.close()?;
        Ok(Self(run, Cell::default()))
    }
}
