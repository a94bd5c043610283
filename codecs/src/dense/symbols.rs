//! The trees, and what their symbols mean.

use super::{copy, number, run, spelling, time};

/// One for each kind of decision, in the order of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tree {
    /// Whether the next symbol is the remembered one.
    Same,
    Member,
    Value,
    Item,
    Op,
    Recent,
    Near,
    Far,
    Block,
    Length,
    Run,
    TimeForm,
    TimeDistance,
    Shape,
    Size,
    Digits,
}

pub(super) const TREES: usize = Tree::Digits as usize + 1;

impl Tree {
    #[cfg(feature = "train")]
    pub(super) const ALL: [Self; TREES] = {
        use Tree::*;
        [
            Same,
            Member,
            Value,
            Item,
            Op,
            Recent,
            Near,
            Far,
            Block,
            Length,
            Run,
            TimeForm,
            TimeDistance,
            Shape,
            Size,
            Digits,
        ]
    };

    /// How many symbols it has, under a model with so many phrases and bytes of text.
    #[inline(always)]
    pub(super) fn alphabet(self, phrases: usize, text: usize) -> u32 {
        match self {
            Self::Same => 2,
            Self::Member | Self::Value | Self::Item => u32::from(FIRST_PHRASE) + phrases as u32,
            Self::Op => op::COUNT.into(),
            Self::Recent => spelling::RECENT as u32,
            Self::Near | Self::Far | Self::Run => SMALL_BUCKETS.into(),
            Self::Block => text.div_ceil(copy::BLOCK_LEN).max(1) as u32,
            Self::Length => (copy::EXACT + SMALL_BUCKETS).into(),
            Self::TimeForm => time::SYMBOLS.into(),
            Self::TimeDistance | Self::Size => BUCKETS.into(),
            Self::Shape => number::SHAPES.into(),
            Self::Digits => 1 << number::MODELLED_BITS,
        }
    }
}

// The symbols of `Member`, `Value` and `Item`.
pub(super) const END: u16 = 0;
/// A key or string follows, spelled by operations.
pub(super) const TEXT: u16 = 1;
/// The key, string or number that was last spelled at this site.
pub(super) const AGAIN: u16 = 2;
pub(super) const NUMBER: u16 = 3;
/// A number follows, spelled by operations.
pub(super) const LONG_NUMBER: u16 = 4;
pub(super) const OBJECT: u16 = 5;
pub(super) const ARRAY: u16 = 6;
pub(super) const TRUE: u16 = 7;
pub(super) const FALSE: u16 = 8;
pub(super) const NULL: u16 = 9;
pub(super) const FIRST_PHRASE: u16 = 10;

/// The symbols of `Op`. Those below 256 stand for themselves.
pub(super) mod op {
    pub(crate) const END: u16 = 256;
    /// Copies from the text that was last spelled at this site.
    pub(crate) const SITE: u16 = 257;
    /// Three of these copy from the latest key of this object and of the two around it.
    pub(crate) const KEY: u16 = 258;
    /// Copies from one of the latest spelled texts.
    pub(crate) const RECENT: u16 = 261;
    /// Added to a `KEY` or `RECENT`, it changes the case of the first letter.
    pub(crate) const FLIPPED: u16 = 4;
    pub(crate) const FLIPPED_RECENT: u16 = RECENT + FLIPPED;
    /// Copies what followed the last byte somewhere shortly before.
    pub(crate) const NEAR: u16 = 266;
    pub(crate) const FAR: u16 = 267;
    /// Copies what follows the last byte somewhere in the context's text.
    pub(crate) const KNOWN: u16 = 268;
    /// Goes on in an earlier source, past as many bytes as have come since.
    pub(crate) const ALIGNED: u16 = 269;
    pub(crate) const TIME: u16 = 270;
    pub(crate) const UUID: u16 = 271;
    pub(crate) const RUN: u16 = UUID + super::run::UUID_FORMS;
    pub(crate) const COUNT: u16 = RUN + super::run::ALPHABETS.len() as u16;
}

/// Integers below this have a bucket each.
const DIRECT: u16 = 32;
/// The buckets of the integers below 2^17.
const SMALL_BUCKETS: u16 = DIRECT + 2 * 12;
const BUCKETS: u16 = DIRECT + 2 * 59;

/// The bucket of an integer, which holds its length and its first two bits, and how many bits
/// that leaves.
#[inline(always)]
pub(super) fn bucket_of(value: u64) -> (u16, u32) {
    if value < DIRECT.into() {
        return (value as u16, 0);
    }
    let rest = value.ilog2() - 1;
    (DIRECT + 2 * (rest as u16 - 4) + (value >> rest & 1) as u16, rest)
}

/// The leading bits of the integers in a bucket, and how many bits follow them.
#[inline(always)]
pub(super) fn bucket_start(bucket: u16) -> (u64, u32) {
    match bucket.checked_sub(DIRECT) {
        None => (bucket.into(), 0),
        Some(above) => (u64::from(2 | above & 1), u32::from(above / 2 + 4).min(62)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_change_at_the_documented_values() {
        for (value, bucket) in
            [(31, 31), (32, 32), (47, 32), (48, 33), (64, 34), (131_071, 55), (u64::MAX, 149)]
        {
            let (leading, rest) = bucket_start(bucket);
            assert_eq!((bucket_of(value), value >> rest), ((bucket, rest), leading));
        }
    }
}
