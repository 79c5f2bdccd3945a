//! Gives a scenario's curves the fields of its law: a surfactant's amounts, or a membrane's lengths.

use crate::{
    diagnostics::Loss,
    error::{Cause, Error, ErrorCode, Result},
    interface::{Interface, Point, polygon, shapes},
    law::{self, Membrane, Surfactant},
    record::record,
    scenario::{Coverage, DropSpec, Geometry, Scenario, Spacing, covers_sides},
};
use std::f64::consts::PI;

/// A membrane's area must be short of the most that its segments can enclose by this share.
const SPARE_AREA: f64 = 1e-4;

/// A drop's `outline` as its law needs it. A polygon that becomes a membrane is made even and smooth.
/// Its corners and a hand's jitter would otherwise be spare length, whose sudden release buckles it.
pub fn prepared(scenario: &Scenario, drop: &DropSpec, outline: Vec<Point>) -> Vec<Point> {
    if scenario.membrane.is_none() || drop.polygon.is_none() {
        return outline;
    }
    match scenario.drawn_nodes(drop) {
        Some(count) => shapes::smoothed(shapes::evened(outline, count)),
        None => shapes::smoothed(outline),
    }
}

/// What each drop has lost for good, if the `curve` is the scenario's start with its nodes relative
/// to `origin`.
pub fn losses(scenario: &Scenario, curve: &Interface, origin: Point) -> Vec<Loss> {
    let geometry = curve.geometry;
    let of_drop = |(drop, outline): (&DropSpec, &[Point])| {
        let whole =
            DropSpec { nodes: drop.ellipse.map(|_| 257), spacing: Spacing::Angle, ..drop.clone() };
        let Some(given) = shapes::nodes(&whole, origin, geometry).filter(|given| given != outline)
        else {
            return Loss::default();
        };
        let share = if scenario.membrane.is_none() {
            (1.0 - polygon::area(outline) / polygon::area(&given)).abs()
        } else {
            // Detail between the nodes does not count.
            let points = drop.polygon.as_ref().and_then(|_| shapes::nodes(drop, origin, geometry));
            let evened = points.map(|points| shapes::evened(points, outline.len()));
            evened.map_or(0.0, |evened| 1.0 - polygon::length(outline) / polygon::length(&evened))
        };
        Loss { share, distance: mean_distance(given, outline, geometry) / geometry.radius(outline) }
    };
    scenario.drops.iter().zip(curve.drops()).map(of_drop).collect()
}

/// The root mean square, along the `given` outline, of the distance to the `other`.
fn mean_distance(mut given: Vec<Point>, other: &[Point], geometry: Geometry) -> f64 {
    // A prime, so that the places do not keep in step with the nodes.
    const PLACES: u32 = 101;
    if !geometry.is_on_axis(&given) {
        given.push(given[0]);
    }
    let at = shapes::by_arclength(&given);
    let squared = |k: u32| nearest_side(other, other.len(), at(f64::from(k) / f64::from(PLACES))).1;
    ((0..PLACES).map(squared).sum::<f64>() / f64::from(PLACES)).sqrt()
}

/// The scenario's drops as they start, with their nodes relative to `origin`.
pub fn at_start(scenario: &Scenario, mut curve: Interface, origin: Point) -> Result<Interface> {
    let Some(surfactant) = scenario.surfactant else { return as_membrane(scenario, curve) };
    let mut coverage = vec![surfactant.coverage; curve.nodes.len()];
    for (index, drop) in scenario.drops.iter().enumerate() {
        let (outline, own) = (curve.outline(index), &mut coverage[curve.ranges[index].clone()]);
        let segments = outline.len() - usize::from(curve.geometry.is_on_axis(outline));
        match (&drop.coverage, &drop.polygon) {
            (None, _) => {}
            (Some(Coverage::Uniform(value)), _) => own.fill(*value),
            // The nodes may be others than the polygon's points, or run the other way round.
            (Some(Coverage::Segments(values)), Some(points))
                if covers_sides(points, values.len()) =>
            {
                let points: Vec<_> =
                    points.iter().map(|&point| Point::from(point) - origin).collect();
                // A segment that stands for several sides gets their mean, so that no patch is lost.
                let samples =
                    if values.len() > segments + 1 { 4 * values.len() / segments } else { 1 };
                for (value, (a, b)) in own.iter_mut().zip(polygon::sides(outline)) {
                    let at = |k: usize| a + (b - a) * ((k as f64 + 0.5) / samples as f64);
                    let sample = |k| values[nearest_side(&points, values.len(), at(k)).0];
                    *value = polygon::sum((0..samples).map(sample)) / samples as f64;
                }
            }
            (Some(Coverage::Segments(values)), _) if values.len() == segments => {
                own[..segments].copy_from_slice(values);
            }
            (Some(Coverage::Segments(values)), _) => {
                let complaint = format!(
                    "has {} values, but the drop has {segments} segments. Give one for each, or a \
                     single number.",
                    values.len()
                );
                return Err(refuse(index, ".coverage", &complaint));
            }
        }
    }
    Surfactant::cover(&mut curve, &coverage);
    Ok(curve)
}

/// The drops of a run under the scenario `old`, as they go on under `new` with the nodes of `curve`.
///
/// A surfactant stays where it is. Where it is new, or its `coverage` is, it is spread evenly.
pub fn carried_on(
    (old, before): (&Scenario, &Interface),
    new: &Scenario,
    mut curve: Interface,
) -> Result<Interface> {
    curve.fields.clear();
    let Some(surfactant) = new.surfactant else { return as_membrane(new, curve) };
    let mut coverage = law::of_curves(old).coverages(before);
    coverage.resize(curve.nodes.len(), 0.0);
    for (index, range) in curve.ranges.iter().enumerate() {
        // After a split the scenario's drops no longer tell which is which.
        let is_known = curve.ranges.len() == new.drops.len();
        let own = new.drops.get(index).and_then(|drop| drop.coverage.as_ref()).filter(|_| is_known);
        let mean =
            |own: &Coverage| own.values().iter().sum::<f64>() / own.values().len().max(1) as f64;
        if old.surfactant.is_none_or(|was| own.is_none() && was.coverage != surfactant.coverage) {
            coverage[range.clone()].fill(own.map_or(surfactant.coverage, mean));
        }
    }
    if let Some(j) = coverage.iter().position(|&value| value >= surfactant.limit()) {
        let complaint = "has so much surfactant in places that this `surfactant.elasticity` would \
                         leave it no tension. Use a lower one.";
        return Err(refuse(curve.drop_of(j), "", complaint));
    }
    Surfactant::cover(&mut curve, &coverage);
    Ok(curve)
}

/// Gives the curve the kinds of field that the scenario's law has, for a snapshot to fill in.
pub fn blank(scenario: &Scenario, curve: &mut Interface) {
    if scenario.surfactant.is_some() {
        Surfactant::cover(curve, &vec![0.0; curve.nodes.len()]);
    } else if scenario.membrane.is_some() {
        Membrane::cover(curve);
    }
}

/// If the scenario has a membrane, the curve's segments become its rest lengths.
fn as_membrane(scenario: &Scenario, mut curve: Interface) -> Result<Interface> {
    if scenario.membrane.is_none() {
        return Ok(curve);
    }
    if let Some(index) = curve.drops().position(|outline| spare_area(outline) < SPARE_AREA) {
        let complaint = "is a circle, and as a `membrane` it has no length to spare: it cannot \
                         change its shape, and its tension is not determined. Give it another shape, \
                         such as an ellipse whose semi-axes differ by 2% or more.";
        return Err(refuse(index, "", complaint));
    }
    Membrane::cover(&mut curve);
    Ok(curve)
}

/// The share by which a polygon's area falls short of the most that its sides can enclose, which
/// they do with their ends on a circle. The formula is exact for equal sides.
fn spare_area(outline: &[Point]) -> f64 {
    let length = polygon::length(outline);
    let cubes = polygon::sides(outline).map(|(a, b)| ((b - a).norm() / length).powi(3));
    let half_angle = PI * cubes.sum::<f64>().sqrt();
    1.0 - 4.0 * PI * polygon::area(outline) / length.powi(2) * half_angle.tan() / half_angle
}

/// Among a polygon's first `count` sides, the one that is nearest to a point, and its squared distance.
fn nearest_side(points: &[Point], count: usize, to: Point) -> (usize, f64) {
    let away = |side| polygon::nearest_on(side, to).1.norm_squared();
    let distances = polygon::sides(points).take(count).map(away).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

fn refuse(drop: usize, part: &str, complaint: &str) -> Error {
    let key = format!("drops[{drop}]{part}");
    let error = Error::new(ErrorCode::InvalidScenario, format!("`{key}` {complaint}"));
    Error {
        cause: Cause::BadValue,
        drop: Some(drop),
        values: record! {"key": key.as_str()},
        ..error
    }
}
