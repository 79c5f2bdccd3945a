//! Problems that give the physics alone: the numerics that are chosen, and the error's estimate.

mod estimate;
mod problems;
mod sweep;

use crate::measure::*;
use problems::Units;
use serde_json::{Map, Value, json};
use std::f64::consts::PI;
use stokes_lab::{Cause, DropState, ErrorCode, Scenario, Simulation, State};

fn chosen(problem: &Value) -> Scenario {
    Scenario::from_json(&problem.to_string()).unwrap_or_else(|error| panic!("{error} in {problem}"))
}

fn numerics(problem: &Value) -> Value {
    serde_json::from_str(&chosen(problem).to_json()).unwrap()
}

/// The last state, and the causes of the warnings at any step.
fn solve(scenario: Scenario) -> Result<(State, Vec<Cause>), stokes_lab::Error> {
    let (mut simulation, mut causes) = (Simulation::new(scenario)?, Vec::new());
    for _ in 0..steps_to_end(&simulation) {
        simulation.step()?;
        for warning in simulation.unrehearsed_warnings() {
            causes.extend((!causes.contains(&warning.cause)).then_some(warning.cause));
        }
    }
    Ok((simulation.state(), causes))
}

fn last_drop(problem: &Value) -> DropState {
    solve(chosen(problem)).unwrap().0.drops.remove(0)
}

fn radius(drop: &DropState) -> f64 {
    let is_solid = drop.on_axis || !drop.triangles.is_empty();
    if is_solid { (0.75 * drop.volume / PI).cbrt() } else { (drop.area / PI).sqrt() }
}

fn oval(x: f64, y: f64, a: f64, b: f64) -> Value {
    json!([{"ellipse": {"center": [x, y], "semiAxes": [a, b]}}])
}

fn fluid(viscosity: f64, density: f64) -> Value {
    json!({"viscosity": viscosity, "density": density})
}

/// Expected values: release 0.3.0 on a fine fitted mesh.
#[test]
fn problems_in_any_units_meet_their_references() {
    let cases: Map<String, Value> =
        serde_json::from_str(include_str!("../../data/physics-only.json")).unwrap();
    for (name, case) in cases {
        let drop = last_drop(&case["scenario"]);
        let error = hausdorff(&drop.nodes, &numbers(&case["expected"]["nodes"])) / radius(&drop);
        println!("{name}: {:.2}% of the radius", 100.0 * error);
        assert!(error < 0.02);
    }
}

/// Expected values: release 0.3.0 on refined meshes, fitted where it allows them. With a mesh of
/// 32 cells and steps of 0.01, each of these was off by 8% or more.
#[test]
fn small_stiff_tight_and_drawn_drops_are_right() {
    let tube = |x: f64, y: f64| json!({"geometry": "axisymmetric", "x": [0, x], "y": [0, y]});
    let pixels = (0..600).map(|k| f64::from(k) * PI / 300.0).map(|angle| {
        [0.3 * angle.cos(), 0.15 * angle.sin()].map(|along| ((0.5 + along) * 200.0).round() / 200.0)
    });
    let aspect = |drop: &DropState| (1.0 + drop.deformation) / (1.0 - drop.deformation);
    type Measure<'a> = &'a dyn Fn(&DropState) -> f64;
    let cases: [(Value, Measure, f64); 8] = [
        (
            json!({"domain": tube(0.5, 1.0), "drops": oval(0.0, 0.75, 0.1, 0.1), "inside": fluid(1000.0, 2.0),
            "outside": fluid(1.0, 1.0), "surfaceTension": 1, "gravity": [0, -300], "endTime": 1}),
            &|drop| 0.75 - drop.centroid[1],
            0.386,
        ),
        (
            json!({"drops": oval(0.5, 0.3, 0.015, 0.015), "inside": fluid(1.0, 0.0), "outside": fluid(1.0, 1.0),
            "surfaceTension": 1, "gravity": [0, -400], "endTime": 1}),
            &|drop| drop.centroid[1] - 0.3,
            0.0617,
        ),
        (
            json!({"domain": tube(0.25, 2.0), "drops": oval(0.0, 0.5, 0.22, 0.35), "inside": fluid(0.01, 0.0),
            "outside": fluid(1.0, 1.0), "surfaceTension": 1, "gravity": [0, -30], "endTime": 2}),
            &|drop| drop.centroid[1] - 0.5,
            0.01235,
        ),
        (
            json!({"drops": [{"polygon": [0.2, 0.4, 0.8, 0.4, 0.8, 0.6, 0.2, 0.6]}], "endTime": 0.5}),
            &|drop| drop.deformation,
            0.098,
        ),
        (
            json!({"drops": [{"polygon": pixels.collect::<Vec<_>>()}], "endTime": 0.3}),
            &|drop| drop.perimeter,
            1.350,
        ),
        (
            json!({"domain": {"x": [0, 2], "walls": {"shear": 10}}, "drops": oval(1.0, 0.5, 0.2, 0.1),
            "inside": fluid(100.0, 0.0), "outside": fluid(1.0, 0.0), "surfaceTension": 0.1, "endTime": 1}),
            &|drop| drop.deformation,
            0.331,
        ),
        (
            json!({"domain": {"x": [0, 8], "y": [0, 8], "walls": {"shear": 1}}, "drops": oval(4.0, 4.0, 1.0, 0.5),
            "inside": fluid(1000.0, 0.0), "outside": fluid(1.0, 0.0), "surfaceTension": 0.1, "endTime": 25}),
            &aspect,
            2.0,
        ),
        (
            json!({"drops": oval(0.5, 0.5, 0.2, 0.15), "inside": fluid(0.01, 10.0), "outside": fluid(0.01, 1.0),
            "surfaceTension": 1, "inertia": true, "endTime": 0.35}),
            &|drop| drop.deformation,
            0.118,
        ),
    ];
    let errors = cases.map(|(problem, measure, right)| {
        let error = measure(&last_drop(&problem)) / right - 1.0;
        println!("{right}: {:+.2}%", 100.0 * error);
        error
    });
    assert!(largest(errors) < 0.03);
}

/// Expected values: as above. On the uniform mesh these deform by 0.70, 0.135 and 0.093.
#[test]
fn a_viscous_drop_in_shear_has_its_deformation() {
    for (size, viscosity, right) in [(0.2, 10.0, 0.633), (0.1, 10.0, 0.108), (0.2, 20.0, 0.058)] {
        let mut problem = json!({
            "domain": {"x": [0, 2], "walls": {"shear": 2}}, "drops": oval(1.0, 0.5, size, size),
            "inside": fluid(viscosity, 0.0), "outside": fluid(1.0, 0.0), "surfaceTension": 0.2, "endTime": 10,
        });
        let deformation = last_drop(&problem).deformation;
        println!("{deformation:.4} for {right}");
        assert!((deformation - right).abs() < 0.01);
        problem["dt"] = json!(0.1);
        assert!(solve(read(&problem)).unwrap().1.contains(&Cause::ViscousDrop));
    }
}

/// Expected values: Haberman and Sayre's speed of a fluid sphere in a tube, whose ends are far away.
#[test]
fn a_drop_sinks_at_its_speed_whatever_the_viscosities() {
    for (size, exponent) in
        [0.1f64, 0.2].into_iter().flat_map(|size| (-5..=5).map(move |e| (size, e)))
    {
        let (ratio, a) = (10f64.powi(exponent), size / 0.5);
        // Their sigma is the outer viscosity over the inner.
        let (s, t) = (1.0 + 1.0 / ratio, 1.0 - 1.0 / ratio);
        let u = 1.0 + 2.0 / (3.0 * ratio);
        let wall = (1.0 - 0.75857 * a.powi(5) * t / u)
            / (1.0 - 2.1050 * a * u / s + 2.0865 * a.powi(3) / s
                - 1.7068 * a.powi(5) * (1.0 - 2.0 / (3.0 * ratio)) / s
                + 0.72603 * a.powi(6) * t / s);
        let speed = 2.0 / 9.0 * size * size * s / u / wall;
        let end = 0.5 * size / speed;
        let drop = last_drop(&json!({
            "domain": {"geometry": "axisymmetric", "x": [0, 0.5], "y": [-1, 1]}, "drops": oval(0.0, 0.0, size, size),
            "inside": fluid(ratio, 2.0), "outside": fluid(1.0, 1.0), "gravity": [0, -1], "surfaceTension": 1, "endTime": end,
        }));
        let error = -drop.centroid[1] / end / speed - 1.0;
        println!("radius {size}, ratio 1e{exponent}: {:+.2}%", 100.0 * error);
        assert!(error.abs() < 0.03);
    }
}

/// Expected value: fitted runs of 20, 40 and 80 steps end at -25.2, -27.5 and -28.3 degrees, which
/// extrapolates to -28.7.
#[test]
fn a_stiff_drop_that_tilts_as_it_rises_gets_the_steps_for_that() {
    let drop = last_drop(&json!({
        "domain": {"y": [0, 2]}, "drops": oval(0.47504, 0.7, 0.34239, 0.17968), "gravity": [0, -1],
        "inside": fluid(542.58, 0.0), "outside": fluid(1.0, 1.0), "surfaceTension": 0.062327, "endTime": 261.47,
    }));
    assert!((drop.angle + 28.7).abs() < 0.4, "{}", drop.angle);
}

/// Expected value: a fitted run of twice the resolution. With the energy multiplier the upper bubble's
/// tip ends 5.9% of its radius short, and still 2.2% with a quarter of the step.
#[test]
fn a_tip_that_grows_is_spared_the_energy_multiplier() {
    let drops = [oval(0.0, 1.13455, 0.07057, 0.10745), oval(0.0, 1.46545, 0.06474, 0.0906)]
        .map(|drop| drop[0].clone());
    let problem = json!({
        "domain": {"geometry": "axisymmetric", "x": [0, 0.5], "y": [0, 2]}, "drops": drops, "gravity": [0, 1],
        "inside": fluid(0.00293, 0.0), "outside": fluid(1.0, 1.0), "surfaceTension": 0.001019, "endTime": 75.75,
    });
    let drop = solve(chosen(&problem)).unwrap().0.drops.remove(1);
    assert!((drop.nodes[drop.nodes.len() - 1] - 1.42499).abs() < 0.01 * radius(&drop));
    assert_eq!(numerics(&with(&problem, json!({"preserve": "both"})))["preserve"], "both");
    assert_eq!(numerics(&json!({"domain": {"walls": {"shear": 1}}}))["preserve"], "both");
}

/// Expected value: the rectangle's perimeter. With three nodes a cell its membrane is over 3% shorter.
#[test]
fn a_membrane_with_corners_keeps_its_length() {
    let drops = [json!({"polygon": [[0.3, 0.4], [0.7, 0.4], [0.7, 0.6], [0.3, 0.6]]})];
    let problem = json!({"drops": drops, "membrane": {"bending": 0.01}, "endTime": 0.2});
    let (state, causes) = solve(chosen(&problem)).unwrap();
    assert!((state.drops[0].perimeter / 1.2 - 1.0).abs() < 0.015 && causes.is_empty());
}

/// Expected value: a fitted run of twice the resolution. If the energy multiplier may round it off,
/// this bubble is a sphere after eighteen steps.
#[test]
fn a_roundish_bubble_that_travels_keeps_its_shape() {
    let drop = last_drop(&json!({
        "domain": {"geometry": "axisymmetric", "x": [0, 0.5], "y": [0, 2]}, "drops": oval(0.0, 1.3, 0.15097, 0.17981),
        "inside": fluid(0.11108, 0.0), "outside": fluid(1.0, 1.0), "gravity": [0, 1], "surfaceTension": 0.005149, "endTime": 45.42,
    }));
    assert!((drop.deformation - 0.0269).abs() < 0.003, "{}", drop.deformation);
}

#[test]
fn a_key_that_is_given_stays() {
    let problem = json!({"inside": fluid(500.0, 50.0), "gravity": [0, -1], "drops": oval(0.5, 0.5, 0.2, 0.15)});
    let free = numerics(&problem);
    assert_eq!(
        json!([free["mesh"]["kind"], free["scheme"], free["adapt"]]),
        json!(["fitted", "bdf2", true])
    );
    for (path, value) in [
        ("/mesh/kind", json!("unfitted")),
        ("/mesh/h", json!(0.11)),
        ("/drops/0/nodes", json!(23)),
        ("/adapt", json!(false)),
        ("/scheme", json!("cn")),
        ("/dt", json!(0.3)),
    ] {
        let mut given = problem.clone();
        let place = path[1..]
            .split('/')
            .fold(&mut given, |at, key| if key == "0" { &mut at[0] } else { &mut at[key] });
        *place = value.clone();
        assert_eq!(numerics(&given).pointer(path), Some(&value));
    }
    assert_eq!(numerics(&json!({"preserve": "none"}))["scheme"], "euler");
    assert_eq!(numerics(&json!({}))["mesh"]["kind"], "unfitted");
    let small =
        json!({"inside": fluid(0.1, 0.0), "drops": oval(0.5, 0.5, 0.08, 0.06), "endTime": 0.1});
    assert_eq!(numerics(&small)["mesh"]["kind"], "unfitted");
    assert_eq!(numerics(&free), free);
}

#[test]
fn the_choice_does_not_depend_on_the_units() {
    let (_, mut dice) = crate::sweep::seeded();
    for _ in 0..12 {
        let (problem, units) = (problems::ordinary(&mut dice), Units::draw(&mut dice));
        let [plain, scaled] = [&problem, &units.apply(&problem)].map(numerics);
        let cells = number(&scaled["mesh"]["h"]) / units.length / number(&plain["mesh"]["h"]);
        let steps = number(&scaled["dt"]) / units.time / number(&plain["dt"]);
        assert!(largest([cells - 1.0, steps - 1.0]) < 1e-9, "{problem}");
        assert_eq!(plain["drops"][0]["nodes"], scaled["drops"][0]["nodes"]);
    }
}

#[test]
fn a_hole_gets_mesh_lines_or_a_fitted_mesh() {
    for (side, kind) in [(0.2, "unfitted"), (0.2 / PI * 3.0, "fitted")] {
        let problem = json!({
            "domain": {"x": [-1, 1], "y": [-1, 1], "walls": {"source": 0.2}, "hole": {"x": [-side, side], "y": [-side, side]}},
            "drops": oval(0.0, 0.0, 0.5, 0.5), "endTime": 0.5,
        });
        assert_eq!(numerics(&problem)["mesh"]["kind"], kind);
        // The source adds the area 2 pi 0.2 t to a circle.
        assert!((last_drop(&problem).perimeter / (2.0 * PI * 0.45f64.sqrt()) - 1.0).abs() < 0.003);
    }
}

#[test]
fn what_cannot_be_resolved_is_refused_with_the_reason() {
    let speck = json!([{"ellipsoid": {"center": [0.5, 0.5, 0.5], "semiAxes": [0.01, 0.01, 0.01]}}]);
    for (problem, words) in [
        (
            json!({"drops": oval(0.5, 0.5, 1e-3, 1e-3), "inertia": true, "inside": fluid(1.0, 1.0), "outside": fluid(1.0, 1.0)}),
            "Inertia needs",
        ),
        (
            json!({"drops": oval(0.5, 0.5, 1e-3, 1e-3), "mesh": {"kind": "unfitted"}}),
            "fitted mesh would serve",
        ),
        (
            json!({"domain": {"geometry": "3d", "z": [0, 1]}, "drops": speck}),
            "Three dimensions need",
        ),
        (json!({"domain": {"x": [0, 1e6]}}), "too long for its width"),
        (json!({"domain": {"walls": {"shear": 1}}, "endTime": 1e9}), "Reduce `endTime`"),
    ] {
        let error = Scenario::from_json(&problem.to_string()).unwrap_err();
        assert!(error.code == ErrorCode::TooLarge && error.message.contains(words), "{error}");
    }
}
