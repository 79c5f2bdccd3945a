//! Every geometry in units of length from 1e-9 to 1e9.

use crate::measure::*;
use serde_json::{Value, json};

/// A heavy drop of radius about `size` in a box of four radii. Speeds are of order one in any unit.
fn scaled(kind: &str, size: f64) -> Value {
    let side = [-2.0 * size, 2.0 * size];
    let flat = |x: f64, nodes| [ellipse([x * size, 0.1 * size], [1.2 * size, 0.8 * size], nodes)];
    let mut scenario = json!({
        "preset": "ellipse", "domain": {"x": side, "y": side}, "mesh": {"h": size / 2.0},
        "drops": flat(0.05, 20), "inside": {"viscosity": 2, "density": 2.0 / size},
        "outside": {"viscosity": 1, "density": 1.0 / size}, "gravity": [0, -1.0 / size],
        "surfaceTension": 1, "dt": 0.1 * size, "endTime": 2.0 * size,
    });
    if kind.contains("revolved") {
        scenario["domain"] = json!({"x": [0, side[1]], "y": side, "geometry": "axisymmetric"});
        scenario["drops"] = json!(flat(0.0, 11));
    } else if kind == "3d" {
        let [center, semi_axes] = [[0.05, 0.1, 0.0], [1.2, 0.8, 1.0]].map(|v| v.map(|x| x * size));
        scenario["domain"] = json!({"x": side, "y": side, "z": side, "geometry": "3d"});
        scenario["drops"] =
            json!([{"ellipsoid": {"center": center, "semiAxes": semi_axes}, "nodes": 92}]);
    }
    if let Some(power) =
        ["curve-shortening", "surface-diffusion"].iter().position(|flow| *flow == kind)
    {
        let dt = 0.01 * size.powi(2 + 2 * power as i32);
        // The tension takes up the rest of the unit of time, which would be out of range otherwise.
        scenario["surfaceTension"] = json!(dt.sqrt());
        (scenario["dt"], scenario["flow"], scenario["gravity"]) =
            (json!(dt.sqrt()), json!(kind), json!([0, 0]));
    }
    scenario["inertia"] = json!(kind.contains("inertia"));
    scenario["mesh"]["kind"] = json!(if kind.contains("fitted") { "fitted" } else { "unfitted" });
    scenario
}

/// Expected values: the same runs at unit scale.
#[test]
fn the_unit_of_length_changes_no_answer() {
    for kind in [
        "planar",
        "revolved",
        "3d",
        "inertia",
        "revolved inertia",
        "fitted",
        "revolved fitted",
        "curve-shortening",
        "surface-diffusion",
    ] {
        for scheme in ["euler", "cn", "bdf2"] {
            let outcome = |size: f64| {
                let mut simulation = start(&with(&scaled(kind, size), json!({"scheme": scheme})));
                let enforced: Vec<_> =
                    (0..3).map(|_| simulation.step().unwrap().enforced).collect();
                let causes: Vec<_> =
                    simulation.unrehearsed_warnings().iter().map(|found| found.cause).collect();
                let nodes: Vec<f64> = nodes(&simulation).iter().map(|x| x / size).collect();
                (nodes, enforced, causes)
            };
            let unit = outcome(1.0);
            for size in [1e-9, 1e-4, 1e5, 1e9] {
                let other = outcome(size);
                // Round-off can tip a choice of the mesh generator, which gives another good mesh.
                let tolerance = if kind.contains("fitted") { 1e-3 } else { 1e-8 };
                let gap = distance(&unit.0, &other.0);
                assert!(gap < tolerance, "{kind}, {scheme}, at {size:e}: {gap:e}");
                assert_eq!(
                    (&unit.1, &unit.2),
                    (&other.1, &other.2),
                    "{kind}, {scheme}, at {size:e}"
                );
            }
        }
    }
}
