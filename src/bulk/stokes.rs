//! The seam between the bulk and the schemes: forces on the interface in, fluxes through it out.
//!
//! With N the coupling and S the Stokes solve, a normal force f gives the fluxes N^T S N f. XFEM
//! adds each drop's indicator function to the pressures. Its coefficient acts as one more constant
//! normal force, chosen so that the drop's net flux is its inflow; S itself is unchanged.

use super::{
    Placement,
    frontal::{Reach, Values},
    solver::Solver,
};
use crate::interface::polygon;
use nalgebra::{DMatrix, DVector};
use std::{f64::consts::TAU, rc::Rc};

/// A drop that leaks less than this under a unit pressure, relative to its mean flux scale, lies
/// on mesh edges: the constant pressures then hold its indicator already, and XFEM has no part.
const SEALED: f64 = 1e-11;

/// What the fluids do under some load. It is linear in the load, so responses can be combined.
#[derive(Clone)]
pub struct Response {
    /// <u . nu, eta> at each node.
    pub flux: DVector<f64>,
    /// The XFEM pressure of each drop.
    jumps: DVector<f64>,
}

impl Response {
    fn of(placement: &Placement, velocity: &Values) -> Self {
        let mut flux = DVector::zeros(placement.curve.nodes.len());
        placement.coupling.gather(velocity, flux.as_mut_slice());
        Self { flux, jumps: DVector::zeros(placement.curve.ranges.len()) }
    }

    pub fn add(&mut self, multiple: f64, other: &Self) {
        self.flux.axpy(multiple, &other.flux, 1.0);
        self.jumps.axpy(multiple, &other.jumps, 1.0);
    }
}

/// A solved Stokes problem, with all that is needed to recover its fields.
pub struct Flow {
    pub placement: Rc<Placement>,
    /// The integral of 2 mu D:D.
    pub dissipation: f64,
    /// The power of gravity and the walls.
    pub work: f64,
    /// The normal force at each node, XFEM pressures included.
    pub(super) traction: Vec<f64>,
    pub(super) jumps: DVector<f64>,
}

pub struct Stokes<'a> {
    solver: &'a mut Solver,
    placement: Rc<Placement>,
    viscosities: [f64; 2],
    /// The part of the mesh that the interface runs through.
    reach: Reach,
    wall_flux: DVector<f64>,
    enrichment: Option<Enrichment>,
    weighted: Weighted,
}

struct Enrichment {
    inflow: DVector<f64>,
    /// The response to a unit pressure in each drop.
    leaks: Vec<Response>,
    /// From the drops' missing net fluxes to the pressures that supply them.
    inverse: DMatrix<f64>,
}

/// The one solve that carries gravity's load, and so visits the drops' interiors.
#[derive(Default)]
struct Weighted {
    force: DVector<f64>,
    flux: DVector<f64>,
    gravity_power: f64,
}

impl<'a> Stokes<'a> {
    /// `inflow` is given with XFEM.
    pub(super) fn new(
        solver: &'a mut Solver,
        placement: Placement,
        viscosities: [f64; 2],
        inflow: Option<Vec<f64>>,
    ) -> Self {
        let mut wall_flux = DVector::zeros(placement.curve.nodes.len());
        if let Some(flow) = &solver.wall_flow {
            placement.coupling.gather(&flow.values, wall_flux.as_mut_slice());
        }
        let mut stokes = Self {
            reach: solver.frontal.reach(placement.coupling.triangles.iter().copied()),
            solver,
            placement: Rc::new(placement),
            viscosities,
            wall_flux,
            enrichment: None,
            weighted: Weighted::default(),
        };
        stokes.enrichment = inflow.map(|inflow| stokes.enrich(inflow.into()));
        stokes
    }

    /// The response to a normal force together with gravity and the walls.
    pub fn drive(&mut self, force: &DVector<f64>) -> Response {
        let placement = &self.placement;
        let loaded = placement.weights.iter().map(|(triangle, _)| triangle);
        let reach = self.solver.frontal.reach(loaded.chain(&placement.coupling.triangles).copied());
        let velocity = self.solver.frontal.solve(&reach, |load| {
            placement.coupling.spread(force.as_slice(), load);
            placement.add_gravity(load);
        });
        let mut response = Response::of(placement, &velocity);
        let gravity_power = placement.power_of_gravity(&velocity);
        self.weighted =
            Weighted { force: force.clone(), flux: response.flux.clone(), gravity_power };
        response.flux += &self.wall_flux;
        self.seal(response, true)
    }

    /// The response to a normal force alone.
    pub fn respond(&mut self, force: &DVector<f64>) -> Response {
        let response = self.solve(force.as_slice());
        self.seal(response, false)
    }

    /// The flow for `force`, whose response is that of `drive` plus those of `respond`.
    ///
    /// Split u into the walls' flow w and the rest u'. They are orthogonal in the dissipation, and
    /// testing the equation with u' shows that its dissipation is the power of the loads on it.
    /// Gravity's power on u' follows from the weighted solve by reciprocity. So no bulk integral is
    /// needed.
    pub fn flow(&self, force: &DVector<f64>, response: &Response) -> Flow {
        let mut traction = force.clone();
        for (range, &jump) in self.placement.curve.ranges.iter().zip(&response.jumps) {
            traction.rows_range_mut(range.clone()).add_scalar_mut(jump);
        }
        let mut work = self.enrichment.as_ref().map_or(0.0, |e| e.inflow.dot(&response.jumps));
        if let Some(walls) = &self.solver.wall_flow {
            work += walls.dissipation - traction.dot(&self.wall_flux);
        }
        if !self.placement.weights.is_empty() {
            let Weighted { force, flux, gravity_power } = &self.weighted;
            work +=
                gravity_power + traction.dot(flux) - force.dot(&(&response.flux - &self.wall_flux));
        }
        Flow {
            placement: self.placement.clone(),
            dissipation: force.dot(&response.flux) + work,
            work,
            traction: traction.data.into(),
            jumps: response.jumps.clone(),
        }
    }

    /// About the largest speed that a normal force of size one can cause.
    pub fn speed_bound(&self) -> f64 {
        self.placement.curve.length() / (TAU * self.viscosities[0].min(self.viscosities[1]))
    }

    fn solve(&mut self, force: &[f64]) -> Response {
        let coupling = &self.placement.coupling;
        let velocity = self.solver.frontal.solve(&self.reach, |load| coupling.spread(force, load));
        Response::of(&self.placement, &velocity)
    }

    fn net_flux(&self, response: &Response) -> DVector<f64> {
        let ranges = self.placement.curve.ranges.iter();
        DVector::from_vec(
            ranges.map(|range| response.flux.rows_range(range.clone()).sum()).collect(),
        )
    }

    fn enrich(&mut self, inflow: DVector<f64>) -> Enrichment {
        let placement = self.placement.clone();
        let curve = &placement.curve;
        let (mut leaks, mut columns) = (Vec::new(), Vec::new());
        for (drop, range) in curve.ranges.iter().enumerate() {
            let unit: Vec<f64> =
                (0..curve.nodes.len()).map(|k| f64::from(range.contains(&k))).collect();
            let mut leak = self.solve(&unit);
            leak.jumps[drop] = 1.0;
            columns.push(self.net_flux(&leak));
            leaks.push(leak);
        }
        let scale = |drop: usize| {
            let length = polygon::length(&curve.nodes[curve.ranges[drop].clone()]);
            SEALED * length * length / self.viscosities[0].max(self.viscosities[1])
        };
        let inverse = invert_where_regular(DMatrix::from_columns(&columns), scale);
        Enrichment { inflow, leaks, inverse }
    }

    /// Adds the XFEM pressures that give each drop its net flux.
    fn seal(&self, mut response: Response, with_inflow: bool) -> Response {
        if let Some(Enrichment { inflow, leaks, inverse }) = &self.enrichment {
            let missing = inflow * f64::from(with_inflow) - self.net_flux(&response);
            for (&jump, leak) in (inverse * missing).iter().zip(leaks) {
                response.add(jump, leak);
            }
        }
        response
    }
}

/// Gauss-Jordan inversion of a semidefinite matrix, leaving out the rows whose pivot is negligible.
fn invert_where_regular(
    mut matrix: DMatrix<f64>,
    negligible: impl Fn(usize) -> f64,
) -> DMatrix<f64> {
    for k in 0..matrix.nrows() {
        let inverse = if matrix[(k, k)] > negligible(k) { 1.0 / matrix[(k, k)] } else { 0.0 };
        let (column, row) = (matrix.column(k) * inverse, matrix.row(k).transpose());
        matrix.ger(-1.0, &column, &row, 1.0);
        matrix.set_column(k, &-column);
        matrix.set_row(k, &(row.transpose() * inverse));
        matrix[(k, k)] = inverse;
    }
    matrix
}
