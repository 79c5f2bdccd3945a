//! A run: it owns the state, and changes it only by whole steps and edits.

mod codec;
mod contrast;
mod damping;
mod edit;
mod explain;
mod fields;
mod ledger;
mod motion;
mod snapshot;
mod step;
mod warnings;

use crate::{
    flow::{Bulk, Field, Flow, Forecast},
    interface::{Interface, Point, adapt::Resolution, curvature::Operators, polygon},
    report::{DropState, State, Timings},
    scenario::{MeshKind, Scenario},
};
use explain::Frame;
use ledger::Ledger;
use motion::Motion;
use nalgebra::DVector;
use warnings::Given;

/// Drops in a viscous flow, advanced one time step at a time.
///
/// ```
/// use stokes_lab::{Scenario, Simulation};
///
/// let mut simulation = Simulation::new(Scenario::from_json(r#"{"scheme": "bdf2"}"#)?)?;
/// let report = simulation.step()?;
/// assert!(report.energy_residual.abs() < 1e-13);
/// # Ok::<(), stokes_lab::Error>(())
/// ```
pub struct Simulation {
    scenario: Scenario,
    frame: Frame,
    bulk: Bulk,
    track: Track,
    /// With inertia.
    motion: Option<Motion>,
    flow: Flow,
    /// The fields of `flow`, once asked for.
    field: Option<Field>,
    given: Given,
    /// Where a multiplier has done harm since the baseline.
    distortion: Option<Point>,
    baseline_step: u32,
    baseline_time: f64,
}

/// The interface and its past. A step works on a copy, so that a failure leaves no trace.
#[derive(Clone)]
struct Track {
    curve: Interface,
    /// The curve one step earlier, for BDF2.
    older: Option<Interface>,
    forecasts: [Forecast; 2],
    ledger: Ledger,
}

impl Track {
    /// A curve with no past.
    fn new(curve: Interface, ledger: Ledger) -> Self {
        let forecast = Forecast::new(curvature(&curve));
        Self { curve, older: None, forecasts: [forecast.clone(), forecast], ledger }
    }
}

fn curvature(curve: &Interface) -> DVector<f64> {
    Operators::new(curve).curvature(curve).into()
}

fn resolution(bulk: &Bulk) -> Resolution {
    Resolution { cell: bulk.layout.cell(), is_fitted: bulk.layout.kind == MeshKind::Fitted }
}

impl Simulation {
    /// The interfaces now.
    pub fn state(&self) -> State {
        let curve = &self.track.curve;
        let (curvature, geometry) = (curvature(curve), curve.geometry);
        let drop_state = |(outline, range): (&[Point], &std::ops::Range<usize>)| {
            let on_axis = geometry.is_on_axis(outline);
            let axis = if on_axis { outline[outline.len() - 1].y - outline[0].y } else { 0.0 };
            DropState {
                nodes: self.flatten(outline),
                curvature: curvature.as_slice()[range.clone()].to_vec(),
                perimeter: polygon::length(outline) - axis,
                area: polygon::area(outline),
                centroid: (geometry.centroid(outline) + self.frame.origin).into(),
                on_axis,
                volume: geometry.volume(outline),
                surface_area: geometry.surface(outline),
            }
        };
        let drops = curve.drops().zip(&curve.ranges).map(drop_state).collect();
        State {
            time: self.time(),
            step: self.steps(),
            energy: self.energy(),
            volume: self.volume(),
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

    #[cfg(all(test, not(target_arch = "wasm32")))]
    pub(crate) fn last_flow(&self) -> &Flow {
        &self.flow
    }

    fn steps(&self) -> u32 {
        self.baseline_step + self.track.ledger.steps
    }

    fn time(&self) -> f64 {
        self.baseline_time + f64::from(self.track.ledger.steps) * self.scenario.dt
    }

    fn energy(&self) -> f64 {
        self.scenario.surface_tension * self.track.curve.surface()
    }

    fn volume(&self) -> f64 {
        self.track.curve.volumes().iter().sum()
    }

    /// x0, y0, x1, y1, ... in the scenario's coordinates.
    fn flatten(&self, points: &[Point]) -> Vec<f64> {
        points.iter().flat_map(|point| <[f64; 2]>::from(point + self.frame.origin)).collect()
    }
}
