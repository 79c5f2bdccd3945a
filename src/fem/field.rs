//! The functions that a vector of unknowns stands for.

use super::{basis, space};
use crate::{interface::Point, mesh::Mesh};

pub fn at_node(values: &[f64], node: usize) -> Point {
    Point::new(values[2 * node], values[2 * node + 1])
}

/// The velocity at a triangle's nodes.
pub fn velocities(mesh: &Mesh, triangle: usize, values: &[f64]) -> [Point; 6] {
    mesh.nodes(triangle).map(|node| at_node(values, node))
}

/// At these barycentric coordinates in a triangle.
pub fn velocity(mesh: &Mesh, triangle: usize, coordinates: [f64; 3], values: &[f64]) -> Point {
    let at_nodes = velocities(mesh, triangle, values);
    at_nodes.iter().zip(basis::values(coordinates)).map(|(u, phi)| u * phi).sum()
}

/// The sum of the linear and the constant pressure there.
pub fn pressure(mesh: &Mesh, triangle: usize, coordinates: [f64; 3], values: &[f64]) -> f64 {
    let basis = coordinates.into_iter().chain([1.0]);
    space::unknowns(mesh, triangle)[12..].iter().zip(basis).map(|(&i, q)| values[i] * q).sum()
}
