//! The surface's own linear system, by nested dissection.
//!
//! For a displacement d and a curvature kappa, the rows at node k are
//! `(L d)[k] + normal[k] kappa[k]` and `normal[k] . d[k] - shift mass[k] kappa[k]`.
//! The second gives the normal part of d in terms of kappa. That leaves three unknowns a node: d's
//! two tangential parts, and kappa times the root of the shift, which keeps the matrix symmetric
//! and stays regular as the shift goes to zero.

use super::{Point, Polyhedra, Topology};
use crate::{
    interface::Operators,
    sparse::{Frontal, Pattern, short_cut},
};
use nalgebra::Vector4;
use std::{cell::RefCell, rc::Rc};

pub struct Factors {
    /// Borrowed from the topology's spares, to which it goes back.
    frontal: RefCell<Vec<Frontal>>,
    topology: Rc<Topology>,
    cotangents: Vec<[f64; 3]>,
    normals: Vec<Point>,
    /// At each node, the displacement that each of its unknowns stands for.
    frames: Vec<[Point; 3]>,
}

/// No box of so few triangles is divided.
const SMALLEST: usize = 8;
/// The normals of the planes that are tried as cuts: the icosahedron's axes through its corners and
/// through three pairs of its edges, across which run lines of the triangulation.
const NORMALS: [[f64; 3]; 9] = {
    const G: f64 = 1.618;
    let ([a, b, c], [d, e, f]) = (
        [[0.0, 1.0, G], [1.0, G, 0.0], [G, 0.0, 1.0]],
        [[0.0, -1.0, G], [-1.0, G, 0.0], [G, 0.0, -1.0]],
    );
    [a, b, c, d, e, f, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
};

/// Halves each drop's triangles again and again, and notes the way to each in its path.
fn paths(Topology { triangles, faces, directions, .. }: &Topology) -> Vec<u64> {
    let (mut paths, mut counts) = (vec![0; triangles.len()], vec![[0; 2]; directions.len()]);
    for (drop, faces) in faces.iter().enumerate() {
        paths[faces.clone()].fill((drop as u64) << 32);
        let mut pending = vec![(faces.clone().collect::<Vec<_>>(), 1 << 31)];
        while let Some((faces, bit)) = pending.pop() {
            if faces.len() <= SMALLEST || bit == 0 {
                continue;
            }
            let corners: Vec<_> =
                faces.iter().map(|&face| triangles[face].map(|node| node as u32)).collect();
            let height = |way: usize, k: usize| {
                let [a, b, c] = triangles[faces[k]];
                (directions[a] + directions[b] + directions[c]).dot(&Point::from(NORMALS[way]))
            };
            let mut halves = [Vec::new(), Vec::new()];
            for (&face, side) in
                faces.iter().zip(short_cut(&corners, NORMALS.len(), &height, &mut counts))
            {
                paths[face] |= bit * u64::from(side);
                halves[usize::from(side)].push(face);
            }
            pending.extend(halves.map(|half| (half, bit >> 1)));
        }
    }
    paths
}

fn plan(topology @ Topology { triangles, directions, .. }: &Topology) -> Frontal {
    let count = 3 * directions.len();
    // Elements must have an even number of unknowns, so each has a tenth that is held at zero.
    let unknown =
        |k: usize| triangles[k / 10].get(k % 10 / 3).map_or(count, |node| 3 * node + k % 10 % 3);
    let pattern = Pattern {
        unknowns: (0..10 * triangles.len()).map(|k| unknown(k) as u32).collect(),
        fixed: (0..=count).map(|unknown| unknown == count).collect(),
        classes: None,
        paths: &paths(topology),
        first_pressure: count,
        links: Vec::new(),
    };
    Frontal::new(&pattern)
}

impl Factors {
    /// `None` if a pivot is singular, which takes a negative shift.
    pub fn new(surface: &Polyhedra, operators: &Operators<Polyhedra>, shift: f64) -> Option<Self> {
        let frame = |(normal, mass): (&Point, &f64)| {
            let first = normal.cross(&Point::ith(normal.iamin(), 1.0)).normalize();
            let root = (shift.abs() * mass).sqrt() / normal.norm_squared();
            [first, normal.cross(&first).normalize(), normal * root]
        };
        let frames: Vec<_> = operators.normal.iter().zip(&operators.mass).map(frame).collect();
        let (topology, cotangents) = (surface.topology.clone(), operators.extra.clone());
        let triangles = &topology.triangles;
        // A node's own term goes to one of its triangles.
        let mut owners = vec![0; frames.len()];
        for (face, triangle) in triangles.iter().enumerate() {
            triangle.iter().for_each(|&node| owners[node] = face);
        }
        let element = |face: usize, matrix: &mut [[f64; 10]; 10]| {
            let (nodes, weights) = (triangles[face], cotangents[face]);
            *matrix = [[0.0; 10]; 10];
            for i in 0..3 {
                let (j, own) = ((i + 1) % 3, weights[(i + 1) % 3] + weights[(i + 2) % 3]);
                for (a, from) in frames[nodes[i]].iter().enumerate() {
                    matrix[3 * i + a][3 * i + a] = own * from.norm_squared();
                    for (b, to) in frames[nodes[j]].iter().enumerate() {
                        let entry = -weights[(i + 2) % 3] * from.dot(to);
                        (matrix[3 * i + a][3 * j + b], matrix[3 * j + b][3 * i + a]) =
                            (entry, entry);
                    }
                }
                matrix[3 * i + 2][3 * i + 2] +=
                    f64::from(owners[nodes[i]] == face) * shift.signum();
            }
        };
        let spare = topology.spare.borrow_mut().pop();
        let mut frontal = spare.unwrap_or_else(|| plan(&topology));
        frontal.invalidate();
        frontal.factorise(&vec![0; triangles.len()], false, element).ok()?;
        let (frontal, normals) = (RefCell::new(vec![frontal]), operators.normal.clone());
        Some(Self { frontal, topology, cotangents, normals, frames })
    }

    /// Replaces a right-hand side by its solution.
    pub fn solve(&self, rows: &mut [Vector4<f64>]) {
        let along_normal =
            |(row, normal): (&Vector4<f64>, &Point)| normal * (row.w / normal.norm_squared());
        let mut displacement: Vec<Point> =
            rows.iter().zip(&self.normals).map(along_normal).collect();
        let (stiff, frames) =
            (self.topology.apply_stiffness(&self.cotangents, &displacement), &self.frames);
        let frontal = &mut self.frontal.borrow_mut()[0];
        let everywhere = frontal.everywhere();
        let solved = frontal.solve(&[&everywhere], &|_, load| {
            for (k, frame) in frames.iter().enumerate() {
                (0..3).for_each(|a| load[3 * k + a] = frame[a].dot(&(rows[k].xyz() - stiff[k])));
            }
        });
        for (k, frame) in frames.iter().enumerate() {
            (0..3).for_each(|a| displacement[k] += frame[a] * solved[0][3 * k + a]);
        }
        let stiff = self.topology.apply_stiffness(&self.cotangents, &displacement);
        for (k, (row, normal)) in rows.iter_mut().zip(&self.normals).enumerate() {
            *row = displacement[k].push((row.xyz() - stiff[k]).dot(normal) / normal.norm_squared());
        }
    }
}

impl Drop for Factors {
    fn drop(&mut self) {
        self.topology.spare.borrow_mut().append(self.frontal.get_mut());
    }
}
