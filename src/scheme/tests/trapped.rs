//! A whole law in one file: a drop under tension, in a trap that pulls its fluid towards y = 0.
//!
//! ```text
//! energy     length + the integral over the drop of strength y^2 / 2
//! traction   kappa - strength y^2 / 2
//! ```

use super::amplitude;
use crate::{
    interface::{Interface, Point, Surface},
    law::{
        Equations, Law, Stage, Unknowns, Values,
        bgn::{Bgn, NormalForce},
    },
    mobility::Local,
};
use nalgebra::DVector;

struct Trapped {
    strength: f64,
}

impl Law<Interface> for Trapped {
    fn modulus(&self) -> f64 {
        1.0
    }

    /// By Green's theorem the trap's part is the integral of -strength y^3 / 6 dx along the curve.
    fn energy(&self, curve: &Interface) -> f64 {
        let ends = curve.segments().map(|ends| ends.map(|k| curve.nodes[k]));
        let along = |[a, b]: [Point; 2]| (a.x - b.x) * (a.y + b.y) * (a.y * a.y + b.y * b.y) / 24.0;
        curve.surface() + self.strength * ends.map(along).sum::<f64>()
    }

    fn load(&self, curve: &Interface) -> DVector<f64> {
        let at_node = |(kappa, node): (&f64, &Point)| kappa - self.strength * node.y.powi(2) / 2.0;
        curve.curvature().iter().zip(&curve.nodes).map(at_node).collect::<Vec<_>>().into()
    }

    fn equations<'a>(&'a self, stage: &'a Stage<Interface>) -> Box<dyn Equations<Interface> + 'a> {
        Box::new(Bgn::new(stage, self))
    }
}

impl NormalForce<Interface> for Trapped {
    fn traction(&self, stage: &Stage<Interface>, unknowns: &Unknowns<Point>) -> DVector<f64> {
        let height = |k: usize| stage.base.nodes[k].y + unknowns.displacement[k].y;
        unknowns
            .scalar
            .map_with_location(|k, _, kappa| kappa - self.strength * height(k).powi(2) / 2.0)
    }

    fn traction_change(&self, stage: &Stage<Interface>, change: &Values<Point>) -> DVector<f64> {
        let rows = change.nodes.iter().zip(&stage.known.nodes);
        rows.map(|(row, node)| row.z - self.strength * node.y * row.y).collect::<Vec<_>>().into()
    }

    /// The trap's part is lumped at the nodes, which is near enough for Newton's method.
    fn energy_gradient(&self, new: &Interface) -> Vec<Point> {
        let (length, normal) = (new.surface_gradient(), new.operators().normal);
        let trap = |k: usize| normal[k] * (self.strength * new.nodes[k].y.powi(2) / 2.0);
        (0..normal.len()).map(|k| length[k] + trap(k)).collect()
    }
}

/// Expected value: on the curve r = 1 + a cos 2 theta, the traction's second mode is
/// strength / 4 - 3 a to first order. So a relaxes to strength / 12 at the rate 3. The terms of second
/// order are about as large as a, in proportion.
#[test]
fn all_three_schemes_step_a_law_that_they_do_not_know() {
    let expected = 0.002 + (0.01 - 0.002) * (-3.0 * 0.4f64).exp();
    for (scheme, tolerance) in [("euler", 0.015), ("cn", 0.007), ("bdf2", 0.007)] {
        let found = amplitude(&Trapped { strength: 0.024 }, Local::default(), scheme, 0.4);
        assert!(
            (found / expected - 1.0).abs() < tolerance,
            "{scheme} gives {found}, not {expected}"
        );
    }
}
