//! Which triangle holds a point.

use super::Mesh;
use crate::interface::{Point, Rectangle};

impl Mesh {
    /// The triangle that holds a point, up to round-off, and the point's barycentric coordinates.
    pub fn locate(&self, point: Point) -> Option<(usize, [f64; 3])> {
        let buckets = self.buckets.get_or_init(|| Buckets::new(self));
        let mut best = None;
        let mut depth = -1e-9;
        // A point on the hole's wall can fall in a bucket that has only hole in it.
        let nudge = buckets.extent.size() * 1e-10;
        let nudged = Rectangle { low: point - nudge, high: point + nudge }.corners();
        for triangle in nudged.iter().flat_map(|&near| buckets.near(near)) {
            let coordinates = self.triangle(triangle as usize).barycentric(point);
            if coordinates.iter().all(|&coordinate| coordinate > depth) {
                depth = coordinates.into_iter().fold(1.0, f64::min);
                best = Some((triangle as usize, coordinates));
                if depth >= 0.0 {
                    break;
                }
            }
        }
        best
    }
}

/// The triangles that may reach into each cell of a regular grid.
pub struct Buckets {
    extent: Rectangle,
    counts: [usize; 2],
    per_length: Point,
    /// Each bucket's latest entry; and for each entry, its triangle and the entry before it.
    latest: Vec<u32>,
    entries: Vec<(u32, u32)>,
}

impl Buckets {
    fn new(mesh: &Mesh) -> Self {
        let extent = Rectangle::around(mesh.vertices.iter().copied());
        let side = (2.0 * extent.size().product() / mesh.triangle_count() as f64).sqrt();
        let counts = [0, 1].map(|axis| ((extent.size()[axis] / side).round() as usize).max(1));
        let mut buckets = Self {
            extent,
            counts,
            per_length: Point::from(counts.map(|count| count as f64)).component_div(&extent.size()),
            latest: vec![u32::MAX; counts[0] * counts[1]],
            entries: Vec::new(),
        };
        for triangle in (0..mesh.triangle_count()).rev() {
            // Shrunk by less than `locate` forgives, so that a uniform mesh has two to a bucket.
            let Rectangle { low, high } = Rectangle::around(mesh.triangle(triangle).0);
            let margin = (high - low) * 1e-11;
            let ([left, bottom], [right, top]) =
                (buckets.cell(low + margin), buckets.cell(high - margin));
            for row in bottom..=top {
                for latest in &mut buckets.latest[row * counts[0]..][left..=right] {
                    buckets.entries.push((triangle as u32, *latest));
                    *latest = buckets.entries.len() as u32 - 1;
                }
            }
        }
        buckets
    }

    fn cell(&self, point: Point) -> [usize; 2] {
        let place = (point - self.extent.low).component_mul(&self.per_length);
        [(place.x as usize).min(self.counts[0] - 1), (place.y as usize).min(self.counts[1] - 1)]
    }

    fn near(&self, point: Point) -> impl Iterator<Item = u32> {
        let ([column, row], entry) =
            (self.cell(point), |index: u32| self.entries.get(index as usize));
        let latest = entry(self.latest[row * self.counts[0] + column]);
        std::iter::successors(latest, move |&&(_, before)| entry(before))
            .map(|&(triangle, _)| triangle)
    }
}
