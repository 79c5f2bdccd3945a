//! The lumped finite element operators of a known curve.
//!
//! Curvature is defined by <kappa nu, omega>^h + <grad X, grad omega> = 0, which at node k reads
//! `kappa[k] * section_normal[k] + (A X)[k] = 0` with the stiffness matrix A.
//!
//! On a surface of revolution that is the section's curvature. The mean curvature adds the ring's,
//! -nu_r / r, taken on the known curve; at a pole the two are equal. Taking it from the area's
//! gradient instead would stir a resting sphere and send nodes into the axis.

use super::{Interface, Operators, Point, polygon};
use crate::scenario::Geometry;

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
        own: Revolution { ring: vec![0.0; count], poles: curve.poles().collect() },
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
                result.own.ring[node] += length / 2.0;
            }
        }
    }
    for ((ring, w), node) in result.own.ring.iter_mut().zip(&result.section_normal).zip(nodes) {
        if *ring != 0.0 {
            *ring *= -w.x / (w.norm_squared() * node.x);
        }
    }
    for &pole in &result.own.poles {
        result.own.ring[pole] = 0.0;
        result.section_normal[pole] = Point::new(0.0, result.section_normal[pole].y / 2.0);
    }
    result
}

/// A applied to a vector at each node of `curve`. A pole stays on the axis, so it has no x row.
pub fn bend(curve: &Interface, operators: &Operators<Interface>, values: &[Point]) -> Vec<Point> {
    let mut result = vec![Point::zeros(); values.len()];
    for [from, to] in curve.segments() {
        let slope = (values[to] - values[from]) * operators.stiffness[from];
        result[from] -= slope;
        result[to] += slope;
    }
    operators.own.poles.iter().for_each(|&pole| result[pole].x = 0.0);
    result
}

pub fn bending(
    curve: &Interface,
    operators: &Operators<Interface>,
    positions: &[Point],
) -> Vec<Point> {
    let mut rows = bend(curve, operators, positions);
    for ((row, normal), &ring) in
        rows.iter_mut().zip(&operators.section_normal).zip(&operators.own.ring)
    {
        *row -= normal * ring;
    }
    rows
}

impl Interface {
    /// The curve's own curvature: the normal part of the defining equation.
    pub fn curvature(&self) -> Vec<f64> {
        let operators = operators(self);
        let at_node =
            |(normal, bending): (&Point, Point)| -bending.dot(normal) / normal.norm_squared();
        let rows = operators.section_normal.iter().zip(bending(self, &operators, &self.nodes));
        // A pole whose first segment lies along the axis has no normal, and no curvature to give.
        rows.map(at_node).map(|kappa| if kappa.is_finite() { kappa } else { 0.0 }).collect()
    }
}
