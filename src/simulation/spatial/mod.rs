//! The medium of three dimensions: Stokes flow between two plates.

mod surfaces;

use super::medium::{Medium, Solvable};
use crate::{
    clock::Clock,
    diagnostics::Frame,
    fem::spline::Grid,
    flow::{
        Forecasts, Powers,
        slab::{Field, Flow, Physics, Slab, WarmStart},
    },
    interface::polyhedra::{Point, Polyhedra},
    scenario::{Scenario, Walls},
    scheme::Rule,
};
use nalgebra::DVector;
use std::rc::Rc;

pub struct Spatial {
    slab: Slab,
    flow: Rc<Flow>,
}

fn grid(scenario: &Scenario) -> Grid {
    let (sides, cells) = (scenario.sides(), scenario.cells());
    let cell = Point::from_fn(|axis, _| (sides[axis][1] - sides[axis][0]) / cells[axis] as f64);
    let low = Point::from(sides.map(|side| side[0])) - Frame::<Point>::new(scenario).origin;
    Grid { low, cell, cells }
}

impl Medium for Spatial {
    type Shape = Polyhedra;
    type Fluids = Slab;
    type Field = Field;

    fn fluids(scenario: &Scenario, _: Option<&mut Self>) -> Slab {
        let &Scenario { ref domain, mesh, inside, outside, .. } = scenario;
        let shear = if let Walls::Shear(rate) = domain.walls { rate } else { 0.0 };
        let gravity = scenario.gravity().into();
        // Of equilateral triangles, two to a node, on a sphere of the drop's volume.
        let edges = scenario.drops.iter().filter_map(|drop| {
            let radius = drop.ellipsoid?.semi_axes.iter().product::<f64>().cbrt();
            Some(3.8 * radius / (drop.nodes? as f64).sqrt())
        });
        let (xfem, edge) = (mesh.xfem, edges.fold(f64::MAX, f64::min));
        Slab::new(grid(scenario), Physics { inside, outside, gravity, shear, xfem, edge })
    }

    fn new(
        mut slab: Slab,
        _: &Scenario,
        (surface, force): (&Polyhedra, DVector<f64>),
        _: Option<(&mut Self, &Scenario)>,
    ) -> Solvable<Self> {
        Ok(Self { flow: Rc::new(slab.flow(surface, force)?), slab })
    }

    fn parts(&self) -> (&Slab, &Flow) {
        (&self.slab, &self.flow)
    }

    fn clock(&self) -> &Rc<Clock> {
        &self.slab.clock
    }

    fn is_forced(&self) -> bool {
        self.slab.physics.is_forced()
    }

    fn begin_step(
        &mut self,
        _: &Scenario,
        _: Rule,
        forecasts: Forecasts,
    ) -> (&mut Slab, WarmStart) {
        (&mut self.slab, WarmStart { flow: self.flow.clone(), forecasts })
    }

    fn end_step(&mut self, _: &Scenario, _: &Polyhedra, outcome: WarmStart) -> (Powers, Forecasts) {
        self.flow = outcome.flow;
        (Powers { dissipation: self.flow.dissipation(), work: self.flow.work }, outcome.forecasts)
    }

    fn field(&mut self) -> Solvable<Field> {
        self.slab.field(&self.flow)
    }

    fn velocity(field: &Field, at: Point) -> Option<Point> {
        field.velocity(at)
    }

    fn pressure(field: &Field, at: Point) -> Option<f64> {
        field.pressure(at)
    }

    fn force(&self) -> &DVector<f64> {
        &self.flow.force
    }
}
