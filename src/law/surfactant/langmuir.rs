//! Langmuir's equation of state, over the clean tension, as functions of the coverage c.

/// The potential is infinite on a clean interface. Below this coverage it is held constant.
const TRACE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Langmuir {
    pub elasticity: f64,
    /// The coverage at which a run stops. Newton's iterates may pass it, so beyond it ln(1 - c)
    /// goes on along its tangent.
    pub limit: f64,
}

impl Langmuir {
    /// ln(1 - c).
    fn log_free(self, c: f64) -> f64 {
        (-c.min(self.limit)).ln_1p() - (c - self.limit).max(0.0) / (1.0 - self.limit)
    }

    pub fn energy(self, c: f64) -> f64 {
        let covered = if c > 0.0 { c * c.ln() } else { 0.0 };
        1.0 + self.elasticity * (covered + (1.0 - c) * self.log_free(c))
    }

    pub fn tension(self, c: f64) -> f64 {
        1.0 + self.elasticity * self.log_free(c)
    }

    pub fn tensions(self, coverages: &[f64]) -> Vec<f64> {
        coverages.iter().map(|&c| self.tension(c)).collect()
    }

    pub fn tension_slope(self, c: f64) -> f64 {
        -self.elasticity / (1.0 - c.min(self.limit))
    }

    /// The chemical potential, given the `tension` at c.
    pub fn potential(self, c: f64, tension: f64) -> f64 {
        self.elasticity * c.max(TRACE).ln() + 1.0 - tension
    }

    pub fn potential_slope(self, c: f64) -> f64 {
        let covered = if c > TRACE { self.elasticity / c } else { 0.0 };
        covered - self.tension_slope(c)
    }
}
