use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ldpack::{
    CborLdEnvelope, CborLdOptions, Context, Decoder, Encoder, Error, ErrorKind, Format, Limits,
    ReadOptions, Resolver, ShortId, TypeTables, WriteOptions,
};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::support::documents::{damage, damaged, seeded};
use crate::support::oracle::unordered;
use crate::support::*;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub(crate) fn writing(options: &CborLdOptions) -> WriteOptions {
    WriteOptions::new(Format::CborLd).cbor_ld(options.clone())
}

pub(crate) fn reading(options: &CborLdOptions) -> ReadOptions {
    ReadOptions::new().cbor_ld(options.clone())
}

/// Has a term of each kind, and scoped contexts of both sorts.
fn agreed() -> CborLdOptions {
    let typed = |kind: &str| json!({"@id": "urn:x", "@type": kind});
    let context = json!({"@context": {
        "xsd": XSD, "id": "@id", "type": "@type", "plain": "urn:plain",
        "link": typed("@id"), "day": typed("xsd:date"), "time": typed("xsd:dateTime"),
        "key": typed("https://w3id.org/security#multibase"), "unit": typed("urn:unit"),
        "Lamp": {"@id": "urn:Lamp", "@context": {"Dimmer": "urn:Dimmer", "plain": typed("@vocab")}},
        "part": {"@id": "urn:part", "@context": {"Part": "urn:Part", "link": "urn:link", "day": null}},
    }});
    CborLdOptions::new().context("urn:c", context.to_string())
}

fn tables() -> TypeTables {
    let tables = json!({"context": {"urn:c": 0}, "url": {"urn:u": 255}, "none": {"on": 1}, "urn:unit": {"on": 2}});
    TypeTables::from_json(tables.to_string()).unwrap()
}

fn setups() -> Vec<CborLdOptions> {
    let private = agreed().registry_entry(70_000).type_tables(tables());
    vec![
        agreed(),
        agreed().registry_entry(0),
        agreed().envelope(CborLdEnvelope::LegacyRange),
        agreed().envelope(CborLdEnvelope::LegacySingleton),
        private.clone().envelope(CborLdEnvelope::LegacyRange),
        private,
    ]
}

fn document() -> impl Strategy<Value = String> {
    let words = [
        "id", "type", "plain", "link", "day", "time", "key", "unit", "part", "@type", "other",
        "Dimmer",
    ];
    let names = select(words.to_vec()).prop_map(String::from);
    let text = prop_oneof![
        names.clone(),
        select(vec!["Lamp", "Part", "on", "urn:u", "@id", "@type", ""]).prop_map(String::from),
        "(https?://|urn:uuid:|data:|did:key:|did:v1:nym:)[a-cz1#:/ .;]{0,6}(;base64,[A-D=]{0,4})?",
        "urn:uuid:[0-9a-f]{8}-[0-9a-fA]{4}-[049][0-9a-f]{3}-[08a][0-9a-f]{3}-[0-9a-f]{12}",
        "[zuM][1A-Da0_=]{0,6}",
        "(19|20|[+-]01)[0-9]{2}-[01][0-9]-[0-3][0-9](T[0-2][0-9]:[0-6]0:[0-6]0(\\.[0-9]{2,3})?Z?)?",
    ];
    let leaf = prop_oneof![
        12 => text.prop_map(Value::from),
        1 => (any::<i64>(), 11..64).prop_map(|(value, shift)| Value::from(value >> shift)),
        1 => select(vec![Value::Null, true.into(), 0.5.into(), 1e300.into()]),
    ];
    let key = names.clone();
    let value = leaf.prop_recursive(3, 24, 4, move |value| {
        let object = btree_map(key.clone(), value.clone(), 0..4).prop_map(Value::from_iter);
        prop_oneof![vec(value, 0..3).prop_map(Value::from), object]
    });
    btree_map(names, value, 0..5).prop_map(|mut members| {
        members.insert("@context".into(), "urn:c".into());
        Value::from_iter(members).to_string()
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn what_is_written_comes_back_with_the_same_values(json in document(), options in select(setups())) {
        match encode(writing(&options), &json) {
            Ok(message) => prop_assert_eq!(unordered(&decode(reading(&options), message).unwrap()), unordered(&json)),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Unsupported),
        }
    }

    #[test]
    fn damage_gives_json_or_a_placed_error(json in document(), options in select(setups()), harm in damage()) {
        let Ok(message) = encode(writing(&options), &json) else { return Ok(()) };
        match decode(reading(&options).format(Format::CborLd), damaged(message, &harm)) {
            Ok(json) => _ = serde_json::from_str::<serde::de::IgnoredAny>(&json).unwrap(),
            Err(error) => prop_assert!(error.byte().is_some(), "{}", error),
        }
    }
}

#[test]
fn values_take_the_codec_of_their_kind() {
    for (member, expected) in [
        (json!({"link": "https://a.b"}), "186c 8202 63612e62"),
        (json!({"link": "Lamp"}), "186c 1864"),
        (json!({"link": ["coap://a"]}), "186d 81 68636f61703a2f2f61"),
        (json!({"day": "1970-01-02"}), "1866 1a00015180"),
        (json!({"time": "1969-12-31T23:59:59.250Z"}), "1872 8220 18fa"),
        (json!({"key": "z112"}), "186a 44 7a000001"),
    ] {
        let mut json = member.clone();
        json["@context"] = "urn:c".into();
        let message = encode(writing(&agreed()), json.to_string()).unwrap();
        assert_eq!(
            message,
            bytes(&format!("d9cb1d8201 a2 00 6575726e3a63 {expected}")),
            "{member}"
        );
        assert_chunking_is_invisible(&reading(&agreed()), &message);
    }
}

#[test]
fn what_cannot_come_back_is_refused_with_its_place() {
    for (members, expected) in [
        (r#""part":{"a":1,"a":2}"#, "twice"),
        (r#""link":[["urn:a"]]"#, "/link"),
        (r#""id":7"#, "ERR_UNSUPPORTED_JSON_TYPE"),
        (r#""time":7"#, "/time"),
        (r#""plain":9007199254740993"#, "--round-floats"),
        (r#""part":{"@context":"urn:none"}"#, "ldpack context add"),
    ] {
        assert_fails(
            encode(writing(&agreed()), format!(r#"{{"@context":"urn:c",{members}}}"#)),
            expected,
        );
    }
    let rounded =
        encode(writing(&agreed()).round_floats(true), r#"{"a":9007199254740993}"#).unwrap();
    assert_eq!(
        unordered(&from(Format::CborLd, rounded).unwrap()),
        unordered(r#"{"a":9007199254740992}"#)
    );
}

#[test]
fn a_reader_reports_the_header_and_names_the_entry_that_it_lacks() {
    let options = agreed().registry_entry(70_000).type_tables(tables());
    let message =
        encode(writing(&options.clone().envelope(CborLdEnvelope::LegacyRange)), "{}").unwrap();
    assert_fails(decode(ReadOptions::new(), &message), "entry 70000 is unknown (ERR_NO_TYPETABLE)");
    let mut decoder = Decoder::new(reading(&options)).unwrap();
    decoder.decode(&message).unwrap();
    let header = decoder.message_info().unwrap().cbor_ld_header().unwrap();
    assert_eq!((header.envelope, header.registry_entry), (CborLdEnvelope::LegacyRange, 70_000));
}

#[test]
fn a_context_is_asked_for_once_and_a_missing_one_again() {
    struct Counting(Arc<AtomicUsize>);
    impl Resolver for Counting {
        fn resolve(&self, _: ShortId) -> Result<Option<Context>, Error> {
            Ok(None)
        }
        fn resolve_json_ld(&self, _: &str) -> Result<Option<Vec<u8>>, Error> {
            let is_first = self.0.fetch_add(1, Ordering::Relaxed) == 0;
            Ok((!is_first).then(|| br#"{"@context":{"a":"urn:a"}}"#.into()))
        }
    }
    let calls = Arc::new(AtomicUsize::new(0));
    let mut encoder =
        Encoder::new(WriteOptions::new(Format::CborLd).resolver(Counting(calls.clone()))).unwrap();
    let outcomes = [(); 4].map(|()| encoder.encode(r#"{"@context":"urn:c","a":1}"#).is_ok());
    assert_eq!((outcomes, calls.load(Ordering::Relaxed)), ([false, true, true, true], 2));
}

#[test]
fn what_is_held_whole_has_a_limit_on_both_sides() {
    let mut limits = Limits::default();
    limits.max_cbor_ld = 300;
    let json = json!({"@context": "urn:c", "time": vec!["2020-01-01T00:00:00Z"; 200]}).to_string();
    assert_fails(encode(writing(&agreed()).limits(limits), &json), "--max-cbor-ld");
    let message = encode(writing(&agreed()), &json).unwrap();
    assert_fails(decode(reading(&agreed()).limits(limits), message), "--max-cbor-ld");
}

#[test]
fn deep_nesting_takes_no_stack() {
    let json = format!("{}1{}", r#"{"part":["#.repeat(50_000), "]}".repeat(50_000));
    let message = encode(writing(&agreed()).limits(Limits::NONE), &json).unwrap();
    assert_fails(decode(reading(&agreed()), &message), "--max-depth");
    assert!(decode(reading(&agreed()).limits(Limits::NONE), message).unwrap() == json);
}
