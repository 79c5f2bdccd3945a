//! The matrix of a planar triangle of one Stokes fluid, with the integrals done by hand. A fitted
//! mesh needs it for every triangle at every stage.

use crate::mesh::Triangle;
use wide::f64x2;

/// The two rows of a 2 x 2 block.
type Block = [f64x2; 2];

/// Every gradient is a sum of the barycentric gradients g, so every block of the viscous part is a
/// sum of the blocks `mu area ((g_a . g_b) I + g_b g_a^T)`.
pub fn write(triangle: Triangle, viscosity: f64, matrix: &mut [[f64; 16]; 16]) {
    let (gradients, area) = (triangle.gradients(), triangle.area());
    let scale = viscosity * area / 3.0;
    let third = |a: usize, b: usize| -> Block {
        let (v, u) = (gradients[a], gradients[b] * scale);
        let along = v.dot(&u);
        [[along + u.x * v.x, u.x * v.y].into(), [u.y * v.x, along + u.y * v.y].into()]
    };
    let times = |[upper, lower]: Block, factor: f64| [upper * factor, lower * factor];
    let sum = |a: Block, b: Block| [a[0] + b[0], a[1] + b[1]];
    let edge = times(sum(sum(third(0, 0), third(1, 1)), third(2, 2)), 4.0);
    let g = gradients.map(|gradient| f64x2::from([gradient.x, gradient.y]) * (area / 3.0));

    let zero = f64x2::ZERO;
    matrix[12..].iter_mut().for_each(|row| row[12..].fill(0.0));
    // Node 3 + a is the edge opposite vertex a.
    for [a, b, c] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let mut set = |i: usize, j: usize, [upper, lower]: Block| {
            matrix[2 * i].as_chunks_mut().0[j] = upper.to_array();
            matrix[2 * i + 1].as_chunks_mut().0[j] = lower.to_array();
        };
        set(a, a, times(third(a, a), 3.0));
        set(3 + a, 3 + a, edge);
        set(a, 3 + a, [zero; 2]);
        set(3 + a, a, [zero; 2]);
        for (b, c) in [(b, c), (c, b)] {
            let block = third(a, b);
            set(a, b, times(block, -1.0));
            set(a, 3 + c, times(block, 4.0));
            set(3 + c, b, times(block, 4.0));
            set(3 + a, 3 + b, times(sum(block, third(b, a)), 4.0));
        }
        let mut couple = |pressure: usize, node: usize, pair: f64x2| {
            matrix[pressure].as_chunks_mut().0[node] = pair.to_array();
            [matrix[2 * node][pressure], matrix[2 * node + 1][pressure]] = pair.to_array();
        };
        couple(12 + a, a, -g[a]);
        couple(12 + b, a, zero);
        couple(12 + c, a, zero);
        couple(12 + a, 3 + a, g[a]);
        couple(12 + b, 3 + a, g[a] - g[c]);
        couple(12 + c, 3 + a, g[a] - g[b]);
        couple(15, a, -g[a]);
        couple(15, 3 + a, g[a] * 4.0);
    }
}
