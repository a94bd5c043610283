//! Writes the messages of a container to any `Write`.

use std::io::{BufWriter, Write};

use super::BUFFER_LEN;
use crate::container::Packer;
use crate::{Encoder, Error, PackOptions, WriteOptions, Writer};

/// Writes messages one after another, and buffers its output. End with [`finish`](Self::finish).
///
/// A message that fails leaves nothing in the output, unless more than 1 MiB of it had been
/// written by then.
#[derive(Debug)]
#[must_use = "messages are lost unless it is flushed or finished"]
pub struct MessageWriter<W: Write> {
    output: BufWriter<W>,
    encoder: Encoder,
    packer: Packer,
}

impl<W: Write> MessageWriter<W> {
    /// Takes a [`Container`](crate::Container), or more settings for it. Fails if the options
    /// contradict each other.
    pub fn new(
        output: W,
        options: WriteOptions,
        container: impl Into<PackOptions>,
    ) -> Result<Self, Error> {
        Ok(Self {
            output: BufWriter::with_capacity(BUFFER_LEN, output),
            encoder: Encoder::new(options)?,
            packer: Packer::new(container.into())?,
        })
    }

    /// Encodes one JSON document as the next message.
    pub fn write(&mut self, json: impl AsRef<[u8]>) -> Result<(), Error> {
        self.begin()?;
        self.encoder.encode(json)?;
        self.end()
    }

    /// Adds a message that has been encoded already, with the options of this writer.
    pub fn write_encoded(&mut self, message: &[u8]) -> Result<(), Error> {
        self.begin()?;
        self.packer.pack(message, true, self.encoder.writer.options(), &mut self.output).map(drop)
    }

    /// Encodes a value as the next message, as [`serde::to_writer`](crate::serde::to_writer) does.
    #[cfg(feature = "serde")]
    pub fn serialize<T: serde_core::Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.begin()?;
        let Self { output, encoder, packer } = self;
        crate::serde::write_drained(value, &mut encoder.writer, |writer| {
            packer.take(writer, false, output)
        })?;
        self.end()
    }

    /// The options that it writes with.
    pub fn options(&self) -> &WriteOptions {
        self.encoder.writer.options()
    }

    /// Writes the messages from here on with other options, such as a newer context.
    pub fn set_options(&mut self, options: WriteOptions) -> Result<(), Error> {
        self.encoder = Encoder::new(options)?;
        Ok(())
    }

    /// Sends the messages so far. Since more may follow, [`Auto`](crate::Container::Auto) then
    /// writes a stream, unless they form a sequence.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.packer.flush(&mut self.output)?;
        Ok(self.output.flush()?)
    }

    /// Ends the container, flushes, and gives back the output.
    pub fn finish(mut self) -> Result<W, Error> {
        self.packer.finish(&mut self.output)?;
        self.output.flush()?;
        Ok(self.output.into_parts().0)
    }

    pub(super) fn begin(&mut self) -> Result<(), Error> {
        self.events().reset();
        self.packer.mend(&mut self.output)
    }

    pub(super) fn events(&mut self) -> &mut Writer {
        &mut self.encoder.writer
    }

    pub(super) fn drain(&mut self) -> Result<(), Error> {
        self.packer.take(&mut self.encoder.writer, false, &mut self.output)
    }

    /// Drains, and hands what is packed to the output. Unlike `flush`, this changes no byte of it.
    pub(super) fn pass_on(&mut self) -> Result<(), Error> {
        self.drain()?;
        Ok(self.output.flush()?)
    }

    pub(super) fn end(&mut self) -> Result<(), Error> {
        self.packer.take(&mut self.encoder.writer, true, &mut self.output)
    }
}
