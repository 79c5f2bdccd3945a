//! The rules of time integration, which the nodes, the fluids' momentum and the sums of the energy
//! identity all follow. With y^m for the value after m steps, a rule discretises y' = f as
//!
//! ```text
//! rate d = f        y_new = base + stretch d
//! ```
//!
//! | Rule     | Base                  | Rate       | Stretch |
//! |----------|-----------------------|------------|---------|
//! | Euler    | y^m                   | 1 / dt     | 1       |
//! | Midpoint | y^m                   | 2 / dt     | 2       |
//! | BDF2     | (4 y^m - y^(m-1)) / 3 | 3 / (2 dt) | 1       |

use crate::scenario::Scheme;

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    Euler,
    Midpoint,
    Bdf2,
}

impl Scheme {
    /// Whether a step needs the state before the last.
    pub fn looks_back(self) -> bool {
        self == Self::Bdf2
    }

    /// BDF2 starts with an Euler step.
    pub fn rule(self, has_older: bool) -> Rule {
        match self {
            Self::Cn => Rule::Midpoint,
            Self::Bdf2 if has_older => Rule::Bdf2,
            Self::Euler | Self::Bdf2 => Rule::Euler,
        }
    }
}

impl Rule {
    /// The base is y^m plus this share of the last step's change.
    pub fn lead(self) -> f64 {
        if self == Self::Bdf2 { 1.0 / 3.0 } else { 0.0 }
    }

    pub fn rate(self, dt: f64) -> f64 {
        match self {
            Self::Euler => 1.0 / dt,
            Self::Midpoint => 2.0 / dt,
            Self::Bdf2 => 1.5 / dt,
        }
    }

    pub fn stretch(self) -> f64 {
        if self == Self::Midpoint { 2.0 } else { 1.0 }
    }

    /// How far into the step f is taken.
    pub fn span(self, dt: f64) -> f64 {
        dt / self.stretch()
    }

    /// dt f, for a y that changes by `change` in this step and changed by `last` in the one before.
    pub fn difference(self, change: f64, last: f64) -> f64 {
        (change - self.lead() * last) * (self.rate(1.0) / self.stretch())
    }

    /// The change whose `difference` is `amount`.
    pub fn change(self, amount: f64, last: f64) -> f64 {
        self.lead() * last + amount * self.stretch() / self.rate(1.0)
    }
}
