//! The header of a stream, and the options that it may carry.

use alloc::format;

use super::bit_reader::BitReader;
use crate::Error;
use crate::parse::Stop;

pub(crate) const COOKIE: &[u8; 4] = b"$EXI";
pub(super) const WITHOUT_OPTIONS: u8 = 0x80;
const WITH_OPTIONS: u8 = 0xA0;
const SCHEMA_ID: &[u8] = b"exi4json";

/// Whether a stream of EXI 1.0 can start with `byte`, after any cookie.
pub(crate) fn is_header(byte: u8) -> bool {
    matches!(byte, WITHOUT_OPTIONS | WITH_OPTIONS)
}

/// Reads a header that states the default options or none.
pub(super) fn read(bits: &mut BitReader<'_>) -> Result<(), Stop> {
    let mut first = bits.bits(8)? as u8;
    if first == COOKIE[0] && bits.bits(24)?.to_be_bytes()[5..] == COOKIE[1..] {
        first = bits.bits(8)? as u8;
    }
    match first {
        WITHOUT_OPTIONS => Ok(()),
        WITH_OPTIONS => read_options(bits),
        _ if first >> 6 == 0b10 => Err(unsupported("a version other than 1")),
        _ => Err(Stop::malformed("this is not an EXI header")),
    }
}

fn read_options(bits: &mut BitReader<'_>) -> Result<(), Stop> {
    const LESS_COMMON: u64 = 0;
    const COMMON: u64 = 1;
    const STRICT: u64 = 2;
    if bits.flag()? {
        return Err(Stop::malformed("the EXI options do not start with a header element"));
    }
    let mut next = bits.bits(2)?;
    if next == LESS_COMMON {
        read_less_common(bits)?;
        next = COMMON + bits.bits(2)?;
    }
    if next == COMMON {
        read_common(bits)?;
        next = STRICT + bits.bits(1)?;
    }
    if next == STRICT { Ok(()) } else { Err(unsupported("options without `strict`")) }
}

fn read_less_common(bits: &mut BitReader<'_>) -> Result<(), Stop> {
    const UNCOMMON: [&str; 6] = [
        "the option `alignment`",
        "the option `selfContained`",
        "the option `valueMaxLength`",
        "the option `valuePartitionCapacity`",
        "the option `datatypeRepresentationMap`",
        "user-defined metadata",
    ];
    let mut next = bits.bits(2)?;
    if next == 0 {
        match bits.bits(3)? as usize {
            code @ ..6 => return Err(unsupported(UNCOMMON[code])),
            6 => next = 1 + bits.bits(2)?,
            _ => next = u64::MAX,
        }
    }
    match next {
        1 => Err(unsupported("the option `preserve`")),
        2 => Err(unsupported("the option `blockSize`")),
        3 => Ok(()),
        _ => Err(Stop::malformed("the EXI options hold an unknown code")),
    }
}

fn read_common(bits: &mut BitReader<'_>) -> Result<(), Stop> {
    match bits.bits(2)? {
        0 => Err(unsupported("the option `compression`")),
        1 => Err(unsupported("the option `fragment`")),
        2 => read_schema_id(bits),
        _ => Ok(()),
    }
}

fn read_schema_id(bits: &mut BitReader<'_>) -> Result<(), Stop> {
    let foreign = || Err(unsupported("a `schemaId` other than `exi4json`"));
    if bits.flag()? || bits.uint()? != SCHEMA_ID.len() as u64 + 2 {
        return foreign();
    }
    for &letter in SCHEMA_ID {
        if bits.uint()? != u64::from(letter) {
            return foreign();
        }
    }
    Ok(())
}

#[cold]
fn unsupported(what: &str) -> Stop {
    let cause = format!("the EXI header declares {what}, which this release does not read");
    Error::unsupported(cause, "have the sender use EXI4JSON's default options").into()
}
