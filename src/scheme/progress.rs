//! How accurate Newton's method needs the flow, when it is done, and when it is getting nowhere.

use super::{
    krylov::{Krylov, Tolerance},
    system::System,
};
use crate::{
    interface::{Surface, Vector, largest},
    law::{Identity, Stage, Unknowns},
    mobility::Fluids,
};

/// An identity holds when its relative defect is this small...
const EXACT: f64 = 5e-16;
/// ...or when it is this small twice running.
const ROUND_OFF: f64 = 2e-14;
/// Near a solution every update at least halves the defect. After this many that do not, there is
/// none near. Under a constant tension, damping the updates was measured to find fewer solutions, not more.
const SETBACKS: u32 = 8;
/// A nonlinear law may cut an update short, and then it is no setback. That may happen this often.
const DAMPED: u32 = 25;
/// An iterate with this relative defect does not come back.
const DIVERGED: f64 = 1e3;
/// Each update may cost one Stokes solve, and a very long step needs many.
const UPDATES: u32 = 600;
/// The multipliers answer to the defects, so the flow's error may shift those only by this share
/// of what there was to repair.
const BIAS: f64 = 1e-6;

pub struct Progress<'a> {
    identities: &'a [Identity],
    tolerance: f64,
    round_off: f64,
    /// A defect that needs no second update to confirm it.
    exact: f64,
    /// The defect that the multipliers set out to repair, and the latest.
    first_defect: Option<f64>,
    defect: f64,
    /// The speed by which the nodes' velocity may be off, if the flow in hand is that good.
    allowed: Option<f64>,
    updates: u32,
    setbacks: u32,
    /// The updates that were cut short, and whether the last was.
    damped: u32,
    was_damped: bool,
    was_close: bool,
    /// Whether the latest defect came after a Stokes solve, which shifts the equations a little.
    was_shifted: bool,
    /// Whether its power was the anchor's, with a gap left that is more than round-off.
    pub uses_anchor: bool,
}

impl<'a> Progress<'a> {
    pub fn new(stage: &Stage<impl Surface>, identities: &'a [Identity], tolerance: f64) -> Self {
        Self {
            identities,
            tolerance,
            round_off: node_round_off(stage).max(ROUND_OFF),
            exact: EXACT,
            first_defect: None,
            defect: f64::INFINITY,
            allowed: None,
            updates: 0,
            setbacks: 0,
            damped: 0,
            was_damped: false,
            was_close: false,
            was_shifted: false,
            uses_anchor: false,
        }
    }

    /// The identities' defects, with the flow as accurate as this iterate deserves. `None` means:
    /// give up.
    pub fn defects<S: Surface, F: Fluids<Surface = S>>(
        &mut self,
        system: &System<S>,
        unknowns: &Unknowns<S::Point>,
        new: &S,
        krylov: &mut Krylov<F>,
    ) -> Option<Vec<f64>> {
        let (equations, mass) = (&system.equations, &system.stage.operators.mass);
        let has_energy = unknowns.enforced.keeps_energy();
        let dissipation = |krylov: &Krylov<F>| {
            if has_energy { equations.dissipation(unknowns, krylov.flow()) } else { 0.0 }
        };
        let (with_power, dissipated) = (system.defects(self.identities, new), dissipation(krylov));
        let [own, anchored] = [krylov.iterate_power(), krylov.anchor_power()]
            .map(|power| largest(with_power(power + dissipated)));
        let (defect, first_defect) = (own.min(anchored), *self.first_defect.get_or_insert(own));
        let has_stalled = defect > self.round_off.max(self.defect / 2.0);
        // A round drop's volume has almost nothing to repair, so any shift is large beside that.
        let had_volumes =
            self.defect <= self.round_off && matches!(self.identities, [Identity::Volume(_), ..]);
        let is_excused = self.was_shifted && (defect < first_defect / 100.0 || had_volumes);
        let was_damped = std::mem::take(&mut self.was_damped);
        self.setbacks += u32::from(has_stalled && !is_excused && !was_damped);
        self.updates += 1;
        if self.setbacks > SETBACKS
            || self.damped > DAMPED
            || self.updates > UPDATES
            || !(0.0..DIVERGED).contains(&defect)
        {
            return None;
        }

        let accuracy = equations.accuracy();
        // Such a law's updates are dear, and its energy is too noisy to be found exact.
        self.exact = if accuracy.is_some() { ROUND_OFF } else { EXACT };
        let speed =
            self.tolerance * krylov.speed(mass) + equations.round_off(unknowns) + krylov.noise();
        let power = if has_energy && accuracy.is_none() {
            (EXACT + BIAS * first_defect) / system.defect_per_power()
        } else {
            f64::INFINITY
        };
        // A rough flow's defect always jumps after a Stokes solve, which is no reason to wait.
        let may_solve = !has_stalled || (accuracy.is_some() && self.was_shifted);
        let reading = krylov.read(system, Tolerance { speed, power }, may_solve)?;
        let dissipated = if reading.was_solved { dissipation(krylov) } else { dissipated };
        let defects = with_power(reading.power + dissipated);
        self.defect = largest(defects.iter().copied());
        (self.allowed, self.was_shifted) = (reading.is_exact.then_some(speed), reading.was_solved);
        self.uses_anchor = accuracy.is_some() && reading.is_anchor;
        Some(defects)
    }

    /// Whether the latest defect is round-off.
    pub fn is_close(&self) -> bool {
        self.defect <= self.round_off
    }

    pub fn note_damping(&mut self) {
        (self.damped, self.was_damped) = (self.damped + 1, true);
    }

    /// Whether to accept the iterate whose defects were asked for last. `is_solved` tells whether
    /// the law's rows hold to a given speed.
    pub fn is_done(&mut self, is_solved: impl Fn(f64) -> bool) -> bool {
        let is_close = self.is_close() && self.allowed.is_some_and(is_solved);
        let was_close = std::mem::replace(&mut self.was_close, is_close);
        is_close && (was_close || self.defect <= self.exact)
    }
}

/// How well the nodes' last bits can set a volume. It matters for a drop far smaller than its box.
fn node_round_off(Stage { base, operators, volumes, .. }: &Stage<impl Surface>) -> f64 {
    let in_drop = |(range, volume): (&std::ops::Range<usize>, &f64)| {
        let moments = range.clone().map(|k| base.nodes()[k] * operators.mass[k]);
        let squares = moments.map(|moment| moment.dot(&moment));
        f64::EPSILON * squares.sum::<f64>().sqrt() / volume
    };
    largest(base.ranges().iter().zip(volumes).map(in_drop))
}
