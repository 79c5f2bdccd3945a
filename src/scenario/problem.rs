//! What is wrong with one key of a scenario, and how that is worded.

use super::text;
use crate::{
    error::{Cause, Error, ErrorCode},
    record::{Record, record},
};
use jsonc_parser::{ast::Value, common::Ranged};

pub(super) type Checked<T> = Result<T, Problem>;

#[derive(Debug, thiserror::Error)]
#[error("`{key}` {complaint}")]
pub(super) struct Problem {
    code: ErrorCode,
    /// Such as `drops[0].nodes`.
    key: String,
    /// The rest of a sentence that starts with the key.
    complaint: String,
    /// The place in the text, where the key does not lead to it.
    offset: Option<usize>,
    /// The other key of a refused pair.
    with: Option<&'static str>,
    remedies: Vec<Record>,
}

impl Problem {
    pub fn new(key: &str, complaint: impl Into<String>) -> Self {
        let code = ErrorCode::InvalidScenario;
        Self {
            code,
            key: key.into(),
            complaint: complaint.into(),
            offset: None,
            with: None,
            remedies: Vec::new(),
        }
    }

    /// The key is refused beside another, unless one of the `remedies` is applied.
    pub fn beside(self, other: &'static str, remedies: Vec<Record>) -> Self {
        Self { with: Some(other), remedies, ..self }
    }

    pub fn too_large(key: &str, complaint: String) -> Self {
        Self { code: ErrorCode::TooLarge, ..Self::new(key, complaint) }
    }

    pub fn at_offset(self, offset: usize) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// Names the object of a problem that serde raised, which knows no keys.
    pub fn within(self, key: &str) -> Self {
        if self.key.is_empty() { Self { key: key.into(), ..self } } else { self }
    }

    /// Adds the line, if the key stands in `json` and that has several.
    pub fn into_error(self, json: &str, root: &Value) -> Error {
        let offset = self.offset.or_else(|| Some(locate(root, &self.key)?.start()));
        let message = match offset.filter(|_| json.trim().contains(['\n', '\r'])) {
            Some(offset) => format!("Line {}: {self}", text::line_at(json, offset)),
            None => self.to_string(),
        };
        let key = record! {"key": self.key.as_str()};
        let (cause, values) = match self.with {
            Some(other) => (Cause::RefusedPair, key.and(record! {"with": other})),
            None => (Cause::BadValue, key),
        };
        Error { cause, values, remedies: self.remedies, ..Error::new(self.code, message) }
    }
}

impl serde::de::Error for Problem {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self::new("", format!("cannot be read: {message}."))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new("", format!("needs the key `{field}`."))
    }
}

fn locate<'a>(root: &'a Value<'a>, key: &str) -> Option<&'a Value<'a>> {
    key.split(['.', '[']).try_fold(root, |value, part| match part.strip_suffix(']') {
        Some(index) => value.as_array()?.elements.get(index.parse::<usize>().ok()?),
        None => text::member(value, part),
    })
}

/// A number as a person would write it.
pub(super) fn show(number: f64) -> String {
    if number == 0.0 || (1e-4..1e7).contains(&number.abs()) {
        format!("{number}")
    } else {
        format!("{number:e}")
    }
}

/// The start of someone's text, short enough for a message.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// The name that is fewest edits from `word`.
pub(super) fn nearest<'a>(word: &str, names: &[&'a str]) -> &'a str {
    let word = excerpt(word.trim()).to_ascii_lowercase();
    // A whole part of a name comes first, so that `tension` finds `surfaceTension`, not `version`.
    let distance = |name: &str| {
        let name = name.to_ascii_lowercase();
        (word.len() < 3 || !name.contains(&word), strsim::osa_distance(&word, &name))
    };
    names.iter().copied().min_by_key(|name| distance(name)).unwrap_or_default()
}
