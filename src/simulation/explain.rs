//! Failures in plain words.

use crate::{
    bulk::Unsolvable,
    error::{Error, ErrorCode},
    interface::{
        Point,
        contact::{Contact, Obstacle},
    },
    scenario::{Domain, Preserve},
    scheme::Failure,
};

/// Without an exponent where that reads better.
fn number(value: f64, digits: usize) -> String {
    let decimals = digits - 1;
    // Adding zero turns -0 into 0.
    let rounded = format!("{value:.decimals$e}").parse().unwrap_or(value) + 0.0;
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

    fn locate(&self, code: ErrorCode, message: String, at: Point) -> Error {
        Error { at: Some((at + self.origin).into()), ..Error::new(code, message) }
    }
}

fn obstacle(with: Obstacle) -> String {
    match with {
        Obstacle::Wall => "the wall".into(),
        Obstacle::Hole => "the hole".into(),
        Obstacle::Itself => "itself".into(),
        Obstacle::Drop(other) => format!("drops[{other}]"),
    }
}

/// Drops that touch before any step is taken.
pub fn misplaced(Contact { drop, with, at }: Contact, frame: Frame) -> Error {
    let remedy = match with {
        Obstacle::Wall => "Move or shrink it so that it lies inside the domain.",
        Obstacle::Hole => "Move it clear of the hole, or enlarge it to enclose the hole.",
        Obstacle::Itself => {
            "Give an outline that does not cross or touch itself, or more nodes to resolve it."
        }
        Obstacle::Drop(_) => "Move the two apart.",
    };
    let message =
        format!("drops[{drop}] overlaps {} at {}. {remedy}", obstacle(with), frame.place(at));
    frame.locate(ErrorCode::InvalidScenario, message, at)
}

pub fn unsolvable(reason: Unsolvable) -> Error {
    let message = match reason {
        Unsolvable::Mesh => {
            "No mesh could be fitted to the interface. Set mesh.kind to \"unfitted\"."
        }
        Unsolvable::Matrix => {
            "The Stokes equations could not be factorised. Bring inside.viscosity and outside.viscosity closer together."
        }
    };
    Error::new(ErrorCode::NoConvergence, message)
}

pub fn failure(failure: Failure, time: f64, frame: Frame) -> Error {
    let step = format!("the step from t = {}", number(time, 4));
    let message = match failure {
        Failure::Bulk(reason) => return unsolvable(reason),
        Failure::Contact(Contact { drop, with, at }) => {
            let message = format!(
                "In {step}, drops[{drop}] would meet {} at {}. Drops cannot merge, split or wet a wall in this model: \
                 give the drop more room, or reduce dt if the step overshot.",
                obstacle(with),
                frame.place(at),
            );
            return frame.locate(ErrorCode::Contact, message, at);
        }
        Failure::Diverged(Preserve::None) => {
            format!("The linear equations of {step} did not converge. Reduce dt.")
        }
        Failure::Diverged(Preserve::Energy) => format!(
            "No multiplier gives {step} its energy identity. Reduce dt, or set preserve to \"both\", which can fall back to the volume alone."
        ),
        Failure::Diverged(_) => format!("No multiplier lets {step} keep the area. Reduce dt."),
    };
    Error::new(ErrorCode::NoConvergence, message)
}

pub fn energy_rise(time: f64) -> Error {
    let message = format!(
        "The step from t = {} has no solution with both multipliers, and keeping the area alone would create energy. \
         Reduce dt, or set preserve to \"volume\" to allow that.",
        number(time, 4)
    );
    Error::new(ErrorCode::NoConvergence, message)
}
