//! The factorised equations of one mesh.

use super::{
    Layout, Placement,
    tuning::{Strategy, correction::Correction, reuse::Factors, window},
};
use crate::{
    clock::{Clock, Phase},
    fem::space,
    interface::{Point, Rectangle},
    mesh::Mesh,
    sparse::{Frontal, Reach, Singular, Values},
};
use std::rc::{Rc, Weak};

/// The flow that the walls drive with no other force.
pub struct WallFlow {
    /// Every unknown, the wall velocities included.
    pub values: Vec<f64>,
    pub dissipation: f64,
}

pub struct Solver {
    pub frontal: Frontal,
    pub wall_flow: Option<WallFlow>,
    pub clock: Rc<Clock>,
    mesh: Rc<Mesh>,
    /// The window last asked for, and whether the tree has it.
    window: (Option<Rectangle>, bool),
    /// What is factorised.
    factored: Weak<Placement>,
    /// The one material that is factorised, if there is just one.
    common_stamp: Option<u64>,
}

impl Solver {
    /// The `earlier` solver, if it has the tree for these factors; or else a new one.
    pub fn fitting(
        earlier: Option<Self>,
        factors: &Factors,
        layout: &Layout,
        clock: &Rc<Clock>,
    ) -> Self {
        let (mesh, bounds) = (&factors.of.mesh, factors.window.map(|window| window.bounds));
        let earlier = earlier.filter(|solver| Rc::ptr_eq(&mesh.topology, &solver.mesh.topology));
        let earlier = match earlier {
            Some(solver) if solver.window.0 == bounds => return solver,
            other => other,
        };
        let paths = bounds.and_then(|bounds| window::paths(mesh, bounds));
        let window = (bounds, paths.is_some());
        // If not kept it is freed first: two sets of factors would double the peak memory.
        if let Some(solver) = earlier.filter(|solver| !solver.window.1 && !window.1) {
            return Self { window, ..solver };
        }
        let paths = paths.as_ref().unwrap_or(&mesh.topology.paths);
        Self {
            frontal: Frontal::new(&space::pattern(
                mesh,
                layout.boundary.prescribed(mesh),
                layout.pressure,
                paths,
            ))
            .large(factors.of.is_large),
            wall_flow: None,
            clock: clock.clone(),
            mesh: mesh.clone(),
            window,
            factored: Weak::new(),
            common_stamp: None,
        }
    }

    /// Brings the factors up to date, redoing only what changed.
    pub fn prepare(&mut self, placement: &Rc<Placement>, layout: &Layout) -> Result<(), Singular> {
        let Placement { mesh, materials, strategy, .. } = &**placement;
        let common_stamp = materials.common_stamp();
        if !Rc::ptr_eq(mesh, &self.mesh) {
            self.mesh = mesh.clone();
            self.frontal.invalidate();
        } else if self.factored.as_ptr() == Rc::as_ptr(placement)
            || (common_stamp.is_some() && common_stamp == self.common_stamp)
        {
            return Ok(());
        }
        (self.factored, self.common_stamp) = (Weak::new(), None);
        let matrix = |triangle, entries: &mut _| placement.write(triangle, entries);
        if self.frontal.factorise(&placement.stamps(), *strategy != Strategy::Anew, matrix)? {
            let velocity = layout.boundary.velocity(mesh);
            self.wall_flow = velocity.map(|velocity| self.drive_by_walls(placement, &velocity));
        }
        (self.factored, self.common_stamp) = (Rc::downgrade(placement), common_stamp);
        Ok(())
    }

    /// What makes up for having factorised `factored` and not `wanted`.
    pub fn correction(
        &self,
        wanted: &Rc<Placement>,
        factored: &Rc<Placement>,
    ) -> Option<Correction> {
        let new = || Correction::new(wanted, factored, |unknown| self.frontal.is_fixed(unknown));
        (!Rc::ptr_eq(wanted, factored)).then(|| self.clock.time(Phase::Factorising, new)).flatten()
    }

    /// See [`Frontal::solve`].
    pub fn solve(
        &mut self,
        reaches: &[&Reach],
        fill: &dyn Fn(usize, &mut Values),
    ) -> Vec<Values<'_>> {
        let frontal = &mut self.frontal;
        self.clock.time(Phase::Solving, || frontal.solve(reaches, fill))
    }

    /// Every unknown, for resting walls and the load that `fill` adds.
    pub fn solve_everywhere(&mut self, fill: &dyn Fn(&mut Values)) -> Vec<f64> {
        let (everywhere, count) = (self.frontal.everywhere(), space::count(&self.mesh));
        let solutions = self.solve(&[&everywhere], &|_, load| fill(load));
        (0..count).map(|unknown| solutions[0][unknown]).collect()
    }

    fn drive_by_walls(&mut self, placement: &Placement, wall_velocity: &[Point]) -> WallFlow {
        let mesh = &placement.mesh;
        let mut values = self.solve_everywhere(&|load| {
            for triangle in 0..mesh.triangle_count() {
                let given = mesh.nodes(triangle).map(|node| <[f64; 2]>::from(wall_velocity[node]));
                let matrix = || placement.matrix(triangle);
                load.lift(&space::unknowns(mesh, triangle), given.as_flattened(), matrix);
            }
        });
        for (value, given) in values.iter_mut().zip(wall_velocity.iter().flatten()) {
            *value += given;
        }
        WallFlow { dissipation: placement.dissipation(&values), values }
    }
}
