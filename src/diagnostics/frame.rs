//! The solver's coordinates, and numbers and places as messages give them.

use super::finding::Finding;
use crate::{
    interface::{Point, Vector},
    record::record,
    scenario::Scenario,
};
use nalgebra::SVector;

pub fn rounded(value: f64, digits: usize) -> f64 {
    let decimals = digits - 1;
    // Adding zero turns -0 into 0.
    format!("{value:.decimals$e}").parse().unwrap_or(value) + 0.0
}

/// Without an exponent where that reads better.
pub fn number(value: f64, digits: usize) -> String {
    let rounded = rounded(value, digits);
    if rounded == 0.0 || (1e-3..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A point of two or three dimensions, as plain numbers.
pub trait Coordinates: Vector + PartialEq {
    const DIMENSION: usize;

    fn coordinates(&self) -> &[f64];

    /// The point whose coordinate along each axis is `along(axis)`.
    fn from_axes(along: impl Fn(usize) -> f64) -> Self;

    /// The points of a flat list.
    fn list(values: &[f64]) -> impl Iterator<Item = Self> {
        values.chunks_exact(Self::DIMENSION).map(|point| Self::from_axes(|axis| point[axis]))
    }

    fn flatten(points: &[Self]) -> Vec<f64> {
        points.iter().flat_map(Self::coordinates).copied().collect()
    }
}

impl<const D: usize> Coordinates for SVector<f64, D> {
    const DIMENSION: usize = D;

    fn coordinates(&self) -> &[f64] {
        self.as_slice()
    }

    fn from_axes(along: impl Fn(usize) -> f64) -> Self {
        std::array::from_fn::<_, D, _>(along).into()
    }
}

/// Turns the solver's positions into the scenario's.
#[derive(Clone, Copy)]
pub struct Frame<P = Point> {
    /// The point of the box nearest to zero. Positions are kept relative to it, so that a box far
    /// from zero loses no digits, and most boxes need no shift at all.
    pub origin: P,
    /// The longest side of a cell of the uniform mesh.
    pub cell: f64,
    /// Messages give places to this precision: a power of ten, a thousandth of the box or less.
    precision: f64,
}

impl<P: Coordinates> Frame<P> {
    pub fn new(scenario: &Scenario) -> Self {
        let (sides, cells) = (scenario.sides(), scenario.cells::<3>());
        let origin = P::from_axes(|axis| 0f64.max(sides[axis][0]).min(sides[axis][1]));
        let (mut cell, mut shortest) = (0.0, f64::MAX);
        for (axis, origin) in origin.coordinates().iter().enumerate() {
            let side = (sides[axis][1] - origin) - (sides[axis][0] - origin);
            (cell, shortest) = ((side / cells[axis] as f64).max(cell), side.min(shortest));
        }
        Self { origin, cell, precision: 10f64.powi(shortest.log10().floor() as i32 - 3) }
    }

    /// x0, y0, x1, ... in the scenario's coordinates.
    pub fn flatten(&self, points: &[P]) -> Vec<f64> {
        P::flatten(&points.iter().map(|&point| point + self.origin).collect::<Vec<_>>())
    }

    pub fn place(&self, at: P) -> String {
        let show = |x: f64| number((x / self.precision).round() * self.precision, 15);
        format!("({})", self.flatten(&[at]).into_iter().map(show).collect::<Vec<_>>().join(", "))
    }

    /// The x and y of a place, and the finding with the place's z among its values if there is one.
    pub(super) fn locate(&self, mut finding: Finding, at: P) -> ([f64; 2], Finding) {
        let at = self.flatten(&[at]);
        if let Some(&z) = at.get(2) {
            finding.values = finding.values.and(record! {"z": z});
        }
        ([at[0], at[1]], finding)
    }
}
