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

pub fn length(name: &str, length: usize, nodes: usize) -> Error {
    let text = format!(
        "{name} must hold {} numbers, an x and a y for each of the {nodes} nodes, but has {length}. \
         To change the number of nodes, use update() with new drops.",
        2 * nodes
    );
    Error { cause: Cause::BadNodes, ..Error::new(ErrorCode::InvalidArgument, text) }
}

pub fn number(name: &str, index: usize, value: f64) -> Error {
    let (axis, node) = (["x", "y"][index % 2], index / 2);
    let text = format!(
        "{name} must be finite, but the {axis} of node {node} is {}. Has the step blown up?",
        frame::number(value, 3)
    );
    Error { cause: Cause::BadNodes, ..Error::new(ErrorCode::InvalidArgument, text) }
}

pub fn node(run: (Frame, &Scenario), curve: &Interface, node: usize, fault: &str) -> Error {
    let text = format!("Node {node} {fault}");
    not_taken(run, text, curve.drop_of(node), curve.nodes[node])
}

pub fn contact(run: (Frame, &Scenario), curve: &Interface, contact: Contact) -> Error {
    let Contact { drop, with, at } = contact;
    let text = if with == Obstacle::Itself && polygon::area(curve.outline(drop)) <= 0.0 {
        format!("With these nodes drops[{drop}] would be inside out")
    } else {
        format!("With these nodes drops[{drop}] would meet {}", failure::obstacle(contact))
    };
    Error { values: with.values(), ..not_taken(run, text, drop, at) }
}

fn not_taken((frame, scenario): (Frame, &Scenario), text: String, drop: usize, at: Point) -> Error {
    let text = format!("{text}, at {}. The step was not taken.", frame.place(at));
    let finding = Finding::new(Cause::BadNodes, text).about(drop);
    finding.into_error(ErrorCode::Contact, Some((at + frame.origin).into()), scenario)
}
