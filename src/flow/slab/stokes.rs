//! The flow around one known surface, as an affine function of the normal force on it.

use super::{
    Physics,
    coupling::Coupling,
    interior::{Interior, add},
    modes::Mode,
    subgrid::Subgrid,
    uniform::Uniform,
};
use crate::{
    fem::spline::Grid,
    interface::{
        Surface,
        polyhedra::{Point, Polyhedra},
    },
    mobility::{self, Response as _},
};
use nalgebra::DVector;

/// A drop that leaks less than this under a unit pressure, in units of area times radius over
/// viscosity, is left as it is: its leak would be mostly round-off.
const SEALED: f64 = 1e-13;
/// With unequal viscosities, the share of its size by which a flow may be off.
pub const ACCURACY: f64 = 1e-8;
/// The widest ratio of viscosities needs about a tenth of these.
const ITERATIONS: usize = 3000;

/// What the fluids do under some load. It is linear in the load, so responses can be combined.
#[derive(Clone)]
pub struct Response {
    /// <u . nu, eta> at each node.
    pub flux: DVector<f64>,
    /// The XFEM pressure of each drop, and last the drops' extra drag on a unit shear.
    sums: Vec<f64>,
}

impl Response {
    pub fn jumps(&self) -> &[f64] {
        &self.sums[..self.sums.len() - 1]
    }
}

impl mobility::Response for Response {
    fn flux(&self) -> &DVector<f64> {
        &self.flux
    }

    fn add(&mut self, multiple: f64, other: &Self) {
        add(self.flux.as_mut_slice(), multiple, other.flux.as_slice());
        add(&mut self.sums, multiple, &other.sums);
    }
}

pub struct Stokes {
    pub physics: Physics,
    pub grid: Grid,
    pub coupling: Coupling,
    subgrid: Subgrid,
    /// None with equal viscosities.
    interiors: Vec<Interior>,
    /// The extra viscous force of a unit shear, in the drops.
    drag: Vec<f64>,
    shear_flux: DVector<f64>,
    /// Gravity's normal force at each node: the drop's excess weight is a gradient within it.
    buoyancy: DVector<f64>,
    /// For each drop that leaks, a pressure in it that makes no earlier drop leak.
    leaks: Vec<(usize, Response)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Stokes {
    pub fn new(grid: Grid, physics: Physics, surface: &Polyhedra) -> Self {
        let coupling = Coupling::new(&grid, surface);
        let patches = coupling.patches.iter().enumerate().filter(|_| physics.contrast() != 0.0);
        let interiors =
            patches.map(|(drop, &patch)| Interior::new(&grid, patch, surface, drop)).collect();
        let mut buoyancy = DVector::zeros(surface.nodes.len());
        for (drop, range) in surface.topology.ranges.iter().enumerate() {
            let center = surface.centroid(drop);
            range
                .clone()
                .for_each(|k| buoyancy[k] = physics.weight().dot(&(surface.nodes[k] - center)));
        }
        let shear_flux = coupling.shear_flux((grid.low.y + grid.high().y) / 2.0);
        let subgrid = Subgrid::new(surface, physics.inside.viscosity + physics.outside.viscosity);
        let (drag, leaks) = (Vec::new(), Vec::new());
        let mut stokes =
            Self { physics, grid, coupling, subgrid, interiors, drag, shear_flux, buoyancy, leaks };
        if physics.shear != 0.0 {
            stokes.drag = stokes.extra_force(&stokes.coupling.zeros(), 1.0);
        }
        stokes
    }

    /// XFEM. No spline velocity has a net flux through a drop, but the coupling's rule finds a small
    /// one. A constant pressure in each drop then takes it away.
    pub fn enrich(&mut self, uniform: &mut Uniform) -> Option<()> {
        let surface = self.coupling.surface.clone();
        for (drop, range) in surface.topology.ranges.iter().enumerate() {
            let pressure: Vec<_> =
                (0..surface.nodes.len()).map(|k| f64::from(range.contains(&k))).collect();
            let mut leak = self.respond(uniform, &pressure, ACCURACY.sqrt())?;
            leak.sums[drop] = 1.0;
            let scale = surface.area(drop) * surface.radius(drop) / self.physics.outside.viscosity;
            if self.net_flux(&leak, drop) > SEALED * scale {
                self.leaks.push((drop, leak));
            }
        }
        Some(())
    }

    /// To a normal force alone, to this share of its size. `None` if the iteration fails.
    pub fn respond(&self, uniform: &mut Uniform, force: &[f64], accuracy: f64) -> Option<Response> {
        let velocity = self.velocity(uniform, self.coupling.load(force), accuracy)?;
        Some(self.response(force, &velocity, 0.0))
    }

    /// To a normal force, with gravity and the plates' motion.
    pub fn solve(&self, uniform: &mut Uniform, force: &DVector<f64>) -> Option<Response> {
        let traction = self.traction(force);
        let velocity = self.velocity(uniform, self.load(&traction), ACCURACY)?;
        Some(self.response(traction.as_slice(), &velocity, self.physics.shear))
    }

    /// The power of gravity and of the plates, in the flow of this force.
    pub fn work(&self, force: &DVector<f64>, response: &Response) -> f64 {
        let Physics { shear, outside, .. } = self.physics;
        let inside: f64 = self.interiors.iter().map(Interior::volume).sum();
        let size: Point = self.grid.high() - self.grid.low;
        // The momentum equation, tested with a unit shear, leaves the plates' force.
        let viscous = (outside.viscosity * size.product() + self.physics.contrast() * inside)
            * shear
            + response.sums[response.sums.len() - 1];
        let plates = viscous - self.traction(force).dot(&self.shear_flux);
        self.buoyancy.dot(&response.flux) + shear * plates
    }

    /// All the normal force at each node but the XFEM pressures, which are no part of the physics.
    pub fn traction(&self, force: &DVector<f64>) -> DVector<f64> {
        force + &self.buoyancy
    }

    /// The load of a constant normal force on each drop.
    pub fn constant_load(&self, forces: &[f64]) -> Vec<f64> {
        let mut at_nodes = Vec::new();
        for (range, &force) in self.coupling.surface.topology.ranges.iter().zip(forces) {
            at_nodes.resize(range.end, force);
        }
        self.coupling.load(&at_nodes)
    }

    /// The load that gives the outer fluid alone, between resting plates, the flow of this force.
    pub fn equivalent_load(
        &self,
        uniform: &mut Uniform,
        force: &DVector<f64>,
        response: &Response,
    ) -> Option<Vec<f64>> {
        let mut load = self.load(&self.traction(force));
        add(&mut load, 1.0, &self.constant_load(response.jumps()));
        if !self.interiors.is_empty() {
            let velocity = self.velocity(uniform, load.clone(), ACCURACY)?;
            add(&mut load, -1.0, &self.extra_force(&velocity, 0.0));
        }
        Some(load)
    }

    /// For the velocity less the plates' shear.
    fn load(&self, traction: &DVector<f64>) -> Vec<f64> {
        let mut load = self.coupling.load(traction.as_slice());
        add(&mut load, -self.physics.shear, &self.drag);
        load
    }

    fn response(&self, force: &[f64], velocity: &[f64], shear: f64) -> Response {
        let mut sums = vec![0.0; self.coupling.patches.len()];
        sums.push(dot(&self.drag, velocity));
        let flux = self.coupling.flux(velocity) + self.subgrid.flux(&self.coupling.surface, force);
        let mut response = Response { flux, sums };
        add(response.flux.as_mut_slice(), shear, self.shear_flux.as_slice());
        for (drop, leak) in &self.leaks {
            response.add(-self.net_flux(&response, *drop) / self.net_flux(leak, *drop), leak);
        }
        response
    }

    fn net_flux(&self, response: &Response, drop: usize) -> f64 {
        response.flux.as_slice()[self.coupling.surface.topology.ranges[drop].clone()].iter().sum()
    }

    /// The viscous force in the drops, beyond the one that the outer fluid would have there.
    fn extra_force(&self, velocity: &[f64], shear: f64) -> Vec<f64> {
        let mut force = self.coupling.zeros();
        for interior in &self.interiors {
            interior.apply(velocity, shear, self.physics.contrast(), &mut force);
        }
        force
    }

    /// Conjugate gradients, with the outer fluid alone as preconditioner. Every residual then lies
    /// in the patches, and the velocity is needed nowhere else.
    fn velocity(&self, uniform: &mut Uniform, load: Vec<f64>, accuracy: f64) -> Option<Vec<f64>> {
        let patches = &self.coupling.patches;
        let mut precondition = |load: &[f64]| {
            let mut velocity = uniform.solve(patches, load, patches, Mode::solve);
            velocity.iter_mut().for_each(|value| *value /= self.physics.outside.viscosity);
            velocity
        };
        let mut direction = precondition(&load);
        if self.interiors.is_empty() {
            return Some(direction);
        }
        let (mut velocity, mut residual) = (self.coupling.zeros(), load);
        // The outer fluid's viscous force for `direction`, but for a gradient.
        let mut outer_force = residual.clone();
        let mut energy = dot(&residual, &direction);
        // The pressure bears most of a load, and that part leaves its round-off in the energy.
        let noise =
            1e-28 * dot(&residual, &residual) / (self.physics.outside.viscosity * self.grid.cell.x);
        let enough = energy * accuracy * accuracy + noise;
        for _ in 0..ITERATIONS {
            if energy <= enough {
                return Some(velocity);
            }
            let mut force = self.extra_force(&direction, 0.0);
            add(&mut force, 1.0, &outer_force);
            let length =
                Some(energy / dot(&force, &direction)).filter(|length| length.is_finite())?;
            add(&mut velocity, length, &direction);
            add(&mut residual, -length, &force);
            let (mut next, mut next_force) = (precondition(&residual), residual.clone());
            let next_energy = dot(&residual, &next);
            add(&mut next, next_energy / energy, &direction);
            add(&mut next_force, next_energy / energy, &outer_force);
            (direction, outer_force, energy) = (next, next_force, next_energy);
        }
        None
    }
}
