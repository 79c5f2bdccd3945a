//! XFEM: each drop's indicator function as one more pressure.
//!
//! Its coefficient acts as a constant normal force, chosen so that the drop's net flux is its
//! inflow. That is a low-rank correction, and the factorisation stays as it is.

use super::response::Response;
use crate::{
    interface::{Interface, polygon},
    mobility::Response as _,
};
use nalgebra::{DMatrix, DVector};

/// A drop that leaks less than this under a unit pressure, in units of surface times length / viscosity, lies
/// on mesh edges: the constant pressures then hold its indicator already, and XFEM has no part.
const TIGHT: f64 = 1e-11;

pub struct Enrichment {
    pub inflow: DVector<f64>,
    leaks: Vec<Response>,
    /// From the drops' missing net fluxes to the pressures that supply them.
    inverse: DMatrix<f64>,
}

impl Enrichment {
    /// `leaks` are the responses to a unit pressure in each drop.
    pub fn new(
        curve: &Interface,
        inflow: Vec<f64>,
        mut leaks: Vec<Response>,
        viscosity: f64,
    ) -> Self {
        let columns: Vec<_> = leaks.iter().map(|leak| net_flux(curve, leak)).collect();
        let mut inverse = DMatrix::from_columns(&columns);
        // Gauss-Jordan inversion in place, leaving out the tight drops.
        for (k, outline) in curve.drops().enumerate() {
            leaks[k].jumps[k] = 1.0;
            let is_tight = inverse[(k, k)]
                <= TIGHT * curve.geometry.surface(outline) * polygon::length(outline) / viscosity;
            let pivot = if is_tight { 0.0 } else { 1.0 / inverse[(k, k)] };
            let (column, row) = (inverse.column(k) * pivot, inverse.row(k).transpose());
            inverse.ger(-1.0, &column, &row, 1.0);
            inverse.set_column(k, &-column);
            inverse.set_row(k, &(row.transpose() * pivot));
            inverse[(k, k)] = pivot;
        }
        Self { inflow: inflow.into(), leaks, inverse }
    }

    /// Whether each drop needs its pressure.
    pub fn in_use(&self) -> Vec<bool> {
        (0..self.leaks.len()).map(|k| self.inverse[(k, k)] != 0.0).collect()
    }

    /// Adds the pressures that give each drop its inflow as net flux, or else none.
    pub fn add_pressures(&self, curve: &Interface, response: &mut Response, with_inflow: bool) {
        let missing = &self.inflow * f64::from(with_inflow) - net_flux(curve, response);
        for (row, leak) in self.inverse.row_iter().zip(&self.leaks) {
            response.add(row.tr_dot(&missing), leak);
        }
    }
}

fn net_flux(curve: &Interface, response: &Response) -> DVector<f64> {
    let of_drop =
        |range: &std::ops::Range<usize>| response.flux.as_slice()[range.clone()].iter().sum();
    DVector::from_vec(curve.ranges.iter().map(of_drop).collect())
}
