//! The one writer of JSON.

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use std::io;

/// Compact JSON, with the shortest digits that read back to the same bits.
pub fn write(value: &impl Serialize) -> String {
    /// serde_json's own number printer would be a second one in the wasm module: 12 kB packed.
    struct StdFloats;

    impl Formatter for StdFloats {
        fn write_f64<W: ?Sized + io::Write>(&mut self, out: &mut W, value: f64) -> io::Result<()> {
            out.write_all(format!("{value:?}").as_bytes())
        }
    }

    /// A bare `Vec` would have its growth inlined at every comma and bracket.
    struct Text(Vec<u8>);

    impl Text {
        #[inline(never)]
        fn push(&mut self, bytes: &[u8]) {
            self.0.extend_from_slice(bytes);
        }
    }

    impl io::Write for Text {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.push(bytes);
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut text = Text(Vec::new());
    let mut serializer = Serializer::with_formatter(&mut text, StdFloats);
    value.serialize(&mut serializer).expect("our types have only string keys");
    String::from_utf8_lossy(&text.0).into()
}
