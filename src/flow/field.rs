//! Velocity and pressure at any point.

use super::{Flow, Placement, response::traction, solver::Solver, tuning::correction::add_load};
use crate::{
    fem::{basis, field},
    interface::{Point, Rectangle, polygon},
};
use nalgebra::DVector;
use std::{cell::OnceCell, rc::Rc};

/// Every unknown of a Stokes flow, of which a step finds only those near the interface.
pub fn solve(
    solver: &mut Solver,
    Flow { placement, force, response, corrected, .. }: &Flow,
) -> Vec<f64> {
    let traction = placement.weight.with_buoyancy(&traction(placement, force, response));
    let mut values = solver.solve_everywhere(&|load| {
        placement.coupling.spread(traction.as_slice(), load);
        placement.weight.add_to(load);
        add_load(corrected, &response.extra, load);
    });
    placement.weight.add_pressure(&placement.mesh, &mut values);
    if let Some(walls) = &solver.wall_flow {
        values.iter_mut().zip(&walls.values).for_each(|(value, driven)| *value += driven);
    }
    values
}

pub struct Field {
    placement: Rc<Placement>,
    /// Every unknown of the finite element solution.
    values: Vec<f64>,
    /// The XFEM pressure of each drop.
    jumps: Vec<f64>,
    /// The whole force on the interface, by which the pressure jumps in cut cells.
    traction: DVector<f64>,
    /// The gradient of the hydrostatic pressure, which the solve leaves out.
    hydrostatic: Point,
    hole: Option<Rectangle>,
    mean_pressure: OnceCell<f64>,
}

impl Field {
    pub(super) fn new(
        flow: &Flow,
        values: Vec<f64>,
        hydrostatic: Point,
        hole: Option<Rectangle>,
    ) -> Self {
        let (placement, jumps) = (flow.placement.clone(), flow.response.jumps.as_slice().to_vec());
        let traction =
            placement.weight.with_buoyancy(&traction(&placement, &flow.force, &flow.response));
        Self {
            placement,
            values,
            jumps,
            traction,
            hydrostatic,
            hole,
            mean_pressure: OnceCell::new(),
        }
    }

    /// `None` outside the fluids.
    pub fn velocity(&self, point: Point) -> Option<Point> {
        let mesh = &self.placement.mesh;
        let (triangle, coordinates) = mesh.locate(point)?;
        Some(field::velocity(mesh, triangle, coordinates, &self.values))
    }

    /// With zero mean over the fluids; `None` outside them.
    pub fn pressure(&self, point: Point) -> Option<f64> {
        let (triangle, coordinates) = self.placement.mesh.locate(point)?;
        // A point on the axis belongs to the drop beside it.
        let beside = Point::new(if point.x == 0.0 { 1e-100 } else { point.x }, point.y);
        let Placement { mesh, curve, coupling, pressure_jumps, .. } = &*self.placement;
        let mut drops =
            curve.drops().enumerate().filter(|_| self.placement.inside()[triangle] > 0.0);
        let within = drops.find_map(|(drop, outline)| {
            let pressure = self.pressure_in(drop, point);
            (pressure != 0.0 && polygon::contains(outline, beside)).then_some(pressure)
        });
        let mut jump = within.unwrap_or(0.0);
        if *pressure_jumps && self.placement.inside()[triangle].fract() != 0.0 {
            jump +=
                coupling.jumps.pressure((mesh, curve), self.traction.as_slice(), triangle, beside);
        }
        let mean = self.mean_pressure.get_or_init(|| self.mean_pressure());
        Some(self.smooth_pressure(triangle, coordinates, point) + jump - mean)
    }

    /// The part of the pressure that is confined to one drop: XFEM's, and the buoyancy's.
    fn pressure_in(&self, drop: usize, point: Point) -> f64 {
        self.jumps[drop] + self.placement.weight.pressure_in(drop, point)
    }

    /// The part of the pressure that knows no interface.
    fn smooth_pressure(&self, triangle: usize, coordinates: [f64; 3], point: Point) -> f64 {
        field::pressure(&self.placement.mesh, triangle, coordinates, &self.values)
            + self.hydrostatic.dot(&point)
    }

    fn mean_pressure(&self) -> f64 {
        let Placement { mesh, curve, .. } = &*self.placement;
        let (geometry, mut integral, mut volume) = (curve.geometry, 0.0, 0.0);
        for index in 0..mesh.triangle_count() {
            let triangle = mesh.triangle(index);
            for &(coordinates, share) in basis::MIDPOINTS {
                let point = triangle.point(coordinates);
                let weight = share * triangle.area() * geometry.weight(point);
                integral += weight * self.smooth_pressure(index, coordinates, point);
                volume += weight;
            }
        }
        for (drop, outline) in curve.drops().enumerate() {
            let over = |part: &[Point]| {
                geometry.volume(part) * self.pressure_in(drop, geometry.centroid(part))
            };
            let enclosed = self.hole.filter(|hole| polygon::contains(outline, hole.center()));
            integral += over(outline) - enclosed.map_or(0.0, |hole| over(&hole.corners()));
        }
        integral / volume
    }
}
