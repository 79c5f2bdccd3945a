//! What the interface is made of: its energy, the force that it exerts, and how its nodes move.
//!
//! A [`Law`] lasts for a run. For each [`Stage`] of a time step it gives its [`Equations`], which
//! `scheme` solves without knowing what they stand for. A new law is one file here, and a line in
//! [`of_curves`]. If its force is normal to the interface, it can leave the equations to [`bgn`].

pub mod bgn;
mod capillary;
mod equations;
mod membrane;
mod stage;
mod surfactant;

pub use equations::{Equations, Flow, Law, Outlook, Verdict};
pub use membrane::Membrane;
pub use stage::{Identity, Stage, Unknowns, Values};
pub use surfactant::Surfactant;

use crate::{
    interface::{Interface, polyhedra::Polyhedra},
    scenario::Scenario,
};
use capillary::Capillary;
use std::rc::Rc;

/// The law of a planar or revolved scenario.
pub fn of_curves(scenario: &Scenario) -> Rc<dyn Law<Interface>> {
    match (scenario.surfactant, scenario.membrane) {
        (Some(surfactant), _) => Rc::new(Surfactant::new(scenario.surface_tension, surfactant)),
        (_, Some(membrane)) => Rc::new(Membrane::new(scenario, membrane.bending)),
        _ => Rc::new(Capillary { tension: scenario.surface_tension }),
    }
}

/// The law of a scenario in three dimensions.
pub fn of_polyhedra(scenario: &Scenario) -> Rc<dyn Law<Polyhedra>> {
    Rc::new(Capillary { tension: scenario.surface_tension })
}
