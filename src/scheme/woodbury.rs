//! Newton's matrix, with the bulk eliminated.
//!
//! It is the law's sparse matrix S less the fluids' answer to a change of load. That answer is
//! known only on the Krylov space, with the orthonormal loads b_i. So the matrix is S - C B^T L,
//! where L takes a change of the unknowns to the change of load, B has the columns b_i, and C has
//! what their fluxes do to the law's rows. Woodbury's identity solves it:
//!
//! ```text
//! x = y + S^-1 C (I - B^T L S^-1 C)^-1 B^T L y,    y = S^-1 right-hand side
//! ```

use crate::{
    interface::Surface,
    law::{Equations, Values},
};
use nalgebra::{DMatrix, DVector, Dyn, LU};

struct Column<S: Surface> {
    /// A column of B, the same of S^-1 C, and that of L S^-1 C.
    load: DVector<f64>,
    solution: Values<S::Point>,
    load_change: DVector<f64>,
}

pub struct Woodbury<S: Surface> {
    columns: Vec<Column<S>>,
    /// I - B^T L S^-1 C.
    capacitance: DMatrix<f64>,
    factors: Option<LU<f64, Dyn, Dyn>>,
}

impl<S: Surface> Woodbury<S> {
    pub fn new() -> Self {
        Self { columns: Vec::new(), capacitance: DMatrix::zeros(0, 0), factors: None }
    }

    /// Takes in the loads that have joined the Krylov space's `basis` since the last call.
    pub fn extend<'a>(
        &mut self,
        equations: &dyn Equations<S>,
        basis: impl Iterator<Item = (&'a DVector<f64>, &'a DVector<f64>)>,
    ) {
        let known = self.columns.len();
        for (load, flux) in basis.skip(known) {
            let mut solution = equations.flow_column(load, flux);
            equations.solve(&mut solution);
            let load_change = equations.load_change(&solution);
            self.columns.push(Column { load: load.clone(), solution, load_change });
        }
        let (columns, count) = (&self.columns, self.columns.len());
        if count > known {
            self.capacitance =
                DMatrix::from_fn(count, count, |i, j| match self.capacitance.get((i, j)) {
                    Some(&entry) => entry,
                    None => f64::from(i == j) - columns[i].load.dot(&columns[j].load_change),
                });
            self.factors = Some(self.capacitance.clone().lu());
        }
    }

    pub fn solve(
        &self,
        equations: &dyn Equations<S>,
        mut values: Values<S::Point>,
    ) -> Option<Values<S::Point>> {
        equations.solve(&mut values);
        if let Some(factors) = &self.factors {
            let change = equations.load_change(&values);
            let shares = self.columns.iter().map(|column| column.load.dot(&change));
            let weights = factors.solve(&DVector::from_vec(shares.collect()))?;
            for (&weight, column) in weights.iter().zip(&self.columns) {
                values.add(weight, &column.solution);
            }
        }
        Some(values)
    }
}
