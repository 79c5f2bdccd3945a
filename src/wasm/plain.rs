//! The dispatch as two plain exports, for a host with no JavaScript: `python/stokes_lab/_solver.py`.
//!
//! Such a host gives each simulation an instance of the module to itself, and never runs
//! wasm-bindgen's start function. These exports then reach one import, the clock, which is the only
//! one that takes nothing and returns an `f64`.

use super::dispatch::{self, Answer, Block, Data, Held};
use crate::{clock, error::Error, json};
use bytemuck::cast_slice;
use serde::Serialize;
use std::cell::RefCell;

#[derive(Default)]
struct Exchange {
    held: Held,
    request: Vec<u8>,
    reply: Vec<u8>,
    /// Kept while the host reads its blocks.
    answer: Option<Answer>,
}

thread_local!(static EXCHANGE: RefCell<Exchange> = RefCell::default());

#[derive(Serialize)]
struct Header<'a> {
    data: &'a Data,
    /// The place, NumPy's name for the type, the address, and the length in bytes.
    blocks: Vec<(&'a str, &'a str, usize, usize)>,
    error: Option<Error>,
}

/// Where to write requests of up to `length` bytes, until this is called again.
#[unsafe(no_mangle)]
extern "C" fn plain_reserve(length: usize) -> *mut u8 {
    clock::leave_javascript();
    EXCHANGE.with_borrow_mut(|exchange| {
        exchange.request = vec![0; length];
        exchange.request.as_mut_ptr()
    })
}

/// Answers the request: three little-endian `i32`, then a method's name and its two arguments, of
/// those lengths. A negative one means that there is no second. They are no parameters, because
/// wasmtime's Python package takes longer over each than this does over a whole call.
///
/// The reply is a little-endian `u32`, and a [`Header`] as JSON of that length. It and the blocks
/// that it points to last until the next call.
#[unsafe(no_mangle)]
extern "C" fn plain_call() -> *const u8 {
    EXCHANGE.with_borrow_mut(|Exchange { held, request, reply, answer }| {
        *answer = None;
        let (lengths, rest) = request.split_at(12);
        let [name, first, second] = [0, 1, 2].map(|k| i32::from_le_bytes(lengths.as_chunks().0[k]));
        let (name, rest) = rest.split_at(name as usize);
        let (first, rest) = rest.split_at(first as usize);
        let second = usize::try_from(second).ok().map(|length| &rest[..length]);
        *reply = match dispatch::call(held, &String::from_utf8_lossy(name), first, second) {
            Ok(own) => encode(answer.insert(own), None),
            Err(error) => encode(&Data::Nothing.into(), Some(error)),
        };
        reply.as_ptr()
    })
}

fn encode(Answer { data, blocks }: &Answer, error: Option<Error>) -> Vec<u8> {
    let mut header = Header { data, blocks: Vec::new(), error };
    for (place, block) in blocks {
        let (kind, bytes): (_, &[u8]) = match block {
            Block::Numbers(values) => ("<f8", cast_slice(values)),
            Block::Indices(values) => ("<u4", cast_slice(values)),
            Block::Bytes(values) => ("u1", values),
        };
        header.blocks.push((place, kind, bytes.as_ptr() as usize, bytes.len()));
    }
    let header = json::write(&header);
    [&(header.len() as u32).to_le_bytes(), header.as_bytes()].concat()
}
