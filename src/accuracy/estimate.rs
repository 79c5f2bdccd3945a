//! An estimate of a run's error, by Richardson's comparison with companion runs.
//!
//! The first companion has its cells, its nodes and its step all twice as coarse, or twice as fine.
//! If the error is of order p, its distance from the run is 2^p - 1 or 1 - 2^-p times the run's
//! error. The second companion doubles the first one's step, which tells how much of that is due to
//! time.

use super::{distance, outlook};
use crate::{
    diagnostics::{number, remedies},
    error::{Cause, Error, Result},
    interface::largest,
    record::Record,
    remedy::{self, Remedy, RemedyName},
    report::{DropState, State, Warning},
    scenario::{MeshKind, Scenario, Scheme},
    simulation::Simulation,
};
use serde::Serialize;

const COARSER: f64 = 0.5;
const FINER: f64 = 2.0;
/// A companion with fewer steps, or fewer nodes around a drop, has no order to extrapolate from.
const FEWEST_STEPS: u32 = 4;
const FEWEST_NODES: usize = 12;
/// Nor has one with fewer cells of the uniform mesh in a drop's radius.
const FEWEST_CELLS: f64 = 1.2;

/// How far a run's last state is from the true one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ErrorEstimate {
    /// The Hausdorff distance from the true outline, over the drop's radius, for the worst drop.
    pub outline: f64,
    /// The distance from the true centroid, over the drop's radius.
    pub centroid: f64,
    /// The relative error of the perimeter; in three dimensions, of the area.
    pub perimeter: f64,
    /// What is to blame for most of `outline`.
    pub worst: ErrorSource,
    /// The finding and what to change, in words.
    pub message: String,
    /// Changes to the scenario that would lessen the error, best first.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, unknown>[]"))]
    pub remedies: Vec<Record>,
    /// A stable name for each of the `remedies`.
    pub remedy_names: Vec<RemedyName>,
    /// The run at its end.
    pub state: State,
    /// The run's warnings at its end.
    pub warnings: Vec<Warning>,
    /// The run that it was compared with.
    pub companion: Companion,
}

/// A part of the discretisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum ErrorSource {
    /// The cells and the nodes.
    Space,
    /// The time step.
    Time,
}

/// A run of the same problem at another resolution.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Companion {
    /// How many times as fine as the run it is: 0.5 or 2.
    pub factor: f64,
    /// Its drops at the end.
    pub state: State,
    /// Those of its warnings at the end whose cause the run does not share.
    pub warnings: Vec<Warning>,
}

/// The time steps taken so far, and those of all the runs. A companion that fails adds to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Progress {
    pub done: u32,
    pub total: u32,
}

/// Runs a scenario and its companions, and compares them. With `thorough` the companion is finer
/// than the run, which costs many times as much.
///
/// # Errors
/// Any error of the run itself, or of the last companion that is left to try.
pub fn estimate_error(scenario: &Scenario, thorough: bool) -> Result<ErrorEstimate> {
    let mut estimator = Estimator::new(scenario.clone(), thorough)?;
    loop {
        if let Some(estimate) = estimator.step()? {
            return Ok(estimate);
        }
    }
}

struct Outcome {
    state: State,
    warnings: Vec<Warning>,
}

/// [`estimate_error`] one time step at a time, so that a caller can show progress, or stop.
pub struct Estimator {
    scenario: Scenario,
    /// How many times as fine the companion is, and the one that would replace it.
    factor: f64,
    spare: Option<f64>,
    /// The run, then its two companions, as far as they have finished.
    outcomes: Vec<Outcome>,
    running: Option<Simulation>,
    done: u32,
    /// The most nodes that each drop has had, which `adapt` may have changed.
    most_nodes: Vec<usize>,
}

impl Estimator {
    /// # Errors
    /// As for [`Simulation::new`].
    pub fn new(scenario: Scenario, thorough: bool) -> Result<Self> {
        let running = Some(Simulation::new(scenario.clone())?);
        let most_nodes = vec![0; scenario.drops.len()];
        let (factor, spare, outcomes) = (FINER, None, Vec::new());
        let mut estimator =
            Self { scenario, factor, spare, outcomes, running, done: 0, most_nodes };
        if !thorough && estimator.can_coarsen() {
            (estimator.factor, estimator.spare) = (COARSER, Some(FINER));
        }
        Ok(estimator)
    }

    fn can_coarsen(&self) -> bool {
        let Ok(coarse) = self.scenario.refined(COARSER) else { return false };
        let is_resolved = |drop| {
            let extent = outlook::extent(&coarse, drop);
            (coarse.adapt || drop.node_count() >= extent.count(FEWEST_NODES as f64))
                && (coarse.mesh.kind == MeshKind::Fitted
                    || extent.radius >= FEWEST_CELLS * coarse.mesh.h)
        };
        coarse.steps() >= FEWEST_STEPS && coarse.drops.iter().all(is_resolved)
    }

    /// The steps of the run (0) or of a companion (1 or 2).
    fn steps(&self, index: usize) -> u32 {
        let factor = [1.0, self.factor, self.factor / 2.0][index];
        (f64::from(self.scenario.steps()) * factor).ceil() as u32
    }

    pub fn progress(&self) -> Progress {
        let taken = self.running.as_ref().map_or(0, |simulation| simulation.now().0);
        let left =
            (self.outcomes.len()..3).fold(0u32, |sum, index| sum.saturating_add(self.steps(index)));
        Progress { done: self.done, total: self.done.saturating_add(left - taken) }
    }

    /// Takes one time step, and gives the estimate after the last.
    ///
    /// # Errors
    /// As for [`estimate_error`].
    pub fn step(&mut self) -> Result<Option<ErrorEstimate>> {
        match (self.outcomes.len(), self.advance()) {
            (_, Ok(())) => {}
            (0, Err(error)) => return Err(error),
            // A companion that fails is replaced by the other one, if that is left to try.
            (1, Err(error)) => {
                self.factor = self.spare.take().ok_or_else(|| of_companion(error))?;
                self.running = None;
            }
            // Where only the longer steps fail, the step is to blame.
            (_, Err(_)) => return Ok(Some(self.compare())),
        }
        Ok((self.outcomes.len() == 3).then(|| self.compare()))
    }

    fn advance(&mut self) -> Result<()> {
        let index = self.outcomes.len();
        if index == 3 {
            return Ok(());
        }
        let steps = self.steps(index);
        let simulation = match &mut self.running {
            Some(simulation) => simulation,
            None => {
                let simulation = Simulation::new(self.companion(steps)?)?;
                self.running.insert(simulation)
            }
        };
        let step = simulation.step()?.step;
        self.done += 1;
        if index == 0 && self.scenario.adapt && (step == 1 || step == steps) {
            for (most, drop) in self.most_nodes.iter_mut().zip(simulation.state().drops) {
                *most = drop.curvature.len().max(*most);
            }
        }
        // A tip that the run cannot resolve may hide a tail, which only a finer run can show.
        let is_tip = |warning: &Warning| warning.cause == Cause::SharpCorner;
        let may_switch = index == 0 && self.factor == COARSER;
        if may_switch && simulation.unrehearsed_warnings().iter().any(is_tip) {
            (self.factor, self.spare) = (FINER, Some(COARSER));
        }
        if step == steps {
            let (state, warnings) = (simulation.state(), simulation.unrehearsed_warnings());
            self.outcomes.push(Outcome { state, warnings });
            self.running = None;
        }
        Ok(())
    }

    /// The companion that reaches the run's last time in this many steps.
    fn companion(&self, steps: u32) -> Result<Scenario> {
        let (mut scenario, end) = (self.scenario.clone(), &self.outcomes[0].state);
        // On a fitted mesh `adapt` keeps the count of nodes within fixed bounds, and would undo the
        // change of resolution. It is needed only for a split.
        if scenario.adapt
            && scenario.mesh.kind == MeshKind::Fitted
            && end.drops.len() == scenario.drops.len()
        {
            scenario.adapt = false;
            scenario
                .drops
                .iter_mut()
                .zip(&self.most_nodes)
                .for_each(|(drop, &most)| drop.respace(most));
        }
        Ok(Scenario {
            dt: end.time / f64::from(steps),
            end_time: end.time,
            ..scenario.refined(self.factor)?
        })
    }

    fn compare(&self) -> ErrorEstimate {
        let (Self { scenario, factor, .. }, [run, companion, rest @ ..]) =
            (self, &self.outcomes[..])
        else {
            unreachable!("the second companion starts only after the first");
        };
        let gaps = self.gaps(&run.state, &companion.state);
        let [in_space, in_time] = orders(scenario);
        // Of an error of this order, the run's share in the difference from the companion.
        let share = |order: f64| 1.0 / (factor.powf(-order) - 1.0).abs();
        // The companion's error in time, and from that the run's.
        let time = rest.first().map_or(f64::INFINITY, |longer| {
            self.gaps(&companion.state, &longer.state)[0] / (in_time.exp2() - 1.0)
                * factor.powf(in_time)
        });
        let timely = (time / share(in_time) / gaps[0].max(f64::MIN_POSITIVE)).min(1.0);
        let parts = [(1.0 - timely) * share(in_space), timely * share(in_time)];
        let [outline, centroid, perimeter] = gaps.map(|gap| gap * (parts[0] + parts[1]));
        let worst = if parts[1] > parts[0] { ErrorSource::Time } else { ErrorSource::Space };

        let is_new = |warning: &&Warning| run.warnings.iter().all(|own| own.cause != warning.cause);
        let warnings: Vec<_> = companion.warnings.iter().filter(is_new).cloned().collect();
        let (advice, remedies) = advice(scenario, worst, &run.warnings);
        let (remedies, remedy_names) = Remedy::unzip(remedies);
        let caution = match warnings.is_empty() || *factor > 1.0 {
            true => "",
            false => {
                " The coarser companion had warnings of its own, so a thorough check is surer."
            }
        };
        let percent = number(100.0 * outline, 2);
        ErrorEstimate {
            message: format!(
                "The outline is off by about {percent}% of the drop's radius, {advice}{caution}"
            ),
            outline,
            centroid,
            perimeter,
            worst,
            remedies,
            remedy_names,
            state: run.state.clone(),
            warnings: run.warnings.clone(),
            companion: Companion { factor: *factor, state: companion.state.clone(), warnings },
        }
    }

    /// The differences of outline, centroid and perimeter. After a split the drops need not
    /// correspond, so all are then measured in the first radius, and taken together.
    fn gaps(&self, a: &State, b: &State) -> [f64; 3] {
        let radii =
            self.scenario.drops.iter().map(|drop| outlook::extent(&self.scenario, drop).radius);
        let radii: Vec<f64> = radii.collect();
        if [a, b].iter().all(|state| state.drops.len() == radii.len()) {
            let of_drops = |gap: &dyn Fn(&DropState, &DropState, f64) -> f64| {
                largest((0..radii.len()).map(|k| gap(&a.drops[k], &b.drops[k], radii[k])))
            };
            return [
                of_drops(&|a, b, radius| distance::between(a, b) / radius),
                of_drops(&|a, b, radius| distance::of_centroids(a, b) / radius),
                of_drops(&|a, b, _| b.perimeter / a.perimeter - 1.0),
            ];
        }
        let away = |a: &State, b: &State| {
            largest(a.drops.iter().map(|drop| distance::to_nearest(drop, &b.drops)))
        };
        let [heights, perimeters] = [
            [a, b].map(|s| {
                s.drops.iter().map(|drop| drop.centroid[1] * drop.volume).sum::<f64>() / s.volume
            }),
            [a, b].map(|s| s.drops.iter().map(|drop| drop.perimeter).sum()),
        ];
        [
            away(a, b).max(away(b, a)) / radii[0],
            (heights[1] - heights[0]).abs() / radii[0],
            (perimeters[1] / perimeters[0] - 1.0).abs(),
        ]
    }
}

/// The orders of convergence in space and in time. The polygon's error is of second order, and the
/// cut cells' of first. Theirs prevails where gravity moves a drop of another viscosity.
fn orders(scenario: &Scenario) -> [f64; 2] {
    let Scenario { scheme, inside, outside, .. } = scenario;
    let least = if scenario.weight() > 0.0 { 1.1 } else { 1.6 };
    let contrast = (inside.viscosity / outside.viscosity).ln().abs();
    let in_space =
        if scenario.has_cut_cells() { least + (2.0 - least) / (1.0 + contrast) } else { 2.0 };
    [in_space, if *scheme == Scheme::Euler { 1.0 } else { 2.0 }]
}

fn advice(
    scenario: &Scenario,
    worst: ErrorSource,
    warnings: &[Warning],
) -> (&'static str, Vec<Remedy>) {
    let is_cut_cells =
        |warning: &Warning| matches!(warning.cause, Cause::ViscousDrop | Cause::InviscidDrop);
    match worst {
        ErrorSource::Time => {
            ("mostly because of the time step. Reduce dt.", vec![remedies::shorter_step(scenario)])
        }
        ErrorSource::Space if scenario.may_fit() && warnings.iter().any(is_cut_cells) => (
            "mostly because of the cut cells. Set mesh.kind to \"fitted\".",
            vec![remedy::fitted_mesh(), remedies::finer_mesh_and_nodes(scenario)],
        ),
        ErrorSource::Space if !scenario.has_fluid() => (
            "mostly because of the nodes. Use more, and with adapt reduce mesh.h in proportion.",
            vec![remedies::finer_mesh_and_nodes(scenario)],
        ),
        ErrorSource::Space => (
            "mostly because of the mesh and the nodes. Reduce mesh.h, and add nodes in proportion.",
            vec![remedies::finer_mesh_and_nodes(scenario)],
        ),
    }
}

fn of_companion(error: Error) -> Error {
    let message = format!(
        "The error cannot be estimated, because the run that it is compared with fails. {}",
        error.message
    );
    Error { message, remedies: Vec::new(), remedy_names: Vec::new(), ..error }
}
