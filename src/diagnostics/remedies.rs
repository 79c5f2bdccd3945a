//! The remedies that depend on the scenario. Each is a change with which to start the run again.

use super::frame::rounded;
use crate::{
    record::{Datum, Record, record},
    remedy::{self, Remedy, RemedyName},
    scenario::{Coverage, DropSpec, MAX_NODES, Preserve, Scenario, Spacing, sphere},
};

pub fn shorter_step(scenario: &Scenario) -> Remedy {
    remedy::time_step(scenario.dt / 4.0)
}

/// Halves the cells.
pub fn finer_mesh(scenario: &Scenario) -> Remedy {
    cells_of_size(scenario, scenario.mesh.h / 2.0)
}

/// Halves the cells and the nodes' spacing, even if they adapt: on a fitted mesh they would not follow.
pub fn finer_mesh_and_nodes(scenario: &Scenario) -> Remedy {
    finer_mesh(&Scenario { adapt: false, ..scenario.clone() })
}

/// Halves the cells and the time step.
pub fn finer_mesh_and_step(scenario: &Scenario) -> Remedy {
    finer_mesh(scenario).and(record! {"dt": scenario.dt / 2.0})
}

/// Nodes that do not adapt are refined with the cells, or their segments would grow too long.
pub fn cells_of_size(scenario: &Scenario, h: f64) -> Remedy {
    let remedy = RemedyName::FinerMesh.by(record! {"mesh": record! {"h": h}});
    if scenario.adapt { remedy } else { remedy.and(respaced(scenario, |_| scenario.mesh.h / h)) }
}

/// Divides the spacing of one drop's nodes by `factor`.
pub fn other_nodes(scenario: &Scenario, drop: usize, factor: f64) -> Remedy {
    let name = if factor > 1.0 { RemedyName::MoreNodes } else { RemedyName::FewerNodes };
    name.by(respaced(scenario, |index| if index == drop { factor } else { 1.0 }))
}

/// The scenario's drops, each with the spacing of its nodes divided by its `factor`.
fn respaced(scenario: &Scenario, factor: impl Fn(usize) -> f64) -> Record {
    let most = (MAX_NODES / scenario.drops.len()) as f64;
    let respace = |(index, drop): (usize, &DropSpec)| {
        let limit =
            if drop.ellipsoid.is_some() { sphere::nodes(sphere::arcs_within(most)) } else { most };
        let least = if drop.ellipsoid.is_some() { sphere::nodes(2.0) } else { 8.0 };
        let nodes = drop.count_for(factor(index)).max(least).min(limit);
        let coverage = match drop.coverage_for(nodes as usize) {
            Some(Coverage::Uniform(value)) => record! {"coverage": value},
            Some(Coverage::Segments(values)) => record! {"coverage": values.as_slice()},
            None => record! {},
        };
        Datum::from(shape(drop).and(record! {"nodes": nodes}).and(coverage))
    };
    record! {"drops": Datum::List(scenario.counted_drops().iter().enumerate().map(respace).collect())}
}

/// A drop's keys, other than `nodes` and `coverage`.
fn shape(drop: &DropSpec) -> Record {
    let axes =
        |center: &[f64], semi_axes: &[f64]| record! {"center": center, "semiAxes": semi_axes};
    let shape = match (&drop.ellipse, &drop.ellipsoid, &drop.polygon) {
        (Some(ellipse), ..) => record! {"ellipse": axes(&ellipse.center, &ellipse.semi_axes)},
        (_, Some(solid), _) => record! {"ellipsoid": axes(&solid.center, &solid.semi_axes)},
        (.., points) => record! {"polygon": points.as_deref().unwrap_or_default().as_flattened()},
    };
    if drop.spacing == Spacing::Angle { shape.and(record! {"spacing": "angle"}) } else { shape }
}

/// Inertia needs the uniform mesh and two positive densities, and only Crank-Nicolson keeps its
/// energy identity. The classical scheme has no identity to keep, so it stays as it is.
pub fn add_inertia(Scenario { inside, outside, preserve, .. }: &Scenario) -> Remedy {
    let least = inside.density.max(outside.density) / 1000.0;
    let fluid = |density: f64| record! {"density": if density > 0.0 { density } else { least }};
    let remedy = RemedyName::AddInertia.by(record! {
        "inertia": true,
        "mesh": record! {"kind": "unfitted"},
        "inside": fluid(inside.density),
        "outside": fluid(outside.density),
        "method": "bgn",
    });
    if *preserve == Preserve::None { remedy } else { remedy.and(record! {"scheme": "cn"}) }
}

/// Divides the densities and multiplies gravity by `factor`. The Stokes flow is the same, and is now
/// the right model.
pub fn lighter(Scenario { inside, outside, gravity, .. }: &Scenario, factor: f64) -> Remedy {
    let fluid = |density: f64| record! {"density": rounded(density / factor, 12)};
    let gravity: Vec<f64> = gravity.iter().map(|part| rounded(part * factor, 12)).collect();
    RemedyName::LighterFluids.by(record! {
        "inside": fluid(inside.density),
        "outside": fluid(outside.density),
        "gravity": gravity.as_slice(),
    })
}

pub fn stop_at(time: f64) -> Remedy {
    RemedyName::StopEarlier.by(record! {"endTime": time})
}

/// A neck is too sharp for the last few steps before it splits at this `time`.
pub fn stop_before_split(Scenario { dt, .. }: &Scenario, time: f64) -> Remedy {
    RemedyName::StopBeforeSplit.by(record! {"endTime": dt * (0.95 * time / dt).floor()})
}
