//! Failures in plain words.

use crate::{
    bulk::Unsolvable,
    error::{Error, ErrorCode},
    interface::{
        Point,
        contact::{Contact, Obstacle},
    },
    scenario::Preserve,
    scheme::Failure,
};

/// Four significant digits, without an exponent where that reads better.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

pub fn place(at: Point) -> String {
    format!("({}, {})", number(at.x), number(at.y))
}

fn located(code: ErrorCode, message: String, at: Point) -> Error {
    Error { at: Some(at.into()), ..Error::new(code, message) }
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
pub fn misplaced(Contact { drop, with, at }: Contact, origin: Point) -> Error {
    let remedy = match with {
        Obstacle::Wall => "Move or shrink it so that it lies inside the domain.",
        Obstacle::Hole => "Move it clear of the hole, or enlarge it to enclose the hole.",
        Obstacle::Itself => {
            "Give an outline that does not cross or touch itself, or more nodes to resolve it."
        }
        Obstacle::Drop(_) => "Move the two apart.",
    };
    let message =
        format!("drops[{drop}] overlaps {} at {}. {remedy}", obstacle(with), place(at + origin));
    located(ErrorCode::InvalidScenario, message, at + origin)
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

pub fn failure(failure: Failure, time: f64, origin: Point) -> Error {
    let step = format!("the step from t = {}", number(time));
    let message = match failure {
        Failure::Bulk(reason) => return unsolvable(reason),
        Failure::Contact(Contact { drop, with, at }) => {
            let message = format!(
                "In {step}, drops[{drop}] would meet {} at {}. Drops cannot merge, split or wet a wall in this model: \
                 give the drop more room, or reduce dt if the step overshot.",
                obstacle(with),
                place(at + origin),
            );
            return located(ErrorCode::Contact, message, at + origin);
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
        number(time)
    );
    Error::new(ErrorCode::NoConvergence, message)
}
