//! The time schemes. They know the interface's physics only as a `law::Law`, and the bulk only as
//! `mobility::Fluids`. Each scheme chooses the data of one `law::Stage`:
//!
//! | Scheme         | Known curve           | Base                  | Rate       | New curve  |
//! |----------------|-----------------------|-----------------------|------------|------------|
//! | Euler          | X^m                   | X^m                   | 1 / dt     | base + d   |
//! | Crank-Nicolson | predicted over dt / 2 | X^m                   | 2 / dt     | base + 2 d |
//! | BDF2           | predicted over dt     | (4 X^m - X^(m-1)) / 3 | 3 / (2 dt) | base + d   |
//!
//! X^m are the nodes after m steps, and d is the displacement that the stage solves for.
//!
//! In the paper's order: `rule` has the last three columns, `step` the whole table, `system` a
//! stage's equations, and `newton` their solution. `fall_back` decides what to do where there is
//! none. `rivals` has other people's steps.

pub mod fall_back;
mod harm;
mod krylov;
mod newton;
mod nodal;
mod progress;
mod rivals;
mod rule;
mod solution;
mod stage;
mod step;
mod system;
#[cfg(test)]
mod tests;
mod woodbury;

pub use nodal::{Nodal, Nodes};
pub use rule::Rule;
pub use solution::{Failure, Point, Solution, Solved, Unstable};
pub use step::Step;
