//! Measurements that share no code with the solver.

use serde_json::{Value, json};
use std::f64::consts::PI;
use stokes_lab::{Report, Scenario, Simulation, Warning, WarningCode};

/// A scenario with no preset gets the numerics of `ellipse`, so that none are chosen for it.
pub fn read(scenario: &Value) -> Scenario {
    let mut scenario = scenario.clone();
    if scenario.get("preset").or(scenario.get("version")).is_none() {
        scenario["preset"] = json!("ellipse");
    }
    Scenario::from_json(&scenario.to_string()).unwrap()
}

pub fn start(scenario: &Value) -> Simulation {
    Simulation::new(read(scenario)).unwrap()
}

/// The scenario with every default filled in.
pub fn settings(simulation: &Simulation) -> Value {
    serde_json::from_str(&simulation.scenario().to_json()).unwrap()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

pub fn steps_to_end(simulation: &Simulation) -> usize {
    let settings = settings(simulation);
    (number(&settings["endTime"]) / number(&settings["dt"])).round() as usize
}

pub fn run(simulation: &mut Simulation) -> Vec<Report> {
    (0..steps_to_end(simulation)).map(|_| simulation.step().unwrap()).collect()
}

pub fn nodes(simulation: &Simulation) -> Vec<f64> {
    simulation.state().drops.swap_remove(0).nodes
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |largest, value| {
        assert!(value.is_finite());
        largest.max(value.abs())
    })
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

fn sides(nodes: &[f64]) -> impl Iterator<Item = [f64; 4]> {
    (0..nodes.len()).step_by(2).map(|i| [0, 1, 2, 3].map(|j| nodes[(i + j) % nodes.len()]))
}

pub fn length(nodes: &[f64]) -> f64 {
    sides(nodes).map(|[x, y, u, v]| (u - x).hypot(v - y)).sum()
}

pub fn area(nodes: &[f64]) -> f64 {
    sides(nodes).map(|[x, y, u, v]| (x + u - 2.0 * nodes[0]) * (v - y) / 2.0).sum()
}

pub fn radii(nodes: &[f64]) -> Vec<f64> {
    nodes.chunks(2).map(|p| p[0].hypot(p[1])).collect()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The area in exactly one of two polygons, summed over 4,000 horizontal lines.
pub fn symmetric_difference(a: &[f64], b: &[f64]) -> f64 {
    let heights = || a.iter().chain(b).skip(1).step_by(2).copied();
    let (low, high) = (heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max));
    let spacing = (high - low) / 4000.0;
    let on_line = |line: u32| {
        let level = low + (f64::from(line) + 0.5) * spacing;
        let crossing = sides(a).chain(sides(b)).filter(|s| (s[1] > level) != (s[3] > level));
        let mut xs: Vec<f64> =
            crossing.map(|[x, y, u, v]| x + (u - x) * (level - y) / (v - y)).collect();
        xs.sort_by(f64::total_cmp);
        xs.chunks(2).map(|pair| pair[1] - pair[0]).sum::<f64>()
    };
    (0..4000).map(on_line).sum::<f64>() * spacing
}

/// The surface and the volume of a drop, from its nodes: planar, or as frusta about the axis.
pub fn surface_and_volume(nodes: &[f64], is_revolved: bool) -> (f64, f64) {
    if !is_revolved {
        return (length(nodes), area(nodes));
    }
    sides(nodes).fold((0.0, 0.0), |(surface, volume), [r, z, s, w]| {
        (
            surface + PI * (r + s) * (s - r).hypot(w - z),
            volume + PI * (w - z) * (r * r + r * s + s * s) / 3.0,
        )
    })
}

/// The largest distance from a node of either outline to the other outline.
pub fn hausdorff(a: &[f64], b: &[f64]) -> f64 {
    let away = |p: &[f64], outline: &[f64]| {
        let to_side = |[x, y, u, v]: [f64; 4]| {
            let along =
                ((p[0] - x) * (u - x) + (p[1] - y) * (v - y)) / (u - x).hypot(v - y).powi(2);
            let t = along.clamp(0.0, 1.0);
            (x + t * (u - x) - p[0]).hypot(y + t * (v - y) - p[1])
        };
        sides(outline).map(to_side).fold(f64::MAX, f64::min)
    };
    largest(a.chunks(2).map(|p| away(p, b)).chain(b.chunks(2).map(|p| away(p, a))))
}

/// `scenario` with `changes` merged over it.
pub fn with(scenario: &Value, changes: Value) -> Value {
    let merged = read(scenario).with_json(&changes.to_string());
    serde_json::from_str(&merged.unwrap().to_json()).unwrap()
}

pub fn ellipse(center: [f64; 2], semi_axes: [f64; 2], nodes: usize) -> Value {
    json!({"ellipse": {"center": center, "semiAxes": semi_axes}, "nodes": nodes})
}

/// The warnings about the numerics, without that about the choice of Stokes flow as the model.
pub fn doubts(simulation: &Simulation) -> Vec<Warning> {
    let warnings = simulation.unrehearsed_warnings().into_iter();
    warnings.filter(|warning| warning.code != WarningCode::InertiaMatters).collect()
}

pub fn warning(simulation: &Simulation, code: WarningCode) -> Option<String> {
    simulation
        .warnings()
        .into_iter()
        .find(|warning| warning.code == code)
        .map(|warning| warning.message)
}

/// The order in time of a final value, from runs with 1, 2 and 4 times this many steps. Nodes slide
/// by an amount per step, which hides the order if the steps are many.
pub fn temporal_order(scenario: &Value, steps: f64, of: impl Fn(&Simulation) -> f64) -> f64 {
    let [coarse, medium, fine] = [1.0, 2.0, 4.0].map(|factor| {
        let mut simulation =
            start(&with(scenario, json!({"dt": number(&scenario["endTime"]) / (steps * factor)})));
        run(&mut simulation);
        of(&simulation)
    });
    ((coarse - medium) / (medium - fine)).abs().log2()
}
