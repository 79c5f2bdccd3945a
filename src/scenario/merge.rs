//! A serde deserializer that reads changes over a complete base, forgivingly.
//!
//! Serde passes in each type's keys and choices, so they are written only in `types`.

use super::problem::{Checked, Problem, excerpt, nearest};
use super::text::{self, BadNumber, is_name, member};
use super::types::*;
use jsonc_parser::{
    ast::{Array, NullKeyword, Value},
    common::Ranged,
};
use serde::de::value::{MapAccessDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};

/// Keys of the outermost object that are no field of [`Scenario`].
const DIRECTIVES: [&str; 3] = ["preset", "$schema", "$figure"];

/// Its length depends on the geometry, so validation checks that.
pub(super) const GRAVITY: &str = r#"a list of 2 numbers, or of 3 in "3d""#;

/// `Deserialize` on the public type itself would let callers skip validation.
#[derive(Deserialize)]
#[serde(remote = "Scenario", rename_all = "camelCase")]
struct Unchecked {
    version: u32,
    flow: FlowKind,
    domain: Domain,
    mesh: MeshOptions,
    drops: Vec<DropSpec>,
    inside: Fluid,
    outside: Fluid,
    surface_tension: f64,
    surfactant: Option<Surfactant>,
    membrane: Option<Membrane>,
    gravity: Vec<f64>,
    inertia: bool,
    adapt: bool,
    method: Method,
    scheme: Scheme,
    preserve: Preserve,
    predictor: Predictor,
    dt: f64,
    end_time: f64,
}

/// The scenario, not yet validated, that has the keys of `changes` and otherwise those of `base`.
pub(super) fn merge(changes: &Value, base: &Value) -> Checked<Scenario> {
    let root = Node { value: changes, base: Some(base), key: String::new() };
    let mut scenario = Unchecked::deserialize(root)?;
    // What a rival method implies gives way only to what is said beside it, which is then refused.
    let is_implied = |key| member(changes, key).is_none() && scenario.method != Method::Bgn;
    let [scheme, preserve] = ["scheme", "preserve"].map(is_implied);
    if scheme {
        scenario.scheme = Scheme::Euler;
    }
    if preserve {
        scenario.preserve = Preserve::None;
    }
    // Beside a `surfactant` of null a drop's coverage is dormant, but alone it would be an oversight.
    let covered = scenario.drops.iter().position(|drop| drop.coverage.is_some());
    let is_meant = member(changes, "drops").is_some() && member(changes, "surfactant").is_none();
    if let Some(index) = covered.filter(|_| is_meant && scenario.surfactant.is_none()) {
        let complaint = "needs a `surfactant`, with its coverage, elasticity and diffusivity.";
        return Err(Problem::new(&format!("drops[{index}].coverage"), complaint));
    }
    Ok(scenario)
}

/// A value, and the one that it overrides.
pub(super) struct Node<'a> {
    value: &'a Value<'a>,
    base: Option<&'a Value<'a>>,
    key: String,
}

impl<'a> Node<'a> {
    pub fn new(value: &'a Value<'a>, key: impl Into<String>) -> Self {
        Self { value, base: None, key: key.into() }
    }

    fn key_of(&self, field: &str) -> String {
        if self.key.is_empty() { field.into() } else { format!("{}.{field}", self.key) }
    }

    fn expected(&self, what: &str) -> Problem {
        let found = match self.value {
            Value::StringLit(string) => format!("\"{}\"", excerpt(&string.value)),
            Value::NumberLit(number) => excerpt(number.value),
            Value::BooleanLit(boolean) => boolean.value.to_string(),
            Value::Object(_) => "an object".into(),
            Value::Array(array) => format!("a list of {}", array.elements.len()),
            Value::NullKeyword(_) => "null".into(),
        };
        Problem::new(&self.key, format!("must be {what}, not {found}."))
    }

    pub fn number(&self) -> Checked<f64> {
        let written = match self.value {
            Value::NumberLit(number) => number.value,
            Value::StringLit(string) => &string.value,
            _ => return Err(self.expected("a number")),
        };
        text::number(written).map_err(|fault| match fault {
            BadNumber::Unreadable => self
                .expected(r#"a finite number such as 0.01 or "1/32""#)
                .breaking("number", &[("value", &excerpt(written))]),
            BadNumber::Ambiguous => {
                let [whole, decimal] = ["", "."].map(|mark| excerpt(&written.replace(',', mark)));
                let written = excerpt(written);
                let complaint = format!("is \"{written}\", which is ambiguous.");
                Problem::new(&self.key, format!("{complaint} Write {whole} or {decimal}."))
                    .breaking(
                        "ambiguous",
                        &[("value", &written), ("whole", &whole), ("decimal", &decimal)],
                    )
            }
        })
    }

    /// Saturates, which leaves a huge count to the check of its limit.
    pub fn whole_number(&self) -> Checked<u32> {
        let number = self.number()?;
        if number >= 0.0 && number.fract() == 0.0 {
            Ok(number as u32)
        } else {
            Err(self.expected("a positive whole number"))
        }
    }

    /// Which of `names` this string is.
    pub fn choice(&self, names: &[&str]) -> Checked<usize> {
        let listed = || format!("one of \"{}\"", names.join("\", \""));
        let Value::StringLit(word) = self.value else { return Err(self.expected(&listed())) };
        names.iter().position(|name| is_name(&word.value, name)).ok_or_else(|| {
            let (written, guess) = (excerpt(&word.value), nearest(&word.value, names));
            let guess = self.misplaced(&written).or_else(|| Some(format!("\"{}\"", guess?)));
            let complaint = format!("cannot be \"{written}\".{}", suggestion(guess));
            Problem::new(&self.key, format!("{complaint} It must be {}.", listed()))
        })
    }

    /// A lecture calls both a `scheme` and a `method` by either word.
    fn misplaced(&self, written: &str) -> Option<String> {
        let elsewhere = Node::new(self.value, "");
        let (key, more) = match self.key.as_str() {
            "scheme" => match Method::deserialize(elsewhere).ok()? {
                Method::Bgn => ("method", r#", "preserve": "none""#),
                _ => ("method", ""),
            },
            "method" => Scheme::deserialize(elsewhere).map(|_| ("scheme", "")).ok()?,
            _ => return None,
        };
        Some(format!(r#""{key}": "{written}"{more}"#))
    }

    /// Checks that this is an object with no key but `names`, and none twice.
    fn check_keys(&self, names: &[&str]) -> Checked<()> {
        let listed = || names.join(", ");
        let Value::Object(object) = self.value else {
            return Err(self.expected(&format!("an object with some of the keys {}", listed())));
        };
        let mut seen = Vec::new();
        for property in &object.properties {
            let word = property.name.as_str();
            let complaint = match names.iter().find(|name| is_name(word, name)) {
                Some(name) if seen.contains(&name) => "is given twice. Remove one.".into(),
                Some(name) => {
                    seen.push(name);
                    continue;
                }
                None => format!(
                    "is not a key.{} The keys here are {}.",
                    suggestion(nearest(word, names).map(|name| format!("`{}`", self.key_of(name)))),
                    listed()
                ),
            };
            let key = self.key_of(&excerpt(word));
            return Err(Problem::new(&key, complaint).at_offset(property.start()));
        }
        Ok(())
    }

    /// Each of `fields` that this object or its base has.
    fn fields(&self, fields: &[&'static str]) -> Checked<Vec<(&'static str, Node<'a>)>> {
        let directives: &[&str] = if self.key.is_empty() { &DIRECTIVES } else { &[] };
        self.check_keys(&[fields, directives].concat())?;
        let present = fields.iter().filter_map(|&field| {
            let base = self.base.and_then(|base| member(base, field));
            let value = member(self.value, field).or(base)?;
            Some((field, Node { value, base, key: self.key_of(field) }))
        });
        Ok(present.collect())
    }

    /// The points of a `polygon` that is written as x0, y0, x1, ...
    fn flat_polygon(&self, array: &Array<'a>) -> Checked<Option<Vec<Value<'a>>>> {
        let Array { elements, range } = array;
        let is_nested = |item: &Value| matches!(item, Value::Array(_) | Value::Object(_));
        if !self.key.ends_with(".polygon") || elements.iter().any(is_nested) {
            return Ok(None);
        }
        if elements.len() % 2 == 1 {
            return Err(self.expected("x, y pairs"));
        }
        // Only a number's text is read again, so anything else may as well be null.
        let copy = |item: &Value<'a>| match item {
            Value::NumberLit(number) => Value::NumberLit(number.clone()),
            Value::StringLit(string) => Value::StringLit(string.clone()),
            other => Value::NullKeyword(NullKeyword { range: other.range() }),
        };
        let point = |pair: &[Value<'a>]| {
            Value::Array(Array { range: *range, elements: pair.iter().map(copy).collect() })
        };
        Ok(Some(elements.chunks(2).map(point).collect()))
    }

    /// `walls`, the one choice that may carry a number: `"no-slip"` or `{"shear": s}`.
    fn walls(&self, kinds: &[&'static str]) -> Checked<Option<(&'static str, Node<'a>)>> {
        let (still, moving) = (kinds[0], &kinds[1..]);
        match self.value {
            Value::StringLit(word) if is_name(&word.value, still) => Ok(None),
            Value::Object(object) if object.properties.len() == 1 => {
                Ok(Node::new(self.value, &self.key).fields(moving)?.pop())
            }
            _ => Err(self.expected(
                r#""no-slip", {"shear": rate}, {"extension": rate} or {"source": strength}"#,
            )),
        }
    }
}

/// An object's fields for serde to take, last first. Serde's own `MapDeserializer` would be
/// expanded once for each field, at a cost to the wasm module's size.
struct Entries<'a>(Vec<(&'static str, Node<'a>)>);

impl<'a> Entries<'a> {
    fn new(mut entries: Vec<(&'static str, Node<'a>)>) -> Self {
        entries.reverse();
        Self(entries)
    }

    #[inline(never)]
    fn take(&mut self) -> Node<'a> {
        self.0.pop().expect("serde asks for a value only after its key").1
    }
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = Problem;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Checked<Option<K::Value>> {
        self.0.last().map(|&(field, _)| seed.deserialize(field.into_deserializer())).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Checked<V::Value> {
        seed.deserialize(self.take())
    }
}

impl<'de> IntoDeserializer<'de, Problem> for Node<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Node<'_> {
    type Error = Problem;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Checked<V::Value> {
        visitor
            .visit_map(Entries::new(self.fields(fields)?))
            .map_err(|problem: Problem| problem.within(&self.key))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Checked<V::Value> {
        let index = if name == "Walls" {
            if let Some(entry) = self.walls(variants)? {
                return visitor.visit_enum(MapAccessDeserializer::new(Entries::new(vec![entry])));
            }
            0
        } else {
            self.choice(variants)?
        };
        visitor.visit_enum(variants[index].into_deserializer())
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        let Value::Array(array) = self.value else {
            return Err(self.expected(if self.key == "gravity" {
                GRAVITY
            } else {
                "a list in [ ]"
            }));
        };
        let pairs = self.flat_polygon(array)?;
        let items = pairs.as_ref().unwrap_or(&array.elements).iter().enumerate();
        let nodes = items.map(|(index, item)| Node::new(item, format!("{}[{index}]", self.key)));
        visitor.visit_seq(SeqDeserializer::new(nodes))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Checked<V::Value> {
        match self.value {
            Value::Array(array) if array.elements.len() == length => self.deserialize_seq(visitor),
            _ => Err(self.expected(&format!("a list of {length} numbers"))),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        match self.value {
            Value::NullKeyword(_) => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        match self.value {
            Value::BooleanLit(boolean) => visitor.visit_bool(boolean.value),
            Value::StringLit(word) if is_name(&word.value, "true") => visitor.visit_bool(true),
            Value::StringLit(word) if is_name(&word.value, "false") => visitor.visit_bool(false),
            _ => Err(self.expected("true or false")),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        visitor.visit_u32(self.whole_number()?)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        self.deserialize_u32(visitor)
    }

    /// The one value that has two forms is a number or a list.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        match self.value {
            Value::Array(_) => self.deserialize_seq(visitor),
            _ => self.deserialize_f64(visitor),
        }
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 f32 char str string bytes byte_buf unit unit_struct newtype_struct
        tuple_struct map identifier ignored_any
    }
}

/// A sentence that follows another, or nothing.
fn suggestion(guess: Option<String>) -> String {
    guess.map(|guess| format!(" Did you mean {guess}?")).unwrap_or_default()
}
