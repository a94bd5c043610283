//! To the simplified form, which keeps payloads alone, and back by guessing.

use std::collections::BTreeMap;
use std::mem;

use ldpack_linked_data::{Json, Object, Str};

use super::attributes_of;
use super::concise::{spell_out, wrap_targets};
use crate::vocabulary::{NO_DATASET, is_plain_in_attribute, targets};
use crate::{Kind, Losses};

/// Brings entities into the simplified form (`keyValues`), and counts what that loses.
///
/// ```
/// use ldpack_ngsi_ld::{Json, Simplifier};
///
/// let (mut pump, mut simplifier) = (Json::parse(r#"{"flow": {"value": 12, "unitCode": "MQH"}}"#)?, Simplifier::new());
/// simplifier.simplify(&mut pump);
/// assert_eq!(pump.to_string(), r#"{"flow":12}"#);
/// assert!(simplifier.losses().iter().eq([("unitCode", 1)]));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Simplifier {
    plain_values: bool,
    losses: Losses,
}

impl Simplifier {
    /// One that keeps typed values whole.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reduces a payload `{"@type", "@value"}` to its `@value`.
    pub fn plain_values(mut self, plain: bool) -> Self {
        self.plain_values = plain;
        self
    }

    /// What it has dropped so far.
    pub fn losses(&self) -> &Losses {
        &self.losses
    }

    /// Takes a concise, normalized or mixed entity.
    pub fn simplify(&mut self, entity: &mut Json) {
        for (_, attribute) in attributes_of(entity) {
            spell_out(attribute);
            *attribute = match attribute.items_mut() {
                [only] => self.result(only),
                instances => self.dataset(instances),
            };
        }
    }

    fn dataset(&mut self, instances: &mut [Json]) -> Json {
        let mut results = Object::default();
        for instance in &mut *instances {
            let id = if let Json::Object(instance) = instance {
                instance.remove("datasetId")
            } else {
                None
            };
            let id = id.map_or(NO_DATASET.into(), |id| {
                id.as_str().map_or_else(|| id.to_string().into(), Str::from)
            });
            results.insert(id, self.result(instance));
        }
        self.losses.add("instances that share a datasetId", instances.len() - results.len());
        Json::member("dataset", results)
    }

    fn result(&mut self, instance: &mut Json) -> Json {
        let Json::Object(instance) = instance else { return Json::Null };
        let kind = Kind::of(instance).unwrap_or(Kind::Property);
        for (key, _) in instance.iter().filter(|(key, _)| *key != "type" && *key != kind.member()) {
            self.losses.add(if is_plain_in_attribute(key) { key } else { "sub-attributes" }, 1);
        }
        let mut payload = instance.get_mut(kind.member()).map(mem::take).unwrap_or_default();
        if kind.is_wrapped() {
            return Json::member(kind.member(), payload);
        }
        if kind.is_link() || kind == Kind::ListProperty {
            self.losses.add("the kind of relationships and lists", 1);
        }
        if self.plain_values
            && let Some(value) = typed_value(&mut payload)
        {
            self.losses.add("the types of values", 1);
            return mem::take(value);
        }
        bare_payload(kind, payload)
    }
}

/// A ListRelationship's is the array of its URIs.
pub(crate) fn bare_payload(kind: Kind, payload: Json) -> Json {
    if kind == Kind::ListRelationship {
        Json::Array(targets(&payload).cloned().collect())
    } else {
        payload
    }
}

fn typed_value(payload: &mut Json) -> Option<&mut Json> {
    match payload {
        Json::Object(typed) if typed.len() == 2 && typed.get("@type").is_some() => {
            typed.get_mut("@value")
        }
        _ => None,
    }
}

/// Brings simplified entities into the normalized form. That form does not tell a link from a
/// string, nor a list from an array, so these become Properties unless it is told otherwise.
///
/// ```
/// use ldpack_ngsi_ld::{Guesses, Json, Kind};
///
/// let mut pump = Json::parse(r#"{"feeds": "urn:x:tank"}"#)?;
/// Guesses::new().kind("feeds", Kind::Relationship).normalize(&mut pump);
/// assert_eq!(pump.to_string(), r#"{"feeds":{"type":"Relationship","object":"urn:x:tank"}}"#);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Guesses {
    kinds: BTreeMap<String, Kind>,
    urn_relationships: bool,
}

impl Guesses {
    /// None but what the form itself shows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the attributes of this name for that kind.
    pub fn kind(mut self, name: impl Into<String>, kind: Kind) -> Self {
        self.kinds.insert(name.into(), kind);
        self
    }

    /// Takes strings that start with `urn:ngsi-ld:`, and arrays of them, for Relationships.
    pub fn urn_relationships(mut self, guess: bool) -> Self {
        self.urn_relationships = guess;
        self
    }

    /// Takes a simplified entity.
    pub fn normalize(&self, entity: &mut Json) {
        for (name, attribute) in attributes_of(entity) {
            *attribute = match only_member(attribute, "dataset") {
                Some(Json::Object(results)) if !results.is_empty() => {
                    let instance = |(id, result): (Str, Json)| {
                        let mut instance = self.instance(name, result);
                        if id != NO_DATASET {
                            instance.insert("datasetId", id);
                        }
                        instance.into()
                    };
                    Json::Array(mem::take(results).into_iter().map(instance).collect())
                }
                _ => self.instance(name, mem::take(attribute)).into(),
            };
        }
    }

    fn instance(&self, name: &str, mut result: Json) -> Object {
        let kind = self.kinds.get(name).copied().unwrap_or_else(|| self.guess(&mut result));
        if kind.is_wrapped()
            && let Some(payload) = only_member(&mut result, kind.member())
        {
            return kind.holding(mem::take(payload));
        }
        if matches!(kind, Kind::ListProperty | Kind::ListRelationship)
            && result.as_array().is_none()
        {
            result = Json::Array(vec![result]);
        }
        if kind == Kind::ListRelationship {
            wrap_targets(result.items_mut());
        }
        kind.holding(result)
    }

    fn guess(&self, result: &mut Json) -> Kind {
        let is_urn =
            |item: &Json| item.as_str().is_some_and(|text| text.starts_with("urn:ngsi-ld:"));
        if self.urn_relationships && !result.items().is_empty() && result.items().iter().all(is_urn)
        {
            return Kind::Relationship;
        }
        let wrapper = Kind::ALL
            .iter()
            .find(|kind| kind.is_wrapped() && only_member(result, kind.member()).is_some());
        wrapper.copied().unwrap_or_else(|| Kind::of_value(result))
    }
}

fn only_member<'a>(json: &'a mut Json, key: &str) -> Option<&'a mut Json> {
    match json {
        Json::Object(object) if object.len() == 1 => object.get_mut(key),
        _ => None,
    }
}
