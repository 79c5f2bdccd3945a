//! The bytes of a snapshot: a signature, the format's version, the scenario as JSON, a stream of
//! numbers, and an Adler-32 checksum of all that. Everything is little-endian.

use crate::{
    error::{Error, ErrorCode, Result},
    interface::Point,
};
use adler2::adler32_slice;

const SIGNATURE: &[u8; 12] = b"stokes-lab\r\n";
const VERSION: u32 = 1;

pub fn damaged() -> Error {
    let message =
        "The snapshot is damaged or cut short. Save it again, and copy it as a binary file.";
    Error::new(ErrorCode::InvalidArgument, message)
}

#[derive(Default)]
pub struct Writer(Vec<f64>);

impl Writer {
    pub fn count(&mut self, count: usize) {
        self.0.push(count as f64);
    }

    pub fn list(&mut self, values: &[f64]) {
        self.count(values.len());
        self.0.extend(values);
    }

    pub fn points(&mut self, points: &[Point]) {
        self.count(2 * points.len());
        self.0.extend(points.iter().flatten());
    }

    pub fn finish(self, scenario: &str) -> Vec<u8> {
        let length = scenario.len() as u32;
        let mut bytes =
            [&SIGNATURE[..], &VERSION.to_le_bytes(), &length.to_le_bytes(), scenario.as_bytes()]
                .concat();
        bytes.reserve_exact(8 * self.0.len() + 4);
        self.0.iter().for_each(|number| bytes.extend(number.to_le_bytes()));
        bytes.extend(adler32_slice(&bytes).to_le_bytes());
        bytes
    }
}

/// The scenario's JSON, and the numbers.
pub fn open(bytes: &[u8]) -> Result<(&[u8], Vec<f64>)> {
    let refuse = |message: String| Error::new(ErrorCode::InvalidArgument, message);
    let Some(rest) = bytes.strip_prefix(SIGNATURE) else {
        return Err(refuse(
            "These bytes are no stokes-lab snapshot, or its start is damaged.".into(),
        ));
    };
    let (content, checksum) = bytes.split_last_chunk().ok_or_else(damaged)?;
    let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let version = u32::from_le_bytes(*version);
    if version > VERSION {
        return Err(refuse(format!(
            "The snapshot has version {version}, but this stokes-lab reads up to {VERSION}. Use a newer release."
        )));
    }
    let parts = || {
        let (length, rest) = rest.split_last_chunk::<4>()?.0.split_first_chunk()?;
        let (scenario, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        let numbers: Vec<f64> =
            rest.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        let is_whole = u32::from_le_bytes(*checksum) == adler32_slice(content);
        (is_whole && numbers.iter().all(|number| number.is_finite())).then_some((scenario, numbers))
    };
    parts().ok_or_else(damaged)
}

/// Each method gives `None` if the numbers are not what it expects.
pub struct Reader<'a>(pub &'a [f64]);

impl<'a> Reader<'a> {
    pub fn count(&mut self) -> Option<usize> {
        let count = *self.0.split_off_first()?;
        (count.fract() == 0.0 && (0.0..2e9).contains(&count)).then_some(count as usize)
    }

    pub fn list(&mut self) -> Option<&'a [f64]> {
        let count = self.count()?;
        self.0.split_off(..count)
    }

    pub fn list_of(&mut self, count: usize) -> Option<&'a [f64]> {
        self.list().filter(|list| list.len() == count)
    }

    pub fn points(&mut self) -> Option<Vec<Point>> {
        Some(self.list()?.as_chunks().0.iter().map(|&pair| Point::from(pair)).collect())
    }
}
