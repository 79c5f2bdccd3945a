//! An inextensible membrane with the bending modulus B, in the plane.
//!
//! Segment j runs from node j to node j + 1, and has the rest length r_j. For nodes Y, with
//! e_j = (Y_(j+1) - Y_j) / r_j and m_k = (r_(k-1) + r_k) / 2:
//!
//! ```text
//! curvature vector   q_k = (e_k - e_(k-1)) / m_k
//! energy             (B / 2) sum of m_k |q_k|^2
//! a segment's pull   zeta_j e_j - B (q_(j+1) - q_j) / r_j
//! force F_k          the pull of segment k less that of segment k - 1
//! motion             rate d = (1 + lambda_E) M F + drift + lambda_V nu
//! ```
//!
//! The force is taken at base + d, and M is the mobility of the known curve; `torque` mends what
//! comes of that difference, and `subgrid` adds the waves that the mesh lacks. The nodes go with the
//! fluid, and need no sliding. Each segment's tension zeta_j is a Lagrange multiplier. Where the
//! volume is enforced, it gives the segment of the new curve its rest length. Otherwise it only
//! keeps the nodes' velocity from stretching the known curve, as in the classical step.
//!
//! The energy multiplier scales the mobility. A push along the bending force, like that of a
//! constant tension, would be a fourth-order flow backwards in time whenever it is negative.
//!
//! The modulus is B, so forces and tensions below are divided by it.

mod chain;
mod matrix;
mod motion;
mod resistance;
mod subgrid;
mod torque;

use super::{
    equations::{Equations, Law},
    stage::Stage,
};
use crate::{
    interface::{
        Interface, Surface,
        field::{Field, Kind},
        frames::Frames,
    },
    scenario::{MeshKind, Scenario},
};
use chain::{Chain, TENSION};
use motion::{Motion, Surroundings};
use nalgebra::DVector;

pub struct Membrane {
    bending: f64,
    surroundings: Surroundings,
}

impl Membrane {
    pub fn new(scenario: &Scenario, bending: f64) -> Self {
        let Scenario { inside, outside, mesh, .. } = scenario;
        let surroundings = Surroundings {
            drag: 2.0 * (inside.viscosity + outside.viscosity) / bending,
            cell: (mesh.kind == MeshKind::Unfitted).then_some(mesh.h),
            is_classical: scenario.is_classical(),
        };
        Self { bending, surroundings }
    }

    /// The curve as a membrane whose segments are at their rest lengths, with no tension yet.
    pub fn cover(curve: &mut Interface) {
        let tension = Field { kind: Kind::Density, values: vec![0.0; curve.nodes.len()] };
        curve.fields = vec![Field { kind: Kind::Amount, values: curve.measures() }, tension];
    }
}

impl Law<Interface> for Membrane {
    fn modulus(&self) -> f64 {
        self.bending
    }

    fn energy(&self, curve: &Interface) -> f64 {
        Chain::new(curve).energy(&curve.nodes)
    }

    fn load(&self, curve: &Interface) -> DVector<f64> {
        let (chain, tension) = (Chain::new(curve), &curve.fields[TENSION].values);
        let force = chain.force(&chain.edges(&curve.nodes), |j| tension[j], |_| 1.0);
        Frames::new(curve, &curve.operators().normal).tractions(&force)
    }

    fn equations<'a>(&'a self, stage: &'a Stage<Interface>) -> Box<dyn Equations<Interface> + 'a> {
        Box::new(Motion::new(self.surroundings, stage))
    }

    fn invariants(&self, curve: &Interface) -> Vec<f64> {
        curve.measures()
    }

    fn has_reactions(&self) -> bool {
        true
    }

    fn tensions(&self, curve: &Interface) -> Vec<f64> {
        curve.fields[TENSION].values.iter().map(|tension| tension * self.bending).collect()
    }
}
