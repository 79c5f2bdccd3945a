//! The flow in three dimensions: between two plates, and periodic along them.
//!
//! `uniform` solves for one fluid, by way of `fourier` and `modes`. `stokes` adds the drops, through
//! `coupling`, `interior` and `subgrid`. This file shows the result to the time schemes.

mod coupling;
mod field;
mod fourier;
mod interior;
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
    mobility::{Fluids, Guess, Mobility, Need, Role, Unsolvable},
    scenario::Fluid,
};
use nalgebra::DVector;
use std::rc::Rc;
use stokes::{ACCURACY, Response, Stokes};
use uniform::Uniform;

/// However small a response's part in a sum, it is at least this accurate.
const ROUGHEST: f64 = 1e-2;

#[derive(Clone, Copy)]
pub struct Physics {
    pub inside: Fluid,
    pub outside: Fluid,
    pub gravity: Point,
    /// The plates move as u = (shear (y - y_mid), 0, 0).
    pub shear: f64,
    pub xfem: bool,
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
    uniform: Uniform,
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
        Self { grid, physics, clock, uniform }
    }

    fn place(&self, surface: &Polyhedra) -> Stokes {
        self.clock.time(Phase::Cutting, || Stokes::new(self.grid, self.physics, surface))
    }

    fn pose(
        &mut self,
        surface: &Polyhedra,
        force: &DVector<f64>,
    ) -> Result<(Stokes, Response), Unsolvable> {
        let mut stokes = self.place(surface);
        let response = self.clock.time(Phase::Solving, || {
            if self.physics.xfem {
                stokes.enrich(&mut self.uniform)?;
            }
            stokes.solve(&mut self.uniform, force)
        });
        Ok((stokes, response.ok_or(Unsolvable::Matrix)?))
    }

    /// The flow that this force on this surface drives.
    pub fn flow(&mut self, surface: &Polyhedra, force: DVector<f64>) -> Result<Flow, Unsolvable> {
        let (stokes, response) = self.pose(surface, &force)?;
        Ok(Flow::new(&stokes, force, response))
    }

    pub fn field(&mut self, flow: &Flow) -> Result<Field, Unsolvable> {
        let stokes = self.place(&flow.surface);
        let field =
            self.clock.time(Phase::Solving, || Field::new(&mut self.uniform, &stokes, flow));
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
    /// The size of the first force, against which later ones are small.
    scale: f64,
}

impl Fluids for Slab {
    type Surface = Polyhedra;
    type WarmStart = WarmStart;
    type Mobility<'a> = Posed<'a>;

    fn guess(warm: &WarmStart, role: Role) -> Guess {
        warm.forecasts.guess(role)
    }

    fn mobility<'a>(
        &'a mut self,
        known: &Polyhedra,
        warm: &'a WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Posed<'a>, Response), Unsolvable> {
        let (stokes, response) = self.pose(known, force)?;
        Ok((
            Posed { slab: self, stokes, forecasts: &warm.forecasts, scale: force.norm() },
            response,
        ))
    }
}

impl Mobility for Posed<'_> {
    type Response = Response;
    type WarmStart = WarmStart;

    fn respond(&mut self, force: &DVector<f64>, need: Need<Response>) -> Option<Response> {
        let smallness = self.scale / (need.multiple * force.norm());
        let accuracy = (ACCURACY * smallness.max(1.0)).min(ROUGHEST);
        let Slab { clock, uniform, .. } = self.slab;
        clock.time(Phase::Solving, || self.stokes.respond(uniform, force.as_slice(), accuracy))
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
