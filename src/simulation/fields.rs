//! The bulk fields of a simulation.
//!
//! They belong to the last step's flow: at its midpoint for Crank-Nicolson, and before any step,
//! to the flow that the drops' own curvature drives. With inertia that flow is at rest.

use super::Simulation;
use crate::{
    diagnostics::failure,
    error::{Error, ErrorCode, Result},
    flow::Field,
    interface::Point,
    report::{Matrices, MeshState},
};

/// A tracer takes no more Runge-Kutta steps than this in one call.
const TRACER_STEPS: f64 = 64.0;

impl Simulation {
    /// The velocity at x, y pairs, as u, v pairs; zero outside the fluids.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are pairs of finite numbers.
    pub fn velocity_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let points = self.read_points(points)?;
        let field = self.field()?;
        Ok(points
            .iter()
            .flat_map(|&p| <[f64; 2]>::from(field.velocity(p).unwrap_or_default()))
            .collect())
    }

    /// The pressure at x, y pairs, with zero mean over the fluids; zero outside them.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are pairs of finite numbers.
    pub fn pressure_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let points = self.read_points(points)?;
        let field = self.field()?;
        Ok(points.iter().map(|&p| field.pressure(p).unwrap_or(0.0)).collect())
    }

    /// Where the present velocity, held fixed, carries x, y pairs in `duration`. A point stops
    /// where it leaves the fluids.
    ///
    /// # Errors
    /// `InvalidArgument` unless the points are pairs of finite numbers and the duration is finite.
    pub fn advect(&mut self, points: &[f64], duration: f64) -> Result<Vec<f64>> {
        if !duration.is_finite() {
            return Err(Error::new(
                ErrorCode::InvalidArgument,
                "duration must be a finite number.",
            ));
        }
        let (points, h) = (self.read_points(points)?, self.scenario.mesh.h);
        let field = self.field()?;
        let moved: Vec<Point> = points.iter().map(|&p| trace(field, p, duration, h)).collect();
        Ok(self.flatten(&moved))
    }

    /// The mesh of the present velocity and pressure.
    pub fn mesh(&self) -> MeshState {
        let placement = &self.flow.placement;
        MeshState {
            vertices: self.flatten(&placement.mesh.vertices),
            triangles: placement
                .mesh
                .topology
                .nodes
                .iter()
                .flat_map(|&[a, b, c, ..]| [a, b, c])
                .collect(),
            inside: placement.inside().to_vec(),
            remeshes: placement.fitted.as_ref().map_or(0, |fitted| fitted.remeshes),
        }
    }

    /// The linear system of the present flow, assembled plainly.
    pub fn matrices(&self) -> Matrices {
        self.flow.matrices(&self.bulk.layout, self.frame.origin)
    }

    pub(super) fn field(&mut self) -> Result<&Field> {
        let field = match self.field.take() {
            Some(field) => field,
            None => self
                .bulk
                .field(&self.flow)
                .map_err(|reason| failure::unsolvable(reason, &self.scenario))?,
        };
        Ok(self.field.insert(field))
    }

    fn read_points(&self, values: &[f64]) -> Result<Vec<Point>> {
        let (pairs, odd) = values.as_chunks::<2>();
        let message = if !odd.is_empty() {
            format!("points must hold x, y pairs, but has {} numbers.", values.len())
        } else if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            format!("points[{index}] must be a finite number, but is {}.", values[index])
        } else {
            return Ok(pairs.iter().map(|&pair| Point::from(pair) - self.frame.origin).collect());
        };
        Err(Error::new(ErrorCode::InvalidArgument, message))
    }
}

/// The midpoint rule, in steps of about half a cell.
fn trace(field: &Field, mut point: Point, duration: f64, h: f64) -> Point {
    let speed = field.velocity(point).unwrap_or_default().norm();
    let steps = (2.0 * speed * duration.abs() / h).ceil().clamp(1.0, TRACER_STEPS);
    let span = duration / steps;
    for _ in 0..steps as u32 {
        let halfway = field.velocity(point).and_then(|u| field.velocity(point + u * (span / 2.0)));
        match halfway.map(|u| point + u * span) {
            Some(next) if next.iter().all(|x| x.is_finite()) => point = next,
            _ => break,
        }
    }
    point
}
