//! Curves as the interface of a run. They stand for planar drops, or for revolved ones.

use super::{deformation::Moments, medium::Shape};
use crate::{
    codec::{Reader, Writer},
    diagnostics::Frame,
    error::{Error, ErrorCode, Result},
    interface::{
        Interface, Point, Region, Surface,
        adapt::{Resolution, adapt},
        polygon, shapes,
        split::{Split, split, trim},
    },
    law::{self, Law},
    mobility::Fluids,
    report::DropState,
    scenario::{MeshKind, Scenario},
    scheme::{Solved, Step},
};
use std::rc::Rc;

impl Shape for Interface {
    fn of(scenario: &Scenario) -> Result<Self> {
        let (origin, geometry) = (Frame::new(scenario).origin, scenario.domain.geometry);
        let outline = |(index, drop)| {
            let message =
                || format!("drops[{index}].polygon needs at least three distinct points.");
            shapes::nodes(drop, origin, geometry)
                .ok_or_else(|| Error::new(ErrorCode::InvalidScenario, message()))
        };
        let outlines = scenario.drops.iter().enumerate().map(outline);
        Ok(Self::new(geometry, outlines.collect::<Result<Vec<_>>>()?))
    }

    fn law(scenario: &Scenario) -> Rc<dyn Law<Self>> {
        law::of_curves(scenario)
    }

    fn region(scenario: &Scenario) -> Region {
        Region::new(&scenario.domain, Frame::new(scenario).origin)
    }

    fn transferred(&self, scenario: &Scenario, shift: Point) -> Self {
        Self { geometry: scenario.domain.geometry, ..self.moved(|k| self.nodes[k] + shift) }
    }

    fn moments(&self, drop: usize) -> Moments {
        Moments::of_outline(self, drop)
    }

    fn describe(&self, drop: usize, state: &mut DropState) {
        let outline = self.outline(drop);
        state.on_axis = self.geometry.is_on_axis(outline);
        let axis = if state.on_axis { outline[outline.len() - 1].y - outline[0].y } else { 0.0 };
        state.perimeter = polygon::length(outline) - axis;
        state.area = polygon::area(outline);
        state.surface_area = self.geometry.surface(outline);
    }

    fn take<F: Fluids<Surface = Self>>(step: &Step<F>, fluids: &mut F) -> Solved<F> {
        step.by_method(fluids)
    }

    fn adapted(&self, scenario: &Scenario, region: &Region, cell: f64) -> Option<Self> {
        adapt(self, region, Resolution { cell, is_fitted: scenario.mesh.kind == MeshKind::Fitted })
    }

    fn split(&self, region: &Region, radius: f64) -> Option<(Self, usize)> {
        split(self, region, radius).map(|Split { curve, drop }| (curve, drop))
    }

    fn trimmed(&self, region: &Region, at: Point, radius: f64) -> Option<Self> {
        trim(self, region, at, radius)
    }

    fn write(&self, writer: &mut Writer) {
        writer.curve(self);
    }

    fn read(reader: &mut Reader, scenario: &Scenario) -> Option<Self> {
        reader.curve(scenario.domain.geometry, &Self::region(scenario))
    }
}
