//! The path of a point in a velocity field that is held fixed.
//!
//! The integrator is Bogacki and Shampine's Runge-Kutta pair. It advances at third order, and the
//! difference from its second-order result sets the length of the next step.

use crate::{
    diagnostics::number,
    error::{Error, ErrorCode},
    interface::Vector,
    record::record,
};

/// The estimated error of one step, in cells.
const TOLERANCE: f64 = 1e-5;
/// A step goes no further than this many cells, so that it cannot jump over a feature of the flow.
const LONGEST_STEP: f64 = 1.0;
/// A point has reached a wall when a step of this many cells takes it out of the fluids.
const AT_WALL: f64 = 1e-2;
/// For one point in one call. They take some tens of milliseconds.
const MOST_STEPS: u32 = 100_000;

/// Where `point` is after `duration`, on a mesh with cells of size `cell`. It stops where there is
/// no `velocity`. If the way is too long, the error holds the time that was reached.
pub fn trace<P: Vector>(
    velocity: &dyn Fn(P) -> Option<P>,
    mut point: P,
    duration: f64,
    cell: f64,
) -> Result<P, f64> {
    let Some(mut start) = velocity(point) else { return Ok(point) };
    let (mut left, mut span) = (duration.abs(), f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let speed = start.norm();
        if left == 0.0 || speed == 0.0 {
            return Ok(point);
        }
        span = span.min(left).min(LONGEST_STEP * cell / speed);
        let dt = span.copysign(duration);
        let Some((next, end, error)) = step(velocity, point, start, dt) else {
            if span * speed <= AT_WALL * cell {
                return Ok(point + start * dt);
            }
            span /= 2.0;
            continue;
        };
        let excess = error / (TOLERANCE * cell);
        if excess <= 1.0 {
            (point, start, left) = (next, end, left - span);
        }
        span *= (0.9 / excess.cbrt()).clamp(0.2, 5.0);
    }
    Err(duration.abs() - left)
}

/// From a point with the velocity `k1`: the next point, its velocity, and the step's error.
fn step<P: Vector>(
    velocity: &dyn Fn(P) -> Option<P>,
    point: P,
    k1: P,
    dt: f64,
) -> Option<(P, P, f64)> {
    let k2 = velocity(point + k1 * (0.5 * dt))?;
    let k3 = velocity(point + k2 * (0.75 * dt))?;
    let next = point + (k1 * 2.0 + k2 * 3.0 + k3 * 4.0) * (dt / 9.0);
    let k4 = velocity(next)?;
    let error = (k2 * 6.0 + k3 * 8.0 - k1 * 5.0 - k4 * 9.0).norm() * dt.abs() / 72.0;
    error.is_finite().then_some((next, k4, error))
}

pub fn too_long(point: usize, duration: f64, reached: f64) -> Error {
    let message = format!(
        "A duration of {} is too long for one call: after {MOST_STEPS} steps of at most a cell, \
         point {point} has covered only {} of it. Advect in shorter parts.",
        number(duration, 3),
        number(reached, 2)
    );
    Error { values: record! {"reached": reached}, ..Error::new(ErrorCode::TooLarge, message) }
}
