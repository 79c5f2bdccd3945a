//! How wrinkled a drop is, and how much a multiplier may disturb it.

/// In radii: how far the energy multiplier may move a node, and a drop's centroid, in one step.
pub const RESHAPED: f64 = 0.04;
pub const MOVED: f64 = 0.01;
/// A median bump that counts on a drop of any shape, whose own curvature varies more than a round one's.
pub const JAGGED: f64 = 0.5;
/// On a round drop: mean bumps that count if they come in one step, and that count however slowly
/// they grow.
const SUDDEN: f64 = 0.03;
const WRINKLED: f64 = 0.15;
/// A drop whose `shape` is below this is round but for its bumps.
const ROUND: f64 = 0.1;

/// A node's *bump* is the difference between its curvature and its neighbours' mean, in units of
/// the curvature of a round drop of the same size.
#[derive(Clone, Copy)]
pub struct Bumps {
    pub median: f64,
    pub mean: f64,
    /// The mean distance of the smoothed curvature from its own mean: the drop's true shape.
    pub shape: f64,
}

impl Bumps {
    /// Those of an outline, from the curvature at its nodes in those units.
    pub(super) fn of_outline(curvature: &[f64]) -> Self {
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let mut bumps: Vec<f64> =
            curvature.windows(3).map(|k| (k[1] - (k[0] + k[2]) / 2.0).abs()).collect();
        // The median is at most twice the mean, and counts only when it is large.
        let median = if mean(&bumps) < JAGGED / 2.5 {
            0.0
        } else {
            crate::sort::ascending(&mut bumps);
            bumps[bumps.len() / 2]
        };
        let overall = mean(curvature);
        let shape: Vec<f64> =
            curvature.windows(curvature.len().min(4)).map(|k| (mean(k) - overall).abs()).collect();
        Self { median, mean: mean(&bumps), shape: mean(&shape) }
    }

    /// Whether these bumps, after a step with the energy multiplier, are worse than those `before`
    /// the step and those of the `plain` step without it.
    ///
    /// On a drop that is round but for its bumps, the multiplier has only them to work with, and
    /// feeds them step after step. Elsewhere it must add a twentieth at most nodes, so that a few
    /// sharp tips do not count.
    pub fn are_worse(self, before: Self, plain: Self) -> bool {
        let is_sudden = self.mean > SUDDEN.max(1.3 * before.mean.max(plain.mean));
        let is_fed =
            self.mean > WRINKLED.max(before.mean) && 2.0 * plain.mean < self.mean + before.mean;
        (before.shape < ROUND && (is_sudden || is_fed))
            || self.median > JAGGED.max(before.median).max(1.05 * plain.median)
    }
}
