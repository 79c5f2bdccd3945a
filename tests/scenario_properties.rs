//! Seeded random input to the scenario reader. `PROPTEST_CASES` sets how much.
#![cfg(not(target_arch = "wasm32"))]

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use stokes_lab::{ErrorCode, Scenario};

fn preset_json() -> impl Strategy<Value = String> {
    select(Scenario::presets().collect::<Vec<_>>()).prop_map(|name| {
        Scenario::from_json(&json!({"preset": name}).to_string()).unwrap().to_json()
    })
}

/// The JSON pointer of everything below `value`.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(map) => map.iter().map(|(key, v)| (format!("{at}/{key}"), v)).collect(),
        Value::Array(list) => list.iter().zip(0..).map(|(v, i)| (format!("{at}/{i}"), v)).collect(),
        _ => vec![],
    };
    children.into_iter().flat_map(|(at, v)| [pointers(v, &at), vec![at]].concat()).collect()
}

fn any_value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        any::<f64>().prop_map(Value::from),
        (-40..40).prop_map(|exponent| 10f64.powi(exponent).into()),
        (-3..5000).prop_map(Value::from),
        "[-+0-9.,/e ]{0,8}|\\PC{0,8}".prop_map(Value::from),
        any::<Option<bool>>().prop_map(Value::from),
    ];
    leaf.prop_recursive(2, 8, 3, |inner| prop::collection::vec(inner, 0..4).prop_map(Value::from))
}

/// Either a scenario that survives saving and opening, or a refusal in a short sentence.
fn check_outcome(file: &[u8]) -> Result<(), TestCaseError> {
    match Scenario::from_bytes(file) {
        Ok(scenario) => prop_assert_eq!(Scenario::from_json(&scenario.to_json()), Ok(scenario)),
        Err(error) => {
            prop_assert!(matches!(error.code, ErrorCode::InvalidScenario | ErrorCode::TooLarge));
            prop_assert!(error.message.ends_with('.') && error.message.len() < 600, "{}", error);
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn a_flat_polygon_is_its_pairs(points in prop::collection::vec([-9.0..9.0f64, -9.0..9.0f64], 3..20)) {
        let read = |polygon: Value| Scenario::from_json(&json!({"preset": "ellipse", "drops": [{"polygon": polygon}]}).to_string());
        prop_assert_eq!(read(json!(points.as_flattened())).unwrap(), read(json!(points)).unwrap());
    }

    #[test]
    fn any_value_under_any_key(text in preset_json(), place: Index, value in any_value()) {
        let mut scenario: Value = serde_json::from_str(&text).unwrap();
        let pointer = place.get(&pointers(&scenario, "")).clone();
        *scenario.pointer_mut(&pointer).unwrap() = value;
        check_outcome(format!("{scenario:#}").as_bytes())?;
    }

    #[test]
    fn damaged_files(text in preset_json(), edits in prop::collection::vec(any::<(Index, u8)>(), 1..4)) {
        let mut file = text.into_bytes();
        for (place, byte) in edits {
            *place.get_mut(&mut file) = byte;
        }
        check_outcome(&file)?;
    }

    #[test]
    fn any_bytes(file in prop::collection::vec(any::<u8>(), 0..64)) {
        check_outcome(&file)?;
    }

    #[test]
    fn every_spelling_of_a_number_keeps_its_bits(mantissa in 1.0..10.0, exponent in -29..29) {
        let dt: f64 = mantissa * 10f64.powi(exponent);
        let spellings = [format!("{dt}"), format!("{dt:E}").replace('.', ","), format!("{:e}/4", 4.0 * dt)];
        for written in spellings.map(Value::from).into_iter().chain([dt.into()]) {
            let saved = Scenario::from_json(&json!({"preset": "ellipse", "dt": written}).to_string()).unwrap().to_json();
            prop_assert_eq!(serde_json::from_str::<Value>(&saved).unwrap()["dt"].as_f64(), Some(dt));
        }
    }
}
