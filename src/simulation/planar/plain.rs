//! The check on the tuned solver: the plainly assembled matrices, handed to a general sparse LU.

use super::{Planar, Run, bulk};
use crate::{
    codec::Sections,
    flow::{Tuning, tuning::window},
    interface::Point,
    report::{Matrices, SparseMatrix, UnknownKind},
    scenario::{CutCells, MeshKind, Scenario},
};
use faer::{
    Col,
    linalg::solvers::Solve,
    sparse::{SparseColMat, Triplet},
};

/// These meshes are small, and must meet the window and the band too.
const TUNING: Tuning = Tuning { large_mesh: 300 };

fn to_faer(matrix: &SparseMatrix) -> SparseColMat<usize, f64> {
    let entry = |row, k: u32| {
        Triplet::new(row, matrix.indices[k as usize] as usize, matrix.data[k as usize])
    };
    let rows = matrix.indptr.windows(2).enumerate();
    let entries: Vec<_> =
        rows.flat_map(|(row, ends)| (ends[0]..ends[1]).map(move |k| entry(row, k))).collect();
    SparseColMat::try_new_from_triplets(matrix.rows, matrix.columns, &entries).unwrap()
}

fn assert_close(what: &str, tuned: &[f64], plain: &[f64]) {
    let scale = plain.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let error = tuned.iter().zip(plain).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max) / scale;
    println!("{what}: {error:.1e}");
    assert!(tuned.len() == plain.len() && error < 1e-9, "{what} differs by {error:e}");
}

fn assert_agreement(simulation: &mut Run<Planar>) {
    let Matrices { stokes, coupling, load, flux, unknowns } = simulation.matrices();
    let (matrix, right) = (to_faer(&stokes), Col::from_fn(load.len(), |row| load[row]));
    let factors = matrix.sp_lu().unwrap();
    let first = factors.solve(&right);
    let plain = &first + factors.solve(&right - &matrix * &first);
    assert_close("flux", &flux, &(to_faer(&coupling) * &plain).iter().copied().collect::<Vec<_>>());

    let of_kind = |kind| (0..load.len()).filter(|&i| unknowns.kind[i] == kind).collect::<Vec<_>>();
    let places: Vec<f64> = of_kind(UnknownKind::U)
        .iter()
        .flat_map(|&i| [0, 1].map(|j| unknowns.at[2 * i + j]))
        .collect();
    let velocity: Vec<f64> = plain.iter().copied().take(places.len()).collect();
    assert_close("velocity", &simulation.velocity_at(&places).unwrap(), &velocity);

    // On the uncut triangles. The hydrostatic part is no unknown.
    let (mesh, scenario) = (simulation.mesh(), simulation.scenario.clone());
    let (linear, constant) = (of_kind(UnknownKind::PVertex), of_kind(UnknownKind::PCell));
    let jumps = of_kind(UnknownKind::PDrop);
    let is_buoyant = scenario.mesh.cut_cells == CutCells::Jump
        && scenario.mesh.xfem
        && scenario.mesh.kind == MeshKind::Unfitted;
    let excess = f64::from(is_buoyant) * (scenario.inside.density - scenario.outside.density);
    let (gravity, known) =
        (Point::from(scenario.gravity::<2>()), simulation.medium.flow.placement.curve.clone());
    let centroid = known.geometry.centroid(known.outline(0)) + simulation.frame.origin;
    let (mut tuned, mut solved) = (Vec::new(), Vec::new());
    for (index, corners) in
        mesh.triangles.chunks(3).enumerate().filter(|(index, _)| mesh.inside[*index].fract() == 0.0)
    {
        let mean =
            |of: &dyn Fn(usize) -> f64| corners.iter().map(|&v| of(v as usize) / 3.0).sum::<f64>();
        let [x, y] = [0, 1].map(|axis| mean(&|v| mesh.vertices[2 * v + axis]));
        let at = Point::new(x, y);
        let hydrostatic = gravity.dot(
            &(at * scenario.outside.density + (at - centroid) * (excess * mesh.inside[index])),
        );
        let value = |list: &[usize], k: usize| list.get(k).map_or(0.0, |&i| plain[i]);
        tuned.push(simulation.pressure_at(&[x, y]).unwrap()[0]);
        let jump = mesh.inside[index] * value(&jumps, 0);
        solved.push(mean(&|v| value(&linear, v)) + value(&constant, index) + hydrostatic + jump);
    }
    if tuned.len() > 1 {
        let levelled = |values: &[f64]| values.iter().map(|p| p - values[0]).collect::<Vec<_>>();
        assert_close("pressure", &levelled(&tuned), &levelled(&solved));
    }
}

/// Takes steps, so that partial refactorisation and mesh motion are checked too.
fn compare(changes: &str, pressure: &str, viscosity: f64) {
    let mut simulation = start(changes, pressure, viscosity);
    for steps in [1, 3] {
        (0..steps).for_each(|_| drop(simulation.step().unwrap()));
        assert_agreement(&mut simulation);
    }
}

fn start(changes: &str, pressure: &str, viscosity: f64) -> Run<Planar> {
    let scenario = Scenario::from_json(&format!(
        r#"{{"preset": "ellipse", "mesh": {{"pressure": "{pressure}"}}, "gravity": [0.3, -1], "preserve": "none", "dt": 0.003,
            "inside": {{"viscosity": {viscosity}, "density": 1}}, "outside": {{"viscosity": 1, "density": 4}},
            "drops": [{{"ellipse": {{"center": [0.51, 0.48], "semiAxes": [0.33, 0.29]}}, "nodes": 30}}]}}"#
    ));
    let scenario = scenario.unwrap().with_json(changes).unwrap();
    let curve = Run::<Planar>::drops(&scenario).unwrap();
    Run::begin(curve, bulk(&scenario, TUNING, None), scenario, None).unwrap()
}

#[test]
fn tuned_and_plain_solves_agree() {
    let hole =
        r#""domain": {"hole": {"x": [0.4, 0.6], "y": [0.4, 0.6]}, "walls": {"source": 0.2}}"#;
    let near_wall = r#""domain": {"x": [0, 1.5], "hole": {"x": [1.1, 1.4], "y": [0.1, 0.9]}, "walls": {"shear": 1}}"#;
    let revolved = r#""domain": {"geometry": "axisymmetric", "slip": ["top"]}, "gravity": [0, -1],
        "drops": [{"ellipse": {"center": [0, 0.48], "semiAxes": [0.33, 0.29]}}]"#;
    let moving = format!(r#"{revolved}, "inertia": true"#);
    for (rest, mesh) in [
        (r#""domain": {}"#, r#""h": 0.0625, "xfem": false"#),
        (r#""domain": {"slip": ["left", "bottom"]}"#, r#""h": 0.0769"#),
        (r#""domain": {}"#, r#""h": 0.5, "xfem": false"#),
        (r#""domain": {"y": [0, 1.9], "walls": {"shear": 2}, "slip": ["right"]}"#, r#""h": 0.1"#),
        (r#""domain": {"x": [0, 2.3], "y": [0, 1.1]}"#, r#""h": 0.13, "cutCells": "mean""#),
        (r#""domain": {}"#, r#""h": 0.1, "cutCells": "layered""#),
        (hole, r#""h": 0.05"#),
        (near_wall, r#""h": 0.1, "xfem": false"#),
        (hole, r#""h": 0.1, "kind": "fitted""#),
        (revolved, r#""h": 0.1"#),
        (revolved, r#""h": 0.15, "kind": "fitted""#),
        (r#""inertia": true, "scheme": "cn""#, r#""h": 0.125"#),
        (&moving, r#""h": 0.125"#),
    ] {
        for pressure in ["P1+P0", "P1", "P0"] {
            for viscosity in [1.0, 1e-3, 1e3] {
                println!("{rest} {mesh} {pressure} {viscosity}");
                compare(&format!(r#"{{{rest}, "mesh": {{{mesh}}}}}"#), pressure, viscosity);
            }
        }
    }
}

/// Steps until the solver has new bounds for its window, which it must use. Snapshots on the way go on
/// to the same last bit.
fn reach_next_window(simulation: &mut Run<Planar>) {
    let bounds = |run: &Run<Planar>| run.medium.flow.factors.window.unwrap().bounds;
    let first = bounds(simulation);
    for _ in 0..100 {
        let (scenario, mut sections) = Sections::open(&simulation.snapshot()).unwrap();
        let mut restored =
            Run::<Planar>::read(bulk(&scenario, TUNING, None), scenario, &mut sections).unwrap();
        (0..5).for_each(|_| assert_eq!(restored.step().unwrap(), simulation.step().unwrap()));
        if bounds(simulation) != first {
            let mesh = &simulation.medium.flow.placement.mesh;
            return assert!(window::paths(mesh, bounds(simulation)).is_some());
        }
    }
    panic!("the drop never left its window");
}

#[test]
fn they_agree_in_a_window_that_has_moved() {
    for (domain, center, inertia, pressure) in [
        (r#""slip": []"#, [0.5, 0.5], false, "P1+P0"),
        (r#""slip": ["left"]"#, [0.2, 0.2], false, "P0"),
        (r#""hole": {"x": [0.7, 0.9], "y": [0.3, 0.8]}"#, [0.4, 0.5], false, "P1"),
        (r#""geometry": "axisymmetric""#, [0.0, 0.5], false, "P1+P0"),
        (r#""slip": []"#, [0.5, 0.5], true, "P1+P0"),
    ] {
        let changes = format!(
            r#"{{"domain": {{"y": [0, 6], {domain}}}, "mesh": {{"h": 0.1}}, "inertia": {inertia},
                "drops": [{{"ellipse": {{"center": {center:?}, "semiAxes": [0.13, 0.12]}}, "nodes": 16}}],
                "gravity": [0, -12], "dt": 0.02}}"#
        );
        for viscosity in [1.0, 0.2] {
            println!("{changes} {viscosity}");
            let mut simulation = start(&changes, pressure, viscosity);
            simulation.step().unwrap();
            assert_agreement(&mut simulation);
            reach_next_window(&mut simulation);
            assert_agreement(&mut simulation);
        }
    }
}
