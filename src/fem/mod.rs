//! Finite elements for the Stokes equations on triangles, and splines on a grid. Nothing here knows
//! of a drop.

pub mod basis;
mod closed_form;
pub mod element;
pub mod field;
pub mod material;
pub mod space;
pub mod spline;
