//! Curve shortening and surface diffusion.

use crate::{
    extremes::step_or_fail, identities::SCHEMES, measure::*, random::Dice, rivals::RIVALS,
};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};
use std::f64::consts::{PI, TAU};
use stokes_lab::{Cause, Preserve, RemedyName, Scenario, Simulation};

const GAMMA: f64 = 0.7;

fn flow(name: &str, drop: Value, changes: Value) -> Value {
    let scenario = json!({
        "preset": name, "domain": {"x": [-2, 2], "y": [-2, 2]}, "mesh": {"h": 0.125}, "drops": [drop],
        "surfaceTension": GAMMA, "adapt": false, "scheme": "cn", "dt": 0.002, "endTime": 0.2,
    });
    with(&scenario, changes)
}

fn shortening(nodes: usize, changes: Value) -> Value {
    flow("curve-shortening", ellipse([0.0; 2], [1.2, 0.6], nodes), changes)
}

/// The circle of radius 1.3 with a small wave of number `m`.
fn wavy(m: f64) -> Value {
    let point = |k: u32| {
        let angle = TAU * f64::from(k) / 256.0;
        [angle.cos(), angle.sin()].map(|x| x * (1.3 + 1e-3 * (m * angle).cos()))
    };
    json!({"polygon": (0..256).map(point).collect::<Vec<_>>()})
}

/// Expected values: the area falls at 2 pi gamma (Gage and Hamilton), from that of the given polygon.
#[test]
fn curve_shortening_loses_area_at_two_pi_gamma() {
    for scheme in SCHEMES {
        for (preserve, tolerance) in [("both", 1e-13), ("volume", 1e-13), ("none", 5e-3)] {
            let mut simulation =
                start(&shortening(128, json!({"scheme": scheme, "preserve": preserve})));
            let first = area(&nodes(&simulation));
            let reports = run(&mut simulation);
            let error = (first - area(&nodes(&simulation))) / (TAU * GAMMA * 0.2) - 1.0;
            println!("{scheme}, {preserve}: {error:.1e}");
            assert!(error.abs() < tolerance && simulation.warnings().is_empty());
            if preserve == "both" {
                assert!(
                    reports
                        .iter()
                        .all(|r| r.enforced == Preserve::Both && r.energy_residual.abs() < 1e-13)
                );
            }
        }
    }
}

/// Expected value: a circle keeps the radius sqrt(R^2 - 2 gamma t), and dissipates 2 pi gamma^2 / r.
#[test]
fn a_circle_shrinks_and_then_vanishes() {
    for (scheme, preserve, adapt) in
        [("cn", "none", false), ("bdf2", "both", true), ("euler", "both", false)]
    {
        let changes = json!({"scheme": scheme, "preserve": preserve, "adapt": adapt, "dt": 0.004});
        let mut simulation =
            start(&flow("curve-shortening", ellipse([0.0; 2], [1.0; 2], 96), changes));
        let (last, radius) = (run(&mut simulation).pop().unwrap(), (1.0 - 0.4 * GAMMA).sqrt());
        assert!((mean(&radii(&nodes(&simulation))) / radius - 1.0).abs() < 1e-3);
        assert!((last.dissipation * radius / (TAU * GAMMA * GAMMA) - 1.0).abs() < 0.015);
        let error = (0..200).find_map(|_| simulation.step().err()).unwrap();
        assert_eq!(
            (error.cause, error.remedy_names[0]),
            (Cause::Vanishes, RemedyName::StopEarlier)
        );
        assert!((simulation.state().time - 0.5 / GAMMA).abs() < 0.01, "{error}");
    }
}

/// Expected values: the orders of the three time rules, as far as the nodes' sliding allows.
#[test]
fn curve_shortening_has_its_orders_in_time() {
    for (scheme, least) in [("euler", 0.75), ("cn", 1.8), ("bdf2", 1.8)] {
        let scenario = shortening(160, json!({"scheme": scheme}));
        let order = temporal_order(&scenario, 10.0, |run| run.state().drops[0].deformation);
        println!("{scheme}: {order:.2}");
        assert!(order > least, "{scheme}: {order}");
    }
}

/// Expected value: Mullins's rate gamma m^2 (m^2 - 1) / R^4.
#[test]
fn surface_diffusion_damps_each_wave_at_its_rate() {
    for m in [2.0f64, 3.0, 5.0] {
        for scheme in SCHEMES {
            let rate = GAMMA * m * m * (m * m - 1.0) / 1.3f64.powi(4);
            let changes = json!({"scheme": scheme, "dt": 0.01 / rate, "endTime": 0.5 / rate});
            let mut simulation = start(&flow("surface-diffusion", wavy(m), changes));
            let amplitude = |nodes: &[f64]| {
                let level = mean(&radii(nodes));
                nodes
                    .chunks(2)
                    .map(|p| (p[0].hypot(p[1]) - level) * (m * p[1].atan2(p[0])).cos())
                    .sum::<f64>()
            };
            let first = nodes(&simulation);
            let mut lengths = [length(&first); 2];
            for step in 0..50 {
                let report = simulation.step().unwrap();
                let now = nodes(&simulation);
                let growth = match (scheme, step) {
                    ("bdf2", 1..) => 1.5 * length(&now) - 2.0 * lengths[0] + 0.5 * lengths[1],
                    _ => length(&now) - lengths[0],
                };
                assert_eq!(report.enforced, Preserve::Both);
                assert!((GAMMA * growth + 0.01 / rate * report.dissipation).abs() < 1e-13);
                assert!((area(&now) / area(&first) - 1.0).abs() < 1e-13);
                lengths = [length(&now), lengths[0]];
            }
            let error = 2.0 * (amplitude(&first) / amplitude(&nodes(&simulation))).ln() - 1.0;
            println!("mode {m}, {scheme}: {error:.1e}");
            assert!(error.abs() < 0.02);
        }
    }
}

/// Expected values: the same flows under Crank-Nicolson.
#[test]
fn the_rivals_follow_both_flows() {
    for (name, end) in [("curve-shortening", 0.1), ("surface-diffusion", 0.004)] {
        let drop = ellipse([0.0; 2], [1.2, 0.8], 24);
        let mut best = start(&flow(name, drop.clone(), json!({"dt": end / 20.0, "endTime": end})));
        let first = best.state().drops[0].deformation;
        let expected = run(&mut best).pop().unwrap().deformation - first;
        for method in RIVALS {
            let changes = json!({"method": method, "scheme": "euler", "preserve": "none", "dt": end / 40.0, "endTime": end});
            let mut simulation = start(&flow(name, drop.clone(), changes));
            let found = run(&mut simulation).pop().unwrap().deformation - first;
            assert!(
                (found / expected - 1.0).abs() < 0.15,
                "{name}, {method}: {found} for {expected}"
            );
            assert_eq!(
                Simulation::restore(&simulation.snapshot()).unwrap().step(),
                simulation.step()
            );
        }
    }
}

/// Expected value: explicit curve shortening is stable up to l^2 / (2 gamma), on segments of length l.
#[test]
fn the_explicit_step_has_the_classical_limit() {
    let changes = json!({"method": "explicit", "scheme": "euler", "preserve": "none", "dt": 0.02});
    let mut simulation = start(&flow("curve-shortening", ellipse([0.0; 2], [1.0; 2], 64), changes));
    simulation.step().unwrap();
    let longest = number(&json!(simulation.warnings()[0].values)["longest"]);
    assert!((longest * 2.0 * GAMMA / (TAU / 64.0).powi(2) - 1.0).abs() < 0.1, "{longest}");
}

/// Expected value: the mobility of curve shortening is one over each node's share of the length.
#[test]
fn the_mobility_is_local_and_a_flow_can_change_in_mid_run() {
    let mut simulation =
        start(&flow("curve-shortening", ellipse([0.0; 2], [1.0; 2], 64), json!({})));
    let matrix = simulation.mobility().unwrap().matrix;
    let expected = (0..128 * 128).map(|k| f64::from(k / 128 == k % 128) * 32.0 / PI);
    assert!(distance(&matrix, &expected.collect::<Vec<_>>()) < 0.05);
    for name in ["stokes", "surface-diffusion", "curve-shortening"] {
        simulation.step().unwrap();
        let (before, changes) = (simulation.state(), json!({"flow": name}).to_string());
        simulation.update(simulation.scenario().with_json(&changes).unwrap()).unwrap();
        assert_eq!(simulation.state(), before);
        let loss = before.volume - simulation.step().unwrap().volume;
        assert!((loss - f64::from(name == "curve-shortening") * TAU * GAMMA * 0.002).abs() < 1e-13);
    }
}

/// Expected values: each step taken again by a new run from the same nodes, which has no forecast.
#[test]
fn the_multipliers_forecast_saves_updates_and_changes_no_result() {
    for (name, dt) in [("curve-shortening", 1e-3), ("surface-diffusion", 2e-3)] {
        let drop = ellipse([0.0; 2], [1.2, 0.6], 96);
        let scenario = flow(name, drop, json!({"scheme": "euler", "dt": dt / GAMMA}));
        let (mut simulation, mut updates) = (start(&scenario), [0; 2]);
        for _ in 0..100 {
            let drops = json!({"drops": [{"polygon": nodes(&simulation)}]});
            let mut afresh = start(&with(&scenario, drops));
            let mut restored = Simulation::restore(&simulation.snapshot()).unwrap();
            let (report, expected) = (simulation.step().unwrap(), afresh.step().unwrap());
            assert_eq!(report, restored.step().unwrap());
            assert_eq!(report.fall_back, expected.fall_back);
            assert!(distance(&nodes(&simulation), &nodes(&afresh)) < 1e-10, "{name}");
            updates[0] += report.newton_iterations;
            updates[1] += expected.newton_iterations;
        }
        assert!(updates[0] < 130 && updates[1] >= 200, "{name}: {updates:?}");
    }
}

#[test]
fn what_needs_a_fluid_is_refused_and_its_remedies_are_accepted() {
    let heavy = json!({"inside": {"density": 1}, "outside": {"density": 2}});
    for changes in [
        json!({"preset": "spheroid"}),
        json!({"preset": "ellipsoid"}),
        json!({"preset": "shear"}),
        json!({"preset": "rising-bubble"}),
        json!({"preset": "red-cell"}),
        with(&heavy, json!({"inertia": true})),
    ] {
        let mut scenario = changes.clone();
        scenario["flow"] = json!("surface-diffusion");
        let error = Scenario::from_json(&scenario.to_string()).unwrap_err();
        assert_eq!(
            (error.cause, &json!(error.values)["with"]),
            (Cause::RefusedPair, &json!("flow"))
        );
        assert_eq!(error.remedy_names.last(), Some(&RemedyName::StokesFlow));
    }
}

#[test]
fn both_presets_end_resolved_under_every_scheme() {
    for preset in ["curve-shortening", "surface-diffusion"] {
        for (scheme, preserve) in
            [("euler", "none"), ("euler", "both"), ("cn", "both"), ("bdf2", "both")]
        {
            let mut simulation =
                start(&json!({"preset": preset, "scheme": scheme, "preserve": preserve}));
            let reports = run(&mut simulation);
            let (last, fell_back) = (
                &reports[reports.len() - 1],
                reports.iter().filter(|r| r.fall_back.is_some()).count(),
            );
            println!(
                "{preset} {scheme} {preserve}: drift {:.1e}, deformation {:.3}, {fell_back} fell back",
                last.volume_drift, last.deformation
            );
            assert!(preserve == "none" || last.volume_drift.abs() < 1e-13);
            assert_eq!(simulation.warnings(), [], "{preset} {scheme} {preserve}");
        }
    }
}

/// Expected values: the same problems with 384 nodes and 4,000 steps.
#[test]
fn the_physics_alone_is_enough() {
    for (name, end) in [("curve-shortening", 300.0), ("surface-diffusion", 2e4)] {
        let shape = json!({"center": [50, 50], "semiAxes": [45, 20]});
        let problem = json!({"flow": name, "domain": {"x": [0, 100], "y": [0, 100]},
            "drops": [{"ellipse": shape}], "surfaceTension": 1, "endTime": end});
        let mut chosen =
            Simulation::new(Scenario::from_json(&problem.to_string()).unwrap()).unwrap();
        let changes = json!({"drops": [{"ellipse": shape, "nodes": 384}], "adapt": false, "dt": end / 4000.0});
        let mut fine = start(&with(&settings(&chosen), changes));
        run(&mut chosen);
        run(&mut fine);
        let error = hausdorff(&nodes(&chosen), &nodes(&fine)) / 30.0;
        assert!(error < 3e-3 && chosen.warnings().is_empty(), "{name}: {error}");
    }
}

#[test]
fn random_flows_give_an_answer_or_a_reason() {
    let mut dice = Dice(TestRunner::deterministic());
    let mut taken = 0;
    for case in 0..120 {
        let (name, power) = [("curve-shortening", 2), ("surface-diffusion", 4)][case % 2];
        let (radius, count): (f64, _) = (dice.draw(0.1..0.9), dice.pick(&[1, 1, 2]));
        let drops: Vec<_> =
            [-1.0, 1.0][..count].iter().map(|&x| dice.drop([x, 0.0], radius, 0.1)).collect();
        let mut changes = json!({"drops": drops, "adapt": dice.pick(&[false, true]),
            "scheme": dice.pick(&SCHEMES), "preserve": dice.pick(&["both", "both", "energy", "volume", "none"]),
            "surfaceTension": dice.pick(&[0.0, 1.0, 1.0, 1.0, 1.0, 1.0]), "dt": dice.power_of_ten(-6.0..2.0) * radius.powi(power)});
        if dice.draw(0..4) == 0 {
            (changes["method"], changes["scheme"], changes["preserve"]) =
                (json!(dice.pick(&RIVALS)), json!("euler"), json!("none"));
        }
        let scenario = flow(name, ellipse([0.0; 2], [1.0; 2], 16), changes);
        let mut simulation = start(&scenario);
        for _ in 0..8 {
            let Ok(report) = step_or_fail(&mut simulation) else { break };
            let printed = format!("{report:?} {:?}", simulation.unrehearsed_warnings());
            assert!(!printed.contains("NaN") && !printed.contains("inf"), "{printed} {scenario}");
            let [energy, volume] = [Preserve::Energy, Preserve::Volume]
                .map(|law| [law, Preserve::Both].contains(&report.enforced));
            assert!(!energy || report.energy_residual.abs() < 1e-12, "{report:?} {scenario}");
            assert!(!volume || report.volume_residual.abs() < 1e-12, "{report:?} {scenario}");
            taken += 1;
        }
    }
    assert!(taken > 600, "{taken}");
}
