//! Newton's method on one stage, with the paper's decoupling.

use super::{
    Point,
    equations::{Equations, Identity, Unknowns},
    explorer::Explorer,
    progress::Progress,
};
use crate::{interface::Vector, mobility::Fluids};
use nalgebra::{DMatrix, DVector};

/// Iterates from `unknowns` until the identities hold to round-off, and the motion row to
/// `tolerance` times the interface's speed. `None` if they cannot be met.
pub fn solve<F: Fluids>(
    equations: &Equations<F::Surface>,
    explorer: &mut Explorer<F>,
    identities: &[Identity],
    mut unknowns: Unknowns<Point<F>>,
    tolerance: f64,
) -> Option<Unknowns<Point<F>>> {
    explorer.start(&unknowns.curvature);
    let mut progress = Progress::new(equations, identities, tolerance);
    loop {
        let new = equations.new_curve(&unknowns);
        let defects = progress.defects(&unknowns, &new, explorer)?;
        let residual = equations.residual(&unknowns, explorer.flux());
        if progress.is_done(&unknowns, &residual) {
            return Some(unknowns);
        }

        // One matrix is solved for the residual, and for each multiplier's column. These are the
        // negatives of the paper's directions.
        let gradients = equations.gradients(identities, &new, &|| explorer.power_gradient());
        let matrix = explorer.linearise(equations, unknowns.lambda_energy)?;
        let mut direction = matrix.solve(residual)?;
        let column = |&identity| matrix.solve(equations.multiplier_column(identity, &unknowns));
        let columns: Vec<_> = identities.iter().map(column).collect::<Option<_>>()?;

        // The linearised identities then give a small system for the multipliers' changes.
        let count = identities.len();
        let reduced = DMatrix::from_fn(count, count, |i, j| dot(&gradients[i], &columns[j]));
        let right = DVector::from_fn(count, |i, _| defects[i] - dot(&gradients[i], &direction));
        let changes = if count == 0 { right } else { reduced.lu().solve(&right)? };

        for ((&identity, column), &change) in identities.iter().zip(&columns).zip(&changes) {
            direction.iter_mut().zip(column).for_each(|(entry, unit)| *entry += *unit * change);
            *unknowns.multiplier(identity) += change;
        }
        unknowns.subtract(&direction)?;
        explorer.follow(&unknowns.curvature);
        equations.count_update(identities);
    }
}

fn dot<V: Vector>(a: &[V], b: &[V]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}
