//! Quadratic functions on a triangle, and the rules that integrate them.

use crate::{interface::Point, mesh::Triangle, scenario::Geometry};

/// Barycentric coordinates, and a share of the area.
pub type Rule = &'static [([f64; 3], f64)];

/// The midpoints of the sides: exact for quadratics.
pub const MIDPOINTS: Rule =
    &[([0.0, 0.5, 0.5], 1.0 / 3.0), ([0.5, 0.0, 0.5], 1.0 / 3.0), ([0.5, 0.5, 0.0], 1.0 / 3.0)];

/// Dunavant's rule, Int. J. Numer. Meth. Eng. 21 (1985). Its points avoid the sides, and so the axis.
pub const DEGREE_SIX: Rule = &{
    let [a, b] = [0.063_089_014_491_502_23, 0.249_286_745_170_910_43];
    let [c, d] = [0.053_145_049_844_816_945, 0.310_352_451_033_784_4];
    let [u, v, w] = [0.050_844_906_370_206_82, 0.116_786_275_726_379_37, 0.082_851_075_618_373_57];
    let [p, q, e] = [1.0 - 2.0 * a, 1.0 - 2.0 * b, 1.0 - c - d];
    [
        ([p, a, a], u),
        ([a, p, a], u),
        ([a, a, p], u),
        ([q, b, b], v),
        ([b, q, b], v),
        ([b, b, q], v),
        ([c, d, e], w),
        ([c, e, d], w),
        ([d, c, e], w),
        ([d, e, c], w),
        ([e, c, d], w),
        ([e, d, c], w),
    ]
};

/// The quadratic basis at barycentric coordinates.
pub fn values([a, b, c]: [f64; 3]) -> [f64; 6] {
    let at_vertex = |s: f64| s * (2.0 * s - 1.0);
    [at_vertex(a), at_vertex(b), at_vertex(c), 4.0 * b * c, 4.0 * c * a, 4.0 * a * b]
}

/// The basis's gradients at barycentric coordinates that add up to `total`, from the coordinates'
/// own. They are linear in both, so a weighted sum of points gives the same sum of gradients.
#[inline(always)]
pub fn gradients([da, db, dc]: [Point; 3], [a, b, c]: [f64; 3], total: f64) -> [Point; 6] {
    [
        da * (4.0 * a - total),
        db * (4.0 * b - total),
        dc * (4.0 * c - total),
        (db * c + dc * b) * 4.0,
        (dc * a + da * c) * 4.0,
        (da * b + db * a) * 4.0,
    ]
}

/// The basis at one point of a triangle.
pub struct Sample {
    pub coordinates: [f64; 3],
    /// The volume that the point stands for.
    pub weight: f64,
    pub values: [f64; 6],
    pub gradients: [Point; 6],
    /// The ring's rate of stretching per unit of radial velocity: 1 / r, or zero in the plane.
    pub hoop: f64,
}

pub fn samples(
    triangle: Triangle,
    geometry: Geometry,
    rule: &[([f64; 3], f64)],
) -> impl Iterator<Item = Sample> {
    let (slopes, area) = (triangle.gradients(), triangle.area());
    rule.iter().map(move |&(coordinates, share)| {
        let weight = geometry.weight(triangle.point(coordinates));
        let gradients = gradients(slopes, coordinates, 1.0);
        let (values, hoop) = (values(coordinates), geometry.slope() / weight);
        Sample { coordinates, weight: weight * share * area, values, gradients, hoop }
    })
}

/// The integral of each basis function. In the plane those of the vertices are zero.
pub fn integrals(triangle: Triangle, geometry: Geometry) -> [f64; 6] {
    let weights = triangle.0.map(|corner| geometry.weight(corner));
    let (total, area) = (weights.iter().sum::<f64>(), triangle.area());
    std::array::from_fn(|node| match node {
        0..3 => area * (3.0 * weights[node] - total) / 60.0,
        _ => area * (2.0 * total - weights[node - 3]) / 15.0,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Expected values: the mean of a^i b^j over a triangle is 2 i! j! / (i + j + 2)!.
    #[test]
    fn the_rules_have_their_degrees() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for (rule, degree) in [(MIDPOINTS, 2), (DEGREE_SIX, 6)] {
            for (i, j) in (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| (i, j))) {
                let mean: f64 = rule.iter().map(|([a, b, _], w)| w * a.powi(i) * b.powi(j)).sum();
                let exact = 2.0 * factorial(i) * factorial(j) / factorial(i + j + 2);
                assert!((mean - exact).abs() < 3e-16, "a^{i} b^{j}");
            }
        }
    }
}
