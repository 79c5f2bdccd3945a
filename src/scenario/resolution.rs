//! How fine a scenario is, and the same scenario at another resolution.

use super::{
    limits::{MAX_CELLS, MAX_NODES, MAX_SPATIAL_CELLS},
    problem::show,
    sphere,
    types::*,
    validate,
};
use crate::error::{Error, ErrorCode, Result};

/// A run does not take one more step for the sake of this share of a step.
const SLACK: f64 = 1e-6;

/// The steps of `dt` that reach or pass `duration`.
pub fn steps_in(duration: f64, dt: f64) -> f64 {
    (duration / dt - SLACK).ceil().max(0.0)
}

/// A polygon without `nodes` keeps its points as a membrane if its longest side is within this factor
/// of its shortest, and of a cell.
const EVEN: f64 = 1.5;
/// Any other gets at least this many nodes.
const FEWEST_DRAWN: usize = 48;

impl Scenario {
    /// The nodes along a cell for a polygon that becomes a membrane. Its corners are rounded off over
    /// a few segments, and the length lost there never comes back.
    pub(crate) const DRAWN_PER_CELL: f64 = 3.0;

    /// The count for a membrane's polygon that names none, unless its own points will do.
    pub(crate) fn drawn_nodes(&self, drop: &DropSpec) -> Option<usize> {
        let points =
            drop.polygon.as_ref().filter(|_| self.membrane.is_some() && drop.nodes.is_none())?;
        let (mut shortest, mut longest, mut length) = (self.mesh.h, 0.0, 0.0);
        for (k, [x, y]) in points.iter().enumerate() {
            let [u, v] = points[(k + 1) % points.len()];
            // A repeated point is left out of the outline.
            let side = (u - x).hypot(v - y);
            if side > 1e-9 * self.mesh.h {
                (shortest, longest, length) =
                    (side.min(shortest), side.max(longest), length + side);
            }
        }
        let count = (Self::DRAWN_PER_CELL * length / self.mesh.h) as usize;
        (longest > EVEN * shortest).then(|| count.clamp(FEWEST_DRAWN, MAX_NODES / self.drops.len()))
    }

    /// Its drops, each with the count of nodes that it starts with, where that is not its points'.
    pub(crate) fn counted_drops(&self) -> Vec<DropSpec> {
        let mut drops = self.drops.clone();
        drops.iter_mut().for_each(|drop| drop.nodes = drop.nodes.or(self.drawn_nodes(drop)));
        drops
    }

    /// This scenario with its cells, its nodes and its steps all `factor` times as fine.
    ///
    /// # Errors
    /// `InvalidArgument` unless `factor` is positive and finite, and any error of the result, such
    /// as `TooLarge`.
    pub fn refined(&self, factor: f64) -> Result<Self> {
        if !(factor > 0.0 && factor.is_finite()) {
            let message = format!("`factor` must be a positive number, not {}.", show(factor));
            return Err(Error::new(ErrorCode::InvalidArgument, message));
        }
        let mut finer = self.clone();
        if factor != 1.0 {
            finer.drops = self.counted_drops();
        }
        (finer.mesh.h, finer.dt) = (self.mesh.h / factor, self.dt / factor);
        for drop in finer.drops.iter_mut().filter(|_| factor != 1.0) {
            drop.respace(drop.count_for(factor).min(MAX_NODES as f64 + 1.0) as usize);
        }
        finer.checked()
    }

    /// This scenario, if it meets every rule and limit.
    pub(crate) fn checked(self) -> Result<Self> {
        validate::complete(self).map_err(|problem| problem.on_line(None))
    }

    /// The steps that reach `endTime`.
    pub(crate) fn steps(&self) -> u32 {
        steps_in(self.end_time, self.dt).max(1.0) as u32
    }

    /// Whether its physics allows a fitted mesh.
    pub(crate) fn may_fit(&self) -> bool {
        !self.inertia && !self.is_spatial()
    }

    /// The lengths of the box's two or three sides.
    fn lengths(&self) -> impl Iterator<Item = f64> {
        self.sides()
            .map(|[low, high]| high - low)
            .into_iter()
            .take(2 + usize::from(self.is_spatial()))
    }

    pub(crate) fn shortest_side(&self) -> f64 {
        self.lengths().fold(f64::MAX, f64::min)
    }

    /// How many cells of this size the box has.
    pub(crate) fn cell_count(&self, h: f64) -> f64 {
        self.lengths().map(|length| (length / h).round()).product()
    }

    pub(crate) fn most_cells(&self) -> f64 {
        if self.is_spatial() { MAX_SPATIAL_CELLS[0] } else { MAX_CELLS }
    }

    /// About the least cell of which the box has no more than `count`, and no side too many.
    pub(crate) fn cell_for(&self, count: f64) -> f64 {
        let volume: f64 = self.lengths().product();
        let longest = self.lengths().fold(0.0, f64::max);
        let mut h = match self.is_spatial() {
            true => (volume / count).cbrt().max(longest / MAX_SPATIAL_CELLS[1]),
            false => (volume / count).sqrt(),
        };
        while self.cell_count(h) > count {
            h *= 1.01;
        }
        h
    }

    /// The least distance from the hole to the outer walls.
    pub(crate) fn hole_margin(&self) -> f64 {
        let Domain { x, y, hole, .. } = self.domain;
        let margin = |[low, high]: [f64; 2], walls: [f64; 2]| (low - walls[0]).min(walls[1] - high);
        let margin = hole.map(|hole| margin(hole.x, x).min(margin(hole.y, y)));
        margin.filter(|&margin| margin > 0.0).unwrap_or(f64::MAX)
    }

    /// Whether the mesh can have the hole, if there is one.
    pub(crate) fn has_room_for_hole(&self) -> bool {
        validate::check_walls(self).is_ok()
    }
}

impl DropSpec {
    /// The nodes that it starts with.
    pub(crate) fn node_count(&self) -> usize {
        self.nodes.or(self.polygon.as_ref().map(Vec::len)).unwrap_or(0)
    }

    /// The count that divides the spacing of its nodes by `factor`.
    pub(crate) fn count_for(&self, factor: f64) -> f64 {
        let count = self.node_count() as f64;
        if self.ellipsoid.is_some() {
            return sphere::nodes((factor * sphere::arcs_near(count)).round().max(1.0));
        }
        // An even count stays even, because a lopsided outline drifts sideways in shear. An odd one
        // is taken to run from pole to pole, and so to have one segment less.
        let odd = count % 2.0;
        2.0 * (factor * (count - odd) / 2.0).round().max(2.0) + odd
    }

    /// Gives it this many nodes, with any coverage that goes with them.
    pub(crate) fn respace(&mut self, count: usize) {
        (self.coverage, self.nodes) = (self.coverage_for(count), Some(count));
    }
}
