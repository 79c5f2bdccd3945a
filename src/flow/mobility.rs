//! The flow as the time schemes see it.

use super::{
    Bulk, Flow, Handover, Start,
    response::Response,
    solver::Solver,
    stokes::{Enough, Stokes},
    tuning::Forecasts,
};
use crate::{
    interface::{Interface, polygon},
    mobility::{Fluids, Guess, Mobility, Need, Refined, Role, Unsolvable},
};
use nalgebra::DVector;
use std::{f64::consts::TAU, rc::Rc};

/// The share of the tolerance that old factors may use up.
const OLD_FACTORS: f64 = 0.03;
/// A short step asks for no more responses than this.
const FEW: usize = 3;

/// What a stage takes over from the one before.
pub struct WarmStart {
    pub flow: Rc<Flow>,
    pub forecasts: Forecasts,
    /// With inertia, that of the step's start.
    pub momentum: Option<Rc<Start>>,
}

impl WarmStart {
    fn handover(&self) -> Handover<'_> {
        let Flow { placement, response, reuse, .. } = &*self.flow;
        Handover {
            fitted: placement.fitted.as_ref(),
            reuse: Some(reuse),
            inertia: self.momentum.as_deref().map(|start| (start, response.values.as_slice())),
        }
    }
}

/// The problem on one known curve, with the factors that solve it.
pub struct Posed<'a> {
    stokes: Stokes,
    solver: &'a mut Solver,
    warm: &'a WarmStart,
    speed_bound: f64,
    responses: usize,
}

impl Fluids for Bulk {
    type Surface = Interface;
    type WarmStart = WarmStart;
    type Mobility<'a> = Posed<'a>;

    fn guess(warm: &WarmStart, role: Role) -> Guess {
        warm.forecasts.guess(role)
    }

    fn mobility<'a>(
        &'a mut self,
        known: &Interface,
        warm: &'a WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Posed<'a>, Response), Unsolvable> {
        self.posed(known, (warm, warm.handover()), force)
    }
}

impl Bulk {
    /// A mobility with factors of its own, for when it will be asked for many responses.
    pub fn fresh_mobility<'a>(
        &'a mut self,
        known: &Interface,
        warm: &'a WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Posed<'a>, Response), Unsolvable> {
        self.posed(known, (warm, Handover { reuse: None, ..warm.handover() }), force)
    }

    fn posed<'a>(
        &'a mut self,
        known: &Interface,
        (warm, handover): (&'a WarmStart, Handover),
        force: &DVector<f64>,
    ) -> Result<(Posed<'a>, Response), Unsolvable> {
        let length: f64 = known.drops().map(polygon::length).sum();
        let speed_bound = length / (TAU * self.physics.least_viscosity());
        let (stokes, response, solver) = self.pose(known, handover, force)?;
        Ok((Posed { stokes, solver, warm, speed_bound, responses: 0 }, response))
    }
}

impl Mobility for Posed<'_> {
    type Response = Response;
    type WarmStart = WarmStart;

    fn respond(&mut self, force: &DVector<f64>, need: Need<Response>) -> Option<Response> {
        let allowed = OLD_FACTORS * need.speed;
        let mut response = self.stokes.respond(self.solver, force, (need.sum, allowed));
        // On a step long enough to need many responses, Newton's method depends on their accuracy.
        if self.responses >= FEW {
            let enough = Enough { speed: allowed / need.multiple, share: 1e-3 };
            self.stokes.refine(self.solver, &mut response, enough, u32::MAX)?;
        }
        self.responses += 1;
        Some(response)
    }

    fn refine(&mut self, sum: &mut Response, speed: f64, is_new: bool) -> Option<Refined> {
        let allowed = OLD_FACTORS * speed;
        if is_new {
            self.stokes.reduce(sum);
        }
        let is_rough = self.stokes.error(sum) > allowed;
        if !is_rough {
            return Some(Refined::Already);
        }
        if is_new && self.responses <= FEW {
            return Some(Refined::Later);
        }
        self.stokes.refine(self.solver, sum, Enough { speed: allowed, share: 1e-13 }, u32::MAX)?;
        Some(Refined::Now)
    }

    fn speed_bound(&self) -> f64 {
        self.speed_bound
    }

    fn finish(
        &mut self,
        force: DVector<f64>,
        mut response: Response,
        role: Role,
        outcome: &Guess,
    ) -> WarmStart {
        self.stokes.complete(self.solver, &force, &mut response);
        WarmStart {
            flow: Rc::new(self.stokes.flow(force, response)),
            forecasts: self.warm.forecasts.then(role, outcome),
            momentum: self.warm.momentum.clone(),
        }
    }
}
