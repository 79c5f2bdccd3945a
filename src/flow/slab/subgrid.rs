//! The flow of wrinkles that are too short for the grid.
//!
//! A force of wave number k on a flat interface moves it at force / (2 (mu_in + mu_out) k). The
//! splines miss that for waves shorter than two cells. Nothing would then smooth them, and they
//! would grow without end in a steady shear, and faster under a negative energy multiplier.
//!
//! So the flux gains `L W L force`, with the cotangent matrix L and a weight W at each node that
//! gives the nodes' shortest wave K its true speed. A longer wave gains only the share (k / K)^5 of
//! its own. The term is symmetric, dissipates, and carries no volume.

use crate::interface::{Operators, Surface, polyhedra::Polyhedra};
use nalgebra::DVector;

pub struct Subgrid {
    cotangents: Vec<[f64; 3]>,
    weights: Vec<f64>,
}

impl Subgrid {
    /// `viscosity` is the sum of the two fluids'.
    pub fn new(surface: &Polyhedra, viscosity: f64) -> Self {
        let Operators { mass, stiffness, extra: cotangents, .. } = surface.operators();
        let weight = |(mass, half): (&f64, &f64)| 0.5 / (viscosity * mass * (2.0 * half).powi(5));
        Self { cotangents, weights: mass.iter().zip(&stiffness).map(weight).collect() }
    }

    pub fn flux(&self, surface: &Polyhedra, force: &[f64]) -> DVector<f64> {
        let mut bent = surface.topology.apply_stiffness(&self.cotangents, force);
        bent.iter_mut().zip(&self.weights).for_each(|(value, weight)| *value *= weight);
        surface.topology.apply_stiffness(&self.cotangents, &bent).into()
    }
}
