//! What each kind of attribute holds.

use ldpack_linked_data::{Json, Str};

use super::{Misfit, OneOrMany, Read, object, string, text};
use crate::Kind;
use crate::vocabulary::is_geometry;

/// The [`Kind`] of an attribute, with what that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payload {
    /// Any value.
    Property(Json),
    /// A GeoJSON geometry.
    GeoProperty(Json),
    /// The ids of entities.
    Relationship(OneOrMany<String>),
    /// Language tags, each with its texts.
    LanguageProperty(Vec<(String, OneOrMany<String>)>),
    /// Terms.
    VocabProperty(OneOrMany<String>),
    /// JSON that is never expanded.
    JsonProperty(Json),
    /// Values in their order.
    ListProperty(Vec<Json>),
    /// The ids of entities, in their order.
    ListRelationship(Vec<String>),
}

impl Payload {
    /// What its attribute has as `type`.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Property(_) => Kind::Property,
            Self::GeoProperty(_) => Kind::GeoProperty,
            Self::Relationship(_) => Kind::Relationship,
            Self::LanguageProperty(_) => Kind::LanguageProperty,
            Self::VocabProperty(_) => Kind::VocabProperty,
            Self::JsonProperty(_) => Kind::JsonProperty,
            Self::ListProperty(_) => Kind::ListProperty,
            Self::ListRelationship(_) => Kind::ListRelationship,
        }
    }

    pub(super) fn read(kind: Kind, json: Json) -> Read<Self> {
        let translation = |(tag, texts): (Str, Json)| {
            Ok((
                tag.to_string(),
                OneOrMany::read(texts, string).map_err(|misfit| misfit.within(&tag))?,
            ))
        };
        let target = |item: &Json| {
            let only = item
                .as_object()
                .filter(|members| members.len() == 1)
                .and_then(|members| members.get("object"));
            only.and_then(Json::as_str)
                .map(String::from)
                .ok_or_else(|| Misfit::new(r#"an array of {"object": URI}"#))
        };
        Ok(match (kind, json) {
            (Kind::Property, value) => Self::Property(value),
            (Kind::GeoProperty, value) if is_geometry(&value) => Self::GeoProperty(value),
            (Kind::GeoProperty, _) => return Err(Misfit::new("a geometry")),
            (Kind::Relationship, ids) => Self::Relationship(OneOrMany::read(ids, string)?),
            (Kind::LanguageProperty, map) => Self::LanguageProperty(
                object(map)?.into_iter().map(translation).collect::<Read<_>>()?,
            ),
            (Kind::VocabProperty, terms) => Self::VocabProperty(OneOrMany::read(terms, string)?),
            (Kind::JsonProperty, value) => Self::JsonProperty(value),
            (Kind::ListProperty, Json::Array(values)) => Self::ListProperty(values),
            (Kind::ListRelationship, Json::Array(items)) => {
                Self::ListRelationship(items.iter().map(target).collect::<Read<_>>()?)
            }
            (Kind::ListProperty | Kind::ListRelationship, _) => {
                return Err(Misfit::new("an array"));
            }
        })
    }

    pub(super) fn write(&self) -> Json {
        match self {
            Self::Property(value) | Self::GeoProperty(value) | Self::JsonProperty(value) => {
                value.clone()
            }
            Self::Relationship(texts) | Self::VocabProperty(texts) => texts.write(text),
            Self::LanguageProperty(map) => Json::Object(
                map.iter().map(|(tag, texts)| (tag.into(), texts.write(text))).collect(),
            ),
            Self::ListProperty(values) => values.clone().into(),
            Self::ListRelationship(ids) => {
                Json::Array(ids.iter().map(|id| Json::member("object", text(id))).collect())
            }
        }
    }
}
