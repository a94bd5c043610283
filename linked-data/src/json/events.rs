//! Trees from events, and back.

use std::fmt;

use ldpack_codecs::{
    Error, ErrorKind, Event, Format, Limits, Number, ReadOptions, Reader, Sink, WriteOptions,
    Writer,
};

use super::{Json, Object, Str};

impl Json {
    /// Parses JSON text under the default limits. Of duplicate keys, the last counts.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::read(&mut Reader::new(ReadOptions::new().format(Format::Json))?, text.as_ref())
    }

    /// Reads one message in any format that `reader` takes.
    pub fn read(reader: &mut Reader, message: &[u8]) -> Result<Self, Error> {
        let mut builder = JsonBuilder::new();
        reader.read_message(message, &mut builder)?;
        Ok(builder.take().unwrap_or_default())
    }

    /// Gives `sink` its events, so that a `Writer` can encode it in any format.
    pub fn write(&self, sink: &mut impl Sink) -> Result<(), Error> {
        let last = match self {
            Self::Null => Event::Null,
            Self::Bool(value) => Event::Bool(*value),
            Self::Number(digits) => {
                let no_number =
                    || Error::new(ErrorKind::Usage, format!("{digits:?} is no JSON number"));
                Event::Number(Number::new(digits).ok_or_else(no_number)?)
            }
            Self::String(text) => Event::String(text.as_str().into()),
            Self::Array(items) => {
                sink.event(Event::StartArray)?;
                items.iter().try_for_each(|item| item.write(sink))?;
                Event::EndArray
            }
            Self::Object(object) => {
                sink.event(Event::StartObject)?;
                for (key, value) in object.iter() {
                    sink.event(Event::Key(key.as_str().into()))?;
                    value.write(sink)?;
                }
                Event::EndObject
            }
        };
        sink.event(last)
    }
}

/// Minified, or with `{:#}` indented.
impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = WriteOptions::new(Format::Json).pretty(f.alternate()).limits(Limits::NONE);
        let mut writer = Writer::new(options).map_err(|_| fmt::Error)?;
        match self.write(&mut writer) {
            Ok(()) => f.write_str(&String::from_utf8_lossy(writer.output())),
            Err(error) => write!(f, "<{error}>"),
        }
    }
}

/// A sink that makes trees, one after another.
///
/// ```
/// use ldpack_linked_data::{Json, JsonBuilder};
///
/// let (json, mut builder) = (Json::parse("[1.50]")?, JsonBuilder::new());
/// json.write(&mut builder)?;
/// assert_eq!(builder.take(), Some(json));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct JsonBuilder {
    /// Each open container, with the key that it stands under.
    open: Vec<(Str, Json)>,
    key: Str,
    root: Option<Json>,
    refuses_duplicates: bool,
}

impl JsonBuilder {
    /// Of duplicate keys, the last counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// A duplicate key is an error, since one value would be lost.
    pub fn refusing_duplicates() -> Self {
        Self { refuses_duplicates: true, ..Self::default() }
    }

    /// How many arrays and objects are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The latest tree, once it is whole.
    pub fn take(&mut self) -> Option<Json> {
        self.root.take()
    }
}

impl Sink for JsonBuilder {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let key = std::mem::take(&mut self.key);
        let (key, value) = match event {
            Event::Key(text) => {
                self.key = text.as_str().into();
                return Ok(());
            }
            Event::StartObject | Event::StartArray => {
                let is_object = event == Event::StartObject;
                self.open.push((
                    key,
                    if is_object { Object::default().into() } else { Vec::new().into() },
                ));
                return Ok(());
            }
            Event::EndObject | Event::EndArray => self.open.pop().unwrap_or_default(),
            Event::String(text) => (key, text.as_str().into()),
            Event::Number(number) => (key, Json::Number(number.as_str().into())),
            Event::Bool(value) => (key, Json::Bool(value)),
            Event::Null => (key, Json::Null),
        };
        match self.open.last_mut() {
            Some((_, Json::Object(object))) => {
                if let Some(key) =
                    object.insert_or_tell(key, value).filter(|_| self.refuses_duplicates)
                {
                    let error = Error::new(
                        ErrorKind::Malformed,
                        format!("an object has the key {key:?} twice"),
                    );
                    return Err(error.with_remedy("remove one"));
                }
            }
            Some((_, Json::Array(items))) => items.push(value),
            _ => self.root = Some(value),
        }
        Ok(())
    }
}
