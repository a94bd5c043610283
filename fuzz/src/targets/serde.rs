//! Reading and writing through serde, against serde_json.

use std::collections::BTreeMap;
use std::fmt::Debug;

use ldpack::serde::{from_reader, from_slice, to_vec};
use ldpack::{Decoder, Format, Limits};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::samples::{ODDITIES, encode};
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "serde", property, seeds };

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Any {
    A,
    B(Option<bool>, char, ()),
    C { x: i8, y: Option<Box<Any>> },
    D(Vec<Any>),
    E(u64, i64, f32, f64),
    F(BTreeMap<i16, String>, BTreeMap<bool, Unit>, BTreeMap<Key, Id>),
    G(Tagged),
    H(Vec<Untagged>),
    I(Value),
    J(i128, u128),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Unit;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Id(u8);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Key {
    A,
    B,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t")]
enum Tagged {
    A,
    B {
        x: u32,
        #[serde(flatten)]
        rest: BTreeMap<String, Untagged>,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Integer(i32),
    Float(f64),
    Text(String),
    Pair(Id, Key),
}

fn seeds() -> Vec<(Settings, Vec<u8>)> {
    let typed = [
        r#"{"D":["A",{"A":null},{"B":[true,"é",null]},{"C":{"x":-1,"z":[{}],"y":{"C":[1,null]}}}]}"#,
        r#"{"E":[18446744073709551615,-9223372036854775808,0.1,1e300]}"#,
        r#"{"F":[{"-5":"a\n"},{"true":null},{"B":7}]}"#,
        r#"{"D":[{"G":{"x":1,"t":"B","y":1.5}},{"H":[1,2.5,"a",[1,"A"]]},{"I":{"a":[null]}}]}"#,
        r#"{"J":[-170141183460469231731687303715884105728,340282366920938463463374607431768211455]}"#,
    ];
    let (deep, long) =
        ("[".repeat(130) + &"]".repeat(130), format!(r#"{{"H":[{}0]}}"#, "1,".repeat(300)));
    let texts = typed.into_iter().chain(ODDITIES).chain([&*deep, &*long]);
    texts.enumerate().map(|(choice, json)| (Settings::new(0, choice), json.into())).collect()
}

fn property(settings: Settings, input: &[u8]) {
    let reading = settings.reading(Format::Json).limits(Limits::default());
    let Ok(json) = Decoder::new(reading.clone()).unwrap().decode(input).map(String::from) else {
        return assert!(from_slice::<Any>(input, &reading).is_err());
    };
    assert_eq!(from_slice::<Box<RawValue>>(input, &reading).unwrap().get(), json);
    // Both stop at 128 levels, which they count a little differently.
    if json.matches(['[', '{']).count() < 120 {
        assert_agrees::<Any>(&json, settings);
        assert_agrees::<Value>(&json, settings);
    } else if let Ok(value) = from_slice::<Value>(input, &reading) {
        assert!(serde_json::from_str::<Value>(&json).ok().is_none_or(|expected| expected == value));
    }
}

fn assert_agrees<T: Debug + PartialEq + Serialize + DeserializeOwned>(
    json: &str,
    settings: Settings,
) {
    let format = settings.choose(&[Format::Json, Format::Dense]);
    let (writing, reading) = (
        settings.writing(format).checksum(false).bare(true),
        settings.reading(format).limits(Limits::NONE),
    );
    let message = encode(writing, json);
    let ours = from_slice::<T>(&message, &reading).ok();
    assert_eq!(from_reader::<T>(&message[..], &reading).ok(), ours);
    match serde_json::from_str::<T>(json) {
        Ok(expected) => assert_eq!(ours.as_ref(), Some(&expected)),
        // A 128-bit integer may have an exponent here, since EXI4JSON gives it one.
        Err(error) => assert!(ours.is_none() || json.contains("\"J\""), "{error}"),
    }
    if let Some(value) = ours {
        let text = serde_json::to_string(&value).unwrap();
        for format in crate::samples::FORMATS.map(|format| settings.writing(format)) {
            assert_eq!(to_vec(&value, &format).ok(), decoder::round_trip(&text, format));
        }
    }
}
