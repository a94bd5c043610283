//! The names that NGSI-LD reserves, and how its objects are told apart.

use std::fmt;
use std::str::FromStr;

use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::{Json, Object};

/// The `type` of an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Any JSON but `null`.
    Property,
    /// A GeoJSON geometry.
    GeoProperty,
    /// Links to other entities.
    Relationship,
    /// Text in several languages.
    LanguageProperty,
    /// Terms, which expand as types do.
    VocabProperty,
    /// JSON that is never expanded.
    JsonProperty,
    /// Values in an order.
    ListProperty,
    /// Links in an order.
    ListRelationship,
}

impl Kind {
    /// Every kind that this release knows.
    pub const ALL: &[Self] = &[
        Self::Property,
        Self::GeoProperty,
        Self::Relationship,
        Self::LanguageProperty,
        Self::VocabProperty,
        Self::JsonProperty,
        Self::ListProperty,
        Self::ListRelationship,
    ];

    /// As `type` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Property => "Property",
            Self::GeoProperty => "GeoProperty",
            Self::Relationship => "Relationship",
            Self::LanguageProperty => "LanguageProperty",
            Self::VocabProperty => "VocabProperty",
            Self::JsonProperty => "JsonProperty",
            Self::ListProperty => "ListProperty",
            Self::ListRelationship => "ListRelationship",
        }
    }

    /// The member that holds its payload.
    pub fn member(self) -> &'static str {
        match self {
            Self::Property | Self::GeoProperty => "value",
            Self::Relationship => "object",
            Self::LanguageProperty => "languageMap",
            Self::VocabProperty => "vocab",
            Self::JsonProperty => "json",
            Self::ListProperty => "valueList",
            Self::ListRelationship => "objectList",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// The one that an instance's `type` names.
    pub(crate) fn stated(instance: &Object) -> Option<Self> {
        Self::named(instance.get("type")?.as_str()?)
    }

    /// The one that its payload suggests.
    pub(crate) fn implied(instance: &Object) -> Option<Self> {
        match instance.get("value") {
            Some(value) => Some(Self::of_value(value)),
            None => Self::ALL.iter().copied().find(|kind| instance.get(kind.member()).is_some()),
        }
    }

    pub(crate) fn of(instance: &Object) -> Option<Self> {
        Self::stated(instance).or_else(|| Self::implied(instance))
    }

    pub(crate) fn of_value(value: &Json) -> Self {
        if is_geometry(value) { Self::GeoProperty } else { Self::Property }
    }

    pub(crate) fn is_link(self) -> bool {
        matches!(self, Self::Relationship | Self::ListRelationship)
    }

    /// Whether the simplified form keeps the payload's member around it.
    pub(crate) fn is_wrapped(self) -> bool {
        matches!(self, Self::LanguageProperty | Self::VocabProperty | Self::JsonProperty)
    }

    /// An instance with nothing but a payload.
    pub(crate) fn holding(self, payload: Json) -> Object {
        Object::from_iter([("type".into(), self.name().into()), (self.member().into(), payload)])
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or_else(|| {
            let all = Vec::from_iter(Self::ALL.iter().map(|kind| kind.name())).join(", ");
            Error::new(ErrorKind::Usage, format!("there is no kind {name:?}"))
                .with_remedy(format!("choose from {all}"))
        })
    }
}

/// The `datasetId` of the default instance.
pub(crate) const NO_DATASET: &str = "@none";

pub(crate) fn is_system_time(key: &str) -> bool {
    matches!(key, "createdAt" | "modifiedAt" | "deletedAt" | "expiresAt")
}

/// Whether a member of an entity is no attribute.
pub(crate) fn is_plain_in_entity(key: &str) -> bool {
    matches!(key, "id" | "type" | "@id" | "@type" | "scope" | "@context") || is_system_time(key)
}

pub(crate) fn is_payload(key: &str) -> bool {
    matches!(
        key,
        "value" | "object" | "languageMap" | "vocab" | "json" | "valueList" | "objectList"
    )
}

/// Whether a member of an attribute is no sub-attribute.
pub(crate) fn is_plain_in_attribute(key: &str) -> bool {
    let is_previous = |payload: &str| {
        matches!(
            payload,
            "Value" | "Object" | "LanguageMap" | "Vocab" | "Json" | "ValueList" | "ObjectList"
        )
    };
    matches!(
        key,
        "type"
            | "observedAt"
            | "datasetId"
            | "instanceId"
            | "unitCode"
            | "valueType"
            | "objectType"
            | "lang"
            | "entity"
            | "entityList"
            | "entityIdSealed"
            | "entityTypeSealed"
            | "@context"
    ) || is_payload(key)
        || is_system_time(key)
        || key.strip_prefix("previous").is_some_and(is_previous)
}

/// The `id` or `type` of an entity, which may also be spelled as the keyword.
pub(crate) fn identifying<'a>(
    entity: &'a Object,
    keyword: &'static str,
) -> Option<(&'static str, &'a Json)> {
    [&keyword[1..], keyword].into_iter().find_map(|key| Some((key, entity.get(key)?)))
}

pub(crate) fn is_geometry(json: &Json) -> bool {
    let names_one = |name: &str| {
        matches!(name.strip_prefix("Multi").unwrap_or(name), "Point" | "LineString" | "Polygon")
    };
    json.get("type").and_then(Json::as_str).is_some_and(names_one)
        && json.get("coordinates").and_then(Json::as_array).is_some()
}

pub(crate) fn is_attribute_like(json: &Json) -> bool {
    json.as_object().and_then(Kind::of).is_some()
}

pub(crate) fn is_multi_attribute(json: &Json) -> bool {
    json.as_array().is_some_and(|items| !items.is_empty() && items.iter().all(is_attribute_like))
}

/// The attributes of a normalized entity or instance, by the test for its plain members.
pub(crate) fn instances_in(
    owner: &Object,
    is_plain: fn(&str) -> bool,
) -> impl Iterator<Item = (&str, &Object)> {
    let attributes = owner.iter().filter(move |(name, _)| !is_plain(name));
    attributes.flat_map(|(name, attribute)| {
        attribute.items().iter().filter_map(|item| Some((name.as_str(), item.as_object()?)))
    })
}

/// The URIs of a Relationship or a ListRelationship.
pub(crate) fn targets(payload: &Json) -> impl Iterator<Item = &Json> {
    payload.items().iter().map(|target| target.get("object").unwrap_or(target))
}
