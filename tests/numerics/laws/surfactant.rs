//! An insoluble surfactant, against outside truth and with every other feature.

use super::{assert_orders, holdings, meet_references, run_audited};
use crate::{identities::SCHEMES, measure::*};
use serde_json::{Value, json};
use std::f64::consts::TAU;
use stokes_lab::{Cause, Scenario, Simulation};

fn soap(coverage: f64, elasticity: f64, diffusivity: f64) -> Value {
    json!({"coverage": coverage, "elasticity": elasticity, "diffusivity": diffusivity})
}

#[test]
fn it_meets_the_boundary_integral_solver() {
    meet_references("surfactant", include_str!("../../data/surfactant.json"));
}

/// Nodes slide by an amount per step, which hides the order unless they are many.
#[test]
fn the_schemes_have_their_orders() {
    let drops = [ellipse([1.0; 2], [0.55, 0.3], 128)];
    let changes = json!({"mesh": {"h": 0.03125}, "drops": drops, "endTime": 1});
    assert_orders(&with(&json!({"preset": "soapy-shear"}), changes), 8.0);
}

/// The steady speed of a sphere of radius 0.3 and viscosity 0.1 in a tube of radius 1.
fn rising_speed(surfactant: Value) -> f64 {
    let mut simulation = start(&json!({
        "preset": "soapy-bubble", "domain": {"x": [0, 1], "y": [-2, 2]}, "mesh": {"h": 0.04},
        "drops": [ellipse([0.0; 2], [0.3; 2], 37)], "outside": {"density": 0.01}, "surfaceTension": 10,
        "surfactant": surfactant, "scheme": "euler", "dt": 0.3, "endTime": 2.4,
    }));
    run_audited(&mut simulation);
    let before = simulation.state().drops[0].centroid[1];
    run(&mut simulation);
    (simulation.state().drops[0].centroid[1] - before) / 2.4
}

/// Expected values. Levich: a strongly diffusing surfactant adds G R / (3 D) to the inner viscosity,
/// where G = gamma b c / (1 - c). Here that makes the viscosities equal, and the speed is Hadamard
/// and Rybczynski's over the wall factor 1.99514. For a rigid sphere it is Stokes's over 2.3697.
/// Both factors are by Haberman and Sayre's formula.
#[test]
fn a_sphere_rises_as_levich_says_and_with_a_stiff_surfactant_as_a_rigid_one() {
    let gibbs = 10.0 * 0.5 * 0.3 / 0.7;
    let diffusing = rising_speed(soap(0.3, 0.5, gibbs * 0.3 / 2.7)) / (0.06 * 0.4 / 1.99514) - 1.0;
    let stiff = rising_speed(soap(0.3, 0.5, 1e-5)) / (0.02 / 2.3697) - 1.0;
    println!("{diffusing:+.4} {stiff:+.4}");
    assert!(diffusing.abs() < 0.02 && stiff.abs() < 0.03);
}

/// Expected value: with no elasticity, a wave cos 2 theta on a resting circle of radius R decays by
/// diffusion alone, at the rate 4 D / R^2.
#[test]
fn it_diffuses_at_the_exact_rate() {
    let wave: Vec<_> =
        (0..96).map(|j| 0.3 + 0.1 * (2.0 * TAU * (f64::from(j) + 0.5) / 96.0).cos()).collect();
    let mut drop = ellipse([0.5; 2], [0.25; 2], 96);
    drop["coverage"] = json!(wave);
    let mut simulation = start(&json!({
        "preset": "ellipse", "drops": [drop], "surfactant": soap(0.0, 0.0, 0.01), "scheme": "cn",
        "dt": 0.05, "endTime": 1,
    }));
    run_audited(&mut simulation);
    let left = (simulation.state().drops[0].coverage[0] - 0.3) / (wave[0] - 0.3);
    assert!((left / (-0.64f64).exp() - 1.0).abs() < 1e-3, "{left}");
}

/// Expected value: the run without a surfactant.
#[test]
fn a_coverage_of_zero_is_a_clean_drop() {
    for preset in ["ellipse", "spheroid"] {
        let [clean, bare] = [Value::Null, soap(0.0, 0.5, 0.0)].map(|surfactant| {
            let mut simulation =
                start(&json!({"preset": preset, "surfactant": surfactant, "scheme": "cn", "endTime": 0.1}));
            run(&mut simulation);
            nodes(&simulation)
        });
        assert!(distance(&clean, &bare) < 1e-8);
    }
}

/// A bubble's front is swept clean, where the second-order rules would make amounts negative.
#[test]
fn without_diffusion_it_gathers_in_a_cap() {
    let heights = SCHEMES.map(|scheme| {
        let mut simulation = start(&json!({
            "preset": "soapy-bubble", "surfactant": {"diffusivity": 0}, "scheme": scheme, "dt": 0.2,
            "endTime": 10,
        }));
        run_audited(&mut simulation);
        let drop = simulation.state().drops.swap_remove(0);
        assert!(drop.coverage[0] > 0.6 && drop.coverage[39] < 1e-3, "{:?}", drop.coverage);
        drop.centroid[1]
    });
    assert!(distance(&heights[..2], &heights[1..]) < 0.01, "{heights:?}");
}

#[test]
fn it_keeps_its_laws_with_every_other_feature() {
    for (changes, least_kept) in [
        (json!({"preset": "two-drops", "endTime": 0.2}), 0.9),
        (json!({"preset": "star", "scheme": "bdf2", "endTime": 0.3}), 0.9),
        (json!({"preset": "ellipse", "mesh": {"kind": "fitted", "h": 0.1}, "endTime": 0.1}), 0.9),
        (json!({"preset": "ringing-drop", "endTime": 2}), 0.7),
        (json!({"preset": "spheroid", "scheme": "cn", "endTime": 0.2}), 0.9),
        (json!({"preset": "expanding-bubble", "endTime": 0.1}), 0.0),
    ] {
        let mut simulation = start(&with(&changes, json!({"surfactant": soap(0.2, 0.3, 0.003)})));
        let kept = run_audited(&mut simulation);
        assert!(kept >= least_kept, "{kept} in {changes}");
    }
}

#[test]
fn a_thread_shares_it_out_when_it_splits() {
    let mut simulation =
        start(&json!({"preset": "thread", "surfactant": soap(0.15, 0.2, 0.01), "endTime": 7}));
    let amount = holdings(&simulation, None).kept[0];
    run_audited(&mut simulation);
    assert!(simulation.state().drops.len() > 1);
    assert!((holdings(&simulation, None).kept[0] / amount - 1.0).abs() < 1e-13);
}

/// Expected value: 1 + b ln(1 - c) vanishes at c = 1 - exp(-1 / b). A quick bubble sweeps its
/// surfactant to the rear.
#[test]
fn the_run_stops_where_the_tension_reaches_zero() {
    let scenario = json!({
        "preset": "soapy-bubble", "surfactant": soap(0.5, 1.0, 0.0), "outside": {"density": 0.6},
        "dt": 0.01,
    });
    let mut simulation = start(&scenario);
    let error = (0..1000).find_map(|_| simulation.step().err()).unwrap();
    assert_eq!(error.cause, Cause::TensionVanishes, "{error}");
    assert!(error.message.contains("0.632") && error.at.is_some(), "{error}");
    let least = simulation.state().drops[0].tension.iter().copied().fold(1.0, f64::min);
    assert!((0.0..0.05).contains(&least), "{least}");
}

#[test]
fn a_speck_of_it_is_warned_of() {
    let mut drop = ellipse([0.5; 2], [0.25; 2], 64);
    drop["coverage"] = (0..64).map(|j| if j < 3 { 0.5 } else { 0.0 }).collect();
    let scenario = json!({"preset": "ellipse", "drops": [drop], "surfactant": soap(0.0, 0.3, 0.0)});
    let warning = start(&scenario).warnings().swap_remove(0);
    assert_eq!(warning.cause, Cause::CrowdedSurfactant);
    assert_eq!(start(&with(&scenario, json!(warning.remedies[0]))).warnings(), []);
}

#[test]
fn cut_cells_that_get_its_pull_wrong_are_warned_of() {
    let scenario = json!({"preset": "soapy-shear", "mesh": {"cutCells": "layered"}});
    let warning = start(&scenario).warnings().swap_remove(0);
    assert_eq!(warning.cause, Cause::TangentialForce);
    assert_eq!(start(&with(&scenario, json!(warning.remedies[0]))).warnings(), []);
}

/// A coverage that is given side by side stays on those sides, however the nodes come to be numbered.
#[test]
fn a_polygon_keeps_the_coverage_of_its_sides() {
    let clockwise = json!([[0.3, 0.3], [0.3, 0.7], [0.7, 0.7], [0.7, 0.3]]);
    let scenario = |nodes: Value, coverage: Value| {
        let drop = json!({"polygon": clockwise, "nodes": nodes, "coverage": coverage});
        json!({"preset": "ellipse", "drops": [drop], "surfactant": soap(0.0, 0.3, 0.0)})
    };
    let coverage = |nodes| {
        start(&scenario(nodes, json!([0.1, 0.2, 0.3, 0.4]))).state().drops.swap_remove(0).coverage
    };
    assert!(distance(&coverage(Value::Null), &[0.4, 0.3, 0.2, 0.1]) < 1e-15);
    assert!(distance(&coverage(json!(8)), &[0.4, 0.4, 0.3, 0.3, 0.2, 0.2, 0.1, 0.1]) < 1e-15);
    let wrong = Scenario::from_json(&scenario(json!(8), json!([0.1, 0.2])).to_string());
    let error = wrong.and_then(Simulation::new).err().unwrap();
    assert!(error.message.contains("has 2 values, but the drop has 8 segments"), "{error}");
}

/// A circle of 48 sides, of which the first `covered` have a coverage of 0.6.
fn patchy(covered: u8, nodes: usize) -> serde_json::Value {
    let angles = (0..48).map(|k| f64::from(k) * std::f64::consts::TAU / 48.0);
    let polygon: Vec<_> = angles.map(|t| [0.5 + 0.3 * t.cos(), 0.5 + 0.3 * t.sin()]).collect();
    let coverage: Vec<_> = (0..48).map(|j| if j < covered { 0.6 } else { 0.0 }).collect();
    json!({
        "preset": "ellipse", "mesh": {"h": 0.0625}, "endTime": 0.05,
        "drops": [{"polygon": polygon, "coverage": coverage, "nodes": nodes}],
        "surfactant": {"coverage": 0.3, "elasticity": 0.1, "diffusivity": 100},
    })
}

/// Expected value: diffusion evens the coverage out in R^2 / D, a tenth of a step.
#[test]
fn a_coverage_that_rings_is_warned_of_and_the_remedy_evens_it_out() {
    for scheme in ["cn", "bdf2"] {
        let mut simulation = start(&with(&patchy(24, 48), json!({"scheme": scheme})));
        run(&mut simulation);
        let error = largest(simulation.state().drops[0].coverage.iter().map(|c| c - 0.3));
        let names: Vec<_> =
            simulation.warnings().into_iter().flat_map(|w| w.remedy_names).collect();
        assert_eq!(error > 0.003, scheme == "cn", "{scheme}: {error}");
        assert_eq!(names.contains(&stokes_lab::RemedyName::Bdf2), scheme == "cn", "{names:?}");
    }
}

/// Expected value: the patch's share of the polygon's length.
#[test]
fn a_patch_shorter_than_a_segment_keeps_its_surfactant() {
    for nodes in [12, 16, 20] {
        let coverage = start(&patchy(1, nodes)).state().drops.swap_remove(0).coverage;
        let mean = coverage.iter().sum::<f64>() / nodes as f64;
        assert!((mean * 48.0 / 0.6 - 1.0).abs() < 0.15, "{nodes}: {mean}");
    }
}
