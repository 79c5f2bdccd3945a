//! Roots that solve the equations but are not worth having.
//!
//! A negative energy multiplier is curvature flow backwards in time: it meets the identity by
//! wrinkling the curve. On a very long step a multiplier of either sign can carry the drop off. A
//! large multiplier is no harm in itself, so a root is judged by what it does to the curve, against
//! the plain solution without that multiplier.

use super::{Solution, equations::Equations};
use crate::interface::{Interface, Point, curvature::Operators};

/// In radii: how far the root may put a node, and the centroid, from the plain solution's.
const RESHAPED: f64 = 0.04;
const MOVED: f64 = 0.01;
/// A drop is wrinkled when half its nodes differ from their neighbours' mean curvature by this
/// much, over its radius. Sharp tips, being few, do not count.
const WRINKLED: f64 = 0.15;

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
                let [before, after] = [stage.base, &root.curve].map(|curve| wrinkles(curve, drop));
                after > WRINKLED.max(before) && 4.0 * growth * after > after - before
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
        // Wrinkles are the multiplier's if it accounts for most of their growth.
        let [before, smooth, after] =
            [stage.base, &plain.curve, &root.curve].map(|curve| wrinkles(curve, drop));
        let is_wrinkled = after > WRINKLED.max(before) && after - smooth > (after - before) / 2.0;
        (is_wrinkled || apart(worst) > RESHAPED * radius || moved.norm() > MOVED * radius)
            .then_some(with[worst])
    };
    root.curve.drops().zip(plain.curve.drops()).enumerate().find_map(in_drop)
}

/// See [`WRINKLED`].
fn wrinkles(curve: &Interface, drop: usize) -> f64 {
    let (curvature, range) = (Operators::new(curve).curvature(curve), curve.ranges[drop].clone());
    let bump = |three: &[f64]| (three[1] - (three[0] + three[2]) / 2.0).abs();
    let mut bumps: Vec<f64> = curvature[range.clone()].windows(3).map(bump).collect();
    bumps.sort_unstable_by(f64::total_cmp);
    bumps[bumps.len() / 2] * curve.geometry.radius(&curve.nodes[range])
}
