//! The time schemes. Each chooses the data of one [`Stage`]:
//!
//! | Scheme         | Known curve           | Base                 | Rate       | New curve  |
//! |----------------|-----------------------|----------------------|------------|------------|
//! | Euler          | X^m                   | X^m                  | 1 / dt     | base + d   |
//! | Crank-Nicolson | predicted over dt / 2 | X^m                  | 2 / dt     | base + 2 d |
//! | BDF2           | predicted over dt     | (4 X^m - X^(m-1)) / 3 | 3 / (2 dt) | base + d   |

mod equations;
mod harm;
mod newton;
mod progress;
mod stage;

pub use stage::Solution;

use crate::{
    flow::{Before, Bulk, Flow, Forecast, Start, Unsolvable},
    interface::{Interface, contact::Contact},
    report::FallBack,
    scenario::{Predictor, Preserve, Scheme},
};
use equations::Stage;

#[derive(Clone, Copy)]
pub struct Method {
    pub scheme: Scheme,
    pub preserve: Preserve,
    pub predictor: Predictor,
    pub dt: f64,
}

impl Preserve {
    fn without_energy(self) -> Self {
        if matches!(self, Self::Both | Self::Volume) { Self::Volume } else { Self::None }
    }
}

/// Why a step was not taken.
#[derive(Debug)]
pub enum Failure {
    Contact(Contact),
    Bulk(Unsolvable),
    /// Newton's method found no solution with these identities.
    Diverged(Preserve),
    /// Keeping the volume alone would create energy.
    EnergyRise,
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
    /// The last stage's flow.
    pub flow: &'a Flow,
    /// Given with inertia.
    pub momentum: Option<&'a Start>,
    /// Of the predictor and of the main stage.
    pub forecasts: &'a [Forecast; 2],
}

/// What a step must reach.
pub struct Aim {
    pub volumes: Vec<f64>,
    /// The surface may not end above this.
    pub ceiling: f64,
}

type Stepped = Result<(Solution, [Forecast; 2]), Failure>;

/// One step, with as much of `method.preserve` as can be had.
pub fn step(method: Method, bulk: &mut Bulk, past: &Past, aim: &Aim) -> Stepped {
    let mut attempt = |method, reason: Option<FallBack>| -> Stepped {
        let (solution, forecasts) = advance(method, bulk, past, aim.volumes.clone())?;
        if solution.curve.surface() > aim.ceiling {
            return Err(Failure::EnergyRise);
        }
        Ok((Solution { fall_back: reason.or(solution.fall_back), ..solution }, forecasts))
    };
    let Method { scheme, preserve, .. } = method;
    let lesser = preserve.without_energy();
    if past.momentum.is_some() {
        // Only the midpoint rule keeps the bulk's energy, and no push on the interface should
        // repay what the others lose there.
        let is_lossy = scheme != Scheme::Cn && lesser != preserve;
        let preserve = if is_lossy { lesser } else { preserve };
        return attempt(Method { preserve, ..method }, is_lossy.then_some(FallBack::Inertia));
    }
    attempt(method, None).or_else(|failure| {
        if preserve != Preserve::Both || scheme == Scheme::Euler {
            return Err(failure);
        }
        // A long second-order step overshoots, where Euler's does not.
        let euler = Method { scheme: Scheme::Euler, preserve: lesser, ..method };
        attempt(euler, Some(FallBack::NoSolution)).map_err(|_| failure)
    })
}

/// One step of the table above.
fn advance(method: Method, bulk: &mut Bulk, past: &Past, volumes: Vec<f64>) -> Stepped {
    let Method { scheme, preserve, predictor, dt } = method;
    let (curve, surface) = (past.curve, past.curve.surface());
    let before = Before::after(past.flow, past.momentum);
    let euler = |span: f64, volumes| Stage {
        known: curve,
        base: curve,
        rate: 1.0 / span,
        stretch: 1.0,
        base_surface: surface,
        volumes,
    };
    let predict = |bulk: &mut Bulk, span: f64| {
        let preserve = if predictor == Predictor::Euler { preserve } else { Preserve::None };
        let inflows = curve.volumes().into_iter().zip(bulk.inflow(curve));
        let volumes = inflows.map(|(volume, inflow)| volume + span * inflow).collect();
        euler(span, volumes).solve(bulk, before, past.forecasts[0].guess(), preserve)
    };
    let (predicted, extrapolated);
    let stage = match (scheme, past.older) {
        // BDF2 starts with an Euler step.
        (Scheme::Euler, _) | (Scheme::Bdf2, None) => {
            let solution =
                euler(dt, volumes).solve(bulk, before, past.forecasts[1].guess(), preserve)?;
            let forecasts = [0, 1].map(|stage| past.forecasts[stage].then(&solution.outcome));
            return Ok((solution, forecasts));
        }
        (Scheme::Cn, _) => {
            predicted = predict(bulk, dt / 2.0)?;
            Stage { known: &predicted.curve, stretch: 2.0, ..euler(dt / 2.0, volumes) }
        }
        (Scheme::Bdf2, Some(older)) => {
            predicted = predict(bulk, dt)?;
            extrapolated =
                curve.moved(|k| curve.nodes[k] + (curve.nodes[k] - older.nodes[k]) / 3.0);
            Stage {
                known: &predicted.curve,
                base: &extrapolated,
                rate: 1.5 / dt,
                stretch: 1.0,
                base_surface: surface + (surface - older.surface()) / 3.0,
                volumes,
            }
        }
    };
    // The predictor tells how far this step's curvature strays from the forecast.
    let mut guess = past.forecasts[1].guess();
    guess.curvature += &predicted.unknowns.curvature - past.forecasts[0].guess().curvature;
    let solution =
        stage.solve(bulk, Before::after(&predicted.flow, past.momentum), guess, preserve)?;
    let forecasts =
        [past.forecasts[0].then(&predicted.outcome), past.forecasts[1].then(&solution.outcome)];
    Ok((solution, forecasts))
}
