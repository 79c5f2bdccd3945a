//! The two identities, recomputed from the nodes and the velocity field.

use crate::{bulk::*, measure::*, spatial::area_and_volume};
use serde_json::{Value, json};
use stokes_lab::{DropState, Preserve, Report, Scenario, Simulation};

pub const SCHEMES: [&str; 3] = ["euler", "cn", "bdf2"];

/// Steps a simulation while keeping its own books.
pub struct Audit {
    pub simulation: Simulation,
    settings: Value,
    /// The total surface and each volume at the start, and at the times that the scheme looks back on.
    first: Measures,
    history: Vec<Measures>,
    adapt_energy: f64,
    counts: Vec<usize>,
    /// The steps since the last split.
    since_split: Option<u32>,
}

type Measures = (f64, Vec<f64>);

fn measures(simulation: &Simulation) -> Measures {
    let is_revolved = settings(simulation)["domain"]["geometry"] == "axisymmetric";
    let drops = simulation.state().drops;
    let of_drop = |drop: &DropState| match drop.triangles[..] {
        [] => surface_and_volume(&drop.nodes, is_revolved),
        _ => area_and_volume(drop),
    };
    let (surfaces, volumes): (Vec<_>, _) = drops.iter().map(of_drop).unzip();
    (surfaces.iter().sum(), volumes)
}

impl Audit {
    pub fn new(simulation: Simulation) -> Self {
        let first = measures(&simulation);
        let counts = simulation.state().drops.iter().map(|drop| drop.nodes.len()).collect();
        Self {
            counts,
            settings: settings(&simulation),
            simulation,
            history: vec![first.clone()],
            first,
            adapt_energy: 0.0,
            since_split: None,
        }
    }

    /// Takes in the new state. Adapted nodes start the scheme afresh, from the surface as booked.
    fn record(&mut self, report: &Report) {
        let now = measures(&self.simulation);
        let (mut last, booked) =
            (self.history[self.history.len() - 1].clone(), report.adapt_energy - self.adapt_energy);
        let counts: Vec<_> =
            self.simulation.state().drops.iter().map(|drop| drop.nodes.len()).collect();
        self.since_split = self.since_split.map(|steps| steps + 1);
        if booked != 0.0 || counts != self.counts {
            last.0 += booked / number(&self.settings["surfaceTension"]).max(f64::MIN_POSITIVE);
            if now.1.len() != last.1.len() {
                // Across a split only the total can be followed.
                let total = |volumes: &[f64]| volumes.iter().sum::<f64>();
                let share_out = |volumes: &[f64]| {
                    now.1.iter().map(|v| v * total(volumes) / total(&now.1)).collect()
                };
                (last.1, self.first.1) = (share_out(&last.1), share_out(&self.first.1));
                self.since_split = Some(0);
            }
            (self.history, self.adapt_energy, self.counts) =
                (vec![last], report.adapt_energy, counts);
        }
        self.history.push(now);
    }

    /// The paper's difference quotient at the last step, times dt.
    fn difference(&self, of: impl Fn(&Measures) -> f64) -> f64 {
        match &self.history[..] {
            [.., a, b, c] if self.settings["scheme"] == "bdf2" => {
                (3.0 * of(c) - 4.0 * of(b) + of(a)) / 2.0
            }
            [.., b, c] => of(c) - of(b),
            _ => unreachable!(),
        }
    }

    /// Dissipation and work from the velocity field, as far as they can be had from outside.
    fn integrals(&mut self, report: &Report) -> (f64, f64) {
        let (settings, cells) = (&self.settings, cells(&mut self.simulation));
        let is_unfitted = settings["mesh"]["kind"] == "unfitted";
        let is_jump = settings["mesh"]["cutCells"] == "jump" && is_unfitted;
        let is_layered = (is_jump || settings["mesh"]["cutCells"] == "layered" && is_unfitted)
            && settings["inside"]["viscosity"] != settings["outside"]["viscosity"];
        let plain = || cells.iter().map(Cell::dissipation).sum();
        // Buoyancy acts on the curve of a step's midpoint, which no call shows. `cut_cells.rs`
        // recomputes its work for Euler steps.
        let work = || match is_jump && settings["mesh"]["xfem"] == true {
            true => report.work,
            false => power_of_gravity(&cells, &numbers(&settings["gravity"])),
        };
        match (settings["domain"]["walls"] == "no-slip", is_layered) {
            (true, false) => (plain(), work()),
            (true, true) => (quadratic_form(&mut self.simulation), work()),
            (false, false) => (plain(), report.work),
            (false, true) => (report.dissipation, report.work),
        }
    }

    /// Checks that a report tells the truth, and returns the largest residual it calls enforced.
    /// With `integrate`, dissipation and gravity's work come from the bulk integrals.
    pub fn check(&mut self, report: &Report, integrate: bool) -> f64 {
        self.record(report);
        assert!(report.dissipation >= 0.0);
        assert_eq!(report.fall_back.is_none(), json!(report.enforced) == self.settings["preserve"]);
        let (dt, tension) =
            (number(&self.settings["dt"]), number(&self.settings["surfaceTension"]));
        let (dissipation, work) =
            if integrate { self.integrals(report) } else { (report.dissipation, report.work) };
        let (first_surface, first_volumes) = &self.first;
        let energy =
            (self.difference(|h| h.0) + dt * (dissipation - work) / tension) / first_surface;
        let inflow = self.settings["domain"]["walls"]["source"]
            .as_f64()
            .map_or(0.0, |a| std::f64::consts::TAU * a);
        let volume = largest(first_volumes.iter().enumerate().map(|(drop, first)| {
            (self.difference(|h| h.1[drop]) - dt * inflow * f64::from(drop == 0)) / first
        }));
        // Dissipation and work can each be far larger than the energy, and cancel.
        let slack = 1e-13 * (1.0 + 100.0 * dt * work.abs() / (tension * first_surface));
        // `inertia.rs` audits the kinetic energy.
        let is_checked = tension != 0.0 && self.settings["inertia"] == false;
        assert!(
            !is_checked || (energy - report.energy_residual).abs() < slack,
            "energy residual {energy:e} in {report:?}"
        );
        // No call shows the parts' volumes at a split. If they leak in that step, the total gives only
        // the mean of their residuals, and their baselines only to within that leak.
        let excess = report.volume_residual.abs() - volume;
        let is_told = match self.since_split {
            None => excess.abs() < 1e-13,
            Some(0) => excess > -1e-13,
            Some(_) => excess.abs() < 1e-13 + 0.01 * volume,
        };
        assert!(is_told, "volume residual {volume:e} in {report:?}");
        let energy = if !is_checked || slack > 2e-13 { report.energy_residual } else { energy };
        match report.enforced {
            Preserve::Both => {
                largest([energy, report.energy_residual, volume, report.volume_residual])
            }
            Preserve::Energy => largest([energy, report.energy_residual]),
            Preserve::Volume => largest([volume, report.volume_residual]),
            Preserve::None => 0.0,
        }
    }

    /// Takes steps, each within 1e-13, integrating over the bulk on every tenth.
    pub fn run(&mut self, steps: usize) -> Vec<Report> {
        let mut worst = 0.0f64;
        let step = |index: usize| {
            let report = self.simulation.step().unwrap();
            worst = worst.max(self.check(&report, index % 10 == 1));
            assert!(worst <= 1e-13, "{worst:e} in {report:?} of {}", self.settings);
            report
        };
        let reports: Vec<Report> = (0..steps).map(step).collect();
        let fell_back =
            reports.iter().filter(|r| json!(r.enforced) != self.settings["preserve"]).count();
        println!("{steps} steps, {fell_back} fell back, largest enforced residual {worst:.1e}");
        reports
    }
}

#[test]
fn every_stokes_preset_holds_its_identities_and_ends_resolved() {
    for preset in Scenario::presets().filter(|name| !name.starts_with("paper/")) {
        for scheme in SCHEMES {
            let simulation = start(&json!({"preset": preset, "scheme": scheme}));
            let settings = settings(&simulation);
            // `laws` has the audit of the other laws.
            let is_clean = settings["surfactant"].is_null() && settings["membrane"].is_null();
            if is_clean
                && settings["flow"] == "stokes"
                && settings["inertia"] == false
                && settings["domain"]["geometry"] != "3d"
            {
                print!("{preset} {scheme}: ");
                let steps = steps_to_end(&simulation);
                let mut audit = Audit::new(simulation);
                audit.run(steps);
                assert_eq!(doubts(&audit.simulation), [], "{preset} {scheme}");
            }
        }
    }
}

/// Expected value: the two-layer dissipation, with each triangle's direction from our own clipping.
#[test]
fn layered_cells_dissipate_as_two_layers() {
    let mut simulation = start(
        &json!({"inside": {"viscosity": 40}, "mesh": {"h": 0.0625, "cutCells": "layered"}, "drops": [ellipse([0.51, 0.48], [0.3, 0.17], 40)]}),
    );
    (0..5).for_each(|_| drop(simulation.step().unwrap()));
    let (known, reported) = (nodes(&simulation), simulation.step().unwrap().dissipation);
    let in_cell = |cell: &Cell| {
        let mut doubled = [0.0; 2];
        for k in (0..known.len()).step_by(2) {
            let [x, y, u, v] = [0, 1, 2, 3].map(|j| known[(k + j) % known.len()]);
            let (mut enters, mut leaves) = (0.0f64, 1.0f64);
            for (a, b) in (0..3).map(|side| (cell.corners[side], cell.corners[(side + 1) % 3])) {
                let [s, t] = [[x, y], [u, v]]
                    .map(|p| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]));
                if t > s {
                    enters = enters.max(s / (s - t))
                } else {
                    leaves = leaves.min(s / (s - t))
                }
            }
            let (length, angle) =
                ((leaves - enters).max(0.0) * (u - x).hypot(v - y), 2.0 * (v - y).atan2(u - x));
            doubled = [doubled[0] + length * angle.cos(), doubled[1] + length * angle.sin()];
        }
        let (sin, cos) = doubled[1].atan2(doubled[0]).sin_cos();
        let harmonic = 1.0 / (cell.inside / 40.0 + (1.0 - cell.inside) / 2.0);
        let shear =
            |_, [[ux, uy], [vx, vy]]: [[f64; 2]; 2], _| ((uy + vx) * cos - (ux - vy) * sin).powi(2);
        cell.dissipation() + (harmonic - cell.viscosity) * cell.integral(&cell.velocity, shear)
    };
    let integral: f64 = cells(&mut simulation).iter().map(in_cell).sum();
    assert!((integral / reported - 1.0).abs() < 1e-11, "{integral}, not {reported}");
}

#[test]
fn every_option_holds_its_identities() {
    let heavy =
        json!({"preset": "rising-bubble", "inside": {"viscosity": 0.2}, "mesh": {"h": 0.1}});
    for scheme in SCHEMES {
        for preserve in ["both", "energy", "volume", "none"] {
            for (predictor, pressure, xfem) in
                [("bgn", "P1", false), ("euler", "P0", true), ("euler", "P1+P0", true)]
            {
                let mut scenario = heavy.clone();
                scenario["drops"] =
                    json!([{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}}]);
                scenario["scheme"] = json!(scheme);
                scenario["preserve"] = json!(preserve);
                scenario["predictor"] = json!(predictor);
                scenario["mesh"]["pressure"] = json!(pressure);
                scenario["mesh"]["xfem"] = json!(xfem);
                let reports = Audit::new(start(&scenario)).run(4);
                assert!(
                    reports.iter().all(|report| json!(report.enforced) == preserve),
                    "{scenario}"
                );
            }
        }
    }
}

#[test]
fn the_ellipse_comes_to_rest_without_gaining_energy_or_losing_area() {
    for scheme in SCHEMES {
        let simulation = start(&json!({"scheme": scheme}));
        let (first, first_area) = (simulation.state(), area(&nodes(&simulation)));
        let mut audit = Audit::new(simulation);
        let reports = audit.run(2000);
        let energies: Vec<f64> =
            [first.energy].into_iter().chain(reports.iter().map(|r| r.energy)).collect();
        let rise = energies.windows(2).map(|e| (e[1] - e[0]) / first.energy).fold(0.0, f64::max);
        let drift = largest(reports.iter().map(|r| r.volume / first.volume - 1.0));
        let outline = nodes(&audit.simulation);
        // Of all 64-gons of one area, the regular one is the shortest.
        let shortest = (4.0 * 64.0 * first_area * (std::f64::consts::PI / 64.0).tan()).sqrt();
        let excess = length(&outline) / shortest - 1.0;
        println!("{scheme}: rise {rise:.1e}, drift {drift:.1e}, excess length {excess:.1e}");
        assert!((reports[1999].time - 20.0).abs() < 1e-12);
        assert!(rise < 1e-14 && drift < 1e-12 && (area(&outline) / first_area - 1.0).abs() < 1e-12);
        assert!((-1e-14..1e-3).contains(&excess));
    }
}

/// Expected values: the bulk integral. Old factors are in use, on cut cells that touch a moving wall,
/// and on a mesh large enough for a band.
#[test]
fn old_factors_dissipate_as_the_field_does() {
    for h in [0.0625, 1.0 / 114.0] {
        let mut simulation = start(&json!({
            "inside": {"viscosity": 6}, "domain": {"walls": {"shear": 2}}, "dt": 0.002,
            "mesh": {"h": h, "cutCells": "fraction"}, "drops": [ellipse([0.5, 0.8 - 0.6 * h], [0.3, 0.2], 60)],
        }));
        let reported = (0..3).map(|_| simulation.step().unwrap().dissipation).last().unwrap();
        let integral: f64 = cells(&mut simulation).iter().map(Cell::dissipation).sum();
        assert!((reported / integral - 1.0).abs() < 1e-9, "h = {h}: {reported}, {integral}");
    }
}

#[test]
fn the_energy_budget_is_flat() {
    for scheme in SCHEMES {
        let mut simulation = start(&json!({"preset": "rising-bubble", "scheme": scheme}));
        let first = simulation.state().energy;
        for _ in 0..30 {
            let report = simulation.step().unwrap();
            assert!(report.work_done > 0.0 && report.enforced == Preserve::Both);
            assert!(
                (report.energy + report.dissipated - report.work_done - first).abs()
                    < 1e-13 * first
            );
        }
    }
}

#[test]
fn fitted_runs_hold_both_identities_across_remeshing() {
    for scheme in SCHEMES {
        let scenario = json!({
            "preset": "rising-bubble", "scheme": scheme, "dt": 0.02, "mesh": {"kind": "fitted", "h": 0.12},
            "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.3, 0.2]}, "nodes": 40}],
        });
        let mut audit = Audit::new(start(&scenario));
        assert!(audit.run(80).iter().all(|report| report.enforced == Preserve::Both));
        assert!(audit.simulation.mesh().remeshes >= 2);
    }
}

/// Expected values: a separate scikit-fem implementation loses 9.2% and 0.56%.
#[test]
fn bgn_leaks_as_measured_elsewhere() {
    for (xfem, expected) in [(false, 0.092), (true, 0.0056)] {
        let mut simulation = start(&json!({
            "preserve": "none", "endTime": 3, "mesh": {"h": 0.0625, "xfem": xfem},
            "drops": [{"ellipse": {"center": [0.5, 0.5], "semiAxes": [0.4, 0.1]}, "nodes": 48, "spacing": "angle"}],
        }));
        let lost = -run(&mut simulation).pop().unwrap().volume_drift;
        assert!((lost / expected - 1.0).abs() < 0.02, "lost {lost}");
    }
}
