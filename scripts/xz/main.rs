//! Packs the solver's wasm as xz, for the element's script.

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use std::{fs, io::Write};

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
    writer.write_all(&fs::read(module)?)?;
    Ok(fs::write(packed, writer.finish()?)?)
}
