//! The equations of one stage, which every scheme shares.
//!
//! On a known curve, with its normals nu, lumped products <,>^h and Stokes flow u(kappa), find
//! the displacement d from `base`, the curvature kappa and the multipliers such that
//!
//! ```text
//! curvature:  <kappa nu, omega>^h + <grad (base + d), grad omega> = 0
//! motion:     <rate d . nu, eta>^h - <u . nu, eta> - lambda_E <kappa, eta>^h - lambda_V <1, eta>^h = 0
//! energy:     surface(new) - base_surface + (stretch / rate) <kappa, u . nu> = 0
//! volume:     volume(new) - target = 0, for each drop
//! ```
//!
//! where new = base + stretch d. In the plane the surface is a length and the volume an area; when
//! revolved, all rows but the curvature's carry the weight 2 pi r. The energy row is the paper's, divided by the surface tension:
//! testing the Stokes equation with u shows that dissipation - work = gamma <kappa, u . nu>.

use crate::{
    interface::{Operators, Position, Row, Surface, Vector},
    scenario::Preserve,
};
use nalgebra::DVector;
use std::cell::{Cell, LazyCell};

/// What a time scheme chooses.
pub struct Stage<'a, S: Surface> {
    /// The curve on which all integrals are taken.
    pub known: &'a S,
    pub base: &'a S,
    /// The nodes' velocity is `rate` times their displacement from `base`.
    pub rate: f64,
    /// 2 when the stage solves for a midpoint, otherwise 1.
    pub stretch: f64,
    pub base_surface: f64,
    /// The volume that each drop should reach.
    pub volumes: Vec<f64>,
    pub surface_tension: f64,
    /// Where the new curve must lie.
    pub region: &'a S::Region,
}

#[derive(Clone)]
pub struct Unknowns<P> {
    pub displacement: Vec<P>,
    pub curvature: DVector<f64>,
    pub lambda_energy: f64,
    pub lambda_volume: Vec<f64>,
}

impl<P: Position> Unknowns<P> {
    pub fn at_rest(curvature: DVector<f64>, drops: usize) -> Self {
        let displacement = vec![P::zero(); curvature.len()];
        Self { displacement, curvature, lambda_energy: 0.0, lambda_volume: vec![0.0; drops] }
    }

    pub fn multiplier(&mut self, identity: Identity) -> &mut f64 {
        match identity {
            Identity::Energy => &mut self.lambda_energy,
            Identity::Volume(drop) => &mut self.lambda_volume[drop],
        }
    }

    /// Changes each node's displacement and curvature. `None` unless the changes are finite.
    pub fn subtract(&mut self, changes: &[P::Row]) -> Option<()> {
        for (k, change) in changes.iter().enumerate() {
            let (displacement, curvature) = P::split(change);
            self.displacement[k] -= displacement;
            self.curvature[k] -= curvature;
        }
        changes.iter().all(Vector::is_finite).then_some(())
    }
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

pub struct Equations<'a, S: Surface> {
    pub stage: &'a Stage<'a, S>,
    pub operators: Operators<S>,
    /// The curvature rows of `base`, formed once so that their round-off does not jitter.
    base_bending: Vec<S::Point>,
    updates: Cell<u32>,
}

impl<'a, S: Surface> Equations<'a, S> {
    pub fn new(stage: &'a Stage<'a, S>) -> Self {
        Self::with(stage, stage.known.operators())
    }

    /// With other operators than the known curve's own.
    pub fn with(stage: &'a Stage<'a, S>, operators: Operators<S>) -> Self {
        let base_bending = stage.known.bending(&operators, stage.base.nodes());
        Self { stage, operators, base_bending, updates: Cell::new(0) }
    }

    pub fn new_curve(&self, unknowns: &Unknowns<S::Point>) -> S {
        let Stage { base, stretch, .. } = self.stage;
        base.moved(|k| base.nodes()[k] + unknowns.displacement[k] * *stretch)
    }

    /// The curvature rows and the motion row, over the rate, at each node.
    pub fn residual(&self, unknowns: &Unknowns<S::Point>, flux: &DVector<f64>) -> Vec<Row<S>> {
        let Unknowns { displacement, curvature, lambda_energy, lambda_volume } = unknowns;
        let Operators { mass, normal, section_normal, .. } = &self.operators;
        let bending = self.stage.known.bend(&self.operators, displacement);
        let mut rows = Vec::with_capacity(mass.len());
        for (range, lambda_volume) in self.stage.known.ranges().iter().zip(lambda_volume) {
            rows.extend(range.clone().map(|k| {
                let curvature_row =
                    section_normal[k] * curvature[k] + self.base_bending[k] + bending[k];
                let push = flux[k] + (lambda_energy * curvature[k] + lambda_volume) * mass[k];
                let motion_row = normal[k].dot(&displacement[k]) - push / self.stage.rate;
                curvature_row.with(motion_row)
            }));
        }
        rows
    }

    /// The derivative of `residual` with respect to an identity's multiplier.
    pub fn multiplier_column(
        &self,
        identity: Identity,
        unknowns: &Unknowns<S::Point>,
    ) -> Vec<Row<S>> {
        let weight = |k: usize| match identity {
            Identity::Energy => unknowns.curvature[k],
            Identity::Volume(drop) => f64::from(self.stage.known.ranges()[drop].contains(&k)),
        };
        let mass = self.operators.mass.iter().enumerate();
        mass.map(|(k, mass)| S::Point::zero().with(-weight(k) * mass / self.stage.rate)).collect()
    }

    /// By how much the new curve misses each identity, relative to its size, as a function of the
    /// power <kappa, u . nu>.
    pub fn defects(&self, identities: &[Identity], new: &S) -> impl Fn(f64) -> Vec<f64> {
        let Stage { base_surface, volumes, .. } = self.stage;
        let line = |identity: &Identity| match *identity {
            Identity::Energy => {
                ((new.surface() - base_surface) / base_surface, self.defect_per_power())
            }
            Identity::Volume(drop) => ((new.volume(drop) - volumes[drop]) / volumes[drop], 0.0),
        };
        let lines: Vec<_> = identities.iter().map(line).collect();
        move |power| lines.iter().map(|(change, slope)| change + slope * power).collect()
    }

    pub fn defect_per_power(&self) -> f64 {
        self.stage.stretch / (self.stage.rate * self.stage.base_surface)
    }

    /// The gradient of each defect, given that of the power.
    pub fn gradients(
        &self,
        identities: &[Identity],
        new: &S,
        power_gradient: &dyn Fn() -> DVector<f64>,
    ) -> Vec<Vec<Row<S>>> {
        let Stage { known, stretch, base_surface, volumes, .. } = self.stage;
        let normal = LazyCell::new(|| new.operators().normal);
        let gradient = |identity: &Identity| match *identity {
            Identity::Energy => {
                let power = power_gradient() * self.defect_per_power();
                let at_node =
                    |(d, &power): (&S::Point, &f64)| (*d * (stretch / base_surface)).with(power);
                new.surface_gradient().iter().zip(power.as_slice()).map(at_node).collect()
            }
            Identity::Volume(drop) => {
                let weight =
                    |k| f64::from(known.ranges()[drop].contains(&k)) * stretch / volumes[drop];
                normal.iter().enumerate().map(|(k, n)| (*n * weight(k)).with(0.0)).collect()
            }
        };
        identities.iter().map(gradient).collect()
    }

    pub fn count_update(&self, identities: &[Identity]) {
        self.updates.set(self.updates.get() + u32::from(!identities.is_empty()));
    }

    /// Newton's updates so far that moved a multiplier.
    pub fn updates(&self) -> u32 {
        self.updates.get()
    }
}
