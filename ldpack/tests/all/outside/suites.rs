use std::collections::HashMap;
use std::fs;

use ldpack::{ErrorKind, ExiOptions, Format, ReadOptions, WriteOptions};
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush};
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

fn exi_options(stated: &Value) -> ExiOptions {
    let number = |name: &str| stated[name].as_u64().map(|number| u32::try_from(number).unwrap());
    let mut exi = ExiOptions::default();
    exi.alignment = stated["alignment"].as_str().unwrap_or("bit-packed").parse().unwrap();
    exi.block_size = number("blockSize").map_or(exi.block_size, |size| size.try_into().unwrap());
    exi.value_max_length = number("valueMaxLength");
    exi.value_partition_capacity = number("valuePartitionCapacity");
    exi.cookie = stated["cookie"] == true;
    exi.header_options = stated.is_object().then(|| stated["headerOptions"] == true);
    exi.schema_id = stated["schemaId"] == "exi4json";
    exi
}

/// The DEFLATE streams that make up `body`, inflated, in hex.
fn inflated_runs(mut body: &[u8]) -> Option<Value> {
    let mut runs = Vec::new();
    while !body.is_empty() {
        let mut run = vec![0; 1 << 16];
        let mut state = InflateState::new_boxed(DataFormat::Raw);
        let outcome = inflate(&mut state, body, &mut run, MZFlush::Finish);
        outcome.status.ok()?;
        runs.push(hex::encode(&run[..outcome.bytes_written]));
        body = &body[outcome.bytes_consumed..];
    }
    Some(runs.into())
}

/// Deflaters differ, so with compression the header and the inflated runs must be the same.
fn assert_same_exi(ours: &[u8], theirs: &[u8], case: &Value) {
    let name = &case["name"];
    let Some(runs) = case.get("runs") else { return assert_eq!(ours, theirs, "{name}") };
    let header_len = (0..theirs.len())
        .find(|&len| inflated_runs(&theirs[len..]).as_ref() == Some(runs))
        .unwrap();
    assert_eq!(ours[..header_len], theirs[..header_len], "{name}");
    assert_eq!(inflated_runs(&ours[header_len..]).as_ref(), Some(runs), "{name}");
}

#[test]
#[ignore = "needs LDPACK_TEST_DATA"]
fn exi4json_vectors() {
    let is_standard = |case: &Value| {
        case["options"]["knownNames"].is_null() && case["options"]["sharedStrings"].is_null()
    };
    for (file, count) in [
        ("basic", 181),
        ("real", 40),
        ("options", 51),
        ("gaps", 21),
        ("invalid", 41),
        ("decode", 47),
    ] {
        let cases = lines(&format!("vectors/exi4json/{file}.ndjson"));
        let cases = cases.iter().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let cases: Vec<Value> = cases.filter(is_standard).collect();
        assert_eq!(cases.len(), count, "{file}");
        for case in cases {
            let (name, exi) = (&case["name"], case["exi"].as_str().map(bytes));
            let options = exi_options(&case["options"]);
            let mut reading = ReadOptions::new().format(Format::Exi);
            if options.header_options == Some(false) {
                reading = reading.exi(options);
            }
            let read = |exi: &Vec<u8>| decode(reading.clone(), exi);
            let write = |json| encode(WriteOptions::new(Format::Exi).exi(options), json);
            match (case["json"].as_str(), &exi) {
                (Some(json), Some(exi)) => {
                    assert_eq!(values(&read(exi).unwrap()), values(json), "{name}");
                    if file != "decode" {
                        assert_same_exi(&write(json).unwrap(), exi, &case);
                    }
                }
                (Some(json), None) => assert!(write(json).is_err(), "{name}"),
                (None, exi) => assert!(read(exi.as_ref().unwrap()).is_err(), "{name}"),
            }
            if let Some(exi) = exi.filter(|exi| exi.len() < 500 || file == "options") {
                assert_chunking_is_invisible(&reading, &exi);
            }
        }
    }
}
