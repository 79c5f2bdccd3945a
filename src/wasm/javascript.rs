//! The dispatch as `api/core.ts` calls it. Errors are thrown as plain objects.

use super::dispatch::{self, Answer, Block, Held};
use js_sys::{Float64Array, Reflect, Uint8Array, Uint32Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start, private)]
fn start() {
    console_error_panic_hook::set_once();
}

/// The place of one simulation, which JavaScript's garbage collector frees.
#[wasm_bindgen]
#[derive(Default)]
pub struct Solver(Held);

#[wasm_bindgen]
impl Solver {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn call(
        &mut self,
        method: &str,
        first: &[u8],
        second: Option<Vec<u8>>,
    ) -> Result<JsValue, JsValue> {
        let Answer { data, blocks } = dispatch::call(&mut self.0, method, first, second.as_deref())
            .map_err(|error| to_js(&error))?;
        Ok(blocks
            .iter()
            .fold(to_js(&data), |whole, (place, block)| put(whole, place, typed(block))))
    }
}

fn to_js(value: &impl Serialize) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::new()
        .serialize_missing_as_null(true)
        .serialize_maps_as_objects(true);
    value.serialize(&serializer).expect_throw("plain data converts")
}

fn typed(block: &Block) -> JsValue {
    match block {
        Block::Numbers(values) => Float64Array::from(&values[..]).into(),
        Block::Indices(values) => Uint32Array::from(&values[..]).into(),
        Block::Bytes(values) => Uint8Array::from(&values[..]).into(),
    }
}

/// `whole`, with `part` at that place in it.
fn put(whole: JsValue, place: &str, part: JsValue) -> JsValue {
    if place.is_empty() {
        return part;
    }
    let (key, rest) = place.split_once('.').unwrap_or((place, ""));
    let key = JsValue::from(key);
    let inner = Reflect::get(&whole, &key).expect_throw("a place lies in an object");
    Reflect::set(&whole, &key, &put(inner, rest, part)).expect_throw("an object takes any key");
    whole
}
