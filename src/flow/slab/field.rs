//! The velocity and the pressure anywhere between the plates.

use super::{
    Flow, Physics,
    fourier::Reach,
    interior::add,
    modes::Mode,
    stokes::{Solver, Stokes},
};
use crate::{
    fem::spline::{Grid, Patch, Probe},
    interface::{
        Surface,
        polyhedra::{Point, Polyhedra, bounds},
    },
};

/// The pressure that a drop has beyond the splines': `jump + weight . (x - center)`.
struct Excess {
    bounds: [Point; 2],
    center: Point,
    jump: f64,
}

pub struct Field {
    grid: Grid,
    physics: Physics,
    surface: Polyhedra,
    /// Without the plates' shear.
    velocity: Vec<f64>,
    pressure: Vec<f64>,
    excesses: Vec<Excess>,
    /// Of the excesses, over the box.
    mean: f64,
}

impl Field {
    /// `None` if the iteration fails.
    pub fn new(
        solver: &mut Solver,
        stokes: &Stokes,
        Flow { force, response, .. }: &Flow,
    ) -> Option<Self> {
        let (&Stokes { grid, physics, .. }, coupling) = (stokes, &stokes.coupling);
        let (surface, whole) = (&coupling.surface, [Patch::whole(&grid)]);
        let mut load = stokes.equivalent_load(solver, force, response)?;
        let everywhere = Reach::new(&grid, &whole, &coupling.patches[0]);
        let mut velocity = solver.uniform.solve(&stokes.reach, &load, &everywhere, Mode::solve);
        velocity.iter_mut().for_each(|value| *value /= physics.outside.viscosity);

        // Splines would ring around the jump across a drop, so its mean is kept apart from them.
        let (traction, mass) = (stokes.traction(force), surface.operators().mass);
        let (mut jumps, mut excesses, mut mean) = (Vec::new(), Vec::new(), 0.0);
        for (drop, range) in surface.topology.ranges.iter().enumerate() {
            let jump =
                -range.clone().map(|k| traction[k] * mass[k]).sum::<f64>() / surface.area(drop);
            jumps.push(jump - response.jumps()[drop]);
            mean += jump * surface.volume(drop) / (grid.high() - grid.low).product();
            let (bounds, center) = (bounds(surface.nodes_of(drop)), surface.centroid(drop));
            excesses.push(Excess { bounds, center, jump });
        }
        add(&mut load, 1.0, &stokes.constant_load(&jumps));
        let solved = solver.uniform.solve(&stokes.reach, &load, &everywhere, Mode::pressure);
        let pressure = solved[whole[0].row(1, 0, 0)..whole[0].row(2, 0, 0)].to_vec();
        Some(Self { grid, physics, surface: surface.clone(), velocity, pressure, excesses, mean })
    }

    /// A point's copy in the box, if it lies between the plates.
    fn wrap(&self, point: Point) -> Option<Point> {
        let (low, high) = (self.grid.low, self.grid.high());
        let within = |axis: usize| match point[axis] {
            x if (low[axis]..=high[axis]).contains(&x) => x,
            x => low[axis] + (x - low[axis]).rem_euclid(high[axis] - low[axis]),
        };
        let slack = 1e-9 * self.grid.cell.y;
        (low.y - slack..=high.y + slack)
            .contains(&point.y)
            .then(|| Point::new(within(0), point.y, within(2)))
    }

    /// `None` beyond the plates.
    pub fn velocity(&self, point: Point) -> Option<Point> {
        let (grid, patch) = (&self.grid, Patch::whole(&self.grid));
        let shear = self.physics.shear * (point.y - (grid.low.y + grid.high().y) / 2.0);
        let probe = Probe::new(grid, &patch, self.wrap(point)?);
        Some(probe.velocity(&patch, &self.velocity) + Point::new(shear, 0.0, 0.0))
    }

    /// With mean zero over the box. `None` beyond the plates.
    pub fn pressure(&self, point: Point) -> Option<f64> {
        let (grid, patch, wrapped) = (&self.grid, Patch::whole(&self.grid), self.wrap(point)?);
        let (size, Physics { outside, gravity, .. }) = (grid.high() - grid.low, self.physics);
        let mut pressure = Probe::new(grid, &patch, wrapped).read(&patch, 3, &self.pressure)
            - self.mean
            + outside.density * gravity.dot(&(wrapped - grid.low - size / 2.0));
        for (drop, Excess { bounds: [low, high], center, jump }) in self.excesses.iter().enumerate()
        {
            let shifts = |axis: usize| {
                let boxes = |end: &Point| (end[axis] - wrapped[axis]) / size[axis];
                boxes(low).ceil() as i64..boxes(high).floor() as i64 + 1
            };
            for i in shifts(0).filter(|_| low.y < point.y && point.y < high.y) {
                for k in shifts(2) {
                    let copy = wrapped + Point::new(i as f64 * size.x, 0.0, k as f64 * size.z);
                    if self.surface.contains(drop, copy) {
                        pressure += jump + self.physics.weight().dot(&(copy - center));
                    }
                }
            }
        }
        Some(pressure)
    }
}
