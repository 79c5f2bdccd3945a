//! The fast solver against the weak form, integrated plainly.

use super::{
    coupling::Coupling,
    fourier::Reach,
    interior::{Interior, Room},
    modes::{GAUSS, Mode},
    uniform::Uniform,
};
use crate::{
    fem::spline::{self, Grid, Patch, Probe, degree},
    interface::{
        Surface,
        polyhedra::{Point, Polyhedra, Shape, crossing, normal},
    },
};
use nalgebra::Matrix3;

/// Spline by spline, at a share of the way through a cell.
fn gradient(
    grid: &Grid,
    patch: &Patch,
    velocity: &[f64],
    cell: [usize; 3],
    shares: [f64; 3],
) -> Matrix3<f64> {
    let splines = [0, 1, 2]
        .map(|axis| grid.splines(axis, patch.first[axis] + cell[axis] as i64, shares[axis]));
    Matrix3::from_fn(|component, along| {
        let term = |at: [usize; 3]| {
            let factor = |axis: usize| {
                splines[axis][usize::from(axis == along)][degree(component, axis)][at[axis]]
            };
            let row = patch.row(component, cell[1] + at[1], cell[2] + at[2]);
            velocity[row + cell[0] + at[0]] * factor(0) * factor(1) * factor(2)
        };
        (0..64).map(|k| term([k % 4, k / 4 % 4, k / 16])).sum()
    })
}

/// The load of a force at a point: each spline's value there, times the force.
fn point_load(grid: &Grid, patch: &Patch, at: Point, force: Point) -> Vec<f64> {
    let probe = Probe::new(grid, patch, at);
    let unit = |k: usize| (0..patch.end()).map(|j| f64::from(j == k)).collect::<Vec<_>>();
    (0..patch.end()).map(|k| probe.velocity(patch, &unit(k)).dot(&force)).collect()
}

fn noise(count: usize, seed: f64) -> Vec<f64> {
    (0..count).map(|k| ((k * k) as f64 * seed).sin()).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Two drops: one near a plate and across a periodic side, and one bent so that lines cross it four times.
fn drops() -> (Grid, Polyhedra) {
    let grid = Grid {
        low: Point::new(-1.0, -0.6, -1.1),
        cell: Point::new(0.3, 0.25, 0.2),
        cells: [13, 14, 11],
    };
    let shapes = [([-0.9, -0.2, 0.9], [0.6, 0.35, 0.5]), ([1.3, 1.1, 0.0], [1.2, 0.3, 0.6])]
        .map(|(center, axes)| Shape { center: center.into(), semi_axes: axes.into(), nodes: 92 });
    let surface = Polyhedra::new(&shapes);
    let bend =
        |k: usize| Point::y() * f64::from(k >= 92) * 0.5 * (surface.nodes[k].x - 1.3).powi(2);
    (grid, surface.moved(|k| surface.nodes[k] + bend(k)))
}

/// Expected values: the integral of 2 D(u):D(v) is the work of u's force on v, and div u = 0.
#[test]
fn two_point_forces_meet_the_weak_form_on_any_grid() {
    for cells in [[2, 2, 2], [7, 3, 11], [37, 2, 3], [12, 6, 5], [16, 5, 9]] {
        let grid =
            Grid { low: Point::new(-0.2, 0.1, 0.3), cell: Point::new(0.5, 0.4, 0.45), cells };
        let (mut uniform, whole) = (Uniform::new(grid), Patch::whole(&grid));
        // The first lies beyond a periodic side.
        let forces = [([-0.3, 0.45, 0.5], [1.0, 2.0, -0.5]), ([0.4, 0.7, 0.9], [0.3, -1.0, 2.0])]
            .map(|(at, force)| (Point::from(at), Point::from(force)));
        let [u, v] = forces.map(|(at, force)| {
            let patch = Patch::new(&grid, [at; 2], 0);
            let [from, to] = [patch, whole].map(|own| Reach::new(&grid, &[own], &patch));
            uniform.solve(&from, &point_load(&grid, &patch, at, force), &to, Mode::solve)
        });
        let mut integral = 0.0;
        for k in 0..64 * cells.iter().product::<usize>() {
            let rule = [k % 4, k / 4 % 4, k / 16 % 4].map(|point| GAUSS[point]);
            let cell =
                [k / 64 % cells[0], k / 64 / cells[0] % cells[1], k / 64 / cells[0] / cells[1]];
            let [a, b] =
                [&u, &v].map(|own| gradient(&grid, &whole, own, cell, rule.map(|point| point.0)));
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

/// Expected values: those of the solve on the whole grid, which the test above checks.
#[test]
fn a_solve_within_the_drops_patches_is_part_of_the_whole_one() {
    let (grid, surface) = drops();
    let (mut uniform, whole) = (Uniform::new(grid), Patch::whole(&grid));
    let coupling = Coupling::new(&grid, &surface);
    // Both drops, and then the second alone, which is clear of both plates.
    for patches in [coupling.patches.clone(), vec![Patch { start: 0, ..coupling.patches[1] }]] {
        let load = noise(patches[patches.len() - 1].end(), 0.7);
        let [own, all] = [&patches[..], &[whole]].map(|to| Reach::new(&grid, to, &patches[0]));
        let [near, everywhere] = [&own, &all].map(|to| uniform.solve(&own, &load, to, Mode::solve));
        let (patch, size) = (patches[patches.len() - 1], grid.high() - grid.low);
        for &node in surface.nodes_of(1) {
            let wrap = |axis: usize| (node[axis] - grid.low[axis]).rem_euclid(size[axis]);
            let wrapped = grid.low + Point::new(wrap(0), wrap(1), wrap(2));
            let expected = Probe::new(&grid, &whole, wrapped).velocity(&whole, &everywhere);
            let found = Probe::new(&grid, &patch, node).velocity(&patch, &near);
            assert!((found - expected).amax() < 1e-11, "{found} {expected}");
        }
    }
}

/// Expected value: the three-point rule, point by point.
#[test]
fn the_load_and_the_flux_are_the_rule_on_each_triangle() {
    let (grid, surface) = drops();
    let coupling = Coupling::new(&grid, &surface);
    let (force, velocity) = (noise(surface.nodes.len(), 1.3), noise(coupling.zeros().len(), 0.4));
    let mut expected = 0.0;
    for (drop, patch) in coupling.patches.iter().enumerate() {
        for (triangle, near) in
            surface.triangles_of(drop).iter().flat_map(|t| [(t, 0), (t, 1), (t, 2)])
        {
            let shares =
                (0..3).map(|k| (triangle[k], if k == near { 2.0 / 3.0 } else { 1.0 / 6.0 }));
            let at: Point = shares.clone().map(|(node, share)| surface.nodes[node] * share).sum();
            let own: f64 = shares.map(|(node, share)| force[node] * share).sum();
            let speed = Probe::new(&grid, patch, at).velocity(patch, &velocity);
            expected += own * speed.dot(&normal(surface.corners(triangle))) / 6.0;
        }
    }
    assert!((dot(&coupling.load(&force), &velocity) - expected).abs() < 1e-13);
    assert!((dot(coupling.flux(&velocity).as_slice(), &force) - expected).abs() < 1e-13);
}

/// Expected value: 2 D(u):D(v) at each Gauss point, times the length of its stretch in the drop.
#[test]
fn the_drops_viscous_force_is_the_weighted_gauss_rule() {
    let ((grid, surface), shear) = (drops(), 0.7);
    let coupling = Coupling::new(&grid, &surface);
    let [u, v] = [0.4, 1.1].map(|seed| noise(coupling.zeros().len(), seed));
    for (drop, patch) in coupling.patches.iter().enumerate() {
        let ([width, height, depth], mut expected) = (patch.size.map(|size| 3 * (size - 3)), 0.0);
        let place = |axis: usize, k: usize, share: f64| {
            grid.low[axis] + grid.cell[axis] * ((patch.first[axis] + k as i64 / 3) as f64 + share)
        };
        for (y, z) in (0..height * depth).map(|k| (k % height, k / height)) {
            let [(up, tall), (back, deep)] = [y, z].map(|k| spline::GAUSS[k % 3]);
            let meet =
                |triangle| crossing(surface.corners(triangle), place(1, y, up), place(2, z, back));
            let crossings: Vec<_> = surface.triangles_of(drop).iter().filter_map(meet).collect();
            for x in 0..width {
                let end = place(0, x, spline::GAUSS[..=x % 3].iter().map(|point| point.1).sum());
                let (along, length) = spline::GAUSS[x % 3];
                let beyond =
                    |&(at, sign): &(f64, f64)| sign * (end - at).clamp(0.0, length * grid.cell.x);
                let weight = crossings.iter().map(beyond).sum::<f64>()
                    * tall
                    * grid.cell.y
                    * deep
                    * grid.cell.z;
                let [mut a, b] = [&u, &v].map(|own| {
                    gradient(&grid, patch, own, [x / 3, y / 3, z / 3], [along, up, back])
                });
                a[(0, 1)] += shear;
                expected += weight * (a + a.transpose()).dot(&b);
            }
        }
        let mut load = coupling.zeros();
        Interior::new(&grid, *patch, &surface, drop).apply(
            &u,
            [shear, 3.0],
            &mut load,
            &mut Room::default(),
        );
        assert!((dot(&load, &v) - 3.0 * expected).abs() < 1e-11, "{expected}");
    }
}
