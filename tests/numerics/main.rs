//! The solver against outside truth, through its public API alone.
#![cfg(not(target_arch = "wasm32"))]

mod budget;
mod bulk;
mod causes;
mod chosen;
mod cut_cells;
mod edits;
mod exact;
mod extremes;
mod faults;
mod flows;
mod gases;
mod geometry;
mod identities;
mod inertia;
mod laws;
mod measure;
mod own_step;
mod random;
mod real_fluids;
mod reference;
mod released;
mod remedies;
mod revolved;
mod rivals;
mod round_drops;
mod snapshots;
mod spatial;
mod step_length;
mod sweep;
mod tracers;
mod units;
