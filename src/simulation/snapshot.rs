//! Stopping a run and going on with it: the sections of a snapshot that every run has. A medium may
//! add its own.

use super::{
    edit,
    medium::{Medium, Point, Saved, Shape},
    run::{Moment, Run, Trajectory},
};
use crate::{
    codec::{Sections, Tag},
    diagnostics::{
        Buckling, Coordinates, Examined, Frame, Given, Instability, Loss, Memory, StepError,
        Wrinkles,
    },
    flow::Forecasts,
    interface::Surface,
    law::Law,
    scenario::Scenario,
    scheme::Unstable,
};
use nalgebra::DVector;

/// The baseline's step and time, the roughness of the given outlines, and the place of a distortion.
const TIME: Tag = *b"TIME";
/// The interface, and its nodes one step earlier.
const CURVE: Tag = *b"CURV";
/// The law's fields on that interface, now and one step earlier.
const FIELDS: Tag = *b"FLDS";
/// The field of the user's own last step.
const OWN_FIELD: Tag = *b"ownf";
/// The ledger.
const BOOKS: Tag = *b"BOOK";
/// A wave that the last explicit step amplified.
const UNSTABLE: Tag = *b"UNST";
/// How that instability began.
const ONSET: Tag = *b"onst";
/// The first drop's centroid before the first step.
const CENTROID: Tag = *b"cent";
/// The time of the first split.
const SPLIT: Tag = *b"splt";
/// What the first nodes lost of the outlines that were given.
const LOST: Tag = *b"lost";
const BUCKLING: Tag = *b"buck";
/// The curve and the force of the latest flow, from which that is solved again.
const FLOW: Tag = *b"FLOW";
/// In three dimensions, 0.3.0 wrote the first three of these and the last as one section.
const SURFACE: Tag = *b"SURF";

impl<M: Medium> Run<M> {
    pub fn snapshot(&self) -> Vec<u8> {
        let Trajectory { curve, older, forecasts, ledger } = &self.trajectory;
        let Memory { given, distortion, unstable, instability, step_error, first_split, .. } =
            &self.memory;
        let mut sections = Sections::default();

        let writer = sections.add(TIME);
        writer.count(self.baseline.0 as usize);
        writer.list(&[self.baseline.1, given.longest, given.sharpest]);
        writer.list(&Coordinates::flatten(distortion.as_slice()));

        let writer = sections.add(CURVE);
        curve.write(writer);
        writer.list(&Coordinates::flatten(older.as_ref().map_or(&[], Surface::nodes)));

        if !self.scenario.has_constant_tension() {
            let writer = sections.add(FIELDS);
            [curve].into_iter().chain(older).for_each(|curve| curve.write_fields(writer));
        }

        ledger.write(sections.add(BOOKS));
        ledger.write_sections(&mut sections);
        if let Some(Unstable { at, longest }) = unstable {
            sections.add(UNSTABLE).list(&[at.x, at.y, *longest]);
        }
        if let Some(Instability { longest, edge_ratio }) = *instability {
            sections.add(ONSET).list(&[longest, edge_ratio]);
        }
        if let Some(centroid) = self.memory.first_centroid {
            sections.add(CENTROID).list(centroid.coordinates());
        }
        if !self.own_field.is_empty() {
            sections.add(OWN_FIELD).list(&self.own_field);
        }
        if !self.memory.losses.is_empty() {
            let numbers = self.memory.losses.iter().flat_map(|loss| [loss.share, loss.distance]);
            sections.add(LOST).list(&numbers.collect::<Vec<_>>());
        }
        let Buckling { growth, wrinkles } = self.memory.buckling;
        if growth > 0.0 {
            let Wrinkles { segment, rate, wavenumber } = wrinkles;
            sections.add(BUCKLING).list(&[growth, segment as f64, rate, wavenumber]);
        }
        step_error.write(&mut sections);
        if let Some(time) = first_split {
            sections.add(SPLIT).list(&[*time]);
        }

        let writer = sections.add(FLOW);
        M::Fluids::flux(self.medium.parts().1).0.write(writer);
        writer.list(self.medium.force().as_slice());

        forecasts.write_cache(&mut sections);
        self.medium.write(&mut sections);
        sections.into_bytes(&self.scenario)
    }

    /// `None` if the sections are not those of a run of this scenario.
    pub fn restore(scenario: Scenario, sections: &mut Sections) -> Option<Self> {
        Self::read(M::fluids(&scenario, None), scenario, sections)
    }

    pub(super) fn read(
        fluids: M::Fluids,
        scenario: Scenario,
        sections: &mut Sections,
    ) -> Option<Self> {
        divide_surface_section(sections);
        let (baseline, mut memory) = Self::read_memory(sections)?;
        let law = M::Shape::law(&scenario);
        let mut trajectory = Self::read_trajectory(&scenario, &*law, sections)?;
        let (known, force) = sections.read(FLOW, |reader| {
            Some((M::Shape::read(reader, &scenario)?, DVector::from_column_slice(reader.list()?)))
        })?;
        let Trajectory { curve, older, ledger, .. } = &mut trajectory;
        memory.step_error = StepError::read(sections, curve.nodes().len());
        let kinetic_energy = ledger.books().kinetic_energy;
        let saved = Saved { known: &known, force, older: older.as_ref(), kinetic_energy };
        let medium = M::read(fluids, &scenario, saved, sections)?;
        ledger.set_inflows(&medium.inflows(curve));
        let own_field = sections.read(OWN_FIELD, |reader| Some(reader.list()?.to_vec()));
        let (frame, region) = (Frame::new(&scenario), M::Shape::region(&scenario));
        Some(Self {
            scenario,
            frame,
            region,
            law,
            medium,
            trajectory,
            field: None,
            own_field: own_field.unwrap_or_default(),
            memory,
            baseline,
        })
    }

    fn read_memory(sections: &mut Sections) -> Option<(Moment, Memory<Point<M>>)> {
        let (baseline, mut memory) = sections.read(TIME, |reader| {
            let step = reader.count()? as u32;
            let &[time, longest, sharpest] = reader.list()? else { return None };
            let mut memory = Memory::<Point<M>>::new(Given { longest, sharpest });
            memory.distortion = Point::<M>::list(reader.list()?).next();
            Some(((step, time), memory))
        })?;
        memory.unstable = sections.read(UNSTABLE, |reader| {
            let &[x, y, longest] = reader.list()? else { return None };
            Some(Unstable { at: [x, y].into(), longest })
        });
        memory.instability = sections.read(ONSET, |reader| {
            let &[longest, edge_ratio] = reader.list()? else { return None };
            Some(Instability { longest, edge_ratio })
        });
        memory.first_centroid =
            sections.read(CENTROID, |reader| Point::<M>::list(reader.list()?).next());
        memory.first_split = sections.read(SPLIT, |reader| reader.list()?.first().copied());
        let loss = |&[share, distance]: &[f64; 2]| Loss { share, distance };
        memory.losses = sections
            .read(LOST, |reader| Some(reader.list()?.as_chunks().0.iter().map(loss).collect()))
            .unwrap_or_default();
        let buckling = sections.read(BUCKLING, |reader| {
            let &[growth, segment, rate, wavenumber] = reader.list()? else { return None };
            let wrinkles = Wrinkles { segment: segment as usize, rate, wavenumber };
            Some(Buckling { growth, wrinkles })
        });
        memory.buckling = buckling.unwrap_or_default();
        Some((baseline, memory))
    }

    fn read_trajectory(
        scenario: &Scenario,
        law: &dyn Law<M::Shape>,
        sections: &mut Sections,
    ) -> Option<Trajectory<M::Shape>> {
        let (mut curve, nodes): (_, Vec<_>) = sections.read(CURVE, |reader| {
            Some((M::Shape::read(reader, scenario)?, Point::<M>::list(reader.list()?).collect()))
        })?;
        let mut older = (nodes.len() == curve.nodes().len()).then(|| curve.moved(|k| nodes[k]));
        if !scenario.has_constant_tension() {
            sections.read(FIELDS, |reader| {
                let mut curves = [&mut curve].into_iter().chain(&mut older);
                curves.try_for_each(|curve| curve.read_fields(reader, scenario))
            })?;
        }
        let mut ledger = edit::ledger(scenario, law, &curve, 0.0);
        sections.read(BOOKS, |reader| ledger.read(reader))?;
        ledger.read_sections(sections);
        let forecasts = Forecasts::read_cache(sections, law.load(&curve));
        Some(Trajectory { curve, older, forecasts, ledger })
    }
}

/// Replaces a [`SURFACE`] section by those that it stands for.
fn divide_surface_section(sections: &mut Sections) -> Option<()> {
    let (step, lists, steps, books) = sections.read(SURFACE, |reader| {
        let step = reader.count()?;
        let lists: Option<Vec<_>> = (0..6).map(|_| reader.list().map(<[f64]>::to_vec)).collect();
        Some((step, lists?, reader.count()?, reader.list()?.to_vec()))
    })?;
    let [time, distortion, nodes, older, known, force] = &lists[..] else { return None };
    for (tag, count, lists) in [
        (TIME, Some(step), &[&[*time.first()?, 0.0, 0.0][..], distortion][..]),
        (CURVE, None, &[nodes, older]),
        (FLOW, None, &[known, force]),
        (BOOKS, Some(steps), &[&books]),
    ] {
        let writer = sections.add(tag);
        count.into_iter().for_each(|count| writer.count(count));
        lists.iter().for_each(|list| writer.list(list));
    }
    Some(())
}
