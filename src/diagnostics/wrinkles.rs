//! The wrinkling of a compressed membrane, by the linear theory of a flat one.
//!
//! Under the compression p = -zeta, a wave of the wavenumber k grows at the rate
//! (p k - B k^3) / (2 (mu_in + mu_out)), which is greatest at k^2 = p / (3 B). A stretch that is held
//! at its ends buckles only if the integral of sqrt(p / B) along it exceeds 2 pi.

use super::{
    Examined, Found, Inspected, Situation,
    finding::Finding,
    frame::{number, rounded},
    remedies,
};
use crate::{
    error::Cause,
    interface::{Interface, Surface},
    record::record,
    remedy,
    report::WarningCode,
    scenario::Scenario,
    scheme::Point,
};
use std::f64::consts::TAU;

/// Wrinkles may grow by e to this power in a step. A longer implicit step damps them, and so holds
/// a shape that should buckle.
const GROWTH_A_STEP: f64 = 0.75;
/// The fewest segments and cells in a wavelength.
const FEWEST: [f64; 2] = [4.0, 1.5];
/// Wrinkles that have grown by e to this power have magnified the mesh's own error until it shows.
/// They need this many segments and cells in a wavelength.
const GROWN: f64 = 4.5;
const FEWEST_GROWN: f64 = 12.0;

/// The wave that grows fastest.
#[derive(Clone, Copy, Default)]
pub struct Wrinkles {
    pub segment: usize,
    pub rate: f64,
    pub wavenumber: f64,
}

impl Wrinkles {
    /// On any of the membranes, from the tension of each segment.
    pub fn of(scenario: &Scenario, curve: &Interface, tensions: &[f64]) -> Option<Self> {
        let (bending, lengths, mut found) = (scenario.membrane?.bending, curve.measures(), None);
        for range in &curve.ranges {
            let first = range.clone().find(|&j| tensions[j] >= 0.0).unwrap_or(range.start);
            let (mut phase, mut hardest) = (0.0, first);
            for j in (first..range.end).chain(range.start..first) {
                if tensions[j] >= 0.0 || tensions[j] < tensions[hardest] {
                    hardest = j;
                }
                let own = (-tensions[j] / bending).sqrt() * lengths[j];
                phase = if tensions[j] < 0.0 { phase + own } else { 0.0 };
                if phase > TAU && found.is_none_or(|other| tensions[hardest] < tensions[other]) {
                    found = Some(hardest);
                }
            }
        }
        let wavenumber = (-tensions[found?] / (3.0 * bending)).sqrt();
        let viscosity = scenario.inside.viscosity + scenario.outside.viscosity;
        Some(Self { segment: found?, rate: bending * wavenumber.powi(3) / viscosity, wavenumber })
    }
}

/// The present spell of wrinkling, or one in which the wrinkles have grown.
#[derive(Clone, Copy, Default)]
pub struct Buckling {
    /// The integral of the rate over time.
    pub growth: f64,
    /// The fastest so far.
    pub wrinkles: Wrinkles,
}

impl Buckling {
    pub fn record(&mut self, now: Option<Wrinkles>, dt: f64) {
        if let Some(now) = now {
            self.growth += now.rate * dt;
            self.wrinkles = if now.rate > self.wrinkles.rate { now } else { self.wrinkles };
        } else if self.growth < GROWN {
            *self = Self::default();
        }
    }
}

impl<F: Examined> Situation<'_, F> {
    /// Whether the steps, the nodes and the cells can follow a membrane's wrinkles.
    pub(super) fn wrinkling(&self) -> Found<Point<F>> {
        let (Self { scenario, curve, frame, .. }, past) = (self, self.memory.buckling);
        let now = curve.wrinkles(scenario).unwrap_or_default();
        let has_grown = past.growth > GROWN && past.wrinkles.rate > now.rate;
        let Wrinkles { segment, rate, wavenumber } = if has_grown { past.wrinkles } else { now };
        let at = *curve.nodes().get(segment).filter(|_| rate > 0.0)?;
        let drop = self.drop_near(at);
        let spacing = curve.survey(drop, frame.cell).spacing;
        let [segments, cells] = if past.growth > GROWN { [FEWEST_GROWN; 2] } else { FEWEST };
        let cell = if scenario.has_cut_cells() { frame.cell } else { 0.0 };
        let wavelength = TAU / wavenumber;
        let dt = rounded(GROWTH_A_STEP / (3.0 * rate), 1).min(scenario.dt);
        let (code, what, remedy) = if scenario.dt * now.rate > GROWTH_A_STEP {
            let what = "grow faster than the time step can follow. Reduce dt to";
            (
                WarningCode::LongStep,
                format!("{what} {} or less.", number(dt, 2)),
                remedy::time_step(dt),
            )
        } else if wavelength < (segments * spacing).max(cells * cell) {
            let what = format!(
                "are only {} long, which is not resolved. Start again with more nodes on a fitted mesh.",
                number(wavelength, 2)
            );
            let factor = (1.5 * FEWEST_GROWN * spacing / wavelength).max(1.2);
            let fitted = record! {"mesh": record! {"kind": "fitted"}, "dt": dt};
            (
                WarningCode::UnderResolved,
                what,
                remedies::other_nodes(scenario, drop, factor).and(fitted),
            )
        } else {
            return None;
        };
        let text =
            format!("drops[{drop}] buckles near {}, into wrinkles that {what}", frame.place(at));
        let finding = Finding::new(Cause::Wrinkles, text)
            .about(drop)
            .values(record! {"longest": GROWTH_A_STEP / rate, "wavelength": wavelength})
            .remedies([remedy]);
        Some((code, at, finding))
    }
}
