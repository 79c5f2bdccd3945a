//! One stage's equations with a surfactant, and their derivatives. The folder's opening comment
//! states them.
//!
//! With the flux held fixed, the rows of the nodes do not depend on the amounts. So Newton's sparse
//! matrix is block triangular: first `bgn`'s system, and then a tridiagonal one for the coverages.

use super::{
    junctions::{Junction, Junctions, coverages},
    langmuir::Langmuir,
    passage::Passage,
    segments::Segments,
};
use crate::{
    interface::{
        Interface, Point, Position, banded::Tridiagonal, field::scale_to, largest, polygon,
    },
    law::{
        bgn::{Bgn, ROUND_OFF, STEERING},
        capillary::Capillary,
        equations::{Equations, Flow, Outlook, TRUSTED_STRAIN, Verdict},
        stage::{Identity, Stage, Unknowns, Values},
    },
    report::FallBack,
};
use nalgebra::DVector;

/// Newton's factors serve until the iterate has changed by this share.
const STALE: f64 = 0.003;
/// A tension that varies by less than this share gives the energy multiplier nothing to act on.
const UNIFORM: f64 = 3e-7;

/// Newton's sparse matrix, and what its other parts need of the iterate that it was made for.
struct Linearised {
    factors: Tridiagonal,
    at: Unknowns<Point>,
    segments: Segments,
    tension: Vec<f64>,
    passages: Vec<Passage>,
}

pub struct Transport<'a> {
    langmuir: Langmuir,
    diffusivity: f64,
    stage: &'a Stage<'a, Interface>,
    nodes: Bgn<'a, Interface>,
    junctions: Junctions,
    /// The base's amounts, none of them negative.
    base: Vec<f64>,
    linearised: Option<Linearised>,
}

/// The second-order rules extrapolate, which can make an amount negative where a front passes. Such
/// an amount becomes zero, and the drop's others are scaled so that it has the total of `base`.
fn without_negatives(mut amounts: Vec<f64>, base: &Interface) -> Vec<f64> {
    amounts.iter_mut().for_each(|amount| *amount = amount.max(0.0));
    for range in &base.ranges {
        let total = polygon::sum(base.fields[0].values[range.clone()].iter().copied());
        scale_to(total, &mut amounts[range.clone()]);
    }
    amounts
}

impl<'a> Transport<'a> {
    pub fn new(langmuir: Langmuir, diffusivity: f64, stage: &'a Stage<'a, Interface>) -> Self {
        Self {
            langmuir,
            diffusivity,
            stage,
            nodes: Bgn::new(stage, &Capillary { tension: 1.0 }),
            junctions: Junctions::new(stage.known, &stage.operators),
            base: without_negatives(stage.base.fields[0].values.clone(), stage.base),
            linearised: None,
        }
    }

    /// The segments at base + `multiple` times the unknowns.
    fn segments(&self, unknowns: &Unknowns<Point>, multiple: f64) -> Segments {
        Segments::new(&self.junctions, (self.stage.base, &self.base), unknowns, multiple)
    }

    fn passages(&self, unknowns: &Unknowns<Point>, coverage: &[f64], flow: Flow) -> Vec<Passage> {
        let speeds = self.junctions.speeds(flow.flux);
        self.junctions.each(|k, at| {
            let slip = speeds[k] - self.stage.rate * unknowns.displacement[k].dot(&at.tangent);
            Passage::new(at, slip, coverage, self.diffusivity, unknowns.lambda_energy)
        })
    }

    /// What these fluxes past the nodes add to the amounts' rows.
    fn rows(&self, fluxes: &[f64]) -> Vec<f64> {
        self.junctions.outflows(fluxes).iter().map(|outflow| outflow / self.stage.rate).collect()
    }

    /// Each segment's tension and chemical potential.
    fn state(&self, coverage: &[f64]) -> [Vec<f64>; 2] {
        let tension = self.langmuir.tensions(coverage);
        let potential =
            self.junctions.each(|j, _| self.langmuir.potential(coverage[j], tension[j]));
        [tension, potential]
    }

    /// The derivative of the amounts' rows by the coverages.
    fn factorise(&self, measure: &[f64], passages: &[Passage]) -> Option<Tridiagonal> {
        let mut matrix = Tridiagonal::new(&self.stage.base.ranges);
        for (k, (at, passage)) in self.junctions.0.iter().zip(passages).enumerate() {
            matrix.add((k, 0), (k, 0), if measure[k] > 0.0 { measure[k] } else { 1.0 });
            let added = at.circumference * passage.added / at.spacing;
            let slopes = [passage.by_coverage[0] + added, passage.by_coverage[1] - added];
            for (segment, slope) in [at.behind, at.ahead].into_iter().zip(slopes) {
                matrix.add((at.behind, 0), (segment, 0), slope / self.stage.rate);
                matrix.add((at.ahead, 0), (segment, 0), -slope / self.stage.rate);
            }
        }
        matrix.factorise()
    }
}

impl Equations<Interface> for Transport<'_> {
    fn start(&self, _: &DVector<f64>) -> Unknowns<Point> {
        let at_rest = self.nodes.start(&self.stage.known.curvature().into());
        Unknowns { field: vec![0.0; self.base.len()], ..at_rest }
    }

    fn new_curve(&self, unknowns: &Unknowns<Point>) -> Interface {
        let mut new = self.stage.displaced(unknowns);
        let amounts =
            self.junctions.each(|j, _| self.base[j] + unknowns.field[j] * self.stage.stretch);
        new.fields[0].values = without_negatives(amounts, self.stage.base);
        new
    }

    fn load(&self, unknowns: &Unknowns<Point>) -> DVector<f64> {
        let tension = self.langmuir.tensions(&self.segments(unknowns, 1.0).coverage);
        self.junctions.load(&tension, unknowns.scalar.as_slice())
    }

    fn dissipation(&self, unknowns: &Unknowns<Point>, flow: Flow) -> f64 {
        let coverage = self.segments(unknowns, 1.0).coverage;
        let ([tension, potential], passages) =
            (self.state(&coverage), self.passages(unknowns, &coverage, flow));
        let at_node = |(at, passage): (&Junction, Passage)| {
            passage.flux * at.jump(&potential) + at.circumference * passage.slip * at.jump(&tension)
        };
        -polygon::sum(self.junctions.0.iter().zip(passages).map(at_node))
    }

    /// `bgn`'s rows, and those of the amounts divided by the rate.
    fn residual(&self, unknowns: &Unknowns<Point>, flow: Flow) -> Values<Point> {
        let coverage = self.segments(unknowns, 1.0).coverage;
        let passages = self.passages(unknowns, &coverage, flow);
        let mut field = self.rows(
            &self
                .junctions
                .each(|k, at| passages[k].flux + passages[k].added * at.diffusion(&coverage)),
        );
        field.iter_mut().zip(&unknowns.field).for_each(|(row, gain)| *row += gain);
        Values { field, ..self.nodes.residual(unknowns, flow) }
    }

    fn multiplier_column(
        &self,
        identity: Identity,
        unknowns: &Unknowns<Point>,
        flow: Flow,
    ) -> Values<Point> {
        let field = match identity {
            Identity::Energy => {
                let coverage = self.segments(unknowns, 1.0).coverage;
                let passages = self.passages(unknowns, &coverage, flow);
                let acts = |k: usize| f64::from(passages[k].added == unknowns.lambda_energy);
                self.rows(&self.junctions.each(|k, at| acts(k) * at.diffusion(&coverage)))
            }
            Identity::Volume(_) => vec![0.0; self.base.len()],
        };
        Values { field, ..self.nodes.multiplier_column(identity, unknowns, flow) }
    }

    fn energy_gradient(
        &self,
        unknowns: &Unknowns<Point>,
        _: &Interface,
        flow: Flow,
    ) -> (Values<Point>, Option<DVector<f64>>) {
        let (&Stage { stretch, rate, .. }, duration) = (self.stage, self.stage.duration());
        let (now, new) = (self.segments(unknowns, 1.0), self.segments(unknowns, stretch));
        let ([tension, potential], passages) =
            (self.state(&now.coverage), self.passages(unknowns, &now.coverage, flow));

        // The dissipation's derivatives by each slip and each coverage.
        let (mut by_slip, mut by_coverage) = (Vec::new(), vec![0.0; self.base.len()]);
        for (at, passage) in self.junctions.0.iter().zip(&passages) {
            let (rise, sliding) = (at.jump(&potential), at.circumference * passage.slip);
            by_slip.push(-passage.by_slip * rise - at.circumference * at.jump(&tension));
            for (side, (j, sign)) in [(at.behind, -1.0), (at.ahead, 1.0)].into_iter().enumerate() {
                let own = passage.flux * self.langmuir.potential_slope(now.coverage[j])
                    + sliding * self.langmuir.tension_slope(now.coverage[j]);
                by_coverage[j] -= passage.by_coverage[side] * rise + sign * own;
            }
        }

        // The energy's derivative by a segment's measure is its tension, and by its amount its
        // potential. What is cut off below zero comes from the other segments.
        let [new_tension, new_potential] = self.state(&new.coverage);
        let weights = || self.base.iter().zip(&new_potential);
        let mean_potential = weights().map(|(amount, chi)| amount * chi).sum::<f64>()
            / self.base.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let by_amount = coverages(&by_coverage, &now.measure);
        let mut by_node = self.junctions.each(|k, at| at.tangent * (-duration * rate * by_slip[k]));
        for (j, at) in self.junctions.0.iter().enumerate().filter(|&(j, _)| now.measure[j] > 0.0) {
            for (side, end) in [j, at.next].into_iter().enumerate() {
                by_node[end] += new.slopes[j][side] * (stretch * new_tension[j])
                    - now.slopes[j][side] * (duration * by_amount[j] * now.coverage[j]);
            }
        }
        let field = self.junctions.each(|j, _| {
            let potential = if new.coverage[j] > 0.0 { new_potential[j] } else { mean_potential };
            stretch * potential + duration * by_amount[j]
        });
        let nodes = by_node.into_iter().map(|slope| slope.with(0.0)).collect();
        (Values { nodes, field }, Some(self.junctions.tangential(&by_slip)))
    }

    fn linearise(&mut self, unknowns: &Unknowns<Point>, flow: Flow) -> Option<bool> {
        let (segments, rate) = (self.segments(unknowns, 1.0), self.stage.rate);
        let passages = self.passages(unknowns, &segments.coverage, flow);
        let serves = |then: &Linearised| {
            let (coverage, curvature) =
                (largest(segments.coverage.iter().copied()), unknowns.scalar.amax());
            let room = coverage.min(1.0 - coverage.min(self.langmuir.limit)).max(f64::MIN_POSITIVE);
            let changes = self.junctions.each(|k, at| {
                largest([
                    (segments.coverage[k] - then.segments.coverage[k]) / room,
                    (unknowns.scalar[k] - then.at.scalar[k]) / curvature,
                    (passages[k].slip - then.passages[k].slip) / (rate * at.spacing),
                    (passages[k].added - then.passages[k].added)
                        / (rate * at.spacing.powi(2) + self.diffusivity),
                ])
            });
            largest(changes) <= STALE
        };
        if !self.nodes.linearise(unknowns, flow)? && self.linearised.as_ref().is_some_and(serves) {
            return Some(false);
        }
        let factors = self.factorise(&segments.measure, &passages)?;
        let tension = self.langmuir.tensions(&segments.coverage);
        self.linearised =
            Some(Linearised { factors, at: unknowns.clone(), segments, tension, passages });
        Some(true)
    }

    fn solve(&self, values: &mut Values<Point>) {
        let Some(Linearised { factors, segments, passages, .. }) = &self.linearised else { return };
        self.nodes.solve(values);
        // The nodes' change is known now. It stretches the segments, and it changes the slips.
        let swelling = segments.swelling(&self.junctions, values);
        let sliding = |k: usize, at: &Junction| {
            passages[k].total_by_slip() * values.nodes[k].xy().dot(&at.tangent)
        };
        let swept = self.junctions.outflows(&self.junctions.each(sliding));
        let mut coverage = self.junctions.each(|j, _| values.field[j] - swelling[j] + swept[j]);
        factors.solve_each(&mut coverage);
        values.field = self.junctions.each(|j, _| segments.measure[j] * coverage[j] + swelling[j]);
    }

    fn flow_column(&self, load: &DVector<f64>, flux: &DVector<f64>) -> Values<Point> {
        let passages = self.linearised.iter().flat_map(|linearised| &linearised.passages);
        let changes = passages
            .zip(self.junctions.speeds(flux))
            .map(|(at, speed)| -at.total_by_slip() * speed);
        Values {
            field: self.rows(&changes.collect::<Vec<_>>()),
            ..self.nodes.flow_column(load, flux)
        }
    }

    fn load_change(&self, change: &Values<Point>) -> DVector<f64> {
        let Some(Linearised { at, segments, tension, .. }) = &self.linearised else {
            return DVector::zeros(0);
        };
        let swelling = segments.swelling(&self.junctions, change);
        let slope = |j: usize| self.langmuir.tension_slope(segments.coverage[j]);
        let pulls = self.junctions.each(|j, _| slope(j) * (change.field[j] - swelling[j]));
        let mut load =
            self.junctions.load(&coverages(&pulls, &segments.measure), at.scalar.as_slice());
        for (k, junction) in self.junctions.0.iter().enumerate() {
            load[k] += junction.mean(tension) * change.nodes[k].z;
        }
        load
    }

    /// A coverage may go that share of the way to 1, where the tension is singular.
    fn reach(&self, change: &Values<Point>) -> f64 {
        let Some(Linearised { segments, .. }) = &self.linearised else { return 0.0 };
        let swelling = segments.swelling(&self.junctions, change);
        let gains = self.junctions.each(|j, _| swelling[j] - change.field[j]);
        let gains = coverages(&gains, &segments.measure);
        largest(self.junctions.each(|j, at| {
            let strain = (change.nodes[at.next] - change.nodes[j]).xy().amax()
                * self.stage.operators.stiffness[j];
            strain.max(gains[j] / (1.0 - segments.coverage[j]).max(1.0 - self.langmuir.limit))
        })) / TRUSTED_STRAIN
    }

    fn round_off(&self, unknowns: &Unknowns<Point>) -> f64 {
        self.nodes.round_off(unknowns)
    }

    fn is_solved(&self, residual: &Values<Point>, unknowns: &Unknowns<Point>, speed: f64) -> bool {
        let Segments { measure, coverage, .. } = self.segments(unknowns, 1.0);
        let (rate, fullest) = (self.stage.rate, largest(coverage));
        let holds = |(j, at): (usize, &Junction)| {
            let diffusion = (self.diffusivity + unknowns.lambda_energy.abs()) / at.spacing;
            let noise = 50.0 * ROUND_OFF * (rate * at.spacing + diffusion);
            residual.field[j].abs() * rate * at.spacing <= (speed + noise) * fullest * measure[j]
        };
        self.nodes.is_solved(residual, unknowns, speed)
            && self.junctions.0.iter().enumerate().all(holds)
    }

    fn outlook(&self, classical: &Unknowns<Point>, flow: Flow) -> Outlook {
        let tension = self.langmuir.tensions(&self.segments(classical, 1.0).coverage);
        let is_uniform = largest(self.junctions.each(|_, at| at.jump(&tension))) <= UNIFORM;
        let outlook = self.nodes.outlook(classical, flow);
        Outlook { is_hopeless: outlook.is_hopeless && is_uniform, ..outlook }
    }

    /// As a diffusivity the multiplier may not steer a round drop's surfactant, by the rule that holds
    /// for its shape.
    fn judge(
        &self,
        classical: &Unknowns<Point>,
        root: &Unknowns<Point>,
        new: &Interface,
        flow: Flow,
    ) -> Verdict {
        let coverage = self.segments(root, 1.0).coverage;
        let passages = self.passages(root, &coverage, flow);
        let is_steered = |(drop, range): (usize, &std::ops::Range<usize>)| {
            let squares =
                |of: &dyn Fn(usize) -> f64| range.clone().map(|k| of(k).powi(2)).sum::<f64>();
            let pushed = squares(&|k| passages[k].added * self.junctions.0[k].diffusion(&coverage));
            self.nodes.is_round(classical, drop)
                && pushed > STEERING.powi(2) * squares(&|k| passages[k].flux)
        };
        if new.ranges.iter().enumerate().any(is_steered) {
            Verdict::Refused(FallBack::NearCircle)
        } else {
            self.nodes.judge(classical, root, new, flow)
        }
    }
}
