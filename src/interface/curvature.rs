//! The lumped finite element operators of a known curve.
//!
//! Curvature is defined by <kappa nu, omega>^h + <grad X, grad omega> = 0, which at node k reads
//! `kappa[k] * normal[k] + (A X)[k] = 0` with the stiffness matrix A.

use super::{Interface, Point, polygon};

pub struct Operators {
    /// <1, eta_k>^h: half the length of the two segments at each node.
    pub mass: Vec<f64>,
    /// <nu, eta_k>^h, which is also the gradient of the area.
    pub normal: Vec<Point>,
    /// One over each segment's length: the entries of A.
    pub stiffness: Vec<f64>,
    /// A applied to the curve itself, which is also the gradient of the length.
    pub bending: Vec<Point>,
}

impl Operators {
    pub fn new(curve: &Interface) -> Self {
        let count = curve.nodes.len();
        let mut result = Self {
            mass: vec![0.0; count],
            normal: vec![Point::zeros(); count],
            stiffness: vec![0.0; count],
            bending: Vec::new(),
        };
        for [from, to] in curve.segments() {
            let side = curve.nodes[to] - curve.nodes[from];
            let length = side.norm();
            result.stiffness[from] = 1.0 / length;
            for node in [from, to] {
                result.mass[node] += length / 2.0;
                result.normal[node] += polygon::normal(side) / 2.0;
            }
        }
        result.bending = result.bend(curve, &curve.nodes);
        result
    }

    /// A applied to a vector at each node of `curve`.
    pub fn bend(&self, curve: &Interface, values: &[Point]) -> Vec<Point> {
        let mut result = vec![Point::zeros(); values.len()];
        for [from, to] in curve.segments() {
            let slope = (values[to] - values[from]) * self.stiffness[from];
            result[from] -= slope;
            result[to] += slope;
        }
        result
    }

    /// The curve's own curvature: the normal part of the defining equation.
    pub fn curvature(&self) -> Vec<f64> {
        let at_node =
            |(normal, bending): (&Point, &Point)| -bending.dot(normal) / normal.norm_squared();
        self.normal.iter().zip(&self.bending).map(at_node).collect()
    }
}
