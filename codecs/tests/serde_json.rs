//! Small, so that CI can build it again with serde_json's `arbitrary_precision`.

#![cfg(feature = "serde")]

use ldpack_codecs::serde::{EventQueue, to_events};
use ldpack_codecs::{Error, Format, ReadOptions, Reader, WriteOptions, Writer};
use serde::Deserialize;
use serde_json::Value;

fn read<'de, T: Deserialize<'de>>(json: &'de str) -> Result<T, Error> {
    EventQueue::default()
        .read_message(&mut Reader::new(ReadOptions::new().format(Format::Json))?, json.as_bytes())
}

#[test]
fn a_value_keeps_as_much_of_a_number_as_it_does_with_serde_json() {
    for json in ["[0,-1,1.5,1.10,1E2,-0.0]", "18446744073709551616", "0.10000000000000001", "1e500"]
    {
        let expected = serde_json::from_str::<Value>(json).ok();
        assert_eq!(read::<Value>(json).ok(), expected);
        let mut writer = Writer::new(WriteOptions::new(Format::Json)).unwrap();
        to_events(&expected, &mut writer).unwrap();
        assert_eq!(writer.output(), serde_json::to_vec(&expected).unwrap());
    }
}

#[test]
fn floats_reach_typed_fields_and_untagged_enums() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(untagged)]
    enum Reading {
        Level(f64),
    }
    assert_eq!(read::<(f64, Reading)>("[1.10,21.5]").unwrap(), (1.1, Reading::Level(21.5)));
}
