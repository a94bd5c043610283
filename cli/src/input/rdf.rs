//! Tells RDF from JSON, and turns it into JSON-LD.

use std::io;

use ldpack::linked_data::{DatasetBuilder, Options, Syntax};
use ldpack::{Error, Format, Limits, WriteOptions, Writer};

use super::folder::starts_as_json;
use super::{Input, Peek};

const TRIAL_LEN: usize = 16 * 1024;
const MAX_LEADING_SPACE: usize = 256;

/// The content says whether it is RDF at all, so that any name can hold JSON. Among the syntaxes
/// that start alike, the name decides.
pub(super) fn syntax_of(input: &Input, bytes: &mut Peek) -> io::Result<Option<Syntax>> {
    let named = input.named_syntax();
    let named_text = named.filter(|&syntax| syntax != Syntax::RdfXml);
    Ok(match first_mark(bytes)? {
        None => named_text,
        Some(b'{' | b'[' | b'(') if named_text.is_some() => {
            named_text.filter(|_| !bytes.first(64).is_ok_and(starts_as_json))
        }
        Some(b'<' | b'#' | b'@' | b'_' | b'P' | b'p' | b'B' | b'b' | b'G' | b'g') => {
            let start = bytes.first(TRIAL_LEN)?;
            match Syntax::from_start(start) {
                Some(Syntax::RdfXml) => Some(Syntax::RdfXml),
                Some(told) => named_text.or(Some(told)),
                None => named
                    .filter(|_| !start.windows(5).any(|word| word.eq_ignore_ascii_case(b"<html"))),
            }
        }
        Some(_) => None,
    })
}

/// The first byte after white space and a byte-order mark. It reads no further, so that a live pipe
/// is not kept waiting.
fn first_mark(bytes: &mut Peek) -> io::Result<Option<u8>> {
    let start = if bytes.starts_with("\u{FEFF}".as_bytes())? { 3 } else { 0 };
    for index in start..MAX_LEADING_SPACE {
        match bytes.first(index + 1)?.get(index) {
            Some(byte) if byte.is_ascii_whitespace() => {}
            mark => return Ok(mark.copied()),
        }
    }
    Ok(Some(b' '))
}

pub(super) fn as_json_ld(
    bytes: Peek,
    syntax: Syntax,
    options: &Options,
    limits: Limits,
) -> Result<Vec<u8>, Error> {
    let mut builder = DatasetBuilder::new();
    builder.read(bytes, syntax, options)?;
    let mut writer = Writer::new(WriteOptions::new(Format::Json).limits(limits))?;
    builder.build().write_json_ld(&mut writer)?;
    Ok(writer.output().to_vec())
}
