//! Velocity and pressure at any point.

use super::{Flow, Placement, element, solver::Solver, space};
use crate::interface::{Point, polygon};
use std::{cell::OnceCell, rc::Rc};

pub struct Field {
    placement: Rc<Placement>,
    /// Every unknown of the finite element solution.
    values: Vec<f64>,
    /// The XFEM pressure of each drop.
    jumps: Vec<f64>,
    /// The gradient of the hydrostatic pressure, which the solve leaves out.
    hydrostatic: Point,
    mean_pressure: OnceCell<f64>,
}

impl Field {
    pub(super) fn new(solver: &mut Solver, flow: &Flow, hydrostatic: Point) -> Self {
        let placement = flow.placement.clone();
        let mut values = solver.solve_everywhere(|load| {
            placement.coupling.spread(&flow.traction, load);
            placement.add_gravity(load);
        });
        if let Some(walls) = &solver.wall_flow {
            values.iter_mut().zip(&walls.values).for_each(|(value, driven)| *value += driven);
        }
        let jumps = flow.jumps.as_slice().to_vec();
        Self { placement, values, jumps, hydrostatic, mean_pressure: OnceCell::new() }
    }

    /// `None` outside the fluids.
    pub fn velocity(&self, point: Point) -> Option<Point> {
        let mesh = &self.placement.mesh;
        let (triangle, coordinates) = mesh.locate(point)?;
        let at_nodes = mesh
            .nodes(triangle)
            .map(|node| Point::new(self.values[2 * node], self.values[2 * node + 1]));
        Some(at_nodes.iter().zip(element::basis(coordinates)).map(|(u, phi)| u * phi).sum())
    }

    /// With zero mean over the fluids; `None` outside them.
    pub fn pressure(&self, point: Point) -> Option<f64> {
        let (triangle, coordinates) = self.placement.mesh.locate(point)?;
        let mut drops = self.placement.curve.drops().zip(&self.jumps);
        let jump = (self.placement.inside[triangle] > 0.0)
            .then(|| {
                drops.find(|&(outline, &jump)| jump != 0.0 && polygon::contains(outline, point))
            })
            .flatten()
            .map_or(0.0, |(_, &jump)| jump);
        let mean = self.mean_pressure.get_or_init(|| self.mean_pressure());
        Some(self.smooth_pressure(triangle, coordinates, point) + jump - mean)
    }

    /// All of the pressure but XFEM's part.
    fn smooth_pressure(&self, triangle: usize, coordinates: [f64; 3], point: Point) -> f64 {
        let unknowns = space::unknowns(&self.placement.mesh, triangle);
        let basis = coordinates.into_iter().chain([1.0]);
        let pressure: f64 =
            unknowns[12..].iter().zip(basis).map(|(&i, q)| self.values[i] * q).sum();
        pressure + self.hydrostatic.dot(&point)
    }

    fn mean_pressure(&self) -> f64 {
        let Placement { mesh, curve, hole, .. } = &*self.placement;
        let (mut integral, mut area) = (0.0, 0.0);
        for index in 0..mesh.triangle_count() {
            let triangle = mesh.triangle(index);
            integral +=
                triangle.area() * self.smooth_pressure(index, [1.0 / 3.0; 3], triangle.centroid());
            area += triangle.area();
        }
        for (outline, jump) in curve.drops().zip(&self.jumps) {
            let enclosed = hole.filter(|hole| polygon::contains(outline, hole.center()));
            integral += jump
                * (polygon::area(outline) - enclosed.map_or(0.0, |hole| hole.size().product()));
        }
        integral / area
    }
}
