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
//!
//! Most right-hand sides were met before. A multiplier's column comes again and again, and the
//! residual after a Stokes solve is nearly a multiple of C's newest column. Those cost no solve with S.

use crate::{
    budget,
    interface::{Surface, Vector},
    law::{Equations, Values},
};
use nalgebra::{DMatrix, DVector, Dyn, LU};
use std::cell::RefCell;

/// The multiplications of a solve with a banded S, at each node.
const SOLVE_WORK: f64 = 150.0;

/// A change of the unknowns, and L times that.
#[derive(Clone)]
pub struct Change<S: Surface> {
    pub values: Values<S::Point>,
    pub load: DVector<f64>,
}

impl<S: Surface> Change<S> {
    /// For a law with one load and no field at each of so many nodes.
    pub fn zero(nodes: usize) -> Self {
        Self { values: (0..nodes).map(|_| Vector::zero()).collect(), load: DVector::zeros(nodes) }
    }

    /// S^-1 times a right-hand side.
    fn solved(equations: &dyn Equations<S>, mut values: Values<S::Point>) -> Self {
        equations.solve(&mut values);
        Self { load: equations.load_change(&values), values }
    }
}

/// A column of B, and the same of S^-1 C.
struct Column<S: Surface> {
    load: DVector<f64>,
    solution: Change<S>,
}

/// A multiplier's column, and S^-1 times that.
type Solved<S> = (Values<<S as Surface>::Point>, Change<S>);

pub struct Woodbury<S: Surface> {
    columns: Vec<Column<S>>,
    /// I - B^T L S^-1 C.
    capacitance: DMatrix<f64>,
    factors: Option<LU<f64, Dyn, Dyn>>,
    /// The last column of C.
    newest: Option<Values<S::Point>>,
    /// The latest for each multiplier.
    multipliers: RefCell<Vec<Solved<S>>>,
}

impl<S: Surface> Woodbury<S> {
    pub fn new() -> Self {
        let (columns, factors, newest, multipliers) = Default::default();
        Self { columns, capacitance: DMatrix::zeros(0, 0), factors, newest, multipliers }
    }

    /// Takes in the loads that have joined the Krylov space's `basis` since the last call.
    pub fn extend<'a>(
        &mut self,
        equations: &dyn Equations<S>,
        basis: impl Iterator<Item = (&'a DVector<f64>, &'a DVector<f64>)>,
    ) {
        let known = self.columns.len();
        for (load, flux) in basis.skip(known) {
            let column = equations.flow_column(load, flux);
            budget::spend(load.len() as f64 * (SOLVE_WORK + 3.0 * self.columns.len() as f64));
            self.newest = Some(column.clone());
            let solution = Change::solved(equations, column);
            self.columns.push(Column { load: load.clone(), solution });
        }
        let (columns, count) = (&self.columns, self.columns.len());
        if count > known {
            self.capacitance =
                DMatrix::from_fn(count, count, |i, j| match self.capacitance.get((i, j)) {
                    Some(&entry) => entry,
                    None => f64::from(i == j) - columns[i].load.dot(&columns[j].solution.load),
                });
            budget::spend((count as f64).powi(3) / 3.0);
            self.factors = Some(self.capacitance.clone().lu());
        }
    }

    /// The solution for a residual. What it leaves of that is no more than stale factors would.
    pub fn solve(
        &self,
        equations: &dyn Equations<S>,
        values: Values<S::Point>,
    ) -> Option<Change<S>> {
        if let Some((newest, column)) = self.newest.as_ref().zip(self.columns.last()) {
            let (along, size) = (newest.dot(&values), newest.dot(newest));
            if along * (along / size) > values.dot(&values) * (1.0 - S::STALE * S::STALE) {
                let mut change = column.solution.clone();
                change.values.scale(along / size);
                change.load *= along / size;
                return self.correct(change);
            }
        }
        self.correct(Change::solved(equations, values))
    }

    /// The solution for the column of the multiplier with this index.
    pub fn solve_column(
        &self,
        equations: &dyn Equations<S>,
        index: usize,
        column: Values<S::Point>,
    ) -> Option<Change<S>> {
        let mut known = self.multipliers.borrow_mut();
        let is_same = |(old, _): &Solved<S>| old.nodes == column.nodes && old.field == column.field;
        if !known.get(index).is_some_and(is_same) {
            let solved = (column.clone(), Change::solved(equations, column));
            match known.get_mut(index) {
                Some(old) => *old = solved,
                None => known.push(solved),
            }
        }
        self.correct(known[index].1.clone())
    }

    /// From y to x.
    fn correct(&self, mut change: Change<S>) -> Option<Change<S>> {
        if let Some(factors) = &self.factors {
            budget::spend(5.0 * change.load.len() as f64 * self.columns.len() as f64);
            let shares = self.columns.iter().map(|column| column.load.dot(&change.load));
            let weights = factors.solve(&DVector::from_vec(shares.collect()))?;
            for (&weight, Column { solution, .. }) in weights.iter().zip(&self.columns) {
                change.values.add(weight, &solution.values);
                change.load.axpy(weight, &solution.load, 1.0);
            }
        }
        Some(change)
    }
}
