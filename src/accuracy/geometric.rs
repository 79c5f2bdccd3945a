//! The choice of nodes and steps for a geometric flow.
//!
//! It has no bulk mesh, so its steps are cheap, and both are chosen generously. `mesh.h` is then only
//! the longest segment that `adapt` leaves.

use super::outlook::{Extent, extent};
use crate::{
    diagnostics::relaxation_rate,
    scenario::{FlowKind, MAX_NODES, Method, NODES_PER_CELL, Open, Preserve, Scenario, Scheme},
};

/// Around a curve: at least the first, and up to the second where it bends sharply.
const NODES: [f64; 2] = [128.0, 512.0];
/// The angle, in radians, by which an outline may turn at a node.
const TURN: f64 = 0.25;
/// A step lasts this share of the time in which the most curved part relaxes.
const STEP: f64 = 0.1;
/// The least and the greatest count of steps for a scheme of second order.
const STEPS: [f64; 2] = [200.0, 2000.0];
/// A scheme of first order takes this many times as many.
const FIRST_ORDER: f64 = 5.0;

/// Fills in the keys that are `open`, and returns the count of steps that the run should have.
pub fn choose(scenario: &mut Scenario, open: Open) -> f64 {
    let extents: Vec<_> = scenario.drops.iter().map(|drop| extent(scenario, drop)).collect();
    let is_explicit = scenario.method == Method::Explicit;
    if open.scheme {
        let is_classical = scenario.method != Method::Bgn || scenario.preserve == Preserve::None;
        scenario.scheme = if is_classical { Scheme::Euler } else { Scheme::Bdf2 };
    }
    if open.adapt {
        scenario.adapt = scenario.drops.iter().all(|drop| drop.nodes.is_none());
    }
    let share = (MAX_NODES / extents.len() - 4) as f64;
    let mut spacing = f64::MAX;
    for (drop, extent) in scenario.drops.iter_mut().zip(&extents) {
        let wanted = (extent.around * extent.curvature / TURN).clamp(NODES[0], NODES[1]);
        // Each doubling of the nodes costs an explicit method four or sixteen times the steps.
        let wanted = if is_explicit { NODES[0] / 2.0 } else { wanted };
        let nodes = *drop.nodes.get_or_insert(extent.count(wanted.min(share) - 1e-6));
        spacing = spacing.min(extent.around / nodes as f64);
    }
    if open.h {
        let h = NODES_PER_CELL * spacing;
        scenario.mesh.h = h.min(scenario.shortest_side() / 2.0).min(scenario.hole_margin() / 1.5);
    }

    let sharpest = |own: &Extent| own.radius.min(2.0 / own.curvature);
    let rate = relaxation_rate(scenario, extents.iter().map(sharpest).fold(f64::MAX, f64::min));
    let order = if scenario.scheme == Scheme::Euler { FIRST_ORDER } else { 1.0 };
    let steps = order * (rate * scenario.end_time / STEP).clamp(STEPS[0], STEPS[1]);
    // The shortest wave decays at 4 gamma / l^2 or 16 gamma / l^4, on segments that may halve.
    let stiffness = 4.0 / (spacing / 2.0).powi(2);
    let stiffest =
        if scenario.flow == FlowKind::CurveShortening { stiffness } else { stiffness.powi(2) };
    let stable = scenario.surface_tension * stiffest * scenario.end_time / 2.0;
    if is_explicit { steps.max(stable) } else { steps }
}
