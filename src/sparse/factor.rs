//! One box's factor, laid out for the solves that read it.
//!
//! A factor that stays in the cache is read fastest as one stream. From main memory, a core fetches
//! four streams 1.7 times as fast as one. The layout changes no result.

use super::tile::{Tile, before};
use bytemuck::{cast, cast_slice_mut};
use std::array::from_fn;
use wide::f64x2;

/// In tiles, the shortest factor that pays as four streams, if it is one box's own.
const LONG: usize = 64;
/// The same for a factor that is shared, and so fetched once for many boxes.
const LONG_IF_SHARED: usize = 1_250;

/// Half a tile: two rows of four columns.
pub type Strip = [f64x2; 4];

/// The eliminated columns of L, four at a time and from the diagonal down, with
/// each diagonal tile inverted; and the inverse of D.
#[derive(Default)]
pub struct Factor {
    strips: Vec<Strip>,
    is_spread: bool,
    pub inverse_pivots: Vec<[f64x2; 2]>,
}

/// What decides whether a factor will have to come from main memory.
#[derive(Clone, Copy)]
pub struct Usage {
    /// Whether the whole system's factors exceed the cache.
    pub is_large: bool,
    pub is_shared: bool,
}

pub enum Layout<'a> {
    Packed(&'a [Strip]),
    Spread(Spread<'a>),
}

impl Factor {
    /// Copies L from a `panel` that has it row by row, in tiles.
    #[inline(never)]
    pub fn store(&mut self, panel: &[Tile], [rows, own]: [usize; 2], usage: Usage) {
        let length = before(rows) - before(rows - own);
        let long = if usage.is_shared { LONG_IF_SHARED } else { LONG };
        self.is_spread = usage.is_large && length >= long;
        self.strips.reserve_exact((2 * length).saturating_sub(self.strips.len()));
        self.strips.resize(2 * length, [f64x2::ZERO; 4]);
        let (quarters, mut next) = (cast_slice_mut::<_, [f64x2; 2]>(&mut self.strips), 0);
        for j in 0..own {
            let mut at = before(j) + j;
            for i in j..rows {
                let columns @ [a, b, c, d]: [[f64x2; 2]; 4] = cast(panel[at]);
                if self.is_spread {
                    (0..4).for_each(|c| quarters[c * length + next] = columns[c]);
                } else {
                    let strips = [[a[0], b[0]], [c[0], d[0]], [a[1], b[1]], [c[1], d[1]]];
                    quarters[4 * next..][..4].copy_from_slice(&strips);
                }
                (at, next) = (at + own.min(i + 1), next + 1);
            }
        }
    }

    /// Some bits from where a solve in this direction starts to read.
    pub fn touch(&self, is_forward: bool) -> u64 {
        let strip = if is_forward { self.strips.first() } else { self.strips.last() };
        let pairs = strip.map(|strip| strip[0]).zip(self.inverse_pivots.first());
        pairs.map_or(0, |(a, b)| (a + b[0]).to_array()[0].to_bits())
    }

    #[inline(always)]
    pub fn layout(&self) -> Layout<'_> {
        if !self.is_spread {
            return Layout::Packed(&self.strips);
        }
        let count = self.strips.len();
        Layout::Spread(Spread(from_fn(|c| &self.strips.as_flattened()[c * count..][..count])))
    }
}

/// A run of strips, in either layout.
pub trait Strips: Copy {
    fn part(self, start: usize, count: usize) -> Self;
    fn at(self, index: usize) -> Strip;
    /// Going forwards this is faster than `at`; going backwards it is slower.
    fn all(self) -> impl Iterator<Item = Strip>;

    /// The diagonal tile at `start`, and the `count` strips below it.
    #[inline(always)]
    fn column(self, start: usize, count: usize) -> ([Strip; 2], Self) {
        let diagonal = self.part(start, 2);
        ([diagonal.at(0), diagonal.at(1)], self.part(start + 2, count))
    }
}

impl Strips for &[Strip] {
    #[inline]
    fn part(self, start: usize, count: usize) -> Self {
        &self[start..][..count]
    }

    fn at(self, index: usize) -> Strip {
        self[index]
    }

    fn all(self) -> impl Iterator<Item = Strip> {
        self.iter().copied()
    }
}

/// The strips' first columns, their second ones, and so on.
#[derive(Clone, Copy)]
pub struct Spread<'a>([&'a [f64x2]; 4]);

impl Strips for Spread<'_> {
    #[inline(always)]
    fn part(self, start: usize, count: usize) -> Self {
        Self(from_fn(|c| &self.0[c][start..][..count]))
    }

    #[inline(always)]
    fn at(self, index: usize) -> Strip {
        from_fn(|c| self.0[c][index])
    }

    #[inline(always)]
    fn all(self) -> impl Iterator<Item = Strip> {
        let [a, b, c, d] = self.0;
        a.iter().zip(b).zip(c).zip(d).map(|(((a, b), c), d)| [*a, *b, *c, *d])
    }
}
