//! The seam between the bulk and the schemes: forces on the interface in, fluxes through it out.
//!
//! With N the coupling and S the Stokes solve, a normal force f gives the fluxes N^T S N f.

use super::{
    Placement,
    frontal::{Reach, Values},
    solver::Solver,
    xfem::Enrichment,
};
use nalgebra::DVector;
use std::{f64::consts::TAU, rc::Rc};

/// What the fluids do under some load. It is linear in the load, so responses can be combined.
#[derive(Clone)]
pub struct Response {
    /// <u . nu, eta> at each node.
    pub flux: DVector<f64>,
    /// The XFEM pressure of each drop.
    pub(super) jumps: DVector<f64>,
}

impl Response {
    fn of(placement: &Placement, velocity: &Values) -> Self {
        let mut flux = DVector::zeros(placement.curve.nodes.len());
        placement.coupling.gather(velocity, flux.as_mut_slice());
        Self { flux, jumps: DVector::zeros(placement.curve.ranges.len()) }
    }

    pub fn add(&mut self, multiple: f64, other: &Self) {
        self.flux.axpy(multiple, &other.flux, 1.0);
        self.jumps.axpy(multiple, &other.jumps, 1.0);
    }
}

/// A solved Stokes problem, with all that is needed to recover its fields.
pub struct Flow {
    pub placement: Rc<Placement>,
    /// The integral of 2 mu D:D.
    pub dissipation: f64,
    /// The power of gravity and the walls.
    pub work: f64,
    /// The normal force at each node, XFEM pressures included.
    pub(super) traction: Vec<f64>,
    pub(super) jumps: DVector<f64>,
}

pub struct Stokes<'a> {
    solver: &'a mut Solver,
    placement: Rc<Placement>,
    viscosities: [f64; 2],
    /// The part of the mesh that the interface runs through.
    reach: Reach,
    wall_flux: DVector<f64>,
    enrichment: Option<Enrichment>,
    weighted: Weighted,
}

/// The one solve that carries gravity's load, and so visits the drops' interiors.
struct Weighted {
    force: DVector<f64>,
    flux: DVector<f64>,
    gravity_power: f64,
}

impl<'a> Stokes<'a> {
    /// The problem, and its response to a normal force together with gravity and the walls.
    /// `inflow` is given with XFEM.
    pub(super) fn new(
        solver: &'a mut Solver,
        placement: Placement,
        viscosities: [f64; 2],
        inflow: Option<Vec<f64>>,
        force: &DVector<f64>,
    ) -> (Self, Response) {
        let Placement { curve, coupling, weights, .. } = &placement;
        let cut = || coupling.triangles.iter().copied();
        let reach = solver.frontal.reach(cut());
        let with_interiors =
            solver.frontal.reach(cut().chain(weights.iter().map(|weight| weight.0)));

        // The force comes first, then a unit pressure in each drop.
        let mut reaches = vec![&with_interiors];
        reaches.extend(inflow.iter().flatten().map(|_| &reach));
        let solutions = solver.frontal.solve(&reaches, &|index, load| {
            if index == 0 {
                coupling.spread(force.as_slice(), load);
                placement.add_gravity(load);
            } else {
                let mut unit = vec![0.0; force.len()];
                unit[curve.ranges[index - 1].clone()].fill(1.0);
                coupling.spread(&unit, load);
            }
        });
        let gravity_power = placement.power_of_gravity(&solutions[0]);
        let mut response = Response::of(&placement, &solutions[0]);
        let leaks =
            solutions[1..].iter().map(|velocity| Response::of(&placement, velocity)).collect();

        let weighted =
            Weighted { force: force.clone(), flux: response.flux.clone(), gravity_power };
        let mut wall_flux = DVector::zeros(force.len());
        if let Some(flow) = &solver.wall_flow {
            coupling.gather(&flow.values, wall_flux.as_mut_slice());
        }
        response.flux += &wall_flux;
        let enrichment = inflow.map(|inflow| {
            Enrichment::new(curve, inflow, leaks, viscosities[0].max(viscosities[1]))
        });
        if let Some(enrichment) = &enrichment {
            enrichment.seal(curve, &mut response, &enrichment.inflow);
        }
        let placement = Rc::new(placement);
        (Self { solver, placement, viscosities, reach, wall_flux, enrichment, weighted }, response)
    }

    /// The response to a normal force alone.
    pub fn respond(&mut self, force: &DVector<f64>) -> Response {
        let Placement { curve, coupling, .. } = &*self.placement;
        let solutions = self
            .solver
            .frontal
            .solve(&[&self.reach], &|_, load| coupling.spread(force.as_slice(), load));
        let mut response = Response::of(&self.placement, &solutions[0]);
        if let Some(enrichment) = &self.enrichment {
            enrichment.seal(curve, &mut response, &DVector::zeros(curve.ranges.len()));
        }
        response
    }

    /// The flow for `force`, whose response is the first one plus those of `respond`.
    ///
    /// Split u into the walls' flow w and the rest u'. They are orthogonal in the dissipation, and
    /// testing the equation with u' shows that its dissipation is the power of the loads on it.
    /// Gravity's power on u' follows from the weighted solve by reciprocity. So no bulk integral is
    /// needed.
    pub fn flow(&self, force: &DVector<f64>, response: &Response) -> Flow {
        let mut traction = force.clone();
        for (range, &jump) in self.placement.curve.ranges.iter().zip(&response.jumps) {
            traction.rows_range_mut(range.clone()).add_scalar_mut(jump);
        }
        let mut work = self.enrichment.as_ref().map_or(0.0, |e| e.inflow.dot(&response.jumps));
        if let Some(walls) = &self.solver.wall_flow {
            work += walls.dissipation - traction.dot(&self.wall_flux);
        }
        if !self.placement.weights.is_empty() {
            let Weighted { force, flux, gravity_power } = &self.weighted;
            work +=
                gravity_power + traction.dot(flux) - force.dot(&(&response.flux - &self.wall_flux));
        }
        Flow {
            placement: self.placement.clone(),
            // At rest the sum is round-off of either sign. No residual is computed from it.
            dissipation: (force.dot(&response.flux) + work).max(0.0),
            work,
            traction: traction.data.into(),
            jumps: response.jumps.clone(),
        }
    }

    /// About the largest speed that a normal force of size one can cause.
    pub fn speed_bound(&self) -> f64 {
        self.placement.curve.length() / (TAU * self.viscosities[0].min(self.viscosities[1]))
    }
}
