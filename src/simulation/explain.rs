//! Failures in plain words.

use super::Simulation;
use crate::{
    error::{Error, ErrorCode},
    flow::Unsolvable,
    interface::{
        Point,
        contact::{Contact, Obstacle},
        film::films,
    },
    scenario::{Domain, MAX_DROPS, MeshKind, Preserve, Scenario, Walls},
    scheme::Failure,
};

/// Without an exponent where that reads better.
pub fn number(value: f64, digits: usize) -> String {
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

pub fn obstacle(with: Obstacle) -> String {
    match with {
        Obstacle::Wall => "the wall".into(),
        Obstacle::Hole => "the hole".into(),
        Obstacle::Axis => "the axis".into(),
        Obstacle::Itself => "itself".into(),
        Obstacle::Drop(other) => format!("drops[{other}]"),
    }
}

/// Drops that touch before any step is taken.
pub fn misplaced(Contact { drop, with, at }: Contact, frame: Frame) -> Error {
    let remedy = match with {
        Obstacle::Wall => "Move or shrink it so that it lies inside the domain.",
        Obstacle::Hole => "Move it clear of the hole, or enlarge it to enclose the hole.",
        Obstacle::Axis => {
            "Centre an ellipse on x = 0, or give a polygon whose first and last points alone lie on it. \
             A ring must stay clear of it."
        }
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

/// The way out of a contact, which depends on how it came about.
fn remedy(Contact { with, at, .. }: Contact, simulation: &Simulation) -> &'static str {
    let Simulation { scenario, bulk, track, .. } = simulation;
    let (curve, cell, outer) = (&track.curve, bulk.layout.cell(), bulk.region().outer);
    // The step may have split a drop, and so numbered them anew.
    let drop = curve.drop_of(curve.nearest(at));
    let film = films(curve, drop, bulk.region(), cell)
        .iter()
        .any(|film| (film.at - at).norm() < 4.0 * cell);
    let is_side = at.x == outer.low.x || at.x == outer.high.x;
    let is_ring = curve.poles().all(|pole| curve.drop_of(pole) != drop);
    match (with, scenario.domain.walls) {
        (Obstacle::Axis, _) if is_ring => {
            "A ring cannot close its hole in this model: set endTime before this, or start it further out."
        }
        (Obstacle::Axis, _) if !scenario.adapt => {
            "Set adapt to true, and the drop will split there."
        }
        (Obstacle::Axis, _) if curve.ranges.len() >= MAX_DROPS => {
            "It cannot split, because there are 16 drops already. Start with fewer."
        }
        (Obstacle::Axis, _) => "The step is too long to follow the neck: reduce dt.",
        (Obstacle::Wall, Walls::Shear(rate)) if rate != 0.0 && is_side => {
            "The shear carries it out of the box: widen domain.x."
        }
        (Obstacle::Wall | Obstacle::Hole, Walls::Source(strength)) if strength != 0.0 => {
            "The source has used up its room: weaken domain.walls.source, or set endTime before this."
        }
        _ if film => film_remedy(scenario),
        _ => "The step overshot: reduce dt.",
    }
}

/// How to follow a film that is thinner than the mesh resolves.
pub fn film_remedy(scenario: &Scenario) -> &'static str {
    match (scenario.inertia, scenario.mesh.kind, scenario.adapt) {
        (true, ..) => {
            "Reduce mesh.h and dt to follow the film for longer. Films cannot rupture in this model."
        }
        (_, MeshKind::Unfitted, _) => {
            "Set mesh.kind to \"fitted\" and adapt to true, which follows far thinner films."
        }
        (.., false) => {
            "Set adapt to true, and reduce mesh.h and dt, to follow the film for longer."
        }
        _ => {
            "Reduce mesh.h and dt to follow the film for longer. Films cannot rupture in this model."
        }
    }
}

pub fn failure(failure: Failure, simulation: &Simulation) -> Error {
    let (step, frame) =
        (format!("the step from t = {}", number(simulation.time(), 4)), simulation.frame);
    let message = match failure {
        Failure::Bulk(reason) => return unsolvable(reason),
        Failure::Contact(contact @ Contact { drop, with, at }) => {
            let (with, place, remedy) =
                (obstacle(with), frame.place(at), remedy(contact, simulation));
            let message =
                format!("In {step}, drops[{drop}] would meet {with} at {place}. {remedy}");
            return frame.locate(ErrorCode::Contact, message, at);
        }
        Failure::Diverged(Preserve::None) => {
            format!("The linear equations of {step} did not converge. Reduce dt.")
        }
        Failure::Diverged(Preserve::Energy) => format!(
            "No multiplier gives {step} its energy identity. Reduce dt, or set preserve to \"both\", which can fall back to the volume alone."
        ),
        Failure::Diverged(_) => format!("No multiplier lets {step} keep the volume. Reduce dt."),
        Failure::EnergyRise => format!(
            "Both multipliers have no solution in {step}, and keeping the area alone would create energy. \
             Reduce dt, or set preserve to \"volume\" to allow that."
        ),
    };
    Error::new(ErrorCode::NoConvergence, message)
}
