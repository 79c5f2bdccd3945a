//! Writes the JavaScript glue and types of a compiled solver, as `wasm-pack build --target web` does.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = arguments.as_slice() else {
        return Err("usage: bindings MODULE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true);
    // After a trap, the API needs a fresh instance.
    bindgen.reset_state_function(true);
    // The API always passes the module in. A default path would make bundlers look for that file.
    Ok(bindgen.omit_default_module_path(true).generate(folder)?)
}
