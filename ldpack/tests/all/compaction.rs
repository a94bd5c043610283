use ldpack::{Context, ContextValue, Format, ReadOptions, WriteOptions};
use ldpack_codecs::authoring::Draft;

use crate::support::oracle::values;
use crate::support::*;

/// The context of the examples in `spec-notes/compaction.md`.
fn example() -> Context {
    let mut draft = Draft::default();
    draft.keys = vec!["@context", "title"];
    draft.values =
        vec![ContextValue::String("Lamp"), ContextValue::Json(r#"["urn:td",{"n":1.0}]"#)];
    draft.prefixes = vec!["https://", "https://example.org/", "é"];
    draft.build().unwrap()
}

#[test]
fn what_follows_the_filter_is_plain_cbor_or_exi() {
    let context = example();
    for (json, compacted) in [
        (r#"{"title":"Lamp"}"#, r#"{"B":"A"}"#),
        (r#"{"Lamp":"title"}"#, r#"{"Lamp":"title"}"#),
        (r#"["https://example.org/a","https://example.com/a"]"#, r#"["B:a","A:example.com/a"]"#),
        (r#"["https://","https:/","été"]"#, r#"["A:","https:/","C:té"]"#),
        (r#"["A","C","A:x","D:x",":","","a\"b"]"#, r#"[":A","C",":A:x","D:x","::","","a\"b"]"#),
        (r#"{"@context":["urn:td",{"n":1.0}],"title":2}"#, r#"{"A":"B","B":2}"#),
        (r#"{"@context":["urn:td",{"n":1}]}"#, r#"{"A":["urn:td",{"n":1}]}"#),
        (
            r#"{"@context":["Lamp",12,{"title":"far too long to be known"}]}"#,
            r#"{"A":["A",12,{"B":"far too long to be known"}]}"#,
        ),
        (r#"{"@context":"Lamp","x":["urn:td",{"n":1}]}"#, r#"{"A":"A","x":["urn:td",{"n":1}]}"#),
    ] {
        for format in [Format::Cbor, Format::Exi] {
            let message =
                encode(WriteOptions::new(format).context(context.clone()).bare(true), json)
                    .unwrap();
            assert_eq!(from(format, &message).unwrap(), compacted);
            let reading = ReadOptions::new().format(format).context(context.clone()).bare(true);
            assert_eq!(decode(reading, message).unwrap(), json);
        }
    }
}

#[test]
fn the_quirks_of_real_documents_come_back() {
    let json = r#"[{"@context":{"http":"http://iotschema.org/protocol/http"},"http:method":"GET","@id":"@Value"},
        {"data":[{"@context":"urn:a"},{"id":"urn:b"}]},
        ["2020-01-31","2020-01-31T00:00:00+00:00","1969-12-31T23:59:59.000Z","0987-06-05T04:03:02.123456Z"]]"#;
    for (writing, reading) in setups(&context_of(&[json])).into_iter().chain(setups(&CONTEXT)) {
        assert_eq!(
            decode(reading, encode(writing, json).unwrap()).unwrap(),
            from(Format::Json, json).unwrap()
        );
    }
}

#[test]
fn our_corpus_comes_back_and_unseen_things_shrink_by_half() {
    for (writing, reading) in setups(&CONTEXT) {
        for json in ["things", "ngsi-ld", "sosa", "web"].into_iter().flat_map(own_corpus) {
            let message = encode(writing.clone(), &json).unwrap();
            assert_eq!(values(&decode(reading.clone(), message).unwrap()), values(&json));
        }
    }
    let unseen = || THINGS.iter().skip(1).step_by(2);
    let writing = WriteOptions::new(Format::Cbor).context(CONTEXT.clone());
    let encoded: usize = unseen().map(|json| encode(writing.clone(), json).unwrap().len()).sum();
    assert!(encoded * 2 < unseen().map(String::len).sum::<usize>());
}
