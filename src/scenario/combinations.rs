//! The pairs of features that are refused, each with its reason.

use super::problem::{Checked, Problem};
use super::types::*;

pub(super) fn check(scenario: &Scenario) -> Checked<()> {
    let Scenario { domain, mesh, inside, outside, gravity, inertia, .. } = scenario;
    let revolved = domain.geometry == Geometry::Axisymmetric;
    let moving = domain.walls != Walls::NoSlip;
    let weightless = "must be positive with `inertia`: a fluid without mass has no momentum.";
    let refusals = [
        (
            revolved && domain.x[0] != 0.0,
            "domain.x",
            "must start at 0 when `domain.geometry` is \"axisymmetric\": x is the radius.",
        ),
        (
            revolved && moving,
            "domain.walls",
            "must be \"no-slip\" when `domain.geometry` is \"axisymmetric\": neither a shear nor \
             a planar source is symmetric about the axis.",
        ),
        (
            revolved && gravity[0] != 0.0,
            "gravity",
            "must point along the axis when `domain.geometry` is \"axisymmetric\": sideways \
             gravity breaks the symmetry. Set its first number to 0.",
        ),
        (
            *inertia && mesh.kind == MeshKind::Fitted,
            "mesh.kind",
            "must be \"unfitted\" with `inertia`: momentum is kept triangle by triangle, and a \
             moving mesh would not carry it.",
        ),
        (
            *inertia && moving,
            "domain.walls",
            "must be \"no-slip\" with `inertia`: the energy identity has no term for momentum \
             that moving walls bring in.",
        ),
        (*inertia && inside.density == 0.0, "inside.density", weightless),
        (*inertia && outside.density == 0.0, "outside.density", weightless),
    ];
    match refusals.iter().find(|refusal| refusal.0) {
        Some(&(_, key, complaint)) => Err(Problem::new(key, complaint)),
        None => Ok(()),
    }
}
