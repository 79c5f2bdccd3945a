//! How wrong the cut cells make a drop whose viscosity differs from its surroundings'.
//!
//! A cut cell has one material, which misplaces the change of viscosity by part of a cell. The
//! constants are fitted to boundary-integral results and to refined runs.

use super::{
    Examined, Found, PLACE_ERROR, Situation, Subject, finding::Finding, frame::number, remedies,
};
use crate::{
    error::Cause,
    interface::{Surface, polygon},
    record::record,
    remedy,
    report::WarningCode,
    scenario::{CutCells, MeshKind, Scenario, Walls},
    scheme::Point,
};

/// The error of a speed that is worth a warning.
const SPEED_ERROR: f64 = 0.03;

/// The relative error of a drop's speed, for its radius and its largest curvature in cells.
pub(super) fn speed_error(scenario: &Scenario, radius: f64, sharpest: f64) -> f64 {
    let ratio = scenario.inside.viscosity / scenario.outside.viscosity;
    let contrast = ratio.max(1.0 / ratio) - 1.0;
    let saturating = |half: f64| contrast / (contrast + half);
    let is_pushed = scenario.weight() > 0.0;
    let is_sheared = matches!(scenario.domain.walls, Walls::Shear(rate) if rate != 0.0);
    let is_strained =
        is_sheared || matches!(scenario.domain.walls, Walls::Extension(rate) if rate != 0.0);
    if ratio < 1.0 {
        // A bubble that is driven suffers where it grows a tip.
        let error = if is_pushed || is_strained {
            (0.07 / radius).max(0.028 * sharpest)
        } else {
            0.16 / radius
        };
        return error * saturating(30.0);
    }
    // A stiff drop that is pushed along suffers most, because its cut cells go with it like a skin.
    // Alone in a shear, it turns at the same rate whatever its skin.
    let cells = match (scenario.mesh.cut_cells, is_pushed, is_strained) {
        (CutCells::Layered | CutCells::Jump, true, _) => 0.85 * saturating(70.0),
        (CutCells::Layered | CutCells::Jump, ..) if is_sheared && scenario.drops.len() == 1 => {
            0.1 * saturating(100.0)
        }
        (CutCells::Layered | CutCells::Jump, ..)
        | (CutCells::Mean | CutCells::Fraction, false, false) => 0.29 * saturating(100.0),
        (CutCells::Mean | CutCells::Fraction, ..) => 1.7 * saturating(18.0),
    };
    cells / radius
}

pub(super) fn cause(Scenario { inside, outside, .. }: &Scenario) -> Cause {
    if inside.viscosity > outside.viscosity { Cause::ViscousDrop } else { Cause::InviscidDrop }
}

impl Subject<'_> {
    /// In Stokes flow. With inertia this error is one of several, which `speed` adds up.
    pub(super) fn contrast(&self) -> Found {
        let Situation { scenario, curve, books, .. } = self.run;
        if !self.is_unfitted || scenario.inertia {
            return None;
        }
        let curvature = &curve.curvature()[curve.ranges[self.index].clone()];
        let sharpest = curvature.iter().fold(0.0, |most, kappa| kappa.abs().max(most));
        let error = speed_error(scenario, self.radius / self.cell, sharpest * self.cell);
        // Gravity's work tells how far the drops have gone, and so how far astray.
        let weight = scenario.weight() * curve.volumes().iter().sum::<f64>();
        let travel = if weight > 0.0 && scenario.domain.walls == Walls::NoSlip {
            books.work_done / weight
        } else {
            0.0
        };
        (error > SPEED_ERROR || error * travel.abs() > PLACE_ERROR * self.radius)
            .then(|| self.cut_cells(error))
    }
}

impl<F: Examined> Subject<'_, F> {
    pub(super) fn cut_cells(&self, error: f64) -> (WarningCode, Point<F>, Finding) {
        let scenario = self.run.scenario;
        let (ratio, cells) =
            (scenario.inside.viscosity / scenario.outside.viscosity, self.radius / self.cell);
        let advice = if scenario.inertia || scenario.is_spatial() {
            "Reduce mesh.h."
        } else {
            "Set mesh.kind to \"fitted\", or reduce mesh.h."
        };
        let text = format!(
            "is {} times as viscous as its surroundings and {cells:.1} cells in radius, so the cut cells may put its \
             speed off by about {}%. {advice}",
            number(ratio, 2),
            number(100.0 * error.min(0.5), 1)
        );
        let finding = Finding::new(cause(scenario), text)
            .values(record! {"ratio": ratio, "cells": cells, "error": error})
            .remedies([remedy::fitted_mesh(), remedies::finer_mesh(scenario)]);
        (WarningCode::ViscousDrop, self.center, finding)
    }
}

impl Situation<'_> {
    /// `mean` counts every cut triangle as half full, which can add up to another drop.
    pub(super) fn misweighed(&self) -> Found {
        let (mesh, placement) = (self.scenario.mesh, &self.flow.placement);
        let matters = self.scenario.weight() > 0.0 && self.bulk.region().hole.is_none();
        if !matters || mesh.kind == MeshKind::Fitted || mesh.cut_cells != CutCells::Mean {
            return None;
        }
        let seen = placement.inside().iter().sum::<f64>() * placement.mesh.triangle(0).area();
        let error = (seen / placement.curve.drops().map(polygon::area).sum::<f64>() - 1.0).abs();
        (error > SPEED_ERROR).then(|| {
            let text = format!(
                "The cut cells get the drops' weight wrong by {:.0}%. Set mesh.cutCells to \"jump\", or reduce mesh.h.",
                100.0 * error
            );
            let finding = Finding::new(Cause::Misweighed, text)
                .values(record! {"error": error})
                .remedies([remedy::default_cut_cells(), remedies::finer_mesh(self.scenario)]);
            (WarningCode::UnderResolved, placement.curve.nodes[0], finding)
        })
    }
}
