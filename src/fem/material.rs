//! The coefficients of one triangle's weak forms.

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Material {
    /// The arithmetic mean, with which layers resist stretching.
    pub viscosity: f64,
    /// The viscosity with which they resist shearing, minus that mean.
    pub softening: f64,
    /// cos 2a and sin 2a, for layers at the angle a.
    pub direction: [f64; 2],
    /// The density times the scheme's rate; zero without inertia.
    pub mass: f64,
    pub seal: Option<Seal>,
}

/// A penalty on div u in a cut triangle, which inertia needs.
///
/// The linear part of the pressure is continuous, and a gas can bear no gradient of it. So without
/// the penalty it stays flat in the liquid too, where the pressure should vary as the curvature does.
#[derive(Clone, Copy, PartialEq)]
pub struct Seal {
    /// A viscosity.
    pub strength: f64,
    /// With `None` all of div u's linear part is penalised, which frees the two fluids' pressures
    /// from each other. Otherwise only the difference between its values at the triangle's centroid
    /// and at this point is, which is the inner part's centroid in barycentric coordinates.
    pub centroid: Option<[f64; 3]>,
}

impl Material {
    /// A hash, which tells the factorisation what has changed and what is alike.
    pub fn stamp(&self) -> u64 {
        let Self { viscosity, softening, direction: [cos, sin], mass, seal } = *self;
        let strength = seal.map_or(0.0, |seal| seal.strength);
        let [a, b, _] = seal.and_then(|seal| seal.centroid).unwrap_or_default();
        hash(1, &[viscosity, softening, cos, sin, mass, strength, a, b])
    }
}

/// A stamp that takes in some more numbers.
pub fn hash(stamp: u64, values: &[f64]) -> u64 {
    values.iter().fold(stamp, |hash, value| {
        let mixed = (hash ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ (mixed >> 32)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
    })
}
