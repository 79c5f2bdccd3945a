//! What a time scheme asks of a law.
//!
//! The interface loads the fluids with a traction f at its nodes, and the fluids answer with the
//! flux q(f), which is affine in f (see `mobility`). With the unknowns z of [`Unknowns`], every
//! law's stage has the form
//!
//! ```text
//! the law's rows:  R(z, lambda_E, lambda_V, q(f(z))) = 0
//! energy:          E(new) - base_energy + duration (f . q + D) = 0
//! volume:          volume(new) - target = 0, for each drop
//! ```
//!
//! Here f . q is the power that the interface gives the fluids, and D what it dissipates itself.
//! The law supplies E, f, D and R with their derivatives. The scheme supplies q and the identities.
//!
//! Energies, tractions and powers are all divided by the law's modulus, such as the surface tension.
//! So the energy identity keeps a meaning when that is zero.

use super::stage::{Identity, Stage, Unknowns, Values};
use crate::{interface::Surface, report::FallBack};
use nalgebra::DVector;

/// Equations that are nonlinear in the segments can be linearised over a change of this share of one.
pub const TRUSTED_STRAIN: f64 = 0.5;

pub trait Law<S: Surface> {
    /// The factor that turns this law's energies and tractions into physical ones.
    fn modulus(&self) -> f64;

    fn energy(&self, curve: &S) -> f64;

    /// A positive size against which a change of the energy is measured.
    fn energy_scale(&self, curve: &S) -> f64 {
        self.energy(curve)
    }

    /// The traction of the curve as it stands.
    fn load(&self, curve: &S) -> DVector<f64>;

    fn equations<'a>(&'a self, stage: &'a Stage<'a, S>) -> Box<dyn Equations<S> + 'a>;

    /// A node at which the curve has left the range in which the law holds.
    fn breakdown(&self, _curve: &S) -> Option<usize> {
        None
    }

    /// What the law keeps constant beside the volumes, such as an amount or each segment's length.
    fn invariants(&self, _curve: &S) -> Vec<f64> {
        Vec::new()
    }

    /// Whether part of the load is the reaction to a constraint, which only a solve can find. Until
    /// the first, `load` lacks it.
    fn has_reactions(&self) -> bool {
        false
    }

    /// Each segment's coverage, and its physical tension. Empty where the law has no such field.
    fn coverages(&self, _curve: &S) -> Vec<f64> {
        Vec::new()
    }

    fn tensions(&self, _curve: &S) -> Vec<f64> {
        Vec::new()
    }
}

/// The flow that an iterate sees. Each Stokes solve is costly, so it lags behind the iterate's load.
#[derive(Clone, Copy)]
pub struct Flow<'a> {
    /// The flux under some load near the iterate's.
    pub flux: &'a DVector<f64>,
    /// The iterate's load less that one. It vanishes as the iteration converges.
    pub gap: &'a DVector<f64>,
    /// The flux under no load, if the stage enforces the energy and the law `needs_drift`.
    pub drift: Option<&'a DVector<f64>>,
}

/// A law's part of one stage.
///
/// Newton's matrix is the derivative of `residual`. The law factorises its sparse part, in which
/// the flux is held fixed. The scheme adds the fluids' dense part, from `flow_column` and
/// `load_change`. A law that can estimate the flux of `Flow::gap` by a sparse matrix may add that
/// to the residual and to the sparse part, where it acts as a preconditioner.
pub trait Equations<S: Surface> {
    /// The first iterate, given a guess of the load.
    fn start(&self, load: &DVector<f64>) -> Unknowns<S::Point>;

    /// An iterate that is about as near the solution as a rough solve would come, if the law has a
    /// short cut from the first one, with the flow of the guessed load.
    fn leap(&mut self, _start: &Unknowns<S::Point>, _flow: Flow) -> Option<Unknowns<S::Point>> {
        None
    }

    fn new_curve(&self, unknowns: &Unknowns<S::Point>) -> S;

    /// f.
    fn load(&self, unknowns: &Unknowns<S::Point>) -> DVector<f64>;

    /// D.
    fn dissipation(&self, _unknowns: &Unknowns<S::Point>, _flow: Flow) -> f64 {
        0.0
    }

    /// R.
    fn residual(&self, unknowns: &Unknowns<S::Point>, flow: Flow) -> Values<S::Point>;

    /// The derivative of R by an identity's multiplier.
    fn multiplier_column(
        &self,
        identity: Identity,
        unknowns: &Unknowns<S::Point>,
        flow: Flow,
    ) -> Values<S::Point>;

    /// The derivative of E(new) + duration D by the unknowns, and that of D by the flux, if any.
    fn energy_gradient(
        &self,
        unknowns: &Unknowns<S::Point>,
        new: &S,
        flow: Flow,
    ) -> (Values<S::Point>, Option<DVector<f64>>);

    /// Factorises the sparse part at this iterate, unless the last factors still serve. Returns
    /// whether it did, or `None` if the matrix is singular. The next three methods use its result.
    fn linearise(&mut self, unknowns: &Unknowns<S::Point>, flow: Flow) -> Option<bool>;

    /// Replaces a right-hand side of the sparse part by its solution.
    fn solve(&self, values: &mut Values<S::Point>);

    /// By how much R falls when the flux grows by `flux`, and the gap shrinks by `load`.
    fn flow_column(&self, load: &DVector<f64>, flux: &DVector<f64>) -> Values<S::Point>;

    /// The derivative of f along a change of the unknowns.
    fn load_change(&self, change: &Values<S::Point>) -> DVector<f64>;

    /// The size of a change of the unknowns, where 1 is as far as the linearisation can be trusted.
    fn reach(&self, _change: &Values<S::Point>) -> f64 {
        0.0
    }

    /// A flux that the law adds to the fluids' own, for waves that the mesh cannot resolve. It must be
    /// linear, symmetric and positive semi-definite in the load.
    fn subgrid(&self, _load: &DVector<f64>) -> Option<DVector<f64>> {
        None
    }

    /// Whether `Flow::drift` is wanted, which costs a Stokes solve.
    fn needs_drift(&self) -> bool {
        false
    }

    /// The share of the interface's speed to which the flow suffices, for a law that cannot afford
    /// the schemes' own tolerances. The identities hold to round-off all the same.
    fn accuracy(&self) -> Option<f64> {
        None
    }

    /// The speed that a unit of load should be reckoned to cause at least, when the error of leaving
    /// a gap is estimated. Otherwise that is judged from the loads that the fluids were asked about.
    fn least_gain(&self) -> f64 {
        0.0
    }

    /// The speed by which round-off in the law's own terms can make the nodes' velocity wrong.
    fn round_off(&self, unknowns: &Unknowns<S::Point>) -> f64;

    /// Whether the nodes' velocity is right to `speed`, and the other rows hold to round-off.
    fn is_solved(
        &self,
        residual: &Values<S::Point>,
        unknowns: &Unknowns<S::Point>,
        speed: f64,
    ) -> bool;

    /// The energy multiplier's chances, judged from the solution without multipliers.
    fn outlook(&self, classical: &Unknowns<S::Point>, flow: Flow) -> Outlook;

    /// What to make of a root that enforces the energy identity and leads to the curve `new`.
    fn judge(
        &self,
        classical: &Unknowns<S::Point>,
        root: &Unknowns<S::Point>,
        new: &S,
        flow: Flow,
    ) -> Verdict;
}

pub struct Outlook {
    /// The energy multiplier has no effect of its own, so no root should be sought.
    pub is_hopeless: bool,
    /// What to report if there is no root.
    pub reason: FallBack,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Sound,
    /// It may have distorted a drop, which only a comparison with the solution without the energy
    /// multiplier can tell.
    Suspect,
    /// The step should do without the energy multiplier, for this reason.
    Refused(FallBack),
}
