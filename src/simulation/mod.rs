//! A run: it owns the state, and changes it only by whole steps and edits.

mod explain;
mod fields;
mod ledger;
mod warnings;

use crate::{
    bulk::{Bulk, Field, Flow, Forecast},
    error::{Error, ErrorCode, Result},
    interface::{
        Interface, Point, Rectangle, Region, contact, curvature::Operators, polygon, shapes,
    },
    report::{DropState, Report, State, Warning},
    scenario::{Preserve, Scenario, Scheme},
    scheme::{self, Past},
};
use explain::Frame;
use ledger::Ledger;
use nalgebra::DVector;

/// A gain of energy above this share of the baseline's is not round-off.
const ENERGY_ROUND_OFF: f64 = 1e-13;

/// Drops in a Stokes flow, advanced one time step at a time.
///
/// ```
/// use stokes_lab::{Scenario, Simulation};
///
/// let mut simulation = Simulation::new(Scenario::from_json(r#"{"scheme": "bdf2"}"#)?)?;
/// let report = simulation.step()?;
/// assert!(report.energy_residual.abs() < 1e-13);
/// # Ok::<(), stokes_lab::Error>(())
/// ```
pub struct Simulation {
    scenario: Scenario,
    frame: Frame,
    bulk: Bulk,
    /// The interface as it was given.
    start: Interface,
    curve: Interface,
    /// The curve one step earlier, for BDF2.
    older: Option<Interface>,
    forecasts: [Forecast; 2],
    flow: Flow,
    /// The fields of `flow`, once asked for.
    field: Option<Field>,
    ledger: Ledger,
    baseline_step: u32,
    baseline_time: f64,
}

impl Simulation {
    /// Builds the mesh and the drops, and factorises the Stokes problem.
    ///
    /// # Errors
    /// `InvalidScenario` if a drop overlaps a wall, itself or another drop.
    pub fn new(scenario: Scenario) -> Result<Self> {
        let origin = Frame::new(&scenario.domain).origin;
        let outline = |(index, drop)| {
            let message =
                || format!("drops[{index}].polygon needs at least three distinct points.");
            shapes::nodes(drop, origin)
                .ok_or_else(|| Error::new(ErrorCode::InvalidScenario, message()))
        };
        let outlines: Vec<_> =
            scenario.drops.iter().enumerate().map(outline).collect::<Result<_>>()?;
        Self::from_curve(scenario, Interface::new(outlines))
    }

    fn from_curve(scenario: Scenario, curve: Interface) -> Result<Self> {
        let frame = Frame::new(&scenario.domain);
        let rectangle = |x: [f64; 2], y: [f64; 2]| Rectangle {
            low: Point::new(x[0], y[0]) - frame.origin,
            high: Point::new(x[1], y[1]) - frame.origin,
        };
        let domain = scenario.domain;
        let region = Region {
            outer: rectangle(domain.x, domain.y),
            hole: domain.hole.map(|hole| rectangle(hole.x, hole.y)),
        };
        contact::check(&curve, &region).map_err(|contact| explain::misplaced(contact, frame))?;

        let mut bulk = Bulk::new(&scenario, region);
        let curvature = DVector::from_vec(Operators::new(&curve).curvature());
        let force = &curvature * scenario.surface_tension;
        let (stokes, response) = bulk.place(&curve, None, &force).map_err(explain::unsolvable)?;
        Ok(Self {
            flow: stokes.flow(&force, &response),
            field: None,
            ledger: Ledger::new(&curve, bulk.inflow(&curve), scenario.dt),
            forecasts: [Forecast::new(curvature.clone()), Forecast::new(curvature)],
            start: curve.clone(),
            older: None,
            baseline_step: 0,
            baseline_time: 0.0,
            scenario,
            frame,
            bulk,
            curve,
        })
    }

    /// Advances by `dt`.
    ///
    /// # Errors
    /// `Contact` or `NoConvergence`; the state is then exactly as it was.
    pub fn step(&mut self) -> Result<Report> {
        let (time, scenario) = (self.time(), &self.scenario);
        let older = self.older.as_ref();
        let past = Past {
            curve: &self.curve,
            older,
            placement: &self.flow.placement,
            forecasts: &self.forecasts,
        };
        let areas = self.ledger.areas_due(self.ledger.steps + 1);
        let (solution, forecasts) = scheme::step(scenario, &mut self.bulk, &past, areas)
            .map_err(|failure| explain::failure(failure, time, self.frame))?;
        let ledger =
            self.ledger.then(&solution.curve, &solution.flow, solution.power, older.is_some());
        // Without XFEM the drop leaks, and a fall-back that creates energy is there to be seen.
        let must_decay =
            scenario.preserve == Preserve::Both && scenario.mesh.xfem && !self.bulk.is_forced();
        if must_decay && scenario.surface_tension > 0.0 && ledger.energy_gain() > ENERGY_ROUND_OFF {
            return Err(explain::energy_rise(time));
        }

        let left = std::mem::replace(&mut self.curve, solution.curve);
        self.older = (scenario.scheme == Scheme::Bdf2).then_some(left);
        (self.forecasts, self.flow, self.field, self.ledger) =
            (forecasts, solution.flow, None, ledger);
        Ok(Report {
            step: self.steps(),
            time: self.time(),
            energy: self.energy(),
            volume: self.volume(),
            dissipation: self.flow.dissipation,
            work: self.flow.work,
            dissipated: self.ledger.dissipated(),
            work_done: self.ledger.work_done(),
            energy_residual: self.ledger.energy_residual,
            volume_residual: self.ledger.volume_residual,
            volume_drift: self.ledger.volume_drift(),
            lambda_energy: solution.unknowns.lambda_energy,
            lambda_volume: solution.unknowns.lambda_volume,
            newton_iterations: solution.iterations,
            enforced: solution.enforced,
        })
    }

    /// Carries on under another scenario, from a new baseline. The time and the step count stay,
    /// and so do the drops' shapes unless the scenario's `drops` differ from the present one's.
    ///
    /// # Errors
    /// As for [`Simulation::new`]; nothing changes then.
    pub fn update(&mut self, scenario: Scenario) -> Result<()> {
        if scenario.drops != self.scenario.drops {
            return self.restart(scenario);
        }
        let shift = self.frame.origin - Frame::new(&scenario.domain).origin;
        let next = Self::from_curve(scenario, self.curve.moved(|k| self.curve.nodes[k] + shift))?;
        self.replace(Self { start: self.start.clone(), ..next });
        Ok(())
    }

    /// Like [`Simulation::update`], but always takes the scenario's drops.
    ///
    /// # Errors
    /// As for [`Simulation::new`]; nothing changes then.
    pub fn restart(&mut self, scenario: Scenario) -> Result<()> {
        self.replace(Self::new(scenario)?);
        Ok(())
    }

    fn replace(&mut self, next: Self) {
        *self = Self { baseline_step: self.steps(), baseline_time: self.time(), ..next };
    }

    /// The interfaces now.
    pub fn state(&self) -> State {
        let curvature = Operators::new(&self.curve).curvature();
        let drop_state = |(outline, range): (&[Point], &std::ops::Range<usize>)| DropState {
            nodes: self.flatten(outline),
            curvature: curvature[range.clone()].to_vec(),
            perimeter: polygon::length(outline),
            area: polygon::area(outline),
            centroid: (polygon::centroid(outline) + self.frame.origin).into(),
        };
        let drops = self.curve.drops().zip(&self.curve.ranges).map(drop_state).collect();
        State {
            time: self.time(),
            step: self.steps(),
            energy: self.energy(),
            volume: self.volume(),
            drops,
        }
    }

    /// The scenario in force.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// What about the present state makes the numbers doubtful.
    pub fn warnings(&self) -> Vec<Warning> {
        let cells = Point::from(self.scenario.cells().map(|count| count as f64));
        let cell = self.bulk.region().outer.size().component_div(&cells).max();
        warnings::check(&self.curve, &self.start, &self.scenario.mesh, cell, self.frame)
    }

    fn steps(&self) -> u32 {
        self.baseline_step + self.ledger.steps
    }

    fn time(&self) -> f64 {
        self.baseline_time + f64::from(self.ledger.steps) * self.scenario.dt
    }

    fn energy(&self) -> f64 {
        self.scenario.surface_tension * self.curve.length()
    }

    fn volume(&self) -> f64 {
        self.curve.areas().iter().sum()
    }

    /// x0, y0, x1, y1, ... in the scenario's coordinates.
    fn flatten(&self, points: &[Point]) -> Vec<f64> {
        points.iter().flat_map(|point| <[f64; 2]>::from(point + self.frame.origin)).collect()
    }
}
