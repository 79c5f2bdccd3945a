//! The values that a surfactant and a membrane may have, and what neither can be combined with.

use super::limits::{PARAMETER, check_positive, check_range, check_zero_or_more};
use super::problem::{Checked, Problem, show};
use super::types::*;
use crate::{
    record::{Datum, record},
    remedy::{self, Remedy, RemedyName},
};

/// A run stops at this coverage even if there is tension left. Langmuir's law is singular at 1.
const FULL: f64 = 0.999;
/// Beyond this elasticity, the tension's round-off drives a flow of its own.
const MAX_ELASTICITY: f64 = 1e6;

impl Surfactant {
    /// The coverage at which the tension reaches zero, or the interface is full.
    pub fn limit(&self) -> f64 {
        (-(-1.0 / self.elasticity).exp_m1()).min(FULL)
    }

    /// Whether the tension reaches zero before the interface is full.
    pub fn can_cancel_tension(&self) -> bool {
        self.limit() < FULL
    }
}

impl Coverage {
    pub fn values(&self) -> &[f64] {
        match self {
            Self::Uniform(value) => std::slice::from_ref(value),
            Self::Segments(values) => values,
        }
    }
}

impl DropSpec {
    /// The coverage that suits this drop once it has so many `nodes`. A list that belongs to a
    /// polygon's own sides suits any.
    pub fn coverage_for(&self, nodes: usize) -> Option<Coverage> {
        let (Some(Coverage::Segments(old)), Some(had)) = (&self.coverage, self.nodes) else {
            return self.coverage.clone();
        };
        let count = (old.len() + nodes).saturating_sub(had);
        if self.polygon.as_ref().is_some_and(|points| covers_sides(points, old.len())) {
            return self.coverage.clone();
        }
        let at_middle = |j: usize| old[(2 * j + 1) * old.len() / (2 * count)];
        Some(Coverage::Segments((0..count).map(at_middle).collect()))
    }
}

/// Whether so many values are one for each side of a polygon. The last side may be left out if it
/// has no length, or lies along the axis.
pub fn covers_sides(points: &[[f64; 2]], count: usize) -> bool {
    let (first, last) = (points[0], points[points.len() - 1]);
    let may_end_early = first == last || (first[0] == 0.0 && last[0] == 0.0);
    count == points.len() || (may_end_early && count + 1 == points.len())
}

pub(super) fn check(scenario: &Scenario) -> Checked<()> {
    if let Some(surfactant) = scenario.surfactant {
        check_surfactant(scenario, surfactant)?;
        let clean = RemedyName::NoSurfactant.by(record! {"surfactant": Datum::Null});
        check_common(scenario, "surfactant", clean)?;
    }
    let Some(Membrane { bending }) = scenario.membrane else { return Ok(()) };
    check_positive("membrane.bending", bending, PARAMETER)?;
    let drop = RemedyName::NoMembrane.by(record! {"membrane": Datum::Null});
    check_common(scenario, "membrane", drop.clone())?;
    let (key, complaint, remedy) = if scenario.surfactant.is_some() {
        let complaint = "must be null with a `membrane`: a surfactant acts through the tension, and \
                         a membrane's tension is whatever keeps its length.";
        ("surfactant", complaint, RemedyName::NoSurfactant.by(record! {"surfactant": Datum::Null}))
    } else if scenario.domain.geometry != Geometry::Planar {
        let complaint = "must be \"planar\" with a `membrane`: its bending energy is that of a \
                         curve, and its segments keep their lengths and not their areas.";
        ("domain.geometry", complaint, remedy::planar_geometry())
    } else if scenario.adapt {
        let complaint = "must be false with a `membrane`: its nodes are material points, and each \
                         segment keeps its length.";
        ("adapt", complaint, RemedyName::NoAdapt.by(record! {"adapt": false}))
    } else if scenario.inertia {
        let complaint = "must be false with a `membrane`: its energy multiplier scales the \
                         mobility of Stokes flow, which has no momentum.";
        ("inertia", complaint, remedy::no_inertia())
    } else if matches!(scenario.domain.walls, Walls::Source(_)) {
        let complaint = "cannot be a source with a `membrane`, which cannot stretch to make room \
                         for the inflow.";
        ("domain.walls", complaint, remedy::resting_walls())
    } else {
        return Ok(());
    };
    Err(Problem::new(key, complaint).beside("membrane", vec![remedy, drop]))
}

/// What neither law can do. `without` removes it.
fn check_common(scenario: &Scenario, law: &'static str, without: Remedy) -> Checked<()> {
    if scenario.is_spatial() {
        let complaint = format!(
            "cannot be \"3d\" with a `{law}`: the flow there answers only to normal forces, and a \
             {law} pulls along the interface too."
        );
        return Err(Problem::new("domain.geometry", complaint).beside(law, vec![without]));
    }
    if scenario.method != Method::Bgn {
        let complaint = format!(
            "must be \"bgn\" with a `{law}`: the other methods are written for a constant tension. \
             For a step without multipliers, set `preserve` to \"none\"."
        );
        return Err(
            Problem::new("method", complaint).beside(law, vec![remedy::method_bgn(), without])
        );
    }
    Ok(())
}

fn check_surfactant(scenario: &Scenario, surfactant: Surfactant) -> Checked<()> {
    check_zero_or_more("surfactant.elasticity", surfactant.elasticity)?;
    check_range("surfactant.elasticity", surfactant.elasticity, [0.0, MAX_ELASTICITY])?;
    check_zero_or_more("surfactant.diffusivity", surfactant.diffusivity)?;
    let check = |key: &str, coverage: f64| {
        check_range(key, coverage, [0.0, 1.0])?;
        if coverage < surfactant.limit() {
            return Ok(());
        }
        let limit = show(format!("{:.3e}", surfactant.limit()).parse().unwrap_or(FULL));
        let reason = if surfactant.can_cancel_tension() {
            "with this `surfactant.elasticity` the tension is zero there"
        } else {
            "the interface is full there"
        };
        Err(Problem::new(key, format!("must be below {limit}, not {}: {reason}.", show(coverage))))
    };
    check("surfactant.coverage", surfactant.coverage)?;
    for (index, drop) in scenario.drops.iter().enumerate() {
        let mut values = drop.coverage.iter().flat_map(Coverage::values);
        values.try_for_each(|&coverage| check(&format!("drops[{index}].coverage"), coverage))?;
    }
    Ok(())
}
