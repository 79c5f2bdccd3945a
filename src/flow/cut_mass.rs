//! The mass of a cut triangle, integrated over each fluid's own part of it.
//!
//! With one mean density, the triangle would take the light fluid's velocity for the heavy one's.
//! A drop that rings in a gas would then lose its swing a third too fast.

use crate::{
    fem::{
        basis::{self, DEGREE_SIX},
        element::{self, Mass},
    },
    interface::{Interface, polygon},
    mesh::{Mesh, Triangle},
};

/// For each cut triangle, in order, the integrals of (H - f) times two basis functions. H is the
/// inner fluid's indicator function, and f its share of the triangle.
#[derive(Default)]
pub struct CutMass(pub Vec<(usize, Mass)>);

impl CutMass {
    pub fn new(mesh: &Mesh, curve: &Interface, inside: &[f64]) -> Self {
        let of_triangle = |(index, &share): (usize, &f64)| {
            let triangle = mesh.triangle(index);
            let mut matrix = element::mass(triangle, curve.geometry);
            matrix.as_flattened_mut().iter_mut().for_each(|entry| *entry *= -share);
            for part in curve.drops().map(|outline| polygon::clip(outline, &triangle.0)) {
                // The fan's triangles have signed areas, so the part need not be convex.
                for fan in (2..part.len()).map(|k| Triangle([part[0], part[k - 1], part[k]])) {
                    for &(coordinates, weight) in DEGREE_SIX {
                        let at = fan.point(coordinates);
                        let weight = weight * fan.area() * curve.geometry.weight(at);
                        element::add_products(
                            &mut matrix,
                            weight,
                            basis::values(triangle.barycentric(at)),
                        );
                    }
                }
            }
            (index, matrix)
        };
        Self(
            inside
                .iter()
                .enumerate()
                .filter(|(_, share)| share.fract() != 0.0)
                .map(of_triangle)
                .collect(),
        )
    }

    pub fn of(&self, triangle: usize) -> Option<&Mass> {
        self.0.binary_search_by_key(&triangle, |entry| entry.0).ok().map(|index| &self.0[index].1)
    }
}
