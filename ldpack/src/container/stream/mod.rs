//! The `stream` container: a header, frames with length and CRC, and an end mark.
//! `spec-notes/stream.md` defines it.

mod block;
mod frame;
mod reader;
mod scanner;
mod writer;

pub(super) use reader::StreamReader;
pub(super) use writer::StreamWriter;

/// The head of the header frame, and its payload up to the version.
pub(super) const MAGIC: &[u8] = b"\xBE\x00\x04\x1CLD";
const VERSION: u8 = 1;

/// A reader keeps so many of the contexts that a stream embeds, and the writer relies on that.
const MAX_EMBEDDED: usize = 4;

/// The longest prefix of messages.
const MAX_PREFIX: usize = 16;
