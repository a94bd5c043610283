use std::collections::HashMap;
use std::fs;

use ldpack::{ErrorKind, Format, ReadOptions};
use serde_json::Value;
use serde_json::value::RawValue;

use super::{data, lines, text};
use crate::support::oracle::{tokens, values};
use crate::support::*;

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn json_test_suite() {
    let (mut accepted, mut refused, mut either) = (0, 0, 0);
    for entry in fs::read_dir(data("suites/json")).unwrap() {
        let entry = entry.unwrap();
        let (name, input) =
            (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap());
        match (&name[..2], from(Format::Json, &input)) {
            ("y_", Ok(json)) => {
                assert_eq!(tokens(&json), tokens(str::from_utf8(&input).unwrap()), "{name}");
                accepted += 1;
            }
            ("n_", Err(_)) => refused += 1,
            ("i_", _) => either += 1,
            _ => continue,
        }
        assert_chunking_is_invisible(&ReadOptions::new().format(Format::Json), &input);
    }
    assert_eq!((accepted, refused, either), (95, 186, 35));
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn cbor_appendix_a() {
    let cases: Vec<HashMap<String, Box<RawValue>>> =
        serde_json::from_str(&text("suites/cbor/appendix_a.json")).unwrap();
    let (mut with_json, mut converted, mut refused) = (0, 0, 0);
    for case in &cases {
        let cbor = bytes(case["hex"].get().trim_matches('"'));
        match (case.get("decoded"), from(Format::Cbor, &cbor)) {
            (Some(expected), json) => {
                assert_eq!(tokens(&json.unwrap()), tokens(expected.get()));
                if case["roundtrip"].get() == "true" {
                    assert_eq!(to(Format::Cbor, expected.get()).unwrap(), cbor, "{expected}");
                }
                with_json += 1;
            }
            (None, Ok(_)) => converted += 1,
            (None, Err(error)) => {
                assert!(error.kind() == ErrorKind::Unsupported || cbor == [0xF8, 0x18], "{error}");
                refused += 1;
            }
        }
    }
    // Refused: nine floats that are not finite, `undefined` and three simple values.
    assert_eq!((with_json, converted, refused), (59, 10, 13));
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn cbor_that_is_not_well_formed() {
    let cases: Vec<Value> =
        serde_json::from_str(&text("suites/cbor/not_well_formed.json")).unwrap();
    assert_eq!(cases.len(), 94);
    for case in cases {
        let cbor = bytes(case["hex"].as_str().unwrap());
        assert!(from(Format::Cbor, &cbor).is_err(), "{case}");
        assert_chunking_is_invisible(&ReadOptions::new().format(Format::Cbor), &cbor);
    }
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn exi4json_vectors() {
    for (file, count) in
        [("basic", 181), ("real", 40), ("gaps", 21), ("invalid", 41), ("decode", 44)]
    {
        let cases = lines(&format!("vectors/exi4json/{file}.ndjson"));
        let cases = cases.iter().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let cases: Vec<Value> = cases.filter(|case| case.get("options").is_none()).collect();
        assert_eq!(cases.len(), count, "{file}");
        for case in cases {
            let (name, exi) = (&case["name"], case["exi"].as_str().map(bytes));
            match (case["json"].as_str(), &exi) {
                (Some(json), Some(exi)) => {
                    assert_eq!(values(&from(Format::Exi, exi).unwrap()), values(json), "{name}");
                    assert!(file == "decode" || to(Format::Exi, json).unwrap() == *exi, "{name}");
                }
                (Some(json), None) => assert!(to(Format::Exi, json).is_err(), "{name}"),
                (None, exi) => assert!(from(Format::Exi, exi.as_ref().unwrap()).is_err(), "{name}"),
            }
            if let Some(exi) = exi.filter(|exi| exi.len() < 500) {
                assert_chunking_is_invisible(&ReadOptions::new().format(Format::Exi), &exi);
            }
        }
    }
}
