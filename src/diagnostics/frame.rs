//! Numbers and places as messages give them.

use crate::{interface::Point, scenario::Domain};

pub fn rounded(value: f64, digits: usize) -> f64 {
    let decimals = digits - 1;
    // Adding zero turns -0 into 0.
    format!("{value:.decimals$e}").parse().unwrap_or(value) + 0.0
}

/// Without an exponent where that reads better.
pub fn number(value: f64, digits: usize) -> String {
    let rounded = rounded(value, digits);
    if rounded == 0.0 || (1e-3..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Turns the solver's positions into the scenario's.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The point of the box nearest to zero. Positions are kept relative to it, so that a box far
    /// from zero loses no digits, and most boxes need no shift at all.
    pub origin: Point,
    /// Messages give places to this precision: a power of ten, a thousandth of the box or less.
    precision: f64,
}

impl Frame {
    pub fn new(Domain { x, y, .. }: &Domain) -> Self {
        let side = (x[1] - x[0]).min(y[1] - y[0]);
        let origin = Point::from([x, y].map(|&[low, high]| 0f64.max(low).min(high)));
        Self { origin, precision: 10f64.powi(side.log10().floor() as i32 - 3) }
    }

    pub fn place(&self, at: Point) -> String {
        let [x, y] = <[f64; 2]>::from(at + self.origin)
            .map(|x| number((x / self.precision).round() * self.precision, 15));
        format!("({x}, {y})")
    }
}
