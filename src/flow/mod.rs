//! The flow in the two fluids.
//!
//! [`Bulk`] poses and solves it, and `mobility` shows it to the time schemes.

mod convection;
mod coupling;
mod cut_mass;
mod field;
pub mod geometric;
mod inertia;
mod jump;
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
pub use setup::{Layout, Physics, Tuning};
pub use tuning::Forecasts;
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
    scenario::{CutCells, MeshKind, PressureSpace},
    sort,
};
use coupling::Coupling;
use inertia::Terms;
use jump::Jumps;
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
        self.layout.boundary.moves() || self.physics.excess_weight() != Point::zeros()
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
        let hydrostatic = self.physics.gravity * self.physics.outside.density;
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
        let terms =
            |(start, estimate)| Rc::new(Terms::new(&self.medium(&placement), start, estimate));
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
        let (mesh, Cut { mut pieces, inside }, fitted) = match &self.uniform {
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
        let has_inertia = handover.inertia.is_some();
        let stress_jumps = physics.cut_cells == CutCells::Jump && fitted.is_none();
        let pressure_jumps = stress_jumps && physics.pressure_jumps;
        let cut_mass = if has_inertia { self.cut_mass(curve, &inside) } else { Rc::default() };
        // With either, a pressure that is uniform in a drop is a sum of the triangles' constants.
        let holds_drops =
            (pressure_jumps || fitted.is_some()) && layout.pressure != PressureSpace::P1;
        let is_enriched = physics.xfem && !holds_drops;
        let weight = if pressure_jumps {
            Weight::on_interface(curve, physics.excess_weight())
        } else {
            // With inertia a solve goes everywhere anyway.
            let carry = layout.pressure != PressureSpace::P0 && !has_inertia;
            Weight::in_bulk((&mesh, curve.geometry), &inside, physics.excess_weight(), carry)
        };
        sort::by_key(&mut pieces, |piece| piece.triangle as f64);
        let rate = handover.inertia.map_or(0.0, |(start, _)| start.rate);
        let materials = Materials::new(&mesh, curve, (&pieces, inside), physics, rate);
        let jumps = match stress_jumps {
            true => Jumps::new((&mesh, curve), &pieces, (physics, &materials), pressure_jumps),
            false => Jumps::default(),
        };
        let coupling = Coupling::new(&mesh, curve, &pieces, jumps);
        Ok(Placement {
            strategy: Strategy::of(&materials, fitted.is_some(), has_inertia),
            pressure_jumps,
            is_large: mesh.triangle_count() >= layout.tuning.large_mesh,
            curve: curve.clone(),
            coupling,
            cut_mass,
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
