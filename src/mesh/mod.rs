//! Meshes: the uniform grid and how a curve cuts it, and the fitted mesh.
//!
//! Each is a triangulation with the nodes of quadratic elements: first the vertices, then the edges.

mod bisection;
pub mod cut;
pub mod fitted;
pub mod grid;
mod locate;
mod triangle;

pub use triangle::Triangle;

use crate::{interface::Point, sparse::REMOTE};
use locate::Buckets;
use std::{cell::OnceCell, collections::HashMap, rc::Rc};

pub struct Edge {
    /// In the order that has `left` on the left, so anticlockwise around the fluid on a wall.
    pub ends: [u32; 2],
    pub left: u32,
    /// Absent on a wall.
    pub right: Option<u32>,
}

/// What stays the same when vertices move.
pub struct Topology {
    /// Each triangle's vertices, anticlockwise, then the edge opposite each of them.
    pub nodes: Vec<[u32; 6]>,
    pub edges: Vec<Edge>,
    /// For each triangle, the first that has the same matrix for the same material. Empty on a
    /// fitted mesh.
    pub classes: Vec<u32>,
    /// Where each triangle counts as lying when the mesh is divided, and its path through the cuts.
    pub anchors: Vec<Point>,
    pub paths: Vec<u64>,
}

pub struct Mesh {
    pub vertices: Vec<Point>,
    pub topology: Rc<Topology>,
    buckets: OnceCell<Buckets>,
}

impl Mesh {
    pub fn new(
        vertices: Vec<Point>,
        triangles: &[[u32; 3]],
        classes: Vec<u32>,
        anchors: Vec<Point>,
    ) -> Self {
        let mut edges: Vec<Edge> = Vec::new();
        let mut unpaired: HashMap<[u32; 2], usize> = HashMap::new();
        let with_edges = |(triangle, &[a, b, c]): (u32, &[u32; 3])| {
            let [d, e, f] = [[b, c], [c, a], [a, b]].map(|ends| {
                let index = if let Some(index) = unpaired.remove(&[ends[1], ends[0]]) {
                    edges[index].right = Some(triangle);
                    index
                } else {
                    unpaired.insert(ends, edges.len());
                    edges.push(Edge { ends, left: triangle, right: None });
                    edges.len() - 1
                };
                (vertices.len() + index) as u32
            });
            [a, b, c, d, e, f]
        };
        let nodes = (0..).zip(triangles).map(with_edges).collect();
        let (mut paths, all) = (vec![0; triangles.len()], (0..triangles.len()).collect());
        let irregular = if classes.is_empty() { triangles } else { &[] };
        bisection::divide(&mut paths, all, &anchors, irregular);
        let topology = Rc::new(Topology { nodes, edges, classes, anchors, paths });
        Self { vertices, topology, buckets: OnceCell::new() }
    }

    /// A mesh in which no two triangles are alike.
    pub fn irregular(vertices: Vec<Point>, triangles: &[[u32; 3]]) -> Self {
        let centroid =
            |corners: &[u32; 3]| Triangle(corners.map(|v| vertices[v as usize])).centroid();
        let anchors = triangles.iter().map(centroid).collect();
        Self::new(vertices, triangles, Vec::new(), anchors)
    }

    /// The paths of a regular mesh whose first cut runs around these triangles.
    pub fn paths_around(&self, inside: Vec<usize>) -> Vec<u64> {
        let mut paths: Vec<u64> = self.topology.paths.iter().map(|path| path | REMOTE).collect();
        inside.iter().for_each(|&triangle| paths[triangle] = 0);
        bisection::divide(&mut paths, inside, &self.topology.anchors, &[]);
        paths
    }

    pub fn moved(&self, vertices: Vec<Point>) -> Self {
        Self { vertices, topology: self.topology.clone(), buckets: OnceCell::new() }
    }

    pub fn triangle_count(&self) -> usize {
        self.topology.nodes.len()
    }

    pub fn node_count(&self) -> usize {
        self.vertices.len() + self.topology.edges.len()
    }

    pub fn nodes(&self, triangle: usize) -> [usize; 6] {
        self.topology.nodes[triangle].map(|node| node as usize)
    }

    #[inline]
    pub fn triangle(&self, triangle: usize) -> Triangle {
        let [a, b, c, ..] = self.nodes(triangle);
        Triangle([a, b, c].map(|vertex| self.vertices[vertex]))
    }

    /// The shape that stands for this triangle's class. Its members differ by round-off, and a shared
    /// factor must not depend on which of them it was made for.
    pub fn model(&self, triangle: usize) -> Triangle {
        self.triangle(self.topology.classes.get(triangle).map_or(triangle, |&first| first as usize))
    }

    /// The triangle opposite each vertex of this one, unless a wall is there.
    pub fn neighbours(&self, triangle: usize) -> [Option<usize>; 3] {
        let [.., a, b, c] = self.nodes(triangle);
        [a, b, c].map(|node| {
            let Edge { left, right, .. } = self.topology.edges[node - self.vertices.len()];
            right.map(|right| (left + right) as usize - triangle)
        })
    }

    /// The nodes of each edge on a wall: its start, its middle and its end.
    pub fn wall_edges(&self) -> impl Iterator<Item = [usize; 3]> {
        let numbered = (self.vertices.len()..).zip(&self.topology.edges);
        numbered
            .filter(|(_, edge)| edge.right.is_none())
            .map(|(middle, edge)| [edge.ends[0] as usize, middle, edge.ends[1] as usize])
    }

    /// Where each node is.
    pub fn places(&self) -> impl Iterator<Item = Point> {
        let middle = |edge: &Edge| {
            edge.ends.iter().map(|&end| self.vertices[end as usize]).sum::<Point>() / 2.0
        };
        self.vertices.iter().copied().chain(self.topology.edges.iter().map(middle))
    }
}

/// The part of a segment that lies in one triangle.
#[derive(Clone, Copy)]
pub struct Piece {
    /// The segment's two nodes.
    pub segment: [usize; 2],
    /// Where the piece starts and ends along the segment, within [0, 1].
    pub span: [f64; 2],
    pub triangle: usize,
}
