//! The rules and limits that a scenario's values must meet. Shapes are checked by the simulation.

use super::limits::*;
use super::problem::{Checked, Problem, show};
use super::types::*;
use super::{combinations, flows, laws, merge::GRAVITY, spatial};

/// In cells. It lets `0.333333` stand for a third.
const MESH_LINE_TOLERANCE: f64 = 1e-4;

const FEWEST_DEFAULT_NODES: usize = 16;

/// Checks every value, and fills in the node counts that were left out.
pub(super) fn complete(mut scenario: Scenario) -> Checked<Scenario> {
    check_problem(&mut scenario)?;
    check_mesh(&scenario)?;
    flows::check(&scenario)?;
    laws::check(&scenario)?;
    spatial::check_features(&scenario)?;
    check_walls(&scenario)?;
    combinations::check(&scenario)?;
    spatial::fill_in_nodes(&mut scenario);
    fill_in_nodes(&mut scenario);
    check_node_total(&scenario.drops)?;
    Ok(scenario)
}

/// Checks what the numerics are chosen from: the fluids, the box and the drops.
pub(super) fn check_problem(scenario: &mut Scenario) -> Checked<()> {
    spatial::check_dimension(scenario)?;
    complete_gravity(scenario)?;
    check_physics(scenario)?;
    sides(scenario).try_for_each(|(key, side)| check_interval(key, side))?;
    check_drops(&scenario.drops)?;
    spatial::check_ellipsoids(scenario)
}

fn sides(scenario: &Scenario) -> impl Iterator<Item = (&'static str, [f64; 2])> + Clone {
    let keys = ["domain.x", "domain.y", "domain.z"].into_iter();
    keys.zip(scenario.sides()).take(2 + usize::from(scenario.is_spatial()))
}

/// In three dimensions, two numbers leave no gravity along z.
fn complete_gravity(scenario: &mut Scenario) -> Checked<()> {
    let (given, axes) = (scenario.gravity.len(), 2 + usize::from(scenario.is_spatial()));
    if !(2..=axes).contains(&given) {
        return Err(Problem::new("gravity", format!("must be {GRAVITY}, not a list of {given}.")));
    }
    scenario.gravity.resize(axes, 0.0);
    Ok(())
}

fn check_physics(scenario: &Scenario) -> Checked<()> {
    for (name, fluid) in [("inside", scenario.inside), ("outside", scenario.outside)] {
        check_positive(&format!("{name}.viscosity"), fluid.viscosity, PARAMETER)?;
        check_zero_or_more(&format!("{name}.density"), fluid.density)?;
    }
    let ratio = scenario.inside.viscosity / scenario.outside.viscosity;
    let limit = if scenario.is_spatial() { MAX_SPATIAL_RATIO } else { MAX_VISCOSITY_RATIO };
    if ratio.max(ratio.recip()) > limit {
        let limit = show(limit);
        let complaint = format!("must be within a factor of {limit} of `outside.viscosity`.");
        return Err(Problem::new("inside.viscosity", complaint));
    }
    check_zero_or_more("surfaceTension", scenario.surface_tension)?;
    check_signed("gravity", &scenario.gravity, PARAMETER)?;
    check_positive("dt", scenario.dt, PARAMETER)?;
    check_positive("endTime", scenario.end_time, PARAMETER)
}

fn check_mesh(scenario: &Scenario) -> Checked<()> {
    let (h, is_spatial) = (scenario.mesh.h, scenario.is_spatial());
    let sides = sides(scenario);
    check_positive("mesh.h", h, [0.0, LENGTH[1]])?;

    // Counted in floating point, where no product wraps around.
    let (mut counts, mut total, mut shortest, mut longest) = (Vec::new(), 1.0, f64::MAX, 0.0);
    for (_, [low, high]) in sides.clone() {
        let cells = ((high - low) / h).round();
        counts.push(show(cells));
        (total, shortest, longest) = (total * cells, shortest.min(high - low), cells.max(longest));
    }
    let gives = format!("of {} gives {} cells", show(h), counts.join(" by "));
    let [in_all, along] = if is_spatial { MAX_SPATIAL_CELLS } else { [MAX_CELLS, f64::INFINITY] };
    // Without a fluid no mesh is made.
    if scenario.has_fluid() && (total > in_all || longest > along) {
        let (limit, what) = if total > in_all { (in_all, "in all") } else { (along, "a side") };
        let complaint =
            format!("{gives}, and the limit is {limit} {what}. Raise it, or shrink `domain`.");
        return Err(Problem::too_large("mesh.h", complaint));
    }
    if (shortest / h).round() < 2.0 {
        let most = show(shortest / 2.0);
        let complaint = format!("{gives}, but 2 are needed each way. Use {most} or less.");
        return Err(Problem::new("mesh.h", complaint));
    }
    for (key, [low, high]) in sides {
        if low.abs().max(high.abs()) > MAX_CELLS_FROM_ORIGIN * h {
            let complaint = "is so far from the origin that round-off would blur its cells. \
                             Move the box and the drops nearer.";
            return Err(Problem::new(key, complaint));
        }
    }
    Ok(())
}

pub(super) fn check_walls(scenario: &Scenario) -> Checked<()> {
    let Domain { x, y, walls, hole, .. } = scenario.domain;
    match walls {
        Walls::NoSlip => {}
        Walls::Shear(rate) => check_signed("domain.walls.shear", &[rate], PARAMETER)?,
        Walls::Extension(rate) => check_signed("domain.walls.extension", &[rate], PARAMETER)?,
        Walls::Source(strength) => check_signed("domain.walls.source", &[strength], PARAMETER)?,
    }
    let Some(hole) = hole else { return Ok(()) };
    let [columns, rows] = scenario.cells();
    check_hole("domain.hole.x", hole.x, x, columns, scenario.mesh.kind)?;
    check_hole("domain.hole.y", hole.y, y, rows, scenario.mesh.kind)
}

/// Checks the hole's two `sides` along an axis that has `cells` between its `walls`.
fn check_hole(
    key: &str,
    sides: [f64; 2],
    walls: [f64; 2],
    cells: usize,
    kind: MeshKind,
) -> Checked<()> {
    check_interval(key, sides)?;
    let cell = (walls[1] - walls[0]) / cells as f64;
    let lines = sides.map(|side| (side - walls[0]) / cell);
    let place = |line: f64| show(walls[0] + (walls[1] - walls[0]) * line / cells as f64);

    let last = cells as f64 - 1.0;
    if lines[0] < 1.0 - MESH_LINE_TOLERANCE || lines[1] > last + MESH_LINE_TOLERANCE {
        let (low, high) = (place(1.0), place(last));
        let complaint = format!(
            "must stay one cell from the outer walls, between {low} and {high}. \
             Shrink the hole, or lower `mesh.h`."
        );
        return Err(Problem::new(key, complaint));
    }
    if kind == MeshKind::Unfitted {
        let astray =
            lines.iter().position(|line| (line - line.round()).abs() > MESH_LINE_TOLERANCE);
        if let Some(end) = astray {
            let (side, line) = (show(sides[end]), lines[end]);
            let (below, above) = (place(line.floor()), place(line.ceil()));
            let complaint = format!(
                "must lie on mesh lines, but {side} is between those at {below} and {above}. \
                 Move it to one of them, or change `mesh.h`."
            );
            return Err(Problem::new(key, complaint));
        }
        if lines[0].round() == lines[1].round() {
            return Err(Problem::new(key, "must span at least one cell. Widen it."));
        }
    }
    Ok(())
}

fn check_drops(drops: &[DropSpec]) -> Checked<()> {
    if drops.is_empty() {
        return Err(Problem::new("drops", "is empty. Give at least one drop."));
    }
    if drops.len() > MAX_DROPS {
        let complaint = format!("has {}, and the limit is {MAX_DROPS}. Remove some.", drops.len());
        return Err(Problem::too_large("drops", complaint));
    }
    let points: usize = drops.iter().flat_map(|drop| &drop.polygon).map(Vec::len).sum();
    if points > MAX_POLYGON_POINTS {
        let complaint = format!(
            "has {points} polygon points in all, and the limit is {MAX_POLYGON_POINTS}. Use fewer."
        );
        return Err(Problem::too_large("drops", complaint));
    }
    drops.iter().enumerate().try_for_each(|(i, drop)| check_drop(&format!("drops[{i}]"), drop))
}

fn check_drop(key: &str, drop: &DropSpec) -> Checked<()> {
    let part = |name: &str| format!("{key}.{name}");
    match (&drop.ellipse, &drop.polygon) {
        (None, None) if drop.ellipsoid.is_some() => {}
        (Some(ellipse), None) => {
            check_signed(&part("ellipse.center"), &ellipse.center, LENGTH)?;
            for semi_axis in ellipse.semi_axes {
                check_positive(&part("ellipse.semiAxes"), semi_axis, LENGTH)?;
            }
        }
        (None, Some(points)) => {
            if points.len() < 3 {
                let complaint = format!("needs at least 3 points, not {}.", points.len());
                return Err(Problem::new(&part("polygon"), complaint));
            }
            check_signed(&part("polygon"), points.as_flattened(), LENGTH)?;
            if drop.spacing == Spacing::Angle {
                let complaint = "can be \"angle\" only for an ellipse. Use \"arclength\".";
                return Err(Problem::new(&part("spacing"), complaint));
            }
        }
        (Some(_), Some(_)) => {
            return Err(Problem::new(key, "has both `ellipse` and `polygon`. Keep one."));
        }
        (None, None) => {
            let complaint = "needs an `ellipse` or a `polygon`: a list of drops replaces the \
                             preset's, and does not merge with it.";
            return Err(Problem::new(key, complaint));
        }
    }
    match drop.nodes {
        Some(nodes @ ..3) => {
            Err(Problem::new(&part("nodes"), format!("must be at least 3, not {nodes}.")))
        }
        Some(nodes) if nodes > MAX_NODES => {
            let complaint = format!("is over the limit of {MAX_NODES}. Use fewer.");
            Err(Problem::too_large(&part("nodes"), complaint))
        }
        _ => Ok(()),
    }
}

fn fill_in_nodes(scenario: &mut Scenario) {
    let share = MAX_NODES / scenario.drops.len();
    for drop in &mut scenario.drops {
        if let (Some(Ellipse { semi_axes: [a, b], center }), None) = (drop.ellipse, drop.nodes) {
            // Ramanujan's approximation.
            let perimeter =
                std::f64::consts::PI * (3.0 * (a + b) - ((3.0 * a + b) * (a + 3.0 * b)).sqrt());
            // A multiple of four puts a node on each of the ellipse's vertices.
            let nodes = 4.0 * (NODES_PER_CELL * perimeter / scenario.mesh.h / 4.0).round();
            let around = (nodes as usize).clamp(FEWEST_DEFAULT_NODES, share);
            let is_half = scenario.domain.geometry == Geometry::Axisymmetric && center[0] == 0.0;
            drop.nodes = Some(if is_half { around / 2 + 1 } else { around });
        }
    }
}

fn check_node_total(drops: &[DropSpec]) -> Checked<()> {
    let count = |drop: &DropSpec| drop.nodes.or(drop.polygon.as_ref().map(Vec::len));
    let total: usize = drops.iter().filter_map(count).sum();
    if total <= MAX_NODES {
        return Ok(());
    }
    let complaint =
        format!("has {total} nodes in all, and the limit is {MAX_NODES}. Set lower `nodes`.");
    Err(Problem::too_large("drops", complaint))
}
