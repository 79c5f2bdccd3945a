//! Real steps in a browser, with SIMD, against an independent scikit-fem implementation of the same
//! discrete schemes (`data/discrete.json`). Run with `npm test -- --only web`.
#![cfg(target_arch = "wasm32")]

use serde_json::Value;
use stokes_lab::{ErrorCode, Preserve, Scenario, Simulation};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const _: () = assert!(cfg!(target_feature = "simd128"), "see .cargo/config.toml");

fn start(json: &str) -> Simulation {
    Simulation::new(Scenario::from_json(json).unwrap()).unwrap()
}

#[wasm_bindgen_test]
fn every_reference_case_agrees() {
    let cases: Value = serde_json::from_str(include_str!("data/discrete.json")).unwrap();
    let cases = cases.as_object().unwrap();
    assert!(!cases.is_empty());
    for (name, case) in cases {
        let mut simulation = start(&case["scenario"].to_string());
        let steps = (simulation.scenario().end_time() / simulation.scenario().dt()).round() as u32;
        let report = (0..steps).map(|_| simulation.step().unwrap()).last().unwrap();

        let nodes: Vec<f64> = serde_json::from_value(case["expected"]["nodes"].clone()).unwrap();
        let found = &simulation.state().drops[0].nodes;
        assert_eq!(found.len(), nodes.len(), "{name}");
        for (found, expected) in found.iter().zip(nodes) {
            assert!((found - expected).abs() <= 1e-8, "{name}: a node at {found}, not {expected}");
        }
        for (key, found, tolerance) in [
            ("energy", report.energy, 1e-8),
            ("volume", report.volume, 1e-8),
            ("dissipation", report.dissipation, 1e-5),
            ("lambdaEnergy", report.lambda_energy, 1e-5),
            ("lambdaVolume", report.lambda_volume[0], 1e-5),
        ] {
            let expected = case["expected"][key].as_f64().unwrap();
            let close = (found - expected).abs() <= tolerance * expected.abs();
            assert!(close, "{name}: {key} is {found}, not {expected}");
        }
    }
}

#[wasm_bindgen_test]
fn each_scheme_holds_both_identities_to_round_off() {
    for scheme in ["euler", "cn", "bdf2"] {
        let mut simulation = start(&format!(r#"{{"preset": "ellipse", "scheme": "{scheme}"}}"#));
        for _ in 0..10 {
            let report = simulation.step().unwrap();
            assert_eq!(report.enforced, Preserve::Both);
            assert!(report.energy_residual.abs() <= 1e-13, "{scheme}: {report:?}");
            assert!(report.volume_residual.abs() <= 1e-13, "{scheme}: {report:?}");
        }
    }
}

/// `usize` has 32 bits here, and 65,536 squared wraps around to zero.
#[wasm_bindgen_test]
fn limits_hold_with_32_bit_counts() {
    let ellipse = r#""ellipse": {"center": [0.5, 0.5], "semiAxes": [0.1, 0.1]}"#;
    let nodes = format!(r#"{{"drops": [{{{ellipse}, "nodes": 4294967360}}]}}"#);
    for json in [r#"{"mesh": {"h": "1/65536"}}"#, &nodes] {
        assert_eq!(Scenario::from_json(json).unwrap_err().code, ErrorCode::TooLarge);
    }
}
