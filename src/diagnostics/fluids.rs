//! Which checks apply in which fluids.

use super::{Examined, Found, Situation, Subject};
use crate::{
    flow::{
        Bulk, Flow,
        geometric::{self, Geometric},
        slab::{self, Slab},
    },
    interface::{
        Interface,
        polyhedra::{self, Polyhedra},
    },
};
use nalgebra::DVector;

impl Examined for Bulk {
    type Flow = Flow;

    fn flux(flow: &Flow) -> (&Interface, &DVector<f64>) {
        (&flow.placement.curve, &flow.response.flux)
    }

    fn check_drop(drop: &Subject) -> Vec<Found> {
        vec![
            drop.size(),
            drop.nodes(),
            drop.contrast(),
            drop.film(),
            drop.reynolds(),
            drop.step(),
            drop.damping(),
            drop.propulsion(),
            drop.speed(),
            drop.surfactant(),
            drop.membrane(),
        ]
    }

    fn check_all(run: &Situation) -> Found {
        run.law_on_cut_cells().or_else(|| run.wrinkling()).or_else(|| run.misweighed())
    }
}

impl Examined for Slab {
    type Flow = slab::Flow;

    fn flux(flow: &slab::Flow) -> (&Polyhedra, &DVector<f64>) {
        (&flow.surface, &flow.response.flux)
    }

    fn check_drop(drop: &Subject<Self>) -> Vec<Found<polyhedra::Point>> {
        let [size, nodes] = [drop.size(), drop.nodes()];
        let slow = (size.is_none() && nodes.is_none()).then(|| drop.relaxation()).flatten();
        vec![size, nodes, drop.contrast(), drop.film(), drop.reynolds(), drop.step(), slow]
    }
}

impl Examined for Geometric {
    type Flow = geometric::Flow;

    fn flux(flow: &geometric::Flow) -> (&Interface, &DVector<f64>) {
        (&flow.curve, &flow.flux)
    }

    fn check_drop(drop: &Subject<Self>) -> Vec<Found> {
        vec![drop.nodes(), drop.step()]
    }
}
