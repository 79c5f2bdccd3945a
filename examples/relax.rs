//! Runs a scenario to its `endTime` and prints the history as CSV.
//!
//! `cargo run --release --example relax [SCENARIO.json]`; without a file, an ellipse relaxes.

use std::io::Write;
use std::process::ExitCode;
use stokes_lab::{Scenario, Simulation};

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let scenario = match std::env::args().nth(1) {
        Some(path) => {
            let bytes = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
            Scenario::from_bytes(&bytes)?
        }
        None => Scenario::from_json(r#"{"preset": "ellipse", "scheme": "bdf2", "endTime": 0.5}"#)?,
    };
    let steps = (scenario.end_time() / scenario.dt()).round() as u64;
    let mut simulation = Simulation::new(scenario)?;

    let mut out = std::io::stdout().lock();
    writeln!(out, "time,energy,volume,energyResidual,volumeResidual")?;
    for _ in 0..steps {
        let report = simulation.step()?;
        let (energy, volume) = (report.energy_residual, report.volume_residual);
        writeln!(out, "{},{},{},{energy:e},{volume:e}", report.time, report.energy, report.volume)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
