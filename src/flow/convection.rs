//! Convection as a correction of rank two, like XFEM's: the factorisation stays as it is.

use super::{inertia::dot, response::Response};
use crate::mobility::Response as _;
use nalgebra::{DVector, Matrix2, Vector2};

/// The term `c (q . u) - q (c . u)`.
pub struct Convection {
    vectors: [DVector<f64>; 2],
    /// To the loads c and q.
    responses: [Response; 2],
    /// From c . u and q . u without the term, to those with it.
    inverse: Matrix2<f64>,
}

impl Convection {
    pub fn new(vectors: [DVector<f64>; 2], responses: [Response; 2]) -> Option<Self> {
        let product = |i: usize, j: usize| dot(&vectors[i], responses[j].values.as_slice());
        let matrix =
            Matrix2::new(1.0 - product(0, 1), product(0, 0), -product(1, 1), 1.0 + product(1, 0));
        Some(Self { inverse: matrix.try_inverse()?, vectors, responses })
    }

    /// For a response that has the bulk's values.
    pub fn correct(&self, response: &mut Response) {
        let without = Vector2::from_fn(|i, _| dot(&self.vectors[i], response.values.as_slice()));
        self.add(without, response);
    }

    /// For the response to a normal force alone. By reciprocity that needs only fluxes.
    pub fn correct_for(&self, force: &DVector<f64>, response: &mut Response) {
        self.add(Vector2::from_fn(|i, _| force.dot(&self.responses[i].flux)), response);
    }

    fn add(&self, without: Vector2<f64>, response: &mut Response) {
        let [along_c, along_q] = (self.inverse * without).into();
        response.add(-along_q, &self.responses[0]);
        response.add(along_c, &self.responses[1]);
    }
}
