//! The rule that gives a problem its mesh, its nodes, its scheme and its step.
//!
//! It aims at outlines within 1% of a drop's radius at the end of the run. Every number here is a
//! ratio, so the choice does not depend on the units. The constants are fitted to refined runs.

use super::{
    geometric,
    outlook::{self, Extent, Outlook},
};
use crate::{
    diagnostics::{Buckling, Motion, accurate_cell, capillary_rate, number, rings},
    error::{Cause, Error, ErrorCode, Result},
    interface::largest,
    record::record,
    scenario::{
        Coverage, Geometry, MAX_NODES, MeshKind, Method, NODES_PER_CELL, Open, Preserve, Scenario,
        Scheme, Walls, sphere,
    },
};
use std::f64::consts::TAU;

/// A uniform mesh has at least this many cells across the box, in the plane and in three dimensions.
const CELLS_ACROSS: f64 = 32.0;
const SPATIAL_CELLS_ACROSS: f64 = 16.0;
/// It has this many in a drop's radius; or the second number where cells are dear, which they are
/// in three dimensions and for a drop that is small beside its box.
const CELLS_IN_RADIUS: f64 = 6.0;
const DEAR_CELLS_IN_RADIUS: f64 = 4.0;
/// With fewer cells in its radius, a drop's run is not worth starting.
const FEWEST_CELLS_IN_RADIUS: f64 = 2.0;
/// A fitted mesh has this many cells across the box, and grows finer towards the drops.
const FITTED_CELLS_ACROSS: f64 = 8.0;
/// The error of an outline that is left to the cut cells, as a share of the radius. It is larger
/// where no fitted mesh can take over.
const CUT_CELL_ERROR: f64 = 0.008;
const UNAVOIDABLE_ERROR: f64 = 0.02;

/// Around a drop. `adapt` would remove nodes beyond the greater count from a fitted mesh.
const FEWEST_NODES: f64 = 64.0;
const MOST_FITTED_NODES: f64 = 288.0;
/// Around a membrane with corners. Rounding those off costs it a few segments of its length.
const CORNERED_NODES: f64 = 512.0;
/// Along each edge of a surface's icosahedron. With fewer, a drop relaxes over 3% too slowly.
const FEWEST_ARCS: f64 = 9.0;
/// On the uniform mesh. The flow cannot damp the wiggles of many more.
const MOST_NODES_PER_CELL: f64 = 2.5;
/// The gap between a chord and the most curved part of an outline, as a share of the radius.
const SAG: f64 = 0.004;

/// The nodes and cells in a wrinkle's wavelength, for each factor e by which it grows in the trial,
/// up to two. The trial is so coarse that it sees only about half of the growth.
const IN_WRINKLE: f64 = 11.0;

/// By how much a coverage differs between neighbours, at the slope that the trial sees.
const COVERAGE_STEP: f64 = 0.025;
/// With more, a stiff surfactant's step can use up its budget of work.
const MOST_COVERAGE_NODES: f64 = 192.0;

/// A tip is sharp from this curvature on, over the drop's radius.
const SHARP: f64 = 5.0;

/// The share of its radius that the fluid at a drop moves in a step.
const MOVE: f64 = 0.1;
/// The strain of a step in shear, which turns a stiff drop.
const SHEAR: f64 = 0.1;
/// The step of a stiff drop that may turn, in capillary times of the outer fluid.
const TURN: f64 = 0.4;
/// Wrinkles grow by e to this power in a step.
const GROWTH: f64 = 0.25;
/// A scheme of first order takes this many times the steps.
const FIRST_ORDER: f64 = 5.0;
/// The phase by which a ringing drop advances in a step.
const PHASE: f64 = 0.12;
const FEWEST_STEPS: f64 = 20.0;
/// More are taken only if the drops keep moving, and not for the sake of a quick start.
const ORDINARY_STEPS: f64 = 1e3;
const MOST_STEPS: f64 = 1e6;

/// Fills in the keys that are `open`.
pub fn choose(scenario: &mut Scenario, open: Open) -> Result<()> {
    if !scenario.has_fluid() {
        let steps = geometric::choose(scenario, open);
        if open.dt {
            scenario.dt = scenario.end_time / whole(scenario, steps)?;
        }
        return Ok(());
    }
    let may_fit = scenario.may_fit();
    count_coverages(scenario);
    let lacks_nodes = scenario.drops.iter().all(|drop| drop.nodes.is_none());
    let mut outlook = Outlook::new(scenario);
    if may_fit && (open.h || open.kind || open.dt || lacks_nodes) {
        outlook = outlook.tried(scenario).unwrap_or(outlook);
    }
    if open.preserve && scenario.preserve == Preserve::Both && grows_tip(scenario, &outlook) {
        scenario.preserve = Preserve::Volume;
    }
    if open.scheme {
        scenario.scheme = scheme(scenario, &outlook);
    }
    if open.adapt {
        scenario.adapt = lacks_nodes && !scenario.is_spatial() && scenario.membrane.is_none();
    }
    choose_mesh(scenario, &outlook, Open { kind: open.kind && may_fit, ..open })?;
    choose_nodes(scenario, &outlook);
    if open.dt {
        scenario.dt = scenario.end_time / steps(scenario, &outlook)?;
    }
    Ok(())
}

/// A list of coverages on an ellipse says how many segments it has.
fn count_coverages(scenario: &mut Scenario) {
    for index in 0..scenario.drops.len() {
        let drop = &scenario.drops[index];
        if let (Some(_), None, Some(Coverage::Segments(values))) =
            (drop.ellipse, drop.nodes, &drop.coverage)
        {
            let poles = usize::from(outlook::extent(scenario, drop).is_on_axis);
            scenario.drops[index].nodes = Some(values.len() + poles);
        }
    }
}

/// Whether the trial has seen the flow draw out a sharp tip. The energy multiplier pushes along the
/// curvature, so it would put the energy's whole error into that tip, and blunt it step after step.
fn grows_tip(scenario: &Scenario, outlook: &Outlook) -> bool {
    let is_sharp = |drop: &Extent| drop.curvature * drop.radius > SHARP;
    outlook.is_tried
        && is_driven(scenario)
        && scenario.membrane.is_none()
        && outlook.drops.iter().any(is_sharp)
}

fn is_driven(scenario: &Scenario) -> bool {
    scenario.weight() > 0.0 || scenario.domain.walls != Walls::NoSlip
}

/// BDF2 is of second order and damps stiff modes. With inertia only Crank-Nicolson keeps the
/// energy identity, but it would ring if its steps could not follow the tension.
fn scheme(scenario: &Scenario, outlook: &Outlook) -> Scheme {
    if scenario.method != Method::Bgn || scenario.preserve == Preserve::None {
        Scheme::Euler
    } else if scenario.inertia && phase(scenario, outlook) <= 5.0 * PHASE * ORDINARY_STEPS {
        Scheme::Cn
    } else {
        Scheme::Bdf2
    }
}

/// The run's length in capillary times.
fn phase(scenario: &Scenario, outlook: &Outlook) -> f64 {
    capillary_rate(scenario, outlook.radius()) * scenario.end_time
}

fn choose_mesh(scenario: &mut Scenario, outlook: &Outlook, open: Open) -> Result<()> {
    let needed = needed_cell(scenario, outlook);
    if open.kind {
        // The kind follows from the problem, so that runs with several given `h` can be compared.
        let serves = is_fair(scenario, needed.min(usual_cell(scenario, outlook)))
            && (open.h || scenario.has_room_for_hole());
        scenario.mesh.kind = if serves { MeshKind::Unfitted } else { MeshKind::Fitted };
    }
    if !open.h {
        return Ok(());
    }
    let (finest, radius) = (scenario.cell_for(scenario.most_cells()), outlook.radius());
    let (h, coarsest) = if scenario.mesh.kind == MeshKind::Fitted {
        let h = scenario.shortest_side() / FITTED_CELLS_ACROSS;
        (h.min(scenario.hole_margin() / 1.5).max(finest), scenario.shortest_side() / 2.0)
    } else {
        let fair = scenario.cell_for(fair_cells(scenario));
        // Past a fair cost, the cells are only as small as the drop's own size demands.
        let h =
            needed.min(usual_cell(scenario, outlook)).max(fair.min(radius / DEAR_CELLS_IN_RADIUS));
        let h = h.max(finest);
        (on_mesh_lines(scenario, h).unwrap_or(h), radius / FEWEST_CELLS_IN_RADIUS)
    };
    scenario.mesh.h = h;
    if h > coarsest { Err(too_small(scenario, radius)) } else { Ok(()) }
}

/// The most cells that are a fair cost. Equal fluids are factorised once, and others again and again.
fn fair_cells(scenario: &Scenario) -> f64 {
    match (scenario.is_spatial(), scenario.inside.viscosity == scenario.outside.viscosity) {
        (true, _) => 65_536.0,
        (false, true) if !scenario.inertia => 16_384.0,
        (false, _) => 4_608.0,
    }
}

/// Whether a uniform mesh with cells up to `h` can be had at that cost.
fn is_fair(scenario: &Scenario, h: f64) -> bool {
    on_mesh_lines(scenario, h).is_some_and(|h| scenario.cell_count(h) <= fair_cells(scenario))
}

/// The cell of the uniform mesh for a drop that is in no way hard.
fn usual_cell(scenario: &Scenario, outlook: &Outlook) -> f64 {
    let across = if scenario.is_spatial() { SPATIAL_CELLS_ACROSS } else { CELLS_ACROSS };
    // A tube's side is its radius.
    let halves = if outlook.drops.iter().any(|drop| drop.is_on_axis) { 2.0 } else { 1.0 };
    let [[left, right], ..] = scenario.sides();
    let shortest = if right - left == scenario.shortest_side() { halves } else { 1.0 }
        * scenario.shortest_side();
    let ample = outlook.radius() / CELLS_IN_RADIUS;
    let is_dear = scenario.is_spatial() || (scenario.may_fit() && !is_fair(scenario, ample));
    (shortest / across).min(if is_dear { outlook.radius() / DEAR_CELLS_IN_RADIUS } else { ample })
}

/// The largest cell of the uniform mesh that resolves the films, the tips, the change of viscosity
/// and any boundary layer.
fn needed_cell(scenario: &Scenario, outlook: &Outlook) -> f64 {
    let radius = outlook.radius();
    let travel = if scenario.weight() > 0.0 { outlook.travel } else { 0.0 };
    let motion = Motion { travel, duration: scenario.end_time, radius };
    let share = if scenario.may_fit() { CUT_CELL_ERROR } else { UNAVOIDABLE_ERROR };
    let mut cell =
        accurate_cell(scenario, motion, share).min(outlook.gap / 2.0).min(wrinkle_spacing(outlook));
    if scenario.inertia {
        let outside = scenario.outside;
        let speed = outlook::settling(scenario, radius);
        cell = cell.min((outside.viscosity * radius / (outside.density * speed)).sqrt());
    } else if !scenario.is_spatial() {
        let spacings = outlook.drops.iter().map(|drop| drop.around / wanted_nodes(drop, outlook));
        cell = spacings.fold(cell, |cell, spacing| cell.min(MOST_NODES_PER_CELL * spacing));
    }
    cell
}

/// The largest cell, up to `h`, of which a whole number spans the shorter side and which puts a
/// hole's sides on mesh lines.
fn on_mesh_lines(scenario: &Scenario, h: f64) -> Option<f64> {
    let (side, mut probe) = (scenario.shortest_side(), scenario.clone());
    // Round-off must not decide between two counts.
    let fewest = (side / h - 1e-6).ceil().max(2.0);
    (0..128).map(|more| side / (fewest + f64::from(more))).find(|&h| {
        (probe.mesh.kind, probe.mesh.h) = (MeshKind::Unfitted, h);
        probe.has_room_for_hole()
    })
}

/// The spacing of nodes, and of cells, that resolves a membrane's wrinkles.
fn wrinkle_spacing(outlook: &Outlook) -> f64 {
    let Buckling { growth, wrinkles } = outlook.buckling;
    TAU / wrinkles.wavenumber / (IN_WRINKLE * growth.clamp(0.5, 2.0))
}

/// The fewest nodes around a drop, which are more where a surfactant's coverage is steep.
fn coverage_nodes(drop: &Extent, outlook: &Outlook) -> f64 {
    (drop.around * outlook.steepness / COVERAGE_STEP).clamp(FEWEST_NODES, MOST_COVERAGE_NODES)
}

/// The nodes around a drop that its shape calls for, whatever the mesh.
fn wanted_nodes(drop: &Extent, outlook: &Outlook) -> f64 {
    let chord = (8.0 * SAG * drop.radius / drop.curvature).sqrt();
    // A polygon is a little smaller than its curve, so it moves too slowly.
    let travelling = FEWEST_NODES * (outlook.travel / 2.0).sqrt();
    let spacing = chord.min(0.13 * drop.radius).min(outlook.gap).min(wrinkle_spacing(outlook));
    (drop.around / spacing)
        .max(coverage_nodes(drop, outlook))
        .max(travelling)
        .min(MOST_FITTED_NODES)
}

fn choose_nodes(scenario: &mut Scenario, outlook: &Outlook) {
    let (mesh, most) = (scenario.mesh, (MAX_NODES / scenario.drops.len() - 4) as f64);
    let starts: Vec<_> =
        scenario.drops.iter().map(|drop| outlook::extent(scenario, drop)).collect();
    let (adapt, is_membrane) = (scenario.adapt, scenario.membrane.is_some());
    for ((drop, extent), start) in scenario.drops.iter_mut().zip(&outlook.drops).zip(starts) {
        if drop.nodes.is_some() {
            continue;
        }
        if drop.ellipsoid.is_some() {
            // The way around a triangulated sphere is about 5.2 of its icosahedron's edges.
            let cells = start.around / mesh.h / 5.2;
            let arcs = FEWEST_ARCS.min(MOST_NODES_PER_CELL * cells).max(NODES_PER_CELL * cells);
            let arcs = arcs.round().max(4.0).min(sphere::arcs_within(most));
            drop.nodes = Some(sphere::nodes(arcs) as usize);
            continue;
        }
        let mut around = wanted_nodes(extent, outlook);
        if mesh.kind == MeshKind::Unfitted {
            // Nodes that adapt are added as the drop stretches.
            let cells = if adapt { start.around } else { extent.around } / mesh.h;
            around = around.min(MOST_NODES_PER_CELL * cells).max(NODES_PER_CELL * cells).max(16.0);
        }
        if is_membrane && drop.polygon.is_some() {
            let has_corners = start.curvature * start.radius > SHARP;
            around = around
                .max(Scenario::DRAWN_PER_CELL * start.around / mesh.h)
                .max(f64::from(has_corners) * CORNERED_NODES);
        }
        let count = extent.count(around.min(most) - 1e-6);
        let spacing = start.around / around;
        let suits = |points: &Vec<[f64; 2]>| {
            let sides = points.windows(2).map(|p| (p[1][0] - p[0][0]).hypot(p[1][1] - p[0][1]));
            (count..=count + count / 4).contains(&points.len()) && largest(sides) < 1.25 * spacing
        };
        drop.nodes = (!drop.polygon.as_ref().is_some_and(suits)).then_some(count);
    }
}

fn steps(scenario: &Scenario, outlook: &Outlook) -> Result<f64> {
    let (end, radius) = (scenario.end_time, outlook.radius());
    let (mut quickest, mut steady) = (outlook.top_rate * end / MOVE, outlook.path / MOVE);
    if let Walls::Shear(rate) = scenario.domain.walls {
        steady = steady.max(rate.abs() * end / SHEAR);
    }
    // A drawing has waves that are shorter, and so quicker, than an ellipse's.
    if scenario.drops.iter().any(|drop| drop.polygon.is_some()) {
        quickest = 2.0 * quickest.max(FEWEST_STEPS);
    }
    quickest = quickest.max(turning(scenario, outlook) * end / TURN);
    quickest = quickest.max(outlook.buckling.wrinkles.rate * end / GROWTH);
    if scenario.inertia {
        quickest = quickest.max(phase(scenario, outlook) / PHASE);
        // The fluid's paths are traced back for at most half a cell.
        steady = steady.max(2.0 * outlook.path * radius / scenario.mesh.h);
    }
    // A drop that is not round rings for as long as the run lasts, unless it is damped at once.
    let is_ringing = scenario.inertia && outlook.top_rate * end > outlook.path * 1.001;
    if is_ringing && rings(scenario, radius) {
        steady = steady.max(phase(scenario, outlook) / (2.0 * PHASE));
    }
    let order = if scenario.scheme == Scheme::Euler { FIRST_ORDER } else { 1.0 };
    // Steps shrink with the segments, so that a front of surfactant crosses as many in each.
    let front = largest(outlook.drops.iter().map(|drop| coverage_nodes(drop, outlook)));
    let mut steps = (order * front / FEWEST_NODES * quickest.max(steady).max(FEWEST_STEPS))
        .min(ORDINARY_STEPS)
        .max(steady);
    if scenario.method == Method::Explicit {
        // Its shortest wave relaxes at about the capillary rate of a drop one segment in radius.
        let nodes = |index: usize| scenario.drops[index].node_count() as f64;
        let spacings =
            outlook.drops.iter().enumerate().map(|(index, drop)| drop.radius * 3.0 / nodes(index));
        steps = steps.max(end * capillary_rate(scenario, spacings.fold(f64::MAX, f64::min)));
    }
    whole(scenario, steps)
}

fn whole(scenario: &Scenario, steps: f64) -> Result<f64> {
    if steps > MOST_STEPS { Err(too_long(scenario, steps)) } else { Ok((steps - 1e-6).ceil()) }
}

/// A step takes the tension of the new outline on the known one, and that has a torque if the drop
/// turns. A stiff drop does not yield to it, and only the outer fluid resists. This is the rate at
/// which that acts on the least round drop. It is zero unless something drives the drop to turn.
fn turning(scenario: &Scenario, outlook: &Outlook) -> f64 {
    let Scenario { inside, outside, domain, .. } = scenario;
    let may_turn =
        domain.geometry != Geometry::Axisymmetric && !scenario.inertia && is_driven(scenario);
    let stiffness = (1.0 - 4.0 * outside.viscosity / inside.viscosity).max(0.0);
    let rate = |drop: &Extent| {
        drop.distortion() * scenario.tension(drop.radius) / (outside.viscosity * drop.radius)
    };
    f64::from(may_turn) * stiffness * largest(outlook.drops.iter().map(rate))
}

fn too_small(scenario: &Scenario, radius: f64) -> Error {
    let (cells, most) = (number(radius / scenario.mesh.h, 2), scenario.most_cells());
    let message = if scenario.mesh.kind == MeshKind::Fitted {
        format!(
            "The box is too long for its width: two cells across it make over {most} in all. Shorten `domain`."
        )
    } else {
        let why = match (scenario.inertia, scenario.is_spatial()) {
            (true, _) => "Inertia needs the uniform mesh. ",
            (_, true) => "Three dimensions need the uniform mesh. ",
            _ => "A fitted mesh would serve. ",
        };
        format!(
            "The smallest drop cannot be resolved: on the finest uniform mesh, of about {most} cells, it is \
             only {cells} cells in radius. {why}Shrink `domain` around the drops, or give `mesh.h` to run it anyway."
        )
    };
    unresolvable(message, "mesh.h")
}

fn too_long(scenario: &Scenario, steps: f64) -> Error {
    let message = format!(
        "The run is too long to resolve: following the drops to `endTime` takes about {} steps. \
         Reduce `endTime` to {} or less, or give `dt` to run it anyway.",
        number(steps, 1),
        number(0.9 * scenario.end_time * MOST_STEPS / steps, 1)
    );
    unresolvable(message, "endTime")
}

fn unresolvable(message: String, key: &str) -> Error {
    let values = record! {"key": key};
    Error { cause: Cause::BadValue, values, ..Error::new(ErrorCode::TooLarge, message) }
}
