//! The schemes on fluids that are one matrix, with no mesh, and under a law made up for the test.

mod trapped;

use super::{Rule, Step};
use crate::{
    interface::{Interface, Point, Rectangle, Region, Surface},
    law::{self, Law},
    mobility::{Fluids, Guess, Local, Mobility, Need, Role, Unsolvable},
    scenario::{Geometry, Preserve, Scenario},
};
use nalgebra::{DMatrix, DVector};
use std::f64::consts::TAU;

/// Without a local part, the normal velocity is the force less its mean: area-preserving curvature
/// flow. With one, that part is the whole mobility.
struct Matrices(Local);

struct Dense(DMatrix<f64>);

impl Fluids for Matrices {
    type Surface = Interface;
    type WarmStart = Guess;
    type Mobility<'a> = Dense;

    fn guess(warm: &Guess, _: Role) -> Guess {
        warm.clone()
    }

    fn local(&self) -> Local {
        self.0
    }

    fn mobility(
        &mut self,
        known: &Interface,
        _: &Guess,
        force: &DVector<f64>,
    ) -> Result<(Dense, DVector<f64>), Unsolvable> {
        let operators = known.operators();
        let mass = DVector::from(operators.mass.clone());
        let mut matrix = DMatrix::from_diagonal(&mass) - &mass * mass.transpose() / mass.sum();
        for k in (0..mass.len()).filter(|_| !self.0.is_zero()) {
            let unit: Vec<f64> = (0..mass.len()).map(|j| f64::from(j == k)).collect();
            matrix.set_column(k, &DVector::from(self.0.flux(known, &operators, &unit)));
        }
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

/// The amplitude of the second mode of the unit circle at t = `end`, from 0.01 at the start.
fn amplitude(law: &dyn Law<Interface>, local: Local, scheme: &str, end: f64) -> f64 {
    let (steps, dt) = (64, end / 64.0);
    let scenario = Scenario::from_json(&format!(
        r#"{{"preset": "ellipse", "scheme": "{scheme}", "dt": {dt}}}"#
    ))
    .unwrap();
    let at = |angle: f64| Point::new(angle.cos(), angle.sin()) * (1.0 + 0.01 * (2.0 * angle).cos());
    let outline = (0..128).map(|k| at(TAU * f64::from(k) / 128.0)).collect();
    let mut curve = Interface::new(Geometry::Planar, [outline]);
    let region = Region {
        outer: Rectangle { low: Point::repeat(-2.0), high: Point::repeat(2.0) },
        hole: None,
    };
    let (mut warm, mut older) = (Guess::new(law.load(&curve)), None);
    let volumes = curve.volumes();
    for _ in 0..steps {
        let step = Step {
            scenario: &scenario,
            law,
            region: &region,
            curve: &curve,
            older: older.as_ref(),
            warm: &warm,
            inflows: vec![0.0],
            volumes: volumes.clone(),
            energy: law.energy(&curve),
            rise: f64::INFINITY,
        };
        let solution = step.take(&mut Matrices(local)).unwrap();
        // The paper's three energy identities, written out.
        let energies =
            [&solution.curve, &curve, older.as_ref().unwrap_or(&curve)].map(|at| law.energy(at));
        let growth = match step.rule() {
            Rule::Euler | Rule::Midpoint => energies[0] - energies[1],
            Rule::Bdf2 => 1.5 * energies[0] - 2.0 * energies[1] + 0.5 * energies[2],
        };
        assert_eq!(solution.enforced, Preserve::Both);
        assert!(solution.power > 0.0 && (growth + dt * solution.power).abs() < 1e-13);
        assert!((solution.curve.volume(0) - volumes[0]).abs() < 1e-13);
        (older, curve, warm) = (Some(curve), solution.curve, solution.warm);
    }
    (curve.nodes[0].x - curve.nodes[32].y) / 2.0
}

/// Expected values: mode k of the unit circle decays at the rate k^2 - 1 under area-preserving
/// curvature flow, and k^2 times as fast under surface diffusion. Euler's own error is then about
/// rate^2 dt t / 2, which is 4.5%; that of the 128 nodes is about 0.2%.
#[test]
fn all_three_schemes_step_on_a_plain_matrix() {
    let law = law::of_curves(&Scenario::from_json(r#"{"surfaceTension": 1}"#).unwrap());
    for (local, end) in
        [(Local::default(), 0.8), (Local { stiffness: 1.0, ..Local::default() }, 0.2)]
    {
        for (scheme, tolerance) in [("euler", 0.05), ("cn", 0.005), ("bdf2", 0.005)] {
            let error = amplitude(&*law, local, scheme, end) / (0.01 * (-2.4f64).exp()) - 1.0;
            assert!(error.abs() < tolerance, "{scheme} is off by {error}");
        }
    }
}
