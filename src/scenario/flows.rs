//! What the geometric flows, which have no fluid, cannot be combined with.

use super::problem::{Checked, Problem};
use super::types::*;
use crate::{
    record::{Datum, record},
    remedy::{self, RemedyName},
};

impl Scenario {
    pub(crate) fn has_fluid(&self) -> bool {
        self.flow == FlowKind::Stokes
    }

    /// Whether the interface runs through the cells of a uniform mesh, which then limit its nodes.
    pub(crate) fn has_cut_cells(&self) -> bool {
        self.has_fluid() && self.mesh.kind == MeshKind::Unfitted
    }

    /// The rate at which the flow itself takes area from each curve. Under curve shortening it is the
    /// integral of gamma times the curvature, which is the same for every simple closed curve.
    pub(crate) fn area_loss(&self) -> f64 {
        f64::from(self.flow == FlowKind::CurveShortening)
            * std::f64::consts::TAU
            * self.surface_tension
    }
}

pub(super) fn check(scenario: &Scenario) -> Checked<()> {
    let (key, must_be, reason, remedy) = if scenario.has_fluid() {
        return Ok(());
    } else if scenario.domain.geometry != Geometry::Planar {
        let remedy = (!scenario.is_spatial()).then(remedy::planar_geometry);
        ("domain.geometry", "\"planar\"", "the geometric flows are written for curves", remedy)
    } else if scenario.inertia {
        ("inertia", "false", "there is no fluid to have momentum", Some(remedy::no_inertia()))
    } else if scenario.domain.walls != Walls::NoSlip {
        let reason = "there is no fluid for the walls to drive";
        ("domain.walls", "\"no-slip\"", reason, Some(remedy::resting_walls()))
    } else if scenario.weight() > 0.0 {
        let remedy = RemedyName::NoGravity.by(record! {"gravity": [0.0; 2].as_slice()});
        ("gravity", "zero", "there is no fluid to have a weight", Some(remedy))
    } else if scenario.surfactant.is_some() {
        let remedy = RemedyName::NoSurfactant.by(record! {"surfactant": Datum::Null});
        ("surfactant", "null", "there is no fluid to carry it", Some(remedy))
    } else if scenario.membrane.is_some() {
        let remedy = RemedyName::NoMembrane.by(record! {"membrane": Datum::Null});
        ("membrane", "null", "the geometric flows are those of a constant tension", Some(remedy))
    } else {
        return Ok(());
    };
    let complaint = format!("must be {must_be} unless `flow` is \"stokes\": {reason}.");
    let stokes = RemedyName::StokesFlow.by(record! {"flow": "stokes"});
    Err(Problem::new(key, complaint).beside("flow", remedy.into_iter().chain([stokes]).collect()))
}
