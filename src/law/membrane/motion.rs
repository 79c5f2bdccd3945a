//! One stage's equations for a membrane, and their derivatives.
//!
//! Without the mobility they would not determine the tensions, so Newton's sparse matrix needs an
//! estimate of it. A wave of number k on a flat interface meets the resistance 2 (mu_- + mu_+) |k|.
//! The matrix Z imitates that by a polynomial in k^2, which is banded. Its inverse estimates the
//! flow of the load that the fluids have not yet been asked about. So the motion rows are
//!
//! ```text
//! Z ((rate d - drift - lambda_V nu) / (1 + lambda_E) - M F) - the gap's force,    over the rate
//! ```

use super::{
    chain::{Chain, TENSION},
    subgrid::Subgrid,
    torque::Torque,
};
use crate::{
    interface::{Interface, Point, Position, banded::Banded, frames::Frames, largest},
    law::{
        bgn::ROUND_OFF,
        equations::{Equations, Flow, Outlook, TRUSTED_STRAIN, Verdict},
        stage::{Identity, Stage, Unknowns, Values},
    },
    report::FallBack,
};
use nalgebra::DVector;
use std::f64::consts::TAU;

/// A root that changes the mobility by more than this share is no correction of the step.
const LARGEST_MULTIPLIER: f64 = 0.5;
/// If the membrane's own force dissipates less than this share of its energy in a step, a missing
/// root is put down to its being at rest. Below the second share, none is sought.
const NEAR_REST: f64 = 1e-3;
const AT_REST: f64 = 1e-13;
/// Newton's factors serve until the segments, the tensions or the mobility have changed by this share.
const STALE: f64 = 0.01;

/// Two Stokes solves gain about one digit, so the flow is solved only
/// to this share of the speed. The estimate of its error is cautious: outlines agree with a tight
/// solve to within 1e-6.
const ACCURACY: f64 = 1e-3;
/// Z's three terms against a flat interface's resistance, as chosen for the fewest Stokes solves.
const RESISTANCE: [f64; 3] = [0.4, 0.4, 0.03];

/// What the equations need to know of the scenario.
#[derive(Clone, Copy)]
pub struct Surroundings {
    /// 2 (mu_- + mu_+) / B.
    pub drag: f64,
    /// The side of a cell, unless the mesh is fitted.
    pub cell: Option<f64>,
    /// The classical scheme is there to be compared with, so it keeps the false torque of `torque`.
    pub is_classical: bool,
}

pub struct Motion<'a> {
    stage: &'a Stage<'a, Interface>,
    chain: Chain<'a>,
    frames: Frames,
    torque: Torque<'a>,
    /// e_j and the bending force of the base, formed once so that their round-off stays the same.
    base_edges: Vec<Point>,
    base_force: Vec<Point>,
    /// At each node, Z's coefficients of 1, k^2 and k^4.
    resistance: Vec<[f64; 3]>,
    subgrid: Option<Subgrid>,
    linearised: Option<Linearised>,
}

/// Newton's sparse matrix, and the iterate that it was made for.
struct Linearised {
    factors: Banded<3, 2>,
    /// Taking the torque away adds a term of rank one for each drop. These are the torque's
    /// derivative by the unknowns, and the banded part's solution for the couple.
    torque_gradient: Values<Point>,
    couple_solution: Values<Point>,
    edges: Vec<Point>,
    /// The constraints' directions.
    along: Vec<Point>,
    at: Unknowns<Point>,
}

impl<'a> Motion<'a> {
    pub fn new(
        Surroundings { drag, cell, is_classical }: Surroundings,
        stage: &'a Stage<'a, Interface>,
    ) -> Self {
        let chain = Chain::new(stage.base);
        let base_edges = chain.edges(&stage.base.nodes);
        let z = RESISTANCE;
        let in_drop = |range: &std::ops::Range<usize>| {
            let length: f64 = chain.rest[range.clone()].iter().sum();
            let segment = length / range.len() as f64;
            // The geometric mean of the longest and the shortest waves that change the shape.
            let middle = 2.0 * (TAU / (length * segment.max(cell.unwrap_or(0.0) / 2.0))).sqrt();
            let powers = [z[0] * middle, z[1] / middle, z[2] * segment.powi(3)];
            vec![powers.map(|power| power * drag); range.len()]
        };
        Self {
            stage,
            frames: Frames::new(stage.known, &stage.operators.normal),
            torque: Torque::new(stage.known, &stage.operators, f64::from(!is_classical)),
            base_force: chain.force(&base_edges, |_| 0.0, |_| 1.0),
            base_edges,
            resistance: stage.base.ranges.iter().flat_map(in_drop).collect(),
            chain,
            subgrid: cell.and_then(|cell| Subgrid::new(stage.known, &stage.operators, cell, drag)),
            linearised: None,
        }
    }

    /// e_j at base + `multiple` d.
    fn edges(&self, unknowns: &Unknowns<Point>, multiple: f64) -> Vec<Point> {
        let change = self.chain.edges(&unknowns.displacement);
        self.chain.each(|j| self.base_edges[j] + change[j] * multiple)
    }

    fn tractions(&self, forces: Vec<Point>) -> DVector<f64> {
        self.frames.tractions(&self.torque.without(forces))
    }

    /// Z times a vector at each node.
    fn resist(&self, values: &[Point]) -> Vec<Point> {
        let (chain, z) = (&self.chain, &self.resistance);
        let elastic = chain.force(&chain.edges(values), |j| z[j][1], |j| z[j][2]);
        chain.each(|k| values[k] * (z[k][0] * chain.mass(k)) - elastic[k])
    }

    fn normal(&self, k: usize) -> Point {
        self.stage.operators.normal[k].normalize()
    }

    /// The drift at each node. It cancels from the rows unless lambda_E is in use.
    fn drift(&self, flow: Flow) -> Vec<Point> {
        flow.drift.map_or_else(
            || self.chain.each(|_| Point::zeros()),
            |flux| self.frames.velocities(flux),
        )
    }

    /// The velocity M F that the unknowns stand for.
    fn own_velocity(&self, unknowns: &Unknowns<Point>, drift: &[Point]) -> Vec<Point> {
        let Stage { base, rate, .. } = self.stage;
        self.chain.each(|k| {
            let push = self.normal(k) * unknowns.lambda_volume[base.drop_of(k)];
            (unknowns.displacement[k] * *rate - drift[k] - push) / (1.0 + unknowns.lambda_energy)
        })
    }

    /// Z `velocities` less the force of the traction `load`, over the rate, as motion rows.
    fn rows(&self, velocities: &[Point], load: Option<&DVector<f64>>) -> Values<Point> {
        let mut rows = self.resist(velocities);
        if let Some(load) = load {
            rows.iter_mut().zip(self.frames.forces(load)).for_each(|(row, force)| *row -= force);
        }
        rows.into_iter().map(|row| (row / self.stage.rate).with(0.0)).collect()
    }

    /// The direction along which each segment's constraint measures its change.
    fn constrained(&self, unknowns: &Unknowns<Point>) -> Vec<Point> {
        if unknowns.enforced.keeps_volume() {
            self.edges(unknowns, self.stage.stretch)
        } else {
            self.chain.edges(&self.stage.known.nodes)
        }
    }

    fn factorise(
        &self,
        unknowns: &Unknowns<Point>,
        edges: &[Point],
        along: &[Point],
    ) -> Option<Banded<3, 2>> {
        let (chain, rate) = (&self.chain, self.stage.rate);
        let mut matrix = Banded::new(&self.stage.base.ranges);
        for (k, along) in along.iter().enumerate() {
            let z = self.resistance[k].map(|z| z / (1.0 + unknowns.lambda_energy));
            let nodes = [chain.previous[k], k, chain.next[k]];
            let (behind, ahead) = (1.0 / chain.rest[nodes[0]], 1.0 / chain.rest[k]);
            // The derivatives of m_k q_k and of r_k e_k by those three nodes.
            let (turn, stretch) = ([behind, -behind - ahead, ahead], [0.0, -1.0, 1.0]);
            let bending = (z[2] + 1.0 / rate) / chain.mass(k);
            let tension = (z[1] + unknowns.scalar[k] / rate) * ahead;
            for axis in 0..2 {
                matrix.add((k, axis), (k, axis), z[0] * chain.mass(k));
                for (i, &row) in nodes.iter().enumerate() {
                    for (j, &column) in nodes.iter().enumerate() {
                        let entry = bending * turn[i] * turn[j] + tension * stretch[i] * stretch[j];
                        matrix.add((row, axis), (column, axis), entry);
                    }
                    matrix.add((row, axis), (k, 2), stretch[i] * edges[k][axis] / rate);
                    matrix.add((k, 2), (row, axis), stretch[i] * along[axis]);
                }
            }
        }
        matrix.factorise()
    }

    /// What the membrane's own force dissipates in the stage, as a share of its energy. The energy
    /// multiplier can act only through that.
    fn activity(&self, unknowns: &Unknowns<Point>, flow: Flow) -> f64 {
        let own_flux = flow.drift.map_or_else(|| flow.flux.clone(), |drift| flow.flux - drift);
        let power = (self.load(unknowns) - flow.gap).dot(&own_flux);
        self.stage.duration() * power.abs() / self.chain.energy(&self.stage.base.nodes)
    }
}

impl Equations<Interface> for Motion<'_> {
    /// From the last tensions. A corner is compressed so hard that it would buckle within the stage
    /// if that lasted, which would make Newton's matrix indefinite. So half of that limit is the least.
    fn start(&self, _: &DVector<f64>) -> Unknowns<Point> {
        let (last, rate) = (&self.stage.known.fields[TENSION].values, self.stage.rate);
        let tension = self.chain.each(|j| {
            let [z0, z1, _] = self.resistance[j];
            last[j].max(-(z0 * rate).sqrt() - z1 * rate / 2.0)
        });
        Unknowns::at_rest(tension.into(), self.stage.volumes.len())
    }

    fn new_curve(&self, unknowns: &Unknowns<Point>) -> Interface {
        let mut new = self.stage.displaced(unknowns);
        new.fields[TENSION].values.copy_from_slice(unknowns.scalar.as_slice());
        new
    }

    fn load(&self, unknowns: &Unknowns<Point>) -> DVector<f64> {
        let (chain, tension) = (&self.chain, &unknowns.scalar);
        let moved = chain.force(&chain.edges(&unknowns.displacement), |j| tension[j], |_| 1.0);
        let pulled = chain.net(&chain.each(|j| self.base_edges[j] * tension[j]));
        self.tractions(chain.each(|k| self.base_force[k] + pulled[k] + moved[k]))
    }

    /// The motion rows, and each segment's excess of length over the stretch.
    fn residual(&self, unknowns: &Unknowns<Point>, flow: Flow) -> Values<Point> {
        let (chain, drift) = (&self.chain, self.drift(flow));
        let (own, fluid) = (self.own_velocity(unknowns, &drift), self.frames.velocities(flow.flux));
        let mut rows = self.rows(&chain.each(|k| own[k] + drift[k] - fluid[k]), Some(flow.gap));
        let d = &unknowns.displacement;
        for (j, edge) in self.constrained(unknowns).iter().enumerate() {
            rows.nodes[j].z = if unknowns.enforced.keeps_volume() {
                chain.rest[j] * (edge.norm_squared() - 1.0) / (2.0 * self.stage.stretch)
            } else {
                edge.dot(&(d[chain.next[j]] - d[j]))
            };
        }
        rows
    }

    fn multiplier_column(
        &self,
        identity: Identity,
        unknowns: &Unknowns<Point>,
        flow: Flow,
    ) -> Values<Point> {
        let mut push = match identity {
            Identity::Energy => self.own_velocity(unknowns, &self.drift(flow)),
            Identity::Volume(drop) => {
                let range = &self.stage.base.ranges[drop];
                self.chain.each(|k| self.normal(k) * f64::from(range.contains(&k)))
            }
        };
        push.iter_mut().for_each(|push| *push /= -1.0 - unknowns.lambda_energy);
        self.rows(&push, None)
    }

    fn energy_gradient(
        &self,
        unknowns: &Unknowns<Point>,
        _: &Interface,
        _: Flow,
    ) -> (Values<Point>, Option<DVector<f64>>) {
        let stretch = self.stage.stretch;
        let force = self.chain.force(&self.edges(unknowns, stretch), |_| 0.0, |_| -stretch);
        (force.into_iter().map(|slope| slope.with(0.0)).collect(), None)
    }

    fn linearise(&mut self, unknowns: &Unknowns<Point>, _: Flow) -> Option<bool> {
        // At lambda_E = -1 the mobility vanishes, and no root that far out is of use.
        if unknowns.lambda_energy.abs() >= 1.0 {
            return None;
        }
        let (edges, along) = (self.edges(unknowns, 1.0), self.constrained(unknowns));
        let serves = |then @ Linearised { at, .. }: &Linearised| {
            let change = |j: usize| {
                let tension = unknowns.scalar[j] - at.scalar[j];
                let stiffness = self.resistance[j][1] * self.stage.rate + at.scalar[j].abs();
                (edges[j] - then.edges[j])
                    .amax()
                    .max((along[j] - then.along[j]).amax())
                    .max(tension.abs() / stiffness)
            };
            (unknowns.lambda_energy - at.lambda_energy).abs() <= STALE
                && largest((0..edges.len()).map(change)) <= STALE
        };
        if self.linearised.as_ref().is_some_and(serves) {
            return Some(false);
        }
        let factors = self.factorise(unknowns, &edges, &along)?;
        let (chain, Torque { turning, couple, .. }) = (&self.chain, &self.torque);
        let turned = chain.edges(turning);
        let by_node = chain.force(&turned, |j| unknowns.scalar[j], |_| 1.0);
        let by_tension = |j: usize| -chain.rest[j] * turned[j].dot(&edges[j]);
        let torque_gradient = (0..edges.len()).map(|k| by_node[k].with(by_tension(k))).collect();
        let mut couple_solution: Values<Point> =
            couple.iter().map(|force| (force / self.stage.rate).with(0.0)).collect();
        factors.solve(&mut couple_solution.nodes);
        let at = unknowns.clone();
        self.linearised =
            Some(Linearised { factors, torque_gradient, couple_solution, edges, along, at });
        Some(true)
    }

    /// By the formula of Sherman and Morrison.
    fn solve(&self, values: &mut Values<Point>) {
        let Some(Linearised { factors, torque_gradient, couple_solution, .. }) = &self.linearised
        else {
            return;
        };
        factors.solve(&mut values.nodes);
        for range in &self.stage.base.ranges {
            let torque = |of: &Values<Point>| -> f64 {
                range.clone().map(|k| torque_gradient.nodes[k].dot(&of.nodes[k])).sum()
            };
            let share = torque(values) / (1.0 + torque(couple_solution));
            range.clone().for_each(|k| values.nodes[k] -= couple_solution.nodes[k] * share);
        }
    }

    fn flow_column(&self, load: &DVector<f64>, flux: &DVector<f64>) -> Values<Point> {
        self.rows(&self.frames.velocities(flux), Some(load))
    }

    fn load_change(&self, change: &Values<Point>) -> DVector<f64> {
        let Some(Linearised { edges, at, .. }) = &self.linearised else { return DVector::zeros(0) };
        let chain = &self.chain;
        let turned = chain.edges(&chain.each(|k| change.nodes[k].xy()));
        let moved = chain.force(&turned, |j| at.scalar[j], |_| 1.0);
        let pulled = chain.net(&chain.each(|j| edges[j] * change.nodes[j].z));
        self.tractions(chain.each(|k| moved[k] + pulled[k]))
    }

    fn reach(&self, change: &Values<Point>) -> f64 {
        let turns = self.chain.edges(&self.chain.each(|k| change.nodes[k].xy()));
        largest(turns.iter().map(|turn| turn.amax())) / TRUSTED_STRAIN
    }

    fn subgrid(&self, load: &DVector<f64>) -> Option<DVector<f64>> {
        let velocities = self.subgrid.as_ref()?.velocities(&self.frames.forces(load));
        Some(self.frames.fluxes(&velocities))
    }

    fn needs_drift(&self) -> bool {
        true
    }

    /// A membrane's large loads move little, being held by the pressure. They say nothing of a gap.
    fn least_gain(&self) -> f64 {
        largest(self.resistance.iter().map(|z| 1.0 / z[0]))
    }

    fn accuracy(&self) -> Option<f64> {
        Some(ACCURACY)
    }

    /// Near rest the forces nearly cancel, so this counts from the speed that bending could cause.
    fn round_off(&self, unknowns: &Unknowns<Point>) -> f64 {
        let force = |k: usize| {
            (unknowns.scalar[k].abs() + self.chain.rest[k].powi(-2)) / self.chain.mass(k)
        };
        let speed = largest((0..self.resistance.len()).map(|k| force(k) / self.resistance[k][0]));
        ROUND_OFF
            * (speed + self.stage.rate * largest(unknowns.displacement.iter().map(|d| d.amax())))
    }

    fn is_solved(&self, residual: &Values<Point>, _: &Unknowns<Point>, speed: f64) -> bool {
        residual.nodes.iter().enumerate().all(|(k, row)| {
            // Z resists no motion less than a uniform one.
            let resistance = self.resistance[k][0] * self.chain.mass(k);
            row.xy().amax() * self.stage.rate <= speed * resistance
                && row.z.abs() <= ROUND_OFF / 2.0 * self.chain.rest[k]
        })
    }

    fn outlook(&self, classical: &Unknowns<Point>, flow: Flow) -> Outlook {
        let activity = self.activity(classical, flow);
        let reason = if activity < NEAR_REST { FallBack::NearRest } else { FallBack::NoSolution };
        Outlook { is_hopeless: activity < AT_REST, reason }
    }

    fn judge(
        &self,
        _: &Unknowns<Point>,
        root: &Unknowns<Point>,
        _: &Interface,
        flow: Flow,
    ) -> Verdict {
        if root.lambda_energy.abs() <= LARGEST_MULTIPLIER {
            return Verdict::Sound;
        }
        Verdict::Refused(self.outlook(root, flow).reason)
    }
}
