//! What is wrong with one key of a scenario, and how that is worded.

use super::text;
use crate::{
    error::{Cause, Error, ErrorCode},
    record::{Record, record},
    remedy::Remedy,
};
use jsonc_parser::{ast::Value, common::Ranged};

pub(super) type Checked<T> = Result<T, Problem>;

/// Boxed, because every key's reader passes one on, and each copy is code in the wasm module.
#[derive(Debug, thiserror::Error)]
#[error("`{}` {}", .0.key, .0.complaint)]
pub(super) struct Problem(Box<Parts>);

#[derive(Debug)]
struct Parts {
    code: ErrorCode,
    /// Such as `drops[0].nodes`.
    key: String,
    /// The rest of a sentence that starts with the key.
    complaint: String,
    /// The place in the text, where the key does not lead to it.
    offset: Option<usize>,
    /// The other key of a refused pair.
    with: Option<&'static str>,
    remedies: Vec<Remedy>,
    /// What a host needs to put the complaint in other words.
    facts: Record,
}

impl Problem {
    pub fn new(key: &str, complaint: impl Into<String>) -> Self {
        Self::of(ErrorCode::InvalidScenario, key, complaint.into())
    }

    pub fn too_large(key: &str, complaint: String) -> Self {
        Self::of(ErrorCode::TooLarge, key, complaint)
    }

    #[inline(never)]
    fn of(code: ErrorCode, key: &str, complaint: String) -> Self {
        let (key, remedies) = (key.into(), Vec::new());
        Self(Box::new(Parts {
            code,
            key,
            complaint,
            offset: None,
            with: None,
            remedies,
            facts: record! {},
        }))
    }

    /// The key is refused beside another, unless one of the `remedies` is applied.
    #[inline(never)]
    pub fn beside(mut self, other: &'static str, remedies: Vec<Remedy>) -> Self {
        (self.0.with, self.0.remedies) = (Some(other), remedies);
        self
    }

    /// Names the `rule` that a value breaks, with the figures that the complaint quotes.
    #[inline(never)]
    pub fn breaking(mut self, rule: &str, figures: &[(&'static str, &str)]) -> Self {
        let add = |facts: Record, &(name, text): &(_, &str)| facts.with(name, text.into());
        self.0.facts = figures.iter().fold(record! {"rule": rule}, add);
        self
    }

    pub fn at_offset(mut self, offset: usize) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// Names the object of a problem that serde raised, which knows no keys.
    #[inline(never)]
    pub fn within(mut self, key: &str) -> Self {
        if self.0.key.is_empty() {
            self.0.key = key.into();
        }
        self
    }

    /// Adds the line, if the key stands in `json` and that has several.
    pub fn into_error(self, json: &str, root: &Value) -> Error {
        let offset = self.0.offset.or_else(|| Some(locate(root, &self.0.key)?.start()));
        let offset = offset.filter(|_| json.trim().contains(['\n', '\r']));
        self.on_line(offset.map(|offset| text::line_at(json, offset)))
    }

    pub fn on_line(self, line: Option<usize>) -> Error {
        let sentence = self.to_string();
        let Parts { code, key, with, remedies, mut facts, .. } = *self.0;
        let message = match line {
            Some(line) => {
                facts = facts.with("line", (line as f64).into());
                format!("Line {line}: {sentence}")
            }
            None => sentence,
        };
        let key = record! {"key": key.as_str()};
        let (cause, values) = match with {
            Some(other) => (Cause::RefusedPair, key.and(record! {"with": other})),
            None => (Cause::BadValue, key.and(facts)),
        };
        let (remedies, remedy_names) = Remedy::unzip(remedies);
        Error { cause, values, remedies, remedy_names, ..Error::new(code, message) }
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

/// The name that is fewest edits from `word`, if it is close enough to have been meant.
pub(super) fn nearest<'a>(word: &str, names: &[&'a str]) -> Option<&'a str> {
    let word = excerpt(word.trim()).to_ascii_lowercase();
    // A whole part of a name comes first, so that `tension` finds `surfaceTension`, not `version`.
    let distance = |name: &str| {
        let name = name.to_ascii_lowercase();
        (word.len() < 3 || !name.contains(&word), strsim::osa_distance(&word, &name))
    };
    let best = names.iter().copied().min_by_key(|name| distance(name))?;
    let (is_no_part, edits) = distance(best);
    let starts_so = best.len() > 2 && word.starts_with(&best.to_ascii_lowercase());
    (!is_no_part
        || starts_so
        || 3 * edits <= word.len().max(best.len()).max(2) + 1 && edits < word.len())
    .then_some(best)
}
