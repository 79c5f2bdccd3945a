//! How far a drop is from round, and which way it leans.
//!
//! Both are read from the ellipse that has the drop's second moments in x and y. With its longest
//! axis L and its shortest B, Taylor's deformation is (L - B) / (L + B).

use crate::interface::{
    Interface, Point, Surface, polygon,
    polyhedra::{self, Polyhedra},
};

/// The second moments about the centroid, up to one positive factor.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    xx: f64,
    yy: f64,
    xy: f64,
}

impl Moments {
    /// Of a planar drop, or of a revolved drop's section through the axis.
    pub fn of_outline(curve: &Interface, drop: usize) -> Self {
        let (outline, center) = (curve.outline(drop), curve.centroid(drop));
        let mut moments = Self::default();
        for (a, b) in polygon::sides(outline) {
            let corners: [Point; 2] = [a - center, b - center];
            moments.add_simplex(corners[0].perp(&corners[1]), &corners);
        }
        if curve.geometry.is_on_axis(outline) {
            // The mirror image cancels the mixed moment.
            moments.xy = 0.0;
        }
        moments
    }

    pub fn of_polyhedron(surface: &Polyhedra, drop: usize) -> Self {
        let (center, mut moments) = (surface.centroid(drop), Self::default());
        for triangle in surface.triangles_of(drop) {
            let corners = surface.corners(triangle).map(|corner| corner - center);
            let volume = corners[0].dot(&polyhedra::normal(corners));
            moments.add_simplex(volume, &corners.map(|corner| corner.xy()));
        }
        moments
    }

    /// Adds the triangle or tetrahedron that has these `corners` and the centroid.
    fn add_simplex(&mut self, size: f64, corners: &[Point]) {
        let sum: Point = corners.iter().sum();
        for p in corners.iter().chain([&sum]) {
            self.xx += size * p.x * p.x;
            self.yy += size * p.y * p.y;
            self.xy += size * p.x * p.y;
        }
    }

    pub fn deformation(self) -> f64 {
        let (mean, spread) =
            ((self.xx + self.yy) / 2.0, ((self.xx - self.yy) / 2.0).hypot(self.xy));
        // An ellipse's principal moments go as the squares of its axes.
        let aspect = ((mean - spread).max(0.0) / (mean + spread)).sqrt();
        (1.0 - aspect) / (1.0 + aspect)
    }

    /// Of the long axis to x, in degrees: above -90, and up to 90.
    pub fn angle(self) -> f64 {
        let angle = (2.0 * self.xy).atan2(self.xx - self.yy).to_degrees() / 2.0;
        // Round-off decides the sign of an upright drop's angle.
        if angle < 1e-9 - 90.0 { 90.0 } else { angle }
    }
}

/// The drop of the largest volume; the first, if several are equal.
pub fn largest_drop(surface: &impl Surface) -> usize {
    let larger = |best, drop| if surface.volume(drop) > surface.volume(best) { drop } else { best };
    (1..surface.ranges().len()).fold(0, larger)
}
