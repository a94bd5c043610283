//! Random documents, rich in what the formats treat specially.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2018),
        failure_persistence: None,
        ..Default::default()
    }
}

fn text() -> impl Strategy<Value = String> {
    let known = [
        "@context", "@type", "title", "type", "href", "forms", "string", "map", "date", "", "Thing",
    ];
    prop_oneof![
        4 => select(known.to_vec()).prop_map(str::to_owned),
        2 => "[A-Ca-c0:_.-]{0,4}",
        1 => "(https://www.w3.org/|coap://|urn:dev:)[a-z/é]{0,12}",
        1 => "(19|20)[0-9]{2}-[01][0-9]-[0-3][0-9](T[0-2][0-9]:[0-6][0-9]:[0-6]0(\\.[0-9]{1,10})?(Z|[+-]0[0-9]:[03]0)?)?",
        1 => "(urn:uuid:)?[0-9a-f]{8}-[0-9a-f]{4}-[14][0-9a-f]{3}-[08a][0-9a-f]{3}-[0-9a-f]{12}",
        1 => "[0-9]{5,30}|[0-9A-F]{8,40}|[A-Za-z0-9+/]{20,60}",
        1 => vec(any::<char>(), 0..20).prop_map(String::from_iter),
    ]
    .prop_map(|text| serde_json::to_string(&text).unwrap())
}

fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        2 => "-?(0|[1-9][0-9]{0,3})(\\.[0-9]{1,3})?",
        1 => "-?(0|[1-9][0-9]{0,25})(\\.[0-9]{1,25})?([eE][+-]?[0-9]{1,2})?",
        1 => any::<i64>().prop_map(|value| value.to_string()),
        1 => any::<f64>().prop_map(|value| format!("{value:e}")),
    ]
}

/// Minified JSON, with duplicate keys now and then.
pub(crate) fn json() -> impl Strategy<Value = String> {
    let context = r#"["https://www.w3.org/2022/wot/td/v1.1",{"@language":"en"}]"#;
    let word = select(vec!["true", "false", "null", context]).prop_map(str::to_owned);
    prop_oneof![3 => text(), 2 => number(), 1 => word].prop_recursive(4, 48, 8, |value| {
        let member = (text(), value.clone()).prop_map(|(key, value)| format!("{key}:{value}"));
        prop_oneof![
            vec(value, 0..8).prop_map(|items| format!("[{}]", items.join(","))),
            vec(member, 0..8).prop_map(|members| format!("{{{}}}", members.join(","))),
        ]
    })
}

/// Changes to a message: each overwrites a byte, and the last cuts it short if it says so.
pub(crate) fn damage() -> impl Strategy<Value = Vec<(prop::sample::Index, u8, bool)>> {
    vec((any::<prop::sample::Index>(), any::<u8>(), prop::bool::weighted(0.2)), 0..3)
}

pub(crate) fn damaged(mut message: Vec<u8>, damage: &[(prop::sample::Index, u8, bool)]) -> Vec<u8> {
    for (place, byte, cuts) in damage {
        let index = place.index(message.len());
        message[index] = *byte;
        if *cuts {
            message.truncate(index + 1);
        }
    }
    message
}
