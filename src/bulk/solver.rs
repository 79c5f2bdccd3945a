//! The factorised Stokes problem on one mesh, with one viscosity a triangle.

use super::{
    element,
    frontal::{Frontal, Singular, Values},
    mesh::Mesh,
    space,
};
use crate::{interface::Point, scenario::PressureSpace};
use std::rc::Rc;

/// The flow that the walls drive with no other force.
pub struct WallFlow {
    /// Every unknown, the wall velocities included.
    pub values: Vec<f64>,
    pub dissipation: f64,
}

pub struct Solver {
    pub mesh: Rc<Mesh>,
    pub frontal: Frontal,
    pub wall_flow: Option<WallFlow>,
    pressure: PressureSpace,
    /// What is factorised; empty if nothing is.
    viscosity: Vec<f64>,
}

impl Solver {
    pub fn new(mesh: Rc<Mesh>, pressure: PressureSpace) -> Self {
        let frontal = Frontal::new(&space::pattern(&mesh, pressure));
        Self { mesh, frontal, wall_flow: None, pressure, viscosity: Vec::new() }
    }

    /// Brings the factors up to date, redoing only what changed. `mesh_stays` says whether the next
    /// call is likely to bring the same mesh.
    pub fn prepare(
        &mut self,
        mesh: &Rc<Mesh>,
        mesh_stays: bool,
        viscosity: Vec<f64>,
        wall_velocity: impl FnOnce() -> Option<Vec<Point>>,
    ) -> Result<(), Singular> {
        if !Rc::ptr_eq(&mesh.topology, &self.mesh.topology) {
            // Freed first: two sets of factors would double the peak memory.
            self.frontal.invalidate();
            *self = Self::new(mesh.clone(), self.pressure);
        } else if !Rc::ptr_eq(mesh, &self.mesh) {
            self.mesh = mesh.clone();
            self.frontal.invalidate();
        } else if viscosity == self.viscosity {
            return Ok(());
        }
        self.viscosity.clear();
        self.frontal
            .factorise(&viscosity, mesh_stays, |t, mu| element::stokes(mesh.triangle(t), mu))?;
        self.viscosity = viscosity;
        self.wall_flow = wall_velocity().map(|velocity| self.drive_by_walls(&velocity));
        Ok(())
    }

    /// Every unknown, for resting walls and the load that `fill` adds.
    pub fn solve_everywhere(&mut self, fill: impl Fn(&mut Values)) -> Vec<f64> {
        let solution = self.frontal.solve_everywhere(fill);
        (0..space::count(&self.mesh)).map(|unknown| solution[unknown]).collect()
    }

    fn drive_by_walls(&mut self, wall_velocity: &[Point]) -> WallFlow {
        let (mesh, viscosity) = (self.mesh.clone(), self.viscosity.clone());
        let mut values = self.solve_everywhere(|load| {
            for (triangle, &viscosity) in viscosity.iter().enumerate() {
                let given = mesh.nodes(triangle).map(|node| <[f64; 2]>::from(wall_velocity[node]));
                let matrix = || element::stokes(mesh.triangle(triangle), viscosity);
                load.lift(&space::unknowns(&mesh, triangle), given.as_flattened(), matrix);
            }
        });
        for (value, given) in values.iter_mut().zip(wall_velocity.iter().flatten()) {
            *value += given;
        }
        let in_triangle = |(triangle, &viscosity): (usize, &f64)| {
            let velocity =
                mesh.nodes(triangle).map(|node| Point::new(values[2 * node], values[2 * node + 1]));
            element::dissipation(mesh.triangle(triangle), viscosity, velocity)
        };
        let dissipation = viscosity.iter().enumerate().map(in_triangle).sum();
        WallFlow { values, dissipation }
    }
}
