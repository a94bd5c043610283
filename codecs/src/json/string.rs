//! Reads the strings that need more than a scan: escapes, text outside ASCII, a chunk's end.

use alloc::vec::Vec;

use super::fault::{self, Lines};
use crate::parse::{Stop, Window};
use crate::{Error, Limits, Text, scan};

/// The part of a string that has been unescaped so far.
#[derive(Debug, Default)]
pub(super) struct StringReader {
    text: Vec<u8>,
}

impl StringReader {
    pub(super) fn start(&mut self) {
        self.text.clear();
    }

    /// Reads on from `index` to the closing quote. On [`Stop::Short`], `index` is where to resume.
    pub(super) fn resume<'a>(
        &'a mut self,
        window: Window<'a>,
        index: &mut usize,
        lines: &mut Lines,
        limits: &Limits,
    ) -> Result<Text<'a>, Stop> {
        loop {
            // Looking no further than the limit makes the first fault the same for any chunking.
            let room = limits.max_string.saturating_sub(self.text.len());
            let rest = &window.bytes[*index..];
            let visible = &rest[..rest.len().min(room.saturating_add(1))];
            let scanned = &visible[..scan::verbatim_len(visible)];
            let stopper = visible.get(scanned.len()).copied();

            let (valid, broken) = match simdutf8::compat::from_utf8(scanned) {
                Ok(_) => (scanned.len(), false),
                Err(error) => {
                    (error.valid_up_to(), error.error_len().is_some() || stopper.is_some())
                }
            };
            let run = &scanned[..valid];
            lines.skip(scan::continuation_bytes(run));
            *index += valid;
            let here = |error: Error| error.at(lines.place(window.offset_of(*index)));
            if broken {
                return Err(here(fault::not_utf8()).into());
            }
            if scanned.len() > room {
                return Err(limits.string_too_long().into());
            }
            if stopper == Some(b'"') && self.text.is_empty() {
                *index += 1;
                return Ok(Text::trusted(run, true));
            }
            self.text.extend_from_slice(run);
            match stopper {
                None => return Err(Stop::Short),
                Some(b'"') => {
                    *index += 1;
                    return Ok(Text::trusted(&self.text, false));
                }
                Some(b'\\') => {
                    let (character, len) = match unescape(&window.bytes[*index..]) {
                        Err(Stop::Fault(error)) => return Err(here(error).into()),
                        other => other?,
                    };
                    self.text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                    if self.text.len() > limits.max_string {
                        return Err(limits.string_too_long().into());
                    }
                    *index += len;
                }
                Some(_) => {
                    let error = fault::invalid("a string holds a line break or control character")
                        .with_remedy("close the string, or write the character as an escape");
                    return Err(here(error).into());
                }
            }
        }
    }
}

/// The character that the escape at the start of `bytes` stands for, and the escape's length.
fn unescape(bytes: &[u8]) -> Result<(char, usize), Stop> {
    let character = match *bytes.get(1).ok_or(Stop::Short)? {
        byte @ (b'"' | b'\\' | b'/') => byte.into(),
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'u' => return unescape_unicode(bytes),
        _ => {
            let error = fault::invalid("a backslash starts no valid escape");
            return Err(error.with_remedy("write a backslash itself as `\\\\`").into());
        }
    };
    Ok((character, 2))
}

fn unescape_unicode(bytes: &[u8]) -> Result<(char, usize), Stop> {
    let lone =
        || fault::invalid("a `\\u` escape is a lone surrogate, which is no character").into();
    let first = code_unit(bytes, 2)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Ok((character, 6));
    }
    for (index, expected) in [(6, b'\\'), (7, b'u')] {
        if *bytes.get(index).ok_or(Stop::Short)? != expected {
            return Err(lone());
        }
    }
    match char::decode_utf16([first, code_unit(bytes, 8)?]).next() {
        Some(Ok(character)) => Ok((character, 12)),
        _ => Err(lone()),
    }
}

fn code_unit(bytes: &[u8], start: usize) -> Result<u16, Stop> {
    (start..start + 4).try_fold(0, |unit, index| {
        let digit = char::from(*bytes.get(index).ok_or(Stop::Short)?).to_digit(16);
        let digit = digit.ok_or_else(|| fault::invalid("a `\\u` escape needs four hex digits"))?;
        Ok(unit << 4 | digit as u16)
    })
}
