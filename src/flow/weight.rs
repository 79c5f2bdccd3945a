//! Gravity's load, less what known pressures carry.
//!
//! The outer fluid's weight is a gradient, and so is the rest deep inside a drop. A linear pressure
//! q on the vertices of the wholly inner triangles takes that over exactly, and leaves the load
//! (weight - grad q) only along the interface. A solve then need not visit the drops' interiors.

use super::setup::blend;
use crate::{
    fem::{basis, space},
    interface::Point,
    mesh::Mesh,
    scenario::Geometry,
};
use std::ops::{Index, IndexMut};

pub struct Weight {
    /// The force on a unit volume of the outer fluid, then of the inner.
    phases: [Point; 2],
    /// The force at each node of each triangle that has any.
    forces: Vec<(usize, Point)>,
    pub triangles: Vec<usize>,
    /// q at each vertex; empty without gravity.
    pressure: Vec<f64>,
}

impl Weight {
    /// `carry` asks for q, which takes linear pressures and a weightless outer fluid.
    #[inline(never)]
    pub fn new(
        (mesh, geometry): (&Mesh, Geometry),
        inside: &[f64],
        phases: [Point; 2],
        carry: bool,
    ) -> Self {
        let mut weight =
            Self { phases, forces: Vec::new(), triangles: Vec::new(), pressure: Vec::new() };
        let [outer, inner] = phases;
        if phases == [Point::zeros(); 2] {
            return weight;
        }
        let all = || mesh.topology.nodes.iter().zip(inside);
        let mut pressure = vec![0.0; mesh.vertices.len()];
        // Measured from within a drop, q is no larger than it must be.
        let mut origin = None;
        for (nodes, _) in all().filter(|(_, share)| carry && **share == 1.0) {
            for &vertex in &nodes[..3] {
                let place = mesh.vertices[vertex as usize];
                pressure[vertex as usize] = inner.dot(&(place - *origin.get_or_insert(place)));
            }
        }
        let first = if geometry == Geometry::Planar { 3 } else { 0 };
        let is_outer_weightless = outer == Point::zeros();
        for (index, (nodes, &share)) in all().enumerate() {
            let q = |k: usize| pressure[nodes[k] as usize];
            // One test for all that must be zero, since most triangles end here.
            let is_empty =
                (share.to_bits() | q(0).to_bits() | q(1).to_bits() | q(2).to_bits()) == 0;
            if (is_empty && is_outer_weightless) || (share == 1.0 && carry) {
                continue;
            }
            let triangle = mesh.triangle(index);
            let [a, b, c] = triangle.gradients();
            let own = inner.zip_map(&outer, |inner, outer| blend(inner, outer, share));
            let force = own - (a * q(0) + b * q(1) + c * q(2));
            let volumes = basis::integrals(triangle, geometry);
            weight.forces.extend((first..6).map(|k| (nodes[k] as usize, force * volumes[k])));
            weight.triangles.push(index);
        }
        Self { pressure, ..weight }
    }

    /// The same weight with no q.
    pub fn plain(&self, mesh: (&Mesh, Geometry), inside: &[f64]) -> Self {
        Self::new(mesh, inside, self.phases, false)
    }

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

    /// q does no work on a velocity that is free of divergence and does not cross the walls.
    pub fn power(&self, velocity: &(impl Index<usize, Output = f64> + ?Sized)) -> f64 {
        let at = |node: usize| Point::new(velocity[2 * node], velocity[2 * node + 1]);
        self.forces.iter().map(|(node, force)| force.dot(&at(*node))).sum()
    }
}
