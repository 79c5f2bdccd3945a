//! Units, extreme parameters, contact, warnings and edits.

use crate::{identities::Audit, measure::*};
use serde_json::{Value, json};
use stokes_lab::{Error, ErrorCode, Simulation, WarningCode};

/// A drop of radius about `size` in a box at `corner`, for ten steps of 0.05 capillary times.
fn scaled(
    kind: &str,
    size: f64,
    tension: f64,
    viscosity: f64,
    corner: f64,
) -> (Vec<f64>, Vec<f64>) {
    let (side, middle) = ([corner, corner + 4.0 * size], corner + 2.0 * size);
    let mut simulation = start(&json!({
        "domain": {"x": side, "y": side}, "mesh": {"h": size / 4.0, "kind": kind}, "scheme": "bdf2",
        "drops": [ellipse([middle + size / 16.0, middle - size / 8.0], [1.25 * size, 0.75 * size], 40)],
        "inside": {"viscosity": viscosity / 2.0}, "outside": {"viscosity": viscosity},
        "surfaceTension": tension, "dt": 0.05 * viscosity * size / tension,
    }));
    let reports: Vec<_> = (0..10).map(|_| simulation.step().unwrap()).collect();
    assert!(largest(reports.iter().flat_map(|r| [r.energy_residual, r.volume_residual])) < 1e-13);
    let (last, speed) = (&reports[9], tension / viscosity);
    let scalars = vec![
        last.dissipation / (tension * speed),
        last.lambda_energy / (speed * size),
        last.lambda_volume[0] / speed,
    ];
    (nodes(&simulation).iter().map(|x| (x - corner) / size).collect(), scalars)
}

#[test]
fn units_and_position_do_not_matter() {
    // Round-off can tip a choice of the mesh generator, which then gives another good mesh.
    for (kind, tolerance) in [("unfitted", 1e-9), ("fitted", 1e-3)] {
        let unit = scaled(kind, 1.0, 1.0, 1.0, 0.0);
        for other in [
            scaled(kind, 3e-5, 0.07, 1e-3, 0.0),
            scaled(kind, 1.0, 1.0, 1.0, 1e6),
            scaled(kind, 1e4, 1e-3, 1e18, -2e4),
        ] {
            assert!(
                distance(&unit.0, &other.0) < tolerance && distance(&unit.1, &other.1) < tolerance
            );
        }
    }
}

fn coarse() -> Value {
    json!({"mesh": {"h": 0.0625}, "drops": [ellipse([0.5, 0.5], [0.3, 0.15], 36)]})
}

#[test]
fn a_more_viscous_drop_relaxes_more_slowly() {
    let lengths = [1e-3, 0.1, 1.0, 10.0, 1e3].map(|ratio| {
        let mut scenario = coarse();
        scenario["inside"] = json!({"viscosity": 2.0 * ratio});
        Audit::new(start(&scenario)).run(12)[11].energy
    });
    assert!(lengths.is_sorted(), "{lengths:?}");
}

/// Expected value: with equal fluids and no tension, the flow is the walls' simple shear.
#[test]
fn without_surface_tension_a_drop_is_carried_along() {
    let mut scenario = coarse();
    scenario["surfaceTension"] = json!(0);
    scenario["scheme"] = json!("cn");
    scenario["domain"] = json!({"walls": {"shear": 1}});
    let mut audit = Audit::new(start(&scenario));
    let sheared: Vec<f64> = nodes(&audit.simulation)
        .chunks(2)
        .flat_map(|p| [p[0] + 0.5 * (p[1] - 0.5), p[1]])
        .collect();
    let last = audit.run(50).pop().unwrap();
    assert!(
        last.energy == 0.0
            && (last.dissipation - 2.0).abs() < 1e-12
            && (last.work - 2.0).abs() < 1e-12
    );
    assert!(symmetric_difference(&nodes(&audit.simulation), &sheared) < 0.01 * last.volume);
}

/// Steps until an error, which must leave everything as it was, and come again.
pub fn step_or_fail(simulation: &mut Simulation) -> Result<stokes_lab::Report, Error> {
    let snapshot = |simulation: &mut Simulation| {
        let probes = nodes(simulation);
        (
            simulation.state(),
            simulation.mesh(),
            simulation.velocity_at(&probes),
            simulation.pressure_at(&probes),
        )
    };
    let before = snapshot(simulation);
    simulation.step().inspect_err(|error| {
        assert!(snapshot(simulation) == before, "the state changed after: {error}");
        assert_eq!(simulation.step().as_ref(), Err(error));
    })
}

#[test]
fn any_time_step_gives_an_answer() {
    let capillary_time = 2.0 * 0.21 / 5.0;
    for scheme in ["euler", "cn", "bdf2"] {
        for exponent in -8..=3 {
            let mut scenario = coarse();
            scenario["scheme"] = json!(scheme);
            scenario["dt"] = json!(capillary_time * 10f64.powi(exponent));
            let mut audit = Audit::new(start(&scenario));
            let mut energy = audit.simulation.state().energy;
            for _ in 0..6 {
                let report = audit.simulation.step().unwrap();
                assert!(
                    audit.check(&report, false) < 1e-13 && report.energy < energy * (1.0 + 1e-13)
                );
                energy = report.energy;
            }
        }
    }
}

/// These steps need many Stokes solves, each of which shifts the equations a little. That must not
/// be taken for divergence: the area alone can be kept on all of them.
#[test]
fn long_steps_keep_the_area() {
    for preset in ["ellipse", "horseshoe"] {
        for (dt, preserve) in [(0.1, "both"), (0.1, "volume"), (0.5, "volume")] {
            Audit::new(start(&json!({"preset": preset, "dt": dt, "preserve": preserve}))).run(8);
        }
    }
    // At a thousand capillary times, round-off keeps the curvature from ever quite settling.
    let mut audit = Audit::new(start(&json!({"preset": "paper/ellipse", "dt": 80})));
    for _ in 0..4 {
        let report = audit.simulation.step().unwrap();
        assert!(audit.check(&report, false) < 1e-13);
    }
}

fn run_until_error(scenario: Value) -> Error {
    let mut simulation = start(&scenario);
    (0..200).find_map(|_| step_or_fail(&mut simulation).err()).expect("no error")
}

#[test]
fn contact_stops_the_run_and_names_the_place() {
    // The shear carries this drop out through the right wall.
    let error = run_until_error(json!({
        "domain": {"walls": {"shear": 1}}, "mesh": {"h": 0.125}, "surfaceTension": 0.1, "dt": 0.05,
        "drops": [ellipse([0.7, 0.8], [0.1, 0.1], 12)],
    }));
    assert!(
        error.code == ErrorCode::Contact
            && error.message.contains("the wall")
            && error.at.unwrap()[0] == 1.0,
        "{error}"
    );

    // Both drops round off, and the mesh is too coarse to see the film between them.
    let pair = [ellipse([0.42, 0.5], [0.05, 0.3], 20), ellipse([0.521, 0.5], [0.05, 0.3], 24)];
    let error = run_until_error(json!({"mesh": {"h": 0.25}, "dt": 0.3, "drops": pair}));
    assert!(error.code == ErrorCode::Contact && error.message.contains("meet drops[1]"), "{error}");
    assert!((error.at.unwrap()[0] - 0.47).abs() < 0.01);

    // With no tension, a rising bubble's tails thin until their two sides cross.
    let error = run_until_error(json!({
        "preset": "rising-bubble", "domain": {"y": [0, 4]}, "mesh": {"h": 0.125}, "dt": 0.2, "surfaceTension": 0,
        "preserve": "volume", "drops": [ellipse([0.5, 0.5], [0.35, 0.05], 20)],
    }));
    assert!(error.code == ErrorCode::Contact && error.message.contains("meet itself"), "{error}");
}

#[test]
fn warnings_say_what_to_change() {
    assert_eq!(start(&json!({})).warnings(), []);
    for (drop, code, remedy) in [
        (ellipse([0.5, 0.5], [0.012, 0.01], 8), WarningCode::SmallDrop, "Reduce mesh.h"),
        (ellipse([0.5, 0.5], [0.2, 0.2], 200), WarningCode::CrowdedNodes, "Use about 60 nodes"),
    ] {
        let mut audit = Audit::new(start(&json!({"drops": [drop]})));
        audit.run(2);
        let warning = &audit.simulation.unrehearsed_warnings()[0];
        assert!(warning.code == code && warning.message.contains(remedy), "{warning:?}");
    }
}

#[test]
fn a_stretching_drop_says_when_its_nodes_give_out() {
    let sheared = json!({
        "domain": {"x": [-3, 3], "y": [-1, 1], "walls": {"shear": 1}}, "mesh": {"h": 0.125},
        "drops": [ellipse([0.0, 0.0], [0.4, 0.4], 30)], "surfaceTension": 0.1, "dt": 0.05,
    });
    let rising = json!({"preset": "rising-bubble", "dt": 0.04, "mesh": {"h": 0.0625}, "drops": [ellipse([0.5, 0.5], [0.3, 0.2], 40)]});
    for scenario in [sheared, rising] {
        let mut simulation = start(&scenario);
        while doubts(&simulation).is_empty() {
            assert!(simulation.step().unwrap().time < 8.0);
        }
        assert!(
            doubts(&simulation)[0].code == WarningCode::UnderResolved
                && simulation.state().time > 0.5
        );
    }
}

#[test]
fn an_edit_starts_a_new_baseline_and_a_bad_one_changes_nothing() {
    let mut simulation = start(&json!({"scheme": "bdf2"}));
    for changes in [
        r#"{"surfaceTension": 1, "dt": 0.02}"#,
        r#"{"mesh": {"kind": "fitted", "h": 0.1}, "domain": {"x": [0.05, 2]}}"#,
    ] {
        (0..3).for_each(|_| drop(simulation.step().unwrap()));
        let (before, outline) = (simulation.state(), nodes(&simulation));
        simulation.update(simulation.scenario().with_json(changes).unwrap()).unwrap();
        assert!(distance(&nodes(&simulation), &outline) < 1e-15);
        let mut audit = Audit::new(simulation);
        let last = audit.run(2).pop().unwrap();
        assert!(last.step == before.step + 2 && (last.time - before.time - 0.04).abs() < 1e-15);
        simulation = audit.simulation;
    }
    let before = simulation.state();
    let cramped = simulation.scenario().with_json(r#"{"domain": {"y": [0.45, 1]}}"#).unwrap();
    assert_eq!(simulation.update(cramped).unwrap_err().code, ErrorCode::InvalidScenario);
    assert_eq!(simulation.state(), before);
}

/// Expected values: the simple shear u = (y - 1/2, 0).
#[test]
fn fields_are_sampled_up_to_the_walls_and_carry_tracers() {
    let mut simulation = start(&json!({"domain": {"walls": {"shear": 1}}, "surfaceTension": 0}));
    let velocity = simulation.velocity_at(&[0.0, 0.0, 1.0, 1.0, 0.3, 0.7, 1.5, 0.9]).unwrap();
    assert!(distance(&velocity, &[-0.5, 0.0, 0.5, 0.0, 0.2, 0.0, 0.0, 0.0]) < 1e-12);
    assert!(distance(&simulation.advect(&[0.3, 0.7], 2.0).unwrap(), &[0.7, 0.7]) < 1e-12);
    for points in [&[0.5][..], &[0.5, f64::NAN]] {
        assert_eq!(simulation.pressure_at(points).unwrap_err().code, ErrorCode::InvalidArgument);
    }
}
