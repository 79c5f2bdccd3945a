//! The books of the two identities since a baseline. Every residual is measured here, from the
//! accepted curves, whatever the solver believes it enforced.

use super::codec::{Reader, Writer};
use crate::{flow::Powers, interface::Interface};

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

    /// The scheme's difference quotient for reaching `value`, times dt.
    fn difference(self, value: f64, is_bdf2: bool) -> f64 {
        if is_bdf2 {
            1.5 * (value - self.now) - 0.5 * (self.now - self.older)
        } else {
            value - self.now
        }
    }

    /// The value whose `difference` is `amount`.
    fn add(self, amount: f64, is_bdf2: bool) -> Self {
        self.then(
            self.now + if is_bdf2 { (2.0 * amount + self.now - self.older) / 3.0 } else { amount },
        )
    }
}

#[derive(Clone, Copy)]
struct Account {
    baseline: f64,
    inflow: f64,
    volume: Recent,
}

/// What a step did.
pub struct Entry<'a> {
    pub curve: &'a Interface,
    pub powers: Powers,
    /// <kappa, u . nu>. Without inertia it is dissipation minus work, over the surface tension; in
    /// those terms the energy identity keeps its meaning when the tension is zero.
    pub power: f64,
    /// Given with inertia.
    pub kinetic_energy: Option<f64>,
    pub is_bdf2: bool,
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
    drops: Vec<Account>,
    pub energy_residual: f64,
    pub volume_residual: f64,
}

impl Ledger {
    pub fn new(
        curve: &Interface,
        inflow: Vec<f64>,
        kinetic_energy: f64,
        surface_tension: f64,
        dt: f64,
    ) -> Self {
        let account =
            |(volume, inflow)| Account { baseline: volume, inflow, volume: Recent::new(volume) };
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
            drops: curve.volumes().into_iter().zip(inflow).map(account).collect(),
            energy_residual: 0.0,
            volume_residual: 0.0,
        }
    }

    /// The volumes after `steps` steps by the volume identity. Every scheme's form of it has this
    /// solution, and aiming at it rather than at the last volume keeps round-off from adding up.
    pub fn volumes_due(&self, steps: u32) -> Vec<f64> {
        self.drops
            .iter()
            .map(|drop| drop.baseline + drop.inflow * self.dt * f64::from(steps))
            .collect()
    }

    pub fn record(&mut self, Entry { curve, powers, power, kinetic_energy, is_bdf2 }: Entry) {
        let (dt, surface) = (self.dt, curve.surface());
        let growth = self.surface.difference(surface, is_bdf2);
        self.steps += 1;
        self.surface = self.surface.then(surface);
        self.dissipated = self.dissipated.add(dt * powers.dissipation, is_bdf2);
        self.work_done = self.work_done.add(dt * powers.work, is_bdf2);
        self.energy_residual = (growth + dt * power) / self.baseline_surface;
        if let Some(kinetic) = kinetic_energy {
            let gain = self.surface_tension * growth + self.kinetic.difference(kinetic, is_bdf2);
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
                (drop.volume.difference(volume, is_bdf2) - dt * drop.inflow) / drop.baseline;
            if residual.abs() > self.volume_residual.abs() {
                self.volume_residual = residual;
            }
            drop.volume = drop.volume.then(volume);
        }
    }

    /// Books a change of the nodes between steps. Its change of volume is left for the next
    /// residual to show, and the next step must not be one of BDF2.
    pub fn adapt(&mut self, curve: &Interface) {
        self.adapted += curve.surface() - self.surface.now;
        self.surface = Recent::new(curve.surface());
    }

    /// Divides an account between a drop of `curve` and the next, which it has split into.
    pub fn split(&mut self, curve: &Interface, drop: usize) {
        let Account { baseline, volume, .. } = self.drops[drop];
        let [lower, upper] = [drop, drop + 1].map(|piece| curve.volume(piece));
        let [first, second] =
            [lower, upper].map(|own| own / (lower + upper)).map(|share| Account {
                baseline: baseline * share,
                inflow: 0.0,
                volume: Recent::new(volume.now * share),
            });
        self.drops[drop] = first;
        self.drops.insert(drop + 1, second);
    }

    pub fn dissipated(&self) -> f64 {
        self.dissipated.now
    }

    pub fn work_done(&self) -> f64 {
        self.work_done.now
    }

    pub fn kinetic_energy(&self) -> f64 {
        self.kinetic.now
    }

    /// The share by which the last step changed the surface.
    pub fn last_change(&self) -> f64 {
        self.surface.now / self.surface.older - 1.0
    }

    pub fn adapt_energy(&self) -> f64 {
        self.surface_tension * self.adapted
    }

    pub fn volume_drift(&self) -> f64 {
        let dues = self.drops.iter().zip(self.volumes_due(self.steps));
        let gained: f64 = dues.map(|(drop, due)| drop.volume.now - due).sum();
        gained / self.drops.iter().map(|drop| drop.baseline).sum::<f64>()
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
