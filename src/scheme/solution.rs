//! What comes out of a step or a stage.

use crate::{
    interface::{self, Surface, contact::Contact},
    law::Unknowns,
    mobility::{Fluids, Unsolvable},
    report::FallBack,
    scenario::Preserve,
};

pub type Point<F> = <<F as Fluids>::Surface as Surface>::Point;
pub type Solved<F> = Result<Solution<F>, Failure<Point<F>>>;

pub struct Solution<F: Fluids> {
    pub curve: F::Surface,
    pub unknowns: Unknowns<Point<F>>,
    pub warm: F::WarmStart,
    /// The rate at which the interface should lose energy, over the law's modulus: the power that
    /// it gives the fluids, plus `dissipation`. With a constant tension it is <kappa, u . nu>.
    pub power: f64,
    /// What the interface dissipates by itself, over the law's modulus.
    pub dissipation: f64,
    /// <1, u . nu>: the flux out of all drops.
    pub outflow: f64,
    pub iterations: u32,
    pub enforced: Preserve,
    pub fall_back: Option<FallBack>,
    /// Where the energy multiplier wrinkled or moved a drop, if there was no falling back.
    pub distortion: Option<Point<F>>,
    pub unstable: Option<Unstable>,
}

impl<F: Fluids> Solution<F> {
    /// One with nothing to remark.
    pub fn new(
        curve: F::Surface,
        unknowns: Unknowns<Point<F>>,
        warm: F::WarmStart,
        [power, outflow]: [f64; 2],
    ) -> Self {
        Self {
            enforced: unknowns.enforced,
            curve,
            unknowns,
            warm,
            power,
            dissipation: 0.0,
            outflow,
            iterations: 0,
            fall_back: None,
            distortion: None,
            unstable: None,
        }
    }
}

/// A wave on the interface that an explicit step amplifies.
#[derive(Clone, Copy)]
pub struct Unstable {
    pub at: interface::Point,
    /// The step at which it would keep its size.
    pub longest: f64,
}

/// Why a step was not taken.
#[derive(Debug)]
pub enum Failure<P> {
    Contact(Contact<P>),
    Bulk(Unsolvable),
    /// Newton's method found no solution with these identities.
    Diverged(Preserve),
    /// Keeping the volume alone would create energy.
    EnergyRise,
    /// A contact in an explicit step, which is stable only up to this dt.
    BlowUp(Contact<P>, f64),
    /// The weighted normals have no fixed point near.
    Unsettled,
    /// The step has used up its budget of work.
    Exhausted,
    /// The curve has left the range of its law here, as when a surfactant takes all tension away.
    Breakdown(P),
}

impl<P> From<Contact<P>> for Failure<P> {
    fn from(contact: Contact<P>) -> Self {
        Self::Contact(contact)
    }
}

impl<P> From<Unsolvable> for Failure<P> {
    fn from(reason: Unsolvable) -> Self {
        Self::Bulk(reason)
    }
}
