//! Tells the standard formats apart by their first bytes. `spec-notes/envelope.md` has the rule.

use alloc::format;

use crate::parse::Stop;
use crate::{CborLdEnvelope, Error, ExiOptions, Format, exi};

const TAG_OF_TWO_BYTES: u8 = 0xD9;

/// What is known of the bytes around the start of a message.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start<'a> {
    pub(crate) bytes: &'a [u8],
    /// No bytes follow these.
    pub(crate) last: bool,
    /// How many bytes at the very end belong to a checksum.
    pub(crate) trailer: usize,
    /// More messages may follow this one.
    pub(crate) sequence: bool,
    pub(crate) accepts_json: bool,
    pub(crate) agreed: &'a ExiOptions,
}

impl Start<'_> {
    /// The message's byte at `index`, or `None` if it is shorter.
    fn byte(&self, index: usize) -> Result<Option<u8>, Stop> {
        match self.bytes.get(index + self.trailer) {
            Some(_) => Ok(Some(self.bytes[index])),
            None if self.last => Ok(None),
            None => Err(Stop::Short),
        }
    }

    fn starts_with(&self, magic: &[u8]) -> Result<bool, Stop> {
        for (index, &expected) in magic.iter().enumerate() {
            if self.byte(index)? != Some(expected) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    pub(crate) fn format(&self) -> Result<Format, Stop> {
        let first = self.byte(0)?.ok_or(Stop::Short)?;
        if exi::is_header(first) {
            // Alone, `80` and `A0` are CBOR's `[]` and `{}`. So they are before another container.
            return Ok(match self.byte(1)? {
                Some(second) if !(self.sequence && is_cbor_container(second)) => Format::Exi,
                // Whoever agreed on options expects EXI, and a deflated body starts with any byte.
                Some(_)
                    if first == exi::WITHOUT_OPTIONS && *self.agreed != ExiOptions::default() =>
                {
                    Format::Exi
                }
                _ => Format::Cbor,
            });
        }
        if is_cbor_container(first) { Ok(Format::Cbor) } else { self.other_format(first) }
    }

    fn other_format(&self, first: u8) -> Result<Format, Stop> {
        if self.starts_with(exi::COOKIE)? {
            return Ok(Format::Exi);
        }
        if first == TAG_OF_TWO_BYTES
            && let (Some(high), Some(low)) = (self.byte(1)?, self.byte(2)?)
            && CborLdEnvelope::of_tag(u16::from_be_bytes([high, low]).into()).is_some()
        {
            return Ok(Format::CborLd);
        }
        for (magic, name, remedy) in [
            (&b"\x1F\x8B"[..], "gzip", "decompress it first"),
            (b"\x28\xB5\x2F\xFD", "zstd", "decompress it first"),
            (b"\x1CLDCTX", "a context file", "pass it with -c"),
            (b"<", "HTML or XML", "check where the input came from"),
        ] {
            if self.starts_with(magic)? {
                let cause = format!("this looks like {name}, not like a message");
                return Err(Error::malformed(cause).with_remedy(remedy).into());
            }
        }
        let looks_like_json = match first {
            // As CBOR, these would start a string of 2^56 bytes or more.
            b'{' | b'[' => self.byte(1)? != Some(0),
            0xEF => self.starts_with(b"\xEF\xBB\xBF")?,
            _ if !self.accepts_json => false,
            b't' => self.starts_with(b"true")?,
            b'f' => self.starts_with(b"false")?,
            b'n' => self.starts_with(b"null")?,
            _ => matches!(first, b' ' | b'\t' | b'\r' | b'\n' | 0x1E | b'"' | b'-' | b'0'..=b'9'),
        };
        if !looks_like_json {
            Ok(Format::Cbor)
        } else if self.accepts_json {
            Ok(Format::Json)
        } else {
            let error = Error::malformed("this looks like JSON text, not like an encoded message");
            Err(error.with_remedy("let it through with --pass-through (`accept_json`)").into())
        }
    }
}

pub(crate) fn is_cbor_container(byte: u8) -> bool {
    matches!(byte, 0x80..=0xBF)
}
