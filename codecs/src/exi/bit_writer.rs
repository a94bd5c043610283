//! Writes fields: packed, most significant bit first, or aligned, least significant byte first.

use num_bigint::BigUint;

use super::grammar::{Field, joined};
use crate::buffer::Buffer;
use crate::{Text, scan};

#[derive(Debug, Default)]
pub(super) struct BitWriter<const TUNED: bool> {
    pub(super) out: Buffer,
    pub(super) is_aligned: bool,
    /// The lowest `pending_bits` are not in a whole byte yet.
    pending: u64,
    pending_bits: u32,
}

impl<const TUNED: bool> BitWriter<TUNED> {
    /// Writes a field of `count` bits, at most 56.
    #[inline(always)]
    pub(super) fn bits(&mut self, count: u32, value: u64) {
        self.fields([(count, value)]);
    }

    /// Writes fields of at most 56 bits in all.
    #[inline(always)]
    pub(super) fn fields<const N: usize>(&mut self, fields: [Field; N]) {
        if TUNED && self.is_aligned {
            for (count, value) in fields {
                self.out.extend_from_start(&value.to_le_bytes(), count.div_ceil(8) as usize);
            }
        } else {
            let (count, value) = joined(fields);
            self.packed(count, value);
        }
    }

    #[inline(always)]
    fn packed(&mut self, count: u32, value: u64) {
        let (all, total) = (self.pending << count | value, self.pending_bits + count);
        self.out.room(8).copy_from_slice(&all.rotate_right(total).to_be_bytes());
        self.out.advance(total as usize / 8);
        (self.pending, self.pending_bits) = (all, total % 8);
    }

    #[inline(always)]
    pub(super) fn uint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.packed(8, value & 0x7F | 0x80);
            value >>= 7;
        }
        self.packed(8, value);
    }

    #[inline(always)]
    pub(super) fn int(&mut self, negative: bool, magnitude: u64) {
        self.bits(1, negative.into());
        self.uint(magnitude - u64::from(negative));
    }

    pub(super) fn big_uint(&mut self, value: &BigUint) {
        let groups = value.to_radix_le(0x80);
        for (index, &group) in groups.iter().enumerate() {
            let more = if index + 1 < groups.len() { 0x80 } else { 0 };
            self.packed(8, (group | more).into());
        }
    }

    /// Writes the count of code points plus `bias`, and then the code points.
    #[inline(always)]
    pub(super) fn literal(&mut self, text: Text<'_>, bias: u64) {
        match *text.as_bytes() {
            [only] => self.packed(16, (1 + bias) << 8 | u64::from(only)),
            [first @ ..0x80, second] => {
                self.packed(24, (2 + bias) << 16 | u64::from(u16::from_be_bytes([first, second])));
            }
            _ => self.long_literal(text, bias),
        }
    }

    #[inline(never)]
    fn long_literal(&mut self, text: Text<'_>, bias: u64) {
        let bytes = text.as_bytes();
        if !bytes.is_ascii() {
            self.uint((bytes.len() - scan::continuation_bytes(bytes)) as u64 + bias);
            return text.as_str().chars().for_each(|character| self.uint(character.into()));
        }
        self.uint(bytes.len() as u64 + bias);
        let mut rest = bytes;
        while let Some(word) = rest.first_chunk() {
            self.packed(56, u64::from_be_bytes(*word) >> 8);
            rest = &rest[7..];
        }
        let count = 8 * rest.len() as u32;
        let tail = match bytes.last_chunk() {
            Some(word) => u64::from_be_bytes(*word) & ((1 << count) - 1),
            None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        self.packed(count, tail);
    }

    pub(super) fn pad_to_byte(&mut self) {
        self.packed((8 - self.pending_bits) % 8, 0);
    }

    /// Gets ready for a header, which is always packed.
    pub(super) fn start_stream(&mut self) {
        (self.pending_bits, self.is_aligned) = (0, false);
    }
}
