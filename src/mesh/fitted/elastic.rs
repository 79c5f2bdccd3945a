//! Mesh motion: div(2 D(psi) + (div psi) I) = 0 for the vertices' displacement psi, which is given
//! on the interface and slips along the walls.

use crate::{
    interface::Point,
    mesh::{Mesh, Triangle},
    sparse::{Frontal, Pattern},
};
use std::array::from_fn;

pub struct Elastic(Frontal);

fn unknowns(mesh: &Mesh, triangle: usize) -> [usize; 6] {
    from_fn(|local| 2 * mesh.nodes(triangle)[local / 2] + local % 2)
}

/// (2 D(psi), D(v)) + (div psi, div v) for linear elements.
fn elasticity(triangle: Triangle) -> [[f64; 6]; 6] {
    let (gradients, area) = (triangle.gradients(), triangle.area());
    let mut matrix = [[0.0; 6]; 6];
    for (lines, v) in matrix.as_chunks_mut::<2>().0.iter_mut().zip(gradients) {
        for (j, u) in gradients.iter().enumerate() {
            let (along, across) = (u.dot(&v), area * (u.x * v.y + v.x * u.y));
            lines[0][2 * j] = area * (along + 2.0 * u.x * v.x);
            lines[1][2 * j + 1] = area * (along + 2.0 * u.y * v.y);
            (lines[0][2 * j + 1], lines[1][2 * j]) = (across, across);
        }
    }
    matrix
}

impl Elastic {
    /// The first `given` vertices are the interface's.
    pub fn new(mesh: &Mesh, given: usize) -> Self {
        let mut fixed = vec![false; 2 * mesh.vertices.len()];
        fixed[..2 * given].fill(true);
        for [start, _, end] in mesh.wall_edges() {
            let across = (mesh.vertices[end] - mesh.vertices[start]).abs().imin();
            fixed[2 * start + across] = true;
            fixed[2 * end + across] = true;
        }
        let all = (0..mesh.triangle_count()).flat_map(|triangle| unknowns(mesh, triangle));
        Self(Frontal::new(&Pattern {
            unknowns: all.map(|unknown| unknown as u32).collect(),
            first_pressure: fixed.len(),
            fixed,
            classes: None,
            paths: &mesh.topology.paths,
            links: Vec::new(),
        }))
    }

    /// The mesh with its first vertices taken to `nodes`.
    pub fn deform(&mut self, mesh: &Mesh, nodes: &[Point]) -> Option<Mesh> {
        let (frontal, count) = (&mut self.0, mesh.triangle_count());
        let matrix = |triangle: usize| elasticity(mesh.triangle(triangle));
        frontal.invalidate();
        frontal
            .factorise(&vec![1; count], false, |triangle, entries| *entries = matrix(triangle))
            .ok()?;

        let moves = nodes.iter().zip(&mesh.vertices).map(|(to, from)| to - from);
        let given: Vec<f64> = moves.flat_map(<[f64; 2]>::from).collect();
        let everywhere = frontal.everywhere();
        let solutions = frontal.solve(&[&everywhere], &|_, load| {
            for triangle in
                (0..count).filter(|&t| mesh.nodes(t)[..3].iter().any(|&v| v < nodes.len()))
            {
                let unknowns = unknowns(mesh, triangle);
                let known = unknowns.map(|unknown| given.get(unknown).copied().unwrap_or(0.0));
                load.lift(&unknowns, &known, || matrix(triangle));
            }
        });
        let shift = &solutions[0];
        let rest = (nodes.len()..mesh.vertices.len())
            .map(|v| mesh.vertices[v] + Point::new(shift[2 * v], shift[2 * v + 1]));
        Some(mesh.moved(nodes.iter().copied().chain(rest).collect()))
    }
}
