//! The seam between the time schemes and the fluids.
//!
//! A scheme knows the bulk as a map from a force on a known interface to the flux through it, and as
//! nothing more. Forces are normal tractions at the nodes, and fluxes are <u . nu, eta> there.
//! On a curve, as many tangential ones may follow the normal ones: if the first force of a
//! [`Mobility`] has them, so must the rest, and so does every flux.

use crate::interface::Surface;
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

    /// The mobility of `known`, and its response to `force` together with gravity and the walls.
    fn mobility<'a>(
        &'a mut self,
        known: &Self::Surface,
        warm: &'a Self::WarmStart,
        force: &DVector<f64>,
    ) -> Result<(Self::Mobility<'a>, ResponseOf<'a, Self>), Unsolvable>;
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

#[derive(Clone)]
pub struct Guess {
    /// The force, over the surface tension.
    pub curvature: DVector<f64>,
    /// The largest speed per unit of curvature that the last stage met.
    pub gain: Option<f64>,
}
