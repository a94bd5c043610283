//! Where a copy comes from, and how much it takes.

use wide::{i8x16, u8x16};

use crate::scan::{self, Block};

/// The context's text is addressed in blocks of this size.
pub(super) const BLOCK_LEN: usize = 256;
/// How far back the `NEAR` operation looks.
pub(super) const NEAR_WINDOW: usize = 4096;
pub(super) const MAX_SOURCE: usize = 1024;
pub(super) const MAX_SOURCE_FEATURE: usize = 63;

// The symbols of `Length`.
/// All of the source, after which the text ends.
pub(super) const ALL_AND_END: u16 = 0;
pub(super) const ALL: u16 = 1;
/// Through the first separator, the second, and so on.
pub(super) const THROUGH: u16 = 2;
/// Up to the first break after the first byte, the second, and so on.
pub(super) const UP_TO: u16 = THROUGH + 16;
/// The buckets of a count of bytes.
pub(super) const EXACT: u16 = UP_TO + 16;

/// Where a copy starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    History(usize),
    Known(usize),
}

impl Source {
    #[inline(always)]
    pub(super) fn skip(self, len: usize) -> Self {
        match self {
            Self::History(start) => Self::History(start + len),
            Self::Known(start) => Self::Known(start + len),
        }
    }

    /// All text from here on.
    #[inline(always)]
    pub(super) fn onward<'a>(self, history: &'a [u8], known: &'a [u8]) -> &'a [u8] {
        let (text, start) = match self {
            Self::History(start) => (history, start),
            Self::Known(start) => (known, start),
        };
        text.get(start..).unwrap_or_default()
    }
}

/// How much of `onward` a copy can take: it stops before a quote.
#[inline(always)]
pub(super) fn available(onward: &[u8]) -> usize {
    let visible = &onward[..onward.len().min(MAX_SOURCE)];
    nth(visible, 0, |block| equal(block, b'"')).unwrap_or(visible.len())
}

/// The length that a symbol below [`EXACT`] stands for, in a source of `available` bytes.
#[inline(always)]
pub(super) fn length(symbol: u16, onward: &[u8], available: usize) -> Option<usize> {
    // Scanning on beyond the source spares a tail.
    let ahead = &onward[..onward.len().min(available + 64)];
    let index = match symbol {
        ALL_AND_END | ALL => return Some(available),
        THROUGH..UP_TO => nth(ahead, (symbol - THROUGH).into(), separators),
        _ => nth(ahead.get(1..)?, (symbol - UP_TO).into(), breaks),
    };
    index.map(|index| index + 1).filter(|&len| len + usize::from(symbol >= UP_TO) <= available)
}

#[inline(always)]
pub(super) fn equal(block: &Block, byte: u8) -> u32 {
    u8x16::from_array(*block).simd_eq(u8x16::splat(byte)).to_bitmask()
}

/// Bytes that differ in this bit alone are alike: a letter in its two cases, above all.
pub(super) const CASE_BIT: u8 = 0x20;

#[inline(always)]
pub(super) fn alike(byte: u8) -> impl Fn(&Block) -> u32 + Copy {
    move |block| equal(&block.map(|other| other | CASE_BIT), byte | CASE_BIT)
}

#[inline(always)]
fn within(bytes: i8x16, first: u8, last: u8) -> i8x16 {
    bytes.simd_gt(i8x16::splat(first.cast_signed() - 1))
        & bytes.simd_lt(i8x16::splat(last.cast_signed() + 1))
}

/// ASCII other than digits and the letters that `case` turns into small ones.
#[inline(always)]
fn outside_words(block: &Block, case: u8) -> u32 {
    let bytes = i8x16::from_array(block.map(u8::cast_signed));
    let letters = within(bytes | i8x16::splat(case.cast_signed()), b'a', b'z');
    !(bytes | letters | within(bytes, b'0', b'9')).to_bitmask() & 0xFFFF
}

#[inline(always)]
pub(super) fn is_separator(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric()
}

#[inline(always)]
pub(super) fn separators(block: &Block) -> u32 {
    outside_words(block, CASE_BIT)
}

/// Separators and capitals.
#[inline(always)]
pub(super) fn breaks(block: &Block) -> u32 {
    outside_words(block, 0)
}

/// A bit for each marked one of up to 64 bytes.
#[inline(always)]
fn marked(bytes: &[u8], marks: impl Fn(&Block) -> u32) -> u64 {
    let (blocks, tail) = bytes.as_chunks();
    let mut bits = 0;
    if !tail.is_empty() {
        bits = match bytes.last_chunk() {
            Some(last) => marks(last) >> (last.len() - tail.len()),
            None => marks(&scan::padded(tail)) & !(u32::MAX << tail.len()),
        }
        .into();
    }
    blocks.iter().rev().fold(bits, |bits, block| bits << 16 | u64::from(marks(block)))
}

#[inline(always)]
pub(super) fn count(bytes: &[u8], marks: impl Fn(&Block) -> u32 + Copy) -> usize {
    let (whole, tail) = bytes.as_chunks::<64>();
    let in_whole: u32 = whole.iter().map(|chunk| marked(chunk, marks).count_ones()).sum();
    (in_whole + marked(tail, marks).count_ones()) as usize
}

/// The bytes in one block of the context's text that are like a given one.
pub(super) struct Candidates {
    /// A bit for each byte, and how many are set.
    quarters: [(u64, usize); 4],
}

impl Candidates {
    #[inline(always)]
    pub(super) fn in_block(text: &[u8], number: usize, byte: u8) -> Self {
        let onward = text.get(BLOCK_LEN * number..).unwrap_or_default();
        let bits = match onward.first_chunk::<BLOCK_LEN>() {
            Some(block) => core::array::from_fn(
                #[inline(always)]
                |quarter| marked(&block.as_chunks::<64>().0[quarter], alike(byte)),
            ),
            None => Self::bits_of_last_block(onward, byte),
        };
        Self {
            quarters: [0, 1, 2, 3]
                .map(|quarter| (bits[quarter], bits[quarter].count_ones() as usize)),
        }
    }

    #[cold]
    fn bits_of_last_block(block: &[u8], byte: u8) -> [u64; 4] {
        let mut quarters = block.chunks(64);
        [(); 4].map(|()| marked(quarters.next().unwrap_or_default(), alike(byte)))
    }

    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.quarters.iter().map(|(_, count)| count).sum()
    }

    /// The index in the block of the one with this rank.
    #[inline(always)]
    pub(super) fn index_of(&self, mut rank: usize) -> Option<usize> {
        let mut quarter = 0;
        for (number, &(_, count)) in self.quarters[..3].iter().enumerate() {
            let is_beyond = quarter == number && rank >= count;
            rank -= count * usize::from(is_beyond);
            quarter += usize::from(is_beyond);
        }
        let bits = without_lowest(self.quarters[quarter].0, rank);
        (bits != 0).then(|| 64 * quarter + bits.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub(super) fn rank_of(&self, index: usize) -> usize {
        let before: usize = self.quarters[..index / 64].iter().map(|(_, count)| count).sum();
        before + (self.quarters[index / 64].0 & !(u64::MAX << (index % 64))).count_ones() as usize
    }
}

#[inline(always)]
fn without_lowest(bits: u64, count: usize) -> u64 {
    (0..count).fold(bits, |bits, _| bits & bits.wrapping_sub(1))
}

/// The index of the marked byte that has `rank` marked ones before it.
#[inline(always)]
pub(super) fn nth(
    bytes: &[u8],
    mut rank: usize,
    marks: impl Fn(&Block) -> u32 + Copy,
) -> Option<usize> {
    let mut select = |mut bits: u64| {
        while rank > 0 && bits != 0 {
            (bits, rank) = (bits & (bits - 1), rank - 1);
        }
        (bits != 0).then(|| bits.trailing_zeros() as usize)
    };
    let (whole, tail) = bytes.as_chunks::<64>();
    for (number, chunk) in whole.iter().enumerate() {
        if let Some(index) = select(marked(chunk, marks)) {
            return Some(64 * number + index);
        }
    }
    select(marked(tail, marks)).map(|index| 64 * whole.len() + index)
}

/// The index of the marked byte that has `rank` marked ones after it.
#[inline(always)]
pub(super) fn nth_last(
    bytes: &[u8],
    mut rank: usize,
    marks: impl Fn(&Block) -> u32 + Copy,
) -> Option<usize> {
    let mut select_last = |bits: u64| {
        let count = bits.count_ones() as usize;
        let Some(before) = count.checked_sub(rank + 1) else {
            rank -= count;
            return None;
        };
        Some(without_lowest(bits, before).trailing_zeros() as usize)
    };
    let (head, whole) = bytes.as_rchunks::<64>();
    for (number, chunk) in whole.iter().enumerate().rev() {
        if let Some(index) = select_last(marked(chunk, marks)) {
            return Some(head.len() + 64 * number + index);
        }
    }
    select_last(marked(head, marks))
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn scans_agree_with_plain_loops_at_every_length() {
        let text: Vec<u8> = (0..300u32).map(|index| (index * index / 3) as u8).collect();
        for len in 0..text.len() {
            let bytes = &text[..len];

            let places: Vec<usize> = (0..len).filter(|&at| is_separator(bytes[at])).collect();
            assert_eq!(count(bytes, separators), places.len());
            for rank in 0..=places.len() {
                assert_eq!(nth(bytes, rank, separators), places.get(rank).copied());
                assert_eq!(
                    nth_last(bytes, rank, separators),
                    places.iter().rev().nth(rank).copied()
                );
            }
        }
    }
}
