//! A program written against the first release. It must go on compiling unchanged. It names the
//! preset whose numerics were then the defaults.

use stokes_lab::{
    DropState, Error, ErrorCode, MeshState, Preserve, Report, Scenario, Simulation, State, Warning,
    WarningCode,
};

fn is_plain_data<T: Clone + std::fmt::Debug + PartialEq + serde::Serialize + Send + Sync>(_: &T) {}

#[test]
fn every_released_name_still_works() -> Result<(), Error> {
    let scenario: Scenario =
        Scenario::from_bytes(br#"{"preset": "ellipse", "mesh": {"h": 0.25}}"#)?
            .with_json(r#"{"dt": 0.02}"#)?;
    assert_eq!(Scenario::from_json(&scenario.to_json())?, scenario);
    assert_eq!((scenario.dt(), scenario.end_time()), (0.02, 2.0));
    let names: Vec<&'static str> = Scenario::presets().collect();
    let released = "ellipse rising-bubble expanding-bubble static-drop shear two-drops star horseshoe \
                    paper/ellipse paper/rising-bubble paper/expanding-bubble";
    assert!(released.split(' ').all(|name| names.contains(&name)));

    let mut simulation = Simulation::new(scenario.clone())?;
    let report: Report = simulation.step()?;
    is_plain_data(&report);
    let Report { step, time, energy, volume, dissipation, work, dissipated, work_done, .. } =
        report;
    let Report { energy_residual, volume_residual, volume_drift, lambda_energy, .. } = report;
    let Report { lambda_volume, newton_iterations, enforced, .. } = report;
    let _: (u32, u32, Vec<f64>, f64) = (step, newton_iterations, lambda_volume, lambda_energy);
    assert!(dissipated == time * dissipation && work == work_done);
    assert!([energy_residual, volume_residual, volume_drift].iter().all(|r: &f64| r.abs() < 1e-13));
    match enforced {
        Preserve::Both => {}
        Preserve::Energy | Preserve::Volume | Preserve::None => panic!("fell back"),
    }

    let state: State = simulation.state();
    is_plain_data(&state);
    assert_eq!((state.step, state.time, state.energy, state.volume), (step, time, energy, volume));
    let DropState { nodes, curvature, perimeter, area, centroid, .. } = state.drops[0].clone();
    assert!(nodes.len() == 2 * curvature.len() && 5.0 * perimeter == energy && area == volume);
    let fields: [Vec<f64>; 3] = [
        simulation.velocity_at(&centroid)?,
        simulation.pressure_at(&centroid)?,
        simulation.advect(&centroid, 0.1)?,
    ];
    assert_eq!(fields.map(|values| values.len()), [2, 1, 2]);
    let MeshState { vertices, triangles, inside, remeshes, .. } = simulation.mesh();
    let counts: (Vec<f64>, Vec<u32>, Vec<f64>, u32) = (vertices, triangles, inside, remeshes);
    assert_eq!((counts.0.len(), counts.1.len(), counts.2.len(), counts.3), (50, 96, 32, 0));

    let Warning { code, message, at, .. } = simulation.warnings().remove(0);
    assert!(code == WarningCode::CrowdedNodes && message.contains("nodes") && at.len() == 2);
    assert_ne!(WarningCode::SmallDrop, WarningCode::UnderResolved);
    simulation.update(scenario.with_json(r#"{"dt": 0.01}"#)?)?;
    simulation.restart(scenario.clone())?;
    assert_eq!(simulation.scenario(), &scenario);

    let error = Scenario::from_json("{").unwrap_err();
    let _: &dyn std::error::Error = &error;
    let Error { code, message, at, .. } = error;
    assert!(code == ErrorCode::InvalidScenario && !message.is_empty() && at.is_none());
    let others = [
        ErrorCode::InvalidArgument,
        ErrorCode::TooLarge,
        ErrorCode::Contact,
        ErrorCode::NoConvergence,
    ];
    assert!(!others.contains(&code));
    Ok(())
}

/// Expected values: the first release's defaults.
#[test]
fn a_saved_file_does_not_follow_the_defaults() {
    let read = |json| {
        serde_json::from_str::<serde_json::Value>(&Scenario::from_json(json).unwrap().to_json())
            .unwrap()
    };
    let expected = serde_json::json!({
        "version": 1, "flow": "stokes",
        "domain": {"x": [0.0, 1.0], "y": [0.0, 1.0], "walls": "no-slip", "hole": null, "geometry": "planar", "slip": []},
        "mesh": {"kind": "unfitted", "h": 0.03125, "pressure": "P1+P0", "xfem": true, "cutCells": "fraction"},
        "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.4, 0.1]}, "nodes": 64, "spacing": "arclength"}],
        "inside": {"viscosity": 2.0, "density": 0.0}, "outside": {"viscosity": 2.0, "density": 0.0},
        "surfaceTension": 5.0, "surfactant": null, "membrane": null,
        "gravity": [0.0, 0.0], "inertia": false, "adapt": false,
        "method": "bgn", "scheme": "euler", "preserve": "both", "predictor": "bgn", "dt": 0.01, "endTime": 2.0,
    });
    assert_eq!(read(r#"{"version": 1}"#), expected);
    assert_eq!(read("{}")["mesh"]["cutCells"], "jump");
}
