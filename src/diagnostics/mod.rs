//! Signs that the numbers are wrong although the identities hold, and why a step failed. Each is a
//! cause, its figures and its remedies, and only then a sentence. The thresholds come from
//! comparisons with refined runs, which `docs/validation.md` describes.

mod contrast;
mod damping;
pub mod failure;
mod finding;
mod frame;
mod outline;
pub mod own_step;
mod pace;
mod remedies;
pub mod spatial;
mod speed;

pub use frame::Frame;
pub use outline::Given;

use crate::{
    error::Cause,
    flow::{Bulk, Flow},
    interface::{Interface, Point, Surface, polygon},
    remedy,
    report::{Warning, WarningCode},
    scenario::{MeshKind, Scenario},
    scheme::Unstable,
};
use finding::Finding;

/// An error that adds up is worth a warning once it reaches this share of the radius.
const PLACE_ERROR: f64 = 0.05;

/// A run as it stands.
pub struct Situation<'a> {
    pub scenario: &'a Scenario,
    pub frame: Frame,
    pub curve: &'a Interface,
    pub bulk: &'a Bulk,
    pub flow: &'a Flow,
    pub books: Books,
    pub given: Given,
    /// Where a multiplier has done harm since the baseline.
    pub distortion: Option<Point>,
    pub unstable: Option<Unstable>,
    /// The energy that the bulk's multiplier has added since the baseline.
    pub repaid: f64,
    pub time: f64,
}

/// From the ledger, since the baseline.
pub struct Books {
    pub steps: u32,
    pub dissipated: f64,
    pub work_done: f64,
    pub kinetic_energy: f64,
    /// The energy that is in no account.
    pub missing: f64,
    /// The share by which the last step changed the surface.
    pub last_change: f64,
}

/// One drop under examination.
struct Subject<'a> {
    run: &'a Situation<'a>,
    index: usize,
    outline: &'a [Point],
    radius: f64,
    center: Point,
    cell: f64,
    is_unfitted: bool,
}

/// A check's text is the rest of a sentence that starts with the drop.
type Found = Option<(WarningCode, Point, Finding)>;

impl Situation<'_> {
    pub fn warnings(&self) -> Vec<Warning> {
        // An instability comes first, because it is behind whatever else is found.
        let mut found = Vec::from_iter(self.blowing_up());
        for (index, outline) in self.curve.drops().enumerate() {
            let drop = Subject {
                run: self,
                index,
                outline,
                radius: self.curve.radius(index),
                center: polygon::centroid(outline),
                cell: self.bulk.layout.cell(),
                is_unfitted: self.scenario.mesh.kind == MeshKind::Unfitted,
            };
            let checks = [
                drop.size(),
                drop.nodes(),
                drop.contrast(),
                drop.film(),
                drop.reynolds(),
                drop.step(),
                drop.damping(),
                drop.speed(),
            ];
            for (code, at, finding) in checks.into_iter().flatten() {
                let text = format!("drops[{index}] {}", finding.text);
                found.push((code, at, Finding { text, drop: Some(index), ..finding }));
            }
        }
        found.extend([self.distorted(), self.misweighed()].into_iter().flatten());
        let warn = |(code, at, finding): (_, Point, Finding)| {
            finding.into_warning(code, (at + self.frame.origin).into(), self.scenario)
        };
        found.into_iter().map(warn).collect()
    }

    fn distorted(&self) -> Found {
        let at = self.distortion?;
        let text = format!(
            "The energy multiplier has wrinkled or moved a drop near {}, which the flow did not. \
             Set preserve to \"both\", which falls back instead.",
            self.frame.place(at)
        );
        let finding = Finding::new(Cause::LargeMultipliers, text)
            .about(self.curve.drop_of(self.curve.nearest(at)))
            .remedies([remedy::preserve_both(), remedies::shorter_step(self.scenario)]);
        Some((WarningCode::LargeMultipliers, at, finding))
    }
}
