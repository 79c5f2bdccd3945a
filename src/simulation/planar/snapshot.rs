//! Stopping a run and going on with it: what each section of a snapshot holds.

use super::{Ledger, Motion, Planar, Track, edit};
use crate::{
    codec::{Reader, Sections, Tag},
    diagnostics::{Frame, Given},
    flow::{Bulk, Flow, Forecasts, Handover, Tuning},
    interface::{Interface, Surface},
    mesh::{Mesh, fitted::Fitted},
    scenario::{MeshKind, Scenario},
    scheme::Unstable,
};
use nalgebra::DVector;
use std::rc::Rc;

/// The baseline's step and time, and what the warnings remember.
const TIME: Tag = *b"TIME";
/// The curve, and its nodes one step earlier.
const CURVE: Tag = *b"CURV";
const BOOKS: Tag = *b"BOOK";
/// A wiggle that the last explicit step amplified.
const UNSTABLE: Tag = *b"UNST";
/// The known curve and the force of the last flow, from which that is solved again.
const FLOW: Tag = *b"FLOW";
/// A fitted mesh.
const MESH: Tag = *b"MESH";
/// With inertia: the velocity now and a step earlier, the last kick, and the last flow's unknowns.
const VELOCITY: Tag = *b"VELO";
/// The same as 0.2.0 wrote it, with sqrt(rho) u at each triangle's nodes in place of the velocity.
const ROOTS: Tag = *b"MOTN";

impl Planar {
    pub fn snapshot(&self) -> Vec<u8> {
        let Track { curve, older, forecasts, ledger } = &self.track;
        let Flow { placement, force, response, .. } = &*self.flow;
        let mut sections = Sections::default();

        let writer = sections.add(TIME);
        writer.count(self.baseline_step as usize);
        writer.list(&[self.baseline_time, self.given.longest, self.given.sharpest]);
        writer.points(self.distortion.as_slice());

        let writer = sections.add(CURVE);
        writer.curve(curve);
        writer.points(older.as_ref().map_or(&[], |older| &older.nodes));

        ledger.write(sections.add(BOOKS));
        ledger.write_leaks(&mut sections);
        if let Some(Unstable { at, longest }) = self.unstable {
            sections.add(UNSTABLE).list(&[at.x, at.y, longest]);
        }

        let writer = sections.add(FLOW);
        writer.curve(&placement.curve);
        writer.list(force.as_slice());

        if let Some(Fitted { mesh, remeshes, threshold, .. }) = &placement.fitted {
            let corners = mesh.topology.nodes.iter().flat_map(|nodes| &nodes[..3]);
            let writer = sections.add(MESH);
            writer.points(&mesh.vertices);
            writer.list(&corners.map(|&vertex| f64::from(vertex)).collect::<Vec<_>>());
            writer.points(&mesh.topology.anchors);
            writer.list(&[*threshold, f64::from(*remeshes)]);
        }
        if let Some(Motion { now, older, kick, .. }) = &self.motion {
            let writer = sections.add(VELOCITY);
            writer.list(now);
            writer.list(older.as_deref().unwrap_or_default());
            writer.list(kick);
            writer.list(response.values.as_slice());
            writer.list(response.jumps.as_slice());
        }
        forecasts.write_cache(&mut sections);
        self.flow.write_cache(&mut sections);
        sections.into_bytes(&self.scenario)
    }

    /// `None` if the sections are not those of a run of this scenario.
    pub fn read(scenario: Scenario, sections: &mut Sections, tuning: Tuning) -> Option<Self> {
        let bulk = edit::bulk(&scenario, tuning, None);
        read(scenario, bulk, sections)
    }
}

fn read(scenario: Scenario, mut bulk: Bulk, sections: &mut Sections) -> Option<Planar> {
    let (baseline_step, [baseline_time, longest, sharpest], distortion) =
        sections.read(TIME, |reader| {
            Some((
                reader.count()? as u32,
                <[f64; 3]>::try_from(reader.list()?).ok()?,
                reader.points()?.pop(),
            ))
        })?;
    let mut track = read_track(&scenario, &bulk, sections)?;
    let (flow, mut motion) = read_flow(&scenario, &mut bulk, sections)?;
    if let Some(motion) = &mut motion {
        motion.kinetic_energy = track.ledger.books().kinetic_energy;
        // Without the velocity's past, BDF2 starts again.
        track.older.take_if(|_| motion.older.is_none());
    }
    let unstable = sections.read(UNSTABLE, |reader| {
        let &[x, y, longest] = reader.list()? else { return None };
        Some(Unstable { at: [x, y].into(), longest })
    });
    Some(Planar {
        unstable,
        frame: Frame::new(&scenario.domain),
        field: None,
        given: Given { longest, sharpest },
        flow: Rc::new(flow),
        scenario,
        bulk,
        track,
        motion,
        distortion,
        baseline_step,
        baseline_time,
    })
}

fn read_track(scenario: &Scenario, bulk: &Bulk, sections: &mut Sections) -> Option<Track> {
    let (curve, nodes) = sections.read(CURVE, |reader| {
        Some((reader.curve(bulk.layout.geometry, bulk.region())?, reader.points()?))
    })?;
    let older = (nodes.len() == curve.nodes.len()).then(|| curve.moved(|k| nodes[k]));
    let mut ledger = Ledger::new(scenario, &curve, bulk.inflow(&curve), 0.0);
    sections.read(BOOKS, |reader| ledger.read(reader))?;
    ledger.read_leaks(sections);
    let forecasts = Forecasts::read_cache(sections, curve.curvature().into());
    Some(Track { curve, older, forecasts, ledger })
}

fn read_flow(
    scenario: &Scenario,
    bulk: &mut Bulk,
    sections: &mut Sections,
) -> Option<(Flow, Option<Motion>)> {
    let (known, force) = sections.read(FLOW, |reader| {
        let known = reader.curve(bulk.layout.geometry, bulk.region())?;
        let parts = if scenario.inertia { 1..=1 } else { 1..=2 };
        let fits = |force: &&[f64]| parts.clone().any(|n| force.len() == n * known.nodes.len());
        let force = DVector::from_column_slice(reader.list().filter(fits)?);
        Some((known, force))
    })?;
    let cache = bulk.read_cache(sections);
    let (mut flow, motion) = if scenario.inertia {
        let mut read = |tag| {
            sections.read(tag, |reader| read_motion(reader, tag, scenario, bulk, (&known, &force)))
        };
        read(VELOCITY).or_else(|| read(ROOTS)).map(|(flow, motion)| (flow, Some(motion)))?
    } else if scenario.mesh.kind == MeshKind::Fitted {
        let fitted = sections.read(MESH, |reader| read_mesh(reader, &known))?;
        let handover = Handover { fitted: Some(&fitted), ..Handover::default() };
        (bulk.flow(&known, handover, force).ok()?, None)
    } else {
        (bulk.flow(&known, cache.handover(), force).ok()?, None)
    };
    cache.restore(&mut flow);
    Some((flow, motion))
}

fn read_mesh(reader: &mut Reader, curve: &Interface) -> Option<Fitted> {
    let vertices = reader.points()?;
    let corners: Vec<u32> = reader.list()?.iter().map(|&vertex| vertex as u32).collect();
    let (triangles, anchors) = (corners.as_chunks().0, reader.points()?);
    let &[threshold, remeshes] = reader.list()? else { return None };
    let is_within = corners.iter().max().is_some_and(|&last| last as usize + 1 == vertices.len());
    if !is_within || anchors.len() != triangles.len() {
        return None;
    }
    let mut fitted =
        Fitted::around(Mesh::new(vertices, triangles, Vec::new(), anchors), curve, threshold)?;
    fitted.remeshes = remeshes as u32;
    Some(fitted)
}

fn read_motion(
    reader: &mut Reader,
    tag: Tag,
    scenario: &Scenario,
    bulk: &mut Bulk,
    (known, force): (&Interface, &DVector<f64>),
) -> Option<(Flow, Motion)> {
    let mesh = bulk.uniform_mesh()?;
    let count = 2 * mesh.node_count();
    let (now, older, kick) = if tag == VELOCITY {
        let mut next = || reader.list_of(count).map(<[f64]>::to_vec);
        (next()?, next(), next().unwrap_or_default())
    } else {
        let roots = reader.points().filter(|roots| roots.len() == 6 * mesh.triangle_count())?;
        // The older state's densities were not kept, so it has no velocity.
        reader.list()?;
        (bulk.medium_at(known).velocity_of(roots.as_chunks().0), None, Vec::new())
    };
    let motion = Motion { older, kick, ..Motion::new(now, bulk, known) };
    let values = reader.list().filter(|values| values.len() >= count)?;
    let jumps = reader.list_of(known.ranges.len())?;
    let mut flow = motion.flow(scenario, bulk, (known, force.clone()), values).ok()?;
    flow.response.jumps.copy_from_slice(jumps);
    Some((flow, motion))
}
