//! A triangulation with the nodes of quadratic elements: first the vertices, then the edges.

use crate::interface::{Point, Rectangle};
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
    /// Triangles of one class are translates of each other.
    pub classes: Vec<u32>,
    /// Where each triangle counts as lying when the solver divides the mesh.
    pub anchors: Vec<Point>,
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
        let topology = Rc::new(Topology { nodes, edges, classes, anchors });
        Self { vertices, topology, buckets: OnceCell::new() }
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

    pub fn triangle(&self, triangle: usize) -> Triangle {
        let [a, b, c, ..] = self.nodes(triangle);
        Triangle([a, b, c].map(|vertex| self.vertices[vertex]))
    }

    /// The nodes of each edge on a wall: its start, its middle and its end.
    pub fn wall_edges(&self) -> impl Iterator<Item = [usize; 3]> {
        let numbered = (self.vertices.len()..).zip(&self.topology.edges);
        numbered
            .filter(|(_, edge)| edge.right.is_none())
            .map(|(middle, edge)| [edge.ends[0] as usize, middle, edge.ends[1] as usize])
    }

    /// The triangle that holds a point, up to round-off, and the point's barycentric coordinates.
    pub fn locate(&self, point: Point) -> Option<(usize, [f64; 3])> {
        let buckets = self.buckets.get_or_init(|| Buckets::new(self));
        let mut best = None;
        let mut depth = -1e-9;
        // A point on the hole's wall can fall in a bucket that has only hole in it.
        let nudge = buckets.extent.size() * 1e-10;
        let nudged = Rectangle { low: point - nudge, high: point + nudge }.corners();
        for &triangle in nudged.iter().flat_map(|&near| buckets.near(near)) {
            let coordinates = self.triangle(triangle as usize).barycentric(point);
            if coordinates.iter().all(|&coordinate| coordinate > depth) {
                depth = coordinates.into_iter().fold(1.0, f64::min);
                best = Some((triangle as usize, coordinates));
                if depth >= 0.0 {
                    break;
                }
            }
        }
        best
    }
}

/// Three corners, anticlockwise.
#[derive(Clone, Copy)]
pub struct Triangle(pub [Point; 3]);

impl Triangle {
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.0;
        (b - a).perp(&(c - a)) / 2.0
    }

    pub fn centroid(&self) -> Point {
        self.0.iter().sum::<Point>() / 3.0
    }

    /// The gradients of the barycentric coordinates.
    pub fn gradients(&self) -> [Point; 3] {
        let [a, b, c] = self.0;
        let scale = 0.5 / self.area();
        [c - b, a - c, b - a].map(|side| Point::new(-side.y, side.x) * scale)
    }

    pub fn barycentric(&self, point: Point) -> [f64; 3] {
        let [_, second, third] =
            self.gradients().map(|gradient| gradient.dot(&(point - self.0[0])));
        [1.0 - second - third, second, third]
    }

    /// The sine of the smallest angle; negative if the triangle is inverted.
    pub fn quality(&self) -> f64 {
        let [a, b, c] = self.0;
        let [p, q, r] = [c - b, a - c, b - a].map(|side| side.norm());
        2.0 * self.area() / (p * q).max(q * r).max(r * p)
    }
}

/// The triangles that may reach into each cell of a regular grid.
struct Buckets {
    extent: Rectangle,
    counts: [usize; 2],
    triangles: Vec<Vec<u32>>,
}

impl Buckets {
    fn new(mesh: &Mesh) -> Self {
        let extent = Rectangle::around(mesh.vertices.iter().copied());
        let side = (2.0 * extent.size().product() / mesh.triangle_count() as f64).sqrt();
        let counts = [0, 1].map(|axis| ((extent.size()[axis] / side).round() as usize).max(1));
        let mut buckets =
            Self { extent, counts, triangles: vec![Vec::new(); counts[0] * counts[1]] };
        for triangle in 0..mesh.triangle_count() {
            // Shrunk by less than `locate` forgives, so that a uniform mesh has two to a bucket.
            let Rectangle { low, high } = Rectangle::around(mesh.triangle(triangle).0);
            let margin = (high - low) * 1e-11;
            let ([left, bottom], [right, top]) =
                (buckets.cell(low + margin), buckets.cell(high - margin));
            for row in bottom..=top {
                for column in left..=right {
                    buckets.triangles[row * counts[0] + column].push(triangle as u32);
                }
            }
        }
        buckets
    }

    fn cell(&self, point: Point) -> [usize; 2] {
        let share = (point - self.extent.low).component_div(&self.extent.size());
        [0, 1].map(|axis| {
            ((share[axis] * self.counts[axis] as f64) as usize).min(self.counts[axis] - 1)
        })
    }

    fn near(&self, point: Point) -> &[u32] {
        let [column, row] = self.cell(point);
        &self.triangles[row * self.counts[0] + column]
    }
}
