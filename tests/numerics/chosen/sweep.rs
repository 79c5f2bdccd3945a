//! Random problems against converged runs. `SEED=n` draws others, and `CASES=n` sets how many.

use super::*;
use crate::{
    gases::in_tube,
    random::Dice,
    sweep::{cached, seeded},
};
use std::time::Instant;
use stokes_lab::estimate_error;

/// One run beside the truth, as shares of the radius, and its costs in seconds.
struct Row {
    error: f64,
    is_warned: bool,
    estimate: f64,
    cost: f64,
    estimate_cost: f64,
}

fn timed<T>(task: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (task(), start.elapsed().as_secs_f64())
}

fn cases(default: usize) -> usize {
    std::env::var("CASES").map_or(default, |count| count.parse().unwrap())
}

/// The last nodes with twice the resolution, on a fitted mesh where that is allowed. `None` if the
/// problem has no answer, as when a drop leaves the box.
fn converged(problem: &Value, name: &str, factor: f64) -> Option<Vec<Vec<f64>>> {
    let mut fine = problem.clone();
    if fine["inertia"] != true && fine["domain"]["geometry"] != "3d" {
        (fine["mesh"], fine["adapt"]) = (json!({"kind": "fitted"}), json!(false));
    }
    fine["preserve"] = json!("volume");
    cached(name, &fine, || {
        let (state, _) = solve(chosen(&fine).refined(factor).unwrap()).ok()?;
        Some(state.drops.into_iter().map(|drop| drop.nodes).collect())
    })
}

fn measure(read: impl Fn() -> Scenario, truth: &[Vec<f64>], unit: f64) -> Option<Row> {
    let (solved, cost) = timed(|| solve(read()));
    let (state, causes) = solved.inspect_err(|error| println!("failed: {error}")).ok()?;
    let error = largest(state.drops.iter().zip(truth).map(|(drop, truth)| {
        let truth: Vec<f64> = truth.iter().map(|x| x * unit).collect();
        let apart = if drop.triangles.is_empty() { hausdorff } else { crate::spatial::apart };
        apart(&drop.nodes, &truth) / radius(drop)
    }));
    let (estimate, with_estimate) = timed(|| estimate_error(&read(), false));
    let estimate = estimate
        .inspect_err(|error| println!("no estimate: {error}"))
        .map_or(f64::INFINITY, |e| e.outline);
    Some(Row {
        error,
        // That one is about the model, and says nothing of the numerics.
        is_warned: causes.iter().any(|&cause| cause != Cause::InertiaMatters),
        estimate,
        cost,
        estimate_cost: with_estimate - cost,
    })
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints a summary. Gives the shares that are within 1% and whose estimate is within a factor of 3.
fn summarise(name: &str, rows: &[Row], allowed: f64) -> [f64; 2] {
    let count = |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
    let [accurate, estimated] = [
        count(&|row| row.error < 0.01),
        count(&|row| (1.0 / 3.0..3.0).contains(&(row.estimate / row.error))),
    ];
    let [silent, understated] = [
        count(&|row| row.error > allowed && !row.is_warned),
        count(&|row| row.error > 0.05 && row.estimate < 0.02),
    ];
    println!(
        "{name}: of {} runs, {accurate} are within 1% and {} within 2%; the worst is off by {:.1}%; {} are warned of; \
         {} are over 5% off; {silent} are over {allowed} in silence. The estimate is within a factor of 3 for {estimated}, \
         is under 2% for {understated} that are over 5% off, and adds a median {:.2} of the cost.",
        rows.len(),
        count(&|row| row.error < 0.02),
        100.0 * largest(rows.iter().map(|row| row.error)),
        count(&|row| row.is_warned),
        count(&|row| row.error > 0.05),
        median(rows.iter().map(|row| row.estimate_cost / row.cost)),
    );
    assert_eq!([silent, understated], [0, 0]);
    [accurate, estimated].map(|count| count as f64 / rows.len() as f64)
}

fn print(case: usize, kind: &str, row: &Row, problem: &Value) {
    println!(
        "{case} {kind}: error {:.4}, estimate {:.4}, warned {}",
        row.error, row.estimate, row.is_warned
    );
    if row.error > 0.05 && (!row.is_warned || row.estimate < 0.02) {
        println!("{problem}");
    }
}

#[test]
#[ignore = "takes ten minutes"]
fn ordinary_problems_are_right_and_know_their_error() {
    let (seed, mut dice) = seeded();
    let (mut rows, mut coarse_rows, mut costs, mut fitted) =
        (Vec::new(), Vec::new(), Vec::new(), 0);
    for case in 0..cases(300) {
        let (problem, units) = (problems::ordinary(&mut dice), Units::draw(&mut dice));
        let Some(truth) = converged(&problem, &format!("chosen-{seed}-{case}.json"), 2.0) else {
            continue;
        };
        let row = measure(|| chosen(&units.apply(&problem)), &truth, units.length).unwrap();
        fitted += u32::from(numerics(&problem)["mesh"]["kind"] == "fitted");

        // The numerics of `ellipse`, with the 100 steps that it takes in a unit of time.
        let end = number(&problem["endTime"]);
        let fixed = with(&problem, json!({"dt": end / 100.0}));
        costs.push(row.cost / timed(|| solve(read(&fixed))).1);

        let mut coarse = problem.clone();
        let size = radius(&start(&problem).state().drops[0]);
        let cells = ([2.0, 3.0, 4.0][case % 3] / size).ceil().min(48.0);
        (coarse["mesh"], coarse["dt"]) =
            (json!({"kind": "unfitted", "h": 1.0 / cells}), json!(end / [8.0, 30.0][case % 2]));
        coarse["scheme"] = json!(["euler", "euler", "bdf2", "cn", "euler"][case % 5]);
        let coarse_row = measure(|| chosen(&coarse), &truth, 1.0);
        print(case, "chosen", &row, &problem);
        coarse_row.iter().for_each(|row| print(case, "coarse", row, &coarse));
        rows.push(row);
        coarse_rows.extend(coarse_row);
    }
    let cost = median(costs.into_iter());
    println!(
        "{fitted} got a fitted mesh. The median cost is {cost:.2} of that with fixed numerics."
    );
    let [accurate, estimated] = summarise("chosen", &rows, 0.05);
    let [_, coarse_estimated] = summarise("coarse", &coarse_rows, f64::INFINITY);
    assert!(accurate >= 0.9 && estimated >= 0.9 && coarse_estimated >= 0.9);
}

fn sweep(name: &str, count: usize, factor: f64, draw: impl Fn(&mut Dice) -> Value) {
    let (seed, mut dice) = seeded();
    let row = |case| {
        let problem = draw(&mut dice);
        let truth = converged(&problem, &format!("{name}-{seed}-{case}.json"), factor)?;
        measure(|| chosen(&problem), &truth, 1.0).inspect(|row| print(case, name, row, &problem))
    };
    summarise(name, &(0..cases(count)).filter_map(row).collect::<Vec<_>>(), 0.1);
}

/// Drops that ring, or that rise or sink by a radius or two, at Reynolds numbers of 3 to 100.
#[test]
#[ignore = "takes ten minutes"]
fn problems_with_inertia_are_right() {
    sweep("inertia", 30, 1.6, |dice| {
        let (size, aspect): (f64, f64) = (dice.power_of_ten(-4.0..-2.0), dice.draw(0.85..1.2));
        let (density, viscosity) = (dice.power_of_ten(-3.0..3.0), dice.power_of_ten(-2.0..2.0));
        let (weight, heavier) = (9.81 * (density - 1.0).abs(), density.max(1.0));
        let speed = (weight * size / heavier).sqrt();
        let outer = heavier * speed * size / dice.power_of_ten(0.5..2.0) / viscosity.max(1.0);
        let tension = weight * size * size / dice.power_of_ten(-0.3..0.7);
        let shape = ([size * aspect, size / aspect], size * if density < 1.0 { 2.0 } else { 4.0 });
        let mut problem = in_tube(
            [2.5 * size, 6.0 * size],
            shape,
            [[viscosity * outer, density], [outer, 1.0]],
            tension,
        );
        problem["endTime"] = json!(dice.draw(1.0..2.0) * size / speed);
        if dice.draw(0..3) == 0 {
            problem["gravity"] = json!([0, 0]);
            problem["domain"] =
                json!({"x": [-2.0 * size, 2.0 * size], "y": [-2.0 * size, 2.0 * size]});
            problem["drops"][0]["ellipse"]["center"] = json!([0, 0]);
        }
        problem
    });
}

#[test]
#[ignore = "takes ten minutes"]
fn problems_in_three_dimensions_are_right() {
    sweep("spatial", 10, 1.4, |dice| {
        let mut problem = crate::spatial::problem(dice);
        problem.as_object_mut().unwrap().remove("preset");
        (problem["outside"], problem["surfaceTension"]) = (fluid(1.0, 0.0), json!(1));
        (problem["domain"]["geometry"], problem["endTime"]) = (json!("3d"), json!(2));
        problem
    });
}
