//! One triangle's geometry.

use crate::interface::Point;

/// Three corners, anticlockwise.
#[derive(Clone, Copy)]
pub struct Triangle(pub [Point; 3]);

impl Triangle {
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.0;
        (b - a).perp(&(c - a)) / 2.0
    }

    pub fn centroid(&self) -> Point {
        self.0.iter().sum::<Point>() / 3.0
    }

    pub fn point(&self, coordinates: [f64; 3]) -> Point {
        self.0.iter().zip(coordinates).map(|(corner, share)| corner * share).sum()
    }

    /// The gradients of the barycentric coordinates.
    #[inline]
    pub fn gradients(&self) -> [Point; 3] {
        let [a, b, c] = self.0;
        let scale = 0.5 / self.area();
        [c - b, a - c, b - a].map(|side| Point::new(-side.y, side.x) * scale)
    }

    pub fn barycentric(&self, point: Point) -> [f64; 3] {
        let [_, second, third] =
            self.gradients().map(|gradient| gradient.dot(&(point - self.0[0])));
        [1.0 - second - third, second, third]
    }

    /// The sine of the smallest angle; negative if the triangle is inverted.
    pub fn quality(&self) -> f64 {
        let [a, b, c] = self.0;
        let [p, q, r] = [c - b, a - c, b - a].map(|side| side.norm());
        2.0 * self.area() / (p * q).max(q * r).max(r * p)
    }
}
