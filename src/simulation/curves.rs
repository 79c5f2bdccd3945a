//! Curves as the interface of a run. They stand for planar drops, or for revolved ones.

use super::{covering, deformation::Moments, medium::Shape};
use crate::{
    codec::{Reader, Writer},
    diagnostics::{Frame, Loss},
    error::{Error, ErrorCode, Result},
    interface::{
        Interface, Point, Region, Surface,
        adapt::{Resolution, adapt},
        field::Kind,
        polygon, shapes,
        split::{Split, split, trim},
    },
    law::{self, Law},
    mobility::Fluids,
    report::DropState,
    scenario::Scenario,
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
                .map(|outline| covering::prepared(scenario, drop, outline))
                .ok_or_else(|| Error::new(ErrorCode::InvalidScenario, message()))
        };
        let outlines = scenario.drops.iter().enumerate().map(outline);
        Ok(Self::new(geometry, outlines.collect::<Result<Vec<_>>>()?))
    }

    fn covered(self, scenario: &Scenario, earlier: Option<(&Scenario, &Self)>) -> Result<Self> {
        match earlier {
            Some(earlier) => covering::carried_on(earlier, scenario, self),
            None => covering::at_start(scenario, self, Frame::new(scenario).origin),
        }
    }

    fn losses(&self, scenario: &Scenario) -> Vec<Loss> {
        covering::losses(scenario, self, Frame::new(scenario).origin)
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
        adapt(self, region, Resolution { cell, is_fitted: !scenario.has_cut_cells() })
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

    fn write_fields(&self, writer: &mut Writer) {
        self.fields.iter().for_each(|field| writer.list(&field.values));
    }

    fn read_fields(&mut self, reader: &mut Reader, scenario: &Scenario) -> Option<()> {
        covering::blank(scenario, self);
        for field in &mut self.fields {
            field.values = reader.list_of(field.values.len())?.to_vec();
        }
        let mut amounts = self.fields.iter().filter(|field| field.kind == Kind::Amount);
        amounts.all(|field| field.values.iter().all(|&amount| amount >= 0.0)).then_some(())
    }

    fn read(reader: &mut Reader, scenario: &Scenario) -> Option<Self> {
        reader.curve(scenario.domain.geometry, &Self::region(scenario))
    }
}
