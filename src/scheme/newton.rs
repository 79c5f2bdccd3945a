//! Newton's method on one stage, with the paper's decoupling.
//!
//! Each update solves the curvature and motion rows once for their residual and once for each
//! multiplier, all with one matrix. The identities then give a small system for the multipliers.

use super::{
    equations::{Equations, Identity, Unknowns},
    progress::{EXACT, Progress, ROUND_OFF},
};
use crate::{
    bulk::Mobility,
    coupling::linearised::Linearised,
    interface::{Interface, curvature::Operators, cyclic::Triple},
};
use nalgebra::{DMatrix, DVector};

/// The multipliers answer to the defects, so the mobility's error may shift those only by this
/// share of what there was to repair.
const BIAS: f64 = 1e-6;
/// Each update may explore one direction, and a very long step needs many.
const UPDATES: u32 = 600;

/// The identities' defects under the flow in hand.
struct Refined {
    defects: DVector<f64>,
    /// The flow is good enough to report, and the defects are exactly its own.
    is_exact: bool,
    was_solved: bool,
}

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
        let new = self.equations.new_curve(&unknowns);
        let first_defect = self.defects(identities, &new, &unknowns.curvature).amax();
        let mut progress = Progress::new(first_defect, self.node_round_off());
        for _ in 0..UPDATES {
            let new = self.equations.new_curve(&unknowns);
            let allowed = self.allowed_error(&unknowns, tolerance);
            let flow = self.refine_flow(&unknowns, identities, &new, allowed, &mut progress)?;
            let residual = self.equations.residual(&unknowns, self.mobility.flux());
            let defect = flow.defects.amax();
            if progress
                .is_done(defect, flow.is_exact && self.is_small(&residual, &unknowns, allowed))
            {
                return Some(unknowns);
            }
            let moved = self.update(&mut unknowns, identities, &new, residual, flow.defects)?;
            progress.note_update(defect, moved, flow.was_solved);
            self.mobility.follow(&unknowns.curvature);
        }
        None
    }

    /// The flow on offer is that of the mobility's anchor, not quite of our curvature. This spends
    /// a Stokes solve on the difference if it matters, unless Newton is about to move on anyway.
    fn refine_flow(
        &mut self,
        Unknowns { curvature, .. }: &Unknowns,
        identities: &[Identity],
        new: &Interface,
        allowed: f64,
        progress: &mut Progress,
    ) -> Option<Refined> {
        let own = self.defects(identities, new, curvature);
        let offered = self.defects(identities, new, self.mobility.anchor());
        let is_converging = progress.judge(own.amax().min(offered.amax()))?;
        let error = self.mobility.error(curvature);
        let is_unbiased = (&offered - &own).amax() <= EXACT + BIAS * progress.first_defect;
        if error <= self.mobility.noise() || (error <= allowed && is_unbiased) {
            return Some(Refined { defects: offered, is_exact: true, was_solved: false });
        }
        if !(is_converging && progress.has_settled(self.mobility.gap(curvature))) {
            return Some(Refined { defects: own, is_exact: false, was_solved: false });
        }
        self.mobility.explore(curvature, &self.equations.operators.mass);
        let defects = self.defects(identities, new, self.mobility.anchor());
        Some(Refined { defects, is_exact: true, was_solved: true })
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
