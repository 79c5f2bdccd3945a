//! Solving one stage: first without multipliers, and from there with them.
//!
//! Where the multipliers can be forecast, the first solve holds them at that forecast and not at
//! zero. One update then usually finishes the stage. A fall-back is never decided from such a start.

use super::{
    fall_back,
    krylov::Krylov,
    newton,
    solution::{Failure, Point, Solution, Solved},
    system::System,
};
use crate::{
    interface::Surface,
    law::{Law, Stage, Unknowns, Verdict},
    mobility::{Fluids, Guess, Role, Unsolvable},
    scenario::Preserve,
};

/// The nodes' velocity is solved to this share of the interface's speed.
pub const TOLERANCE: f64 = 1e-9;
/// The same for a stage whose report a student's direct solve should repeat to 1e-10. The reported
/// dissipation is off by the same share as the velocity, and the nodes only by dt times that.
const REPEATED_TOLERANCE: f64 = 1e-11;
/// The solution without multipliers need only be this good when it is Newton's start.
pub const START_TOLERANCE: f64 = 0.1;
/// Where a law asks for less accuracy, its predictor needs this many times less again: its error
/// reaches the new curve multiplied by dt.
const PREDICTOR_SLACK: f64 = 10.0;

pub fn solve<F: Fluids>(
    stage: &Stage<F::Surface>,
    law: &dyn Law<F::Surface>,
    fluids: &mut F,
    (warm, role): (&F::WarmStart, Role),
    preserve: Preserve,
) -> Solved<F> {
    let mut guess = F::guess(warm, role);
    if !guess.multipliers.is_empty() {
        let solved = solve_from(guess.clone(), stage, law, fluids, (warm, role), preserve);
        if solved.as_ref().is_ok_and(|solution| solution.fall_back.is_none()) {
            return solved;
        }
        guess.multipliers.clear();
    }
    solve_from(guess, stage, law, fluids, (warm, role), preserve)
}

fn solve_from<F: Fluids>(
    guess: Guess,
    stage: &Stage<F::Surface>,
    law: &dyn Law<F::Surface>,
    fluids: &mut F,
    (warm, role): (&F::WarmStart, Role),
    preserve: Preserve,
) -> Solved<F> {
    let mut system = System::new(stage, law);
    let mut start = system.equations.start(&guess.load);
    start.hold(&guess.multipliers);
    let accuracy = fluids.aim(role);
    let mut krylov = Krylov::new(fluids, &system, warm, guess)?;
    if preserve.keeps_energy() && system.equations.needs_drift() {
        krylov.find_drift(&system, START_TOLERANCE).ok_or(Unsolvable::Matrix)?;
    }
    // A law with a preconditioner meets the usual tolerance at once, with its power still far off.
    let rough =
        system.equations.accuracy().map_or(START_TOLERANCE, |share| PREDICTOR_SLACK * share);
    // A predictor's loose tolerance could accept a rough leap as it is, which would cost the second order.
    let may_leap = role == Role::Main || stage.local.is_exact();
    let classical = may_leap.then(|| system.equations.leap(&start, krylov.flow())).flatten();
    let is_rough = classical.is_some() && !stage.local.is_exact();
    krylov.is_nearly_linear = is_rough;
    // With a local mobility the leap is a direct solve, and a predictor needs no check of it.
    let is_direct = role == Role::Predictor && classical.is_some();
    let classical = classical
        .or_else(|| newton::solve(&mut system, &mut krylov, start.clone(), rough))
        .ok_or(Failure::Diverged(Preserve::None))?;

    let tolerance = match system.equations.accuracy() {
        Some(share) if role == Role::Predictor => PREDICTOR_SLACK * share,
        Some(share) => share,
        None if role == Role::Main && stage.is_repeatable => REPEATED_TOLERANCE,
        None => TOLERANCE.max(accuracy),
    };

    let outlook = system.equations.outlook(&classical, krylov.flow());
    fall_back::for_stage(stage.base, outlook, preserve, &mut |enforced| {
        let mut root = classical.clone().enforcing(enforced);
        if is_direct && enforced == Preserve::None {
            krylov.start(system.equations.load(&root));
        } else {
            let mut from = |start, tolerance| {
                krylov.attempt(|krylov| newton::solve(&mut system, krylov, start, tolerance))
            };
            // A leap that is no solve can leave the multipliers too far to go.
            let solved = from(root, tolerance).or_else(|| {
                let classical = from(is_rough.then(|| start.clone())?, rough)?;
                from(classical.enforcing(enforced), tolerance)
            });
            root = solved.ok_or(Failure::Diverged(enforced))?;
        }
        let is_forecast = enforced == preserve && preserve != Preserve::None;
        let multipliers = if is_forecast { root.multipliers() } else { Vec::new() };
        let solution = conclude(&system, &mut krylov, root, role, multipliers)?;
        let Solution { unknowns: root, curve: new, .. } = &solution;
        let verdict = if root.lambda_energy == 0.0 {
            Verdict::Sound
        } else {
            system.equations.judge(&classical, root, new, krylov.flow())
        };
        Ok((solution, verdict))
    })
}

/// The solution that Newton's method has found, unless it touches something or is beyond its law.
/// The `multipliers` are for the forecast.
pub fn conclude<F: Fluids>(
    system: &System<F::Surface>,
    krylov: &mut Krylov<F>,
    unknowns: Unknowns<Point<F>>,
    role: Role,
    multipliers: Vec<f64>,
) -> Solved<F> {
    let (curve, flow) = (system.equations.new_curve(&unknowns), krylov.flow());
    curve.check(system.stage.region)?;
    if let Some(node) = system.law.breakdown(&curve) {
        return Err(Failure::Breakdown(curve.nodes()[node]));
    }
    let dissipation = system.equations.dissipation(&unknowns, flow);
    let outflow = flow.flux.as_slice()[..curve.nodes().len()].iter().sum();
    let rates = [krylov.anchor_power() + dissipation, outflow];
    let dissipation = dissipation + krylov.subgrid_power();
    let solution = Solution::new(curve, unknowns, krylov.finish(role, multipliers), rates);
    Ok(Solution { dissipation, iterations: system.updates, ..solution })
}
