//! Whether the nodes and the mesh resolve a drop's outline.

use super::{
    Found, Situation, Subject, failure,
    finding::Finding,
    frame::{number, rounded},
    remedies,
};
use crate::{
    error::Cause,
    interface::{Interface, Point, film::films, polygon, roughness::Roughness},
    record::record,
    remedy::{self, Remedy},
    report::WarningCode,
};

/// The flow cannot see wiggles shorter than a cell, so it cannot damp them.
const CROWDED_NODES_PER_CELL: f64 = 4.0;
/// A segment this many cells long skips flow that the mesh resolves.
const LONG_SEGMENT_CELLS: f64 = 2.0;
/// A corner sharper than this, in degrees, is no longer a sampled curve.
const SHARP_TURN: f64 = 60.0;
/// A corner that was given, between short segments, rounds off as it should. So what the user drew
/// long or sharp counts only once it is this much worse.
const WORSE: f64 = 1.25;
/// Of the drop's radius: a regular polygon needs 14 nodes.
const COARSE: f64 = 0.21;
const ZIGZAGS: usize = 4;
/// In cells: a film of outer fluid, and a sheet of the drop's own.
const THIN_FILM: [f64; 2] = [1.0, 0.5];
/// In segments. A fitted mesh has a quadratic velocity across any film, but below this its
/// thickness is off by over a tenth.
const THIN_FITTED_FILM: f64 = 0.2;

const PINCH_OFF: &str = "No mesh resolves a pinch-off. Its tips round off later; to avoid them, end the run before the split.";

/// The worst of the outlines as they were given.
#[derive(Clone, Copy)]
pub struct Given {
    pub longest: f64,
    pub sharpest: f64,
}

impl Given {
    pub fn new(curve: &Interface) -> Self {
        curve.drops().fold(Self { longest: 0.0, sharpest: 0.0 }, |given, outline| {
            let Roughness { longest, sharpest, .. } = Roughness::new(curve.geometry, outline, 0.0);
            Self {
                longest: given.longest.max(longest.value),
                sharpest: given.sharpest.max(sharpest.value),
            }
        })
    }
}

impl Subject<'_> {
    /// Whether a place is a neck about to split, or among the tips that a split has left.
    fn is_pinching(&self, at: Point) -> bool {
        let Situation { scenario, curve, .. } = self.run;
        let has_split = curve.ranges.len() > scenario.drops.len();
        let poles = [self.outline[0], self.outline[self.outline.len() - 1]];
        let is_neck = poles.iter().all(|pole| (pole - at).norm() > 2.0 * self.cell);
        scenario.adapt
            && curve.geometry.is_on_axis(self.outline)
            && at.x < self.cell
            && (has_split || is_neck)
            && curve.drops().any(|outline| {
                let tip = Roughness::new(curve.geometry, outline, self.cell).sharpest;
                tip.value > SHARP_TURN && tip.at.x < self.cell
            })
    }

    /// The finding, unless a pinch-off is behind it. That is too sharp for its last few steps.
    fn unless_pinching(&self, at: Point, what: String, finding: Finding) -> Finding {
        if !self.is_pinching(at) {
            return Finding { text: format!("{what} {}", finding.text), ..finding };
        }
        let Situation { scenario, curve, time, .. } = self.run;
        let is_ahead = curve.ranges.len() <= scenario.drops.len();
        let before = is_ahead.then(|| remedies::stop_before_split(scenario, *time));
        Finding::new(Cause::PinchOff, format!("{what} {PINCH_OFF}"))
            .remedies(before.into_iter().collect::<Vec<Remedy>>())
    }

    pub(super) fn size(&self) -> Found {
        let Situation { scenario, curve, .. } = self.run;
        if !self.is_unfitted {
            return None;
        }
        if std::f64::consts::PI * self.radius.powi(2) < self.cell.powi(2) {
            let text = "is smaller than a mesh cell, so the flow cannot resolve it. Reduce mesh.h or enlarge the drop.";
            let finding = Finding::new(Cause::SmallDrop, text)
                .values(record! {"cells": self.radius / self.cell})
                .remedies([remedies::cells_of_size(scenario, rounded(self.radius / 2.0, 1))]);
            return Some((WarningCode::SmallDrop, self.center, finding));
        }
        let segments = self.outline.len() - usize::from(curve.geometry.is_on_axis(self.outline));
        let length: f64 =
            polygon::sides(self.outline).take(segments).map(|(a, b)| (b - a).norm()).sum();
        let per_cell = segments as f64 * self.cell / length;
        (per_cell > CROWDED_NODES_PER_CELL && !scenario.adapt).then(|| {
            let nodes = (1.5 * length / self.cell).round();
            let text = format!(
                "has {per_cell:.1} nodes a cell, and the flow cannot damp wiggles shorter than a cell. \
                 Use about {nodes} nodes, or set adapt to true."
            );
            let finding = Finding::new(Cause::CrowdedNodes, text)
                .values(record! {"nodesPerCell": per_cell, "nodes": nodes})
                .remedies([remedy::adapt(), remedies::other_nodes(scenario, self.index, 1.5 / per_cell)]);
            (WarningCode::CrowdedNodes, self.center, finding)
        })
    }

    pub(super) fn nodes(&self) -> Found {
        let Situation { scenario, curve, books, given, frame, .. } = self.run;
        let Roughness { longest, sharpest, coarsest, zigzags } =
            Roughness::new(curve.geometry, self.outline, self.cell);
        // The first step will adapt what was given.
        let is_final = !scenario.adapt || books.steps > 0;
        let (degrees, cells) = (sharpest.value, longest.value / self.cell);
        let (cause, what, at, values) = if degrees > SHARP_TURN.max(WORSE * given.sharpest) {
            let what = format!("turns by {degrees:.0}° at one node");
            (Cause::SharpCorner, what, sharpest.at, record! {"degrees": degrees})
        } else if is_final
            && longest.value > (LONG_SEGMENT_CELLS * self.cell).max(WORSE * given.longest)
        {
            let what = format!("has stretched to {cells:.1} cells between nodes");
            (Cause::LongSegment, what, longest.at, record! {"cells": cells})
        } else if !scenario.adapt && coarsest.value > COARSE * self.radius {
            let what = "has a corner between long segments".into();
            (Cause::CoarseCorner, what, coarsest.at, record! {})
        } else if !scenario.adapt && zigzags.len() >= ZIGZAGS {
            (Cause::Zigzag, "zigzags within single cells".into(), zigzags[0], record! {})
        } else {
            return None;
        };
        let (advice, remedy) = if scenario.adapt {
            ("Reduce mesh.h.", remedies::finer_mesh(scenario))
        } else {
            ("Set adapt to true, or start again with more nodes.", remedy::adapt())
        };
        let what = format!("{what}, near {}, so its nodes do not resolve it.", frame.place(at));
        let finding = Finding::new(cause, advice).values(values).remedies([remedy]);
        Some((WarningCode::UnderResolved, at, self.unless_pinching(at, what, finding)))
    }

    pub(super) fn film(&self) -> Found {
        let Situation { scenario, curve, bulk, frame, .. } = self.run;
        let mut films = films(curve, self.index, bulk.region(), self.cell);
        films.retain(|film| {
            let cells = THIN_FILM[usize::from(film.is_inside)] * self.cell;
            film.thickness < if self.is_unfitted { cells } else { THIN_FITTED_FILM * film.segment }
        });
        let film = films.into_iter().min_by(|a, b| a.thickness.total_cmp(&b.thickness))?;
        let what = format!(
            "is within {} of {} near {}, and the mesh does not resolve so thin a film.",
            number(film.thickness, 2),
            film.with.name(),
            frame.place(film.at),
        );
        let (advice, remedies) = failure::film_remedy(scenario);
        let finding = Finding::new(Cause::ThinFilm, advice)
            .values(film.with.values().and(record! {"thickness": film.thickness}))
            .remedies(remedies);
        Some((WarningCode::ThinFilm, film.at, self.unless_pinching(film.at, what, finding)))
    }
}
