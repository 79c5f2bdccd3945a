//! The data and the unknowns of one implicit solve, which are alike for every law.

use crate::{
    interface::{Operators, Position, Surface, Vector},
    mobility::Local,
    scenario::Preserve,
};
use nalgebra::DVector;

/// One implicit solve of a time step. It finds a displacement d from `base`, such that the nodes
/// move at the velocity `rate d`. The new curve is then `base + stretch d`.
pub struct Stage<'a, S: Surface> {
    /// The curve on which all integrals are taken, and its finite element operators.
    pub known: &'a S,
    pub operators: Operators<S>,
    pub base: &'a S,
    pub rate: f64,
    /// 2 when the stage solves for a midpoint, otherwise 1.
    pub stretch: f64,
    /// The time rule's base for the energy, as `base` is that for the nodes.
    pub base_energy: f64,
    /// The volume that each drop should reach.
    pub volumes: Vec<f64>,
    /// The sparse part of the map from the load to the flux.
    pub local: Local,
    /// Whether a step of the user's own may be compared with this one, which then needs more digits.
    pub is_repeatable: bool,
    /// Where the new curve must lie.
    pub region: &'a S::Region,
}

impl<S: Surface> Stage<'_, S> {
    /// The time over which the stage's power acts: dt, or 2 dt / 3 under BDF2.
    pub fn duration(&self) -> f64 {
        self.stretch / self.rate
    }

    /// The new nodes, with the fields of `base`.
    pub fn displaced(&self, unknowns: &Unknowns<S::Point>) -> S {
        self.base.moved(|k| self.base.nodes()[k] + unknowns.displacement[k] * self.stretch)
    }
}

/// An identity that a step enforces, and with it its Lagrange multiplier.
#[derive(Clone, Copy)]
pub enum Identity {
    Energy,
    /// That of one drop.
    Volume(usize),
}

impl Preserve {
    pub(crate) fn keeps_energy(self) -> bool {
        matches!(self, Self::Both | Self::Energy)
    }

    pub(crate) fn keeps_volume(self) -> bool {
        matches!(self, Self::Both | Self::Volume)
    }
}

/// An iterate of Newton's method.
#[derive(Clone)]
pub struct Unknowns<P> {
    pub displacement: Vec<P>,
    /// One number a node that sets the force there: the curvature, or a membrane's tension.
    pub scalar: DVector<f64>,
    /// The change from `base` of a field that the law solves for. Empty if there is none.
    pub field: Vec<f64>,
    pub lambda_energy: f64,
    pub lambda_volume: Vec<f64>,
    /// The identities in force. The multipliers of the others are zero.
    pub enforced: Preserve,
}

impl<P: Position> Unknowns<P> {
    pub fn at_rest(scalar: DVector<f64>, drops: usize) -> Self {
        Self {
            displacement: vec![P::zero(); scalar.len()],
            scalar,
            field: Vec::new(),
            lambda_energy: 0.0,
            lambda_volume: vec![0.0; drops],
            enforced: Preserve::None,
        }
    }

    /// Those in force, with the energy's first.
    pub fn identities(&self) -> Vec<Identity> {
        let volumes = if self.enforced.keeps_volume() { self.lambda_volume.len() } else { 0 };
        let energy = self.enforced.keeps_energy().then_some(Identity::Energy);
        energy.into_iter().chain((0..volumes).map(Identity::Volume)).collect()
    }

    /// All of them, with the energy's first.
    pub fn multipliers(&self) -> Vec<f64> {
        [&[self.lambda_energy], &self.lambda_volume[..]].concat()
    }

    /// Sets the multipliers from such a list, as far as it goes.
    pub fn hold(&mut self, multipliers: &[f64]) {
        let own = std::iter::once(&mut self.lambda_energy).chain(&mut self.lambda_volume);
        own.zip(multipliers).for_each(|(own, held)| *own = *held);
    }

    /// These with other identities in force.
    pub fn enforcing(mut self, enforced: Preserve) -> Self {
        if !enforced.keeps_energy() {
            self.lambda_energy = 0.0;
        }
        if !enforced.keeps_volume() {
            self.lambda_volume.fill(0.0);
        }
        Self { enforced, ..self }
    }

    pub fn multiplier(&mut self, identity: Identity) -> &mut f64 {
        match identity {
            Identity::Energy => &mut self.lambda_energy,
            Identity::Volume(drop) => &mut self.lambda_volume[drop],
        }
    }

    /// `None` unless the change is finite.
    pub fn subtract(&mut self, change: &Values<P>) -> Option<()> {
        for (k, row) in change.nodes.iter().enumerate() {
            let (displacement, scalar) = P::split(row);
            self.displacement[k] -= displacement;
            self.scalar[k] -= scalar;
        }
        self.field.iter_mut().zip(&change.field).for_each(|(value, change)| *value -= change);
        let is_finite = change.nodes.iter().all(Vector::is_finite)
            && change.field.iter().all(|value| value.is_finite());
        is_finite.then_some(())
    }
}

/// A number for each unknown but the multipliers: a change of them, a residual or a gradient.
#[derive(Clone)]
pub struct Values<P: Position> {
    /// For each node, the part of its displacement and then that of its scalar.
    pub nodes: Vec<P::Row>,
    /// For each segment. Empty stands for zeros.
    pub field: Vec<f64>,
}

impl<P: Position> FromIterator<P::Row> for Values<P> {
    fn from_iter<I: IntoIterator<Item = P::Row>>(nodes: I) -> Self {
        Self { nodes: nodes.into_iter().collect(), field: Vec::new() }
    }
}

impl<P: Position> Values<P> {
    pub fn dot(&self, other: &Self) -> f64 {
        self.nodes.iter().zip(&other.nodes).map(|(a, b)| a.dot(b)).sum::<f64>()
            + self.field.iter().zip(&other.field).map(|(a, b)| a * b).sum::<f64>()
    }

    pub fn scale(&mut self, factor: f64) {
        self.nodes.iter_mut().for_each(|row| *row = *row * factor);
        self.field.iter_mut().for_each(|value| *value *= factor);
    }

    pub fn add(&mut self, multiple: f64, other: &Self) {
        self.nodes.iter_mut().zip(&other.nodes).for_each(|(own, other)| *own += *other * multiple);
        self.field.iter_mut().zip(&other.field).for_each(|(own, other)| *own += other * multiple);
    }
}
