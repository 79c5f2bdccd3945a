//! How far off the speed of a drop with inertia is.
//!
//! A speed follows from the energy that went into motion and into drag. So each error counts by its
//! share of that, the errors add up, and the largest names the cause. The constants are fitted to the
//! distance from refined runs of real fluids.

use super::{Found, Situation, Subject, contrast, finding::Finding, frame::number, remedies};
use crate::{
    error::Cause,
    interface::{Point, Surface},
    record::record,
    remedy,
    report::WarningCode,
    scenario::{Scenario, Scheme},
};

/// The error that is worth a warning.
const SPEED_ERROR: f64 = 0.08;
/// The drag's error, per cell in a boundary layer's thickness: around a bubble, and twice that
/// around a stiff drop.
const LAYER: f64 = 0.05;
/// The share of the cut cells' error in Stokes flow that halving the cells shows.
const SKIN: f64 = 0.41;
/// How much that counts while a drop gathers speed, per share of its mass that is displaced fluid.
const ADDED_MASS: f64 = 0.7;
/// The speed's error, per share of the energy that the bulk loses or is repaid.
const LOSS: f64 = 0.5;
/// Below this share of the surface energy, a loss is only the sliding of the nodes.
const SLIDING: f64 = 1e-4;

impl Subject<'_> {
    /// The speed of the drop's centre along gravity.
    fn settling(&self) -> Option<f64> {
        let Situation { scenario, curve, flow, .. } = self.run;
        let (known, down) = (&flow.placement.curve, Point::from(scenario.gravity::<2>()));
        let (nodes, down) = (known.ranges.get(self.index)?.clone(), down.try_normalize(0.0)?);
        let moments =
            nodes.map(|k| flow.response.flux[k] * down.dot(&(known.nodes[k] - self.center)));
        Some(moments.sum::<f64>().abs() / curve.volume(self.index))
    }

    /// Each cause with its part of the error, and the cells in the outer boundary layer's thickness.
    fn errors(&self) -> ([(Cause, f64); 3], f64) {
        let Situation { scenario, curve, books, repaid, .. } = self.run;
        let Scenario { inside, outside, scheme, .. } = scenario;
        // In free fall, a drag that is wrong by some share changes the speed as this sum would.
        let spent = books.dissipated + books.kinetic_energy * 4.0 / 3.0;
        let (drag, cells) = (books.dissipated / spent, self.radius / self.cell);
        let speed = self.settling().unwrap_or(0.0);
        let layer =
            (outside.viscosity * self.radius / (outside.density * speed)).sqrt() / self.cell;
        let stiffness = inside.viscosity / (inside.viscosity + outside.viscosity);
        let sliding = SLIDING * scenario.surface_tension * curve.surface();
        let (loser, lost) = if *scheme == Scheme::Cn {
            // A weightless drop gets back what its swing lost, and `damping` judges the rest.
            (Cause::BulkMultiplier, repaid.abs().min(books.work_done))
        } else {
            // A steady gain of speed loses this much, and is none the slower for it.
            let harmless = 1.5 * books.kinetic_energy / f64::from(books.steps);
            (Cause::SchemeDamping, books.missing - harmless)
        };
        // The cut cells go with a stiff drop, so they add to the mass that it must move as well.
        let added = ADDED_MASS * outside.density / (inside.density + outside.density / 2.0);
        let skin = drag + (1.0 - drag) * added.min(1.0);
        let parts = [
            (Cause::BoundaryLayer, drag * LAYER * (1.0 + stiffness) / layer),
            (contrast::cause(scenario), skin * SKIN * contrast::speed_error(scenario, cells, 0.0)),
            (loser, LOSS * (lost - sliding).max(0.0) / spent),
        ];
        (parts, layer)
    }

    pub(super) fn speed(&self) -> Found {
        let scenario = self.run.scenario;
        let (parts, layer) = scenario.inertia.then(|| self.errors())?;
        let error: f64 = parts.iter().map(|part| part.1).sum();
        let (cause, _) = parts.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        // At rest there is nothing to judge by, and the error is no number.
        let error = (error > SPEED_ERROR).then_some(error.min(0.5))?;
        let finer = remedies::finer_mesh_and_step(scenario);
        let (code, why, advice, remedies) = match cause {
            Cause::BoundaryLayer => (
                WarningCode::UnderResolved,
                format!("has a boundary layer only {} cells thick", number(layer, 2)),
                "Reduce mesh.h and dt.",
                vec![finer],
            ),
            Cause::SchemeDamping => (
                WarningCode::NumericalDamping,
                "loses energy to the time scheme, as if the fluids were more viscous".into(),
                "Set scheme to \"cn\", or reduce dt and mesh.h.",
                vec![remedy::crank_nicolson(), remedies::shorter_step(scenario), finer],
            ),
            Cause::BulkMultiplier => (
                WarningCode::LargeMultipliers,
                "stirs a flow whose energy the bulk's multiplier has had to correct by a large share".into(),
                "Reduce mesh.h and dt.",
                vec![finer],
            ),
            _ => return Some(self.cut_cells(error)),
        };
        let text = format!(
            "{why}, which may put its speed off by about {}%. {advice}",
            number(100.0 * error, 1)
        );
        let values = record! {"error": error};
        let values = if cause == Cause::BoundaryLayer {
            values.and(record! {"cells": layer})
        } else {
            values
        };
        Some((code, self.center, Finding::new(cause, text).values(values).remedies(remedies)))
    }
}
