//! The shares that some symbols have at a leaf.

use wide::i16x16;

use super::NO_TABLE;
use crate::dense::range::PRECISION;

/// So many words are searched at once, and so many follow the last table.
pub(in crate::dense) const LANES: usize = 16;

/// Its last entry is the escape, whose symbol is the leaf to try next.
#[derive(Clone, Copy, Debug)]
pub(in crate::dense) struct Table<'a> {
    /// The starts and then the symbols. They run on beyond the table, so that whole vectors can
    /// be read.
    words: &'a [[u8; 2]],
    len: usize,
}

impl<'a> Table<'a> {
    #[inline(always)]
    pub(super) fn new(words: &'a [[u8; 2]], len: usize) -> Self {
        Self { words, len }
    }

    #[inline(always)]
    pub(in crate::dense) fn escape(self) -> usize {
        self.len - 1
    }

    /// The first share of an entry.
    #[inline(always)]
    pub(in crate::dense) fn start(self, entry: usize) -> u32 {
        u16::from_le_bytes(self.words[entry]).into()
    }

    #[inline(always)]
    pub(in crate::dense) fn symbol(self, entry: usize) -> u16 {
        u16::from_le_bytes(self.words[self.len + entry])
    }

    /// The entry that has a share.
    #[inline(always)]
    pub(in crate::dense) fn entry_at(self, share: u16) -> usize {
        let share = i16x16::splat(share.cast_signed());
        first_where(&self.words[1..], self.escape(), |starts| starts.simd_gt(share))
    }

    /// The first entry of a symbol, or else the escape.
    #[inline(always)]
    pub(in crate::dense) fn entry_of(self, symbol: u16) -> usize {
        let symbol = i16x16::splat(symbol.cast_signed());
        first_where(&self.words[self.len..], self.escape(), |symbols| symbols.simd_eq(symbol))
    }

    pub(super) fn is_sound(self, own_leaf: u16) -> bool {
        let next = self.symbol(self.escape());
        self.start(0) == 0
            && (1..self.len).all(|entry| self.start(entry - 1) < self.start(entry))
            && self.start(self.escape()) < 1 << PRECISION
            && (next < own_leaf || next == NO_TABLE)
    }
}

/// The index of the first of `len` words that passes `test`, or else `len`.
#[inline(always)]
fn first_where(words: &[[u8; 2]], len: usize, test: impl Fn(i16x16) -> i16x16) -> usize {
    for (number, lanes) in words.as_chunks::<LANES>().0.iter().enumerate() {
        let passed = test(i16x16::from(lanes.map(i16::from_le_bytes))).to_bitmask();
        let first = len.min(LANES * number + (passed | 1 << LANES).trailing_zeros() as usize);
        if first < LANES * (number + 1) {
            return first;
        }
    }
    len
}
