//! The flux through the interface as a function of its curvature, at few Stokes solves.
//!
//! The function is affine, but each evaluation costs a solve. So it is explored only along the
//! directions that the iteration asks for, and all of Newton's right-hand sides share them. The
//! flux on offer is always exact for *some* curvature, the anchor; exploring closes the gap between
//! the anchor and the curvature wanted, as in Arnoldi's method.

use super::{equations::Equations, linearised::Linearised};
use crate::mobility::{
    Fluids, Guess, Mobility, Need, Refined, Response, ResponseOf, Role, Unsolvable,
};
use nalgebra::DVector;

/// A gap below this share of the curvature is round-off.
const ROUND_OFF: f64 = 1e-13;

/// By how much the flow may be wrong.
pub struct Tolerance {
    pub speed: f64,
    /// For <kappa, u . nu>.
    pub power: f64,
}

/// The flow in hand for some curvature.
pub struct Reading {
    /// <kappa, u . nu>.
    pub power: f64,
    /// It is good enough to report, and `power` is exactly its own.
    pub is_exact: bool,
    pub was_solved: bool,
}

pub struct Explorer<'a, F: Fluids + 'a> {
    mobility: F::Mobility<'a>,
    surface_tension: f64,
    anchor: DVector<f64>,
    response: ResponseOf<'a, F>,
    /// Orthonormal changes of curvature, and the change of response that each brings.
    explored: Vec<(DVector<f64>, ResponseOf<'a, F>)>,
    /// The largest speed per unit of curvature that exploring has met, in this stage or else
    /// in the last; and a bound on it.
    gain: Option<f64>,
    gain_bound: f64,
    wanted: Wanted,
    matrix: Option<Linearised<F::Surface>>,
}

/// The curvature last asked for, and how it came there.
struct Wanted {
    curvature: DVector<f64>,
    moved: f64,
    /// Whether it moved less than half as far as the time before.
    is_slowing: bool,
}

impl Wanted {
    fn new(curvature: &DVector<f64>) -> Self {
        Self { curvature: curvature.clone(), moved: f64::INFINITY, is_slowing: true }
    }
}

impl<'a, F: Fluids> Explorer<'a, F> {
    /// Starts on the mobility of the `known` curve, with the guess as the anchor.
    pub fn new(
        fluids: &'a mut F,
        known: &F::Surface,
        warm: &'a F::WarmStart,
        surface_tension: f64,
        Guess { curvature: anchor, gain }: Guess,
    ) -> Result<Self, Unsolvable> {
        let (mobility, response) = fluids.mobility(known, warm, &(&anchor * surface_tension))?;
        Ok(Self {
            gain_bound: surface_tension * mobility.speed_bound(),
            mobility,
            surface_tension,
            wanted: Wanted::new(&anchor),
            anchor,
            response,
            explored: Vec::new(),
            gain,
            matrix: None,
        })
    }

    /// Begins an iteration at this curvature.
    pub fn start(&mut self, curvature: &DVector<f64>) {
        self.wanted = Wanted::new(curvature);
        self.approach();
    }

    /// Goes on to the next iterate's curvature, as far as that costs no solve.
    pub fn follow(&mut self, curvature: &DVector<f64>) {
        let moved = (curvature - &self.wanted.curvature).amax();
        let is_slowing = moved < self.wanted.moved / 2.0;
        self.wanted = Wanted { curvature: curvature.clone(), moved, is_slowing };
        self.approach();
    }

    /// <u . nu, eta> at each node.
    pub fn flux(&self) -> &DVector<f64> {
        self.response.flux()
    }

    /// <kappa, u . nu> with the curvature wanted.
    pub fn wanted_power(&self) -> f64 {
        self.wanted.curvature.dot(self.flux())
    }

    /// The same with the anchor, which the flux is exact for.
    pub fn offered_power(&self) -> f64 {
        self.anchor.dot(self.flux())
    }

    /// The derivative of <kappa, u . nu>.
    pub fn power_gradient(&self) -> DVector<f64> {
        let mut gradient = self.flux().clone();
        for (direction, response) in &self.explored {
            gradient.axpy(response.flux().dot(&self.wanted.curvature), direction, 1.0);
        }
        gradient
    }

    /// The speed by which round-off alone can make the flux wrong.
    pub fn noise(&self) -> f64 {
        self.gain.unwrap_or(self.gain_bound) * ROUND_OFF * self.anchor.amax()
    }

    /// Spends a Stokes solve on the gap if it matters, unless the curvature is about to move on
    /// anyway. `mass` turns fluxes into speeds. `None` if the flow cannot be had.
    pub fn read(&mut self, tolerance: Tolerance, may_solve: bool, mass: &[f64]) -> Option<Reading> {
        let (own, offered) = (self.wanted_power(), self.offered_power());
        let gap = (&self.wanted.curvature - &self.anchor).amax();
        let error = self.gain.unwrap_or(self.gain_bound) * gap;
        let is_close = error <= self.noise()
            || (error <= tolerance.speed && (offered - own).abs() <= tolerance.power);
        if !is_close {
            let has_settled = self.wanted.moved <= 10.0 * gap || !self.wanted.is_slowing;
            if !(may_solve && has_settled) {
                return Some(Reading { power: own, is_exact: false, was_solved: false });
            }
            self.explore(mass, tolerance.speed)?;
        }
        let refined = self.mobility.refine(&mut self.response, tolerance.speed, !is_close)?;
        Some(Reading {
            power: self.offered_power(),
            is_exact: refined != Refined::Later,
            was_solved: !is_close || refined == Refined::Now,
        })
    }

    /// The derivative of the equations' residual with respect to the displacement and the curvature.
    pub fn linearise(
        &mut self,
        equations: &Equations<F::Surface>,
        lambda_energy: f64,
    ) -> Option<&Linearised<F::Surface>> {
        if !self.matrix.as_ref().is_some_and(|matrix| matrix.suits(lambda_energy)) {
            self.matrix = Linearised::new(equations, lambda_energy);
        }
        let matrix = self.matrix.as_mut()?;
        matrix.include(&self.explored);
        Some(matrix)
    }

    /// For when the equations' operators have changed.
    pub fn forget_matrix(&mut self) {
        self.matrix = None;
    }

    /// Settles on the flow whose flux is on offer, once the curvature wanted has proved right.
    pub fn finish(&mut self, role: Role) -> F::WarmStart {
        let outcome = Guess { curvature: self.wanted.curvature.clone(), gain: self.gain };
        let force = &self.anchor * self.surface_tension;
        self.mobility.finish(force, self.response.clone(), role, &outcome)
    }

    /// Moves the anchor as close to the curvature wanted as the explored directions allow.
    fn approach(&mut self) {
        let gap = &self.wanted.curvature - &self.anchor;
        for (direction, response) in &self.explored {
            let distance = direction.dot(&gap);
            self.anchor.axpy(distance, direction, 1.0);
            self.response.add(distance, response);
        }
    }

    /// Makes the flux exact for the curvature wanted, with one Stokes solve.
    fn explore(&mut self, mass: &[f64], allowed: f64) -> Option<()> {
        let mut direction = &self.wanted.curvature - &self.anchor;
        for (known, _) in &self.explored {
            direction.axpy(-known.dot(&direction), known, 1.0);
        }
        let distance = direction.try_normalize_mut(0.0);
        if let Some(distance) = distance.filter(|_| self.explored.len() < direction.len()) {
            let need = Need { sum: &self.response, multiple: distance, speed: allowed };
            let response = self.mobility.respond(&(&direction * self.surface_tension), need)?;
            let speed = response
                .flux()
                .iter()
                .zip(mass)
                .map(|(flux, m)| flux.abs() / m)
                .fold(0.0, f64::max);
            // A direction that moves nothing, as a constant does with XFEM, says little of the next.
            let earlier =
                self.gain.filter(|_| !self.explored.is_empty()).unwrap_or(1e-3 * self.gain_bound);
            self.gain = Some(earlier.max(speed / direction.amax()));
            self.explored.push((direction, response));
        }
        self.approach();
        Some(())
    }
}
