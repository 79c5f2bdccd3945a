//! Inertia. The state is the velocity, and the scheme's rule is applied along the fluid's paths.
//! With the density of the stage's known curve, the bulk solves
//!
//! ```text
//! rate (rho (u - base), v) + the Stokes terms = the loads
//! ```
//!
//! where `base` is the rule's, carried to the time of that curve. So a uniform flow stays uniform
//! whatever the density does, the matrix stays symmetric, and the flux stays affine in the
//! curvature: the interface's equations do not change.

use super::{Bulk, Placement, cut_mass::CutMass};
use crate::{
    fem::{
        element,
        field::{at_node, velocities},
    },
    interface::{Interface, Point, polygon},
    mesh::{Mesh, cut::cut, grid::Grid},
    scenario::Geometry,
};
use std::rc::Rc;

/// The largest share of a kick that the last one may stand in for.
const STEADYING: f64 = 0.25;

/// Where the fluids start a stage from. Velocities are x0, y0, x1, ... at the mesh's nodes.
pub struct Start {
    /// The rule's base, rate and span.
    pub base: Vec<f64>,
    pub rate: f64,
    pub span: f64,
    /// The velocity at the step's start, if the stage's own is not that of the step's middle.
    pub first: Option<Vec<f64>>,
    /// The kinetic energy that carrying must keep, if any.
    pub energy: Option<f64>,
}

impl Start {
    /// The velocity in the middle of the step, given that of its stage or an estimate of it.
    pub fn carrier(&self, stage: &[f64]) -> Vec<f64> {
        towards(self.first.as_deref().unwrap_or(&stage[..self.base.len()]), stage, 0.5)
    }
}

/// `from + multiple (to - from)`, as far as `from` goes.
pub fn towards(from: &[f64], to: &[f64], multiple: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(from, to)| from + multiple * (to - from)).collect()
}

/// The uniform mesh, with a density in each triangle.
pub struct Medium<'a> {
    pub(super) grid: &'a Grid,
    pub(super) mesh: &'a Mesh,
    pub(super) densities: Vec<f64>,
    /// The inner fluid's density less the outer's, and how it is spread in the cut triangles.
    contrast: f64,
    cut_mass: Rc<CutMass>,
    pub(super) cell: f64,
    /// The larger of the two fluids' densities over their viscosities.
    pub(super) slowness: f64,
    geometry: Geometry,
}

impl Bulk {
    fn grid(&self) -> (&Grid, &Mesh) {
        let (grid, mesh) = self.uniform.as_ref().expect("inertia is refused on fitted meshes");
        (grid, mesh)
    }

    pub fn medium(&self, placement: &Placement) -> Medium<'_> {
        self.medium_of(placement.inside(), placement.cut_mass.clone())
    }

    /// With the inner fluid's share of each triangle.
    fn medium_of(&self, inside: &[f64], cut_mass: Rc<CutMass>) -> Medium<'_> {
        let (grid, mesh) = self.grid();
        let densities = inside.iter().map(|&share| self.physics.density(share)).collect();
        let Self { layout, physics, .. } = self;
        let [inner, outer] = [physics.inside, physics.outside].map(|f| f.density / f.viscosity);
        let (cell, slowness) = (layout.cell(), inner.max(outer));
        let contrast = physics.inside.density - physics.outside.density;
        Medium {
            grid,
            mesh,
            densities,
            contrast,
            cut_mass,
            cell,
            slowness,
            geometry: layout.geometry,
        }
    }

    pub fn medium_at(&self, curve: &Interface) -> Medium<'_> {
        let (grid, mesh) = self.grid();
        let inside = cut(grid, mesh.triangle_count(), curve, self.physics.cut_cells).inside;
        self.medium_of(&inside, self.cut_mass(curve, &inside))
    }

    /// Empty unless the pressure jumps: a cut triangle otherwise has one density.
    pub(super) fn cut_mass(&self, curve: &Interface, inside: &[f64]) -> Rc<CutMass> {
        let is_exact = self.physics.pressure_jumps
            && self.physics.inside.density != self.physics.outside.density;
        Rc::new(if is_exact {
            CutMass::new(self.grid().1, curve, inside)
        } else {
            CutMass::default()
        })
    }
}

impl Medium<'_> {
    /// (rho u, v) for each basis function v.
    fn momentum(&self, velocity: &[f64]) -> Vec<f64> {
        let (mesh, mut by_class) = (self.mesh, Vec::new());
        let mut momentum = vec![0.0; velocity.len()];
        let mut add = |index: usize, density: f64, matrix: &element::Mass| {
            let local = velocities(mesh, index, velocity);
            for (node, row) in mesh.nodes(index).into_iter().zip(matrix) {
                let sum: Point = local.iter().zip(row).map(|(u, entry)| u * *entry).sum();
                momentum[2 * node] += density * sum.x;
                momentum[2 * node + 1] += density * sum.y;
            }
        };
        for (index, &density) in self.densities.iter().enumerate() {
            let class = mesh.topology.classes[index] as usize;
            by_class.resize(by_class.len().max(class + 1), None);
            let matrix = by_class[class]
                .get_or_insert_with(|| element::mass(mesh.model(index), self.geometry));
            add(index, density, matrix);
        }
        self.cut_mass.0.iter().for_each(|(index, matrix)| add(*index, self.contrast, matrix));
        momentum
    }

    /// `velocity + kick`, steadied. Crank-Nicolson never damps the part of a kick that changes sign
    /// at every step, and carrying it across a jump of density makes it grow. So the `last` kick stands
    /// in for a share of it: the cells crossed in a step, which keeps the second order.
    pub fn steady(&self, velocity: &[f64], [kick, last]: [&[f64]; 2], dt: f64) -> Vec<f64> {
        let steadied = |i: usize| {
            let share = (at_node(velocity, i / 2).norm() * dt / self.cell).min(STEADYING);
            velocity[i] + kick[i] + last.get(i).map_or(0.0, |last| share * (last - kick[i]))
        };
        (0..velocity.len()).map(steadied).collect()
    }

    pub fn kinetic_energy(&self, velocity: &[f64]) -> f64 {
        let products = self.momentum(velocity).into_iter().zip(velocity).map(|(m, u)| m * u);
        polygon::sum(products) / 2.0
    }

    /// Scales a velocity to this kinetic energy, and gives the factor.
    pub fn restore(&self, velocity: &mut [f64], energy: f64) -> f64 {
        let factor = (energy / self.kinetic_energy(velocity)).sqrt();
        let factor = if factor.is_normal() { factor } else { 1.0 };
        velocity.iter_mut().for_each(|u| *u *= factor);
        factor
    }

    /// The velocity of a state that snapshots of 0.2.0 hold: sqrt(rho) u at each triangle's nodes.
    pub fn velocity_of(&self, roots: &[[Point; 6]]) -> Vec<f64> {
        let mut sums = vec![(Point::zeros(), 0.0); self.mesh.node_count()];
        for (index, (roots, density)) in roots.iter().zip(&self.densities).enumerate() {
            for (node, root) in self.mesh.nodes(index).into_iter().zip(roots) {
                sums[node].0 += root * density.sqrt();
                sums[node].1 += density;
            }
        }
        sums.into_iter().flat_map(|(sum, weight)| [sum.x / weight, sum.y / weight]).collect()
    }
}

/// What inertia adds to one stage.
pub struct Terms {
    /// The base, carried to the stage, and the factor that restored its energy.
    pub base: Vec<f64>,
    pub factor: f64,
    /// rate (rho base, v).
    pub load: Vec<f64>,
}

impl Terms {
    /// `estimate` is of the stage's velocity.
    pub fn new(medium: &Medium, start: &Start, estimate: &[f64]) -> Self {
        let mut base = medium.carry(&start.base, &start.carrier(estimate), start.span);
        let factor = start.energy.map_or(1.0, |energy| medium.restore(&mut base, energy));
        let load = medium.momentum(&base).into_iter().map(|m| start.rate * m).collect();
        Self { base, factor, load }
    }
}
