//! What is done when the identities that were asked for cannot be had. The first row that applies:
//!
//! | When                                                    | The step keeps       | And reports   |
//! |---------------------------------------------------------|----------------------|---------------|
//! | With inertia, under any scheme but Crank-Nicolson       | no energy identity   | `inertia`     |
//! | The drops are circles, or round and without a solution  | the volume           | `near-circle` |
//! | The energy multiplier would steer a round drop          | the volume           | `near-circle` |
//! | The solution with both multipliers touches something    | the volume           | `contact`     |
//! | There is no such solution                               | the volume           | `no-solution` |
//! | It wrinkles or moves a drop                             | the volume           | `distortion`  |
//! | A second-order step fails even so                       | the volume, by Euler | `no-solution` |
//!
//! All but the first are for `preserve: "both"` alone. A fall-back may not create energy.

use super::{Failure, Rule, Solution, Solved, Step, equations::Equations, harm};
use crate::{
    interface::Surface,
    mobility::Fluids,
    report::FallBack,
    scenario::{Geometry, Preserve, Scenario, Scheme},
};
use nalgebra::DVector;

/// A curvature whose mean deviation is less than this share is constant. The two multipliers' effects
/// differ by its square, which round-off would swamp.
const CIRCULAR: f64 = 3e-7;
/// Where it varies by less than this share, roundness is why two multipliers have no solution.
const ROUNDISH: f64 = 0.2;
/// A gain of energy above this share of the baseline's is not round-off.
const ENERGY_ROUND_OFF: f64 = 1e-13;

impl Preserve {
    fn without_energy(self) -> Self {
        if matches!(self, Self::Both | Self::Volume) { Self::Volume } else { Self::None }
    }
}

/// The share of the baseline's surface that a step may add.
///
/// Without XFEM the drop leaks, and that is there to be seen. When revolved, the curvature is not
/// the area's gradient, so close to a sphere a small rise is the scheme's own.
pub fn allowed_rise(scenario: &Scenario, is_forced: bool) -> f64 {
    let must_decay = scenario.preserve == Preserve::Both
        && scenario.mesh.xfem
        && scenario.domain.geometry == Geometry::Planar
        && scenario.surface_tension > 0.0
        && !scenario.inertia
        && !is_forced;
    if must_decay { ENERGY_ROUND_OFF } else { f64::INFINITY }
}

/// Chooses among whole steps, which `take` takes by a rule and with some identities.
pub(super) fn for_step<F: Fluids>(
    step: &Step<F>,
    take: &mut dyn FnMut(Rule, Preserve) -> Solved<F>,
) -> Solved<F> {
    let mut attempt = |rule, preserve, reason: Option<FallBack>| -> Solved<F> {
        let solution = take(rule, preserve)?;
        if solution.curve.surface() > step.ceiling {
            return Err(Failure::EnergyRise);
        }
        Ok(Solution { fall_back: reason.or(solution.fall_back), ..solution })
    };
    let Scenario { scheme, preserve, inertia, .. } = *step.scenario;
    let lesser = preserve.without_energy();
    // Only the midpoint rule keeps the bulk's energy, and no push on the interface should repay
    // what the others lose there.
    if inertia && scheme != Scheme::Cn && lesser != preserve {
        return attempt(step.rule(), lesser, Some(FallBack::Inertia));
    }
    attempt(step.rule(), preserve, None).or_else(|failure| {
        if inertia || preserve != Preserve::Both || scheme == Scheme::Euler {
            return Err(failure);
        }
        // A long second-order step overshoots, where Euler's does not.
        attempt(Rule::Euler, lesser, Some(FallBack::NoSolution)).map_err(|_| failure)
    })
}

/// Chooses among the solutions of one stage, whose linear scheme gave this `curvature`.
pub(super) fn for_stage<F: Fluids>(
    equations: &Equations<F::Surface>,
    curvature: &DVector<f64>,
    preserve: Preserve,
    solve: &mut dyn FnMut(Preserve) -> Solved<F>,
) -> Solved<F> {
    let ranges = equations.stage.known.ranges();
    let variations: Vec<f64> =
        ranges.iter().map(|range| variation(&curvature.as_slice()[range.clone()])).collect();
    let varies_within = |share: f64| variations.iter().all(|&variation| variation <= share);
    let may_fall_back = preserve == Preserve::Both;
    // On a circle both multipliers push every node alike, so they cannot do two jobs.
    let reason = if may_fall_back && varies_within(CIRCULAR) {
        FallBack::NearCircle
    } else {
        match solve(preserve) {
            Err(Failure::Contact(_)) if may_fall_back => FallBack::Contact,
            Err(_) if may_fall_back && varies_within(ROUNDISH) => FallBack::NearCircle,
            Err(_) if may_fall_back => FallBack::NoSolution,
            Ok(root) if may_fall_back && harm::steers(equations, &root, &variations) => {
                FallBack::NearCircle
            }
            Ok(root) if harm::is_suspect(equations, &root) => {
                let Ok(plain) = solve(preserve.without_energy()) else { return Ok(root) };
                return Ok(match harm::distortion(equations, &root, &plain) {
                    Some(_) if may_fall_back => {
                        Solution { fall_back: Some(FallBack::Distortion), ..plain }
                    }
                    distortion => Solution { distortion, ..root },
                });
            }
            result => return result,
        }
    };
    Ok(Solution { fall_back: Some(reason), ..solve(Preserve::Volume)? })
}

/// The mean deviation of some values from their mean, as a share of that mean.
fn variation(values: &[f64]) -> f64 {
    let sum: f64 = values.iter().sum();
    let mean = sum / values.len() as f64;
    values.iter().map(|value| (value - mean).abs()).sum::<f64>() / sum.abs()
}
