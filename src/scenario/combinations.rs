//! The pairs of features that are refused, each with its reason and the ways out.

use super::problem::{Checked, Problem};
use super::types::*;
use crate::{
    record::record,
    remedy::{self, Remedy, RemedyName},
};

pub(super) fn check(scenario: &Scenario) -> Checked<()> {
    let Domain { walls, hole, geometry, .. } = scenario.domain;
    if matches!(walls, Walls::Source(_)) && hole.is_none() {
        let complaint = "is a source, which needs a `domain.hole` to flow from. \
                         Add one, or use \"no-slip\".";
        return Err(Problem::new("domain.walls", complaint)
            .beside("domain.hole", vec![remedy::resting_walls()]));
    }
    if geometry == Geometry::Axisymmetric {
        check_revolved(scenario)?;
    }
    if scenario.inertia {
        check_inertia(scenario)?;
    }
    if scenario.method != Method::Bgn {
        check_rival(scenario)?;
    }
    Ok(())
}

fn check_revolved(Scenario { domain, gravity, .. }: &Scenario) -> Checked<()> {
    let refuse = |key, complaint: &str, mut remedies: Vec<Remedy>| {
        remedies.push(remedy::planar_geometry());
        Err(Problem::new(key, complaint).beside("domain.geometry", remedies))
    };
    if domain.x[0] != 0.0 {
        let complaint =
            "must start at 0 when `domain.geometry` is \"axisymmetric\": x is the radius.";
        return refuse("domain.x", complaint, Vec::new());
    }
    if matches!(domain.walls, Walls::Shear(_) | Walls::Source(_)) {
        let complaint = "must be \"no-slip\" or an extension when `domain.geometry` is \
                         \"axisymmetric\": neither a shear nor a planar source is symmetric about \
                         the axis.";
        return refuse("domain.walls", complaint, vec![remedy::resting_walls()]);
    }
    if gravity[0] != 0.0 {
        let complaint = "must point along the axis when `domain.geometry` is \"axisymmetric\": \
                         sideways gravity breaks the symmetry. Set its first number to 0.";
        return refuse("gravity", complaint, Vec::new());
    }
    Ok(())
}

fn check_inertia(Scenario { domain, mesh, inside, outside, .. }: &Scenario) -> Checked<()> {
    let refuse = |key, complaint: &str, remedy| {
        Err(Problem::new(key, complaint).beside("inertia", vec![remedy, remedy::no_inertia()]))
    };
    if mesh.kind == MeshKind::Fitted {
        let complaint = "must be \"unfitted\" with `inertia`: the velocity is stored at the \
                         nodes of the uniform mesh, and is not carried over to a mesh that moves.";
        return refuse("mesh.kind", complaint, remedy::unfitted_mesh());
    }
    if domain.walls != Walls::NoSlip {
        let complaint = "must be \"no-slip\" with `inertia`: the energy identity has no term for \
                         momentum that moving walls bring in.";
        return refuse("domain.walls", complaint, remedy::resting_walls());
    }
    if inside.density.min(outside.density) == 0.0 {
        let key = if inside.density == 0.0 { "inside.density" } else { "outside.density" };
        let complaint = "must be positive with `inertia`: a fluid without mass has no momentum.";
        let other = inside.density.max(outside.density);
        let fluid = || record! {"density": if other > 0.0 { other } else { 1.0 }};
        let densities = record! {"inside": fluid(), "outside": fluid()};
        return refuse(key, complaint, RemedyName::PositiveDensities.by(densities));
    }
    Ok(())
}

fn check_rival(&Scenario { scheme, preserve, inertia, .. }: &Scenario) -> Checked<()> {
    let (key, complaint, remedy) = if inertia {
        let complaint = "must be false unless `method` is \"bgn\": the other methods know the \
                         fluids only as a mobility, which has no momentum.";
        ("inertia", complaint, remedy::no_inertia())
    } else if scheme != Scheme::Euler {
        let complaint = "must be \"euler\" unless `method` is \"bgn\": the other methods are \
                         steps of first order.";
        ("scheme", complaint, RemedyName::Euler.by(record! {"scheme": "euler"}))
    } else if preserve != Preserve::None {
        let complaint = "must be \"none\" unless `method` is \"bgn\": the other methods have no \
                         multipliers.";
        ("preserve", complaint, RemedyName::PreserveNone.by(record! {"preserve": "none"}))
    } else {
        return Ok(());
    };
    Err(Problem::new(key, complaint).beside("method", vec![remedy::method_bgn(), remedy]))
}
