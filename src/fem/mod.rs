//! Finite elements for the Stokes equations on triangles. Nothing here knows of a drop.

pub mod basis;
mod closed_form;
pub mod element;
pub mod field;
pub mod material;
pub mod space;
