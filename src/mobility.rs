//! The boundary between the time schemes and the fluids.
//!
//! A scheme knows the bulk only as a map from a force on a known interface to the flux through it.
//! That map is the interface's *mobility*. A force is a normal traction at each node, and a flux
//! is the integral <u . nu, eta_k> of the normal velocity against each node's hat function.
//!
//! On a curve the force may have a second half, with the tangential tractions. If the first force
//! of a [`Mobility`] has one, so must the rest, and so does every flux.

use crate::interface::{Operators, Surface};
use nalgebra::DVector;

/// Why there is no flow for an interface.
#[derive(Clone, Copy, Debug)]
pub enum Unsolvable {
    Mesh,
    Matrix,
}

/// Whatever gives each known interface its [`Mobility`].
pub trait Fluids {
    type Surface: Surface;
    /// What one stage leaves to the next. A scheme only hands it back.
    type WarmStart;
    type Mobility<'a>: Mobility<WarmStart = Self::WarmStart>
    where
        Self: 'a;

    /// Where a stage should start. That changes its cost, not its result.
    fn guess(warm: &Self::WarmStart, role: Role) -> Guess;

    /// The part of every mobility that is sparse. Newton's matrix holds it exactly, which makes
    /// a stage cheap where that part is all. It changes the cost, not the result.
    fn local(&self) -> Local {
        Local::default()
    }

    /// Sets the accuracy for a stage in this role. Gives the share of the interface's speed below
    /// which it does not pay to solve that stage.
    fn aim(&mut self, _role: Role) -> f64 {
        0.0
    }

    /// The mobility of `known`, and its response to `force` together with gravity and the walls.
    fn mobility<'a>(
        &'a mut self,
        known: &Self::Surface,
        warm: &'a Self::WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Self::Mobility<'a>, ResponseOf<'a, Self>), Unsolvable>;
}

/// The mobility `mass` M + `stiffness` A, with the interface's lumped mass matrix M and the stiffness
/// matrix A of its Laplace-Beltrami operator.
#[derive(Clone, Copy, Default)]
pub struct Local {
    pub mass: f64,
    pub stiffness: f64,
    /// It only resembles the mobility, so another `mass` of about this size would do as well.
    pub is_estimate: bool,
}

impl Local {
    pub fn is_zero(self) -> bool {
        self.mass == 0.0 && self.stiffness == 0.0
    }

    /// Whether it is the whole mobility, with no drift. A response then costs next to nothing.
    pub fn is_exact(self) -> bool {
        !self.is_zero() && !self.is_estimate
    }

    pub fn times(self, factor: f64) -> Self {
        Self { mass: self.mass * factor, stiffness: self.stiffness * factor, ..self }
    }

    /// The flux under a normal force.
    pub fn flux<S: Surface>(self, known: &S, operators: &Operators<S>, force: &[f64]) -> Vec<f64> {
        let mut flux = known.apply_scalar_stiffness(operators, force);
        for ((flux, force), mass) in flux.iter_mut().zip(force).zip(&operators.mass) {
            *flux = self.stiffness * *flux + self.mass * mass * force;
        }
        flux
    }
}

pub type ResponseOf<'a, F> = <<F as Fluids>::Mobility<'a> as Mobility>::Response;

/// The linear map from forces to fluxes on one known interface.
pub trait Mobility {
    type Response: Response;
    type WarmStart;

    /// The response to this force alone. `None` if it cannot be had.
    fn respond(
        &mut self,
        force: &DVector<f64>,
        need: Need<Self::Response>,
    ) -> Option<Self::Response>;

    /// Brings a sum of responses within `speed` of the truth. If it `is_new`, more may be added.
    fn refine(&mut self, _sum: &mut Self::Response, _speed: f64, _is_new: bool) -> Option<Refined> {
        Some(Refined::Already)
    }

    /// The speed that a unit of force can cause, at most.
    fn speed_bound(&self) -> f64;

    /// Concludes a stage whose `force` has this `response`, and whose guess should have been `outcome`.
    fn finish(
        &mut self,
        force: DVector<f64>,
        response: Self::Response,
        role: Role,
        outcome: &Guess,
    ) -> Self::WarmStart;
}

/// What the fluids do under a force. It is linear in the force, so responses can be combined.
pub trait Response: Clone {
    fn flux(&self) -> &DVector<f64>;
    fn add(&mut self, multiple: f64, other: &Self);
}

/// A response that is only its flux.
impl Response for DVector<f64> {
    fn flux(&self) -> &Self {
        self
    }

    fn add(&mut self, multiple: f64, other: &Self) {
        self.axpy(multiple, other, 1.0);
    }
}

/// How accurate a response must be, which only an iterative solver needs to know: `multiple` times
/// it will be added to `sum`, which may be wrong by `speed`.
pub struct Need<'a, R> {
    pub sum: &'a R,
    pub multiple: f64,
    pub speed: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Refined {
    Already,
    Now,
    /// It is still rough, because the next response would refine it at less cost.
    Later,
}

/// Which of a step's stages is being solved.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Predictor,
    Main,
}

/// Where a stage's iteration starts.
#[derive(Clone)]
pub struct Guess {
    /// The force, over the law's modulus.
    pub load: DVector<f64>,
    /// The largest speed per unit of load that the last stage met.
    pub gain: Option<f64>,
    /// The multipliers, the energy's first, or none. Only a local mobility forecasts them: elsewhere
    /// they jump as nodes cross the mesh's edges.
    pub multipliers: Vec<f64>,
    /// As an outcome, the load has so few digits that only a straight line should be drawn through it.
    pub is_rough: bool,
}

impl Guess {
    pub fn new(load: DVector<f64>) -> Self {
        Self { load, gain: None, multipliers: Vec::new(), is_rough: false }
    }
}
