//! The equations of one stage, which every scheme shares.
//!
//! On a known curve, with its normals nu, lumped products <,>^h and Stokes flow u(kappa), find
//! the displacement d from `base`, the curvature kappa and the multipliers such that
//!
//! ```text
//! curvature:  <kappa nu, omega>^h + <grad (base + d), grad omega> = 0
//! motion:     <rate d . nu, eta>^h - <u . nu, eta> - lambda_E <kappa, eta>^h - lambda_V <1, eta>^h = 0
//! energy:     length(new) - base_length + (stretch / rate) <kappa, u . nu> = 0
//! volume:     area(new) - target = 0, for each drop
//! ```
//!
//! where new = base + stretch d. The energy row is the paper's, divided by the surface tension:
//! testing the Stokes equation with u shows that dissipation - work = gamma <kappa, u . nu>.

use crate::{
    bulk::Mobility,
    interface::{Interface, Point, curvature::Operators, cyclic::Triple},
    scenario::Preserve,
};
use nalgebra::DVector;

/// What a time scheme chooses.
pub struct Stage<'a> {
    /// The curve on which all integrals are taken.
    pub known: &'a Interface,
    pub base: &'a Interface,
    /// The nodes' velocity is `rate` times their displacement from `base`.
    pub rate: f64,
    /// 2 when the stage solves for a midpoint, otherwise 1.
    pub stretch: f64,
    pub base_length: f64,
    /// The area that each drop should reach.
    pub areas: Vec<f64>,
}

#[derive(Clone)]
pub struct Unknowns {
    pub displacement: Vec<Point>,
    pub curvature: DVector<f64>,
    pub lambda_energy: f64,
    pub lambda_volume: Vec<f64>,
}

/// An enforced identity, and with it its multiplier.
#[derive(Clone, Copy)]
pub enum Identity {
    Energy,
    Volume(usize),
}

impl Identity {
    pub fn all(preserve: Preserve, drops: usize) -> Vec<Self> {
        let energy = matches!(preserve, Preserve::Both | Preserve::Energy).then_some(Self::Energy);
        let volumes = if matches!(preserve, Preserve::Both | Preserve::Volume) { drops } else { 0 };
        energy.into_iter().chain((0..volumes).map(Self::Volume)).collect()
    }
}

pub struct Equations<'a> {
    pub stage: &'a Stage<'a>,
    pub operators: Operators,
    /// A applied to `base`, formed once so that its round-off does not jitter between iterations.
    base_bending: Vec<Point>,
}

impl<'a> Equations<'a> {
    pub fn new(stage: &'a Stage<'a>) -> Self {
        let operators = Operators::new(stage.known);
        let base_bending = operators.bend(stage.known, &stage.base.nodes);
        Self { stage, operators, base_bending }
    }

    pub fn new_curve(&self, unknowns: &Unknowns) -> Interface {
        let Stage { base, stretch, .. } = self.stage;
        base.moved(|k| base.nodes[k] + unknowns.displacement[k] * *stretch)
    }

    /// The curvature rows and the motion row, over the rate, at each node.
    pub fn residual(&self, unknowns: &Unknowns, flux: &DVector<f64>) -> Vec<Triple> {
        let Unknowns { displacement, curvature, lambda_energy, lambda_volume } = unknowns;
        let Operators { mass, normal, .. } = &self.operators;
        let bending = self.operators.bend(self.stage.known, displacement);
        let mut rows = Vec::with_capacity(mass.len());
        for (range, lambda_volume) in self.stage.known.ranges.iter().zip(lambda_volume) {
            rows.extend(range.clone().map(|k| {
                let curvature_row = normal[k] * curvature[k] + self.base_bending[k] + bending[k];
                let push = flux[k] + (lambda_energy * curvature[k] + lambda_volume) * mass[k];
                let motion_row = normal[k].dot(&displacement[k]) - push / self.stage.rate;
                Triple::new(curvature_row.x, curvature_row.y, motion_row)
            }));
        }
        rows
    }

    /// The derivative of `residual` with respect to an identity's multiplier.
    pub fn multiplier_column(&self, identity: Identity, unknowns: &Unknowns) -> Vec<Triple> {
        let weight = |k: usize| match identity {
            Identity::Energy => unknowns.curvature[k],
            Identity::Volume(drop) => f64::from(self.stage.known.ranges[drop].contains(&k)),
        };
        let mass = self.operators.mass.iter().enumerate();
        mass.map(|(k, mass)| Triple::new(0.0, 0.0, -weight(k) * mass / self.stage.rate)).collect()
    }

    /// By how much the new curve misses an identity, relative to its size. `power` is
    /// <kappa, u . nu>.
    pub fn defect(&self, identity: Identity, new: &Interface, power: f64) -> f64 {
        let Stage { rate, stretch, base_length, areas, .. } = self.stage;
        match identity {
            Identity::Energy => (new.length() - base_length + stretch / rate * power) / base_length,
            Identity::Volume(drop) => (new.area(drop) - areas[drop]) / areas[drop],
        }
    }

    /// The gradient of `defect`; `new` holds the operators of the new curve.
    pub fn gradient(
        &self,
        identity: Identity,
        new: &Operators,
        unknowns: &Unknowns,
        mobility: &Mobility,
    ) -> Vec<Triple> {
        let Stage { known, rate, stretch, base_length, areas, .. } = self.stage;
        match identity {
            Identity::Energy => {
                let mut power = mobility.flux().clone();
                for (direction, flux) in mobility.derivative() {
                    power.axpy(flux.dot(&unknowns.curvature), direction, 1.0);
                }
                let at_node = |(d, power): (&Point, &f64)| {
                    Triple::new(d.x, d.y, power / rate) * (stretch / base_length)
                };
                new.bending.iter().zip(&power).map(at_node).collect()
            }
            Identity::Volume(drop) => {
                let weight = |k| f64::from(known.ranges[drop].contains(&k)) * stretch / areas[drop];
                new.normal
                    .iter()
                    .enumerate()
                    .map(|(k, n)| Triple::new(n.x, n.y, 0.0) * weight(k))
                    .collect()
            }
        }
    }
}
