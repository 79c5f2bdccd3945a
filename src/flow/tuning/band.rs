//! The flow in a thin band around some triangles, with springs for the fluid beyond it.
//!
//! Old factors are wrong only on the cut cells, and most of what that does stays near them. The band
//! has the new materials, and its cost grows like the interface's length, not like the mesh. So on a
//! large mesh it finds most of a correction for a small part of a solve. It only proposes: the whole
//! mesh judges, so nothing here needs to be accurate.

use crate::{
    fem::{
        element::{Matrix, UNKNOWNS},
        space,
    },
    flow::Placement,
    mesh::Mesh,
    sparse::{Frontal, Pattern, Reach, Values},
};

/// The layers of triangles around the core, and the stiffness of the rim's springs.
const LAYERS: usize = 3;
const SPRING: f64 = 0.2;
/// A little compressibility, which makes every pivot safe however ragged the rim is.
const GIVE: f64 = 1e-6;

pub struct Band {
    frontal: Frontal,
    /// The layers around the core take no load, and nothing is read from them.
    core: Reach,
}

impl Band {
    /// Around the interface and the triangles that differ. `None` if it would not pay, or cannot be
    /// factorised.
    pub fn new(
        placement: &Placement,
        differing: &[usize],
        is_fixed: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let mesh = &*placement.mesh;
        if !placement.is_large {
            return None;
        }
        let (triangles, core, is_member) =
            surround(mesh, [differing, &placement.coupling.triangles].concat());
        let paths: Vec<_> = triangles.iter().map(|&t| mesh.topology.paths[t]).collect();
        let classes: Vec<_> = triangles.iter().map(|&t| mesh.topology.classes[t]).collect();
        let unknowns = space::all_unknowns(mesh, &triangles);
        let mut fixed = vec![true; space::count(mesh)];
        unknowns.iter().for_each(|&unknown| fixed[unknown as usize] = is_fixed(unknown as usize));
        let mut frontal = Frontal::new(&Pattern {
            unknowns,
            fixed,
            classes: Some(&classes),
            paths: &paths,
            first_pressure: space::linear_pressure(mesh, 0),
            links: Vec::new(),
        });
        let matrix = |index: usize, matrix: &mut Matrix| {
            placement.element(triangles[index]).write(matrix);
            // Both changes are relative to the diagonal, so they suit any viscosity and geometry.
            for p in 12..UNKNOWNS {
                let compliance: f64 = (0..12).map(|i| matrix[p][i].powi(2) / matrix[i][i]).sum();
                matrix[p][p] = -GIVE * compliance;
            }
            for (node, neighbour) in (3..).zip(mesh.neighbours(triangles[index])) {
                if neighbour.is_some_and(|other| !is_member[other]) {
                    (2 * node..2 * node + 2).for_each(|i| matrix[i][i] *= 1.0 + SPRING);
                }
            }
        };
        frontal.factorise(&vec![1; triangles.len()], false, matrix).ok()?;
        Some(Self { core: frontal.reach(0..core), frontal })
    }

    /// The flows in the core, under the one or two loads that `fill` adds there.
    pub fn solve(&mut self, loads: usize, fill: &dyn Fn(usize, &mut Values)) -> Vec<Values<'_>> {
        self.frontal.solve(&[&self.core; 2][..loads], fill)
    }
}

/// The band's triangles, how many of the first are the core, and whether each of the mesh's is one.
fn surround(mesh: &Mesh, core: Vec<usize>) -> (Vec<usize>, usize, Vec<bool>) {
    let mut is_member = vec![false; mesh.triangle_count()];
    let (mut triangles, mut ring, mut count) = (Vec::new(), core, None);
    for _ in 0..=LAYERS {
        ring.retain(|&triangle| !std::mem::replace(&mut is_member[triangle], true));
        triangles.extend(&ring);
        count.get_or_insert(ring.len());
        ring = ring.iter().flat_map(|&triangle| mesh.neighbours(triangle)).flatten().collect();
    }
    (triangles, count.unwrap_or(0), is_member)
}
