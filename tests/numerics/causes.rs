//! Warnings and failures as data: each names its cause, and its first remedy cures it.

use crate::measure::*;
use serde_json::{Value, json};
use stokes_lab::{Cause, Error, Record, RemedyName, Scenario, Simulation};

fn remedied(scenario: &Value, remedy: &Record) -> Value {
    with(scenario, serde_json::to_value(remedy).unwrap())
}

fn value(values: &Record, name: &str) -> Value {
    serde_json::to_value(values).unwrap()[name].clone()
}

#[test]
fn a_warning_goes_with_its_first_remedy() {
    let round = |radius: f64, nodes| [ellipse([0.5, 0.5], [radius; 2], nodes)];
    let heavy = json!({"preset": "rising-bubble", "mesh": {"h": 0.125}, "drops": round(0.2, 16)});
    for (cause, scenario) in [
        (Cause::SmallDrop, json!({"mesh": {"h": 0.125}, "drops": round(0.06, 16)})),
        (Cause::CrowdedNodes, json!({"mesh": {"h": 0.125}, "drops": round(0.3, 200)})),
        (Cause::ViscousDrop, with(&heavy, json!({"inside": {"viscosity": 2000}}))),
        (Cause::InviscidDrop, with(&heavy, json!({"inside": {"viscosity": 0.002}}))),
        (
            Cause::Misweighed,
            with(&heavy, json!({"mesh": {"cutCells": "mean"}, "drops": round(0.16, 16)})),
        ),
        (Cause::ThinFilm, json!({"mesh": {"h": 0.125}, "drops": round(0.44, 32)})),
        (Cause::LongStep, json!({"mesh": {"h": 0.0625}, "dt": 1})),
    ] {
        let found = |scenario: &Value| {
            let mut simulation = start(scenario);
            simulation.step().unwrap();
            simulation.warnings().into_iter().find(|warning| warning.cause == cause)
        };
        let warning = found(&scenario).unwrap_or_else(|| panic!("no {cause:?}"));
        assert_eq!(warning.drop, (cause != Cause::Misweighed).then_some(0));
        assert_eq!(warning.remedy_names.len(), warning.remedies.len());
        assert_eq!(found(&remedied(&scenario, &warning.remedies[0])), None);
    }
}

#[test]
fn a_contact_tells_with_what_and_when_to_stop() {
    let scenario =
        json!({"preset": "expanding-bubble", "mesh": {"h": 0.2}, "dt": 0.1, "endTime": 9});
    let mut simulation = start(&scenario);
    let error =
        std::iter::repeat_with(|| simulation.step()).take(90).find_map(Result::err).unwrap();
    assert_eq!((error.cause, error.drop), (Cause::SourceExhausted, Some(0)));
    assert_eq!(value(&error.values, "with"), "wall");
    assert_eq!(value(&error.values, "time"), simulation.state().time);
    assert_eq!(error.remedy_names, [RemedyName::StopEarlier]);
    let mut shorter = start(&remedied(&scenario, &error.remedies[0]));
    run(&mut shorter);
    assert_eq!(shorter.state(), simulation.state());
}

#[test]
fn a_refusal_names_its_keys() {
    let refuse = |changes: &Value| Scenario::from_json(&changes.to_string()).unwrap_err();
    let Error { cause, values, .. } = refuse(&json!({"inside": {"viscosity": 0}}));
    assert_eq!((cause, value(&values, "key")), (Cause::BadValue, json!("inside.viscosity")));

    let Error { cause, values, remedies, remedy_names, .. } = refuse(&json!({"inertia": true}));
    assert_eq!(remedy_names, [RemedyName::PositiveDensities, RemedyName::NoInertia]);
    assert_eq!((cause, value(&values, "with")), (Cause::RefusedPair, json!("inertia")));
    let cured = with(&remedied(&json!({}), &remedies[0]), json!({"inertia": true}));
    assert!(Simulation::new(Scenario::from_json(&cured.to_string()).unwrap()).is_ok());
}
