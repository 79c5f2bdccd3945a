//! The nodes of the known curve as the places where surfactant passes from segment to segment. The
//! symbols are those of the folder's opening comment.

use crate::interface::{Interface, Operators, Point, frames::Frames};
use nalgebra::DVector;

/// Each amount over its segment's measure. The side along the axis has neither.
pub fn coverages(amounts: &[f64], measures: &[f64]) -> Vec<f64> {
    amounts
        .iter()
        .zip(measures)
        .map(|(amount, &m)| if m > 0.0 { amount / m } else { 0.0 })
        .collect()
}

/// A node of the known curve, where two segments meet.
pub struct Junction {
    /// Those segments. At a pole both are its only one.
    pub behind: usize,
    pub ahead: usize,
    /// The node at which the side that starts here ends.
    pub next: usize,
    /// t_k, m_k and o_k.
    pub tangent: Point,
    pub spacing: f64,
    pub circumference: f64,
    /// The normal and the tangential traction of the force t_k.
    traction: [f64; 2],
}

impl Junction {
    pub fn jump(&self, values: &[f64]) -> f64 {
        values[self.ahead] - values[self.behind]
    }

    pub fn mean(&self, values: &[f64]) -> f64 {
        (values[self.ahead] + values[self.behind]) / 2.0
    }

    /// The flux that a unit of diffusivity drives.
    pub fn diffusion(&self, coverage: &[f64]) -> f64 {
        -self.circumference * self.jump(coverage) / self.spacing
    }

    /// D P / tanh P for this slip, and its derivative by the slip.
    pub fn upwinded(&self, diffusivity: f64, slip: f64) -> [f64; 2] {
        let half = self.spacing / 2.0;
        let peclet = slip * half / diffusivity;
        if peclet.abs() < 0.05 {
            // Taylor's series, to round-off.
            let p = peclet * peclet;
            let value = 1.0 + p * (1.0 / 3.0 + p * (-1.0 / 45.0 + p * (2.0 / 945.0 - p / 4725.0)));
            let slope = peclet * (2.0 / 3.0 + p * (-4.0 / 45.0 + p * 4.0 / 315.0));
            [diffusivity * value, half * slope]
        } else if peclet.abs() < 20.0 {
            let coth = 1.0 / peclet.tanh();
            [slip * half * coth, half * (coth + peclet * (1.0 - coth * coth))]
        } else {
            [slip.abs() * half, half.copysign(slip)]
        }
    }
}

pub struct Junctions(pub Vec<Junction>);

impl Junctions {
    pub fn new(curve: &Interface, operators: &Operators<Interface>) -> Self {
        let at_node = |[k, next]: [usize; 2]| Junction {
            behind: k,
            ahead: k,
            next,
            tangent: Point::zeros(),
            spacing: 0.0,
            circumference: curve.geometry.weight(curve.nodes[k]),
            traction: [0.0; 2],
        };
        let mut all: Vec<_> = curve.sides().map(at_node).collect();
        for [from, to] in curve.segments() {
            let side = curve.nodes[to] - curve.nodes[from];
            all[to].behind = from;
            for end in [from, to] {
                all[end].tangent += side.normalize() / 2.0;
                all[end].spacing += side.norm() / 2.0;
            }
        }
        curve.poles().for_each(|pole| all[pole].ahead = all[pole].behind);
        let tangents: Vec<_> = all.iter().map(|junction| junction.tangent).collect();
        let tractions = Frames::new(curve, &operators.normal).tractions(&tangents);
        for (k, junction) in all.iter_mut().enumerate() {
            junction.traction = [tractions[k], tractions[tangents.len() + k]];
        }
        Self(all)
    }

    pub fn each<T>(&self, of: impl Fn(usize, &Junction) -> T) -> Vec<T> {
        self.0.iter().enumerate().map(|(k, junction)| of(k, junction)).collect()
    }

    /// The traction of the forces `along[k]` t_k.
    pub fn tangential(&self, along: &[f64]) -> DVector<f64> {
        [0, 1].map(|part| self.each(|k, at| along[k] * at.traction[part])).concat().into()
    }

    /// The traction of these tensions on the segments, with this curvature at the nodes.
    pub fn load(&self, tension: &[f64], curvature: &[f64]) -> DVector<f64> {
        let mut load = self.tangential(&self.each(|_, at| at.circumference * at.jump(tension)));
        self.0.iter().enumerate().for_each(|(k, at)| load[k] += at.mean(tension) * curvature[k]);
        load
    }

    /// U_k . t_k.
    pub fn speeds(&self, flux: &DVector<f64>) -> Vec<f64> {
        self.each(|k, at| at.traction[0] * flux[k] + at.traction[1] * flux[self.0.len() + k])
    }

    /// What leaves each segment, when these fluxes pass the nodes.
    pub fn outflows(&self, fluxes: &[f64]) -> Vec<f64> {
        self.each(|j, at| fluxes[at.next] - fluxes[j])
    }
}
