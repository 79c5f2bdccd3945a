//! The sections of a snapshot that hold the bulk: a fitted mesh, the velocity, and the factors.

use super::{Motion, Planar};
use crate::{
    codec::{Reader, Sections, Tag},
    flow::{Bulk, Flow, Handover, towards},
    interface::Interface,
    mesh::{Mesh, fitted::Fitted},
    scenario::{MeshKind, Scenario},
    simulation::medium::Saved,
};

/// A fitted mesh.
const MESH: Tag = *b"MESH";
/// With inertia: the velocity now and a step earlier, the last kick, the energy that the bulk's
/// multiplier has added, and the last flow's unknowns.
const VELOCITY: Tag = *b"VELO";
/// The same as 0.2.0 wrote it, with sqrt(rho) u at each triangle's nodes in place of the velocity.
const ROOTS: Tag = *b"MOTN";

pub fn write(medium: &Planar, sections: &mut Sections) {
    let Flow { placement, response, .. } = &*medium.flow;
    if let Some(Fitted { mesh, threshold, .. }) = &placement.fitted {
        let corners = mesh.topology.nodes.iter().flat_map(|nodes| &nodes[..3]);
        let writer = sections.add(MESH);
        writer.points(&mesh.vertices);
        writer.list(&corners.map(|&vertex| f64::from(vertex)).collect::<Vec<_>>());
        writer.points(&mesh.topology.anchors);
        writer.list(&[*threshold, f64::from(medium.remeshes())]);
    }
    if let Some(Motion { now, older, kick, repaid, .. }) = &medium.motion {
        let writer = sections.add(VELOCITY);
        writer.list(now);
        writer.list(older.as_deref().unwrap_or_default());
        writer.list(kick);
        writer.list(&[*repaid]);
        writer.list(response.values.as_slice());
        writer.list(response.jumps.as_slice());
    }
    medium.flow.write_cache(sections);
}

pub fn read(
    mut bulk: Bulk,
    scenario: &Scenario,
    Saved { known, force, older, kinetic_energy }: Saved<Interface>,
    sections: &mut Sections,
) -> Option<Planar> {
    (1..=2).find(|count| force.len() == count * known.nodes.len())?;
    let cache = bulk.read_cache(sections);
    let (mut flow, motion) = if scenario.inertia {
        let mut read = |tag| {
            sections.read(tag, |reader| {
                let motion = match tag {
                    VELOCITY => read_velocity(reader, &bulk)?,
                    _ => read_roots(reader, &bulk, [Some(known), older], scenario.dt)?,
                };
                let values = reader.list().filter(|values| values.len() >= motion.now.len())?;
                let jumps = reader.list_of(known.ranges.len())?;
                let mut flow =
                    motion.flow(scenario, &mut bulk, (known, force.clone()), values).ok()?;
                flow.response.jumps.copy_from_slice(jumps);
                Some((flow, Some(Motion { kinetic_energy, ..motion })))
            })
        };
        read(VELOCITY).or_else(|| read(ROOTS))?
    } else if scenario.mesh.kind == MeshKind::Fitted {
        let fitted = sections.read(MESH, |reader| read_mesh(reader, known))?;
        let handover = Handover { fitted: Some(&fitted), ..Handover::default() };
        (bulk.flow(known, handover, force).ok()?, None)
    } else {
        (bulk.flow(known, cache.handover(), force).ok()?, None)
    };
    cache.restore(&mut flow);
    Some(Planar::with(bulk, flow, motion))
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
