//! Places and explains faults in JSON text.

use alloc::format;

use crate::Error;
use crate::error::Place;

const REMEDY: &str = "correct the JSON text";

/// Turns offsets into lines and columns.
#[derive(Debug, Default)]
pub(super) struct Lines {
    finished: u64,
    /// Where the line would start if all its characters so far had one byte.
    start: u64,
}

impl Lines {
    #[inline]
    pub(super) fn start_line(&mut self, offset: u64) {
        self.finished += 1;
        self.start = offset;
    }

    /// Leaves bytes that are no character of their own out of the column.
    pub(super) fn skip(&mut self, bytes: usize) {
        self.start += bytes as u64;
    }

    pub(super) fn place(&self, byte: u64) -> Place {
        let column = byte.saturating_sub(self.start) + 1;
        Place { byte, line_and_column: Some((self.finished + 1, column)) }
    }
}

#[cold]
pub(super) fn invalid(cause: &'static str) -> Error {
    Error::malformed(cause).with_remedy(REMEDY)
}

/// Names the usual mistakes, where `found` stands in place of what is `expected`.
#[cold]
pub(super) fn unexpected(found: u8, expected: &str) -> Error {
    let remedy = match found {
        b'/' | b'#' => "JSON has no comments, so remove them",
        b'\'' => "JSON has no single quotes, so use double ones",
        0xE2 | 0x93 | 0x94 => "if this is a curly quote, use a straight double one",
        b'N' | b'I' => "JSON has no NaN, None or Infinity, so use null or a string",
        b'<' => "this looks like HTML or XML, so check where the input came from",
        0x00 | 0xFE | 0xFF => "this looks like UTF-16 or binary data, and JSON must be UTF-8",
        _ => REMEDY,
    };
    let cause = if found.is_ascii_graphic() {
        format!("expected {expected}, found `{}`", char::from(found))
    } else {
        format!("expected {expected}, found the byte 0x{found:02X}")
    };
    Error::malformed(cause).with_remedy(remedy)
}

#[cold]
pub(super) fn trailing_comma() -> Error {
    Error::malformed("a trailing comma comes before this bracket").with_remedy("remove the comma")
}

#[cold]
pub(super) fn not_utf8() -> Error {
    Error::malformed("the text is not valid UTF-8")
        .with_remedy("if it is in a legacy code page such as Windows-1252, save it as UTF-8")
}
