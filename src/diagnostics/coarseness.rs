//! Two errors of a coarse discretisation that leave a drop's shape smooth, and so show in no other
//! check. Their constants are fitted to refined runs.

use super::{
    Found, PLACE_ERROR, Situation, Subject, damping::rings, finding::Finding, frame::number,
    remedies,
};
use crate::{
    error::Cause,
    flow::slab::Slab,
    interface::{Surface, polyhedra},
    record::record,
    report::WarningCode,
};

/// With fewer cells in its radius, a ringing drop can swim.
const PROPELLED_CELLS: f64 = 4.0;

/// A surface of K nodes and n cells in radius relaxes too slowly by `BY_NODES / K + BY_CELLS / n^2`.
const BY_NODES: f64 = 21.0;
const BY_CELLS: f64 = 0.12;
/// The error of that rate which is worth a warning.
const RATE_ERROR: f64 = 0.05;
/// An ellipsoid whose axes differ by less than this factor has nothing to relax.
const SPHERICAL: f64 = 1.005;

impl Subject<'_> {
    /// The scheme does not keep momentum exactly, so each swing of a drop can give it a small push.
    pub(super) fn propulsion(&self) -> Found {
        let Situation { scenario, curve, bulk, memory, .. } = self.run;
        let (cells, start) = (self.radius / self.cell, memory.first_centroid?);
        let is_free = !bulk.is_forced() && curve.ranges.len() == 1;
        let radii = (self.center - start).norm() / self.radius;
        let swims = rings(scenario, self.radius) && is_free && radii > PLACE_ERROR;
        (swims && cells < PROPELLED_CELLS).then(|| {
            let text = format!(
                "has moved by {} of its radius with no force on it. With only {cells:.1} cells in that radius, \
                 the mesh can turn its swinging into a push. Reduce mesh.h.",
                number(radii, 1)
            );
            let finding = Finding::new(Cause::SelfPropelled, text)
                .values(record! {"radii": radii, "cells": cells})
                .remedies([remedies::finer_mesh(scenario)]);
            (WarningCode::UnderResolved, self.center, finding)
        })
    }
}

impl Subject<'_, Slab> {
    /// Hat functions smooth both the force and the flux, which slows a drop's return to a sphere. In
    /// a steady flow that error cancels from the balance of the two.
    pub(super) fn relaxation(&self) -> Found<polyhedra::Point> {
        let Situation { scenario, curve, bulk, .. } = self.run;
        let axes = polyhedra::Point::from(scenario.drops.get(self.index)?.ellipsoid?.semi_axes);
        let relaxes = scenario.surface_tension > 0.0 && axes.max() > SPHERICAL * axes.min();
        let nodes = curve.ranges()[self.index].len() as f64;
        let [by_nodes, by_cells] = [BY_NODES / nodes, BY_CELLS * (self.cell / self.radius).powi(2)];
        let error = by_nodes + by_cells;
        (relaxes && !bulk.physics.is_forced() && error > RATE_ERROR).then(|| {
            let text = format!(
                "relaxes about {}% too slowly with {nodes} nodes on this mesh. Start again with more nodes.",
                number(100.0 * error.min(0.5), 1)
            );
            // The nodes may use up most of the error that the cells leave.
            let factor = (by_nodes / (0.8 * (RATE_ERROR - by_cells)).max(0.01)).sqrt().max(1.2);
            let finding = Finding::new(Cause::CoarseSurface, text)
                .values(record! {"error": error, "nodes": nodes})
                .remedies([remedies::other_nodes(scenario, self.index, factor), remedies::finer_mesh(scenario)]);
            (WarningCode::UnderResolved, self.center, finding)
        })
    }
}
