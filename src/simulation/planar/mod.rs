//! The medium of planar and revolved drops: Stokes or Navier-Stokes flow on a mesh of triangles.

mod motion;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod plain;
mod snapshot;

use super::{
    medium::{Medium, Momentum, Saved, Shape, Solvable},
    own_step::{Mobile, Posed},
    run::Run,
};
use crate::{
    clock::Clock,
    codec::Sections,
    diagnostics::Frame,
    flow::{
        Boundary, Bulk, Field, Flow, Forecasts, Handover, Layout, Physics, Powers, Tuning,
        WarmStart,
    },
    interface::{Interface, Point},
    mesh::fitted::Fitted,
    report::{Matrices, MeshState},
    scenario::{Geometry, Scenario, Side},
    scheme::Rule,
};
use motion::Motion;
use nalgebra::DVector;
use std::rc::Rc;

pub struct Planar {
    bulk: Bulk,
    flow: Rc<Flow>,
    /// With inertia.
    motion: Option<Motion>,
    /// How often the fitted mesh in use was generated anew before the baseline.
    earlier_remeshes: u32,
}

/// The fluids of a scenario, with whatever `earlier` can lend.
fn bulk(scenario: &Scenario, tuning: Tuning, earlier: Option<&mut Bulk>) -> Bulk {
    let Scenario { domain, mesh, inside, outside, surface_tension, .. } = scenario;
    let mut slip = domain.slip.clone();
    slip.extend((domain.geometry == Geometry::Axisymmetric).then_some(Side::Left));
    let layout = Layout {
        boundary: Boundary {
            region: Interface::region(scenario),
            geometry: domain.geometry,
            walls: domain.walls,
            slip,
        },
        geometry: domain.geometry,
        kind: mesh.kind,
        h: mesh.h,
        cells: scenario.cells(),
        pressure: mesh.pressure,
        tuning,
    };
    let physics = Physics {
        inside: *inside,
        outside: *outside,
        gravity: scenario.gravity().into(),
        surface_tension: *surface_tension,
        cut_cells: mesh.cut_cells,
        xfem: mesh.xfem,
        pressure_jumps: mesh.pressure_jumps(),
    };
    Bulk::new(layout, physics, earlier)
}

impl Medium for Planar {
    type Shape = Interface;
    type Fluids = Bulk;
    type Field = Field;

    fn fluids(scenario: &Scenario, earlier: Option<&mut Self>) -> Bulk {
        let earlier = earlier.map(|earlier| &mut earlier.bulk);
        let tuning = earlier.as_ref().map_or_else(Tuning::default, |bulk| bulk.layout.tuning);
        bulk(scenario, tuning, earlier)
    }

    fn new(
        mut bulk: Bulk,
        scenario: &Scenario,
        (curve, force): (&Interface, DVector<f64>),
        earlier: Option<(&mut Self, &Scenario)>,
    ) -> Solvable<Self> {
        if scenario.inertia {
            let (motion, shown) = Self::inherited_motion(&bulk, scenario, curve, earlier)?;
            let flow = motion.flow(scenario, &mut bulk, (curve, force), &shown)?;
            return Ok(Self::with(bulk, flow, Some(motion)));
        }
        let same_mesh = earlier.filter(|(earlier, _)| earlier.bulk.layout == bulk.layout);
        let last = same_mesh.map(|(earlier, _)| &earlier.flow);
        let fitted = last.and_then(|flow| flow.placement.fitted.clone()).map(Fitted::counting_anew);
        let reuse = last.map(|flow| &flow.reuse);
        let flow =
            bulk.flow(curve, Handover { fitted: fitted.as_ref(), reuse, inertia: None }, force)?;
        Ok(Self::with(bulk, flow, None))
    }

    fn parts(&self) -> (&Bulk, &Flow) {
        (&self.bulk, &self.flow)
    }

    fn clock(&self) -> &Rc<Clock> {
        &self.bulk.clock
    }

    fn is_forced(&self) -> bool {
        self.bulk.is_forced()
    }

    fn inflows(&self, curve: &Interface) -> Vec<f64> {
        self.bulk.inflow(curve)
    }

    fn momentum(&self) -> Option<Momentum> {
        let &Motion { kinetic_energy, multiplier, repaid, .. } = self.motion.as_ref()?;
        Some(Momentum { kinetic_energy, multiplier, repaid })
    }

    fn begin_step(
        &mut self,
        scenario: &Scenario,
        rule: Rule,
        forecasts: Forecasts,
    ) -> (&mut Bulk, WarmStart) {
        let momentum = self.motion.as_ref().map(|motion| Rc::new(motion.start(rule, scenario.dt)));
        (&mut self.bulk, WarmStart { flow: self.flow.clone(), forecasts, momentum })
    }

    fn end_step(
        &mut self,
        scenario: &Scenario,
        curve: &Interface,
        WarmStart { flow, forecasts, momentum }: WarmStart,
    ) -> (Powers, Forecasts) {
        let moving = self.motion.take().zip(momentum);
        self.motion = moving.map(|(motion, start)| {
            motion.then(&start, (&flow, curve), &self.bulk, scenario.scheme)
        });
        self.flow = flow;
        (self.flow.powers(), forecasts)
    }

    fn rebase(&mut self) {
        self.earlier_remeshes += self.remeshes();
    }

    fn field(&mut self) -> Solvable<Field> {
        self.bulk.field(&self.flow)
    }

    fn velocity(field: &Field, at: Point) -> Option<Point> {
        field.velocity(at)
    }

    fn pressure(field: &Field, at: Point) -> Option<f64> {
        field.pressure(at)
    }

    fn force(&self) -> &DVector<f64> {
        &self.flow.force
    }

    fn write(&self, sections: &mut Sections) {
        snapshot::write(self, sections);
    }

    fn read(
        bulk: Bulk,
        scenario: &Scenario,
        saved: Saved<Interface>,
        sections: &mut Sections,
    ) -> Option<Self> {
        snapshot::read(bulk, scenario, saved, sections)
    }
}

impl Mobile for Planar {
    fn whole_mobility<'a>(
        bulk: &'a mut Bulk,
        known: &Interface,
        warm: &'a WarmStart,
        force: &DVector<f64>,
    ) -> Solvable<Posed<'a, Bulk>> {
        bulk.fresh_mobility(known, warm, force)
    }
}

impl Planar {
    fn with(bulk: Bulk, flow: Flow, motion: Option<Motion>) -> Self {
        Self { bulk, flow: Rc::new(flow), motion, earlier_remeshes: 0 }
    }

    /// Since the baseline.
    fn remeshes(&self) -> u32 {
        let fitted = self.flow.placement.fitted.as_ref();
        fitted.map_or(0, |fitted| fitted.remeshes - self.earlier_remeshes)
    }

    /// The fluids at rest, or with the velocity that they had in an earlier run with inertia; and
    /// the velocity that the fields show until the next step.
    fn inherited_motion(
        bulk: &Bulk,
        scenario: &Scenario,
        curve: &Interface,
        earlier: Option<(&mut Self, &Scenario)>,
    ) -> Solvable<(Motion, Vec<f64>)> {
        let mesh = bulk.uniform_mesh().expect("inertia is refused on fitted meshes");
        let mut shown = vec![0.0; 2 * mesh.node_count()];
        let (mut now, mut kick) = (None, Vec::new());
        if let Some((earlier, old)) = earlier.filter(|(_, old)| old.inertia) {
            let is_same_mesh = earlier.bulk.layout == bulk.layout;
            if let Some(motion) = earlier.motion.as_ref().filter(|_| is_same_mesh) {
                now = Some(motion.now.clone());
                kick.extend(motion.kick.iter().filter(|_| scenario.dt == old.dt));
                shown = earlier.flow.response.values.as_slice()[..shown.len()].to_vec();
            } else {
                let [from, to] = [old, scenario].map(|own| Frame::<Point>::new(own).origin);
                let field = earlier.field()?;
                let velocity = |place| field.velocity(place + to - from).unwrap_or_default();
                shown = mesh.places().map(velocity).flat_map(<[f64; 2]>::from).collect();
            }
        }
        let now = now.unwrap_or_else(|| shown.clone());
        Ok((Motion { kick, ..Motion::new(now, bulk, curve) }, shown))
    }
}

impl Run<Planar> {
    /// The mesh of the present velocity and pressure.
    pub fn mesh(&self) -> MeshState {
        let placement = &self.medium.flow.placement;
        let corners = placement.mesh.topology.nodes.iter().flat_map(|&[a, b, c, ..]| [a, b, c]);
        MeshState {
            vertices: self.frame.flatten(&placement.mesh.vertices),
            triangles: corners.collect(),
            inside: placement.inside().to_vec(),
            remeshes: self.medium.remeshes(),
        }
    }

    /// The linear system of the present flow, assembled plainly.
    pub fn matrices(&self) -> Matrices {
        self.medium.flow.matrices(&self.medium.bulk.layout, self.frame.origin)
    }
}
