//! Whether the time step is short enough for the motion.

use super::{
    Coordinates, Examined, Found, PLACE_ERROR, Situation, Subject, capillary_rate,
    finding::Finding,
    frame::{number, rounded},
    step_error::{Estimate, fading_rate, relaxation_rate},
};
use crate::{
    error::Cause,
    interface::{Surface, largest},
    record::record,
    remedy::{self, Remedy, RemedyName},
    report::WarningCode,
    scenario::{Method, Scheme},
    scheme::{Point, Unstable},
};

/// A step takes its integrals on one curve, so the interface may move only this many radii in it.
const RADII_A_STEP: f64 = 0.3;
/// With inertia it may cross only this many cells, over which the momentum is carried.
const CELLS_A_STEP: f64 = 1.5;
/// Ringing matters from this share of the run's mean displacement in a step.
const RINGING_SHARE: f64 = 0.25;
/// Below this share of the radius it is round-off.
const RINGING_FLOOR: f64 = 1e-9;
/// On the uniform mesh, the explicit method is stable for as long as a capillary wave of speed
/// gamma / (mu_in + mu_out) takes to cross this many cells, however close the nodes come.
const STABLE_CELLS: f64 = 2.0;
/// Nodes have bunched when the longest segment is this many times the shortest.
const BUNCHED: f64 = 20.0;

impl<F: Examined> Situation<'_, F> {
    /// Whether the method moves the nodes with the fluid, and that has swept them together. An
    /// instability bunches them too, so this is judged by the time at which one began.
    pub(super) fn have_nodes_bunched(&self) -> bool {
        let ratio =
            self.memory.instability.map_or_else(|| self.curve.edge_ratio(), |at| at.edge_ratio);
        matches!(self.scenario.method, Method::Explicit | Method::Dziuk) && ratio > BUNCHED
    }

    /// What follows the sentence `start` when nodes have bunched.
    pub(super) fn bunching(&self, start: &str) -> Finding {
        let text = format!(
            "{start} Its nodes move with the fluid, which has swept them together. \
             Set adapt to true, or method to \"bgn\", which spreads them."
        );
        Finding::new(Cause::NodesCollide, text)
            .values(record! {"edgeRatio": self.curve.edge_ratio()})
            .remedies([remedy::adapt(), remedy::method_bgn()])
    }

    /// What follows the sentence `start` when an explicit step is stable only up to `longest`.
    pub(super) fn instability(&self, start: &str, longest: f64) -> Finding {
        if self.have_nodes_bunched() {
            return self.bunching(start);
        }
        // The limit of the smooth outline counts, and not that of the wiggles which have since grown.
        let longest = self.memory.instability.map_or(longest, |onset| onset.longest);
        // The limit falls as the nodes bunch, until the mesh cuts off the shortest waves.
        let (Self { scenario, frame, .. }, cells) =
            (self, if self.scenario.has_cut_cells() { STABLE_CELLS } else { f64::INFINITY });
        let longest = longest.min(cells / relaxation_rate(scenario, frame.cell));
        // On a fitted mesh nothing cuts them off, and `adapt` adds shorter ones.
        let dt = rounded(
            longest
                / if cells.is_finite() {
                    2.0
                } else if scenario.adapt {
                    12.0
                } else {
                    4.0
                },
            1,
        );
        let text = format!(
            "{start} The explicit method is stable for this drop only up to about dt = {}, so wiggles grow from step to step. \
             Reduce dt to {}, or set method to \"dziuk\", which is implicit.",
            number(longest, 2),
            number(dt, 1)
        );
        let dziuk = RemedyName::MethodDziuk.by(record! {"method": "dziuk"});
        Finding::new(Cause::BlowUp, text)
            .values(record! {"longest": longest})
            .remedies([remedy::time_step(dt), dziuk])
    }

    /// A quarter of the time step or less: short enough for the speed of the latest flow.
    pub(super) fn safe_step(&self) -> Remedy {
        let (known, flux) = F::flux(self.flow);
        let mass = known.operators().mass;
        let rate = |(drop, nodes): (usize, &std::ops::Range<usize>)| {
            largest(nodes.clone().map(|k| flux[k] / mass[k])) / known.radius(drop)
        };
        let longest = RADII_A_STEP / largest(known.ranges().iter().enumerate().map(rate));
        remedy::time_step(rounded(longest / 2.0, 1).min(self.scenario.dt / 4.0))
    }

    /// A shorter step, if gravity carries a drop so far in this one that no other remedy could work.
    /// A quick change of shape does not count, since an implicit step only cuts that short.
    pub(super) fn needed_step(&self) -> Option<f64> {
        let rate = |drop| Some(self.speeds(drop)?[1] / self.curve.radius(drop));
        let drops = (0..self.curve.ranges().len()).filter(|_| self.scenario.weight() > 0.0);
        let longest = RADII_A_STEP / largest(drops.filter_map(rate));
        (self.scenario.dt > longest).then(|| rounded(longest / 3.0, 1))
    }

    pub(super) fn blowing_up(&self) -> Found<Point<F>> {
        let Unstable { at, longest } = self.memory.unstable?;
        let at = Coordinates::from_axes(|axis| at[axis]);
        let drop = self.drop_near(at);
        let finding = self.instability(&format!("drops[{drop}] is about to blow up."), longest);
        let is_long = finding.cause == Cause::BlowUp;
        let code = if is_long { WarningCode::LongStep } else { WarningCode::UnderResolved };
        Some((code, at, finding.about(drop)))
    }
}

impl<F: Examined> Subject<'_, F> {
    pub(super) fn step(&self) -> Found<Point<F>> {
        let Situation { scenario, memory, .. } = self.run;
        let Estimate { error, ringing, stride, travel, steps } = memory.step_error.of(self.index);
        // A shrinking curve is measured by the radius that it started with.
        let lost = scenario.area_loss() * steps * scenario.dt;
        let radius = (self.radius.powi(2) + lost / std::f64::consts::PI).sqrt();
        let (dt, tolerance) = (scenario.dt, PLACE_ERROR * radius);
        let cells = if scenario.inertia { CELLS_A_STEP * self.cell } else { f64::INFINITY };
        let accurate = (tolerance / error).powf(1.0 / f64::from(scenario.scheme.order()));
        let mut longest = dt * accurate.min(cells.min(RADII_A_STEP * radius) / stride);

        let noticeable = tolerance.min(RINGING_SHARE * travel / steps);
        let rings = ringing > noticeable.max(RINGING_FLOOR * self.radius);
        let is_undamped = rings && scenario.scheme == Scheme::Cn && !scenario.inertia;
        if rings {
            longest = longest.min(dt / 2.0).min(1.0 / capillary_rate(scenario, self.radius));
        } else if longest >= dt {
            return None;
        }
        // The error will go on adding up, until it fades or the run ends, and the flow may gather speed.
        let span = scenario.end_time.min(1.0 / fading_rate(scenario, self.radius));
        let growth = (span / (steps * dt)).max(1.0).powf(1.0 / f64::from(scenario.scheme.order()));
        let shorter =
            rounded(longest.min(dt * accurate / growth) / 2.0, 1).min(rounded(dt / 4.0, 2));
        let what = if rings {
            "swings back and forth from one step to the next, because it responds faster than the time step can follow."
        } else {
            "changes faster than the time step can follow."
        };
        let other = if is_undamped { ", or set scheme to \"bdf2\", which damps that" } else { "" };
        let text = format!("{what} Reduce dt to {} or less{other}.", number(shorter, 2));
        let mut remedies = vec![remedy::time_step(shorter)];
        if is_undamped {
            // If the step suits all but the ringing, damping that is far cheaper than resolving it.
            let rank = usize::from(error > tolerance || stride > tolerance);
            remedies.insert(rank, RemedyName::Bdf2.by(record! {"scheme": "bdf2"}));
        }
        let finding = Finding::new(Cause::LongStep, text)
            .values(record! {"longest": longest, "error": error.max(ringing) / radius})
            .remedies(remedies);
        Some((WarningCode::LongStep, self.center, finding))
    }
}
