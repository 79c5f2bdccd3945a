//! Convection along the fluid's paths: each node takes the value from where its fluid came.
//!
//! Interpolating there is an upwind difference, which steadies a gas with no added viscosity. It is
//! then corrected, by shares that the cell's Peclet number decides:
//!
//! - Where viscosity steadies the flow by itself, MacCormack's correction takes the upwinding away.
//! - Elsewhere, a light fluid's boundary layer must not brake the heavy fluid behind which it lies.

use super::inertia::Medium;
use crate::{
    fem::field::{self, at_node},
    interface::Point,
};

/// At this cell Peclet number the two corrections have equal shares.
const PECLET: f64 = 4.0;

/// The path through a node.
struct Path {
    /// Where its fluid came from, and where it will go.
    from: Point,
    to: Point,
    /// The density at `from`.
    density: f64,
    peclet: f64,
}

impl Medium<'_> {
    /// What `values` become if `carrier` moves them for `span`.
    pub fn carry(&self, values: &[f64], carrier: &[f64], span: f64) -> Vec<f64> {
        let mut carried = Vec::with_capacity(values.len());
        let trace = |(node, place): (usize, Point)| {
            let here = at_node(carrier, node);
            let halfway = self.sample(carrier, place - here * (span / 2.0));
            let halfway = halfway.map_or(here, |(velocity, _)| velocity);
            let (from, to) = (place - halfway * span, place + (here * 2.0 - halfway) * span);
            let (value, density) =
                self.sample(values, from).unwrap_or((at_node(values, node), f64::MAX));
            carried.extend([value.x, value.y]);
            Path { from, to, density, peclet: here.norm() * self.cell * self.slowness }
        };
        let paths: Vec<Path> = self.mesh.places().enumerate().map(trace).collect();

        let mut corrected = carried.clone();
        let shields = self.shields(&paths, values, &carried);
        for (node, (path, (sum, weight))) in paths.iter().zip(shields).enumerate() {
            let back = self.sample(&carried, path.to);
            let centring =
                back.map_or(Point::zeros(), |back| (at_node(values, node) - back.0) / 2.0);
            let share = 1.0 / (1.0 + (path.peclet / PECLET).powi(2));
            let correction = centring * share + sum * ((1.0 - share) / weight);
            corrected[2 * node] += correction.x;
            corrected[2 * node + 1] += correction.y;
        }
        corrected
    }

    /// A field and the density at a point; `None` in the hole.
    fn sample(&self, values: &[f64], at: Point) -> Option<(Point, f64)> {
        let (triangle, coordinates) = self.grid.locate(at)?;
        Some((field::velocity(self.mesh, triangle, coordinates, values), self.densities[triangle]))
    }

    /// Each node's second correction, as a weighted sum over its triangles and their weight. One that
    /// is heavier than the path's source allows no more change than its own gradient would make.
    fn shields(&self, paths: &[Path], values: &[f64], carried: &[f64]) -> Vec<(Point, f64)> {
        let mut sums = vec![(Point::zeros(), 0.0); paths.len()];
        for (index, &density) in self.densities.iter().enumerate() {
            for node in self.mesh.nodes(index) {
                let (path, (sum, weight)) = (&paths[node], &mut sums[node]);
                *weight += density.max(path.density);
                if density > path.density {
                    let beyond = self.mesh.triangle(index).barycentric(path.from);
                    let before = at_node(values, node);
                    let own = field::velocity(self.mesh, index, beyond, values) - before;
                    let change = at_node(carried, node) - before;
                    let allowed = own.zip_map(&change, |a, b| a.max(b.min(0.0)).min(b.max(0.0)));
                    *sum += (allowed - change) * (density - path.density);
                }
            }
        }
        sums
    }
}
