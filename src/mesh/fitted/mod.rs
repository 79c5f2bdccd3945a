//! Meshes that have the interface's segments as edges, after Agnese and Nürnberg (2016): the
//! vertices follow the interface elastically, and the bulk is meshed anew when its angles decay.

mod elastic;
mod generate;

use super::{Mesh, Piece, cut::Cut};
use crate::interface::{Interface, Region};
use elastic::Elastic;
use std::{cell::RefCell, ops::Range, rc::Rc};

/// sin 20 degrees.
const POOR_QUALITY: f64 = 0.342;
/// An interface can force small angles on any mesh; then only this much further decay counts.
const TOLERATED_DECAY: f64 = 0.8;

/// A mesh whose first vertices are the interface's nodes.
#[derive(Clone)]
pub struct Fitted {
    pub mesh: Rc<Mesh>,
    pub cut: Rc<Cut>,
    pub remeshes: u32,
    /// Below this quality the bulk is meshed anew.
    pub threshold: f64,
    /// The nodes of each drop.
    ranges: Vec<Range<usize>>,
    /// Shared by all meshes that are moved copies of one another.
    elastic: Rc<RefCell<Elastic>>,
}

impl Fitted {
    /// `None` if the interface cannot be meshed.
    pub fn new(region: &Region, curve: &Interface, h: f64) -> Option<Self> {
        let mesh = generate::mesh(region, curve, h)?;
        let threshold = POOR_QUALITY.min(TOLERATED_DECAY * quality(&mesh));
        Self::around(mesh, curve, threshold)
    }

    /// `None` unless this mesh fits the curve.
    pub fn around(mesh: Mesh, curve: &Interface, threshold: f64) -> Option<Self> {
        let fits = mesh.vertices.starts_with(&curve.nodes) && quality(&mesh) > 0.0;
        let cut = Rc::new(phases(&mesh, curve).filter(|_| fits)?);
        let elastic = Rc::new(RefCell::new(Elastic::new(&mesh, curve.nodes.len())));
        Some(Self {
            mesh: Rc::new(mesh),
            cut,
            remeshes: 0,
            threshold,
            ranges: curve.ranges.clone(),
            elastic,
        })
    }

    pub fn counting_anew(self) -> Self {
        Self { remeshes: 0, ..self }
    }

    /// This mesh moved to fit `curve`, or a new one.
    pub fn follow(&self, region: &Region, curve: &Interface, h: f64) -> Option<Self> {
        if self.ranges == curve.ranges {
            if self.mesh.vertices.starts_with(&curve.nodes) {
                return Some(self.clone());
            }
            let moved = self.elastic.borrow_mut().deform(&self.mesh, &curve.nodes);
            if let Some(mesh) = moved.filter(|mesh| quality(mesh) >= self.threshold) {
                return Some(Self { mesh: Rc::new(mesh), ..self.clone() });
            }
        }
        Some(Self { remeshes: self.remeshes + 1, ..Self::new(region, curve, h)? })
    }
}

fn quality(mesh: &Mesh) -> f64 {
    (0..mesh.triangle_count()).map(|t| mesh.triangle(t).quality()).fold(1.0, f64::min)
}

/// Finds the triangle inside each segment, and floods the inner phase from there.
fn phases(mesh: &Mesh, curve: &Interface) -> Option<Cut> {
    let sides: Vec<[usize; 2]> = curve.sides().collect();
    let is_segment = |[a, b]: [u32; 2]| {
        sides.get(a as usize).is_some_and(|&side| side[1] == b as usize && curve.is_segment(side))
    };
    let mut pieces = Vec::new();
    for edge in &mesh.topology.edges {
        let [a, b] = edge.ends;
        for (ends, left) in [([a, b], Some(edge.left)), ([b, a], edge.right)] {
            if is_segment(ends) {
                let segment = ends.map(|node| node as usize);
                pieces.push(Piece { segment, span: [0.0, 1.0], triangle: left? as usize });
            }
        }
    }
    let mut inside = vec![0.0; mesh.triangle_count()];
    let mut pending: Vec<usize> = pieces.iter().map(|piece| piece.triangle).collect();
    while let Some(triangle) = pending.pop() {
        if std::mem::replace(&mut inside[triangle], 1.0) == 1.0 {
            continue;
        }
        for node in &mesh.nodes(triangle)[3..] {
            let edge = &mesh.topology.edges[node - mesh.vertices.len()];
            if !is_segment(edge.ends) && !is_segment([edge.ends[1], edge.ends[0]]) {
                pending.extend(edge.right.iter().chain([&edge.left]).map(|&t| t as usize));
            }
        }
    }
    (pieces.len() == curve.segments().count()).then_some(Cut { pieces, inside })
}
