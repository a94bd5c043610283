//! The head of a data item: a major type and an argument.

use crate::buffer::Buffer;
use crate::parse::Stop;

pub(crate) const UNSIGNED: u8 = 0x00;
pub(crate) const NEGATIVE: u8 = 0x20;
pub(crate) const BYTES: u8 = 0x40;
pub(crate) const TEXT: u8 = 0x60;
pub(crate) const ARRAY: u8 = 0x80;
pub(crate) const MAP: u8 = 0xA0;
pub(crate) const TAG: u8 = 0xC0;
pub(crate) const SIMPLE: u8 = 0xE0;

pub(crate) const MAX_LEN: usize = 9;

/// Arguments below this stand in the initial byte itself.
pub(crate) const ONE_BYTE: u8 = 24;
pub(crate) const INDEFINITE: u8 = 31;

pub(crate) const FALSE: u8 = 0xF4;
pub(crate) const TRUE: u8 = 0xF5;
pub(crate) const NULL: u8 = 0xF6;
pub(crate) const UNDEFINED: u8 = 0xF7;
pub(crate) const HALF: u8 = 0xF9;
pub(crate) const SINGLE: u8 = 0xFA;
pub(crate) const DOUBLE: u8 = 0xFB;
pub(crate) const BREAK: u8 = 0xFF;

pub(crate) const POSITIVE_BIGNUM: u64 = 2;
pub(crate) const NEGATIVE_BIGNUM: u64 = 3;
pub(crate) const DECIMAL_FRACTION: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Head {
    pub(crate) initial: u8,
    pub(crate) argument: u64,
}

impl Head {
    /// Takes a well-formed head from the start of `input`.
    #[inline(always)]
    pub(crate) fn take(input: &mut &[u8]) -> Result<Self, Stop> {
        #[inline(always)]
        fn array<const N: usize>(input: &mut &[u8]) -> Result<[u8; N], Stop> {
            let (bytes, rest) = input.split_first_chunk().ok_or(Stop::Short)?;
            *input = rest;
            Ok(*bytes)
        }
        let [initial] = array(input)?;
        let argument = match initial & INDEFINITE {
            small @ ..ONE_BYTE => small.into(),
            24 => u8::from_be_bytes(array(input)?).into(),
            25 => u16::from_be_bytes(array(input)?).into(),
            26 => u32::from_be_bytes(array(input)?).into(),
            27 => u64::from_be_bytes(array(input)?),
            INDEFINITE if !matches!(initial & SIMPLE, UNSIGNED | NEGATIVE | TAG) => 0,
            _ => return Err(Stop::malformed("this byte starts no CBOR item")),
        };
        Ok(Self { initial, argument })
    }

    #[inline(always)]
    pub(crate) fn major(self) -> u8 {
        self.initial & SIMPLE
    }

    #[inline(always)]
    pub(crate) fn is_indefinite(self) -> bool {
        self.initial & INDEFINITE == INDEFINITE
    }

    /// The argument as a length in memory; one that does not fit is beyond any limit.
    #[inline(always)]
    pub(crate) fn length(self) -> usize {
        self.argument.try_into().unwrap_or(usize::MAX)
    }
}

/// Writes the shortest head at the start of `room`, and returns its length.
#[inline(always)]
pub(crate) fn encode(major: u8, argument: u64, room: &mut [u8]) -> usize {
    let (extra, width) = match argument {
        0..24 => (argument as u8, 0),
        24..=0xFF => (24, 1),
        0x100..=0xFFFF => (25, 2),
        0x1_0000..=0xFFFF_FFFF => (26, 4),
        _ => (27, 8),
    };
    room[0] = major | extra;
    room[1..MAX_LEN].copy_from_slice(&argument.rotate_right(8 * width).to_be_bytes());
    1 + width as usize
}

#[inline(always)]
pub(crate) fn write(out: &mut Buffer, major: u8, argument: u64) {
    let len = encode(major, argument, out.room(MAX_LEN));
    out.advance(len);
}
