//! `mobility()` and `advance()`.

use crate::{
    measure::*,
    rivals::{all_nodes, busy},
};
use nalgebra::{DMatrix, DVector};
use serde_json::json;
use stokes_lab::{Cause, ErrorCode, Report, Simulation};

fn mobility(simulation: &mut Simulation) -> (DMatrix<f64>, DVector<f64>) {
    let found = simulation.mobility().unwrap();
    let size = found.drift.len();
    (DMatrix::from_row_slice(size, size, &found.matrix), found.drift.into())
}

/// L(X) of closed outlines, on x0, y0, x1, ...
fn stiffness(simulation: &Simulation) -> DMatrix<f64> {
    let (size, mut first) = (all_nodes(simulation).len(), 0);
    let mut matrix = DMatrix::zeros(size, size);
    for drop in simulation.state().drops {
        let (points, count) = (&drop.nodes, drop.nodes.len());
        for (i, j) in (0..count).map(|i| (i, (i + 2) % count)) {
            let along = |k: usize| points[i / 2 * 2 + k] - points[j / 2 * 2 + k];
            for (a, b, sign) in [(i, i, 1.0), (j, j, 1.0), (i, j, -1.0), (j, i, -1.0)] {
                matrix[(first + a, first + b)] += sign / along(0).hypot(along(1));
            }
        }
        first += count;
    }
    matrix
}

fn scaled(simulation: &Simulation, area: f64) -> Vec<f64> {
    nodes(simulation).iter().map(|x| 0.5 + (x - 0.5) * area.sqrt()).collect()
}

#[test]
fn the_matrix_is_symmetric_and_semi_definite_and_changes_nothing() {
    for is_revolved in [false, true] {
        let [mut asked, mut left] = [0; 2].map(|_| start(&busy(is_revolved)));
        assert_eq!(asked.step(), left.step());
        let (matrix, _) = mobility(&mut asked);
        assert!((&matrix - matrix.transpose()).amax() < 1e-11 * matrix.amax());
        assert!(matrix.symmetric_eigenvalues().min() > -1e-11 * matrix.amax());
        assert_eq!(asked.step(), left.step());
    }
}

/// Expected values: the built-in methods, which match scikit-fem.
#[test]
fn steps_written_on_the_matrix_are_the_built_in_ones() {
    for (method, kind) in [("explicit", "unfitted"), ("dziuk", "unfitted"), ("dziuk", "fitted")] {
        let scenario = with(&busy(false), json!({"method": method, "mesh": {"kind": kind}}));
        let (mut own, mut built_in) = (start(&scenario), start(&scenario));
        for _ in 0..3 {
            let ((m, drift), l) = (mobility(&mut own), stiffness(&own));
            let x = DVector::from(all_nodes(&own));
            let report = if method == "explicit" {
                let force = -&l * &x;
                let y = &x + (&m * &force + drift) * 0.02;
                own.advance(y.as_slice(), Some(force.as_slice()))
            } else {
                let system = DMatrix::identity(x.len(), x.len()) + m * l * 0.02;
                own.advance(system.lu().solve(&(x + drift * 0.02)).unwrap().as_slice(), None)
            };
            let figures = |r: Report| {
                [r.energy, r.dissipation, r.work, r.energy_residual, r.volume_drift, r.flux_drift]
            };
            let error = largest([
                distance(&figures(report.unwrap()), &figures(built_in.step().unwrap())),
                distance(&all_nodes(&own), &all_nodes(&built_in)),
            ]);
            assert!(error < 1e-10, "{method} {kind}: {error:e}");
        }
    }
}

#[test]
fn an_inflated_drop_is_reported_and_then_kept() {
    let mut simulation = start(&json!({"mesh": {"h": 0.0625}, "scheme": "bdf2"}));
    simulation.step().unwrap();
    let report = simulation.advance(&scaled(&simulation, 1.01), None).unwrap();
    assert!(largest([report.volume_residual, report.volume_drift].map(|x| x - 0.01)) < 1e-13);
    assert!(report.step == 2 && report.flux_drift.abs() < 1e-13 && report.energy_residual > 1e-3);

    let mut restored = Simulation::restore(&simulation.snapshot()).unwrap();
    for _ in 0..3 {
        let next = simulation.step().unwrap();
        assert!(
            largest([next.volume_residual, next.energy_residual, next.volume_drift - 0.01]) < 1e-13
        );
        assert_eq!(restored.step().unwrap(), next);
    }
}

#[test]
fn bad_nodes_are_refused_and_nothing_is_lost() {
    let mut simulation = start(&busy(true));
    let (good, before) = (all_nodes(&simulation), simulation.snapshot());
    let changed = |index: usize, value: f64| {
        let mut nodes = good.clone();
        nodes[index] = value;
        nodes
    };
    let doubled = [&good[..6], &good[4..6], &good[8..]].concat();
    for (nodes, code, words) in [
        (good[2..].to_vec(), ErrorCode::InvalidArgument, "96 numbers"),
        (changed(7, f64::NAN), ErrorCode::InvalidArgument, "y of node 3 is NaN"),
        (changed(7, 9.0), ErrorCode::Contact, "meet the wall"),
        (changed(24, 1.0), ErrorCode::Contact, "meet drops[1]"),
        (changed(0, 0.01), ErrorCode::Contact, "Node 0 is a pole"),
        (changed(24, 0.0), ErrorCode::Contact, "Node 12 is no pole"),
        (doubled, ErrorCode::Contact, "Node 2 coincides"),
    ] {
        let error = simulation.advance(&nodes, None).unwrap_err();
        assert_eq!((error.code, error.cause), (code, Cause::BadNodes));
        assert!(error.message.contains(words), "{error}");
    }
    let error = simulation.advance(&good, Some(&changed(0, f64::INFINITY))).unwrap_err();
    assert!(error.message.starts_with("force must be finite"));
    assert_eq!(simulation.snapshot(), before);
}

#[test]
fn inertia_and_many_nodes_are_refused() {
    let mut simulation = start(&json!({"preset": "ringing-drop", "mesh": {"h": 0.25}}));
    assert_eq!(simulation.mobility().unwrap_err().cause, Cause::RefusedPair);
    assert_eq!(
        simulation.advance(&nodes(&simulation), None).unwrap_err().cause,
        Cause::RefusedPair
    );

    let crowded = json!({"mesh": {"h": 0.25}, "drops": [ellipse([0.5, 0.5], [0.3, 0.2], 1025)]});
    let error = start(&crowded).mobility().unwrap_err();
    assert!(error.code == ErrorCode::TooLarge && error.message.contains("1024 nodes"));
}
