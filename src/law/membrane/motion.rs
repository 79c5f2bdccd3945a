//! One stage's equations for a membrane, and their derivatives.
//!
//! Without the mobility they would not determine the tensions, so Newton's sparse matrix needs an
//! estimate of it. That is the inverse of the matrix Z of `resistance`, which gives the flow of the
//! load that the fluids have not yet been asked about. So the motion rows are
//!
//! ```text
//! Z ((rate d - drift - lambda_V nu) / (1 + lambda_E) - M F) - the gap's force,    over the rate
//! ```

use super::{
    chain::{Chain, TENSION},
    matrix::{Iterate, Matrix},
    resistance::Resistance,
    subgrid::Subgrid,
    torque::Torque,
};
use crate::{
    interface::{Interface, Point, Position, Vector, frames::Frames, largest},
    law::{
        bgn::ROUND_OFF,
        equations::{Equations, Flow, Outlook, TRUSTED_STRAIN, Verdict},
        stage::{Identity, Stage, Unknowns, Values},
    },
    report::FallBack,
};
use nalgebra::DVector;

/// A root that changes the mobility by more than this share is no correction of the step.
const LARGEST_MULTIPLIER: f64 = 0.5;
/// If the membrane's own force dissipates less than this share of its energy in a step, a missing
/// root is put down to its being at rest. Below the second share, none is sought.
const NEAR_REST: f64 = 1e-3;
const AT_REST: f64 = 1e-13;
/// The multipliers' columns serve until the membrane's own velocity has changed by this share.
const STALE_COLUMNS: f64 = 1e-3;
/// A stage that changes no e_j by more than this is nearly linear.
const SHORT_TURN: f64 = 0.02;

/// Two Stokes solves gain about one digit, so the flow is solved only
/// to this share of the speed. The estimate of its error is cautious: outlines agree with a tight
/// solve to within 1e-6.
const ACCURACY: f64 = 1e-3;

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
    resistance: Resistance,
    subgrid: Option<Subgrid>,
    matrix: Option<Matrix>,
    /// M F and lambda_E in the multipliers' columns. They lag a little, so that the columns need not
    /// be solved for in each update.
    lagged: (Vec<Point>, f64),
}

impl<'a> Motion<'a> {
    pub fn new(
        Surroundings { drag, cell, is_classical }: Surroundings,
        stage: &'a Stage<'a, Interface>,
    ) -> Self {
        let chain = Chain::new(stage.base);
        let base_edges = chain.edges(&stage.base.nodes);
        Self {
            stage,
            frames: Frames::new(stage.known, &stage.operators.normal),
            torque: Torque::new(stage.known, &stage.operators, f64::from(!is_classical)),
            base_force: chain.force(&base_edges, |_| 0.0, |_| 1.0),
            base_edges,
            resistance: Resistance::new(stage.base, &chain, drag, cell),
            chain,
            subgrid: cell.and_then(|cell| Subgrid::new(stage.known, &stage.operators, cell, drag)),
            matrix: None,
            lagged: (vec![Point::zeros(); stage.base.nodes.len()], 0.0),
        }
    }

    /// e_j at base + `multiple` d.
    fn edges(&self, unknowns: &Unknowns<Point>, multiple: f64) -> Vec<Point> {
        let change = self.chain.edges(&unknowns.displacement);
        self.chain.each(|j| self.base_edges[j] + change[j] * multiple)
    }

    /// The largest change of an e_j that these moves of the nodes make.
    fn turn(&self, moves: &[Point]) -> f64 {
        largest(self.chain.edges(moves).iter().map(Vector::amax))
    }

    fn tractions(&self, forces: Vec<Point>) -> DVector<f64> {
        self.frames.tractions(&self.torque.without(forces))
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
        let mut rows = self.resistance.times(&self.chain, velocities);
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
            let [z0, z1, _] = self.resistance.coefficients[j];
            last[j].max(-(z0 * rate).sqrt() - z1 * rate / 2.0)
        });
        Unknowns::at_rest(tension.into(), self.stage.volumes.len())
    }

    /// Where no segment turns far, Newton's factors at this iterate serve for the whole stage.
    fn leap(&mut self, start: &Unknowns<Point>, flow: Flow) -> Option<Unknowns<Point>> {
        let mut displacement = self.frames.velocities(flow.flux);
        displacement.iter_mut().for_each(|own| *own /= self.stage.rate);
        (self.turn(&displacement) <= SHORT_TURN).then(|| Unknowns { displacement, ..start.clone() })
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

    fn multiplier_column(&self, identity: Identity, _: &Unknowns<Point>, _: Flow) -> Values<Point> {
        let (own_velocity, lambda_energy) = &self.lagged;
        let mut push = match identity {
            Identity::Energy => own_velocity.clone(),
            Identity::Volume(drop) => {
                let range = &self.stage.base.ranges[drop];
                self.chain.each(|k| self.normal(k) * f64::from(range.contains(&k)))
            }
        };
        push.iter_mut().for_each(|push| *push /= -1.0 - lambda_energy);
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

    fn linearise(&mut self, unknowns: &Unknowns<Point>, flow: Flow) -> Option<bool> {
        // At lambda_E = -1 the mobility vanishes, and no root that far out is of use.
        if unknowns.lambda_energy.abs() >= 1.0 {
            return None;
        }
        let own = self.own_velocity(unknowns, &self.drift(flow));
        let change = largest(own.iter().zip(&self.lagged.0).map(|(now, then)| (now - then).amax()));
        if change > STALE_COLUMNS * largest(own.iter().map(Vector::amax)) {
            self.lagged = (own, unknowns.lambda_energy);
        }
        let (edges, along) = (self.edges(unknowns, 1.0), self.constrained(unknowns));
        let iterate = Iterate { edges, along, at: unknowns.clone() };
        let (z, stage) = (&self.resistance.coefficients, self.stage);
        if self.matrix.as_ref().is_some_and(|matrix| matrix.serves(&iterate, z, stage.rate)) {
            return Some(false);
        }
        self.matrix = Some(Matrix::new(iterate, &self.chain, z, &self.torque, stage)?);
        Some(true)
    }

    fn solve(&self, values: &mut Values<Point>) {
        self.matrix.iter().for_each(|matrix| matrix.solve(&self.stage.base.ranges, values));
    }

    fn flow_column(&self, load: &DVector<f64>, flux: &DVector<f64>) -> Values<Point> {
        self.rows(&self.frames.velocities(flux), Some(load))
    }

    fn load_change(&self, change: &Values<Point>) -> DVector<f64> {
        let Some(Matrix { iterate: Iterate { edges, at, .. }, .. }) = &self.matrix else {
            return DVector::zeros(0);
        };
        let chain = &self.chain;
        let turned = chain.edges(&chain.each(|k| change.nodes[k].xy()));
        let moved = chain.force(&turned, |j| at.scalar[j], |_| 1.0);
        let pulled = chain.net(&chain.each(|j| edges[j] * change.nodes[j].z));
        self.tractions(chain.each(|k| moved[k] + pulled[k]))
    }

    fn reach(&self, change: &Values<Point>) -> f64 {
        self.turn(&self.chain.each(|k| change.nodes[k].xy())) / TRUSTED_STRAIN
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
        largest(self.resistance.coefficients.iter().map(|z| 1.0 / z[0]))
    }

    /// Among crowded nodes the gap is in short waves, whose speed is overestimated by about as much.
    fn accuracy(&self) -> Option<f64> {
        Some(ACCURACY * self.resistance.crowding)
    }

    /// Near rest the forces nearly cancel, so this counts from the speed that bending could cause.
    fn round_off(&self, unknowns: &Unknowns<Point>) -> f64 {
        let force = |k: usize| {
            (unknowns.scalar[k].abs() + self.chain.rest[k].powi(-2)) / self.chain.mass(k)
        };
        let speed = largest(
            (0..self.chain.rest.len()).map(|k| force(k) / self.resistance.coefficients[k][0]),
        );
        ROUND_OFF
            * (speed + self.stage.rate * largest(unknowns.displacement.iter().map(|d| d.amax())))
    }

    fn is_solved(&self, residual: &Values<Point>, _: &Unknowns<Point>, speed: f64) -> bool {
        residual.nodes.iter().enumerate().all(|(k, row)| {
            // Z resists no motion less than a uniform one.
            let resistance = self.resistance.coefficients[k][0] * self.chain.mass(k);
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
