//! Gravity's load, less what known pressures carry.
//!
//! The outer fluid's weight is a gradient, which a hydrostatic pressure carries exactly. So is the
//! excess weight w of a drop, within that drop, and there are two ways to use this.
//!
//! Where the pressure jumps in the cut cells, the pressure w.(x - c) inside the drop carries all of
//! it, with c the drop's centroid. What is left is buoyancy: the normal force w.(x - c) on the
//! interface.
//!
//! Otherwise a linear pressure q on the vertices of the wholly inner triangles carries it there,
//! and leaves the load (w - grad q) only along the interface. Either way, a solve need not visit
//! the drops' interiors.

use crate::{
    fem::{basis, space},
    interface::{Interface, Point},
    mesh::Mesh,
    scenario::Geometry,
};
use nalgebra::DVector;
use std::ops::{Index, IndexMut};

#[derive(Default)]
pub struct Weight {
    /// w, the excess force on a unit volume of the inner fluid.
    excess: Point,
    /// The force at each node of each triangle that has any.
    forces: Vec<(usize, Point)>,
    pub triangles: Vec<usize>,
    /// q at each vertex; or empty.
    pressure: Vec<f64>,
    /// The buoyancy at each of the interface's nodes, and each drop's c; or both empty.
    buoyancy: Vec<f64>,
    centroids: Vec<Point>,
}

impl Weight {
    pub fn on_interface(curve: &Interface, excess: Point) -> Self {
        let mut weight = Self { excess, ..Self::default() };
        for outline in curve.drops().filter(|_| excess != Point::zeros()) {
            let centroid = curve.geometry.centroid(outline);
            weight.buoyancy.extend(outline.iter().map(|node| excess.dot(&(node - centroid))));
            weight.centroids.push(centroid);
        }
        weight
    }

    /// `carry` asks for q, which takes linear pressures.
    #[inline(never)]
    pub fn in_bulk(
        (mesh, geometry): (&Mesh, Geometry),
        inside: &[f64],
        excess: Point,
        carry: bool,
    ) -> Self {
        let mut weight = Self { excess, ..Self::default() };
        if excess == Point::zeros() {
            return weight;
        }
        let all = || mesh.topology.nodes.iter().zip(inside);
        let mut pressure = vec![0.0; mesh.vertices.len()];
        // Measured from within a drop, q is no larger than it must be.
        let mut origin = None;
        for (nodes, _) in all().filter(|(_, share)| carry && **share == 1.0) {
            for &vertex in &nodes[..3] {
                let place = mesh.vertices[vertex as usize];
                pressure[vertex as usize] = excess.dot(&(place - *origin.get_or_insert(place)));
            }
        }
        let first = if geometry == Geometry::Planar { 3 } else { 0 };
        for (index, (nodes, &share)) in all().enumerate() {
            let q = |k: usize| pressure[nodes[k] as usize];
            // One test for all that must be zero, since most triangles end here.
            let is_empty =
                (share.to_bits() | q(0).to_bits() | q(1).to_bits() | q(2).to_bits()) == 0;
            if is_empty || (share == 1.0 && carry) {
                continue;
            }
            let triangle = mesh.triangle(index);
            let [a, b, c] = triangle.gradients();
            let force = excess * share - (a * q(0) + b * q(1) + c * q(2));
            let volumes = basis::integrals(triangle, geometry);
            weight.forces.extend((first..6).map(|k| (nodes[k] as usize, force * volumes[k])));
            weight.triangles.push(index);
        }
        Self { pressure, ..weight }
    }

    pub fn is_present(&self) -> bool {
        !self.triangles.is_empty() || !self.buoyancy.is_empty()
    }

    /// The same load in the bulk, with no q.
    pub fn plain(&self, mesh: (&Mesh, Geometry), inside: &[f64]) -> Self {
        let excess = if self.buoyancy.is_empty() { self.excess } else { Point::zeros() };
        Self::in_bulk(mesh, inside, excess, false)
    }

    /// A force on the interface, and the buoyancy.
    pub fn with_buoyancy(&self, force: &DVector<f64>) -> DVector<f64> {
        let mut sum = force.clone();
        sum.iter_mut().zip(&self.buoyancy).for_each(|(sum, buoyancy)| *sum += buoyancy);
        sum
    }

    /// The pressure that goes with the buoyancy, at a point within this drop.
    pub fn pressure_in(&self, drop: usize, at: Point) -> f64 {
        self.centroids.get(drop).map_or(0.0, |centroid| self.excess.dot(&(at - centroid)))
    }

    /// Adds the load in the bulk.
    pub fn add_to(&self, load: &mut (impl IndexMut<usize, Output = f64> + ?Sized)) {
        for &(node, force) in &self.forces {
            load[2 * node] += force.x;
            load[2 * node + 1] += force.y;
        }
    }

    /// Adds q to a solution for this load.
    pub fn add_pressure(&self, mesh: &Mesh, values: &mut [f64]) {
        let linear = values[space::linear_pressure(mesh, 0)..].iter_mut();
        linear.zip(&self.pressure).for_each(|(value, q)| *value += q);
    }

    /// The power on a velocity with this flux through the interface. The known pressures do no work
    /// on one that is free of divergence and does not cross the walls.
    pub fn power(
        &self,
        velocity: &(impl Index<usize, Output = f64> + ?Sized),
        flux: &DVector<f64>,
    ) -> f64 {
        let at = |node: usize| Point::new(velocity[2 * node], velocity[2 * node + 1]);
        let in_bulk = self.forces.iter().map(|(node, force)| force.dot(&at(*node)));
        in_bulk.chain(self.buoyancy.iter().zip(flux).map(|(force, flux)| force * flux)).sum()
    }
}
