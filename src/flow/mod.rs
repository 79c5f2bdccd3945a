//! The flow in the two fluids.
//!
//! [`Bulk`] poses and solves it, and `mobility` shows it to the time schemes.

mod convection;
mod coupling;
mod field;
mod inertia;
mod material;
mod matrices;
mod mobility;
mod placement;
mod response;
mod setup;
pub mod slab;
mod solver;
mod stokes;
pub mod tuning;
mod walls;
mod weight;
mod xfem;

pub use field::Field;
pub use inertia::{Start, towards};
pub use mobility::WarmStart;
pub use placement::Placement;
pub use response::{Flow, Powers};
pub use setup::{Layout, Physics};
pub use tuning::{Forecasts, Tuning};
pub use walls::Boundary;

use crate::{
    clock::{Clock, Phase},
    interface::{Interface, Point, Region},
    mesh::{
        Mesh,
        cut::{Cut, cut},
        fitted::Fitted,
        grid::Grid,
    },
    mobility::Unsolvable,
    scenario::{MeshKind, PressureSpace},
};
use coupling::Coupling;
use inertia::Terms;
use material::Materials;
use nalgebra::DVector;
use response::Response;
use solver::Solver;
use std::rc::Rc;
use stokes::{Enough, Stokes};
use tuning::{
    Strategy,
    reuse::{self, Factors, Reuse},
};
use weight::Weight;

/// With old factors, a first response is refined until its defect has shrunk to this share, which
/// tells whether they still serve.
const TRIAL: f64 = 3e-4;
/// A defect that has shrunk to this share is round-off.
const ROUND_OFF: f64 = 1e-12;

/// What a problem takes over from the one handover.
#[derive(Clone, Copy, Default)]
pub struct Handover<'a> {
    /// The mesh to move on from.
    pub fitted: Option<&'a Fitted>,
    /// The factors in use.
    pub reuse: Option<&'a Reuse>,
    /// With inertia: the step's start, and an estimate of the stage's velocity.
    pub inertia: Option<(&'a Start, &'a [f64])>,
}

/// The fluids in their box. Only caches change in here, so a failed step leaves no trace.
pub struct Bulk {
    pub layout: Layout,
    pub physics: Physics,
    pub clock: Rc<Clock>,
    uniform: Option<(Rc<Grid>, Rc<Mesh>)>,
    solver: Option<Solver>,
}

impl Bulk {
    /// Takes the mesh and the factors from `earlier` if they fit. It stays usable without them.
    pub fn new(layout: Layout, physics: Physics, earlier: Option<&mut Self>) -> Self {
        let clock = Rc::<Clock>::default();
        let (uniform, mut solver) = match earlier.filter(|earlier| earlier.layout == layout) {
            Some(earlier) => (earlier.uniform.clone(), earlier.solver.take()),
            None if layout.kind == MeshKind::Fitted => (None, None),
            None => {
                let (grid, mesh) =
                    Grid::new(&layout.boundary.region, layout.cells, layout.geometry);
                (Some((Rc::new(grid), Rc::new(mesh))), None)
            }
        };
        solver.iter_mut().for_each(|solver| solver.clock = clock.clone());
        Self { layout, physics, clock, uniform, solver }
    }

    pub fn region(&self) -> &Region {
        &self.layout.boundary.region
    }

    /// The mesh, unless it is fitted.
    pub fn uniform_mesh(&self) -> Option<&Mesh> {
        self.uniform.as_ref().map(|(_, mesh)| &**mesh)
    }

    /// The rate at which the walls feed each drop.
    pub fn inflow(&self, curve: &Interface) -> Vec<f64> {
        curve.drops().map(|outline| self.layout.boundary.inflow(outline)).collect()
    }

    /// Whether gravity or the walls can do work.
    pub fn is_forced(&self) -> bool {
        let Physics { inside, outside, gravity, .. } = &self.physics;
        let has_weight =
            [inside, outside].iter().any(|fluid| fluid.density != self.hydrostatic_density());
        self.layout.boundary.moves() || (has_weight && *gravity != Point::zeros())
    }

    /// The density whose weight the pressure carries exactly, and which so needs no load. That
    /// leaves a load only inside the drops.
    fn hydrostatic_density(&self) -> f64 {
        if self.layout.pressure == PressureSpace::P0 { 0.0 } else { self.physics.outside.density }
    }

    /// The flow with the interface at `curve`, under this normal force.
    pub fn flow(
        &mut self,
        curve: &Interface,
        handover: Handover,
        force: DVector<f64>,
    ) -> Result<Flow, Unsolvable> {
        let (mut stokes, mut response, solver) = self.pose(curve, handover, &force)?;
        stokes
            .refine(
                solver,
                &mut response,
                Enough { speed: 0.0, share: ROUND_OFF / TRIAL },
                u32::MAX,
            )
            .ok_or(Unsolvable::Matrix)?;
        Ok(stokes.flow(force, response))
    }

    /// The velocity and pressure of a flow everywhere. Without inertia that costs one whole solve.
    pub fn field(&mut self, flow: &Flow) -> Result<Field, Unsolvable> {
        let values = match flow.response.values.as_slice() {
            [] => field::solve(self.prepare(&flow.factors)?, flow),
            known => known.to_vec(),
        };
        let hydrostatic = self.physics.gravity * self.hydrostatic_density();
        Ok(Field::new(flow, values, hydrostatic, self.region().hole))
    }

    /// The problem with the interface at `curve`, and its response to a first normal force.
    fn pose(
        &mut self,
        curve: &Interface,
        handover: Handover,
        force: &DVector<f64>,
    ) -> Result<(Stokes, Response, &mut Solver), Unsolvable> {
        let clock = self.clock.clone();
        let placement = Rc::new(clock.time(Phase::Cutting, || self.place(curve, handover))?);
        let terms = |(start, estimate)| {
            Rc::new(Terms::new(&self.medium(placement.inside()), start, estimate))
        };
        let inertia = clock.time(Phase::Solving, || handover.inertia.map(terms));
        let mut reuse = clock.time(Phase::Cutting, || self.choose_factors(&placement, handover));
        // At most twice: a problem's own factors leave no defect.
        loop {
            let (window, tally) = (reuse.factors.window, reuse.tally);
            let solver = self.prepare(&reuse.factors)?;
            let (mut stokes, mut response) =
                Stokes::new(solver, (placement.clone(), reuse), inertia.clone(), force);
            let worthwhile = (0.4 * reuse::cost(&placement)) as u32;
            if stokes
                .refine(solver, &mut response, Enough { speed: 0.0, share: TRIAL }, worthwhile)
                .is_some()
            {
                return Ok((stokes, response, self.solver.as_mut().ok_or(Unsolvable::Matrix)?));
            }
            reuse = Reuse::new(self.factors(placement.clone(), window), curve, tally.paused());
        }
    }

    /// The curve in the mesh.
    pub fn place(&self, curve: &Interface, handover: Handover) -> Result<Placement, Unsolvable> {
        let (Self { layout, physics, .. }, region) = (self, self.region());
        let (mesh, Cut { pieces, inside }, fitted) = match &self.uniform {
            Some((grid, mesh)) => {
                (mesh.clone(), cut(grid, mesh.triangle_count(), curve, physics.cut_cells), None)
            }
            None => {
                let fitted = match handover.fitted {
                    Some(fitted) => fitted.follow(region, curve, layout.h),
                    None => Fitted::new(region, curve, layout.h),
                };
                let fitted = fitted.ok_or(Unsolvable::Mesh)?;
                (fitted.mesh.clone(), (*fitted.cut).clone(), Some(fitted))
            }
        };
        let hydrostatic = self.hydrostatic_density();
        let weights =
            [0.0, 1.0].map(|share| physics.gravity * (physics.density(share) - hydrostatic));
        // Constant pressures on a fitted mesh already hold each drop's indicator function.
        let is_enriched =
            physics.xfem && (fitted.is_none() || layout.pressure == PressureSpace::P1);
        let rate = handover.inertia.map_or(0.0, |(start, _)| start.rate);
        // With inertia a solve goes everywhere anyway.
        let carry = layout.pressure != PressureSpace::P0 && handover.inertia.is_none();
        let coupling = Coupling::new(&mesh, curve, &pieces);
        let weight = Weight::new((&mesh, curve.geometry), &inside, weights, carry);
        let materials = Materials::new(&mesh, curve, (&pieces, inside), physics, rate);
        Ok(Placement {
            strategy: Strategy::of(&materials, fitted.is_some(), handover.inertia.is_some()),
            is_large: mesh.triangle_count() >= layout.tuning.large_mesh,
            curve: curve.clone(),
            coupling,
            weight,
            materials,
            inflow: is_enriched.then(|| self.inflow(curve)),
            mesh,
            fitted,
        })
    }

    fn prepare(&mut self, factors: &Factors) -> Result<&mut Solver, Unsolvable> {
        let Self { layout, clock, solver, .. } = self;
        clock.time(Phase::Factorising, || {
            let fitting = Solver::fitting(solver.take(), factors, layout, clock);
            let solver = solver.insert(fitting);
            solver.prepare(&factors.of, layout).map_err(|_| Unsolvable::Matrix)?;
            Ok(solver)
        })
    }
}
