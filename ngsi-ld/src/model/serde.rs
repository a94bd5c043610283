//! Entities through serde.
//!
//! serde's own numbers have no spelling. serde_json and ldpack can pass JSON text through, so with
//! those the digits are kept; any other format gets and gives the nearest float.

use std::fmt;

use ldpack_linked_data::{Json, Object};
use serde_core::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess};
use serde_core::ser::{self, Serialize, Serializer};
use serde_json::value::RawValue;

use super::Entity;

/// Asks a deserializer for a value's text.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

struct Exact<T>(T);

impl Serialize for Entity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Exact(&Json::from(self)).serialize(serializer)
    }
}

impl Serialize for Exact<&Json> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Json::Null => serializer.serialize_unit(),
            Json::Bool(value) => serializer.serialize_bool(*value),
            Json::String(text) => serializer.serialize_str(text),
            Json::Array(items) => serializer.collect_seq(items.iter().map(Exact)),
            Json::Object(members) => serializer
                .collect_map(members.iter().map(|(key, value)| (key.as_str(), Exact(value)))),
            Json::Number(digits) => match digits.parse::<serde_json::Number>() {
                Ok(number) if number.to_string() == *digits || !serializer.is_human_readable() => {
                    number.serialize(serializer)
                }
                _ => RawValue::from_string(digits.to_string())
                    .map_err(ser::Error::custom)?
                    .serialize(serializer),
            },
        }
    }
}

impl<'de> Deserialize<'de> for Entity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_newtype_struct(RAW_VALUE, TreeVisitor)?
            .try_into()
            .map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Exact<Json> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor).map(Exact)
    }
}

struct TreeVisitor;

impl<'de> de::Visitor<'de> for TreeVisitor {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an NGSI-LD entity")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_none<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Number(value.to_string().into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Number(value.to_string().into()))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Json, E> {
        let number = serde_json::Number::from_f64(value)
            .ok_or_else(|| E::custom("JSON has only finite numbers"))?;
        Ok(Json::Number(number.to_string().into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.map(|item| item.map(|Exact(json)| json)).collect::<Result<_, _>>().map(Json::Array)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Json, A::Error> {
        let mut members = Object::default();
        while let Some(key) = entries.next_key::<String>()? {
            if key == RAW_VALUE && members.is_empty() {
                return Json::parse(entries.next_value::<String>()?).map_err(de::Error::custom);
            }
            members.insert(key, entries.next_value::<Exact<Json>>()?.0);
        }
        Ok(members.into())
    }
}
