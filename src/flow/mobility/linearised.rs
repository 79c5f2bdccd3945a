//! The matrix that all of Newton's linear systems share, with the bulk eliminated.
//!
//! For a displacement d and a curvature kappa its rows are `A d + section_normal kappa` and
//! `normal . d - (flux'(kappa) + lambda_E mass kappa) / rate`. That is the interface's banded
//! system plus the mobility's low-rank derivative, so Woodbury's identity solves it.

use crate::{
    flow::response::Response,
    interface::{
        Interface,
        curvature::Operators,
        cyclic::{Cyclic, Triple},
    },
};
use nalgebra::{DMatrix, DVector, Dyn, LU};

/// The factors are kept until the energy multiplier has changed the matrix by this share.
const STALE: f64 = 1e-4;

pub struct Linearised {
    banded: Cyclic,
    rate: f64,
    lambda_energy: f64,
    /// The multiplier at which its term rivals the rest, for the shortest waves on the curve.
    lambda_scale: f64,
    /// Each explored direction, and the banded solution for the flux that it causes.
    columns: Vec<(DVector<f64>, Vec<Triple>)>,
    capacitance: DMatrix<f64>,
    factors: Option<LU<f64, Dyn, Dyn>>,
}

impl Linearised {
    pub fn new(
        curve: &Interface,
        operators: &Operators,
        rate: f64,
        lambda_energy: f64,
    ) -> Option<Self> {
        let stiffest = operators.stiffness.iter().copied().fold(0.0, f64::max);
        Some(Self {
            banded: Cyclic::new(curve, operators, lambda_energy / rate)?,
            rate,
            lambda_energy,
            lambda_scale: rate / (4.0 * stiffest * stiffest),
            columns: Vec::new(),
            capacitance: DMatrix::zeros(0, 0),
            factors: None,
        })
    }

    /// Whether the matrix still serves for this multiplier.
    pub fn suits(&self, lambda_energy: f64) -> bool {
        (lambda_energy - self.lambda_energy).abs()
            <= STALE * (self.lambda_scale + self.lambda_energy).abs()
    }

    /// Takes in the directions that the mobility has explored since the last call.
    pub(super) fn include(&mut self, explored: &[(DVector<f64>, Response)]) {
        let known = self.columns.len();
        for (direction, Response { flux, .. }) in &explored[known..] {
            let mut column: Vec<Triple> =
                flux.iter().map(|flux| Triple::new(0.0, 0.0, flux / self.rate)).collect();
            self.banded.solve(&mut column);
            self.columns.push((direction.clone(), column));
        }
        let count = self.columns.len();
        if count > known {
            self.capacitance =
                DMatrix::from_fn(count, count, |i, j| match self.capacitance.get((i, j)) {
                    Some(&entry) => entry,
                    None => f64::from(i == j) - along(&self.columns[i].0, &self.columns[j].1),
                });
            self.factors = Some(self.capacitance.clone().lu());
        }
    }

    pub fn solve(&self, mut values: Vec<Triple>) -> Option<Vec<Triple>> {
        self.banded.solve(&mut values);
        if let Some(factors) = &self.factors {
            let shares = self.columns.iter().map(|(direction, _)| along(direction, &values));
            let weights = factors.solve(&DVector::from_vec(shares.collect()))?;
            for (&weight, (_, column)) in weights.iter().zip(&self.columns) {
                values.iter_mut().zip(column).for_each(|(value, entry)| *value += entry * weight);
            }
        }
        Some(values)
    }
}

/// The curvature's component along a direction.
fn along(direction: &DVector<f64>, values: &[Triple]) -> f64 {
    direction.as_slice().iter().zip(values).map(|(weight, value)| weight * value.z).sum()
}
