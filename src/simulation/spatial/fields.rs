//! The fields of a run in three dimensions. As in the plane, they belong to the last step's flow.

use super::Spatial;
use crate::{
    diagnostics::failure::unsolvable,
    error::Result,
    flow::slab::Field,
    interface::polyhedra::Point,
    simulation::tracer::{read_points, trace},
};

impl Spatial {
    pub fn velocity_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let (points, field) = (read_points(points, self.origin)?, self.field()?);
        let velocities: Vec<[f64; 3]> =
            points.iter().map(|&p| field.velocity(p).unwrap_or_default().into()).collect();
        Ok(velocities.into_flattened())
    }

    pub fn pressure_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let (points, field) = (read_points(points, self.origin)?, self.field()?);
        Ok(points.iter().map(|&p| field.pressure(p).unwrap_or(0.0)).collect())
    }

    pub fn advect(&mut self, points: &[f64], duration: f64) -> Result<Vec<f64>> {
        let (points, h, field) =
            (read_points(points, self.origin)?, self.scenario.mesh.h, self.field()?);
        let moved: Vec<Point> =
            points.iter().map(|&p| trace(|p| field.velocity(p), p, duration, h)).collect();
        Ok(self.flatten(&moved))
    }

    fn field(&mut self) -> Result<&Field> {
        let field = match self.field.take() {
            Some(field) => field,
            None => self
                .slab
                .field(&self.warm.flow)
                .map_err(|reason| unsolvable(reason, &self.scenario))?,
        };
        Ok(self.field.insert(field))
    }
}
