//! Solving one stage: the linear scheme first, then the multipliers, and the fall-back.

use super::{
    Failure,
    equations::{Equations, Identity, Stage, Unknowns},
    harm, newton,
};
use crate::{
    flow::{Before, Bulk, Flow, Guess, Mobility},
    interface::{Interface, Point, contact},
    report::FallBack,
    scenario::Preserve,
};
use nalgebra::DVector;

/// The motion row is solved to this share of the interface's speed.
const TOLERANCE: f64 = 1e-9;
/// The linear solution need only be this good when it is Newton's start.
const START_TOLERANCE: f64 = 0.1;
/// A curvature whose mean deviation is less than this share is constant. The two multipliers' effects
/// differ by its square, which round-off would swamp.
const CIRCULAR: f64 = 3e-7;
/// Where it varies by less than this share, roundness is why two multipliers have no solution.
const ROUNDISH: f64 = 0.2;

pub struct Solution {
    pub curve: Interface,
    pub unknowns: Unknowns,
    pub flow: Flow,
    /// <kappa, u . nu>: the power that the interface gives the fluids, over the surface tension.
    pub power: f64,
    pub iterations: u32,
    /// What the guess should have been.
    pub outcome: Guess,
    pub enforced: Preserve,
    pub fall_back: Option<FallBack>,
    /// Where the energy multiplier wrinkled or moved a drop, if there was no falling back.
    pub distortion: Option<Point>,
}

impl Stage<'_> {
    /// `guess` changes the cost, not the result.
    pub fn solve(
        &self,
        bulk: &mut Bulk,
        before: Before,
        guess: Guess,
        preserve: Preserve,
    ) -> Result<Solution, Failure> {
        let (region, drops) = (*bulk.region(), self.volumes.len());
        let start = Unknowns {
            displacement: vec![Point::zeros(); guess.curvature.len()],
            curvature: guess.curvature.clone(),
            lambda_energy: 0.0,
            lambda_volume: vec![0.0; drops],
        };
        let equations = Equations::new(self);
        let mut mobility = Mobility::new(bulk, self.known, before, guess)?;
        let linear = newton::solve(&equations, &mut mobility, &[], start, START_TOLERANCE)
            .ok_or(Failure::Diverged(Preserve::None))?;

        let mut attempt = |enforced, fall_back| -> Result<Solution, Failure> {
            let identities = Identity::all(enforced, drops);
            let unknowns =
                newton::solve(&equations, &mut mobility, &identities, linear.clone(), TOLERANCE)
                    .ok_or(Failure::Diverged(enforced))?;
            let curve = equations.new_curve(&unknowns);
            contact::check(&curve, &region)?;
            Ok(Solution {
                curve,
                unknowns,
                flow: mobility.flow(),
                power: mobility.powers()[1],
                iterations: equations.updates(),
                outcome: mobility.outcome(),
                enforced,
                fall_back,
                distortion: None,
            })
        };
        // On a circle both multipliers push every node alike, so they cannot do two jobs.
        if preserve == Preserve::Both && self.varies_within(&linear.curvature, CIRCULAR) {
            return attempt(Preserve::Volume, Some(FallBack::NearCircle));
        }
        match (attempt(preserve, None), preserve) {
            (Err(Failure::Contact(_)), Preserve::Both) => {
                attempt(Preserve::Volume, Some(FallBack::Contact))
            }
            (Err(_), Preserve::Both) if self.varies_within(&linear.curvature, ROUNDISH) => {
                attempt(Preserve::Volume, Some(FallBack::NearCircle))
            }
            (Err(_), Preserve::Both) => attempt(Preserve::Volume, Some(FallBack::NoSolution)),
            (Ok(root), _) if harm::is_suspect(&equations, &root) => {
                let Ok(plain) = attempt(preserve.without_energy(), Some(FallBack::Distortion))
                else {
                    return Ok(root);
                };
                Ok(match harm::distortion(&equations, &root, &plain) {
                    Some(_) if preserve == Preserve::Both => plain,
                    distortion => Solution { distortion, ..root },
                })
            }
            (result, _) => result,
        }
    }

    fn varies_within(&self, curvature: &DVector<f64>, share: f64) -> bool {
        self.known.ranges.iter().all(|range| {
            let in_drop = curvature.rows_range(range.clone());
            let mean = in_drop.mean();
            in_drop.iter().map(|kappa| (kappa - mean).abs()).sum::<f64>()
                <= share * in_drop.sum().abs()
        })
    }
}
