//! How wrong the cut cells make a drop whose viscosity differs from its surroundings'.
//!
//! The cut cells misplace the change of viscosity by part of a cell, so every error here is some
//! factor over the cells in the drop's radius. The factors are fitted to boundary-integral results
//! and to runs on refined, fitted meshes.

use super::{
    Examined, Found, PLACE_ERROR, Situation, Subject, damping::frequency, finding::Finding,
    frame::number, relaxation_rate, remedies,
};
use crate::{
    error::Cause,
    flow::slab::Slab,
    interface::{Surface, polygon},
    record::record,
    remedy,
    report::WarningCode,
    scenario::{CutCells, MeshKind, Scenario, Walls},
    scheme::Point,
};

/// The error of a speed that is worth a warning, in the plane and in three dimensions.
const SPEED_ERROR: f64 = 0.03;
const SPATIAL_SPEED_ERROR: f64 = 0.05;

/// An outline's error can be this many times the fitted one.
const SCATTER: f64 = 1.6;

/// What a drop has gone through.
#[derive(Clone, Copy)]
pub struct Motion {
    /// The way that gravity has moved it, in radii.
    pub travel: f64,
    /// The time for which the walls have sheared it.
    pub duration: f64,
    pub radius: f64,
}

fn ratio(Scenario { inside, outside, .. }: &Scenario) -> f64 {
    inside.viscosity / outside.viscosity
}

/// From 0 for equal viscosities to 1, and a half where one exceeds the other by the factor 1 + `half`.
fn saturating(scenario: &Scenario, half: f64) -> f64 {
    let contrast = ratio(scenario).max(1.0 / ratio(scenario)) - 1.0;
    contrast / (contrast + half)
}

/// The relative error of a drop's speed, for its radius and its largest curvature in cells.
pub(super) fn speed_error(scenario: &Scenario, radius: f64, sharpest: f64) -> f64 {
    let saturating = |half| saturating(scenario, half);
    let is_pushed = scenario.weight() > 0.0;
    let is_strained =
        matches!(scenario.domain.walls, Walls::Shear(rate) | Walls::Extension(rate) if rate != 0.0);
    let (is_driven, rule) = (is_pushed || is_strained, scenario.mesh.cut_cells);
    if ratio(scenario) < 1.0 {
        return match (scenario.mesh.pressure_jumps(), is_driven) {
            (true, _) => 0.11 / radius * saturating(8.0),
            // Without the jump, a bubble that is driven suffers where it grows a tip.
            (false, true) => (0.07 / radius).max(0.028 * sharpest) * saturating(30.0),
            (false, false) => 0.16 / radius * saturating(30.0),
        };
    }
    let is_alone_in_shear =
        scenario.drops.len() == 1 && matches!(scenario.domain.walls, Walls::Shear(_));
    // A stiff drop that is pushed along suffers most, because its cut cells go with it like a skin.
    let factor = match (rule, is_pushed, is_driven) {
        (CutCells::Jump | CutCells::Layered, true, _) => 0.85 * saturating(70.0),
        // In shear, a lone one mostly turns.
        (CutCells::Jump, false, true) if is_alone_in_shear => 0.1 * saturating(100.0),
        (CutCells::Jump, false, _) => 0.25 * saturating(100.0),
        (CutCells::Layered, false, _) | (CutCells::Mean | CutCells::Fraction, _, false) => {
            0.29 * saturating(100.0)
        }
        (CutCells::Mean | CutCells::Fraction, _, true) => 1.7 * saturating(18.0),
    };
    factor / radius
}

/// The same in three dimensions. The cut cells make a viscous drop seem larger. That slows it, changes
/// its straining in shear by half as much, and hardly affects its relaxing.
fn spatial_speed_error(scenario: &Scenario, radius: f64) -> f64 {
    let is_sheared = matches!(scenario.domain.walls, Walls::Shear(rate) if rate != 0.0);
    let share = if scenario.weight() > 0.0 { 1.0 } else { 0.5 * f64::from(is_sheared) };
    share * (ratio(scenario) - 1.0).max(0.0) / (ratio(scenario) + 19.0) / radius
}

/// The error of an outline that builds up in this motion, in cells.
fn outline_error(scenario: &Scenario, Motion { travel, duration, radius }: Motion) -> f64 {
    let (is_stiff, is_alone) = (ratio(scenario) > 1.0, scenario.drops.len() == 1);
    let per_radius = match scenario.mesh.cut_cells {
        CutCells::Jump if is_stiff => 0.55 * saturating(scenario, 75.0),
        CutCells::Jump | CutCells::Layered | CutCells::Mean | CutCells::Fraction => {
            speed_error(scenario, 1.0, 0.0) / if is_stiff { SCATTER } else { 1.0 }
        }
    };
    let Walls::Shear(rate) = scenario.domain.walls else { return per_radius * travel };
    // Tension makes a lone drop forget its past in a few of its relaxation times.
    let memory = 3.0 / capillary_rate(scenario, radius);
    let strain = rate.abs() * if is_alone { duration.min(memory) } else { duration };
    let per_strain = match (is_stiff, is_alone) {
        (true, true) => 0.035,
        (false, true) => 0.02,
        (_, false) => 0.05,
    };
    per_radius * travel + per_strain * saturating(scenario, 6.0) * strain
}

/// The largest cell at which the cut cells put the outline off by at most this share of the radius,
/// and give no cause for a warning.
pub fn accurate_cell(scenario: &Scenario, motion: Motion, share: f64) -> f64 {
    let for_speed = match (scenario.is_spatial(), scenario.inertia) {
        (true, _) => spatial_speed_error(scenario, 1.0) / SPATIAL_SPEED_ERROR,
        (_, true) => 0.0,
        _ => speed_error(scenario, 1.0, 0.0) / SPEED_ERROR,
    };
    motion.radius / (outline_error(scenario, motion) / share).max(1.1 * for_speed)
}

/// The rate at which tension changes a drop's shape: that of its relaxing, or with inertia of its
/// ringing if that is slower.
pub fn capillary_rate(scenario: &Scenario, radius: f64) -> f64 {
    let relaxing = relaxation_rate(scenario, radius);
    if scenario.inertia { relaxing.min(frequency(scenario, radius)) } else { relaxing }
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
        let duration = f64::from(books.steps) * scenario.dt;
        let travel = match scenario.domain.walls {
            _ if weight == 0.0 => 0.0,
            Walls::NoSlip => (books.work_done / weight).abs() / self.radius,
            // The walls work too, so the speed is Hadamard and Rybczynski's, roughly.
            _ => 0.2 * scenario.weight() * self.radius / scenario.outside.viscosity * duration,
        };
        let motion = Motion { travel, duration, radius: self.radius };
        let astray = outline_error(scenario, motion) * self.cell;
        (error > SPEED_ERROR || SCATTER * astray > PLACE_ERROR * self.radius)
            .then(|| self.cut_cells(error.max(astray / self.radius)))
    }
}

impl Subject<'_, Slab> {
    pub(super) fn contrast(&self) -> Found<Point<Slab>> {
        let error = spatial_speed_error(self.run.scenario, self.radius / self.cell);
        (error > SPATIAL_SPEED_ERROR).then(|| self.cut_cells(error))
    }
}

impl<F: Examined> Subject<'_, F> {
    pub(super) fn cut_cells(&self, error: f64) -> (WarningCode, Point<F>, Finding) {
        let scenario = self.run.scenario;
        let (ratio, cells) =
            (scenario.inside.viscosity / scenario.outside.viscosity, self.radius / self.cell);
        let advice = if scenario.may_fit() {
            "Set mesh.kind to \"fitted\", or reduce mesh.h."
        } else {
            "Reduce mesh.h."
        };
        let text = format!(
            "is {} times as viscous as its surroundings and {cells:.1} cells in radius, so the cut cells may put its \
             speed or its shape off by about {}%. {advice}",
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
