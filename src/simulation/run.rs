//! The state of a run, and what can be read from it.

use super::{
    ledger::Ledger,
    medium::{Medium, Point, Region, Shape},
};
use crate::{
    diagnostics::{Frame, Memory, Situation},
    flow::Forecasts,
    interface::Surface,
    law::Law,
    report::{DropState, State, Timings, Warning},
    scenario::Scenario,
};
use std::rc::Rc;

/// A step count and a time.
pub type Moment = (u32, f64);

/// Drops in a medium. The state changes only by whole steps and edits.
pub struct Run<M: Medium> {
    pub scenario: Scenario,
    pub(super) frame: Frame<Point<M>>,
    pub(super) region: Region<M>,
    pub(super) law: Rc<dyn Law<M::Shape>>,
    pub(super) medium: M,
    pub(super) trajectory: Trajectory<M::Shape>,
    /// The fields of the latest flow, once they have been asked for.
    pub(super) field: Option<M::Field>,
    /// The values on the nodes or the segments that the last step was given, if it was the user's own.
    pub(super) own_field: Vec<f64>,
    pub(super) memory: Memory<Point<M>>,
    /// The start, or the last edit.
    pub baseline: Moment,
}

/// The interface and its past. A step works on a copy, so that a failure leaves no trace.
#[derive(Clone)]
pub struct Trajectory<S> {
    pub curve: S,
    /// The curve one step earlier, for BDF2.
    pub older: Option<S>,
    pub forecasts: Forecasts,
    pub ledger: Ledger,
}

impl<S: Shape> Trajectory<S> {
    /// A curve with no past.
    pub fn new(law: &dyn Law<S>, curve: S, ledger: Ledger) -> Self {
        Self { forecasts: Forecasts::new(law.load(&curve)), curve, older: None, ledger }
    }
}

impl<M: Medium> Run<M> {
    pub fn state(&self) -> State {
        let (curve, (step, time)) = (&self.trajectory.curve, self.now());
        let curvature = curve.curvature();
        let fields = [self.law.coverages(curve), self.law.tensions(curve)];
        let mut own_field = self.own_field.iter().copied();
        let drop_state = |(drop, range): (usize, &std::ops::Range<usize>)| {
            let moments = curve.moments(drop);
            let mut state = DropState {
                nodes: self.frame.flatten(&curve.nodes()[range.clone()]),
                curvature: curvature[range.clone()].to_vec(),
                centroid: self.frame.flatten(&[curve.centroid(drop)]),
                volume: curve.volume(drop),
                deformation: moments.deformation(),
                angle: moments.angle(),
                ..DropState::default()
            };
            curve.describe(drop, &mut state);
            let segments = range.start..range.end - usize::from(state.on_axis);
            [state.coverage, state.tension] =
                fields.each_ref().map(|all| all.get(segments.clone()).unwrap_or_default().to_vec());
            // With a value for each segment, a drop on the axis has one less than it has nodes.
            let count = if self.own_field.len() == curve.nodes().len() {
                range.len()
            } else {
                segments.len()
            };
            state.field = own_field.by_ref().take(count).collect();
            state
        };
        State {
            time,
            step,
            energy: (self.trajectory.ledger.own_energy())
                .unwrap_or_else(|| self.law.modulus() * self.law.energy(curve)),
            kinetic_energy: self.medium.momentum().unwrap_or_default().kinetic_energy,
            volume: curve.volumes().iter().sum(),
            drops: curve.ranges().iter().enumerate().map(drop_state).collect(),
        }
    }

    pub fn timings(&self) -> Timings {
        self.medium.clock().timings()
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.situation().warnings()
    }

    pub fn now(&self) -> Moment {
        let ((step, time), steps) = (self.baseline, self.trajectory.ledger.steps);
        (step + steps, time + f64::from(steps) * self.scenario.dt)
    }

    pub(super) fn situation(&self) -> Situation<'_, M::Fluids> {
        let (bulk, flow) = self.medium.parts();
        Situation {
            scenario: &self.scenario,
            frame: self.frame,
            region: &self.region,
            curve: &self.trajectory.curve,
            bulk,
            flow,
            books: self.trajectory.ledger.books(),
            memory: &self.memory,
            repaid: self.medium.momentum().unwrap_or_default().repaid,
            time: self.now().1,
        }
    }
}
