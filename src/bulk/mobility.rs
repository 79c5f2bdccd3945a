//! The flux through the interface as a function of its curvature, at few Stokes solves.
//!
//! The function is affine, but each evaluation costs a solve. So it is explored only along the
//! directions that the iteration asks for, and all of Newton's right-hand sides share them. The
//! flux on offer is always exact for *some* curvature, the anchor; exploring closes the gap between
//! the anchor and the curvature wanted, as in Arnoldi's method.

use super::{Bulk, Flow, Guess, Placement, Response, Stokes, Unsolvable};
use crate::interface::Interface;
use nalgebra::DVector;

/// A gap below this share of the curvature is round-off.
const ROUND_OFF: f64 = 1e-13;

pub struct Mobility<'a> {
    stokes: Stokes<'a>,
    surface_tension: f64,
    anchor: DVector<f64>,
    response: Response,
    /// Orthonormal changes of curvature, and the change of response that each brings.
    explored: Vec<(DVector<f64>, Response)>,
    /// The largest speed per unit of curvature that exploring has met, in this stage or else
    /// in the last; and a bound on it.
    gain: Option<f64>,
    gain_bound: f64,
}

impl<'a> Mobility<'a> {
    /// The mobility of the known `curve`. A fitted mesh moves on from `previous`.
    pub fn new(
        bulk: &'a mut Bulk,
        curve: &Interface,
        previous: &Placement,
        guess: Guess,
    ) -> Result<Self, Unsolvable> {
        let (Guess { curvature: anchor, gain }, surface_tension) =
            (guess, bulk.scenario.surface_tension);
        let (stokes, response) = bulk.place(curve, Some(previous), &(&anchor * surface_tension))?;
        let gain_bound = surface_tension * stokes.speed_bound();
        Ok(Self {
            stokes,
            surface_tension,
            anchor,
            response,
            explored: Vec::new(),
            gain,
            gain_bound,
        })
    }

    /// What the next step's forecast should learn, once `curvature` has proved right.
    pub fn outcome(&self, curvature: &DVector<f64>) -> Guess {
        Guess { curvature: curvature.clone(), gain: self.gain }
    }

    /// <u . nu, eta> at each node.
    pub fn flux(&self) -> &DVector<f64> {
        &self.response.flux
    }

    /// The curvature for which `flux` is exact.
    pub fn anchor(&self) -> &DVector<f64> {
        &self.anchor
    }

    /// The derivative of the flux, as pairs of a direction and the flux's change along it.
    pub fn derivative(&self) -> impl ExactSizeIterator<Item = (&DVector<f64>, &DVector<f64>)> {
        self.explored.iter().map(|(direction, response)| (direction, &response.flux))
    }

    /// Moves the anchor as close to `curvature` as the explored directions allow.
    pub fn follow(&mut self, curvature: &DVector<f64>) {
        let gap = curvature - &self.anchor;
        for (direction, response) in &self.explored {
            let distance = direction.dot(&gap);
            self.anchor.axpy(distance, direction, 1.0);
            self.response.add(distance, response);
        }
    }

    /// How far the anchor is from `curvature`.
    pub fn gap(&self, curvature: &DVector<f64>) -> f64 {
        (curvature - &self.anchor).amax()
    }

    /// An estimate of the speed by which the flux is wrong for `curvature`.
    pub fn error(&self, curvature: &DVector<f64>) -> f64 {
        self.gain.unwrap_or(self.gain_bound) * self.gap(curvature)
    }

    /// The error that round-off alone can cause.
    pub fn noise(&self) -> f64 {
        self.gain.unwrap_or(self.gain_bound) * ROUND_OFF * self.anchor.amax()
    }

    /// Makes the flux exact for `curvature`, with one Stokes solve.
    pub fn explore(&mut self, curvature: &DVector<f64>, mass: &[f64]) {
        let mut direction = curvature - &self.anchor;
        for (known, _) in &self.explored {
            direction.axpy(-known.dot(&direction), known, 1.0);
        }
        if self.explored.len() < direction.len() && direction.try_normalize_mut(0.0).is_some() {
            let response = self.stokes.respond(&(&direction * self.surface_tension));
            let speed =
                response.flux.iter().zip(mass).map(|(flux, m)| flux.abs() / m).fold(0.0, f64::max);
            // A direction that moves nothing, as a constant does with XFEM, says little of the next.
            let earlier =
                self.gain.filter(|_| !self.explored.is_empty()).unwrap_or(1e-3 * self.gain_bound);
            self.gain = Some(earlier.max(speed / direction.amax()));
            self.explored.push((direction, response));
        }
        self.follow(curvature);
    }

    /// The flow at the anchor. Its dissipation minus its work is `surface_tension * anchor . flux`.
    pub fn flow(&self) -> Flow {
        self.stokes.flow(&(&self.anchor * self.surface_tension), &self.response)
    }
}
