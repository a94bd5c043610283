//! Reads a key as a string, or as the number, boolean or variant that it spells.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{self, Visitor};
use serde_core::forward_to_deserialize_any;

use super::de::visit_text;
use super::de_number;
use super::queue::Lent;
use crate::{Error, Number};

pub(super) struct KeyDeserializer<'de, 'a>(pub(super) Lent<'de, 'a>);

macro_rules! numbers {
    ($($method:ident)* => $visit:path) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match Number::new(self.0.as_str()) {
                Some(_) => $visit(self.0, visitor),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> de::Deserializer<'de> for KeyDeserializer<'de, '_> {
    type Error = Error;

    forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }

    numbers!(deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 => de_number::visit_plain);
    numbers!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 => de_number::visit_plain);
    numbers!(deserialize_i128 deserialize_u128 => de_number::visit_wide);
    numbers!(deserialize_f32 => de_number::visit_single);
    numbers!(deserialize_f64 => de_number::visit_plain);

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visit_text(self.0, visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0.as_str().parse() {
            Ok(value) => visitor.visit_bool(value),
            Err(_) => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(StrDeserializer::new(self.0.as_str()))
    }
}
