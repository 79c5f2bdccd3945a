//! What the checks measure of triangulated surfaces, and when their triangles are of no more use.

use super::{
    Examined, Frame, Inspected, Situation, failure,
    finding::Finding,
    frame::number,
    remedies,
    situation::{Film, Survey, Worst},
};
use crate::{
    error::{Cause, ErrorCode, Result},
    interface::{
        Surface,
        polyhedra::{
            Point, Polyhedra,
            contact::{Bounds, thinnest},
            quality::{self, Quality},
        },
    },
    record::record,
    remedy,
    scenario::{Preserve, Scenario},
};

/// A triangle with an angle below this, in degrees, no longer gives a curvature.
const DEGENERATE_ANGLE: f64 = 5.0;
/// Nor does one whose normal leans this far from the normal at one of its nodes.
const FOLDED_TILT: f64 = 80.0;
/// A sphere of fewer nodes has an area over 1% too large.
const FEWEST_NODES: usize = 92;
/// A surface is wrinkled when the curvature at a node differs from its neighbours' by this much on
/// average, in units of a sphere's curvature.
const WRINKLED: f64 = 0.3;
/// The area of the two equilateral triangles of unit side that each node brings.
const AREA_PER_NODE: f64 = 0.866;

/// The first drop with a triangle that is of no use, what is wrong with it, and where.
fn spoilt(surface: &Polyhedra) -> Option<(usize, String, quality::Worst)> {
    let normals = surface.normals();
    (0..surface.drop_count()).find_map(|drop| {
        let Quality { angle, tilt, .. } = Quality::new(surface, &normals, drop);
        if angle.value < DEGENERATE_ANGLE {
            Some((drop, format!("a triangle with an angle of {:.1}°", angle.value), angle))
        } else {
            let what = "a sharp fold between its triangles";
            (tilt.value > FOLDED_TILT).then(|| (drop, what.into(), tilt))
        }
    })
}

impl Inspected for Polyhedra {
    /// A smaller drop may relax a tenth too slowly.
    const FEWEST_CELLS: f64 = 2.0;

    fn survey(&self, drop: usize, _cell: f64) -> Survey<Point> {
        let Quality { angle, tilt, longest } = Quality::new(self, &self.normals(), drop);
        let nodes = self.nodes_of(drop).len();
        Survey {
            spacing: (self.area(drop) / (AREA_PER_NODE * nodes as f64)).sqrt(),
            longest: Worst { value: longest.value, at: longest.at },
            sharpest: Worst { value: 2.0 * tilt.value, at: tilt.at },
            thinnest: Some(Worst { value: angle.value, at: angle.at }),
            coarse: (nodes < FEWEST_NODES).then_some(tilt.at),
            wrinkle: (self.bumps(drop).mean > WRINKLED).then_some(tilt.at),
        }
    }

    /// Only the thinnest is looked for.
    fn films(&self, drop: usize, region: &Bounds, cell: f64) -> Vec<Film<Point>> {
        let sides = |triangle| {
            let [a, b, c] = self.corners(triangle);
            [b - a, c - b, a - c].map(|side| side.norm_squared())
        };
        let edge = self.triangles_of(drop).iter().flat_map(sides).fold(0.0, f64::max).sqrt();
        let found = thinnest(self, &self.normals(), *region, drop, [cell, edge]);
        Vec::from_iter(found.map(|(thickness, contact)| Film {
            with: contact.with,
            at: contact.at,
            thickness,
            edge,
            is_inside: false,
        }))
    }

    fn check_start(&self, scenario: &Scenario, region: &Bounds) -> Result<()> {
        let Some((drop, what, quality::Worst { value, at })) = spoilt(self) else {
            return self.check(region).map_err(|contact| failure::misplaced(contact, scenario));
        };
        let frame = Frame::new(scenario);
        let text = format!(
            "drops[{drop}] has {what} at {}. Give it semi-axes that differ less.",
            frame.place(at)
        );
        let finding = Finding::new(Cause::SpoiltTriangles, text).about(drop);
        let (at, finding) = frame.locate(finding.values(record! {"degrees": value}), at);
        Err(finding.into_error(ErrorCode::InvalidScenario, Some(at), scenario))
    }

    fn check_step<F: Examined<Surface = Self>>(run: &Situation<F>, next: &Self) -> Result<()> {
        let Some((drop, what, quality::Worst { value, at })) = spoilt(next) else { return Ok(()) };
        let &Situation { scenario, frame, curve, memory, time, .. } = run;
        let before = Quality::new(curve, &curve.normals(), drop);
        let was_sound =
            before.angle.value > 3.0 * DEGENERATE_ANGLE && before.tilt.value < FOLDED_TILT / 2.0;
        let (advice, remedy) = if memory.distortion.is_some()
            && scenario.preserve == Preserve::Energy
        {
            (
                "The energy multiplier has wrinkled it: set preserve to \"both\", which falls back instead.",
                Some(remedy::preserve_both()),
            )
        } else if was_sound {
            ("The step overshot: reduce dt.", Some(remedies::shorter_step(scenario)))
        } else {
            (
                "Its shape has changed more than its triangles can follow, and a surface is not meshed anew. \
                 Set endTime before this, or raise surfaceTension.",
                None,
            )
        };
        let text = format!(
            "In the step from t = {}, drops[{drop}] would get {what} at {}. {advice}",
            number(time, 4),
            frame.place(at)
        );
        let finding = Finding::new(Cause::SpoiltTriangles, text)
            .about(drop)
            .values(record! {"degrees": value, "time": time})
            .remedies(Vec::from_iter(remedy.into_iter().chain([remedies::stop_at(time)])));
        let (at, finding) = frame.locate(finding, at);
        Err(finding.into_error(ErrorCode::NoConvergence, Some(at), scenario))
    }
}
