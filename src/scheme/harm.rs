//! Roots that solve the equations but are not worth having.
//!
//! A negative energy multiplier is curvature flow backwards in time: it meets the identity by
//! wrinkling the curve. On a very long step a multiplier of either sign can carry the drop off. A
//! large multiplier is no harm in itself, so a root is judged by what it does to the curve, against
//! the plain solution without that multiplier.

use super::{Point, Solution, equations::Equations};
use crate::{
    interface::{
        Surface, Vector,
        bumps::{Bumps, JAGGED},
    },
    mobility::Fluids,
};

/// In radii: how far the root may put a node, and the centroid, from the plain solution's.
const RESHAPED: f64 = 0.04;
const MOVED: f64 = 0.01;
/// A drop is nearly spherical if its curvature's mean deviation is below this share of its mean.
const NEARLY_SPHERICAL: f64 = 0.02;
/// On such a drop the energy multiplier may cause at most this share of the change of shape.
const STEERING: f64 = 0.1;
/// Bumps, in units of the curvature of a circle, that count if they come in one step, and that
/// count however slowly they grow.
const SUDDEN: f64 = 0.03;
const WRINKLED: f64 = 0.15;
/// A drop whose smoothed curvature varies by less than this is round.
const ROUND: f64 = 0.1;

/// Whether the energy multiplier steers a round drop. `variations` are those of each drop's curvature.
///
/// The multiplier acts through lambda_E (kappa - mean kappa), since the volume multiplier takes
/// back the rest. On a round drop that is almost no lever, so a defect of the energy as small as
/// the mesh's error calls for a push as large as the drop's own motion. The push is measured
/// against the normal speed less the drop's translation. Against the whole speed of a rising drop
/// it can look small, and still feed wrinkles step after step until they propel the drop.
pub fn steers<F: Fluids>(
    Equations { stage, operators, .. }: &Equations<F::Surface>,
    Solution { unknowns, curve, .. }: &Solution<F>,
    variations: &[f64],
) -> bool {
    let is_steered = |drop: usize| {
        let range = &stage.known.ranges()[drop];
        let travel = (curve.centroid(drop) - stage.base.centroid(drop)) / stage.stretch;
        let integral = |of: &dyn Fn(usize) -> f64| -> f64 {
            range.clone().map(|k| operators.mass[k] * of(k)).sum()
        };
        let mean = integral(&|k| unknowns.curvature[k]) / integral(&|_| 1.0);
        let push = |k: usize| unknowns.lambda_energy * (unknowns.curvature[k] - mean);
        let speed = |k: usize| {
            stage.rate * operators.normal[k].dot(&(unknowns.displacement[k] - travel))
                / operators.mass[k]
        };
        integral(&|k| push(k).powi(2)) > STEERING.powi(2) * integral(&|k| speed(k).powi(2))
    };
    (0..variations.len()).any(|drop| variations[drop] <= NEARLY_SPHERICAL && is_steered(drop))
}

/// Whether the root could be harmful, which costs no second solution to tell.
pub fn is_suspect<F: Fluids>(
    Equations { stage, operators, .. }: &Equations<F::Surface>,
    root: &Solution<F>,
) -> bool {
    let (unknowns, dt) = (&root.unknowns, stage.stretch / stage.rate);
    let in_drop = |drop: usize| {
        let range = stage.base.ranges()[drop].clone();
        let push = |k: usize| {
            (unknowns.lambda_energy * unknowns.curvature[k] + unknowns.lambda_volume[drop]).abs()
        };
        let pushed = dt * range.clone().map(push).fold(0.0, f64::max);
        // The share by which the multiplier amplifies the shortest wiggle in this step.
        let stiffest = operators.stiffness[range].iter().copied().fold(0.0, f64::max);
        let growth = -4.0 * dt * unknowns.lambda_energy * stiffest * stiffest;
        pushed > MOVED / 2.0 * stage.base.radius(drop)
            || (growth > 1e-4 && {
                let (before, after) = (stage.base.bumps(drop), root.curve.bumps(drop));
                let [median, mean] =
                    [after.median, after.mean].map(|bumps| bumps * (1.0 - 2.0 * growth));
                are_worse(after, before, Bumps { median, mean, ..after })
            })
    };
    unknowns.lambda_energy != 0.0 && (0..stage.base.ranges().len()).any(in_drop)
}

/// Where the root has wrinkled, reshaped or moved a drop, if it has.
pub fn distortion<F: Fluids>(
    Equations { stage, .. }: &Equations<F::Surface>,
    root: &Solution<F>,
    plain: &Solution<F>,
) -> Option<Point<F>> {
    let (with, without) = (&root.curve, &plain.curve);
    let normals = without.operators().section_normal;
    let apart = |k: usize| {
        (with.nodes()[k] - without.nodes()[k]).dot(&normals[k]).abs() / normals[k].norm()
    };
    (0..with.ranges().len()).find_map(|drop| {
        let worst = with.ranges()[drop].clone().max_by(|&a, &b| apart(a).total_cmp(&apart(b)))?;
        let (radius, moved) = (without.radius(drop), with.centroid(drop) - without.centroid(drop));
        let is_wrinkled = are_worse(with.bumps(drop), stage.base.bumps(drop), without.bumps(drop));
        (is_wrinkled || apart(worst) > RESHAPED * radius || moved.norm() > MOVED * radius)
            .then_some(with.nodes()[worst])
    })
}

/// The bumps after a step, against those before it and those that the plain solution leaves.
///
/// On a drop that is round but for its bumps, the multiplier has only them to work with, and
/// feeds them step after step. Elsewhere it must add a twentieth at most nodes, so that a few
/// sharp tips do not count.
fn are_worse(after: Bumps, before: Bumps, plain: Bumps) -> bool {
    let is_sudden = after.mean > SUDDEN.max(1.3 * before.mean.max(plain.mean));
    let is_fed =
        after.mean > WRINKLED.max(before.mean) && 2.0 * plain.mean < after.mean + before.mean;
    (before.shape < ROUND && (is_sudden || is_fed))
        || after.median > JAGGED.max(before.median).max(1.05 * plain.median)
}
