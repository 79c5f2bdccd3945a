//! Solving one stage: the linear scheme first, and from there the multipliers.

use super::{
    Failure, Point, Solved,
    equations::{Equations, Identity, Stage, Unknowns},
    explorer::Explorer,
    fall_back, newton,
};
use crate::{
    interface::Surface,
    mobility::{Fluids, Role},
    report::FallBack,
    scenario::Preserve,
};

/// The motion row is solved to this share of the interface's speed.
pub const TOLERANCE: f64 = 1e-9;
/// The linear solution need only be this good when it is Newton's start.
const START_TOLERANCE: f64 = 0.1;

pub struct Solution<F: Fluids> {
    pub curve: F::Surface,
    pub unknowns: Unknowns<Point<F>>,
    pub warm: F::WarmStart,
    /// <kappa, u . nu>: the power that the interface gives the fluids, over the surface tension.
    pub power: f64,
    pub iterations: u32,
    pub enforced: Preserve,
    pub fall_back: Option<FallBack>,
    /// Where the energy multiplier wrinkled or moved a drop, if there was no falling back.
    pub distortion: Option<Point<F>>,
}

impl<S: Surface> Stage<'_, S> {
    pub fn solve<F: Fluids<Surface = S>>(
        &self,
        fluids: &mut F,
        warm: &F::WarmStart,
        role: Role,
        preserve: Preserve,
    ) -> Solved<F> {
        let (guess, drops) = (F::guess(warm, role), self.volumes.len());
        let start = Unknowns::at_rest(guess.curvature.clone(), drops);
        let equations = Equations::new(self);
        let mut explorer = Explorer::new(fluids, self.known, warm, self.surface_tension, guess)?;
        let linear = newton::solve(&equations, &mut explorer, &[], start, START_TOLERANCE)
            .ok_or(Failure::Diverged(Preserve::None))?;

        fall_back::for_stage(&equations, &linear.curvature, preserve, &mut |enforced| {
            let identities = Identity::all(enforced, drops);
            let unknowns =
                newton::solve(&equations, &mut explorer, &identities, linear.clone(), TOLERANCE)
                    .ok_or(Failure::Diverged(enforced))?;
            let curve = equations.new_curve(&unknowns);
            curve.check(self.region)?;
            Ok(Solution {
                curve,
                unknowns,
                warm: explorer.finish(role),
                power: explorer.offered_power(),
                iterations: equations.updates(),
                enforced,
                fall_back: None,
                distortion: None,
            })
        })
    }
}
