//! Points that a caller gives, in two or three dimensions, and their paths in a flow.

use crate::error::{Error, ErrorCode, Result};
use nalgebra::SVector;

/// A tracer takes no more Runge-Kutta steps than this in one call.
const TRACER_STEPS: f64 = 64.0;

/// The points of a flat list, relative to `origin`.
pub fn read_points<const D: usize>(
    values: &[f64],
    origin: SVector<f64, D>,
) -> Result<Vec<SVector<f64, D>>> {
    let (points, rest) = values.as_chunks::<D>();
    let message = if !rest.is_empty() {
        let groups = if D == 2 { "x, y pairs" } else { "x, y, z triples" };
        format!("points must hold {groups}, but has {} numbers.", values.len())
    } else if let Some(index) = values.iter().position(|value| !value.is_finite()) {
        format!("points[{index}] must be a finite number, but is {}.", values[index])
    } else {
        return Ok(points.iter().map(|&point| SVector::from(point) - origin).collect());
    };
    Err(Error::new(ErrorCode::InvalidArgument, message))
}

/// The midpoint rule, in steps of about half a cell `h`. It stops where there is no `velocity`.
pub fn trace<const D: usize>(
    velocity: impl Fn(SVector<f64, D>) -> Option<SVector<f64, D>>,
    mut point: SVector<f64, D>,
    duration: f64,
    h: f64,
) -> SVector<f64, D> {
    let speed = velocity(point).map_or(0.0, |u| u.norm());
    let steps = (2.0 * speed * duration.abs() / h).ceil().clamp(1.0, TRACER_STEPS);
    let span = duration / steps;
    for _ in 0..steps as u32 {
        let halfway = velocity(point).and_then(|u| velocity(point + u * (span / 2.0)));
        match halfway.map(|u| point + u * span) {
            Some(next) if next.iter().all(|x| x.is_finite()) => point = next,
            _ => break,
        }
    }
    point
}
