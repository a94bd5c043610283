use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use ldpack::io::{MessageReader, MessageWriter};
use ldpack::serde::{from_reader, from_slice, to_vec, to_writer};
use ldpack::{Container, Error, Format, ReadOptions, WriteOptions};
use proptest::prelude::*;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::support::documents::{json, seeded};
use crate::support::*;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum External {
    Unit,
    Newtype(Option<u8>),
    Tuple(i8, char),
    Struct { on: bool },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Property { value: f64 },
    Relationship { object: String },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    None,
    Some(Vec<External>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Count(i64),
    Pair(String, ()),
    Named { name: String },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Entity {
    id: Id,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(flatten)]
    attributes: BTreeMap<String, Internal>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Id(u32);

fn read<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    from_slice(&to(Format::Dense, json).unwrap(), &ReadOptions::new())
}

#[track_caller]
fn assert_behaves_as_with_serde_json<T: Debug + PartialEq + Serialize + DeserializeOwned>(
    value: T,
) {
    let json = serde_json::to_string(&value).unwrap();
    let text = (WriteOptions::new(Format::Json), ReadOptions::new().format(Format::Json));
    for (writing, reading) in setups(&CONTEXT).into_iter().chain([text]) {
        let (message, mut written) = (to_vec(&value, &writing).unwrap(), Vec::new());
        to_writer(&mut written, &value, &writing).unwrap();
        assert!(message == written && message == encode(writing, &json).unwrap(), "{json:.200}");
        assert!(from_slice::<T>(&message, &reading).unwrap() == value, "{json:.200}");
        assert!(from_reader::<T>(&message[..], &reading).unwrap() == value, "{json:.200}");
    }
}

#[test]
fn enums_have_the_shape_of_serde_json_and_swallow_no_sibling() {
    use External::*;
    let all = vec![
        Unit,
        Newtype(None),
        Unit,
        Tuple(-1, 'é'),
        Struct { on: true },
        Newtype(Some(2)),
        Unit,
    ];
    assert_behaves_as_with_serde_json((Adjacent::None, Adjacent::Some(all), 7));
    assert_behaves_as_with_serde_json([
        Untagged::Count(-3),
        Untagged::Pair("\n".into(), ()),
        Untagged::Named { name: "A".into() },
    ]);
    assert_eq!(read::<External>(r#"{"Unit":null}"#).unwrap(), Unit);
    assert_fails(read::<External>(r#"{"Newtype":1,"Unit":null}"#), "holds more than");
    assert_fails(read::<External>("{}"), "the name of a variant");
}

#[test]
fn flatten_keys_and_wide_numbers_behave_alike() {
    let attributes = [
        ("a".into(), Internal::Property { value: 21.5 }),
        ("b".into(), Internal::Relationship { object: "urn:x".into() }),
    ];
    assert_behaves_as_with_serde_json(Entity {
        id: Id(1),
        note: None,
        attributes: attributes.into(),
    });
    assert_behaves_as_with_serde_json((
        BTreeMap::from([(Id(5), 1)]),
        BTreeMap::from([(true, 1)]),
        BTreeMap::from([(External::Unit, 1)]),
    ));
    assert_behaves_as_with_serde_json(BTreeMap::from([
        (i128::MIN, u128::MAX),
        (-10i128.pow(30), 10u128.pow(38)),
        (0, 0),
    ]));
    assert_behaves_as_with_serde_json((
        i128::MIN,
        -10i128.pow(30),
        u64::MAX,
        i64::MIN,
        0.1f32,
        f32::MAX,
        40.707587626256554,
        5e-324,
        1e300,
    ));
    let json = WriteOptions::new(Format::Json);
    assert_eq!(to_vec(&[f64::NAN], &json).unwrap(), b"[null]");
    assert_fails(to_vec(&BTreeMap::from([([1], 1)]), &json), "a key must be");
}

#[test]
fn a_value_far_longer_than_the_queue_streams_through() {
    assert_behaves_as_with_serde_json(Vec::from_iter((0..30_000).map(|n| (n, format!("é{n}")))));
}

#[test]
fn raw_values_pass_as_json() {
    let raw: Vec<Box<RawValue>> = read(r#"[{"a":[1.50,"\n"]},7]"#).unwrap();
    assert_eq!(raw[0].get(), r#"{"a":[1.50,"\n"]}"#);
    assert_eq!(
        to_vec(&raw, &WriteOptions::new(Format::Json)).unwrap(),
        br#"[{"a":[1.50,"\n"]},7]"#
    );
}

#[test]
fn strings_are_borrowed_where_the_message_has_them() {
    #[derive(Deserialize)]
    struct Titled<'a> {
        #[serde(borrow)]
        title: Cow<'a, str>,
    }
    let json = r#"{"title":"Lämp in the porch"}"#;
    for (format, is_borrowed) in
        [(Format::Json, true), (Format::Cbor, true), (Format::Exi, false), (Format::Dense, false)]
    {
        let message = to(format, json).unwrap();
        let Titled { title } = from_slice(&message, &ReadOptions::new().format(format)).unwrap();
        assert_eq!(
            (matches!(title, Cow::Borrowed(_)), &*title),
            (is_borrowed, "Lämp in the porch")
        );
    }
}

#[test]
fn a_fault_names_place_and_cause_and_damage_comes_before_a_mismatch() {
    let options = ReadOptions::new().format(Format::Cbor);
    assert_fails(
        from_slice::<Vec<u8>>(&bytes("82 01 6161"), &options),
        "byte 3: invalid type: string \"a\", expected u8",
    );
    assert_fails(from_slice::<u8>(&bytes("01 01"), &options), "more follows");
    let mut guarded =
        to_vec(&vec![1; 1000], &WriteOptions::new(Format::Cbor).checksum(true)).unwrap();
    guarded[5] = 0xF5;
    assert_fails(from_slice::<Vec<u8>>(&guarded, &options), "checksum");
    assert_fails(read::<f64>("1e500"), "out of range");
    let deep = "[".repeat(1000) + &"]".repeat(1000);
    assert_fails(read::<Value>(&deep), "128 levels");
    read::<IgnoredAny>(&deep).unwrap();
}

#[test]
fn a_container_goes_on_after_a_message_of_another_type() {
    let mut writer =
        MessageWriter::new(Vec::new(), WriteOptions::new(Format::Exi), Container::Auto).unwrap();
    writer.serialize(&[1]).unwrap();
    writer.serialize(&vec!["a"; 1000]).unwrap();
    writer.serialize(&[3]).unwrap();
    let stream = writer.finish().unwrap();
    let mut reader = MessageReader::new(&stream[..], ReadOptions::new(), Container::Auto).unwrap();
    assert_eq!(reader.deserialize().unwrap(), Some([1]));
    assert_fails(reader.deserialize::<[u8; 1]>(), "Mismatch: message 2");
    assert_eq!(reader.deserialize().unwrap(), Some([3]));
    assert_eq!(reader.deserialize::<[u8; 1]>().unwrap(), None);
}

proptest! {
    #![proptest_config(seeded(300))]

        #[test]
    fn any_document_gives_the_value_that_serde_json_does(json in json()) {
        let value: Value = serde_json::from_str(&json).unwrap();
        prop_assert_eq!(&read::<Value>(&json).unwrap(), &value);
        prop_assert_eq!(to_vec(&value, &WriteOptions::new(Format::Json)).unwrap(), serde_json::to_vec(&value).unwrap());
    }
}
