//! The fluids as the nodes feel them: velocity = M force + drift.
//!
//! The matrix R of `interface::frames` takes forces on the nodes to tractions, and its transpose
//! takes fluxes to velocities. So M is R^T times the mobility times R, and a product with M is one
//! Stokes solve. The drift is the velocity that gravity and the walls drive.

use super::{
    krylov,
    solution::{Failure, Solution, Solved, Unstable},
};
use crate::{
    budget,
    interface::{Interface, Operators, Point, Surface, frames::Frames, polygon},
    law::Unknowns,
    mobility::{Fluids, Guess, Mobility, Need, Refined, Response, ResponseOf, Role, Unsolvable},
    scenario::Preserve,
};
use nalgebra::DVector;
use std::f64::consts::PI;

/// Flows and implicit forces are right to this share of their size.
const TOLERANCE: f64 = 1e-11;
const ROUND_OFF: f64 = 1e-15;
/// Each costs a Stokes solve, and only a very long step needs more than twenty.
const ITERATIONS: usize = 600;
/// The power method starts too low, so it goes on for as long as its estimate is above this.
const SUSPECT: f64 = 0.6;
/// Each of its iterations costs a Stokes solve.
const PROBES: usize = 12;

/// A known curve's nodes, and what acts on them.
pub struct Nodes<'a> {
    curve: &'a Interface,
    surface_tension: f64,
    operators: Operators<Interface>,
    frames: Frames,
    /// The curvature rows have no weight when revolved, so they have frames of their own.
    sections: Frames,
}

impl<'a> Nodes<'a> {
    pub fn new(curve: &'a Interface, surface_tension: f64) -> Self {
        let operators = curve.operators();
        let [frames, sections] =
            [&operators.normal, &operators.section_normal].map(|w| Frames::new(curve, w));
        Self { curve, surface_tension, operators, frames, sections }
    }

    /// R force.
    pub fn traction(&self, force: &[Point]) -> DVector<f64> {
        self.frames.tractions(force)
    }

    /// The traction of the force -gamma L(X) Y, with X the known curve.
    pub fn tension(&self, shape: &Interface) -> DVector<f64> {
        self.pull(shape) * self.surface_tension
    }

    /// The same over gamma. Its normal part is the curvature.
    fn pull(&self, shape: &Interface) -> DVector<f64> {
        -self.sections.tractions(&self.curve.curvature_rows(&self.operators, &shape.nodes))
    }

    /// R^T flux.
    fn velocity(&self, response: &impl Response) -> Vec<Point> {
        self.frames.velocities(response.flux())
    }

    /// How the tension changes when the nodes follow this response for `dt`.
    fn feedback(&self, response: &impl Response, dt: f64) -> DVector<f64> {
        let rows = self.curve.apply_stiffness(&self.operators, &self.velocity(response));
        self.sections.tractions(&rows) * (-self.surface_tension * dt)
    }

    /// The same for an explicit step, which measures the tension on the curve that it has reached.
    /// A segment's pull then changes only as it turns, and not as it stretches.
    fn restoring(&self, response: &impl Response, dt: f64) -> DVector<f64> {
        let (nodes, velocity) = (&self.curve.nodes, self.velocity(response));
        let mut rows = vec![Point::zeros(); nodes.len()];
        for [from, to] in self.curve.segments() {
            let normal = polygon::normal(nodes[to] - nodes[from]);
            let turn =
                normal * (normal.dot(&(velocity[to] - velocity[from])) / normal.norm().powi(3));
            rows[from] -= turn;
            rows[to] += turn;
        }
        self.sections.tractions(&rows) * (-self.surface_tension * dt)
    }
}

/// The flow under a traction on the nodes.
pub struct Nodal<'a, F: Fluids + 'a> {
    nodes: &'a Nodes<'a>,
    mobility: F::Mobility<'a>,
    traction: DVector<f64>,
    response: ResponseOf<'a, F>,
}

type Done<T> = Result<T, Failure<Point>>;
const DIVERGED: Failure<Point> = Failure::Diverged(Preserve::None);

impl<'a, F: Fluids<Surface = Interface>> Nodal<'a, F> {
    pub fn new(
        fluids: &'a mut F,
        warm: &'a F::WarmStart,
        nodes: &'a Nodes<'a>,
        traction: DVector<f64>,
    ) -> Result<Self, Unsolvable> {
        let posed = fluids.mobility(nodes.curve, warm, &traction)?;
        Ok(Self::of(posed, nodes, traction))
    }

    pub fn of(
        (mobility, response): (F::Mobility<'a>, ResponseOf<'a, F>),
        nodes: &'a Nodes<'a>,
        traction: DVector<f64>,
    ) -> Self {
        Self { nodes, mobility, traction, response }
    }

    /// M force + drift.
    pub fn velocity(&mut self) -> Done<Vec<Point>> {
        self.refine(false)?;
        Ok(self.nodes.velocity(&self.response))
    }

    /// M force, for another force.
    pub fn product(&mut self, force: &[Point]) -> Done<Vec<Point>> {
        let response = self.respond(&self.nodes.traction(force))?;
        Ok(self.nodes.velocity(&response))
    }

    /// Makes the traction the tension of the curve that its own flow reaches in `dt`. That is a
    /// linear system, and this is the method of generalised conjugate residuals.
    pub fn make_implicit(&mut self, dt: f64) -> Done<()> {
        let (nodes, tension) = (self.nodes, self.nodes.tension(self.nodes.curve));
        let stiffest = nodes.operators.stiffness.iter().copied().fold(0.0, f64::max);
        let gain = 4.0 * dt * nodes.surface_tension * stiffest * stiffest;
        // Changes of the traction, their responses, and what they do to `miss`, which is orthogonal.
        let mut known: Vec<(DVector<f64>, ResponseOf<'a, F>, DVector<f64>)> = Vec::new();
        for _ in 0..ITERATIONS {
            let work = tension.len() as f64 * (300.0 + 12.0 * known.len() as f64);
            budget::may_go_on(work).ok_or(DIVERGED)?;
            let miss = &self.traction - &tension - nodes.feedback(&self.response, dt);
            let floor = ROUND_OFF * gain * self.speed_scale();
            if miss.amax() <= TOLERANCE * self.traction.amax() + floor {
                match self.refine(false)? {
                    Refined::Already => return Ok(()),
                    _ => continue,
                }
            }
            let (mut change, mut response) = (miss.clone(), self.respond(&miss)?);
            let mut image = &change - nodes.feedback(&response, dt);
            for (other, other_response, other_image) in &known {
                let share = -other_image.dot(&image) / other_image.norm_squared();
                change.axpy(share, other, 1.0);
                response.add(share, other_response);
                image.axpy(share, other_image, 1.0);
            }
            if known.len() < miss.len() && image.norm_squared() > 0.0 {
                known.push((change, response, image));
            }
            for (change, response, image) in &known {
                let share = -image.dot(&miss) / image.norm_squared();
                self.traction.axpy(share, change, 1.0);
                self.response.add(share, response);
            }
            self.refine(true)?;
        }
        Err(DIVERGED)
    }

    /// An explicit step multiplies each eigenvector of dt gamma M H by one minus its eigenvalue, where
    /// H is the Hessian of the length. The power method looks for one above two. It starts from the
    /// present motion, in which an unstable wave may have grown, plus a chirp, which holds every wave.
    pub fn instability(&mut self, dt: f64) -> Option<Unstable> {
        let (mut wave, mut eigenvalue) = (self.nodes.restoring(&self.response, dt), SUSPECT);
        let (size, curve) = (wave.amax().max(f64::MIN_POSITIVE), self.nodes.curve);
        wave /= size;
        for k in 0..curve.nodes.len() {
            wave[k] += (PI * (k * k) as f64 / curve.nodes.len() as f64).cos();
        }
        for _ in 0..PROBES {
            let size = wave.amax() / self.traction.amax();
            if eigenvalue < SUSPECT || !size.is_normal() {
                return None;
            }
            wave /= size;
            let response = self.respond_within(&wave, 1e-3 * self.speed_scale()).ok()?;
            let next = self.nodes.restoring(&response, dt);
            eigenvalue = -next.dot(response.flux()) / wave.dot(response.flux());
            wave = next;
        }
        let at = curve.nodes[wave.iamax() % curve.nodes.len()];
        (eigenvalue > 2.0 && eigenvalue.is_finite())
            .then_some(Unstable { at, longest: 2.0 * dt / eigenvalue })
    }

    /// The step to `curve` in this flow.
    pub fn conclude(mut self, curve: Interface) -> Solved<F> {
        self.refine(false)?;
        let Self { nodes, mut mobility, traction, response } = self;
        // With no tension, the energy identity is that of the length.
        let pull = match nodes.surface_tension {
            0.0 => nodes.pull(&curve),
            tension => &traction / tension,
        };
        let (count, flux) = (curve.nodes.len(), response.flux());
        let rates = [pull.dot(flux), flux.as_slice()[..count].iter().sum()];
        let curvature = DVector::from_column_slice(&pull.as_slice()[..count]);
        let unknowns = Unknowns::at_rest(curvature.clone(), curve.ranges.len());
        let warm = mobility.finish(traction, response, Role::Main, &Guess::new(curvature));
        Ok(Solution::new(curve, unknowns, warm, rates))
    }

    /// What the speeds' round-off is a share of.
    fn speed_scale(&self) -> f64 {
        self.speed() + self.mobility.speed_bound() * self.traction.amax()
    }

    fn speed(&self) -> f64 {
        krylov::speed(self.response.flux(), &self.nodes.operators.mass)
    }

    fn allowed(&self) -> f64 {
        TOLERANCE * self.speed() + 100.0 * ROUND_OFF * self.speed_scale()
    }

    fn refine(&mut self, is_new: bool) -> Done<Refined> {
        let allowed = self.allowed();
        self.mobility.refine(&mut self.response, allowed, is_new).ok_or(DIVERGED)
    }

    fn respond(&mut self, traction: &DVector<f64>) -> Done<ResponseOf<'a, F>> {
        self.respond_within(traction, self.allowed())
    }

    fn respond_within(&mut self, traction: &DVector<f64>, speed: f64) -> Done<ResponseOf<'a, F>> {
        let need = Need { sum: &self.response, multiple: 1.0, speed };
        self.mobility.respond(traction, need).ok_or(DIVERGED)
    }
}
