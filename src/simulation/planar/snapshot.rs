//! Stopping a run and going on with it: what each section of a snapshot holds.

use super::{Ledger, Motion, Planar, Track, edit};
use crate::{
    codec::{Reader, Sections, Tag},
    diagnostics::{Frame, Given},
    flow::{Bulk, Flow, Forecasts, Handover, Tuning, towards},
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
/// With inertia: the velocity now and a step earlier, the last kick, the energy that the bulk's
/// multiplier has added, and the last flow's unknowns.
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
        if let Some(Motion { now, older, kick, repaid, .. }) = &self.motion {
            let writer = sections.add(VELOCITY);
            writer.list(now);
            writer.list(older.as_deref().unwrap_or_default());
            writer.list(kick);
            writer.list(&[*repaid]);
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
    let track = read_track(&scenario, &bulk, sections)?;
    let (flow, mut motion) = read_flow(&scenario, &mut bulk, &track, sections)?;
    if let Some(motion) = &mut motion {
        motion.kinetic_energy = track.ledger.books().kinetic_energy;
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
    track: &Track,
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
            sections.read(tag, |reader| {
                let motion = match tag {
                    VELOCITY => read_velocity(reader, bulk)?,
                    _ => {
                        read_roots(reader, bulk, [Some(&known), track.older.as_ref()], scenario.dt)?
                    }
                };
                let values = reader.list().filter(|values| values.len() >= motion.now.len())?;
                let jumps = reader.list_of(known.ranges.len())?;
                let mut flow = motion.flow(scenario, bulk, (&known, force.clone()), values).ok()?;
                flow.response.jumps.copy_from_slice(jumps);
                Some((flow, Some(motion)))
            })
        };
        read(VELOCITY).or_else(|| read(ROOTS))?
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

fn read_velocity(reader: &mut Reader, bulk: &Bulk) -> Option<Motion> {
    let count = 2 * bulk.uniform_mesh()?.node_count();
    let mut next = || reader.list_of(count).map(<[f64]>::to_vec);
    let (now, older, kick) = (next()?, next(), next().unwrap_or_default());
    Some(Motion { now, older, kick, repaid: reader.list_of(1)?[0], ..Motion::default() })
}

/// The state now and the one before, whose densities are those of these `curves`.
fn read_roots(
    reader: &mut Reader,
    bulk: &Bulk,
    curves: [Option<&Interface>; 2],
    dt: f64,
) -> Option<Motion> {
    let count = 6 * bulk.uniform_mesh()?.triangle_count();
    let [now, older] = curves.map(|curve| {
        let roots = reader.points().filter(|roots| roots.len() == count)?;
        let medium = bulk.medium_at(curve?);
        Some((medium.velocity_of(roots.as_chunks().0), medium))
    });
    let (now, medium) = now?;
    let older = older.map(|(older, _)| medium.carry(&older, &towards(&older, &now, 0.5), dt));
    Some(Motion { now, older, ..Motion::default() })
}
