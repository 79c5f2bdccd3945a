//! Packs the solver's wasm as xz, for the element's script.

use lzma_rust2::{CheckType, XzOptions, XzWriter};
use std::{fs, io::Write};

/// Moves two kinds of operand out of the code: the variable after each `local.get`, `local.set` and
/// `local.tee`, and the offset after each load's or store's alignment. Like pieces of code are then
/// equal, and xz packs them a twelfth smaller. Data that only looks like those instructions is moved
/// too, and comes back all the same: `www/solver/wasm.ts` undoes this.
///
/// The result is the code's length in four bytes, the code, the offsets, and the variables in reverse.
fn with_operands_apart(module: &[u8]) -> Vec<u8> {
    let (mut code, mut offsets, mut locals) = (Vec::new(), Vec::new(), Vec::new());
    let mut bytes = module.iter().copied();
    while let Some(byte) = bytes.next() {
        code.push(byte);
        match code[..] {
            [.., 0x20..=0x22] => locals.extend(bytes.next()),
            [.., 0x28..=0x3e, 0..=3] | [.., 0xfd, 0..=0x0b, 0..=4] => {
                for byte in bytes.by_ref() {
                    offsets.push(byte);
                    if byte < 0x80 {
                        break;
                    }
                }
            }
            _ => {}
        }
    }
    locals.reverse();
    [&(code.len() as u32).to_le_bytes(), &code[..], &offsets, &locals].concat()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, packed] = arguments.as_slice() else {
        return Err("usage: pack-xz MODULE.wasm PACKED.xz".into());
    };
    let mut options = XzOptions::with_preset(6);
    // A checksum would delay every figure. The browser validates the module, and the page tests it.
    options.set_check_sum_type(CheckType::None);
    options.lzma_options.nice_len = 128;
    // No context from a byte's position, since wasm's instructions are not aligned.
    options.lzma_options.pb = 0;
    let mut writer = XzWriter::new(Vec::new(), options)?;
    writer.write_all(&with_operands_apart(&fs::read(module)?))?;
    Ok(fs::write(packed, writer.finish()?)?)
}
