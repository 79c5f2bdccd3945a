//! Stopping a run and going on with it. `snapshot` and `read` list the format's parts in one order,
//! which released snapshots depend on.

use super::{
    Frame, Given, Ledger, Motion, Simulation, Track,
    codec::{self, Reader, Writer},
    edit,
};
use crate::{
    error::Result,
    flow::{Before, Bulk, Factors, Flow, Forecast, Momentum, Reuse, Tally, Window},
    interface::{Interface, Rectangle, contact},
    mesh::{Mesh, fitted::Fitted},
    scenario::{MAX_DROPS, MeshKind, Scenario},
};
use nalgebra::DVector;
use std::rc::Rc;

impl Simulation {
    /// All that [`Simulation::restore`] needs to go on as if unbroken.
    pub fn snapshot(&self) -> Vec<u8> {
        let Track { curve, older, forecasts, ledger } = &self.track;
        let mut writer = Writer::default();
        writer.count(self.baseline_step as usize);
        writer.list(&[self.baseline_time, self.given.longest, self.given.sharpest]);
        writer.points(self.distortion.as_slice());
        write_curve(&mut writer, curve);
        writer.points(older.as_ref().map_or(&[], |older| &older.nodes));
        ledger.write(&mut writer);
        for Forecast { differences, gain } in forecasts {
            writer.count(differences.len());
            differences.iter().for_each(|difference| writer.list(difference.as_slice()));
            writer.list(gain.as_slice());
        }

        let Flow { placement, force, response, reuse, .. } = &self.flow;
        write_curve(&mut writer, &placement.curve);
        writer.list(force.as_slice());
        if let Some(Fitted { mesh, remeshes, threshold, .. }) = &placement.fitted {
            let corners = mesh.topology.nodes.iter().flat_map(|nodes| &nodes[..3]);
            writer.points(&mesh.vertices);
            writer.list(&corners.map(|&vertex| f64::from(vertex)).collect::<Vec<_>>());
            writer.points(&mesh.topology.anchors);
            writer.list(&[*threshold, f64::from(*remeshes)]);
        }
        if let Some(Motion { now, older }) = &self.motion {
            writer.points(now.0.as_flattened());
            writer.points(older.as_ref().map_or(&[], |older| older.0.as_flattened()));
            writer.list(response.values.as_slice());
            writer.list(response.jumps.as_slice());
        } else if placement.fitted.is_none() {
            let Tally { stages, solves, latest, pause, patience } = reuse.tally;
            write_curve(&mut writer, &reuse.origin);
            write_curve(&mut writer, &reuse.factors.of.curve);
            writer.list(&[stages, solves, latest, pause, patience].map(f64::from));
        }
        if let Some(Window { bounds, first, age }) = reuse.factors.window {
            writer.points(&[bounds.low, bounds.high, first.low, first.high]);
            writer.count(age as usize);
        }
        writer.finish(&self.scenario.to_json())
    }

    /// The run that gave this snapshot.
    ///
    /// # Errors
    /// `InvalidArgument` if the bytes are damaged, no snapshot, or from a newer release.
    pub fn restore(bytes: &[u8]) -> Result<Self> {
        let (scenario, numbers) = codec::open(bytes)?;
        read(Scenario::from_bytes(scenario)?, &mut Reader(&numbers)).ok_or_else(codec::damaged)
    }
}

fn read(scenario: Scenario, reader: &mut Reader) -> Option<Simulation> {
    let mut bulk = edit::bulk(&scenario, None);
    let baseline_step = reader.count()? as u32;
    let &[baseline_time, longest, sharpest] = reader.list()? else { return None };
    let distortion = reader.points()?.pop();
    let curve = read_curve(reader, &bulk)?;
    let (count, nodes) = (curve.nodes.len(), reader.points()?);
    let older = (nodes.len() == count).then(|| curve.moved(|k| nodes[k]));
    let mut ledger =
        Ledger::new(&curve, bulk.inflow(&curve), 0.0, scenario.surface_tension, scenario.dt);
    ledger.read(reader)?;
    let forecasts = [read_forecast(reader, count)?, read_forecast(reader, count)?];

    let known = read_curve(reader, &bulk)?;
    let force = DVector::from_column_slice(reader.list_of(known.nodes.len())?);
    let (flow, motion) = if scenario.inertia {
        let (mut flow, motion) = read_motion(reader, &scenario, &mut bulk, (&known, force))?;
        flow.reuse.factors.window = read_window(reader);
        (flow, Some(motion))
    } else if scenario.mesh.kind == MeshKind::Fitted {
        let fitted = read_mesh(reader, &known)?;
        (
            bulk.flow(&known, Before { fitted: Some(&fitted), ..Before::default() }, force).ok()?,
            None,
        )
    } else {
        let reuse = read_reuse(reader, &bulk)?;
        let mut flow =
            bulk.flow(&known, Before { reuse: Some(&reuse), ..Before::default() }, force).ok()?;
        flow.reuse = reuse;
        (flow, None)
    };
    Some(Simulation {
        frame: Frame::new(&scenario.domain),
        track: Track { curve, older, forecasts, ledger },
        field: None,
        given: Given { longest, sharpest },
        scenario,
        bulk,
        motion,
        flow,
        distortion,
        baseline_step,
        baseline_time,
    })
}

fn write_curve(writer: &mut Writer, curve: &Interface) {
    writer.count(curve.ranges.len());
    curve.drops().for_each(|outline| writer.points(outline));
}

fn read_curve(reader: &mut Reader, bulk: &Bulk) -> Option<Interface> {
    let count = reader.count().filter(|count| (1..=MAX_DROPS).contains(count))?;
    let outlines = (0..count).map(|_| reader.points().filter(|nodes| nodes.len() > 2));
    let curve = Interface::new(bulk.layout.geometry, outlines.collect::<Option<Vec<_>>>()?);
    contact::check(&curve, bulk.region()).is_ok().then_some(curve)
}

fn read_forecast(reader: &mut Reader, nodes: usize) -> Option<Forecast> {
    let mut differences = Vec::new();
    for _ in 0..reader.count().filter(|&count| count > 0)? {
        differences.push(DVector::from_column_slice(reader.list_of(nodes)?));
    }
    Some(Forecast { differences, gain: reader.list()?.first().copied() })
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

fn read_reuse(reader: &mut Reader, bulk: &Bulk) -> Option<Reuse> {
    let (origin, curve) = (read_curve(reader, bulk)?, read_curve(reader, bulk)?);
    let of = Rc::new(bulk.place(&curve, Before::default()).ok()?);
    let counts: [f64; 5] = reader.list()?.try_into().ok()?;
    let [stages, solves, latest, pause, patience] = counts.map(|count| count.min(1e9) as u32);
    let tally = Tally { stages, solves, latest, pause, patience };
    Some(Reuse { factors: Factors { of, window: read_window(reader) }, origin, tally })
}

/// On a small mesh the snapshot ends without one.
fn read_window(reader: &mut Reader) -> Option<Window> {
    let [a, b, c, d] = reader.points()?.try_into().ok()?;
    let [bounds, first] = [(a, b), (c, d)].map(|(low, high)| Rectangle { low, high });
    Some(Window { bounds, first, age: reader.count()? as u32 })
}

fn read_motion(
    reader: &mut Reader,
    scenario: &Scenario,
    bulk: &mut Bulk,
    pull: (&Interface, DVector<f64>),
) -> Option<(Flow, Motion)> {
    let mesh = bulk.uniform_mesh()?;
    let mut momentum = || {
        let momentum = Momentum(reader.points()?.as_chunks().0.to_vec());
        Some((momentum.0.len() == mesh.triangle_count()).then_some(momentum))
    };
    let motion = Motion { now: momentum()??, older: momentum()? };
    let values = reader.list().filter(|values| values.len() >= 2 * mesh.node_count())?;
    let jumps = reader.list_of(pull.0.ranges.len())?;
    let mut flow = motion.flow(scenario, bulk, pull, values).ok()?;
    flow.response.jumps.copy_from_slice(jumps);
    Some((flow, motion))
}
