//! Other people's steps, all of first order. X is the old curve and Y the new; L is the stiffness
//! matrix of X, W has its weighted normals as rows, and M is the mobility.

use super::{
    krylov::Krylov,
    newton,
    nodal::{Nodal, Nodes},
    solution::{Failure, Solution, Solved},
    stage::{self, START_TOLERANCE, TOLERANCE},
    step::Step,
    system::System,
};
use crate::{
    interface::{Interface, Operators, Point, Surface},
    law::{Stage, Unknowns},
    mobility::{Fluids, Role},
    scenario::{Geometry, Method, Preserve},
};

/// In radii: the nodes have settled when they move by `SETTLED`, or stall below `STALLED`.
const SETTLED: f64 = 1e-14;
const STALLED: f64 = 1e-10;
const ROUNDS: usize = 200;

impl<F: Fluids<Surface = Interface>> Step<'_, F> {
    /// Takes the step by the scenario's `method`.
    pub fn by_method(&self, fluids: &mut F) -> Solved<F> {
        match self.scenario.method {
            Method::Bgn => self.take(fluids),
            Method::Explicit => self.explicit(fluids),
            Method::Dziuk => self.dziuk(fluids),
            Method::WeightedNormals => self.weighted_normals(fluids),
            Method::Rescaled => self.rescaled(fluids),
        }
    }

    /// Front tracking: Y = X + dt (drift - gamma M L X).
    fn explicit(&self, fluids: &mut F) -> Solved<F> {
        let nodes = Nodes::new(self.curve, self.scenario.surface_tension);
        let mut flow = Nodal::new(fluids, self.warm, &nodes, nodes.tension(self.curve))?;
        let new = self.carried(&flow.velocity()?);
        let unstable = flow.instability(self.scenario.dt);
        new.check(self.region).map_err(|contact| match unstable {
            Some(wiggle) => Failure::BlowUp(contact, wiggle.longest),
            None => Failure::Contact(contact),
        })?;
        Ok(Solution { unstable, ..flow.conclude(new)? })
    }

    /// Dziuk 1991, Bänsch 2001: Y = X + dt (drift - gamma M L Y).
    fn dziuk(&self, fluids: &mut F) -> Solved<F> {
        let nodes = Nodes::new(self.curve, self.scenario.surface_tension);
        let mut guess = nodes.tension(self.curve);
        let forecast = F::guess(self.warm, Role::Main).load * self.scenario.surface_tension;
        guess.as_mut_slice()[..forecast.len()].copy_from_slice(forecast.as_slice());
        let mut flow = Nodal::new(fluids, self.warm, &nodes, guess)?;
        flow.make_implicit(self.scenario.dt)?;
        let new = self.carried(&flow.velocity()?);
        new.check(self.region)?;
        flow.conclude(new)
    }

    /// Bao and Zhao 2021; Garcke, Nürnberg and Zhao 2023: BGN's equations with W averaged from X to
    /// Y, so that W (Y - X) is exactly the volume swept. Y is unknown, so this is iterated.
    fn weighted_normals(&self, fluids: &mut F) -> Solved<F> {
        let (old, guess) = (self.curve, F::guess(self.warm, Role::Main));
        let (mut stage, mut curvature) =
            (self.euler(fluids, old, self.scenario.dt), guess.load.clone());
        let mut krylov = Krylov::new(fluids, &System::new(&stage, self.law), self.warm, guess)?;
        let (mut new, mut settling) = (old.clone(), Settling::default());
        for _ in 0..ROUNDS {
            stage = Stage { operators: averaged(old, &new), ..stage };
            let mut system = System::new(&stage, self.law);
            let start = Unknowns::at_rest(curvature, old.ranges.len());
            let unknowns = newton::solve(&mut system, &mut krylov, start, settling.tolerance())
                .ok_or(Failure::Unsettled)?;
            let last = std::mem::replace(&mut new, stage.displaced(&unknowns));
            if settling.is_done(&last, &new) {
                return stage::conclude(&system, &mut krylov, unknowns, Role::Main, Vec::new());
            }
            curvature = unknowns.scalar;
        }
        Err(Failure::Unsettled)
    }

    /// Common practice: BGN's step, and then each drop is scaled about its centroid.
    fn rescaled(&self, fluids: &mut F) -> Solved<F> {
        let stage = self.euler(fluids, self.curve, self.scenario.dt);
        let mut solution =
            stage::solve(&stage, self.law, fluids, (self.warm, Role::Main), Preserve::None)?;
        let new = &mut solution.curve;
        for (drop, due) in self.volumes.iter().enumerate() {
            let (center, ratio) = (new.centroid(drop), (due / new.volume(drop)).max(0.0));
            // A ring keeps its distance from the axis, so its volume goes as its section's area.
            let is_solid = new.geometry.is_on_axis(new.outline(drop));
            let scale = if is_solid { ratio.cbrt() } else { ratio.sqrt() };
            for node in &mut new.nodes[new.ranges[drop].clone()] {
                *node += (*node - center) * (scale - 1.0);
            }
        }
        new.check(self.region)?;
        Ok(solution)
    }

    /// X + dt velocity.
    fn carried(&self, velocity: &[Point]) -> Interface {
        self.curve.moved(|k| self.curve.nodes[k] + velocity[k] * self.scenario.dt)
    }
}

/// The operators of `old`, with the normals' means on the way to `new`. In the plane those are the
/// midpoint's. Revolved, the weighted ones are quadratic, and take Simpson's rule.
fn averaged(old: &Interface, new: &Interface) -> Operators<Interface> {
    let first = old.operators();
    let Operators { mut normal, section_normal, .. } =
        old.moved(|k| (old.nodes[k] + new.nodes[k]) / 2.0).operators();
    if old.geometry == Geometry::Axisymmetric {
        for (k, last) in new.operators().normal.iter().enumerate() {
            normal[k] = (first.normal[k] + normal[k] * 4.0 + last) / 6.0;
        }
    }
    Operators { normal, section_normal, ..first }
}

/// How far the fixed-point iteration has come.
struct Settling {
    /// By the nodes in the last round, in radii.
    moved: f64,
    stalls: u32,
}

impl Default for Settling {
    fn default() -> Self {
        Self { moved: f64::INFINITY, stalls: 0 }
    }
}

impl Settling {
    /// The flow need be no better than the normals.
    fn tolerance(&self) -> f64 {
        self.moved.clamp(TOLERANCE, START_TOLERANCE)
    }

    fn is_done(&mut self, last: &Interface, new: &Interface) -> bool {
        let was_exact = self.tolerance() == TOLERANCE;
        let in_drop = |(drop, range): (usize, &std::ops::Range<usize>)| {
            let moves = range.clone().map(|k| (new.nodes[k] - last.nodes[k]).amax());
            moves.fold(0.0, f64::max) / last.radius(drop)
        };
        let moved = new.ranges.iter().enumerate().map(in_drop).fold(0.0, f64::max);
        self.stalls += u32::from(moved <= STALLED && moved > self.moved / 1.2);
        self.moved = moved;
        was_exact && (moved <= SETTLED || (moved <= STALLED && self.stalls > 1))
    }
}
