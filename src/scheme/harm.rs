//! Roots that solve the equations but are not worth having.
//!
//! A negative energy multiplier is curvature flow backwards in time: it meets the identity by
//! wrinkling the curve. On a very long step a multiplier of either sign can carry the drop off. A
//! large multiplier is no harm in itself, so a root is judged by what it does to the curve, against
//! the solution without that multiplier.

use crate::interface::{
    Surface, Vector,
    bumps::{MOVED, RESHAPED},
};

/// Where the energy multiplier has wrinkled, reshaped or moved a drop, if it has. From `base`, the
/// stage reaches the curve `with` that multiplier, and the other `without` it.
pub fn distortion<S: Surface>(base: &S, with: &S, without: &S) -> Option<S::Point> {
    let normals = without.operators().section_normal;
    let apart = |k: usize| {
        (with.nodes()[k] - without.nodes()[k]).dot(&normals[k]).abs() / normals[k].norm()
    };
    (0..with.ranges().len()).find_map(|drop| {
        let worst = with.ranges()[drop].clone().max_by(|&a, &b| apart(a).total_cmp(&apart(b)))?;
        let (radius, moved) = (without.radius(drop), with.centroid(drop) - without.centroid(drop));
        let is_wrinkled = with.bumps(drop).are_worse(base.bumps(drop), without.bumps(drop));
        (is_wrinkled || apart(worst) > RESHAPED * radius || moved.norm() > MOVED * radius)
            .then_some(with.nodes()[worst])
    })
}
