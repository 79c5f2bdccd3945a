//! Fields, snapshots, edits, units and the periodic sides.

use super::*;
use crate::identities::SCHEMES;
use stokes_lab::{ErrorCode, Scenario};

fn changed(simulation: &Simulation, changes: Value) -> Scenario {
    simulation.scenario().with_json(&changes.to_string()).unwrap()
}

#[test]
fn an_ellipsoid_starts_with_its_volume_and_about_its_nodes() {
    for (wish, met) in [(3, 12), (100, 92), (642, 642), (700, 642)] {
        let drops = [ellipsoid([0.1, 0.2, 0.3], [1.3, 0.8, 1.0], wish)];
        let drop = first_drop(&start(&coarse(json!({"drops": drops}))));
        assert_eq!((drop.nodes.len(), drop.triangles.len()), (3 * met, 3 * (2 * met - 4)));
        let (area, volume) = area_and_volume(&drop);
        let exact = 4.0 / 3.0 * std::f64::consts::PI * 1.3 * 0.8;
        assert!(distance(&[volume, drop.volume, drop.surface_area], &[exact, exact, area]) < 1e-12);
        assert!(distance(&drop.centroid, &[0.1, 0.2, 0.3]) < 1e-13);
    }
}

#[test]
fn a_snapshot_goes_on_as_if_unbroken() {
    for scheme in SCHEMES {
        let changes =
            json!({"scheme": scheme, "inside": {"viscosity": 2}, "mesh": {"xfem": scheme != "cn"}});
        let mut simulation = start(&coarse(changes));
        simulation.step().unwrap();
        simulation
            .update(changed(&simulation, json!({"domain": {"walls": {"shear": 0.2}}})))
            .unwrap();
        (0..2).for_each(|_| drop(simulation.step().unwrap()));
        let bytes = simulation.snapshot();
        let mut restored = Simulation::restore(&bytes).unwrap();
        assert_eq!(restored.state(), simulation.state());
        let points = nodes(&simulation);
        let velocities =
            [&mut restored, &mut simulation].map(|run| run.velocity_at(&points).unwrap());
        assert!(distance(&velocities[0], &velocities[1]) < 1e-6);
        (0..2).for_each(|_| assert_eq!(restored.step(), simulation.step()));
        let cut = Simulation::restore(&bytes[..bytes.len() - 9]).err().unwrap();
        assert_eq!(cut.code, ErrorCode::InvalidArgument);
    }
}

#[test]
fn an_edit_keeps_the_shape_and_the_clock() {
    let mut simulation = finished(&coarse(json!({"endTime": 0.2})));
    let before = simulation.state();
    let changes = json!({"mesh": {"h": 0.3}, "surfaceTension": 2, "scheme": "bdf2", "domain": {"z": [-2, 3]}});
    simulation.update(changed(&simulation, changes)).unwrap();
    assert_eq!(simulation.state().drops, before.drops);
    let report = simulation.step().unwrap();
    assert!(
        report.step == 3
            && (report.time - 0.3).abs() < 1e-15
            && report.energy_residual.abs() < 1e-13
    );

    let (before, narrow) =
        (simulation.state(), changed(&simulation, json!({"domain": {"y": [-0.5, 2]}})));
    assert!(simulation.update(narrow).unwrap_err().message.contains("overlaps the wall"));
    assert_eq!(simulation.state(), before);

    for (preset, step, axes) in [("ellipse", 4, 2), ("sheared-drop", 5, 3)] {
        simulation.update(changed(&simulation, json!({"preset": preset}))).unwrap();
        assert_eq!(
            (simulation.step().unwrap().step, first_drop(&simulation).centroid.len()),
            (step, axes)
        );
    }
}

#[test]
fn the_fields_meet_the_plates_and_repeat_along_them() {
    let mut simulation =
        finished(&coarse(json!({"domain": {"walls": {"shear": 0.5}}, "endTime": 0.1})));
    let at_plates =
        simulation.velocity_at(&[0.3, 2.0, 0.1, -1.0, -2.0, 0.7, 0.0, 2.5, 0.0]).unwrap();
    assert!(distance(&at_plates, &[1.0, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0]) < 1e-14);
    let [here, beyond] = [[0.3, 0.2, 0.1], [0.3 - 4.8, 0.2, 0.1 + 7.2]].map(|point| {
        [simulation.velocity_at(&point).unwrap(), simulation.pressure_at(&point).unwrap()].concat()
    });
    assert!(distance(&here, &beyond) < 1e-12 && here[3] > 1.0, "{here:?}");
    assert!(distance(&simulation.advect(&[0.3, 2.0, 0.1], 5.0).unwrap(), &[5.3, 2.0, 0.1]) < 1e-12);
    assert!(simulation.velocity_at(&[0.0; 4]).unwrap_err().message.contains("triples"));
}

/// The same drop, started half a box along, must do the same.
#[test]
fn a_drop_drifts_through_the_periodic_sides() {
    let [inner, outer] = [[0.0, 0.0], [2.4, 1.6]].map(|[x, z]| {
        let simulation = finished(&coarse(json!({
            "drops": [ellipsoid([x - 0.1, 0.2, z], [1.1, 0.9, 1.0], 162)], "scheme": "cn", "dt": 0.25, "endTime": 8,
            "inside": {"density": 1}, "gravity": [2, 0, 1.5],
        })));
        let shift = [x, 0.0, z].into_iter().cycle();
        nodes(&simulation).iter().zip(shift).map(|(own, shift)| own - shift).collect::<Vec<_>>()
    });
    assert!(inner.chunks(3).all(|node| node[0] > 2.4), "it has not left the box");
    assert!(distance(&inner, &outer) < 1e-7);
}

#[test]
fn units_and_position_do_not_matter() {
    let scaled = |size: f64, tension: f64, viscosity: f64, middle: f64| {
        let (side, dt) =
            ([middle - 2.0 * size, middle + 2.0 * size], 0.1 * viscosity * size / tension);
        let simulation = finished(&coarse(json!({
            "domain": {"x": side, "y": side, "z": side}, "mesh": {"h": 0.4 * size}, "scheme": "bdf2",
            "drops": [ellipsoid([middle; 3], [1.25 * size, 0.75 * size, size], 162)],
            "inside": {"viscosity": viscosity / 2.0}, "outside": {"viscosity": viscosity},
            "surfaceTension": tension, "dt": dt, "endTime": 3.0 * dt,
        })));
        nodes(&simulation).iter().map(|x| (x - middle) / size).collect::<Vec<_>>()
    };
    let unit = scaled(1.0, 1.0, 1.0, 0.0);
    for other in
        [scaled(3e-5, 0.07, 1e-3, 0.0), scaled(1.0, 1.0, 1.0, 1e6), scaled(1e4, 1e-3, 1e18, -2e4)]
    {
        assert!(distance(&unit, &other) < 1e-7, "{:e}", distance(&unit, &other));
    }
}
