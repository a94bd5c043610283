//! Turns events into a value.

use alloc::format;
use alloc::string::String;

use serde_core::de::value::{MapDeserializer, StrDeserializer};
use serde_core::de::{self, DeserializeSeed, Unexpected, Visitor};
use serde_core::forward_to_deserialize_any;

use super::de_key::KeyDeserializer;
use super::queue::{Events, Kind, Lent};
use super::{RAW_NAME, de_number};
use crate::buffer::Emit;
use crate::{Error, ErrorKind, Event, Number, Sink, json};

/// serde recurses for each level, so this is far below what the codecs allow.
const MAX_DEPTH: usize = 128;

pub(super) struct Deserializer<'de, 'a> {
    events: Events<'de, 'a>,
    depth: usize,
}

impl<'de, 'a> Deserializer<'de, 'a> {
    pub(super) fn new(events: Events<'de, 'a>) -> Self {
        Self { events, depth: 0 }
    }

    pub(super) fn into_events(self) -> Events<'de, 'a> {
        self.events
    }

    /// Lets `visit` read the content of the container that comes next.
    #[inline(always)]
    fn within<T>(
        &mut self,
        closing: Kind,
        visit: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.events.advance();
        if self.depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        self.depth += 1;
        let value = visit(self);
        self.depth -= 1;
        let value = value?;
        if self.events.peek()? != closing {
            return Err(de::Error::custom("the array or object holds more than its type takes"));
        }
        self.events.advance();
        Ok(value)
    }

    /// Gives `take` the events of the next value, without recursion.
    fn for_each_event(
        &mut self,
        mut take: impl FnMut(Event<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut depth = 0usize;
        loop {
            let kind = self.events.peek()?;
            let text = self.events.take_text().as_str();
            take(match kind {
                Kind::StartObject => Event::StartObject,
                Kind::EndObject => Event::EndObject,
                Kind::StartArray => Event::StartArray,
                Kind::EndArray => Event::EndArray,
                Kind::Key => Event::Key(text.into()),
                Kind::String => Event::String(text.into()),
                Kind::Number => Event::Number(Number::trusted(text.as_bytes())),
                Kind::True | Kind::False => Event::Bool(kind == Kind::True),
                Kind::Null => Event::Null,
            })?;
            depth += usize::from(matches!(kind, Kind::StartObject | Kind::StartArray));
            depth = depth.saturating_sub(matches!(kind, Kind::EndObject | Kind::EndArray).into());
            if depth == 0 {
                return Ok(());
            }
        }
    }

    fn raw_json(&mut self) -> Result<String, Error> {
        let mut json = json::Writer::default();
        self.for_each_event(|event| json.event(event))?;
        Ok(String::from_utf8_lossy(json.bytes()).into_owned())
    }

    /// Says what comes next, for a type that wants something else.
    #[cold]
    fn mismatch(&mut self, expected: &dyn de::Expected) -> Error {
        let kind = match self.events.peek() {
            Ok(kind) => kind,
            Err(error) => return error,
        };
        let text = self.events.take_text().as_str();
        let number = format!("number `{text}`");
        let found = match kind {
            Kind::StartObject => Unexpected::Map,
            Kind::StartArray => Unexpected::Seq,
            Kind::EndObject | Kind::EndArray => Unexpected::Other("the end of a container"),
            Kind::Key | Kind::String => Unexpected::Str(text),
            Kind::Number => Unexpected::Other(&number),
            Kind::True | Kind::False => Unexpected::Bool(kind == Kind::True),
            Kind::Null => Unexpected::Other("null"),
        };
        de::Error::invalid_type(found, expected)
    }
}

#[cold]
fn too_deep() -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("nested deeper than the {MAX_DEPTH} levels that serde gets"),
    )
    .with_remedy("read it as text or as events")
}

#[inline(always)]
pub(super) fn visit_text<'de, V: Visitor<'de>>(
    text: Lent<'de, '_>,
    visitor: V,
) -> Result<V::Value, Error> {
    match text {
        Lent::Input(text) => visitor.visit_borrowed_str(text),
        Lent::Queue(text) => visitor.visit_str(text),
    }
}

/// Methods that take one kind of event. Each is small, so that it inlines into a derived type.
macro_rules! only {
    ($kind:ident: $($method:ident)* => $visit:path) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.events.peek()? {
                Kind::$kind => $visit(self.events.take_text(), visitor),
                _ => Err(self.mismatch(&visitor)),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    forward_to_deserialize_any! { bool unit unit_struct seq tuple tuple_struct }

    only!(String: deserialize_char deserialize_str deserialize_string deserialize_identifier => visit_text);
    only!(Number: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => de_number::visit_plain);
    only!(Number: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 => de_number::visit_plain);
    only!(Number: deserialize_i128 deserialize_u128 => de_number::visit_wide);
    only!(Number: deserialize_f32 => de_number::visit_single);
    only!(Number: deserialize_f64 => de_number::visit_plain);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.events.peek()? {
            Kind::StartObject => self.deserialize_map(visitor),
            Kind::StartArray => self.within(Kind::EndArray, |items| visitor.visit_seq(items)),
            Kind::String => visit_text(self.events.take_text(), visitor),
            Kind::Number => de_number::visit_any(self.events.take_text(), visitor),
            kind @ (Kind::True | Kind::False) => {
                self.events.advance();
                visitor.visit_bool(kind == Kind::True)
            }
            Kind::Null => {
                self.events.advance();
                visitor.visit_unit()
            }
            Kind::Key | Kind::EndObject | Kind::EndArray => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.events.peek()? {
            Kind::StartObject => self.within(Kind::EndObject, |members| visitor.visit_map(members)),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.events.peek()? {
            Kind::StartArray => self.within(Kind::EndArray, |items| visitor.visit_seq(items)),
            _ => self.deserialize_map(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.events.peek()? != Kind::String {
            return self.deserialize_any(visitor);
        }
        match self.events.take_text() {
            Lent::Input(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
            Lent::Queue(text) => visitor.visit_bytes(text.as_bytes()),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.events.peek()? != Kind::Null {
            return visitor.visit_some(self);
        }
        self.events.advance();
        visitor.visit_none()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        match name {
            RAW_NAME => {
                visitor.visit_map(MapDeserializer::new([(RAW_NAME, self.raw_json()?)].into_iter()))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.events.peek()? {
            Kind::String => {
                visitor.visit_enum(StrDeserializer::new(self.events.take_text().as_str()))
            }
            Kind::StartObject => {
                self.within(Kind::EndObject, |variant| visitor.visit_enum(variant))
            }
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.for_each_event(|_| Ok(()))?;
        visitor.visit_unit()
    }
}

impl<'de> de::SeqAccess<'de> for Deserializer<'de, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        match self.events.peek()? {
            Kind::EndArray => Ok(None),
            _ => seed.deserialize(self).map(Some),
        }
    }
}

impl<'de> de::MapAccess<'de> for Deserializer<'de, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        match self.events.peek()? {
            Kind::Key => seed.deserialize(KeyDeserializer(self.events.take_text())).map(Some),
            _ => Ok(None),
        }
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Error> {
        seed.deserialize(self)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Error> {
        match de::MapAccess::next_key_seed(self, seed)? {
            Some(variant) => Ok((variant, self)),
            None => Err(self.mismatch(&"the name of a variant")),
        }
    }
}

impl<'de> de::VariantAccess<'de> for &mut Deserializer<'de, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_seq(self, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        de::Deserializer::deserialize_struct(self, "", fields, visitor)
    }
}
