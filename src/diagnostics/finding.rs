//! What a check has found.

use crate::{
    error::{Cause, Error, ErrorCode},
    record::{Record, record},
    remedy::Remedy,
    report::{Warning, WarningCode},
    scenario::Scenario,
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

fn usable(mut remedies: Vec<Remedy>, scenario: &Scenario) -> Vec<Remedy> {
    // A membrane's nodes cannot adapt, but the rest of such a remedy still helps.
    for remedy in remedies.iter_mut().filter(|_| scenario.membrane.is_some()) {
        remedy.changes.0.retain(|(key, _)| *key != "adapt");
    }
    remedies.retain(|remedy| {
        scenario.with_json(&remedy.changes.to_string()).is_ok_and(|new| new != *scenario)
    });
    remedies
}
