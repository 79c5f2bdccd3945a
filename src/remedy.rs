//! Remedies: named changes to a scenario, which a warning or an error proposes.
//!
//! Those that depend on the scenario or on the run are made in `diagnostics::remedies`.

use crate::record::{Record, record};
use serde::Serialize;

/// What a remedy does. The names are stable, so a program can choose or label remedies by them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RemedyName {
    /// Reduces `dt`.
    ShorterStep,
    /// Reduces `mesh.h`, and with it `dt` and the nodes' spacing where those must follow.
    FinerMesh,
    /// Gives a drop more nodes.
    MoreNodes,
    /// Gives a drop fewer nodes.
    FewerNodes,
    /// Turns `adapt` on.
    Adapt,
    /// Turns `adapt` off.
    NoAdapt,
    /// Fits the mesh to the interface.
    FittedMesh,
    /// Uses the uniform mesh.
    UnfittedMesh,
    /// Uses the most accurate rule for cut cells.
    DefaultCutCells,
    /// Uses the default pressure space.
    DefaultPressure,
    /// Ends the run while it can still be trusted.
    StopEarlier,
    /// Ends the run before a neck pinches off.
    StopBeforeSplit,
    /// Turns `inertia` on, with the mesh, the densities and the scheme that it needs.
    AddInertia,
    /// Turns `inertia` off.
    NoInertia,
    /// Gives both fluids a density.
    PositiveDensities,
    /// Lowers both densities and raises gravity to match, which leaves Stokes flow as it is.
    LighterFluids,
    /// Raises both viscosities.
    MoreViscous,
    /// Sets `scheme` to `cn`.
    CrankNicolson,
    /// Sets `scheme` to `bdf2`.
    Bdf2,
    /// Sets `scheme` to `euler`.
    Euler,
    /// Sets `preserve` to `both`.
    PreserveBoth,
    /// Sets `preserve` to `volume`.
    PreserveVolume,
    /// Sets `preserve` to `none`.
    PreserveNone,
    /// Sets `method` to `bgn`.
    MethodBgn,
    /// Sets `method` to `dziuk`.
    MethodDziuk,
    /// Sets `domain.walls` to `no-slip`.
    RestingWalls,
    /// Sets `gravity` to zero.
    NoGravity,
    /// Sets `flow` to `stokes`.
    StokesFlow,
    /// Sets `domain.geometry` to `planar`.
    PlanarGeometry,
    /// Sets `surfactant` to null.
    NoSurfactant,
    /// Sets `membrane` to null.
    NoMembrane,
    /// Halves the surfactant's elasticity.
    WeakerSurfactant,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Remedy {
    pub name: RemedyName,
    pub changes: Record,
}

impl RemedyName {
    /// The remedy of this name that makes these changes.
    #[inline(never)]
    pub(crate) fn by(self, changes: Record) -> Remedy {
        Remedy { name: self, changes }
    }
}

impl Remedy {
    /// The same remedy with further changes, which must be to other keys.
    pub fn and(self, more: Record) -> Self {
        self.name.by(self.changes.and(more))
    }

    pub fn zip(changes: Vec<Record>, names: Vec<RemedyName>) -> Vec<Self> {
        names.into_iter().zip(changes).map(|(name, changes)| name.by(changes)).collect()
    }

    /// The two lists that a warning or an error carries.
    pub fn unzip(remedies: Vec<Self>) -> (Vec<Record>, Vec<RemedyName>) {
        remedies.into_iter().map(|Self { name, changes }| (changes, name)).unzip()
    }
}

pub(crate) fn adapt() -> Remedy {
    RemedyName::Adapt.by(record! {"adapt": true})
}

pub(crate) fn fitted_mesh() -> Remedy {
    RemedyName::FittedMesh.by(record! {"mesh": record! {"kind": "fitted"}, "adapt": true})
}

pub(crate) fn unfitted_mesh() -> Remedy {
    RemedyName::UnfittedMesh.by(record! {"mesh": record! {"kind": "unfitted"}})
}

pub(crate) fn default_cut_cells() -> Remedy {
    RemedyName::DefaultCutCells.by(record! {"mesh": record! {"cutCells": "jump"}})
}

pub(crate) fn time_step(dt: f64) -> Remedy {
    RemedyName::ShorterStep.by(record! {"dt": dt})
}

pub(crate) fn no_inertia() -> Remedy {
    RemedyName::NoInertia.by(record! {"inertia": false})
}

pub(crate) fn crank_nicolson() -> Remedy {
    RemedyName::CrankNicolson.by(record! {"scheme": "cn"})
}

pub(crate) fn preserve_both() -> Remedy {
    RemedyName::PreserveBoth.by(record! {"preserve": "both"})
}

pub(crate) fn preserve_volume() -> Remedy {
    RemedyName::PreserveVolume.by(record! {"preserve": "volume"})
}

pub(crate) fn method_bgn() -> Remedy {
    RemedyName::MethodBgn.by(record! {"method": "bgn"})
}

pub(crate) fn resting_walls() -> Remedy {
    RemedyName::RestingWalls.by(record! {"domain": record! {"walls": "no-slip"}})
}

pub(crate) fn planar_geometry() -> Remedy {
    RemedyName::PlanarGeometry.by(record! {"domain": record! {"geometry": "planar"}})
}
