//! Why a run cannot start, or a step cannot be taken.

use super::{Frame, Situation, finding::Finding, frame::number, pace::blow_up, remedies};
use crate::{
    error::{Cause, Error, ErrorCode},
    interface::{
        Point, Surface,
        contact::{Contact, Obstacle},
        film::films,
    },
    mobility::Unsolvable,
    record::{Record, record},
    remedy::{self, Remedy},
    scenario::{MAX_DROPS, MeshKind, Method, Preserve, Scenario, Walls},
    scheme::Failure,
};

/// From this ratio of its segments, an outline that meets itself has lost its nodes' order.
const BUNCHED: f64 = 20.0;

impl Obstacle {
    pub(super) fn name(self) -> String {
        match self {
            Self::Itself => "itself".into(),
            Self::Drop(other) => format!("drops[{other}]"),
            _ => format!("the {}", self.kind()),
        }
    }

    fn kind(self) -> &'static str {
        match self {
            Self::Wall => "wall",
            Self::Hole => "hole",
            Self::Axis => "axis",
            Self::Itself => "itself",
            Self::Drop(_) => "drop",
        }
    }

    pub(super) fn values(self) -> Record {
        let with = record! {"with": self.kind()};
        if let Self::Drop(other) = self { with.and(record! {"other": other as f64}) } else { with }
    }
}

/// Drops that touch before any step is taken.
pub fn misplaced(Contact { drop, with, at }: Contact, scenario: &Scenario) -> Error {
    let advice = match with {
        Obstacle::Wall => "Move or shrink it so that it lies inside the domain.",
        Obstacle::Hole => "Move it clear of the hole, or enlarge it to enclose the hole.",
        Obstacle::Axis => {
            "Centre an ellipse on x = 0, or give a polygon whose first and last points alone lie on it. \
             A ring must stay clear of it."
        }
        Obstacle::Itself => {
            "Give an outline that does not cross or touch itself, or more nodes to resolve it."
        }
        Obstacle::Drop(_) => "Move the two apart.",
    };
    let frame = Frame::new(&scenario.domain);
    let text = format!("drops[{drop}] overlaps {} at {}. {advice}", with.name(), frame.place(at));
    let finding = Finding::new(Cause::Overlap, text).about(drop).values(with.values());
    finding.into_error(ErrorCode::InvalidScenario, Some((at + frame.origin).into()), scenario)
}

pub fn unsolvable(reason: Unsolvable, scenario: &Scenario) -> Error {
    let finding = match reason {
        Unsolvable::Mesh => Finding::new(
            Cause::NoMesh,
            "No mesh could be fitted to the interface. Set mesh.kind to \"unfitted\".",
        )
        .remedies([remedy::unfitted_mesh()]),
        Unsolvable::Matrix => Finding::new(
            Cause::SingularMatrix,
            "The Stokes equations could not be factorised. Bring inside.viscosity and outside.viscosity closer together.",
        ),
    };
    finding.into_error(ErrorCode::NoConvergence, None, scenario)
}

/// How to follow a film that is thinner than the mesh resolves.
pub(super) fn film_remedy(scenario: &Scenario) -> (&'static str, Vec<Remedy>) {
    let finer = || remedies::finer_mesh_and_step(scenario);
    match (scenario.inertia, scenario.mesh.kind, scenario.adapt) {
        (false, MeshKind::Unfitted, _) => (
            "Set mesh.kind to \"fitted\" and adapt to true, which follows far thinner films.",
            vec![remedy::fitted_mesh(), finer()],
        ),
        (false, _, false) => (
            "Set adapt to true, and reduce mesh.h and dt, to follow the film for longer.",
            vec![finer().and(record! {"adapt": true})],
        ),
        _ => (
            "Reduce mesh.h and dt to follow the film for longer. Films cannot rupture in this model.",
            vec![finer()],
        ),
    }
}

/// The step from `time` failed. `contact` explains that kind, with the start of its sentence.
pub fn of_step<P>(
    failure: Failure<P>,
    scenario: &Scenario,
    time: f64,
    contact: impl FnOnce(Contact<P>, &str) -> ([f64; 2], Finding),
) -> Error {
    let step = format!("the step from t = {}", number(time, 4));
    let (cause, text, other) = match failure {
        Failure::Bulk(reason) => return unsolvable(reason, scenario),
        Failure::Contact(found) => {
            let (at, mut finding) = contact(found, &format!("In {step},"));
            finding.values = finding.values.and(record! {"time": time});
            // A finer run would only meet the same film again, a little later.
            let rank = if finding.cause == Cause::FilmCloses { 0 } else { finding.remedies.len() };
            finding.remedies.insert(rank, remedies::stop_at(time));
            return finding.into_error(ErrorCode::Contact, Some(at), scenario);
        }
        Failure::BlowUp(found, longest) => {
            let (drop, with) = (found.drop, found.with);
            let (at, _) = contact(found, "");
            let start = format!("In {step}, drops[{drop}] would meet {}.", with.name());
            let mut finding = blow_up(&start, longest).about(drop);
            finding.values = finding.values.and(with.values()).and(record! {"time": time});
            finding.remedies.push(remedies::stop_at(time));
            return finding.into_error(ErrorCode::Contact, Some(at), scenario);
        }
        Failure::Unsettled => (
            Cause::UnsettledNormals,
            format!("The iteration for the weighted normals of {step} did not settle. Reduce dt."),
            None,
        ),
        Failure::Diverged(Preserve::None) => (
            Cause::NoLinearSolution,
            format!("The linear equations of {step} did not converge. Reduce dt."),
            None,
        ),
        Failure::Diverged(Preserve::Energy) => (
            Cause::NoEnergyMultiplier,
            format!(
                "No multiplier gives {step} its energy identity. Reduce dt, or set preserve to \"both\", which can fall back to the volume alone."
            ),
            Some(remedy::preserve_both()),
        ),
        Failure::Diverged(_) => (
            Cause::NoVolumeMultiplier,
            format!("No multiplier lets {step} keep the volume. Reduce dt."),
            None,
        ),
        Failure::EnergyRise => (
            Cause::EnergyRise,
            format!(
                "Both multipliers have no solution in {step}, and keeping the area alone would create energy. \
                 Reduce dt, or set preserve to \"volume\" to allow that."
            ),
            Some(remedy::preserve_volume()),
        ),
    };
    let mut remedies: Vec<_> = other.into_iter().collect();
    remedies.extend([remedies::shorter_step(scenario), remedies::stop_at(time)]);
    let finding = Finding::new(cause, text).values(record! {"time": time}).remedies(remedies);
    finding.into_error(ErrorCode::NoConvergence, None, scenario)
}

impl Situation<'_> {
    pub fn explain(&self, failure: Failure<Point>) -> Error {
        of_step(failure, self.scenario, self.time, |contact @ Contact { drop, with, at }, start| {
            let (cause, (advice, remedies)) = self.behind(contact);
            let (name, place) = (with.name(), self.frame.place(at));
            let text = format!("{start} drops[{drop}] would meet {name} at {place}. {advice}");
            let finding = Finding::new(cause, text).about(drop).values(with.values());
            ((at + self.frame.origin).into(), finding.remedies(remedies))
        })
    }

    /// How a contact came about, and so the way out.
    fn behind(&self, Contact { with, at, .. }: Contact) -> (Cause, (&'static str, Vec<Remedy>)) {
        let Self { scenario, bulk, curve, .. } = self;
        let (cell, outer) = (bulk.layout.cell(), bulk.region().outer);
        // The step may have split a drop, and so numbered them anew.
        let drop = curve.drop_of(curve.nearest(at));
        let film = films(curve, drop, bulk.region(), cell)
            .iter()
            .any(|film| (film.at - at).norm() < 4.0 * cell);
        let is_side = at.x == outer.low.x || at.x == outer.high.x;
        let is_ring = curve.poles().all(|pole| curve.drop_of(pole) != drop);
        let is_carried = matches!(scenario.method, Method::Explicit | Method::Dziuk);
        let (cause, advice, remedy) = match (with, scenario.domain.walls) {
            (Obstacle::Axis, _) if is_ring => (
                Cause::RingCloses,
                "A ring cannot close its hole in this model: set endTime before this, or start it further out.",
                None,
            ),
            (Obstacle::Axis, _) if !scenario.adapt => (
                Cause::NeckCloses,
                "Set adapt to true, and the drop will split there.",
                Some(remedy::adapt()),
            ),
            (Obstacle::Axis, _) if curve.ranges.len() >= MAX_DROPS => (
                Cause::TooManyDrops,
                "It cannot split, because there are 16 drops already. Start with fewer.",
                None,
            ),
            (Obstacle::Axis, _) => (
                Cause::NeckOvershoot,
                "The step is too long to follow the neck: reduce dt.",
                Some(remedies::shorter_step(scenario)),
            ),
            (Obstacle::Wall, Walls::Shear(rate)) if rate != 0.0 && is_side => (
                Cause::CarriedOut,
                "The shear carries it out of the box: widen domain.x.",
                Some(remedy::resting_walls()),
            ),
            (Obstacle::Wall, Walls::Extension(rate)) if rate != 0.0 => (
                Cause::CarriedOut,
                "The extension carries it out of the box: weaken domain.walls.extension, or enlarge the box.",
                Some(remedy::resting_walls()),
            ),
            (Obstacle::Itself, _) if is_carried && curve.edge_ratio() > BUNCHED => {
                let advice = "Its nodes move with the fluid, which has swept them together. \
                              Set method to \"bgn\", which spreads them, or adapt to true.";
                return (
                    Cause::NodesCollide,
                    (advice, vec![remedy::method_bgn(), remedy::adapt()]),
                );
            }
            (Obstacle::Wall | Obstacle::Hole, Walls::Source(strength)) if strength != 0.0 => (
                Cause::SourceExhausted,
                "The source has used up its room: weaken domain.walls.source, or set endTime before this.",
                None,
            ),
            _ if film => return (Cause::FilmCloses, film_remedy(scenario)),
            _ => (
                Cause::Overshoot,
                "The step overshot: reduce dt.",
                Some(remedies::shorter_step(scenario)),
            ),
        };
        (cause, (advice, remedy.into_iter().collect()))
    }
}
