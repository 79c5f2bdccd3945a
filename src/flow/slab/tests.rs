//! The fast solver against the weak form, integrated plainly.

use super::{
    modes::{GAUSS, Mode},
    uniform::Uniform,
};
use crate::{
    fem::spline::{Grid, Patch, Probe, degree},
    interface::polyhedra::Point,
};
use nalgebra::Matrix3;

/// Spline by spline, at a share of the way through a cell.
fn gradient(grid: &Grid, velocity: &[f64], cell: [usize; 3], shares: [f64; 3]) -> Matrix3<f64> {
    let splines = [0, 1, 2].map(|axis| grid.splines(axis, cell[axis] as i64, shares[axis]));
    Matrix3::from_fn(|component, along| {
        let term = |at: [usize; 3]| {
            let factor = |axis: usize| {
                splines[axis][usize::from(axis == along)][degree(component, axis)][at[axis]]
            };
            let row = Patch::whole(grid).row(component, cell[1] + at[1], cell[2] + at[2]);
            velocity[row + cell[0] + at[0]] * factor(0) * factor(1) * factor(2)
        };
        (0..64).map(|k| term([k % 4, k / 4 % 4, k / 16])).sum()
    })
}

/// Expected values: the integral of 2 D(u):D(v) is the work of u's force on v, and div u = 0.
#[test]
fn two_point_forces_meet_the_weak_form_on_any_grid() {
    for cells in [[2, 2, 2], [7, 3, 11], [12, 6, 5], [16, 5, 9]] {
        let grid =
            Grid { low: Point::new(-0.2, 0.1, 0.3), cell: Point::new(0.5, 0.4, 0.45), cells };
        let (mut uniform, whole) = (Uniform::new(grid), Patch::whole(&grid));
        // The first lies beyond a periodic side.
        let forces = [([-0.3, 0.45, 0.5], [1.0, 2.0, -0.5]), ([0.4, 0.7, 0.9], [0.3, -1.0, 2.0])]
            .map(|(at, force)| (Point::from(at), Point::from(force)));
        let [u, v] = forces.map(|(at, force)| {
            let patch = Patch::new(&grid, [at; 2], 0);
            let mut load = vec![0.0; patch.end()];
            Probe::new(&grid, &patch, at).push(&patch, force, &mut load);
            uniform.solve(&[patch], &load, &[whole], Mode::solve)
        });
        let mut integral = 0.0;
        for k in 0..64 * cells.iter().product::<usize>() {
            let rule = [k % 4, k / 4 % 4, k / 16 % 4].map(|point| GAUSS[point]);
            let cell =
                [k / 64 % cells[0], k / 64 / cells[0] % cells[1], k / 64 / cells[0] / cells[1]];
            let [a, b] = [&u, &v].map(|own| gradient(&grid, own, cell, rule.map(|point| point.0)));
            assert!(a.trace().abs() < 1e-13, "{cells:?}");
            integral +=
                (a + a.transpose()).dot(&b) * rule.iter().map(|point| point.1).product::<f64>();
        }
        let (at, force) = forces[1];
        let work = Probe::new(&grid, &whole, at).velocity(&whole, &u).dot(&force);
        let error = integral * grid.cell.product() / work - 1.0;
        assert!(error.abs() < 1e-11, "{cells:?}: {error:e}");
    }
}
