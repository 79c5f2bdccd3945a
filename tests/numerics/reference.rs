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

/// Expected values: a spectral boundary-integral solver.
fn match_the_continuum(kind: &str) {
    for (name, mut case) in cases(include_str!("../data/continuum.json")) {
        case["scenario"]["mesh"]["kind"] = json!(kind);
        let mut simulation = start(&case["scenario"]);
        run(&mut simulation);
        let (drop, expected) = (&simulation.state().drops[0], &case["expected"]);
        let perimeter = (length(&drop.nodes) / number(&expected["perimeter"]) - 1.0).abs();
        let [x, y] = numbers(&expected["centroid"])[..] else { panic!("no centroid") };
        let centroid = (drop.centroid[0] - x).hypot(drop.centroid[1] - y);
        let outline = numbers(&expected["outline"]);
        let shape = symmetric_difference(&drop.nodes, &outline) / area(&outline);
        println!(
            "{kind} {name}: perimeter {perimeter:.1e}, centroid {centroid:.1e}, shape {shape:.1e}"
        );
        assert!(perimeter < 6e-3 && centroid < 3e-3 && shape < 1.2e-2, "{name}");
    }
}

#[test]
fn unfitted_runs_match_the_continuum() {
    match_the_continuum("unfitted");
}

#[test]
fn fitted_runs_match_the_continuum() {
    match_the_continuum("fitted");
}
