//! The bindings that `api` wraps: the only module that knows JavaScript exists.
//!
//! Scenarios cross as JSON text, so that files and objects meet the same reader. Errors cross as
//! plain `{ code, message, at }` objects.

use crate::{Error, ErrorCode, Scenario, Simulation, scenario::names_drops};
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
    serde_wasm_bindgen::to_value(value).expect_throw("plain data converts")
}

fn set(object: &JsValue, key: &str, value: &JsValue) {
    Reflect::set(object, &key.into(), value).expect_throw("a plain object takes any key");
}

/// Serde would make a plain array, one call a number. This copies once and empties `values`.
fn typed(values: &mut Vec<f64>) -> JsValue {
    Float64Array::from(&take(values)[..]).into()
}

fn throw(Error { code, message, at }: Error) -> JsValue {
    #[derive(Serialize)]
    struct Plain {
        code: ErrorCode,
        message: String,
        at: Option<[f64; 2]>,
    }
    to_js(&Plain { code, message, at })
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
            let (nodes, curvature) = (typed(&mut drop.nodes), typed(&mut drop.curvature));
            let object = to_js(&drop);
            set(&object, "nodes", &nodes);
            set(&object, "curvature", &curvature);
            drops.push(&object);
        }
        let object = to_js(&state);
        set(&object, "drops", &drops);
        object
    }

    pub fn scenario(&self) -> String {
        self.0.scenario().to_json()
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
        let (vertices, inside) = (typed(&mut mesh.vertices), typed(&mut mesh.inside));
        let triangles = Uint32Array::from(&take(&mut mesh.triangles)[..]);
        let object = to_js(&mesh);
        set(&object, "vertices", &vertices);
        set(&object, "triangles", &triangles);
        set(&object, "inside", &inside);
        object
    }

    #[wasm_bindgen(unchecked_return_type = "Warning[]")]
    pub fn warnings(&self) -> JsValue {
        to_js(&self.0.warnings())
    }
}
