//! The lumped finite element operators of a known curve.
//!
//! Curvature is defined by <kappa nu, omega>^h + <grad X, grad omega> = 0, which at node k reads
//! `kappa[k] * section_normal[k] + (A X)[k] = 0` with the stiffness matrix A.
//!
//! On a surface of revolution that is the section's curvature. The mean curvature adds the ring's,
//! -nu_r / r, taken on the known curve; at a pole the two are equal. Taking it from the area's
//! gradient instead would stir a resting sphere and send nodes into the axis.

use super::{Interface, Point, polygon};
use crate::scenario::Geometry;

pub struct Operators {
    /// <1, eta_k>^h: each node's share of the surface.
    pub mass: Vec<f64>,
    /// <nu, eta_k>^h, which is also the gradient of the volume.
    pub normal: Vec<Point>,
    /// What multiplies kappa in the curvature rows: `normal` without the geometry's weight.
    pub section_normal: Vec<Point>,
    /// One over each segment's length: the entries of A.
    pub stiffness: Vec<f64>,
    /// The ring's curvature at each node; zero in the plane and at poles.
    ring: Vec<f64>,
    poles: Vec<usize>,
}

impl Operators {
    pub fn new(curve: &Interface) -> Self {
        let (nodes, count) = (&curve.nodes, curve.nodes.len());
        let mut result = Self {
            mass: vec![0.0; count],
            normal: vec![Point::zeros(); count],
            section_normal: vec![Point::zeros(); count],
            stiffness: vec![0.0; count],
            ring: vec![0.0; count],
            poles: curve.poles().collect(),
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
                    result.ring[node] += length / 2.0;
                }
            }
        }
        for ((ring, w), node) in result.ring.iter_mut().zip(&result.section_normal).zip(nodes) {
            if *ring != 0.0 {
                *ring *= -w.x / (w.norm_squared() * node.x);
            }
        }
        for &pole in &result.poles {
            result.ring[pole] = 0.0;
            result.section_normal[pole] = Point::new(0.0, result.section_normal[pole].y / 2.0);
        }
        result
    }

    /// A applied to a vector at each node of `curve`. A pole stays on the axis, so it has no x row.
    pub fn bend(&self, curve: &Interface, values: &[Point]) -> Vec<Point> {
        let mut result = vec![Point::zeros(); values.len()];
        for [from, to] in curve.segments() {
            let slope = (values[to] - values[from]) * self.stiffness[from];
            result[from] -= slope;
            result[to] += slope;
        }
        self.poles.iter().for_each(|&pole| result[pole].x = 0.0);
        result
    }

    /// The curvature rows for these positions of the nodes, with kappa = 0.
    pub fn bending(&self, curve: &Interface, positions: &[Point]) -> Vec<Point> {
        let mut rows = self.bend(curve, positions);
        for ((row, normal), &ring) in rows.iter_mut().zip(&self.section_normal).zip(&self.ring) {
            *row -= normal * ring;
        }
        rows
    }

    /// The curve's own curvature: the normal part of the defining equation.
    pub fn curvature(&self, curve: &Interface) -> Vec<f64> {
        let at_node =
            |(normal, bending): (&Point, Point)| -bending.dot(normal) / normal.norm_squared();
        let rows = self.section_normal.iter().zip(self.bending(curve, &curve.nodes));
        // A pole whose first segment lies along the axis has no normal, and no curvature to give.
        rows.map(at_node).map(|kappa| if kappa.is_finite() { kappa } else { 0.0 }).collect()
    }
}
