//! The velocity and the pressure at points that a caller gives.
//!
//! They belong to the last step's flow, which for Crank-Nicolson is that of its midpoint. Before any
//! step they belong to the flow that the starting shapes drive, or with inertia to fluids at rest.

use super::{
    medium::{Medium, Point},
    run::Run,
    tracer::{self, trace},
};
use crate::{
    diagnostics::{Coordinates, failure},
    error::{Error, ErrorCode, Result},
    interface::Vector,
};

impl<M: Medium> Run<M> {
    pub fn velocity_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let (points, field) = (self.read_points(points)?, self.field()?);
        let mut values = Vec::with_capacity(Point::<M>::DIMENSION * points.len());
        for point in points {
            values.extend(M::velocity(field, point).unwrap_or_else(Vector::zero).coordinates());
        }
        Ok(values)
    }

    pub fn pressure_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let (points, field) = (self.read_points(points)?, self.field()?);
        Ok(points.iter().map(|&point| M::pressure(field, point).unwrap_or(0.0)).collect())
    }

    pub fn advect(&mut self, points: &[f64], duration: f64) -> Result<Vec<f64>> {
        if !duration.is_finite() {
            let message = "duration must be a finite number.";
            return Err(Error::new(ErrorCode::InvalidArgument, message));
        }
        let (mut points, cell, field) = (self.read_points(points)?, self.frame.cell, self.field()?);
        for (index, point) in points.iter_mut().enumerate() {
            *point = trace(&|at| M::velocity(field, at), *point, duration, cell)
                .map_err(|reached| tracer::too_long(index, duration, reached))?;
        }
        Ok(self.frame.flatten(&points))
    }

    fn field(&mut self) -> Result<&M::Field> {
        let field = self.field.take().map_or_else(|| self.medium.field(), Ok);
        let field = field.map_err(|reason| failure::unsolvable(reason, &self.scenario))?;
        Ok(self.field.insert(field))
    }

    /// The points of a flat list, in the solver's coordinates.
    fn read_points(&self, values: &[f64]) -> Result<Vec<Point<M>>> {
        let dimension = Point::<M>::DIMENSION;
        let message = if !values.len().is_multiple_of(dimension) {
            let groups = if dimension == 2 { "x, y pairs" } else { "x, y, z triples" };
            format!("points must hold {groups}, but has {} numbers.", values.len())
        } else if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            format!("points[{index}] must be a finite number, but is {}.", values[index])
        } else {
            return Ok(Point::<M>::list(values).map(|point| point - self.frame.origin).collect());
        };
        Err(Error::new(ErrorCode::InvalidArgument, message))
    }
}
