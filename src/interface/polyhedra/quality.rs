//! How well a drop's triangles describe it.

use super::{Point, Polyhedra, normal};
use crate::{
    interface::{Surface, bumps::Bumps},
    sort,
};

/// The worst value of some measure, and where it is.
#[derive(Clone, Copy, Debug)]
pub struct Worst {
    pub value: f64,
    pub at: Point,
}

pub struct Quality {
    /// The least angle of any triangle, in degrees.
    pub angle: Worst,
    /// The largest angle between a triangle's normal and that of one of its nodes, in degrees.
    pub tilt: Worst,
    pub longest: Worst,
}

impl Quality {
    /// `normals` are those of the nodes, of any length.
    pub fn new(surface: &Polyhedra, normals: &[Point], drop: usize) -> Self {
        // Each measure is kept as a number that grows as it gets worse.
        let mut worst = [Worst { value: f64::NEG_INFINITY, at: surface.nodes_of(drop)[0] }; 3];
        for triangle in surface.triangles_of(drop) {
            let corners = surface.corners(triangle);
            let [a, b, c] = corners;
            let (sides, own) = ([b - a, c - b, a - c], normal(corners).normalize());
            let lengths = sides.map(|side| side.norm());
            for k in 0..3 {
                let (behind, normal) = ((k + 2) % 3, normals[triangle[k]]);
                let cosine = -sides[k].dot(&sides[behind]) / (lengths[k] * lengths[behind]);
                let values = [cosine, -own.dot(&normal) / normal.norm(), lengths[k]];
                for (worst, value) in worst.iter_mut().zip(values) {
                    // A triangle without area has no angles, and is as bad as can be.
                    let value = if value.is_nan() { 1.0 } else { value };
                    if value > worst.value {
                        *worst = Worst { value, at: corners[k] };
                    }
                }
            }
        }
        let [angle, tilt, longest] = worst;
        let degrees = |cosine: f64| cosine.clamp(-1.0, 1.0).acos().to_degrees();
        Self {
            angle: Worst { value: degrees(angle.value), ..angle },
            tilt: Worst { value: degrees(-tilt.value), ..tilt },
            longest,
        }
    }
}

/// In units of a sphere's curvature.
pub fn bumps(surface: &Polyhedra, drop: usize) -> Bumps {
    let (curvature, unit) = (surface.curvature(), surface.radius(drop) / 2.0);
    let mut rings = vec![(0.0, 0.0); curvature.len()];
    for &[a, b, c] in surface.triangles_of(drop) {
        for (node, next) in [(a, b), (b, c), (c, a)] {
            rings[node] = (rings[node].0 + curvature[next], rings[node].1 + 1.0);
        }
    }
    let (mut bumps, mut smooth) = (Vec::new(), Vec::new());
    for k in surface.topology.ranges[drop].clone() {
        let (own, around) = (unit * curvature[k], unit * rings[k].0 / rings[k].1);
        bumps.push((own - around).abs());
        smooth.push((own + 2.0 * around) / 3.0);
    }
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let overall = mean(&smooth);
    smooth.iter_mut().for_each(|value| *value = (*value - overall).abs());
    sort::ascending(&mut bumps);
    Bumps { median: bumps[bumps.len() / 2], mean: mean(&bumps), shape: mean(&smooth) }
}
