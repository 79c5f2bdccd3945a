//! The dense matrix of one box, and its partial LDL^T factorisation.
//!
//! Matrices are cut into 4 x 4 tiles, each stored as four SIMD columns, and every inner loop
//! streams through memory. There is no pivoting: the dissection's order makes every pivot safe.

use bytemuck::{cast, cast_slice, cast_slice_mut};
use std::array::from_fn;
use wide::{f64x2, f64x4};

/// In a map of rows, an unknown that has none.
pub const ABSENT: u32 = u32::MAX;

/// Half a tile: two rows of four columns.
pub type Strip = [f64x2; 4];
type Tile = [f64x4; 4];
const ZERO: Tile = [f64x4::ZERO; 4];

pub fn padded(count: usize) -> usize {
    count.next_multiple_of(4)
}

/// How many tiles stand before this row of tiles in a lower triangle.
fn before(tile_row: usize) -> usize {
    tile_row * (tile_row + 1) / 2
}

/// Entry (i, j) of a lower triangle is number `row_start(i) + 4 j`.
fn row_start(row: usize) -> usize {
    16 * before(row / 4) + row % 4
}

/// The lower triangle of a symmetric matrix, one row of tiles after another.
#[derive(Default)]
pub struct Symmetric {
    tiles: Vec<Tile>,
    tile_rows: usize,
}

impl Symmetric {
    pub fn add_element<const N: usize>(&mut self, matrix: &[[f64; N]; N], map: &[u32]) {
        let entries: &mut [f64] = cast_slice_mut(&mut self.tiles);
        let places: [Option<Place>; N] = from_fn(|i| (map[i] != ABSENT).then(|| Place::of(map[i])));
        for (i, (values, row)) in matrix.iter().zip(&places).enumerate() {
            let Some(row) = row else { continue };
            for (value, column) in values.iter().zip(&places[..=i]) {
                column.inspect(|column| entries[row.with(*column)] += value);
            }
        }
    }

    pub fn add_complement(&mut self, part: &Symmetric, map: &[u32], places: &mut Vec<Place>) {
        let entries: &mut [f64] = cast_slice_mut(&mut self.tiles);
        places.clear();
        places.extend(map.iter().map(|&row| Place::of(row)));
        // The rows that pad a tile are zero, and may go anywhere.
        places.resize(padded(map.len()), Place::of(0));
        let columns: &[[f64; 4]] = cast_slice(&part.tiles);
        for (tile_row, rows) in places.as_chunks::<4>().0.iter().enumerate() {
            let (left, diagonal) = columns[4 * before(tile_row)..].split_at(4 * tile_row);
            let offsets = rows.map(|row| row.offset);
            let (first, last) = (
                offsets.into_iter().fold(usize::MAX, usize::min),
                offsets.into_iter().fold(0, usize::max),
            );
            for (values, column) in left.iter().zip(places.iter()) {
                // Four rows mostly fall on one side of the diagonal, and then need one test.
                if column.offset <= first {
                    (0..4).for_each(|i| entries[rows[i].start + column.offset] += values[i]);
                } else if column.offset >= last {
                    (0..4).for_each(|i| entries[column.start + offsets[i]] += values[i]);
                } else {
                    (0..4).for_each(|i| entries[rows[i].with(*column)] += values[i]);
                }
            }
            for (j, values) in diagonal[..4].iter().enumerate() {
                (j..4).for_each(|i| entries[rows[i].with(rows[j])] += values[i]);
            }
        }
    }
}

/// An unknown's row in a lower triangle: entry (i, j) is number `start` of i plus `offset` of j.
#[derive(Clone, Copy)]
pub struct Place {
    start: usize,
    offset: usize,
}

impl Place {
    fn of(row: u32) -> Self {
        Self { start: row_start(row as usize), offset: 4 * row as usize }
    }

    #[inline(always)]
    fn with(self, other: Self) -> usize {
        let (below, above) = (self.start + other.offset, other.start + self.offset);
        std::hint::select_unpredictable(other.offset <= self.offset, below, above)
    }
}

/// The eliminated columns of L, four at a time and from the diagonal down, with
/// each diagonal tile inverted; and the inverse of D.
#[derive(Default)]
pub struct Factor {
    pub strips: Vec<Strip>,
    pub inverse_pivots: Vec<[f64x2; 2]>,
}

impl Symmetric {
    /// Empties the matrix, and pads its own unknowns to whole tiles with the identity.
    pub fn start(&mut self, eliminated: usize, boundary: usize) {
        self.tile_rows = eliminated.div_ceil(4) + boundary.div_ceil(4);
        self.tiles.clear();
        self.tiles.resize(before(self.tile_rows), ZERO);
        for row in eliminated..padded(eliminated) {
            cast_slice_mut::<_, f64>(&mut self.tiles)[row_start(row) + 4 * row] = 1.0;
        }
    }

    /// Eliminates the leading unknowns, and gives their factor and the Schur complement, in the
    /// memory of two that are spent.
    pub fn eliminate(
        &mut self,
        eliminated: usize,
        spent: (Factor, Symmetric),
    ) -> Option<(Factor, Symmetric)> {
        let Symmetric { tiles, tile_rows } = self;
        let (rows, own) = (*tile_rows, eliminated.div_ceil(4));
        let mut inverse_pivots: Vec<f64x4> = Vec::with_capacity(own);
        let (Factor { mut strips, .. }, Symmetric { tiles: mut complement, .. }) = spent;
        complement.clear();
        complement.reserve_exact(before(rows - own));
        // The current row of L D.
        let mut scaled = vec![ZERO; own];
        for i in 0..rows {
            let (above, row) = tiles[..before(i + 1)].split_at_mut(before(i));
            for j in 0..=i {
                let other = if j < i { &above[before(j)..] } else { &*row };
                let depth = j.min(own);
                let rest = subtract_product(row[j], &scaled[..depth], &other[..depth]);
                if j >= own {
                    complement.push(rest);
                } else if j < i {
                    scaled[j] = other[j].iter().zip(rest).fold(ZERO, |sum, (inverse, column)| {
                        from_fn(|c| sum[c] + column * inverse.as_array_ref()[c])
                    });
                    row[j] = from_fn(|c| scaled[j][c] * inverse_pivots[j].as_array_ref()[c]);
                } else {
                    let (inverse, pivots) = invert_diagonal(rest)?;
                    row[j] = inverse;
                    inverse_pivots.push(pivots);
                }
            }
        }
        strips.clear();
        strips.reserve_exact(2 * (before(rows) - before(rows - own)));
        for (i, j) in (0..own).flat_map(|j| (j..rows).map(move |i| (i, j))) {
            let [a, b, c, d]: [[f64x2; 2]; 4] = cast(tiles[before(i) + j]);
            strips.extend([[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]]]);
        }
        let inverse_pivots = inverse_pivots.into_iter().map(cast).collect();
        let complement = Symmetric { tiles: complement, tile_rows: rows - own };
        Some((Factor { strips, inverse_pivots }, complement))
    }
}

/// `tile - left right^T` for two rows of tiles. Nearly all of a factorisation is spent here.
#[inline(always)]
fn subtract_product(tile: Tile, left: &[Tile], right: &[Tile]) -> Tile {
    let [mut a, mut b, mut c, mut d] = tile;
    for (&column, row) in left.as_flattened().iter().zip(right.as_flattened()) {
        let row = row.as_array_ref();
        a -= column * row[0];
        b -= column * row[1];
        c -= column * row[2];
        d -= column * row[3];
    }
    [a, b, c, d]
}

/// The inverses of L and D for a symmetric tile L D L^T, of which only the lower triangle is read.
fn invert_diagonal(tile: Tile) -> Option<(Tile, f64x4)> {
    let mut columns = tile.map(f64x4::to_array);
    let mut inverse: [[f64; 4]; 4] = from_fn(|j| from_fn(|i| f64::from(i == j)));
    let mut pivots = [0.0; 4];
    for k in 0..4 {
        let column = columns[k];
        pivots[k] = 1.0 / column[k];
        if !(pivots[k].is_finite() && column[k].is_finite()) {
            return None;
        }
        for i in k + 1..4 {
            let multiple = column[i] * pivots[k];
            (k + 1..=i).for_each(|j| columns[j][i] -= multiple * column[j]);
            (0..=k).for_each(|j| inverse[j][i] -= multiple * inverse[j][k]);
        }
    }
    Some((inverse.map(f64x4::from), pivots.into()))
}
