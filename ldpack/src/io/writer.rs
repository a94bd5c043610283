//! Writes the messages of a container to any `Write`.

use std::io::{BufWriter, Write};

use crate::container::Packer;
use crate::{Container, Encoder, Error, ErrorKind, WriteOptions, Writer};

const BUFFER_LEN: usize = 64 * 1024;

/// Writes messages one after another, and buffers its output. End with [`finish`](Self::finish).
///
/// A message that fails leaves nothing in the output, unless more than 1 MiB of it had been
/// written by then.
#[derive(Debug)]
pub struct MessageWriter<W: Write> {
    output: BufWriter<W>,
    encoder: Encoder,
    packer: Packer,
    /// The start of a message has left, and its end has not.
    is_torn: bool,
}

impl<W: Write> MessageWriter<W> {
    /// Fails if the options contradict each other.
    pub fn new(output: W, options: WriteOptions, container: Container) -> Result<Self, Error> {
        Ok(Self {
            output: BufWriter::with_capacity(BUFFER_LEN, output),
            encoder: Encoder::new(options)?,
            packer: Packer::new(container),
            is_torn: false,
        })
    }

    /// Encodes one JSON document as the next message.
    pub fn write(&mut self, json: impl AsRef<[u8]>) -> Result<(), Error> {
        self.begin()?;
        self.encoder.encode(json)?;
        self.end()
    }

    /// Sends the messages so far.
    pub fn flush(&mut self) -> Result<(), Error> {
        Ok(self.output.flush()?)
    }

    /// Ends the container, flushes, and gives back the output.
    pub fn finish(mut self) -> Result<W, Error> {
        self.flush()?;
        Ok(self.output.into_parts().0)
    }

    pub(super) fn begin(&mut self) -> Result<(), Error> {
        if self.is_torn {
            let cause = "a large message failed halfway, and no other can follow its start";
            return Err(Error::new(ErrorKind::Usage, cause));
        }
        self.events().reset();
        Ok(())
    }

    pub(super) fn events(&mut self) -> &mut Writer {
        &mut self.encoder.writer
    }

    pub(super) fn drain(&mut self) -> Result<(), Error> {
        let mut out = |bytes: &[u8]| Ok(self.output.write_all(bytes)?);
        self.is_torn |= self.packer.take_part(&mut self.encoder.writer, &mut out)?;
        Ok(())
    }

    /// Drains, and hands what is packed to the output.
    pub(super) fn pass_on(&mut self) -> Result<(), Error> {
        self.drain()?;
        Ok(self.output.flush()?)
    }

    pub(super) fn end(&mut self) -> Result<(), Error> {
        let mut out = |bytes: &[u8]| Ok(self.output.write_all(bytes)?);
        self.packer.take_message(&mut self.encoder.writer, &mut out)?;
        self.is_torn = false;
        Ok(())
    }
}
