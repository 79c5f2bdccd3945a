//! The accounts of the energy and volume identities since a baseline.
//!
//! Every residual is computed here, from the energies and volumes of the accepted curves, whatever
//! the solver believes that it enforced. The ledger takes them as numbers, and knows no geometry and
//! no law of the interface. The interface's energy and power come in a `unit`, such as the surface
//! tension, so that their identity keeps its meaning when that unit is zero.

use crate::{
    codec::{Reader, Sections, Tag, Writer},
    diagnostics::Books,
    flow::Powers,
    scheme::Rule,
};

/// The volume that the flow has carried out of the drops, and each drop's `offset`. Format 1 has
/// neither.
const LEAKS: Tag = *b"LEAK";
/// The [`Books`] at the baseline, where an edit kept them.
const EARLIER: Tag = *b"past";
/// The user's own energy.
const OWN: Tag = *b"OWNE";
/// The law's invariants at the baseline, and the scale of its energy.
const INVARIANTS: Tag = *b"KEPT";

/// A quantity now and one step earlier, which is all that a time rule needs of it.
#[derive(Clone, Copy)]
struct TwoLevels {
    now: f64,
    older: f64,
}

impl TwoLevels {
    fn new(value: f64) -> Self {
        Self { now: value, older: value }
    }

    fn then(self, value: f64) -> Self {
        Self { now: value, older: self.now }
    }

    /// The rule's difference quotient for reaching `value`, times dt.
    fn difference(self, value: f64, rule: Rule) -> f64 {
        rule.difference(value - self.now, self.now - self.older)
    }

    /// Integrates over one step: the next value is the one whose `difference` is `amount`.
    fn add(self, amount: f64, rule: Rule) -> Self {
        self.then(self.now + rule.change(amount, self.now - self.older))
    }
}

/// One drop's volume.
#[derive(Clone, Copy)]
struct Account {
    baseline: f64,
    /// The rate at which it should grow.
    inflow: f64,
    /// The drift that steps of the user's own have left, which later steps do not take back.
    offset: f64,
    volume: TwoLevels,
}

impl Account {
    /// The exact volume, this many steps after the baseline.
    fn exact(&self, dt: f64, steps: u32) -> f64 {
        self.baseline + self.inflow * dt * f64::from(steps)
    }
}

/// An energy that the user defines, in plain units, at the two ends of a step.
#[derive(Clone, Copy)]
pub struct OwnEnergy {
    pub before: f64,
    pub after: f64,
}

/// What a step did.
pub struct Entry {
    /// The interface's energy after the step, in the ledger's unit.
    pub energy: f64,
    /// The power that the interface gave the fluids, in that unit. Without inertia it equals the
    /// dissipation less the work.
    pub power: f64,
    /// If given, it takes the place of `energy` in the residual, and `power` is in plain units too.
    pub own_energy: Option<OwnEnergy>,
    pub volumes: Vec<f64>,
    /// What the law keeps constant beside them.
    pub invariants: Vec<f64>,
    /// The flux of the computed velocity out of all drops.
    pub outflow: f64,
    pub powers: Powers,
    /// Given with inertia.
    pub kinetic_energy: Option<f64>,
    pub rule: Rule,
}

/// The ledger's part of a [`Report`](crate::Report), under the same names.
pub struct Totals {
    pub energy: f64,
    pub volume: f64,
    pub dissipated: f64,
    pub work_done: f64,
    pub energy_residual: f64,
    pub volume_residual: f64,
    pub volume_drift: f64,
    pub adapt_energy: f64,
    pub flux_drift: f64,
    /// The relative change of the invariant that has changed most.
    pub invariant_drift: f64,
}

#[derive(Clone)]
pub struct Ledger {
    dt: f64,
    unit: f64,
    /// Since the baseline.
    pub steps: u32,
    baseline_energy: f64,
    /// For a law with invariants, whose energy need not be positive: what stands in for it as a scale.
    scale: Option<f64>,
    /// Those invariants at the baseline, and now.
    invariants: [Vec<f64>; 2],
    baseline_kinetic: f64,
    /// The energy that adapting the nodes has added.
    adapted: f64,
    energy: TwoLevels,
    kinetic: TwoLevels,
    dissipated: TwoLevels,
    work_done: TwoLevels,
    /// The volume that the flow has carried out through the interfaces, beyond the inflows.
    carried: TwoLevels,
    drops: Vec<Account>,
    energy_residual: f64,
    volume_residual: f64,
    /// While steps bring their own energy: that before the first of them, and that after the last.
    own: Option<OwnEnergy>,
    /// The sums from before the baseline that the warnings still count.
    earlier: Books,
}

impl Ledger {
    /// With this state as the baseline, and no inflows.
    pub fn new(dt: f64, (energy, unit): (f64, f64), volumes: &[f64], kinetic_energy: f64) -> Self {
        let account = |&baseline: &f64| Account {
            baseline,
            inflow: 0.0,
            offset: 0.0,
            volume: TwoLevels::new(baseline),
        };
        Self {
            dt,
            unit,
            steps: 0,
            baseline_energy: energy,
            scale: None,
            invariants: Default::default(),
            baseline_kinetic: kinetic_energy,
            adapted: 0.0,
            energy: TwoLevels::new(energy),
            kinetic: TwoLevels::new(kinetic_energy),
            dissipated: TwoLevels::new(0.0),
            work_done: TwoLevels::new(0.0),
            carried: TwoLevels::new(0.0),
            drops: volumes.iter().map(account).collect(),
            energy_residual: 0.0,
            volume_residual: 0.0,
            own: None,
            earlier: Books::default(),
        }
    }

    /// The same for a law with these invariants, if it has any, and this scale of its energy.
    pub fn keeping(self, invariants: Vec<f64>, scale: f64) -> Self {
        let scale = (!invariants.is_empty()).then_some(scale);
        Self { scale, invariants: [invariants.clone(), invariants], ..self }
    }

    /// What a change of the interface's energy is measured against.
    pub fn energy_scale(&self) -> f64 {
        self.scale.unwrap_or(self.baseline_energy)
    }

    /// Makes the present state the baseline, but keeps the last step's changes, which BDF2 needs,
    /// and the sums that the warnings need.
    pub fn rebase(&mut self) {
        self.earlier = self.books();
        self.own = self.own.map(|own| OwnEnergy { before: own.after, ..own });
        (self.baseline_energy, self.baseline_kinetic) = (self.energy.now, self.kinetic.now);
        (self.steps, self.adapted) = (0, 0.0);
        self.invariants[0] = self.invariants[1].clone();
        for sum in [&mut self.dissipated, &mut self.work_done, &mut self.carried] {
            *sum = TwoLevels { now: 0.0, older: sum.older - sum.now };
        }
        for drop in &mut self.drops {
            (drop.baseline, drop.offset) = (drop.volume.now, 0.0);
        }
    }

    pub fn inflows(&self) -> Vec<f64> {
        self.drops.iter().map(|drop| drop.inflow).collect()
    }

    pub fn set_inflows(&mut self, inflows: &[f64]) {
        self.drops.iter_mut().zip(inflows).for_each(|(drop, inflow)| drop.inflow = *inflow);
    }

    /// The volumes after `steps` steps by the volume identity. Every scheme's form of it has this
    /// solution, and aiming at it rather than at the last volume keeps round-off from adding up.
    pub fn volumes_due(&self, steps: u32) -> Vec<f64> {
        self.drops.iter().map(|drop| drop.exact(self.dt, steps) + drop.offset).collect()
    }

    /// Lets later steps start from the volumes as they are now. The drift is still reported.
    pub fn accept_drift(&mut self) {
        for drop in &mut self.drops {
            drop.offset = drop.volume.now - drop.exact(self.dt, self.steps);
        }
    }

    pub fn record(&mut self, entry: Entry) {
        let Entry { energy, power, volumes, outflow, powers, kinetic_energy, rule, .. } = entry;
        self.invariants[1] = entry.invariants;
        let (dt, growth) = (self.dt, self.energy.difference(energy, rule));
        self.steps += 1;
        self.energy = self.energy.then(energy);
        self.dissipated = self.dissipated.add(dt * powers.dissipation, rule);
        self.work_done = self.work_done.add(dt * powers.work, rule);
        let inflow: f64 = self.drops.iter().map(|drop| drop.inflow).sum();
        self.carried = self.carried.add(dt * (outflow - inflow), rule);
        self.energy_residual = (growth + dt * power) / self.energy_scale();
        self.own = entry.own_energy.map(|OwnEnergy { before, after }| {
            let baseline = self.own.map_or(before, |own| own.before);
            // An energy that starts at zero is measured against what it has become.
            let scale =
                if baseline == 0.0 { after.abs().max(self.dissipated.now) } else { baseline.abs() };
            self.energy_residual = (after - before + dt * power) / scale.max(f64::MIN_POSITIVE);
            OwnEnergy { before: baseline, after }
        });
        if let Some(kinetic) = kinetic_energy {
            let gain = self.unit * growth + self.kinetic.difference(kinetic, rule);
            let baseline = self.unit * self.energy_scale() + self.baseline_kinetic;
            // If the interface has no energy, a start from rest has none to measure against.
            let scale = if baseline > 0.0 { baseline } else { kinetic + self.dissipated.now };
            self.energy_residual =
                (gain + dt * (powers.dissipation - powers.work)) / scale.max(f64::MIN_POSITIVE);
            self.kinetic = self.kinetic.then(kinetic);
        }
        self.volume_residual = 0.0;
        for (drop, volume) in self.drops.iter_mut().zip(volumes) {
            let residual =
                (drop.volume.difference(volume, rule) - dt * drop.inflow) / drop.baseline;
            if residual.abs() > self.volume_residual.abs() {
                self.volume_residual = residual;
            }
            drop.volume = drop.volume.then(volume);
        }
    }

    /// Records a change of the nodes between steps, which left this `energy`. Any change of volume
    /// shows in the next residual. The next step must not be one of BDF2.
    pub fn adapt(&mut self, energy: f64) {
        self.adapted += energy - self.energy.now;
        self.energy = TwoLevels::new(energy);
    }

    /// Divides a drop's account between the two pieces, of these volumes, into which it has split.
    pub fn split(&mut self, drop: usize, [lower, upper]: [f64; 2]) {
        let Account { baseline, offset, volume, .. } = self.drops[drop];
        let [first, second] =
            [lower, upper].map(|own| own / (lower + upper)).map(|share| Account {
                baseline: baseline * share,
                inflow: 0.0,
                offset: offset * share,
                volume: TwoLevels::new(volume.now * share),
            });
        self.drops[drop] = first;
        self.drops.insert(drop + 1, second);
    }

    /// What the warnings need to know.
    pub fn books(&self) -> Books {
        let released = self.unit * (self.baseline_energy + self.adapted - self.energy.now);
        let spent = self.kinetic.now - self.baseline_kinetic + self.dissipated.now;
        Books {
            missing: self.earlier.missing + (released + self.work_done.now - spent),
            steps: self.earlier.steps + self.steps,
            dissipated: self.earlier.dissipated + self.dissipated.now,
            work_done: self.earlier.work_done + self.work_done.now,
            kinetic_energy: self.kinetic.now,
        }
    }

    /// The user's own energy, if the last step brought one.
    pub fn own_energy(&self) -> Option<f64> {
        self.own.map(|own| own.after)
    }

    /// After the step just recorded.
    pub fn totals(&self) -> Totals {
        let baseline: f64 = self.drops.iter().map(|drop| drop.baseline).sum();
        let gain = |drop: &Account| drop.volume.now - drop.exact(self.dt, self.steps);
        let [then, now] = &self.invariants;
        let drifts =
            then.iter().zip(now).filter(|(then, _)| **then > 0.0).map(|(a, b)| (b - a) / a);
        Totals {
            invariant_drift: drifts.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0),
            energy: self.own_energy().unwrap_or(self.unit * self.energy.now),
            volume: self.drops.iter().map(|drop| drop.volume.now).sum(),
            dissipated: self.dissipated.now,
            work_done: self.work_done.now,
            energy_residual: self.energy_residual,
            volume_residual: self.volume_residual,
            volume_drift: self.drops.iter().map(gain).sum::<f64>() / baseline,
            adapt_energy: self.unit * self.adapted,
            flux_drift: self.carried.now / baseline,
        }
    }

    /// What the ledger's main section of a snapshot keeps, in its order.
    fn numbers(&mut self) -> Vec<&mut f64> {
        let mut numbers =
            vec![&mut self.baseline_energy, &mut self.baseline_kinetic, &mut self.adapted];
        for TwoLevels { now, older } in
            [&mut self.energy, &mut self.kinetic, &mut self.dissipated, &mut self.work_done]
        {
            numbers.extend([now, older]);
        }
        for Account { baseline, volume: TwoLevels { now, older }, .. } in &mut self.drops {
            numbers.extend([baseline, now, older]);
        }
        numbers
    }

    pub fn write(&self, writer: &mut Writer) {
        writer.count(self.steps as usize);
        writer.list(&self.clone().numbers().into_iter().map(|number| *number).collect::<Vec<_>>());
    }

    /// Fills in a new ledger of the same drops.
    pub fn read(&mut self, reader: &mut Reader) -> Option<()> {
        self.steps = reader.count()? as u32;
        let numbers = self.numbers();
        let values = reader.list_of(numbers.len())?;
        numbers.into_iter().zip(values).for_each(|(number, value)| *number = *value);
        (self.energy_scale() > 0.0 && self.drops.iter().all(|drop| drop.baseline > 0.0))
            .then_some(())
    }

    /// Writes what the main section does not hold.
    pub fn write_sections(&self, sections: &mut Sections) {
        let writer = sections.add(LEAKS);
        writer.list(&[self.carried.now, self.carried.older]);
        writer.list(&self.drops.iter().map(|drop| drop.offset).collect::<Vec<_>>());
        if let Some(scale) = self.scale {
            let writer = sections.add(INVARIANTS);
            writer.list(&self.invariants[0]);
            writer.list(&[scale]);
        }
        if let Some(OwnEnergy { before, after }) = self.own {
            sections.add(OWN).list(&[before, after]);
        }
        let Books { steps, dissipated, work_done, missing, .. } = self.earlier;
        if steps > 0 {
            let writer = sections.add(EARLIER);
            writer.count(steps as usize);
            writer.list(&[dissipated, work_done, missing]);
        }
    }

    /// Without these sections, their sums count from the snapshot.
    pub fn read_sections(&mut self, sections: &mut Sections) {
        sections.read(LEAKS, |reader| {
            let &[now, older] = reader.list()? else { return None };
            self.carried = TwoLevels { now, older };
            let offsets = reader.list_of(self.drops.len())?;
            self.drops.iter_mut().zip(offsets).for_each(|(drop, value)| drop.offset = *value);
            Some(())
        });
        sections.read(INVARIANTS, |reader| {
            self.invariants[0] = reader.list_of(self.invariants[1].len())?.to_vec();
            self.scale = Some(*reader.list()?.first().filter(|&&scale| scale > 0.0)?);
            Some(())
        });
        self.own = sections.read(OWN, |reader| {
            let &[before, after] = reader.list()? else { return None };
            Some(OwnEnergy { before, after })
        });
        sections.read(EARLIER, |reader| {
            let steps = reader.count()? as u32;
            let &[dissipated, work_done, missing] = reader.list()? else { return None };
            self.earlier = Books { steps, dissipated, work_done, missing, ..Books::default() };
            Some(())
        });
    }
}
