//! What comes out of a solve.

use super::{
    Placement,
    inertia::Terms,
    tuning::reuse::{Factors, Reuse},
};
use crate::{interface::Interface, mobility};
use nalgebra::DVector;
use std::rc::Rc;

/// What the fluids do under some load. It is linear in the load, so responses can be combined.
#[derive(Clone)]
pub struct Response {
    /// <u . nu, eta> at each node, and perhaps then the same with the tangent.
    pub flux: DVector<f64>,
    /// The XFEM pressure of each drop.
    pub jumps: DVector<f64>,
    /// With inertia, every unknown of the bulk, if the solve went everywhere; otherwise none.
    pub values: DVector<f64>,
    /// With old factors, the extra load that makes up for them, and by how much it fails to.
    pub(super) extra: DVector<f64>,
    pub(super) defect: DVector<f64>,
}

impl Response {
    pub fn new(curve: &Interface, fluxes: usize) -> Self {
        let [flux, jumps, values, extra, defect] =
            [fluxes, curve.ranges.len(), 0, 0, 0].map(DVector::zeros);
        Self { flux, jumps, values, extra, defect }
    }

    fn parts(&mut self) -> [&mut [f64]; 5] {
        let Self { flux, jumps, values, extra, defect } = self;
        [flux, jumps, values, extra, defect].map(DVector::as_mut_slice)
    }

    pub fn scale(&mut self, factor: f64) {
        self.parts().into_iter().flatten().for_each(|value| *value *= factor);
    }
}

impl mobility::Response for Response {
    fn flux(&self) -> &DVector<f64> {
        &self.flux
    }

    #[inline(never)]
    fn add(&mut self, multiple: f64, other: &Self) {
        let Self { flux, jumps, values, extra, defect } = other;
        for (own, other) in self.parts().into_iter().zip([flux, jumps, values, extra, defect]) {
            own.iter_mut().zip(other.as_slice()).for_each(|(own, other)| *own += multiple * other);
        }
    }
}

#[derive(Clone, Copy)]
pub struct Powers {
    /// The integral of 2 mu D:D.
    pub dissipation: f64,
    /// Of gravity and the walls.
    pub work: f64,
}

/// A solved problem, with all that is needed to recover its fields.
pub struct Flow {
    pub placement: Rc<Placement>,
    /// Surface tension's normal force at each node, and perhaps then its tangential one.
    pub force: DVector<f64>,
    pub response: Response,
    /// The factors that gave it, and what the next problem takes over.
    pub factors: Factors,
    pub reuse: Reuse,
    /// The unknowns of the response's extra load.
    pub(super) corrected: Vec<usize>,
    pub(super) balance: Balance,
    /// Whether each drop has an XFEM pressure.
    pub(super) enriched: Vec<bool>,
}

pub enum Balance {
    Stokes(Powers),
    Inertial(Rc<Terms>),
}

impl Flow {
    /// What inertia added to the problem.
    pub fn terms(&self) -> Option<&Terms> {
        match &self.balance {
            Balance::Inertial(terms) => Some(terms),
            Balance::Stokes(_) => None,
        }
    }

    /// With inertia this integrates over the bulk.
    pub fn powers(&self) -> Powers {
        let (placement, values) = (&self.placement, self.response.values.as_slice());
        match self.balance {
            Balance::Stokes(powers) => powers,
            Balance::Inertial(_) => Powers {
                dissipation: placement.dissipation(values) + placement.slip_power(&self.force),
                work: placement.weight.power(values, &self.response.flux),
            },
        }
    }
}

/// The normal force at each node, XFEM pressures included.
pub fn traction(placement: &Placement, force: &DVector<f64>, response: &Response) -> DVector<f64> {
    let mut traction = force.clone();
    for (range, &jump) in placement.curve.ranges.iter().zip(&response.jumps) {
        traction.rows_range_mut(range.clone()).add_scalar_mut(jump);
    }
    traction
}
