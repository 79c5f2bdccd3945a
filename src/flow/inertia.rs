//! Inertia. The state is m = sqrt(rho) u, kept triangle by triangle, and the kinetic energy is half
//! its squared norm. With the density of the stage's known curve, the bulk solves
//!
//! ```text
//! rate (rho u - sqrt(rho) base, v) + convection(u, v) + the Stokes terms = the loads
//! m_new = base + stretch (sqrt(rho) u - base)
//! ```
//!
//! The bulk so keeps its own energy balance, exactly for Crank-Nicolson, and the flux stays affine
//! in the curvature: the interface's equations do not change.

use super::{Physics, Placement};
use crate::{
    fem::{
        basis::{self, DEGREE_SIX},
        element,
        field::velocities,
    },
    interface::Point,
    mesh::Mesh,
    scenario::Geometry,
};
use nalgebra::DVector;
use std::array::from_fn;

/// sqrt(rho) u at each triangle's nodes.
#[derive(Clone)]
pub struct Momentum(pub Vec<[Point; 6]>);

impl Momentum {
    pub fn of(placement: &Placement, physics: &Physics, values: &[f64]) -> Self {
        let in_triangle = |(index, &share): (usize, &f64)| {
            let root = physics.density(share).sqrt();
            velocities(&placement.mesh, index, values).map(|u| u * root)
        };
        Self(placement.inside().iter().enumerate().map(in_triangle).collect())
    }

    /// `self + multiple * (other - self)`.
    pub fn towards(&self, other: &Self, multiple: f64) -> Self {
        let pairs = self.0.iter().zip(&other.0);
        Self(pairs.map(|(a, b)| from_fn(|i| a[i] + (b[i] - a[i]) * multiple)).collect())
    }

    pub fn kinetic_energy(&self, placement: &Placement) -> f64 {
        let mut masses = Masses::new(&placement.mesh, placement.curve.geometry);
        let in_triangle = |(index, m): (usize, &[Point; 6])| {
            masses.times(index, m).iter().zip(m).map(|(a, b)| a.dot(b)).sum::<f64>()
        };
        self.0.iter().enumerate().map(in_triangle).sum::<f64>() / 2.0
    }
}

/// Where the fluids' momentum starts a step from, and the scheme's rate.
pub struct Start {
    pub base: Momentum,
    pub rate: f64,
}

/// The mass matrix of each class of triangles, once it is needed.
struct Masses<'a> {
    mesh: &'a Mesh,
    geometry: Geometry,
    by_class: Vec<Option<[[f64; 6]; 6]>>,
}

impl<'a> Masses<'a> {
    fn new(mesh: &'a Mesh, geometry: Geometry) -> Self {
        Self { mesh, geometry, by_class: Vec::new() }
    }

    fn times(&mut self, triangle: usize, values: &[Point; 6]) -> [Point; 6] {
        let class = self.mesh.topology.classes[triangle] as usize;
        self.by_class.resize(self.by_class.len().max(class + 1), None);
        let matrix = self.by_class[class]
            .get_or_insert_with(|| element::mass(self.mesh.triangle(triangle), self.geometry));
        from_fn(|i| values.iter().zip(matrix[i]).map(|(value, entry)| value * entry).sum())
    }
}

/// What inertia adds to one stage, as vectors over the velocity unknowns.
pub struct Terms {
    /// rate (sqrt(rho) base, v).
    pub load: DVector<f64>,
    /// c and q, such that convection is `c (q . u) - q (c . u)`; `None` at rest.
    ///
    /// With the skew form C of a known velocity w and the mass matrix M, they are C w and M w over
    /// the root of w . M w. That does no work and is right at u = w, and the matrix to factorise
    /// stays symmetric.
    pub convection: Option<[DVector<f64>; 2]>,
}

impl Terms {
    pub fn new(placement: &Placement, physics: &Physics, start: &Start, carrier: &[f64]) -> Self {
        let (mesh, geometry) = (&*placement.mesh, placement.curve.geometry);
        let mut masses = Masses::new(mesh, geometry);
        let [mut load, mut c, mut q] = from_fn(|_| DVector::zeros(2 * mesh.node_count()));
        for (index, &share) in placement.inside().iter().enumerate() {
            let (density, w) = (physics.density(share), velocities(mesh, index, carrier));
            // ((w . grad w, v) - (w . grad v, w)) / 2
            let mut skew = [Point::zeros(); 6];
            for sample in basis::samples(mesh.triangle(index), geometry, DEGREE_SIX) {
                let here = sample.interpolate(&w);
                let along =
                    sample.gradients.map(|gradient| gradient.dot(&here) * sample.weight / 2.0);
                let change: Point = w.iter().zip(along).map(|(w, along)| w * along).sum();
                (0..6).for_each(|i| skew[i] += change * sample.values[i] - here * along[i]);
            }
            for (vector, local, scale) in [
                (&mut load, masses.times(index, &start.base.0[index]), start.rate * density.sqrt()),
                (&mut c, skew, density),
                (&mut q, masses.times(index, &w), density),
            ] {
                for (node, value) in mesh.nodes(index).into_iter().zip(local) {
                    vector[2 * node] += scale * value.x;
                    vector[2 * node + 1] += scale * value.y;
                }
            }
        }
        let norm = dot(&q, carrier).sqrt();
        Self { load, convection: norm.is_normal().then(|| [c / norm, q / norm]) }
    }
}

/// Over the velocity unknowns, which come first.
pub fn dot(load: &DVector<f64>, values: &[f64]) -> f64 {
    load.as_slice().iter().zip(values).map(|(a, b)| a * b).sum()
}
