//! Newton's method on one stage, with the paper's decoupling.
//!
//! Each update solves the curvature and motion rows once for their residual and once for each
//! multiplier, all with one matrix. The identities then give a small system for the multipliers.

use super::equations::{Equations, Identity, Unknowns};
use crate::{
    bulk::Mobility,
    coupling::linearised::Linearised,
    interface::{Interface, curvature::Operators, cyclic::Triple},
};
use nalgebra::{DMatrix, DVector};

/// An identity holds when its relative defect is this small...
const EXACT: f64 = 5e-16;
/// ...or when it is this small twice running.
const ROUND_OFF: f64 = 2e-14;
/// The multipliers answer to the defects, so the mobility's error may shift those only by this
/// share of what there was to repair.
const BIAS: f64 = 1e-6;
/// Near a solution every update at least halves the defect. After this many that do not, there is
/// none near. Damping the updates was measured to find fewer solutions, not more.
const SETBACKS: u32 = 8;
/// Each update may explore one direction, and a very long step needs many.
const UPDATES: u32 = 600;

pub struct Newton<'a> {
    pub equations: Equations<'a>,
    pub mobility: Mobility<'a>,
    /// Updates so far that moved a multiplier.
    pub iterations: u32,
    matrix: Option<Linearised>,
}

impl<'a> Newton<'a> {
    pub fn new(equations: Equations<'a>, mobility: Mobility<'a>) -> Self {
        Self { equations, mobility, iterations: 0, matrix: None }
    }

    /// Iterates from `unknowns` until the identities hold to round-off, and the motion row to
    /// `tolerance` times the interface's speed. `None` if they cannot be met.
    pub fn solve(
        &mut self,
        mut unknowns: Unknowns,
        identities: &[Identity],
        tolerance: f64,
    ) -> Option<Unknowns> {
        self.mobility.follow(&unknowns.curvature);
        let round_off = ROUND_OFF.max(self.node_round_off());
        let (mut setbacks, mut was_close, mut has_explored) = (0, false, false);
        let (mut before, mut moved) = (f64::INFINITY, f64::INFINITY);
        let mut needed = None;
        for _ in 0..UPDATES {
            let allowed = self.allowed_error(&unknowns, tolerance);
            let new = self.equations.new_curve(&unknowns);
            // The flow on offer is that of the mobility's anchor, not quite of our curvature.
            let mut defects = self.defects(identities, &new, &unknowns.curvature);
            let reported = self.defects(identities, &new, self.mobility.anchor());
            let defect = defects.amax().min(reported.amax());
            let needed = *needed.get_or_insert(defect);
            let stalled = defect > round_off.max(before / 2.0);
            // Exploring changes the equations a little, which excuses a little new defect.
            let excused = stalled && has_explored && defect < needed / 100.0;
            setbacks += u32::from(stalled && !excused);
            if setbacks > SETBACKS || !(defect + allowed).is_finite() {
                return None;
            }

            let error = self.mobility.error(&unknowns.curvature);
            let bias = (&reported - &defects).amax();
            let is_unbiased = bias <= EXACT + BIAS * needed;
            let mut is_exact = error <= self.mobility.noise() || (error <= allowed && is_unbiased);
            // A solve is wasted on a curvature that Newton is about to leave.
            let has_settled = moved <= 10.0 * self.mobility.gap(&unknowns.curvature);
            has_explored = !is_exact && has_settled && !stalled;
            if is_exact {
                defects = reported;
            } else if has_explored {
                self.mobility.explore(&unknowns.curvature, &self.equations.operators.mass);
                defects = self.defects(identities, &new, self.mobility.anchor());
                is_exact = true;
            }

            let residual = self.equations.residual(&unknowns, self.mobility.flux());
            before = defects.amax();
            let is_close =
                is_exact && before <= round_off && self.is_small(&residual, &unknowns, allowed);
            if is_close && (was_close || before <= EXACT) {
                return Some(unknowns);
            }
            was_close = is_close;
            moved = self.update(&mut unknowns, identities, &new, residual, defects)?;
            self.mobility.follow(&unknowns.curvature);
        }
        None
    }

    fn defects(
        &self,
        identities: &[Identity],
        new: &Interface,
        curvature: &DVector<f64>,
    ) -> DVector<f64> {
        let power = curvature.dot(self.mobility.flux());
        DVector::from_vec(
            identities
                .iter()
                .map(|&identity| self.equations.defect(identity, new, power))
                .collect(),
        )
    }

    /// One Newton update. Returns the largest change of curvature.
    fn update(
        &mut self,
        unknowns: &mut Unknowns,
        identities: &[Identity],
        new: &Interface,
        residual: Vec<Triple>,
        defects: DVector<f64>,
    ) -> Option<f64> {
        let Self { equations, mobility, matrix, .. } = self;
        if !matrix.as_ref().is_some_and(|matrix| matrix.suits(unknowns.lambda_energy)) {
            let stage = equations.stage;
            *matrix = Linearised::new(
                stage.known,
                &equations.operators,
                stage.rate,
                unknowns.lambda_energy,
            );
        }
        let matrix = matrix.as_mut()?;
        matrix.include(mobility);

        // All of these are the negatives of the paper's directions.
        let mut direction = matrix.solve(residual)?;
        if !identities.is_empty() {
            let columns =
                identities.iter().map(|&i| matrix.solve(equations.multiplier_column(i, unknowns)));
            let columns: Vec<_> = columns.collect::<Option<_>>()?;
            let new = Operators::new(new);
            let rows: Vec<_> = identities
                .iter()
                .map(|&i| equations.gradient(i, &new, unknowns, mobility))
                .collect();
            let reduced =
                DMatrix::from_fn(rows.len(), rows.len(), |i, j| dot(&rows[i], &columns[j]));
            let right = DVector::from_fn(rows.len(), |i, _| defects[i] - dot(&rows[i], &direction));
            let changes = reduced.lu().solve(&right)?;
            for ((identity, column), &change) in identities.iter().zip(&columns).zip(&changes) {
                direction.iter_mut().zip(column).for_each(|(entry, unit)| *entry += unit * change);
                match *identity {
                    Identity::Energy => unknowns.lambda_energy += change,
                    Identity::Volume(drop) => unknowns.lambda_volume[drop] += change,
                }
            }
            self.iterations += 1;
        }
        for (k, change) in direction.iter().enumerate() {
            unknowns.displacement[k] -= change.xy();
            unknowns.curvature[k] -= change.z;
        }
        direction
            .iter()
            .flatten()
            .all(|change| change.is_finite())
            .then(|| largest(direction.iter().map(|change| change.z)))
    }

    /// The speed by which the motion row may be off: a share of the interface's, plus round-off.
    fn allowed_error(&self, unknowns: &Unknowns, tolerance: f64) -> f64 {
        let mass = &self.equations.operators.mass;
        let speed = largest(self.mobility.flux().iter().zip(mass).map(|(flux, mass)| flux / mass));
        let terms = self.equations.stage.rate
            * largest(unknowns.displacement.iter().map(|d| d.amax()))
            + unknowns.lambda_energy.abs() * unknowns.curvature.amax();
        tolerance * speed + ROUND_OFF * terms + self.mobility.noise()
    }

    fn is_small(&self, residual: &[Triple], unknowns: &Unknowns, allowed: f64) -> bool {
        let Equations { stage, operators, .. } = &self.equations;
        let motion = largest(residual.iter().zip(&operators.mass).map(|(row, mass)| row.z / mass));
        // The curvature rows are differences of tangents, so they have no unit.
        let tangents = 1.0
            + largest(
                unknowns.displacement.iter().zip(&operators.stiffness).map(|(d, s)| d.amax() * s),
            );
        let bending = largest(residual.iter().map(|row| row.xy().amax()));
        motion * stage.rate <= allowed && bending <= 50.0 * ROUND_OFF * tangents
    }

    /// How well the nodes' last bits can set an area. It matters for a drop far smaller than its box.
    fn node_round_off(&self) -> f64 {
        let stage = self.equations.stage;
        let in_drop = |(range, area): (&std::ops::Range<usize>, &f64)| {
            let squares = range
                .clone()
                .map(|k| (stage.base.nodes[k] * self.equations.operators.mass[k]).norm_squared());
            f64::EPSILON * squares.sum::<f64>().sqrt() / area
        };
        largest(stage.base.ranges.iter().zip(&stage.areas).map(in_drop))
    }
}

fn dot(a: &[Triple], b: &[Triple]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}
