//! The numbering of the unknowns: two velocities a node, a pressure a vertex, a pressure a triangle.

use super::element::UNKNOWNS;
use crate::{mesh::Mesh, scenario::PressureSpace, sparse::Pattern};

pub fn linear_pressure(mesh: &Mesh, vertex: usize) -> usize {
    2 * mesh.node_count() + vertex
}

pub fn constant_pressure(mesh: &Mesh, triangle: usize) -> usize {
    linear_pressure(mesh, mesh.vertices.len()) + triangle
}

pub fn count(mesh: &Mesh) -> usize {
    constant_pressure(mesh, mesh.triangle_count())
}

/// A triangle's unknowns, in the order of its element matrix.
pub fn unknowns(mesh: &Mesh, triangle: usize) -> [usize; UNKNOWNS] {
    let nodes = mesh.nodes(triangle);
    std::array::from_fn(|local| match local {
        0..12 => 2 * nodes[local / 2] + local % 2,
        12..15 => linear_pressure(mesh, nodes[local - 12]),
        _ => constant_pressure(mesh, triangle),
    })
}

/// Those of each of these triangles in turn.
pub fn all_unknowns(mesh: &Mesh, triangles: &[usize]) -> Vec<u32> {
    triangles.iter().flat_map(|&t| unknowns(mesh, t).map(|unknown| unknown as u32)).collect()
}

/// Holds at zero the prescribed velocities, the pressures that the space lacks, and one linear pressure
/// to fix its level. The solver fixes the level of the constant ones.
pub fn pattern<'a>(
    mesh: &'a Mesh,
    prescribed: Vec<bool>,
    pressure: PressureSpace,
    paths: &'a [u64],
) -> Pattern<'a> {
    let (linear, constant) = (linear_pressure(mesh, 0), constant_pressure(mesh, 0));
    let mut fixed = prescribed;
    fixed.resize(count(mesh), false);
    fixed[linear..constant].fill(pressure == PressureSpace::P0);
    fixed[linear] = true;
    fixed[constant..].fill(pressure == PressureSpace::P1);

    let mut links = Vec::new();
    if pressure != PressureSpace::P1 {
        links.resize(linear, None);
        for (node, edge) in (mesh.vertices.len()..).zip(&mesh.topology.edges) {
            links[2 * node] =
                edge.right.map(|right| [edge.left, right].map(|t| constant as u32 + t));
        }
    }
    let triangles: Vec<usize> = (0..mesh.triangle_count()).collect();
    Pattern {
        unknowns: all_unknowns(mesh, &triangles),
        fixed,
        classes: Some(&mesh.topology.classes[..]).filter(|classes| !classes.is_empty()),
        paths,
        first_pressure: linear,
        links,
    }
}
