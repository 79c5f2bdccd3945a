//! What a check has found.

use crate::{
    error::{Cause, Error, ErrorCode},
    record::{Datum, Record, record},
    remedy::{Remedy, RemedyName},
    report::{Warning, WarningCode},
    scenario::{Method, Preserve, Scenario, Walls},
};

pub struct Finding {
    pub cause: Cause,
    pub text: String,
    pub drop: Option<usize>,
    pub values: Record,
    /// The best first. Those that change nothing, or that would be refused, are never shown.
    pub remedies: Vec<Remedy>,
}

impl Finding {
    pub fn new(cause: Cause, text: impl Into<String>) -> Self {
        Self { cause, text: text.into(), drop: None, values: record! {}, remedies: Vec::new() }
    }

    pub fn about(self, drop: usize) -> Self {
        Self { drop: Some(drop), ..self }
    }

    #[inline(never)]
    pub fn values(self, values: Record) -> Self {
        Self { values, ..self }
    }

    pub fn remedies(self, remedies: impl Into<Vec<Remedy>>) -> Self {
        Self { remedies: remedies.into(), ..self }
    }

    /// Gives this time step to each remedy that would otherwise keep a longer one.
    pub fn shorten_remedies(&mut self, dt: f64) {
        for Remedy { changes, .. } in &mut self.remedies {
            let is_shorter = |(key, own): &(_, Datum)| {
                *key == "dt" && matches!(own, Datum::Number(own) if *own < dt)
            };
            if !changes.0.iter().any(is_shorter) {
                changes.0.retain(|(key, _)| *key != "dt");
                changes.0.push(("dt", dt.into()));
            }
        }
    }

    #[inline(never)]
    pub fn into_warning(self, code: WarningCode, at: [f64; 2], scenario: &Scenario) -> Warning {
        let Self { cause, text: message, drop, values, remedies } = self;
        let (remedies, remedy_names) = Remedy::unzip(usable(remedies, scenario));
        Warning { code, message, at, cause, drop, values, remedies, remedy_names }
    }

    #[inline(never)]
    pub fn into_error(self, code: ErrorCode, at: Option<[f64; 2]>, scenario: &Scenario) -> Error {
        let Self { cause, text: message, drop, values, remedies } = self;
        let (remedies, remedy_names) = Remedy::unzip(usable(remedies, scenario));
        Error { code, message, at, cause, drop, values, remedies, remedy_names }
    }
}

/// Between moving walls a centred drop sits on a saddle, and leaves it at about half their rate of
/// strain. A fitted mesh has no symmetry, and its errors carry the drop away once the strain is this.
const SADDLE_STRAIN: f64 = 10.0;

fn usable(mut remedies: Vec<Remedy>, scenario: &Scenario) -> Vec<Remedy> {
    // A membrane's nodes cannot adapt, but the rest of such a remedy still helps.
    for remedy in remedies.iter_mut().filter(|_| scenario.membrane.is_some()) {
        remedy.changes.0.retain(|(key, _)| *key != "adapt");
    }
    // The explicit method's limit falls with the cells, and on a fitted mesh with the segments.
    if scenario.method == Method::Explicit {
        remedies.retain(|remedy| remedy.name != RemedyName::FittedMesh);
        for Remedy { name, changes } in &mut remedies {
            if *name == RemedyName::FinerMesh && changes.0.iter().all(|(key, _)| *key != "dt") {
                changes.0.push(("dt", (scenario.dt / 2.0).into()));
            }
        }
    }
    // On other nodes or cells, or at rest, a drop may be too round for the energy multiplier, so that must be able to fall back.
    for Remedy { name, changes } in
        remedies.iter_mut().filter(|_| scenario.preserve == Preserve::Energy)
    {
        if matches!(
            name,
            RemedyName::Adapt
                | RemedyName::FittedMesh
                | RemedyName::FinerMesh
                | RemedyName::DefaultCutCells
                | RemedyName::RestingWalls
        ) {
            changes.0.push(("preserve", "both".into()));
        }
    }
    let strain = match scenario.domain.walls {
        Walls::Shear(rate) => rate.abs() * scenario.end_time,
        Walls::Extension(rate) => 2.0 * rate.abs() * scenario.end_time,
        Walls::NoSlip | Walls::Source(_) => 0.0,
    };
    remedies.retain(|Remedy { name, changes }| {
        (*name != RemedyName::FittedMesh || strain < SADDLE_STRAIN)
            && scenario.with_json(&changes.to_string()).is_ok_and(|new| new != *scenario)
    });
    remedies
}
