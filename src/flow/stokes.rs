//! The problem on one known curve: forces on the interface in, fluxes through it out.
//!
//! With N the coupling and S the Stokes solve, a normal force f gives the fluxes N^T S N f.

use super::{
    Placement, Unsolvable,
    convection::Convection,
    inertia::Terms,
    response::{Balance, Flow, Powers, Response, traction},
    solver::Solver,
    space,
    xfem::Enrichment,
};
use crate::sparse::{Reach, Values};
use nalgebra::DVector;
use std::rc::Rc;

pub struct Stokes<'a> {
    solver: &'a mut Solver,
    placement: Rc<Placement>,
    inertia: Option<Rc<Terms>>,
    /// The part of the mesh that the interface runs through, or with inertia all of it.
    reach: Reach,
    wall_flux: DVector<f64>,
    enrichment: Option<Enrichment>,
    convection: Option<Convection>,
    weighted: Weighted,
}

/// The one solve that carries gravity's load, and so visits the drops' interiors.
struct Weighted {
    force: DVector<f64>,
    flux: DVector<f64>,
    gravity_power: f64,
}

fn response_of(placement: &Placement, solution: &Values, is_whole: bool) -> Response {
    let mut flux = DVector::zeros(placement.curve.nodes.len());
    placement.coupling.gather(solution, flux.as_mut_slice());
    let count = if is_whole { space::count(&placement.mesh) } else { 0 };
    let values = DVector::from_vec((0..count).map(|unknown| solution[unknown]).collect());
    Response { flux, jumps: DVector::zeros(placement.curve.ranges.len()), values }
}

fn add(vector: &DVector<f64>, load: &mut Values) {
    vector.as_slice().iter().enumerate().for_each(|(unknown, value)| load[unknown] += value);
}

impl<'a> Stokes<'a> {
    /// The problem, and its response to a normal force together with gravity, the walls and the
    /// fluids' momentum.
    pub fn new(
        solver: &'a mut Solver,
        placement: Rc<Placement>,
        inertia: Option<Rc<Terms>>,
        force: &DVector<f64>,
    ) -> Result<(Self, Response), Unsolvable> {
        let Placement { curve, coupling, weight, inflow, .. } = &*placement;
        let is_whole = inertia.is_some();
        let reach_of = |more: &[usize]| match is_whole {
            true => solver.frontal.everywhere(),
            false => solver.frontal.reach(coupling.triangles.iter().chain(more).copied()),
        };
        let (reach, with_interiors) = (reach_of(&[]), reach_of(&weight.triangles));

        // The force comes first, then a unit pressure in each drop, then convection's two vectors.
        let units = inflow.as_ref().map_or(0, Vec::len);
        let vectors = inertia.as_ref().and_then(|terms| terms.convection.as_ref());
        let mut reaches = vec![&reach; 1 + units + vectors.map_or(0, |both| both.len())];
        reaches[0] = &with_interiors;
        let solutions = solver.solve(&reaches, &|index, load| match (index, vectors) {
            (0, _) => {
                coupling.spread(force.as_slice(), load);
                weight.add_to(load);
                inertia.iter().for_each(|terms| add(&terms.load, load));
            }
            (_, Some(vectors)) if index > units => add(&vectors[index - units - 1], load),
            _ => coupling.spread(&placement.unit_pressure(index - 1), load),
        });
        let gravity_power = weight.power(&solutions[0]);
        let mut responses: Vec<_> =
            solutions.iter().map(|solution| response_of(&placement, solution, is_whole)).collect();
        let mut to_vectors = responses.split_off(1 + units);
        let mut response = responses.remove(0);

        let weighted =
            Weighted { force: force.clone(), flux: response.flux.clone(), gravity_power };
        let mut wall_flux = DVector::zeros(force.len());
        if let Some(flow) = &solver.wall_flow {
            coupling.gather(&flow.values, wall_flux.as_mut_slice());
        }
        response.flux += &wall_flux;
        let enrichment = inflow.clone().map(|inflow| {
            let enrichment =
                Enrichment::new(curve, inflow, responses, placement.materials.stiffest);
            enrichment.seal(curve, &mut response, true);
            to_vectors.iter_mut().for_each(|response| enrichment.seal(curve, response, false));
            enrichment
        });
        let convection = match (vectors, to_vectors.try_into()) {
            (Some(vectors), Ok(responses)) => {
                Some(Convection::new(vectors.clone(), responses).ok_or(Unsolvable::Matrix)?)
            }
            _ => None,
        };
        convection.iter().for_each(|convection| convection.correct(&mut response));
        let stokes =
            Self { solver, placement, inertia, reach, wall_flux, enrichment, convection, weighted };
        Ok((stokes, response))
    }

    /// The response to a normal force alone.
    pub fn respond(&mut self, force: &DVector<f64>) -> Response {
        let Placement { curve, coupling, .. } = &*self.placement;
        let solutions =
            self.solver.solve(&[&self.reach], &|_, load| coupling.spread(force.as_slice(), load));
        let mut response = response_of(&self.placement, &solutions[0], self.inertia.is_some());
        self.enrichment.iter().for_each(|enrichment| enrichment.seal(curve, &mut response, false));
        self.convection.iter().for_each(|convection| convection.correct(&mut response));
        response
    }

    /// The flow for `force`, whose response is the first one plus those of `respond`.
    pub fn flow(&self, force: DVector<f64>, response: Response) -> Flow {
        let balance = match &self.inertia {
            Some(terms) => Balance::Inertial(terms.clone()),
            None => Balance::Stokes(self.powers(&force, &response)),
        };
        let enriched = self.enrichment.as_ref().map_or_else(Vec::new, Enrichment::in_use);
        Flow { placement: self.placement.clone(), force, response, balance, enriched }
    }

    /// Split u into the walls' flow w and the rest u'. They are orthogonal in the dissipation, and
    /// testing the equation with u' shows that its dissipation is the power of the loads on it.
    /// Gravity's power on u' follows from the weighted solve by reciprocity. So no bulk integral is
    /// needed.
    fn powers(&self, force: &DVector<f64>, response: &Response) -> Powers {
        let traction = traction(&self.placement, force, response);
        let mut work = self.enrichment.as_ref().map_or(0.0, |e| e.inflow.dot(&response.jumps));
        if let Some(walls) = &self.solver.wall_flow {
            work += walls.dissipation - traction.dot(&self.wall_flux);
        }
        if !self.placement.weight.triangles.is_empty() {
            let Weighted { force, flux, gravity_power } = &self.weighted;
            work +=
                gravity_power + traction.dot(flux) - force.dot(&(&response.flux - &self.wall_flux));
        }
        // At rest the sum is round-off of either sign. No residual is computed from it.
        Powers { dissipation: (force.dot(&response.flux) + work).max(0.0), work }
    }
}
