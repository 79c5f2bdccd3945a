//! A membrane's segments, and the energy and the forces of the folder's opening comment.

use crate::interface::{Interface, Point, polygon};

/// The places of its two fields among the curve's.
const REST_LENGTH: usize = 0;
pub const TENSION: usize = 1;

/// The segments of all drops, with their neighbours and rest lengths.
pub struct Chain<'a> {
    pub rest: &'a [f64],
    pub next: Vec<usize>,
    pub previous: Vec<usize>,
    /// 1 / r_j and 1 / m_k.
    inverses: Vec<[f64; 2]>,
}

impl<'a> Chain<'a> {
    pub fn new(curve: &'a Interface) -> Self {
        let next: Vec<usize> = curve.sides().map(|[_, to]| to).collect();
        let mut previous = next.clone();
        next.iter().enumerate().for_each(|(k, &next)| previous[next] = k);
        let rest = &curve.fields[REST_LENGTH].values;
        let inverses = rest.iter().zip(&previous).map(|(r, &j)| [1.0 / r, 2.0 / (r + rest[j])]);
        Self { inverses: inverses.collect(), rest, next, previous }
    }

    pub fn each<T>(&self, of: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.rest.len()).map(of).collect()
    }

    /// m_k.
    #[inline]
    pub fn mass(&self, k: usize) -> f64 {
        (self.rest[self.previous[k]] + self.rest[k]) / 2.0
    }

    /// e_j. This and the next two are linear, so they serve for displacements as for positions.
    pub fn edges(&self, nodes: &[Point]) -> Vec<Point> {
        self.each(|j| (nodes[self.next[j]] - nodes[j]) * self.inverses[j][0])
    }

    /// q_k.
    fn curvatures(&self, edges: &[Point]) -> Vec<Point> {
        self.each(|k| (edges[k] - edges[self.previous[k]]) * self.inverses[k][1])
    }

    /// The bending energy of these nodes, over B.
    pub fn energy(&self, nodes: &[Point]) -> f64 {
        let curvatures = self.curvatures(&self.edges(nodes));
        polygon::sum((0..).zip(curvatures).map(|(k, q)| self.mass(k) * q.norm_squared())) / 2.0
    }

    /// F_k, for a tension on each segment and a bending modulus that is constant on each drop.
    pub fn force(
        &self,
        edges: &[Point],
        tension: impl Fn(usize) -> f64,
        bending: impl Fn(usize) -> f64,
    ) -> Vec<Point> {
        let q = self.curvatures(edges);
        self.net(&self.each(|j| {
            edges[j] * tension(j) - (q[self.next[j]] - q[j]) * (bending(j) * self.inverses[j][0])
        }))
    }

    /// What the segments' pulls add up to at each node.
    pub fn net(&self, pulls: &[Point]) -> Vec<Point> {
        self.each(|k| pulls[k] - pulls[self.previous[k]])
    }
}
