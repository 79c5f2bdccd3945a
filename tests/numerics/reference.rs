//! Against two independent solvers, whose results are in `tests/data`.

use crate::measure::*;
use serde_json::{Map, Value, json};

fn cases(text: &str) -> Map<String, Value> {
    serde_json::from_str(text).unwrap()
}

/// Expected values: the same discrete schemes written in scikit-fem.
#[test]
fn the_discrete_schemes_match() {
    let files = [include_str!("../data/discrete.json"), include_str!("../data/axisymmetric.json")];
    for (name, case) in files.into_iter().flat_map(cases) {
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
#[test]
fn runs_match_the_continuum() {
    for kind in ["unfitted", "fitted"] {
        let files =
            [include_str!("../data/continuum.json"), include_str!("../data/extension.json")];
        for (name, case) in files.into_iter().flat_map(cases) {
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
            assert!(perimeter.abs() < 6e-3 && centroid < 3e-3 && shape < 1.2e-2, "{kind} {name}");
        }
    }
}

/// Expected values: boundary integrals, at the first instant.
#[test]
fn unequal_viscosities_are_right_or_warned_of() {
    for (name, case) in cases(include_str!("../data/contrast.json")) {
        let error_with = |mesh: Value| {
            let mut simulation = start(&with(&case["scenario"], json!({"mesh": mesh})));
            let (before, warning) =
                (simulation.state(), simulation.warnings().pop().map(|warning| warning.message));
            let (report, expected) = (simulation.step().unwrap(), &case["expected"]);
            let speed = (simulation.state().drops[0].centroid[1] - before.drops[0].centroid[1])
                / report.time;
            let speed = expected["riseSpeed"].as_f64().map_or(0.0, |exact| speed / exact - 1.0);
            (largest([speed, report.dissipation / number(&expected["dissipation"]) - 1.0]), warning)
        };
        let [jump, layered, fraction, mean] = ["jump", "layered", "fraction", "mean"]
            .map(|rule| error_with(json!({"cutCells": rule})));
        let fitted = error_with(json!({"kind": "fitted"}));
        let [j, a, b, c, d] =
            [&jump, &layered, &fraction, &mean, &fitted].map(|(error, warning)| {
                format!("{:.1}%{}", 100.0 * error, if warning.is_some() { " warned" } else { "" })
            });
        println!("{name}: jump {j}, layered {a}, fraction {b}, mean {c}, fitted {d}");
        assert!(fitted.0 < 0.03 && fitted.1.is_none(), "{name}");
        let is_mild =
            number(&case["scenario"]["inside"]["viscosity"]) <= 10.0 && !name.starts_with("small");
        assert!(!is_mild || (jump.1.is_none() && layered.1.is_none()), "{name}");
        for (error, warning) in [jump, layered, fraction, mean] {
            let has_remedy =
                |text: String| text.contains("\"fitted\"") || text.contains("\"jump\"");
            assert!(error < 0.03 || warning.is_some_and(has_remedy), "{name}");
        }
    }
}

/// Expected value: Taylor 1934. In uniaxial extension at the rate e, a drop has the deformation
/// 1.5 Ca (19 ratio + 16) / (16 ratio + 16), with Ca = mu e radius / gamma.
#[test]
fn a_small_drop_in_weak_extension_has_taylors_deformation() {
    let (rate, radius) = (0.005, 1.0);
    for ratio in [1.0, 0.2] {
        let mut simulation = start(&json!({
            "domain": {"x": [0, 8], "y": [-8, 8], "geometry": "axisymmetric", "walls": {"extension": rate}},
            "mesh": {"h": 0.2}, "drops": [ellipse([0.0, 0.0], [radius; 2], 25)],
            "inside": {"viscosity": ratio}, "outside": {"viscosity": 1}, "surfaceTension": 1,
            "preserve": "volume", "dt": 1, "endTime": 20,
        }));
        run(&mut simulation);
        let points = nodes(&simulation);
        let (long, wide) = ((points[49] - points[1]) / 2.0, points[24]);
        let taylor = 1.5 * rate * radius * (19.0 * ratio + 16.0) / (16.0 * ratio + 16.0);
        let error = (long - wide) / (long + wide) / taylor - 1.0;
        println!("ratio {ratio}: {:.2}% from Taylor's", 100.0 * error);
        assert!(error.abs() < 0.03);
    }
}
