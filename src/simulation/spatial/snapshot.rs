//! A snapshot in three dimensions. The triangles follow from the scenario, so it holds only nodes.

use super::Spatial;
use crate::{
    codec::{Reader, Sections, Tag, Writer},
    flow::{Forecasts, slab::WarmStart},
    interface::{Surface, polyhedra::Point},
    scenario::Scenario,
    simulation::ledger::Ledger,
};
use nalgebra::DVector;

/// The baseline's step and time, the place of a distortion, the nodes now and one step earlier, the
/// nodes and the force of the last flow, and the ledger.
const SURFACE: Tag = *b"SURF";

fn write_points(writer: &mut Writer, points: &[Point]) {
    writer.list(
        &points.iter().map(|&point| point.into()).collect::<Vec<[f64; 3]>>().into_flattened(),
    );
}

fn read_points(reader: &mut Reader) -> Option<Vec<Point>> {
    Some(reader.list()?.as_chunks().0.iter().map(|&point| Point::from(point)).collect())
}

impl Spatial {
    pub fn snapshot(&self) -> Vec<u8> {
        let (mut sections, flow) = (Sections::default(), &self.warm.flow);
        let writer = sections.add(SURFACE);
        writer.count(self.baseline_step as usize);
        writer.list(&[self.baseline_time]);
        let older = self.older.as_ref().map_or(&[][..], |older| &older.nodes);
        for points in [self.distortion.as_slice(), &self.surface.nodes, older, &flow.surface.nodes]
        {
            write_points(writer, points);
        }
        writer.list(flow.force.as_slice());
        self.ledger.write(writer);
        self.ledger.write_leaks(&mut sections);
        self.warm.forecasts.write_cache(&mut sections);
        sections.into_bytes(&self.scenario)
    }

    /// `None` if the sections are not those of a run of this scenario.
    pub fn read(scenario: Scenario, sections: &mut Sections) -> Option<Self> {
        let (given, mut slab) = (super::drops(&scenario), super::slab(&scenario));
        let (count, region) = (given.nodes.len(), slab.region());
        let placed = |nodes: Vec<Point>| {
            Some(given.with_nodes(nodes))
                .filter(|own| own.nodes.len() == count && own.check(&region).is_ok())
        };
        let (baseline, distortion, surface, older, flow, mut ledger) =
            sections.read(SURFACE, |reader| {
                let baseline = (reader.count()? as u32, reader.list_of(1)?[0]);
                let (distortion, surface) =
                    (read_points(reader)?.pop(), placed(read_points(reader)?)?);
                let (older, known) = (placed(read_points(reader)?), placed(read_points(reader)?)?);
                let flow =
                    slab.flow(&known, DVector::from_column_slice(reader.list_of(count)?)).ok()?;
                let mut ledger =
                    Ledger::new(&scenario, &surface, vec![0.0; surface.drop_count()], 0.0);
                ledger.read(reader)?;
                Some((baseline, distortion, surface, older, flow, ledger))
            })?;
        ledger.read_leaks(sections);
        let warm = WarmStart {
            flow,
            forecasts: Forecasts::read_cache(sections, surface.curvature().into()),
        };
        let origin = super::origin(&scenario);
        Some(Self {
            scenario,
            origin,
            slab,
            surface,
            older,
            warm,
            ledger,
            field: None,
            distortion,
            baseline_step: baseline.0,
            baseline_time: baseline.1,
        })
    }
}
