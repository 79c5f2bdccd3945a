//! The Fourier transform along the plates, of coefficients that lie in a few patches.
//!
//! It is real: along each axis a mode is a cosine and a sine about the middle of the first patch.
//! The quadratic splines take (cos, sin) at their centres and the cubic ones (sin, -cos), so that a
//! difference quotient only scales the pair. The four products of those along x and z are the lanes
//! of a [`Level`], and each is a Stokes problem of its own.
//!
//! Each lane is even or odd along each axis, so a patch is first folded onto one quadrant. The sums
//! over what remains are taken directly. A drop spans few coefficients, so this is several times
//! faster than an FFT of whole planes, and it does not care for the factors of the count of cells.

use super::modes::Level;
use crate::fem::spline::{Grid, Patch, degree};
use std::f64::consts::PI;
use wide::f64x4;

/// A number for each lane: for the quadratic splines, and for the cubic ones.
type Factors = [f64x4; 2];

/// A pair along x or along z, in the lanes of its products with the other axis's pair.
fn lanes(axis: usize, [a, b]: [f64; 2]) -> f64x4 {
    f64x4::new(if axis == 0 { [a, b, a, b] } else { [a, a, b, b] })
}

/// The waves along one periodic axis, where some patches reach.
pub struct Folded<const AXIS: usize> {
    /// How many distances from the middle are reached.
    pub length: usize,
    /// By patch and degree: each spline's place among those distances, and its sign in each lane.
    places: Vec<[Vec<(usize, f64x4)>; 2]>,
    /// The waves' values, wave by wave; and distance by distance, over their squared norms.
    analysis: Vec<Factors>,
    synthesis: Vec<Factors>,
}

impl<const AXIS: usize> Folded<AXIS> {
    fn new(grid: &Grid, patches: &[Patch], middle: &Patch) -> Self {
        let (count, waves) = (grid.cells[AXIS], grid.cells[AXIS] / 2 + 1);
        let middle = middle.first[AXIS] + (middle.size[AXIS] as i64 - 1) / 2;
        let mut distances = Vec::new();
        let mut place = |index: i64, degree: usize| {
            // In half cells. A quadratic spline's centre lies half a cell beyond a cubic one's.
            let ahead = 2 * (index - middle).rem_euclid(count as i64) as usize + 1 - degree;
            let (distance, sign) =
                if ahead <= count { (ahead, 1.0) } else { (2 * count - ahead, -1.0) };
            let place = distances.iter().position(|&known| known == distance / 2);
            let place = place.unwrap_or_else(|| {
                distances.push(distance / 2);
                distances.len() - 1
            });
            (place, lanes(AXIS, [[1.0, sign], [sign, 1.0]][degree]))
        };
        let of_patch = |patch: &Patch| {
            [0, 1].map(|degree| {
                let splines = 0..(patch.size[AXIS] - 1 + degree) as i64;
                splines.map(|k| place(patch.first[AXIS] + k, degree)).collect()
            })
        };
        let places = patches.iter().map(of_patch).collect();

        let circle: Vec<_> =
            (0..2 * count).map(|k| (PI * k as f64 / count as f64).sin_cos()).collect();
        let value = |wave: usize, distance: usize| {
            let [(s, c), (sine, cosine)] =
                [1, 0].map(|half| circle[wave * (2 * distance + half) % (2 * count)]);
            [lanes(AXIS, [c, s]), lanes(AXIS, [sine, -cosine])]
        };
        let length = distances.len();
        let analysis =
            (0..waves * length).map(|k| value(k / length, distances[k % length])).collect();
        let scaled = |k: usize| {
            let share = if (2 * (k % waves)).is_multiple_of(count) { 1.0 } else { 2.0 };
            value(k % waves, distances[k / waves]).map(|value| value * (share / count as f64))
        };
        Self { length, places, analysis, synthesis: (0..waves * length).map(scaled).collect() }
    }

    /// One wave's part in each of some folded lines.
    pub fn analyse(&self, wave: usize, lines: &[Level], parts: &mut [Level]) {
        let values = &self.analysis[wave * self.length..][..self.length];
        for (part, line) in parts.iter_mut().zip(lines.chunks_exact(self.length)) {
            *part = Self::sum(values, line);
        }
    }

    /// The folded line that has these parts of the waves.
    pub fn synthesise<'a>(&self, parts: &[Level], line: impl Iterator<Item = &'a mut Level>) {
        for (level, values) in line.zip(self.synthesis.chunks_exact(parts.len())) {
            *level = Self::sum(values, parts);
        }
    }

    #[inline(always)]
    fn sum(values: &[Factors], levels: &[Level]) -> Level {
        let [mut u, mut v, mut w] = [f64x4::ZERO; 3];
        for (value, level) in values.iter().zip(levels) {
            u += level[0] * value[degree(0, AXIS)];
            v += level[1] * value[degree(1, AXIS)];
            w += level[2] * value[degree(2, AXIS)];
        }
        [u, v, w]
    }
}

/// Which part of the grid some patches reach. Folded, it is a list of levels in which x runs
/// fastest, then z, then the plane.
pub struct Reach {
    patches: Vec<Patch>,
    /// The planes y = const, in ascending order.
    pub planes: Vec<usize>,
    pub x: Folded<0>,
    pub z: Folded<2>,
}

impl Reach {
    /// A load's reach and its answer's must be folded about the `middle` of the same patch.
    pub fn new(grid: &Grid, patches: &[Patch], middle: &Patch) -> Self {
        let holds = |y: usize, patch: &Patch| {
            (0..patch.size[1] as i64).contains(&(y as i64 - patch.first[1]))
        };
        let planes =
            (0..grid.cells[1] + 3).filter(|&y| patches.iter().any(|patch| holds(y, patch)));
        let (x, z) = (Folded::new(grid, patches, middle), Folded::new(grid, patches, middle));
        Self { patches: patches.to_vec(), planes: planes.collect(), x, z }
    }

    pub fn fold(&self, load: &[f64], folded: &mut Vec<Level>) {
        folded.clear();
        folded.resize(self.planes.len() * self.z.length * self.x.length, [f64x4::ZERO; 3]);
        self.rows(&mut |row, component, start, places, signs| {
            let line = &mut folded[start..];
            for (&(x, sign), &value) in places.iter().zip(&load[row..]) {
                line[x][component] += sign * signs * value;
            }
        });
    }

    pub fn unfold(&self, folded: &[Level]) -> Vec<f64> {
        let mut values = vec![0.0; self.patches.last().map_or(0, Patch::end)];
        self.rows(&mut |row, component, start, places, signs| {
            let line = &folded[start..];
            for (&(x, sign), value) in places.iter().zip(&mut values[row..]) {
                *value = (line[x][component] * sign * signs).reduce_add();
            }
        });
        values
    }

    /// Visits each row of coefficients along x.
    fn rows(&self, visit: &mut Visit) {
        for (index, patch) in self.patches.iter().enumerate() {
            let lowest = self.planes.partition_point(|&y| (y as i64) < patch.first[1]);
            for component in 0..3 {
                let along_x = &self.x.places[index][degree(component, 0)];
                for (z, &(place, signs)) in
                    self.z.places[index][degree(component, 2)].iter().enumerate()
                {
                    for y in 0..patch.size[1] {
                        let start = ((lowest + y) * self.z.length + place) * self.x.length;
                        visit(patch.row(component, y, z), component, start, along_x, signs);
                    }
                }
            }
        }
    }
}

/// Takes a row's start in the patches' list, its component, its folded line's start, its places in
/// that line, and its signs from the fold along z.
type Visit<'a> = dyn FnMut(usize, usize, usize, &[(usize, f64x4)], f64x4) + 'a;
