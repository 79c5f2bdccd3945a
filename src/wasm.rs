//! The bindings that `api` wraps: the only module that knows JavaScript exists.
//!
//! Scenarios cross as JSON text, so that files and objects meet the same reader. Errors cross as
//! plain `{ code, message, at }` objects.

use crate::{Error, Scenario, Simulation, SparseMatrix, scenario::names_drops};
use js_sys::{Array, Float64Array, Reflect, Uint32Array};
use serde::Serialize;
use std::mem::take;
use wasm_bindgen::prelude::*;

type Thrown<T> = Result<T, JsValue>;

#[wasm_bindgen(start, private)]
fn start() {
    console_error_panic_hook::set_once();
}

fn to_js(value: &impl Serialize) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::new()
        .serialize_missing_as_null(true)
        .serialize_maps_as_objects(true);
    value.serialize(&serializer).expect_throw("plain data converts")
}

fn set(object: &JsValue, key: &str, value: &JsValue) {
    Reflect::set(object, &key.into(), value).expect_throw("a plain object takes any key");
}

/// Serde would make a plain array, one call a number. This copies once and empties `values`.
fn typed(values: &mut Vec<f64>) -> JsValue {
    Float64Array::from(&take(values)[..]).into()
}

fn typed_indices(values: &mut Vec<u32>) -> JsValue {
    Uint32Array::from(&take(values)[..]).into()
}

/// `value`, with the arrays that were taken out of it put back.
fn with_arrays(value: &impl Serialize, arrays: &[(&str, JsValue)]) -> JsValue {
    let object = to_js(value);
    arrays.iter().for_each(|(key, array)| set(&object, key, array));
    object
}

fn sparse(matrix: &mut SparseMatrix) -> JsValue {
    let arrays = [
        ("indptr", typed_indices(&mut matrix.indptr)),
        ("indices", typed_indices(&mut matrix.indices)),
        ("data", typed(&mut matrix.data)),
    ];
    with_arrays(matrix, &arrays)
}

fn throw(error: Error) -> JsValue {
    to_js(&error)
}

#[wasm_bindgen]
pub fn presets() -> Vec<String> {
    Scenario::presets().map(String::from).collect()
}

#[wasm_bindgen(js_name = resolveText)]
pub fn resolve_text(json: &str) -> Thrown<String> {
    Ok(Scenario::from_json(json).map_err(throw)?.to_json())
}

#[wasm_bindgen(js_name = resolveBytes)]
pub fn resolve_bytes(bytes: &[u8]) -> Thrown<String> {
    Ok(Scenario::from_bytes(bytes).map_err(throw)?.to_json())
}

#[wasm_bindgen]
pub fn merge(base: &str, changes: &str) -> Thrown<String> {
    let merged = Scenario::from_json(base).and_then(|base| base.with_json(changes));
    Ok(merged.map_err(throw)?.to_json())
}

#[wasm_bindgen]
pub struct Solver(Simulation);

#[wasm_bindgen]
impl Solver {
    #[wasm_bindgen(constructor)]
    pub fn new(json: &str) -> Thrown<Solver> {
        Scenario::from_json(json).and_then(Simulation::new).map(Solver).map_err(throw)
    }

    #[wasm_bindgen(unchecked_return_type = "Report")]
    pub fn step(&mut self) -> Thrown<JsValue> {
        Ok(to_js(&self.0.step().map_err(throw)?))
    }

    #[wasm_bindgen(unchecked_return_type = "State")]
    pub fn state(&self) -> JsValue {
        let mut state = self.0.state();
        let drops = Array::new();
        for mut drop in take(&mut state.drops) {
            let arrays =
                [("nodes", typed(&mut drop.nodes)), ("curvature", typed(&mut drop.curvature))];
            drops.push(&with_arrays(&drop, &arrays));
        }
        with_arrays(&state, &[("drops", drops.into())])
    }

    pub fn scenario(&self) -> String {
        self.0.scenario().to_json()
    }

    #[wasm_bindgen(js_name = startOver)]
    pub fn start_over(&mut self, json: &str) -> Thrown<()> {
        Scenario::from_json(json).and_then(|scenario| self.0.start_over(scenario)).map_err(throw)
    }

    pub fn update(&mut self, changes: &str) -> Thrown<()> {
        let scenario = self.0.scenario().with_json(changes).map_err(throw)?;
        let apply = if names_drops(changes) { Simulation::restart } else { Simulation::update };
        apply(&mut self.0, scenario).map_err(throw)
    }

    #[wasm_bindgen(js_name = velocityAt)]
    pub fn velocity_at(&mut self, points: &[f64]) -> Thrown<Vec<f64>> {
        self.0.velocity_at(points).map_err(throw)
    }

    #[wasm_bindgen(js_name = pressureAt)]
    pub fn pressure_at(&mut self, points: &[f64]) -> Thrown<Vec<f64>> {
        self.0.pressure_at(points).map_err(throw)
    }

    pub fn advect(&mut self, points: &[f64], duration: f64) -> Thrown<Vec<f64>> {
        self.0.advect(points, duration).map_err(throw)
    }

    #[wasm_bindgen(unchecked_return_type = "MeshState")]
    pub fn mesh(&self) -> JsValue {
        let mut mesh = self.0.mesh();
        let arrays = [
            ("vertices", typed(&mut mesh.vertices)),
            ("triangles", typed_indices(&mut mesh.triangles)),
            ("inside", typed(&mut mesh.inside)),
        ];
        with_arrays(&mesh, &arrays)
    }

    #[wasm_bindgen(unchecked_return_type = "Matrices")]
    pub fn matrices(&self) -> JsValue {
        let mut matrices = self.0.matrices();
        let places = [("at", typed(&mut matrices.unknowns.at))];
        let parts = [
            ("stokes", sparse(&mut matrices.stokes)),
            ("coupling", sparse(&mut matrices.coupling)),
            ("load", typed(&mut matrices.load)),
            ("flux", typed(&mut matrices.flux)),
            ("unknowns", with_arrays(&matrices.unknowns, &places)),
        ];
        let object = js_sys::Object::new().into();
        parts.iter().for_each(|(key, part)| set(&object, key, part));
        object
    }

    #[wasm_bindgen(unchecked_return_type = "Timings")]
    pub fn timings(&self) -> JsValue {
        to_js(&self.0.timings())
    }

    pub fn snapshot(&self) -> Vec<u8> {
        self.0.snapshot()
    }

    pub fn restore(bytes: &[u8]) -> Thrown<Solver> {
        Simulation::restore(bytes).map(Solver).map_err(throw)
    }

    #[wasm_bindgen(unchecked_return_type = "Warning[]")]
    pub fn warnings(&self) -> JsValue {
        to_js(&self.0.warnings())
    }
}
