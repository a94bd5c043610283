//! The CBOR parser and the expansion of terms, against ciborium.

use ciborium::Value;
use ciborium::de::Error::{Io, Syntax};
use ldpack::{ErrorKind, Format};

use crate::samples::bare_messages;
use crate::tokens::assert_same;
use crate::{Settings, Target, decoder};

/// This fuzzer.
pub const TARGET: Target = Target { name: "cbor", property, seeds: || bare_messages(Format::Cbor) };

fn property(settings: Settings, input: &[u8]) {
    let outcome = decoder::check_format(Format::Cbor, settings, input);
    if settings.has(Settings::CONTEXT) || settings.has(Settings::SEQUENCE) {
        return;
    }
    match (&outcome[0], ciborium::from_reader::<Value, _>(input)) {
        (Ok(json), Ok(value)) => {
            as_json(&value).iter().for_each(|expected| assert_same(expected, json, Format::Cbor))
        }
        (Ok(_), Err(error)) => assert!(!matches!(error, Io(_) | Syntax(_)), "{error}"),
        // ciborium takes some items that are not well-formed, but never writes one.
        (Err(error), Ok(value)) if as_json(&value).is_some() => {
            let mut written = Vec::new();
            ciborium::into_writer(&value, &mut written).unwrap();
            assert!(error.kind() == ErrorKind::Limit || written != input, "{error}");
        }
        (Err(_), _) => {}
    }
}

/// `None` for what JSON lacks.
fn as_json(value: &Value) -> Option<String> {
    let member = |(key, value): &(Value, Value)| {
        key.as_text().and(Some(format!("{}:{}", as_json(key)?, as_json(value)?)))
    };
    Some(match value {
        Value::Null => "null".into(),
        Value::Bool(value) => value.to_string(),
        Value::Integer(value) => i128::from(*value).to_string(),
        Value::Float(value) => serde_json::Number::from_f64(*value)?.to_string(),
        Value::Text(text) => serde_json::to_string(text).ok()?,
        Value::Array(items) => {
            format!("[{}]", items.iter().map(as_json).collect::<Option<Vec<_>>>()?.join(","))
        }
        Value::Map(members) => {
            format!("{{{}}}", members.iter().map(member).collect::<Option<Vec<_>>>()?.join(","))
        }
        _ => return None,
    })
}
