//! Presets, merging, validation and limits. Expected values are those of docs/scenario.md and
//! docs/limits.md, or of the paper where a test says so.
#![cfg(not(target_arch = "wasm32"))]

use serde_json::{Value, json};
use stokes_lab::{ErrorCode, Scenario};

fn value_of(scenario: &Scenario) -> Value {
    serde_json::from_str(&scenario.to_json()).unwrap()
}

/// Keys lie over the preset `ellipse` unless they name another base, so that nothing is chosen.
fn read(mut input: Value) -> Result<Scenario, stokes_lab::Error> {
    if input.is_object() && input.get("preset").or(input.get("version")).is_none() {
        input["preset"] = json!("ellipse");
    }
    Scenario::from_json(&input.to_string())
}

#[track_caller]
fn resolved(input: Value) -> Value {
    value_of(&read(input).unwrap())
}

#[track_caller]
fn assert_refused(input: Value, code: ErrorCode, phrase: &str) {
    let error = read(input).unwrap_err();
    assert!(error.code == code && error.message.contains(phrase), "not {phrase:?}: {error:?}");
}

fn circle(radius: f64, nodes: impl Into<Value>) -> Value {
    json!({"ellipse": {"center": [0.5, 0.5], "semiAxes": [radius, radius]}, "nodes": nodes.into()})
}

#[test]
fn a_resolved_preset_has_every_key() {
    let expected = json!({
        "version": 1, "flow": "stokes",
        "domain": {
            "x": [0.0, 1.0], "y": [0.0, 1.0], "walls": "no-slip", "hole": null,
            "geometry": "planar", "slip": []
        },
        "mesh": {
            "kind": "unfitted", "h": 0.03125, "pressure": "P1+P0", "xfem": true,
            "cutCells": "jump"
        },
        "drops": [{
            "ellipse": {"center": [0.5, 0.5], "semiAxes": [0.4, 0.1]},
            "nodes": 64, "spacing": "arclength"
        }],
        "inside": {"viscosity": 2.0, "density": 0.0},
        "outside": {"viscosity": 2.0, "density": 0.0},
        "surfaceTension": 5.0, "surfactant": null, "membrane": null,
        "gravity": [0.0, 0.0], "inertia": false, "adapt": false,
        "method": "bgn", "scheme": "euler", "preserve": "both", "predictor": "bgn",
        "dt": 0.01, "endTime": 2.0
    });
    assert_eq!(resolved(json!({"preset": "ellipse"})), expected);
}

#[test]
fn a_resolved_scenario_means_the_same_over_every_preset() {
    let all: Vec<_> = Scenario::presets()
        .map(|name| Scenario::from_json(&json!({"preset": name}).to_string()).unwrap())
        .collect();
    for scenario in &all {
        for base in &all {
            assert_eq!(base.with_json(&scenario.to_json()).as_ref(), Ok(scenario));
        }
    }
}

/// Section 4 of the paper.
#[test]
fn paper_presets_carry_the_papers_parameters() {
    let pointers = [
        "/inside/viscosity",
        "/outside/viscosity",
        "/surfaceTension",
        "/drops/0/nodes",
        "/drops/0/ellipse/semiAxes/0",
        "/drops/0/ellipse/semiAxes/1",
        "/dt",
        "/endTime",
    ];
    let [_, rising, expanding] = [
        ("paper/ellipse", [2.0, 2.0, 5.0, 160.0, 0.4, 0.1, 0.1 / 2048.0, 0.1]),
        ("paper/rising-bubble", [2.0, 2.0, 0.1, 240.0, 0.3, 0.2, 1e-3, 3.0]),
        ("paper/expanding-bubble", [2.0, 5.0, 0.1, 160.0, 0.5, 0.5, 0.1 / 2048.0, 0.1]),
    ]
    .map(|(name, expected)| {
        let scenario = resolved(json!({"preset": name}));
        let found = pointers.map(|pointer| scenario.pointer(pointer).unwrap().as_f64().unwrap());
        assert_eq!(found, expected, "{name}");
        assert_eq!(scenario["drops"][0]["spacing"], "angle");
        scenario
    });
    assert_eq!(rising["mesh"]["h"], 0.02);
    assert_eq!(rising["gravity"], json!([0.0, -0.981]));
    assert_eq!([&rising["inside"]["density"], &rising["outside"]["density"]], [0.1, 100.0]);
    assert_eq!(expanding["domain"]["walls"], json!({"source": 0.2}));
    assert_eq!(expanding["domain"]["hole"], json!({"x": [-0.2, 0.2], "y": [-0.2, 0.2]}));
    assert_eq!(expanding["preserve"], "volume");
}

#[test]
fn objects_merge_while_arrays_and_walls_replace() {
    let merged = resolved(json!({
        "preset": "expanding-bubble",
        "domain": {"walls": {"shear": 2}, "hole": {"x": [-0.1, 0.1]}},
        "outside": {"density": 3},
        "drops": [{"polygon": [[0, 0], [1, 0], [0, 1]]}]
    }));
    assert_eq!(merged["domain"]["walls"], json!({"shear": 2.0}));
    assert_eq!(merged["domain"]["hole"], json!({"x": [-0.1, 0.1], "y": [-0.2, 0.2]}));
    assert_eq!(merged["outside"], json!({"viscosity": 5.0, "density": 3.0}));
    let triangle = json!([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    assert_eq!(merged["drops"], json!([{"polygon": triangle, "spacing": "arclength"}]));

    let closed =
        json!({"preset": "expanding-bubble", "domain": {"walls": "no-slip", "hole": null}});
    assert_eq!(resolved(closed)["domain"]["hole"], Value::Null);
}

#[test]
fn changes_merge_over_a_scenario_unless_they_name_a_preset() {
    let base = Scenario::from_json(r#"{"preset": "shear", "dt": 0.5}"#).unwrap();
    let both = r#"{"preset": "shear", "dt": 0.5, "scheme": "cn"}"#;
    assert_eq!(base.with_json(r#"{"scheme": "cn"}"#).unwrap(), Scenario::from_json(both).unwrap());
    let star = r#"{"preset": "star"}"#;
    assert_eq!(base.with_json(star).unwrap(), Scenario::from_json(star).unwrap());
    assert_eq!(base.with_json(r#"{"dt": 0}"#).unwrap_err().code, ErrorCode::InvalidScenario);
}

#[test]
fn an_ellipse_gets_about_one_and_a_half_nodes_a_cell() {
    let nodes = |radius: f64, h: f64| {
        let scenario = resolved(json!({"mesh": {"h": h}, "drops": [circle(radius, ())]}));
        scenario["drops"][0]["nodes"].as_u64().unwrap()
    };
    // 1.5 * 2 pi 0.25 / h is 75.4 and 150.8, rounded to multiples of four.
    assert_eq!([nodes(0.25, 1.0 / 32.0), nodes(0.25, 1.0 / 64.0)], [76, 152]);
    assert_eq!([nodes(1e-3, 0.25), nodes(1e9, 0.25)], [16, 4096]);
}

#[test]
fn each_bad_value_is_named() {
    let hole = |x: [f64; 2]| json!({"domain": {"hole": {"x": x, "y": [0.25, 0.5]}}});
    let (triangle, ellipse) = (json!([[0, 0], [1, 0], [0, 1]]), circle(0.2, 8)["ellipse"].clone());
    for (input, phrase) in [
        (json!({"dt": 0}), "`dt` must be positive"),
        (json!({"dt": 1e-300}), "`dt` must be between 1e-30 and 1e30"),
        (json!({"endTime": -1}), "`endTime` must be positive"),
        (json!({"surfaceTension": -1}), "`surfaceTension` must be zero or more"),
        (json!({"inside": {"viscosity": 0}}), "`inside.viscosity` must be positive"),
        (json!({"inside": {"viscosity": 1e-9}}), "within a factor of 1e8"),
        (json!({"outside": {"density": -1}}), "`outside.density` must be zero or more"),
        (json!({"outside": 2}), "`outside` must be an object"),
        (json!({"gravity": [0, 1e200]}), "`gravity` must be between"),
        (json!({"gravity": -9.81}), "`gravity` must be a list of 2 numbers"),
        (json!({"mesh": {"xfem": 1}}), "`mesh.xfem` must be true or false"),
        (json!({"mesh": {"h": 0}}), "`mesh.h` must be positive"),
        (json!({"mesh": {"h": 0.7}}), "2 are needed each way. Use 0.5 or less"),
        (json!({"domain": {"x": [1, 0]}}), "`domain.x` must be [low, high]"),
        (json!({"domain": {"y": [1e14, 1e14 + 1.0]}}), "`domain.y` is so far from the origin"),
        (json!({"domain": {"walls": "shear"}}), r#"{"shear": rate}"#),
        (json!({"domain": {"walls": {"shear": 1, "source": 1}}}), "`domain.walls` must be"),
        (json!({"domain": {"walls": {"sheer": 1}}}), "mean `domain.walls.shear`"),
        (json!({"domain": {"walls": {"source": 1}}}), "needs a `domain.hole`"),
        (json!({"domain": {"hole": {"x": [0.25, 0.5]}}}), "`domain.hole` needs the key `y`"),
        (hole([0.26, 0.5]), "0.26 is between those at 0.25 and 0.28125"),
        (hole([0.0, 0.5]), "`domain.hole.x` must stay one cell from the outer walls"),
        (hole([0.5, 1.0]), "`domain.hole.x` must stay one cell from the outer walls"),
        (hole([0.5, 0.500_000_1]), "must span at least one cell"),
        (json!({"drops": []}), "at least one drop"),
        (json!({"drops": circle(0.2, 8)}), "`drops` must be a list"),
        (json!({"drops": [{"nodes": 32}]}), "`drops[0]` needs an `ellipse` or a `polygon`"),
        (json!({"drops": [{"ellipse": ellipse, "polygon": triangle}]}), "has both"),
        (json!({"drops": [{"ellipse": {"center": [0, 0]}}]}), "needs the key `semiAxes`"),
        (json!({"drops": [circle(0.2, 8), circle(0.2, 2)]}), "`drops[1].nodes` must be at least 3"),
        (json!({"drops": [circle(0.2, 8.5)]}), "`drops[0].nodes` must be a positive whole"),
        (json!({"drops": [circle(-0.2, 8)]}), "`drops[0].ellipse.semiAxes` must be positive"),
        (json!({"drops": [{"polygon": [[0, 0], [1, 1]]}]}), "at least 3 points"),
        (json!({"drops": [{"polygon": [0, 0, [1, 0], 0, 1]}]}), "`drops[0].polygon[0]` must be"),
        (json!({"drops": [{"polygon": triangle, "spacing": "angle"}]}), "only for an ellipse"),
    ] {
        assert_refused(input, ErrorCode::InvalidScenario, phrase);
    }
}

#[test]
fn unusual_but_valid_values_are_kept() {
    for (input, pointer) in [
        (json!({"surfaceTension": 0.0}), "/surfaceTension"),
        (json!({"domain": {"x": [0.0, 1e-4], "y": [0.0, 1e-4]}, "mesh": {"h": 5e-6}}), "/mesh/h"),
        (json!({"domain": {"x": [1e9, 1e9 + 1.0]}}), "/domain/x"),
        (
            json!({"mesh": {"h": "1/12"}, "domain": {"hole": {"x": [0.333333, 0.666667], "y": [0.25, 0.5]}}}),
            "/domain/hole",
        ),
        (
            json!({"mesh": {"kind": "fitted"}, "domain": {"hole": {"x": [0.41, 0.6], "y": [0.41, 0.6]}}}),
            "/domain/hole",
        ),
    ] {
        assert_eq!(resolved(input.clone()).pointer(pointer), input.pointer(pointer));
    }
}

#[test]
fn each_limit_admits_its_value_and_refuses_the_next() {
    let columns = |n: f64| json!({"domain": {"x": [0, n / 256.0]}, "mesh": {"h": "1/256"}});
    let drops = |count: usize, nodes: usize| json!({"drops": vec![circle(0.1, nodes); count]});
    let polygon = |points: usize, nodes: Option<usize>| json!({"drops": [{"polygon": vec![[0, 0]; points], "nodes": nodes}]});
    for (at, over, phrase) in [
        (columns(256.0), columns(257.0), "257 by 256 cells, and the limit is 65536"),
        (drops(1, 4096), drops(1, 4097), "`drops[0].nodes` is over the limit of 4096"),
        (drops(2, 2048), drops(2, 2049), "4098 nodes in all"),
        (drops(16, 8), drops(17, 8), "has 17, and the limit is 16"),
        (polygon(4096, None), polygon(4097, None), "4097 nodes in all"),
        (polygon(8192, Some(64)), polygon(8193, Some(64)), "8193 polygon points"),
    ] {
        resolved(at);
        assert_refused(over, ErrorCode::TooLarge, phrase);
    }
    // Counts whose products would wrap around in integers.
    for h in [2f64.powi(-16), 2f64.powi(-32), 5e-324] {
        assert_refused(json!({"mesh": {"h": h}}), ErrorCode::TooLarge, "`mesh.h`");
    }
    assert_refused(json!({"drops": [circle(0.1, 1e300)]}), ErrorCode::TooLarge, "nodes");
}
