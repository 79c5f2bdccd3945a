//! When to factorise again.
//!
//! A step moves the interface by a small part of a cell, so old factors and a few solves are cheaper
//! than new factors, until they have aged. The choice depends only on what is kept here, and never
//! on the clock or on what the solver has cached, so that runs repeat to the last bit.

use super::window::Window;
use crate::{
    flow::Placement,
    interface::{Interface, Surface},
};
use std::rc::Rc;

const LONGEST_PAUSE: u32 = 32;

/// All that decides a solver's factors, to the last bit.
#[derive(Clone)]
pub struct Factors {
    pub of: Rc<Placement>,
    /// Only on a large uniform mesh.
    pub window: Option<Window>,
}

#[derive(Clone)]
pub struct Reuse {
    pub factors: Factors,
    /// The known curve when they were made.
    pub origin: Interface,
    pub tally: Tally,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The stages that the factors have served, and the solves that their age has cost: in all, and
    /// in the last.
    pub stages: u32,
    pub solves: u32,
    pub latest: u32,
    /// The stages still to go without trying old factors, and how many the last such pause had.
    pub pause: u32,
    pub patience: u32,
}

/// The cost of factorising again, in solves, as measured in WebAssembly.
pub fn cost(placement: &Placement) -> f64 {
    14.0 + 0.09 * (placement.mesh.triangle_count() as f64).sqrt()
}

impl Reuse {
    pub fn new(factors: Factors, origin: &Interface, tally: Tally) -> Self {
        Self {
            factors,
            origin: origin.clone(),
            tally: Tally { stages: 0, solves: 0, latest: 0, ..tally },
        }
    }

    /// Whether the factors are of the same fluids on the same mesh.
    pub fn is_akin(&self, placement: &Placement) -> bool {
        Rc::ptr_eq(&self.factors.of.mesh, &placement.mesh)
            && self.factors.of.materials.phases == placement.materials.phases
    }

    /// Factors are worn once a stage costs more than their mean so far, their making included.
    pub fn is_worn(&self) -> bool {
        let Tally { stages, solves, latest, .. } = self.tally;
        f64::from(latest) * f64::from(stages) > cost(&self.factors.of) + f64::from(solves)
    }

    /// Where the curve will be a little before the middle of the next factors' life, if that is like
    /// the last's. Factors made for it are never much more than half as old.
    pub fn ahead(&self, curve: &Interface) -> Option<Interface> {
        (self.tally.stages >= 3 && self.origin.ranges == curve.ranges).then(|| {
            curve.moved(|k| curve.nodes[k] + (curve.nodes[k] - self.origin.nodes[k]) * 0.38)
        })
    }

    pub fn after_stage(mut self, solves: u32) -> Self {
        self.factors.window.iter_mut().for_each(|window| window.age = window.age.saturating_add(1));
        let tally = &mut self.tally;
        (tally.stages, tally.solves) =
            (tally.stages.saturating_add(1), tally.solves.saturating_add(solves));
        (tally.latest, tally.pause) = (solves, tally.pause.saturating_sub(1));
        // A long step explores many directions, and each has a defect of its own.
        if f64::from(solves) > 0.75 * cost(&self.factors.of) {
            *tally = tally.paused();
        } else if solves > 0 {
            tally.patience = 0;
        }
        self
    }
}

impl Tally {
    /// After old factors have proved too slow. Each failure in a row doubles the pause.
    pub fn paused(self) -> Self {
        let patience = (2 * self.patience).clamp(1, LONGEST_PAUSE);
        Self { pause: patience, patience, ..self }
    }
}
