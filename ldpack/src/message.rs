//! Converts one whole message at a time.

use crate::{Error, ErrorKind, Format, MessageInfo, ReadOptions, Reader, WriteOptions, Writer};

/// Turns JSON text into messages. Keep one for many messages: it reuses its memory.
///
/// ```
/// use ldpack::{Encoder, Format, WriteOptions};
///
/// let mut encoder = Encoder::new(WriteOptions::new(Format::Cbor))?;
/// assert_eq!(encoder.encode("[1, 1.5]")?, [0x82, 0x01, 0xF9, 0x3E, 0x00]);
/// # Ok::<(), ldpack::Error>(())
/// ```
#[derive(Debug)]
pub struct Encoder {
    pub(crate) reader: Reader,
    pub(crate) writer: Writer,
}

impl Encoder {
    /// Fails if the options contradict each other.
    pub fn new(options: WriteOptions) -> Result<Self, Error> {
        let reading = ReadOptions::new().format(Format::Json).limits(options.get_limits());
        Ok(Self { reader: Reader::new(reading)?, writer: Writer::new(options)? })
    }

    /// Encodes one JSON document. The message is valid until the next call.
    pub fn encode(&mut self, json: impl AsRef<[u8]>) -> Result<&[u8], Error> {
        self.reader.transcode_message(json.as_ref(), &mut self.writer)
    }

    /// Encodes a value, as [`serde::to_vec`](crate::serde::to_vec) does. The message is valid
    /// until the next call.
    #[cfg(feature = "serde")]
    pub fn serialize<T: serde_core::Serialize + ?Sized>(
        &mut self,
        value: &T,
    ) -> Result<&[u8], Error> {
        self.writer.reset();
        ldpack_codecs::serde::to_events(value, &mut self.writer)?;
        Ok(self.writer.output())
    }
}

/// Turns messages into minified JSON text. Keep one for many messages: it reuses its memory, and
/// a bad message does it no harm.
///
/// ```
/// use ldpack::{Decoder, ErrorKind, ReadOptions};
///
/// let mut decoder = Decoder::new(ReadOptions::new())?;
/// assert_eq!(decoder.decode([0x82, 0x01]).unwrap_err().kind(), ErrorKind::Truncated);
/// assert_eq!(decoder.decode([0x82, 0x01, 0xF6])?, "[1,null]");
/// # Ok::<(), ldpack::Error>(())
/// ```
#[derive(Debug)]
pub struct Decoder {
    reader: Reader,
    writer: Writer,
    #[cfg(feature = "serde")]
    queue: ldpack_codecs::serde::EventQueue,
}

impl Decoder {
    /// Fails if the options contradict each other.
    pub fn new(options: ReadOptions) -> Result<Self, Error> {
        Ok(Self {
            reader: Reader::new(options.sequence(false))?,
            writer: json_writer()?,
            #[cfg(feature = "serde")]
            queue: Default::default(),
        })
    }

    /// Decodes exactly one message. The text is valid until the next call.
    pub fn decode(&mut self, message: impl AsRef<[u8]>) -> Result<&str, Error> {
        as_text(self.reader.transcode_message(message.as_ref(), &mut self.writer)?)
    }

    /// Decodes exactly one message to a value, as [`serde::from_slice`](crate::serde::from_slice) does.
    #[cfg(feature = "serde")]
    pub fn deserialize<'de, T: serde_core::Deserialize<'de>>(
        &mut self,
        message: &'de [u8],
    ) -> Result<T, Error> {
        self.queue.read_message(&mut self.reader, message)
    }

    /// The format and context of the latest message.
    pub fn message_info(&self) -> Option<&MessageInfo> {
        self.reader.message_info()
    }
}

pub(crate) fn json_writer() -> Result<Writer, Error> {
    Writer::new(WriteOptions::new(Format::Json))
}

pub(crate) fn as_text(json: &[u8]) -> Result<&str, Error> {
    simdutf8::basic::from_utf8(json)
        .map_err(|_| Error::new(ErrorKind::Malformed, "the decoded text is not valid UTF-8"))
}
