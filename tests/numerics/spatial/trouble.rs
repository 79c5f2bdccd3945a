//! What is refused, what warns, and what stops a run.

use super::*;
use crate::extremes::step_or_fail;
use stokes_lab::{Cause, Error, ErrorCode, Scenario};

fn refusal(changes: &Value) -> Error {
    let base = Scenario::from_json(&coarse(json!({})).to_string()).unwrap();
    base.with_json(&changes.to_string()).and_then(Simulation::new).err().unwrap()
}

#[test]
fn each_refusal_names_its_key() {
    let unit = |center| ellipsoid(center, [1.0; 3], 42);
    for (changes, words) in [
        (json!({"inertia": true}), "`inertia` must be false in \"3d\""),
        (json!({"adapt": true}), "`adapt`"),
        (json!({"method": "dziuk"}), "`method`"),
        (json!({"mesh": {"kind": "fitted"}}), "`mesh.kind`"),
        (json!({"mesh": {"pressure": "P0"}}), "`mesh.pressure`"),
        (json!({"mesh": {"cutCells": "mean"}}), "`mesh.cutCells`"),
        (json!({"domain": {"hole": {"x": [0, 0.4], "y": [0, 0.4]}}}), "`domain.hole`"),
        (json!({"domain": {"slip": ["top"]}}), "`domain.slip`"),
        (json!({"domain": {"walls": {"extension": 1}}}), "`domain.walls`"),
        (json!({"domain": {"z": null}}), "`domain.z` is needed"),
        (json!({"domain": {"z": [1, 0]}}), "`domain.z` must be [low, high]"),
        (json!({"domain": {"geometry": "planar"}}), "`drops[0]` has an `ellipsoid`"),
        (json!({"preset": "ellipse", "domain": {"z": [0, 1]}}), "`domain.z` needs"),
        (
            json!({"drops": [ellipse([0.0; 2], [1.0; 2], 40)]}),
            "`drops[0]` must have an `ellipsoid`",
        ),
        (json!({"drops": [unit([9.0, 0.0, 0.0])]}), "must lie in the box"),
        (json!({"gravity": [0, 0, 0, 1]}), "`gravity`"),
        (json!({"inside": {"viscosity": 2000}}), "`inside.viscosity`"),
        (json!({"drops": [unit([0.0, 1.5, 0.0])]}), "drops[0] overlaps the wall"),
        (json!({"drops": [unit([0.0; 3]), unit([1.0, 0.0, 0.0])]}), "drops[0] overlaps drops[1]"),
        (json!({"drops": [unit([-2.0, 0.0, 0.0]), unit([2.0, 0.0, 0.0])]}), "overlaps drops[1]"),
        (
            json!({"drops": [unit([0.0; 3]), ellipsoid([0.0; 3], [0.3; 3], 42)]}),
            "overlaps drops[1]",
        ),
        (json!({"drops": [ellipsoid([0.0; 3], [1.0, 1.0, 2.0], 162)]}), "its own copy"),
        (
            json!({"drops": [ellipsoid([0.0; 3], [1.0, 1e-9, 1.0], 162)]}),
            "semi-axes that differ less",
        ),
    ] {
        let Error { code, message, .. } = refusal(&changes);
        assert!(
            code == ErrorCode::InvalidScenario && message.contains(words),
            "{changes}: {message}"
        );
    }
    for changes in [
        json!({"mesh": {"h": 0.06}}),
        json!({"mesh": {"h": 1e-300}}),
        json!({"domain": {"x": [-60, 60]}}),
        json!({"drops": sphere(5000)}),
    ] {
        assert_eq!(refusal(&changes).code, ErrorCode::TooLarge, "{changes}");
    }
    let mut simulation = start(&coarse(json!({})));
    let own = [simulation.mobility().err(), simulation.advance(&nodes(&simulation), None).err()];
    assert!(own.iter().all(|error| error.as_ref().unwrap().cause == Cause::RefusedPair));
}

#[test]
fn what_is_under_resolved_warns() {
    let one = |center, semi_axes, nodes| json!({"drops": [ellipsoid(center, semi_axes, nodes)]});
    for (cause, changes) in [
        (Cause::SmallDrop, one([0.0; 3], [0.5; 3], 162)),
        (Cause::CrowdedNodes, one([0.0; 3], [1.0; 3], 2562)),
        (Cause::CoarseCorner, one([0.0; 3], [1.0; 3], 42)),
        (Cause::LongSegment, json!({"mesh": {"h": 0.15}})),
        (Cause::ThinTriangles, one([0.0; 3], [2.2, 0.4, 1.0], 362)),
        (Cause::ThinFilm, one([0.0, 0.85, 0.0], [1.0; 3], 162)),
        (Cause::ThinFilm, one([0.0; 3], [1.0, 1.0, 1.7], 362)),
        (
            Cause::ViscousDrop,
            json!({"inside": {"viscosity": 30, "density": 1}, "gravity": [0, -1]}),
        ),
        (Cause::InertiaMatters, json!({"outside": {"density": 1000}})),
        (Cause::LongStep, json!({"dt": 10})),
        (Cause::LongStep, json!({"inside": {"density": 1}, "gravity": [2, 0], "dt": 1.5})),
    ] {
        let mut simulation = start(&coarse(changes));
        simulation.step().unwrap();
        let warnings = simulation.warnings();
        assert!(
            warnings.iter().any(|warning| warning.cause == cause),
            "no {cause:?}: {warnings:?}"
        );
    }
    let sheared = coarse(json!({"domain": {"walls": {"shear": 0.1}}, "endTime": 0.1}));
    assert_eq!(finished(&sheared).warnings(), []);
}

#[test]
fn a_run_stops_with_its_true_cause_after_a_warning() {
    let heavy = |tension: f64, dt: f64| json!({"inside": {"density": 1}, "gravity": [0, -6, 0], "surfaceTension": tension, "dt": dt});
    let torn = json!({
        "domain": {"x": [-12, 12], "walls": {"shear": 1}}, "drops": sphere(162), "preserve": "volume", "dt": 0.2,
    });
    for (cause, changes) in [
        (Cause::FilmCloses, heavy(1.0, 0.5)),
        (Cause::SpoiltTriangles, torn),
        (Cause::Overshoot, heavy(1.0, 5.0)),
    ] {
        let mut simulation = start(&coarse(changes));
        let steps = std::iter::repeat_with(|| step_or_fail(&mut simulation));
        let error = steps.take(200).find_map(Result::err).unwrap_or_else(|| panic!("no {cause:?}"));
        println!("{error}");
        assert_eq!((error.cause, error.drop), (cause, Some(0)));
        assert_eq!(simulation.warnings().is_empty(), cause == Cause::Overshoot);
    }
}
