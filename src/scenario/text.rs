//! Scenario files as people save them: JSON with comments, and typed numbers.

use crate::error::{Error, ErrorCode, Result};
use jsonc_parser::{CollectOptions, ParseOptions, ast::Value, errors::ParseErrorKind};

const MAX_BYTES: usize = 1 << 20;

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorCode::InvalidScenario, message)
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let message = format!(
        "The scenario has {bytes} bytes, and the limit is 1 MB ({MAX_BYTES} bytes). \
         Check that it is the right file, or use fewer polygon points."
    );
    Err(Error::new(ErrorCode::TooLarge, message))
}

/// Drops a byte-order mark, and a Markdown fence that was copied along. Line numbers stay.
pub(super) fn unwrap(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}');
    let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    fenced.map_or(text, |code| code.trim_start_matches(|c: char| c.is_ascii_alphanumeric()))
}

/// Parses a JSON object that may have comments and trailing commas.
pub(super) fn parse(json: &str) -> Result<Value<'_>> {
    // With missing commas allowed, a stray space would make two numbers of one.
    let options = ParseOptions {
        allow_missing_commas: false,
        allow_hexadecimal_numbers: false,
        ..Default::default()
    };
    let example = r#"It should be one JSON object, such as {"preset": "ellipse"}."#;
    match jsonc_parser::parse_to_ast(json, &CollectOptions::default(), &options) {
        Ok(parsed) => match parsed.value {
            Some(root @ Value::Object(_)) => Ok(root),
            Some(_) => Err(invalid(format!("The scenario does not start with {{. {example}"))),
            None => Err(invalid(format!("The scenario is empty. {example}"))),
        },
        Err(error) => {
            let (mut offset, cause) = (error.range().start, error.kind());
            if let ParseErrorKind::ExpectedColonAfterObjectKey = cause {
                // The parser points at what follows the key, which may be on a later line.
                offset = json.get(..offset).map_or(offset, |before| before.trim_end().len());
            }
            let line = line_at(json, offset);
            let remedy = syntax_remedy(line_around(json, offset), cause);
            Err(invalid(format!("Line {line} is not valid JSON: {cause}. {remedy}")))
        }
    }
}

fn line_around(text: &str, offset: usize) -> &str {
    let start = text.get(..offset).and_then(|before| before.rfind(['\n', '\r']));
    text[start.map_or(0, |end| end + 1)..].split(['\n', '\r']).next().unwrap_or_default()
}

fn syntax_remedy(line: &str, cause: &ParseErrorKind) -> &'static str {
    let between_digits = |marks: &[u8]| {
        let mut triples = line.as_bytes().windows(3);
        triples.any(|w| w[0].is_ascii_digit() && marks.contains(&w[1]) && w[2].is_ascii_digit())
    };
    match cause {
        ParseErrorKind::UnterminatedArray | ParseErrorKind::UnterminatedObject => {
            "A closing bracket is missing; the text may have been cut short."
        }
        ParseErrorKind::NestingDepthExceeded => "No scenario nests this deep; check the file.",
        _ if line.contains(['“', '”', '„', '‘', '’']) => {
            "Replace curly quotes by straight ones."
        }
        _ if between_digits(b"/") || (between_digits(b",") && !line.contains('[')) => {
            r#"A fraction or a decimal comma needs quotes, as in "1/32" or "0,01"."#
        }
        _ => "Check the commas, quotes and brackets there.",
    }
}

/// The line of a byte offset, from 1, whether lines end in LF, CRLF or CR.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_line =
        |&i: &usize| bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'));
    1 + (0..offset.min(bytes.len())).filter(ends_line).count()
}

/// Whether someone's `word` is our `name`, but for letter case and surrounding space.
pub(super) fn is_name(word: &str, name: &str) -> bool {
    word.trim().eq_ignore_ascii_case(name)
}

/// An object's value under a key.
pub(super) fn member<'a>(object: &'a Value<'a>, key: &str) -> Option<&'a Value<'a>> {
    let mut properties = object.as_object()?.properties.iter();
    properties.find(|property| is_name(property.name.as_str(), key)).map(|found| &found.value)
}

/// Why typed text is no number.
pub(super) enum BadNumber {
    Unreadable,
    /// `1,000` is a thousand to some and one to others.
    Ambiguous,
}

/// Reads a finite number as people type it: `0.01`, `0,01`, `1e-2` or `1/100`.
pub(super) fn number(text: &str) -> std::result::Result<f64, BadNumber> {
    let value = match text.split_once('/') {
        Some((numerator, denominator)) => decimal(numerator)? / decimal(denominator)?,
        None => decimal(text)?,
    };
    if value.is_finite() { Ok(value) } else { Err(BadNumber::Unreadable) }
}

fn decimal(text: &str) -> std::result::Result<f64, BadNumber> {
    let text = text.trim().replace('\u{2212}', "-");
    if let Some((whole, rest)) = text.trim_start_matches(['+', '-']).split_once(',') {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let leads = (1..=3).contains(&whole.len()) && digits(whole) && !whole.starts_with('0');
        if leads && rest.len() == 3 && digits(rest) {
            return Err(BadNumber::Ambiguous);
        }
    }
    let value = text.replace(',', ".").parse::<f64>().ok();
    value.filter(|value| value.is_finite()).ok_or(BadNumber::Unreadable)
}
