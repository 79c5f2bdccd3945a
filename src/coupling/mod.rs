//! The interface against the mesh: the matrix N of the integrals <phi . nu, eta>.

pub mod cut;
pub mod linearised;

use crate::{
    bulk::{element, mesh::Mesh},
    interface::{Interface, Point, polygon},
};
use std::ops::{Index, IndexMut};

/// The part of a segment that lies in one triangle.
#[derive(Clone, Copy)]
pub struct Piece {
    /// The segment's two nodes.
    pub segment: [usize; 2],
    /// Where the piece starts and ends along the segment, within [0, 1].
    pub span: [f64; 2],
    pub triangle: usize,
}

/// One piece's block of N: `weights[i][j] * normal` for mesh node i and segment node j.
struct Block {
    nodes: [usize; 6],
    segment: [usize; 2],
    weights: [[f64; 2]; 6],
    normal: Point,
}

pub struct Coupling {
    blocks: Vec<Block>,
    /// The triangle of each piece.
    pub triangles: Vec<usize>,
}

impl Coupling {
    /// On a piece the integrand is cubic, so two Gauss points are exact.
    pub fn new(mesh: &Mesh, curve: &Interface, pieces: &[Piece]) -> Self {
        let block = |&Piece { segment, span: [start, end], triangle }: &Piece| {
            let [from, to] = segment.map(|node| curve.nodes[node]);
            let shape = mesh.triangle(triangle);
            let half = (end - start) / 2.0;
            let mut weights = [[0.0; 2]; 6];
            for side in [-1.0, 1.0] {
                let t = start + half * (1.0 + side / 3f64.sqrt());
                let basis = element::basis(shape.barycentric(from + (to - from) * t));
                for (weight, phi) in weights.iter_mut().zip(basis) {
                    weight[0] += half * phi * (1.0 - t);
                    weight[1] += half * phi * t;
                }
            }
            Block {
                nodes: mesh.nodes(triangle),
                segment,
                weights,
                normal: polygon::normal(to - from),
            }
        };
        let triangles = pieces.iter().map(|piece| piece.triangle).collect();
        Self { blocks: pieces.iter().map(block).collect(), triangles }
    }

    /// Adds N force: the load of a normal force, given per length at the interface's nodes.
    pub fn spread(&self, force: &[f64], load: &mut impl IndexMut<usize, Output = f64>) {
        for block in &self.blocks {
            let [first, second] = block.segment.map(|node| force[node]);
            for (node, weight) in block.nodes.iter().zip(&block.weights) {
                let share = weight[0] * first + weight[1] * second;
                load[2 * node] += share * block.normal.x;
                load[2 * node + 1] += share * block.normal.y;
            }
        }
    }

    /// Adds N^T u: the flux <u . nu, eta> at each of the interface's nodes.
    pub fn gather(&self, velocity: &impl Index<usize, Output = f64>, flux: &mut [f64]) {
        for block in &self.blocks {
            let mut sums = [0.0; 2];
            for (node, weight) in block.nodes.iter().zip(&block.weights) {
                let across =
                    velocity[2 * node] * block.normal.x + velocity[2 * node + 1] * block.normal.y;
                sums[0] += weight[0] * across;
                sums[1] += weight[1] * across;
            }
            flux[block.segment[0]] += sums[0];
            flux[block.segment[1]] += sums[1];
        }
    }
}
