//! Puts messages into a container.

use super::lines::Alphabet;
use super::{Container, length};
use crate::{Error, ErrorKind, Format, WriteOptions, Writer};

/// A message up to this size leaves only once it is whole, so a failure leaves none of it.
const MAX_HELD: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Packer {
    container: Container,
    messages: u64,
}

impl Packer {
    pub(crate) fn new(container: Container) -> Self {
        Self { container, messages: 0 }
    }

    /// Takes the start of a large message from `writer`, if the container need not see all of it.
    /// Returns whether it did.
    pub(crate) fn take_part(
        &mut self,
        writer: &mut Writer,
        out: &mut impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let unframed = matches!(self.container, Container::Auto | Container::None);
        if !unframed || writer.output().len() < MAX_HELD {
            return Ok(false);
        }
        self.check_room(writer.options())?;
        out(writer.output())?;
        writer.consume_output();
        Ok(true)
    }

    /// Takes a message, or the rest of one, from `writer`.
    pub(crate) fn take_message(
        &mut self,
        writer: &mut Writer,
        out: &mut impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let limits = writer.options().get_limits();
        let mut framed = Vec::new();
        match self.container {
            Container::Auto | Container::None => {
                self.check_room(writer.options())?;
                out(writer.output())?;
                framed.extend((writer.options().get_format() == Format::Json).then_some(b'\n'));
            }
            Container::Length => length::write(writer.output(), &limits, &mut framed)?,
            Container::Hex => Alphabet::Hex.write_line(writer.output(), &mut framed),
            Container::Base64 => Alphabet::Base64.write_line(writer.output(), &mut framed),
        }
        out(&framed)?;
        writer.consume_output();
        self.messages += 1;
        Ok(())
    }

    fn check_room(&self, options: &WriteOptions) -> Result<(), Error> {
        if self.messages == 0 || options.forms_sequence() {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Usage, "there is a second message, and nothing to separate them")
            .with_remedy("choose a container (--container length, hex or base64)"))
    }
}
