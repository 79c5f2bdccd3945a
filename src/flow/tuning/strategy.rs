//! The choice among the ways to keep the factors up to date.

use crate::flow::material::Materials;

/// Which solver is in use: how the factors keep up with the interface.
#[derive(Clone, Copy, PartialEq)]
pub enum Strategy {
    /// Equal fluids on a uniform mesh are factorised once.
    Once,
    /// Unequal ones use old factors with a correction, until those are worn.
    Corrected,
    /// Inertia's penalty on div u is too ill-conditioned for that, so each stage factorises the cells that changed.
    Updated,
    /// A fitted mesh changes everywhere, so each stage factorises all of it.
    Anew,
}

impl Strategy {
    pub(in crate::flow) fn of(materials: &Materials, is_fitted: bool, has_inertia: bool) -> Self {
        match (is_fitted, has_inertia, materials.common_stamp()) {
            (true, ..) => Self::Anew,
            (_, true, _) => Self::Updated,
            (.., Some(_)) => Self::Once,
            (.., None) => Self::Corrected,
        }
    }
}
