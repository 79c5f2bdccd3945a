//! An insoluble surfactant with Langmuir's law, on a planar or a revolved interface.
//!
//! Segment j runs from node j to node j + 1. It holds the amount C_j, and its coverage c_j is that
//! over its length, or when revolved its area. With the clean tension gamma and the elasticity b:
//!
//! ```text
//! energy per surface   gamma (1 + b (c ln c + (1 - c) ln(1 - c)))
//! tension              zeta = gamma (1 + b ln(1 - c))
//! chemical potential   chi = gamma b ln(c / (1 - c))
//! ```
//!
//! Write [.] for a value on the segment after node k less that on the one before, and a bar for
//! their mean. Let t_k be the mean of their unit tangents on the known curve, m_k the mean of their
//! lengths, and o_k the circumference at the node, which is 1 in the plane. Then
//!
//! ```text
//! force on node k   mean(zeta) kappa_k w_k + o_k [zeta] t_k        capillary, and Marangoni's
//! slip              v_k = (U_k - rate d_k) . t_k                   U is the fluids' velocity
//! flux              J_k = o_k (v_k mean(c) - D (P / tanh P) [c] / m_k),    P = v_k m_k / (2 D)
//! amounts           rate (C_j - base) = J_j - J_(j+1) - the same of o lambda_E [c] / m
//! dissipation       minus the sum of J_k [chi] + o_k v_k [zeta]
//! ```
//!
//! The nodes move as in `bgn`, so they slide, and the fluid carries surfactant past them. t_k is not
//! normalised, which makes sliding cost no energy. J is Scharfetter and Gummel's flux for the
//! diffusivity D. It is central where diffusion rules and upwind where it does not. The amounts
//! change only by fluxes, so each drop keeps its total with no multiplier. lambda_E has the units
//! of a diffusivity, and acts as one too: on a round drop that is its only way to act. A negative
//! one may take away D and half of the upwinding, but no more, or the coverage would zigzag.
//!
//! The modulus is gamma, so energies, tensions and potentials below are divided by it.

mod junctions;
mod langmuir;
mod passage;
mod segments;
mod transport;

use super::{
    equations::{Equations, Law},
    stage::Stage,
};
use crate::{
    interface::{
        Interface, Surface,
        field::{Field, Kind},
        polygon,
    },
    scenario,
};
use junctions::{Junctions, coverages};
use langmuir::Langmuir;
use nalgebra::DVector;
use transport::Transport;

pub struct Surfactant {
    tension: f64,
    langmuir: Langmuir,
    diffusivity: f64,
}

impl Surfactant {
    pub fn new(tension: f64, given: scenario::Surfactant) -> Self {
        let langmuir = Langmuir { elasticity: given.elasticity, limit: given.limit() };
        Self { tension, langmuir, diffusivity: given.diffusivity }
    }

    /// Gives each of the curve's segments this coverage. The amounts are its only field.
    pub fn cover(curve: &mut Interface, coverage: &[f64]) {
        let values =
            curve.measures().iter().zip(coverage).map(|(measure, c)| measure * c).collect();
        curve.fields = vec![Field { kind: Kind::Amount, values }];
    }
}

impl Law<Interface> for Surfactant {
    fn modulus(&self) -> f64 {
        self.tension
    }

    fn energy(&self, curve: &Interface) -> f64 {
        let measures = curve.measures();
        let segments = coverages(&curve.fields[0].values, &measures).into_iter().zip(measures);
        polygon::sum(segments.map(|(c, measure)| measure * self.langmuir.energy(c)))
    }

    /// Mixing can bring the energy to zero or below, so the clean interface's serves.
    fn energy_scale(&self, curve: &Interface) -> f64 {
        curve.surface()
    }

    fn load(&self, curve: &Interface) -> DVector<f64> {
        let tension = self.langmuir.tensions(&self.coverages(curve));
        Junctions::new(curve, &curve.operators()).load(&tension, &curve.curvature())
    }

    fn equations<'a>(&'a self, stage: &'a Stage<Interface>) -> Box<dyn Equations<Interface> + 'a> {
        Box::new(Transport::new(self.langmuir, self.diffusivity, stage))
    }

    fn breakdown(&self, curve: &Interface) -> Option<usize> {
        let coverages = self.coverages(curve);
        let fullest = (0..coverages.len()).max_by(|&a, &b| coverages[a].total_cmp(&coverages[b]));
        fullest.filter(|&j| coverages[j] >= self.langmuir.limit)
    }

    fn invariants(&self, curve: &Interface) -> Vec<f64> {
        vec![polygon::sum(curve.fields[0].values.iter().copied())]
    }

    fn coverages(&self, curve: &Interface) -> Vec<f64> {
        coverages(&curve.fields[0].values, &curve.measures())
    }

    fn tensions(&self, curve: &Interface) -> Vec<f64> {
        self.coverages(curve).iter().map(|&c| self.tension * self.langmuir.tension(c)).collect()
    }
}
