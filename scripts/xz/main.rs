//! Packs the solver's wasm as xz, for the element's script.

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use std::{fs, io::Write};

/// Moves the byte after each `local.get`, `local.set` and `local.tee` to the end, in reverse. With
/// their variables' numbers out of the way, like pieces of code are equal, and xz packs them a
/// twentieth smaller. Data that only looks like those opcodes is moved too, and comes back all the
/// same: `www/solver/wasm.ts` undoes this.
fn with_locals_apart(module: &[u8]) -> Vec<u8> {
    let (mut code, mut locals, mut bytes) = (Vec::new(), Vec::new(), module.iter().copied());
    while let Some(byte) = bytes.next() {
        code.push(byte);
        if (0x20..=0x22).contains(&byte) {
            locals.extend(bytes.next());
        }
    }
    code.extend(locals.iter().rev());
    code
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, packed] = arguments.as_slice() else {
        return Err("usage: pack-xz MODULE.wasm PACKED.xz".into());
    };
    let mut options = XzOptions::with_preset(6);
    options.set_check_sum_type(CheckType::Crc32);
    options.lzma_options.nice_len = 128;
    // No context from a byte's position, since wasm's instructions are not aligned.
    options.lzma_options.pb = 0;
    let mut writer = XzWriter::new(Vec::new(), options)?;
    writer.write_all(&with_locals_apart(&fs::read(module)?))?;
    Ok(fs::write(packed, writer.finish()?)?)
}
