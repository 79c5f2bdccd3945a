//! The two identities, recomputed from the nodes and the velocity field.

use crate::measure::*;
use serde_json::{Value, json};
use stokes_lab::{Preserve, Report, Scenario, Simulation};

const SCHEMES: [&str; 3] = ["euler", "cn", "bdf2"];

/// Steps a simulation while keeping its own books.
pub struct Audit {
    pub simulation: Simulation,
    settings: Value,
    /// The total length and each area, at every time so far.
    history: Vec<(f64, Vec<f64>)>,
}

impl Audit {
    pub fn new(simulation: Simulation) -> Self {
        let mut audit = Self { settings: settings(&simulation), simulation, history: Vec::new() };
        audit.record();
        audit
    }

    fn record(&mut self) {
        let drops = self.simulation.state().drops;
        self.history.push((
            drops.iter().map(|d| length(&d.nodes)).sum(),
            drops.iter().map(|d| area(&d.nodes)).collect(),
        ));
    }

    /// The paper's difference quotient at the last step, times dt.
    fn difference(&self, of: impl Fn(&(f64, Vec<f64>)) -> f64) -> f64 {
        match &self.history[..] {
            [.., a, b, c] if self.settings["scheme"] == "bdf2" => {
                (3.0 * of(c) - 4.0 * of(b) + of(a)) / 2.0
            }
            [.., b, c] => of(c) - of(b),
            _ => unreachable!(),
        }
    }

    /// Checks that a report tells the truth, and returns the largest residual it calls enforced.
    /// With `integrate`, dissipation and gravity's work come from the bulk integrals.
    pub fn check(&mut self, report: &Report, integrate: bool) -> f64 {
        self.record();
        assert!(report.dissipation >= 0.0);
        let (dt, tension) =
            (number(&self.settings["dt"]), number(&self.settings["surfaceTension"]));
        let walls = &self.settings["domain"]["walls"];
        let (mut dissipation, mut work) = (report.dissipation, report.work);
        if integrate {
            let integrals = bulk_integrals(&mut self.simulation);
            dissipation = integrals.0;
            work = if walls == "no-slip" { integrals.1 } else { work };
        }
        let (first_length, first_areas) = &self.history[0];
        let energy =
            (self.difference(|h| h.0) + dt * (dissipation - work) / tension) / first_length;
        let inflow = walls["source"].as_f64().map_or(0.0, |a| std::f64::consts::TAU * a);
        let volume = largest(first_areas.iter().enumerate().map(|(drop, first)| {
            (self.difference(|h| h.1[drop]) - dt * inflow * f64::from(drop == 0)) / first
        }));
        // Dissipation and work can each be far larger than the energy, and cancel.
        let slack = 1e-13 * (1.0 + 100.0 * dt * work.abs() / (tension * first_length));
        let honest = tension == 0.0 || (energy - report.energy_residual).abs() < slack;
        assert!(honest, "energy residual {energy:e} in {report:?}");
        assert!(
            (volume - report.volume_residual.abs()).abs() < 1e-13,
            "volume residual {volume:e} in {report:?}"
        );
        let energy = if tension == 0.0 || slack > 2e-13 { report.energy_residual } else { energy };
        match report.enforced {
            Preserve::Both => largest([energy, report.energy_residual, volume]),
            Preserve::Energy => largest([energy, report.energy_residual]),
            Preserve::Volume => volume,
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
fn every_teaching_preset_holds_its_identities() {
    for preset in Scenario::presets().filter(|name| !name.starts_with("paper/")) {
        for scheme in SCHEMES {
            print!("{preset} {scheme}: ");
            let simulation = start(&json!({"preset": preset, "scheme": scheme}));
            let steps = steps_to_end(&simulation);
            Audit::new(simulation).run(steps);
        }
    }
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
