//! The Stokes problem in the two fluids.
//!
//! The time schemes see it through one seam: the [`Mobility`] of a known curve, which turns that
//! curve's curvature into fluxes through it. Meshes, elements and solvers stay on this side.

pub mod element;
mod field;
mod fitted;
mod forecast;
mod frontal;
pub mod grid;
pub mod mesh;
mod mobility;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod plain;
mod solver;
mod space;
mod stokes;
mod walls;
mod xfem;

pub use field::Field;
pub use forecast::{Forecast, Guess};
pub use mobility::Mobility;
pub use stokes::Flow;

use crate::{
    coupling::{Coupling, cut},
    interface::{Interface, Point, Rectangle, Region},
    scenario::{MeshKind, PressureSpace, Scenario},
};
use fitted::Fitted;
use frontal::Values;
use grid::Grid;
use mesh::Mesh;
use nalgebra::DVector;
use solver::Solver;
use std::rc::Rc;
use stokes::{Response, Stokes};

/// Why there is no Stokes problem for a curve.
#[derive(Clone, Copy, Debug)]
pub enum Unsolvable {
    Mesh,
    Matrix,
}

/// A known curve in the mesh.
pub struct Placement {
    pub curve: Interface,
    pub mesh: Rc<Mesh>,
    /// Each triangle's share of the inner phase.
    pub inside: Vec<f64>,
    coupling: Coupling,
    /// Gravity's load on each triangle that has one, for each of its three edge nodes; the vertex
    /// functions of quadratic elements integrate to zero.
    weights: Vec<(usize, Point)>,
    hole: Option<Rectangle>,
    fitted: Option<Fitted>,
}

impl Placement {
    pub fn remeshes(&self) -> u32 {
        self.fitted.as_ref().map_or(0, |fitted| fitted.remeshes)
    }

    fn add_gravity(&self, load: &mut Values) {
        for (triangle, weight) in &self.weights {
            for node in &self.mesh.nodes(*triangle)[3..] {
                load[2 * node] += weight.x;
                load[2 * node + 1] += weight.y;
            }
        }
    }

    fn power_of_gravity(&self, velocity: &Values) -> f64 {
        let at = |node: &usize| Point::new(velocity[2 * node], velocity[2 * node + 1]);
        let in_triangle = |(triangle, weight): &(usize, Point)| {
            weight.dot(&self.mesh.nodes(*triangle)[3..].iter().map(at).sum::<Point>())
        };
        self.weights.iter().map(in_triangle).sum()
    }
}

/// The fluids of one scenario. Only caches change in here, so a failed step leaves no trace.
pub struct Bulk {
    scenario: Scenario,
    region: Region,
    uniform: Option<(Grid, Rc<Mesh>)>,
    solver: Option<Solver>,
}

impl Bulk {
    pub fn new(scenario: &Scenario, region: Region) -> Self {
        let uniform = (scenario.mesh.kind == MeshKind::Unfitted).then(|| {
            let (grid, mesh) = Grid::new(&region, scenario.cells());
            (grid, Rc::new(mesh))
        });
        Self { scenario: scenario.clone(), region, uniform, solver: None }
    }

    pub fn region(&self) -> &Region {
        &self.region
    }

    /// The rate at which the walls feed each drop.
    pub fn inflow(&self, curve: &Interface) -> Vec<f64> {
        curve
            .drops()
            .map(|outline| walls::inflow(self.scenario.domain.walls, &self.region, outline))
            .collect()
    }

    /// Whether gravity or the walls can do work.
    pub fn is_forced(&self) -> bool {
        let Scenario { inside, outside, gravity, domain, .. } = &self.scenario;
        let has_weight =
            [inside, outside].iter().any(|fluid| fluid.density != self.hydrostatic_density());
        walls::moves(domain.walls) || (has_weight && *gravity != [0.0; 2])
    }

    /// The density whose weight the pressure carries exactly, and which so needs no load. That
    /// leaves a load only inside the drops.
    fn hydrostatic_density(&self) -> f64 {
        if self.scenario.mesh.pressure == PressureSpace::P0 {
            0.0
        } else {
            self.scenario.outside.density
        }
    }

    /// The Stokes problem with the interface at `curve`, and its response to a first normal force
    /// together with gravity and the walls. A fitted mesh moves on from `previous`.
    pub fn place(
        &mut self,
        curve: &Interface,
        previous: Option<&Placement>,
        force: &DVector<f64>,
    ) -> Result<(Stokes<'_>, Response), Unsolvable> {
        let options = self.scenario.mesh;
        let (mesh, cut, fitted) = match &self.uniform {
            Some((grid, mesh)) => {
                let cut = cut::cut(grid, mesh.triangle_count(), curve, options.cut_cells);
                (mesh.clone(), Rc::new(cut), None)
            }
            None => {
                let fitted = match previous.and_then(|placement| placement.fitted.as_ref()) {
                    Some(fitted) => fitted.follow(&self.region, curve, options.h),
                    None => Fitted::new(&self.region, curve, options.h),
                };
                let fitted = fitted.ok_or(Unsolvable::Mesh)?;
                (fitted.mesh.clone(), fitted.cut.clone(), Some(fitted))
            }
        };
        let cut::Cut { pieces, inside } = Rc::unwrap_or_clone(cut);
        let placement = Placement {
            curve: curve.clone(),
            coupling: Coupling::new(&mesh, curve, &pieces),
            weights: self.weights(&mesh, &inside),
            mesh,
            inside,
            hole: self.region.hole,
            fitted,
        };
        // Constant pressures on a fitted mesh already hold each drop's indicator function.
        let enriched =
            options.xfem && (self.uniform.is_some() || options.pressure == PressureSpace::P1);
        let inflow = enriched.then(|| self.inflow(curve));
        let viscosities = [self.scenario.inside.viscosity, self.scenario.outside.viscosity];
        Ok(Stokes::new(self.prepare(&placement)?, placement, viscosities, inflow, force))
    }

    /// The velocity and pressure of a flow everywhere, at the cost of one whole solve.
    pub fn field(&mut self, flow: &Flow) -> Result<Field, Unsolvable> {
        let hydrostatic = Point::from(self.scenario.gravity) * self.hydrostatic_density();
        Ok(Field::new(self.prepare(&flow.placement)?, flow, hydrostatic))
    }

    fn weights(&self, mesh: &Mesh, inside: &[f64]) -> Vec<(usize, Point)> {
        let gravity = Point::from(self.scenario.gravity);
        if gravity == Point::zeros() {
            return Vec::new();
        }
        let [inner, outer] = [self.scenario.inside, self.scenario.outside]
            .map(|fluid| fluid.density - self.hydrostatic_density());
        let densities = inside.iter().map(|&share| blend(inner, outer, share)).enumerate();
        densities
            .filter(|&(_, density)| density != 0.0)
            .map(|(triangle, density)| {
                (triangle, gravity * (density * mesh.triangle(triangle).area() / 3.0))
            })
            .collect()
    }

    fn prepare(&mut self, placement: &Placement) -> Result<&mut Solver, Unsolvable> {
        let Scenario { inside, outside, domain, mesh: options, .. } = &self.scenario;
        let mesh = &placement.mesh;
        let viscosity =
            placement.inside.iter().map(|&share| blend(inside.viscosity, outside.viscosity, share));
        let wall_velocity = || walls::velocity(domain.walls, &self.region, mesh);
        let solver = self.solver.get_or_insert_with(|| Solver::new(mesh.clone(), options.pressure));
        solver
            .prepare(mesh, self.uniform.is_some(), viscosity.collect(), wall_velocity)
            .map_err(|_| Unsolvable::Matrix)?;
        Ok(solver)
    }
}

/// Exact when the two values agree, so that equal viscosities are factorised once.
fn blend(inner: f64, outer: f64, share: f64) -> f64 {
    if share == 1.0 { inner } else { outer + share * (inner - outer) }
}
