//! A run in three dimensions. It takes the same steps and keeps the same ledger as one in the plane.

mod fields;
mod snapshot;

use super::{
    deformation::{Moments, largest_drop},
    ledger::{Entry, Ledger},
};
use crate::{
    clock::Phase,
    diagnostics::{failure::unsolvable, spatial::Situation},
    error::Result,
    fem::spline::Grid,
    flow::{
        Forecasts, Powers,
        slab::{Field, Physics, Slab, WarmStart},
    },
    interface::{
        Surface,
        polyhedra::{Point, Polyhedra, Shape},
    },
    report::{DropState, Report, State, Timings, Warning},
    scenario::{Scenario, Walls},
    scheme::{Solution, Step, fall_back},
};

pub struct Spatial {
    scenario: Scenario,
    /// The point of the box nearest to zero. Positions are kept relative to it.
    origin: Point,
    slab: Slab,
    surface: Polyhedra,
    /// The surface one step earlier, for BDF2.
    older: Option<Polyhedra>,
    warm: WarmStart,
    ledger: Ledger,
    /// The fields of the last flow, once asked for.
    field: Option<Field>,
    /// Where a multiplier has done harm since the baseline.
    distortion: Option<Point>,
    pub baseline_step: u32,
    pub baseline_time: f64,
}

fn origin(scenario: &Scenario) -> Point {
    scenario.sides().map(|[low, high]| 0f64.max(low).min(high)).into()
}

/// The scenario's drops, as they start.
fn drops(scenario: &Scenario) -> Polyhedra {
    let shapes = scenario.drops.iter().filter_map(|drop| {
        let (ellipsoid, nodes) = (drop.ellipsoid?, drop.nodes?);
        let center = Point::from(ellipsoid.center) - origin(scenario);
        Some(Shape { center, semi_axes: ellipsoid.semi_axes.into(), nodes })
    });
    Polyhedra::new(&shapes.collect::<Vec<_>>())
}

fn slab(scenario: &Scenario) -> Slab {
    let (Scenario { domain, mesh, inside, outside, .. }, sides) = (scenario, scenario.sides());
    let cells = scenario.cells();
    let cell = Point::from_fn(|axis, _| (sides[axis][1] - sides[axis][0]) / cells[axis] as f64);
    let low = Point::from(sides.map(|side| side[0])) - origin(scenario);
    let shear = if let Walls::Shear(rate) = domain.walls { rate } else { 0.0 };
    let gravity = scenario.gravity().into();
    let physics = Physics { inside: *inside, outside: *outside, gravity, shear, xfem: mesh.xfem };
    Slab::new(Grid { low, cell, cells }, physics)
}

impl Spatial {
    pub fn new(scenario: Scenario) -> Result<Self> {
        Self::begin(drops(&scenario), scenario)
    }

    /// A run of the present shapes under a scenario with the same drops.
    pub fn carried_over(&self, scenario: Scenario) -> Result<Self> {
        let shift = self.origin - origin(&scenario);
        Self::begin(self.surface.moved(|k| self.surface.nodes[k] + shift), scenario)
    }

    fn begin(surface: Polyhedra, scenario: Scenario) -> Result<Self> {
        let (mut slab, origin) = (slab(&scenario), origin(&scenario));
        Situation::check_start(&scenario, origin, &surface, slab.region())?;
        let curvature = crate::law::of_polyhedra(&scenario).load(&surface);
        let flow = slab.flow(&surface, &curvature * scenario.surface_tension);
        let flow = flow.map_err(|reason| unsolvable(reason, &scenario))?;
        Ok(Self {
            ledger: Ledger::new(&scenario, &surface, vec![0.0; surface.drop_count()], 0.0),
            warm: WarmStart { flow, forecasts: Forecasts::new(curvature) },
            older: None,
            field: None,
            distortion: None,
            baseline_step: 0,
            baseline_time: 0.0,
            scenario,
            origin,
            slab,
            surface,
        })
    }

    pub fn step(&mut self) -> Result<Report> {
        let (scenario, ledger, clock) = (&self.scenario, &self.ledger, self.slab.clock.clone());
        let is_forced = self.slab.physics.is_forced();
        let step = Step {
            scenario,
            law: &*crate::law::of_polyhedra(scenario),
            region: &self.slab.region(),
            curve: &self.surface,
            older: self.older.as_ref(),
            warm: &self.warm,
            inflows: ledger.inflows(),
            volumes: ledger.volumes_due(ledger.steps + 1),
            ceiling: self.surface.surface()
                + fall_back::allowed_rise(scenario, is_forced) * ledger.baseline_surface,
        };
        let (rule, taken) = (step.rule(), clock.time(Phase::Newton, || step.take(&mut self.slab)));
        let solution = taken.map_err(|failure| self.situation().explain(failure))?;
        self.situation().check_triangles(&solution.curve)?;

        let flow = &solution.warm.flow;
        let powers = Powers { dissipation: flow.dissipation(), work: flow.work };
        let Solution { power, outflow, .. } = solution;
        self.ledger
            .record(&solution.curve, Entry { powers, power, outflow, kinetic_energy: None, rule });
        let (step, time) = self.now();
        let shape = Moments::of_polyhedron(&solution.curve, largest_drop(&solution.curve));
        let report = self.ledger.report(step, time, &solution, powers, shape);
        let older = std::mem::replace(&mut self.surface, solution.curve);
        self.older = self.scenario.scheme.looks_back().then_some(older);
        (self.warm, self.field, self.distortion) =
            (solution.warm, None, solution.distortion.or(self.distortion));
        Ok(report)
    }

    /// The run's step count and time.
    pub fn now(&self) -> (u32, f64) {
        let steps = self.ledger.steps;
        (self.baseline_step + steps, self.baseline_time + f64::from(steps) * self.scenario.dt)
    }

    pub fn state(&self) -> State {
        let (surface, curvature, (step, time)) =
            (&self.surface, self.surface.curvature(), self.now());
        let drop_state = |(drop, range): (usize, &std::ops::Range<usize>)| {
            let (area, volume) = (surface.area(drop), surface.volume(drop));
            let centroid = surface.centroid(drop) + self.origin;
            let shape = Moments::of_polyhedron(surface, drop);
            let corners = surface.triangles_of(drop).as_flattened().iter();
            DropState {
                nodes: self.flatten(surface.nodes_of(drop)),
                triangles: corners.map(|node| (node - range.start) as u32).collect(),
                curvature: curvature[range.clone()].to_vec(),
                perimeter: area,
                area: volume,
                deformation: shape.deformation(),
                angle: shape.angle(),
                centroid: centroid.as_slice().to_vec(),
                on_axis: false,
                volume,
                surface_area: area,
            }
        };
        State {
            time,
            step,
            energy: self.scenario.surface_tension * surface.surface(),
            volume: surface.volumes().iter().sum(),
            drops: surface.ranges().iter().enumerate().map(drop_state).collect(),
        }
    }

    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    pub fn timings(&self) -> Timings {
        self.slab.clock.timings()
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.situation().warnings()
    }

    fn situation(&self) -> Situation<'_> {
        Situation {
            scenario: &self.scenario,
            origin: self.origin,
            surface: &self.surface,
            slab: &self.slab,
            flow: &self.warm.flow,
            books: self.ledger.books(),
            distortion: self.distortion,
            time: self.now().1,
        }
    }

    /// x0, y0, z0, x1, ... in the scenario's coordinates.
    fn flatten(&self, points: &[Point]) -> Vec<f64> {
        points
            .iter()
            .map(|point| (point + self.origin).into())
            .collect::<Vec<[f64; 3]>>()
            .into_flattened()
    }
}
