//! The JSON parser, against serde_json; and the dense encoder, which reads minified text itself.

use ldpack::{Encoder, ErrorKind, Format, WriteOptions};
use serde_json::Value;

use crate::samples::{DOCUMENTS, encode};
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "json", property, seeds };

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let indented =
        DOCUMENTS.iter().map(|json| encode(WriteOptions::new(Format::Json).pretty(true), json));
    let texts = indented.step_by(2).chain(DOCUMENTS.iter().map(|json| json.clone().into_bytes()));
    texts.map(|text| (Settings::default(), text)).collect()
}

fn property(settings: Settings, input: &[u8]) {
    let outcome = decoder::check_format(Format::Json, settings, input);
    if settings.has(Settings::SEQUENCE) {
        return;
    }
    let has_byte_order_mark = input.windows(3).any(|bytes| bytes == b"\xEF\xBB\xBF");
    match (&outcome[0], serde_json::from_slice::<Value>(input)) {
        (Ok(json), Ok(expected)) => {
            assert_eq!(serde_json::from_str::<Value>(json).unwrap(), expected)
        }
        // serde_json has narrower limits, on depth and on the range of numbers.
        (Ok(json), Err(_)) => {
            assert!(has_byte_order_mark || serde_json::from_str::<Value>(json).is_err())
        }
        (Err(error), Ok(_)) => assert_eq!(error.kind(), ErrorKind::Limit),
        (Err(_), Err(_)) => {}
    }

    let writing = settings.writing(Format::Dense).limits(settings.limits());
    let direct = Encoder::new(writing.clone()).unwrap().encode(input).map(<[u8]>::to_vec);
    match &outcome[0] {
        Ok(json) => assert_eq!(direct.ok(), decoder::round_trip(json, writing)),
        Err(error) => assert_eq!(direct.unwrap_err().to_string(), error.to_string()),
    }
}
