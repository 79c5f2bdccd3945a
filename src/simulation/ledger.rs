//! The books of the two identities since a baseline. Every residual is measured here, from the
//! accepted curves, whatever the solver believes it enforced.

use super::deformation::Moments;
use crate::{
    codec::{Reader, Sections, Tag, Writer},
    diagnostics::Books,
    flow::Powers,
    interface::Surface,
    mobility::Fluids,
    report::Report,
    scenario::Scenario,
    scheme::{Rule, Solution},
};

/// What the flow has carried out of the drops, and what was excused. Format 1 has neither.
const LEAKS: Tag = *b"LEAK";

/// A quantity now and one step earlier.
#[derive(Clone, Copy)]
struct Recent {
    now: f64,
    older: f64,
}

impl Recent {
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

    /// The value whose `difference` is `amount`.
    fn add(self, amount: f64, rule: Rule) -> Self {
        self.then(self.now + rule.change(amount, self.now - self.older))
    }
}

#[derive(Clone, Copy)]
struct Account {
    baseline: f64,
    inflow: f64,
    /// The drift that steps of the user's own have left, which later steps do not take back.
    excused: f64,
    volume: Recent,
}

impl Account {
    fn fed(&self, dt: f64, steps: u32) -> f64 {
        self.baseline + self.inflow * dt * f64::from(steps)
    }
}

/// What a step did.
pub struct Entry {
    pub powers: Powers,
    /// <kappa, u . nu>. Without inertia it is dissipation minus work, over the surface tension; in
    /// those terms the energy identity keeps its meaning when the tension is zero.
    pub power: f64,
    /// <1, u . nu> over all drops.
    pub outflow: f64,
    /// Given with inertia.
    pub kinetic_energy: Option<f64>,
    pub rule: Rule,
}

#[derive(Clone)]
pub struct Ledger {
    dt: f64,
    surface_tension: f64,
    /// Since the baseline.
    pub steps: u32,
    pub baseline_surface: f64,
    baseline_kinetic: f64,
    /// The surface that adapting has added.
    adapted: f64,
    surface: Recent,
    kinetic: Recent,
    dissipated: Recent,
    work_done: Recent,
    /// The volume that the flow has carried out through the interfaces, beyond a source's.
    carried: Recent,
    drops: Vec<Account>,
    energy_residual: f64,
    volume_residual: f64,
}

impl Ledger {
    pub fn new(
        &Scenario { dt, surface_tension, .. }: &Scenario,
        curve: &impl Surface,
        inflow: Vec<f64>,
        kinetic_energy: f64,
    ) -> Self {
        let account = |(baseline, inflow)| Account {
            baseline,
            inflow,
            excused: 0.0,
            volume: Recent::new(baseline),
        };
        Self {
            dt,
            surface_tension,
            steps: 0,
            baseline_surface: curve.surface(),
            baseline_kinetic: kinetic_energy,
            adapted: 0.0,
            surface: Recent::new(curve.surface()),
            kinetic: Recent::new(kinetic_energy),
            dissipated: Recent::new(0.0),
            work_done: Recent::new(0.0),
            carried: Recent::new(0.0),
            drops: curve.volumes().into_iter().zip(inflow).map(account).collect(),
            energy_residual: 0.0,
            volume_residual: 0.0,
        }
    }

    /// The volumes after `steps` steps by the volume identity. Every scheme's form of it has this
    /// solution, and aiming at it rather than at the last volume keeps round-off from adding up.
    pub fn volumes_due(&self, steps: u32) -> Vec<f64> {
        self.drops.iter().map(|drop| drop.fed(self.dt, steps) + drop.excused).collect()
    }

    /// Lets later steps keep the volumes as they are now.
    pub fn excuse_drift(&mut self) {
        for drop in &mut self.drops {
            drop.excused = drop.volume.now - drop.fed(self.dt, self.steps);
        }
    }

    pub fn record(
        &mut self,
        curve: &impl Surface,
        Entry { powers, power, outflow, kinetic_energy, rule }: Entry,
    ) {
        let (dt, surface) = (self.dt, curve.surface());
        let growth = self.surface.difference(surface, rule);
        self.steps += 1;
        self.surface = self.surface.then(surface);
        self.dissipated = self.dissipated.add(dt * powers.dissipation, rule);
        self.work_done = self.work_done.add(dt * powers.work, rule);
        let inflow: f64 = self.drops.iter().map(|drop| drop.inflow).sum();
        self.carried = self.carried.add(dt * (outflow - inflow), rule);
        self.energy_residual = (growth + dt * power) / self.baseline_surface;
        if let Some(kinetic) = kinetic_energy {
            let gain = self.surface_tension * growth + self.kinetic.difference(kinetic, rule);
            let baseline = self.surface_tension * self.baseline_surface + self.baseline_kinetic;
            // With no tension, a start from rest has no energy to measure against.
            let scale = if baseline > 0.0 { baseline } else { kinetic + self.dissipated.now };
            self.energy_residual =
                (gain + dt * (powers.dissipation - powers.work)) / scale.max(f64::MIN_POSITIVE);
            self.kinetic = self.kinetic.then(kinetic);
        }
        self.volume_residual = 0.0;
        for (drop, volume) in self.drops.iter_mut().zip(curve.volumes()) {
            let residual =
                (drop.volume.difference(volume, rule) - dt * drop.inflow) / drop.baseline;
            if residual.abs() > self.volume_residual.abs() {
                self.volume_residual = residual;
            }
            drop.volume = drop.volume.then(volume);
        }
    }

    /// Books a change of the nodes between steps. Its change of volume is left for the next
    /// residual to show, and the next step must not be one of BDF2.
    pub fn adapt(&mut self, curve: &impl Surface) {
        self.adapted += curve.surface() - self.surface.now;
        self.surface = Recent::new(curve.surface());
    }

    /// Divides an account between a drop of `curve` and the next, which it has split into.
    pub fn split(&mut self, curve: &impl Surface, drop: usize) {
        let Account { baseline, excused, volume, .. } = self.drops[drop];
        let [lower, upper] = [drop, drop + 1].map(|piece| curve.volume(piece));
        let [first, second] =
            [lower, upper].map(|own| own / (lower + upper)).map(|share| Account {
                baseline: baseline * share,
                inflow: 0.0,
                excused: excused * share,
                volume: Recent::new(volume.now * share),
            });
        self.drops[drop] = first;
        self.drops.insert(drop + 1, second);
    }

    pub fn inflows(&self) -> Vec<f64> {
        self.drops.iter().map(|drop| drop.inflow).collect()
    }

    /// What the warnings need to know.
    pub fn books(&self) -> Books {
        let released =
            self.surface_tension * (self.baseline_surface + self.adapted - self.surface.now);
        let stirred = self.kinetic.now - self.baseline_kinetic + self.dissipated.now;
        Books {
            missing: released + self.work_done.now - stirred,
            steps: self.steps,
            dissipated: self.dissipated.now,
            work_done: self.work_done.now,
            kinetic_energy: self.kinetic.now,
            last_change: self.surface.now / self.surface.older - 1.0,
        }
    }

    /// The report of the step just recorded, which reached this `step` and `time` of the run.
    pub fn report<F: Fluids>(
        &self,
        step: u32,
        time: f64,
        solution: &Solution<F>,
        powers: Powers,
        shape: Moments,
    ) -> Report {
        let baseline: f64 = self.drops.iter().map(|drop| drop.baseline).sum();
        let gain = |drop: &Account| drop.volume.now - drop.fed(self.dt, self.steps);
        Report {
            step,
            time,
            energy: self.surface_tension * self.surface.now,
            volume: self.drops.iter().map(|drop| drop.volume.now).sum(),
            dissipation: powers.dissipation + self.surface_tension * solution.dissipation,
            work: powers.work,
            dissipated: self.dissipated.now,
            work_done: self.work_done.now,
            energy_residual: self.energy_residual,
            volume_residual: self.volume_residual,
            volume_drift: self.drops.iter().map(gain).sum::<f64>() / baseline,
            lambda_energy: solution.unknowns.lambda_energy,
            lambda_volume: solution.unknowns.lambda_volume.clone(),
            newton_iterations: solution.iterations,
            enforced: solution.enforced,
            fall_back: solution.fall_back,
            adapt_energy: self.surface_tension * self.adapted,
            kinetic_energy: self.kinetic.now,
            flux_drift: self.carried.now / baseline,
            edge_ratio: solution.curve.edge_ratio(),
            lambda_kinetic: 0.0,
            deformation: shape.deformation(),
            angle: shape.angle(),
        }
    }

    /// What a snapshot keeps, in its order.
    fn numbers(&mut self) -> Vec<&mut f64> {
        let mut numbers =
            vec![&mut self.baseline_surface, &mut self.baseline_kinetic, &mut self.adapted];
        for Recent { now, older } in
            [&mut self.surface, &mut self.kinetic, &mut self.dissipated, &mut self.work_done]
        {
            numbers.extend([now, older]);
        }
        for Account { baseline, volume: Recent { now, older }, .. } in &mut self.drops {
            numbers.extend([baseline, now, older]);
        }
        numbers
    }

    pub fn write(&self, writer: &mut Writer) {
        writer.count(self.steps as usize);
        writer.list(&self.clone().numbers().into_iter().map(|number| *number).collect::<Vec<_>>());
    }

    pub fn write_leaks(&self, sections: &mut Sections) {
        let writer = sections.add(LEAKS);
        writer.list(&[self.carried.now, self.carried.older]);
        writer.list(&self.drops.iter().map(|drop| drop.excused).collect::<Vec<_>>());
    }

    /// Without that section, `fluxDrift` counts from the snapshot.
    pub fn read_leaks(&mut self, sections: &mut Sections) {
        sections.read(LEAKS, |reader| {
            let &[now, older] = reader.list()? else { return None };
            self.carried = Recent { now, older };
            let excused = reader.list_of(self.drops.len())?;
            self.drops.iter_mut().zip(excused).for_each(|(drop, value)| drop.excused = *value);
            Some(())
        });
    }

    /// Fills in a new ledger of the same drops.
    pub fn read(&mut self, reader: &mut Reader) -> Option<()> {
        self.steps = reader.count()? as u32;
        let numbers = self.numbers();
        let values = reader.list_of(numbers.len())?;
        numbers.into_iter().zip(values).for_each(|(number, value)| *number = *value);
        (self.baseline_surface > 0.0 && self.drops.iter().all(|drop| drop.baseline > 0.0))
            .then_some(())
    }
}
