//! The limits on sizes and magnitudes, and the checks of single numbers against them.

use super::problem::{Checked, Problem, show};

pub const MAX_CELLS: f64 = 65_536.0;
/// In three dimensions: in all, and along one side.
pub const MAX_SPATIAL_CELLS: [f64; 2] = [262_144.0, 256.0];
pub const MAX_DROPS: usize = 16;
/// Of all drops together.
pub const MAX_NODES: usize = 4_096;
/// Of all polygons together, before resampling. This many still fit a saved file.
pub const MAX_POLYGON_POINTS: usize = 8_192;

/// The solver multiplies up to nine or so of these magnitudes, which then stays below 1e300.
pub const PARAMETER: [f64; 2] = [1e-30, 1e30];
pub const LENGTH: [f64; 2] = [1e-15, 1e15];
/// Beyond this, the thinner fluid's terms are lost in the round-off of the thicker one's.
pub const MAX_VISCOSITY_RATIO: f64 = 1e8;
/// In three dimensions the cost of a flow grows as the root of the ratio.
pub const MAX_SPATIAL_RATIO: f64 = 1e3;
/// At this many cells from the origin, a coordinate is still good to about 1e-5 of a cell.
pub const MAX_CELLS_FROM_ORIGIN: f64 = 1e11;
/// The spacing of nodes that suits the mesh.
pub const NODES_PER_CELL: f64 = 1.5;

pub fn check_range(key: &str, value: f64, [low, high]: [f64; 2]) -> Checked<()> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    let (value, low, high) = (show(value), show(low), show(high));
    Err(Problem::new(key, format!("must be between {low} and {high}, not {value}."))
        .breaking("range", &[("value", &value), ("low", &low), ("high", &high)]))
}

fn refuse(key: &str, rule: &str, value: f64) -> Problem {
    let value = show(value);
    Problem::new(key, format!("must be {rule}, not {value}.")).breaking(rule, &[("value", &value)])
}

pub fn check_positive(key: &str, value: f64, range: [f64; 2]) -> Checked<()> {
    if value <= 0.0 {
        return Err(refuse(key, "positive", value));
    }
    check_range(key, value, range)
}

pub fn check_zero_or_more(key: &str, value: f64) -> Checked<()> {
    if value < 0.0 {
        return Err(refuse(key, "zero or more", value));
    }
    if value == 0.0 { Ok(()) } else { check_range(key, value, PARAMETER) }
}

pub fn check_signed(key: &str, values: &[f64], [_, largest]: [f64; 2]) -> Checked<()> {
    values.iter().try_for_each(|&value| check_range(key, value, [-largest, largest]))
}

pub fn check_interval(key: &str, [low, high]: [f64; 2]) -> Checked<()> {
    check_signed(key, &[low, high], LENGTH)?;
    if high - low >= LENGTH[0] {
        return Ok(());
    }
    let (least, low, high) = (show(LENGTH[0]), show(low), show(high));
    let complaint = format!("must be [low, high], at least {least} apart, not [{low}, {high}].");
    Err(Problem::new(key, complaint))
}
