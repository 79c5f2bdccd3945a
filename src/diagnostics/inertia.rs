//! Whether Stokes flow is the right model: by how much would inertia change the drop's motion?
//!
//! Fluids with mass need a time to reach the velocity that Stokes flow takes at once. To first order
//! that *lag* is twice their kinetic energy over their rate of dissipation. A drop that moves at the
//! speed U stays behind by U times the lag, which is compared with how far the drop goes. Its rise
//! under gravity and its change of shape are judged apart, since each has a lag of its own.

use super::{
    Coordinates, Examined, Found, Situation, Subject, finding::Finding, frame::number, remedies,
    step_error::relaxation_rate,
};
use crate::{
    error::Cause,
    interface::{Surface, Vector},
    record::record,
    report::WarningCode,
    scenario::{Geometry, Scenario},
    scheme::Point,
};

/// The share of the motion that is worth a warning.
const NOTICEABLE: f64 = 0.05;
/// A motion counts as at least this many radii, so that a drop all but at rest never warns.
const LEAST_MOTION: f64 = 0.05;
/// A rise counts as at most this many, because convection changes even a steady speed.
const LONGEST_RISE: f64 = 5.0;
/// The lag of a drop's second mode is this times its density and radius squared, over its viscosity,
/// where both are sums over the two fluids.
const SHAPE_LAG: f64 = 0.14;
/// From about this capillary number on, the outer fluid's inertia flattens a rising drop, and slows
/// it by the share of a radius that it moves in that fluid's lag.
const DEFORMABLE: f64 = 0.1;

/// Twice the kinetic energy of a drop's Stokes flow, inside and outside, over its volume and its speed
/// squared. The constants are fitted to that integral for a round drop midway in a channel or a tube.
fn moving_densities(scenario: &Scenario, radius: f64) -> [f64; 2] {
    let Scenario { domain, inside, outside, .. } = scenario;
    let [width, height, _] = scenario.sides().map(|[low, high]| high - low);
    let (gap, near) = match domain.geometry {
        Geometry::Planar => (width.min(height), 7.0),
        Geometry::Axisymmetric => ((2.0 * width).min(height), 3.0),
        Geometry::Spatial => (height, 3.0),
    };
    // Far walls let a wide region move with the drop, and near ones squeeze the fluid past it.
    let squeezed = near * (2.0 * radius / gap).min(1.0).powi(4);
    let circulating = squeezed / (1.0 + inside.viscosity / (3.0 * outside.viscosity));
    [inside.density * (1.0 + circulating), outside.density * (0.28 * gap / radius + squeezed)]
}

impl<F: Examined> Situation<'_, F> {
    /// The speed of a drop's centroid, that speed along gravity, and the amplitude of the normal speed
    /// that is left without it.
    pub(super) fn speeds(&self, drop: usize) -> Option<[f64; 3]> {
        let Self { scenario, flow, .. } = self;
        let (known, flux) = F::flux(flow);
        let (nodes, operators) = (known.ranges().get(drop)?.clone(), known.operators());
        let (center, volume) = (known.centroid(drop), known.volume(drop));
        let is_revolved = scenario.domain.geometry == Geometry::Axisymmetric;
        let moment = nodes.clone().fold(Point::<F>::zero(), |sum, k| {
            sum + (known.nodes()[k] - center) * (flux[k] / volume)
        });
        let velocity = Point::<F>::from_axes(|axis| {
            moment.coordinates()[axis] * f64::from(axis > 0 || !is_revolved)
        });
        let gravity = Point::<F>::from_axes(|axis| scenario.gravity[axis]);
        let square =
            |k: usize| (flux[k] - operators.normal[k].dot(&velocity)).powi(2) / operators.mass[k];
        let surface: f64 = operators.mass[nodes.clone()].iter().sum();
        let reshaping = (2.0 * nodes.map(square).sum::<f64>() / surface).sqrt();
        Some([velocity.norm(), (velocity.dot(&gravity) / gravity.norm()).abs().max(0.0), reshaping])
    }
}

impl<F: Examined> Subject<'_, F> {
    /// What follows the sentence `start` about a contact, if the drop got there only because fluids
    /// without inertia reach their full speed at once.
    pub(super) fn far_too_fast(&self, start: &str) -> Option<Finding> {
        let (_, _, finding) = self.reynolds()?;
        let Scenario { inside, outside, dt, .. } = self.run.scenario;
        let [_, rising, _] = self.run.speeds(self.index)?;
        let falling = self.run.scenario.weight() * (self.run.time + dt)
            / (inside.density + outside.density / 2.0);
        (rising > falling)
            .then(|| Finding { text: format!("{start} It {}", finding.text), ..finding })
    }

    pub(super) fn reynolds(&self) -> Found<Point<F>> {
        let (&Situation { scenario, time, .. }, radius) = (self.run, self.radius);
        let Scenario { inside, outside, .. } = scenario;
        if scenario.inertia || !scenario.has_fluid() || inside.density + outside.density == 0.0 {
            return None;
        }
        let ([speed, rising, reshaping], duration) =
            (self.run.speeds(self.index)?, scenario.end_time.max(time));

        // Gravity's power is the dissipation. Where other forces move the drop, viscosity bounds it.
        let per_density = if scenario.weight() > 0.0 {
            (rising / scenario.weight()).min(radius * radius / outside.viscosity)
        } else {
            0.0
        };
        let [inner_lag, outer_lag] =
            moving_densities(scenario, radius).map(|density| density * per_density);
        let (lag, stress) = (inner_lag + outer_lag, outside.viscosity * rising);
        let softness = (stress / (stress + DEFORMABLE * scenario.tension(radius))).max(0.0);
        let rise = (rising * duration).min(LONGEST_RISE * radius);

        // The second mode is a damped oscillator, which relaxes by this `amplitude` within the run.
        let rate = relaxation_rate(scenario, radius);
        let relaxing = duration.min(1.0 / rate);
        let density = inside.density + outside.density;
        let shape_lag =
            SHAPE_LAG * density * radius.powi(2) / (inside.viscosity + outside.viscosity);
        let amplitude = (reshaping * relaxing).min(radius);

        let flattened = rise * softness * outer_lag * rising / radius;
        let behind = (rising * lag.min(duration) + flattened)
            .max(amplitude * shape_lag / (shape_lag + relaxing));
        let motion = rise.max(amplitude).max(LEAST_MOTION * radius);
        let error = (behind / motion).min(1.0);
        (error > NOTICEABLE).then(|| {
            // The outer fluid damps a thin drop's insides too.
            let slowness = (outside.density / outside.viscosity)
                .max(inside.density / inside.viscosity.max(outside.viscosity));
            let reynolds = 2.0 * radius * speed.max(reshaping) * slowness;
            let advice = if scenario.is_spatial() {
                "Stokes flow holds for lighter or more viscous fluids."
            } else {
                "Set inertia to true, which needs positive densities, an unfitted mesh and resting walls."
            };
            let text = format!(
                "moves at a Reynolds number of about {}, at which the fluids' inertia would change its \
                 motion by about {}%, and Stokes flow leaves that out. {advice}",
                number(reynolds, 2),
                number(100.0 * error, 1)
            );
let excess = (rising * lag + flattened).max(amplitude * shape_lag / relaxing) / (NOTICEABLE * motion);
let lighter = remedies::lighter(scenario, 10f64.powf((2.0 * excess).log10().ceil()));
            let finding = Finding::new(Cause::InertiaMatters, text)
                .values(record! {"reynolds": reynolds, "error": error})
                .remedies([remedies::add_inertia(scenario), lighter]);
            (WarningCode::InertiaMatters, self.center, finding)
        })
    }
}
