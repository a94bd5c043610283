//! What a bridge does to a payload.

use ldpack::{Decoder, Encoder, Error, ErrorKind, Format, ReadOptions, WriteOptions};
use rumqttc_v5::PublishProperties;

use crate::labels;

/// Encodes JSON, or decodes to it.
#[derive(Debug)]
pub struct Conversion {
    direction: Direction,
    /// Checks and minifies text that is not converted.
    pub(crate) json: Decoder,
}

#[derive(Debug)]
enum Direction {
    Encode { encoder: Box<Encoder>, media_type: Option<&'static str> },
    Decode(Box<Decoder>),
    Copy,
}

/// What has become of a payload that is not bad.
pub(crate) enum Converted<'a> {
    Encoded(&'a [u8]),
    Decoded(&'a str),
    Unchanged,
}

impl Conversion {
    /// Encodes JSON. With [`Format::Json`] it passes every payload on unread. Fails if the options
    /// contradict each other or are bare, since a decoder tells messages by their first byte.
    pub fn encode(options: WriteOptions) -> Result<Self, Error> {
        if options.is_bare() {
            return Err(no_bare());
        }
        let media_type = match options.get_format() {
            _ if options.envelope_len() > 0 => None,
            Format::Cbor | Format::CborLd => Some("application/cbor"),
            Format::Exi => Some("application/exi"),
            _ => None,
        };
        let json =
            Decoder::new(ReadOptions::new().format(Format::Json).limits(options.get_limits()))?;
        let is_copy = options.get_format() == Format::Json;
        let encoder = Box::new(Encoder::new(options)?);
        Ok(Self {
            direction: if is_copy {
                Direction::Copy
            } else {
                Direction::Encode { encoder, media_type }
            },
            json,
        })
    }

    /// Decodes messages, and passes JSON on as it is. Fails as [`encode`](Self::encode) does.
    pub fn decode(options: ReadOptions) -> Result<Self, Error> {
        if options.is_bare() {
            return Err(no_bare());
        }
        let json =
            Decoder::new(ReadOptions::new().format(Format::Json).limits(options.get_limits()))?;
        Ok(Self { direction: Direction::Decode(Box::new(Decoder::new(options)?)), json })
    }

    pub(crate) fn decodes(&self) -> bool {
        matches!(self.direction, Direction::Decode(_))
    }

    /// An error leaves the properties as they were.
    pub(crate) fn convert(
        &mut self,
        payload: &[u8],
        properties: &mut PublishProperties,
    ) -> Result<Converted<'_>, Error> {
        match &mut self.direction {
            Direction::Copy => Ok(Converted::Unchanged),
            // A lone scalar in a standard format could not be told from other payloads.
            Direction::Encode { media_type: Some(_), .. } if is_scalar(payload, &mut self.json) => {
                labels::label_passed(properties, false);
                Ok(Converted::Unchanged)
            }
            Direction::Encode { encoder, media_type } => {
                let message = encoder.encode(payload)?;
                labels::label_encoded(properties, *media_type);
                Ok(Converted::Encoded(message))
            }
            Direction::Decode(_) if labels::take_passed(properties) => Ok(Converted::Unchanged),
            Direction::Decode(decoder) if looks_encoded(payload) => {
                let json = decoder.decode(payload)?;
                labels::label_decoded(properties);
                Ok(Converted::Decoded(json))
            }
            Direction::Decode(_) => match self.json.decode(payload) {
                Err(error) if error.kind() != ErrorKind::Limit => Err(foreign()),
                checked => checked.map(|_| Converted::Unchanged),
            },
        }
    }

    /// Prepares a bad message for going on as it came.
    pub(crate) fn label_passed(&self, payload: &[u8], properties: &mut PublishProperties) {
        if let Direction::Encode { .. } = self.direction {
            labels::label_passed(properties, looks_encoded(payload));
        }
    }
}

fn is_scalar(payload: &[u8], json: &mut Decoder) -> bool {
    let has_members = |text: &[u8]| matches!(text.trim_ascii_start(), [b'{' | b'[', ..]);
    !has_members(payload) && json.decode(payload).is_ok_and(|json| !has_members(json.as_bytes()))
}

/// Whether it starts as an envelope does, or an object or array in a standard format. Much text
/// is also a CBOR scalar, so those do not count.
fn looks_encoded(payload: &[u8]) -> bool {
    matches!(
        payload,
        [0x80..=0xBF | 0xFC | 0xFD, ..]
            | [0xD9, 0x05 | 0x06 | 0xCB, ..]
            | [b'$', b'E', b'X', b'I', ..]
    )
}

fn foreign() -> Error {
    Error::new(ErrorKind::Malformed, "the payload is neither an encoded message nor JSON")
        .with_remedy("")
}

fn no_bare() -> Error {
    Error::new(ErrorKind::Usage, "a bridge could not tell bare messages from other payloads")
        .with_remedy("leave out --bare")
}
