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
    flow::{Linearised, Mobility},
    interface::{Interface, Point, curvature::Operators, cyclic::Triple},
    scenario::Preserve,
};
use nalgebra::DVector;
use std::cell::{Cell, LazyCell};

/// What a time scheme chooses.
pub struct Stage<'a> {
    /// The curve on which all integrals are taken.
    pub known: &'a Interface,
    pub base: &'a Interface,
    /// The nodes' velocity is `rate` times their displacement from `base`.
    pub rate: f64,
    /// 2 when the stage solves for a midpoint, otherwise 1.
    pub stretch: f64,
    pub base_surface: f64,
    /// The volume that each drop should reach.
    pub volumes: Vec<f64>,
}

#[derive(Clone)]
pub struct Unknowns {
    pub displacement: Vec<Point>,
    pub curvature: DVector<f64>,
    pub lambda_energy: f64,
    pub lambda_volume: Vec<f64>,
}

impl Unknowns {
    pub fn multiplier(&mut self, identity: Identity) -> &mut f64 {
        match identity {
            Identity::Energy => &mut self.lambda_energy,
            Identity::Volume(drop) => &mut self.lambda_volume[drop],
        }
    }

    /// Changes each node's displacement and curvature. `None` unless the changes are finite.
    pub fn subtract(&mut self, changes: &[Triple]) -> Option<()> {
        for (k, change) in changes.iter().enumerate() {
            self.displacement[k] -= change.xy();
            self.curvature[k] -= change.z;
        }
        changes.iter().flatten().all(|change| change.is_finite()).then_some(())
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

pub struct Equations<'a> {
    pub stage: &'a Stage<'a>,
    pub operators: Operators,
    /// The curvature rows of `base`, formed once so that their round-off does not jitter.
    base_bending: Vec<Point>,
    updates: Cell<u32>,
}

impl<'a> Equations<'a> {
    pub fn new(stage: &'a Stage<'a>) -> Self {
        let operators = Operators::new(stage.known);
        let base_bending = operators.bending(stage.known, &stage.base.nodes);
        Self { stage, operators, base_bending, updates: Cell::new(0) }
    }

    pub fn new_curve(&self, unknowns: &Unknowns) -> Interface {
        let Stage { base, stretch, .. } = self.stage;
        base.moved(|k| base.nodes[k] + unknowns.displacement[k] * *stretch)
    }

    /// The curvature rows and the motion row, over the rate, at each node.
    pub fn residual(&self, unknowns: &Unknowns, flux: &DVector<f64>) -> Vec<Triple> {
        let Unknowns { displacement, curvature, lambda_energy, lambda_volume } = unknowns;
        let Operators { mass, normal, section_normal, .. } = &self.operators;
        let bending = self.operators.bend(self.stage.known, displacement);
        let mut rows = Vec::with_capacity(mass.len());
        for (range, lambda_volume) in self.stage.known.ranges.iter().zip(lambda_volume) {
            rows.extend(range.clone().map(|k| {
                let curvature_row =
                    section_normal[k] * curvature[k] + self.base_bending[k] + bending[k];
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

    /// The derivative of `residual` with respect to the displacement and the curvature.
    pub fn matrix<'m>(
        &self,
        unknowns: &Unknowns,
        mobility: &'m mut Mobility,
    ) -> Option<&'m Linearised> {
        mobility.linearise(
            self.stage.known,
            &self.operators,
            self.stage.rate,
            unknowns.lambda_energy,
        )
    }

    /// By how much the new curve misses each identity, relative to its size, as a function of the
    /// power <kappa, u . nu>.
    pub fn defects(&self, identities: &[Identity], new: &Interface) -> impl Fn(f64) -> Vec<f64> {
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

    /// The gradient of each defect.
    pub fn gradients(
        &self,
        identities: &[Identity],
        new: &Interface,
        mobility: &Mobility,
    ) -> Vec<Vec<Triple>> {
        let Stage { known, stretch, base_surface, volumes, .. } = self.stage;
        let normal = LazyCell::new(|| Operators::new(new).normal);
        let gradient = |identity: &Identity| match *identity {
            Identity::Energy => {
                let power = mobility.power_gradient() * self.defect_per_power();
                let at_node =
                    |(d, &power): (&Point, &f64)| (d * (stretch / base_surface)).push(power);
                new.surface_gradient().iter().zip(power.as_slice()).map(at_node).collect()
            }
            Identity::Volume(drop) => {
                let weight =
                    |k| f64::from(known.ranges[drop].contains(&k)) * stretch / volumes[drop];
                normal.iter().enumerate().map(|(k, n)| (n * weight(k)).push(0.0)).collect()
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
