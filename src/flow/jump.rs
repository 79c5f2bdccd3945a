//! Cut cells whose stress jumps, as `docs/cut-cells.md` derives them.
//!
//! A force per length on the interface makes the stress jump across it: the pressure by its normal
//! part, and the shear stress by its tangential part. A polynomial has no jump, so each cut
//! triangle is given the known stress `force (H - f)`, where H is the drop's indicator function and
//! f its mean over the triangle. That changes the couplings of `coupling.rs`:
//!
//! ```text
//! N_k(v) -= e_k (H - f, div v)
//! T_k(v) -= e_k (H - f, s(v)) + e_k f (1 - f) (mu_in - mu_out) / kink (1, s(v))
//! ```
//!
//! Here e_k is the mean of node k's hat function over the interface in the triangle, and s(v) is
//! the rate of shear 2 t.D(v) n. The velocity also gains a kink, whose size is condensed out. It
//! adds `e_k e_l f (1 - f) volume / kink` to entry (k, l) of the tangential mobility.

use super::{
    material::{self, Materials},
    setup::Physics,
};
use crate::{
    fem::{basis, element::shear},
    interface::{Interface, Point, polygon},
    mesh::{Mesh, Piece, Triangle},
    scenario::Geometry,
};
use std::{
    array::from_fn,
    ops::{Index, IndexMut, Range},
};

/// One drop's part of one cut triangle.
struct Layer {
    triangle: usize,
    drop: usize,
    nodes: [usize; 6],
    /// What N and T lose for each unit of e_k, as a vector at each of the triangle's nodes.
    rows: [[Point; 6]; 2],
    /// The kink's slip under a unit force, times the interface's length.
    compliance: f64,
    /// f less the share of the triangle's area: they differ when revolved.
    offset: f64,
    /// Its entries in `Jumps::means`.
    means: Range<usize>,
}

#[derive(Default)]
pub struct Jumps {
    /// In the order of their triangles.
    layers: Vec<Layer>,
    /// Interface nodes k, each with a part of e_k.
    means: Vec<(usize, f64)>,
}

impl Jumps {
    /// The `pieces` are in the order of their triangles. Only the shear stress jumps, unless the
    /// pressure may.
    pub fn new(
        (mesh, curve): (&Mesh, &Interface),
        pieces: &[Piece],
        (physics, materials): (&Physics, &Materials),
        pressure_jumps: bool,
    ) -> Self {
        let mut jumps = Self::default();
        for in_triangle in pieces.chunk_by(|a, b| a.triangle == b.triangle) {
            let triangle = in_triangle[0].triangle;
            let (shape, share) = (mesh.triangle(triangle), materials.inside[triangle]);
            let drop_of = |piece: &Piece| curve.drop_of(piece.segment[0]);
            for of_drop in in_triangle.chunk_by(|a, b| drop_of(a) == drop_of(b)) {
                let Some(means) = jumps.add_means(curve, of_drop) else { continue };
                let moments = Moments::new(shape, curve, of_drop);
                let mut layer = Layer {
                    triangle,
                    drop: drop_of(&of_drop[0]),
                    nodes: mesh.nodes(triangle),
                    rows: [[Point::zeros(); 6]; 2],
                    compliance: 0.0,
                    offset: moments.offset,
                    means,
                };
                if pressure_jumps {
                    layer.rows[0] = moments.divergence(shape, curve.geometry);
                }
                // One kink cannot serve two drops, which may be pulled different ways.
                let is_alone = of_drop.len() == in_triangle.len();
                if let Some(direction) = material::direction(curve, of_drop).filter(|_| is_alone) {
                    let contrast = physics.inside.viscosity - physics.outside.viscosity;
                    let slip = share * (1.0 - share) / physics.kink_viscosity(share);
                    let weights =
                        from_fn(|j| moments.linear[j] + slip * contrast * moments.whole[j]);
                    // `shear` takes the normal on the tangent's left, and ours is on its right.
                    layer.rows[1] = gradients(shape, weights).map(|g| -shear(g, direction.into()));
                    layer.compliance = slip * moments.whole.iter().sum::<f64>();
                }
                jumps.layers.push(layer);
            }
        }
        jumps
    }

    /// Adds e_k for these pieces. `None` if they have no length.
    fn add_means(&mut self, curve: &Interface, pieces: &[Piece]) -> Option<Range<usize>> {
        let first = self.means.len();
        for &Piece { segment, span: [start, end], .. } in pieces {
            let ([from, to], middle) = (segment.map(|k| curve.nodes[k]), (start + end) / 2.0);
            let weight = curve.geometry.weight(from + (to - from) * middle);
            let size = weight * (end - start) * (to - from).norm();
            self.means.extend([(segment[0], size * (1.0 - middle)), (segment[1], size * middle)]);
        }
        let total: f64 = self.means[first..].iter().map(|mean| mean.1).sum();
        self.means[first..].iter_mut().for_each(|mean| mean.1 /= total);
        (total > 0.0).then_some(first..self.means.len())
    }

    fn mean(&self, layer: &Layer, force: &[f64]) -> f64 {
        self.means[layer.means.clone()].iter().map(|&(node, share)| share * force[node]).sum()
    }

    fn share_out(&self, layer: &Layer, value: f64, flux: &mut [f64]) {
        for &(node, share) in &self.means[layer.means.clone()] {
            flux[node] += share * value;
        }
    }

    /// As [`super::coupling::Coupling::for_each_entry`], for the change of N.
    pub fn for_each_entry(&self, mut take: impl FnMut(usize, usize, f64)) {
        for Layer { nodes, rows: [row, _], means, .. } in &self.layers {
            for (node, entry) in nodes.iter().zip(row) {
                for &(end, share) in &self.means[means.clone()] {
                    (0..2).for_each(|axis| take(end, 2 * node + axis, -share * entry[axis]));
                }
            }
        }
    }

    /// Adds the change of N (`part` 0) or of T (`part` 1), times a force.
    pub fn spread(
        &self,
        part: usize,
        force: &[f64],
        load: &mut impl IndexMut<usize, Output = f64>,
    ) {
        for layer in &self.layers {
            let mean = self.mean(layer, force);
            for (node, entry) in layer.nodes.iter().zip(&layer.rows[part]) {
                load[2 * node] -= mean * entry.x;
                load[2 * node + 1] -= mean * entry.y;
            }
        }
    }

    /// The transpose of `spread`.
    pub fn gather(
        &self,
        part: usize,
        velocity: &impl Index<usize, Output = f64>,
        flux: &mut [f64],
    ) {
        for layer in &self.layers {
            let terms = layer.nodes.iter().zip(&layer.rows[part]);
            let product: f64 = terms
                .map(|(node, e)| e.x * velocity[2 * node] + e.y * velocity[2 * node + 1])
                .sum();
            self.share_out(layer, -product, flux);
        }
    }

    /// Adds the tangential flux that the kinks give under a tangential force.
    pub fn slip(&self, force: &[f64], flux: &mut [f64]) {
        for layer in &self.layers {
            self.share_out(layer, layer.compliance * self.mean(layer, force), flux);
        }
    }

    /// The known pressure at a point of a triangle, under this normal force.
    pub fn pressure(
        &self,
        (mesh, curve): (&Mesh, &Interface),
        force: &[f64],
        triangle: usize,
        at: Point,
    ) -> f64 {
        let first = self.layers.partition_point(|layer| layer.triangle < triangle);
        let layers = self.layers[first..].iter().take_while(|layer| layer.triangle == triangle);
        let of_layer = |layer: &Layer| {
            let (outline, shape) = (curve.outline(layer.drop), mesh.triangle(triangle));
            let part = polygon::clip(outline, &shape.0);
            let share = if part.is_empty() { 0.0 } else { polygon::area(&part) / shape.area() };
            let indicator = f64::from(polygon::contains(outline, at));
            -self.mean(layer, force) * (indicator - share - layer.offset)
        };
        layers.map(of_layer).sum()
    }
}

/// Integrals over a triangle, with l_j its barycentric coordinates and w the geometry's weight.
struct Moments {
    /// Of (H - f) w l_j.
    linear: [f64; 3],
    /// Of (H - f) times each quadratic basis function; only when revolved.
    quadratic: [f64; 6],
    /// Of w l_j.
    whole: [f64; 3],
    offset: f64,
}

impl Moments {
    /// The field l_i (x - x_i) crosses no side of the triangle, and its divergence is 3 l_i - 1. So
    /// the integral of H (l_i - 1/3) is a third of its flux through the pieces, whatever they
    /// enclose. The fields l_j l_i (x - x_i) do the same for quadratics.
    fn new(shape: Triangle, curve: &Interface, pieces: &[Piece]) -> Self {
        let (geometry, area) = (curve.geometry, shape.area());
        let (mut linear, mut products) = ([0.0; 3], [[0.0; 3]; 3]);
        for &Piece { segment, span, .. } in pieces {
            let [from, to] = segment.map(|node| curve.nodes[node]);
            let [a, b] = span.map(|t| shape.barycentric(from + (to - from) * t));
            let normal = polygon::normal(to - from) * (span[1] - span[0]);
            for i in 0..3 {
                let height = (from - shape.0[i]).dot(&normal);
                linear[i] += height * (a[i] + b[i]) / 6.0;
                for j in (0..3).filter(|_| geometry != Geometry::Planar) {
                    let mean = (a[i] * (2.0 * a[j] + b[j]) + b[i] * (a[j] + 2.0 * b[j])) / 6.0;
                    products[i][j] += height * mean / 4.0;
                }
            }
        }
        if geometry == Geometry::Planar {
            return Self { linear, quadratic: [0.0; 6], whole: [area / 3.0; 3], offset: 0.0 };
        }
        let product =
            |i: usize, j: usize| products[i][j] + linear[j] * if i == j { 0.5 } else { 0.25 };
        let weights = shape.0.map(|corner| geometry.weight(corner));
        let total: f64 = weights.iter().sum();
        let whole = weights.map(|weight| area * (weight + total) / 12.0);
        let weighted: [f64; 3] = from_fn(|j| (0..3).map(|i| weights[i] * product(i, j)).sum());
        // So far f was the share of the area. The share of the volume is larger by this.
        let offset = weighted.iter().sum::<f64>() / (area * total / 3.0);
        let quadratic = from_fn(|k| match k {
            0..3 => 2.0 * product(k, k) - linear[k],
            _ => 4.0 * product((k + 1) % 3, (k + 2) % 3) - offset * area / 3.0,
        });
        Self { linear: from_fn(|j| weighted[j] - offset * whole[j]), quadratic, whole, offset }
    }

    /// (H - f, div v) for each basis function v.
    fn divergence(&self, shape: Triangle, geometry: Geometry) -> [Point; 6] {
        let gradients = gradients(shape, self.linear);
        from_fn(|k| gradients[k] + Point::x() * (geometry.slope() * self.quadratic[k]))
    }
}

/// The sum over the corners of these weights times each basis function's gradient there.
fn gradients(shape: Triangle, weights: [f64; 3]) -> [Point; 6] {
    basis::gradients(shape.gradients(), weights, weights.iter().sum())
}
