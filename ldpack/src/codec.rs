//! Codecs for tokio-util's `Framed`, over the `stream` and `length` containers or any other that
//! separates messages.
//!
//! All state lies in the codec, so cancelling a `next` or `send` loses nothing.
//!
//! ```
//! use futures_util::{SinkExt, StreamExt};
//! use ldpack::codec::{End, MessageDecoder, MessageEncoder};
//! use ldpack::{Container, Format, ReadOptions, WriteOptions};
//! use tokio_util::codec::{FramedRead, FramedWrite};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), ldpack::Error> {
//! let (near, far) = tokio::io::duplex(4096);
//! let encoder = MessageEncoder::new(WriteOptions::new(Format::Dense), Container::Stream)?;
//! let mut sender = FramedWrite::new(near, encoder);
//! sender.send(r#"{"on": true}"#).await?;
//! sender.send(End).await?;
//! drop(sender);
//!
//! let decoder = MessageDecoder::new(ReadOptions::new(), Container::Stream)?;
//! let mut receiver = FramedRead::new(far, decoder);
//! while let Some(message) = receiver.next().await {
//!     match message? {
//!         Ok(json) => assert_eq!(json, r#"{"on":true}"#),
//!         Err(error) => eprintln!("skipped: {error}"),
//!     }
//! }
//! # Ok(())
//! # }
//! ```

use bytes::{Buf, BufMut, BytesMut};
use tokio_util::codec;

use crate::container::{Packer, Unpacker};
use crate::message::{as_text, json_writer};
use crate::{Container, Encoder, Error, PackOptions, ReadOptions, Status, WriteOptions, Writer};

/// Send this last. It writes the end mark, without which the receiver of a stream reports that
/// it was cut short.
#[derive(Clone, Copy, Debug)]
pub struct End;

/// Encodes JSON documents. One that fails leaves nothing in the output, and the next may follow.
#[derive(Debug)]
pub struct MessageEncoder {
    encoder: Encoder,
    packer: Packer,
}

impl MessageEncoder {
    /// Each message leaves at once, so with zstd it is a block by itself.
    pub fn new(options: WriteOptions, container: impl Into<PackOptions>) -> Result<Self, Error> {
        Ok(Self { encoder: Encoder::new(options)?, packer: Packer::new(container.into())? })
    }

    /// Writes the messages from here on with other options, such as a newer context.
    pub fn set_options(&mut self, options: WriteOptions) -> Result<(), Error> {
        self.encoder = Encoder::new(options)?;
        Ok(())
    }
}

impl<T: AsRef<[u8]>> codec::Encoder<T> for MessageEncoder {
    type Error = Error;

    fn encode(&mut self, json: T, out: &mut BytesMut) -> Result<(), Error> {
        self.encoder.encode(json)?;
        self.packer.take(&mut self.encoder.writer, true, &mut out.writer())?;
        self.packer.flush(&mut out.writer())
    }
}

impl codec::Encoder<End> for MessageEncoder {
    type Error = Error;

    fn encode(&mut self, _: End, out: &mut BytesMut) -> Result<(), Error> {
        self.packer.finish(&mut out.writer())
    }
}

/// Decodes messages to minified JSON.
///
/// `Framed` ends at a codec's first error, so a bad message is an item: `Ok(Err(_))`. The outer
/// error is the connection's.
#[derive(Debug)]
pub struct MessageDecoder {
    unpacker: Unpacker,
    json: Writer,
}

impl MessageDecoder {
    /// Fails if the options contradict each other.
    pub fn new(options: ReadOptions, container: Container) -> Result<Self, Error> {
        Ok(Self { unpacker: Unpacker::new(options, container)?, json: json_writer()? })
    }

    fn next(&mut self, input: &mut BytesMut, last: bool) -> Option<Result<String, Error>> {
        let outcome = loop {
            let mut rest = &input[..];
            let status = self.unpacker.read(&mut rest, last, &mut self.json);
            input.advance(input.len() - rest.len());
            match status {
                Ok(Status::Paused) => {}
                Ok(Status::Done) => break as_text(self.json.output()).map(str::to_owned),
                Ok(Status::NeedInput) => return None,
                // Nothing further can be read, and it must not pile up.
                Ok(_) => {
                    input.clear();
                    return None;
                }
                Err(error) => break Err(error),
            }
        };
        self.json.reset();
        Some(outcome)
    }
}

impl codec::Decoder for MessageDecoder {
    type Item = Result<String, Error>;
    type Error = Error;

    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<Self::Item>, Error> {
        Ok(self.next(input, false))
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<Self::Item>, Error> {
        Ok(self.next(input, true))
    }
}

/// Both directions, for a `Framed`.
#[derive(Debug)]
pub struct MessageCodec {
    /// For what is sent.
    pub encoder: MessageEncoder,
    /// For what is received.
    pub decoder: MessageDecoder,
}

impl<T> codec::Encoder<T> for MessageCodec
where
    MessageEncoder: codec::Encoder<T, Error = Error>,
{
    type Error = Error;

    fn encode(&mut self, item: T, out: &mut BytesMut) -> Result<(), Error> {
        self.encoder.encode(item, out)
    }
}

impl codec::Decoder for MessageCodec {
    type Item = Result<String, Error>;
    type Error = Error;

    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<Self::Item>, Error> {
        self.decoder.decode(input)
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<Self::Item>, Error> {
        self.decoder.decode_eof(input)
    }
}
