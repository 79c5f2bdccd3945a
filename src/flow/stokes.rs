//! The problem on one known curve: forces on the interface in, fluxes through it out.
//!
//! With N the coupling and S the Stokes solve, a normal force f gives the fluxes N^T S N f.

use super::{
    Placement,
    inertia::Terms,
    response::{Balance, Flow, Powers, Response, traction},
    solver::Solver,
    tuning::{
        correction::{Correction, add_load},
        reuse::Reuse,
    },
    xfem::Enrichment,
};
use crate::{
    fem::space,
    mobility::Response as _,
    sparse::{Reach, Values},
};
use nalgebra::DVector;
use std::rc::Rc;

/// No defect takes this many solves unless the matrix is singular.
const MOST_SOLVES: u32 = 400;

/// A response is refined until its error is within `speed`, or its defect has shrunk to `share`.
pub struct Enough {
    pub speed: f64,
    pub share: f64,
}

pub struct Stokes {
    placement: Rc<Placement>,
    reuse: Reuse,
    inertia: Option<Rc<Terms>>,
    /// The part of the mesh that the interface runs through.
    reach: Reach,
    correction: Option<Correction>,
    enrichment: Option<Enrichment>,
    weighted: Weighted,
    walls: Option<Driven>,
}

/// The one solve that carries gravity's load.
#[derive(Default)]
struct Weighted {
    force: DVector<f64>,
    flux: DVector<f64>,
    /// On the correction's unknowns.
    values: DVector<f64>,
    gravity_power: f64,
}

/// The flow that the walls drive with no other force.
struct Driven {
    flux: DVector<f64>,
    /// On the correction's unknowns.
    values: DVector<f64>,
    dissipation: f64,
}

fn add(vector: &[f64], load: &mut Values) {
    vector.iter().enumerate().for_each(|(unknown, value)| load[unknown] += value);
}

impl Stokes {
    /// The problem, and its response to a normal force together with gravity, the walls and the
    /// fluids' momentum. The solver holds the factors that `reuse` names.
    pub fn new(
        solver: &mut Solver,
        (placement, reuse): (Rc<Placement>, Reuse),
        inertia: Option<Rc<Terms>>,
        force: &DVector<f64>,
    ) -> (Self, Response) {
        let Placement { curve, coupling, weight, inflow, .. } = &*placement;
        let correction = solver.correction(&placement, &reuse.factors.of);
        let differing = correction.as_ref().map_or(&[][..], |correction| &correction.triangles);
        let reach_of =
            |more: &[usize]| solver.frontal.reach([&coupling.triangles, differing, more].concat());
        let reach = reach_of(&[]);
        let widest = match inertia {
            Some(_) => solver.frontal.everywhere(),
            None => reach_of(&weight.triangles),
        };
        let mut stokes = Self {
            placement: placement.clone(),
            inertia: inertia.clone(),
            reuse,
            reach,
            correction,
            enrichment: None,
            weighted: Weighted { force: force.clone(), ..Weighted::default() },
            walls: None,
        };

        // The force comes first, then a unit pressure in each drop.
        let units = inflow.as_ref().map_or(0, Vec::len);
        let others = if inertia.is_some() { &widest } else { &stokes.reach };
        let mut reaches = vec![others; 1 + units];
        reaches[0] = &widest;
        let solutions = solver.solve(&reaches, &|index, load| match index {
            0 => {
                coupling.spread(weight.with_buoyancy(force).as_slice(), load);
                weight.add_to(load);
                inertia.iter().for_each(|terms| add(&terms.load, load));
            }
            _ => coupling.spread(&placement.unit_pressure(index - 1), load),
        });
        let (mut response, values) = stokes.read_whole(&solutions[0]);
        coupling.slip(force.as_slice(), response.flux.as_mut_slice());
        let gravity_power = weight.power(&solutions[0], &response.flux);
        stokes.weighted =
            Weighted { flux: response.flux.clone(), values, gravity_power, ..stokes.weighted };
        let leaks: Vec<_> =
            solutions[1..].iter().map(|solution| stokes.read_whole(solution).0).collect();

        if let Some(walls) = &solver.wall_flow {
            let (driven, values) = stokes.read_whole(&walls.values);
            response.add(1.0, &driven);
            stokes.walls =
                Some(Driven { flux: driven.flux, values, dissipation: walls.dissipation });
        }
        stokes.enrichment = inflow.clone().map(|inflow| {
            let enrichment = Enrichment::new(curve, inflow, leaks, placement.materials.stiffest);
            enrichment.add_pressures(curve, &mut response, true);
            enrichment
        });
        (stokes, response)
    }

    /// A solution whose load had this extra part as a response, and its values on the correction's unknowns.
    fn read(
        &self,
        solution: &impl std::ops::Index<usize, Output = f64>,
        extra: Option<DVector<f64>>,
    ) -> (Response, DVector<f64>) {
        let Placement { curve, coupling, .. } = &*self.placement;
        let mut response = Response::new(curve, self.weighted.force.len());
        coupling.gather(solution, response.flux.as_mut_slice());
        let Some(correction) = &self.correction else { return (response, DVector::zeros(0)) };
        let values = correction.gather(solution);
        correction.judge(&mut response, &values, extra);
        (response, values)
    }

    /// As `read`, but with inertia it keeps the bulk's values too.
    fn read_whole(
        &self,
        solution: &impl std::ops::Index<usize, Output = f64>,
    ) -> (Response, DVector<f64>) {
        let (mut response, values) = self.read(solution, None);
        if self.inertia.is_some() {
            let unknowns = 0..space::count(&self.placement.mesh);
            response.values = unknowns.map(|unknown| solution[unknown]).collect::<Vec<_>>().into();
        }
        (response, values)
    }

    /// Adds what XFEM does to the response to a change of load.
    fn enrich(&self, response: &mut Response) {
        self.enrichment
            .iter()
            .for_each(|xfem| xfem.add_pressures(&self.placement.curve, response, false));
    }

    /// The response to a normal force alone. If `rough` is wrong by more than `speed`, the same pass
    /// works on its defect.
    pub fn respond(
        &mut self,
        solver: &mut Solver,
        force: &DVector<f64>,
        (rough, speed): (&Response, f64),
    ) -> Response {
        let is_rough = self.error(rough) > speed;
        let spread = |load: &mut Values| self.placement.coupling.spread(force.as_slice(), load);
        let [proposal, remedy] = self.correction.as_mut().map_or([None, None], |correction| {
            correction.propose(Some(&spread), is_rough.then_some(&rough.defect))
        });
        let reaches = vec![&self.reach; 1 + usize::from(remedy.is_some())];
        let solutions = solver.solve(&reaches, &|index, load| {
            if index == 0 {
                spread(load);
            }
            [&proposal, &remedy][index]
                .iter()
                .for_each(|extra| add_load(self.corrected(), extra, load));
        });
        if let Some(remedy) = remedy {
            self.learn(&solutions[1], remedy);
        }
        let (mut response, _) = self.read(&solutions[0], proposal);
        self.placement.coupling.slip(force.as_slice(), response.flux.as_mut_slice());
        self.enrich(&mut response);
        self.reduce(&mut response);
        response
    }

    /// Takes away as much of a defect as costs no solve.
    pub fn reduce(&self, response: &mut Response) {
        self.correction.iter().for_each(|correction| correction.reduce(response));
    }

    /// Takes in the solution for an extra load alone.
    fn learn(&mut self, solution: &Values, extra: DVector<f64>) {
        let (mut direction, values) = self.read(solution, Some(extra));
        self.enrich(&mut direction);
        if let Some(correction) = &mut self.correction {
            correction.learn(direction, &values);
        }
    }

    /// The unknowns that take an extra load.
    fn corrected(&self) -> &[usize] {
        self.correction.as_ref().map_or(&[], |correction| &correction.unknowns)
    }

    /// The speed by which a response is wrong, because the factors are old.
    pub fn error(&self, response: &Response) -> f64 {
        self.correction.as_ref().map_or(0.0, |correction| correction.error(response))
    }

    /// Works on a response's defect. `None` if that takes more than `solves`.
    pub fn refine(
        &mut self,
        solver: &mut Solver,
        response: &mut Response,
        Enough { speed, share }: Enough,
        solves: u32,
    ) -> Option<()> {
        let enough = share * response.defect.norm();
        while let Some(correction) = &mut self.correction {
            correction.reduce(response);
            let size = response.defect.norm();
            if size <= enough || correction.error(response) <= speed {
                break;
            }
            if correction.solves >= solves.min(MOST_SOLVES) || !size.is_finite() {
                return None;
            }
            let [_, Some(extra)] = correction.propose(None, Some(&response.defect)) else { break };
            let solutions = solver
                .solve(&[&self.reach], &|_, load| add_load(&correction.unknowns, &extra, load));
            self.learn(&solutions[0], extra);
        }
        Some(())
    }

    /// With inertia the bulk's values are wanted, which `respond` leaves as they were for the first
    /// force. One solve brings them up to date.
    pub fn complete(&self, solver: &mut Solver, force: &DVector<f64>, response: &mut Response) {
        if self.inertia.is_none() || *force == self.weighted.force {
            return;
        }
        let (change, everywhere) = (force - &self.weighted.force, solver.frontal.everywhere());
        let solutions = solver.solve(&[&everywhere], &|_, load| {
            self.placement.coupling.spread(change.as_slice(), load)
        });
        let (mut added, _) = self.read_whole(&solutions[0]);
        self.enrich(&mut added);
        response.values += added.values;
    }

    /// The flow for `force`, whose response is the first one plus those of `respond`.
    pub fn flow(&self, force: DVector<f64>, response: Response) -> Flow {
        let balance = match &self.inertia {
            Some(terms) => Balance::Inertial(terms.clone()),
            None => Balance::Stokes(self.powers(&force, &response)),
        };
        let correction = self.correction.as_ref();
        Flow {
            placement: self.placement.clone(),
            factors: self.reuse.factors.clone(),
            reuse: self
                .reuse
                .clone()
                .after_stage(correction.map_or(0, |correction| correction.solves)),
            enriched: self.enrichment.as_ref().map_or_else(Vec::new, Enrichment::in_use),
            corrected: self.corrected().to_vec(),
            force,
            response,
            balance,
        }
    }

    /// Split u into the walls' flow w and the rest u'. They are orthogonal in the dissipation, and
    /// testing the equation with u' shows that its dissipation is the power of the loads on it.
    /// Gravity's power on u' follows from the weighted solve by reciprocity. So no bulk integral is
    /// needed. A correction's extra load is one more load in both.
    fn powers(&self, force: &DVector<f64>, response: &Response) -> Powers {
        let traction = traction(&self.placement, force, response);
        let mut work = self.enrichment.as_ref().map_or(0.0, |e| e.inflow.dot(&response.jumps));
        let mut own_flux = response.flux.clone();
        if let Some(Driven { flux, values, dissipation }) = &self.walls {
            work += dissipation - traction.dot(flux) - response.extra.dot(values);
            own_flux -= flux;
        }
        if self.placement.weight.is_present() {
            let Weighted { force, flux, values, gravity_power } = &self.weighted;
            work += gravity_power + traction.dot(flux) + response.extra.dot(values)
                - force.dot(&own_flux);
        }
        // At rest the sum is round-off of either sign. No residual is computed from it.
        Powers { dissipation: (force.dot(&response.flux) + work).max(0.0), work }
    }
}
