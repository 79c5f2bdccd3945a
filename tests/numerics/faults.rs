//! Inputs on which the identities hold whether or not the answer does. Each must be right, or warn
//! with a remedy that is tried here.

use crate::{identities::*, measure::*};
use serde_json::{Value, json};
use std::f64::consts::PI;
use stokes_lab::{ErrorCode, Preserve, Simulation, WarningCode};

fn finished(scenario: &Value) -> Simulation {
    let simulation = start(scenario);
    let steps = steps_to_end(&simulation);
    let mut audit = Audit::new(simulation);
    audit.run(steps);
    audit.simulation
}

/// Expected value: the circle of the square's area.
#[test]
fn a_square_of_four_corners_rounds_off_or_warns() {
    let square = json!({"drops": [{"polygon": [0.3, 0.3, 0.7, 0.3, 0.7, 0.7, 0.3, 0.7]}]});
    assert!(warning(&start(&square), WarningCode::UnderResolved).unwrap().contains("adapt"));
    for changes in [
        json!({}),
        json!({"scheme": "cn"}),
        json!({"scheme": "bdf2", "mesh": {"kind": "fitted", "h": 0.1}}),
    ] {
        let scenario = with(&with(&square, changes), json!({"adapt": true, "dt": 0.02}));
        assert_eq!(start(&scenario).warnings(), []);
        let simulation = finished(&scenario);
        let drop = &simulation.state().drops[0];
        assert!(
            (drop.perimeter / (0.8 * PI.sqrt()) - 1.0).abs() < 1e-3
                && (drop.area - 0.16).abs() < 1e-15
        );
        assert_eq!(simulation.warnings(), []);
    }
}

/// The outline of the pixels whose centres are in an ellipse of semi-axes 0.3 and 0.15.
fn staircase(pixels: i32) -> Vec<[f64; 2]> {
    let size = 1.0 / f64::from(pixels);
    let half_width = |row: i32| {
        let y = (f64::from(row) + 0.5) * size / 0.15;
        (0.3 * (1.0 - y * y).max(0.0).sqrt() / size).round() * size
    };
    let rows = (-pixels..pixels).filter(|&row| half_width(row) > 0.0);
    let right: Vec<_> = rows
        .flat_map(|row| [row, row + 1].map(|y| [half_width(row), f64::from(y) * size]))
        .collect();
    right
        .iter()
        .copied()
        .chain(right.iter().map(|[x, y]| [-x, -y]))
        .map(|[x, y]| [0.5 + x, 0.5 + y])
        .collect()
}

/// Expected value: the run of the smooth ellipse with the staircase's area.
#[test]
fn a_pixel_staircase_relaxes_like_its_ellipse_or_warns() {
    for pixels in [40, 64, 100, 400] {
        let outline = staircase(pixels);
        let scale = (area(outline.as_flattened()) / (PI * 0.045)).sqrt();
        let smooth = json!({"drops": [ellipse([0.5, 0.5], [0.3 * scale, 0.15 * scale], 80)], "endTime": 0.5});
        let stairs = json!({"drops": [{"polygon": outline}], "endTime": 0.5});
        assert!(
            warning(&start(&stairs), WarningCode::UnderResolved).unwrap().contains("adapt"),
            "{pixels}"
        );
        let adapted = finished(&with(&stairs, json!({"adapt": true})));
        let (energy, expected) = (adapted.state().energy, finished(&smooth).state().energy);
        println!("{pixels} pixels: energy {energy:.4}, smooth {expected:.4}");
        assert!(
            (energy / expected - 1.0).abs() < 3e-3 && adapted.warnings().is_empty(),
            "{pixels}"
        );
    }
}

#[test]
fn a_drop_stretched_threefold_and_relaxed_keeps_its_books() {
    for (scheme, kind, h) in [
        ("euler", "unfitted", 0.125),
        ("cn", "unfitted", 0.125),
        ("bdf2", "unfitted", 0.125),
        ("euler", "fitted", 0.4),
    ] {
        let mut simulation = start(&json!({
            "domain": {"x": [-5, 5], "y": [-1.5, 1.5], "walls": {"shear": 1}}, "mesh": {"h": h, "kind": kind},
            "drops": [ellipse([0.0, 0.0], [0.7, 0.6], 48)], "adapt": true, "scheme": scheme, "surfaceTension": 0.05, "dt": 0.05,
        }));
        let first = simulation.state().drops.remove(0);
        let (mut worst, mut most) = ([0.0f64; 2], 0);
        let phases: [(&str, &dyn Fn(f64) -> bool); 2] = [
            ("{}", &|stretch| stretch > 3.0),
            (r#"{"domain": {"walls": "no-slip"}, "surfaceTension": 8, "dt": 0.02}"#, &|stretch| {
                stretch < 1.03
            }),
        ];
        for (changes, is_over) in phases {
            simulation.update(simulation.scenario().with_json(changes).unwrap()).unwrap();
            let energy = simulation.state().energy;
            while !is_over(simulation.state().drops[0].perimeter / first.perimeter) {
                let report = simulation.step().unwrap();
                assert!(
                    report.step < 900 && report.enforced == Preserve::Both,
                    "{scheme} {report:?}"
                );
                let budget = report.energy + report.dissipated
                    - report.work_done
                    - report.adapt_energy
                    - energy;
                let scale = energy + report.work_done;
                worst = [
                    largest([worst[0], area(&nodes(&simulation)) / first.area - 1.0]),
                    largest([worst[1], budget / scale]),
                ];
                most = most.max(nodes(&simulation).len() / 2);
            }
        }
        let last = nodes(&simulation).len() / 2;
        println!(
            "{scheme} {kind}: area {:.1e}, budget {:.1e}, nodes 48, {most}, {last}",
            worst[0], worst[1]
        );
        assert!(
            worst[0] < 1e-12
                && worst[1] < 1e-12
                && (kind == "fitted" || (most > 90 && last < most))
        );
    }
}

/// Expected values: a film never drains in finite time. BDF2 on a fitted mesh with 160 nodes leaves
/// 0.0052 at t = 12.
#[test]
fn a_film_under_the_lid_warns_before_it_is_wrong() {
    let scenario = json!({
        "drops": [{"ellipse": {"center": [0.5, 0.7], "semiAxes": [0.2, 0.2]}}], "inside": {"viscosity": 1},
        "outside": {"viscosity": 1, "density": 100}, "gravity": [0, -1], "surfaceTension": 4, "dt": 0.05, "endTime": 25,
    });
    let film =
        |simulation: &Simulation| 1.0 - largest(nodes(simulation).into_iter().skip(1).step_by(2));
    let mut unfitted = start(&scenario);
    let mut fitted =
        start(&with(&scenario, json!({"mesh": {"kind": "fitted", "h": 0.06}, "adapt": true})));
    while warning(&unfitted, WarningCode::ThinFilm).is_none() {
        unfitted.step().and(fitted.step()).unwrap();
    }
    assert!((film(&unfitted) / film(&fitted) - 1.0).abs() < 0.1);
    while unfitted.step().unwrap().time < 11.99 {}
    assert!(
        (film(&unfitted) / 0.0052 - 1.0).abs() < 0.3,
        "a sixth of a cell is {}",
        film(&unfitted)
    );

    // Without the pressure's jump it leaks through the cut cells, and the drop meets the lid.
    let mut layered = start(&with(&scenario, json!({"mesh": {"cutCells": "layered"}})));
    let error = (0..2000).find_map(|_| layered.step().err()).unwrap();
    assert!(
        error.code == ErrorCode::Contact && error.message.contains("\"fitted\" and adapt"),
        "{error}"
    );
    while fitted.state().time < layered.state().time + 1.0 {
        fitted.step().unwrap();
    }
    assert!(film(&fitted) > 0.002 && warning(&fitted, WarningCode::ThinFilm).is_some());
}

#[test]
fn films_between_drops_and_within_one_are_found() {
    let pair = json!([ellipse([0.29, 0.5], [0.2, 0.2], 60), ellipse([0.71, 0.5], [0.2, 0.2], 60)]);
    let slit = json!([{"nodes": 120, "polygon": [0.2, 0.2, 0.8, 0.2, 0.8, 0.49, 0.4, 0.49, 0.4, 0.51, 0.8, 0.51, 0.8, 0.8, 0.2, 0.8]}]);
    for (drops, words) in [
        (pair, "drops[1]"),
        (slit, "itself"),
        (json!([ellipse([0.5, 0.5], [0.4, 0.005], 80)]), "itself"),
    ] {
        let scenario = json!({"drops": drops});
        assert!(warning(&start(&scenario), WarningCode::ThinFilm).unwrap().contains(words));
    }
}

/// Each message's remedy takes the run past the time of its contact.
#[test]
fn the_remedies_for_contact_work() {
    let carried = json!({
        "domain": {"walls": {"shear": 1}}, "mesh": {"h": 0.125}, "surfaceTension": 0.1, "dt": 0.05,
        "drops": [ellipse([0.7, 0.7], [0.1, 0.1], 16)],
    });
    let thrown = json!({"preset": "rising-bubble", "mesh": {"h": 0.125}, "drops": [ellipse([0.5, 1.5], [0.2, 0.2], 20)], "dt": 4});
    let filled = json!({"preset": "expanding-bubble", "mesh": {"h": 0.2}, "drops": [ellipse([0.0, 0.0], [0.5, 0.5], 24)], "dt": 0.1});
    for (scenario, words, remedy) in [
        (carried, "widen domain.x", json!({"domain": {"x": [0, 3]}})),
        (thrown, "reduce dt", json!({"dt": 0.1})),
        (filled, "weaken domain.walls.source", json!({"domain": {"walls": {"source": 0.1}}})),
        (
            json!({"preset": "thread", "adapt": false, "dt": 0.1}),
            "adapt to true",
            json!({"adapt": true}),
        ),
    ] {
        let mut simulation = start(&scenario);
        let error = (0..200).find_map(|_| simulation.step().err()).unwrap();
        assert!(error.code == ErrorCode::Contact && error.message.contains(words), "{error}");
        let (until, mut mended) =
            (simulation.state().time + simulation.scenario().dt(), start(&with(&scenario, remedy)));
        while mended.step().unwrap().time < until {}
    }
}

/// Expected value: the circle of radius sqrt(0.65) has the curvature -1.240, and the run with the
/// volume multiplier alone shows how far the mesh takes it from that.
#[test]
fn a_multiplier_does_not_wrinkle_the_expanding_bubble() {
    let [both, volume] = ["both", "volume"].map(|preserve| {
        let simulation = finished(&json!({"preset": "expanding-bubble", "preserve": preserve}));
        largest(simulation.state().drops[0].curvature.iter().map(|kappa| kappa + 1.24))
    });
    assert!(volume < 0.2 && both < 1.1 * volume);
}

/// Expected value: the drop is centred in its box, so it stays there.
#[test]
fn a_multiplier_does_not_move_the_drop_or_says_so() {
    for (scheme, dt) in [("euler", 30), ("euler", 5), ("cn", 30), ("bdf2", 30)] {
        let simulation = &mut start(&json!({"scheme": scheme, "dt": dt, "endTime": 2 * dt}));
        run(simulation);
        assert!(
            distance(&simulation.state().drops[0].centroid, &[0.5, 0.5]) < 1e-6,
            "{scheme} {dt}"
        );
    }
    let mut simulation = start(&json!({"preserve": "energy", "dt": 100}));
    assert_eq!(simulation.step().unwrap().enforced, Preserve::Energy);
    assert!(warning(&simulation, WarningCode::LargeMultipliers).unwrap().contains("\"both\""));
    assert_eq!(finished(&json!({"preserve": "energy", "endTime": 0.3})).warnings(), []);
}

/// Expected value: the circle of the drop's area.
#[test]
fn long_second_order_steps_run_on_to_rest() {
    for (scheme, dt) in [("bdf2", 0.5), ("bdf2", 1.0), ("bdf2", 3.0), ("cn", 1.0)] {
        let mut simulation = start(&json!({"scheme": scheme, "dt": dt, "endTime": 12.0 * dt}));
        run(&mut simulation);
        let drop = &simulation.state().drops[0];
        assert!(drop.perimeter / (4.0 * PI * drop.area).sqrt() < 1.002, "{scheme} {dt}");
    }
}

/// Expected value: the run with a hundredth of the step.
/// Expected value: a regular decagon has 5 sin(36 degrees) / pi of its circle's area, which is 6.5% less.
#[test]
fn too_few_first_nodes_warn_although_more_are_added() {
    let mut simulation =
        start(&json!({"adapt": true, "drops": [ellipse([0.5; 2], [0.25; 2], 10)]}));
    simulation.step().unwrap();
    let warning = simulation.warnings().remove(0);
    assert!(warning.message.contains("lost 6% of its area"), "{}", warning.message);
    let mut cured = start(&with(&settings(&simulation), json!(warning.remedies[0])));
    cured.step().unwrap();
    assert_eq!(cured.warnings(), []);
}

#[test]
fn a_step_that_skips_the_relaxation_warns() {
    let outline_with = |dt: f64| {
        let mut simulation = start(&json!({"dt": dt, "endTime": 1}));
        run(&mut simulation);
        (nodes(&simulation), warning(&simulation, WarningCode::LongStep))
    };
    let [(long, advice), (advised, quiet), (fine, _)] = [1.0, 0.2, 0.01].map(outline_with);
    assert!(hausdorff(&long, &fine) > 0.01 && advice.unwrap().contains("Reduce dt to 0."));
    assert!(hausdorff(&advised, &fine) < 0.01 && quiet.is_none());
}

#[test]
fn stokes_flow_at_a_high_reynolds_number_warns() {
    let air_in_water = json!({
        "domain": {"x": [0, 0.006], "y": [0, 0.012]}, "mesh": {"h": 0.00025}, "drops": [ellipse([0.003, 0.003], [0.00075; 2], 28)],
        "inside": {"viscosity": 1.8e-5, "density": 1.2}, "outside": {"viscosity": 1e-3, "density": 998},
        "surfaceTension": 0.0728, "gravity": [0, -9.81], "dt": 1e-5,
    });
    assert!(
        warning(&start(&air_in_water), WarningCode::InertiaMatters).unwrap().contains("inertia")
    );
    assert!(
        warning(
            &start(&with(&air_in_water, json!({"inertia": true}))),
            WarningCode::InertiaMatters
        )
        .is_none()
    );
}

/// Expected values: BDF2's rule for a sum s that it holds, 3 s_new - 4 s + s_old = 0.
#[test]
fn after_a_fall_back_bdf2s_energy_sum_settles_as_the_manual_says() {
    for page in [include_str!("../../docs/api.md"), include_str!("../../docs/method.md")] {
        assert!(page.contains("by a third of the"));
    }
    let reports =
        run(&mut start(&json!({"preset": "star", "scheme": "bdf2", "dt": 0.05, "endTime": 0.3})));
    let sums: Vec<f64> = reports.iter().map(|r| r.energy + r.dissipated - r.adapt_energy).collect();
    assert!(reports[2].fall_back.is_some() && (sums[2] - sums[1]).abs() > 0.01);
    for k in 3..6 {
        assert_eq!(reports[k].enforced, Preserve::Both);
        assert!((sums[k] - sums[k - 1] - (sums[k - 1] - sums[k - 2]) / 3.0).abs() < 1e-12);
    }
}
