//! The motion of the nodes after Barrett, Garcke and Nürnberg (BGN), with the paper's multipliers.
//!
//! On the known curve, with its normal nu, the lumped product <,>^h and the fluids' velocity u,
//! find the displacement d and the curvature kappa such that, for all test functions omega and eta,
//!
//! ```text
//! curvature rows:  <kappa nu, omega>^h + <grad (base + d), grad omega> = 0
//! motion row:      <rate d . nu, eta>^h = <u . nu, eta> + lambda_E <kappa, eta>^h + lambda_V <1, eta>^h
//! ```
//!
//! The motion row sets only the normal velocity. The curvature rows set the tangential one, and
//! they spread the nodes evenly. When revolved, the motion row carries the weight 2 pi r.

use super::{
    equations::{Equations, Flow, Outlook, Verdict},
    stage::{Identity, Stage, Unknowns, Values},
};
use crate::{
    interface::{
        Operators, Position, Surface, Vector,
        bumps::{Bumps, MOVED},
        largest,
    },
    mobility::Local,
    report::FallBack,
    scenario::Preserve,
};
use nalgebra::DVector;

/// The share of a sum's terms that round-off may amount to.
pub const ROUND_OFF: f64 = 2e-14;
/// The share by which an estimate of the mobility may change, to spare a factorisation.
const LEEWAY: f64 = 0.8;

/// A drop's *variation* is the mean deviation of its curvature, as a share of the mean. Below this
/// one it is a circle: the two multipliers' effects differ by its square, which round-off swamps.
const CIRCULAR: f64 = 3e-7;
/// Below this variation a drop is round, and the energy multiplier has little to act on.
const ROUND: f64 = 0.02;
/// Below this variation, the lack of a root is put down to the drop's roundness.
const ROUNDISH: f64 = 0.2;
/// On a round drop the energy multiplier may cause at most this share of what changes.
pub const STEERING: f64 = 0.1;
/// An iterate in which it causes this share will not come back to that.
const HOPELESS_STEERING: f64 = 0.3;

/// A law whose traction is normal to the interface, and depends on the nodes and the curvature.
pub trait NormalForce<S: Surface> {
    fn traction(&self, stage: &Stage<S>, unknowns: &Unknowns<S::Point>) -> DVector<f64>;
    /// Its derivative along a change of the unknowns.
    fn traction_change(&self, stage: &Stage<S>, change: &Values<S::Point>) -> DVector<f64>;
    /// The derivative of the law's energy by each node.
    fn energy_gradient(&self, new: &S) -> Vec<S::Point>;
}

pub struct Bgn<'a, S: Surface> {
    stage: &'a Stage<'a, S>,
    force: &'a dyn NormalForce<S>,
    /// The curvature rows of `base`, formed once so that their round-off is the same in each iterate.
    base_rows: Vec<S::Point>,
    /// Their unit: none on a curve, and on a surface an edge's length.
    unit: f64,
    /// The factors, and the energy multiplier that they serve together with `local`.
    factors: Option<(S::Factors, f64)>,
    local: Local,
    /// The curvature in the energy multiplier's column. It lags a little, so that the column need
    /// not be solved for in each update.
    curvature: DVector<f64>,
}

impl<'a, S: Surface> Bgn<'a, S> {
    pub fn new(stage: &'a Stage<'a, S>, force: &'a dyn NormalForce<S>) -> Self {
        let base_rows = stage.known.curvature_rows(&stage.operators, stage.base.nodes());
        let curvature = DVector::zeros(base_rows.len());
        let units = stage.operators.section_normal.iter().zip(&stage.operators.stiffness);
        let unit =
            largest(units.map(|(normal, stiffness)| normal.dot(normal) * stiffness.powi(2))).sqrt();
        Self { stage, force, base_rows, unit, factors: None, local: stage.local, curvature }
    }

    /// Adds `multiple` times the flux that the mobility's sparse part gives for `load` to the
    /// motion rows, which are divided by the rate.
    fn add_local_flux(&self, rows: &mut Values<S::Point>, multiple: f64, load: &DVector<f64>) {
        let (Stage { known, operators, rate, .. }, local) = (self.stage, self.local);
        if !local.is_zero() {
            let flux = local.flux(*known, operators, &load.as_slice()[..rows.nodes.len()]);
            for (row, flux) in rows.nodes.iter_mut().zip(flux) {
                *row += S::Point::zero().with(multiple * flux / rate);
            }
        }
    }

    fn variation(&self, unknowns: &Unknowns<S::Point>, drop: usize) -> f64 {
        let curvature = &unknowns.scalar.as_slice()[self.stage.known.ranges()[drop].clone()];
        let sum: f64 = curvature.iter().sum();
        let mean = sum / curvature.len() as f64;
        curvature.iter().map(|kappa| (kappa - mean).abs()).sum::<f64>() / sum.abs()
    }

    pub fn is_round(&self, classical: &Unknowns<S::Point>, drop: usize) -> bool {
        self.variation(classical, drop) <= ROUND
    }

    /// Whether the energy multiplier causes more than this `share` of a drop's change of shape.
    ///
    /// It acts through lambda_E (kappa - mean kappa), since the volume multiplier takes back the
    /// rest. On a round drop that is almost nothing, so a defect of the energy as small as the
    /// mesh's error calls for a push as large as the drop's own motion. The push is measured against
    /// the normal speed less the drop's translation. Against the whole speed of a rising drop it can
    /// look small, and still feed wrinkles step after step until they propel the drop.
    fn steers(&self, root: &Unknowns<S::Point>, new: &S, drop: usize, share: f64) -> bool {
        let Stage { known, base, operators, rate, stretch, .. } = self.stage;
        let integral = |of: &dyn Fn(usize) -> f64| -> f64 {
            known.ranges()[drop].clone().map(|k| operators.mass[k] * of(k)).sum()
        };
        let mean = integral(&|k| root.scalar[k]) / integral(&|_| 1.0);
        let push = |k: usize| root.lambda_energy * (root.scalar[k] - mean);
        let travel = (new.centroid(drop) - base.centroid(drop)) / *stretch;
        let speed = |k: usize| {
            rate * operators.normal[k].dot(&(root.displacement[k] - travel)) / operators.mass[k]
        };
        integral(&|k| push(k).powi(2)) > share.powi(2) * integral(&|k| speed(k).powi(2))
    }

    /// Whether a positive multiplier is rounding off a roundish drop that mostly travels.
    ///
    /// The defect of the energy that comes with its travel stays, however round the drop gets. So each step's
    /// push leaves less to act on and calls for a larger one, until the drop is a circle.
    fn may_run_away(&self, root: &Unknowns<S::Point>, new: &S, drop: usize) -> bool {
        if root.lambda_energy <= 0.0 || self.variation(root, drop) > ROUNDISH {
            return false;
        }
        let Stage { known, base, operators, stretch, .. } = self.stage;
        let travel = (new.centroid(drop) - base.centroid(drop)) / *stretch;
        let squares = |of: &dyn Fn(usize) -> S::Point| -> f64 {
            let square = |k: usize| operators.normal[k].dot(&of(k)).powi(2) / operators.mass[k];
            known.ranges()[drop].clone().map(square).sum()
        };
        squares(&|_| travel) > squares(&|k| root.displacement[k] - travel)
    }

    /// Whether an iterate is bound for a root that [`Equations::judge`] would refuse. Only with a
    /// local mobility is an iterate's own flow at hand, to tell that early.
    fn is_astray(&self, unknowns: &Unknowns<S::Point>) -> bool {
        let (local, drops) = (self.stage.local, || 0..self.stage.volumes.len());
        local.is_exact()
            && unknowns.enforced == Preserve::Both
            && unknowns.lambda_energy != 0.0
            && drops().all(|drop| self.is_round(unknowns, drop))
            && {
                let new = self.new_curve(unknowns);
                drops().any(|drop| self.steers(unknowns, &new, drop, HOPELESS_STEERING))
            }
    }

    /// Whether the multipliers push a drop far, or may have wrinkled it. A negative lambda_E is
    /// curvature flow backwards in time, which amplifies the shortest waves most.
    fn may_distort(&self, root: &Unknowns<S::Point>, new: &S, drop: usize) -> bool {
        let (Stage { base, operators, local, .. }, dt) = (self.stage, self.stage.duration());
        let range = base.ranges()[drop].clone();
        let push = |k: usize| root.lambda_energy * root.scalar[k] + root.lambda_volume[drop];
        let pushed = dt * largest(range.clone().map(push));
        // The share by which the multiplier amplifies the shortest wave in this step.
        let stiffest = largest(operators.stiffness[range].iter().copied());
        let growth = -4.0 * dt * root.lambda_energy * stiffest * stiffest;
        // A mobility that is known to damp that wave many times as fast leaves nothing to amplify.
        let damping = local.mass + 4.0 * local.stiffness * stiffest * stiffest;
        let is_damped = local.is_exact() && -root.lambda_energy < STEERING * damping;
        pushed > MOVED / 2.0 * base.radius(drop)
            || (growth > 1e-4 && !is_damped && {
                let (before, after) = (base.bumps(drop), new.bumps(drop));
                let [median, mean] =
                    [after.median, after.mean].map(|bumps| bumps * (1.0 - 2.0 * growth));
                after.are_worse(before, Bumps { median, mean, ..after })
            })
    }
}

impl<S: Surface> Equations<S> for Bgn<'_, S> {
    fn start(&self, load: &DVector<f64>) -> Unknowns<S::Point> {
        let curvature = DVector::from_column_slice(&load.as_slice()[..self.base_rows.len()]);
        Unknowns::at_rest(curvature, self.stage.volumes.len())
    }

    /// With the multipliers held the rows are linear, and a local mobility is all in the factors.
    fn leap(&mut self, start: &Unknowns<S::Point>, flow: Flow) -> Option<Unknowns<S::Point>> {
        self.stage.local.is_exact().then_some(())?;
        let (mut change, mut solution) = (self.residual(start, flow), start.clone());
        self.linearise(start, flow)?;
        self.solve(&mut change);
        solution.subtract(&change).map(|()| solution)
    }

    fn new_curve(&self, unknowns: &Unknowns<S::Point>) -> S {
        self.stage.displaced(unknowns)
    }

    fn load(&self, unknowns: &Unknowns<S::Point>) -> DVector<f64> {
        self.force.traction(self.stage, unknowns)
    }

    /// The curvature rows, and the motion row divided by the rate.
    fn residual(&self, unknowns: &Unknowns<S::Point>, flow: Flow) -> Values<S::Point> {
        let Unknowns { displacement, scalar: curvature, lambda_energy, lambda_volume, .. } =
            unknowns;
        let Stage { known, operators, rate, .. } = self.stage;
        let Operators { mass, normal, section_normal, .. } = operators;
        let stiff = known.apply_stiffness(operators, displacement);
        let mut rows = Values { nodes: Vec::with_capacity(mass.len()), field: Vec::new() };
        for (range, lambda_volume) in known.ranges().iter().zip(lambda_volume) {
            rows.nodes.extend(range.clone().map(|k| {
                let curvature_row = section_normal[k] * curvature[k] + self.base_rows[k] + stiff[k];
                let push = flow.flux[k] + (lambda_energy * curvature[k] + lambda_volume) * mass[k];
                curvature_row.with(normal[k].dot(&displacement[k]) - push / rate)
            }));
        }
        if flow.gap.iter().any(|&load| load != 0.0) {
            self.add_local_flux(&mut rows, -1.0, flow.gap);
        }
        rows
    }

    fn multiplier_column(
        &self,
        identity: Identity,
        _: &Unknowns<S::Point>,
        _: Flow,
    ) -> Values<S::Point> {
        let Stage { known, operators, rate, .. } = self.stage;
        let weight = |k: usize| match identity {
            Identity::Energy => self.curvature[k],
            Identity::Volume(drop) => f64::from(known.ranges()[drop].contains(&k)),
        };
        let mass = operators.mass.iter().enumerate();
        mass.map(|(k, mass)| S::Point::zero().with(-weight(k) * mass / rate)).collect()
    }

    fn energy_gradient(
        &self,
        _: &Unknowns<S::Point>,
        new: &S,
        _: Flow,
    ) -> (Values<S::Point>, Option<DVector<f64>>) {
        let gradient = self.force.energy_gradient(new).into_iter();
        (gradient.map(|slope| (slope * self.stage.stretch).with(0.0)).collect(), None)
    }

    fn linearise(&mut self, unknowns: &Unknowns<S::Point>, _: Flow) -> Option<bool> {
        let (Stage { known, operators, local, rate, .. }, lambda) =
            (self.stage, unknowns.lambda_energy);
        if self.is_astray(unknowns) {
            return None;
        }
        // Beside the volume's column, only the curvature's variation counts.
        let has_strayed = |(drop, range): (usize, &std::ops::Range<usize>)| {
            let sum = |of: &dyn Fn(usize) -> f64| range.clone().map(|k| of(k).abs()).sum::<f64>();
            sum(&|k| unknowns.scalar[k] - self.curvature[k])
                > S::STALE * self.variation(unknowns, drop).min(1.0) * sum(&|k| unknowns.scalar[k])
        };
        if local.is_exact() || known.ranges().iter().enumerate().any(has_strayed) {
            self.curvature.copy_from(&unknowns.scalar);
        }
        // The multiplier at which its term rivals the rest, for the shortest waves on the curve.
        let rival = rate / (4.0 * largest(operators.stiffness.iter().copied()).powi(2));
        let serves =
            |&(_, then): &(_, f64)| (lambda - then).abs() <= S::STALE * (rival + then).abs();
        if self.factors.as_ref().is_some_and(serves) {
            return Some(false);
        }
        // A multiplier below that turns those waves over. An estimate of the mobility would lead on to
        // such a root, but it is a wrinkled one.
        let local = if local.is_estimate && lambda < -rival { Local::default() } else { *local };
        // The matrix has only the sum of the multiplier and the local mass. So where that mass is an
        // estimate, it can give way instead.
        if let Some((_, then)) = self.factors.as_mut().filter(|_| local.is_estimate) {
            let mass = self.local.mass + *then - lambda;
            if (mass - local.mass).abs() <= LEEWAY * local.mass {
                (self.local.mass, *then) = (mass, lambda);
                return Some(true);
            }
        }
        // The old factors go first, so that the new ones can have their room.
        (self.local, self.factors) = (local, None);
        let shifts = [(lambda + local.mass) / rate, local.stiffness / rate];
        self.factors = known.factorise(operators, shifts).map(|factors| (factors, lambda));
        self.factors.as_ref().map(|_| true)
    }

    fn solve(&self, values: &mut Values<S::Point>) {
        self.factors.iter().for_each(|(factors, _)| S::solve(factors, &mut values.nodes));
    }

    fn flow_column(&self, load: &DVector<f64>, flux: &DVector<f64>) -> Values<S::Point> {
        let normal = flux.as_slice()[..self.base_rows.len()].iter();
        let mut rows = normal.map(|flux| S::Point::zero().with(flux / self.stage.rate)).collect();
        self.add_local_flux(&mut rows, -1.0, load);
        rows
    }

    fn load_change(&self, change: &Values<S::Point>) -> DVector<f64> {
        self.force.traction_change(self.stage, change)
    }

    fn round_off(&self, unknowns: &Unknowns<S::Point>) -> f64 {
        let speed = self.stage.rate * largest(unknowns.displacement.iter().map(|d| d.amax()));
        ROUND_OFF * (speed + unknowns.lambda_energy.abs() * unknowns.scalar.amax())
    }

    fn is_solved(
        &self,
        residual: &Values<S::Point>,
        unknowns: &Unknowns<S::Point>,
        speed: f64,
    ) -> bool {
        let Stage { operators, rate, .. } = self.stage;
        let rows = || residual.nodes.iter().map(S::Point::split);
        let motion = largest(rows().zip(&operators.mass).map(|((_, row), mass)| row / mass));
        let strains =
            unknowns.displacement.iter().zip(&operators.stiffness).map(|(d, s)| d.amax() * s);
        let curvature = largest(rows().map(|(row, _)| row.amax())) / self.unit;
        motion * rate <= speed && curvature <= 50.0 * ROUND_OFF * (1.0 + largest(strains))
    }

    fn outlook(&self, classical: &Unknowns<S::Point>, _: Flow) -> Outlook {
        let drops = 0..self.stage.volumes.len();
        let variation = largest(drops.map(|drop| self.variation(classical, drop)));
        let reason =
            if variation <= ROUNDISH { FallBack::NearCircle } else { FallBack::NoSolution };
        Outlook { is_hopeless: variation <= CIRCULAR, reason }
    }

    fn judge(
        &self,
        classical: &Unknowns<S::Point>,
        root: &Unknowns<S::Point>,
        new: &S,
        _: Flow,
    ) -> Verdict {
        let drops = || 0..self.stage.volumes.len();
        // Without the volume multiplier, lambda_E acts through the whole curvature.
        let is_steered = |drop| {
            (self.is_round(classical, drop) || self.may_run_away(root, new, drop))
                && self.steers(root, new, drop, STEERING)
        };
        if root.enforced.keeps_volume() && drops().any(is_steered) {
            Verdict::Refused(FallBack::NearCircle)
        } else if drops().any(|drop| self.may_distort(root, new, drop)) {
            Verdict::Suspect
        } else {
            Verdict::Sound
        }
    }
}
