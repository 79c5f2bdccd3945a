//! The schemes on fluids that are one dense matrix, with no mesh.

use super::{Rule, Step};
use crate::{
    interface::{Interface, Point, Rectangle, Region, Surface},
    mobility::{Fluids, Guess, Mobility, Need, Response, Role, Unsolvable},
    scenario::{Geometry, Preserve, Scenario},
};
use nalgebra::{DMatrix, DVector};
use std::f64::consts::TAU;

/// The normal velocity is the force less its mean: area-preserving curvature flow.
struct Matrices;

struct Dense(DMatrix<f64>);

impl Response for DVector<f64> {
    fn flux(&self) -> &Self {
        self
    }

    fn add(&mut self, multiple: f64, other: &Self) {
        self.axpy(multiple, other, 1.0);
    }
}

impl Fluids for Matrices {
    type Surface = Interface;
    type WarmStart = Guess;
    type Mobility<'a> = Dense;

    fn guess(warm: &Guess, _: Role) -> Guess {
        warm.clone()
    }

    fn mobility(
        &mut self,
        known: &Interface,
        _: &Guess,
        force: &DVector<f64>,
    ) -> Result<(Dense, DVector<f64>), Unsolvable> {
        let mass = DVector::from(known.operators().mass);
        let matrix = DMatrix::from_diagonal(&mass) - &mass * mass.transpose() / mass.sum();
        let flux = &matrix * force;
        Ok((Dense(matrix), flux))
    }
}

impl Mobility for Dense {
    type Response = DVector<f64>;
    type WarmStart = Guess;

    fn respond(&mut self, force: &DVector<f64>, _: Need<DVector<f64>>) -> Option<DVector<f64>> {
        Some(&self.0 * force)
    }

    fn speed_bound(&self) -> f64 {
        2.0
    }

    fn finish(&mut self, _: DVector<f64>, _: DVector<f64>, _: Role, outcome: &Guess) -> Guess {
        outcome.clone()
    }
}

/// The share of a small second mode that is left at t = 0.8, on the unit circle.
fn decay(scheme: &str, steps: u32) -> f64 {
    let dt = 0.8 / f64::from(steps);
    let json = format!(r#"{{"scheme": "{scheme}", "dt": {dt}, "surfaceTension": 1}}"#);
    let scenario = Scenario::from_json(&json).unwrap();
    let at = |angle: f64| Point::new(angle.cos(), angle.sin()) * (1.0 + 0.01 * (2.0 * angle).cos());
    let outline = (0..128).map(|k| at(TAU * f64::from(k) / 128.0)).collect();
    let mut curve = Interface::new(Geometry::Planar, [outline]);
    let region = Region {
        outer: Rectangle { low: Point::repeat(-2.0), high: Point::repeat(2.0) },
        hole: None,
    };
    let (mut warm, mut older) = (Guess { curvature: curve.curvature().into(), gain: None }, None);
    let volumes = curve.volumes();
    for _ in 0..steps {
        let step = Step {
            scenario: &scenario,
            region: &region,
            curve: &curve,
            older: older.as_ref(),
            warm: &warm,
            inflows: vec![0.0],
            volumes: volumes.clone(),
            ceiling: f64::INFINITY,
        };
        let solution = step.take(&mut Matrices).unwrap();
        // The paper's three energy identities, written out.
        let lengths =
            [&solution.curve, &curve, older.as_ref().unwrap_or(&curve)].map(Surface::surface);
        let growth = match step.rule() {
            Rule::Euler | Rule::Midpoint => lengths[0] - lengths[1],
            Rule::Bdf2 => 1.5 * lengths[0] - 2.0 * lengths[1] + 0.5 * lengths[2],
        };
        assert_eq!(solution.enforced, Preserve::Both);
        assert!(solution.power > 0.0 && (growth + dt * solution.power).abs() < 1e-13);
        assert!((solution.curve.volume(0) - volumes[0]).abs() < 1e-13);
        (older, curve, warm) = (Some(curve), solution.curve, solution.warm);
    }
    (curve.nodes[0].x - curve.nodes[32].y) / 0.02
}

/// Expected value: under this flow mode k of a circle decays at the rate k^2 - 1. Euler's own error
/// is then about 3^2 dt t / 2, which is 4.5%; that of the 128 nodes is about 0.2%.
#[test]
fn all_three_schemes_step_on_a_plain_matrix() {
    for (scheme, tolerance) in [("euler", 0.045), ("cn", 0.005), ("bdf2", 0.005)] {
        let error = decay(scheme, 64) / (-2.4f64).exp() - 1.0;
        assert!(error.abs() < tolerance, "{scheme} is off by {error}");
    }
}
