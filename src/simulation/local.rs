//! The medium of curve shortening and surface diffusion, which have no bulk.

use super::{
    medium::{Medium, Saved, Solvable},
    own_step::Mobile,
};
use crate::{
    clock::Clock,
    codec::Sections,
    flow::{
        Forecasts, Powers,
        geometric::{Flow, Geometric, WarmStart},
    },
    interface::{Interface, Point},
    mobility,
    scenario::{FlowKind, Scenario},
    scheme::Rule,
};
use nalgebra::DVector;
use std::rc::Rc;

pub struct Local {
    fluids: Geometric,
    flow: Rc<Flow>,
    /// The rate at which each curve loses area.
    area_loss: f64,
}

impl Medium for Local {
    type Shape = Interface;
    type Fluids = Geometric;
    type Field = ();

    fn fluids(scenario: &Scenario, _: Option<&mut Self>) -> Geometric {
        let mass = f64::from(scenario.flow == FlowKind::CurveShortening);
        Geometric {
            mobility: mobility::Local { mass, stiffness: 1.0 - mass, is_estimate: false },
            clock: Rc::default(),
        }
    }

    fn new(
        fluids: Geometric,
        scenario: &Scenario,
        (curve, force): (&Interface, DVector<f64>),
        _: Option<(&mut Self, &Scenario)>,
    ) -> Solvable<Self> {
        Ok(Self {
            flow: Rc::new(fluids.flow(curve, force)),
            fluids,
            area_loss: scenario.area_loss(),
        })
    }

    fn parts(&self) -> (&Geometric, &Flow) {
        (&self.fluids, &self.flow)
    }

    fn clock(&self) -> &Rc<Clock> {
        &self.fluids.clock
    }

    fn is_forced(&self) -> bool {
        false
    }

    fn inflows(&self, curve: &Interface) -> Vec<f64> {
        vec![-self.area_loss; curve.ranges.len()]
    }

    fn begin_step(
        &mut self,
        _: &Scenario,
        _: Rule,
        forecasts: Forecasts,
    ) -> (&mut Geometric, WarmStart) {
        (&mut self.fluids, WarmStart { flow: self.flow.clone(), forecasts })
    }

    fn end_step(&mut self, _: &Scenario, _: &Interface, outcome: WarmStart) -> (Powers, Forecasts) {
        self.flow = outcome.flow;
        (Powers { dissipation: self.flow.force.dot(&self.flow.flux), work: 0.0 }, outcome.forecasts)
    }

    fn field(&mut self) -> Solvable<()> {
        Ok(())
    }

    fn velocity((): &(), _: Point) -> Option<Point> {
        None
    }

    fn pressure((): &(), _: Point) -> Option<f64> {
        None
    }

    fn force(&self) -> &DVector<f64> {
        &self.flow.force
    }

    fn read(
        fluids: Geometric,
        scenario: &Scenario,
        Saved { known, force, .. }: Saved<Interface>,
        _: &mut Sections,
    ) -> Option<Self> {
        [1, 2].into_iter().find(|halves| force.len() == halves * known.nodes.len())?;
        Self::new(fluids, scenario, (known, force), None).ok()
    }
}

impl Mobile for Local {}
