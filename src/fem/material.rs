//! The coefficients of one triangle's weak forms.

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Material {
    /// The arithmetic mean, with which layers resist stretching.
    pub viscosity: f64,
    /// The harmonic mean, with which they resist shearing, minus the arithmetic.
    pub softening: f64,
    /// cos 2a and sin 2a, for layers at the angle a.
    pub direction: [f64; 2],
    /// The density times the scheme's rate; zero without inertia.
    pub mass: f64,
    pub seal: Option<Seal>,
}

/// With inertia the pressure's jump varies along the interface, which one XFEM constant a drop
/// cannot follow, and a light fluid lets the interface leak. This is a jump for one triangle,
/// condensed: it penalises the difference of div u between the inner part and the whole.
#[derive(Clone, Copy, PartialEq)]
pub struct Seal {
    pub strength: f64,
    /// Of the inner part, in barycentric coordinates.
    pub centroid: [f64; 3],
}

impl Material {
    /// A hash, which tells the factorisation what has changed and what is alike.
    pub fn stamp(&self) -> u64 {
        let Self { viscosity, softening, direction: [cos, sin], mass, seal } = *self;
        let Seal { strength, centroid: [a, b, _] } =
            seal.unwrap_or(Seal { strength: 0.0, centroid: [0.0; 3] });
        [viscosity, softening, cos, sin, mass, strength, a, b].iter().fold(1, |hash: u64, value| {
            let mixed = (hash ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ (mixed >> 32)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
        })
    }
}
