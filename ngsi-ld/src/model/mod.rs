//! Entities as typed values.

mod payload;
mod serde;

use std::slice;

use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::{Json, Object, Str, pointer_step};

pub use payload::Payload;

use crate::vocabulary::{identifying, is_plain_in_attribute, is_plain_in_entity};
use crate::{Kind, normalize};

/// What JSON has either alone or in an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OneOrMany<T> {
    /// With no array around it.
    One(T),
    /// In an array, of any length.
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    /// All of them.
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::One(one) => slice::from_ref(one),
            Self::Many(many) => many,
        }
    }

    /// All of them, to be changed.
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        match self {
            Self::One(one) => slice::from_mut(one),
            Self::Many(many) => many,
        }
    }

    fn read(json: Json, read: impl Fn(Json) -> Read<T>) -> Read<Self> {
        let Json::Array(items) = json else { return read(json).map(Self::One) };
        let item = |(index, item): (usize, Json)| read(item).map_err(|misfit| misfit.within(index));
        items.into_iter().enumerate().map(item).collect::<Read<_>>().map(Self::Many)
    }

    fn write(&self, write: impl Fn(&T) -> Json) -> Json {
        match self {
            Self::One(one) => write(one),
            Self::Many(many) => Json::Array(many.iter().map(write).collect()),
        }
    }
}

impl<T> From<T> for OneOrMany<T> {
    fn from(one: T) -> Self {
        Self::One(one)
    }
}

/// An entity. It is read from the normalized or the concise form, and written normalized, with its
/// members in the order in which they came and its numbers as they were spelled.
///
/// Reading checks only what the types need; [`Validator`](crate::Validator) checks the rest.
///
/// ```
/// use ldpack_ngsi_ld::{Attribute, Entity, Payload};
///
/// let mut pump: Entity = serde_json::from_str(r#"{"type": "Pump", "id": "urn:x:1", "flow": 12.50}"#)?;
/// assert!(matches!(&pump.attributes.get("flow")[0].payload, Payload::Property(flow) if flow.to_string() == "12.50"));
///
/// pump.attributes.remove("flow");
/// pump.attributes.insert("feeds", Attribute::new(Payload::Relationship("urn:x:2".to_owned().into())));
/// assert_eq!(
///     serde_json::to_string(&pump)?,
///     r#"{"type":"Pump","id":"urn:x:1","feeds":{"type":"Relationship","object":"urn:x:2"}}"#
/// );
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entity {
    /// Its URI.
    pub id: String,
    /// Its `type`.
    pub types: OneOrMany<String>,
    /// Its Properties, Relationships and the like.
    pub attributes: Attributes,
    /// Its other members, such as `@context`, `scope` and `createdAt`.
    pub others: Object,
    order: Order,
}

/// One instance of an attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// Its kind, with what that holds.
    pub payload: Payload,
    /// What tells it from the other instances. The default one has none.
    pub dataset_id: Option<String>,
    /// When it was observed.
    pub observed_at: Option<String>,
    /// The UN/CEFACT code of its unit.
    pub unit_code: Option<String>,
    /// Its sub-attributes.
    pub attributes: Attributes,
    /// Its other members, such as `createdAt` and `previousValue`.
    pub others: Object,
    order: Order,
}

/// The attributes of an entity or an attribute, by name. Several instances make a multi-attribute.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Attributes(Vec<(Str, OneOrMany<Attribute>)>);

impl Attributes {
    /// The instances of this name, if any.
    pub fn get(&self, name: &str) -> &[Attribute] {
        self.position(name).map_or(&[], |position| self.0[position].1.as_slice())
    }

    /// The same, to be changed.
    pub fn get_mut(&mut self, name: &str) -> &mut [Attribute] {
        self.position(name).map_or(&mut [], |position| self.0[position].1.as_mut_slice())
    }

    /// Adds an attribute, or replaces all its instances.
    pub fn insert(&mut self, name: &str, instances: impl Into<OneOrMany<Attribute>>) {
        match self.position(name) {
            Some(position) => self.0[position].1 = instances.into(),
            None => self.0.push((name.into(), instances.into())),
        }
    }

    /// Takes an attribute out.
    pub fn remove(&mut self, name: &str) -> Option<OneOrMany<Attribute>> {
        Some(self.0.remove(self.position(name)?).1)
    }

    /// Each name with its instances.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[Attribute])> {
        self.0.iter().map(|(name, instances)| (name.as_str(), instances.as_slice()))
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|(own, _)| own == name)
    }

    /// Also returns the plain members.
    fn read(members: Object, is_plain: fn(&str) -> bool) -> Read<(Self, Object)> {
        let (others, attributes): (Vec<_>, Vec<_>) =
            members.into_iter().partition(|(key, _)| is_plain(key));
        let read = |(name, json): (Str, Json)| match OneOrMany::read(json, Attribute::read) {
            Ok(instances) => Ok((name, instances)),
            Err(misfit) => Err(misfit.within(name)),
        };
        Ok((
            Self(attributes.into_iter().map(read).collect::<Read<_>>()?),
            others.into_iter().collect(),
        ))
    }

    fn members<'a>(&'a self, others: &'a Object) -> impl Iterator<Item = (Str, Json)> {
        let attributes = self
            .0
            .iter()
            .map(|(name, instances)| (name.clone(), instances.write(Attribute::write)));
        attributes.chain(others.clone())
    }
}

impl Entity {
    /// One with no attributes.
    pub fn new(id: impl Into<String>, entity_type: impl Into<String>) -> Self {
        let (attributes, others, order) = Default::default();
        Self { id: id.into(), types: OneOrMany::One(entity_type.into()), attributes, others, order }
    }

    fn read(mut json: Json) -> Read<Self> {
        normalize(&mut json);
        let mut members = object(json)?;
        let order = Order::of(&members);
        let mut take = |keyword: &'static str| {
            let key = identifying(&members, keyword).map_or(&keyword[1..], |(key, _)| key);
            members.remove(key).unwrap_or_default()
        };
        let id = string(take("@id")).map_err(|misfit| misfit.within("id"))?;
        let types =
            OneOrMany::read(take("@type"), string).map_err(|misfit| misfit.within("type"))?;
        let (attributes, others) = Attributes::read(members, is_plain_in_entity)?;
        Ok(Self { id, types, attributes, others, order })
    }
}

impl TryFrom<Json> for Entity {
    type Error = Error;

    fn try_from(json: Json) -> Result<Self, Error> {
        Self::read(json).map_err(|Misfit { pointer, expected }| {
            Error::new(ErrorKind::Mismatch, format!("an entity has {expected} at {pointer:?}"))
        })
    }
}

impl From<&Entity> for Json {
    fn from(entity: &Entity) -> Self {
        let own =
            [("id".into(), entity.id.as_str().into()), ("type".into(), entity.types.write(text))];
        entity.order.arrange(own.into_iter().chain(entity.attributes.members(&entity.others)))
    }
}

impl Attribute {
    /// One with nothing but its payload.
    pub fn new(payload: Payload) -> Self {
        let (attributes, others, order) = Default::default();
        Self {
            payload,
            dataset_id: None,
            observed_at: None,
            unit_code: None,
            attributes,
            others,
            order,
        }
    }

    fn read(json: Json) -> Read<Self> {
        let mut members = object(json)?;
        let order = Order::of(&members);
        let kind = Kind::stated(&members).ok_or_else(|| Misfit::new("a kind").within("type"))?;
        members.remove("type");
        let payload = members.remove(kind.member()).ok_or_else(|| Misfit::new("a payload"));
        let payload = payload
            .and_then(|json| Payload::read(kind, json))
            .map_err(|misfit| misfit.within(kind.member()))?;
        let [dataset_id, observed_at, unit_code] = TEXT_MEMBERS.map(|key| {
            members.remove(key).map(string).transpose().map_err(|misfit| misfit.within(key))
        });
        let (dataset_id, observed_at, unit_code) = (dataset_id?, observed_at?, unit_code?);
        let (attributes, others) = Attributes::read(members, is_plain_in_attribute)?;
        Ok(Self { payload, dataset_id, observed_at, unit_code, attributes, others, order })
    }

    fn write(&self) -> Json {
        let texts =
            TEXT_MEMBERS.into_iter().zip([&self.dataset_id, &self.observed_at, &self.unit_code]);
        let texts = texts.filter_map(|(key, value)| Some((key.into(), text(value.as_ref()?))));
        let own = self.payload.kind().holding(self.payload.write()).into_iter().chain(texts);
        self.order.arrange(own.chain(self.attributes.members(&self.others)))
    }
}

const TEXT_MEMBERS: [&str; 3] = ["datasetId", "observedAt", "unitCode"];

/// The keys of an object as they came. It plays no part in equality.
#[derive(Clone, Debug, Default, Eq)]
struct Order(Vec<Str>);

impl Order {
    fn of(members: &Object) -> Self {
        Self(members.iter().map(|(key, _)| key.clone()).collect())
    }

    /// New members come last.
    fn arrange(&self, members: impl Iterator<Item = (Str, Json)>) -> Json {
        let members = Object::from_iter(members);
        let unaliased = |key: &Str| {
            if matches!(&**key, "@id" | "@type") && members.get(key).is_none() {
                key[1..].into()
            } else {
                key.clone()
            }
        };
        let known = self.0.iter().map(unaliased).filter(|key| members.get(key).is_some());
        let mut arranged = Object::from_iter(known.map(|key| (key, Json::Null)));
        members.into_iter().for_each(|(key, value)| arranged.insert(key, value));
        arranged.into()
    }
}

impl PartialEq for Order {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

type Read<T> = Result<T, Misfit>;

struct Misfit {
    pointer: String,
    expected: &'static str,
}

impl Misfit {
    fn new(expected: &'static str) -> Self {
        Self { pointer: String::new(), expected }
    }

    fn within(self, step: impl std::fmt::Display) -> Self {
        Self { pointer: pointer_step(step) + &self.pointer, ..self }
    }
}

fn object(json: Json) -> Read<Object> {
    if let Json::Object(members) = json { Ok(members) } else { Err(Misfit::new("an object")) }
}

fn string(json: Json) -> Read<String> {
    json.as_str().map(String::from).ok_or_else(|| Misfit::new("a string"))
}

fn text(text: &impl AsRef<str>) -> Json {
    text.as_ref().into()
}
