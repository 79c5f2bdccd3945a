//! Why `mobility()` or `advance()` is refused.

use super::{Frame, failure, finding::Finding, frame};
use crate::{
    error::{Cause, Error, ErrorCode, Result},
    interface::{
        Interface, Point,
        contact::{Contact, Obstacle},
        polygon,
    },
    record::record,
    remedy,
    scenario::Scenario,
};

/// The square of a number must be far from overflowing.
const LARGEST: f64 = 1e60;
const MOST_COLUMNS: usize = 64;
const LONGEST_NAME: usize = 40;

pub fn inertia(scenario: &Scenario, call: &str) -> Result<()> {
    if !scenario.inertia {
        return Ok(());
    }
    let text = format!(
        "{call} needs `inertia` to be false: with momentum, the flow is no function of the present force."
    );
    let finding = Finding::new(Cause::RefusedPair, text)
        .values(record! {"key": "inertia", "with": call})
        .remedies([remedy::no_inertia()]);
    Err(finding.into_error(ErrorCode::InvalidScenario, None, scenario))
}

/// `advance()` moves the nodes alone, so it cannot step a law's fields.
pub fn law(scenario: &Scenario) -> Result<()> {
    if scenario.has_constant_tension() {
        return Ok(());
    }
    let key = if scenario.membrane.is_some() { "membrane" } else { "surfactant" };
    let text = format!(
        "advance() needs `{key}` to be null: it is given only the nodes, and not what the {key} keeps on \
         the segments. For a law of your own, pass its force and its energy."
    );
    let values = record! {"key": key, "with": "advance()"};
    Err(Error { cause: Cause::RefusedPair, values, ..Error::new(ErrorCode::InvalidScenario, text) })
}

pub fn spatial(call: &str) -> Error {
    let text = format!(
        "{call} is not offered in \"3d\": the flow there answers only to normal forces, and not to any force on a node."
    );
    let values = record! {"key": "domain.geometry", "with": call};
    Error { cause: Cause::RefusedPair, values, ..Error::new(ErrorCode::InvalidScenario, text) }
}

pub fn too_many(count: usize, most: usize) -> Error {
    let text = format!(
        "mobility() is a dense matrix, and is limited to {most} nodes, but the drops have {count}. Give them fewer."
    );
    let values = record! {"nodes": count as f64, "most": most as f64};
    Error { cause: Cause::TooManyNodes, values, ..Error::new(ErrorCode::TooLarge, text) }
}

fn malformed(text: String) -> Error {
    Error::new(ErrorCode::InvalidArgument, text)
}

/// The first value that cannot be computed with, and what it must be.
fn out_of_range(values: &[f64]) -> Option<(usize, String, &'static str)> {
    let index = values.iter().position(|value| value.is_nan() || value.abs() > LARGEST)?;
    let rule = if values[index].is_finite() { "at most 1e60 in size" } else { "finite" };
    Some((index, frame::number(values[index], 3), rule))
}

/// Refuses anything but an x and a y for each of so many `nodes`.
pub fn pairs(name: &str, values: &[f64], nodes: usize) -> Result<()> {
    let text = if values.len() != 2 * nodes {
        format!(
            "{name} must hold {} numbers, an x and a y for each of the {nodes} nodes, but has {}. \
             To change the number of nodes, use update() with new drops.",
            2 * nodes,
            values.len()
        )
    } else if let Some((index, value, rule)) = out_of_range(values) {
        let (axis, node) = (["x", "y"][index % 2], index / 2);
        format!(
            "{name} must be {rule}, but the {axis} of node {node} is {value}. Has the step blown up?"
        )
    } else {
        return Ok(());
    };
    Err(Error { cause: Cause::BadNodes, ..malformed(text) })
}

pub fn numbers(name: &str, values: &[f64]) -> Result<()> {
    let Some((index, value, rule)) = out_of_range(values) else { return Ok(()) };
    Err(malformed(format!("{name}[{index}] must be {rule}, but is {value}.")))
}

pub fn at_without_force() -> Error {
    let text = "advance() with `at` needs a force, because each scheme measures the tension on a curve \
                of its own. For Crank-Nicolson it is -gamma L(at) (X + Y) / 2.";
    malformed(text.into())
}

pub fn field(values: &[f64], [nodes, segments]: [usize; 2]) -> Result<()> {
    if values.len() == nodes || values.len() == segments {
        return numbers("field", values);
    }
    Err(malformed(format!(
        "field must hold a value for each of the {nodes} nodes, or for each of the {segments} segments, but has {}.",
        values.len()
    )))
}

/// A column's name heads a table, where it must not be read as a formula or as two cells.
pub fn columns(columns: &[(&str, f64)]) -> Result<()> {
    if columns.len() > MOST_COLUMNS {
        let count = columns.len();
        return Err(malformed(format!(
            "columns has {count} names, and the limit is {MOST_COLUMNS}."
        )));
    }
    for (index, &(name, value)) in columns.iter().enumerate() {
        let is_plain = name
            .starts_with(|first: char| first.is_ascii_alphabetic() || !first.is_ascii())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || !c.is_ascii() || " _-".contains(c))
            && name.chars().count() <= LONGEST_NAME;
        let shown: String = name.chars().take(LONGEST_NAME).collect();
        let complaint = if !is_plain {
            format!(
                "must be named by a letter and then letters, digits, spaces, _ or -, {LONGEST_NAME} at most"
            )
        } else if columns[..index].iter().any(|other| other.0 == name) {
            "is given twice".into()
        } else if !value.is_finite() {
            format!("must be finite, but is {value}")
        } else {
            continue;
        };
        return Err(malformed(format!("The column \"{shown}\" {complaint}.")));
    }
    Ok(())
}

/// An argument that should hold the nodes of separate drops in the box.
#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub name: &'a str,
    pub frame: Frame,
    pub scenario: &'a Scenario,
}

impl Argument<'_> {
    pub fn node(self, curve: &Interface, node: usize, fault: &str) -> Error {
        self.refuse(format!("Node {node} {fault}"), curve.drop_of(node), curve.nodes[node])
    }

    pub fn contact(self, curve: &Interface, contact: Contact) -> Error {
        let Contact { drop, with, at } = contact;
        let text = if with == Obstacle::Itself && polygon::area(curve.outline(drop)) <= 0.0 {
            format!("With these nodes drops[{drop}] would be inside out")
        } else {
            format!("With these nodes drops[{drop}] would meet {}", failure::obstacle(contact))
        };
        Error { values: with.values(), ..self.refuse(text, drop, at) }
    }

    fn refuse(self, text: String, drop: usize, at: Point) -> Error {
        let outcome = if self.name == "at" {
            "So no flow can be taken on `at`."
        } else {
            "The step was not taken."
        };
        let text = format!("{text}, at {}. {outcome}", self.frame.place(at));
        let (at, finding) = self.frame.locate(Finding::new(Cause::BadNodes, text).about(drop), at);
        finding.into_error(ErrorCode::Contact, Some(at), self.scenario)
    }
}
