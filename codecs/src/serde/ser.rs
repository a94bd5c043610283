//! Turns a value into events.

use alloc::format;

use serde_core::ser::{self, Serialize};

use super::ser_text::{TextSerializer, Use};
use super::{NUMBER_NAME, RAW_NAME};
use crate::{Error, Event, Number, Sink};

type Done = Result<(), Error>;

/// Gives `sink` the events of `value`.
pub fn to_events<T: Serialize + ?Sized, S: Sink>(value: &T, sink: &mut S) -> Done {
    value.serialize(Serializer(sink))
}

struct Serializer<'a, S>(&'a mut S);

/// An open array or object.
struct Compound<'a, S> {
    sink: &'a mut S,
    closing: &'static [Event<'static>],
    /// For a struct that only passes its one field's text.
    passes: Option<Use>,
}

impl<'a, S: Sink> Serializer<'a, S> {
    fn number(self, digits: &str) -> Done {
        self.0.event(Event::Number(Number::trusted(digits.as_bytes())))
    }

    fn open(
        self,
        opening: Event<'_>,
        closing: &'static [Event<'static>],
    ) -> Result<Compound<'a, S>, Error> {
        self.0.event(opening)?;
        Ok(Compound { sink: self.0, closing, passes: None })
    }

    fn in_variant(self, variant: &str) -> Result<Self, Error> {
        self.0.event(Event::StartObject)?;
        self.0.event(Event::Key(variant.into()))?;
        Ok(self)
    }
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Done {
            self.number(itoa::Buffer::new().format(value))
        }
    )*};
}

macro_rules! floats {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Done {
            match value.is_finite() {
                true => self.number(zmij::Buffer::new().format_finite(value)),
                false => self.serialize_unit(),
            }
        }
    )*};
}

impl<'a, S: Sink> ser::Serializer for Serializer<'a, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a, S>;
    type SerializeTuple = Compound<'a, S>;
    type SerializeTupleStruct = Compound<'a, S>;
    type SerializeTupleVariant = Compound<'a, S>;
    type SerializeMap = Compound<'a, S>;
    type SerializeStruct = Compound<'a, S>;
    type SerializeStructVariant = Compound<'a, S>;

    integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }
    floats! { serialize_f32(f32) serialize_f64(f64) }

    fn serialize_bool(self, value: bool) -> Done {
        self.0.event(Event::Bool(value))
    }

    fn serialize_char(self, value: char) -> Done {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Done {
        self.0.event(Event::String(value.into()))
    }

    fn serialize_bytes(self, value: &[u8]) -> Done {
        self.collect_seq(value)
    }

    fn collect_str<T: core::fmt::Display + ?Sized>(self, value: &T) -> Done {
        self.serialize_str(&format!("{value}"))
    }

    fn serialize_none(self) -> Done {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Done {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Done {
        self.0.event(Event::Null)
    }

    fn serialize_unit_struct(self, _: &str) -> Done {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Done {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Done {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Done {
        let Self(sink) = self.in_variant(variant)?;
        to_events(value, sink)?;
        sink.event(Event::EndObject)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'a, S>, Error> {
        self.open(Event::StartArray, &[Event::EndArray])
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'a, S>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Compound<'a, S>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Compound<'a, S>, Error> {
        self.in_variant(variant)?.open(Event::StartArray, &[Event::EndArray, Event::EndObject])
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Compound<'a, S>, Error> {
        self.open(Event::StartObject, &[Event::EndObject])
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Compound<'a, S>, Error> {
        let passes = match name {
            NUMBER_NAME => Use::Number,
            RAW_NAME => Use::Json,
            _ => return self.serialize_map(None),
        };
        Ok(Compound { sink: self.0, closing: &[], passes: Some(passes) })
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Compound<'a, S>, Error> {
        self.in_variant(variant)?.open(Event::StartObject, &[Event::EndObject, Event::EndObject])
    }
}

impl<S: Sink> Compound<'_, S> {
    fn close(self) -> Done {
        self.closing.iter().try_for_each(|&event| self.sink.event(event))
    }
}

macro_rules! sequences {
    ($($trait:ident::$method:ident)*) => {$(
        impl<S: Sink> ser::$trait for Compound<'_, S> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Done {
                to_events(value, self.sink)
            }

            fn end(self) -> Done {
                self.close()
            }
        }
    )*};
}

sequences! {
    SerializeSeq::serialize_element SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field SerializeTupleVariant::serialize_field
}

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl<S: Sink> ser::$trait for Compound<'_, S> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Done {
                if let Some(passes) = self.passes {
                    return value.serialize(TextSerializer(self.sink, passes));
                }
                self.sink.event(Event::Key(key.into()))?;
                to_events(value, self.sink)
            }

            fn end(self) -> Done {
                self.close()
            }
        }
    )*};
}

structs! { SerializeStruct SerializeStructVariant }

impl<S: Sink> ser::SerializeMap for Compound<'_, S> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Done {
        key.serialize(TextSerializer(self.sink, Use::Key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Done {
        to_events(value, self.sink)
    }

    fn end(self) -> Done {
        self.close()
    }
}
