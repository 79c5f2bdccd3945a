//! The time schemes. Each chooses the data of one [`Stage`]:
//!
//! | Scheme         | Known curve           | Base                 | Rate       | New curve  |
//! |----------------|-----------------------|----------------------|------------|------------|
//! | Euler          | X^m                   | X^m                  | 1 / dt     | base + d   |
//! | Crank-Nicolson | predicted over dt / 2 | X^m                  | 2 / dt     | base + 2 d |
//! | BDF2           | predicted over dt     | (4 X^m - X^(m-1)) / 3 | 3 / (2 dt) | base + d   |

mod equations;
mod newton;
mod stage;

pub use stage::Solution;

use crate::{
    bulk::{Bulk, Placement, Unsolvable},
    interface::{Interface, contact::Contact},
    scenario::{Predictor, Preserve, Scenario, Scheme},
};
use equations::Stage;
use nalgebra::DVector;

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

/// The curvature that a stage found last, and how it was changing.
#[derive(Clone)]
pub struct Trend {
    last: DVector<f64>,
    change: Option<DVector<f64>>,
}

impl Trend {
    pub fn new(curvature: DVector<f64>) -> Self {
        Self { last: curvature, change: None }
    }

    fn guess(&self) -> DVector<f64> {
        self.change.as_ref().map_or_else(|| self.last.clone(), |change| &self.last + change)
    }

    fn then(&self, solution: &Solution) -> Self {
        let last = solution.unknowns.curvature.clone();
        Self { change: Some(&last - &self.last), last }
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
    pub trends: &'a [Trend; 2],
}

/// One step of `scenario.scheme` that should bring the drops to `areas`.
pub fn step(
    scenario: &Scenario,
    bulk: &mut Bulk,
    past: &Past,
    areas: Vec<f64>,
) -> Result<(Solution, [Trend; 2]), Failure> {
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
        euler(span, areas).solve(bulk, past.placement, past.trends[0].guess(), preserve)
    };
    let (predicted, extrapolated);
    let stage = match (scheme, past.older) {
        // BDF2 starts with an Euler step.
        (Scheme::Euler, _) | (Scheme::Bdf2, None) => {
            let solution =
                euler(dt, areas).solve(bulk, past.placement, past.trends[1].guess(), preserve)?;
            let trends = [0, 1].map(|stage| past.trends[stage].then(&solution));
            return Ok((solution, trends));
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
    // The predictor tells how far this step's curvature strays from the trend.
    let guess = past.trends[1].guess() + (&predicted.unknowns.curvature - past.trends[0].guess());
    let solution = stage.solve(bulk, &predicted.flow.placement, guess, preserve)?;
    let trends = [past.trends[0].then(&predicted), past.trends[1].then(&solution)];
    Ok((solution, trends))
}
