//! Does the first remedy cure? Each warning and failure of a scenario is met by running that scenario
//! again with its first remedy.
//!
//! `cargo test --test numerics remedies -- --ignored --nocapture` does so for the presets and 300
//! random scenarios, with 50 more of the other models, and lists what is not cured. `SEED=n` draws others.

use crate::{measure::*, random::Dice, sweep::seeded};
use serde_json::{Value, json};
use std::{collections::BTreeMap, f64::consts::TAU};
use stokes_lab::{Cause, Error, Record, RemedyName, Scenario, Simulation};

/// A remedy that asks for more steps than this is counted as no cure.
const MOST_STEPS: usize = 5000;

struct Trouble {
    cause: Cause,
    is_failure: bool,
    time: f64,
    remedy: Option<(RemedyName, Record)>,
}

/// The first of each cause's warnings, and the failure if there is one.
fn troubles(scenario: &Value) -> Vec<Trouble> {
    let mut found: Vec<Trouble> = Vec::new();
    let mut note = |cause, is_failure, time, names: &[RemedyName], remedies: &[Record]| {
        if !found.iter().any(|known| (known.cause, known.is_failure) == (cause, is_failure)) {
            let remedy = names.first().copied().zip(remedies.first().cloned());
            found.push(Trouble { cause, is_failure, time, remedy });
        }
    };
    let play = |mut simulation: Simulation| {
        let steps = steps_to_end(&simulation);
        for step in 0..=steps {
            let time = simulation.state().time;
            for warning in simulation.warnings() {
                note(warning.cause, false, time, &warning.remedy_names, &warning.remedies);
            }
            if step < steps {
                simulation.step().map_err(|error| (error, time))?;
            }
        }
        Ok(())
    };
    let started = Scenario::from_json(&scenario.to_string()).and_then(Simulation::new);
    if let Err((error, time)) = started.map_err(|error| (error, 0.0)).and_then(play) {
        note(error.cause, true, time, &error.remedy_names, &error.remedies);
    }
    found
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// The cause does not come back, and a run that failed gets further.
    Cured,
    NotCured,
    /// The run fails, where before it finished or failed later, and a refined run does not.
    Worse,
    NoRemedy,
}

/// Each trouble of a scenario, with what its first remedy does.
fn outcomes(scenario: &Value) -> Vec<(Trouble, Outcome)> {
    let failure = |found: &[Trouble]| found.iter().find(|own| own.is_failure).map(|own| own.time);
    let before = troubles(scenario);
    let resolved = with(scenario, json!({}));
    let (reached, dt) = (failure(&before), number(&resolved["dt"]));
    // A coarse run can miss a contact that the problem really has, and finding that is no harm.
    let truly_ends = |time: f64| {
        let mut fine = json!({"dt": dt / 8.0, "endTime": 1.1 * time + dt, "adapt": true, "method": "bgn",
            "scheme": "bdf2", "preserve": "volume", "mesh": {"cutCells": "jump", "kind": "unfitted", "h": 1.0 / 24.0}});
        if resolved["domain"]["geometry"] == "3d" {
            (fine["adapt"], fine["mesh"]) = (json!(false), json!({"h": 0.25}));
        } else if !resolved["membrane"].is_null() {
            fine["adapt"] = json!(false);
        }
        let found = troubles(&with(scenario, fine));
        found.iter().any(|own| matches!(own.cause, Cause::CarriedOut | Cause::FilmCloses))
    };
    let mut tried = BTreeMap::new();
    let judge = |trouble: Trouble| {
        let Some((_, remedy)) = &trouble.remedy else { return (trouble, Outcome::NoRemedy) };
        let remedied = with(scenario, json!(remedy));
        if number(&remedied["endTime"]) / number(&remedied["dt"]) > MOST_STEPS as f64 {
            return (trouble, Outcome::NotCured);
        }
        let after = tried.entry(remedied.to_string()).or_insert_with(|| troubles(&remedied));
        let is_back = after
            .iter()
            .any(|own| (own.cause, own.is_failure) == (trouble.cause, trouble.is_failure));
        let outcome = match (failure(after), reached) {
            (Some(now), then)
                if then.is_none_or(|then| now < then - dt / 2.0) && !truly_ends(now) =>
            {
                Outcome::Worse
            }
            (Some(now), Some(then)) if trouble.is_failure && now < then + dt => Outcome::NotCured,
            _ if is_back => Outcome::NotCured,
            _ => Outcome::Cured,
        };
        (trouble, outcome)
    };
    before.into_iter().map(judge).collect()
}

/// What a student might set with the sliders: a coarse mesh, few steps, and any scheme.
fn careless(dice: &mut Dice) -> Value {
    let (cells, radius): (f64, f64) = (dice.pick(&[8.0, 10.0, 12.0, 16.0]), dice.draw(0.1..0.28));
    let ratio = [1.0, dice.power_of_ten(-1.0..1.0), dice.power_of_ten(-3.0..3.0)];
    let (ratio, is_revolved) = (dice.pick(&ratio), dice.pick(&[false, false, true]));
    let aspect: f64 = dice.draw(0.7..1.4);
    let center =
        [if is_revolved { 0.0 } else { 0.5 + dice.draw(-0.05..0.05) }, dice.draw(0.55..0.95)];
    let per_cell = dice.pick(&[0.5, 1.0, 1.5, 1.5, 1.5, 2.5, 5.0]);
    let around = (TAU * radius * cells * per_cell) as usize / if is_revolved { 2 } else { 1 };
    let mut scenario = json!({
        "preset": "ellipse", "domain": {"y": [0, 1.5]},
        "mesh": {"h": 1.0 / cells, "cutCells": dice.pick(&["jump", "jump", "jump", "layered", "mean"]),
            "kind": dice.pick(&["unfitted", "unfitted", "unfitted", "fitted"])},
        "drops": [ellipse(center, [radius * aspect, radius / aspect], around.max(8))],
        "inside": {"viscosity": ratio}, "outside": {"viscosity": 1}, "adapt": dice.pick(&[false, true]),
        "scheme": dice.pick(&["euler", "cn", "bdf2"]),
        "preserve": dice.pick(&["both", "both", "both", "volume", "none", "energy"]),
    });
    if is_revolved {
        scenario["domain"] = json!({"x": [0, 0.5], "y": [0, 1.5], "geometry": "axisymmetric"});
    }
    // The flow's own unit of time is about one: a relaxation, a strain, or a rise by a radius.
    let forcing = dice.pick(&["none", "gravity", "gravity", "walls"]);
    let tension =
        radius * if forcing == "none" { 1.0 + ratio } else { dice.power_of_ten(-0.5..1.5) };
    if forcing == "walls" {
        scenario["domain"]["walls"] = json!({dice.pick(&["extension", if is_revolved { "extension" } else { "shear" }]): 0.5});
    } else if forcing == "gravity" || dice.pick(&[false, true]) {
        let density = dice.power_of_ten(-1.5..1.5) / (radius * radius);
        scenario["inside"]["density"] = json!(density * dice.pick(&[0.01, 0.5, 2.0]));
        scenario["outside"]["density"] = json!(density);
        scenario["gravity"] =
            json!([0, f64::from(forcing == "gravity") * -10.0 / (density * radius)]);
        scenario["inertia"] =
            json!(scenario["mesh"]["kind"] == "unfitted" && dice.pick(&[false, true]));
    }
    if scenario["inertia"] != true && dice.draw(0..5) == 0 {
        scenario["method"] = json!(dice.pick(&crate::rivals::RIVALS));
        (scenario["scheme"], scenario["preserve"]) = (json!("euler"), json!("none"));
    }
    let end: f64 = dice.power_of_ten(-0.3..1.0);
    scenario["surfaceTension"] = json!(tension);
    (scenario["endTime"], scenario["dt"]) =
        (json!(end), json!(end / dice.pick(&[3.0, 6.0, 12.0, 24.0, 24.0])));
    scenario
}

/// The same carelessness with a surfactant, a membrane, a geometric flow, or in three dimensions.
fn careless_model(dice: &mut Dice, model: usize) -> Value {
    if model == 3 {
        return careless_spatial(dice);
    }
    let scenario = careless(dice);
    let (tension, dt) = (number(&scenario["surfaceTension"]), number(&scenario["dt"]));
    let axes = numbers(&scenario["drops"][0]["ellipse"]["semiAxes"]);
    let radius = (axes[0] * axes[1]).sqrt();
    let changes = match model {
        0 => {
            json!({"surfactant": {"coverage": dice.draw(0.05..0.7), "elasticity": dice.draw(0.05..0.5),
            "diffusivity": radius * radius * dice.power_of_ten(-3.0..0.0)}})
        }
        1 => json!({"membrane": {"bending": 0.1 * tension * radius * radius}, "adapt": false}),
        _ => {
            let (flow, time) = dice.pick(&[
                ("curve-shortening", 0.1 * radius.powi(2)),
                ("surface-diffusion", 0.1 * radius.powi(4)),
            ]);
            let [drops, adapt, scheme, end] =
                ["drops", "adapt", "scheme", "endTime"].map(|key| &scenario[key]);
            let flow = json!({"preset": "ellipse", "domain": {"y": [0, 1.5]}, "flow": flow, "drops": drops,
                "surfaceTension": time, "adapt": adapt, "scheme": scheme, "dt": dt, "endTime": end});
            return if scenario["domain"]["x"].is_null() {
                flow
            } else {
                careless_model(dice, model)
            };
        }
    };
    // A pair of features that is refused is drawn again.
    match read(&scenario).with_json(&changes.to_string()) {
        Ok(_) => with(&scenario, changes),
        Err(_) => careless_model(dice, model),
    }
}

/// A drop of unit radius between plates, at rest, in shear or under gravity.
fn careless_spatial(dice: &mut Dice) -> Value {
    let (aspect, end): (f64, f64) = (dice.draw(1.05..1.5), dice.power_of_ten(-0.3..0.7));
    let mut scenario = json!({
        "preset": "ellipsoid", "domain": {"x": [-2, 2], "y": [-2, 2], "z": [-2, 2]},
        "mesh": {"h": dice.pick(&[0.4, 0.5, 2.0 / 3.0])},
        "drops": [{"ellipsoid": {"center": [0, 0, 0], "semiAxes": [aspect, 1.0 / aspect, 1]},
            "nodes": dice.pick(&[42, 92, 162])}],
        "inside": {"viscosity": dice.pick(&[1.0, 1.0, 0.2, 5.0])},
        "scheme": dice.pick(&["euler", "cn", "bdf2"]),
        "preserve": dice.pick(&["both", "both", "volume", "none"]),
        "endTime": end, "dt": end / dice.pick(&[2.0, 4.0, 8.0]),
    });
    match dice.pick(&["none", "gravity", "shear"]) {
        "shear" => scenario["domain"]["walls"] = json!({"shear": dice.draw(0.1..0.8)}),
        "gravity" => {
            let density = dice.power_of_ten(-2.0..0.5);
            scenario["outside"] = json!({"density": density});
            scenario["gravity"] = json!([0, dice.draw(-3.0..-0.5f64) / density, 0]);
        }
        _ => {}
    }
    scenario
}

/// How many troubles are cured, how many are made worse, and how many there are.
fn sweep(scenarios: impl Iterator<Item = Value>) -> [usize; 3] {
    let mut tally = BTreeMap::<_, BTreeMap<Outcome, usize>>::new();
    for scenario in scenarios {
        for (Trouble { cause, is_failure, time, remedy }, outcome) in outcomes(&scenario) {
            let kind = if is_failure { "failure" } else { "warning" };
            let row = format!("{kind} {cause:?}, {:?}", remedy.as_ref().map(|first| first.0));
            if outcome != Outcome::Cured {
                println!("{outcome:?}: {row} at t = {time:.3} in {scenario}");
            }
            *tally.entry(row).or_default().entry(outcome).or_default() += 1;
        }
    }
    tally.iter().for_each(|(row, counts)| println!("{row}: {counts:?}"));
    let count = |kind| tally.values().filter_map(|counts| counts.get(&kind)).sum();
    let all = tally.values().flat_map(BTreeMap::values).sum();
    println!("{} of {all} cured, {} made worse", count(Outcome::Cured), count(Outcome::Worse));
    [count(Outcome::Cured), count(Outcome::Worse), all]
}

#[test]
#[ignore = "takes some minutes"]
fn the_first_remedy_cures_and_never_harms() {
    let (_, mut dice) = seeded();
    let cases = std::env::var("CASES").map_or(300, |cases| cases.parse().unwrap());
    let presets = Scenario::presets().filter(|name| cases >= 300 && !name.starts_with("paper/"));
    let mut random: Vec<_> = (0..cases).map(|_| careless(&mut dice)).collect();
    random.extend((0..cases / 6).map(|case| careless_model(&mut dice, case % 4)));
    let [cured, worse, all] = sweep(presets.map(|name| json!({"preset": name})).chain(random));
    assert!(worse == 0 && 100 * cured >= 95 * all);
}

fn first_failure(scenario: &Value) -> Error {
    let mut simulation = start(scenario);
    (0..steps_to_end(&simulation)).find_map(|_| simulation.step().err()).expect("it finished")
}

/// Expected value: without inertia, this drop would fall through its box in a single step.
#[test]
fn a_raindrop_in_stokes_flow_is_given_its_inertia_back() {
    let scenario = json!({"preset": "raindrop", "inertia": false, "endTime": 0.002});
    let error = first_failure(&scenario);
    assert_eq!(
        (error.cause, error.remedy_names[0]),
        (Cause::InertiaMatters, RemedyName::AddInertia)
    );
    assert!(troubles(&with(&scenario, json!(error.remedies[0]))).is_empty());
}

/// Under surface diffusion nothing keeps two curves apart, so these meet however short the step.
#[test]
fn a_remedy_that_fails_on_a_copy_is_not_offered() {
    let drops = [0.38, 0.62].map(|x| ellipse([x, 0.5], [0.1, 0.3], 48));
    let error = first_failure(&json!({"preset": "surface-diffusion", "drops": drops}));
    assert_eq!(
        (error.cause, &error.remedy_names[..]),
        (Cause::FilmCloses, &[RemedyName::StopEarlier][..])
    );
    assert!(error.message.contains("with shorter steps too"), "{error}");
}

#[test]
fn stopping_before_one_warning_does_not_meet_the_next() {
    let scenario = json!({"preset": "rising-bubble", "mesh": {"h": 0.0625}, "dt": 0.05, "endTime": 8,
        "drops": [ellipse([0.5, 0.5], [0.3, 0.2], 40)], "inside": {"density": 0}, "outside": {"density": 1}, "gravity": [0, -98]});
    let found = troubles(&scenario);
    let stops = found.iter().filter(|own| !own.is_failure).filter_map(|own| own.remedy.as_ref());
    let stops: Vec<_> = stops.filter(|first| first.0 == RemedyName::StopEarlier).collect();
    assert!(found.len() > 1 && !stops.is_empty());
    assert!(stops.iter().all(|stop| troubles(&with(&scenario, json!(stop.1))).is_empty()));
}

fn first_remedy(scenario: &Value, cause: Cause) -> (RemedyName, Record) {
    troubles(scenario).into_iter().find(|own| own.cause == cause).unwrap().remedy.unwrap()
}

/// With shorter steps alone, eight nodes would let this drop run into the floor sooner.
#[test]
fn a_remedy_brings_what_its_rehearsal_calls_for() {
    let scenario = json!({"preset": "ellipse", "drops": [ellipse([0.0, 0.73], [0.1, 0.127], 8)],
        "domain": {"geometry": "axisymmetric", "x": [0, 0.5], "y": [0, 1.5]}, "mesh": {"h": 0.125, "kind": "fitted"},
        "inside": {"density": 50, "viscosity": 0.52}, "outside": {"density": 25, "viscosity": 1},
        "gravity": [0, -3.54], "surfaceTension": 3.26, "scheme": "bdf2", "dt": 0.336, "endTime": 8.06});
    let (name, changes) = first_remedy(&scenario, Cause::LongStep);
    assert_eq!(name, RemedyName::ShorterStep);
    assert!(number(&json!(changes)["drops"][0]["nodes"]) > 8.0, "{changes:?}");
    assert!(
        troubles(&with(&scenario, json!(changes))).iter().all(|own| own.cause != Cause::LongStep)
    );
}

/// Tenfold would not do: these fluids are a hundred thousand times too thin for the mesh.
#[test]
fn fluids_are_made_as_viscous_as_the_mesh_needs() {
    let scenario = json!({"preset": "ringing-drop", "mesh": {"h": 0.25}, "endTime": 100,
        "inside": {"viscosity": 1e-9}, "outside": {"viscosity": 1e-10}});
    let (name, changes) = first_remedy(&scenario, Cause::NumericalDamping);
    assert_eq!(name, RemedyName::MoreViscous);
    let after = troubles(&with(&scenario, json!(changes)));
    assert!(after.iter().all(|own| own.cause != Cause::NumericalDamping && !own.is_failure));
}
