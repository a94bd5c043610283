//! Where decoded text goes.

use crate::buffer::Emit;
use crate::{Error, Position, Sink, json};

/// Starting the parser for each symbol would take as long as the parsing.
const PARSED_AT_ONCE: usize = 1024;

pub(crate) trait Output {
    /// How much text it waits for, unless the message ends.
    fn batch_len(&self) -> usize;

    /// Takes whole tokens, for which the input is read up to `position`.
    fn take(&mut self, json: &[u8], position: Position) -> Result<(), Error>;

    fn is_full(&self) -> bool;
}

/// The text is minified JSON already.
impl Output for json::Writer {
    #[inline(always)]
    fn batch_len(&self) -> usize {
        usize::MAX
    }

    fn take(&mut self, json: &[u8], _: Position) -> Result<(), Error> {
        self.buffer().extend(json);
        Ok(())
    }

    fn is_full(&self) -> bool {
        Sink::is_full(self)
    }
}

/// Parses the text for a sink.
pub(crate) struct Events<'a, S> {
    pub(crate) parser: &'a mut json::Parser,
    pub(crate) sink: &'a mut S,
}

impl<S: Sink> Output for Events<'_, S> {
    #[inline(always)]
    fn batch_len(&self) -> usize {
        if self.sink.wants_positions() { 0 } else { PARSED_AT_ONCE }
    }

    #[inline(always)]
    fn take(&mut self, json: &[u8], position: Position) -> Result<(), Error> {
        self.sink.reached(position);
        self.parser.feed(json, self.sink)
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.sink.is_full()
    }
}
