//! One frame: a head with kind and length, a payload, and a CRC.

use crc32fast::Hasher;

/// Whatever is longer spans frames. That bounds what a damaged length can make a reader wait for.
pub(super) const MAX_PAYLOAD: usize = (1 << 14) - 1;
pub(super) const MAX_HEAD: usize = 3;
pub(super) const CRC_LEN: usize = 4;
pub(super) const MAX_FRAME: usize = MAX_HEAD + MAX_PAYLOAD + CRC_LEN;

// The first byte of a head. Below `TAGGED`, and from `LONG_MESSAGE` on, it starts a length.
const TAGGED: u8 = 0x80;
const PREFIX: u8 = 0xBC;
const END: u8 = 0xBD;
const HEADER: u8 = 0xBE;
const LONG_MESSAGE: u8 = 0xC0;

/// What may span frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cargo {
    Message,
    Block,
    Context,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Part { of: Cargo, is_first: bool, is_last: bool },
    Prefix,
    End,
    Header,
    Reserved(u8),
}

impl Kind {
    const WHOLE_MESSAGE: Self = Self::Part { of: Cargo::Message, is_first: true, is_last: true };

    fn of_tag(tag: u8) -> Self {
        let cargo = [Cargo::Message, Cargo::Block, Cargo::Context].get(usize::from(tag >> 2 & 15));
        match (tag, cargo) {
            (_, Some(&of)) => Self::Part { of, is_first: tag & 2 != 0, is_last: tag & 1 != 0 },
            (PREFIX, _) => Self::Prefix,
            (END, _) => Self::End,
            (HEADER, _) => Self::Header,
            _ => Self::Reserved(tag),
        }
    }

    fn tag(self) -> u8 {
        match self {
            Self::Part { of, is_first, is_last } => {
                TAGGED | (of as u8) << 2 | u8::from(is_first) << 1 | u8::from(is_last)
            }
            Self::Prefix => PREFIX,
            Self::End => END,
            Self::Header => HEADER,
            Self::Reserved(tag) => tag,
        }
    }

    pub(super) fn starts_message(self) -> bool {
        matches!(self, Self::Part { of: Cargo::Message, is_first: true, .. })
    }

    /// A message's CRC covers the prefix too, so that it is never read with another.
    pub(super) fn crc(self, prefix: &[u8], parts: [&[u8]; 2]) -> [u8; CRC_LEN] {
        let mut hasher = Hasher::new();
        if self.starts_message() {
            hasher.update(prefix);
        }
        parts.into_iter().for_each(|part| hasher.update(part));
        hasher.finalize().to_le_bytes()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    pub(super) kind: Kind,
    pub(super) len: usize,
    pub(super) payload_len: usize,
}

impl Head {
    /// The length of the head that starts with this byte.
    pub(super) fn len_from(first: u8) -> usize {
        match first {
            ..TAGGED => 1,
            LONG_MESSAGE.. => 2,
            _ => MAX_HEAD,
        }
    }

    /// `None` if `bytes` do not start with a whole head, or it declares too much.
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let (kind, length) = match *bytes {
            [low @ 0..TAGGED, ..] => (Kind::WHOLE_MESSAGE, [0, low]),
            [high @ LONG_MESSAGE..=u8::MAX, low, ..] => {
                (Kind::WHOLE_MESSAGE, [high - LONG_MESSAGE, low])
            }
            [tag, high, low, ..] => (Kind::of_tag(tag), [high, low]),
            _ => return None,
        };
        let (len, payload_len) = (Self::len_from(bytes[0]), u16::from_be_bytes(length).into());
        (payload_len <= MAX_PAYLOAD).then_some(Self { kind, len, payload_len })
    }

    /// The bytes of the frame without its CRC.
    pub(super) fn unchecked_len(self) -> usize {
        self.len + self.payload_len
    }

    /// The shortest head for a payload, as bytes and how many of them count.
    pub(super) fn spell(kind: Kind, payload: &[u8]) -> ([u8; MAX_HEAD], usize) {
        match (kind, (payload.len() as u16).to_be_bytes()) {
            (Kind::WHOLE_MESSAGE, [0, low @ 0..TAGGED]) => ([low, 0, 0], 1),
            (Kind::WHOLE_MESSAGE, [high, low]) => ([LONG_MESSAGE | high, low, 0], 2),
            (_, [high, low]) => ([kind.tag(), high, low], MAX_HEAD),
        }
    }
}

/// Cuts a stretch of some cargo into the payloads of frames: at least one.
pub(super) fn parts(
    of: Cargo,
    bytes: &[u8],
    (starts, ends): (bool, bool),
) -> impl Iterator<Item = (Kind, &[u8])> {
    let count = bytes.len().div_ceil(MAX_PAYLOAD).max(1);
    (0..count).map(move |number| {
        let (is_first, is_last) = (starts && number == 0, ends && number + 1 == count);
        let rest = &bytes[number * MAX_PAYLOAD..];
        (Kind::Part { of, is_first, is_last }, &rest[..rest.len().min(MAX_PAYLOAD)])
    })
}
