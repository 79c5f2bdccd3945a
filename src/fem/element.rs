//! One triangle's share of the weak forms, in either geometry:
//!
//! ```text
//! (2 mu D(u), D(v)) + (softening s(u), s(v)) + seal(u, v) + (mass u, v) - (p, div v) - (div u, q)
//! ```
//!
//! When revolved, D and div include the ring's stretching u_r / r. s is the rate of shear across
//! the layers of a cut triangle.

use super::{
    basis::{self, DEGREE_SIX, MIDPOINTS, Rule, Sample},
    closed_form,
    material::{Material, Seal},
};
use crate::{interface::Point, mesh::Triangle, scenario::Geometry};
use std::array::from_fn;
use wide::f64x2;

/// Six nodes with two velocity components each, three linear pressures and a constant one.
pub const UNKNOWNS: usize = 16;

pub type Matrix = [[f64; UNKNOWNS]; UNKNOWNS];

/// A number for each pair of a triangle's nodes.
pub type Mass = [[f64; 6]; 6];

/// A linear function of a triangle's velocity unknowns.
type Row = [f64; 12];

#[derive(Clone, Copy)]
pub struct Element {
    pub triangle: Triangle,
    pub geometry: Geometry,
    pub material: Material,
}

/// The row with these entries for each node's two components.
#[inline(always)]
fn row(of_node: impl Fn(usize) -> [f64; 2]) -> Row {
    bytemuck::cast(from_fn::<_, 6, _>(of_node))
}

fn divergence(Sample { values, gradients, hoop, .. }: &Sample) -> Row {
    row(|i| [gradients[i].x + hoop * values[i], gradients[i].y])
}

/// For a basis function with this gradient, the rate of shear 2 t.D n that a unit of each velocity
/// component gives. The tangent t has the angle a, given as cos 2a and sin 2a, and n is on its left.
#[inline(always)]
pub fn shear(gradient: Point, [cos, sin]: [f64; 2]) -> Point {
    Point::new(gradient.y * cos - gradient.x * sin, gradient.x * cos + gradient.y * sin)
}

impl Element {
    fn rule(&self) -> Rule {
        if self.geometry == Geometry::Planar { MIDPOINTS } else { DEGREE_SIX }
    }

    /// The dissipation as a sum of squares: each term is a weight times the square of a row. The
    /// terms come in groups, and `visit` sees each point of the rule.
    #[inline(always)]
    fn for_each_square(&self, mut add: impl FnMut(&[(f64, Row)]), mut visit: impl FnMut(&Sample)) {
        let Material { viscosity, softening, direction, seal, .. } = self.material;
        basis::samples(self.triangle, self.geometry, self.rule()).for_each(|sample| {
            let Sample { weight, values, gradients: d, hoop, .. } = sample;
            add(&[
                (2.0 * viscosity * weight, row(|i| [d[i].x, 0.0])),
                (2.0 * viscosity * weight, row(|i| [0.0, d[i].y])),
                (viscosity * weight, row(|i| [d[i].y, d[i].x])),
            ]);
            if hoop != 0.0 {
                add(&[(2.0 * viscosity * weight, row(|i| [hoop * values[i], 0.0]))]);
            }
            if softening != 0.0 {
                add(&[(softening * weight, row(|i| shear(d[i], direction).into()))]);
            }
            visit(&sample);
        });
        match seal {
            Some(Seal { strength, centroid: None }) => add(&self.divergence_moments(strength)),
            Some(Seal { strength, centroid: Some(centroid) }) => {
                let places = [([1.0 / 3.0; 3], 1.0), (centroid, 1.0)];
                let both: Vec<_> = basis::samples(self.triangle, self.geometry, &places).collect();
                let [whole, inner] = [0, 1].map(|k| divergence(&both[k]));
                add(&[(strength * both[0].weight, from_fn(|i| inner[i] - whole[i]))]);
            }
            None => {}
        }
    }

    /// The integrals of div u against the three linear functions, as squares of this strength.
    #[inline(never)]
    fn divergence_moments(&self, strength: f64) -> [(f64, Row); 3] {
        let (mut rows, mut volume) = ([[0.0; 12]; 3], 0.0);
        for sample in basis::samples(self.triangle, self.geometry, self.rule()) {
            let divergence = divergence(&sample);
            for (row, q) in rows.iter_mut().zip(sample.coordinates) {
                add_multiple(row, sample.weight * q, &divergence);
            }
            volume += sample.weight;
        }
        rows.map(|row| (strength / volume, row))
    }

    /// The part of the matrix that dissipates. Not inlined, to keep the download small.
    #[inline(never)]
    pub fn viscous(&self) -> [Row; 12] {
        let mut matrix = [[0.0; 12]; 12];
        self.for_each_square(|squares| add_squares(&mut matrix, squares), |_| ());
        matrix
    }

    /// In place, since copying a matrix costs as much as finding it.
    pub fn write(&self, matrix: &mut Matrix) {
        let Material { viscosity, softening, mass, seal, .. } = self.material;
        let is_plain = softening == 0.0 && mass == 0.0 && seal.is_none();
        if is_plain && self.geometry == Geometry::Planar {
            closed_form::write(self.triangle, viscosity, matrix);
        } else {
            *matrix = self.integrate();
        }
    }

    fn integrate(&self) -> Matrix {
        let mut matrix = [[0.0; UNKNOWNS]; UNKNOWNS];
        let (velocities, pressures) = matrix.split_at_mut(12);
        let add_pressures = |sample: &Sample| {
            let ([a, b, c], divergence) = (sample.coordinates, divergence(sample));
            for (line, q) in pressures.iter_mut().zip([a, b, c, 1.0]) {
                add_multiple(line, -sample.weight * q, &divergence);
            }
        };
        self.for_each_square(|squares| add_squares(velocities, squares), add_pressures);
        if self.material.mass != 0.0 {
            add_mass(velocities, self.material.mass, &mass(self.triangle, self.geometry));
        }
        for (i, line) in velocities.iter_mut().enumerate() {
            line[12..].iter_mut().zip(&*pressures).for_each(|(entry, other)| *entry = other[i]);
        }
        matrix
    }

    pub fn dissipation(&self, velocity: &[Point; 6]) -> f64 {
        let (unknowns, mut sum) = (row(|i| velocity[i].into()), 0.0);
        let add = |squares: &[(f64, Row)]| {
            for (weight, row) in squares {
                sum += weight * row.iter().zip(unknowns).map(|(a, b)| a * b).sum::<f64>().powi(2);
            }
        };
        self.for_each_square(add, |_| ());
        sum
    }
}

#[inline(always)]
fn add_multiple<const N: usize>(line: &mut [f64; N], multiple: f64, row: &Row) {
    for (sum, &pair) in line.as_chunks_mut::<2>().0.iter_mut().zip(row.as_chunks::<2>().0) {
        *sum = (f64x2::from(*sum) + f64x2::from(pair) * multiple).to_array();
    }
}

/// A line stays in registers while it takes all of a group's terms.
#[inline(always)]
fn add_squares<const N: usize>(matrix: &mut [[f64; N]], squares: &[(f64, Row)]) {
    for (i, line) in matrix[..12].iter_mut().enumerate() {
        let mut sums: Row = from_fn(|j| line[j]);
        squares.iter().for_each(|(weight, row)| add_multiple(&mut sums, weight * row[i], row));
        line[..12].copy_from_slice(&sums);
    }
}

/// The integrals of all products of two basis functions.
pub fn mass(triangle: Triangle, geometry: Geometry) -> Mass {
    let mut matrix = [[0.0; 6]; 6];
    for Sample { weight, values, .. } in basis::samples(triangle, geometry, DEGREE_SIX) {
        add_products(&mut matrix, weight, values);
    }
    matrix
}

pub fn add_products(matrix: &mut Mass, weight: f64, values: [f64; 6]) {
    for (line, first) in matrix.iter_mut().zip(values) {
        line.iter_mut().zip(values).for_each(|(sum, second)| *sum += weight * first * second);
    }
}

/// Adds a multiple of a mass matrix, for both components of the velocity.
pub fn add_mass(matrix: &mut [[f64; UNKNOWNS]], multiple: f64, mass: &Mass) {
    for (i, line) in mass.iter().enumerate() {
        for (j, entry) in line.iter().enumerate() {
            matrix[2 * i][2 * j] += multiple * entry;
            matrix[2 * i + 1][2 * j + 1] += multiple * entry;
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::polygon::tests::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        /// Expected values: the quadrature, which is exact in the plane.
        #[test]
        fn the_closed_form_is_the_integral(corners: [[i8; 2]; 3], viscosity in 0.01..100.0) {
            let triangle = Triangle(corners.map(|corner| corner.map(f64::from).into()));
            if triangle.quality() > 0.01 {
                let material = Material { viscosity, ..Material::default() };
                let element = Element { triangle, geometry: Geometry::Planar, material };
                let mut matrix = Matrix::default();
                element.write(&mut matrix);
                for (closed, integrated) in matrix.iter().zip(element.integrate()) {
                    let size = integrated.iter().fold(0.0, |size: f64, entry| size.max(entry.abs()));
                    for (a, b) in closed.iter().zip(integrated) {
                        prop_assert!((a - b).abs() <= 1e-12 * size, "{a} against {b}");
                    }
                }
            }
        }
    }
}
