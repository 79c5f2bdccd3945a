//! An estimate of the time scheme's error, from how far the interface moves in successive steps.
//!
//! Let d be one step's displacement along the normal, and r = |d - d_old| / |d| the share by which
//! it differs from the last step's. Norms are over one drop, and are scaled so that a cosine has its
//! amplitude as its norm. If the velocity varies like an exponential, a step's local error is
//!
//! ```text
//! Euler   |d| r / 2         Crank-Nicolson   |d| r^2 / 12         BDF2   |d| r^2 / 4
//! ```
//!
//! These errors add up, and fade at the rate at which the drop forgets a perturbation of its shape.
//!
//! Crank-Nicolson does not damp a wave that relaxes within a step: it flips the wave's sign. That
//! *ringing* spoils a slow motion long before it is large beside the drop, so it is measured apart,
//! as the part of d that alternates from step to step. A surfactant that diffuses within a step rings
//! likewise, and that counts as a ringing of the same share of the radius.

use super::Coordinates;
use crate::{
    codec::{Sections, Tag},
    interface::{Surface, Vector, largest},
    scenario::{FlowKind, Scenario, Scheme},
};

const SECTION: Tag = *b"pace";
/// The share of a measured ringing that is still counted a step later, which steadies its warning.
const RINGING_MEMORY: f64 = 0.8;

/// A coverage rings if it alternates by this share of its greatest value.
const RINGING_COVERAGE: f64 = 0.05;

/// What is known of one drop. All but the count are lengths.
#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub error: f64,
    /// The amplitude of the displacement's alternating part.
    pub ringing: f64,
    /// The largest displacement of a node along its normal in the last step.
    pub stride: f64,
    /// The sum of the displacements' norms, without their alternating part, and how many they were.
    pub travel: f64,
    pub steps: f64,
}

#[derive(Default)]
pub struct StepError {
    drops: Vec<Estimate>,
    /// At each node, the last step's displacement, and how it differed from the one before. Either
    /// is empty where the nodes have no such past.
    last: Vec<f64>,
    last_change: Vec<f64>,
}

/// The rate at which a drop of this radius becomes round, if there is no inertia.
pub fn relaxation_rate(scenario: &Scenario, radius: f64) -> f64 {
    let (tension, Scenario { inside, outside, .. }) = (scenario.tension(radius), scenario);
    match scenario.flow {
        FlowKind::Stokes => tension / ((inside.viscosity + outside.viscosity) * radius),
        FlowKind::CurveShortening => 3.0 * tension / radius.powi(2),
        FlowKind::SurfaceDiffusion => 12.0 * tension / radius.powi(4),
    }
}

/// With inertia a perturbation swings on, until viscosity has damped it.
pub fn fading_rate(scenario: &Scenario, radius: f64) -> f64 {
    let Scenario { inside, outside, inertia, .. } = scenario;
    let diffusivity = (inside.viscosity + outside.viscosity) / (inside.density + outside.density);
    let damping = if *inertia { 4.0 * diffusivity / radius.powi(2) } else { f64::INFINITY };
    relaxation_rate(scenario, radius).min(damping)
}

impl Scheme {
    pub(super) fn order(self) -> i32 {
        if self == Self::Euler { 1 } else { 2 }
    }

    /// The local error of a step, over its displacement, if that has changed by this `share`.
    fn local_error(self, share: f64) -> f64 {
        let constant = match self {
            Self::Euler => 1.0 / 2.0,
            Self::Cn => 1.0 / 12.0,
            Self::Bdf2 => 1.0 / 4.0,
        };
        // Beyond this the step has jumped to the end of a relaxation, and errs by no more than that.
        constant * share.min(2.0).powi(self.order())
    }
}

impl StepError {
    pub fn of(&self, drop: usize) -> Estimate {
        self.drops.get(drop).copied().unwrap_or_default()
    }

    /// For when the nodes have been replaced.
    pub fn forget_nodes(&mut self) {
        (self.last, self.last_change) = Default::default();
    }

    /// Takes in a step from `old` to `new`. The first step of a run has no last one to compare with,
    /// so it is given the `first_flux` through `old`.
    pub fn record<S: Surface<Point: Coordinates>>(
        &mut self,
        scenario: &Scenario,
        [old, new]: [&S; 2],
        first_flux: Option<&[f64]>,
    ) {
        // Along the normals of the curve midway, nodes that only slide have no displacement.
        let (from, to) = (old.nodes(), new.nodes());
        let midway = old.moved(|k| (from[k] + to[k]) / 2.0).operators();
        let (mass, nodes) = (&midway.mass, 0..from.len());
        let moved: Vec<f64> =
            nodes.clone().map(|k| midway.normal[k].dot(&(to[k] - from[k])) / mass[k]).collect();
        let has_past = !self.last.is_empty();
        let before: Vec<f64> = match first_flux {
            Some(flux) => nodes.map(|k| scenario.dt * flux[k] / mass[k]).collect(),
            None if has_past => std::mem::take(&mut self.last),
            None => moved.clone(),
        };
        let change: Vec<f64> = moved.iter().zip(&before).map(|(now, then)| now - then).collect();

        if self.drops.len() != new.ranges().len() {
            self.drops = vec![Estimate::default(); new.ranges().len()];
        }
        for (drop, (estimate, range)) in self.drops.iter_mut().zip(new.ranges()).enumerate() {
            let weight = 2.0 / mass[range.clone()].iter().sum::<f64>();
            let dot = |a: &[f64], b: &[f64]| {
                weight * range.clone().map(|k| mass[k] * a[k] * b[k]).sum::<f64>()
            };
            let norm = |values: &[f64]| dot(values, values).sqrt();
            // The shorter of two vectors, as far as it points against the longer.
            let reversal = |a: &[f64], b: &[f64]| (-dot(a, b) / norm(a).max(norm(b))).max(0.0);

            let (size, fading) = (norm(&moved), fading_rate(scenario, new.radius(drop)));
            estimate.error *= (-fading * scenario.dt).exp();
            estimate.error += size * scenario.scheme.local_error(norm(&change) / size);
            let ringing = match (has_past, self.last_change.is_empty()) {
                (false, _) => 0.0,
                (true, true) if estimate.steps == 1.0 => reversal(&moved, &before),
                (true, true) => 0.0,
                (true, false) => reversal(&change, &self.last_change) / 2.0,
            };
            estimate.ringing = ringing.max(RINGING_MEMORY * estimate.ringing);
            estimate.stride = moved[range.clone()].iter().fold(0.0, |most, d| d.abs().max(most));
            estimate.travel += (size - ringing).max(0.0);
            estimate.steps += 1.0;
        }
        (self.last, self.last_change) = (moved, if has_past { change } else { Vec::new() });
    }

    /// Takes in the segments' coverages before and after the step just recorded, which ends at `new`.
    /// Ringing reverses the jumps between neighbours, which add up to four times its amplitude.
    pub fn record_coverage(&mut self, new: &impl Surface, [before, after]: [&[f64]; 2]) {
        for (drop, (estimate, range)) in self.drops.iter_mut().zip(new.ranges()).enumerate() {
            let Some((old, now)) = before.get(range.clone()).zip(after.get(range.clone())) else {
                return;
            };
            let reversal = |(a, b): (&[f64], &[f64])| {
                let (a, b) = (a[1] - a[0], b[1] - b[0]);
                if a * b < 0.0 { a.abs().min(b.abs()) } else { 0.0 }
            };
            let reversed: f64 = old.windows(2).zip(now.windows(2)).map(reversal).sum();
            let share = reversed / (4.0 * largest(now.iter().copied()));
            if share > RINGING_COVERAGE {
                estimate.ringing = estimate.ringing.max(share * new.radius(drop));
            }
        }
    }

    pub fn write(&self, sections: &mut Sections) {
        let numbers = |own: &Estimate| [own.error, own.ringing, own.stride, own.travel, own.steps];
        let writer = sections.add(SECTION);
        writer.list(&self.drops.iter().flat_map(numbers).collect::<Vec<_>>());
        writer.list(&self.last);
        writer.list(&self.last_change);
    }

    /// That of a snapshot of an interface with so many nodes, or else one that starts here.
    pub fn read(sections: &mut Sections, nodes: usize) -> Self {
        let estimate = |&[error, ringing, stride, travel, steps]: &[f64; 5]| Estimate {
            error,
            ringing,
            stride,
            travel,
            steps,
        };
        let kept = sections.read(SECTION, |reader| {
            let drops = reader.list()?.as_chunks().0.iter().map(estimate).collect();
            let mut next = || reader.list_of(nodes).unwrap_or_default().to_vec();
            Some(Self { drops, last: next(), last_change: next() })
        });
        kept.unwrap_or_default()
    }
}
