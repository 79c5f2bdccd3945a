//! What makes the solves cheap. Nothing here changes a result beyond the solver's tolerance.

mod band;
mod cache;
pub(super) mod correction;
mod forecast;
pub(super) mod reuse;
mod strategy;
pub mod window;

pub use forecast::Forecasts;
pub use strategy::Strategy;

use super::{Bulk, Handover, Placement};
use crate::interface::Surface;
use reuse::{Factors, Reuse, Tally};
use std::rc::Rc;
use window::Window;

impl Bulk {
    pub(super) fn choose_factors(&self, placement: &Rc<Placement>, handover: Handover) -> Reuse {
        let curve = &placement.curve;
        let window = handover.reuse.and_then(|reuse| reuse.factors.window);
        let serves =
            |reuse: &&Reuse| placement.strategy == Strategy::Corrected && reuse.is_akin(placement);
        let Some(reuse) = handover.reuse.filter(serves) else {
            return Reuse::new(self.factors(placement.clone(), window), curve, Tally::default());
        };
        if reuse.tally.pause == 0 && !reuse.is_worn() {
            return reuse.clone();
        }
        let ahead = reuse.ahead(curve).filter(|ahead| ahead.check(self.region()).is_ok());
        let ahead = ahead.and_then(|ahead| self.place(&ahead, handover).ok());
        let factored = ahead.map_or_else(|| placement.clone(), Rc::new);
        Reuse::new(self.factors(factored, window), curve, reuse.tally)
    }

    /// New factors of this problem, in the `old` window if that serves.
    pub(super) fn factors(&self, of: Rc<Placement>, old: Option<Window>) -> Factors {
        let window = self.uniform.as_ref().and_then(|(grid, _)| Window::follow(old, grid, &of));
        Factors { of, window }
    }
}
