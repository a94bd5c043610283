//! Where decoded text goes.

use crate::buffer::Emit;
use crate::{Error, Position, Sink, json};

pub(crate) trait Output {
    /// Whether it wants the text of each symbol by itself, or else as much at once as can be.
    const IS_EAGER: bool;

    /// Takes whole tokens, for which the input is read up to `position`.
    fn take(&mut self, json: &[u8], position: Position) -> Result<(), Error>;

    fn is_full(&self) -> bool;
}

/// The text is minified JSON already.
impl Output for json::Writer {
    const IS_EAGER: bool = false;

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
    const IS_EAGER: bool = true;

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
