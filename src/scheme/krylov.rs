//! The flux through the interface as a function of its load, at few Stokes solves.
//!
//! The function is affine, but each evaluation costs a solve. So it is evaluated only along the
//! loads that the iteration asks for, which span a Krylov space as in Arnoldi's method. All of
//! Newton's right-hand sides share that space. The flux in hand is always exact for *some* load,
//! the anchor. The anchor follows the iterate's load within the space at no cost, and the gap that
//! remains is the space's next direction.
//!
//! Loads here are divided by the law's modulus.

use crate::{
    interface::largest,
    law::Flow,
    mobility::{Fluids, Guess, Mobility, Need, Refined, Response, ResponseOf, Role, Unsolvable},
};
use nalgebra::DVector;

/// A gap below this share of the load is round-off.
const ROUND_OFF: f64 = 1e-13;

/// By how much the flow may be wrong.
pub struct Tolerance {
    pub speed: f64,
    /// For load . flux.
    pub power: f64,
}

/// The flow in hand for an iterate.
pub struct Reading {
    /// load . flux.
    pub power: f64,
    /// It is good enough to report, and `power` is exactly its own.
    pub is_exact: bool,
    pub was_solved: bool,
}

pub struct Krylov<'a, F: Fluids + 'a> {
    mobility: F::Mobility<'a>,
    modulus: f64,
    anchor: DVector<f64>,
    response: ResponseOf<'a, F>,
    /// Orthonormal changes of load, and the change of response that each brings.
    basis: Vec<(DVector<f64>, ResponseOf<'a, F>)>,
    /// The largest speed per unit of load that the basis has shown, in this stage or else in the
    /// last; and a bound on it.
    gain: Option<f64>,
    gain_bound: f64,
    /// The iterate's load, and that less the anchor.
    load: DVector<f64>,
    gap: DVector<f64>,
    /// How far the load moved in the last update, and whether that is under half the move before.
    moved: f64,
    is_slowing: bool,
}

impl<'a, F: Fluids> Krylov<'a, F> {
    /// Starts on the mobility of the `known` curve, with the guess as the anchor.
    pub fn new(
        fluids: &'a mut F,
        known: &F::Surface,
        warm: &'a F::WarmStart,
        modulus: f64,
        Guess { load, gain }: Guess,
    ) -> Result<Self, Unsolvable> {
        let (mobility, response) = fluids.mobility(known, warm, &(&load * modulus))?;
        Ok(Self {
            gain_bound: modulus * mobility.speed_bound(),
            mobility,
            modulus,
            anchor: load.clone(),
            response,
            basis: Vec::new(),
            gain,
            gap: DVector::zeros(load.len()),
            load,
            moved: f64::INFINITY,
            is_slowing: true,
        })
    }

    /// Begins an iteration at this load.
    pub fn start(&mut self, load: DVector<f64>) {
        (self.load, self.moved, self.is_slowing) = (load, f64::INFINITY, true);
        self.approach();
    }

    /// Goes on to the next iterate's load, as far as that costs no solve.
    pub fn follow(&mut self, load: DVector<f64>) {
        let moved = (&load - &self.load).amax();
        (self.load, self.moved, self.is_slowing) = (load, moved, moved < self.moved / 2.0);
        self.approach();
    }

    pub fn flow(&self) -> Flow<'_> {
        Flow { flux: self.response.flux(), gap: &self.gap }
    }

    pub fn basis(&self) -> &[(DVector<f64>, ResponseOf<'a, F>)] {
        &self.basis
    }

    /// The largest speed at a node. `mass` turns fluxes into speeds.
    pub fn speed(&self, mass: &[f64]) -> f64 {
        speed(self.response.flux(), mass)
    }

    /// The flux in hand times the iterate's load.
    pub fn iterate_power(&self) -> f64 {
        self.load.dot(self.response.flux())
    }

    /// The same times the anchor, for which that flux is exact.
    pub fn anchor_power(&self) -> f64 {
        self.anchor.dot(self.response.flux())
    }

    /// The derivative of (load + `extra`) . flux by the load, within the space.
    pub fn power_gradient(&self, extra: Option<DVector<f64>>) -> DVector<f64> {
        let weights = extra.map(|extra| extra + &self.load);
        let mut gradient = self.response.flux().clone();
        for (load, response) in &self.basis {
            gradient.axpy(response.flux().dot(weights.as_ref().unwrap_or(&self.load)), load, 1.0);
        }
        gradient
    }

    /// The speed by which round-off alone can make the flux wrong.
    pub fn noise(&self) -> f64 {
        self.gain.unwrap_or(self.gain_bound) * ROUND_OFF * self.anchor.amax()
    }

    /// Spends a Stokes solve on the gap if it matters, unless the load is about to move on anyway.
    /// `None` if the flow cannot be had.
    pub fn read(&mut self, tolerance: Tolerance, may_solve: bool, mass: &[f64]) -> Option<Reading> {
        let (own, anchored, gap) = (self.iterate_power(), self.anchor_power(), self.gap.amax());
        let error = self.gain.unwrap_or(self.gain_bound) * gap;
        let is_close = error <= self.noise()
            || (error <= tolerance.speed && (anchored - own).abs() <= tolerance.power);
        if !is_close {
            let has_settled = self.moved <= 10.0 * gap || !self.is_slowing;
            if !(may_solve && has_settled) {
                return Some(Reading { power: own, is_exact: false, was_solved: false });
            }
            self.extend(mass, tolerance.speed)?;
        }
        let refined = self.mobility.refine(&mut self.response, tolerance.speed, !is_close)?;
        Some(Reading {
            power: self.anchor_power(),
            is_exact: refined != Refined::Later,
            was_solved: !is_close || refined == Refined::Now,
        })
    }

    /// Settles on the flow in hand, once the iterate has proved right.
    pub fn finish(&mut self, role: Role) -> F::WarmStart {
        let outcome = Guess { load: self.load.clone(), gain: self.gain };
        self.mobility.finish(&self.anchor * self.modulus, self.response.clone(), role, &outcome)
    }

    /// Moves the anchor as close to the iterate's load as the space allows.
    fn approach(&mut self) {
        self.load.sub_to(&self.anchor, &mut self.gap);
        for (load, response) in &self.basis {
            let distance = load.dot(&self.gap);
            self.anchor.axpy(distance, load, 1.0);
            self.response.add(distance, response);
        }
        self.load.sub_to(&self.anchor, &mut self.gap);
    }

    /// Adds the gap to the space, with one Stokes solve. That makes the flux exact for the iterate.
    fn extend(&mut self, mass: &[f64], allowed: f64) -> Option<()> {
        let mut direction = self.gap.clone();
        for (known, _) in &self.basis {
            direction.axpy(-known.dot(&direction), known, 1.0);
        }
        let distance = direction.try_normalize_mut(0.0);
        if let Some(distance) = distance.filter(|_| self.basis.len() < direction.len()) {
            let need = Need { sum: &self.response, multiple: distance, speed: allowed };
            let response = self.mobility.respond(&(&direction * self.modulus), need)?;
            // A load that moves nothing, as a constant does with XFEM, says little of the next.
            let earlier =
                self.gain.filter(|_| !self.basis.is_empty()).unwrap_or(1e-3 * self.gain_bound);
            self.gain = Some(earlier.max(speed(response.flux(), mass) / direction.amax()));
            self.basis.push((direction, response));
        }
        self.approach();
        Some(())
    }
}

/// The largest speed, normal or tangential, that a flux stands for.
pub fn speed(flux: &DVector<f64>, mass: &[f64]) -> f64 {
    let of_part = |part: &[f64]| largest(part.iter().zip(mass).map(|(flux, mass)| flux / mass));
    largest(flux.as_slice().chunks(mass.len()).map(of_part))
}
