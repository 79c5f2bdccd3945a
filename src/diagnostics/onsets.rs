//! When each warning began, and so when a run should have ended to be free of it.
//!
//! Warnings are computed only when they are asked for, so these are the times of the caller's
//! questions. They affect a remedy, and nothing else.

use super::{finding::Finding, remedies};
use crate::{
    error::Cause,
    remedy::RemedyName,
    scenario::{Scenario, Walls},
};

#[derive(Default)]
pub struct Onsets {
    /// The time of the last question.
    asked: f64,
    /// Each cause that was ever found, with the time of the last question before it was.
    causes: Vec<(Cause, f64)>,
}

/// These come in turn as a shape outgrows its nodes, so stopping before one only meets another.
fn grows(cause: Cause) -> bool {
    matches!(
        cause,
        Cause::LongSegment
            | Cause::SharpCorner
            | Cause::ThinFilm
            | Cause::ThinTriangles
            | Cause::Zigzag
    )
}

impl Onsets {
    /// Takes in what was found at this `time`.
    pub fn note(&mut self, time: f64, found: impl Iterator<Item = Cause>) {
        for cause in found {
            if self.causes.iter().all(|known| known.0 != cause) {
                self.causes.push((cause, self.asked));
            }
        }
        self.asked = time;
    }

    /// Adds the remedy of ending the run before the trouble began, unless it was there from the start.
    pub fn offer_stop(&self, finding: &mut Finding, scenario: &Scenario, has_split: bool) {
        let own = self.causes.iter().find(|known| known.0 == finding.cause);
        let Some(&(_, onset)) = own.filter(|known| known.1 > 0.0) else { return };
        let earlier = self.causes.iter().filter(|known| grows(known.0) && known.1 > 0.0);
        let quiet = earlier.fold(onset, |least, known| least.min(known.1));
        let can_fit =
            finding.remedies.first().is_some_and(|first| first.name == RemedyName::FittedMesh);
        // A corner that the flow sharpens, or a film that it drains, comes back on a finer mesh. Only
        // a fitted one follows a film much further, and not if the walls drive the drop on.
        let comes_back = match finding.cause {
            Cause::SharpCorner => !has_split,
            Cause::ThinFilm => !can_fit || scenario.domain.walls != Walls::NoSlip,
            _ => false,
        };
        let rank = if comes_back { 0 } else { finding.remedies.len() };
        finding.remedies.insert(rank, remedies::stop_at(quiet));
    }
}
