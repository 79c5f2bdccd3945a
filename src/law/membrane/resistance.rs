//! A banded estimate of the inverse of the fluids' mobility.
//!
//! A wave of number k on a flat interface meets the resistance 2 (mu_- + mu_+) |k|. The matrix Z
//! imitates that by a polynomial in k^2: the mass, the stiffness and the bending matrix, each with a
//! coefficient. It changes how many Stokes solves a stage takes, and not its result.

use super::chain::Chain;
use crate::interface::{Interface, Point};
use std::{f64::consts::TAU, ops::Range};

/// Z's three terms against a flat interface's resistance, as chosen for the fewest Stokes solves.
const SHARES: [f64; 3] = [0.4, 0.4, 0.03];

pub struct Resistance {
    /// At each node, the coefficients of 1, k^2 and k^4.
    pub coefficients: Vec<[f64; 3]>,
    /// From 1 to 4, as the nodes go from 1.5 to 3 a cell. Their shortest waves are then moved by
    /// `subgrid` alone, and meet that many times less resistance. This is the least among the drops.
    pub crowding: f64,
}

impl Resistance {
    /// `drag` is 2 (mu_- + mu_+) / B, and `cell` the side of a cell unless the mesh is fitted.
    pub fn new(curve: &Interface, chain: &Chain, drag: f64, cell: Option<f64>) -> Self {
        let (cell, mut least) = (cell.unwrap_or(0.0), f64::MAX);
        let mut coefficients = Vec::new();
        for Range { start, end } in curve.ranges.iter().cloned() {
            let length: f64 = chain.rest[start..end].iter().sum();
            let segment = length / (end - start) as f64;
            let crowding = (cell / (1.5 * segment)).clamp(1.0, 2.0).powi(2);
            // The geometric mean of the longest and the shortest waves that change the shape.
            let middle = 2.0 * (TAU / (length * segment.max(cell / 2.0))).sqrt();
            let powers = [middle, 1.0 / (crowding * middle), segment.powi(3)];
            coefficients.resize(end, [0, 1, 2].map(|i| SHARES[i] * powers[i] * drag));
            least = least.min(crowding);
        }
        Self { coefficients, crowding: least }
    }

    /// Z times a vector at each node.
    pub fn times(&self, chain: &Chain, values: &[Point]) -> Vec<Point> {
        let z = &self.coefficients;
        let elastic = chain.force(&chain.edges(values), |j| z[j][1], |j| z[j][2]);
        chain.each(|k| values[k] * (z[k][0] * chain.mass(k)) - elastic[k])
    }
}
