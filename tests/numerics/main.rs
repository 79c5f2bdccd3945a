//! The solver against outside truth, through its public API alone.
#![cfg(not(target_arch = "wasm32"))]

mod exact;
mod extremes;
mod geometry;
mod identities;
mod measure;
mod random;
mod reference;
