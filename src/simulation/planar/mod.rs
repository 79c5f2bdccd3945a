//! A run on a plane mesh, which stands for a planar flow or a revolved one.

mod edit;
mod fields;
mod motion;
mod own_step;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod plain;
mod snapshot;
mod step;

use super::{
    deformation::Moments,
    ledger::{self, Ledger},
};
use crate::{
    diagnostics::{Frame, Given, Situation},
    flow::{Bulk, Field, Flow, Forecasts},
    interface::{Interface, Point, Surface, adapt::Resolution, polygon},
    report::{DropState, State, Timings, Warning},
    scenario::{MeshKind, Scenario},
    scheme::Unstable,
};
use motion::Motion;
use std::rc::Rc;

pub struct Planar {
    scenario: Scenario,
    frame: Frame,
    bulk: Bulk,
    track: Track,
    /// With inertia.
    motion: Option<Motion>,
    flow: Rc<Flow>,
    /// The fields of `flow`, once asked for.
    field: Option<Field>,
    given: Given,
    /// Where a multiplier has done harm since the baseline.
    distortion: Option<Point>,
    /// After an explicit step that was too long.
    unstable: Option<Unstable>,
    pub baseline_step: u32,
    pub baseline_time: f64,
}

/// The interface and its past. A step works on a copy, so that a failure leaves no trace.
#[derive(Clone)]
struct Track {
    curve: Interface,
    /// The curve one step earlier, for BDF2.
    older: Option<Interface>,
    forecasts: Forecasts,
    ledger: Ledger,
}

impl Track {
    /// A curve with no past.
    fn new(curve: Interface, ledger: Ledger) -> Self {
        let forecasts = Forecasts::new(curve.curvature().into());
        Self { curve, older: None, forecasts, ledger }
    }
}

fn resolution(bulk: &Bulk) -> Resolution {
    Resolution { cell: bulk.layout.cell(), is_fitted: bulk.layout.kind == MeshKind::Fitted }
}

impl Planar {
    /// The interfaces now.
    pub fn state(&self) -> State {
        let curve = &self.track.curve;
        let (curvature, geometry) = (curve.curvature(), curve.geometry);
        let drop_state = |(drop, range): (usize, &std::ops::Range<usize>)| {
            let (outline, shape) = (curve.outline(drop), Moments::of_outline(curve, drop));
            let on_axis = geometry.is_on_axis(outline);
            let axis = if on_axis { outline[outline.len() - 1].y - outline[0].y } else { 0.0 };
            let centroid: [f64; 2] = (geometry.centroid(outline) + self.frame.origin).into();
            DropState {
                nodes: self.flatten(outline),
                curvature: curvature[range.clone()].to_vec(),
                perimeter: polygon::length(outline) - axis,
                area: polygon::area(outline),
                triangles: Vec::new(),
                centroid: centroid.into(),
                deformation: shape.deformation(),
                angle: shape.angle(),
                on_axis,
                volume: geometry.volume(outline),
                surface_area: geometry.surface(outline),
            }
        };
        let drops = curve.ranges.iter().enumerate().map(drop_state).collect();
        let (step, time) = self.now();
        State {
            time,
            step,
            energy: self.scenario.surface_tension * curve.surface(),
            volume: curve.volumes().iter().sum(),
            drops,
        }
    }

    /// The scenario in force.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// Where the time has gone since the baseline, or since a snapshot was restored.
    pub fn timings(&self) -> Timings {
        self.bulk.clock.timings()
    }

    /// What about the present state makes the numbers doubtful.
    pub fn warnings(&self) -> Vec<Warning> {
        self.situation().warnings()
    }

    fn situation(&self) -> Situation<'_> {
        Situation {
            scenario: &self.scenario,
            frame: self.frame,
            curve: &self.track.curve,
            bulk: &self.bulk,
            flow: &self.flow,
            books: self.track.ledger.books(),
            given: self.given,
            distortion: self.distortion,
            unstable: self.unstable,
            repaid: self.motion.as_ref().map_or(0.0, |motion| motion.repaid),
            time: self.now().1,
        }
    }

    /// The run's step count and time, this many steps after the baseline.
    fn after(&self, steps: u32) -> (u32, f64) {
        (self.baseline_step + steps, self.baseline_time + f64::from(steps) * self.scenario.dt)
    }

    pub fn now(&self) -> (u32, f64) {
        self.after(self.track.ledger.steps)
    }

    /// x0, y0, x1, y1, ... in the scenario's coordinates.
    fn flatten(&self, points: &[Point]) -> Vec<f64> {
        points.iter().flat_map(|point| <[f64; 2]>::from(point + self.frame.origin)).collect()
    }
}
