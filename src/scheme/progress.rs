//! How accurate Newton's method needs the flow, when it is done, and when it is getting nowhere.

use super::{
    equations::{Equations, Identity, Unknowns},
    explorer::{Explorer, Tolerance},
};
use crate::{
    interface::{Position, Row, Surface, Vector},
    mobility::Fluids,
};

/// An identity holds when its relative defect is this small...
const EXACT: f64 = 5e-16;
/// ...or when it is this small twice running.
const ROUND_OFF: f64 = 2e-14;
/// Near a solution every update at least halves the defect. After this many that do not, there is
/// none near. Damping the updates was measured to find fewer solutions, not more.
const SETBACKS: u32 = 8;
/// Each update may cost one Stokes solve, and a very long step needs many.
const UPDATES: u32 = 600;
/// The multipliers answer to the defects, so the flow's error may shift those only by this share
/// of what there was to repair.
const BIAS: f64 = 1e-6;

pub struct Progress<'a, S: Surface> {
    equations: &'a Equations<'a, S>,
    identities: &'a [Identity],
    tolerance: f64,
    round_off: f64,
    /// The defect that the multipliers set out to repair, and the latest.
    first_defect: Option<f64>,
    defect: f64,
    /// The speed by which the motion row may be off, if the flow in hand is that good.
    allowed: Option<f64>,
    updates: u32,
    setbacks: u32,
    was_close: bool,
    /// Whether the latest defect came after a Stokes solve, which shifts the equations a little.
    was_shifted: bool,
}

impl<'a, S: Surface> Progress<'a, S> {
    pub fn new(
        equations: &'a Equations<'a, S>,
        identities: &'a [Identity],
        tolerance: f64,
    ) -> Self {
        Self {
            equations,
            identities,
            tolerance,
            round_off: node_round_off(equations).max(ROUND_OFF),
            first_defect: None,
            defect: f64::INFINITY,
            allowed: None,
            updates: 0,
            setbacks: 0,
            was_close: false,
            was_shifted: false,
        }
    }

    /// The identities' defects, with the flow as accurate as this iterate deserves. `None` means:
    /// give up.
    pub fn defects<F: Fluids<Surface = S>>(
        &mut self,
        unknowns: &Unknowns<S::Point>,
        new: &S,
        explorer: &mut Explorer<F>,
    ) -> Option<Vec<f64>> {
        let equations = self.equations;
        let with_power = equations.defects(self.identities, new);
        let [own, offered] = [explorer.wanted_power(), explorer.offered_power()]
            .map(|power| largest(with_power(power)));
        let (defect, first_defect) = (own.min(offered), *self.first_defect.get_or_insert(own));
        let has_stalled = defect > self.round_off.max(self.defect / 2.0);
        // A round drop's volume has almost nothing to repair, so any shift is large beside that.
        let had_volumes =
            self.defect <= self.round_off && matches!(self.identities, [Identity::Volume(_), ..]);
        let is_excused = self.was_shifted && (defect < first_defect / 100.0 || had_volumes);
        self.setbacks += u32::from(has_stalled && !is_excused);
        self.updates += 1;
        if self.setbacks > SETBACKS || self.updates > UPDATES || !defect.is_finite() {
            return None;
        }

        let speed = self.allowed_error(unknowns, explorer);
        let power = match self.identities {
            [Identity::Energy, ..] => (EXACT + BIAS * first_defect) / equations.defect_per_power(),
            _ => f64::INFINITY,
        };
        let reading =
            explorer.read(Tolerance { speed, power }, !has_stalled, &equations.operators.mass)?;
        let defects = with_power(reading.power);
        self.defect = largest(defects.iter().copied());
        (self.allowed, self.was_shifted) = (reading.is_exact.then_some(speed), reading.was_solved);
        Some(defects)
    }

    /// Whether to accept the iterate whose defects were asked for last.
    pub fn is_done(&mut self, unknowns: &Unknowns<S::Point>, residual: &[Row<S>]) -> bool {
        let is_close = self.defect <= self.round_off
            && self.allowed.is_some_and(|allowed| self.is_small(residual, unknowns, allowed));
        let was_close = std::mem::replace(&mut self.was_close, is_close);
        is_close && (was_close || self.defect <= EXACT)
    }

    /// The speed by which the motion row may be off: a share of the interface's, plus round-off.
    fn allowed_error<F: Fluids>(
        &self,
        unknowns: &Unknowns<S::Point>,
        explorer: &Explorer<F>,
    ) -> f64 {
        let Equations { stage, operators, .. } = self.equations;
        let speed =
            largest(explorer.flux().iter().zip(&operators.mass).map(|(flux, mass)| flux / mass));
        let terms = stage.rate * largest(unknowns.displacement.iter().map(|d| d.amax()))
            + unknowns.lambda_energy.abs() * unknowns.curvature.amax();
        self.tolerance * speed + ROUND_OFF * terms + explorer.noise()
    }

    fn is_small(&self, residual: &[Row<S>], unknowns: &Unknowns<S::Point>, allowed: f64) -> bool {
        let Equations { stage, operators, .. } = self.equations;
        let rows = || residual.iter().map(S::Point::split);
        let motion = largest(rows().zip(&operators.mass).map(|((_, row), mass)| row / mass));
        // The curvature rows are differences of tangents, so they have no unit.
        let stretches =
            unknowns.displacement.iter().zip(&operators.stiffness).map(|(d, s)| d.amax() * s);
        let bending = largest(rows().map(|(row, _)| row.amax()));
        motion * stage.rate <= allowed && bending <= 50.0 * ROUND_OFF * (1.0 + largest(stretches))
    }
}

/// How well the nodes' last bits can set a volume. It matters for a drop far smaller than its box.
fn node_round_off<S: Surface>(Equations { stage, operators, .. }: &Equations<S>) -> f64 {
    let in_drop = |(range, volume): (&std::ops::Range<usize>, &f64)| {
        let moments = range.clone().map(|k| stage.base.nodes()[k] * operators.mass[k]);
        let squares = moments.map(|moment| moment.dot(&moment));
        f64::EPSILON * squares.sum::<f64>().sqrt() / volume
    };
    largest(stage.base.ranges().iter().zip(&stage.volumes).map(in_drop))
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}
