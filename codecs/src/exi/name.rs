//! Turns keys into XML names and back.

use super::grammar::{INITIAL_NAMES, Type};
use super::name_chars;
use crate::buffer::Buffer;
use crate::parse::Stop;
use crate::{Text, scan};

/// Goes before a key that is the name of a type.
const VERBATIM_MARK: &[u8] = b"_.";

/// No key grows by more than this factor and the mark: `{` becomes `_123.`.
const MAX_ESCAPE_GROWTH: usize = 5;

/// The most code points in the name of a key of `key_len` bytes.
pub(super) fn max_len(key_len: usize) -> usize {
    key_len.saturating_mul(MAX_ESCAPE_GROWTH).saturating_add(VERBATIM_MARK.len())
}

/// The place of `name` among the names that every stream starts with.
#[inline(always)]
pub(super) fn initial_index(name: &[u8]) -> Option<usize> {
    if !(3..=12).contains(&name.len()) {
        return None;
    }
    INITIAL_NAMES.iter().position(|initial| initial.as_bytes() == name)
}

#[inline(always)]
fn names_a_type(name: &[u8]) -> bool {
    initial_index(name).and_then(Type::from_name_index).is_some()
}

/// The name of `key`, spelled in `out` if it differs.
#[inline(always)]
pub(super) fn escape<'a>(key: Text<'a>, out: &'a mut Buffer) -> Text<'a> {
    match key.as_bytes() {
        [first, rest @ ..]
            if first.is_ascii_alphabetic()
                && rest
                    .iter()
                    .all(|byte| matches!(byte, b'-' | b'.') || byte.is_ascii_alphanumeric())
                && !names_a_type(key.as_bytes()) =>
        {
            key
        }
        _ => spell_escapes(key, out),
    }
}

#[inline(never)]
fn spell_escapes<'a>(key: Text<'_>, out: &'a mut Buffer) -> Text<'a> {
    out.truncate(0);
    if names_a_type(key.as_bytes()) {
        out.extend(VERBATIM_MARK);
    }
    for (index, character) in key.as_str().char_indices() {
        if name_chars::is_kept(character, index == 0) {
            out.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        } else {
            out.push(b'_');
            out.extend(itoa::Buffer::new().format(u32::from(character)).as_bytes());
            out.push(b'.');
        }
    }
    Text::trusted(out.as_slice(), true)
}

/// Replaces the name that runs from `start` to the end of `text` by its key.
#[inline(always)]
pub(super) fn unescape(text: &mut Buffer, start: usize) -> Result<(), Stop> {
    let name = &text.as_slice()[start..];
    if names_a_type(name) {
        return Err(type_as_key());
    }
    if name.iter().all(|&byte| byte != b'_') { Ok(()) } else { undo_escapes(text, start) }
}

#[cold]
pub(super) fn type_as_key() -> Stop {
    Stop::malformed("the name of an EXI4JSON type stands as a key")
}

/// Works in place, since an escape is longer than its character.
#[inline(never)]
fn undo_escapes(text: &mut Buffer, start: usize) -> Result<(), Stop> {
    let name = &mut text.as_mut_slice()[start..];
    let mut written = 0;
    if name.len() > VERBATIM_MARK.len() && name.starts_with(VERBATIM_MARK) {
        name.copy_within(VERBATIM_MARK.len().., 0);
        written = name.len() - VERBATIM_MARK.len();
    } else {
        let mut read = 0;
        while let Some(&byte) = name.get(read) {
            let mut utf8 = [byte; 4];
            let (len_read, len_written) = if byte == b'_' {
                let (character, len) = parse_escape(&name[read..])
                    .ok_or_else(|| Stop::malformed("an EXI4JSON key holds an invalid escape"))?;
                (len, character.encode_utf8(&mut utf8).len())
            } else {
                (1, 1)
            };
            scan::copy(&mut name[written..], &utf8[..len_written]);
            read += len_read;
            written += len_written;
        }
    }
    text.truncate(start + written);
    Ok(())
}

fn parse_escape(escape: &[u8]) -> Option<(char, usize)> {
    let digits = escape[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    if digits == 0 || escape.get(1 + digits) != Some(&b'.') {
        return None;
    }
    let code = escape[1..=digits]
        .iter()
        .try_fold(0u32, |code, digit| code.checked_mul(10)?.checked_add((digit - b'0').into()))?;
    Some((char::from_u32(code)?, digits + 2))
}
