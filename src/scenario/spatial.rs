//! What three dimensions need, and what they refuse.

use super::limits::{LENGTH, MAX_NODES, NODES_PER_CELL, check_positive, check_signed};
use super::problem::{Checked, Problem};
use super::{sphere, types::*};
use crate::{
    record::record,
    remedy::{self, RemedyName},
};

/// A sphere of this many has an area within 1% of the round one's.
const FEWEST_DEFAULT_NODES: usize = 162;

/// The box and the drops must have as many dimensions as the geometry.
pub(super) fn check_dimension(scenario: &Scenario) -> Checked<()> {
    let refuse = |key: &str, complaint: &str| {
        Err(Problem::new(key, complaint).beside("domain.geometry", Vec::new()))
    };
    let is_spatial = scenario.is_spatial();
    match (is_spatial, scenario.domain.z) {
        (true, None) => {
            let complaint = "is needed in \"3d\": give the box a depth, such as [0, 1]. \
                             The preset \"ellipsoid\" is a start.";
            return refuse("domain.z", complaint);
        }
        (false, Some(_)) => {
            return refuse(
                "domain.z",
                "needs `domain.geometry` to be \"3d\". Set that, or leave it out.",
            );
        }
        _ => {}
    }
    for (index, DropSpec { ellipse, polygon, ellipsoid, .. }) in scenario.drops.iter().enumerate() {
        let complaint = if !is_spatial && ellipsoid.is_some() {
            "has an `ellipsoid`, which needs `domain.geometry` to be \"3d\", and a `domain.z`."
        } else if is_spatial && (ellipsoid.is_none() || ellipse.is_some() || polygon.is_some()) {
            "must have an `ellipsoid` and no outline in \"3d\". A list of drops replaces the \
             preset's, and does not merge with it."
        } else {
            continue;
        };
        return refuse(&format!("drops[{index}]"), complaint);
    }
    Ok(())
}

pub(super) fn check_features(scenario: &Scenario) -> Checked<()> {
    let Scenario { domain, mesh, .. } = scenario;
    let (key, must_be, reason, remedy) = if !scenario.is_spatial() {
        return Ok(());
    } else if scenario.inertia {
        let reason = "its fast solver needs one density throughout, and no convection";
        ("inertia", "false", reason, Some(remedy::no_inertia()))
    } else if scenario.method != Method::Bgn {
        let reason = "the other methods are written for curves";
        ("method", "\"bgn\"", reason, Some(remedy::method_bgn()))
    } else if scenario.adapt {
        let reason = "a surface keeps its triangles, so it is neither meshed anew nor split";
        ("adapt", "false", reason, Some(RemedyName::NoAdapt.by(record! {"adapt": false})))
    } else if mesh.kind == MeshKind::Fitted {
        let remedy = remedy::unfitted_mesh();
        ("mesh.kind", "\"unfitted\"", "its fast solver needs a uniform grid", Some(remedy))
    } else if mesh.pressure != PressureSpace::P1P0 {
        let remedy =
            RemedyName::DefaultPressure.by(record! {"mesh": record! {"pressure": "P1+P0"}});
        let reason = "the pressure is always a quadratic spline";
        ("mesh.pressure", "left at \"P1+P0\"", reason, Some(remedy))
    } else if mesh.cut_cells == CutCells::Mean {
        let remedy = remedy::default_cut_cells();
        let reason = "each Gauss point takes its own share of the two fluids";
        ("mesh.cutCells", "left at \"jump\"", reason, Some(remedy))
    } else if domain.hole.is_some() {
        ("domain.hole", "null", "its fast solver needs a whole grid", None)
    } else if !domain.slip.is_empty() {
        ("domain.slip", "empty", "the sides are periodic, and the fluids stick to the plates", None)
    } else if !matches!(domain.walls, Walls::NoSlip | Walls::Shear(_)) {
        let remedy = remedy::resting_walls();
        let reason = "no other flow repeats along the plates";
        ("domain.walls", "\"no-slip\" or a shear", reason, Some(remedy))
    } else {
        return Ok(());
    };
    let problem = Problem::new(key, format!("must be {must_be} in \"3d\": {reason}."));
    Err(problem.beside("domain.geometry", remedy.into_iter().collect()))
}

pub(super) fn check_ellipsoids(scenario: &Scenario) -> Checked<()> {
    let sides = scenario.sides();
    for (index, drop) in scenario.drops.iter().enumerate() {
        let Some(Ellipsoid { center, semi_axes }) = drop.ellipsoid else { continue };
        let key = |name: &str| format!("drops[{index}].{name}");
        check_signed(&key("ellipsoid.center"), &center, LENGTH)?;
        for semi_axis in semi_axes {
            check_positive(&key("ellipsoid.semiAxes"), semi_axis, LENGTH)?;
        }
        if center.iter().zip(sides).any(|(&x, [low, high])| x < low || x > high) {
            let complaint = "must lie in the box. Move it, or enlarge `domain`.";
            return Err(Problem::new(&key("ellipsoid.center"), complaint));
        }
        if drop.spacing == Spacing::Angle {
            let complaint = "can be \"angle\" only for an ellipse. Leave it out.";
            return Err(Problem::new(&key("spacing"), complaint));
        }
    }
    Ok(())
}

/// Gives each ellipsoid that has no count of nodes one that suits the mesh.
pub(super) fn fill_in_nodes(scenario: &mut Scenario) {
    let share = MAX_NODES / scenario.drops.len();
    for drop in &mut scenario.drops {
        let Some(Ellipsoid { semi_axes, .. }) = drop.ellipsoid else { continue };
        // Roughly the area, over that of the two equilateral triangles that each node brings.
        let [a, b, c] = semi_axes.map(|length| length * NODES_PER_CELL / scenario.mesh.h);
        let nodes = 4.19 * (a * b + b * c + c * a) / 0.866;
        let arcs = sphere::arcs_near(nodes).min(sphere::arcs_within(share as f64));
        drop.nodes.get_or_insert((sphere::nodes(arcs) as usize).max(FEWEST_DEFAULT_NODES));
    }
}
