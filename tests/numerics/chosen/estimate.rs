//! The error's estimate, against errors that are known.

use super::*;
use stokes_lab::{ErrorSource, Estimator, estimate_error};

/// Expected values: the boundary-integral outlines of `continuum.json`.
#[test]
fn it_is_near_the_true_error_and_names_its_cause() {
    let cases: Map<String, Value> =
        serde_json::from_str(include_str!("../../data/continuum.json")).unwrap();
    let case = cases.values().next().unwrap();
    let (end, truth) =
        (number(&case["scenario"]["endTime"]), numbers(&case["expected"]["outline"]));
    let resolution = |cells: f64, nodes: u32, scheme: &str, steps: f64| {
        let mut drops = case["scenario"]["drops"].clone();
        drops[0]["nodes"] = json!(nodes);
        let changes = json!({"mesh": {"h": 1.0 / cells}, "drops": drops, "scheme": scheme, "dt": end / steps});
        read(&with(&case["scenario"], changes))
    };
    for (scenario, worst) in [
        (resolution(32.0, 96, "euler", 8.0), ErrorSource::Time),
        (resolution(12.0, 24, "bdf2", 60.0), ErrorSource::Space),
    ] {
        for thorough in [false, true] {
            let estimate = estimate_error(&scenario, thorough).unwrap();
            let drop = &estimate.state.drops[0];
            let error = hausdorff(&drop.nodes, &truth) / radius(drop);
            println!("{:.2e} for {error:.2e}: {}", estimate.outline, estimate.message);
            assert!((0.5..2.0).contains(&(estimate.outline / error)) && estimate.worst == worst);
            let remedied = scenario.with_json(&json!(estimate.remedies[0]).to_string()).unwrap();
            assert!(
                hausdorff(&solve(remedied).unwrap().0.drops[0].nodes, &truth) / radius(drop)
                    < 0.6 * error
            );
        }
    }
}

#[test]
fn refining_divides_the_cells_the_segments_and_the_step() {
    for (preset, nodes) in [("ellipse", 128), ("spheroid", 81), ("ellipsoid", 2562)] {
        let scenario = read(&json!({"preset": preset}));
        let [before, after] = [&scenario, &scenario.refined(2.0).unwrap()].map(|s| json!(s));
        assert_eq!(number(&after["dt"]), number(&before["dt"]) / 2.0);
        assert_eq!(number(&after["mesh"]["h"]), number(&before["mesh"]["h"]) / 2.0);
        assert_eq!(after["drops"][0]["nodes"], nodes);
        assert_eq!(scenario.refined(2.0).unwrap().refined(0.5).unwrap(), scenario);
        assert_eq!(scenario.refined(1e3).unwrap_err().code, ErrorCode::TooLarge);
        for factor in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            assert_eq!(scenario.refined(factor).unwrap_err().code, ErrorCode::InvalidArgument);
        }
    }
}

#[test]
fn a_run_too_coarse_to_coarsen_gets_the_finer_companion() {
    let scenario = read(
        &json!({"mesh": {"h": 0.125}, "drops": [ellipse([0.5; 2], [0.3, 0.2], 16)], "endTime": 0.055}),
    );
    let (mut estimator, mut done) = (Estimator::new(scenario, false).unwrap(), 0);
    let estimate = loop {
        let progress = estimator.progress();
        assert_eq!((progress.done, progress.total), (done, 6 + 12 + 6));
        match estimator.step().unwrap() {
            Some(estimate) => break estimate,
            None => done += 1,
        }
    };
    assert_eq!(estimate.companion.factor, 2.0);
    assert!((estimate.companion.state.time - estimate.state.time).abs() < 1e-15);
}

/// Expected value: with 384 nodes this bubble trails a tail a fifth of its radius long. With 192 it
/// has only a tip, just as with 96, so the coarser companion would find an error of under 1%.
#[test]
fn a_tip_that_hides_a_tail_gets_it_too() {
    let problem = json!({
        "domain": {"y": [0, 2]}, "drops": oval(0.46946, 0.7, 0.08981, 0.15561), "gravity": [0, -1],
        "inside": fluid(0.00356, 0.0), "outside": fluid(1.0, 1.0), "surfaceTension": 0.00149, "endTime": 66.88,
    });
    let estimate = estimate_error(&chosen(&problem), false).unwrap();
    assert_eq!(estimate.companion.factor, 2.0);
    assert!((0.07..0.6).contains(&estimate.outline), "{}", estimate.message);
}

/// The companions must run with every kind of problem, and end at the run's own time.
#[test]
fn it_serves_every_kind_of_problem() {
    for preset in
        ["thread", "expanding-bubble", "ringing-drop", "soapy-shear", "vesicle", "ellipsoid"]
    {
        let scenario = read(&json!({"preset": preset}));
        let end = if preset == "thread" { 4.5 } else { 8.0 * scenario.dt() };
        let scenario = scenario.with_json(&json!({"endTime": end}).to_string()).unwrap();
        let estimate = estimate_error(&scenario, false).unwrap();
        println!("{preset}: {}", estimate.message);
        assert!(
            [estimate.outline, estimate.perimeter].iter().all(|error| (1e-7..1.0).contains(error))
        );
        assert!((estimate.companion.state.time / end - 1.0).abs() < 1e-12);
    }
}
