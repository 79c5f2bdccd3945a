//! `mobility()` and `advance()`.

use crate::{
    measure::*,
    rivals::{all_nodes, busy},
};
use nalgebra::{DMatrix, DVector};
use serde_json::json;
use stokes_lab::{Cause, ErrorCode, OwnStep, Report, Simulation};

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
    let error = simulation.advance(&good, Some(&changed(0, 8e99))).unwrap_err();
    assert!(error.message.starts_with("force must be at most 1e60"));
    let (crossed, forced) = (changed(7, 9.0), OwnStep { force: Some(&good), ..OwnStep::default() });
    for (step, words) in [
        (OwnStep { at: Some(&good), ..OwnStep::default() }, "needs a force"),
        (OwnStep { at: Some(&crossed), ..forced }, "on `at`"),
        (OwnStep { at: Some(&good[2..]), ..forced }, "at must hold 96"),
        (OwnStep { energy: Some([1.0, f64::NAN]), ..forced }, "energy[1] must be finite"),
        (OwnStep { field: Some(&good), ..forced }, "48 nodes, or for each of the 47 segments"),
        (OwnStep { columns: &[("=1+1", 2.0)], ..forced }, "must be named by a letter"),
        (OwnStep { columns: &[("a", 2.0), ("a", 1.0)], ..forced }, "given twice"),
    ] {
        let error = simulation.advance_with(&good, step).unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }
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

/// Solves BGN's stage on the `known` curve of one planar drop for the nodes Y at this `span` after
/// `x`. Returns Y and the force on the nodes.
fn stage(
    simulation: &mut Simulation,
    known: &DVector<f64>,
    x: &DVector<f64>,
    span: f64,
) -> [DVector<f64>; 2] {
    let (size, found) = (x.len(), simulation.mobility_at(known.as_slice()).unwrap());
    let (m, drift) =
        (DMatrix::from_row_slice(size, size, &found.matrix), DVector::from(found.drift));
    let (mut l, mut w) = (DMatrix::<f64>::zeros(size, size), DMatrix::<f64>::zeros(size / 2, size));
    for (i, j) in (0..size).step_by(2).map(|i| (i, (i + 2) % size)) {
        let [dx, dy] = [0, 1].map(|axis| known[j + axis] - known[i + axis]);
        for (a, b, sign) in [(i, i, 1.0), (j, j, 1.0), (i, j, -1.0), (j, i, -1.0)] {
            (0..2).for_each(|axis| l[(a + axis, b + axis)] += sign / dx.hypot(dy));
        }
        for node in [i, j] {
            w[(node / 2, node)] += dy / 2.0;
            w[(node / 2, node + 1)] -= dx / 2.0;
        }
    }
    let mut system = DMatrix::zeros(3 * size / 2, 3 * size / 2);
    system.view_mut((0, 0), (size, size)).copy_from(&l);
    system.view_mut((0, size), (size, size / 2)).copy_from(&w.transpose());
    system.view_mut((size, 0), (size / 2, size)).copy_from(&w);
    system
        .view_mut((size, size), (size / 2, size / 2))
        .copy_from(&(&w * m * w.transpose() * -span));
    let load = (&w * (x + drift * span)).insert_rows(0, size, 0.0);
    let y = system.lu().solve(&load).unwrap().rows(0, size).into_owned();
    [y.clone(), -l * y]
}

/// Expected values: the built-in scheme, which matches scikit-fem.
#[test]
fn crank_nicolson_written_on_the_matrix_is_the_built_in_one() {
    for kind in ["unfitted", "fitted"] {
        let scenario = json!({
            "preset": "ellipse", "domain": {"walls": {"shear": 1}}, "mesh": {"h": 0.125, "kind": kind},
            "drops": [ellipse([0.5, 0.5], [0.3, 0.18], 20)], "inside": {"viscosity": 0.5},
            "surfaceTension": 1, "scheme": "cn", "preserve": "none", "dt": 0.04,
        });
        let (mut own, mut built_in) = (start(&scenario), start(&scenario));
        for _ in 0..3 {
            let x = DVector::from(nodes(&own));
            let [predicted, _] = stage(&mut own, &x, &x, 0.02);
            let [midpoint, force] = stage(&mut own, &predicted, &x, 0.02);
            let step = OwnStep {
                force: Some(force.as_slice()),
                at: Some(predicted.as_slice()),
                ..OwnStep::default()
            };
            let report = own.advance_with((midpoint * 2.0 - x).as_slice(), step).unwrap();
            let figures = |r: Report| {
                [
                    r.energy,
                    r.dissipation,
                    r.work,
                    r.dissipated,
                    r.work_done,
                    r.energy_residual,
                    r.volume_drift,
                ]
            };
            let error = largest([
                distance(&figures(report), &figures(built_in.step().unwrap())),
                distance(&nodes(&own), &nodes(&built_in)),
            ]);
            // The built-in scheme moves a fitted mesh once more in each step.
            assert!(error < if kind == "fitted" { 1e-4 } else { 1e-10 }, "{kind}: {error:e}");
        }
    }
}

/// Expected values: springs of energy |X - c|^2 / 2 are quadratic, so the midpoint rule keeps their
/// identity, and an explicit step misses it by half the square of its displacement.
#[test]
fn an_energy_of_ones_own_is_audited() {
    for tension in [0.0, 3.0] {
        let scenario = json!({"preset": "ellipse", "mesh": {"h": 0.125}, "surfaceTension": tension,
            "drops": [ellipse([0.5, 0.5], [0.3, 0.18], 16)], "dt": 0.1});
        let mut simulation = start(&scenario);
        let energy = |x: &DVector<f64>| x.add_scalar(-0.5).norm_squared() / 2.0;
        let (first, field) = (energy(&nodes(&simulation).into()), [1.5; 16]);
        for implicitness in [0.5, 0.0, 0.5] {
            let ((m, _), x) = (mobility(&mut simulation), DVector::from(nodes(&simulation)));
            let system = DMatrix::identity(32, 32) + &m * (0.1 * implicitness);
            let force = -system.lu().solve(&x.add_scalar(-0.5)).unwrap();
            let y = &x + m * &force * 0.1;
            let step = OwnStep {
                force: Some(force.as_slice()),
                energy: Some([energy(&x), energy(&y)]),
                columns: &[("springs", 2.0)],
                field: Some(&field),
                at: None,
            };
            let report = simulation.advance_with(y.as_slice(), step).unwrap();
            let expected = (0.5 - implicitness) * (&y - x).norm_squared() / first;
            assert!((report.energy_residual - expected).abs() < 1e-12 && expected < 1e-2);
            assert_eq!(
                (report.energy, &report.columns.0[..]),
                (energy(&y), &[("springs".into(), 2.0)][..])
            );
            simulation = Simulation::restore(&simulation.snapshot()).unwrap();
            assert_eq!(
                (simulation.state().energy, &simulation.state().drops[0].field[..]),
                (energy(&y), &field[..])
            );
        }
        let (report, drop) = (simulation.step().unwrap(), simulation.state().drops.remove(0));
        assert!(drop.field.is_empty() && report.energy == tension * drop.perimeter);
    }
}

#[test]
fn cut_cells_without_the_jump_warn_of_a_force_of_ones_own() {
    for (cut_cells, warns) in [("jump", false), ("layered", true), ("fraction", true)] {
        let mut simulation =
            start(&json!({"preset": "ellipse", "mesh": {"h": 0.0625, "cutCells": cut_cells}}));
        let has_it = |run: &Simulation| {
            run.warnings().iter().any(|found| found.cause == Cause::TangentialForce)
        };
        assert!(!has_it(&simulation));
        simulation.mobility().unwrap();
        assert_eq!(has_it(&simulation), warns);
    }
}
