//! Named values: the figures of a warning or an error, or changes to a scenario.

use crate::json;
use serde::{Serialize, Serializer};
use std::fmt;

/// A small JSON object. It displays as that, so a remedy goes to
/// [`Scenario::with_json`](crate::Scenario::with_json) as `&remedy.to_string()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Record(pub(crate) Vec<(&'static str, Datum)>);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Datum {
    Null,
    Number(f64),
    Flag(bool),
    Text(String),
    Record(Record),
    List(Vec<Datum>),
}

macro_rules! record {
    ($($name:literal: $value:expr),* $(,)?) => {
        $crate::record::Record(Vec::new())$(.with($name, $value.into()))*
    };
}
pub(crate) use record;

impl Record {
    #[inline(never)]
    pub(crate) fn with(mut self, name: &'static str, value: Datum) -> Self {
        self.0.push((name, value));
        self
    }

    #[inline(never)]
    pub(crate) fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    /// Takes in the values of `other`, in place of its own, at any depth.
    pub(crate) fn overlay(&mut self, other: &Self) {
        for (name, value) in &other.0 {
            match (self.0.iter_mut().find(|own| own.0 == *name), value) {
                (Some((_, Datum::Record(own))), Datum::Record(inner)) => own.overlay(inner),
                (Some((_, own)), _) => *own = value.clone(),
                (None, _) => self.0.push((name, value.clone())),
            }
        }
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl fmt::Display for Record {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&json::write(self))
    }
}

impl From<f64> for Datum {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&[f64]> for Datum {
    fn from(numbers: &[f64]) -> Self {
        Self::List(numbers.iter().copied().map(Self::Number).collect())
    }
}

impl From<bool> for Datum {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Datum {
    #[inline(never)]
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Record> for Datum {
    fn from(record: Record) -> Self {
        Self::Record(record)
    }
}
