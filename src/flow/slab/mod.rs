//! The flow in three dimensions: between two plates, and periodic along them.
//!
//! `uniform` solves for one fluid, by way of `fourier` and `modes`. `stokes` adds the drops, through
//! `coupling`, `interior` and `subgrid`. This file shows the result to the time schemes.

mod coupling;
mod field;
mod fourier;
mod interior;
mod line;
mod modes;
mod stokes;
mod subgrid;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod uniform;

pub use field::Field;

use super::Forecasts;
use crate::{
    clock::{Clock, Phase},
    fem::spline::Grid,
    interface::{
        Surface,
        polyhedra::{Point, Polyhedra},
    },
    mobility::{Fluids, Guess, Local, Mobility, Need, Refined, Role, Unsolvable},
    scenario::Fluid,
};
use nalgebra::DVector;
use std::rc::Rc;
use stokes::{ACCURACY, Response, Solver, Stokes};
use uniform::Uniform;

/// However small a response's part in a sum, it is at least this accurate.
const ROUGHEST: f64 = 0.1;
/// A sum of rough responses is solved for anew once it may be this many times less accurate than that.
const DOUBTFUL: f64 = 20.0;
/// With equal viscosities, the share of the speed to which a stage is solved. The mesh's own error
/// is a million times that.
const STAGE_ACCURACY: f64 = 1e-8;
/// A predictor may be this many times less accurate: its error reaches the new surface times dt.
const PREDICTOR_SLACK: f64 = 20.0;
/// The mobility is taken for that of a wave whose number is this, over an edge's length.
const TYPICAL_WAVE: f64 = 3.3;

#[derive(Clone, Copy)]
pub struct Physics {
    pub inside: Fluid,
    pub outside: Fluid,
    pub gravity: Point,
    /// The plates move as u = (shear (y - y_mid), 0, 0).
    pub shear: f64,
    pub xfem: bool,
    /// The mean length of an edge, on the drop where that is least.
    pub edge: f64,
}

impl Physics {
    fn contrast(&self) -> f64 {
        self.inside.viscosity - self.outside.viscosity
    }

    /// The force on a drop, per unit of its volume.
    pub fn weight(&self) -> Point {
        self.gravity * (self.inside.density - self.outside.density)
    }

    /// Whether gravity or the plates can do work.
    pub fn is_forced(&self) -> bool {
        self.shear != 0.0 || self.weight() != Point::zeros()
    }
}

pub struct Slab {
    pub grid: Grid,
    pub physics: Physics,
    pub clock: Rc<Clock>,
    solver: Solver,
    /// How many times less accurate than usual the present stage may be.
    slack: f64,
}

/// A solved problem, with all that is needed to recover its fields.
pub struct Flow {
    pub surface: Polyhedra,
    /// Surface tension's normal force at each node.
    pub force: DVector<f64>,
    pub response: Response,
    /// The power of gravity and the plates.
    pub work: f64,
}

impl Flow {
    fn new(stokes: &Stokes, force: DVector<f64>, response: Response) -> Self {
        let (surface, work) = (stokes.coupling.surface.clone(), stokes.work(&force, &response));
        Self { surface, force, response, work }
    }

    /// The integral of 2 mu D:D, by the momentum equation tested with the velocity.
    pub fn dissipation(&self) -> f64 {
        // At rest the sum is round-off of either sign. No residual is computed from it.
        (self.force.dot(&self.response.flux) + self.work).max(0.0)
    }
}

impl Slab {
    pub fn new(grid: Grid, physics: Physics) -> Self {
        let clock = Rc::new(Clock::default());
        let uniform = clock.time(Phase::Factorising, || Uniform::new(grid));
        let solver = Solver { uniform, room: Default::default() };
        Self { grid, physics, clock, solver, slack: 1.0 }
    }

    fn place(&mut self, surface: &Polyhedra) -> Stokes {
        self.clock.time(Phase::Cutting, || {
            Stokes::new(self.grid, self.physics, surface, &mut self.solver.room)
        })
    }

    fn pose(
        &mut self,
        surface: &Polyhedra,
        force: &DVector<f64>,
        accuracy: f64,
    ) -> Result<(Stokes, Response), Unsolvable> {
        let mut stokes = self.place(surface);
        let response = self.clock.time(Phase::Solving, || {
            if self.physics.xfem {
                stokes.enrich(&mut self.solver.uniform);
            }
            stokes.solve(&mut self.solver, force, accuracy)
        });
        Ok((stokes, response.ok_or(Unsolvable::Matrix)?))
    }

    /// The flow that this force on this surface drives.
    pub fn flow(&mut self, surface: &Polyhedra, force: DVector<f64>) -> Result<Flow, Unsolvable> {
        let (stokes, response) = self.pose(surface, &force, ACCURACY)?;
        Ok(Flow::new(&stokes, force, response))
    }

    pub fn field(&mut self, flow: &Flow) -> Result<Field, Unsolvable> {
        let stokes = self.place(&flow.surface);
        let field = self.clock.time(Phase::Solving, || Field::new(&mut self.solver, &stokes, flow));
        field.ok_or(Unsolvable::Matrix)
    }
}

/// What a stage takes over from the one before.
pub struct WarmStart {
    pub flow: Rc<Flow>,
    pub forecasts: Forecasts,
}

/// The problem on one known surface.
pub struct Posed<'a> {
    slab: &'a mut Slab,
    stokes: Stokes,
    forecasts: &'a Forecasts,
    /// The share of its size by which a flow may be off.
    accuracy: f64,
    /// The size of the first force, against which later ones are small.
    scale: f64,
    /// How many responses were rough.
    rough: usize,
}

impl Fluids for Slab {
    type Surface = Polyhedra;
    type WarmStart = WarmStart;
    type Mobility<'a> = Posed<'a>;

    fn guess(warm: &WarmStart, role: Role) -> Guess {
        warm.forecasts.guess(role)
    }

    /// A force of wave number k moves a flat interface at force / (2 (mu_in + mu_out) k). It is the
    /// short waves that make a stage stiff, so with their mobility it takes fewer solves.
    fn local(&self) -> Local {
        let Physics { inside, outside, edge, .. } = self.physics;
        let mass = edge / (2.0 * (inside.viscosity + outside.viscosity) * TYPICAL_WAVE);
        Local { mass, is_estimate: true, ..Local::default() }
    }

    fn aim(&mut self, role: Role) -> f64 {
        self.slack = if role == Role::Predictor { PREDICTOR_SLACK } else { 1.0 };
        self.slack * if self.physics.contrast() == 0.0 { STAGE_ACCURACY } else { ACCURACY }
    }

    fn mobility<'a>(
        &'a mut self,
        known: &Polyhedra,
        warm: &'a WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Posed<'a>, Response), Unsolvable> {
        let (accuracy, scale) = (self.slack * ACCURACY, force.norm());
        let (stokes, response) = self.pose(known, force, accuracy)?;
        let forecasts = &warm.forecasts;
        Ok((Posed { slab: self, stokes, forecasts, accuracy, scale, rough: 0 }, response))
    }
}

impl Mobility for Posed<'_> {
    type Response = Response;
    type WarmStart = WarmStart;

    fn respond(&mut self, force: &DVector<f64>, need: Need<Response>) -> Option<Response> {
        let smallness = self.scale / (need.multiple * force.norm());
        let accuracy = (self.accuracy * smallness.max(1.0)).min(ROUGHEST);
        let Slab { clock, solver, .. } = self.slab;
        let mut response = clock
            .time(Phase::Solving, || self.stokes.respond(solver, force.as_slice(), accuracy))?;
        if self.stokes.physics.contrast() != 0.0 {
            response.errors.resize(self.rough, 0.0);
            response.errors.push(accuracy * force.norm());
            self.rough += 1;
        }
        Some(response)
    }

    /// Newton's method may come to use a response in a larger multiple than it was asked for in.
    fn refine(&mut self, sum: &mut Response, _: f64, is_new: bool) -> Option<Refined> {
        let force = DVector::from_column_slice(&sum.force);
        let allowed = DOUBTFUL * self.accuracy * self.scale.max(force.norm());
        if sum.errors.iter().all(|error| error.abs() <= allowed) {
            return Some(Refined::Already);
        } else if is_new {
            return Some(Refined::Later);
        }
        let Slab { clock, solver, .. } = self.slab;
        *sum = clock.time(Phase::Solving, || self.stokes.solve(solver, &force, self.accuracy))?;
        Some(Refined::Now)
    }

    fn speed_bound(&self) -> f64 {
        let (surface, Physics { inside, outside, .. }) =
            (&self.stokes.coupling.surface, self.slab.physics);
        surface.surface().sqrt() / (3.0 * inside.viscosity.min(outside.viscosity))
    }

    fn finish(
        &mut self,
        force: DVector<f64>,
        response: Response,
        role: Role,
        outcome: &Guess,
    ) -> WarmStart {
        WarmStart {
            flow: Rc::new(Flow::new(&self.stokes, force, response)),
            forecasts: self.forecasts.then(role, outcome),
        }
    }
}
