//! Reads fields: packed, most significant bit first, or aligned, least significant byte first.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::grammar::{Field, joined};
use crate::Limits;
use crate::buffer::Buffer;
use crate::parse::Stop;

/// Surplus zero groups are legal in an integer, but not without end.
const MAX_GROUPS: u32 = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct BitReader<'a, const TUNED: bool = false> {
    bytes: &'a [u8],
    position: u64,
    is_aligned: bool,
}

impl<'a, const TUNED: bool> BitReader<'a, TUNED> {
    pub(super) fn new(bytes: &'a [u8], position: u64, is_aligned: bool) -> Self {
        Self { bytes, position, is_aligned: TUNED && is_aligned }
    }

    /// Runs code that is too rare to be compiled twice.
    #[inline(always)]
    pub(super) fn rarely<T>(
        &mut self,
        read: impl FnOnce(&mut BitReader<'a, true>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut bits = BitReader::new(self.bytes, self.position, TUNED && self.is_aligned);
        let value = read(&mut bits)?;
        self.position = bits.position;
        Ok(value)
    }

    pub(super) fn skip_to_byte(&mut self) {
        self.position = self.position.next_multiple_of(8);
    }

    #[inline(always)]
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    #[inline(always)]
    pub(super) fn left(&self) -> u64 {
        (self.bytes.len() as u64 * 8).saturating_sub(self.position)
    }

    /// At least the next 56 bits, from the top down; zeros beyond the end.
    #[inline(always)]
    fn peek(&self) -> u64 {
        #[cold]
        fn padded(tail: &[u8]) -> [u8; 8] {
            core::array::from_fn(|index| tail.get(index).copied().unwrap_or(0))
        }
        let rest = self.bytes.get((self.position / 8) as usize..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        u64::from_be_bytes(word) << (self.position % 8)
    }

    /// Reads a field of `count` bits, at most 56.
    #[inline(always)]
    pub(super) fn bits(&mut self, count: u32) -> Result<u64, Stop> {
        if TUNED && self.is_aligned { self.aligned(count) } else { self.packed(count) }
    }

    /// Reads fields of these widths, and says whether they have these values.
    #[inline(always)]
    pub(super) fn has_fields<const N: usize>(&mut self, fields: [Field; N]) -> Result<bool, Stop> {
        if TUNED && self.is_aligned {
            let same =
                |so_far: bool, (count, value): Field| Ok((self.aligned(count)? == value) & so_far);
            return fields.into_iter().try_fold(true, same);
        }
        let (count, value) = joined(fields);
        Ok(self.packed(count)? == value)
    }

    fn aligned(&mut self, count: u32) -> Result<u64, Stop> {
        let whole = count.next_multiple_of(8);
        let value = self.packed(whole)?.swap_bytes().unbounded_shr(u64::BITS - whole);
        if value >> count != 0 {
            return Err(Stop::malformed("a byte-aligned EXI field is larger than its bits"));
        }
        Ok(value)
    }

    #[inline(always)]
    fn packed(&mut self, count: u32) -> Result<u64, Stop> {
        let index = (self.position / 8) as usize;
        let word = match self.bytes.get(index..index + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_be_bytes(*word) << (self.position % 8),
            None if self.left() >= count.into() => self.peek(),
            None => return Err(Stop::Short),
        };
        self.position += u64::from(count);
        Ok(word >> 1 >> (63 - count))
    }

    #[inline(always)]
    pub(super) fn flag(&mut self) -> Result<bool, Stop> {
        Ok(self.bits(1)? == 1)
    }

    #[inline(always)]
    pub(super) fn uint(&mut self) -> Result<u64, Stop> {
        let mut group = self.packed(8)?;
        let (mut value, mut groups) = (group & 0x7F, 1);
        while group >= 0x80 {
            group = self.packed(8)?;
            let (payload, shift) = (group & 0x7F, groups * 7);
            let shifted = payload.unbounded_shl(shift);
            if groups == MAX_GROUPS || shifted.unbounded_shr(shift) != payload {
                return Err(Stop::malformed("an EXI integer does not fit 64 bits"));
            }
            value |= shifted;
            groups += 1;
        }
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn int(&mut self) -> Result<i64, Stop> {
        let negative = self.flag()?;
        let magnitude = i64::try_from(self.uint()?)
            .map_err(|_| Stop::malformed("an EXI integer does not fit 64 bits"))?;
        Ok(if negative { !magnitude } else { magnitude })
    }

    pub(super) fn big_uint(&mut self, limits: &Limits) -> Result<BigUint, Stop> {
        let mut groups = Vec::new();
        loop {
            let group = self.packed(8)? as u8;
            groups.push(group & 0x7F);
            if group < 0x80 {
                return Ok(BigUint::from_radix_le(&groups, 0x80).unwrap_or_default());
            }
            if groups.len() > limits.max_number {
                return Err(limits.number_too_long().into());
            }
        }
    }

    /// Appends code points as UTF-8, counting `left` down. A failure leaves the reader after
    /// the last one that it appended.
    #[inline(always)]
    pub(super) fn code_points(&mut self, left: &mut usize, out: &mut Buffer) -> Result<(), Stop> {
        while *left > 0 {
            let word = self.peek();
            let count = (*left).min(7);
            let high_bits = word & 0x8080_8080_8080_8080 & !(u64::MAX >> (8 * count));
            if high_bits == 0 && self.left() >= 8 * count as u64 {
                out.room(8).copy_from_slice(&word.to_be_bytes());
                out.advance(count);
                self.position += 8 * count as u64;
                *left -= count;
            } else {
                *self = self.code_point(out)?;
                *left -= 1;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn code_point(mut self, out: &mut Buffer) -> Result<Self, Stop> {
        out.extend(self.character()?.encode_utf8(&mut [0; 4]).as_bytes());
        Ok(self)
    }

    pub(super) fn character(&mut self) -> Result<char, Stop> {
        let character = u32::try_from(self.uint()?).ok().and_then(char::from_u32);
        character.ok_or_else(|| Stop::malformed("an EXI string holds no Unicode character"))
    }
}
