//! A run as the checks see it, and the list of its warnings.

use super::{
    Buckling, Coordinates, Frame, StepError, Wrinkles, finding::Finding, onsets::Onsets, remedies,
};
use crate::{
    error::{Cause, Result},
    flow::Bulk,
    interface::{
        Point, Surface, Vector,
        contact::{Contact, Obstacle},
    },
    mobility::Fluids,
    remedy,
    report::{Warning, WarningCode},
    scenario::Scenario,
    scheme::{self, Unstable},
};
use nalgebra::DVector;
use std::cell::RefCell;

/// A run as it stands.
pub struct Situation<'a, F: Examined = Bulk> {
    pub scenario: &'a Scenario,
    pub frame: Frame<scheme::Point<F>>,
    pub region: &'a <F::Surface as Surface>::Region,
    pub curve: &'a F::Surface,
    pub bulk: &'a F,
    pub flow: &'a F::Flow,
    pub books: Books,
    pub memory: &'a Memory<scheme::Point<F>>,
    /// The energy that the bulk's multiplier has added.
    pub repaid: f64,
    pub time: f64,
}

/// Sums from the ledger, since the start or the last edit that changed the equations.
#[derive(Clone, Copy, Default)]
pub struct Books {
    pub steps: u32,
    pub dissipated: f64,
    pub work_done: f64,
    pub kinetic_energy: f64,
    /// The energy that was lost to the discretisation, and not to viscosity.
    pub missing: f64,
}

/// What the checks need to know of earlier steps.
pub struct Memory<P> {
    pub given: Given,
    /// One for each drop of the scenario.
    pub losses: Vec<Loss>,
    /// Where the energy multiplier has wrinkled or moved a drop.
    pub distortion: Option<P>,
    /// After an explicit step that was too long.
    pub unstable: Option<Unstable>,
    /// The first of the unstable steps that have followed each other up to now.
    pub instability: Option<Instability>,
    pub step_error: StepError,
    pub buckling: Buckling,
    /// Where the first drop's centroid was before the first step.
    pub first_centroid: Option<P>,
    /// Whether `mobility()` or `advance()` has been called.
    pub has_own_force: bool,
    /// The time from which the first step with a split was taken.
    pub first_split: Option<f64>,
    pub onsets: RefCell<Onsets>,
}

#[derive(Clone, Copy)]
pub struct Instability {
    /// The longest step that was stable then.
    pub longest: f64,
    /// The longest segment over the shortest, before that step.
    pub edge_ratio: f64,
}

impl<P> Memory<P> {
    pub fn new(given: Given) -> Self {
        Self {
            given,
            losses: Vec::new(),
            distortion: None,
            unstable: None,
            instability: None,
            has_own_force: false,
            first_centroid: None,
            step_error: StepError::default(),
            buckling: Buckling::default(),
            first_split: None,
            onsets: RefCell::default(),
        }
    }
}

/// The longest segment and the sharpest corner, in degrees, of the outlines as they were given.
#[derive(Clone, Copy, Default)]
pub struct Given {
    pub longest: f64,
    pub sharpest: f64,
}

/// What a drop's first nodes have lost of the outline that was given.
#[derive(Clone, Copy, Default)]
pub struct Loss {
    /// Of a membrane's length, or else of the area.
    pub share: f64,
    /// The root mean square of the distance between the two, over the drop's radius.
    pub distance: f64,
}

/// Fluids that the checks can examine.
pub trait Examined: Fluids<Surface: Inspected> + Sized {
    /// A solved problem.
    type Flow;

    /// The interface that a flow was solved on, and the flux through it at each node.
    fn flux(flow: &Self::Flow) -> (&Self::Surface, &DVector<f64>);

    /// The checks that apply to each drop in these fluids, in the order in which they are reported.
    fn check_drop(drop: &Subject<Self>) -> Vec<Found<scheme::Point<Self>>>;

    /// A check that concerns no one drop.
    fn check_all(_run: &Situation<Self>) -> Found<scheme::Point<Self>> {
        None
    }
}

/// A kind of interface that the checks can measure.
pub trait Inspected: Surface<Point: Coordinates> {
    /// On the uniform mesh, the flow does not resolve a drop of fewer cells in radius.
    const FEWEST_CELLS: f64;

    /// The roughness that the user chose, and that is therefore no cause for a warning.
    fn given(&self) -> Given {
        Given::default()
    }

    /// How well a drop's nodes describe it, on cells of this size.
    fn survey(&self, drop: usize, cell: f64) -> Survey<Self::Point>;

    /// The layers of fluid at a drop that are thinner than a cell.
    fn films(&self, drop: usize, region: &Self::Region, cell: f64) -> Vec<Film<Self::Point>>;

    /// Those of its membranes, if one is compressed enough to buckle.
    fn wrinkles(&self, _scenario: &Scenario) -> Option<Wrinkles> {
        None
    }

    /// Whether a drop is a ring about the axis.
    fn is_ring(&self, _drop: usize) -> bool {
        false
    }

    /// Whether a place is a neck about to split, or, if a drop `has_split`, among the tips it left.
    fn is_pinching(&self, _drop: usize, _at: Self::Point, _cell: f64, _has_split: bool) -> bool {
        false
    }

    /// Refuses drops from which no step can be taken.
    fn check_start(&self, scenario: &Scenario, region: &Self::Region) -> Result<()>;

    /// Refuses a solved step, if its result is of no use although it touches nothing.
    fn check_step<F: Examined<Surface = Self>>(_run: &Situation<F>, _next: &Self) -> Result<()> {
        Ok(())
    }
}

/// A measure at its worst, and the place.
#[derive(Clone, Copy)]
pub struct Worst<P> {
    pub value: f64,
    pub at: P,
}

pub struct Survey<P> {
    /// The mean distance between neighbouring nodes.
    pub spacing: f64,
    /// The longest edge.
    pub longest: Worst<P>,
    /// The largest turn at one node, in degrees.
    pub sharpest: Worst<P>,
    /// The least angle of any triangle, in degrees.
    pub thinnest: Option<Worst<P>>,
    /// A corner between edges that are long beside the drop.
    pub coarse: Option<P>,
    /// A wrinkle that is shorter than a cell.
    pub wrinkle: Option<P>,
}

/// A thin layer of fluid between a drop and whatever faces it.
#[derive(Clone, Copy)]
pub struct Film<P> {
    pub with: Obstacle,
    pub at: P,
    pub thickness: f64,
    /// The length of the drop's edges there.
    pub edge: f64,
    /// Whether it is a sheet of the drop's own fluid.
    pub is_inside: bool,
}

/// One drop under examination.
pub struct Subject<'a, F: Examined = Bulk> {
    pub(super) run: &'a Situation<'a, F>,
    pub(super) index: usize,
    pub(super) survey: Survey<scheme::Point<F>>,
    pub(super) radius: f64,
    pub(super) center: scheme::Point<F>,
    pub(super) cell: f64,
    pub(super) is_unfitted: bool,
}

/// What a check has found, and where. The text of a check of one drop is the rest of a sentence that
/// starts with the drop's name.
pub type Found<P = Point> = Option<(WarningCode, P, Finding)>;

impl<F: Examined> Situation<'_, F> {
    pub fn warnings(&self) -> Vec<Warning> {
        // An instability comes first, because it is behind whatever else is found.
        let mut found = Vec::from_iter(self.blowing_up());
        for index in 0..self.curve.ranges().len() {
            for (code, at, finding) in F::check_drop(&self.subject(index)).into_iter().flatten() {
                let text = format!("drops[{index}] {}", finding.text);
                found.push((code, at, Finding { text, drop: Some(index), ..finding }));
            }
        }
        found.extend([self.distorted(), F::check_all(self)].into_iter().flatten());
        let mut onsets = self.memory.onsets.borrow_mut();
        onsets.note(self.time, found.iter().map(|(_, _, finding)| finding.cause));
        let needed = (!found.is_empty()).then(|| self.needed_step()).flatten();
        let warn = |(code, at, mut finding): (_, _, Finding)| {
            // With inertia the speed, and so the step, would be another.
            if let Some(dt) = needed.filter(|_| finding.cause != Cause::InertiaMatters) {
                finding.shorten_remedies(dt);
            }
            onsets.offer_stop(&mut finding, self.scenario, self.memory.first_split.is_some());
            let (at, finding) = self.frame.locate(finding, at);
            finding.into_warning(code, at, self.scenario)
        };
        found.into_iter().map(warn).collect()
    }

    pub(super) fn subject(&self, index: usize) -> Subject<'_, F> {
        Subject {
            run: self,
            index,
            survey: self.curve.survey(index, self.frame.cell),
            radius: self.curve.radius(index),
            center: self.curve.centroid(index),
            cell: self.frame.cell,
            is_unfitted: self.scenario.has_cut_cells(),
        }
    }

    /// The drop that has the node nearest to a point.
    pub(super) fn drop_near(&self, at: scheme::Point<F>) -> usize {
        let nodes = self.curve.nodes();
        let away = |node: usize| (nodes[node] - at).norm();
        let nearest = (0..nodes.len()).fold(0, |a, b| if away(b) < away(a) { b } else { a });
        self.curve.ranges().partition_point(|range| range.end <= nearest)
    }

    fn distorted(&self) -> Found<scheme::Point<F>> {
        let at = self.memory.distortion?;
        let text = format!(
            "The energy multiplier has wrinkled or moved a drop near {}, which the flow did not. \
             Set preserve to \"both\", which falls back instead.",
            self.frame.place(at)
        );
        let finding = Finding::new(Cause::LargeMultipliers, text)
            .about(self.drop_near(at))
            .remedies([remedy::preserve_both(), remedies::shorter_step(self.scenario)]);
        Some((WarningCode::LargeMultipliers, at, finding))
    }
}

impl<P: Copy> Film<P> {
    pub(super) fn contact(&self, drop: usize) -> Contact<P> {
        Contact { drop, with: self.with, at: self.at }
    }
}
