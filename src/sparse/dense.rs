//! The dense matrix of one box, and its partial LDL^T factorisation.
//!
//! Matrices are cut into 4 x 4 tiles, each stored as four SIMD columns, and every inner loop
//! streams through memory. There is no pivoting: the dissection's order makes every pivot safe.

use super::{
    factor::{Factor, Usage},
    tile::{Tile, before},
};
use bytemuck::{cast, cast_ref, cast_slice, cast_slice_mut};
use std::{array::from_fn, mem::replace};
use wide::{f64x2, f64x4};

/// In a map of rows, an unknown that has none.
pub const ABSENT: u32 = u32::MAX;

const ZERO: Tile = [f64x4::ZERO; 4];

pub fn padded(count: usize) -> usize {
    count.next_multiple_of(4)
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
    #[inline(never)]
    pub fn add_element<const N: usize>(&mut self, matrix: &[[f64; N]; N], mut targets: &[u16]) {
        let entries: &mut [f64] = cast_slice_mut(&mut self.tiles[..before(self.tile_rows)]);
        // Two rows and two columns at a time, since the loops cost more than the sums.
        let mut add = |target: u16, value: f64| {
            entries.get_mut(usize::from(target)).into_iter().for_each(|entry| *entry += value);
        };
        for (i, rows) in matrix.as_chunks::<2>().0.iter().enumerate() {
            let blocks;
            (blocks, targets) = targets.split_at(4 * (i + 1));
            let [upper, lower] = rows.each_ref().map(|row| row.as_chunks::<2>().0);
            for ((upper, lower), &[a, b, c, d]) in upper.iter().zip(lower).zip(blocks.as_chunks().0)
            {
                add(a, upper[0]);
                add(b, upper[1]);
                add(c, lower[0]);
                add(d, lower[1]);
            }
        }
    }

    pub fn add_complement(&mut self, part: &Symmetric, map: &[u32], places: &mut Vec<Place>) {
        places.clear();
        places.extend(map.iter().map(|&row| Place::of(row)));
        // The rows that pad a tile are zero, and may go anywhere.
        places.resize(padded(map.len()), Place::of(0));
        // A node's two velocities mostly stay side by side, and then move as one SIMD value.
        let is_pair = |&&[a, b]: &&[u32; 2]| a % 2 == 0 && b == a + 1;
        let paired = map.as_chunks().0.iter().take_while(is_pair).count();
        let (pairs, columns) =
            (places.as_chunks::<2>().0, cast_slice::<_, [[f64x2; 2]; 2]>(&part.tiles));
        for (i, &[upper, lower]) in pairs.iter().enumerate() {
            let blocks = columns[2 * before(i / 2)..].iter().map(|[a, b]| [a[i % 2], b[i % 2]]);
            let mut blocks = blocks.zip(&pairs[..=i]);
            if i < paired {
                let halves: &mut [f64x2] = cast_slice_mut(&mut self.tiles);
                for ([a, b], &[left, _]) in blocks {
                    let (at, a, b) = if left.offset <= upper.offset {
                        (upper.start + left.offset, a, b)
                    } else {
                        let [a, b] = [a.to_array(), b.to_array()];
                        (left.start + upper.offset, [a[0], b[0]].into(), [a[1], b[1]].into())
                    };
                    let column = &mut halves[at / 2..][..3];
                    column[0] += a;
                    column[2] += b;
                }
                continue;
            }
            let entries: &mut [f64] = cast_slice_mut(&mut self.tiles);
            for ([a, b], &[left, right]) in blocks.by_ref().take(i) {
                let [a, b] = [a.to_array(), b.to_array()];
                entries[upper.with(left)] += a[0];
                entries[lower.with(left)] += a[1];
                entries[upper.with(right)] += b[0];
                entries[lower.with(right)] += b[1];
            }
            for ([a, b], _) in blocks {
                entries[upper.with(upper)] += a.to_array()[0];
                entries[lower.with(upper)] += a.to_array()[1];
                entries[lower.with(lower)] += b.to_array()[1];
            }
        }
    }
}

/// Where the entries in the lower triangle of each element's matrix go, in blocks of two by two, given
/// the rows of each one's `width` unknowns. Those are even in number. A leaf is small enough for sixteen bits, and
/// their largest value lies outside it.
pub fn targets(rows: &[u32], width: usize) -> Vec<u16> {
    let mut targets = Vec::with_capacity(rows.len() / width * target_count(width));
    for map in rows.chunks(width) {
        let target = |i: usize, j: usize| match map[i].max(map[j]) {
            row if row == ABSENT || j > i => u16::MAX,
            row => row_start(row as usize) as u16 + 4 * map[i].min(map[j]) as u16,
        };
        for i in (0..map.len()).step_by(2) {
            for j in (0..=i).step_by(2) {
                targets.extend([
                    target(i, j),
                    target(i, j + 1),
                    target(i + 1, j),
                    target(i + 1, j + 1),
                ]);
            }
        }
    }
    targets
}

pub fn target_count(unknowns: usize) -> usize {
    4 * before(unknowns / 2)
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

impl Symmetric {
    /// Sizes the matrix, which is empty, and pads its own unknowns to whole tiles with the identity.
    pub fn start(&mut self, eliminated: usize, boundary: usize) {
        self.tile_rows = eliminated.div_ceil(4) + boundary.div_ceil(4);
        self.tiles.resize(self.tiles.len().max(before(self.tile_rows)), ZERO);
        for row in eliminated..padded(eliminated) {
            cast_slice_mut::<_, f64>(&mut self.tiles)[row_start(row) + 4 * row] = 1.0;
        }
    }

    /// A matrix and a buffer with room for boxes of these sizes, as [`Self::start`] takes them.
    /// Growing instead would leave holes in the heap, which wasm never gives back.
    pub fn with_room(sizes: impl Iterator<Item = [usize; 2]>) -> (Self, Vec<Tile>) {
        let (mut matrix, mut buffer) = (0, 0);
        for [own, rest] in sizes.map(|size| size.map(|count| count.div_ceil(4))) {
            matrix = matrix.max(before(own + rest));
            buffer = buffer.max(own + before(own + rest) - before(rest));
        }
        (Self { tiles: Vec::with_capacity(matrix), tile_rows: 0 }, Vec::with_capacity(buffer))
    }

    /// Eliminates the leading unknowns, and gives their factor and the Schur complement, in the
    /// memory of two that are spent. Success leaves the matrix empty, since each tile is cleared
    /// as it is read.
    pub fn eliminate(
        &mut self,
        eliminated: usize,
        usage: Usage,
        spent: (Factor, Symmetric),
        buffer: &mut Vec<Tile>,
    ) -> Option<(Factor, Symmetric)> {
        let (rows, own) = (self.tile_rows, eliminated.div_ceil(4));
        let (mut factor, Symmetric { tiles: mut complement, .. }) = spent;
        let length = before(rows) - before(rows - own);
        factor.inverse_pivots.clear();
        factor.inverse_pivots.reserve_exact(own);
        complement.clear();
        complement.reserve_exact(before(rows - own));
        buffer.resize(buffer.len().max(own + length), ZERO);
        // The current row of L D, and L row by row.
        let (scaled, panel) = buffer.split_at_mut(own);
        let mut filled = 0;
        for i in 0..rows {
            let given = &mut self.tiles[before(i)..before(i + 1)];
            let (above, row) = panel.split_at_mut(filled);
            divide_row(above, [given, row, scaled], &factor.inverse_pivots);
            filled += own.min(i + 1);
            if i < own {
                let rest = replace(&mut given[i], [opaque_zero(); 4]);
                let (left, right) = (scaled[..i].as_flattened(), row.as_flattened());
                let (inverse, pivots) = invert_diagonal(subtract_product(rest, left, right))?;
                row[i] = inverse;
                factor.inverse_pivots.push(pivots);
            } else {
                let scaled = &scaled.as_flattened()[..eliminated];
                complete_row(&mut given[own..], scaled, &panel[before(own)..], &mut complement);
            }
        }
        factor.store(panel, [rows, own], usage);
        Some((factor, Symmetric { tiles: complement, tile_rows: rows - own }))
    }
}

/// Turns the start of the `given` row into a `row` of L, as far as there are pivots, and gives L D as
/// `scaled`. This and the next stay apart from their caller, so that their loops have the registers
/// to themselves.
#[inline(never)]
fn divide_row(
    mut above: &[Tile],
    [given, row, scaled]: [&mut [Tile]; 3],
    inverse_pivots: &[[f64x2; 2]],
) {
    let zero = opaque_zero();
    for (j, ((given, tile), pivots)) in given.iter_mut().zip(row).zip(inverse_pivots).enumerate() {
        let other;
        (other, above) = above.split_at(j + 1);
        let (left, right) = (scaled[..j].as_flattened(), other.as_flattened());
        let [a, b, c, d] = subtract_product(replace(given, [zero; 4]), left, right);
        // The inverse of the diagonal tile is lower triangular, with ones on its diagonal.
        let [x, y, z, _] = other[j].each_ref().map(f64x4::as_array_ref);
        scaled[j] = [a, a * x[1] + b, a * x[2] + b * y[2] + c, a * x[3] + b * y[3] + c * z[3] + d];
        let pivots: &[f64; 4] = cast_ref(pivots);
        *tile = from_fn(|c| scaled[j][c] * pivots[c]);
    }
}

/// Appends the `rest` of a row to the Schur complement. `panel` has L's rows for those tiles.
#[inline(never)]
fn complete_row(rest: &mut [Tile], scaled: &[f64x4], panel: &[Tile], complement: &mut Vec<Tile>) {
    let (width, zero, mut panel) = (padded(scaled.len()), opaque_zero(), panel.as_flattened());
    complement.extend(rest.iter_mut().map(|tile| {
        let other;
        (other, panel) = panel.split_at(width);
        subtract_product(replace(tile, [zero; 4]), scaled, other)
    }));
}

/// A tile of known zeros would be stored by `memory.fill`, which in V8 is a call out of the module.
fn opaque_zero() -> f64x4 {
    cast([std::hint::black_box(f64x2::ZERO); 2])
}

/// `tile - left right^T` for the columns of two rows of tiles. Nearly all of a factorisation is spent here.
#[inline(always)]
fn subtract_product(tile: Tile, left: &[f64x4], right: &[f64x4]) -> Tile {
    let [mut a, mut b, mut c, mut d] = tile;
    // Unrolled any further, V8 does all the loads first and spills them.
    for (&column, row) in left.iter().zip(right) {
        let row = row.as_array_ref();
        a -= column * row[0];
        b -= column * row[1];
        c -= column * row[2];
        d -= column * row[3];
    }
    [a, b, c, d]
}

/// The inverses of L and D for a symmetric tile L D L^T, of which only the lower triangle is read.
fn invert_diagonal(tile: Tile) -> Option<(Tile, [f64x2; 2])> {
    let [[d0, a1, a2, a3], [_, b1, b2, b3], [_, _, c2, c3], [.., last]] = tile.map(f64x4::to_array);
    let p0 = 1.0 / d0;
    let [l10, l20, l30] = [a1 * p0, a2 * p0, a3 * p0];
    let [d1, b2, b3] = [b1 - l10 * a1, b2 - l20 * a1, b3 - l30 * a1];
    let p1 = 1.0 / d1;
    let [l21, l31] = [b2 * p1, b3 * p1];
    let [d2, c3] = [c2 - l20 * a2 - l21 * b2, c3 - l30 * a2 - l31 * b2];
    let p2 = 1.0 / d2;
    let l32 = c3 * p2;
    let d3 = last - l30 * a3 - l31 * b3 - l32 * c3;
    let pivots = [p0, p1, p2, 1.0 / d3];
    let i20 = l21 * l10 - l20;
    let inverse = [
        [1.0, -l10, i20, l31 * l10 - l30 - l32 * i20],
        [0.0, 1.0, -l21, l32 * l21 - l31],
        [0.0, 0.0, 1.0, -l32],
        [0.0, 0.0, 0.0, 1.0],
    ];
    // A pivot that is infinite has the inverse zero.
    let is_sound = pivots.iter().all(|pivot| pivot.is_finite() && *pivot != 0.0);
    is_sound.then(|| (cast(inverse), cast(pivots)))
}
