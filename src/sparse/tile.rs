//! The unit in which dense matrices and their factors are stored.

use wide::f64x4;

/// A 4 x 4 block, as four SIMD columns.
pub type Tile = [f64x4; 4];

/// How many tiles stand before this row of tiles in a lower triangle.
pub fn before(tile_row: usize) -> usize {
    tile_row * (tile_row + 1) / 2
}
