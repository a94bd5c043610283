//! Turns a value that must be text into its event: a key, or what serde_json passes as text.

use alloc::format;

use serde_core::ser::{self, Impossible, Serialize};

use crate::parse::{Parse, Window};
use crate::{Error, Event, Limits, Number, Sink, json};

type Done = Result<(), Error>;
type Refused = Impossible<(), Error>;

/// What the text stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Use {
    Key,
    Number,
    Json,
}

pub(super) struct TextSerializer<'a, S>(pub(super) &'a mut S, pub(super) Use);

fn refuse<T>() -> Result<T, Error> {
    let cause = "a key must be a string, a finite number, a boolean or a unit variant";
    Err(Error::unsupported(cause, "serialize the map as a list of pairs"))
}

fn replay(text: &str, sink: &mut dyn Sink) -> Done {
    struct Unpaced<'a>(&'a mut dyn Sink);
    impl Sink for Unpaced<'_> {
        fn event(&mut self, event: Event<'_>) -> Done {
            self.0.event(event)
        }
    }
    json::Parser::new(Limits::NONE)
        .parse(Window::whole(text.as_bytes()), &mut Unpaced(sink))
        .map(drop)
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Done {
            self.serialize_str(itoa::Buffer::new().format(value))
        }
    )*};
}

macro_rules! floats {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Done {
            if value.is_finite() { self.serialize_str(zmij::Buffer::new().format_finite(value)) } else { refuse() }
        }
    )*};
}

macro_rules! refused {
    ($($method:ident($($type:ty),*) -> $result:ty;)*) => {$(
        fn $method(self, $(_: $type),*) -> Result<$result, Error> {
            refuse()
        }
    )*};
}

impl<S: Sink> ser::Serializer for TextSerializer<'_, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Refused;
    type SerializeTuple = Refused;
    type SerializeTupleStruct = Refused;
    type SerializeTupleVariant = Refused;
    type SerializeMap = Refused;
    type SerializeStruct = Refused;
    type SerializeStructVariant = Refused;

    integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }
    floats! { serialize_f32(f32) serialize_f64(f64) }
    refused! {
        serialize_bytes(&[u8]) -> ();
        serialize_none() -> ();
        serialize_unit() -> ();
        serialize_unit_struct(&str) -> ();
        serialize_seq(Option<usize>) -> Refused;
        serialize_tuple(usize) -> Refused;
        serialize_tuple_struct(&str, usize) -> Refused;
        serialize_tuple_variant(&str, u32, &str, usize) -> Refused;
        serialize_map(Option<usize>) -> Refused;
        serialize_struct(&str, usize) -> Refused;
        serialize_struct_variant(&str, u32, &str, usize) -> Refused;
    }

    fn serialize_str(self, text: &str) -> Done {
        let no_number = || Error::malformed(format!("{text:?} is no JSON number"));
        match self.1 {
            Use::Key => self.0.event(Event::Key(text.into())),
            Use::Number => self.0.event(Event::Number(Number::new(text).ok_or_else(no_number)?)),
            Use::Json => replay(text, self.0),
        }
    }

    fn serialize_bool(self, value: bool) -> Done {
        self.serialize_str(if value { "true" } else { "false" })
    }

    fn serialize_char(self, value: char) -> Done {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn collect_str<T: core::fmt::Display + ?Sized>(self, value: &T) -> Done {
        self.serialize_str(&format!("{value}"))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Done {
        value.serialize(self)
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
        _: &str,
        _: &T,
    ) -> Done {
        refuse()
    }
}
