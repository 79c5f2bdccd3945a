//! Whether the nodes and the mesh resolve a drop.

use super::{
    Examined, Found, Inspected, Loss, Situation, Subject, failure,
    finding::Finding,
    frame::{number, rounded},
    remedies,
    situation::{Film, Survey},
};
use crate::{
    error::Cause, interface::Surface, record::record, remedy, report::WarningCode, scheme::Point,
};

/// The flow cannot see wiggles shorter than a cell, so it cannot damp them.
const CROWDED_NODES_PER_CELL: f64 = 4.0;
/// What a crowded drop is advised to have.
const NODES_PER_CELL: f64 = 1.5;
/// A vesicle keeps its shape, and with fewer cells than this in its radius the mesh can turn it.
const FEWEST_MEMBRANE_CELLS: f64 = 2.5;
/// An edge this many cells long skips flow that the mesh resolves.
const LONG_EDGE_CELLS: f64 = 2.0;
/// The first nodes may lose this share of a drop's area, or of a membrane's length.
const LOST: f64 = 0.03;
/// They may lie this many radii from the given outline, in the mean square. A regular polygon of 14
/// nodes is that far from its circle.
const STRAYED: f64 = 0.018;
/// A corner sharper than this, in degrees, is no longer a sampled curve.
pub(super) const SHARP_TURN: f64 = 60.0;
/// A triangle with an angle below this, in degrees, gives a poor curvature.
const THIN_TRIANGLE: f64 = 15.0;
/// A corner that was given, between short segments, rounds off as it should. So what the user drew
/// long or sharp counts only once it is this many times worse.
pub(super) const WORSE_THAN_GIVEN: f64 = 1.25;
/// On the uniform mesh, a film of the outer fluid is too thin below this many cells.
const THIN_FILM_CELLS: f64 = 1.0;
/// So is a sheet of the drop's own fluid below this many.
const THIN_SHEET_CELLS: f64 = 0.5;
/// A fitted mesh has a quadratic velocity across any film, but below this share of a segment the
/// film's thickness is off by over a tenth.
const THIN_FITTED_FILM: f64 = 0.2;

const PINCH_OFF: &str = "No mesh resolves a pinch-off. Its tips round off later; to avoid them, end the run before the split.";

impl<F: Examined> Subject<'_, F> {
    /// The finding, unless a pinch-off is behind it, which is too sharp for its last few steps.
    fn unless_pinching(&self, at: Point<F>, what: String, finding: Finding) -> Finding {
        let &Situation { scenario, curve, memory, time, .. } = self.run;
        let has_split = curve.ranges().len() > scenario.drops.len();
        if !scenario.adapt || !curve.is_pinching(self.index, at, self.cell, has_split) {
            return Finding { text: format!("{what} {}", finding.text), ..finding };
        }
        let split = if has_split { memory.first_split } else { Some(time) };
        let before = split.map(|time| remedies::stop_before_split(scenario, time));
        Finding::new(Cause::PinchOff, format!("{what} {PINCH_OFF}"))
            .remedies(Vec::from_iter(before))
    }

    /// Whether the drop is large enough for the cells, and its nodes few enough.
    pub(super) fn size(&self) -> Found<Point<F>> {
        let (Situation { scenario, curve, .. }, cells) = (self.run, self.radius / self.cell);
        if !self.is_unfitted {
            return None;
        }
        let fewest = scenario.membrane.map_or(F::Surface::FEWEST_CELLS, |_| FEWEST_MEMBRANE_CELLS);
        if cells < fewest {
            let text = format!(
                "is only {} cells in radius, so the flow cannot resolve it. Reduce mesh.h or enlarge the drop.",
                number(cells, 2)
            );
            let finer = remedies::cells_of_size(
                scenario,
                rounded(self.radius / (1.5 * fewest).max(3.0), 1),
            );
            let finding = Finding::new(Cause::SmallDrop, text)
                .values(record! {"cells": cells})
                .remedies([finer, remedy::fitted_mesh()]);
            return Some((WarningCode::SmallDrop, self.center, finding));
        }
        let per_cell = self.cell / self.survey.spacing;
        // A membrane's shortest waves have a mobility of their own.
        (per_cell > CROWDED_NODES_PER_CELL && !scenario.adapt && scenario.membrane.is_none()).then(|| {
            let (share, is_spatial) = (NODES_PER_CELL / per_cell, scenario.is_spatial());
            let count = curve.ranges()[self.index].len() as f64;
            let nodes = (count * share.powi(if is_spatial { 2 } else { 1 })).round();
            let text = format!(
                "has {per_cell:.1} nodes a cell, and the flow cannot damp wiggles shorter than a cell. \
                 Use about {nodes} nodes{}.",
                if is_spatial { "" } else { ", or set adapt to true" }
            );
            let finding = Finding::new(Cause::CrowdedNodes, text)
                .values(record! {"nodesPerCell": per_cell, "nodes": nodes})
                .remedies([remedy::adapt(), remedies::other_nodes(scenario, self.index, share)]);
            (WarningCode::CrowdedNodes, self.center, finding)
        })
    }

    /// Whether the nodes describe a smooth shape.
    pub(super) fn nodes(&self) -> Found<Point<F>> {
        let Situation { scenario, books, memory, frame, .. } = self.run;
        let Survey { longest, sharpest, thinnest, coarse, wrinkle, .. } = self.survey;
        // The first step will adapt what was given.
        let is_final = !scenario.adapt || books.steps > 0;
        let (degrees, cells) = (sharpest.value, longest.value / self.cell);
        let too_sharp = SHARP_TURN.max(WORSE_THAN_GIVEN * memory.given.sharpest);
        let too_long = LONG_EDGE_CELLS.max(WORSE_THAN_GIVEN * memory.given.longest / self.cell);
        let thin = thinnest.filter(|angle| angle.value < THIN_TRIANGLE);
        let (cause, what, at, values) = if let Some(angle) = thin {
            let what = format!("has a triangle with an angle of {:.0}°", angle.value);
            (Cause::ThinTriangles, what, angle.at, record! {"degrees": angle.value})
        } else if degrees > too_sharp {
            let what = format!("turns by {degrees:.0}° at one node");
            (Cause::SharpCorner, what, sharpest.at, record! {"degrees": degrees})
        } else if is_final && cells > too_long && scenario.has_fluid() {
            let what = format!("has stretched to {cells:.1} cells between nodes");
            (Cause::LongSegment, what, longest.at, record! {"cells": cells})
        } else if let Some(found) = self.start() {
            return Some(found);
        } else if scenario.adapt {
            return None;
        } else if let Some(at) = coarse {
            (Cause::CoarseCorner, "has a corner between long segments".into(), at, record! {})
        } else {
            (Cause::Zigzag, "zigzags within single cells".into(), wrinkle?, record! {})
        };
        let more_nodes = || remedies::other_nodes(scenario, self.index, 1.5);
        let (advice, remedies) = match (cause, scenario.is_spatial()) {
            // More triangles would be just as thin.
            (Cause::ThinTriangles, _) => {
                ("It is too far from round for them, and the run stops at 5°.", Vec::new())
            }
            (Cause::Zigzag, true) => ("Reduce mesh.h.", vec![remedies::finer_mesh(scenario)]),
            (_, true) => ("Start again with more nodes.", vec![more_nodes()]),
            _ if scenario.membrane.is_some() => (
                "Start again with a smaller mesh.h and more nodes.",
                vec![remedies::finer_mesh(scenario)],
            ),
            _ if scenario.adapt => ("Reduce mesh.h.", vec![remedies::finer_mesh(scenario)]),
            _ => (
                "Set adapt to true, or start again with more nodes.",
                vec![remedy::adapt(), more_nodes()],
            ),
        };
        let what = format!("{what}, near {}, so its nodes do not resolve it.", frame.place(at));
        let finding = Finding::new(cause, advice).values(values).remedies(remedies);
        Some((WarningCode::UnderResolved, at, self.unless_pinching(at, what, finding)))
    }

    /// Whether the first nodes kept the outline that was given. No later step makes up for that.
    fn start(&self) -> Found<Point<F>> {
        let Situation { scenario, memory, .. } = self.run;
        let is_same_drop = memory.losses.len() == self.run.curve.ranges().len();
        let &Loss { share, distance } = memory.losses.get(self.index).filter(|_| is_same_drop)?;
        let excess = Some((share / LOST).max(distance / STRAYED)).filter(|&excess| excess > 1.0)?;
        let (measure, how, advice, remedy) = match scenario.membrane {
            Some(_) => (
                "length",
                "when its corners were rounded off",
                "a smaller mesh.h and more nodes",
                remedies::finer_mesh(scenario),
            ),
            // The loss falls as the square of the nodes' spacing, so this count leaves a third of the
            // limit. It is still small, and needs `adapt` once the drop deforms.
            None => (
                "area",
                "when it was made a polygon",
                "more nodes, and let them adapt",
                remedies::other_nodes(scenario, self.index, (3.0 * excess).sqrt())
                    .and(record! {"adapt": true}),
            ),
        };
        let what = if share > LOST {
            format!("lost {:.0}% of its {measure}", 100.0 * share)
        } else {
            format!("moved by {:.0}% of its radius", 100.0 * distance)
        };
        let text =
            format!("{what} {how}, so its nodes do not resolve it. Start again with {advice}.");
        let finding = Finding::new(Cause::CoarseCorner, text).remedies([remedy]);
        Some((WarningCode::UnderResolved, self.center, finding))
    }

    /// Whether the mesh resolves the thinnest layer of fluid at the drop.
    pub(super) fn film(&self) -> Found<Point<F>> {
        let Situation { scenario, curve, region, frame, .. } = self.run;
        let least = |film: &Film<_>| match (self.is_unfitted, film.is_inside) {
            (true, false) => THIN_FILM_CELLS * self.cell,
            (true, true) => THIN_SHEET_CELLS * self.cell,
            (false, _) => THIN_FITTED_FILM * film.edge,
        };
        let films = curve.films(self.index, region, self.cell).into_iter();
        let thin = films.filter(|film| film.thickness < least(film));
        let film = thin.min_by(|a, b| a.thickness.total_cmp(&b.thickness))?;
        let what = format!(
            "is within {} of {} near {}, and the mesh does not resolve so thin a film.",
            number(film.thickness, 2),
            failure::obstacle(film.contact(self.index)),
            frame.place(film.at),
        );
        let (advice, remedies) = failure::film_remedy(scenario);
        let finding = Finding::new(Cause::ThinFilm, advice)
            .values(film.with.values().and(record! {"thickness": film.thickness}))
            .remedies(remedies);
        Some((WarningCode::ThinFilm, film.at, self.unless_pinching(film.at, what, finding)))
    }
}
