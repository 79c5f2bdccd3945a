//! The surfactant that passes one node. The symbols are those of the folder's opening comment.

use super::junctions::Junction;

/// J_k, and its derivatives by the slip and by the coverages behind and ahead.
pub struct Passage {
    pub slip: f64,
    pub flux: f64,
    pub by_slip: f64,
    pub by_coverage: [f64; 2],
    /// The diffusivity that lambda_E adds, and the derivative of its flux by the slip.
    pub added: f64,
    pub added_by_slip: f64,
}

impl Passage {
    /// At a node that the fluid passes at the speed `slip`, for a surfactant with its `own` diffusivity.
    #[inline]
    pub fn new(at: &Junction, slip: f64, coverage: &[f64], own: f64, lambda_energy: f64) -> Self {
        let [diffusivity, slope] = at.upwinded(own, slip);
        let (carried, diffusion) = (at.circumference * at.mean(coverage), at.diffusion(coverage));
        let least = -(diffusivity + own) / 2.0;
        Self {
            added: lambda_energy.max(least),
            added_by_slip: f64::from(lambda_energy < least) * -slope / 2.0 * diffusion,
            slip,
            flux: slip * carried + diffusivity * diffusion,
            by_slip: carried + slope * diffusion,
            by_coverage: [1.0, -1.0]
                .map(|sign| at.circumference * (slip / 2.0 + sign * diffusivity / at.spacing)),
        }
    }

    /// The derivative by the slip of all that passes.
    pub fn total_by_slip(&self) -> f64 {
        self.by_slip + self.added_by_slip
    }
}
