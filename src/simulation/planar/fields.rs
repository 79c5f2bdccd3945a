//! The bulk fields of a simulation.
//!
//! They belong to the last step's flow: at its midpoint for Crank-Nicolson, and before any step,
//! to the flow that the drops' own curvature drives. With inertia that flow is at rest.

use super::Planar;
use crate::{
    diagnostics::failure,
    error::Result,
    flow::Field,
    interface::Point,
    report::{Matrices, MeshState},
    simulation::tracer::{read_points, trace},
};

impl Planar {
    pub fn velocity_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let points = read_points(points, self.frame.origin)?;
        let field = self.field()?;
        Ok(points
            .iter()
            .flat_map(|&p| <[f64; 2]>::from(field.velocity(p).unwrap_or_default()))
            .collect())
    }

    pub fn pressure_at(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let points = read_points(points, self.frame.origin)?;
        let field = self.field()?;
        Ok(points.iter().map(|&p| field.pressure(p).unwrap_or(0.0)).collect())
    }

    pub fn advect(&mut self, points: &[f64], duration: f64) -> Result<Vec<f64>> {
        let (points, h) = (read_points(points, self.frame.origin)?, self.scenario.mesh.h);
        let field = self.field()?;
        let moved: Vec<Point> =
            points.iter().map(|&p| trace(|p| field.velocity(p), p, duration, h)).collect();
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
}
