//! The lumped finite element operators of a known curve.
//!
//! Curvature is defined by <kappa nu, omega>^h + <grad X, grad omega> = 0, which at node k reads
//! `kappa[k] * section_normal[k] + (A X)[k] = 0` with the stiffness matrix A.
//!
//! On a surface of revolution that is the section's curvature. The mean curvature adds that of the
//! circle about the axis, -nu_r / r, called the ring's. It is taken on the known curve, and at a
//! pole the two are equal.
//!
//! Taking the mean curvature from the area's gradient instead would stir a resting sphere, and send
//! nodes into the axis.

use super::{Interface, Operators, Point, polygon};
use crate::scenario::Geometry;
use std::ops::{Mul, Sub};

/// What revolving adds to the curvature rows.
pub struct Revolution {
    /// The ring's curvature at each node, which is zero at a pole. Empty in the plane.
    ring: Vec<f64>,
    poles: Vec<usize>,
}

/// `stiffness` is that of the segment that starts at the node: the entries of A.
pub fn operators(curve: &Interface) -> Operators<Interface> {
    let (nodes, count, geometry) = (&curve.nodes, curve.nodes.len(), curve.geometry);
    let mut result = Operators::<Interface> {
        mass: Vec::with_capacity(count),
        normal: Vec::with_capacity(count),
        section_normal: Vec::with_capacity(count),
        stiffness: Vec::with_capacity(count),
        extra: Revolution { ring: Vec::new(), poles: curve.poles().collect() },
    };
    for outline in curve.drops() {
        let (last, is_closed) = (outline.len() - 1, !geometry.is_on_axis(outline));
        // Half of a side's length and of its normal. The side along the axis has neither.
        let halves = |side: Point| (side.norm() / 2.0, polygon::normal(side) / 2.0);
        let closing = if is_closed { outline[0] - outline[last] } else { Point::zeros() };
        let (mut previous, mut behind) = (outline[last], halves(closing));
        for (k, (node, next)) in polygon::sides(outline).enumerate() {
            let ahead = halves(if k < last { next - node } else { closing });
            let (back, forth) =
                (geometry.weight_near(node, previous), geometry.weight_near(node, next));
            result.stiffness.push(if k < last || is_closed { 0.5 / ahead.0 } else { 0.0 });
            result.mass.push(back * behind.0 + forth * ahead.0);
            result.normal.push(behind.1 * back + ahead.1 * forth);
            result.section_normal.push(behind.1 + ahead.1);
            if geometry == Geometry::Axisymmetric {
                result.extra.ring.push(behind.0 + ahead.0);
            }
            (previous, behind) = (node, ahead);
        }
    }
    for ((ring, w), node) in result.extra.ring.iter_mut().zip(&result.section_normal).zip(nodes) {
        if *ring != 0.0 {
            *ring *= -w.x / (w.norm_squared() * node.x);
        }
    }
    for &pole in &result.extra.poles {
        result.extra.ring[pole] = 0.0;
        result.section_normal[pole] = Point::new(0.0, result.section_normal[pole].y / 2.0);
    }
    result
}

/// A applied to a number or a vector at each node. `stiffness` is that of [`Operators`].
pub fn apply_stiffness<T>(curve: &Interface, stiffness: &[f64], values: &[T]) -> Vec<T>
where
    T: Copy + Sub<Output = T> + Mul<f64, Output = T>,
{
    let mut result = Vec::with_capacity(values.len());
    for range in &curve.ranges {
        let (own, stiffness) = (&values[range.clone()], &stiffness[range.clone()]);
        let last = own.len() - 1;
        let closing = (own[0] - own[last]) * stiffness[last];
        let mut behind = closing;
        result.extend(own.windows(2).zip(stiffness).map(|(ends, &stiffness)| {
            let ahead = (ends[1] - ends[0]) * stiffness;
            std::mem::replace(&mut behind, ahead) - ahead
        }));
        result.push(behind - closing);
    }
    result
}

/// The same for a displacement. A pole stays on the axis, so it has no x row.
pub fn apply_to_displacement(
    curve: &Interface,
    operators: &Operators<Interface>,
    values: &[Point],
) -> Vec<Point> {
    let mut result = apply_stiffness(curve, &operators.stiffness, values);
    operators.extra.poles.iter().for_each(|&pole| result[pole].x = 0.0);
    result
}

/// The curvature rows for these positions of the nodes, with kappa = 0.
pub fn rows(
    curve: &Interface,
    operators: &Operators<Interface>,
    positions: &[Point],
) -> Vec<Point> {
    let mut rows = apply_to_displacement(curve, operators, positions);
    for ((row, normal), &ring) in
        rows.iter_mut().zip(&operators.section_normal).zip(&operators.extra.ring)
    {
        *row -= normal * ring;
    }
    rows
}

impl Interface {
    /// The curve's own curvature: the normal part of the defining equation.
    pub fn curvature(&self) -> Vec<f64> {
        let operators = operators(self);
        let at_node = |(normal, row): (&Point, Point)| -row.dot(normal) / normal.norm_squared();
        let rows = operators.section_normal.iter().zip(rows(self, &operators, &self.nodes));
        // A pole whose first segment lies along the axis has no normal, and no curvature to give.
        rows.map(at_node).map(|kappa| if kappa.is_finite() { kappa } else { 0.0 }).collect()
    }
}
