use ciborium::Value as Cbor;
use ldpack::{Format, Limits, ReadOptions, Reader, WriteOptions, Writer};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::documents::{damage, damaged, json, seeded};
use crate::support::oracle::{as_json, read_by_ciborium, tokens, values};
use crate::support::*;

fn cbor_value() -> impl Strategy<Value = Cbor> {
    let leaf = prop_oneof![
        Just(Cbor::Null),
        any::<bool>().prop_map(Cbor::from),
        (any::<i128>(), 0..128).prop_map(|(value, shift)| Cbor::from(value >> shift)),
        any::<f64>().prop_map(Cbor::from),
        any::<f32>().prop_map(Cbor::from),
        any::<i16>().prop_map(|value| Cbor::from(f64::from(value) / 64.0)),
        ".{0,40}".prop_map(Cbor::from),
    ];
    leaf.prop_recursive(3, 64, 30, |value| {
        let member = (".{0,8}".prop_map(Cbor::from), value.clone());
        prop_oneof![vec(value, 0..30).prop_map(Cbor::Array), vec(member, 0..30).prop_map(Cbor::Map)]
    })
}

/// Low enough for random documents to run into.
fn tight_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.max_depth, limits.max_string, limits.max_number) = (3, 24, 20);
    (limits.max_size, limits.max_tables) = (300, 400);
    limits
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_format_gives_back_the_values(json in json()) {
        prop_assert_eq!(&from(Format::Json, &json).unwrap(), &json);
        for (writing, reading) in setups(&CONTEXT) {
            let format = writing.get_format();
            let back = decode(reading, encode(writing, &json).unwrap()).unwrap();
            match format {
                Format::Exi => prop_assert_eq!(values(&back), values(&json)),
                Format::Cbor => prop_assert_eq!(tokens(&back), tokens(&json)),
                _ => prop_assert_eq!(&back, &json),
            }
        }
    }

    #[test]
    fn transcoding_between_formats_equals_going_through_json(json in json()) {
        for (source, reading) in setups(&CONTEXT) {
            let message = encode(source, &json).unwrap();
            let text = decode(reading.clone(), &message).unwrap();
            let mut reader = Reader::new(reading).unwrap();
            for (target, _) in setups(&CONTEXT) {
                let mut writer = Writer::new(target.clone()).unwrap();
                let direct = reader.transcode_message(&message, &mut writer).unwrap();
                prop_assert_eq!(direct, encode(target, &text).unwrap());
            }
        }
    }

    #[test]
    fn indented_json_holds_the_same(json in json()) {
        let indented = encode(WriteOptions::new(Format::Json).pretty(true), &json).unwrap();
        prop_assert_eq!(from(Format::Json, indented).unwrap(), json);
    }

    #[test]
    fn the_size_limit_counts_minified_json_exactly(json in json()) {
        let within = |max_size: usize| {
            let mut limits = Limits::default();
            limits.max_size = max_size as u64;
            decode(ReadOptions::new().format(Format::Json).limits(limits), format!(" {json} ")).is_ok()
        };
        prop_assert!(within(json.len()) && !within(json.len() - 1));
    }

    #[test]
    fn ciborium_reads_our_cbor(json in json()) {
        prop_assert_eq!(tokens(&read_by_ciborium(&to(Format::Cbor, &json).unwrap())), tokens(&json));
    }

    #[test]
    fn we_read_the_cbor_of_ciborium_and_write_the_same(value in cbor_value()) {
        let mut cbor = Vec::new();
        ciborium::into_writer(&value, &mut cbor).unwrap();
        let json = from(Format::Cbor, &cbor).unwrap();
        prop_assert_eq!(tokens(&json), tokens(&as_json(&value)));
        prop_assert_eq!(to(Format::Cbor, json).unwrap(), cbor);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn cutting_the_input_changes_neither_result_nor_error(
        json in json(),
        damage in damage(),
        (checksum, sequence, is_tight) in any::<(bool, bool, bool)>(),
    ) {
        let indented = WriteOptions::new(Format::Json).pretty(true);
        let binary = setups(&CONTEXT).into_iter().map(|(writing, reading)| (writing.checksum(checksum), reading));
        for (writing, reading) in binary.chain([(indented, ReadOptions::new())]) {
            let message = damaged(encode(writing, &json).unwrap(), &damage);
            let limits = if is_tight { tight_limits() } else { Limits::default() };
            assert_chunking_is_invisible(&reading.accept_json(true).sequence(sequence).limits(limits), &message);
        }
    }
}
