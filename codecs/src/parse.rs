//! The input side that all formats share.

use crate::{Error, Sink};

/// Why a reader returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// All input was taken: call again with more, or say that there is none.
    NeedInput,
    /// The sink is full: drain it, and call again with the input that is left.
    Paused,
    /// A message is complete.
    Done,
    /// A [sequence](crate::ReadOptions::sequence) ended after its last message.
    Exhausted,
}

/// The part of the input that a parser can see.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where `bytes` starts in the whole input.
    pub(crate) offset: u64,
    /// No input follows.
    pub(crate) last: bool,
}

impl<'a> Window<'a> {
    pub(crate) fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0, last: true }
    }

    #[inline(always)]
    pub(crate) fn offset_of(&self, index: usize) -> u64 {
        self.offset + index as u64
    }

    pub(crate) fn end(&self) -> u64 {
        self.offset_of(self.bytes.len())
    }

    pub(crate) fn skip(self, len: usize) -> Self {
        Self { bytes: &self.bytes[len..], offset: self.offset_of(len), last: self.last }
    }
}

/// The parser of one format.
///
/// A parser uses whole tokens only. What it leaves of a window starts the next one, so joining
/// chunks is written once, in `Carry`. Its sink enforces the limits; the parser checks only
/// those that bound its own buffers.
pub(crate) trait Parse {
    /// Parses on until the message ends, the sink is full or the window runs out. Returns the
    /// bytes used. In the last window, running out is an error.
    fn parse<S: Sink>(
        &mut self,
        window: Window<'_>,
        sink: &mut S,
    ) -> Result<(usize, Status), Error>;
}

/// Why a parser cannot finish a token.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The token goes on beyond the window.
    Short,
    Fault(Error),
}

impl From<Error> for Stop {
    #[inline]
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

impl Stop {
    #[cold]
    pub(crate) fn malformed(cause: &'static str) -> Self {
        Self::Fault(Error::malformed(cause))
    }

    /// Ends a binary parser's turn at the token that starts at `index`.
    pub(crate) fn conclude(
        self,
        window: Window<'_>,
        index: usize,
        truncated: &'static str,
    ) -> Result<(usize, Status), Error> {
        match self {
            Self::Short if window.last => Err(Error::truncated(truncated).at_byte(window.end())),
            Self::Short => Ok((index, Status::NeedInput)),
            Self::Fault(error) => Err(error.at_byte(window.offset_of(index))),
        }
    }
}
