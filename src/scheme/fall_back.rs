//! What is done when the identities that were asked for cannot be had. The first row that applies:
//!
//! | When                                                    | The step keeps       | And reports   |
//! |---------------------------------------------------------|----------------------|---------------|
//! | With inertia, under any scheme but Crank-Nicolson       | no energy identity   | `inertia`     |
//! | The drops are circles, or round and without a solution  | the volume           | `near-circle` |
//! | A membrane is at rest, or near it without a solution    | the volume           | `near-rest`   |
//! | The solution with both multipliers touches something    | the volume           | `contact`     |
//! | There is no such solution                               | the volume           | `no-solution` |
//! | The energy multiplier would steer a round drop          | the volume           | `near-circle` |
//! | It would wrinkle or move a drop                         | the volume           | `distortion`  |
//! | A second-order step fails even so                       | the volume, by Euler | `no-solution` |
//!
//! All but the first are for `preserve: "both"` alone. The law judges what is round, and may refuse
//! a root for reasons of its own. A fall-back may not create energy.

use super::{
    harm,
    rule::Rule,
    solution::{Failure, Point, Solution, Solved},
};
use crate::{
    law::{Outlook, Verdict},
    mobility::Fluids,
    report::FallBack,
    scenario::{Geometry, Preserve, Scenario, Scheme},
};

/// A gain of energy above this share of the baseline's is not round-off.
const ENERGY_ROUND_OFF: f64 = 1e-13;

impl Preserve {
    fn without_energy(self) -> Self {
        if self.keeps_volume() { Self::Volume } else { Self::None }
    }
}

/// The share of the baseline's energy that a step may add.
///
/// Without XFEM the drop leaks, and that is there to be seen. When revolved, the curvature is not
/// the area's gradient, so close to a sphere a small rise is the scheme's own. So it is with a
/// surfactant or a membrane near rest.
pub fn allowed_rise(scenario: &Scenario, is_forced: bool) -> f64 {
    let must_decay = scenario.preserve == Preserve::Both
        && scenario.mesh.xfem
        && scenario.domain.geometry == Geometry::Planar
        && scenario.surface_tension > 0.0
        && scenario.has_constant_tension()
        && !scenario.inertia
        && !is_forced;
    if must_decay { ENERGY_ROUND_OFF } else { f64::INFINITY }
}

/// Chooses among whole steps, which `take` takes by a rule and with some identities. `has_risen`
/// tells whether a new curve has more energy than is allowed.
pub(super) fn for_step<F: Fluids>(
    &Scenario { scheme, preserve, inertia, .. }: &Scenario,
    rule: Rule,
    has_risen: &dyn Fn(&F::Surface) -> bool,
    take: &mut dyn FnMut(Rule, Preserve) -> Solved<F>,
) -> Solved<F> {
    let mut attempt = |rule, preserve, reason: Option<FallBack>| -> Solved<F> {
        let solution = take(rule, preserve)?;
        if has_risen(&solution.curve) {
            return Err(Failure::EnergyRise);
        }
        Ok(Solution { fall_back: reason.or(solution.fall_back), ..solution })
    };
    let lesser = preserve.without_energy();
    // Only the midpoint rule keeps the bulk's energy, and no push on the interface should repay
    // what the others lose there.
    if inertia && scheme != Scheme::Cn && lesser != preserve {
        return attempt(rule, lesser, Some(FallBack::Inertia));
    }
    attempt(rule, preserve, None).or_else(|failure| {
        if inertia || preserve != Preserve::Both || scheme == Scheme::Euler {
            return Err(failure);
        }
        // A long second-order step overshoots, where Euler's does not.
        attempt(Rule::Euler, lesser, Some(FallBack::NoSolution)).map_err(|_| failure)
    })
}

/// A stage's solution, with the law's verdict on it.
type Judged<F> = Result<(Solution<F>, Verdict), Failure<Point<F>>>;

/// Chooses among the solutions of one stage from `base`, which `solve` finds with some identities.
pub(super) fn for_stage<F: Fluids>(
    base: &F::Surface,
    outlook: Outlook,
    preserve: Preserve,
    solve: &mut dyn FnMut(Preserve) -> Judged<F>,
) -> Solved<F> {
    let may_fall_back = preserve == Preserve::Both;
    let reason = if may_fall_back && outlook.is_hopeless {
        outlook.reason
    } else {
        match solve(preserve) {
            Err(failure) if !may_fall_back => return Err(failure),
            Err(Failure::Contact(_)) => FallBack::Contact,
            Err(_) => outlook.reason,
            Ok((root, Verdict::Sound)) => return Ok(root),
            Ok((_, Verdict::Refused(reason))) if may_fall_back => reason,
            Ok((root, _)) => {
                let Ok((plain, _)) = solve(preserve.without_energy()) else { return Ok(root) };
                return Ok(match harm::distortion(base, &root.curve, &plain.curve) {
                    Some(_) if may_fall_back => {
                        Solution { fall_back: Some(FallBack::Distortion), ..plain }
                    }
                    distortion => Solution { distortion, ..root },
                });
            }
        }
    };
    Ok(Solution { fall_back: Some(reason), ..solve(Preserve::Volume)?.0 })
}
