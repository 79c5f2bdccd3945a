//! The scenario's reader, lent to the page for what people type beside a scenario.

use super::{merge::Node, text};
use crate::{error::Result, json};
use jsonc_parser::ast::Value;
use serde::{Serialize, Serializer};

/// An object that may have comments, trailing commas and a fence, as strict JSON.
pub(crate) fn strict_json(source: &str) -> Result<String> {
    text::check_size(source.len())?;
    Ok(json::write(&Strict(&text::parse(text::unwrap(source))?)))
}

/// The values of an object, each read as a number. An error names its key.
pub(crate) fn numbers(source: &str) -> Result<Vec<f64>> {
    let root = text::parse(source)?;
    let properties = root.as_object().into_iter().flat_map(|object| &object.properties);
    properties
        .map(|property| Node::new(&property.value, property.name.as_str()).number())
        .collect::<std::result::Result<_, _>>()
        .map_err(|problem| problem.into_error(source, &root))
}

struct Strict<'a>(&'a Value<'a>);

impl Serialize for Strict<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        match self.0 {
            Value::StringLit(string) => to.serialize_str(&string.value),
            // One beyond a double's range stays text, and is refused where it is used.
            Value::NumberLit(number) => match text::number(number.value) {
                Ok(value) => to.serialize_f64(value),
                Err(_) => to.serialize_str(number.value),
            },
            Value::BooleanLit(boolean) => to.serialize_bool(boolean.value),
            Value::NullKeyword(_) => to.serialize_none(),
            Value::Array(array) => to.collect_seq(array.elements.iter().map(Strict)),
            Value::Object(object) => to.collect_map(
                object.properties.iter().map(|entry| (entry.name.as_str(), Strict(&entry.value))),
            ),
        }
    }
}
