//! The sparse part of Newton's matrix for a membrane: the derivative of `motion`'s rows at a fixed flux.

use super::{chain::Chain, torque::Torque};
use crate::{
    interface::{Interface, Point, Position, Vector, banded::Banded, largest},
    law::stage::{Stage, Unknowns, Values},
};
use std::ops::Range;

/// The factors serve until the segments, the tensions or the mobility have changed by this share.
const STALE: f64 = 0.01;

/// All that the matrix depends on within a stage.
pub struct Iterate {
    pub at: Unknowns<Point>,
    /// e_j, and the direction of each segment's constraint.
    pub edges: Vec<Point>,
    pub along: Vec<Point>,
}

pub struct Matrix {
    pub iterate: Iterate,
    factors: Banded<3, 2>,
    /// Taking the torque away adds a term of rank one for each drop. These are the torque's
    /// derivative by the unknowns, and the banded part's solution for the couple.
    torque_gradient: Values<Point>,
    couple_solution: Values<Point>,
}

impl Matrix {
    /// `z` has the coefficients of `resistance`. `None` if the matrix is singular.
    pub fn new(
        iterate: Iterate,
        chain: &Chain,
        z: &[[f64; 3]],
        Torque { turning, couple, .. }: &Torque,
        &Stage { base, rate, .. }: &Stage<Interface>,
    ) -> Option<Self> {
        let (Iterate { at, edges, along }, mut matrix) = (&iterate, Banded::new(&base.ranges));
        for (k, along) in along.iter().enumerate() {
            let z = z[k].map(|z| z / (1.0 + at.lambda_energy));
            let nodes = [chain.previous[k], k, chain.next[k]];
            let (behind, ahead) = (1.0 / chain.rest[nodes[0]], 1.0 / chain.rest[k]);
            // The derivatives of m_k q_k and of r_k e_k by those three nodes.
            let (turn, stretch) = ([behind, -behind - ahead, ahead], [0.0, -1.0, 1.0]);
            let bending = (z[2] + 1.0 / rate) / chain.mass(k);
            let tension = (z[1] + at.scalar[k] / rate) * ahead;
            for axis in 0..2 {
                matrix.add((k, axis), (k, axis), z[0] * chain.mass(k));
                for (i, &row) in nodes.iter().enumerate() {
                    for (j, &column) in nodes.iter().enumerate() {
                        let entry = bending * turn[i] * turn[j] + tension * stretch[i] * stretch[j];
                        matrix.add((row, axis), (column, axis), entry);
                    }
                    matrix.add((row, axis), (k, 2), stretch[i] * edges[k][axis] / rate);
                    matrix.add((k, 2), (row, axis), stretch[i] * along[axis]);
                }
            }
        }
        let (factors, turned) = (matrix.factorise()?, chain.edges(turning));
        let by_node = chain.force(&turned, |j| at.scalar[j], |_| 1.0);
        let by_tension = |j: usize| -chain.rest[j] * turned[j].dot(&edges[j]);
        let torque_gradient = (0..edges.len()).map(|k| by_node[k].with(by_tension(k))).collect();
        let mut couple_solution: Values<Point> =
            couple.iter().map(|force| (force / rate).with(0.0)).collect();
        factors.solve(&mut couple_solution.nodes);
        Some(Self { iterate, factors, torque_gradient, couple_solution })
    }

    pub fn serves(&self, now: &Iterate, z: &[[f64; 3]], rate: f64) -> bool {
        let then = &self.iterate;
        let change = |j: usize| {
            let stiffness = z[j][1] * rate + then.at.scalar[j].abs();
            largest([
                Vector::amax(&(now.edges[j] - then.edges[j])),
                Vector::amax(&(now.along[j] - then.along[j])),
                (now.at.scalar[j] - then.at.scalar[j]) / stiffness,
            ])
        };
        (now.at.lambda_energy - then.at.lambda_energy).abs() <= STALE
            && largest((0..z.len()).map(change)) <= STALE
    }

    /// By the formula of Sherman and Morrison, for the drops with these nodes.
    pub fn solve(&self, ranges: &[Range<usize>], values: &mut Values<Point>) {
        let Self { factors, torque_gradient, couple_solution, .. } = self;
        factors.solve(&mut values.nodes);
        for range in ranges {
            let torque = |of: &Values<Point>| -> f64 {
                range.clone().map(|k| torque_gradient.nodes[k].dot(&of.nodes[k])).sum()
            };
            let share = torque(values) / (1.0 + torque(couple_solution));
            range.clone().for_each(|k| values.nodes[k] -= couple_solution.nodes[k] * share);
        }
    }
}
