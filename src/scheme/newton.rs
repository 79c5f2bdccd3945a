//! Newton's method on one stage, with the paper's decoupling of the multipliers.

use super::{
    krylov::Krylov,
    progress::Progress,
    solution::Point,
    system::System,
    woodbury::{Change, Woodbury},
};
use crate::{
    budget,
    interface::Surface,
    law::{Identity, Unknowns, Values},
    mobility::Fluids,
};
use nalgebra::{DMatrix, DVector};
use std::cell::LazyCell;

/// The multiplications of an update at each node, beside those of its solves.
const UPDATE_WORK: f64 = 800.0;

/// Iterates from `unknowns` until their identities hold to round-off, and the nodes' velocity is
/// right to `tolerance` times the interface's speed. `None` if they cannot be met.
pub fn solve<F: Fluids>(
    system: &mut System<F::Surface>,
    krylov: &mut Krylov<F>,
    mut unknowns: Unknowns<Point<F>>,
    tolerance: f64,
) -> Option<Unknowns<Point<F>>> {
    let identities = unknowns.identities();
    krylov.start(system.equations.load(&unknowns));
    let mut progress = Progress::new(system.stage, &identities, tolerance);
    // With a local mobility the start comes from a direct solve, so the first update has only the
    // identities to mend. Whatever else there may be is left to the next.
    let mut meets_rows = system.stage.local.is_exact() && !identities.is_empty();
    loop {
        budget::may_go_on(UPDATE_WORK * unknowns.scalar.len() as f64)?;
        let new = system.equations.new_curve(&unknowns);
        let defects = progress.defects(system, &unknowns, &new, krylov)?;
        let flow = krylov.flow();
        let residual = (!std::mem::take(&mut meets_rows) || progress.is_close())
            .then(|| system.equations.residual(&unknowns, flow));
        let is_solved = |speed| {
            residual.as_ref().is_some_and(|rows| system.equations.is_solved(rows, &unknowns, speed))
        };
        if progress.is_done(is_solved) {
            return Some(unknowns);
        }

        // One matrix is solved for the residual, and for each multiplier's column. These are the
        // negatives of the paper's directions.
        if system.equations.linearise(&unknowns, flow)? {
            system.woodbury = Woodbury::new();
        }
        let direction = match residual {
            Some(residual) => direction(system, krylov, &unknowns, residual)?,
            None => Change::zero(unknowns.scalar.len()),
        };
        let (System { equations, woodbury, .. }, flow) = (&*system, krylov.flow());
        let column = |(index, &identity)| {
            let column = equations.multiplier_column(identity, &unknowns, flow);
            woodbury.solve_column(&**equations, index, column)
        };
        let columns: Vec<_> = identities.iter().enumerate().map(column).collect::<Option<_>>()?;

        // The linearised identities then give a small system for the multipliers' changes.
        let (count, normal) = (identities.len(), LazyCell::new(|| new.volume_gradient()));
        let (mut reduced, mut right) = (DMatrix::zeros(count, count), DVector::from(defects));
        for (row, &identity) in identities.iter().enumerate() {
            let slope: Slope<_> = match identity {
                Identity::Energy => {
                    energy_slope(system, krylov, &unknowns, (&new, progress.uses_anchor))
                }
                Identity::Volume(drop) => {
                    let gradient = system.volume_gradient(drop, &normal);
                    Box::new(move |change| gradient.dot(&change.values))
                }
            };
            right[row] -= slope(&direction);
            columns.iter().enumerate().for_each(|(j, column)| reduced[(row, j)] = slope(column));
        }
        let changes = if count == 0 { right } else { reduced.lu().solve(&right)? };

        let mut direction = direction.values;
        for (column, &change) in columns.iter().zip(&changes) {
            direction.add(change, &column.values);
        }
        let share = 1.0 / equations.reach(&direction).max(1.0);
        if share < 1.0 {
            direction.scale(share);
            progress.note_damping();
        }
        for (&identity, change) in identities.iter().zip(&changes) {
            *unknowns.multiplier(identity) += share * change;
        }
        unknowns.subtract(&direction)?;
        krylov.follow(system.equations.load(&unknowns));
        system.updates += u32::from(count > 0);
    }
}

/// The solution of Newton's matrix for the residual.
///
/// That matrix knows the fluids only on the Krylov space. On a long step the solution can then be
/// far out, where a nonlinear law means nothing. So the space first grows until it has the answer to
/// the change of load that the solution would make.
fn direction<F: Fluids>(
    system: &mut System<F::Surface>,
    krylov: &mut Krylov<F>,
    unknowns: &Unknowns<Point<F>>,
    mut residual: Values<Point<F>>,
) -> Option<Change<F::Surface>> {
    loop {
        system.woodbury.extend(&*system.equations, krylov.basis());
        let equations = &*system.equations;
        let direction = system.woodbury.solve(equations, residual)?;
        if equations.reach(&direction.values) <= 1.0
            || !krylov.prepare_for(system, -&direction.load)?
        {
            return Some(direction);
        }
        residual = equations.residual(unknowns, krylov.flow());
    }
}

/// The derivative of a defect along a change of the unknowns.
type Slope<'a, S> = Box<dyn Fn(&Change<S>) -> f64 + 'a>;

/// The energy's defect depends on the unknowns directly, and through the load and its flux.
fn energy_slope<'a, F: Fluids>(
    system: &'a System<F::Surface>,
    krylov: &Krylov<F>,
    unknowns: &Unknowns<Point<F>>,
    (new, is_anchor): (&F::Surface, bool),
) -> Slope<'a, F::Surface> {
    let (direct, by_flux) = system.equations.energy_gradient(unknowns, new, krylov.flow());
    let by_load = krylov.power_gradient(by_flux, is_anchor);
    Box::new(move |change| {
        direct.dot(&change.values) / system.energy_scale
            + by_load.dot(&change.load) * system.defect_per_power()
    })
}
