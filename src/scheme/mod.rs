//! The time schemes. Each chooses the data of one [`Stage`]:
//!
//! | Scheme         | Known curve           | Base                 | Rate       | New curve  |
//! |----------------|-----------------------|----------------------|------------|------------|
//! | Euler          | X^m                   | X^m                  | 1 / dt     | base + d   |
//! | Crank-Nicolson | predicted over dt / 2 | X^m                  | 2 / dt     | base + 2 d |
//! | BDF2           | predicted over dt     | (4 X^m - X^(m-1)) / 3 | 3 / (2 dt) | base + d   |

mod equations;
mod newton;
mod progress;
mod stage;

pub use stage::Solution;

use crate::{
    bulk::{Bulk, Forecast, Placement, Unsolvable},
    interface::{Interface, contact::Contact},
    scenario::{Predictor, Preserve, Scenario, Scheme},
};
use equations::Stage;

/// Why a step was not taken.
#[derive(Debug)]
pub enum Failure {
    Contact(Contact),
    Bulk(Unsolvable),
    /// Newton's method found no solution with these identities.
    Diverged(Preserve),
}

impl From<Contact> for Failure {
    fn from(contact: Contact) -> Self {
        Self::Contact(contact)
    }
}

impl From<Unsolvable> for Failure {
    fn from(reason: Unsolvable) -> Self {
        Self::Bulk(reason)
    }
}

/// What a step starts from.
pub struct Past<'a> {
    pub curve: &'a Interface,
    /// The curve one step earlier, which only BDF2 is given.
    pub older: Option<&'a Interface>,
    /// Where the last stage left the mesh.
    pub placement: &'a Placement,
    /// Of the predictor and of the main stage.
    pub forecasts: &'a [Forecast; 2],
}

/// One step of `scenario.scheme` that should bring the drops to `areas`.
pub fn step(
    scenario: &Scenario,
    bulk: &mut Bulk,
    past: &Past,
    areas: Vec<f64>,
) -> Result<(Solution, [Forecast; 2]), Failure> {
    let Scenario { scheme, preserve, dt, .. } = *scenario;
    let (curve, length) = (past.curve, past.curve.length());
    let euler = |span: f64, areas| Stage {
        known: curve,
        base: curve,
        rate: 1.0 / span,
        stretch: 1.0,
        base_length: length,
        areas,
    };
    let predict = |bulk: &mut Bulk, span: f64| {
        let preserve =
            if scenario.predictor == Predictor::Euler { preserve } else { Preserve::None };
        let areas = curve
            .areas()
            .iter()
            .zip(bulk.inflow(curve))
            .map(|(area, inflow)| area + span * inflow)
            .collect();
        euler(span, areas).solve(bulk, past.placement, past.forecasts[0].guess(), preserve)
    };
    let (predicted, extrapolated);
    let stage = match (scheme, past.older) {
        // BDF2 starts with an Euler step.
        (Scheme::Euler, _) | (Scheme::Bdf2, None) => {
            let solution = euler(dt, areas).solve(
                bulk,
                past.placement,
                past.forecasts[1].guess(),
                preserve,
            )?;
            let forecasts = [0, 1].map(|stage| past.forecasts[stage].then(&solution.outcome));
            return Ok((solution, forecasts));
        }
        (Scheme::Cn, _) => {
            predicted = predict(bulk, dt / 2.0)?;
            Stage {
                known: &predicted.curve,
                base: curve,
                rate: 2.0 / dt,
                stretch: 2.0,
                base_length: length,
                areas,
            }
        }
        (Scheme::Bdf2, Some(older)) => {
            predicted = predict(bulk, dt)?;
            extrapolated =
                curve.moved(|k| curve.nodes[k] + (curve.nodes[k] - older.nodes[k]) / 3.0);
            let base_length = length + (length - older.length()) / 3.0;
            Stage {
                known: &predicted.curve,
                base: &extrapolated,
                rate: 1.5 / dt,
                stretch: 1.0,
                base_length,
                areas,
            }
        }
    };
    // The predictor tells how far this step's curvature strays from the forecast.
    let mut guess = past.forecasts[1].guess();
    guess.curvature += &predicted.unknowns.curvature - past.forecasts[0].guess().curvature;
    let solution = stage.solve(bulk, &predicted.flow.placement, guess, preserve)?;
    let forecasts =
        [past.forecasts[0].then(&predicted.outcome), past.forecasts[1].then(&solution.outcome)];
    Ok((solution, forecasts))
}
