//! Solving one stage: first without multipliers, and from there with them.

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
    mobility::{Fluids, Role, Unsolvable},
    scenario::Preserve,
};

/// The nodes' velocity is solved to this share of the interface's speed.
pub const TOLERANCE: f64 = 1e-9;
/// The same for the classical step, whose report a student's direct solve should repeat.
const CLASSICAL_TOLERANCE: f64 = 1e-11;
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
    let (mut system, guess) = (System::new(stage, law), F::guess(warm, role));
    let start = system.equations.start(&guess.load);
    let accuracy = fluids.accuracy();
    let mut krylov = Krylov::new(fluids, &system, warm, guess)?;
    if preserve.keeps_energy() && system.equations.needs_drift() {
        krylov.find_drift(&system, START_TOLERANCE).ok_or(Unsolvable::Matrix)?;
    }
    // A law with a preconditioner meets the usual tolerance at once, with its power still far off.
    let rough =
        system.equations.accuracy().map_or(START_TOLERANCE, |share| PREDICTOR_SLACK * share);
    let classical = newton::solve(&mut system, &mut krylov, start, rough)
        .ok_or(Failure::Diverged(Preserve::None))?;

    let is_euler = role == Role::Main && std::ptr::eq(stage.known, stage.base);
    let is_classical = is_euler && preserve == Preserve::None;
    let tolerance = match system.equations.accuracy() {
        Some(share) if role == Role::Predictor => PREDICTOR_SLACK * share,
        Some(share) => share,
        None if is_classical => CLASSICAL_TOLERANCE,
        None => TOLERANCE.max(accuracy),
    };

    let outlook = system.equations.outlook(&classical, krylov.flow());
    fall_back::for_stage(stage.base, outlook, preserve, &mut |enforced| {
        let start = Unknowns { enforced, ..classical.clone() };
        let root = krylov
            .attempt(|krylov| newton::solve(&mut system, krylov, start, tolerance))
            .ok_or(Failure::Diverged(enforced))?;
        let solution = conclude(&system, &mut krylov, root, role)?;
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
pub fn conclude<F: Fluids>(
    system: &System<F::Surface>,
    krylov: &mut Krylov<F>,
    unknowns: Unknowns<Point<F>>,
    role: Role,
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
    let solution = Solution::new(curve, unknowns, krylov.finish(role), rates);
    Ok(Solution { dissipation, iterations: system.updates, ..solution })
}
