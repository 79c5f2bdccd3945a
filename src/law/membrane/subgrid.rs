//! The mobility of the waves that are too short for an unfitted mesh.
//!
//! The mesh cannot feel a force that changes sign within a cell. A membrane's tensions would then
//! not be determined, and its shortest wrinkles would never relax. So the nodes' velocity gains
//!
//! ```text
//! S F = s (I - H)^2 H m^-1 F,        H = (I + (h / 4)^2 m^-1 L)^-1
//! ```
//!
//! where h is the cell, m the lumped mass and L the stiffness matrix. H passes the waves that the mesh
//! resolves, and s gives the others about the speed that they have on a flat interface. A wave of
//! number k that the mesh resolves gains only a share of the order (k h / 4)^5. S is symmetric and
//! positive semi-definite, and its power counts as dissipation.

use crate::interface::{Interface, Operators, Point, banded::Tridiagonal};

pub struct Subgrid {
    /// Of m + (h / 4)^2 L.
    factors: Tridiagonal,
    mass: Vec<f64>,
    strength: f64,
}

impl Subgrid {
    /// A wave of number k on a flat interface meets the resistance `drag` k.
    pub fn new(
        known: &Interface,
        operators: &Operators<Interface>,
        cell: f64,
        drag: f64,
    ) -> Option<Self> {
        let mut matrix = Tridiagonal::new(&known.ranges);
        for [from, to] in known.sides() {
            let coupling = (cell / 4.0).powi(2) * operators.stiffness[from];
            matrix.add((from, 0), (from, 0), operators.mass[from]);
            for [node, other] in [[from, to], [to, from]] {
                matrix.add((node, 0), (node, 0), coupling);
                matrix.add((node, 0), (other, 0), -coupling);
            }
        }
        Some(Self {
            factors: matrix.factorise()?,
            mass: operators.mass.clone(),
            strength: cell / drag,
        })
    }

    /// S F.
    pub fn velocities(&self, forces: &[Point]) -> Vec<Point> {
        let mut values = self.smoothed(forces.iter().copied());
        for _ in 0..2 {
            let smooth =
                self.smoothed(values.iter().zip(&self.mass).map(|(value, mass)| value * *mass));
            values.iter_mut().zip(smooth).for_each(|(value, smooth)| *value -= smooth);
        }
        values.iter().map(|value| value * self.strength).collect()
    }

    /// H m^-1 F.
    fn smoothed(&self, forces: impl Iterator<Item = Point>) -> Vec<Point> {
        let mut values: Vec<_> = forces.collect();
        self.factors.solve_each(&mut values);
        values
    }
}
