//! Every call that a host can make, by its name in the JavaScript API.
//!
//! A call has at most two arguments, both bytes: JSON, so that files and objects meet the same
//! reader; a snapshot; or little-endian doubles.

use crate::{
    accuracy::{ErrorEstimate, Estimator, Progress},
    error::{Error, ErrorCode, Result},
    report::{Matrices, MeshState, MobilityMatrix, Report, State, Timings, Warning},
    scenario::{MAX_NODES, Scenario, names_drops, steps_in, typed},
    simulation::{OwnStep, Simulation},
};
use serde::Serialize;
use std::mem::take;

/// The part of an answer that serde carries, with whatever fields its type has.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Data {
    Nothing,
    Text(String),
    Names(Vec<&'static str>),
    Report(Report),
    State(State),
    Mesh(MeshState),
    Matrices(Matrices),
    Mobility(MobilityMatrix),
    Timings(Timings),
    Warnings(Vec<Warning>),
    Number(f64),
    Progress(Progress),
    Estimate(Box<ErrorEstimate>),
}

/// What a host keeps between its calls.
#[derive(Default)]
pub struct Held {
    simulation: Option<Simulation>,
    estimator: Option<Estimator>,
}

/// An array that crosses in one copy, where serde would take it a number at a time.
pub enum Block {
    Numbers(Vec<f64>),
    Indices(Vec<u32>),
    Bytes(Vec<u8>),
}

pub struct Answer {
    pub data: Data,
    /// Each with its place in `data`, such as `drops.0.nodes`. The empty place is the whole.
    pub blocks: Vec<(String, Block)>,
}

/// The arrays taken out of some data, each with its place there.
#[derive(Default)]
struct Lifted(Vec<(String, Block)>);

impl Lifted {
    fn state(&mut self, place: &str, state: &mut State) {
        for (index, drop) in state.drops.iter_mut().enumerate() {
            let parent = format!("{place}drops.{index}.");
            self.numbers(&parent, "nodes", &mut drop.nodes);
            self.numbers(&parent, "curvature", &mut drop.curvature);
            for (key, values) in [
                ("coverage", &mut drop.coverage),
                ("tension", &mut drop.tension),
                ("field", &mut drop.field),
            ] {
                if !values.is_empty() {
                    self.numbers(&parent, key, values);
                }
            }
            if !drop.triangles.is_empty() {
                self.indices(&parent, "triangles", &mut drop.triangles);
            }
        }
    }

    #[inline(never)]
    fn numbers(&mut self, parent: &str, key: &str, values: &mut Vec<f64>) {
        self.0.push(([parent, key].concat(), Block::Numbers(take(values))));
    }

    #[inline(never)]
    fn indices(&mut self, parent: &str, key: &str, values: &mut Vec<u32>) {
        self.0.push(([parent, key].concat(), Block::Indices(take(values))));
    }
}

impl From<Data> for Answer {
    /// Takes out the arrays that hosts get as typed ones.
    fn from(mut data: Data) -> Self {
        let mut lift = Lifted::default();
        match &mut data {
            Data::State(state) => lift.state("", state),
            Data::Estimate(estimate) => {
                lift.state("state.", &mut estimate.state);
                lift.state("companion.state.", &mut estimate.companion.state);
            }
            Data::Mesh(mesh) => {
                lift.numbers("", "vertices", &mut mesh.vertices);
                lift.indices("", "triangles", &mut mesh.triangles);
                lift.numbers("", "inside", &mut mesh.inside);
            }
            Data::Matrices(Matrices { stokes, coupling, load, flux, unknowns, .. }) => {
                for (parent, matrix) in [("stokes.", stokes), ("coupling.", coupling)] {
                    lift.indices(parent, "indptr", &mut matrix.indptr);
                    lift.indices(parent, "indices", &mut matrix.indices);
                    lift.numbers(parent, "data", &mut matrix.data);
                }
                lift.numbers("", "load", load);
                lift.numbers("", "flux", flux);
                lift.numbers("unknowns.", "at", &mut unknowns.at);
            }
            Data::Mobility(mobility) => {
                lift.numbers("", "matrix", &mut mobility.matrix);
                lift.numbers("", "drift", &mut mobility.drift);
            }
            _ => {}
        }
        Self { data, blocks: lift.0 }
    }
}

impl From<Block> for Answer {
    fn from(block: Block) -> Self {
        Self { data: Data::Nothing, blocks: vec![(String::new(), block)] }
    }
}

/// Makes one call. `new` and `restore` give the host a simulation, and `estimate` an estimator.
pub fn call(
    Held { simulation: held, estimator }: &mut Held,
    method: &str,
    first: &[u8],
    second: Option<&[u8]>,
) -> Result<Answer> {
    let data = match (method, &mut *held) {
        ("presets", _) => Data::Names(Scenario::presets().collect()),
        ("resolve", _) => Data::Text(merged(first, second)?.to_json()),
        ("json", _) => Data::Text(typed::strict_json(&String::from_utf8_lossy(first))?),
        ("numbers", _) => {
            return Ok(Block::Numbers(typed::numbers(&String::from_utf8_lossy(first))?).into());
        }
        ("maxNodes", _) => Data::Number(MAX_NODES as f64),
        ("steps", _) => match doubles(first)[..] {
            [duration, dt] => Data::Number(steps_in(duration, dt)),
            _ => return Err(unknown(method)),
        },
        ("refine", _) => Data::Text(merged(first, None)?.refined(last_double(second))?.to_json()),
        ("estimate" | "estimateThoroughly", _) => {
            *estimator = Some(Estimator::new(merged(first, second)?, method != "estimate")?);
            Data::Nothing
        }
        ("estimateStep", _) => {
            let estimator = estimator.as_mut().ok_or_else(|| unknown(method))?;
            match estimator.step()? {
                Some(estimate) => Data::Estimate(estimate.into()),
                None => Data::Progress(estimator.progress()),
            }
        }
        ("new", _) => {
            *held = Some(Simulation::new(merged(first, second)?)?);
            Data::Nothing
        }
        ("restore", _) => {
            *held = Some(Simulation::restore(first)?);
            Data::Nothing
        }
        (_, Some(simulation)) => return call_method(simulation, method, first, second),
        (_, None) => return Err(unknown(method)),
    };
    Ok(data.into())
}

fn call_method(
    simulation: &mut Simulation,
    method: &str,
    first: &[u8],
    second: Option<&[u8]>,
) -> Result<Answer> {
    let list = |values| Ok(Block::Numbers(values).into());
    let data = match method {
        "step" => Data::Report(simulation.step()?),
        "advance" => {
            Data::Report(advance(simulation, &doubles(first), second.unwrap_or_default())?)
        }
        "mobility" => Data::Mobility(simulation.mobility()?),
        "mobilityAt" => Data::Mobility(simulation.mobility_at(&doubles(first))?),
        "state" => Data::State(simulation.state()),
        "scenario" => Data::Text(simulation.scenario().to_json()),
        "mesh" | "matrices" if simulation.scenario().is_spatial() => {
            let message = format!(
                "{method}() has nothing to give in \"3d\": the flow is splines on a uniform grid, \
                 with no triangles and no assembled matrix. Sample its velocity and pressure instead."
            );
            return Err(Error::new(ErrorCode::InvalidArgument, message));
        }
        "matrices" if !simulation.scenario().has_fluid() => {
            let message = "matrices() has nothing to give unless `flow` is \"stokes\": there is no bulk. \
                           mobility() has this flow's matrix.";
            return Err(Error::new(ErrorCode::InvalidArgument, message));
        }
        "mesh" => Data::Mesh(simulation.mesh()),
        "matrices" => Data::Matrices(simulation.matrices()),
        "timings" => Data::Timings(simulation.timings()),
        "warnings" => Data::Warnings(simulation.warnings()),
        "unrehearsedWarnings" => Data::Warnings(simulation.unrehearsed_warnings()),
        "update" => {
            update(simulation, first, second)?;
            Data::Nothing
        }
        "startOver" => {
            simulation.start_over(merged(first, None)?)?;
            Data::Nothing
        }
        "snapshot" => return Ok(Block::Bytes(simulation.snapshot()).into()),
        "velocityAt" => return list(simulation.velocity_at(&doubles(first))?),
        "pressureAt" => return list(simulation.pressure_at(&doubles(first))?),
        "advect" => return list(simulation.advect(&doubles(first), last_double(second))?),
        _ => return Err(unknown(method)),
    };
    Ok(data.into())
}

/// `numbers` holds six lists, each after its length, which is negative for one that is left out: the
/// nodes, the force, `at`, the two energies, the field, and the columns. `names` has the columns' names,
/// each followed by a NUL.
fn advance(simulation: &mut Simulation, mut numbers: &[f64], names: &[u8]) -> Result<Report> {
    let [nodes, force, at, energy, field, values] = [(); 6].map(|()| {
        let length = numbers.split_off_first().filter(|length| **length >= 0.0)?;
        numbers.split_off(..*length as usize)
    });
    let energy = energy.map(<[f64; 2]>::try_from).transpose().map_err(|_| {
        Error::new(
            ErrorCode::InvalidArgument,
            "energy must be a pair: before the step, and after it.",
        )
    })?;
    let names = String::from_utf8_lossy(names);
    let (names, values) = (names.split_terminator('\0'), values.unwrap_or_default());
    if names.clone().count() != values.len() {
        return Err(Error::new(ErrorCode::InvalidArgument, "A column's name cannot hold a NUL."));
    }
    let columns = &names.zip(values.iter().copied()).collect::<Vec<_>>();
    simulation
        .advance_with(nodes.unwrap_or_default(), OwnStep { force, at, energy, columns, field })
}

fn update(simulation: &mut Simulation, first: &[u8], second: Option<&[u8]>) -> Result<()> {
    let changed = simulation.scenario().with_json(&String::from_utf8_lossy(first))?;
    let reshapes = |changes| names_drops(&String::from_utf8_lossy(changes));
    let restarts = reshapes(first) || second.is_some_and(reshapes);
    let apply = if restarts { Simulation::restart } else { Simulation::update };
    apply(simulation, overlaid(changed, second)?)
}

/// The scenario of a file's contents, with any changes laid over it.
fn merged(file: &[u8], changes: Option<&[u8]>) -> Result<Scenario> {
    let texts: Vec<_> = [file].into_iter().chain(changes).map(String::from_utf8_lossy).collect();
    Scenario::from_layers(&texts.iter().map(AsRef::as_ref).collect::<Vec<_>>())
}

#[inline(never)]
fn overlaid(base: Scenario, changes: Option<&[u8]>) -> Result<Scenario> {
    match changes {
        Some(changes) => base.with_json(&String::from_utf8_lossy(changes)),
        None => Ok(base),
    }
}

#[inline(never)]
fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk)).collect()
}

fn last_double(bytes: Option<&[u8]>) -> f64 {
    doubles(bytes.unwrap_or_default()).pop().unwrap_or(f64::NAN)
}

fn unknown(method: &str) -> Error {
    Error::new(ErrorCode::InvalidArgument, format!("The solver cannot answer `{method}` here."))
}
