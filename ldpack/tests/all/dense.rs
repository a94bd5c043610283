use ldpack::{Context, ContextBuilder, Format, Limits, ReadOptions, WriteOptions};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::documents::{damage, damaged, json, seeded};
use crate::support::*;

fn contexts() -> [Context; 3] {
    [Context::builtin(), CONTEXT.clone(), context_of(&["0"])]
}

#[test]
fn the_spelling_of_numbers_and_dates_and_duplicate_keys_come_back() {
    let documents = [
        r#"{"a":1,"a":1,"a":{"a":[]},"":""}"#,
        "[0,-0,-0.0,1.0,1.00,1E2,1e+02,1e500,0.10000000000000001,18446744073709551616]",
        "[9999999999999999999,9999999999999999998,0.00000000000000001,-1000.25,-1000.5]",
        r#"["2020-01-31","1969-12-31T23:59:59+00:00","2020-01-31T10:00:00.000Z","2016-12-31 23:59:60"]"#,
        r#"["0000-01-01T00:00","9999-12-31T23:59:59.123456Z","2021-02-29","2020-1-1"]"#,
        r#"["6BA7B810-9DAD-11D1-80B4-00C04FD430C8","6ba7b810-9dad-41d1-80b4-00C04FD430C8"]"#,
        r#"["\"\\\u0000\n","a\"b a\"b a\"b","ü😀"]"#,
    ];
    for mut dense in contexts().iter().map(Dense::new) {
        documents.iter().for_each(|json| _ = dense.round_trip(json));
    }
}

#[test]
fn a_cut_or_lengthened_message_is_never_another_document() {
    let mut dense = Dense::new(&CONTEXT);
    for json in THINGS.iter().step_by(9).map(String::as_str).chain(["0", "[]", "\"\"", "null"]) {
        let body = dense.round_trip(json);
        for len in 0..body.len() {
            assert_eq!(dense.decode(&body[..len]), None);
        }
        for extra in [0x00, 0x80, 0xFF] {
            assert_fails(dense.decoder.decode([&body[..], &[extra]].concat()), "more follows");
        }
    }
}

#[test]
fn a_document_far_beyond_the_history_comes_back_in_any_chunks() {
    let long = hex::encode(Vec::from_iter(noise(1).take(70_000)));
    let json = format!("[{0},\"{long}\",{0}]", THINGS.join(","));
    let body = Dense::new(&CONTEXT).round_trip(&json);
    let reading = ReadOptions::new().format(Format::Dense).context(CONTEXT.clone()).bare(true);
    for size in [1, 1000, 4097] {
        assert_eq!(read_chunks(&reading, body.chunks(size)), (vec![json.clone()], None));
    }
}

#[test]
fn a_few_bytes_that_stand_for_a_huge_document_stop_at_the_limit() {
    let json = format!("[{}]", vec![format!("\"{}\"", "ab".repeat(500)); 20_000].join(","));
    let message = encode(WriteOptions::new(Format::Dense).limits(Limits::NONE), json).unwrap();
    assert!(message.len() < 20_000, "{}", message.len());
    assert_fails(decode(ReadOptions::new(), message), "--max-size");
}

#[test]
fn a_long_repetition_costs_next_to_nothing() {
    for pattern in ["A", "ab", "0,", "abcde"] {
        let json = format!("\"{}\"", pattern.repeat(100_000 / pattern.len()));
        assert!(Dense::new(&CONTEXT).round_trip(&json).len() < 2000, "{pattern}");
    }
}

#[test]
fn text_that_nothing_predicts_grows_little_or_shrinks() {
    let base64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let ascii = noise(2).map(|byte| char::from(b'#' + byte % 57));
    let mut wide = noise(3).zip(noise(4)).map(|(high, low)| u32::from_be_bytes([0, 0, high, low]));
    let texts: [(String, usize); 3] = [
        (noise(1).take(4000).map(|byte| char::from(base64[usize::from(byte % 64)])).collect(), 77),
        (ascii.take(4000).collect(), 102),
        (
            wide.by_ref()
                .filter(|&code| code > 0x7F)
                .filter_map(char::from_u32)
                .take(1500)
                .collect(),
            102,
        ),
    ];
    for mut dense in contexts().iter().map(Dense::new) {
        for (text, percent) in &texts {
            let len = dense.round_trip(&format!("\"{text}\"")).len();
            assert!(100 * len <= percent * text.len(), "{len} for {}", text.len());
        }
    }
}

#[test]
fn one_sample_or_a_tiny_budget_still_helps() {
    let json = &THINGS[0];
    let untrained = Dense::new(&context_of(&["0"])).round_trip(json).len();
    let from_one = Dense::new(&context_of(&[json])).round_trip(json).len();
    let tiny = built(ContextBuilder::new().budget(2048), &THINGS);
    assert!(4 * from_one < untrained && Dense::new(&tiny).round_trip(json).len() < untrained);
}

#[test]
fn built_in_words_serve_messages_that_are_unlike_the_samples() {
    let size = |context: Context| Dense::new(&context).round_trip(&THINGS[0]).len();
    let samples = [r#"{"level":1}"#, r#"{"level":2}"#];
    assert!(size(built(ContextBuilder::new(), &samples)) < size(context_of(&samples)) * 3 / 4);
}

#[test]
fn the_built_in_context_needs_one_byte_and_no_set_up() {
    for (format, lead) in [(Format::Dense, 0xBC), (Format::Cbor, 0xBD), (Format::Exi, 0xBD)] {
        let options = WriteOptions::new(format).context(Context::builtin());
        let message = encode(options.clone(), "[true]").unwrap();
        assert_eq!(message, [vec![lead], encode(options.bare(true), "[true]").unwrap()].concat());
        assert_eq!(decode(ReadOptions::new(), message).unwrap(), "[true]");
    }
    assert_eq!(to(Format::Dense, "[]").unwrap()[0], 0xBC);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn both_decoders_agree_on_sound_and_damaged_messages(cases in vec((json(), damage()), 25)) {
        for mut dense in contexts().iter().map(Dense::new) {
            for (json, damage) in &cases {
                let body = dense.round_trip(json);
                dense.decode(&damaged(body, damage));
            }
        }
    }

    #[test]
    fn any_document_comes_back_under_a_context_of_any_others(documents in vec(json(), 2..12)) {
        let mut dense = Dense::new(&context_of(&documents[1..]));
        documents.iter().for_each(|json| _ = dense.round_trip(json));
    }

    #[test]
    fn white_space_in_the_input_changes_no_byte(index in 0..THINGS.len()) {
        let indented = encode(WriteOptions::new(Format::Json).pretty(true), &THINGS[index]).unwrap();
        prop_assert_eq!(to(Format::Dense, indented).unwrap(), to(Format::Dense, &THINGS[index]).unwrap());
    }
}
