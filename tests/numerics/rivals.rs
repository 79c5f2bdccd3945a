//! The rival methods, and the two measures that tell them apart.

use crate::{identities::Audit, measure::*};
use serde_json::{Map, Value, json};
use stokes_lab::{Cause, ErrorCode, Report, Scenario, Simulation};

pub const RIVALS: [&str; 4] = ["explicit", "dziuk", "weighted-normals", "rescaled"];

/// The set-up of the design's experiments: a unit box, with gamma = mu = 1.
fn unit(method: &str, semi_axes: [f64; 2], dt: f64) -> Value {
    json!({
        "method": method, "preserve": "none", "mesh": {"h": 0.0625}, "dt": dt, "surfaceTension": 1,
        "drops": [ellipse([0.5, 0.5], semi_axes, 40)],
        "inside": {"viscosity": 1}, "outside": {"viscosity": 1},
    })
}

/// Two drops of another viscosity, under gravity and moving walls; revolved, the second is a ring.
pub fn busy(is_revolved: bool) -> Value {
    let (geometry, walls, x) = match is_revolved {
        true => ("axisymmetric", json!({"extension": 0.4}), 0.0),
        false => ("planar", json!({"shear": 0.7}), 0.4),
    };
    json!({
        "domain": {"x": [0, 1.5], "geometry": geometry, "walls": walls},
        "mesh": {"h": 0.0625}, "preserve": "none", "gravity": [0, -2], "surfaceTension": 1,
        "drops": [ellipse([x, 0.45], [0.2, 0.28], 24), ellipse([1.0, 0.5], [0.24, 0.17], 24)],
        "inside": {"viscosity": 0.5, "density": 1}, "outside": {"viscosity": 1, "density": 3},
        "dt": 0.02, "endTime": 0.16,
    })
}

pub fn all_nodes(simulation: &Simulation) -> Vec<f64> {
    simulation.state().drops.into_iter().flat_map(|drop| drop.nodes).collect()
}

fn last(scenario: &Value) -> Report {
    run(&mut start(scenario)).pop().unwrap()
}

/// Expected values: the same steps written in scikit-fem.
#[test]
fn every_method_matches_its_reference() {
    let cases: Map<String, Value> =
        serde_json::from_str(include_str!("../data/rivals.json")).unwrap();
    for (name, case) in cases {
        let (mut simulation, expected) = (start(&case["scenario"]), &case["expected"]);
        let Report { energy, volume, .. } = run(&mut simulation).pop().unwrap();
        let error = largest([
            distance(&nodes(&simulation), &numbers(&expected["nodes"])),
            energy / number(&expected["energy"]) - 1.0,
            volume / number(&expected["volume"]) - 1.0,
        ]);
        println!("{name}: {error:.1e}");
        assert!(error < 1e-8, "{name} differs by {error:e}");
    }
}

#[test]
fn the_ledger_audits_them_and_two_keep_each_volume() {
    for (method, is_revolved) in RIVALS.into_iter().flat_map(|m| [(m, false), (m, true)]) {
        let mut audit = Audit::new(start(&with(&busy(is_revolved), json!({"method": method}))));
        let volumes = |simulation: &Simulation| {
            let drops = simulation.state().drops.into_iter();
            drops.map(|drop| surface_and_volume(&drop.nodes, is_revolved).1).collect::<Vec<_>>()
        };
        let first = volumes(&audit.simulation);
        for _ in 0..8 {
            let report = audit.simulation.step().unwrap();
            audit.check(&report, false);
        }
        let drift = largest(volumes(&audit.simulation).iter().zip(first).map(|(v, f)| v / f - 1.0));
        println!("{method}, revolved {is_revolved}: {drift:.1e}");
        assert_eq!(drift < 1e-12, RIVALS[2..].contains(&method), "{method} drifts by {drift:e}");
    }
}

/// Expected values: Crank-Nicolson with both multipliers, which has outside checks of its own.
#[test]
fn they_converge_to_the_same_drops() {
    for (is_revolved, kind) in [(false, "unfitted"), (true, "unfitted"), (true, "fitted")] {
        let scenario = with(&busy(is_revolved), json!({"mesh": {"kind": kind, "h": 0.1}}));
        let outlines = |changes: Value| {
            let mut simulation = start(&with(&scenario, changes));
            run(&mut simulation);
            simulation.state().drops
        };
        let (first, fine) = (outlines(json!({"endTime": 1e-9})), outlines(json!({"scheme": "cn"})));
        for method in RIVALS {
            for (index, drop) in outlines(json!({"method": method})).iter().enumerate() {
                let [error, motion] =
                    [drop, &first[index]].map(|drop| hausdorff(&drop.nodes, &fine[index].nodes));
                assert!(error < 0.15 * motion, "{method} {kind} {index}: {error:e} of {motion:e}");
            }
        }
    }
}

#[test]
fn a_snapshot_goes_on_to_the_last_bit() {
    for method in RIVALS {
        let mut simulation = start(&with(&busy(false), json!({"method": method})));
        (0..3).for_each(|_| drop(simulation.step().unwrap()));
        let mut restored = Simulation::restore(&simulation.snapshot()).unwrap();
        let [u, v] = [&mut simulation, &mut restored].map(|s| s.velocity_at(&[0.4, 0.3]).unwrap());
        assert!(distance(&u, &v) < 1e-9);
        assert_eq!(restored.step(), simulation.step());
        assert_eq!(restored.state(), simulation.state());
    }
}

/// Expected values: the separate implementation held at dt = 0.3, and tangled from 0.5.
#[test]
fn the_explicit_step_warns_then_blows_up_and_its_remedies_cure_it() {
    let outcome = |scenario: &Value| {
        let (mut simulation, mut warned) = (start(scenario), None);
        let error = (0..80).find_map(|_| {
            let warnings = simulation.warnings();
            warned = warned.take().or(warnings.into_iter().find(|w| w.cause == Cause::BlowUp));
            simulation.step().err()
        });
        (warned, error, simulation)
    };
    assert!(matches!(outcome(&unit("explicit", [0.3, 0.2], 0.1)), (None, None, _)));

    let scenario = unit("explicit", [0.3, 0.2], 0.6);
    let (Some(warning), Some(error), stopped) = outcome(&scenario) else { panic!("it held") };
    let longest = number(&json!(warning.values)["longest"]);
    assert!((0.2..0.6).contains(&longest), "the limit is put at {longest}");
    assert_eq!((error.code, error.cause), (ErrorCode::Contact, Cause::BlowUp));
    let said = |run: &Simulation| run.warnings().into_iter().map(|w| w.message).collect::<Vec<_>>();
    assert_eq!(said(&Simulation::restore(&stopped.snapshot()).unwrap()), said(&stopped));
    for remedy in &error.remedies[..2] {
        assert!(outcome(&with(&scenario, json!(remedy))).1.is_none(), "{remedy}");
    }
}

/// Expected values: 37 and 1.3 in the separate implementation.
#[test]
fn nodes_that_follow_the_fluid_bunch() {
    for (method, range) in [("dziuk", 30.0..45.0), ("bgn", 1.2..1.4)] {
        let changes = json!({"domain": {"walls": {"shear": 1.2}}, "endTime": 5});
        let mut simulation = start(&with(&unit(method, [0.2, 0.2], 0.05), changes));
        let ratio = run(&mut simulation).pop().unwrap().edge_ratio;
        let points = nodes(&simulation);
        let side = |k: usize| length(&[0, 1, 2, 3].map(|j| points[(2 * k + j) % 80]));
        let sides: Vec<_> = (0..40).map(side).collect();
        let own = largest(sides.clone()) * largest(sides.iter().map(|side| 1.0 / side));
        assert!((ratio / own - 1.0).abs() < 1e-12 && range.contains(&ratio), "{method}: {ratio}");
    }
}

#[test]
fn the_two_leaks_are_told_apart() {
    let leak = json!({"preset": "leak", "preserve": "none"});
    let Report { flux_drift, volume_drift, .. } = last(&leak);
    println!("leak: {flux_drift} of {volume_drift}");
    assert!(volume_drift < -0.4 && (0.9..1.1).contains(&(flux_drift / volume_drift)));

    let Report { flux_drift, volume_drift, .. } =
        last(&with(&leak, json!({"mesh": {"xfem": true}})));
    println!("with XFEM: {flux_drift:e} of {volume_drift}");
    assert!(flux_drift.abs() < 1e-12 && volume_drift < -1e-3);

    // Weighted normals sweep exactly the flux, so the time step adds nothing.
    let swept = last(&with(&leak, json!({"method": "weighted-normals", "endTime": 0.5})));
    assert!((swept.flux_drift - swept.volume_drift).abs() < 1e-9 && swept.flux_drift < -0.01);

    // The multiplier repays what the flow carries out, under every rule; a source is no leak.
    for scheme in ["cn", "bdf2"] {
        let kept = last(&json!({"preset": "leak", "scheme": scheme, "endTime": 0.5}));
        assert!(kept.volume_drift.abs() < 1e-13);
        assert!((kept.flux_drift / swept.flux_drift - 1.0).abs() < 0.15, "{kept:?} {swept:?}");
    }
    assert!(last(&json!({"preset": "expanding-bubble", "endTime": 0.03})).flux_drift.abs() < 1e-13);
}

#[test]
fn a_method_implies_its_scheme_and_refuses_another() {
    let second_order = json!({"scheme": "cn"});
    let rival = with(&second_order, json!({"method": "dziuk"}));
    assert_eq!([&rival["scheme"], &rival["preserve"]], ["euler", "none"]);
    assert_eq!(with(&rival, json!({"method": "bgn", "preserve": "both"}))["preserve"], "both");

    let refusal = |changes: Value| Scenario::from_json(&changes.to_string()).unwrap_err();
    let with_mass = json!({"inside": {"density": 1}, "outside": {"density": 1}, "inertia": true});
    for mut changes in [second_order, json!({"preserve": "volume"}), with_mass] {
        changes["method"] = json!("rescaled");
        let error = refusal(changes);
        assert!(error.cause == Cause::RefusedPair && error.message.contains("`method`"), "{error}");
    }
    for (key, word, hint) in [
        ("scheme", "bgn", r#""method": "bgn", "preserve": "none"?"#),
        ("scheme", "explicit", r#""method": "explicit"?"#),
        ("method", "bdf2", r#""scheme": "bdf2"?"#),
    ] {
        assert!(refusal(json!({key: word})).message.contains(hint), "{key}: {word}");
    }
}
