//! The interface in three dimensions: one closed, triangulated surface a drop.

pub mod contact;
pub mod quality;
pub mod sphere;
mod surface;
mod system;

use super::Surface;
use crate::sparse::Frontal;
use std::{cell::RefCell, ops::Range, rc::Rc};

pub type Point = nalgebra::Vector3<f64>;

/// Which nodes form triangles. It never changes during a run.
#[derive(Default)]
pub struct Topology {
    /// Anticlockwise, seen from outside.
    pub triangles: Vec<[usize; 3]>,
    /// The triangles of each drop.
    pub faces: Vec<Range<usize>>,
    /// The nodes of each drop.
    pub ranges: Vec<Range<usize>>,
    /// Where each node lies on the unit sphere that its drop was made from.
    directions: Vec<Point>,
    /// Solvers of the surface's system that are not in use. Their plan is worth keeping.
    spare: RefCell<Vec<Frontal>>,
}

/// The nodes of all drops in one numbering.
#[derive(Clone)]
pub struct Polyhedra {
    pub nodes: Vec<Point>,
    pub topology: Rc<Topology>,
}

/// An ellipsoid with its axes along x, y and z, and a wish for its number of nodes.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub center: Point,
    pub semi_axes: Point,
    pub nodes: usize,
}

/// Twice a triangle's area, times its outward normal.
pub fn normal([a, b, c]: [Point; 3]) -> Point {
    (b - a).cross(&(c - a))
}

/// The lowest and the highest corner of the box around some points.
pub fn bounds(points: &[Point]) -> [Point; 2] {
    points.iter().fold([points[0]; 2], |[low, high], p| [low.inf(p), high.sup(p)])
}

impl Polyhedra {
    /// Each polyhedron is scaled to its ellipsoid's exact volume.
    pub fn new(shapes: &[Shape]) -> Self {
        let mut topology = Topology::default();
        for shape in shapes {
            let (directions, triangles) = sphere::geodesic(shape.nodes);
            let (node, face) = (topology.directions.len(), topology.triangles.len());
            topology.ranges.push(node..node + directions.len());
            topology.faces.push(face..face + triangles.len());
            topology.directions.extend(directions);
            topology.triangles.extend(triangles.iter().map(|corners| corners.map(|k| node + k)));
        }
        let mut surface = Self { nodes: topology.directions.clone(), topology: Rc::new(topology) };
        for (drop, Shape { center, semi_axes, .. }) in shapes.iter().enumerate() {
            let stretch = semi_axes / surface.radius(drop);
            for node in &mut surface.nodes[surface.topology.ranges[drop].clone()] {
                *node = center + node.component_mul(&stretch);
            }
        }
        surface
    }

    /// The same drops with other nodes.
    pub fn with_nodes(&self, nodes: Vec<Point>) -> Self {
        Self { nodes, topology: self.topology.clone() }
    }

    pub fn drop_count(&self) -> usize {
        self.topology.ranges.len()
    }

    pub fn nodes_of(&self, drop: usize) -> &[Point] {
        &self.nodes[self.topology.ranges[drop].clone()]
    }

    pub fn triangles_of(&self, drop: usize) -> &[[usize; 3]] {
        &self.topology.triangles[self.topology.faces[drop].clone()]
    }

    #[inline]
    pub fn corners(&self, &[a, b, c]: &[usize; 3]) -> [Point; 3] {
        [self.nodes[a], self.nodes[b], self.nodes[c]]
    }

    /// Sums over a drop's triangles in batches, which keeps the round-off of many terms small.
    fn sum(&self, drop: usize, term: impl Fn([Point; 3]) -> f64) -> f64 {
        let batch = |batch: &[[usize; 3]]| batch.iter().map(|t| term(self.corners(t))).sum::<f64>();
        self.triangles_of(drop).chunks(64).map(batch).sum()
    }

    pub fn area(&self, drop: usize) -> f64 {
        self.sum(drop, |corners| normal(corners).norm()) / 2.0
    }

    /// The gradient of the volumes: a third of each triangle's area, times its normal.
    pub fn normals(&self) -> Vec<Point> {
        let mut normals = vec![Point::zeros(); self.nodes.len()];
        for triangle in &self.topology.triangles {
            let share = normal(self.corners(triangle)) / 6.0;
            triangle.iter().for_each(|&node| normals[node] += share);
        }
        normals
    }

    /// The surface's own curvature: the normal part of the defining equation.
    pub fn curvature(&self) -> Vec<f64> {
        let rows = self.normals().into_iter().zip(self.surface_gradient());
        rows.map(|(normal, row)| -row.dot(&normal) / normal.norm_squared()).collect()
    }

    pub fn contains(&self, drop: usize, point: Point) -> bool {
        let triangles = self.triangles_of(drop).iter();
        let crossings = triangles.filter_map(|t| crossing(self.corners(t), point.y, point.z));
        crossings.filter(|&(x, _)| x < point.x).map(|(_, entering)| entering).sum::<f64>() > 0.5
    }
}

/// Where the line along x through (y, z) meets a triangle, and 1 if it enters the drop there, or
/// else -1. A line through an edge or a node counts as passing just beside it.
pub fn crossing([a, b, c]: [Point; 3], y: f64, z: f64) -> Option<(f64, f64)> {
    let turn = |p: Point, q: Point| (p.y - y) * (q.z - z) - (p.z - z) * (q.y - y);
    let is_left = |turn: f64, p: Point, q: Point| (turn, p.z - q.z, q.y - p.y) > (0.0, 0.0, 0.0);
    let [u, v, w] = [turn(b, c), turn(c, a), turn(a, b)];
    let leaves = is_left(u, b, c);
    (leaves == is_left(v, c, a) && leaves == is_left(w, a, b) && u + v + w != 0.0)
        .then(|| ((u * a.x + v * b.x + w * c.x) / (u + v + w), if leaves { -1.0 } else { 1.0 }))
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
