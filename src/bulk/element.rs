//! One triangle's share of the weak forms.

use super::mesh::Triangle;
use crate::interface::Point;

/// Six nodes with two velocity components each, three linear pressures and a constant one.
pub const UNKNOWNS: usize = 16;

/// The midpoints of the sides: with weight 1/3 each, exact for quadratics.
const QUADRATURE: [[f64; 3]; 3] = [[0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [0.5, 0.5, 0.0]];

/// The quadratic basis at barycentric coordinates.
pub fn basis([a, b, c]: [f64; 3]) -> [f64; 6] {
    let at_vertex = |s: f64| s * (2.0 * s - 1.0);
    [at_vertex(a), at_vertex(b), at_vertex(c), 4.0 * b * c, 4.0 * c * a, 4.0 * a * b]
}

fn basis_gradients([a, b, c]: [f64; 3], [da, db, dc]: [Point; 3]) -> [Point; 6] {
    [
        da * (4.0 * a - 1.0),
        db * (4.0 * b - 1.0),
        dc * (4.0 * c - 1.0),
        (db * c + dc * b) * 4.0,
        (dc * a + da * c) * 4.0,
        (da * b + db * a) * 4.0,
    ]
}

/// Adds `weight * 2 D(u):D(v)` for basis functions with these gradients.
fn add_strain<const N: usize>(matrix: &mut [[f64; N]; N], gradients: &[Point], weight: f64) {
    for (i, v) in gradients.iter().map(|v| v * weight).enumerate() {
        for (j, u) in gradients.iter().enumerate() {
            matrix[2 * i][2 * j] += 2.0 * u.x * v.x + u.y * v.y;
            matrix[2 * i][2 * j + 1] += u.x * v.y;
            matrix[2 * i + 1][2 * j] += u.y * v.x;
            matrix[2 * i + 1][2 * j + 1] += u.x * v.x + 2.0 * u.y * v.y;
        }
    }
}

/// (2 mu D(u), D(v)) - (p, div v) - (div u, q).
pub fn stokes(triangle: Triangle, viscosity: f64) -> [[f64; UNKNOWNS]; UNKNOWNS] {
    let mut matrix = [[0.0; UNKNOWNS]; UNKNOWNS];
    let weight = triangle.area() / 3.0;
    for point in QUADRATURE {
        let gradients = basis_gradients(point, triangle.gradients());
        add_strain(&mut matrix, &gradients, viscosity * weight);
        for (pressure, q) in (12..).zip(point.into_iter().chain([1.0])) {
            for (velocity, divergence) in gradients.iter().flatten().enumerate() {
                matrix[pressure][velocity] -= weight * q * divergence;
                matrix[velocity][pressure] -= weight * q * divergence;
            }
        }
    }
    matrix
}

/// The integral of 2 mu D(u):D(u).
pub fn dissipation(triangle: Triangle, viscosity: f64, velocity: [Point; 6]) -> f64 {
    let density = |point| {
        let gradients = basis_gradients(point, triangle.gradients());
        let g: nalgebra::Matrix2<f64> =
            velocity.iter().zip(gradients).map(|(u, d)| u * d.transpose()).sum();
        (g + g.transpose()).norm_squared() / 2.0
    };
    viscosity * triangle.area() / 3.0 * QUADRATURE.map(density).iter().sum::<f64>()
}

/// (2 D(psi), D(v)) + (div psi, div v) for linear elements.
pub fn elasticity(triangle: Triangle) -> [[f64; 6]; 6] {
    let (gradients, area) = (triangle.gradients(), triangle.area());
    let divergence = |unknown: usize| gradients[unknown / 2][unknown % 2];
    let mut matrix =
        std::array::from_fn(|i| std::array::from_fn(|j| area * divergence(i) * divergence(j)));
    add_strain(&mut matrix, &gradients, area);
    matrix
}
