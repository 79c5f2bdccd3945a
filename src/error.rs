//! The one error type.

use crate::{
    record::{Record, record},
    remedy::RemedyName,
};
use serde::Serialize;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorCode {
    /// The scenario cannot be read, or describes no valid problem.
    InvalidScenario,
    /// An argument other than a scenario is malformed.
    InvalidArgument,
    /// The scenario exceeds a stated limit.
    TooLarge,
    /// A drop reached a wall, itself or another drop.
    Contact,
    /// The step's equations could not be solved.
    NoConvergence,
}

/// What exactly is behind a warning or an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// An argument, a text or a file cannot be read.
    Input,
    /// One key of a scenario is wrong.
    BadValue,
    /// Two keys of a scenario cannot be had together.
    RefusedPair,
    /// A drop starts on something.
    Overlap,
    /// A drop is smaller than a cell.
    SmallDrop,
    /// A drop has more nodes a cell than the flow can smooth.
    CrowdedNodes,
    /// An outline turns sharply at one node.
    SharpCorner,
    /// A segment spans several cells.
    LongSegment,
    /// An outline has a corner between long segments.
    CoarseCorner,
    /// An outline zigzags within single cells.
    Zigzag,
    /// A surface has so few nodes that it relaxes too slowly.
    CoarseSurface,
    /// With inertia, a coarse mesh propels a ringing drop.
    SelfPropelled,
    /// A surface has thin triangles.
    ThinTriangles,
    /// A neck is about to split, or has left sharp tips.
    PinchOff,
    /// The cut cells get the drops' weight wrong.
    Misweighed,
    /// A drop is too much more viscous than its surroundings for the cut cells.
    ViscousDrop,
    /// A drop is too much less viscous than its surroundings for the cut cells.
    InviscidDrop,
    /// A layer of fluid is thinner than the mesh resolves.
    ThinFilm,
    /// The energy multiplier has wrinkled or moved a drop.
    LargeMultipliers,
    /// The Reynolds number is too high for Stokes flow.
    InertiaMatters,
    /// The time step is too long to follow the flow.
    LongStep,
    /// The mesh damps a drop more than its viscosity does.
    NumericalDamping,
    /// The boundary layer around a moving drop is too thin for the cells.
    BoundaryLayer,
    /// With inertia, Euler's or BDF2's own loss of energy acts as a viscosity.
    SchemeDamping,
    /// With inertia, the bulk's multiplier has corrected a large share of the energy.
    BulkMultiplier,
    /// A ring would close its hole.
    RingCloses,
    /// A neck would close, and may not split.
    NeckCloses,
    /// A neck would close, and there is no room for another drop.
    TooManyDrops,
    /// The step is too long to follow a neck.
    NeckOvershoot,
    /// Moving walls carry a drop out of the box.
    CarriedOut,
    /// A source has used up its room.
    SourceExhausted,
    /// Under curve shortening, a curve would shrink to a point.
    Vanishes,
    /// A film would close.
    FilmCloses,
    /// The step went too far.
    Overshoot,
    /// A surface's triangles are too thin or too folded to give a curvature.
    SpoiltTriangles,
    /// No mesh could be fitted.
    NoMesh,
    /// The flow's matrix could not be factorised.
    SingularMatrix,
    /// The linear scheme did not converge.
    NoLinearSolution,
    /// No multiplier gives the energy identity.
    NoEnergyMultiplier,
    /// No multiplier keeps the volume.
    NoVolumeMultiplier,
    /// A fall-back would create energy.
    EnergyRise,
    /// The step is above the explicit method's limit, so that wiggles grow.
    BlowUp,
    /// Nodes that move with the fluid have run into each other.
    NodesCollide,
    /// The iteration for the weighted normals did not settle.
    UnsettledNormals,
    /// A step has used up its budget of work.
    TooMuchWork,
    /// A surfactant has taken all tension away, or has filled the interface.
    TensionVanishes,
    /// A compressed membrane wrinkles faster than the step follows, or finer than the nodes or cells.
    Wrinkles,
    /// A force acts along the interface, and these cut cells get such a force wrong.
    TangentialForce,
    /// A surfactant has gathered on too few segments.
    CrowdedSurfactant,
    /// The nodes given to `advance` are no drops in the box.
    BadNodes,
    /// There are too many nodes for a dense matrix.
    TooManyNodes,
}

/// A failure whose message names the key or the place, and what to change.
#[derive(Clone, Debug, PartialEq, Serialize, thiserror::Error)]
#[error("{message}")]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Error {
    /// The kind of failure.
    pub code: ErrorCode,
    /// The cause and its remedy, in plain words.
    pub message: String,
    /// Where in the domain it happened, if it has a place.
    pub at: Option<[f64; 2]>,
    /// What exactly is wrong.
    pub cause: Cause,
    /// The drop that it concerns, if it is one.
    pub drop: Option<usize>,
    /// The figures and names behind the message.
    pub values: Record,
    /// Changes to the scenario that should help, the best first.
    pub remedies: Vec<Record>,
    /// The name of each remedy.
    pub remedy_names: Vec<RemedyName>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let (cause, values) = (Cause::Input, record! {});
        let (remedies, remedy_names) = (Vec::new(), Vec::new());
        Self {
            code,
            message: message.into(),
            at: None,
            cause,
            drop: None,
            values,
            remedies,
            remedy_names,
        }
    }
}
