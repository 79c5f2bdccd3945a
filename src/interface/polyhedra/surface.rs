//! Triangulated surfaces as the time schemes see them.
//!
//! Curvature is defined by <kappa nu, omega>^h + <grad X, grad omega> = 0, which at node k reads
//! `kappa[k] * normal[k] + (L X)[k] = 0` with the cotangent matrix L.

use super::{
    Point, Polyhedra, Topology,
    contact::{self, Bounds, Contact},
    normal, quality,
    system::Factors,
};
use crate::interface::{Operators, Position, Surface, bumps::Bumps};
use nalgebra::Vector4;
use std::ops::{AddAssign, Mul, Range, Sub};

impl Position for Point {
    type Row = Vector4<f64>;

    fn with(self, scalar: f64) -> Self::Row {
        Vector4::new(self.x, self.y, self.z, scalar)
    }

    fn split(row: &Self::Row) -> (Self, f64) {
        (Self::new(row.x, row.y, row.z), row.w)
    }
}

impl Topology {
    /// L applied to a number or a vector at each node.
    pub fn apply_stiffness<T>(&self, cotangents: &[[f64; 3]], values: &[T]) -> Vec<T>
    where
        T: Copy + Default + AddAssign + Sub<Output = T> + Mul<f64, Output = T>,
    {
        let mut result = vec![T::default(); values.len()];
        for (&[i, j, k], &[u, v, w]) in self.triangles.iter().zip(cotangents) {
            let (a, b, c) = (values[i], values[j], values[k]);
            let (bc, ca, ab) = ((c - b) * u, (a - c) * v, (b - a) * w);
            result[i] += ca - ab;
            result[j] += ab - bc;
            result[k] += bc - ca;
        }
        result
    }
}

impl Surface for Polyhedra {
    type Point = Point;
    type Region = Bounds;
    /// For each triangle, half the cotangent at each corner: the opposite edge's weight in L.
    type Extra = Vec<[f64; 3]>;
    type Factors = Factors;

    const STALE: f64 = 0.1;

    fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    fn ranges(&self) -> &[Range<usize>] {
        &self.topology.ranges
    }

    fn moved(&self, place: impl Fn(usize) -> Point) -> Self {
        self.with_nodes((0..self.nodes.len()).map(place).collect())
    }

    fn check(&self, region: &Bounds) -> Result<(), Contact> {
        contact::check(self, *region)
    }

    fn surface(&self) -> f64 {
        (0..self.drop_count()).map(|drop| self.area(drop)).sum()
    }

    fn surface_gradient(&self) -> Vec<Point> {
        let mut gradient = vec![Point::zeros(); self.nodes.len()];
        for triangle @ &[i, j, k] in &self.topology.triangles {
            let [a, b, c] = self.corners(triangle);
            let normal = normal([a, b, c]);
            let half = normal * (0.5 / normal.norm());
            gradient[i] += half.cross(&(c - b));
            gradient[j] += half.cross(&(a - c));
            gradient[k] += half.cross(&(b - a));
        }
        gradient
    }

    fn volume_gradient(&self) -> Vec<Point> {
        self.normals()
    }

    #[inline(never)]
    fn volume(&self, drop: usize) -> f64 {
        let apex = self.nodes_of(drop)[0];
        self.sum(drop, |corners| normal(corners).dot(&(corners[0] - apex))) / 6.0
    }

    fn centroid(&self, drop: usize) -> Point {
        let (apex, mut moment) = (self.nodes_of(drop)[0], Point::zeros());
        for triangle in self.triangles_of(drop) {
            let [a, b, c] = self.corners(triangle);
            moment += (a + b + c - apex * 3.0) * normal([a, b, c]).dot(&(a - apex));
        }
        apex + moment / (24.0 * self.volume(drop))
    }

    fn radius(&self, drop: usize) -> f64 {
        (0.75 * self.volume(drop) / std::f64::consts::PI).cbrt()
    }

    fn curvature(&self) -> Vec<f64> {
        Self::curvature(self)
    }

    fn bumps(&self, drop: usize) -> Bumps {
        quality::bumps(self, drop)
    }

    fn edge_ratio(&self) -> f64 {
        let in_drop = |drop: usize| {
            let (mut least, mut most) = (f64::MAX, 0.0);
            for triangle in self.triangles_of(drop) {
                let [a, b, c] = self.corners(triangle);
                for square in [b - a, c - b, a - c].map(|edge| edge.norm_squared()) {
                    (least, most) = (square.min(least), square.max(most));
                }
            }
            (most / least).sqrt()
        };
        (0..self.drop_count()).map(in_drop).fold(1.0, f64::max)
    }

    fn operators(&self) -> Operators<Self> {
        let (mut mass, mut stiffness) = (vec![0.0; self.nodes.len()], vec![0.0; self.nodes.len()]);
        let of_triangle = |triangle: &[usize; 3]| {
            let [a, b, c] = self.corners(triangle);
            let twice = normal([a, b, c]).norm();
            let dots = [(b - a).dot(&(c - a)), (c - b).dot(&(a - b)), (a - c).dot(&(b - c))];
            let cotangents = dots.map(|dot| dot * (0.5 / twice));
            for (corner, &node) in triangle.iter().enumerate() {
                mass[node] += twice / 6.0;
                stiffness[node] += cotangents[(corner + 1) % 3] + cotangents[(corner + 2) % 3];
            }
            cotangents
        };
        let extra = self.topology.triangles.iter().map(of_triangle).collect();
        // As on a curve, four times its square is the shortest wave's eigenvalue: on equilateral
        // triangles, one and a half times the diagonal of L over the mass.
        stiffness.iter_mut().zip(&mass).for_each(|(own, mass)| *own = (0.375 * *own / mass).sqrt());
        let normal = self.normals();
        Operators { mass, section_normal: normal.clone(), normal, stiffness, extra }
    }

    fn apply_scalar_stiffness(&self, operators: &Operators<Self>, values: &[f64]) -> Vec<f64> {
        self.topology.apply_stiffness(&operators.extra, values)
    }

    fn apply_stiffness(&self, operators: &Operators<Self>, values: &[Point]) -> Vec<Point> {
        self.topology.apply_stiffness(&operators.extra, values)
    }

    /// Only their normal part is kept, so that the tangential rows act on the displacement alone, and
    /// the nodes slide as little as they can (Hu and Li 2022). With the whole rows, as on a curve,
    /// they would slide on and on in a steady flow, and in the end spoil the triangles.
    fn curvature_rows(&self, operators: &Operators<Self>, positions: &[Point]) -> Vec<Point> {
        let mut rows = self.apply_stiffness(operators, positions);
        for (row, normal) in rows.iter_mut().zip(&operators.normal) {
            *row = normal * (row.dot(normal) / normal.norm_squared());
        }
        rows
    }

    /// The elimination needs each motion row to hold only its own node's curvature.
    fn factorise(&self, operators: &Operators<Self>, shifts: [f64; 2]) -> Option<Factors> {
        Factors::new(self, operators, shifts[0]).filter(|_| shifts[1] == 0.0)
    }

    fn solve(factors: &Factors, values: &mut [Vector4<f64>]) {
        factors.solve(values);
    }
}
