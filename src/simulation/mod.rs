//! A run: it owns the state, and changes it only by whole steps and edits. `planar` and `spatial`
//! differ in their interface and their flow, and share the schemes and the ledger.

mod deformation;
mod ledger;
mod planar;
mod spatial;
mod tracer;

use crate::{
    codec::{self, Sections},
    diagnostics::own_step,
    error::{Error, ErrorCode, Result},
    flow::Tuning,
    report::{Matrices, MeshState, MobilityMatrix, Report, State, Timings, Warning},
    scenario::Scenario,
};
use planar::Planar;
use spatial::Spatial;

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
pub struct Simulation(Run);

enum Run {
    Planar(Box<Planar>),
    Spatial(Box<Spatial>),
}

/// The same expression on either kind of run.
macro_rules! either {
    ($held:expr, $run:ident => $call:expr) => {
        match $held {
            Run::Planar($run) => $call,
            Run::Spatial($run) => $call,
        }
    };
}

impl Simulation {
    /// Builds the mesh and the drops, and factorises the Stokes problem.
    ///
    /// # Errors
    /// `InvalidScenario` if a drop overlaps a wall, itself or another drop.
    pub fn new(scenario: Scenario) -> Result<Self> {
        Ok(Self(if scenario.is_spatial() {
            Run::Spatial(Spatial::new(scenario)?.into())
        } else {
            Run::Planar(Planar::new(scenario)?.into())
        }))
    }

    /// Advances by `dt`.
    ///
    /// # Errors
    /// `Contact` or `NoConvergence`; the state is then exactly as it was.
    pub fn step(&mut self) -> Result<Report> {
        either!(&mut self.0, run => run.step())
    }

    /// The velocity of the present nodes under any force on them. It costs a Stokes solve for each
    /// column, and changes nothing.
    ///
    /// # Errors
    /// `InvalidScenario` with inertia or in three dimensions, and `TooLarge` above 1,024 nodes.
    pub fn mobility(&mut self) -> Result<MobilityMatrix> {
        self.for_own_step("mobility()")?.mobility()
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
        self.for_own_step("advance()")?.advance(nodes, force)
    }

    fn for_own_step(&mut self, call: &str) -> Result<&mut Planar> {
        match &mut self.0 {
            Run::Planar(run) => Ok(run),
            Run::Spatial(_) => Err(own_step::spatial(call)),
        }
    }

    /// Carries on under another scenario, from a new baseline. The time and the step count stay,
    /// and so do the drops' shapes and the fluids' velocity unless the scenario's `drops` differ
    /// from the present one's.
    ///
    /// # Errors
    /// As for [`Simulation::new`]; nothing changes then.
    pub fn update(&mut self, scenario: Scenario) -> Result<()> {
        if scenario.drops != self.scenario().drops {
            return self.restart(scenario);
        }
        // The same drops have the same dimension.
        let now = self.now();
        either!(&mut self.0, run => **run = run.carried_over(scenario)?);
        self.set_baseline(now);
        Ok(())
    }

    /// Like [`Simulation::update`], but always takes the scenario's drops, at rest.
    ///
    /// # Errors
    /// As for [`Simulation::new`]; nothing changes then.
    pub fn restart(&mut self, scenario: Scenario) -> Result<()> {
        let now = self.now();
        self.start_over(scenario)?;
        self.set_baseline(now);
        Ok(())
    }

    /// Becomes what [`Simulation::new`] would give, but keeps the mesh and the factors if they fit.
    pub(crate) fn start_over(&mut self, scenario: Scenario) -> Result<()> {
        match &mut self.0 {
            Run::Planar(run) if !scenario.is_spatial() => **run = run.renewed(scenario)?,
            _ => *self = Self::new(scenario)?,
        }
        Ok(())
    }

    fn now(&self) -> (u32, f64) {
        either!(&self.0, run => run.now())
    }

    fn set_baseline(&mut self, at: (u32, f64)) {
        either!(&mut self.0, run => (run.baseline_step, run.baseline_time) = at);
    }

    /// The interfaces now.
    pub fn state(&self) -> State {
        either!(&self.0, run => run.state())
    }

    /// The scenario in force.
    pub fn scenario(&self) -> &Scenario {
        either!(&self.0, run => run.scenario())
    }

    /// Where the time has gone since the baseline, or since a snapshot was restored.
    pub fn timings(&self) -> Timings {
        either!(&self.0, run => run.timings())
    }

    /// What about the present state makes the numbers doubtful.
    pub fn warnings(&self) -> Vec<Warning> {
        either!(&self.0, run => run.warnings())
    }

    /// The velocity at some points; zero outside the fluids.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are whole, and finite.
    pub fn velocity_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        either!(&mut self.0, run => run.velocity_at(points))
    }

    /// The pressure at some points, with zero mean over the fluids; zero outside them.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are whole, and finite.
    pub fn pressure_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        either!(&mut self.0, run => run.pressure_at(points))
    }

    /// Where the present velocity, held fixed, carries some points in `duration`. A point stops
    /// where it leaves the fluids.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are whole, and they and the duration are finite.
    pub fn advect(&mut self, points: &[f64], duration: f64) -> Result<Vec<f64>> {
        if !duration.is_finite() {
            let message = "duration must be a finite number.";
            return Err(Error::new(ErrorCode::InvalidArgument, message));
        }
        either!(&mut self.0, run => run.advect(points, duration))
    }

    /// The mesh of the present velocity and pressure. It is empty in three dimensions, where they
    /// are splines on a uniform grid.
    pub fn mesh(&self) -> MeshState {
        self.planar().map(Planar::mesh).unwrap_or_default()
    }

    /// The linear system of the present flow, assembled plainly. It is empty in three dimensions,
    /// where no matrix is ever formed.
    pub fn matrices(&self) -> Matrices {
        self.planar().map(Planar::matrices).unwrap_or_default()
    }

    fn planar(&self) -> Option<&Planar> {
        if let Run::Planar(run) = &self.0 { Some(run) } else { None }
    }

    /// All that [`Simulation::restore`] needs to go on as if unbroken.
    pub fn snapshot(&self) -> Vec<u8> {
        either!(&self.0, run => run.snapshot())
    }

    /// The run that gave this snapshot.
    ///
    /// # Errors
    /// `InvalidArgument` if the bytes are damaged, no snapshot, or from a newer release.
    pub fn restore(bytes: &[u8]) -> Result<Self> {
        let (scenario, mut sections) = Sections::open(bytes)?;
        let run = if scenario.is_spatial() {
            Spatial::read(scenario, &mut sections).map(Box::new).map(Run::Spatial)
        } else {
            Planar::read(scenario, &mut sections, Tuning::default()).map(Box::new).map(Run::Planar)
        };
        let run = run.ok_or_else(codec::damaged)?;
        sections.close()?;
        Ok(Self(run))
    }
}
