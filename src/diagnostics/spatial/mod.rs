//! Why a run in three dimensions cannot start or go on. A place has its x and y in `at`, and its z
//! among the values.

mod warnings;

use super::{Books, failure::of_step, finding::Finding, frame::number, remedies};
use crate::{
    error::{Cause, Error, ErrorCode, Result},
    flow::slab::{Flow, Slab},
    interface::{
        Surface,
        contact::Obstacle,
        polyhedra::{
            Point, Polyhedra,
            contact::{Bounds, Contact, thinnest},
            quality::{Quality, Worst},
        },
    },
    record::record,
    remedy,
    scenario::{Preserve, Scenario},
    scheme::Failure,
};

/// A triangle with an angle below this, in degrees, no longer gives a curvature.
const SPOILT: f64 = 5.0;
/// Nor does one that leans this far from the normal at one of its nodes.
const FOLDED: f64 = 80.0;

/// A run as it stands.
pub struct Situation<'a> {
    pub scenario: &'a Scenario,
    /// Of the solver's positions, in the scenario's.
    pub origin: Point,
    pub surface: &'a Polyhedra,
    pub slab: &'a Slab,
    pub flow: &'a Flow,
    pub books: Books,
    /// Where a multiplier has done harm since the baseline.
    pub distortion: Option<Point>,
    pub time: f64,
}

/// A place in the scenario's coordinates, to a hundredth of a cell or better.
fn place(at: Point, scenario: &Scenario) -> String {
    let precision = 10f64.powi(scenario.mesh.h.log10().floor() as i32 - 2);
    let show = |x: f64| number((x / precision).round() * precision, 15);
    format!("({}, {}, {})", show(at.x), show(at.y), show(at.z))
}

fn obstacle(Contact { drop, with, .. }: Contact) -> String {
    if with == Obstacle::Drop(drop) { "its own copy in the next box".into() } else { with.name() }
}

/// The x and y of a place, and the finding with its z.
fn locate(mut finding: Finding, at: Point) -> ([f64; 2], Finding) {
    finding.values = finding.values.and(record! {"z": at.z});
    ([at.x, at.y], finding)
}

fn error(code: ErrorCode, finding: Finding, at: Point, scenario: &Scenario) -> Error {
    let (at, finding) = locate(finding, at);
    finding.into_error(code, Some(at), scenario)
}

/// The first drop with a triangle that is of no use, what is wrong with it, and where.
fn spoilt(surface: &Polyhedra) -> Option<(usize, String, Worst)> {
    let normals = surface.normals();
    (0..surface.drop_count()).find_map(|drop| {
        let Quality { angle, tilt, .. } = Quality::new(surface, &normals, drop);
        if angle.value < SPOILT {
            Some((drop, format!("a triangle with an angle of {:.1}°", angle.value), angle))
        } else {
            (tilt.value > FOLDED).then(|| (drop, "a sharp fold between its triangles".into(), tilt))
        }
    })
}

impl Situation<'_> {
    /// Refuses drops that touch, or whose triangles are of no use, before any step is taken.
    pub fn check_start(
        scenario: &Scenario,
        origin: Point,
        surface: &Polyhedra,
        region: Bounds,
    ) -> Result<()> {
        let (finding, at) = if let Some((drop, what, Worst { value, at })) = spoilt(surface) {
            let text = format!(
                "drops[{drop}] has {what} at {}. Give it semi-axes that differ less.",
                place(at + origin, scenario)
            );
            (
                Finding::new(Cause::SpoiltTriangles, text)
                    .about(drop)
                    .values(record! {"degrees": value}),
                at,
            )
        } else if let Err(contact @ Contact { drop, with, at }) = surface.check(&region) {
            let (name, place) = (obstacle(contact), place(at + origin, scenario));
            let text = format!(
                "drops[{drop}] overlaps {name} at {place}. Move or shrink it, or enlarge the domain."
            );
            (Finding::new(Cause::Overlap, text).about(drop).values(with.values()), at)
        } else {
            return Ok(());
        };
        Err(error(ErrorCode::InvalidScenario, finding, at + origin, scenario))
    }

    /// Refuses a step to this `next` surface, if that has spoilt a triangle.
    pub fn check_triangles(&self, next: &Polyhedra) -> Result<()> {
        let Some((drop, what, Worst { value, at })) = spoilt(next) else { return Ok(()) };
        let before = Quality::new(self.surface, &self.surface.normals(), drop);
        let (advice, remedy) = if self.distortion.is_some()
            && self.scenario.preserve == Preserve::Energy
        {
            (
                "The energy multiplier has wrinkled it: set preserve to \"both\", which falls back instead.",
                Some(remedy::preserve_both()),
            )
        } else if before.angle.value > 3.0 * SPOILT && before.tilt.value < FOLDED / 2.0 {
            ("The step overshot: reduce dt.", Some(remedies::shorter_step(self.scenario)))
        } else {
            (
                "Its shape has changed more than its triangles can follow, and a surface is not meshed anew. \
                 Set endTime before this, or raise surfaceTension.",
                None,
            )
        };
        let text = format!(
            "In the step from t = {}, drops[{drop}] would get {what} at {}. {advice}",
            number(self.time, 4),
            place(at + self.origin, self.scenario)
        );
        let finding = Finding::new(Cause::SpoiltTriangles, text)
            .about(drop)
            .values(record! {"degrees": value, "time": self.time})
            .remedies(remedy.into_iter().chain([remedies::stop_at(self.time)]).collect::<Vec<_>>());
        Err(error(ErrorCode::NoConvergence, finding, at + self.origin, self.scenario))
    }

    pub fn explain(&self, failure: Failure<Point>) -> Error {
        let scenario = self.scenario;
        of_step(failure, scenario, self.time, |contact @ Contact { drop, with, at }, start| {
            let normals = self.surface.normals();
            let edge = Quality::new(self.surface, &normals, drop).longest.value;
            let (cause, advice, remedy) = match self.film(&normals, drop, edge) {
                Some((_, film)) if film.with == with => (
                    Cause::FilmCloses,
                    "Reduce mesh.h and dt to follow the film for longer. Films cannot rupture in this model.",
                    remedies::finer_mesh_and_step(scenario),
                ),
                _ => (
                    Cause::Overshoot,
                    "The step overshot: reduce dt.",
                    remedies::shorter_step(scenario),
                ),
            };
            let (name, place) = (obstacle(contact), place(at + self.origin, scenario));
            let text = format!("{start} drops[{drop}] would meet {name} at {place}. {advice}");
            let finding = Finding::new(cause, text).about(drop).values(with.values());
            locate(finding.remedies([remedy]), at + self.origin)
        })
    }

    /// A drop's thinnest layer of fluid, if that is under a cell. `edge` is its longest.
    fn film(&self, normals: &[Point], drop: usize, edge: f64) -> Option<(f64, Contact)> {
        thinnest(self.surface, normals, self.slab.region(), drop, [self.slab.grid.cell.max(), edge])
    }
}
