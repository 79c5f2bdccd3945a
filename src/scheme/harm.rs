//! Roots that solve the equations but are not worth having.
//!
//! A negative energy multiplier is curvature flow backwards in time: it meets the identity by
//! wrinkling the curve. On a very long step a multiplier of either sign can carry the drop off. A
//! large multiplier is no harm in itself, so a root is judged by what it does to the curve, against
//! the plain solution without that multiplier.

use super::{Solution, equations::Equations};
use crate::{
    interface::{Interface, Point, curvature::Operators},
    sort,
};

/// In radii: how far the root may put a node, and the centroid, from the plain solution's.
const RESHAPED: f64 = 0.04;
const MOVED: f64 = 0.01;
/// Bumps, in units of the curvature of a circle, that count if they come in one step, and that
/// count however slowly they grow.
const SUDDEN: f64 = 0.03;
const WRINKLED: f64 = 0.15;
/// Bumps that count on a drop of any shape, whose own curvature varies more than a round one's.
const JAGGED: f64 = 0.5;
/// A drop whose smoothed curvature varies by less than this is round.
const ROUND: f64 = 0.1;

/// Whether the root could be harmful, which costs no second solution to tell.
pub fn is_suspect(Equations { stage, operators, .. }: &Equations, root: &Solution) -> bool {
    let (unknowns, dt) = (&root.unknowns, stage.stretch / stage.rate);
    let in_drop = |(drop, outline): (usize, &[Point])| {
        let range = stage.base.ranges[drop].clone();
        let push = |k: usize| {
            (unknowns.lambda_energy * unknowns.curvature[k] + unknowns.lambda_volume[drop]).abs()
        };
        let pushed = dt * range.clone().map(push).fold(0.0, f64::max);
        // The share by which the multiplier amplifies the shortest wiggle in this step.
        let stiffest = operators.stiffness[range].iter().copied().fold(0.0, f64::max);
        let growth = -4.0 * dt * unknowns.lambda_energy * stiffest * stiffest;
        pushed > MOVED / 2.0 * stage.base.geometry.radius(outline)
            || (growth > 1e-4 && {
                let [before, after] =
                    [stage.base, &root.curve].map(|curve| Bumps::new(curve, drop));
                let at_best = |bumps: f64| bumps * (1.0 - 2.0 * growth);
                after.are_worse(
                    &before,
                    &Bumps { median: at_best(after.median), mean: at_best(after.mean), ..after },
                )
            })
    };
    unknowns.lambda_energy != 0.0 && stage.base.drops().enumerate().any(in_drop)
}

/// Where the root has wrinkled, reshaped or moved a drop, if it has.
pub fn distortion(
    Equations { stage, .. }: &Equations,
    root: &Solution,
    plain: &Solution,
) -> Option<Point> {
    let (geometry, normals) = (stage.base.geometry, Operators::new(&plain.curve).section_normal);
    let in_drop = |(drop, (with, without)): (usize, (&[Point], &[Point]))| {
        let normals = &normals[stage.base.ranges[drop].clone()];
        let apart = |k: usize| (with[k] - without[k]).dot(&normals[k]).abs() / normals[k].norm();
        let worst = (0..with.len()).max_by(|&a, &b| apart(a).total_cmp(&apart(b)))?;
        let (radius, moved) =
            (geometry.radius(without), geometry.centroid(with) - geometry.centroid(without));
        let [before, smooth, after] =
            [stage.base, &plain.curve, &root.curve].map(|curve| Bumps::new(curve, drop));
        let is_wrinkled = after.are_worse(&before, &smooth);
        (is_wrinkled || apart(worst) > RESHAPED * radius || moved.norm() > MOVED * radius)
            .then_some(with[worst])
    };
    root.curve.drops().zip(plain.curve.drops()).enumerate().find_map(in_drop)
}

/// By how much a drop's nodes differ from their neighbours' mean curvature, times its radius.
struct Bumps {
    median: f64,
    mean: f64,
    /// The mean distance of the smoothed curvature from its own mean: the drop's true shape.
    shape: f64,
}

impl Bumps {
    fn new(curve: &Interface, drop: usize) -> Self {
        let (curvature, range) =
            (Operators::new(curve).curvature(curve), curve.ranges[drop].clone());
        let radius = curve.geometry.radius(&curve.nodes[range.clone()]);
        let curvature: Vec<f64> = curvature[range].iter().map(|kappa| kappa * radius).collect();
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let mut bumps: Vec<f64> =
            curvature.windows(3).map(|k| (k[1] - (k[0] + k[2]) / 2.0).abs()).collect();
        // The median is at most twice the mean, and counts only when it is large.
        let median = if mean(&bumps) < JAGGED / 2.5 {
            0.0
        } else {
            sort::ascending(&mut bumps);
            bumps[bumps.len() / 2]
        };
        let overall = mean(&curvature);
        let shape: Vec<f64> =
            curvature.windows(curvature.len().min(4)).map(|k| (mean(k) - overall).abs()).collect();
        Self { median, mean: mean(&bumps), shape: mean(&shape) }
    }

    /// Against those before the step, and those that the plain solution leaves.
    ///
    /// On a drop that is round but for its bumps, the multiplier has only them to work with, and
    /// feeds them step after step. Elsewhere it must add a twentieth at most nodes, so that a few
    /// sharp tips do not count.
    fn are_worse(&self, before: &Self, plain: &Self) -> bool {
        let is_sudden = self.mean > SUDDEN.max(1.3 * before.mean.max(plain.mean));
        let is_fed =
            self.mean > WRINKLED.max(before.mean) && 2.0 * plain.mean < self.mean + before.mean;
        (before.shape < ROUND && (is_sudden || is_fed))
            || self.median > JAGGED.max(before.median).max(1.05 * plain.median)
    }
}
