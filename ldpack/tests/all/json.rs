use ldpack::{Event, Format, ReadOptions, Sink, WriteOptions, Writer};

use crate::support::*;

#[test]
fn minifying_keeps_order_duplicates_and_the_spelling_of_numbers() {
    let json = "\u{feff} {\"b\": 1.0, \"a\": [1E+2, -0, 0.10000000000000001],\r\n \"b\": \"\\u00e9\\/\\ud83d\\ude00\\u001F\\n\"} ";
    let minified = r#"{"b":1.0,"a":[1E+2,-0,0.10000000000000001],"b":"é/😀\u001f\n"}"#;
    assert_eq!(from(Format::Json, json).unwrap(), minified);
}

#[test]
fn errors_name_the_place_and_the_mistake() {
    for (json, expected) in [
        (&b"{\"a\": 1,\n}"[..], "line 2, column 1: a trailing comma"),
        (b"[1, // two\n 2]", "line 1, column 5: expected a value, found `/`; JSON has no comments"),
        (b"{'a': 1}", "no single quotes"),
        ("{“a”: 1}".as_bytes(), "curly quote"),
        (b"[NaN]", "no NaN"),
        (b"<!DOCTYPE html>", "HTML"),
        (
            b"[\"caf\xE9\"]",
            "line 1, column 6: the text is not valid UTF-8; if it is in a legacy code page",
        ),
        (br#"["\ud800x"]"#, "line 1, column 3: a `\\u` escape is a lone surrogate"),
        ("[\"éé\" x]".as_bytes(), "line 1, column 7: expected `,` or `]`"),
        (b"[01]", "leading zero"),
        (b"[1.]", "a digit"),
        (b"[tru]", "not `true`"),
        (b"{\"a\":\n \"open", "Truncated: line 2, column 2: the JSON text ends inside this string"),
        (b"[1", "Truncated: line 1, column 3"),
        (b"", "the input is empty"),
        (b" \n", "the input is empty"),
        (b"{} {}", "line 1, column 4: more follows"),
    ] {
        assert_fails(from(Format::Json, json), expected);
        assert_chunking_is_invisible(&ReadOptions::new().format(Format::Json), json);
    }
}

#[test]
fn a_sequence_is_split_wherever_documents_end() {
    let options = ReadOptions::new().accept_json(true).sequence(true);
    let input = "\u{feff}{}[1]\r\n\r\n\u{1e}\"水\" 12\n\u{feff}true".as_bytes();
    assert_eq!(read_chunks(&options, [input]).0, ["{}", "[1]", "\"水\"", "12", "true"]);
    assert_chunking_is_invisible(&options, input);
    for joined in ["1-2", "truefalse", "1\"a\""] {
        let (documents, error) = read_chunks(&options, [joined.as_bytes()]);
        assert!(documents.is_empty() && error.is_some(), "{joined}");
    }
}

#[test]
fn indenting_matches_serde_json() {
    let json = r#"{"a":[1,{"b":{}},[]],"c":"d"}"#;
    let expected =
        serde_json::to_vec_pretty(&serde_json::from_str::<serde_json::Value>(json).unwrap());
    assert_eq!(
        encode(WriteOptions::new(Format::Json).pretty(true), json).unwrap(),
        expected.unwrap()
    );
}

#[test]
fn a_writer_refuses_impossible_events_and_recovers() {
    let key = Event::Key("k".into());
    for &format in Format::ALL {
        let mut writer = Writer::new(WriteOptions::new(format)).unwrap();
        for events in [
            &[Event::EndArray][..],
            &[key],
            &[Event::StartObject, Event::Null],
            &[Event::StartObject, key, Event::EndObject],
            &[Event::StartArray, Event::EndObject],
        ] {
            assert_fails(events.iter().try_for_each(|&event| writer.event(event)), "do not form");
        }
        [Event::StartObject, Event::EndObject]
            .into_iter()
            .for_each(|event| writer.event(event).unwrap());
        assert_eq!(writer.output(), to(format, "{}").unwrap());
    }
}
