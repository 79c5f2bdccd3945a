//! Trying the remedies of a warning or a failure on a whole run from the start, where that is cheap.
//!
//! The checks propose remedies by rule. A *rehearsal* runs the scenario with one of them to its end,
//! and notes what still goes wrong. If that calls for more resolution, the remedy takes it in and is
//! rehearsed again. The first remedy that cures is put first, and one that harms is left out.

use super::Simulation;
use crate::{
    budget,
    error::{Cause, Error},
    record::{Record, record},
    remedy::{Remedy, RemedyName},
    report::Warning,
    scenario::{MeshKind, Scenario},
};
use std::rc::Rc;

/// A run is rehearsed if its steps times its cells are at most this, which takes about 0.2 s.
const MOST_WORK: f64 = 3e5;
/// The rehearsals of one call take at most this much together. The next call goes on from there.
const WORK_A_CALL: f64 = 8e5;
/// What a cell counts for, where each step factorises anew or is in three dimensions.
const DEAR_CELL: f64 = 6.0;
/// What a node counts for, in cells.
const NODE: f64 = 2.0;
/// How often a remedy is rehearsed, each time with what the last rehearsal called for.
const ROUNDS: usize = 4;

/// What goes wrong in a run.
#[derive(Default)]
struct Troubles {
    /// The first warning of each cause and then the failure, each with its remedies.
    found: Vec<(Cause, Vec<Remedy>)>,
    /// The time of the last good step, if the next one fails.
    ends_at: Option<f64>,
}

/// The best first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Verdict {
    /// It cures, or is too dear to try and so stands as its rule gave it.
    Stands,
    /// It cures, and so shows a contact that the coarse run had missed.
    Reveals,
    /// It did not cure, and with what that called for it is too dear to try.
    MayCure,
    Lingers,
    /// The run fails sooner than without it.
    Harms,
}

/// What has been learnt about one scenario, so that each warning is paid for once.
pub struct Rehearsals {
    pub scenario: Scenario,
    played: Vec<(Record, Option<Rc<Troubles>>)>,
    settled: Vec<(Cause, Option<usize>, Vec<Remedy>)>,
    /// Whether any rehearsal has had a say in the warning at hand.
    has_learnt: bool,
    /// The work that the present call has left, and whether that was too little for a rehearsal.
    left: f64,
    is_short: bool,
}

fn work(scenario: &Scenario) -> f64 {
    let is_dear =
        scenario.inertia || scenario.is_spatial() || scenario.mesh.kind == MeshKind::Fitted;
    let cells = if scenario.has_fluid() { scenario.cell_count(scenario.mesh.h) } else { 0.0 };
    let nodes: f64 = scenario.drops.iter().map(|drop| drop.node_count() as f64).sum();
    let step = (cells + NODE * nodes) * if is_dear { DEAR_CELL } else { 1.0 };
    step * (1.0 + f64::from(scenario.steps()))
}

fn play(scenario: Scenario) -> Troubles {
    let (mut troubles, mut time, mut steps) = (Troubles::default(), 0.0, 0..scenario.steps());
    let played = Simulation::new(scenario).and_then(|mut simulation| {
        loop {
            for Warning { cause, remedies, remedy_names, .. } in simulation.unrehearsed_warnings() {
                if troubles.found.iter().all(|known| known.0 != cause) {
                    troubles.found.push((cause, Remedy::zip(remedies, remedy_names)));
                }
            }
            if steps.next().is_none() {
                return Ok(());
            }
            time = simulation.unrehearsed_step()?.time;
        }
    });
    if let Err(error) = played {
        troubles.found.push((error.cause, Remedy::zip(error.remedies, error.remedy_names)));
        troubles.ends_at = Some(time);
    }
    troubles
}

/// Whether a remedy leaves the problem and the kind of mesh as they are, and so may join another.
fn refines(remedy: &&Remedy) -> bool {
    use RemedyName::{Adapt, FinerMesh, MoreNodes, PreserveBoth, ShorterStep};
    matches!(remedy.name, Adapt | FinerMesh | MoreNodes | PreserveBoth | ShorterStep)
}

impl Rehearsals {
    pub fn new(scenario: Scenario) -> Self {
        let (played, settled) = Default::default();
        Self { scenario, played, settled, has_learnt: false, left: 0.0, is_short: false }
    }

    /// Puts the remedies of each warning in the order of what they do.
    pub fn vet(&mut self, warnings: &mut [Warning]) {
        self.left = WORK_A_CALL;
        warnings.iter_mut().for_each(|warning| self.vet_one(warning));
    }

    /// The same for the failure of the step from this `time`, which the runs need only get past.
    pub fn vet_failure(scenario: &Scenario, time: f64, mut error: Error) -> Error {
        let mut own = Self::new(Scenario { end_time: time + scenario.dt, ..scenario.clone() });
        let failed = Troubles { found: Vec::new(), ends_at: Some(time) };
        (own.left, own.played) = (WORK_A_CALL, vec![(record! {}, Some(Rc::new(failed)))]);
        let vetted = own.rank(None, Remedy::zip(error.remedies, error.remedy_names));
        (error.remedies, error.remedy_names) = Remedy::unzip(vetted);
        error
    }

    fn vet_one(&mut self, Warning { cause, drop, remedies, remedy_names, .. }: &mut Warning) {
        let known = self.settled.iter().find(|own| (own.0, own.1) == (*cause, *drop));
        let vetted = known.map(|own| own.2.clone()).unwrap_or_else(|| {
            (self.has_learnt, self.is_short) = (false, false);
            let vetted =
                self.rank(Some(*cause), Remedy::zip(remedies.clone(), remedy_names.clone()));
            // What a rule says goes on improving as the run does.
            if self.has_learnt && !self.is_short {
                self.settled.push((*cause, *drop, vetted.clone()));
            }
            vetted
        });
        (*remedies, *remedy_names) = Remedy::unzip(vetted);
    }

    /// They are to cure the warning of this `cause`, or with none, any failure.
    fn rank(&mut self, cause: Option<Cause>, proposed: Vec<Remedy>) -> Vec<Remedy> {
        let (mut verdicts, mut kept, mut proposed) = (Vec::new(), Vec::new(), proposed.into_iter());
        for mut remedy in proposed.by_ref() {
            // A run that ends earlier is the start of this one.
            let verdict = match remedy.name {
                RemedyName::StopEarlier | RemedyName::StopBeforeSplit => Verdict::Stands,
                _ => self.judge(cause, &mut remedy),
            };
            if verdict < Verdict::Harms {
                let rank = verdicts.iter().filter(|&&own| own <= verdict).count();
                verdicts.insert(rank, verdict);
                kept.insert(rank, remedy);
            }
            if verdict == Verdict::Stands {
                break;
            }
        }
        kept.extend(proposed);
        kept
    }

    /// Completes a remedy as far as rehearsals tell how.
    fn judge(&mut self, cause: Option<Cause>, remedy: &mut Remedy) -> Verdict {
        let (mut best, mut last, mut changes) = (Verdict::Harms, None, remedy.changes.clone());
        for _ in 0..ROUNDS {
            let after = self.rehearse(&changes);
            let found = after.as_ref().map_or(&[][..], |after| &after.found);
            let ends_at = after.as_ref().and_then(|after| after.ends_at);
            let left = match cause {
                Some(cause) => found.iter().find(|own| own.0 == cause),
                None => ends_at.and(found.last()),
            };
            let sooner = ends_at.filter(|&time| self.gets_beyond(time));
            let verdict = match (&after, sooner, left) {
                (None, ..) if last.is_none() => Verdict::Stands,
                (None, ..) if last == Some(Verdict::Lingers) => Verdict::MayCure,
                (None, ..) => break,
                (_, Some(time), None) if self.has_contact(time) => Verdict::Reveals,
                (_, Some(_), _) => Verdict::Harms,
                (_, None, Some(_)) => Verdict::Lingers,
                (_, None, None) => Verdict::Stands,
            };
            if verdict < best {
                (best, remedy.changes) = (verdict, changes.clone());
            }
            let more = match sooner {
                // The warnings on the way to a failure tell what is behind it.
                Some(_) => found.iter().rev().find_map(|own| own.1.first().filter(refines)),
                None => left.and_then(|own| own.1.iter().find(refines)),
            };
            let Some(more) = more else { break };
            changes.overlay(&more.changes);
            last = Some(verdict);
        }
        best
    }

    /// What goes wrong in a run with these changes. `None` if that is dear to learn.
    fn rehearse(&mut self, changes: &Record) -> Option<Rc<Troubles>> {
        let scenario = self.scenario.with_json(&changes.to_string()).ok();
        let scenario = scenario.filter(|scenario| work(scenario) <= MOST_WORK)?;
        self.has_learnt = true;
        if let Some(known) = self.played.iter().find(|own| own.0 == *changes) {
            return known.1.clone();
        }
        if work(&scenario) > self.left {
            self.is_short = true;
            return None;
        }
        self.left -= work(&scenario);
        // All the rehearsals of a call have one step's budget, so a stiff run is given up.
        let troubles = budget::if_whole(scenario).map(play).and_then(budget::if_whole).map(Rc::new);
        self.played.push((changes.clone(), troubles.clone()));
        troubles
    }

    /// Whether the run, left as it is, may get further than this `time`.
    fn gets_beyond(&mut self, time: f64) -> bool {
        let ends_at = self.rehearse(&record! {}).and_then(|own| own.ends_at);
        ends_at.is_none_or(|own| time < own - self.scenario.dt / 2.0)
    }

    /// Whether a refined run meets a contact by about this `time`, so that the problem really has one.
    fn has_contact(&mut self, time: f64) -> bool {
        let Scenario { dt, mesh, membrane, .. } = self.scenario;
        let refined = [3.0, 2.0, 1.5].into_iter().find_map(|factor| {
            self.rehearse(&record! {
                "dt": dt / 8.0, "endTime": 1.1 * time + dt, "adapt": membrane.is_none(),
                "method": "bgn", "scheme": "bdf2", "preserve": "volume",
                "mesh": record! {"kind": "unfitted", "cutCells": "jump", "h": mesh.h / factor},
            })
        });
        refined.is_some_and(|run| {
            matches!(run.found.last(), Some((Cause::CarriedOut | Cause::FilmCloses, _)))
        })
    }
}
