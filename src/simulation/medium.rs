//! The two things in which runs differ: what kind of interface they have, and what surrounds it.

use super::deformation::Moments;
use crate::{
    clock::Clock,
    codec::{Reader, Sections, Writer},
    diagnostics::{Examined, Inspected, Loss},
    error::Result,
    flow::{Forecasts, Powers},
    interface::Surface,
    law::Law,
    mobility::{Fluids, Unsolvable},
    report::DropState,
    scenario::Scenario,
    scheme::{Rule, Solved, Step},
};
use nalgebra::DVector;
use std::rc::Rc;

pub type Point<M> = <<M as Medium>::Shape as Surface>::Point;
pub type Region<M> = <<M as Medium>::Shape as Surface>::Region;
pub type Flow<M> = <<M as Medium>::Fluids as Examined>::Flow;
pub type WarmStart<M> = <<M as Medium>::Fluids as Fluids>::WarmStart;
pub type Solvable<T> = std::result::Result<T, Unsolvable>;

/// What answers a force on the interface with a velocity, together with its latest flow.
///
/// Only caches may change in [`Medium::begin_step`] and in the fluids that it lends, so that a step
/// which fails leaves no trace.
pub trait Medium: Sized {
    type Shape: Shape;
    /// The problem as the time schemes see it.
    type Fluids: Examined<Surface = Self::Shape>;
    /// The velocity and the pressure of one flow, everywhere.
    type Field;

    /// Those of a scenario, with whatever mesh and factors an `earlier` run can lend.
    fn fluids(scenario: &Scenario, earlier: Option<&mut Self>) -> Self::Fluids;

    /// Before the first step, with the flow of this `force` on this `curve`. If the run carries on
    /// from an `earlier` one, under that one's scenario, the fluids keep their momentum.
    fn new(
        fluids: Self::Fluids,
        scenario: &Scenario,
        load: (&Self::Shape, DVector<f64>),
        earlier: Option<(&mut Self, &Scenario)>,
    ) -> Solvable<Self>;

    /// The fluids and their latest flow.
    fn parts(&self) -> (&Self::Fluids, &Flow<Self>);

    fn clock(&self) -> &Rc<Clock>;

    /// Whether gravity or the walls can do work.
    fn is_forced(&self) -> bool;

    /// The rate at which each drop's volume should grow.
    fn inflows(&self, curve: &Self::Shape) -> Vec<f64> {
        vec![0.0; curve.ranges().len()]
    }

    /// `None` without inertia.
    fn momentum(&self) -> Option<Momentum> {
        None
    }

    /// What a step by this `rule` starts from.
    fn begin_step(
        &mut self,
        scenario: &Scenario,
        rule: Rule,
        forecasts: Forecasts,
    ) -> (&mut Self::Fluids, WarmStart<Self>);

    /// Takes over the flow of a step that has reached `curve`.
    fn end_step(
        &mut self,
        scenario: &Scenario,
        curve: &Self::Shape,
        outcome: WarmStart<Self>,
    ) -> (Powers, Forecasts);

    /// Counts anew whatever is reported since the baseline.
    fn rebase(&mut self) {}

    fn field(&mut self) -> Solvable<Self::Field>;

    /// `None` outside the fluids.
    fn velocity(field: &Self::Field, at: Point<Self>) -> Option<Point<Self>>;

    /// `None` outside the fluids.
    fn pressure(field: &Self::Field, at: Point<Self>) -> Option<f64>;

    /// The normal force of the latest flow, which may be followed by its tangential force.
    fn force(&self) -> &DVector<f64>;

    /// Adds to a snapshot what [`Medium::read`] needs beyond the latest flow's curve and force.
    fn write(&self, _sections: &mut Sections) {}

    /// `None` if the sections are not those of a run of this scenario.
    fn read(
        fluids: Self::Fluids,
        scenario: &Scenario,
        saved: Saved<Self::Shape>,
        _sections: &mut Sections,
    ) -> Option<Self> {
        let is_normal = saved.force.len() == saved.known.nodes().len();
        is_normal.then(|| Self::new(fluids, scenario, (saved.known, saved.force), None).ok())?
    }
}

/// What a run with inertia reports of the bulk.
#[derive(Clone, Copy, Default)]
pub struct Momentum {
    pub kinetic_energy: f64,
    /// The bulk's multiplier in the last step.
    pub multiplier: f64,
    /// The energy that this multiplier has added.
    pub repaid: f64,
}

/// The part of a snapshot that every medium has.
pub struct Saved<'a, S> {
    /// The curve and the force of the latest flow.
    pub known: &'a S,
    pub force: DVector<f64>,
    /// The interface one step ago, if the scheme looks back.
    pub older: Option<&'a S>,
    pub kinetic_energy: f64,
}

/// The kind of interface: curves, or triangulated surfaces. Positions are relative to the origin of
/// the scenario's [`Frame`](crate::diagnostics::Frame).
pub trait Shape: Inspected {
    /// The scenario's drops, as they start.
    fn of(scenario: &Scenario) -> Result<Self>;

    /// With the fields of the scenario's law: as they start, or as they go on from the scenario and
    /// the drops of an `earlier` run.
    fn covered(self, _scenario: &Scenario, _earlier: Option<(&Scenario, &Self)>) -> Result<Self> {
        Ok(self)
    }

    /// What this start of the scenario lacks of each outline that was given.
    fn losses(&self, _scenario: &Scenario) -> Vec<Loss> {
        Vec::new()
    }

    /// What they are made of.
    fn law(scenario: &Scenario) -> Rc<dyn Law<Self>>;

    /// Where they may be.
    fn region(scenario: &Scenario) -> Self::Region;

    /// The same nodes as drops of another scenario, whose origin lies `shift` behind this one's.
    fn transferred(&self, _scenario: &Scenario, shift: Self::Point) -> Self {
        self.moved(|k| self.nodes()[k] + shift)
    }

    fn moments(&self, drop: usize) -> Moments;

    /// Fills in what only this kind of interface can say of a drop.
    fn describe(&self, drop: usize, state: &mut DropState);

    /// Solves a step by the scenario's `method`.
    fn take<F: Fluids<Surface = Self>>(step: &Step<F>, fluids: &mut F) -> Solved<F> {
        step.take(fluids)
    }

    /// With nodes that suit cells of this size. `None` if they do so already.
    fn adapted(&self, _scenario: &Scenario, _region: &Self::Region, _cell: f64) -> Option<Self> {
        None
    }

    /// Parted at a neck of less than this radius, and the drop that became itself and the next.
    fn split(&self, _region: &Self::Region, _radius: f64) -> Option<(Self, usize)> {
        None
    }

    /// Without the tail in which `at` lies, if all of that is thinner than this radius.
    fn trimmed(&self, _region: &Self::Region, _at: Self::Point, _radius: f64) -> Option<Self> {
        None
    }

    fn write(&self, writer: &mut Writer);

    /// The law's fields, which `write` leaves out.
    fn write_fields(&self, _writer: &mut Writer) {}

    fn read_fields(&mut self, _reader: &mut Reader, _scenario: &Scenario) -> Option<()> {
        Some(())
    }

    /// `None` unless the numbers are separate drops of this scenario.
    fn read(reader: &mut Reader, scenario: &Scenario) -> Option<Self>;
}
