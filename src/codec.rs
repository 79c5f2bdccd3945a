//! The bytes of a snapshot: a signature, the format's version, the scenario as JSON, sections, and an
//! Adler-32 checksum of all that. Everything is little-endian.
//!
//! A section is a tag of four letters, a count, and that many numbers. One whose tag is in lower case
//! is a cache, which a reader may discard. The meaning of a released tag never changes.

use crate::{
    error::{Error, ErrorCode, Result},
    interface::{Interface, Point, Region, Surface},
    scenario::{Geometry, MAX_DROPS, MeshKind, Scenario},
};
use adler2::adler32_slice;

const SIGNATURE: &[u8; 12] = b"stokes-lab\r\n";
const VERSION: u32 = 2;

pub type Tag = [u8; 4];

fn refuse(message: impl Into<String>) -> Error {
    Error::new(ErrorCode::InvalidArgument, message)
}

pub fn damaged() -> Error {
    refuse("The snapshot is damaged or cut short. Save it again, and copy it as a binary file.")
}

#[derive(Default)]
pub struct Sections(Vec<(Tag, Writer)>);

impl Sections {
    pub fn add(&mut self, tag: Tag) -> &mut Writer {
        let last = self.0.len();
        self.0.push((tag, Writer::default()));
        &mut self.0[last].1
    }

    pub fn into_bytes(self, scenario: &Scenario) -> Vec<u8> {
        let json = scenario.to_json();
        let length = json.len() as u32;
        let mut bytes =
            [&SIGNATURE[..], &VERSION.to_le_bytes(), &length.to_le_bytes(), json.as_bytes()]
                .concat();
        bytes.reserve_exact(self.0.iter().map(|(_, part)| 8 + 8 * part.0.len()).sum::<usize>() + 4);
        for (tag, Writer(numbers)) in self.0 {
            bytes.extend(tag);
            bytes.extend((numbers.len() as u32).to_le_bytes());
            numbers.iter().for_each(|number| bytes.extend(number.to_le_bytes()));
        }
        bytes.extend(adler32_slice(&bytes).to_le_bytes());
        bytes
    }

    /// The scenario and the sections of a snapshot of any released format.
    pub fn open(bytes: &[u8]) -> Result<(Scenario, Self)> {
        let Some(rest) = bytes.strip_prefix(SIGNATURE) else {
            return Err(refuse("These bytes are no stokes-lab snapshot, or its start is damaged."));
        };
        let (content, checksum) = bytes.split_last_chunk().ok_or_else(damaged)?;
        let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
        let version = u32::from_le_bytes(*version);
        if version > VERSION {
            return Err(refuse(format!(
                "The snapshot has version {version}, but this stokes-lab reads up to {VERSION}. Use a newer release."
            )));
        }
        let is_whole = u32::from_le_bytes(*checksum) == adler32_slice(content);
        let parts = rest.split_last_chunk::<4>().and_then(|(rest, _)| counted(rest, 1));
        let (json, rest) = parts.filter(|_| is_whole).ok_or_else(damaged)?;
        let scenario = Scenario::from_json(&String::from_utf8_lossy(json))?;
        let sections =
            if version == 1 { Self::of_format_1(rest, &scenario) } else { Self::of(rest) };
        Ok((scenario, sections.ok_or_else(damaged)?))
    }

    fn of(mut bytes: &[u8]) -> Option<Self> {
        let mut sections = Self::default();
        while let Some((tag, rest)) = bytes.split_first_chunk() {
            let (content, rest) = counted(rest, 8)?;
            (sections.add(*tag).0, bytes) = (numbers(content)?, rest);
        }
        Some(sections)
    }

    /// Format 1 is these sections run together. In a shape, `n` is a number, `l` a list, and `c` a
    /// count of lists followed by them.
    fn of_format_1(bytes: &[u8], scenario: &Scenario) -> Option<Self> {
        let flow = match (scenario.inertia, scenario.mesh.kind) {
            (true, _) => (b"MOTN", "llll"),
            (_, MeshKind::Fitted) => (b"MESH", "llll"),
            (_, MeshKind::Unfitted) => (b"reus", "ccl"),
        };
        let (numbers, mut sections) = (numbers(bytes)?, Self::default());
        let mut reader = Reader(&numbers);
        for (tag, shape) in [
            (b"TIME", "nll"),
            (b"CURV", "cl"),
            (b"BOOK", "nl"),
            (b"fore", "clcl"),
            (b"FLOW", "cl"),
            flow,
        ] {
            let start = reader.0;
            for part in shape.bytes() {
                let count = if part == b'l' { 1 } else { reader.count()? };
                for _ in 0..if part == b'n' { 0 } else { count } {
                    reader.list()?;
                }
            }
            sections.add(*tag).0 = start[..start.len() - reader.0.len()].to_vec();
        }
        sections.add(*b"wind").0 = reader.0.to_vec();
        Some(sections)
    }

    /// Takes a section out. `None` if it is missing, or `read` cannot make sense of it.
    pub fn read<T>(&mut self, tag: Tag, read: impl FnOnce(&mut Reader) -> Option<T>) -> Option<T> {
        let index = self.0.iter().position(|section| section.0 == tag)?;
        read(&mut Reader(&self.0.remove(index).1.0))
    }

    /// Refuses to go on without a section that was not read, unless it is a cache.
    pub fn close(self) -> Result<()> {
        if self.0.iter().all(|(tag, _)| tag[0].is_ascii_lowercase()) {
            return Ok(());
        }
        Err(refuse(
            "The snapshot has a part that this stokes-lab does not know. Use a newer release.",
        ))
    }
}

/// The items of this size that a leading count announces, and what follows them.
fn counted(bytes: &[u8], size: usize) -> Option<(&[u8], &[u8])> {
    let (count, rest) = bytes.split_first_chunk()?;
    rest.split_at_checked((u32::from_le_bytes(*count) as usize).checked_mul(size)?)
}

fn numbers(bytes: &[u8]) -> Option<Vec<f64>> {
    let numbers: Vec<f64> =
        bytes.as_chunks().0.iter().map(|&one| f64::from_le_bytes(one)).collect();
    numbers.iter().all(|number| number.is_finite()).then_some(numbers)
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

    pub fn curve(&mut self, curve: &Interface) {
        self.count(curve.ranges.len());
        curve.drops().for_each(|outline| self.points(outline));
    }
}

/// Each method gives `None` if the numbers are not what it expects.
pub struct Reader<'a>(&'a [f64]);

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

    pub fn curve(&mut self, geometry: Geometry, region: &Region) -> Option<Interface> {
        let count = self.count().filter(|count| (1..=MAX_DROPS).contains(count))?;
        let outlines = (0..count).map(|_| self.points().filter(|nodes| nodes.len() > 2));
        let curve = Interface::new(geometry, outlines.collect::<Option<Vec<_>>>()?);
        curve.check(region).is_ok().then_some(curve)
    }
}
