//! The medium of the geometric flows, which is no fluid: each point moves by the curvature near it.
//!
//! ```text
//! curve shortening    normal velocity =  gamma kappa                   flux = M force
//! surface diffusion   normal velocity = -gamma Laplace_Gamma kappa     flux = A force
//! ```
//!
//! The force is the traction gamma kappa, M is the lumped mass matrix, and A is the stiffness matrix
//! of the Laplace-Beltrami operator. Both mobilities are banded, so a step costs a multiple of the
//! nodes. Either flow dissipates energy at the rate force . flux.
//!
//! Under curve shortening a force along the curve moves it likewise, so that `dziuk` is the scheme
//! that Dziuk gave for this flow. Under surface diffusion such a force moves nothing.

use super::Forecasts;
use crate::{
    clock::Clock,
    interface::{Interface, Operators, Surface, largest},
    mobility::{Fluids, Guess, Local, Mobility, Need, Role, Unsolvable},
};
use nalgebra::DVector;
use std::rc::Rc;

pub struct Geometric {
    pub mobility: Local,
    pub clock: Rc<Clock>,
}

/// A force on a curve, and the flux that it causes.
pub struct Flow {
    pub curve: Rc<Interface>,
    pub force: DVector<f64>,
    pub flux: DVector<f64>,
}

/// What a stage takes over from the one before.
pub struct WarmStart {
    pub flow: Rc<Flow>,
    pub forecasts: Forecasts,
}

/// The mobility of one known curve.
pub struct Posed<'a> {
    mobility: Local,
    curve: Rc<Interface>,
    operators: Operators<Interface>,
    forecasts: &'a Forecasts,
}

impl Geometric {
    pub fn flow(&self, curve: &Interface, force: DVector<f64>) -> Flow {
        let flux = flux(self.mobility, curve, &curve.operators(), &force);
        Flow { curve: Rc::new(curve.clone()), force, flux }
    }
}

fn flux(
    mobility: Local,
    curve: &Interface,
    operators: &Operators<Interface>,
    force: &DVector<f64>,
) -> DVector<f64> {
    let (normal, tangential) = force.as_slice().split_at(curve.nodes.len());
    let mut flux = mobility.flux(curve, operators, normal);
    flux.extend(tangential.iter().zip(&operators.mass).map(|(f, mass)| mobility.mass * mass * f));
    flux.into()
}

impl Fluids for Geometric {
    type Surface = Interface;
    type WarmStart = WarmStart;
    type Mobility<'a> = Posed<'a>;

    fn guess(warm: &WarmStart, role: Role) -> Guess {
        warm.forecasts.guess(role)
    }

    fn local(&self) -> Local {
        self.mobility
    }

    fn mobility<'a>(
        &'a mut self,
        known: &Interface,
        WarmStart { forecasts, .. }: &'a WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Posed<'a>, DVector<f64>), Unsolvable> {
        let (mobility, operators) = (self.mobility, known.operators());
        let response = flux(mobility, known, &operators, force);
        Ok((Posed { mobility, curve: Rc::new(known.clone()), operators, forecasts }, response))
    }
}

impl Mobility for Posed<'_> {
    type Response = DVector<f64>;
    type WarmStart = WarmStart;

    fn respond(&mut self, force: &DVector<f64>, _: Need<DVector<f64>>) -> Option<DVector<f64>> {
        Some(flux(self.mobility, &self.curve, &self.operators, force))
    }

    fn speed_bound(&self) -> f64 {
        let stiffest = largest(self.operators.stiffness.iter().copied());
        self.mobility.mass + 4.0 * self.mobility.stiffness * stiffest * stiffest
    }

    fn finish(
        &mut self,
        force: DVector<f64>,
        flux: DVector<f64>,
        role: Role,
        outcome: &Guess,
    ) -> WarmStart {
        let flow = Rc::new(Flow { curve: self.curve.clone(), force, flux });
        WarmStart { flow, forecasts: self.forecasts.then_locally(role, outcome) }
    }
}
