//! Measurements that share no code with the solver.

use serde_json::Value;
use stokes_lab::{Report, Scenario, Simulation};

pub fn start(scenario: &Value) -> Simulation {
    Simulation::new(Scenario::from_json(&scenario.to_string()).unwrap()).unwrap()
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

/// The bulk integrals of 2 mu D:D and of rho g . u, from samples of the velocity.
///
/// The rule with the points (2/3, 1/6, 1/6) is exact for quadratics, and so are central
/// differences, whose stencils here stay inside the triangle.
pub fn bulk_integrals(simulation: &mut Simulation) -> (f64, f64) {
    let (settings, mesh) = (settings(simulation), simulation.mesh());
    let gravity = numbers(&settings["gravity"]);
    let (mut dissipation, mut power) = (0.0, 0.0);
    for (corners, share) in mesh.triangles.chunks(3).zip(&mesh.inside) {
        let blend = |key| {
            share * number(&settings["inside"][key])
                + (1.0 - share) * number(&settings["outside"][key])
        };
        for turn in 0..3 {
            let [a, b, c] =
                [0, 1, 2].map(|i| &mesh.vertices[2 * corners[(turn + i) % 3] as usize..][..2]);
            let (e, f) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
            let stencil = [[0.0, 0.0], [1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
            let at = |[s, t]: [f64; 2]| {
                [0, 1].map(|i| a[i] + e[i] * (1.0 / 6.0 + s / 8.0) + f[i] * (1.0 / 6.0 + t / 8.0))
            };
            let u = simulation.velocity_at(stencil.map(at).as_flattened()).unwrap();
            let jacobian = e[0] * f[1] - e[1] * f[0];
            let [[ux, uy], [vx, vy]] = [0, 1].map(|i| {
                let (along_e, along_f) = (4.0 * (u[2 + i] - u[4 + i]), 4.0 * (u[6 + i] - u[8 + i]));
                [
                    (along_e * f[1] - along_f * e[1]) / jacobian,
                    (along_f * e[0] - along_e * f[0]) / jacobian,
                ]
            });
            dissipation += jacobian / 6.0
                * blend("viscosity")
                * (2.0 * (ux * ux + vy * vy) + (uy + vx).powi(2));
            power += jacobian / 6.0 * blend("density") * (gravity[0] * u[0] + gravity[1] * u[1]);
        }
    }
    (dissipation, power)
}
