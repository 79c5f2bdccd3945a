//! What a problem will ask of its numerics: how fast its drops move, and what shapes they take.
//!
//! Scaling laws give a first outlook. For Stokes flow around outlines, a trial run on a very coarse
//! fitted mesh then replaces it, so that a flow that speeds up, a tip or a film is foreseen.

use super::distance;
use crate::{
    diagnostics::{Buckling, Wrinkles, capillary_rate, greatest_jump},
    interface::{Interface, Point, Region, film::films, largest, polygon, shapes},
    report::State,
    scenario::{DropSpec, Geometry, MeshKind, Method, Preserve, Scenario, Scheme, Walls},
    simulation::Simulation,
};
use std::f64::consts::PI;

/// The trial run moves a drop by this share of its radius in a step, for at most this many steps.
const TRIAL_MOVE: f64 = 0.3;
const TRIAL_STEPS: f64 = 60.0;
/// It has at least this many steps, and this many nodes around a round drop.
const FEWEST_TRIAL_STEPS: f64 = 6.0;
const TRIAL_NODES: f64 = 24.0;

/// One drop's size and shape. Lengths around a drop on the axis count both halves of its section.
#[derive(Clone, Copy)]
pub struct Extent {
    /// That of the circle or the sphere with its volume; for a ring, with its section.
    pub radius: f64,
    /// Its greatest length around.
    pub around: f64,
    /// Its largest curvature, once any drawn corners have had time to round off.
    pub curvature: f64,
    pub is_on_axis: bool,
}

pub struct Outlook {
    pub drops: Vec<Extent>,
    /// The greatest speed of the fluid at any drop, in radii of that drop.
    pub top_rate: f64,
    /// The same speed summed over the run, and so a distance in radii.
    pub path: f64,
    /// The longest way that a centroid goes, in radii.
    pub travel: f64,
    /// The thinnest film at a drop, or its radius if that is less.
    pub gap: f64,
    /// The greatest slope of a surfactant's coverage along an outline.
    pub steepness: f64,
    /// Of a compressed membrane, over the whole run.
    pub buckling: Buckling,
    /// Whether all this comes from the steps of a trial run, and not from the first state alone.
    pub is_tried: bool,
}

impl Outlook {
    /// By scaling laws alone.
    pub fn new(scenario: &Scenario) -> Self {
        let drops: Vec<_> = scenario.drops.iter().map(|drop| extent(scenario, drop)).collect();
        let radius = least_radius(&drops);
        let travel_rate = largest(drops.iter().map(|d| settling(scenario, d.radius) / d.radius));
        let flow_rate = travel_rate + wall_rate(scenario, radius);
        let relaxing = largest(drops.iter().map(|drop| relaxation(scenario, drop)));
        Self {
            top_rate: flow_rate + relaxing,
            path: flow_rate * scenario.end_time,
            travel: travel_rate * scenario.end_time,
            gap: radius,
            steepness: 0.0,
            buckling: Buckling::default(),
            is_tried: false,
            drops,
        }
    }

    /// That of the smallest drop.
    pub fn radius(&self) -> f64 {
        least_radius(&self.drops)
    }

    /// From a trial run, as far as that gets. `None` if it cannot start: the real run will say why.
    pub fn tried(&self, scenario: &Scenario) -> Option<Self> {
        let mut trial = self.trial(scenario);
        let mut simulation = Simulation::new(trial.clone().checked().ok()?).ok()?;
        let first = simulation.state();
        let mut rate = self.fluid_rate(&mut simulation, &first);
        if self.only_rounds_off(scenario) {
            return Some(self.rounding_off(scenario, &first, rate));
        }
        let steps = (rate * scenario.end_time / TRIAL_MOVE).ceil().max(FEWEST_TRIAL_STEPS);
        trial.dt = scenario.end_time / steps;
        simulation.update(trial.clone().checked().ok()?).ok()?;

        let mut seen =
            Self { drops: self.drops.clone(), top_rate: rate, path: 0.0, travel: 0.0, ..*self };
        seen.is_tried = true;
        seen.drops.iter_mut().for_each(|drop| drop.curvature = 1.0 / drop.radius);
        let (mut last, mut travel_rate) = (first, 0.0);
        for step in 0..steps.min(TRIAL_STEPS) as u32 {
            seen.note_wrinkles(&trial, &last);
            if simulation.unrehearsed_step().is_err() {
                break;
            }
            let now = simulation.state();
            let moves = self.drops.iter().zip(last.drops.iter().zip(&now.drops));
            let [shift, travel] = [distance::between, distance::of_centroids].map(|measure| {
                largest(moves.clone().map(|(own, (a, b))| measure(a, b) / own.radius))
            });
            rate = self.fluid_rate(&mut simulation, &now).max(shift / trial.dt);
            travel_rate = travel / trial.dt;
            seen.top_rate = seen.top_rate.max(rate);
            seen.path += rate * trial.dt;
            seen.travel += travel;
            seen.take_in(scenario, &now, 3.0 * f64::from(step + 1) >= steps.min(TRIAL_STEPS));
            last = now;
        }
        // A trial that was cut short by contact foretells the end of the real run too.
        let left = (steps - TRIAL_STEPS).max(0.0) * trial.dt;
        if f64::from(last.step) == TRIAL_STEPS {
            seen.path += rate * left;
            seen.travel += travel_rate * left;
        }
        Some(seen)
    }

    /// A lone drop that nothing drives is fastest at first, and only grows rounder, unless it is
    /// slender enough to pinch off.
    fn only_rounds_off(&self, scenario: &Scenario) -> bool {
        let [drop] = self.drops[..] else { return false };
        let may_pinch = scenario.domain.geometry != Geometry::Planar && drop.slenderness() > 1.25;
        self.path == 0.0 && scenario.has_constant_tension() && !may_pinch
    }

    fn rounding_off(&self, scenario: &Scenario, first: &State, rate: f64) -> Self {
        let mut seen = Self { drops: self.drops.clone(), top_rate: rate, ..*self };
        seen.take_in(scenario, first, false);
        let drop = &mut seen.drops[0];
        let left = (-capillary_rate(scenario, drop.radius) * scenario.end_time / 2.0).exp();
        drop.curvature = drop.curvature * left + (1.0 - left) / drop.radius;
        seen
    }

    fn trial(&self, scenario: &Scenario) -> Scenario {
        let mut trial = Scenario {
            scheme: Scheme::Bdf2,
            preserve: Preserve::Volume,
            method: Method::Bgn,
            adapt: false,
            ..scenario.clone()
        };
        let h = scenario.shortest_side().min(scenario.hole_margin()) / 2.0;
        (trial.mesh.kind, trial.mesh.h) = (MeshKind::Fitted, h);
        for (drop, extent) in trial.drops.iter_mut().zip(&self.drops) {
            drop.respace(
                extent.count((TRIAL_NODES * extent.slenderness().powi(2)).min(4.0 * TRIAL_NODES)),
            );
        }
        trial
    }

    fn fluid_rate(&self, simulation: &mut Simulation, state: &State) -> f64 {
        largest(state.drops.iter().zip(&self.drops).map(|(drop, extent)| {
            let velocity = simulation.velocity_at(&drop.nodes).unwrap_or_default();
            largest(points(&velocity).iter().map(Point::norm)) / extent.radius
        }))
    }

    fn note_wrinkles(&mut self, trial: &Scenario, state: &State) {
        let tensions: Vec<f64> = state.drops.iter().flat_map(|drop| drop.tension.clone()).collect();
        if let Some(found) = Wrinkles::of(trial, &outlines(trial, state), &tensions) {
            self.buckling.record(Some(found), trial.dt);
        }
    }

    /// Notes the lengths and the films of a state, and if it `is_late` its curvatures.
    fn take_in(&mut self, scenario: &Scenario, state: &State, is_late: bool) {
        let curve = outlines(scenario, state);
        let region = Region::new(&scenario.domain, Point::zeros());
        for (index, (extent, drop)) in self.drops.iter_mut().zip(&state.drops).enumerate() {
            let around = drop.perimeter * if drop.on_axis { 2.0 } else { 1.0 };
            extent.around = extent.around.max(around);
            if is_late {
                extent.curvature = extent.curvature.max(largest(drop.curvature.iter().copied()));
            }
            let segment = drop.perimeter / drop.curvature.len() as f64;
            let jump = greatest_jump(&drop.coverage, drop.on_axis);
            self.steepness = self.steepness.max(jump / segment);
            let films = films(&curve, index, &region, self.gap);
            self.gap = films.iter().fold(self.gap, |gap, film| gap.min(film.thickness));
        }
    }
}

fn outlines(scenario: &Scenario, state: &State) -> Interface {
    Interface::new(scenario.domain.geometry, state.drops.iter().map(|drop| points(&drop.nodes)))
}

impl Extent {
    /// From 0 for a circle to 1, at three times a circle's curvature.
    pub fn distortion(&self) -> f64 {
        (self.curvature * self.radius - 1.0).clamp(0.0, 2.0) / 2.0
    }

    /// Its length around, over that of a round drop.
    fn slenderness(&self) -> f64 {
        self.around / (2.0 * PI * self.radius)
    }

    /// The nodes of the outline, for about this many around. They come in fours, which puts one on
    /// each of an ellipse's vertices.
    pub fn count(&self, around: f64) -> usize {
        let fours = (around / 4.0).ceil() as usize;
        if self.is_on_axis { 2 * fours + 1 } else { 4 * fours }
    }
}

fn least_radius(drops: &[Extent]) -> f64 {
    drops.iter().fold(f64::MAX, |least, drop| least.min(drop.radius))
}

fn points(flat: &[f64]) -> Vec<Point> {
    flat.as_chunks().0.iter().map(|&pair| Point::from(pair)).collect()
}

/// A drop as it is given. An outline that encloses nothing counts as a tenth of the box.
pub fn extent(scenario: &Scenario, drop: &DropSpec) -> Extent {
    let geometry = scenario.domain.geometry;
    if let Some(ellipsoid) = drop.ellipsoid {
        let [a, b, c] = ellipsoid.semi_axes;
        let (radius, longest) = ((a * b * c).cbrt(), a.max(b).max(c));
        let curvature = longest / a.min(b).min(c).powi(2);
        return Extent { radius, around: PI * (longest + radius), curvature, is_on_axis: false };
    }
    let sampled = DropSpec { nodes: drop.ellipse.map(|_| 128), ..drop.clone() };
    let outline = shapes::nodes(&sampled, Point::zeros(), geometry);
    let Some(outline) = outline.filter(|outline| polygon::area(outline) > 0.0) else {
        let radius = scenario.shortest_side() / 10.0;
        return Extent { radius, around: 2.0 * PI * radius, curvature: 0.0, is_on_axis: false };
    };
    let (is_on_axis, length) = (geometry.is_on_axis(&outline), polygon::length(&outline));
    let (radius, around) = match is_on_axis {
        true => {
            let axis = (outline[outline.len() - 1].y - outline[0].y).abs();
            ((0.75 / PI * geometry.volume(&outline).abs()).cbrt(), 2.0 * (length - axis))
        }
        false => (Geometry::Planar.radius(&outline), length),
    };
    let of_ellipse = |[a, b]: [f64; 2]| a.max(b) / a.min(b).powi(2);
    let curvature = match drop.ellipse {
        Some(ellipse) => of_ellipse(ellipse.semi_axes),
        // So few nodes see a drawing's lobes and corners, and not its pixels.
        None => {
            let sampled =
                DropSpec { nodes: Some(if is_on_axis { 33 } else { 64 }), ..drop.clone() };
            let curve = Interface::new(geometry, shapes::nodes(&sampled, Point::zeros(), geometry));
            largest(curve.curvature()).min(20.0 / radius).max(1.0 / radius)
        }
    };
    Extent { radius, around, curvature, is_on_axis }
}

/// About the greatest speed at which gravity moves a drop: Hadamard and Rybczynski's, unless form
/// drag or the time to gather speed allows less.
pub fn settling(scenario: &Scenario, radius: f64) -> f64 {
    let (Scenario { inside, outside, .. }, weight) = (scenario, scenario.weight());
    let creeping = 2.0 / 3.0 * weight * radius * radius * (outside.viscosity + inside.viscosity)
        / (outside.viscosity * (2.0 * outside.viscosity + 3.0 * inside.viscosity));
    if !scenario.inertia || weight == 0.0 {
        return creeping;
    }
    let falling = weight * scenario.end_time / (inside.density + outside.density / 2.0);
    creeping.min(falling).min((2.0 * weight * radius / outside.density).sqrt())
}

/// The rate of strain that the walls impose on a drop of this radius.
fn wall_rate(scenario: &Scenario, radius: f64) -> f64 {
    match scenario.domain.walls {
        Walls::NoSlip => 0.0,
        Walls::Shear(rate) | Walls::Extension(rate) => rate.abs(),
        Walls::Source(strength) => strength.abs() / (radius * radius),
    }
}

/// The speed at which tension moves a drop's surface, in radii.
fn relaxation(scenario: &Scenario, drop: &Extent) -> f64 {
    drop.distortion() * capillary_rate(scenario, drop.radius)
}
