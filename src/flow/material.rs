//! What each triangle is made of: one fluid, or the two that an interface separates in it.

use super::setup::{Physics, blend};
use crate::{
    fem::material::{Material, Seal},
    interface::{Interface, Point, polygon},
    mesh::{Mesh, Piece, Triangle},
    scenario::CutCells,
};

/// How much stiffer a seal is than the triangle that it seals.
const SEAL: f64 = 1e4;

pub struct Materials {
    /// Each triangle's share of the inner phase.
    pub inside: Vec<f64>,
    /// The outer fluid, then the inner.
    pub phases: [Material; 2],
    /// The triangles that are like neither, in order.
    mixed: Vec<(usize, Material)>,
    /// The viscosity with which cut triangles resist a leak, at most.
    pub stiffest: f64,
}

impl Materials {
    /// The pieces are in the order of their triangles. `rate` is the time scheme's with inertia,
    /// and otherwise zero.
    pub fn new(
        mesh: &Mesh,
        curve: &Interface,
        (pieces, inside): (&[Piece], Vec<f64>),
        physics: &Physics,
        rate: f64,
    ) -> Self {
        let (inner, outer) = (physics.inside.viscosity, physics.outside.viscosity);
        let plain = |share: f64| Material {
            viscosity: blend(inner, outer, share),
            mass: rate * physics.density(share),
            ..Material::default()
        };
        let (phases, viscosity) = ([plain(0.0), plain(1.0)], inner.max(outer));
        let heaviest = phases[0].mass.max(phases[1].mass) * mesh.triangle(0).area() / 25.0;
        // Either seal fades with the densities, so that the run then tends to the Stokes one.
        let strength = match physics.pressure_jumps {
            true => SEAL * heaviest * heaviest / (heaviest + viscosity),
            false => SEAL * (heaviest + viscosity.min(100.0 * heaviest)),
        };

        let is_mixed = |pieces: &&[Piece]| {
            inside[pieces[0].triangle].fract() != 0.0 && (inner != outer || rate != 0.0)
        };
        let mix = |pieces: &[Piece]| {
            let (index, share) = (pieces[0].triangle, inside[pieces[0].triangle]);
            let mut material = plain(share);
            let softening = match physics.cut_cells {
                CutCells::Mean | CutCells::Fraction => 0.0,
                CutCells::Layered => {
                    1.0 / blend(1.0 / inner, 1.0 / outer, share) - material.viscosity
                }
                CutCells::Jump => {
                    -share * (1.0 - share) * (inner - outer).powi(2) / physics.kink_viscosity(share)
                }
            };
            if inner != outer
                && softening != 0.0
                && let Some(direction) = direction(curve, pieces)
            {
                (material.softening, material.direction) = (softening, direction.into());
            }
            if rate != 0.0 {
                material.seal = match physics.pressure_jumps {
                    true => Some(Seal { strength, centroid: None }),
                    false => seal(mesh.triangle(index), curve, strength),
                };
            }
            (index, material)
        };
        let mixed =
            pieces.chunk_by(|a, b| a.triangle == b.triangle).filter(is_mixed).map(mix).collect();
        Self { inside, phases, mixed, stiffest: viscosity.max(strength) }
    }

    pub fn of(&self, triangle: usize) -> Material {
        let share = self.inside[triangle];
        if share.fract() != 0.0
            && let Ok(index) = self.mixed.binary_search_by_key(&triangle, |entry| entry.0)
        {
            return self.mixed[index].1;
        }
        self.phases[usize::from(share > 0.5)]
    }

    /// The triangles whose material is another in `other`, which has the same two fluids.
    pub fn differences(&self, other: &Self) -> Vec<usize> {
        let is_pure = |share: f64| share == 0.0 || share == 1.0;
        let shares = self.inside.iter().zip(&other.inside).enumerate();
        let candidates = shares.filter(|(_, (own, other))| own != other || !is_pure(**own));
        candidates
            .map(|(index, _)| index)
            .filter(|&index| self.of(index) != other.of(index))
            .collect()
    }

    /// The stamp that all triangles share, if they do.
    pub fn common_stamp(&self) -> Option<u64> {
        (self.phases[0] == self.phases[1] && self.mixed.is_empty()).then(|| self.phases[0].stamp())
    }

    pub fn stamps(&self) -> Vec<u64> {
        let phases = self.phases.map(|material| material.stamp());
        let mut stamps: Vec<u64> =
            self.inside.iter().map(|&share| phases[usize::from(share > 0.5)]).collect();
        self.mixed.iter().for_each(|(triangle, material)| stamps[*triangle] = material.stamp());
        stamps
    }
}

/// (cos 2a, sin 2a) for the tangent's angle a, weighted by length. `None` if the pieces cancel.
pub fn direction(curve: &Interface, pieces: &[Piece]) -> Option<Point> {
    let doubled = |piece: &Piece| {
        let side = curve.nodes[piece.segment[1]] - curve.nodes[piece.segment[0]];
        let Piece { span: [start, end], .. } = piece;
        Point::new(side.x * side.x - side.y * side.y, 2.0 * side.x * side.y)
            * ((end - start) / side.norm())
    };
    let length: f64 = pieces.iter().map(|piece| doubled(piece).norm()).sum();
    pieces.iter().map(doubled).sum::<Point>().try_normalize(1e-6 * length)
}

fn seal(triangle: Triangle, curve: &Interface, strength: f64) -> Option<Seal> {
    let (mut area, mut moment) = (0.0, Point::zeros());
    for part in curve.drops().map(|outline| polygon::clip(outline, &triangle.0)) {
        // A sliver's centroid is all round-off, and its seal is nothing.
        if part.len() > 2 && polygon::area(&part) > 1e-9 * triangle.area() {
            area += polygon::area(&part);
            moment += (polygon::centroid(&part) - triangle.0[0]) * polygon::area(&part);
        }
    }
    let centroid = triangle.barycentric(triangle.0[0] + moment / area).map(|c| c.max(1e-12));
    let strength = strength * (area / triangle.area()).powi(2);
    (area > 0.0).then_some(Seal { strength, centroid: Some(centroid) })
}
