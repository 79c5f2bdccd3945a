//! Signs that the nodes and the mesh do not suit the drops.

use super::explain::Frame;
use crate::{
    interface::{Interface, Point, polygon},
    report::{Warning, WarningCode},
    scenario::{MeshKind, MeshOptions},
};

/// The flow cannot see wiggles shorter than a cell, so it cannot damp them.
const CROWDED_NODES_PER_CELL: f64 = 4.0;
/// A segment this many cells long skips flow that the mesh resolves.
const LONG_SEGMENT_CELLS: f64 = 2.0;
/// A corner sharper than this, in degrees, is no longer a sampled curve.
const SHARP_TURN: f64 = 60.0;
/// What the user drew coarse or sharp on purpose counts only once it is this much worse.
const WORSE: f64 = 1.25;

/// The worst places of one outline.
struct Roughness {
    longest: (f64, Point),
    sharpest: (f64, Point),
}

impl Roughness {
    fn new(outline: &[Point]) -> Self {
        let worse = |a: (f64, Point), b: (f64, Point)| if b.0 > a.0 { b } else { a };
        let none = (0.0, outline[0]);
        let sides: Vec<_> = polygon::sides(outline).collect();
        let turns = sides.iter().zip(sides.iter().cycle().skip(1));
        Self {
            longest: sides.iter().map(|(a, b)| ((b - a).norm(), (a + b) / 2.0)).fold(none, worse),
            sharpest: turns
                .map(|((a, b), (_, c))| ((b - a).angle(&(c - b)).to_degrees(), *b))
                .fold(none, worse),
        }
    }
}

/// `start` is the interface as it was given, and `cell` the side of a mesh cell.
pub fn check(
    curve: &Interface,
    start: &Interface,
    mesh: &MeshOptions,
    cell: f64,
    frame: Frame,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (drop, (outline, given)) in curve.drops().zip(start.drops()).enumerate() {
        let mut warn = |code, at: Point, text: String| {
            warnings.push(Warning {
                code,
                message: format!("drops[{drop}] {text}"),
                at: (at + frame.origin).into(),
            });
        };
        let cells_around = polygon::length(outline) / cell;
        let per_cell = outline.len() as f64 / cells_around;
        if mesh.kind == MeshKind::Unfitted && polygon::area(outline) < cell * cell {
            let text = "is smaller than a mesh cell, so the flow cannot resolve it. Reduce mesh.h or enlarge the drop.";
            warn(WarningCode::SmallDrop, polygon::centroid(outline), text.into());
        } else if mesh.kind == MeshKind::Unfitted && per_cell > CROWDED_NODES_PER_CELL {
            let text = format!(
                "has {per_cell:.1} nodes a cell, and the flow cannot damp wiggles shorter than a cell. \
                 Use about {:.0} nodes, or reduce mesh.h.",
                1.5 * cells_around
            );
            warn(WarningCode::CrowdedNodes, polygon::centroid(outline), text);
        }

        let (Roughness { longest, sharpest }, given) =
            (Roughness::new(outline), Roughness::new(given));
        let trouble = if sharpest.0 > SHARP_TURN.max(WORSE * given.sharpest.0) {
            Some((format!("turns by {:.0}° at one node", sharpest.0), sharpest.1))
        } else if longest.0 > (LONG_SEGMENT_CELLS * cell).max(WORSE * given.longest.0) {
            Some((
                format!("has stretched to {:.1} cells between nodes", longest.0 / cell),
                longest.1,
            ))
        } else {
            None
        };
        if let Some((what, at)) = trouble {
            let text = format!(
                "{what}, near {}, so its nodes no longer resolve it. Start again with more nodes and a smaller mesh.h.",
                frame.place(at)
            );
            warn(WarningCode::UnderResolved, at, text);
        }
    }
    warnings
}
