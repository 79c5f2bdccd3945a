//! Why a run cannot start, or a step cannot be taken.

use super::{
    Coordinates, Examined, Frame, Inspected, Situation, finding::Finding, frame::number, remedies,
};
use crate::{
    error::{Cause, Error, ErrorCode},
    interface::{
        Surface, Vector,
        contact::{Contact, Obstacle},
    },
    mobility::Unsolvable,
    record::{Record, record},
    remedy::{self, Remedy},
    report::WarningCode,
    scenario::{MAX_DROPS, MeshKind, Preserve, Scenario, Walls},
    scheme::{Failure, Point},
};

/// A step that fails within this many of a curve's vanishing fails because of that.
const LAST_STEPS: f64 = 3.0;

/// What a drop touches, as a message names it.
pub(super) fn obstacle<P>(Contact { drop, with, .. }: Contact<P>) -> String {
    match with {
        Obstacle::Itself => "itself".into(),
        Obstacle::Drop(other) if other == drop => "its own copy in the next box".into(),
        Obstacle::Drop(other) => format!("drops[{other}]"),
        _ => format!("the {}", with.kind()),
    }
}

impl Obstacle {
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
pub fn misplaced<P: Coordinates>(contact: Contact<P>, scenario: &Scenario) -> Error {
    let Contact { drop, with, at } = contact;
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
        Obstacle::Drop(other) if other == drop => "Shrink it, or enlarge the domain.",
        Obstacle::Drop(_) => "Move the two apart.",
    };
    let frame = Frame::new(scenario);
    let text =
        format!("drops[{drop}] overlaps {} at {}. {advice}", obstacle(contact), frame.place(at));
    let finding = Finding::new(Cause::Overlap, text).about(drop).values(with.values());
    let (at, finding) = frame.locate(finding, at);
    finding.into_error(ErrorCode::InvalidScenario, Some(at), scenario)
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
    match (scenario.may_fit(), scenario.mesh.kind, scenario.adapt) {
        (true, MeshKind::Unfitted, _) if scenario.membrane.is_some() => (
            "Set mesh.kind to \"fitted\", which follows far thinner films.",
            vec![remedy::fitted_mesh(), finer()],
        ),
        (true, MeshKind::Unfitted, _) => (
            "Set mesh.kind to \"fitted\" and adapt to true, which follows far thinner films.",
            vec![remedy::fitted_mesh(), finer()],
        ),
        (true, _, false) if scenario.membrane.is_none() => (
            "Set adapt to true, and reduce mesh.h and dt, to follow the film for longer.",
            vec![finer().and(record! {"adapt": true})],
        ),
        _ => (
            "Reduce mesh.h and dt to follow the film for longer. Films cannot rupture in this model.",
            vec![finer()],
        ),
    }
}

/// Whether some changes to the scenario get a run past the step that failed, if that is known.
pub type Trial<'a> = &'a dyn Fn(&Record) -> Option<bool>;

impl<F: Examined> Situation<'_, F> {
    /// Why the step from the present state failed.
    pub fn explain(&self, failure: Failure<Point<F>>) -> Error {
        self.diagnose(failure, &|_| None)
    }

    /// The same with a `trial`, which may know whether some changes get the run past that step.
    pub fn diagnose(&self, failure: Failure<Point<F>>, trial: Trial) -> Error {
        let &Self { scenario, time, .. } = self;
        if let Err(vanishes) = self.check_area_left(LAST_STEPS) {
            return vanishes;
        }
        let step = format!("the step from t = {}", number(time, 4));
        let (mut finding, contact) = match failure {
            Failure::Bulk(reason) => return unsolvable(reason, scenario),
            Failure::Breakdown(at) => return self.saturated(at, &step),
            Failure::Contact(contact) | Failure::BlowUp(contact, _) => {
                let (drop, place) = (contact.drop, self.frame.place(contact.at));
                let start = format!(
                    "In {step}, drops[{drop}] would meet {} at {place}.",
                    obstacle(contact)
                );
                let mut finding = match failure {
                    Failure::BlowUp(_, longest) => self.instability(&start, longest),
                    _ => self.touching(&start, contact, trial),
                };
                finding.values = finding.values.and(contact.with.values());
                (finding.about(drop), Some(contact))
            }
            _ => (self.unsolved(&failure, &step, trial), None),
        };
        finding.values = finding.values.and(record! {"time": time});
        // A finer run would only meet the same film again, a little later.
        let rank = if finding.cause == Cause::FilmCloses { 0 } else { finding.remedies.len() };
        finding.remedies.insert(rank, remedies::stop_at(time));
        let Some(Contact { at, .. }) = contact else {
            return finding.into_error(ErrorCode::NoConvergence, None, scenario);
        };
        let (at, finding) = self.frame.locate(finding, at);
        finding.into_error(ErrorCode::Contact, Some(at), scenario)
    }

    /// Refuses to go on if curve shortening leaves a curve no area after this many `steps`.
    pub fn check_area_left(&self, steps: f64) -> Result<(), Error> {
        let (&Self { scenario, curve, frame, time, .. }, loss) = (self, self.scenario.area_loss());
        let vanishes = |&drop: &usize| {
            loss > 0.0 && curve.volume(drop) <= steps * loss * scenario.dt * (1.0 + 1e-9)
        };
        let Some(drop) = (0..curve.ranges().len()).find(vanishes) else { return Ok(()) };
        let (left, at) = (curve.volume(drop) / loss, curve.centroid(drop));
        let text = format!(
            "drops[{drop}] shrinks to a point at {} at t = {}: curve shortening takes its area at the rate \
             2 pi gamma. End the run before this.",
            frame.place(at),
            number(time + left, 4)
        );
        // If not even one step fits into the curve's life, the run needs shorter ones too.
        let way_out = if time > 0.0 {
            remedies::stop_at(time)
        } else {
            remedies::stop_at(0.9 * left).and(record! {"dt": 0.009 * left})
        };
        let finding = Finding::new(Cause::Vanishes, text)
            .about(drop)
            .values(record! {"time": time, "vanishesAt": time + left})
            .remedies([way_out]);
        let (at, finding) = frame.locate(finding, at);
        Err(finding.into_error(ErrorCode::Contact, Some(at), scenario))
    }

    /// What follows the sentence `start`, which tells of this contact.
    fn touching(&self, start: &str, contact: Contact<Point<F>>, trial: Trial) -> Finding {
        let (cause, (advice, remedies)) = self.cause_of(contact);
        // Nodes that have lost their order throw a drop in any direction.
        let is_stray = contact.with == Obstacle::Itself
            || matches!(cause, Cause::Overshoot | Cause::CarriedOut);
        if is_stray && self.have_nodes_bunched() {
            return self.bunching(start);
        }
        if cause == Cause::Overshoot {
            let drop = self.subject(self.drop_near(contact.at));
            if let Some(finding) = drop.far_too_fast(start) {
                return finding;
            }
            if trial(&remedies[0].changes) == Some(false) {
                let text = format!(
                    "{start} It does so with shorter steps too, so the flow itself takes it there. End the run before this."
                );
                return Finding::new(Cause::FilmCloses, text);
            }
        }
        Finding::new(cause, format!("{start} {advice}")).remedies(remedies)
    }

    /// A `step` whose equations have no solution, or none that may be taken.
    fn unsolved(&self, failure: &Failure<Point<F>>, step: &str, trial: Trial) -> Finding {
        if let Some((WarningCode::LongStep, _, finding)) = self.wrinkling() {
            let text = format!("No solution was found for {step}: {}", finding.text);
            return Finding { text, ..finding };
        }
        let (cause, mut text, other) = match failure {
            Failure::Unsettled => (
                Cause::UnsettledNormals,
                format!("The iteration for the weighted normals of {step} did not settle."),
                Some((remedy::method_bgn(), "Set method to \"bgn\", which needs no iteration.")),
            ),
            Failure::Exhausted => (
                Cause::TooMuchWork,
                format!(
                    "The equations of {step} are too stiff to be solved within a step's budget of work."
                ),
                None,
            ),
            Failure::Diverged(Preserve::None) => (
                Cause::NoLinearSolution,
                format!("The linear equations of {step} did not converge."),
                None,
            ),
            Failure::Diverged(Preserve::Energy) => (
                Cause::NoEnergyMultiplier,
                format!("No multiplier gives {step} its energy identity."),
                Some((
                    remedy::preserve_both(),
                    "Set preserve to \"both\", which can fall back to the volume alone.",
                )),
            ),
            Failure::Diverged(_) => (
                Cause::NoVolumeMultiplier,
                format!("No multiplier lets {step} keep the volume."),
                None,
            ),
            _ => (
                Cause::EnergyRise,
                format!(
                    "Both multipliers have no solution in {step}, and keeping the area alone would create energy."
                ),
                Some((remedy::preserve_volume(), "Set preserve to \"volume\" to allow that.")),
            ),
        };
        let mut ways = Vec::from_iter(other);
        // The weighted normals are what the user asked to see, so that method is given up last.
        let rank = if cause == Cause::UnsettledNormals { 0 } else { ways.len() };
        ways.insert(rank, (self.safe_step(), "Reduce dt."));
        ways.retain(|(remedy, _)| trial(&remedy.changes) != Some(false));
        if ways.is_empty() {
            text += " Shorter steps fail there too. End the run before this.";
        }
        for (index, (_, advice)) in ways.iter().enumerate() {
            let (first, rest) = advice.split_at(1);
            text += &if index == 0 {
                format!(" {advice}")
            } else {
                format!(" Or {}{rest}", first.to_ascii_lowercase())
            };
        }
        Finding::new(cause, text).remedies(Vec::from_iter(ways.into_iter().map(|way| way.0)))
    }

    /// How a contact came about, and so the way out.
    fn cause_of(&self, contact: Contact<Point<F>>) -> (Cause, (&'static str, Vec<Remedy>)) {
        let (Self { scenario, curve, region, frame, .. }, Contact { with, at, .. }) =
            (self, contact);
        // The step may have split a drop, and so numbered them anew.
        let drop = self.drop_near(at);
        // On a surface only the thinnest place is known, and a film is as wide as it likes.
        let film = curve.films(drop, region, frame.cell).iter().any(|film| {
            if scenario.is_spatial() {
                film.with == with
            } else {
                (film.at - at).norm() < 4.0 * frame.cell
            }
        });
        let [x, origin] = [at, frame.origin].map(|point| point.coordinates()[0]);
        let is_side = scenario.domain.x.iter().any(|side| side - origin == x);
        let (cause, advice, remedy) = match (with, scenario.domain.walls) {
            (Obstacle::Axis, _) if curve.is_ring(drop) => (
                Cause::RingCloses,
                "A ring cannot close its hole in this model: set endTime before this, or start it further out.",
                None,
            ),
            (Obstacle::Axis, _) if !scenario.adapt => (
                Cause::NeckCloses,
                "Set adapt to true, and the drop will split there.",
                Some(remedy::adapt()),
            ),
            (Obstacle::Axis, _) if curve.ranges().len() >= MAX_DROPS => (
                Cause::TooManyDrops,
                "It cannot split, because there are 16 drops already. Start with fewer.",
                None,
            ),
            (Obstacle::Axis, _) => (
                Cause::NeckOvershoot,
                "The step is too long to follow the neck: reduce dt.",
                Some(self.safe_step()),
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
            (Obstacle::Wall | Obstacle::Hole, Walls::Source(strength)) if strength != 0.0 => (
                Cause::SourceExhausted,
                "The source has used up its room: weaken domain.walls.source, or set endTime before this.",
                None,
            ),
            _ if film && scenario.has_fluid() => return (Cause::FilmCloses, film_remedy(scenario)),
            _ => (Cause::Overshoot, "The step overshot: reduce dt.", Some(self.safe_step())),
        };
        (cause, (advice, remedy.into_iter().collect()))
    }
}
