//! What an outline stands for: a planar drop, or the solid that it sweeps about the axis x = 0.
//!
//! The two differ by the weight of every integral, which is 1 or 2 pi r. It is linear, so each
//! formula here is exact for both.

use super::{Point, polygon};
use crate::scenario::Geometry;
use std::f64::consts::{PI, TAU};

impl Geometry {
    pub fn weight(self, at: Point) -> f64 {
        match self {
            Self::Planar => 1.0,
            _ => TAU * at.x,
        }
    }

    /// The weight's derivative along x.
    pub fn slope(self) -> f64 {
        self.weight(Point::x()) - self.weight(Point::zeros())
    }

    /// The mean weight of a segment against the hat function of its end `near`, times two.
    pub fn weight_near(self, near: Point, far: Point) -> f64 {
        self.weight(near + (far - near) / 3.0)
    }

    /// Whether the outline runs from pole to pole, so that its last side is the axis and no
    /// part of the interface.
    pub fn is_on_axis(self, outline: &[Point]) -> bool {
        self == Self::Axisymmetric && outline[0].x == 0.0 && outline[outline.len() - 1].x == 0.0
    }

    /// The length of a planar outline, or the area of a revolved one.
    pub fn surface(self, outline: &[Point]) -> f64 {
        polygon::sum(
            polygon::sides(outline).map(|(a, b)| (b - a).norm() * self.weight((a + b) / 2.0)),
        )
    }

    /// The area in a planar outline, or the volume in a revolved one.
    pub fn volume(self, outline: &[Point]) -> f64 {
        let frustum = |(a, b): (Point, Point)| (b.y - a.y) * (a.x * a.x + a.x * b.x + b.x * b.x);
        match self {
            Self::Planar => polygon::area(outline),
            _ => PI / 3.0 * polygon::sum(polygon::sides(outline).map(frustum)),
        }
    }

    /// The centre of that volume. A ring's is on the axis, so it gets its section's x instead.
    pub fn centroid(self, outline: &[Point]) -> Point {
        let section = polygon::centroid(outline);
        if self == Self::Planar {
            return section;
        }
        // Simpson's rule is exact for the cubic r^2 z.
        let moment = |(a, b): (Point, Point)| {
            let at = |p: Point| p.x * p.x * (p.y - section.y);
            (b.y - a.y) * (at(a) + 4.0 * at((a + b) / 2.0) + at(b)) / 6.0
        };
        let above = PI * polygon::sides(outline).map(moment).sum::<f64>() / self.volume(outline);
        Point::new(if self.is_on_axis(outline) { 0.0 } else { section.x }, section.y + above)
    }

    /// The radius of the disc that has the area of the drop's whole section.
    pub fn radius(self, outline: &[Point]) -> f64 {
        let halves = if self.is_on_axis(outline) { 2.0 } else { 1.0 };
        (halves * polygon::area(outline) / PI).sqrt()
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use super::*;
    use crate::interface::{
        Interface, Surface,
        polygon::tests::{seeded, stars},
    };
    use proptest::prelude::*;

    /// Expected values: a cone of radius 3 and height 4, by Euclid and Archimedes.
    #[test]
    fn a_cone() {
        let outline = [[0.0, 1.0], [3.0, 1.0], [0.0, 5.0]].map(Point::from);
        let revolved = Geometry::Axisymmetric;
        assert!((revolved.volume(&outline) - 12.0 * PI).abs() < 1e-13);
        assert!((revolved.surface(&outline) - 24.0 * PI).abs() < 1e-13);
        assert!((revolved.centroid(&outline) - Point::new(0.0, 2.0)).norm() < 1e-14);
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Expected values: Pappus's theorem, and central differences.
        #[test]
        fn rings_have_their_volumes_and_gradients(star in stars()) {
            let ring: Vec<_> = star.iter().map(|p| p + Point::new(1.5, 0.0)).collect();
            let pappus = TAU * polygon::centroid(&ring).x * polygon::area(&ring);
            let curve = Interface::new(Geometry::Axisymmetric, [ring]);
            prop_assert!((curve.volume(0) / pappus - 1.0).abs() < 1e-12);

            let shift = |k: usize| Point::new((k as f64).sin(), (3.0 * k as f64).cos());
            let [before, after] = [-1e-7, 1e-7].map(|s| curve.moved(|k| curve.nodes[k] + shift(k) * s));
            let along = |gradient: Vec<Point>| (0..).zip(gradient).map(|(k, g)| g.dot(&shift(k))).sum::<f64>();
            let volume = (after.volume(0) - before.volume(0)) / 2e-7;
            let surface = (after.surface() - before.surface()) / 2e-7;
            prop_assert!((along(curve.volume_gradient()) - volume).abs() < 1e-5);
            prop_assert_eq!(curve.volume_gradient(), curve.operators().normal);
            prop_assert!((along(curve.surface_gradient()) - surface).abs() < 1e-5);
        }
    }
}
