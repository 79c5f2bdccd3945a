//! The books of the two identities since a baseline. Every residual is measured here, from the
//! accepted curves, whatever the solver believes it enforced.

use crate::{bulk::Flow, interface::Interface};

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

#[derive(Clone)]
struct Account {
    baseline: f64,
    inflow: f64,
    area: Recent,
}

#[derive(Clone)]
pub struct Ledger {
    dt: f64,
    /// Since the baseline.
    pub steps: u32,
    baseline_length: f64,
    length: Recent,
    drops: Vec<Account>,
    dissipated: Recent,
    work_done: Recent,
    pub energy_residual: f64,
    pub volume_residual: f64,
}

impl Ledger {
    pub fn new(curve: &Interface, inflow: Vec<f64>, dt: f64) -> Self {
        let account = |(area, inflow)| Account { baseline: area, inflow, area: Recent::new(area) };
        Self {
            dt,
            steps: 0,
            baseline_length: curve.length(),
            length: Recent::new(curve.length()),
            drops: curve.areas().into_iter().zip(inflow).map(account).collect(),
            dissipated: Recent::new(0.0),
            work_done: Recent::new(0.0),
            energy_residual: 0.0,
            volume_residual: 0.0,
        }
    }

    /// The areas after `steps` steps by the volume identity. Every scheme's form of it has this
    /// solution, and aiming at it rather than at the last area keeps round-off from adding up.
    pub fn areas_due(&self, steps: u32) -> Vec<f64> {
        self.drops
            .iter()
            .map(|drop| drop.baseline + drop.inflow * self.dt * f64::from(steps))
            .collect()
    }

    /// The books after a step to `curve`. `power` is dissipation minus work, over the surface
    /// tension; in those terms the energy identity keeps its meaning when the tension is zero.
    pub fn then(&self, curve: &Interface, flow: &Flow, power: f64, is_bdf2: bool) -> Self {
        let length = curve.length();
        let mut next = Self {
            steps: self.steps + 1,
            length: self.length.then(length),
            dissipated: self.dissipated.add(self.dt * flow.dissipation, is_bdf2),
            work_done: self.work_done.add(self.dt * flow.work, is_bdf2),
            energy_residual: (self.length.difference(length, is_bdf2) + self.dt * power)
                / self.baseline_length,
            volume_residual: 0.0,
            ..self.clone()
        };
        for (drop, area) in next.drops.iter_mut().zip(curve.areas()) {
            let residual =
                (drop.area.difference(area, is_bdf2) - self.dt * drop.inflow) / drop.baseline;
            if residual.abs() > next.volume_residual.abs() {
                next.volume_residual = residual;
            }
            drop.area = drop.area.then(area);
        }
        next
    }

    pub fn dissipated(&self) -> f64 {
        self.dissipated.now
    }

    pub fn work_done(&self) -> f64 {
        self.work_done.now
    }

    /// The last step's gain of energy, over the baseline energy.
    pub fn energy_gain(&self) -> f64 {
        (self.length.now - self.length.older) / self.baseline_length
    }

    pub fn volume_drift(&self) -> f64 {
        let gained: f64 = self
            .drops
            .iter()
            .zip(self.areas_due(self.steps))
            .map(|(drop, due)| drop.area.now - due)
            .sum();
        gained / self.drops.iter().map(|drop| drop.baseline).sum::<f64>()
    }
}
