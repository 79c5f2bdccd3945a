//! Triangulated surfaces as the interface of a run.

use crate::{
    codec::{Reader, Writer},
    diagnostics::{Coordinates, Frame},
    error::Result,
    interface::{
        Surface,
        polyhedra::{self, Point, Polyhedra, contact::Bounds},
    },
    law::{self, Law},
    report::DropState,
    scenario::Scenario,
    simulation::{deformation::Moments, medium::Shape},
};
use std::rc::Rc;

impl Shape for Polyhedra {
    fn of(scenario: &Scenario) -> Result<Self> {
        let origin: Point = Frame::new(scenario).origin;
        let shapes = scenario.drops.iter().filter_map(|drop| {
            let (ellipsoid, nodes) = (drop.ellipsoid?, drop.nodes?);
            let center = Point::from(ellipsoid.center) - origin;
            Some(polyhedra::Shape { center, semi_axes: ellipsoid.semi_axes.into(), nodes })
        });
        Ok(Self::new(&shapes.collect::<Vec<_>>()))
    }

    fn law(scenario: &Scenario) -> Rc<dyn Law<Self>> {
        law::of_polyhedra(scenario)
    }

    fn region(scenario: &Scenario) -> Bounds {
        let grid = super::grid(scenario);
        [grid.low, grid.high()]
    }

    fn moments(&self, drop: usize) -> Moments {
        Moments::of_polyhedron(self, drop)
    }

    fn describe(&self, drop: usize, state: &mut DropState) {
        let (corners, first) = (self.triangles_of(drop).as_flattened(), self.ranges()[drop].start);
        state.triangles = corners.iter().map(|node| (node - first) as u32).collect();
        state.surface_area = self.area(drop);
        (state.perimeter, state.area) = (state.surface_area, state.volume);
    }

    /// The triangles follow from the scenario, so only the nodes are written.
    fn write(&self, writer: &mut Writer) {
        writer.list(&Point::flatten(&self.nodes));
    }

    fn read(reader: &mut Reader, scenario: &Scenario) -> Option<Self> {
        let given = Self::of(scenario).ok()?;
        let nodes = Point::list(reader.list_of(3 * given.nodes.len())?).collect();
        Some(given.with_nodes(nodes)).filter(|own| own.check(&Self::region(scenario)).is_ok())
    }
}
