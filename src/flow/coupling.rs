//! The interface against the mesh: the matrix N of the integrals <phi . nu, eta>, and T, which has
//! the tangent in place of the normal. `jump.rs` corrects both for the stress in cut cells.

use super::jump::Jumps;
use crate::{
    fem::basis,
    interface::{Interface, Point, polygon},
    mesh::{Mesh, Piece},
    scenario::Geometry,
};
use std::ops::{Index, IndexMut};

/// Gauss's points and weights on [-1, 1]. On a piece the integrand is cubic, times the geometry's
/// weight.
fn gauss(geometry: Geometry) -> &'static [(f64, f64)] {
    const TWO: f64 = 0.577_350_269_189_625_7;
    const THREE: f64 = 0.774_596_669_241_483_4;
    match geometry {
        Geometry::Planar => &[(-TWO, 1.0), (TWO, 1.0)],
        _ => &[(-THREE, 5.0 / 9.0), (0.0, 8.0 / 9.0), (THREE, 5.0 / 9.0)],
    }
}

/// One piece's block of N: `weights[i][j] * normal` for mesh node i and segment node j.
struct Block {
    nodes: [usize; 6],
    segment: [usize; 2],
    weights: [[f64; 2]; 6],
    normal: Point,
}

impl Block {
    /// The normal for a force's first part, and the tangent for its second.
    fn direction(&self, part: usize) -> Point {
        if part == 0 { self.normal } else { Point::new(-self.normal.y, self.normal.x) }
    }
}

pub struct Coupling {
    blocks: Vec<Block>,
    pub jumps: Jumps,
    /// The interface's nodes.
    count: usize,
    /// The triangle of each piece.
    pub triangles: Vec<usize>,
}

impl Coupling {
    pub fn new(mesh: &Mesh, curve: &Interface, pieces: &[Piece], jumps: Jumps) -> Self {
        let block = |&Piece { segment, span: [start, end], triangle }: &Piece| {
            let [from, to] = segment.map(|node| curve.nodes[node]);
            let shape = mesh.triangle(triangle);
            let half = (end - start) / 2.0;
            let mut weights = [[0.0; 2]; 6];
            for (place, share) in gauss(curve.geometry) {
                let t = start + half * (1.0 + place);
                let at = from + (to - from) * t;
                let share = half * share * curve.geometry.weight(at);
                for (weight, phi) in weights.iter_mut().zip(basis::values(shape.barycentric(at))) {
                    weight[0] += share * phi * (1.0 - t);
                    weight[1] += share * phi * t;
                }
            }
            Block {
                nodes: mesh.nodes(triangle),
                segment,
                weights,
                normal: polygon::normal(to - from),
            }
        };
        let triangles = pieces.iter().map(|piece| piece.triangle).collect();
        Self {
            blocks: pieces.iter().map(block).collect(),
            jumps,
            count: curve.nodes.len(),
            triangles,
        }
    }

    /// Gives N's entries in parts, each with its interface node and its velocity unknown.
    pub fn for_each_entry(&self, mut take: impl FnMut(usize, usize, f64)) {
        self.jumps.for_each_entry(&mut take);
        for Block { nodes, segment, weights, normal } in &self.blocks {
            for (node, weights) in nodes.iter().zip(weights) {
                for (&end, weight) in segment.iter().zip(weights) {
                    (0..2).for_each(|axis| take(end, 2 * node + axis, weight * normal[axis]));
                }
            }
        }
    }

    /// Adds the load of a force per length at the interface's nodes: N force, or [N T] force.
    pub fn spread(&self, force: &[f64], load: &mut impl IndexMut<usize, Output = f64>) {
        for (part, force) in force.chunks(self.count).enumerate() {
            self.jumps.spread(part, force, load);
            for block in &self.blocks {
                let [first, second] = block.segment.map(|node| force[node]);
                let direction = block.direction(part);
                for (node, weight) in block.nodes.iter().zip(&block.weights) {
                    let share = weight[0] * first + weight[1] * second;
                    load[2 * node] += share * direction.x;
                    load[2 * node + 1] += share * direction.y;
                }
            }
        }
    }

    /// Adds the flux that a force causes within the cut cells, which no velocity of the mesh shows.
    pub fn slip(&self, force: &[f64], flux: &mut [f64]) {
        if force.len() > self.count {
            self.jumps.slip(&force[self.count..], &mut flux[self.count..]);
        }
    }

    /// Adds the flux at each of the interface's nodes: N^T u, or [N T]^T u if there is room.
    pub fn gather(&self, velocity: &impl Index<usize, Output = f64>, flux: &mut [f64]) {
        for (part, flux) in flux.chunks_mut(self.count).enumerate() {
            self.jumps.gather(part, velocity, flux);
            for block in &self.blocks {
                let (direction, mut sums) = (block.direction(part), [0.0; 2]);
                for (node, weight) in block.nodes.iter().zip(&block.weights) {
                    let along =
                        velocity[2 * node] * direction.x + velocity[2 * node + 1] * direction.y;
                    sums[0] += weight[0] * along;
                    sums[1] += weight[1] * along;
                }
                flux[block.segment[0]] += sums[0];
                flux[block.segment[1]] += sums[1];
            }
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::{
        interface::{Rectangle, Region, polygon::tests::*},
        mesh::{cut::cut, grid::Grid},
        scenario::CutCells,
    };
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        /// Snapping puts nodes on vertices and sides on edges. The flux of u = (x^2, x y) is the
        /// integral of div u = 3 x.
        #[test]
        fn shares_and_fluxes_are_exact(star in stars(), nx in 2usize..12, ny in 2usize..12, snap: bool) {
            let outer = Rectangle { low: Point::repeat(-1.0), high: Point::repeat(1.0) };
            let region = Region { outer, hole: None };
            let (grid, mesh) = Grid::new(&region, if snap { [8, 16] } else { [nx, ny] }, Geometry::Planar);
            let mut star = star;
            if snap {
                star.iter_mut().for_each(|p| *p = p.map(|x| (x * 8.0).round() / 8.0));
                star.dedup();
            }
            let curve = Interface::new(Geometry::Planar, [star.clone()]);
            if star.len() < 3 || crate::interface::contact::check(&curve, &region).is_err() {
                return Ok(());
            }
            let cut = cut(&grid, mesh.triangle_count(), &curve, CutCells::Fraction);
            for (index, share) in cut.inside.iter().enumerate() {
                let triangle = mesh.triangle(index);
                let part = polygon::clip(&star, &triangle.0);
                let area = if part.is_empty() { 0.0 } else { polygon::area(&part) };
                prop_assert!((share - area / triangle.area()).abs() < 1e-12);
            }

            let velocity: Vec<f64> = mesh.places().flat_map(|p| [p.x * p.x, p.x * p.y]).collect();
            let mut flux = vec![0.0; star.len()];
            Coupling::new(&mesh, &curve, &cut.pieces, Jumps::default()).gather(&velocity, &mut flux);
            let exact = 3.0 * polygon::area(&star) * polygon::centroid(&star).x;
            prop_assert!((flux.iter().sum::<f64>() - exact).abs() < 1e-14);
        }
    }
}
