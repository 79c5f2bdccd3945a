//! Starting a run, and changing its scenario on the way. An edit redoes only what it changed.

use super::{Ledger, Motion, Planar, Track, resolution};
use crate::{
    diagnostics::{Frame, Given, failure},
    error::{Error, ErrorCode, Result},
    flow::{Boundary, Bulk, Flow, Handover, Layout, Physics, Tuning},
    interface::{Interface, Point, Region, Surface, adapt::adapt, shapes},
    mesh::fitted::Fitted,
    scenario::{Geometry, Scenario, Side},
};
use nalgebra::DVector;
use std::rc::Rc;

/// The fluids of a scenario, with whatever `earlier` can lend.
pub fn bulk(scenario: &Scenario, tuning: Tuning, earlier: Option<&mut Bulk>) -> Bulk {
    let Scenario { domain, mesh, inside, outside, surface_tension, .. } = scenario;
    let mut slip = domain.slip.clone();
    slip.extend((domain.geometry == Geometry::Axisymmetric).then_some(Side::Left));
    let layout = Layout {
        boundary: Boundary {
            region: Region::new(domain, Frame::new(domain).origin),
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
    };
    Bulk::new(layout, physics, earlier)
}

fn drops(scenario: &Scenario) -> Result<Interface> {
    let (origin, geometry) = (Frame::new(&scenario.domain).origin, scenario.domain.geometry);
    let outline = |(index, drop)| {
        let message = || format!("drops[{index}].polygon needs at least three distinct points.");
        shapes::nodes(drop, origin, geometry)
            .ok_or_else(|| Error::new(ErrorCode::InvalidScenario, message()))
    };
    let outlines: Vec<_> = scenario.drops.iter().enumerate().map(outline).collect::<Result<_>>()?;
    placed(Interface::new(geometry, outlines), scenario)
}

/// The curve, if it has room in the scenario's domain.
fn placed(curve: Interface, scenario: &Scenario) -> Result<Interface> {
    let region = Region::new(&scenario.domain, Frame::new(&scenario.domain).origin);
    curve.check(&region).map_err(|contact| failure::misplaced(contact, scenario))?;
    Ok(curve)
}

impl Planar {
    /// Builds the mesh and the drops, and factorises the Stokes problem.
    pub fn new(scenario: Scenario) -> Result<Self> {
        Self::tuned(scenario, Tuning::default())
    }

    pub(super) fn tuned(scenario: Scenario, tuning: Tuning) -> Result<Self> {
        Self::begin(drops(&scenario)?, bulk(&scenario, tuning, None), scenario, None)
    }

    /// A run of the present shapes and velocity, under a scenario with the same drops.
    pub fn carried_over(&mut self, scenario: Scenario) -> Result<Self> {
        let (shift, curve) =
            (self.frame.origin - Frame::new(&scenario.domain).origin, &self.track.curve);
        let curve = Interface {
            geometry: scenario.domain.geometry,
            ..curve.moved(|k| curve.nodes[k] + shift)
        };
        let curve = placed(curve, &scenario)?;
        let bulk = bulk(&scenario, self.bulk.layout.tuning, Some(&mut self.bulk));
        let next = Self::begin(curve, bulk, scenario, Some(self))?;
        Ok(Self { given: self.given, ..next })
    }

    /// What `new` would give, but with this run's mesh and factors if they fit.
    pub fn renewed(&mut self, scenario: Scenario) -> Result<Self> {
        Self::begin(
            drops(&scenario)?,
            bulk(&scenario, self.bulk.layout.tuning, Some(&mut self.bulk)),
            scenario,
            None,
        )
    }

    /// A run from this curve, which is the `earlier` run's if that is given.
    fn begin(
        curve: Interface,
        mut bulk: Bulk,
        scenario: Scenario,
        earlier: Option<&mut Self>,
    ) -> Result<Self> {
        // The first step will see these nodes, so the flow before it does too.
        let adapted =
            scenario.adapt.then(|| adapt(&curve, bulk.region(), resolution(&bulk))).flatten();
        let seen = adapted.as_ref().unwrap_or(&curve);
        let (flow, motion) = if scenario.inertia {
            let (flow, motion) = Self::set_moving(seen, &mut bulk, &scenario, earlier)?;
            (flow, Some(motion))
        } else {
            let same_mesh = earlier.filter(|earlier| earlier.bulk.layout == bulk.layout);
            let last = same_mesh.map(|earlier| &earlier.flow);
            let fitted =
                last.and_then(|flow| flow.placement.fitted.clone()).map(Fitted::counting_anew);
            let handover = Handover {
                fitted: fitted.as_ref(),
                reuse: last.map(|flow| &flow.reuse),
                inertia: None,
            };
            let force = DVector::from(seen.curvature()) * scenario.surface_tension;
            let flow = bulk.flow(seen, handover, force);
            (flow.map_err(|reason| failure::unsolvable(reason, &scenario))?, None)
        };
        let kinetic_energy = motion.as_ref().map_or(0.0, |motion| motion.kinetic_energy);
        let ledger = Ledger::new(&scenario, &curve, bulk.inflow(&curve), kinetic_energy);
        Ok(Self {
            given: Given::new(&curve),
            track: Track::new(curve, ledger),
            field: None,
            distortion: None,
            unstable: None,
            baseline_step: 0,
            baseline_time: 0.0,
            frame: Frame::new(&scenario.domain),
            flow: Rc::new(flow),
            scenario,
            bulk,
            motion,
        })
    }

    /// The fluids at rest, or with the velocity that they had in an earlier run with inertia.
    fn set_moving(
        curve: &Interface,
        bulk: &mut Bulk,
        scenario: &Scenario,
        earlier: Option<&mut Self>,
    ) -> Result<(Flow, Motion)> {
        let mesh = bulk.uniform_mesh().expect("inertia is refused on fitted meshes");
        let mut shown = vec![0.0; 2 * mesh.node_count()];
        let (mut now, mut kick) = (None, Vec::new());
        if let Some(earlier) = earlier.filter(|earlier| earlier.scenario.inertia) {
            if let Some(motion) =
                earlier.motion.as_ref().filter(|_| earlier.bulk.layout == bulk.layout)
            {
                now = Some(motion.now.clone());
                kick.extend(motion.kick.iter().filter(|_| scenario.dt == earlier.scenario.dt));
                shown = earlier.flow.response.values.as_slice()[..shown.len()].to_vec();
            } else {
                let origin = Frame::new(&scenario.domain).origin;
                let places: Vec<Point> = mesh.places().map(|place| place + origin).collect();
                shown =
                    earlier.velocity_at(&places.iter().flatten().copied().collect::<Vec<_>>())?;
            }
        }
        let motion =
            Motion { kick, ..Motion::new(now.unwrap_or_else(|| shown.clone()), bulk, curve) };
        let force = DVector::from(curve.curvature()) * scenario.surface_tension;
        let flow = motion.flow(scenario, bulk, (curve, force), &shown);
        Ok((flow.map_err(|reason| failure::unsolvable(reason, scenario))?, motion))
    }
}
