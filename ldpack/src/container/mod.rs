//! The ways to separate messages, with no I/O. `spec-notes/containers.md` defines them.

mod length;
mod lines;
mod options;
mod packer;
mod stream;
mod unpacker;

use std::fmt;
use std::str::FromStr;

use lines::Alphabet;
pub use options::PackOptions;
pub(crate) use packer::{MAX_HELD, Packer};
pub(crate) use unpacker::{Batch, Gathered, Layout, Target, Unpacker};

use crate::{Error, ErrorKind};

/// How messages are separated in a file or on a connection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// Writing, [`None`](Self::None) if that can serve, and else [`Stream`](Self::Stream). Reading,
    /// either.
    #[default]
    Auto,
    /// One message. JSON documents, and plain CBOR items (RFC 8742), may follow each other.
    None,
    /// Ours: a header, frames with length and CRC, and an end mark. A reader finds any damage,
    /// and the messages after it.
    Stream,
    /// A four-byte big-endian length before each message.
    Length,
    /// One message a line, in hex.
    Hex,
    /// One message a line, in base64.
    Base64,
}

impl Container {
    /// Every container that this release knows.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::None, Self::Stream, Self::Length, Self::Hex, Self::Base64];

    /// The name that the command line and [`FromStr`] take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::None => "none",
            Self::Stream => "stream",
            Self::Length => "length",
            Self::Hex => "hex",
            Self::Base64 => "base64",
        }
    }

    /// The message that one line of [`Hex`](Self::Hex) or [`Base64`](Self::Base64) stands for, for
    /// a caller that splits the lines itself.
    ///
    /// ```
    /// assert_eq!(ldpack::Container::Hex.read_line(b"81 F5\r\n")?, [0x81, 0xF5]);
    /// # Ok::<(), ldpack::Error>(())
    /// ```
    pub fn read_line(self, line: &[u8]) -> Result<Vec<u8>, Error> {
        match self {
            Self::Hex => Alphabet::Hex.read_line(line),
            Self::Base64 => Alphabet::Base64.read_line(line),
            _ => Err(Error::new(ErrorKind::Usage, format!("the container {self} has no lines"))),
        }
    }
}

impl fmt::Display for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Container {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|container| container.name().eq_ignore_ascii_case(name));
        let unknown = || Error::new(ErrorKind::Usage, format!("there is no container {name:?}"));
        known.copied().ok_or_else(unknown)
    }
}

/// What a container's reader found next.
#[derive(Debug)]
enum Found {
    /// All input was taken.
    Nothing,
    /// The piece holds bytes of a message, and more will follow.
    Part,
    /// The piece holds the last bytes of a message.
    LastPart,
    /// The contexts that a stream embeds have changed.
    Contexts,
    /// The input ended between messages.
    End,
}

/// The most that a reader of lengths or lines takes at a time.
const MAX_PIECE: usize = 64 * 1024;

/// Moves up to `len` bytes from the start of `input` to the end of `out`, and counts them.
fn move_bytes(input: &mut &[u8], len: usize, out: &mut Vec<u8>) -> usize {
    let (taken, rest) = input.split_at(len.min(input.len()));
    out.extend_from_slice(taken);
    *input = rest;
    taken.len()
}
