//! Surfactants and membranes, and an audit of their laws that shares no code with the solver.

mod edits;
mod membrane;
mod random;
mod surfactant;
mod sweep;

use crate::measure::*;
use serde_json::{Value, json};
use std::f64::consts::PI;
use stokes_lab::{DropState, Preserve, Report, Scenario, Simulation, estimate_error};

/// Each segment's two ends. A drop on the axis has none along it.
fn segments(drop: &DropState) -> impl Iterator<Item = [[f64; 2]; 2]> {
    let nodes: &[[f64; 2]] = drop.nodes.as_chunks().0;
    (0..nodes.len() - usize::from(drop.on_axis)).map(|j| [nodes[j], nodes[(j + 1) % nodes.len()]])
}

/// Each segment's length, or the area of its frustum.
fn measures(drop: &DropState, is_revolved: bool) -> Vec<f64> {
    let measure = |[[x, y], [u, v]]: [[f64; 2]; 2]| {
        (u - x).hypot(v - y) * if is_revolved { PI * (x + u) } else { 1.0 }
    };
    segments(drop).map(measure).collect()
}

/// What a state has, by the formulas of `docs/interfaces.md`.
#[derive(Clone)]
struct Holdings {
    energy: f64,
    volume: f64,
    /// The surfactant's amount, or each segment's length.
    kept: Vec<f64>,
}

/// `rest` has a membrane's rest lengths, unless they are the present ones.
fn holdings(simulation: &Simulation, rest: Option<&[f64]>) -> Holdings {
    let (settings, drops) = (settings(simulation), simulation.state().drops);
    let is_revolved = settings["domain"]["geometry"] == "axisymmetric";
    let volume = drops.iter().map(|drop| surface_and_volume(&drop.nodes, is_revolved).1).sum();
    let sizes: Vec<f64> = drops.iter().flat_map(|drop| measures(drop, is_revolved)).collect();
    if let Some(elasticity) = settings["surfactant"]["elasticity"].as_f64() {
        let entropy = |share: f64| if share > 0.0 { share * share.ln() } else { 0.0 };
        let (mut energy, mut amount) = (0.0, 0.0);
        for (&c, size) in drops.iter().flat_map(|drop| &drop.coverage).zip(&sizes) {
            assert!((0.0..1.0).contains(&c), "a coverage of {c}");
            energy += size * (1.0 + elasticity * (entropy(c) + entropy(1.0 - c)));
            amount += size * c;
        }
        let energy = energy * number(&settings["surfaceTension"]);
        return Holdings { energy, volume, kept: vec![amount] };
    }
    let (mut energy, mut rest) = (0.0, rest.unwrap_or(&sizes).iter());
    for drop in &drops {
        let edges: Vec<_> = segments(drop)
            .zip(rest.by_ref())
            .map(|([[x, y], [u, v]], r)| [(u - x) / r, (v - y) / r, *r])
            .collect();
        for ([x, y, r], [u, v, s]) in edges.iter().zip(edges.iter().cycle().skip(1)) {
            energy += (u - x).hypot(v - y).powi(2) / (r + s);
        }
    }
    Holdings { energy: energy * number(&settings["membrane"]["bending"]), volume, kept: sizes }
}

/// Checks each step of a run against the laws that its report claims.
struct Audit {
    first: Holdings,
    /// The energy with the kinetic one, at the times that the scheme looks back on.
    energies: Vec<f64>,
    scale: f64,
    adapted: f64,
    nodes: usize,
}

impl Audit {
    fn new(simulation: &Simulation) -> Self {
        let (first, state) = (holdings(simulation, None), simulation.state());
        let surface: f64 = state.drops.iter().map(|drop| drop.surface_area).sum();
        let settings = settings(simulation);
        let clean = number(&settings["surfaceTension"]) * surface;
        let scale = if settings["membrane"].is_null() { clean } else { first.energy };
        let nodes = state.drops.iter().map(|drop| drop.nodes.len()).sum();
        Self { energies: vec![first.energy], first, scale, adapted: 0.0, nodes }
    }

    fn check(&mut self, simulation: &Simulation, report: &Report) {
        let (now, settings) = (holdings(simulation, Some(&self.first.kept)), settings(simulation));
        let drifts = now.kept.iter().zip(&self.first.kept).map(|(a, b)| (a - b) / b.max(1e-300));
        let (drift, has_volume) =
            (largest(drifts), matches!(report.enforced, Preserve::Both | Preserve::Volume));
        assert!((drift - (report.surfactant_drift + report.length_drift).abs()).abs() < 1e-12);
        assert!(drift < 1e-12 || !(has_volume || settings["membrane"].is_null()), "{drift}");
        if has_volume && settings["domain"]["walls"]["source"].is_null() {
            assert!((now.volume / self.first.volume - 1.0).abs() < 1e-12, "{report:?}");
        }

        // Adapted nodes start the scheme afresh.
        let nodes = simulation.state().drops.iter().map(|drop| drop.nodes.len()).sum();
        if report.adapt_energy != self.adapted || nodes != self.nodes {
            let last = self.energies[self.energies.len() - 1] + report.adapt_energy - self.adapted;
            (self.energies, self.adapted, self.nodes) = (vec![last], report.adapt_energy, nodes);
        }
        self.energies.push(now.energy + report.kinetic_energy);
        let growth = match self.energies[..] {
            [.., a, b, c] if settings["scheme"] == "bdf2" => (3.0 * c - 4.0 * b + a) / 2.0,
            [.., b, c] => c - b,
            _ => unreachable!(),
        };
        let dt = number(&settings["dt"]);
        // The two powers are each known to round-off, and can be far larger than their difference.
        let scale = self.scale + 0.01 * dt * report.dissipation;
        let defect = growth + dt * (report.dissipation - report.work);
        assert!((now.energy - report.energy).abs() <= 1e-12 * self.scale.max(now.energy));
        if matches!(report.enforced, Preserve::Both | Preserve::Energy) && self.scale > 0.0 {
            assert!(defect.abs() <= 1e-12 * scale, "{} in {report:?}", defect / scale);
        }
    }
}

/// Runs to the end under an audit, and gives the share of the steps that kept both laws.
fn run_audited(simulation: &mut Simulation) -> f64 {
    let (mut audit, steps, mut kept) = (Audit::new(simulation), steps_to_end(simulation), 0.0);
    for _ in 0..steps {
        let report = simulation.step().unwrap();
        audit.check(simulation, &report);
        kept += f64::from(report.enforced == Preserve::Both);
    }
    kept / steps as f64
}

/// Compares the cases that have this law with a boundary-integral solver's, on the unfitted mesh.
fn meet_references(law: &str, file: &str) {
    let files = [file, include_str!("../../data/more-interfaces.json")];
    let cases = files.map(|text| serde_json::from_str::<serde_json::Map<_, _>>(text).unwrap());
    for (name, case) in cases.iter().flatten().filter(|(_, case)| !case["scenario"][law].is_null())
    {
        let (mut scenario, expected) = (case["scenario"].clone(), &case["expected"]);
        (scenario["preset"], scenario["adapt"]) = ("ellipse".into(), false.into());
        let mut simulation = start(&scenario);
        let first = simulation.state().drops.swap_remove(0).centroid;
        assert!(run_audited(&mut simulation) > 0.5, "{name}");
        let (drop, centroid) = (&simulation.state().drops[0], numbers(&expected["centroid"]));
        let range = [f64::min, f64::max].map(|pick| drop.coverage.iter().copied().reduce(pick));
        let miss = |found: f64, expected: &Value| expected.as_f64().map_or(0.0, |e| found - e);
        let energy = expected["energy"].as_f64().unwrap_or(1.0);
        let errors = [
            (miss(drop.deformation, &expected["deformation"]), 0.006),
            (miss(drop.angle, &expected["angle"]), if name == "tumbling" { 2.5 } else { 1.0 }),
            (distance(&drop.centroid, &centroid), 0.03 * distance(&first, &centroid) + 0.001),
            (miss(range[0].unwrap_or(0.0), &expected["coverage"][0]), 0.01),
            (miss(range[1].unwrap_or(0.0), &expected["coverage"][1]), 0.01),
            (miss(simulation.state().energy, &expected["energy"]) / energy, 0.02),
        ];
        println!("{name}: {:+.4?}", errors.map(|error| error.0));
        assert!(errors.iter().all(|(error, allowed)| error.abs() < *allowed), "{name}: {errors:?}");
    }
}

/// Asserts the three schemes' orders in time, from runs with 1, 2 and 4 times this many steps. The
/// error is that of the deformation, the angle and the energy together, since each alone can pass
/// through zero.
fn assert_orders(scenario: &Value, steps: f64) {
    for (scheme, least) in [("euler", 0.9), ("cn", 1.8), ("bdf2", 1.8)] {
        let [coarse, medium, fine] = [1.0, 2.0, 4.0].map(|factor| {
            let dt = number(&scenario["endTime"]) / (steps * factor);
            let last = run(&mut start(&with(scenario, json!({"scheme": scheme, "dt": dt})))).pop();
            last.map(|last| [last.deformation, last.angle.to_radians(), last.energy.ln()]).unwrap()
        });
        let order = (distance(&coarse, &medium) / distance(&medium, &fine)).log2();
        println!("{scheme}: order {order:.2}");
        assert!(order > least, "{scheme} has the order {order}");
    }
}

#[test]
fn each_preset_keeps_its_laws_and_is_never_warned_of() {
    for preset in ["soapy-shear", "soapy-bubble", "vesicle", "tumbling-vesicle", "red-cell"] {
        let mut simulation = start(&json!({"preset": preset}));
        let (mut audit, mut fall_backs) = (Audit::new(&simulation), 0);
        for _ in 0..steps_to_end(&simulation) {
            let report = simulation.step().unwrap();
            audit.check(&simulation, &report);
            fall_backs += usize::from(report.fall_back.is_some());
            assert_eq!(simulation.warnings(), [], "{preset} at t = {}", report.time);
        }
        // The bubble stays nearly round, so a tenth of its steps may do without the energy multiplier.
        let allowed = if preset == "soapy-bubble" { steps_to_end(&simulation) / 10 } else { 0 };
        assert!(fall_backs <= allowed, "{fall_backs} in {preset}");
    }
}

/// Expected values: the boundary-integral solver's, for a sheared drop under each law.
#[test]
fn the_physics_alone_is_enough_and_its_error_is_estimated() {
    for (file, name) in [
        (include_str!("../../data/surfactant.json"), "sheared"),
        (include_str!("../../data/membrane.json"), "tank-treading"),
    ] {
        let mut case = serde_json::from_str::<Value>(file).unwrap()[name].take();
        let keys = case["scenario"].as_object_mut().unwrap();
        keys.retain(|key, _| !["mesh", "scheme", "dt"].contains(&key.as_str()));
        let scenario = Scenario::from_json(&case["scenario"].to_string()).unwrap();
        let estimate = estimate_error(&scenario, false).unwrap();
        let drop = &estimate.state.drops[0];
        let error = (drop.deformation - number(&case["expected"]["deformation"])).abs();
        assert!(error < estimate.outline && estimate.outline < 0.01, "{name}: {error}");
        assert!((drop.angle - number(&case["expected"]["angle"])).abs() < 0.2, "{name}");
    }
}
