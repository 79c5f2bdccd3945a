//! The wrinkling of a compressed membrane, by the linear theory of a flat one.
//!
//! B is the bending modulus, zeta the tension, and mu_in and mu_out are the viscosities.
//! Under the compression p, a wave of the wavenumber k grows at the rate
//! (p k - B k^3) / (2 (mu_in + mu_out)), which is greatest at k^2 = p / (3 B). A stretch that is held
//! at its ends buckles only if the integral of sqrt(p / B) along it exceeds 2 pi. A circle of the
//! curvature kappa bears a tension of -4 B kappa^2 before it yields, so p = -zeta - 4 B kappa^2.

use crate::{interface::Interface, scenario::Scenario};
use std::f64::consts::TAU;

/// Wrinkles that have grown by e to this power have magnified the mesh's own error until it shows.
pub const GROWN: f64 = 4.5;

/// The wave that grows fastest.
#[derive(Clone, Copy, Default)]
pub struct Wrinkles {
    pub segment: usize,
    pub rate: f64,
    pub wavenumber: f64,
}

impl Wrinkles {
    /// On any of the membranes, from the tension of each segment.
    pub fn of(scenario: &Scenario, curve: &Interface, tensions: &[f64]) -> Option<Self> {
        let (bending, lengths, mut found) = (scenario.membrane?.bending, curve.measures(), None);
        let over_bending = |(tension, kappa): (&f64, f64)| -tension / bending - 4.0 * kappa * kappa;
        let push: Vec<f64> = tensions.iter().zip(curve.curvature()).map(over_bending).collect();
        for range in &curve.ranges {
            let first = range.clone().find(|&j| push[j] <= 0.0).unwrap_or(range.start);
            let (mut phase, mut hardest) = (0.0, first);
            for j in (first..range.end).chain(range.start..first) {
                if push[j] <= 0.0 || push[j] > push[hardest] {
                    hardest = j;
                }
                phase = if push[j] > 0.0 { phase + push[j].sqrt() * lengths[j] } else { 0.0 };
                if phase > TAU && found.is_none_or(|other| push[hardest] > push[other]) {
                    found = Some(hardest);
                }
            }
        }
        let wavenumber = (push[found?] / 3.0).sqrt();
        let viscosity = scenario.inside.viscosity + scenario.outside.viscosity;
        Some(Self { segment: found?, rate: bending * wavenumber.powi(3) / viscosity, wavenumber })
    }
}

/// The present spell of wrinkling, or one in which the wrinkles have grown.
#[derive(Clone, Copy, Default)]
pub struct Buckling {
    /// The integral of the rate over time.
    pub growth: f64,
    /// The fastest so far.
    pub wrinkles: Wrinkles,
}

impl Buckling {
    pub fn record(&mut self, now: Option<Wrinkles>, dt: f64) {
        if let Some(now) = now {
            self.growth += now.rate * dt;
            self.wrinkles = if now.rate > self.wrinkles.rate { now } else { self.wrinkles };
        } else if self.growth < GROWN {
            *self = Self::default();
        }
    }
}
