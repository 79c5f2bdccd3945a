//! What a check has found, and the remedies that several share.

use crate::{
    error::{Cause, Error, ErrorCode},
    record::{Record, record},
    report::{Warning, WarningCode},
    scenario::Scenario,
};

pub struct Finding {
    pub cause: Cause,
    pub text: String,
    pub drop: Option<usize>,
    pub values: Record,
    /// The best first. Those that change nothing, or that would be refused, are never shown.
    pub remedies: Vec<Record>,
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

    pub fn remedies(self, remedies: impl Into<Vec<Record>>) -> Self {
        Self { remedies: remedies.into(), ..self }
    }

    #[inline(never)]
    pub fn into_warning(self, code: WarningCode, at: [f64; 2], scenario: &Scenario) -> Warning {
        let Self { cause, text: message, drop, values, remedies } = self;
        Warning { code, message, at, cause, drop, values, remedies: usable(remedies, scenario) }
    }

    #[inline(never)]
    pub fn into_error(self, code: ErrorCode, at: Option<[f64; 2]>, scenario: &Scenario) -> Error {
        let Self { cause, text: message, drop, values, remedies } = self;
        Error { code, message, at, cause, drop, values, remedies: usable(remedies, scenario) }
    }
}

fn usable(mut remedies: Vec<Record>, scenario: &Scenario) -> Vec<Record> {
    remedies
        .retain(|change| scenario.with_json(&change.to_string()).is_ok_and(|new| new != *scenario));
    remedies
}

pub fn shorten(scenario: &Scenario) -> Record {
    record! {"dt": scenario.dt / 4.0}
}

pub fn refine(scenario: &Scenario) -> Record {
    record! {"mesh": record! {"h": scenario.mesh.h / 2.0}}
}

pub fn adapt() -> Record {
    record! {"adapt": true}
}

pub fn fit() -> Record {
    record! {"mesh": record! {"kind": "fitted"}, "adapt": true}
}

pub fn stop_at(time: f64) -> Record {
    record! {"endTime": time}
}
