//! Whether the flow is too fast for the model, or for the time step.

use super::{
    Coordinates, Examined, Found, Situation, Subject, damping,
    finding::Finding,
    frame::{number, rounded},
    remedies,
};
use crate::{
    error::Cause,
    interface::Surface,
    record::record,
    remedy::{self, RemedyName},
    report::WarningCode,
    scenario::{Fluid, Scheme, Walls},
    scheme::{Point, Unstable},
};

/// The paper's rising bubble reaches a third of this.
const REYNOLDS: f64 = 30.0;
/// With inertia: the cells that an interface may cross in a step, and the radians that a drop may ring
/// through, if a step changes its surface by this share.
const CELLS_A_STEP: f64 = 1.5;
const RADIANS_A_STEP: f64 = 1.0;
const SWINGING: f64 = 2e-4;
/// Crank-Nicolson damps nothing that it cannot follow, so beyond this a shape may flip from step to step
/// with no change of surface, unless its curvature is constant to this share.
const UNDAMPED_RADIANS: f64 = 5.0;
const ROUND: f64 = 0.05;
/// Without inertia a step may be as long as it likes while the shapes are steady. It is too long at
/// this many relaxation times, if it changes their surface by this share.
const RELAXATIONS_A_STEP: f64 = 2.0;
const RESHAPING: f64 = 0.02;
/// A triangulated surface may move this many radii in a step, and be sheared this far in one that
/// changes its area by this share.
const RADII_A_STEP: f64 = 0.3;
const SHEAR_A_STEP: f64 = 0.5;
const RESHAPING_A_SURFACE: f64 = 0.005;

/// The end of a sentence about an explicit step that is stable only up to `longest`.
pub(super) fn blow_up(start: &str, longest: f64) -> Finding {
    let dt = rounded(longest / 2.0, 1);
    let text = format!(
        "{start} The explicit method is unstable here above dt = {}, so wiggles grow from step to step. \
         Reduce dt to {}, or set method to \"dziuk\", which is implicit.",
        number(longest, 2),
        number(dt, 1)
    );
    Finding::new(Cause::BlowUp, text)
        .values(record! {"longest": longest})
        .remedies([remedy::time_step(dt), RemedyName::MethodDziuk.by(record! {"method": "dziuk"})])
}

impl<F: Examined> Situation<'_, F> {
    pub(super) fn blowing_up(&self) -> Found<Point<F>> {
        let Unstable { at, longest } = self.memory.unstable?;
        let at = Coordinates::from_axes(|axis| at[axis]);
        let drop = self.drop_near(at);
        let finding = blow_up(&format!("drops[{drop}] is about to blow up."), longest);
        Some((WarningCode::LongStep, at, finding.about(drop)))
    }
}

impl<F: Examined> Subject<'_, F> {
    /// The largest speed of the drop's interface along its normals.
    fn fastest(&self) -> Option<f64> {
        let (known, flux) = F::flux(self.run.flow);
        let mass = known.operators().mass;
        let speeds = known.ranges().get(self.index)?.clone().map(|k| flux[k].abs() / mass[k]);
        Some(speeds.fold(0.0, f64::max))
    }

    fn is_round(&self) -> bool {
        let curve = self.run.curve;
        let curvature = &curve.curvature()[curve.ranges()[self.index].clone()];
        let mean = curvature.iter().sum::<f64>() / curvature.len() as f64;
        curvature.iter().all(|kappa| (kappa / mean - 1.0).abs() < ROUND)
    }

    pub(super) fn reynolds(&self) -> Found<Point<F>> {
        let scenario = self.run.scenario;
        let (Fluid { density, viscosity }, outside) = (scenario.inside, scenario.outside);
        // The outer fluid damps a thin drop's insides too.
        let slowness =
            (outside.density / outside.viscosity).max(density / viscosity.max(outside.viscosity));
        if scenario.inertia || slowness == 0.0 {
            return None;
        }
        let reynolds = 2.0 * self.radius * self.fastest()? * slowness;
        let advice = if scenario.is_spatial() {
            "Raise both viscosities."
        } else {
            "Set inertia to true, which needs positive densities, an unfitted mesh and resting walls."
        };
        (reynolds > REYNOLDS).then(|| {
            let text = format!(
                "would move at a Reynolds number of about {}, but Stokes flow holds only near 1 and below. \
                 {advice}",
                number(reynolds, 2)
            );
            let finding = Finding::new(Cause::InertiaMatters, text)
                .values(record! {"reynolds": reynolds})
                .remedies([remedies::add_inertia(scenario)]);
            (WarningCode::InertiaMatters, self.center, finding)
        })
    }

    pub(super) fn step(&self) -> Found<Point<F>> {
        let Situation { scenario, books, .. } = self.run;
        let (inside, outside, tension) =
            (scenario.inside, scenario.outside, scenario.tension(self.radius));
        let relaxing = tension / ((inside.viscosity + outside.viscosity) * self.radius);
        let longest = if scenario.inertia {
            let radians = match scenario.scheme {
                _ if books.last_change.abs() > SWINGING => RADIANS_A_STEP,
                Scheme::Cn if !self.is_round() => UNDAMPED_RADIANS,
                _ => f64::INFINITY,
            };
            // Rayleigh's frequency, unless viscosity makes the drop slower than that.
            let ringing = damping::frequency(scenario, self.radius).min(relaxing);
            (CELLS_A_STEP * self.cell / self.fastest()?).min(radians / ringing)
        } else if scenario.is_spatial() && books.steps > 0 {
            let shear =
                if let Walls::Shear(rate) = scenario.domain.walls { rate.abs() } else { 0.0 };
            let longest = RADII_A_STEP * self.radius / self.fastest()?;
            if books.last_change.abs() > RESHAPING_A_SURFACE {
                longest.min(RELAXATIONS_A_STEP / relaxing).min(SHEAR_A_STEP / shear)
            } else {
                longest
            }
        } else if books.last_change.abs() > RESHAPING {
            RELAXATIONS_A_STEP / relaxing
        } else {
            return None;
        };
        (scenario.dt > longest).then(|| {
            // This moment needs the first, and the flow may still be gathering speed.
            let dt = rounded(longest / 2.0, 1).min(rounded(scenario.dt / 4.0, 2));
            let text = format!(
                "changes faster than the time step can follow. Reduce dt to {} or less.",
                number(dt, 2)
            );
            let finding = Finding::new(Cause::LongStep, text)
                .values(record! {"longest": longest})
                .remedies([remedy::time_step(dt)]);
            (WarningCode::LongStep, self.center, finding)
        })
    }
}
