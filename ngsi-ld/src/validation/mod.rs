//! Checks an entity in the normalized form.

mod geometry;
mod syntax;
mod violation;

use foldhash::HashSet;
use ldpack_linked_data::{Json, Object, pointer_step};

pub use violation::{Code, Violation};

use crate::Kind;
use crate::vocabulary::{
    NO_DATASET, identifying, is_geometry, is_payload, is_plain_in_attribute, is_plain_in_entity,
    is_system_time, targets,
};

const DELETION_MARK: &str = "urn:ngsi-ld:null";

/// Finds every way in which a normalized entity breaks the information model.
///
/// ```
/// use ldpack_ngsi_ld::{Code, Json, Validator};
///
/// let pump = Json::parse(r#"{"id": "urn:x:1", "type": "Pump", "flow": {"type": "Property", "value": null}}"#)?;
/// let violations = Validator::new().check(&pump);
/// assert_eq!((violations[0].code, &*violations[0].pointer), (Code::Null, "/flow/value"));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Validator {
    takes_fragments: bool,
}

impl Validator {
    /// One for whole entities.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes each as the fragment of an update, which may have the deletion mark, and needs no `id` or `type`.
    pub fn fragment(mut self, allow: bool) -> Self {
        self.takes_fragments = allow;
        self
    }

    /// There are none if it is valid.
    pub fn check(&self, entity: &Json) -> Vec<Violation> {
        let mut check = Check { takes_fragments: self.takes_fragments, violations: Vec::new() };
        match entity.as_object() {
            Some(entity) => check.entity(entity),
            None => check.fail(&Path::Root, Code::EntityId, "an entity is an object with an id"),
        }
        check.violations
    }
}

/// A JSON pointer that is only spelled out for a violation.
#[derive(Clone, Copy)]
enum Path<'a> {
    Root,
    Key(&'a Self, &'a str),
    Index(&'a Self, usize),
}

impl Path<'_> {
    fn pointer(&self) -> String {
        match self {
            Self::Root => String::new(),
            Self::Key(parent, key) => parent.pointer() + &pointer_step(key),
            Self::Index(parent, index) => parent.pointer() + &pointer_step(index),
        }
    }

    /// Each element of an array with its place, or else the value itself.
    fn items<'a>(&'a self, json: &'a Json) -> impl Iterator<Item = (Path<'a>, &'a Json)> {
        let is_array = json.as_array().is_some();
        json.items().iter().enumerate().map(move |(index, item)| {
            (if is_array { Path::Index(self, index) } else { *self }, item)
        })
    }
}

struct Check {
    takes_fragments: bool,
    violations: Vec<Violation>,
}

impl Check {
    #[cold]
    fn fail(&mut self, path: &Path<'_>, code: Code, message: impl Into<String>) {
        self.violations.push(Violation { pointer: path.pointer(), code, message: message.into() });
    }

    fn require(&mut self, holds: bool, path: &Path<'_>, code: Code, message: &str) {
        if !holds {
            self.fail(path, code, message);
        }
    }

    fn entity(&mut self, entity: &Object) {
        let is_type = |name: &str| syntax::is_name(name) && !matches!(name, "id" | "type");
        let needs_both = !self.takes_fragments;
        match identifying(entity, "@id") {
            Some((key, id)) => self.uri(&Path::Key(&Path::Root, key), id, Code::EntityId),
            None => self.require(
                !needs_both,
                &Path::Key(&Path::Root, "id"),
                Code::EntityId,
                "the entity has no id",
            ),
        }
        match identifying(entity, "@type") {
            Some((key, types)) => {
                let path = Path::Key(&Path::Root, key);
                self.require(
                    !types.items().is_empty(),
                    &path,
                    Code::EntityType,
                    "the entity has no type",
                );
                self.strings(
                    &path,
                    types,
                    is_type,
                    Code::EntityType,
                    "a type is a name other than id and type",
                );
            }
            None => self.require(
                !needs_both,
                &Path::Key(&Path::Root, "type"),
                Code::EntityType,
                "the entity has no type",
            ),
        }
        for (key, member) in entity.iter() {
            let path = Path::Key(&Path::Root, key);
            match key.as_str() {
                "scope" if self.takes_fragments && is_deletion(member) => {}
                "scope" => self.strings(
                    &path,
                    member,
                    syntax::is_scope,
                    Code::Scope,
                    "a scope is simple names joined by /",
                ),
                _ if is_system_time(key) => self.timestamp(&path, member),
                _ if is_plain_in_entity(key) => {}
                _ => self.attribute(&path, key, member),
            }
        }
    }

    fn attribute(&mut self, path: &Path<'_>, name: &str, attribute: &Json) {
        self.require(syntax::is_name(name), path, Code::Name, "a name is a letter and then letters, digits or _; two such joined by a colon; or a URI");
        self.require(
            name == "@context" || !is_plain_in_attribute(name),
            path,
            Code::Name,
            "this name is reserved for a member of attributes",
        );
        self.require(
            !attribute.items().is_empty(),
            path,
            Code::Kind,
            "the attribute has no instance",
        );
        let (mut first_kind, mut datasets) = (None, HashSet::default());
        for (path, instance) in path.items(attribute) {
            let Some((instance, kind)) =
                instance.as_object().and_then(|it| Some((it, Kind::stated(it)?)))
            else {
                self.fail(&path, Code::Kind, "a normalized attribute is an object whose type is Property, Relationship or another kind");
                continue;
            };
            let is_spatial = matches!(name, "location" | "observationSpace" | "operationSpace");
            self.require(
                !is_spatial || kind == Kind::GeoProperty,
                &path,
                Code::Geometry,
                "an attribute of this name is a GeoProperty",
            );
            self.require(
                *first_kind.get_or_insert(kind) == kind,
                &path,
                Code::MixedKinds,
                "the first instance is of another kind",
            );
            if attribute.items().len() > 1 {
                let dataset = instance.get("datasetId").map_or(Some(NO_DATASET), Json::as_str);
                let is_new = dataset.is_none_or(|dataset| datasets.insert(dataset));
                self.require(
                    is_new,
                    &path,
                    Code::Dataset,
                    "an earlier instance has the same datasetId, or also has none",
                );
            }
            self.instance(&path, instance, kind);
        }
    }

    fn instance(&mut self, path: &Path<'_>, instance: &Object, kind: Kind) {
        if instance.get(kind.member()).is_none() {
            self.fail(path, Code::Payload, format!("a {kind} has the member {}", kind.member()));
        }
        for (key, member) in instance.iter() {
            let path = Path::Key(path, key);
            match key.as_str() {
                key if key == kind.member() => self.payload(&path, member, kind),
                key if is_payload(key) => {
                    self.fail(&path, Code::Payload, format!("a {kind} has no member {key}"))
                }
                key if key == "observedAt" || is_system_time(key) => self.timestamp(&path, member),
                "datasetId" if member.as_str() != Some(NO_DATASET) => {
                    self.uri(&path, member, Code::Dataset)
                }
                "unitCode" => {
                    let has_unit =
                        matches!(kind, Kind::Property | Kind::GeoProperty | Kind::ListProperty);
                    self.require(has_unit, &path, Code::Member, "this kind has no unitCode");
                    self.require(
                        member.as_str().is_some(),
                        &path,
                        Code::Member,
                        "a unitCode is a string",
                    );
                }
                "@context" => self.fail(&path, Code::Member, "an attribute has no @context"),
                key if is_plain_in_attribute(key) => {}
                key => self.attribute(&path, key, member),
            }
        }
    }

    fn payload(&mut self, path: &Path<'_>, payload: &Json, kind: Kind) {
        if is_deletion(payload) {
            return self.require(
                self.takes_fragments,
                path,
                Code::Null,
                "only the fragment of an update may have the deletion mark",
            );
        }
        let are_strings = |json: &Json| json.items().iter().all(|item| item.as_str().is_some());
        let is_target = |item: &Json| item.get("object").and_then(Json::as_str).is_some();
        let (has_shape, shape) = match kind {
            Kind::JsonProperty => return,
            _ if *payload == Json::Null => {
                return self.fail(path, Code::Null, "a payload is never null");
            }
            Kind::Property => return,
            Kind::GeoProperty => {
                (is_geometry(payload), "a GeoJSON geometry other than a collection")
            }
            Kind::Relationship | Kind::VocabProperty => {
                (are_strings(payload), "a string, or an array of them")
            }
            Kind::LanguageProperty => {
                let is_entry =
                    |(tag, texts): (&str, &Json)| syntax::is_language(tag) && are_strings(texts);
                (
                    payload.as_object().is_some_and(|map| {
                        map.iter().map(|(tag, texts)| (tag.as_str(), texts)).all(is_entry)
                    }),
                    "an object from language tag to strings",
                )
            }
            Kind::ListProperty => (payload.as_array().is_some(), "an array"),
            Kind::ListRelationship => (
                payload.as_array().is_some_and(|items| items.iter().all(is_target)),
                r#"an array of {"object": URI}"#,
            ),
        };
        if !has_shape {
            self.fail(path, Code::Payload, format!("the payload of a {kind} is {shape}"));
        } else if kind == Kind::GeoProperty {
            self.geometry(path, payload);
        } else if kind.is_link() {
            self.require(
                kind != Kind::Relationship || !payload.items().is_empty(),
                path,
                Code::Object,
                "a Relationship has a target",
            );
            path.items(payload)
                .zip(targets(payload))
                .for_each(|((path, _), target)| self.uri(&path, target, Code::Object));
        }
    }

    fn strings(
        &mut self,
        path: &Path<'_>,
        json: &Json,
        is_sound: impl Fn(&str) -> bool,
        code: Code,
        message: &str,
    ) {
        path.items(json).for_each(|(path, item)| {
            self.require(item.as_str().is_some_and(&is_sound), &path, code, message)
        });
    }

    fn uri(&mut self, path: &Path<'_>, json: &Json, code: Code) {
        self.require(
            json.as_str().is_some_and(syntax::is_uri),
            path,
            code,
            "this is no absolute URI, such as urn:ngsi-ld:Pump:1",
        );
    }

    fn timestamp(&mut self, path: &Path<'_>, json: &Json) {
        let message = "a time is a real date in UTC, such as 2025-03-01T12:00:00Z, with up to six digits of fraction";
        self.require(
            json.as_str().is_some_and(syntax::is_timestamp),
            path,
            Code::Timestamp,
            message,
        );
    }
}

fn is_deletion(payload: &Json) -> bool {
    let inner = payload.get("@none").unwrap_or(payload);
    matches!(inner.items(), [only] if only.as_str() == Some(DELETION_MARK))
}
