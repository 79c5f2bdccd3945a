//! What the time schemes need of an interface, whatever its dimension.

use super::{bumps::Bumps, contact::Contact};
use nalgebra::{SVector, Vector2, Vector3};
use std::ops::{Add, AddAssign, Div, Mul, Range, Sub, SubAssign};

/// The closed surfaces of all drops, with their nodes in one numbering.
pub trait Surface: Clone {
    type Point: Position;
    /// Where the drops may be.
    type Region;
    /// What its operators hold beside those that all surfaces have.
    type Extra;
    /// Of the interface's own linear system.
    type Factors;

    /// The factors serve until the energy multiplier has changed the system by this share.
    const STALE: f64;

    fn nodes(&self) -> &[Self::Point];
    /// The nodes of each drop.
    fn ranges(&self) -> &[Range<usize>];
    /// The same drops with node k at `place(k)`.
    fn moved(&self, place: impl Fn(usize) -> Self::Point) -> Self;
    /// This state plus `share` times its change since the `older` one.
    fn extrapolated(&self, older: &Self, share: f64) -> Self {
        self.moved(|k| self.nodes()[k] + (self.nodes()[k] - older.nodes()[k]) * share)
    }
    /// The first reason why these are not separate drops within the region.
    fn check(&self, region: &Self::Region) -> Result<(), Contact<Self::Point>>;

    /// The length of all outlines in the plane, and otherwise their area.
    fn surface(&self) -> f64;
    fn surface_gradient(&self) -> Vec<Self::Point>;
    /// That of the drops' volume, which is [`Operators::normal`].
    fn volume_gradient(&self) -> Vec<Self::Point>;
    /// A drop's area in the plane, and otherwise its volume.
    fn volume(&self, drop: usize) -> f64;
    fn volumes(&self) -> Vec<f64> {
        (0..self.ranges().len()).map(|drop| self.volume(drop)).collect()
    }
    fn centroid(&self, drop: usize) -> Self::Point;
    /// That of a round drop of the same size.
    fn radius(&self, drop: usize) -> f64;
    /// At each node: the normal part of the equation that defines it.
    fn curvature(&self) -> Vec<f64>;
    fn bumps(&self, drop: usize) -> Bumps;
    /// The longest edge over the shortest, in the drop where that is largest.
    fn edge_ratio(&self) -> f64;

    fn operators(&self) -> Operators<Self>;
    /// The stiffness matrix A of the Laplace-Beltrami operator, with the entries
    /// <grad eta_j, grad eta_k>, applied to a number at each node.
    fn apply_scalar_stiffness(&self, operators: &Operators<Self>, values: &[f64]) -> Vec<f64>;
    /// The same for a displacement.
    fn apply_stiffness(
        &self,
        operators: &Operators<Self>,
        values: &[Self::Point],
    ) -> Vec<Self::Point>;
    /// The curvature rows for these positions of the nodes, with kappa = 0.
    fn curvature_rows(
        &self,
        operators: &Operators<Self>,
        positions: &[Self::Point],
    ) -> Vec<Self::Point>;

    /// For a displacement d and a curvature kappa, the rows are `A d + section_normal kappa` and
    /// `normal . d - (shifts[0] mass + shifts[1] A) kappa`. `None` if they cannot be solved.
    fn factorise(&self, operators: &Operators<Self>, shifts: [f64; 2]) -> Option<Self::Factors>;
    /// Replaces a right-hand side of those rows by its solution.
    fn solve(factors: &Self::Factors, values: &mut [Row<Self>]);
}

/// The lumped finite element operators of a known interface, node by node. eta_k is the hat function
/// of node k, nu the outward normal, and <,>^h the product with the trapezoidal rule.
pub struct Operators<S: Surface> {
    /// <1, eta_k>^h: the node's share of the surface.
    pub mass: Vec<f64>,
    /// <nu, eta_k>^h, which is also the gradient of the volume.
    pub normal: Vec<S::Point>,
    /// What multiplies kappa in the curvature rows: `normal`, without a revolved curve's weight.
    pub section_normal: Vec<S::Point>,
    /// One over the length of an edge at the node.
    pub stiffness: Vec<f64>,
    pub extra: S::Extra,
}

/// The largest magnitude among some numbers, or zero.
#[inline]
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

/// A node's displacement and its curvature, or the rows that go with them.
pub type Row<S> = <<S as Surface>::Point as Position>::Row;

pub trait Vector:
    Copy
    + PartialEq
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + AddAssign
    + SubAssign
{
    fn zero() -> Self;
    fn dot(&self, other: &Self) -> f64;
    /// The largest magnitude of a component.
    fn amax(&self) -> f64;
    fn is_finite(&self) -> bool;
    fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl<const D: usize> Vector for SVector<f64, D> {
    fn zero() -> Self {
        Self::zeros()
    }

    fn dot(&self, other: &Self) -> f64 {
        Self::dot(self, other)
    }

    fn amax(&self) -> f64 {
        largest(self.as_slice().iter().copied())
    }

    fn is_finite(&self) -> bool {
        self.as_slice().iter().all(|value| value.is_finite())
    }
}

/// A vector of space, which makes a [`Row`] with one more number.
pub trait Position: Vector {
    type Row: Vector;

    fn with(self, scalar: f64) -> Self::Row;
    fn split(row: &Self::Row) -> (Self, f64);
}

impl Position for Vector2<f64> {
    type Row = Vector3<f64>;

    fn with(self, scalar: f64) -> Self::Row {
        Vector3::new(self.x, self.y, scalar)
    }

    fn split(row: &Self::Row) -> (Self, f64) {
        (Self::new(row.x, row.y), row.z)
    }
}
