use ldpack::{Format, Limits, ReadOptions, WriteOptions};

use crate::support::*;

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

#[test]
fn each_limit_holds_exactly_in_every_format_and_names_its_flag() {
    type Case = (&'static str, usize, fn(&mut Limits, usize), &'static str);
    let cases: [Case; 5] = [
        (r#"{"@context":[{"a":[]}]}"#, 4, |limits, max| limits.max_depth = max, "--max-depth"),
        (r#"["https://example.org/é"]"#, 22, |limits, max| limits.max_string = max, "--max-string"),
        (r#"{":@@@":0}"#, 4, |limits, max| limits.max_string = max, "--max-string"),
        ("[-123456789012345678901234]", 25, |limits, max| limits.max_number = max, "--max-number"),
        (
            r#"{"title":["a\n",[],{}]}"#,
            23,
            |limits, max| limits.max_size = max as u64,
            "--max-size",
        ),
    ];
    for (json, needed, set, flag) in cases {
        let (enough, short) =
            (limits(|limits| set(limits, needed)), limits(|limits| set(limits, needed - 1)));
        for (writing, reading) in setups(&context_of(&[json])).into_iter().chain(setups(&CONTEXT)) {
            let message = encode(writing.clone().limits(enough), json).unwrap();
            assert_eq!(decode(reading.clone().limits(enough), &message).unwrap(), json);
            assert_fails(encode(writing.limits(short), json), flag);
            assert_fails(decode(reading.limits(short), &message), flag);
        }
    }
}

#[test]
fn exi_tables_are_bounded_alike_on_both_sides() {
    let json = r#"{"key":["one","two","one"]}"#;
    let (enough, short) =
        (limits(|limits| limits.max_tables = 105), limits(|limits| limits.max_tables = 104));
    let message = encode(WriteOptions::new(Format::Exi).limits(enough), json).unwrap();
    assert_eq!(decode(ReadOptions::new().limits(enough), &message).unwrap(), json);
    assert_fails(encode(WriteOptions::new(Format::Exi).limits(short), json), "--max-tables");
    assert_fails(decode(ReadOptions::new().limits(short), &message), "--max-tables");
}

#[test]
fn hostile_input_fails_at_once() {
    for (format, input, expected) in [
        (Format::Json, vec![b'['; 200_000], "column 1025: nested deeper than 1024"),
        (Format::Json, vec![b'7'; 1_000_000], "--max-number"),
        (Format::Cbor, vec![0x81; 200_000], "byte 1024: nested deeper than 1024"),
        (Format::Cbor, vec![0xC1; 200_000], "byte 1024: nested deeper than 1024"),
        (Format::Cbor, bytes("9a ffffffff"), "Truncated: byte 5"),
        (Format::Cbor, bytes("7b 0000010000000000"), "--max-string"),
        (Format::Cbor, bytes("c2 5a 00400000"), "--max-number"),
        (Format::Cbor, [bytes("c2 5f"), vec![0x40; 5000]].concat(), "--max-number"),
        (Format::Exi, bytes("80 d0 10 10 10 10 04 00"), "--max-string"),
    ] {
        assert_fails(from(format, input), expected);
    }
}

#[test]
fn a_small_message_cannot_expand_beyond_the_size_limit() {
    let json = format!("[{}]", vec![format!("\"{}\"", "x".repeat(10_000)); 2000].join(","));
    let message = encode(WriteOptions::new(Format::Exi).limits(Limits::NONE), json).unwrap();
    assert!(message.len() < 20_000);
    assert_fails(from(Format::Exi, message), "--max-size");
}
