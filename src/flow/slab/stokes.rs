//! The flow around one known surface, as an affine function of the normal force on it.

use super::{
    Physics,
    coupling::Coupling,
    fourier::Reach,
    interior::{Interior, Room, add},
    modes::Mode,
    subgrid::Subgrid,
    uniform::Uniform,
};
use crate::{
    budget,
    fem::spline::Grid,
    interface::{
        Surface,
        polyhedra::{Point, Polyhedra},
    },
    mobility,
};
use nalgebra::DVector;
use wide::f64x4;

/// A drop that leaks less than this under a unit pressure, in units of area times radius over
/// viscosity, is left as it is: its leak would be mostly round-off.
const SEALED: f64 = 1e-13;
/// With unequal viscosities, the share of its size by which a flow may be off.
pub const ACCURACY: f64 = 5e-8;
/// The widest ratio of viscosities needs about a tenth of these.
const ITERATIONS: usize = 3000;

/// What the fluids do under some load. It is linear in the load, so responses can be combined.
#[derive(Clone)]
pub struct Response {
    /// <u . nu, eta> at each node.
    pub flux: DVector<f64>,
    /// The XFEM pressure of each drop, and last the drops' extra drag on a unit shear.
    sums: Vec<f64>,
    /// For each rough response that is a part of this one, its multiple times its error as a force.
    pub errors: Vec<f64>,
    pub force: Vec<f64>,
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
        self.errors.resize(self.errors.len().max(other.errors.len()), 0.0);
        add(&mut self.errors, multiple, &other.errors);
        add(&mut self.force, multiple, &other.force);
    }
}

pub struct Stokes {
    pub physics: Physics,
    pub grid: Grid,
    pub coupling: Coupling,
    pub reach: Reach,
    subgrid: Subgrid,
    /// None with equal viscosities.
    interiors: Vec<Interior>,
    /// The extra viscous force of a unit shear, in the drops.
    drag: Vec<f64>,
    shear_flux: DVector<f64>,
    /// Gravity's normal force at each node: the drop's excess weight is a gradient within it.
    buoyancy: DVector<f64>,
    leaks: Vec<Leak>,
}

/// Constant pressures in the drops that make one of them leak, and no earlier one.
struct Leak {
    pressures: Vec<f64>,
    /// Their load, and the outer fluid's velocity under it. The product of the two is one.
    load: Vec<f64>,
    velocity: Vec<f64>,
}

/// A velocity that leaks nowhere, and the XFEM pressures that it takes.
struct Sealed {
    velocity: Vec<f64>,
    pressures: Vec<f64>,
}

/// The solver of the outer fluid, with room for the drops' products.
pub struct Solver {
    pub uniform: Uniform,
    pub room: Room,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks(), b.as_chunks());
    let sums =
        a.iter().zip(b).fold(f64x4::ZERO, |sum, (&a, &b)| sum + f64x4::new(a) * f64x4::new(b));
    a_rest.iter().zip(b_rest).fold(sums.reduce_add(), |sum, (a, b)| sum + a * b)
}

impl Stokes {
    pub fn new(grid: Grid, physics: Physics, surface: &Polyhedra, room: &mut Room) -> Self {
        let coupling = Coupling::new(&grid, surface);
        let reach = Reach::new(&grid, &coupling.patches, &coupling.patches[0]);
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
        let mut stokes = Self {
            physics,
            grid,
            coupling,
            reach,
            subgrid,
            interiors,
            drag,
            shear_flux,
            buoyancy,
            leaks,
        };
        if physics.shear != 0.0 {
            stokes.drag = stokes.extra_force(&stokes.coupling.zeros(), 1.0, room);
        }
        stokes
    }

    /// XFEM. No spline velocity has a net flux through a drop, but the coupling's rule finds a small
    /// one. A constant pressure in each drop then takes it away.
    pub fn enrich(&mut self, uniform: &mut Uniform) {
        let surface = self.coupling.surface.clone();
        for drop in 0..surface.drop_count() {
            let mut pressures: Vec<_> =
                (0..surface.drop_count()).map(|k| f64::from(k == drop)).collect();
            let mut load = self.constant_load(&pressures);
            let mut velocity = self.precondition(uniform, &mut load, &mut pressures);
            let scale = surface.area(drop) * surface.radius(drop) / self.physics.outside.viscosity;
            let flux = dot(&load, &velocity);
            if flux > SEALED * scale {
                let values = [&mut pressures, &mut load, &mut velocity].into_iter().flatten();
                let factor = 1.0 / flux.sqrt();
                values.for_each(|value| *value *= factor);
                self.leaks.push(Leak { pressures, load, velocity });
            }
        }
    }

    /// To a normal force alone, to this share of its size. `None` if the iteration fails.
    pub fn respond(&self, solver: &mut Solver, force: &[f64], accuracy: f64) -> Option<Response> {
        let sealed = self.velocity(solver, self.coupling.load(force), accuracy)?;
        Some(self.response(force, sealed, 0.0))
    }

    /// To a normal force, with gravity and the plates' motion.
    pub fn solve(
        &self,
        solver: &mut Solver,
        force: &DVector<f64>,
        accuracy: f64,
    ) -> Option<Response> {
        let traction = self.traction(force);
        let sealed = self.velocity(solver, self.load(&traction), accuracy)?;
        let response = self.response(traction.as_slice(), sealed, self.physics.shear);
        Some(Response { force: force.as_slice().to_vec(), ..response })
    }

    /// The power of gravity and of the plates, in the flow of this force.
    pub fn work(&self, force: &DVector<f64>, response: &Response) -> f64 {
        let Physics { shear, outside, .. } = self.physics;
        let inside: f64 = self.interiors.iter().map(|interior| interior.volume).sum();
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
        solver: &mut Solver,
        force: &DVector<f64>,
        response: &Response,
    ) -> Option<Vec<f64>> {
        let mut load = self.load(&self.traction(force));
        add(&mut load, 1.0, &self.constant_load(response.jumps()));
        if !self.interiors.is_empty() {
            let Sealed { velocity, .. } = self.velocity(solver, load.clone(), ACCURACY)?;
            add(&mut load, -1.0, &self.extra_force(&velocity, 0.0, &mut solver.room));
        }
        Some(load)
    }

    /// For the velocity less the plates' shear.
    fn load(&self, traction: &DVector<f64>) -> Vec<f64> {
        let mut load = self.coupling.load(traction.as_slice());
        add(&mut load, -self.physics.shear, &self.drag);
        load
    }

    fn response(&self, force: &[f64], sealed: Sealed, shear: f64) -> Response {
        let Sealed { velocity, pressures: mut sums } = sealed;
        sums.push(if self.drag.is_empty() { 0.0 } else { dot(&self.drag, &velocity) });
        let mut flux =
            self.coupling.flux(&velocity) + self.subgrid.flux(&self.coupling.surface, force);
        add(flux.as_mut_slice(), shear, self.shear_flux.as_slice());
        Response { flux, sums, errors: Vec::new(), force: force.to_vec() }
    }

    /// The viscous force in the drops, beyond the one that the outer fluid would have there.
    fn extra_force(&self, velocity: &[f64], shear: f64, room: &mut Room) -> Vec<f64> {
        let mut force = self.coupling.zeros();
        for interior in &self.interiors {
            interior.apply(velocity, [shear, self.physics.contrast()], &mut force, room);
        }
        force
    }

    /// The velocity of the outer fluid alone. The XFEM pressures that keep it from leaking are added
    /// to `pressures`, and their load to `load`.
    fn precondition(
        &self,
        uniform: &mut Uniform,
        load: &mut [f64],
        pressures: &mut [f64],
    ) -> Vec<f64> {
        let mut velocity = uniform.solve(&self.reach, load, &self.reach, Mode::solve);
        let fluidity = 1.0 / self.physics.outside.viscosity;
        velocity.iter_mut().for_each(|value| *value *= fluidity);
        for leak in &self.leaks {
            let multiple = -dot(&leak.load, &velocity);
            add(&mut velocity, multiple, &leak.velocity);
            add(load, multiple, &leak.load);
            add(pressures, multiple, &leak.pressures);
        }
        velocity
    }

    /// Conjugate gradients among the velocities that do not leak, with the outer fluid alone as
    /// preconditioner. Every residual then lies in the patches, and the velocity is needed nowhere else.
    fn velocity(
        &self,
        solver: &mut Solver,
        mut residual: Vec<f64>,
        accuracy: f64,
    ) -> Option<Sealed> {
        let (Solver { uniform, room }, Physics { inside, outside, .. }) = (solver, self.physics);
        let mut pressures = vec![0.0; self.coupling.patches.len()];
        let mut direction = self.precondition(uniform, &mut residual, &mut pressures);
        let (work, coupling) = (uniform.work(&self.reach), self.coupling.work());
        if self.interiors.is_empty() {
            budget::spend_on_solve(work + coupling, budget::DIRECT_SOLVES);
            return Some(Sealed { velocity: direction, pressures });
        }
        let mut velocity = self.coupling.zeros();
        // The outer fluid's viscous force for `direction`, but for a gradient.
        let mut outer_force = residual.clone();
        let mut energy = dot(&residual, &direction);
        // The pressure bears most of a load, and that part leaves its round-off in the energy.
        let noise = 1e-28 * dot(&residual, &residual) / (outside.viscosity * self.grid.cell.x);
        // The eigenvalues lie between 1 and the ratio of the viscosities. So each step's length and
        // the share of the error that it leaves tend to these, and the last step needs no product.
        let root = (inside.viscosity / outside.viscosity).sqrt();
        let (usual_length, rate) = (4.0 / (root + 1.0).powi(2), (root - 1.0) / (root + 1.0));
        let enough = energy * (accuracy / rate).powi(2) + noise;
        let work = work + self.interiors.iter().map(Interior::work).sum::<f64>();
        for count in 1..ITERATIONS {
            if energy <= enough {
                budget::spend_on_solve(work * count as f64 + coupling, budget::ITERATIVE_SOLVES);
                add(&mut velocity, usual_length, &direction);
                return Some(Sealed { velocity, pressures });
            }
            let mut force = self.extra_force(&direction, 0.0, room);
            add(&mut force, 1.0, &outer_force);
            let length =
                Some(energy / dot(&force, &direction)).filter(|length| length.is_finite())?;
            add(&mut velocity, length, &direction);
            add(&mut residual, -length, &force);
            let next = self.precondition(uniform, &mut residual, &mut pressures);
            let last = std::mem::replace(&mut energy, dot(&residual, &next));
            for (own, new) in [(&mut direction, &next), (&mut outer_force, &residual)] {
                let kept = energy / last;
                own.iter_mut().zip(new).for_each(|(own, new)| *own = new + kept * *own);
            }
        }
        None
    }
}
