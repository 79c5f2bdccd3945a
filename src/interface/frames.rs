//! Between vectors at the nodes, and the tractions and fluxes that the fluids know.
//!
//! Let w be a node's weighted normal, and w' that turned a quarter turn anticlockwise. The node's two
//! rows of the matrix R are w / |w|^2 and w' / |w|^2. R takes forces on the nodes to normal and
//! tangential tractions. Its transpose takes fluxes to the nodes' velocities, so power is the same
//! in both pictures.

use super::{Interface, Point};
use nalgebra::DVector;

/// The rows of R: the normal ones, then the tangential ones.
pub struct Frames(Vec<Point>);

impl Frames {
    pub fn new(curve: &Interface, normals: &[Point]) -> Self {
        let mut rows: Vec<_> = normals.iter().map(|w| w / w.norm_squared()).collect();
        rows.extend(normals.iter().map(|w| Point::new(-w.y, w.x) / w.norm_squared()));
        // A pole moves along the axis alone.
        for pole in curve.poles() {
            rows[pole] = Point::new(0.0, 1.0 / normals[pole].y);
            rows[normals.len() + pole] = Point::zeros();
        }
        Self(rows)
    }

    /// R forces.
    pub fn tractions(&self, forces: &[Point]) -> DVector<f64> {
        let mut products = Vec::with_capacity(self.0.len());
        for rows in self.0.chunks(forces.len()) {
            products.extend(rows.iter().zip(forces).map(|(row, force)| row.dot(force)));
        }
        products.into()
    }

    /// The forces that have these tractions, on a curve without poles.
    pub fn forces(&self, tractions: &DVector<f64>) -> Vec<Point> {
        // A node's two rows are orthogonal, and equally long.
        let scaled = self.velocities(tractions).into_iter().zip(&self.0);
        scaled.map(|(force, row)| force / row.norm_squared()).collect()
    }

    /// The fluxes that stand for these velocities, on a curve without poles.
    pub fn fluxes(&self, velocities: &[Point]) -> DVector<f64> {
        self.tractions(velocities).map_with_location(|k, _, part| part / self.0[k].norm_squared())
    }

    /// R^T flux.
    pub fn velocities(&self, flux: &DVector<f64>) -> Vec<Point> {
        let (rows, count) = (&self.0, self.0.len() / 2);
        (0..count).map(|k| rows[k] * flux[k] + rows[count + k] * flux[count + k]).collect()
    }
}
