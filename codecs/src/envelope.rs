//! The bytes around a message that name its context and guard it.
//! `spec-notes/envelope.md` defines them.

use alloc::format;

use crc32fast::Hasher;

use crate::buffer::Buffer;
use crate::parse::Stop;
use crate::{Context, Error, ErrorKind, Format, ShortId};

/// Goes before a message that a checksum follows.
pub(crate) const CHECKSUM_PREFIX: u8 = 0xFC;
pub(crate) const CHECKSUM_LEN: usize = 4;

/// The lead bytes that a short id follows.
const LEADS: [(u8, Format); 3] = [(0x9C, Format::Dense), (0x9D, Format::Cbor), (0x9E, Format::Exi)];

/// The lead bytes that stand for the built-in context. After the second, CBOR and EXI4JSON are
/// told apart as they are without an envelope.
const BUILTIN_DENSE: u8 = 0xBC;
const BUILTIN_COMPACTED: u8 = 0xBD;

const STREAM: u8 = 0xBE;

/// None of these starts UTF-8, a byte-order mark, well-formed CBOR or EXI.
pub(crate) fn is_lead(byte: u8) -> bool {
    matches!(byte, 0x9C..=0x9E | 0xBC..=0xBE | 0xFC | 0xFD)
}

/// What an envelope says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Envelope {
    /// `None` if the body tells.
    pub(crate) format: Option<Format>,
    /// `None` for the built-in one.
    pub(crate) context: Option<ShortId>,
}

impl Envelope {
    /// Takes an envelope from the start of `input`, if one is there.
    pub(crate) fn take(input: &mut &[u8]) -> Result<Option<Self>, Stop> {
        let &lead = input.first().ok_or(Stop::Short)?;
        if !is_lead(lead) {
            return Ok(None);
        }
        if matches!(lead, BUILTIN_DENSE | BUILTIN_COMPACTED) {
            *input = &input[1..];
            let format = (lead == BUILTIN_DENSE).then_some(Format::Dense);
            return Ok(Some(Self { format, context: None }));
        }
        if lead == STREAM {
            let error = Error::malformed("this is the start of a stream, not of one message");
            return Err(error.with_remedy("read it with --container stream").into());
        }
        let Some(&(_, format)) = LEADS.iter().find(|(known, _)| *known == lead) else {
            let cause =
                format!("the lead byte 0x{lead:02X} is damaged or belongs to a later version");
            return Err(Error::unsupported(cause, "check the input, or upgrade ldpack").into());
        };
        let (&[_, id @ ..], rest) = input.split_first_chunk::<4>().ok_or(Stop::Short)?;
        *input = rest;
        Ok(Some(Self { format: Some(format), context: Some(ShortId(id)) }))
    }

    pub(crate) fn write(format: Format, context: &Context, out: &mut Buffer) {
        if context.is_builtin() {
            return out.push(if format == Format::Dense {
                BUILTIN_DENSE
            } else {
                BUILTIN_COMPACTED
            });
        }
        for (lead, _) in LEADS.into_iter().filter(|&(_, known)| known == format) {
            out.push(lead);
            out.extend(&context.id().short().0);
        }
    }
}

/// A message's CRC so far.
#[derive(Clone, Debug)]
pub(crate) struct Checksum(Hasher);

impl Checksum {
    /// The whole id goes in first, so that the wrong context fails the check too, even where
    /// the message is bare or the short ids agree.
    pub(crate) fn new(context: Option<&Context>) -> Self {
        let mut hasher = Hasher::new();
        if let Some(context) = context {
            hasher.update(context.id().as_bytes());
        }
        Self(hasher)
    }

    pub(crate) fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub(crate) fn finish(self) -> [u8; CHECKSUM_LEN] {
        self.0.finalize().to_le_bytes()
    }

    pub(crate) fn verify(self, found: [u8; CHECKSUM_LEN]) -> Result<(), Error> {
        if self.finish() == found {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Checksum, "the checksum does not match").with_remedy(
            "the message is damaged or was made with another context, so get it again",
        ))
    }
}
