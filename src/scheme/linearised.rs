//! The matrix that all of Newton's linear systems share, with the bulk eliminated.
//!
//! For a displacement d and a curvature kappa its rows are `A d + section_normal kappa` and
//! `normal . d - (flux'(kappa) + lambda_E mass kappa) / rate`. That is the interface's own
//! system plus the mobility's low-rank derivative, so Woodbury's identity solves it.

use super::equations::Equations;
use crate::{
    interface::{Position, Row, Surface, Vector},
    mobility::Response,
};
use nalgebra::{DMatrix, DVector, Dyn, LU};

pub struct Linearised<S: Surface> {
    local: S::Factors,
    rate: f64,
    lambda_energy: f64,
    /// The multiplier at which its term rivals the rest, for the shortest waves on the curve.
    lambda_scale: f64,
    /// Each explored direction, and the local solution for the flux that it causes.
    columns: Vec<(DVector<f64>, Vec<Row<S>>)>,
    capacitance: DMatrix<f64>,
    factors: Option<LU<f64, Dyn, Dyn>>,
}

impl<S: Surface> Linearised<S> {
    pub fn new(
        Equations { stage, operators, .. }: &Equations<S>,
        lambda_energy: f64,
    ) -> Option<Self> {
        let rate = stage.rate;
        let stiffest = operators.stiffness.iter().copied().fold(0.0, f64::max);
        Some(Self {
            local: stage.known.factorise(operators, lambda_energy / rate)?,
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
            <= S::STALE * (self.lambda_scale + self.lambda_energy).abs()
    }

    /// Takes in the directions explored since the last call.
    pub fn include(&mut self, explored: &[(DVector<f64>, impl Response)]) {
        let known = self.columns.len();
        for (direction, response) in &explored[known..] {
            let mut column: Vec<Row<S>> = response
                .flux()
                .iter()
                .map(|flux| S::Point::zero().with(flux / self.rate))
                .collect();
            S::solve(&self.local, &mut column);
            self.columns.push((direction.clone(), column));
        }
        let count = self.columns.len();
        if count > known {
            self.capacitance =
                DMatrix::from_fn(count, count, |i, j| match self.capacitance.get((i, j)) {
                    Some(&entry) => entry,
                    None => f64::from(i == j) - along::<S>(&self.columns[i].0, &self.columns[j].1),
                });
            self.factors = Some(self.capacitance.clone().lu());
        }
    }

    pub fn solve(&self, mut values: Vec<Row<S>>) -> Option<Vec<Row<S>>> {
        S::solve(&self.local, &mut values);
        if let Some(factors) = &self.factors {
            let shares = self.columns.iter().map(|(direction, _)| along::<S>(direction, &values));
            let weights = factors.solve(&DVector::from_vec(shares.collect()))?;
            for (&weight, (_, column)) in weights.iter().zip(&self.columns) {
                values.iter_mut().zip(column).for_each(|(value, entry)| *value += *entry * weight);
            }
        }
        Some(values)
    }
}

/// The curvature's component along a direction.
fn along<S: Surface>(direction: &DVector<f64>, values: &[Row<S>]) -> f64 {
    direction
        .as_slice()
        .iter()
        .zip(values)
        .map(|(weight, value)| weight * S::Point::split(value).1)
        .sum()
}
