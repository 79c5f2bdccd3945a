//! Signs that a run in three dimensions is wrong although the identities hold. The thresholds come
//! from comparisons with refined runs, which `docs/three-dimensions.md` describes.

use super::{Situation, locate, obstacle, place};
use crate::{
    diagnostics::{
        finding::Finding,
        frame::{number, rounded},
        pace::{RELAXATIONS_A_STEP, REYNOLDS},
        remedies,
    },
    error::Cause,
    interface::{
        Surface,
        polyhedra::{Point, quality::Quality},
    },
    record::record,
    remedy,
    report::{Warning, WarningCode},
    scenario::Scenario,
};

/// A drop of fewer cells in radius may relax a tenth too slowly.
const SMALL_CELLS: f64 = 2.0;
/// The flow cannot see wiggles shorter than a cell, so it cannot damp them.
const CROWDED_NODES_PER_CELL: f64 = 4.0;
/// An edge this many cells long skips flow that the mesh resolves.
const LONG_EDGE_CELLS: f64 = 2.0;
/// In degrees: a triangle's least angle, and how far it leans from the normal at one of its nodes.
const THIN_TRIANGLE: f64 = 15.0;
const SHARP_TILT: f64 = 30.0;
/// A sphere of fewer nodes has an area over 1% too large.
const FEWEST_NODES: usize = 92;
/// The mean bump, in units of a sphere's curvature.
const WRINKLED: f64 = 0.3;
/// The error of a speed, from the cut cells, that is worth a warning.
const SPEED_ERROR: f64 = 0.05;
/// A step is too long if the surface moves this many radii in it. So is one of a few relaxation
/// times, or of this much shear, that changes the area by this share.
const RADII_A_STEP: f64 = 0.3;
const SHEAR_A_STEP: f64 = 0.5;
const RESHAPING: f64 = 0.005;

/// A check's text is the rest of a sentence that starts with the drop.
type Found = Option<(WarningCode, Point, Finding)>;

/// One drop under examination.
struct Subject<'a> {
    run: &'a Situation<'a>,
    index: usize,
    normals: &'a [Point],
    quality: Quality,
    radius: f64,
    center: Point,
    cell: f64,
}

impl Situation<'_> {
    pub fn warnings(&self) -> Vec<Warning> {
        let (surface, normals, mut warnings) = (self.surface, self.surface.normals(), Vec::new());
        for index in 0..surface.drop_count() {
            let drop = Subject {
                run: self,
                index,
                normals: &normals,
                quality: Quality::new(surface, &normals, index),
                radius: surface.radius(index),
                center: surface.centroid(index),
                cell: self.slab.grid.cell.max(),
            };
            let checks = [
                Subject::size,
                Subject::triangles,
                Subject::contrast,
                Subject::film,
                Subject::reynolds,
                Subject::step,
                Subject::distortion,
            ];
            for (code, at, mut finding) in checks.iter().filter_map(|check| check(&drop)) {
                finding.text = format!("drops[{index}] {}", finding.text);
                let (at, finding) = locate(finding.about(index), at + self.origin);
                warnings.push(finding.into_warning(code, at, self.scenario));
            }
        }
        warnings
    }
}

impl Subject<'_> {
    fn place(&self, at: Point) -> String {
        place(at + self.run.origin, self.run.scenario)
    }

    fn node_count(&self) -> usize {
        self.run.surface.nodes_of(self.index).len()
    }

    fn size(&self) -> Found {
        let cells = self.radius / self.cell;
        if cells < SMALL_CELLS {
            let text = format!(
                "is only {} cells in radius, so the flow cannot resolve it. Reduce mesh.h or enlarge the drop.",
                number(cells, 2)
            );
            let finding =
                Finding::new(Cause::SmallDrop, text).values(record! {"cells": cells}).remedies([
                    remedies::cells_of_size(self.run.scenario, rounded(self.radius / 3.0, 1)),
                ]);
            return Some((WarningCode::SmallDrop, self.center, finding));
        }
        // So many nodes, on equilateral triangles, are a cell apart.
        let spaced = self.run.surface.area(self.index) / (0.866 * self.cell * self.cell);
        let (per_cell, nodes) =
            ((self.node_count() as f64 / spaced).sqrt(), (2.25 * spaced).round());
        (per_cell > CROWDED_NODES_PER_CELL).then(|| {
            let text = format!(
                "has {per_cell:.1} nodes a cell, and the flow cannot damp wiggles shorter than a cell. \
                 Use about {nodes} nodes."
            );
            let finding = Finding::new(Cause::CrowdedNodes, text)
                .values(record! {"nodesPerCell": per_cell, "nodes": nodes})
                .remedies([remedies::other_nodes(self.run.scenario, self.index, 1.5 / per_cell)]);
            (WarningCode::CrowdedNodes, self.center, finding)
        })
    }

    fn triangles(&self) -> Found {
        let Quality { angle, tilt, longest, .. } = self.quality;
        let (cells, mut advice) = (longest.value / self.cell, "Start again with more nodes.");
        let (cause, what, at, values) = if angle.value < THIN_TRIANGLE {
            advice = "It is too far from round for them, and the run stops at 5°.";
            let what = format!("has a triangle with an angle of {:.0}°", angle.value);
            (Cause::ThinTriangles, what, angle.at, record! {"degrees": angle.value})
        } else if tilt.value > SHARP_TILT {
            let degrees = 2.0 * tilt.value;
            (
                Cause::SharpCorner,
                format!("turns by {degrees:.0}° at one node"),
                tilt.at,
                record! {"degrees": degrees},
            )
        } else if cells > LONG_EDGE_CELLS {
            let what = format!("has stretched to {cells:.1} cells between nodes");
            (Cause::LongSegment, what, longest.at, record! {"cells": cells})
        } else if self.node_count() < FEWEST_NODES {
            (Cause::CoarseCorner, "has a corner between long edges".into(), tilt.at, record! {})
        } else if self.run.surface.bumps(self.index).mean > WRINKLED {
            advice = "Reduce mesh.h.";
            (Cause::Zigzag, "is wrinkled".into(), tilt.at, record! {})
        } else {
            return None;
        };
        let text =
            format!("{what}, near {}, so its nodes do not resolve it. {advice}", self.place(at));
        // More triangles would be just as thin.
        let more = (cause != Cause::ThinTriangles)
            .then(|| remedies::other_nodes(self.run.scenario, self.index, 1.5));
        let finding = Finding::new(cause, text).values(values).remedies(Vec::from_iter(more));
        Some((WarningCode::UnderResolved, at, finding))
    }

    fn contrast(&self) -> Found {
        let (scenario, cells) = (self.run.scenario, self.radius / self.cell);
        let ratio = scenario.inside.viscosity / scenario.outside.viscosity;
        // The cut cells make a viscous drop seem larger, which slows it but hardly its relaxing.
        let error = (ratio - 1.0) / (ratio + 19.0) / cells;
        (error > SPEED_ERROR && self.run.slab.physics.is_forced()).then(|| {
            let text = format!(
                "is {} times as viscous as its surroundings and {cells:.1} cells in radius, so the cut cells may put its \
                 speed off by about {}%. Reduce mesh.h.",
                number(ratio, 2),
                number(100.0 * error.min(0.5), 1)
            );
            let finding = Finding::new(Cause::ViscousDrop, text)
                .values(record! {"ratio": ratio, "cells": cells, "error": error})
                .remedies([remedies::finer_mesh(scenario)]);
            (WarningCode::ViscousDrop, self.center, finding)
        })
    }

    fn film(&self) -> Found {
        let (thickness, film) =
            self.run.film(self.normals, self.index, self.quality.longest.value)?;
        let text = format!(
            "is within {} of {} near {}, and the mesh does not resolve so thin a film. Reduce mesh.h.",
            number(thickness, 2),
            obstacle(film),
            self.place(film.at)
        );
        let finding = Finding::new(Cause::ThinFilm, text)
            .values(film.with.values().and(record! {"thickness": thickness}))
            .remedies([remedies::finer_mesh(self.run.scenario)]);
        Some((WarningCode::ThinFilm, film.at, finding))
    }

    /// The largest speed of the surface along its normal.
    fn speed(&self) -> f64 {
        let (flux, nodes) =
            (&self.run.flow.response.flux, self.run.surface.ranges()[self.index].clone());
        nodes.map(|k| flux[k].abs() / self.normals[k].norm()).fold(0.0, f64::max)
    }

    fn reynolds(&self) -> Found {
        let Scenario { inside, outside, .. } = self.run.scenario;
        // The outer fluid damps a thin drop's insides too.
        let slowness = (outside.density / outside.viscosity)
            .max(inside.density / inside.viscosity.max(outside.viscosity));
        let reynolds = 2.0 * self.radius * self.speed() * slowness;
        (reynolds > REYNOLDS).then(|| {
            let text = format!(
                "would move at a Reynolds number of about {}, but Stokes flow holds only near 1 and below. \
                 Raise both viscosities.",
                number(reynolds, 2)
            );
            let finding = Finding::new(Cause::InertiaMatters, text).values(record! {"reynolds": reynolds});
            (WarningCode::InertiaMatters, self.center, finding)
        })
    }

    fn step(&self) -> Found {
        let Situation { scenario, slab, books, .. } = self.run;
        let viscosity = scenario.inside.viscosity + scenario.outside.viscosity;
        let relaxing = RELAXATIONS_A_STEP * viscosity * self.radius / scenario.surface_tension;
        let mut longest = RADII_A_STEP * self.radius / self.speed();
        if books.last_change.abs() > RESHAPING {
            longest = longest.min(relaxing).min(SHEAR_A_STEP / slab.physics.shear.abs());
        }
        (books.steps > 0 && scenario.dt > longest).then(|| {
            let dt = rounded(longest / 2.0, 1).min(rounded(scenario.dt / 4.0, 2));
            let text = format!(
                "changes faster than the time step can follow. Reduce dt to {} or less.",
                number(dt, 2)
            );
            let finding = Finding::new(Cause::LongStep, text)
                .values(record! {"longest": longest})
                .remedies([remedy::time_step(dt)]);
            (WarningCode::LongStep, self.center, finding)
        })
    }

    fn distortion(&self) -> Found {
        let (at, surface) = (self.run.distortion?, self.run.surface);
        let away =
            |drop| surface.nodes_of(drop).iter().map(|p| (p - at).norm()).fold(f64::MAX, f64::min);
        if (0..surface.drop_count()).any(|other| away(other) < away(self.index)) {
            return None;
        }
        let text = format!(
            "has been wrinkled or moved near {} by the energy multiplier, and not by the flow. \
             Set preserve to \"both\", which falls back instead.",
            self.place(at)
        );
        let finding = Finding::new(Cause::LargeMultipliers, text)
            .remedies([remedy::preserve_both(), remedies::shorter_step(self.run.scenario)]);
        Some((WarningCode::LargeMultipliers, at, finding))
    }
}
