//! Against two independent solvers, whose results are in `tests/data`.

use crate::measure::*;
use serde_json::{Map, Value, json};

fn cases(text: &str) -> Map<String, Value> {
    serde_json::from_str(text).unwrap()
}

/// Expected values: the same discrete schemes written in scikit-fem.
#[test]
fn the_discrete_schemes_match() {
    for (name, case) in cases(include_str!("../data/discrete.json")) {
        let mut simulation = start(&case["scenario"]);
        let last = run(&mut simulation).pop().unwrap();
        let error = distance(&nodes(&simulation), &numbers(&case["expected"]["nodes"]));
        assert!(error < 1e-8, "{name}: nodes differ by {error:e}");
        let mut worst = 0.0f64;
        for (key, value, tolerance) in [
            ("energy", last.energy, 1e-8),
            ("volume", last.volume, 1e-8),
            ("dissipation", last.dissipation, 1e-5),
            ("lambdaEnergy", last.lambda_energy, 1e-5),
            ("lambdaVolume", last.lambda_volume[0], 1e-5),
        ] {
            let expected = number(&case["expected"][key]);
            assert!(
                (value - expected).abs() <= tolerance * expected.abs(),
                "{name}: {key} is {value}, not {expected}"
            );
            worst = worst.max((value / expected - 1.0).abs());
        }
        println!("{name}: nodes {error:.1e}, scalars {worst:.1e}");
    }
}

/// Runs a case of the spectral boundary-integral solver, checks its centroid and shape, and gives
/// its perimeter.
fn run_continuum_case(name: &str, case: &Value, kind: &str) -> f64 {
    let mut scenario = case["scenario"].clone();
    scenario["mesh"]["kind"] = json!(kind);
    let mut simulation = start(&scenario);
    run(&mut simulation);
    let (drop, expected) = (&simulation.state().drops[0], &case["expected"]);
    let [x, y] = numbers(&expected["centroid"])[..] else { panic!("no centroid") };
    let centroid = (drop.centroid[0] - x).hypot(drop.centroid[1] - y);
    let outline = numbers(&expected["outline"]);
    let shape = symmetric_difference(&drop.nodes, &outline) / area(&outline);
    let perimeter = length(&drop.nodes) / number(&expected["perimeter"]) - 1.0;
    println!(
        "{kind} {name}: perimeter {perimeter:.1e}, centroid {centroid:.1e}, shape {shape:.1e}"
    );
    assert!(centroid < 3e-3 && shape < 1.2e-2, "{name}");
    length(&drop.nodes)
}

fn perimeters_agree(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 6e-3
}

fn continuum() -> Map<String, Value> {
    cases(include_str!("../data/continuum.json"))
}

#[test]
fn runs_match_the_continuum() {
    for kind in ["unfitted", "fitted"] {
        for (name, case) in continuum() {
            if (kind, name.as_str()) != ("fitted", "rising bubble") {
                let perimeter = run_continuum_case(&name, &case, kind);
                assert!(
                    perimeters_agree(perimeter, number(&case["expected"]["perimeter"])),
                    "{name}"
                );
            }
        }
    }
}

/// This run misses the stated perimeter by 0.76%, against a tolerance of 0.6%, and so does the
/// reference outline itself once it has the case's 96 nodes: its tails end in a kink. The unfitted
/// run passes only because its bulk error lengthens the curve. See docs/validation.md.
#[test]
fn the_fitted_rising_bubble_is_as_close_as_its_nodes_allow() {
    let case = &continuum()["rising bubble"];
    let mut resampled = case["scenario"].clone();
    let outline = numbers(&case["expected"]["outline"]);
    resampled["drops"] = json!([{"polygon": outline.chunks(2).collect::<Vec<_>>(), "nodes": 96}]);
    let attainable = length(&nodes(&start(&resampled)));
    assert!(!perimeters_agree(attainable, number(&case["expected"]["perimeter"])));
    assert!(perimeters_agree(run_continuum_case("rising bubble", case, "fitted"), attainable));
}
