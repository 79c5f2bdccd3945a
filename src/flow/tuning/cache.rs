//! The tuning's state in a snapshot, with which a run goes on to the same last bit. A section that
//! is missing or unreadable is done without, so a change of layout needs only a new tag.

use super::{
    Strategy,
    reuse::{Factors, Reuse, Tally},
    window::Window,
};
use crate::{
    codec::{Reader, Sections, Tag},
    flow::{Bulk, Flow, Handover},
    interface::Rectangle,
};
use std::rc::Rc;

const REUSE: Tag = *b"reus";
const WINDOW: Tag = *b"wind";

/// What a snapshot kept of the factors.
pub struct Cache {
    reuse: Option<Reuse>,
    window: Option<Window>,
}

impl Flow {
    pub fn write_cache(&self, sections: &mut Sections) {
        let Reuse { factors, origin, tally } = &self.reuse;
        if self.placement.strategy == Strategy::Corrected {
            let Tally { stages, solves, latest, pause, patience } = *tally;
            let writer = sections.add(REUSE);
            writer.curve(origin);
            writer.curve(&factors.of.curve);
            writer.list(&[stages, solves, latest, pause, patience].map(f64::from));
        }
        if let Some(Window { bounds, first, age }) = factors.window {
            let writer = sections.add(WINDOW);
            writer.points(&[bounds.low, bounds.high, first.low, first.high]);
            writer.count(age as usize);
        }
    }
}

impl Bulk {
    pub fn read_cache(&self, sections: &mut Sections) -> Cache {
        let window = sections.read(WINDOW, read_window);
        Cache { reuse: sections.read(REUSE, |reader| self.read_reuse(reader, window)), window }
    }

    fn read_reuse(&self, reader: &mut Reader, window: Option<Window>) -> Option<Reuse> {
        let mut curve = || reader.curve(self.layout.geometry, self.region());
        let (origin, factored) = (curve()?, curve()?);
        let of = Rc::new(self.place(&factored, Handover::default()).ok()?);
        let counts: [f64; 5] = reader.list()?.try_into().ok()?;
        let [stages, solves, latest, pause, patience] = counts.map(|count| count.min(1e9) as u32);
        let tally = Tally { stages, solves, latest, pause, patience };
        Some(Reuse { factors: Factors { of, window }, origin, tally })
    }
}

fn read_window(reader: &mut Reader) -> Option<Window> {
    let [a, b, c, d] = reader.points()?.try_into().ok()?;
    let [bounds, first] = [(a, b), (c, d)].map(|(low, high)| Rectangle { low, high });
    Some(Window { bounds, first, age: reader.count()? as u32 })
}

impl Cache {
    /// With which to solve the snapshot's flow again.
    pub fn handover(&self) -> Handover<'_> {
        Handover { reuse: self.reuse.as_ref(), ..Handover::default() }
    }

    /// Undoes what that solve did to the factors' age.
    pub fn restore(self, flow: &mut Flow) {
        match self.reuse {
            Some(reuse) => flow.reuse = reuse,
            None => flow.reuse.factors.window = self.window.or(flow.reuse.factors.window),
        }
    }
}
