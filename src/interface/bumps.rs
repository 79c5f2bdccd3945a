//! How wrinkled a drop is.

use super::{Interface, Surface};
use crate::sort;

/// A median bump that counts on a drop of any shape, whose own curvature varies more than a round one's.
pub const JAGGED: f64 = 0.5;

/// By how much a drop's nodes differ from their neighbours' mean curvature, times its radius.
#[derive(Clone, Copy)]
pub struct Bumps {
    pub median: f64,
    pub mean: f64,
    /// The mean distance of the smoothed curvature from its own mean: the drop's true shape.
    pub shape: f64,
}

pub(super) fn of_outline(curve: &Interface, drop: usize) -> Bumps {
    let (curvature, radius) = (curve.curvature(), curve.radius(drop));
    let curvature: Vec<f64> =
        curvature[curve.ranges[drop].clone()].iter().map(|kappa| kappa * radius).collect();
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
    Bumps { median, mean: mean(&bumps), shape: mean(&shape) }
}
