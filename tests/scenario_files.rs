//! Scenario files as people save them. Each gives the clean file's result, or the line and cause.
#![cfg(not(target_arch = "wasm32"))]

use stokes_lab::{ErrorCode, Scenario};

const CLEAN: &str = r#"{
  "preset": "shear",
  "mesh": {"h": 0.03125, "pressure": "P1+P0", "xfem": false},
  "gravity": [0, -0.5],
  "scheme": "bdf2",
  "dt": 0.01
}
"#;

#[track_caller]
fn assert_reads_as_clean(file: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(file.as_ref());
    assert_ne!(shown, CLEAN, "the variant must differ from the clean file");
    assert_eq!(Scenario::from_bytes(file.as_ref()), Ok(Scenario::from_json(CLEAN).unwrap()));
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, phrases: &[&str]) {
    let error = Scenario::from_bytes(file.as_ref()).unwrap_err();
    assert_eq!(error.code, ErrorCode::InvalidScenario, "{error}");
    for phrase in phrases {
        assert!(error.message.contains(phrase), "no {phrase:?} in: {error}");
    }
}

#[test]
fn encodings() {
    let marked = format!("\u{feff}{CLEAN}");
    assert_reads_as_clean(&marked);
    assert_eq!(Scenario::from_json(&marked), Scenario::from_json(CLEAN));
    for text in [CLEAN, &marked] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads_as_clean(text.encode_utf16().flat_map(order).collect::<Vec<_>>());
        }
    }
    // "Nürnberg" in Windows-1252.
    assert_reads_as_clean([b"// N\xfcrnberg\n", CLEAN.as_bytes()].concat());
    let utf32: Vec<u8> = marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert_reads_as_clean(utf32);
}

#[test]
fn line_endings_keep_the_result_and_the_line_numbers() {
    for ending in ["\r\n", "\r"] {
        assert_reads_as_clean(format!("// note\n{CLEAN}").replace('\n', ending));
        assert_refused(CLEAN.replace("0.01", "-1").replace('\n', ending), &["Line 6", "`dt`"]);
        assert_refused(CLEAN.replace("0.01", "1/32").replace('\n', ending), &["Line 6", "quotes"]);
    }
}

#[test]
fn comments_trailing_commas_and_javascript_habits() {
    assert_reads_as_clean(CLEAN.replace("\"shear\",", "\"shear\", // a \"note\"\n/* more */"));
    assert_reads_as_clean(CLEAN.replace("0.01", "0.01,").replace("-0.5", "-0.5,"));
    assert_reads_as_clean(CLEAN.replace('"', "'"));
    assert_reads_as_clean(format!("```json\n{CLEAN}```\n"));
    assert_reads_as_clean(CLEAN.replace("\"dt\": 0.01", "dt: .01"));
    assert_reads_as_clean(CLEAN.replace("  ", "\u{a0}\t"));
    assert_reads_as_clean(CLEAN.replace("\"dt\"", "\"$schema\": \"scenario.schema.json\", \"dt\""));
}

#[test]
fn values_in_quotes() {
    for written in ["0.01", "0,01", "0,010", ",01", "1e-2", "1,0E-2", "1/100", " 1 / 100 ", "+.01"]
    {
        assert_reads_as_clean(CLEAN.replace("0.01", &format!("\"{written}\"")));
    }
    assert_reads_as_clean(CLEAN.replace("0.03125", "\"1/32\""));
    assert_reads_as_clean(CLEAN.replace("-0.5", "\"\u{2212}0,5\""));
    assert_reads_as_clean(CLEAN.replace("false", "\"FALSE\""));
}

#[test]
fn numbers_that_are_unreadable_or_ambiguous() {
    assert_refused(CLEAN.replace("0.01", "\"1,000\""), &["Line 6", "`dt`", "1000 or 1.000"]);
    for written in ["", "fast", "0.01 s", "1/0", "0/0", "1/2/3", "1/inf", "NaN", "1,234.5"] {
        let file = CLEAN.replace("0.01", &format!("\"{written}\""));
        assert_refused(file, &["Line 6", "`dt`", "finite number"]);
    }
    for written in ["1e999", "NaN", "Infinity", "null", "true", "[1]"] {
        assert_refused(CLEAN.replace("0.01", written), &["Line 6", "`dt`", "number"]);
    }
    assert_refused(CLEAN.replace("0.01", "0,01"), &["Line 6", "needs quotes"]);
    assert_refused(CLEAN.replace("0.01", "0,5"), &["needs quotes"]);
    assert_refused(CLEAN.replace("-0.5", "-0,5"), &["Line 4", "`gravity`", "a list of 3"]);
}

#[test]
fn letter_case_and_stray_spaces() {
    assert_reads_as_clean(CLEAN.to_uppercase().replace("FALSE", "false"));
    assert_reads_as_clean(CLEAN.to_lowercase());
    assert_reads_as_clean(CLEAN.replace("\"scheme\": \"bdf2\"", "\"Scheme \": \" BDF2\""));
}

#[test]
fn a_misspelling_gets_the_nearest_valid_name() {
    assert_refused(CLEAN.replace("xfem", "xfme"), &["Line 3", "`mesh.xfme`", "mean `mesh.xfem`"]);
    assert_refused(CLEAN.replace("bdf2", "bdf"), &["Line 5", "`scheme`", "mean \"bdf2\""]);
    assert_refused(CLEAN.replace("shear", "rising bubble"), &["Line 2", "mean \"rising-bubble\""]);
    for (wrong, right) in [
        ("surface_tension", "surfaceTension"),
        ("tension", "surfaceTension"),
        ("presets", "preset"),
        ("drop", "drops"),
    ] {
        assert_refused(format!("{{\"{wrong}\": 1}}"), &[&format!("mean `{right}`")]);
    }
    let centre = r#"{"drops": [{"ellipse": {"centre": [0.5, 0.5], "semiAxes": [0.1, 0.1]}}]}"#;
    assert_refused(centre, &["mean `drops[0].ellipse.center`"]);
}

#[test]
fn a_word_that_is_near_no_name_gets_only_the_list() {
    for text in [r#"{"remarks": 1}"#, r#"{"preset": ""}"#, r#"{"h": 0.1}"#, r#"{"scheme": "rk4"}"#]
    {
        let message = Scenario::from_json(text).unwrap_err().message;
        assert!(!message.contains("Did you mean") && message.contains(", "), "{message}");
    }
}

#[test]
fn a_key_given_twice() {
    assert_refused(CLEAN.replace("\"dt\"", "\"scheme\": \"cn\", \"dt\""), &["Line 6", "twice"]);
    assert_refused(CLEAN.replace("\"xfem\"", "\"H\": 0.1, \"xfem\""), &["Line 3", "`mesh.H`"]);
}

#[test]
fn a_newer_version_is_named_before_its_unknown_keys() {
    assert_refused(r#"{"surfactant": 1, "version": 2}"#, &["`version` is 2", "newer release"]);
    assert_refused(r#"{"version": 0}"#, &["`version` must be 1"]);
    assert_refused(r#"{"version": 1.5}"#, &["`version`", "whole number"]);
}

#[test]
fn broken_files() {
    assert_refused("", &["empty"]);
    assert_refused(" // nothing\n", &["empty"]);
    assert_refused("[1, 2]", &["one JSON object"]);
    assert_refused(CLEAN.replace("\"bdf2\",", "\"bdf2\""), &["Line 5", "comma"]);
    assert_refused(CLEAN.replace("\"bdf2\"", "“bdf2”"), &["Line 5", "curly quotes"]);
    assert_refused(CLEAN.repeat(2), &["Line 8", "more than one"]);
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0", &["not valid JSON"]);
    for end in 0..CLEAN.trim_end().len() {
        assert_refused(&CLEAN[..end], &[]);
    }
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    assert_refused(format!("{{\"drops\": {}", "[".repeat(500_000)), &["nests this deep"]);
    assert_refused("{\"mesh\":".repeat(100_000), &["nests this deep"]);
}

#[test]
fn messages_stay_short_whatever_they_quote() {
    let long = "é".repeat(100_000);
    for file in [format!("{{\"{long}\": 1}}"), format!("{{\"scheme\": \"{long}\"}}")] {
        assert!(Scenario::from_json(&file).unwrap_err().message.len() < 400);
    }
}

#[test]
fn a_file_may_have_one_megabyte() {
    let padded = |bytes: usize| format!("{{}}{}", " ".repeat(bytes - 2));
    assert!(Scenario::from_bytes(padded(1 << 20).as_bytes()).is_ok());
    let over = padded((1 << 20) + 1);
    assert_eq!(Scenario::from_bytes(over.as_bytes()).unwrap_err().code, ErrorCode::TooLarge);
    assert_eq!(Scenario::from_json(&over).unwrap_err().code, ErrorCode::TooLarge);
}
