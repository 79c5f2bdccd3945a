//! A scenario with every default filled in.
//!
//! The TypeScript types and the JSON Schema are generated from this file, doc comments included.
//! `scripts/schema` compiles it alone, so it must not use the rest of the crate.

use serde::{
    Deserialize, Deserializer, Serialize,
    de::{SeqAccess, Visitor, value::SeqAccessDeserializer},
};
use std::fmt;

/// A complete, validated description of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub struct Scenario {
    /// The version of the format: 1.
    pub(crate) version: u32,
    /// What moves the interface.
    pub(crate) flow: FlowKind,
    /// The box and its walls.
    pub(crate) domain: Domain,
    /// The bulk mesh and its finite element spaces.
    pub(crate) mesh: MeshOptions,
    /// The shapes at the start.
    pub(crate) drops: Vec<DropSpec>,
    /// The fluid in the drops.
    pub(crate) inside: Fluid,
    /// The fluid around the drops.
    pub(crate) outside: Fluid,
    /// The energy of the interface per unit length or area, gamma. Zero or more.
    pub(crate) surface_tension: f64,
    /// An insoluble surfactant on the interfaces, or null. `surfaceTension` is then that of a clean one.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Surfactant | null"))]
    pub(crate) surfactant: Option<Surfactant>,
    /// An inextensible membrane in place of the surface tension, or null.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Membrane | null"))]
    pub(crate) membrane: Option<Membrane>,
    /// The acceleration of gravity along x and y, and in `3d` along z.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[number, number] & { 2?: number }"))]
    #[cfg_attr(feature = "schema", schemars(length(min = 2, max = 3)))]
    pub(crate) gravity: Vec<f64>,
    /// Whether the fluids have momentum: Navier-Stokes flow, starting from rest.
    pub(crate) inertia: bool,
    /// Whether nodes are added and removed to suit the mesh, and a neck on the axis splits.
    pub(crate) adapt: bool,
    /// How the nodes move. Any but `bgn` implies the scheme `euler`, and preserves `none`.
    pub(crate) method: Method,
    /// The time discretisation.
    pub(crate) scheme: Scheme,
    /// The identities to enforce.
    pub(crate) preserve: Preserve,
    /// How `cn` and `bdf2` predict the curve that they solve on.
    pub(crate) predictor: Predictor,
    /// The time step.
    pub(crate) dt: f64,
    /// Where a player stops. A step may go past it.
    pub(crate) end_time: f64,
}

/// What moves the interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FlowKind {
    /// Two viscous fluids, with or without inertia.
    Stokes,
    /// No fluid: the normal speed is gamma times the curvature.
    CurveShortening,
    /// No fluid: the normal speed is minus gamma times the surface Laplacian of the curvature.
    SurfaceDiffusion,
}

/// The box and its walls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct Domain {
    /// The left and right walls.
    pub x: [f64; 2],
    /// The bottom and top walls.
    pub y: [f64; 2],
    /// In `3d`, the back and the front. The box repeats along x and z, between plates at the ends of y.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<[f64; 2]>,
    /// The velocity on all walls.
    pub walls: Walls,
    /// A rectangle left out of the box, or null for none.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Hole | null"))]
    pub hole: Option<Hole>,
    /// Whether the box is a plane, is turned about its left side, or has a depth.
    pub geometry: Geometry,
    /// The walls along which the fluids slide freely.
    pub slip: Vec<Side>,
}

/// What the box and the outlines in it stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Geometry {
    /// A two-dimensional flow.
    Planar,
    /// A three-dimensional flow, symmetric about the axis x = 0.
    Axisymmetric,
    /// Any three-dimensional flow between two plates.
    #[serde(rename = "3d")]
    Spatial,
}

/// One of the outer walls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Side {
    /// The least x.
    Left,
    /// The greatest x.
    Right,
    /// The least y.
    Bottom,
    /// The greatest y.
    Top,
}

/// A rectangle at least one cell from the outer walls. On an unfitted mesh it lies on mesh lines.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct Hole {
    /// Its left and right sides.
    pub x: [f64; 2],
    /// Its bottom and top sides.
    pub y: [f64; 2],
}

/// The velocity on all walls.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Walls {
    /// u = 0.
    NoSlip,
    /// u = (s (y - y_mid), 0), for the shear rate s.
    Shear(f64),
    /// u = a x / |x|^2 about the hole's centre, for the strength a.
    Source(f64),
    /// u = e (x - x_mid, y_mid - y), for the rate e. Revolved, u = e (-x / 2, y - y_mid).
    Extension(f64),
}

/// The bulk mesh and its finite element spaces.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub(crate) struct MeshOptions {
    /// Whether the mesh follows the interface.
    pub kind: MeshKind,
    /// The side of a square cell, rounded so that a whole number fits each way.
    pub h: f64,
    /// The pressure space. The velocity is always P2.
    pub pressure: PressureSpace,
    /// Whether the pressure may jump across each interface.
    pub xfem: bool,
    /// How a triangle that an interface cuts stands for the two fluids in it.
    pub cut_cells: CutCells,
}

/// Whether the mesh follows the interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum MeshKind {
    /// A fixed uniform mesh that the interface cuts.
    Unfitted,
    /// A moving mesh whose edges include the interface's segments.
    Fitted,
}

/// The pressure space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) enum PressureSpace {
    /// The sum of the other two.
    #[serde(rename = "P1+P0")]
    P1P0,
    /// Continuous, and linear on each triangle.
    P1,
    /// Constant on each triangle.
    P0,
}

/// How a triangle that an interface cuts stands for the two fluids in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum CutCells {
    /// The average of the two phases, as in the paper.
    Mean,
    /// Weighted by the exact area of each phase.
    Fraction,
    /// As `fraction`, but shear across the interface meets the harmonic mean of the viscosities.
    Layered,
    /// As `layered`, and the stress jumps within the triangle by the force on the interface.
    Jump,
}

/// One drop: an `ellipse` or a `polygon`, or in `3d` an `ellipsoid`. Once resolved, all but a
/// polygon have `nodes`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct DropSpec {
    /// An ellipse with its axes along x and y.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ellipse: Option<Ellipse>,
    /// The corners of an outline, in either orientation. A flat list x0, y0, x1, ... is read too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polygon: Option<Vec<[f64; 2]>>,
    /// An ellipsoid with its axes along x, y and z.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ellipsoid: Option<Ellipsoid>,
    /// How many nodes to place on the shape. Without it a polygon is used as given, and the others
    /// get about 1.5 a cell. An ellipsoid gets the nearest of 12, 42, 92, 162, ..., 10 k^2 + 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<usize>,
    /// How the nodes are spread.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Spacing"))]
    pub spacing: Spacing,
    /// This drop's own coverage with surfactant: one number, or one for each segment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
}

/// The share of an interface that a surfactant covers, from 0 to below 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub(crate) enum Coverage {
    /// The same everywhere.
    Uniform(f64),
    /// Segment j runs from node j to node j + 1, or along a polygon's side j.
    Segments(Vec<f64>),
}

/// A derived reader of either form would lose the key that a complaint is about.
impl<'de> Deserialize<'de> for Coverage {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Coverage;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a number or a list of numbers")
            }

            fn visit_f64<E>(self, value: f64) -> Result<Coverage, E> {
                Ok(Coverage::Uniform(value))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, values: A) -> Result<Coverage, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(values)).map(Coverage::Segments)
            }
        }

        deserializer.deserialize_any(Either)
    }
}

/// An insoluble surfactant. At the coverage c, the tension is gamma (1 + elasticity ln(1 - c)).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct Surfactant {
    /// The share of the interface that it covers at the start, from 0 to below 1.
    pub coverage: f64,
    /// How strongly it lowers the tension. Zero or more.
    pub elasticity: f64,
    /// Its diffusivity along the interface. Zero or more.
    pub diffusivity: f64,
}

/// A planar membrane that cannot stretch, and resists bending.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct Membrane {
    /// The modulus B. The energy is B / 2 times the integral of the squared curvature. Positive.
    pub bending: f64,
}

/// An ellipse with its axes along x and y.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Ellipse {
    /// Its centre.
    pub center: [f64; 2],
    /// Half its width and half its height.
    pub semi_axes: [f64; 2],
}

/// An ellipsoid with its axes along x, y and z.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Ellipsoid {
    /// Its centre.
    pub center: [f64; 3],
    /// Half its width, its height and its depth.
    pub semi_axes: [f64; 3],
}

/// How a drop's nodes are spread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Spacing {
    /// Equal chords.
    #[default]
    Arclength,
    /// Node k of K at the angle 2 pi k / K, anticlockwise. For ellipses only.
    Angle,
}

/// One phase.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub(crate) struct Fluid {
    /// The dynamic viscosity mu. Positive.
    pub viscosity: f64,
    /// The density rho, zero or more. Without inertia it acts only through gravity.
    pub density: f64,
}

/// How the nodes move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// Across the interface with the flow, and along it as Barrett, Garcke and Nürnberg have it.
    Bgn,
    /// With the flow of the old shape's tension: front tracking. Long steps blow up.
    Explicit,
    /// With the flow of the new shape's tension: Dziuk's step.
    Dziuk,
    /// As `bgn`, with normals averaged over the step, which sweep exactly the flux.
    WeightedNormals,
    /// As `bgn`, and then each drop is scaled about its centroid to its old area.
    Rescaled,
}

/// The time discretisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scheme {
    /// Backward Euler: first order.
    Euler,
    /// Crank-Nicolson: second order.
    Cn,
    /// The two-step backward difference: second order.
    Bdf2,
}

/// Which of the two identities Lagrange multipliers enforce.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Preserve {
    /// The energy identity and each drop's area.
    Both,
    /// The energy identity alone.
    Energy,
    /// Each drop's area alone.
    Volume,
    /// Neither: with Euler steps, the scheme of Barrett, Garcke and Nürnberg.
    None,
}

/// How a second-order scheme predicts the curve that it solves on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Predictor {
    /// One linear step, without multipliers.
    Bgn,
    /// One Euler step with the multipliers of `preserve`.
    Euler,
}
