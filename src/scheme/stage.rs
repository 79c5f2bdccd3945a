//! Solving one stage: the linear scheme first, and from there the multipliers.

use super::{
    Failure, Point, Solved, Unstable,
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
/// The same for the classical step, whose report a student's direct solve should repeat.
const CLASSICAL_TOLERANCE: f64 = 1e-11;
/// The linear solution need only be this good when it is Newton's start.
pub const START_TOLERANCE: f64 = 0.1;

pub struct Solution<F: Fluids> {
    pub curve: F::Surface,
    pub unknowns: Unknowns<Point<F>>,
    pub warm: F::WarmStart,
    /// <kappa, u . nu>: the power that the interface gives the fluids, over the surface tension.
    pub power: f64,
    /// <1, u . nu>: the flux out of all drops.
    pub outflow: f64,
    pub iterations: u32,
    pub enforced: Preserve,
    pub fall_back: Option<FallBack>,
    /// Where the energy multiplier wrinkled or moved a drop, if there was no falling back.
    pub distortion: Option<Point<F>>,
    pub unstable: Option<Unstable>,
}

impl<F: Fluids> Solution<F> {
    /// One that enforces nothing.
    pub fn plain(
        curve: F::Surface,
        unknowns: Unknowns<Point<F>>,
        warm: F::WarmStart,
        [power, outflow]: [f64; 2],
    ) -> Self {
        Self {
            curve,
            unknowns,
            warm,
            power,
            outflow,
            iterations: 0,
            enforced: Preserve::None,
            fall_back: None,
            distortion: None,
            unstable: None,
        }
    }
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

        let is_euler = role == Role::Main && std::ptr::eq(self.known, self.base);
        let is_classical = is_euler && preserve == Preserve::None;
        let tolerance = if is_classical { CLASSICAL_TOLERANCE } else { TOLERANCE };

        fall_back::for_stage(&equations, &linear.curvature, preserve, &mut |enforced| {
            let identities = Identity::all(enforced, drops);
            let unknowns =
                newton::solve(&equations, &mut explorer, &identities, linear.clone(), tolerance)
                    .ok_or(Failure::Diverged(enforced))?;
            let solution = Self::conclude(&equations, &mut explorer, unknowns, role)?;
            Ok(Solution { enforced, ..solution })
        })
    }

    /// The solution that Newton's method has found, unless it touches something.
    pub fn conclude<F: Fluids<Surface = S>>(
        equations: &Equations<S>,
        explorer: &mut Explorer<F>,
        unknowns: Unknowns<S::Point>,
        role: Role,
    ) -> Solved<F> {
        let curve = equations.new_curve(&unknowns);
        curve.check(equations.stage.region)?;
        let (power, outflow) = (explorer.offered_power(), explorer.flux().sum());
        let solution = Solution::plain(curve, unknowns, explorer.finish(role), [power, outflow]);
        Ok(Solution { iterations: equations.updates(), ..solution })
    }
}
