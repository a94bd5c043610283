//! Puts messages into a container.

use std::io::Write;

use super::lines::Alphabet;
use super::stream::StreamWriter;
use super::{Container, PackOptions, length};
use crate::{Error, ErrorKind, Format, WriteOptions, Writer};

/// A message up to this size leaves only once it is whole, so a failure leaves none of it.
pub(crate) const MAX_HELD: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Packer {
    /// `Auto` until it is known which one serves.
    container: Container,
    stream: StreamWriter,
    /// The first message of `Auto`, until it is known whether another follows.
    held: Option<(Vec<u8>, WriteOptions)>,
    /// With no container: what has been written, if anything, and whether more can follow it.
    sequence: Option<(Format, bool)>,
    /// The start of a message has left, and its end has not.
    is_torn: bool,
    line: Vec<u8>,
}

impl Packer {
    pub(crate) fn new(options: PackOptions) -> Result<Self, Error> {
        let container = match (options.container, options.needs_stream()) {
            (container, false) => container,
            (Container::Auto | Container::Stream, true) => Container::Stream,
            (other, true) => {
                let cause = format!("the container {other} holds neither zstd blocks nor contexts");
                return Err(
                    Error::new(ErrorKind::Usage, cause).with_remedy("use --container stream")
                );
            }
        };
        let stream = StreamWriter::new(options);
        Ok(Self { container, stream, held: None, sequence: None, is_torn: false, line: Vec::new() })
    }

    /// Gives up a message that has left in part, so that another can follow.
    pub(crate) fn mend(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        match (self.is_torn, self.sequence) {
            (false, _) => {}
            (true, None) => self.stream.abandon_message(),
            (true, Some((Format::Json, _))) => out.write_all(b"\n")?,
            (true, Some(_)) => {
                let cause = "a large message failed halfway, and no other can follow its start";
                return Err(
                    Error::new(ErrorKind::Usage, cause).with_remedy("use --container stream")
                );
            }
        }
        self.is_torn = false;
        Ok(())
    }

    /// Takes a message from `writer` if it `ends`, or else the start of a large one, if the
    /// container need not see all of it.
    pub(crate) fn take(
        &mut self,
        writer: &mut Writer,
        ends: bool,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let is_due = ends || writer.output().len() >= MAX_HELD;
        if is_due && self.pack(writer.output(), ends, writer.options(), out)? {
            writer.consume_output();
        }
        Ok(())
    }

    /// Returns `false` for a part of a message, if the container needs it whole.
    pub(crate) fn pack(
        &mut self,
        message: &[u8],
        ends: bool,
        options: &WriteOptions,
        out: &mut dyn Write,
    ) -> Result<bool, Error> {
        if self.container == Container::Auto {
            self.choose(options, message.len() >= MAX_HELD, out)?;
        }
        match self.container {
            Container::Auto => self.held = Some((message.to_vec(), options.clone())),
            Container::None => self.unframed(message, ends, options, out)?,
            Container::Stream => self.stream.write(message, ends, options, out)?,
            _ if !ends => return Ok(false),
            Container::Length => length::write(message, &options.get_limits(), out)?,
            Container::Hex => self.line(Alphabet::Hex, message, out)?,
            Container::Base64 => self.line(Alphabet::Base64, message, out)?,
        }
        self.is_torn = !ends;
        Ok(true)
    }

    /// Lets go of all whole messages, in such a way that more can follow.
    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.release_as_stream(out)?;
        self.stream.end_block(out)
    }

    pub(crate) fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        match self.held.take() {
            Some((message, _)) => Ok(out.write_all(&message)?),
            None if self.container == Container::Stream => self.stream.finish(out),
            None => Ok(()),
        }
    }

    /// A message that is too large to hold gets a stream in case another follows, unless it is in
    /// a standard format, which other programs must be able to read.
    fn choose(
        &mut self,
        options: &WriteOptions,
        is_large: bool,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        if self.held.is_some() {
            self.release_as_stream(out)?;
        } else if options.forms_sequence() || is_large && options.get_context().is_none() {
            self.container = Container::None;
        } else if is_large {
            self.container = Container::Stream;
        }
        Ok(())
    }

    fn release_as_stream(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        let Some((message, options)) = self.held.take() else { return Ok(()) };
        self.container = Container::Stream;
        self.stream.write(&message, true, &options, out)
    }

    fn unframed(
        &mut self,
        bytes: &[u8],
        ends: bool,
        options: &WriteOptions,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let own = (options.get_format(), options.forms_sequence());
        if !self.is_torn && self.sequence.is_some_and(|earlier| earlier != own || !own.1) {
            let cause = "there is a second message, and nothing to separate them";
            return Err(Error::new(ErrorKind::Usage, cause).with_remedy("use --container stream"));
        }
        self.sequence = Some(own);
        out.write_all(bytes)?;
        if ends && options.get_format() == Format::Json {
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    fn line(
        &mut self,
        alphabet: Alphabet,
        message: &[u8],
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        self.line.clear();
        alphabet.write_line(message, &mut self.line);
        Ok(out.write_all(&self.line)?)
    }
}
