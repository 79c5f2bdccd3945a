//! The flux through the interface as a function of its load, at few Stokes solves.
//!
//! The function is affine, but each evaluation costs a solve. So it is evaluated only along the
//! loads that the iteration asks for, which span a Krylov space as in Arnoldi's method. All of
//! Newton's right-hand sides share that space. The flux in hand is always exact for *some* load,
//! the anchor. The anchor follows the iterate's load within the space at no cost, and the gap that
//! remains is the space's next direction.
//!
//! A local mobility needs none of this: its anchor is always the iterate's load.
//!
//! Loads here are divided by the law's modulus.

use super::system::System;
use crate::{
    budget,
    interface::largest,
    law::Flow,
    mobility::{Fluids, Guess, Mobility, Need, Refined, Response, ResponseOf, Role, Unsolvable},
};
use nalgebra::DVector;

/// A gap below this share of the load is round-off.
const ROUND_OFF: f64 = 1e-13;
/// Far from a solution, a flow that is right to this share of the speed will do.
const ROUGH: f64 = 0.01;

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
    /// That load is the anchor, and not the iterate's.
    pub is_anchor: bool,
    /// The flow is good enough to report.
    pub is_exact: bool,
    pub was_solved: bool,
}

/// A response of the fluids, and its flux together with the law's subgrid flux, if there is one.
#[derive(Clone)]
struct Answer<R> {
    response: R,
    subgrid: Option<DVector<f64>>,
    total: Option<DVector<f64>>,
}

impl<R: Response> Answer<R> {
    fn new(response: R, subgrid: Option<DVector<f64>>) -> Self {
        let mut answer = Self { response, subgrid, total: None };
        answer.sum();
        answer
    }

    fn sum(&mut self) {
        self.total = self.subgrid.as_ref().map(|subgrid| subgrid + self.response.flux());
    }

    /// Leaves the total for `sum` to bring up to date.
    fn add(&mut self, multiple: f64, other: &Self) {
        self.response.add(multiple, &other.response);
        if let (Some(own), Some(other)) = (&mut self.subgrid, &other.subgrid) {
            own.axpy(multiple, other, 1.0);
        }
    }

    fn flux(&self) -> &DVector<f64> {
        self.total.as_ref().unwrap_or(self.response.flux())
    }
}

pub struct Krylov<'a, F: Fluids + 'a> {
    mobility: F::Mobility<'a>,
    is_local: bool,
    /// The law asks for few digits of the flow.
    is_rough: bool,
    /// The stage is so short that one update settles the load, however far it moves it.
    pub is_nearly_linear: bool,
    modulus: f64,
    anchor: DVector<f64>,
    answer: Answer<ResponseOf<'a, F>>,
    /// Orthonormal changes of load, and the change of response that each brings.
    basis: Vec<(DVector<f64>, Answer<ResponseOf<'a, F>>)>,
    /// The largest speed per unit of load that the basis has shown, in this stage or else in the
    /// last; and a bound on it.
    gain: Option<f64>,
    gain_bound: f64,
    /// The iterate's load, and that less the anchor.
    load: DVector<f64>,
    gap: DVector<f64>,
    /// The flux under no load, once asked for.
    drift: Option<DVector<f64>>,
    /// How far the load moved in the last update, and whether that is under half the move before.
    moved: f64,
    is_slowing: bool,
}

impl<'a, F: Fluids> Krylov<'a, F> {
    /// Starts on the mobility of the stage's known curve, with the guess as the anchor.
    pub fn new(
        fluids: &'a mut F,
        system: &System<F::Surface>,
        warm: &'a F::WarmStart,
        Guess { load, gain, .. }: Guess,
    ) -> Result<Self, Unsolvable> {
        let (known, modulus, equations) =
            (system.stage.known, system.law.modulus(), &system.equations);
        let (mobility, response) = fluids.mobility(known, warm, &(&load * modulus))?;
        Ok(Self {
            gain_bound: modulus * mobility.speed_bound(),
            mobility,
            is_local: system.stage.local.is_exact(),
            is_rough: equations.accuracy().is_some(),
            is_nearly_linear: false,
            modulus,
            anchor: load.clone(),
            answer: Answer::new(response, equations.subgrid(&load)),
            basis: Vec::new(),
            gain,
            gap: DVector::zeros(load.len()),
            load,
            drift: None,
            moved: f64::INFINITY,
            is_slowing: true,
        })
    }

    /// Finds the flux under no load, by letting the first anchor begin the space.
    pub fn find_drift(&mut self, system: &System<F::Surface>, share: f64) -> Option<()> {
        self.extend(system, self.anchor.clone(), share * self.speed(&system.stage.operators.mass))?;
        let mut drift = self.answer.flux().clone();
        for (load, answer) in &self.basis {
            drift.axpy(-load.dot(&self.anchor), answer.flux(), 1.0);
        }
        self.drift = Some(drift);
        Some(())
    }

    /// Runs an iteration that may fail, and then goes back to the anchor that it started from. One
    /// that has diverged leaves the round-off of its huge loads in the flux.
    pub fn attempt<T>(&mut self, iterate: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = (!self.is_local).then(|| (self.anchor.clone(), self.answer.clone()));
        let result = iterate(self);
        if let (None, Some(start)) = (&result, start) {
            (self.anchor, self.answer) = start;
        }
        result
    }

    /// Begins an iteration at this load.
    pub fn start(&mut self, load: DVector<f64>) {
        (self.load, self.moved, self.is_slowing) = (load, f64::INFINITY, true);
        self.approach();
    }

    /// Goes on to the next iterate's load, as far as that costs no solve.
    pub fn follow(&mut self, load: DVector<f64>) {
        if self.is_local {
            return self.start(load);
        }
        let moved = (&load - &self.load).amax();
        (self.load, self.moved, self.is_slowing) = (load, moved, moved < self.moved / 2.0);
        self.approach();
    }

    pub fn flow(&self) -> Flow<'_> {
        Flow { flux: self.answer.flux(), gap: &self.gap, drift: self.drift.as_ref() }
    }

    /// Each load of the space, with its flux.
    pub fn basis(&self) -> impl Iterator<Item = (&DVector<f64>, &DVector<f64>)> {
        self.basis.iter().map(|(load, answer)| (load, answer.flux()))
    }

    /// The largest speed at a node. `mass` turns fluxes into speeds.
    pub fn speed(&self, mass: &[f64]) -> f64 {
        speed(self.answer.flux(), mass)
    }

    /// The flux in hand times the iterate's load. That lacks the gap's flux times the load. If the
    /// drift is known, so is most of that term, because the mobility is symmetric.
    pub fn iterate_power(&self) -> f64 {
        let flux = self.answer.flux();
        let lacking = |drift: &DVector<f64>| self.gap.dot(flux) - self.gap.dot(drift);
        self.load.dot(flux) + self.drift.as_ref().map_or(0.0, lacking)
    }

    /// The same times the anchor, for which that flux is exact.
    pub fn anchor_power(&self) -> f64 {
        self.anchor.dot(self.answer.flux())
    }

    /// The derivative of `extra` . flux plus the iterate's power, by the iterate's load. If it
    /// `is_anchor`, the anchor's power takes that one's place, and changes only within the space.
    pub fn power_gradient(&self, extra: Option<DVector<f64>>, is_anchor: bool) -> DVector<f64> {
        if self.is_local {
            return self.answer.flux() * 2.0;
        }
        if let (Some(drift), None, false) = (&self.drift, &extra, is_anchor) {
            return self.answer.flux() * 2.0 - drift;
        }
        let weights = extra.map(|extra| extra + &self.load);
        let (weights, flux) = (weights.as_ref().unwrap_or(&self.load), self.answer.flux());
        let mut gradient = flux * f64::from(!is_anchor);
        for (load, answer) in &self.basis {
            let own = if is_anchor { load.dot(flux) } else { 0.0 };
            gradient.axpy(own + answer.flux().dot(weights), load, 1.0);
        }
        gradient
    }

    /// The part of the anchor's power that the law's subgrid flux takes.
    pub fn subgrid_power(&self) -> f64 {
        self.answer.subgrid.as_ref().map_or(0.0, |flux| self.anchor.dot(flux))
    }

    /// The speed by which round-off alone can make the flux wrong.
    pub fn noise(&self) -> f64 {
        self.gain.unwrap_or(self.gain_bound) * ROUND_OFF * self.anchor.amax()
    }

    /// Spends a Stokes solve on the gap if it matters, unless the load is about to move on anyway.
    /// `None` if the flow cannot be had.
    pub fn read(
        &mut self,
        system: &System<F::Surface>,
        tolerance: Tolerance,
        may_solve: bool,
    ) -> Option<Reading> {
        if self.is_local {
            let power = self.anchor_power();
            return Some(Reading { power, is_anchor: true, is_exact: true, was_solved: false });
        }
        let (own, anchored, gap) = (self.iterate_power(), self.anchor_power(), self.gap.amax());
        let error = self.error(system, gap);
        let is_close = error <= self.noise()
            || (error <= tolerance.speed && (anchored - own).abs() <= tolerance.power);
        if !is_close {
            let has_settled = self.moved <= 10.0 * gap
                || !self.is_slowing
                || (self.is_nearly_linear && self.moved.is_finite());
            if !(may_solve && has_settled) {
                return Some(Reading {
                    power: own,
                    is_anchor: false,
                    is_exact: false,
                    was_solved: false,
                });
            }
            self.extend(system, self.gap.clone(), tolerance.speed)?;
        }
        let refined =
            self.mobility.refine(&mut self.answer.response, tolerance.speed, !is_close)?;
        self.answer.sum();
        Some(Reading {
            power: self.anchor_power(),
            is_anchor: true,
            is_exact: refined != Refined::Later,
            was_solved: !is_close || refined == Refined::Now,
        })
    }

    /// Spends a Stokes solve on the gap that this change of the load would leave, if that matters.
    /// Returns whether it did, or `None` if the flow cannot be had.
    pub fn prepare_for(
        &mut self,
        system: &System<F::Surface>,
        change: DVector<f64>,
    ) -> Option<bool> {
        let (gap, known) = (self.outside(change + &self.gap), self.basis.len());
        let allowed = ROUGH * self.speed(&system.stage.operators.mass) + self.noise();
        if self.error(system, gap.amax()) > allowed {
            self.extend(system, gap, allowed)?;
        }
        Some(self.basis.len() > known)
    }

    /// Settles on the flow in hand, once the iterate has proved right.
    pub fn finish(&mut self, role: Role, multipliers: Vec<f64>) -> F::WarmStart {
        let outcome = Guess {
            load: self.load.clone(),
            gain: self.gain,
            multipliers,
            is_rough: self.is_rough,
        };
        self.mobility.finish(
            &self.anchor * self.modulus,
            self.answer.response.clone(),
            role,
            &outcome,
        )
    }

    /// The speed that a gap of this size may cause.
    fn error(&self, system: &System<F::Surface>, gap: f64) -> f64 {
        self.gain.unwrap_or(self.gain_bound).max(system.equations.least_gain()) * gap
    }

    /// The part of a load that is orthogonal to the space.
    fn outside(&self, mut load: DVector<f64>) -> DVector<f64> {
        for (known, _) in &self.basis {
            load.axpy(-known.dot(&load), known, 1.0);
        }
        load
    }

    /// Moves the anchor as close to the iterate's load as the space allows.
    fn approach(&mut self) {
        if self.is_local {
            let need = Need { sum: &self.answer.response, multiple: 1.0, speed: 0.0 };
            if let Some(response) = self.mobility.respond(&(&self.load * self.modulus), need) {
                self.anchor.copy_from(&self.load);
                self.answer.response = response;
            }
            return;
        }
        budget::spend(5.0 * self.load.len() as f64 * self.basis.len() as f64);
        self.load.sub_to(&self.anchor, &mut self.gap);
        for (load, answer) in &self.basis {
            let distance = load.dot(&self.gap);
            self.anchor.axpy(distance, load, 1.0);
            self.answer.add(distance, answer);
        }
        self.answer.sum();
        self.load.sub_to(&self.anchor, &mut self.gap);
    }

    /// Adds a load to the space, with one Stokes solve. The gap makes the flux exact for the iterate.
    fn extend(
        &mut self,
        system: &System<F::Surface>,
        load: DVector<f64>,
        allowed: f64,
    ) -> Option<()> {
        let (equations, mass) = (&system.equations, &system.stage.operators.mass);
        budget::may_go_on(2.0 * load.len() as f64 * self.basis.len() as f64)?;
        let mut direction = self.outside(load);
        let distance = direction.try_normalize_mut(0.0);
        if let Some(distance) = distance.filter(|_| self.basis.len() < direction.len()) {
            let need = Need { sum: &self.answer.response, multiple: distance, speed: allowed };
            let response = self.mobility.respond(&(&direction * self.modulus), need)?;
            let answer = Answer::new(response, equations.subgrid(&direction));
            // A load that moves nothing, as a constant does with XFEM, says little of the next.
            let earlier =
                self.gain.filter(|_| !self.basis.is_empty()).unwrap_or(1e-3 * self.gain_bound);
            self.gain = Some(earlier.max(speed(answer.flux(), mass) / direction.amax()));
            self.basis.push((direction, answer));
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
