//! What the interface is made of: its energy, the force that it exerts, and how its nodes move.
//!
//! A [`Law`] lasts for a run. For each [`Stage`] of a time step it gives its [`Equations`], which
//! `scheme` solves without knowing what they stand for. A new law is one file here, and a line in
//! [`of_curves`]. If its force is normal to the interface, it can leave the equations to [`bgn`].

pub mod bgn;
mod capillary;
mod equations;
mod stage;

pub use equations::{Equations, Flow, Law, Outlook, Verdict};
pub use stage::{Identity, Stage, Unknowns, Values};

use crate::{
    interface::{Interface, polyhedra::Polyhedra},
    scenario::Scenario,
};
use capillary::Capillary;
use std::rc::Rc;

/// The law of a planar or revolved scenario.
pub fn of_curves(scenario: &Scenario) -> Rc<dyn Law<Interface>> {
    Rc::new(Capillary { tension: scenario.surface_tension })
}

/// The law of a scenario in three dimensions.
pub fn of_polyhedra(scenario: &Scenario) -> Rc<dyn Law<Polyhedra>> {
    Rc::new(Capillary { tension: scenario.surface_tension })
}
