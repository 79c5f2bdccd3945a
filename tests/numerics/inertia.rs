//! Navier-Stokes flow against its energy identity, exact roots and the field's benchmark.

use crate::{bulk::*, identities::SCHEMES, measure::*, revolved::amplitude};
use serde_json::{Value, json};
use std::{array::from_fn, collections::HashMap, f64::consts::PI};
use stokes_lab::{FallBack, Preserve, Scenario, Simulation, State, UnknownKind, WarningCode};

fn coarse_bubble() -> Value {
    json!({"preset": "hysing-1", "mesh": {"h": 0.0625}, "drops": [ellipse([0.5, 0.5], [0.3, 0.2], 40)]})
}

/// The velocity at the step's end is not the midpoint's, which the fields show. A snapshot has it.
fn final_velocity(simulation: &Simulation) -> HashMap<[i64; 2], [f64; 2]> {
    let (bytes, unknowns) = (simulation.snapshot(), simulation.matrices().unknowns);
    let first = bytes.windows(4).position(|tag| tag == b"VELO").unwrap() + 16;
    let pairs = bytes[first..].as_chunks::<8>().0.chunks(2);
    let places = unknowns.at.chunks(2).zip(unknowns.kind).filter(|at| at.1 == UnknownKind::U);
    let entry = |((at, _), pair): ((&[f64], _), &[[u8; 8]])| {
        (key([at[0], at[1]]), from_fn(|i| f64::from_le_bytes(pair[i])))
    };
    places.zip(pairs).map(entry).collect()
}

fn key(place: [f64; 2]) -> [i64; 2] {
    place.map(|x| (x * 1e8 + 0.123).round() as i64)
}

/// Half the integral of rho |u|^2 with the drops in this `state`. `jump` integrates over each
/// fluid's part of a triangle, and the other rules give the triangle its mean density.
fn kinetic_energy(
    (settings, state): (&Value, &State),
    cells: &[Cell],
    field: impl Fn(&Cell) -> Quadratic,
) -> f64 {
    let [inner, outer] = ["inside", "outside"].map(|fluid| number(&settings[fluid]["density"]));
    let in_cell = |cell: &Cell| {
        let (field, outlines) = (field(cell), state.drops.iter().map(|drop| &drop.nodes));
        let within: f64 = match settings["mesh"]["cutCells"] == "jump" {
            true => outlines.map(|outline| cell.square_in(outline, &field)).sum(),
            false => outlines.map(|outline| cell.share_in(outline) * cell.square(&field)).sum(),
        };
        ((inner - outer) * within + outer * cell.square(&field)) / 2.0
    };
    cells.iter().map(in_cell).sum()
}

/// Expected values: the bulk's quadratic form, less the inertial term as the test integrates it on
/// the curve from which an Euler step starts.
#[test]
fn the_mass_of_a_cut_cell_is_each_fluids_own() {
    for scenario in [coarse_bubble(), json!({"preset": "water-drop"})] {
        let mut simulation = start(&with(&scenario, json!({"scheme": "euler"})));
        (0..3).for_each(|_| drop(simulation.step().unwrap()));
        let (settings, known) = (settings(&simulation), simulation.state());
        let (report, cells) = (simulation.step().unwrap(), cells(&mut simulation));
        let kinetic = kinetic_energy((&settings, &known), &cells, |cell| cell.velocity);
        let form = report.dissipation + 2.0 * kinetic / number(&settings["dt"]);
        assert!((quadratic_form(&mut simulation) / form - 1.0).abs() < 1e-10);
        assert!((report.kinetic_energy / kinetic - 1.0).abs() < 1e-12);
    }
}

/// The test integrates the energies itself. With `layered` it integrates the powers too, whereas
/// those of `jump` depend on the curve of the step's midpoint, which no call shows.
#[test]
fn crank_nicolson_keeps_surface_plus_kinetic_energy() {
    let equal = json!({"inside": {"viscosity": 10}, "adapt": true, "drops": [ellipse([0.3, 0.5], [0.15, 0.25], 12), ellipse([0.7, 0.9], [0.2, 0.1], 30)]});
    let scenarios = [
        coarse_bubble(),
        with(&coarse_bubble(), equal),
        json!({"preset": "water-drop"}),
        json!({"preset": "ringing-drop"}),
    ];
    for (scenario, rule) in scenarios.iter().flat_map(|s| [(s, "jump"), (s, "layered")]) {
        let mut simulation = start(&with(scenario, json!({"mesh": {"cutCells": rule}})));
        let (settings, first) = (settings(&simulation), simulation.state().energy);
        let (dt, mut total, mut worst) = (number(&settings["dt"]), first, 0.0f64);
        for _ in 0..12 {
            let (report, cells) = (simulation.step().unwrap(), cells(&mut simulation));
            let velocity = final_velocity(&simulation);
            let kinetic = kinetic_energy((&settings, &simulation.state()), &cells, |cell| {
                places(cell.corners).map(|place| velocity[&key(place)])
            });
            let inertial = 2.0 / dt
                * cells.iter().map(|cell| cell.density * cell.square(&cell.velocity)).sum::<f64>();
            let (dissipation, work) = match rule {
                "jump" => (report.dissipation, report.work),
                _ => (
                    quadratic_form(&mut simulation) - inertial,
                    power_of_gravity(&cells, &numbers(&settings["gravity"])),
                ),
            };
            if settings["inside"]["viscosity"] == settings["outside"]["viscosity"] {
                let seals = dissipation / cells.iter().map(Cell::dissipation).sum::<f64>() - 1.0;
                let most = if rule == "jump" { 0.1 } else { 0.05 };
                assert!((0.0..most).contains(&seals), "the seals dissipate {seals:e}");
            }
            let is_revolved = settings["domain"]["geometry"] == "axisymmetric";
            let surface: f64 = simulation
                .state()
                .drops
                .iter()
                .map(|d| surface_and_volume(&d.nodes, is_revolved).0)
                .sum();
            let now = number(&settings["surfaceTension"]) * surface + kinetic - report.adapt_energy;
            let residual = (now - total + dt * (dissipation - work)) / first;
            assert!(
                (residual - report.energy_residual).abs() < 1e-12,
                "{residual:e} in {report:?}"
            );
            assert!(
                (kinetic - report.kinetic_energy).abs() < 1e-13 * first
                    && report.volume_residual.abs() < 1e-13
            );
            assert!(
                report.lambda_kinetic != 0.0 && report.lambda_kinetic.abs() < 0.05,
                "{report:?}"
            );
            (total, worst) = (
                now,
                if report.enforced == Preserve::Both { worst.max(residual.abs()) } else { worst },
            );
        }
        println!("largest enforced residual {worst:.1e}");
        assert!(worst > 0.0 && worst < 1e-12);
    }
}

#[test]
fn euler_and_bdf2_keep_the_volume_and_show_their_loss() {
    for scheme in ["euler", "bdf2"] {
        let reports =
            run(&mut start(&with(&coarse_bubble(), json!({"scheme": scheme, "endTime": 0.1}))));
        assert!(reports[0].energy_residual < -1e-5);
        for report in reports {
            assert!(
                report.enforced == Preserve::Volume && report.fall_back == Some(FallBack::Inertia)
            );
            assert!(report.volume_residual.abs() < 1e-13 && report.lambda_kinetic == 0.0);
        }
    }
}

#[test]
fn the_schemes_keep_their_temporal_orders() {
    for (scheme, orders) in [("euler", 0.8..1.2), ("cn", 1.8..f64::MAX), ("bdf2", 1.8..f64::MAX)] {
        for (geometry, left, nodes, end) in [("planar", -2, 40, 1.0), ("axisymmetric", 0, 21, 0.5)]
        {
            let scenario = json!({
                "preset": "ringing-drop", "domain": {"geometry": geometry, "x": [left, 2]}, "scheme": scheme, "endTime": end,
                "drops": [ellipse([0.0; 2], [1.15, 0.85], nodes)], "inside": {"viscosity": 0.1}, "outside": {"viscosity": 0.01},
            });
            // Euler steps, with which BDF2 starts too, are far from their order while long.
            let steps = if scheme == "cn" { 10.0 * end } else { 20.0 };
            let order = temporal_order(&scenario, steps, amplitude);
            println!("{geometry} {scheme}: order {order:.2}");
            assert!(orders.contains(&order));
        }
    }
}

#[test]
fn a_resting_drop_stays_at_rest() {
    for (preset, drop) in [
        ("ringing-drop", ellipse([0.11, 0.07], [1.0; 2], 40)),
        ("water-drop", ellipse([0.0, 1e-5], [5e-4; 2], 37)),
    ] {
        let mut simulation = start(&json!({"preset": preset, "drops": [drop]}));
        let (first, before) = (simulation.state().energy, nodes(&simulation));
        let kinetic = largest((0..20).map(|_| simulation.step().unwrap().kinetic_energy)) / first;
        println!("{preset}: kinetic over surface energy {kinetic:.1e}");
        assert!(
            kinetic < 1e-20
                && distance(&nodes(&simulation), &before) < 1e-10 * largest(before.clone())
        );
    }
}

#[test]
fn light_fluids_tend_to_stokes_flow() {
    for scheme in SCHEMES {
        let stokes = json!({"mesh": {"h": 0.0625}, "drops": [ellipse([0.5, 0.5], [0.3, 0.15], 36)], "scheme": scheme, "preserve": "volume", "endTime": 0.1});
        let outline = |changes| {
            let mut simulation = start(&with(&stokes, changes));
            run(&mut simulation);
            nodes(&simulation)
        };
        let gaps = [1.0, 1e-3, 1e-6, 1e-9].map(|density| {
            let fluid = json!({"density": density});
            distance(
                &outline(json!({"inertia": true, "inside": fluid, "outside": fluid})),
                &outline(json!({})),
            )
        });
        println!("{scheme}: {:?}", gaps.map(|gap| format!("{gap:.1e}")));
        assert!(gaps.is_sorted_by(|a, b| a > b) && gaps[3] < 1e-8);
    }
}

#[test]
fn an_edit_keeps_the_momentum() {
    let mut unbroken = start(&coarse_bubble());
    let expected: Vec<_> = (0..12).map(|_| unbroken.step().unwrap()).collect();
    for (changes, tolerance) in
        [("{}", 1e-8), (r#"{"inside": {"density": 101}}"#, 0.1), (r#"{"mesh": {"h": 0.05}}"#, 0.1)]
    {
        let mut simulation = start(&coarse_bubble());
        (0..10).for_each(|_| drop(simulation.step().unwrap()));
        simulation.update(simulation.scenario().with_json(changes).unwrap()).unwrap();
        let report = simulation.step().and_then(|_| simulation.step()).unwrap();
        assert!(
            (report.kinetic_energy / expected[11].kinetic_energy - 1.0).abs() < tolerance,
            "{changes}"
        );
        assert!(report.energy_residual.abs() < 1e-12);
    }
    unbroken.restart(unbroken.scenario().clone()).unwrap();
    assert_eq!(unbroken.velocity_at(&[0.5, 0.5]).unwrap(), [0.0; 2]);
}

#[test]
fn a_step_too_long_for_the_flow_is_explained() {
    let mut simulation = start(&with(&coarse_bubble(), json!({"dt": 0.4, "endTime": 0.8})));
    run(&mut simulation);
    assert!(warning(&simulation, WarningCode::LongStep).unwrap().contains("Reduce dt"));
}

/// The relative errors of mode 2's damping and frequency.
fn ringing(
    is_revolved: bool,
    [densities, viscosities]: [[f64; 2]; 2],
    [damping, frequency]: [f64; 2],
    cells: f64,
) -> [f64; 2] {
    let (geometry, left, nodes, width) = if is_revolved {
        ("axisymmetric", 0.0, 1.0, 0.99)
    } else {
        ("planar", -4.0, 2.0, 1.0 / 1.02)
    };
    let mut simulation = start(&json!({
        "domain": {"x": [left, 4], "y": [-4, 4], "geometry": geometry}, "mesh": {"h": 1.0 / cells},
        "drops": [ellipse([0.0; 2], [width, 1.02], (nodes * 4.0 * cells) as usize + usize::from(is_revolved))],
        "inside": {"density": densities[0], "viscosity": viscosities[0]}, "outside": {"density": densities[1], "viscosity": viscosities[1]},
        "surfaceTension": 1, "inertia": true, "scheme": "cn", "preserve": "volume", "dt": 0.05,
    }));
    let ring = ring(&mut simulation);
    [ring.damping / damping - 1.0, ring.frequency / frequency - 1.0]
}

pub struct Ring {
    pub damping: f64,
    pub frequency: f64,
}

/// Mode 2's rate of decay and angular frequency, from the zeros and the extremes of two periods.
pub fn ring(simulation: &mut Simulation) -> Ring {
    let (mut last, mut zeros, mut extremes) = (amplitude(simulation), Vec::new(), vec![0.0f64]);
    while zeros.len() < 4 {
        let (time, now) = (simulation.step().unwrap().time, amplitude(simulation));
        if now * last < 0.0 {
            zeros.push(time - simulation.scenario().dt() * now / (now - last));
            extremes.push(0.0);
        }
        extremes[zeros.len()] = extremes[zeros.len()].max(now.abs());
        last = now;
    }
    let period = zeros[3] - zeros[1];
    Ring { damping: (extremes[1] / extremes[3]).ln() / period, frequency: 2.0 * PI / period }
}

/// Expected values: roots of the exact linear problem, unbounded, with radius and tension 1.
#[test]
#[ignore = "takes a minute"]
fn drops_ring_at_the_exact_roots() {
    let (tenth, thousandth) = ([[1.0, 0.1], [0.05, 0.005]], [[1.0, 0.001], [0.01, 0.0001]]);
    for (is_revolved, fluids, root) in [
        (false, tenth, [0.2078, 2.2362]),
        (true, tenth, [0.2618, 2.6211]),
        (false, thousandth, [0.0394, 2.4449]),
        (true, thousandth, [0.0490, 2.8232]),
    ] {
        let [damping, frequency] = ringing(is_revolved, fluids, root, 8.0);
        println!(
            "revolved {is_revolved}, {fluids:?}: damping {:.1}%, frequency {:.2}%",
            100.0 * damping,
            100.0 * frequency
        );
        assert!(frequency.abs() < 0.02 && damping.abs() < 0.05);
    }
}

/// Expected: Lamb's rate 5 mu / (rho R^2) = 20 a second, which the air raises by about a tenth. The
/// amplitude of mode 2 follows from the energy, which it raises by 0.4 of its square.
#[test]
fn a_water_drop_is_warned_of_before_the_mesh_has_damped_it() {
    let mut simulation = start(&json!({"preset": "water-drop", "mesh": {"cutCells": "layered"}}));
    let state = simulation.state();
    let sphere = 0.0728 * (36.0 * PI * state.volume.powi(2)).cbrt();
    let amplitude = |energy: f64| ((energy / sphere - 1.0) / 0.4).sqrt();
    let mut error = 0.0;
    while warning(&simulation, WarningCode::NumericalDamping).is_none() {
        let report = simulation.step().unwrap();
        let right = amplitude(state.energy) * (-22.0 * report.time).exp();
        error = 1.0 - amplitude(report.energy + report.kinetic_energy) / right;
        assert!(error < 0.15 && report.time < 0.003);
    }
    println!("warned at an error of {:.1}% of the swing", 100.0 * error);
    assert!(error > 0.05);
    let mut cured =
        start(&with(&settings(&simulation), json!(simulation.warnings()[0].remedies[0])));
    run(&mut cured);
    assert_eq!(cured.warnings(), []);
}

/// The least circularity, the first peak of the rise speed, and the final height.
fn benchmark(preset: &str, cells: f64) -> [f64; 3] {
    let count = (76.0 * cells / 32.0).round();
    let radius = 0.25 * (2.0 * PI / count / (2.0 * PI / count).sin()).sqrt();
    let mut simulation = start(&json!({
        "preset": preset, "mesh": {"h": 1.0 / cells}, "drops": [ellipse([0.5, 0.5], [radius; 2], count as usize)],
        "dt": 0.64 / cells, "endTime": 3,
    }));
    let (mut circularity, mut speed, mut height, mut fell_back) = (1.0f64, 0.0f64, 0.5, 0);
    for _ in 0..steps_to_end(&simulation) {
        let (report, drop) = (simulation.step().unwrap(), simulation.state().drops.remove(0));
        circularity = circularity.min((4.0 * PI * drop.area).sqrt() / drop.perimeter);
        speed =
            speed.max(f64::from(report.time < 1.3) * (drop.centroid[1] - height) * cells / 0.64);
        (height, fell_back) = (drop.centroid[1], fell_back + u32::from(report.fall_back.is_some()));
    }
    println!(
        "{preset}, h = 1/{cells}: {circularity:.4} {speed:.4} {height:.4}, {fell_back} fell back"
    );
    assert!(
        preset != "hysing-1"
            || cells < 32.0
            || (fell_back == 0 && simulation.warnings().is_empty())
    );
    [circularity, speed, height]
}

/// Expected values: Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009), MooNMD's.
const CASE_1: [f64; 3] = [0.9013, 0.2417, 1.0817];

#[test]
fn hysings_first_case_matches() {
    assert!(
        largest(benchmark("hysing-1", 32.0).iter().zip(CASE_1).map(|(a, b)| a / b - 1.0)) < 2e-3
    );
}

#[test]
#[ignore = "takes three minutes"]
fn hysings_cases_converge() {
    let [coarse, fine] = [16.0, 64.0].map(|cells| distance(&benchmark("hysing-1", cells), &CASE_1));
    assert!(fine < coarse / 2.0);
    // The published codes end at 1.125 to 1.138. The preset's mesh warns that it cannot resolve the skirt.
    let [[_, peak, rough], [_, _, height]] = [32.0, 64.0].map(|cells| benchmark("hysing-2", cells));
    assert!((peak / 0.2502 - 1.0).abs() < 0.01 && (rough / height - 1.0).abs() < 0.005);
    assert!((1.125..1.138).contains(&height));
}

#[test]
fn the_other_presets_end_resolved() {
    for preset in Scenario::presets().filter(|name| ["ringing-drop", "hysing-2"].contains(name)) {
        let mut simulation = start(&json!({"preset": preset}));
        let reports = run(&mut simulation);
        assert!(
            reports.iter().all(|r| r.enforced != Preserve::Both || r.energy_residual.abs() < 1e-12)
        );
        assert_eq!(simulation.warnings(), [], "{preset}");
    }
}
