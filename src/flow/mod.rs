//! The flow in the two fluids.
//!
//! The time schemes see it through one seam: the [`Mobility`] of a known curve, which turns that
//! curve's curvature into fluxes through it. Elements, walls and solvers stay on this side.

mod band;
mod basis;
mod closed_form;
mod convection;
mod correction;
mod coupling;
mod element;
mod field;
mod inertia;
mod material;
mod matrices;
mod mobility;
mod placement;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod plain;
mod response;
mod reuse;
mod setup;
mod solver;
mod space;
mod stokes;
mod walls;
mod weight;
mod window;
mod xfem;

pub use field::Field;
pub use inertia::{Momentum, Start};
pub use mobility::{Forecast, Guess, Linearised, Mobility, Tolerance};
pub use placement::Placement;
pub use response::{Flow, Powers};
pub use reuse::{Factors, Reuse, Tally};
pub use setup::{Layout, Physics};
pub use walls::Boundary;
pub use window::Window;

use crate::{
    clock::{Clock, Phase},
    interface::{Interface, Point, Region, contact},
    mesh::{
        Mesh,
        cut::{Cut, cut},
        fitted::Fitted,
        grid::Grid,
    },
    scenario::{MeshKind, PressureSpace},
};
use coupling::Coupling;
use inertia::Terms;
use material::Materials;
use nalgebra::DVector;
use response::Response;
use solver::Solver;
use std::rc::Rc;
use stokes::Stokes;
use weight::Weight;

/// With old factors, a first response is refined until its defect has shrunk to the first share,
/// which tells whether they still serve. The second is round-off.
const DEFECT: [f64; 2] = [3e-4, 1e-12];

/// Why there is no flow for a curve.
#[derive(Clone, Copy, Debug)]
pub enum Unsolvable {
    Mesh,
    Matrix,
}

/// What a problem takes over from the one before.
#[derive(Clone, Copy, Default)]
pub struct Before<'a> {
    /// The mesh to move on from.
    pub fitted: Option<&'a Fitted>,
    /// The factors in use.
    pub reuse: Option<&'a Reuse>,
    /// With inertia: the step's start, and the velocity that carries the momentum.
    pub inertia: Option<(&'a Start, &'a [f64])>,
}

impl<'a> Before<'a> {
    pub fn after(flow: &'a Flow, start: Option<&'a Start>) -> Self {
        let inertia = start.map(|start| (start, flow.response.values.as_slice()));
        Self { fitted: flow.placement.fitted.as_ref(), reuse: Some(&flow.reuse), inertia }
    }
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
        before: Before,
        force: DVector<f64>,
    ) -> Result<Flow, Unsolvable> {
        let (mut stokes, mut response, solver) = self.pose(curve, before, &force)?;
        stokes
            .refine(solver, &mut response, [0.0, DEFECT[1] / DEFECT[0]], u32::MAX)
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
        before: Before,
        force: &DVector<f64>,
    ) -> Result<(Stokes, Response, &mut Solver), Unsolvable> {
        let clock = self.clock.clone();
        let placement = Rc::new(clock.time(Phase::Cutting, || self.place(curve, before))?);
        let terms =
            |(start, carrier)| Rc::new(Terms::new(&placement, &self.physics, start, carrier));
        let inertia = clock.time(Phase::Solving, || before.inertia.map(terms));
        let mut reuse = clock.time(Phase::Cutting, || self.choose_factors(&placement, before));
        // At most twice: a problem's own factors leave no defect.
        loop {
            let (window, tally) = (reuse.factors.window, reuse.tally);
            let solver = self.prepare(&reuse.factors)?;
            let (mut stokes, mut response) =
                Stokes::new(solver, (placement.clone(), reuse), inertia.clone(), force)?;
            let worthwhile = (0.4 * reuse::cost(&placement)) as u32;
            if stokes.refine(solver, &mut response, [0.0, DEFECT[0]], worthwhile).is_some() {
                return Ok((stokes, response, self.solver.as_mut().ok_or(Unsolvable::Matrix)?));
            }
            reuse = Reuse::new(self.factors(placement.clone(), window), curve, tally.paused());
        }
    }

    fn choose_factors(&self, placement: &Rc<Placement>, before: Before) -> Reuse {
        // Inertia's seals are too stiff to be stood in for, a fitted mesh changes everywhere, and
        // equal fluids never need new factors.
        let curve = &placement.curve;
        let can_reuse = before.inertia.is_none()
            && placement.fitted.is_none()
            && placement.materials.common_stamp().is_none();
        let window = before.reuse.and_then(|reuse| reuse.factors.window);
        let Some(reuse) = before.reuse.filter(|reuse| can_reuse && reuse.is_akin(placement)) else {
            return Reuse::new(self.factors(placement.clone(), window), curve, Tally::default());
        };
        if reuse.tally.pause == 0 && !reuse.is_worn() {
            return reuse.clone();
        }
        let ahead = reuse.ahead(curve).filter(|ahead| contact::check(ahead, self.region()).is_ok());
        let ahead = ahead.and_then(|ahead| self.place(&ahead, before).ok());
        let factored = ahead.map_or_else(|| placement.clone(), Rc::new);
        Reuse::new(self.factors(factored, window), curve, reuse.tally)
    }

    /// New factors of this problem, in the `old` window if that serves.
    fn factors(&self, of: Rc<Placement>, old: Option<Window>) -> Factors {
        let window = self.uniform.as_ref().and_then(|(grid, _)| Window::follow(old, grid, &of));
        Factors { of, window }
    }

    /// The curve in the mesh.
    pub fn place(&self, curve: &Interface, before: Before) -> Result<Placement, Unsolvable> {
        let (Self { layout, physics, .. }, region) = (self, self.region());
        let (mesh, Cut { pieces, inside }, fitted) = match &self.uniform {
            Some((grid, mesh)) => {
                (mesh.clone(), cut(grid, mesh.triangle_count(), curve, physics.cut_cells), None)
            }
            None => {
                let fitted = match before.fitted {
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
        let rate = before.inertia.map_or(0.0, |(start, _)| start.rate);
        // With inertia a solve goes everywhere anyway.
        let carry = layout.pressure != PressureSpace::P0 && before.inertia.is_none();
        Ok(Placement {
            curve: curve.clone(),
            coupling: Coupling::new(&mesh, curve, &pieces),
            weight: Weight::new((&mesh, curve.geometry), &inside, weights, carry),
            materials: Materials::new(&mesh, curve, (&pieces, inside), physics, rate),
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
