//! The equations of one stage: a law's rows, and the two identities that every law shares.
//!
//! ```text
//! energy:  E(new) - base_energy + duration power = 0
//! volume:  volume(new) - target = 0, for each drop
//! ```
//!
//! The energy identity is the paper's. It needs no integral over the bulk, because testing the
//! Stokes equation with the velocity shows that dissipation - work is the interface's power.

use super::woodbury::Woodbury;
use crate::{
    interface::{Position, Surface},
    law::{Equations, Identity, Law, Stage, Values},
};

pub struct System<'a, S: Surface> {
    pub stage: &'a Stage<'a, S>,
    pub law: &'a dyn Law<S>,
    pub equations: Box<dyn Equations<S> + 'a>,
    /// The fluids' part of Newton's matrix.
    pub woodbury: Woodbury<S>,
    /// What the energy's defect is relative to.
    pub energy_scale: f64,
    /// Newton's updates so far that moved a multiplier.
    pub updates: u32,
}

impl<'a, S: Surface> System<'a, S> {
    pub fn new(stage: &'a Stage<'a, S>, law: &'a dyn Law<S>) -> Self {
        Self {
            stage,
            law,
            equations: law.equations(stage),
            woodbury: Woodbury::new(),
            energy_scale: law.energy_scale(stage.base),
            updates: 0,
        }
    }

    /// By how much the new curve misses each identity, relative to its size, as a function of the
    /// power.
    pub fn defects(&self, identities: &[Identity], new: &S) -> impl Fn(f64) -> Vec<f64> + use<S> {
        let Stage { base_energy, volumes, .. } = self.stage;
        let line = |identity: &Identity| match *identity {
            Identity::Energy => {
                ((self.law.energy(new) - base_energy) / self.energy_scale, self.defect_per_power())
            }
            Identity::Volume(drop) => ((new.volume(drop) - volumes[drop]) / volumes[drop], 0.0),
        };
        let lines: Vec<_> = identities.iter().map(line).collect();
        move |power| lines.iter().map(|(change, slope)| change + slope * power).collect()
    }

    pub fn defect_per_power(&self) -> f64 {
        self.stage.duration() / self.energy_scale
    }

    /// The derivative of a drop's defect of volume. `normal` has the new curve's weighted normals.
    pub fn volume_gradient(&self, drop: usize, normal: &[S::Point]) -> Values<S::Point> {
        let Stage { known, stretch, volumes, .. } = self.stage;
        let weight = |k| f64::from(known.ranges()[drop].contains(&k)) * stretch / volumes[drop];
        normal.iter().enumerate().map(|(k, normal)| (*normal * weight(k)).with(0.0)).collect()
    }
}
