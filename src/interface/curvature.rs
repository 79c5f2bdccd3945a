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
use std::ops::{AddAssign, Mul, Sub, SubAssign};

/// What revolving adds to the curvature rows.
pub struct Revolution {
    /// The ring's curvature at each node; zero in the plane and at poles.
    ring: Vec<f64>,
    poles: Vec<usize>,
}

/// `stiffness` is that of the segment that starts at the node: the entries of A.
pub fn operators(curve: &Interface) -> Operators<Interface> {
    let (nodes, count) = (&curve.nodes, curve.nodes.len());
    let mut result = Operators::<Interface> {
        mass: vec![0.0; count],
        normal: vec![Point::zeros(); count],
        section_normal: vec![Point::zeros(); count],
        stiffness: vec![0.0; count],
        extra: Revolution { ring: vec![0.0; count], poles: curve.poles().collect() },
    };
    for [from, to] in curve.segments() {
        let side = nodes[to] - nodes[from];
        let (length, normal) = (side.norm(), polygon::normal(side) / 2.0);
        result.stiffness[from] = 1.0 / length;
        for [node, other] in [[from, to], [to, from]] {
            let weight = curve.geometry.weight_near(nodes[node], nodes[other]);
            result.mass[node] += weight * length / 2.0;
            result.normal[node] += normal * weight;
            result.section_normal[node] += normal;
            if curve.geometry == Geometry::Axisymmetric {
                result.extra.ring[node] += length / 2.0;
            }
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
    T: Copy + Default + AddAssign + SubAssign + Sub<Output = T> + Mul<f64, Output = T>,
{
    let mut result = vec![T::default(); values.len()];
    for [from, to] in curve.segments() {
        let slope = (values[to] - values[from]) * stiffness[from];
        result[from] -= slope;
        result[to] += slope;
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
