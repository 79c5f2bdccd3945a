//! Solving one stage: the linear scheme first, then the multipliers, and the fall-back.

use super::{
    Failure,
    equations::{Equations, Identity, Stage, Unknowns},
    newton::Newton,
};
use crate::{
    bulk::{Bulk, Flow, Guess, Mobility, Placement},
    interface::{Interface, Point, contact},
    scenario::Preserve,
};
use nalgebra::DVector;

/// The motion row is solved to this share of the interface's speed.
const TOLERANCE: f64 = 1e-9;
/// The linear solution need only be this good when it is Newton's start.
const START_TOLERANCE: f64 = 0.1;
/// A curvature that varies by less than this share is constant. The two multipliers' effects
/// differ by its square, which round-off would swamp.
const CIRCULAR: f64 = 1e-6;

pub struct Solution {
    pub curve: Interface,
    pub unknowns: Unknowns,
    pub flow: Flow,
    /// <kappa, u . nu>: dissipation minus work, over the surface tension.
    pub power: f64,
    pub iterations: u32,
    /// What the guess should have been.
    pub outcome: Guess,
    pub enforced: Preserve,
}

impl Stage<'_> {
    /// `guess` changes the cost, not the result.
    pub fn solve(
        &self,
        bulk: &mut Bulk,
        previous: &Placement,
        guess: Guess,
        preserve: Preserve,
    ) -> Result<Solution, Failure> {
        let region = *bulk.region();
        let start = Unknowns {
            displacement: vec![Point::zeros(); guess.curvature.len()],
            curvature: guess.curvature.clone(),
            lambda_energy: 0.0,
            lambda_volume: vec![0.0; self.areas.len()],
        };
        let mobility = Mobility::new(bulk, self.known, previous, guess)?;
        let mut newton = Newton::new(Equations::new(self), mobility);
        let linear =
            newton.solve(start, &[], START_TOLERANCE).ok_or(Failure::Diverged(Preserve::None))?;

        let mut attempt = |enforced| {
            let identities = Identity::all(enforced, self.areas.len());
            let unknowns = newton
                .solve(linear.clone(), &identities, TOLERANCE)
                .ok_or(Failure::Diverged(enforced))?;
            let curve = newton.equations.new_curve(&unknowns);
            contact::check(&curve, &region)?;
            let Newton { mobility, iterations, .. } = &newton;
            let power = mobility.anchor().dot(mobility.flux());
            Ok(Solution {
                outcome: mobility.outcome(&unknowns.curvature),
                curve,
                unknowns,
                flow: mobility.flow(),
                power,
                iterations: *iterations,
                enforced,
            })
        };
        match preserve {
            // On a circle both multipliers push every node alike, so they cannot do two jobs.
            Preserve::Both if self.is_circular(&linear.curvature) => attempt(Preserve::Volume),
            Preserve::Both => attempt(Preserve::Both).or_else(|_| attempt(Preserve::Volume)),
            _ => attempt(preserve),
        }
    }

    fn is_circular(&self, curvature: &DVector<f64>) -> bool {
        self.known.ranges.iter().all(|range| {
            let in_drop = curvature.rows_range(range.clone());
            in_drop.max() - in_drop.min() <= CIRCULAR * in_drop.amax()
        })
    }
}
