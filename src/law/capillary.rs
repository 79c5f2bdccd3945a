//! A constant surface tension gamma.
//!
//! ```text
//! energy     gamma |Gamma|         |Gamma| is the interface's length, or in space its area
//! traction   gamma kappa nu        kappa is the curvature, and nu the outward normal
//! ```
//!
//! The modulus is gamma, so the energy is |Gamma| and the load is kappa. The nodes move as in `bgn`.

use super::{
    bgn::{Bgn, NormalForce},
    equations::{Equations, Law},
    stage::{Stage, Unknowns, Values},
};
use crate::interface::{Position, Surface};
use nalgebra::DVector;

pub struct Capillary {
    pub tension: f64,
}

impl<S: Surface> Law<S> for Capillary {
    fn modulus(&self) -> f64 {
        self.tension
    }

    fn energy(&self, curve: &S) -> f64 {
        curve.surface()
    }

    fn load(&self, curve: &S) -> DVector<f64> {
        Surface::curvature(curve).into()
    }

    fn equations<'a>(&'a self, stage: &'a Stage<'a, S>) -> Box<dyn Equations<S> + 'a> {
        Box::new(Bgn::new(stage, self))
    }
}

impl<S: Surface> NormalForce<S> for Capillary {
    fn traction(&self, _: &Stage<S>, unknowns: &Unknowns<S::Point>) -> DVector<f64> {
        unknowns.scalar.clone()
    }

    fn traction_change(&self, _: &Stage<S>, change: &Values<S::Point>) -> DVector<f64> {
        change.nodes.iter().map(|row| S::Point::split(row).1).collect::<Vec<_>>().into()
    }

    fn energy_gradient(&self, new: &S) -> Vec<S::Point> {
        new.surface_gradient()
    }
}
