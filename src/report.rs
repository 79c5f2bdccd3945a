//! What a simulation tells its caller.

use crate::{error::Cause, record::Record, remedy::RemedyName, scenario::Preserve};
use serde::{Serialize, Serializer};

/// The outcome of one time step. Crank-Nicolson gives rates and multipliers at the midpoint.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Report {
    /// Steps taken, this one included.
    pub step: u32,
    /// The time reached.
    pub time: f64,
    /// Surface tension times the area of all interfaces; in the plane, their length. With a
    /// surfactant it includes the energy of mixing, and a membrane has its bending energy instead.
    pub energy: f64,
    /// The volume that the interfaces enclose; in the plane, the area.
    pub volume: f64,
    /// The rate of viscous dissipation: the integral of 2 mu D:D. A surfactant's mixing adds to it.
    pub dissipation: f64,
    /// The power of gravity and moving walls.
    pub work: f64,
    /// Energy dissipated since the baseline, summed by the scheme's own rule.
    pub dissipated: f64,
    /// Work done since the baseline, summed by the scheme's own rule.
    pub work_done: f64,
    /// The signed defect of the scheme's energy identity over this step, over the baseline energy.
    pub energy_residual: f64,
    /// The signed defect of the scheme's volume identity over this step, over the baseline area,
    /// for the drop where it is largest.
    pub volume_residual: f64,
    /// Area gained since the baseline beyond what a source supplied, over the baseline area.
    pub volume_drift: f64,
    /// The energy multiplier.
    pub lambda_energy: f64,
    /// The volume multiplier of each drop.
    pub lambda_volume: Vec<f64>,
    /// Newton updates that moved the multipliers; 0 for a linear step.
    pub newton_iterations: u32,
    /// What this step really enforced.
    pub enforced: Preserve,
    /// Why that is less than was asked.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "FallBack | null"))]
    pub fall_back: Option<FallBack>,
    /// The energy that adapting and splitting have added since the baseline, signed.
    pub adapt_energy: f64,
    /// Zero without inertia.
    pub kinetic_energy: f64,
    /// The part of `volumeDrift` that the computed velocity carried through the interfaces. The rest
    /// is the time step's, or the multipliers'.
    pub flux_drift: f64,
    /// The longest segment over the shortest, in the drop where that is largest.
    pub edge_ratio: f64,
    /// The bulk's multiplier: with inertia, Crank-Nicolson scaled the velocity by one plus this to
    /// balance the kinetic energy. Otherwise zero.
    pub lambda_kinetic: f64,
    /// The largest drop's Taylor deformation.
    pub deformation: f64,
    /// The angle of the largest drop's long axis to x, in degrees.
    pub angle: f64,
    /// The surfactant gained since the baseline, over its amount then. Zero without one.
    pub surfactant_drift: f64,
    /// The length that a membrane's segment has gained since the baseline, over its length then, for
    /// the segment where that is largest. Zero without a membrane.
    pub length_drift: f64,
    /// The numbers that `advance()` was given for this step, by name.
    #[serde(skip_serializing_if = "Columns::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Record<string, number>"))]
    pub columns: Columns,
}

/// Named numbers of the user's own, in the order given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns(pub Vec<(String, f64)>);

impl Columns {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Serialize for Columns {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// Why a step did not enforce the energy identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FallBack {
    /// The drops are so round that both multipliers push every node alike.
    NearCircle,
    /// A membrane is so near rest that the energy multiplier has nothing to act on.
    NearRest,
    /// Newton's method found no solution with both multipliers.
    NoSolution,
    /// The solution with both would have touched something.
    Contact,
    /// The solution with both would have wrinkled or moved a drop.
    Distortion,
    /// With inertia, Euler and BDF2 lose energy in the bulk.
    Inertia,
}

/// The interfaces at the current time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct State {
    /// The time reached.
    pub time: f64,
    /// Steps taken.
    pub step: u32,
    /// Surface tension times the area of all interfaces; in the plane, their length. With a
    /// surfactant it includes the energy of mixing, and a membrane has its bending energy instead.
    pub energy: f64,
    /// That of both fluids; zero without inertia.
    pub kinetic_energy: f64,
    /// The volume that the interfaces enclose; in the plane, the area.
    pub volume: f64,
    /// The drops, in the scenario's order.
    pub drops: Vec<DropState>,
}

/// One drop's interface.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DropState {
    /// x0, y0, x1, y1, ... anticlockwise, with no closing point. On the axis, from pole to pole.
    /// In three dimensions x0, y0, z0, x1, ...
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub nodes: Vec<f64>,
    /// In three dimensions, three of the drop's own nodes a triangle, anticlockwise from outside.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Uint32Array"))]
    pub triangles: Vec<u32>,
    /// The curvature at each node, with the paper's sign: -1/r on a circle, -2/r on a sphere.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub curvature: Vec<f64>,
    /// The outline's length, without the axis. In three dimensions, `surfaceArea`.
    pub perimeter: f64,
    /// The polygon's area. In three dimensions, `volume`.
    pub area: f64,
    /// The centre of the drop's volume; for a ring, with the x of its section's centre. It has a
    /// z in three dimensions.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[number, number] & { 2?: number }"))]
    pub centroid: Vec<f64>,
    /// Whether the outline runs from pole to pole.
    pub on_axis: bool,
    /// The volume; in the plane, `area`.
    pub volume: f64,
    /// The surface's area; in the plane, `perimeter`.
    pub surface_area: f64,
    /// Taylor's (L - B) / (L + B), where L and B are the long and the short axis of the ellipse that
    /// has the drop's second moments in x and y.
    pub deformation: f64,
    /// The angle of that long axis to x, in degrees: above -90, and up to 90.
    pub angle: f64,
    /// With a surfactant, the share of each segment that it covers. Segment j runs from node j to node
    /// j + 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Float64Array"))]
    pub coverage: Vec<f64>,
    /// With a surfactant or a membrane, each segment's tension.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Float64Array"))]
    pub tension: Vec<f64>,
    /// This drop's part of the `field` that `advance()` was given for the last step.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(optional, type = "Float64Array"))]
    pub field: Vec<f64>,
}

/// The bulk mesh on which the current velocity and pressure were computed.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MeshState {
    /// x0, y0, x1, y1, ...
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub vertices: Vec<f64>,
    /// Three vertex indices a triangle, anticlockwise.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint32Array"))]
    pub triangles: Vec<u32>,
    /// Each triangle's share of the inner phase under the cut-cell rule: strictly between 0 and 1
    /// where the interface cuts it.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub inside: Vec<f64>,
    /// How often a fitted mesh was generated anew since the baseline.
    pub remeshes: u32,
}

/// Why the numbers may be poor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningCode {
    /// A drop is smaller than a cell.
    SmallDrop,
    /// A drop has more nodes a cell than the flow can smooth.
    CrowdedNodes,
    /// A drop is coarser, sharper or more jagged than its nodes resolve.
    UnderResolved,
    /// The viscosities differ too much for the cut cells around a drop of this size.
    ViscousDrop,
    /// A layer of fluid is thinner than the mesh resolves.
    ThinFilm,
    /// A multiplier has wrinkled or moved a drop.
    LargeMultipliers,
    /// The Reynolds number is too high for Stokes flow.
    InertiaMatters,
    /// The time step is too long to follow the flow.
    LongStep,
    /// With inertia, the mesh or the time scheme damps a drop more than its viscosity does.
    NumericalDamping,
}

/// Advice about the current state; the run goes on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Warning {
    /// The kind of trouble.
    pub code: WarningCode,
    /// The cause and what to change.
    pub message: String,
    /// Where it is worst.
    pub at: [f64; 2],
    /// What exactly is wrong.
    pub cause: Cause,
    /// The drop that it concerns, if it is one.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "number | null"))]
    pub drop: Option<usize>,
    /// The figures and names behind the message.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number | string>"))]
    pub values: Record,
    /// Changes to the scenario that should help, the best first.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, unknown>[]"))]
    pub remedies: Vec<Record>,
    /// The name of each remedy.
    pub remedy_names: Vec<RemedyName>,
}

/// Milliseconds since the baseline, by phase.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Timings {
    /// Placing the interface in the mesh: cutting it, or moving and generating a fitted one.
    pub cutting: f64,
    /// Assembling and factorising the flow's matrix.
    pub factorising: f64,
    /// Solving with its factors.
    pub solving: f64,
    /// The rest of each step: Newton's method on the interface, and the books.
    pub newton: f64,
}

/// The fluids as the nodes feel them: their velocity is `matrix` times their force, plus `drift`.
/// Vectors hold x0, y0, x1, y1, ... for the nodes of all drops in order.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MobilityMatrix {
    /// Row by row. It is symmetric and positive semi-definite.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub matrix: Vec<f64>,
    /// The velocity that gravity and the walls drive.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub drift: Vec<f64>,
}

/// The linear system of the present flow: `stokes x = load`, and then `flux = coupling x`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Matrices {
    /// A prescribed unknown has a row and a column of the identity.
    pub stokes: SparseMatrix,
    /// A row for each of the interface's nodes.
    pub coupling: SparseMatrix,
    /// The right-hand side.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub load: Vec<f64>,
    /// The flux at each of the interface's nodes, as the solver found it.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub flux: Vec<f64>,
    /// The meaning of each unknown.
    pub unknowns: Unknowns,
}

/// A matrix in compressed rows, as SciPy's `csr_array` takes it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SparseMatrix {
    /// How many rows.
    pub rows: usize,
    /// How many columns.
    pub columns: usize,
    /// Where each row starts among the entries, and where the last ends.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint32Array"))]
    pub indptr: Vec<u32>,
    /// Each entry's column.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint32Array"))]
    pub indices: Vec<u32>,
    /// Each entry's value.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub data: Vec<f64>,
}

/// The unknowns of a linear system, in order.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Unknowns {
    /// What each is.
    pub kind: Vec<UnknownKind>,
    /// Where each belongs: x0, y0, x1, y1, ...
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Float64Array"))]
    pub at: Vec<f64>,
}

/// What an unknown is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum UnknownKind {
    /// The velocity along x at a node.
    U,
    /// The velocity along y at a node.
    V,
    /// The linear pressure at a vertex.
    PVertex,
    /// The constant pressure in a triangle.
    PCell,
    /// The XFEM pressure in a drop.
    PDrop,
}
