//! The range coder. Its interval has 64 bits, and at least 32 before each step.

use crate::Position;
use crate::buffer::Buffer;

/// The shares of a table add up to 2 to this power.
pub(super) const PRECISION: u32 = 15;
/// The most bits in one uniform step.
const MAX_STEP_BITS: u32 = 16;
const WINDOW: usize = 8;
const MIN_RANGE: u64 = 1 << 32;

/// The part of `range` from share `start` on, up to share `end` or else to its very end.
#[inline(always)]
fn part(range: u64, unit: u64, start: u32, end: Option<u32>) -> (u64, u64) {
    let offset = unit * u64::from(start);
    (offset, end.map_or(range, |end| unit * u64::from(end)) - offset)
}

/// The part of `range` that a flag takes when it is set, for a leaf of the `Same` tree.
#[inline(always)]
fn part_if_set(range: u64, leaf: u16) -> u64 {
    (range >> (PRECISION + 1)) * u64::from(leaf << 1 | 1)
}

/// The fewest bytes whose every continuation lies in the interval, as their count and as what
/// they add to `low`. No message is thus the start of another.
fn ending(low: u64, range: u64) -> (usize, u64) {
    let fits = |len: usize| {
        let free = u64::MAX >> (8 * len);
        let added = low.wrapping_neg() & free;
        (u128::from(added) + u128::from(free) < range.into()).then_some((len, added))
    };
    (range.leading_zeros() as usize / 8 + 1..WINDOW).find_map(fits).unwrap_or((WINDOW, 0))
}

/// The sizes of the steps in which `count` raw bits are coded, first bits first.
#[inline(always)]
pub(super) fn steps(mut count: u32) -> impl Iterator<Item = (u32, u32)> {
    core::iter::from_fn(move || {
        let step = count.min(MAX_STEP_BITS);
        count -= step;
        (step > 0).then_some((step, count))
    })
}

#[derive(Debug, Default)]
pub(super) struct RangeEncoder {
    pub(super) out: Buffer,
    low: u64,
    range: u64,
    /// `low` has overflowed into the bytes before it.
    carry: bool,
    /// How many of the last bytes a carry can still change.
    held: usize,
    shifts: u64,
}

impl RangeEncoder {
    pub(super) fn start(&mut self) {
        (self.low, self.range, self.carry, self.held) = (0, u64::MAX, false, 0);
    }

    pub(super) fn settled(&self) -> usize {
        self.out.len() - self.held
    }

    /// Counts up by the bits that are spent.
    #[inline(always)]
    pub(super) fn clock(&self) -> u64 {
        32 * self.shifts + u64::from(self.range.leading_zeros())
    }

    #[inline(always)]
    pub(super) fn share(&mut self, start: u32, end: Option<u32>) {
        self.narrow(part(self.range, self.range >> PRECISION, start, end));
    }

    #[inline(always)]
    pub(super) fn uniform(&mut self, value: u32, count: u32) {
        let end = Some(value + 1).filter(|&end| end < count);
        self.narrow(part(self.range, self.range / u64::from(count), value, end));
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, leaf: u16, is_set: bool) {
        let split = part_if_set(self.range, leaf);
        self.narrow(if is_set { (0, split) } else { (split, self.range - split) });
    }

    #[inline(always)]
    fn narrow(&mut self, (offset, range): (u64, u64)) {
        let (low, carry) = self.low.overflowing_add(offset);
        (self.low, self.range) = (low, range);
        self.carry |= carry;
        if range < MIN_RANGE {
            self.shift();
        }
    }

    #[inline(never)]
    fn shift(&mut self) {
        self.pass_carry();
        let word = (self.low >> 32) as u32;
        self.out.extend(&word.to_be_bytes());
        self.held = 4 + if word == u32::MAX { self.held } else { 0 };
        self.low <<= 32;
        self.range <<= 32;
        self.shifts += 1;
    }

    #[inline(always)]
    fn pass_carry(&mut self) {
        if core::mem::take(&mut self.carry) {
            for byte in self.out.as_mut_slice().iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
    }

    pub(super) fn finish(&mut self) {
        let (len, added) = ending(self.low, self.range);
        let (value, carry) = self.low.overflowing_add(added);
        self.carry |= carry;
        self.pass_carry();
        self.out.extend(&value.to_be_bytes()[..len]);
        self.held = 0;
    }
}

/// What a decoder keeps from one window of input to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    /// How far into the interval the message lies.
    code: u64,
    range: u64,
}

/// Reads zeros beyond its input; its user must ask whether that [has happened](Self::used).
#[derive(Debug)]
pub(super) struct RangeDecoder<'a> {
    input: &'a [u8],
    /// The bytes before those that the interval spans.
    used: usize,
    pub(super) interval: Interval,
}

impl<'a> RangeDecoder<'a> {
    /// `None` for eight bytes of ones, which lie outside the first interval.
    pub(super) fn start(input: &'a [u8]) -> Option<Self> {
        let code = u64::from_be_bytes(bytes_at(input, 0));
        (code < u64::MAX).then_some(Self::resume(input, Interval { code, range: u64::MAX }))
    }

    pub(super) fn resume(input: &'a [u8], interval: Interval) -> Self {
        Self { input, used: 0, interval }
    }

    #[inline(always)]
    pub(super) fn used(&self) -> usize {
        self.used
    }

    /// How far the input, which starts at `offset`, is read.
    #[inline(always)]
    pub(super) fn position(&self, offset: u64) -> Position {
        let range = self.interval.range;
        let fraction = range << range.leading_zeros() << 1 >> 56;
        // A parabola is within a hundredth of a bit of the logarithm between 1 and 2.
        let log = fraction + fraction * (256 - fraction) * 89 / 65536;
        let bits = 8 * (offset + self.used as u64) + u64::from(range.leading_zeros()) + 1;
        Position::of_bit(bits).less_steps(log)
    }

    /// Whether the message lies before share `end`.
    #[inline(always)]
    pub(super) fn is_before(&self, end: u32) -> bool {
        self.interval.code < (self.interval.range >> PRECISION) * u64::from(end)
    }

    /// The share in which the message lies.
    #[inline(always)]
    pub(super) fn target(&self) -> u16 {
        (self.interval.code / (self.interval.range >> PRECISION)).min((1 << PRECISION) - 1) as u16
    }

    #[inline(always)]
    pub(super) fn share(&mut self, start: u32, end: Option<u32>) {
        self.narrow(part(self.interval.range, self.interval.range >> PRECISION, start, end));
    }

    #[inline(always)]
    pub(super) fn uniform(&mut self, count: u32) -> u32 {
        self.one_of(count, self.interval.range / u64::from(count))
    }

    #[inline(always)]
    fn one_of(&mut self, count: u32, unit: u64) -> u32 {
        let value = (self.interval.code / unit).min((count - 1).into()) as u32;
        self.narrow(part(
            self.interval.range,
            unit,
            value,
            Some(value + 1).filter(|&end| end < count),
        ));
        value
    }

    #[inline(always)]
    pub(super) fn bits(&mut self, count: u32) -> u64 {
        steps(count).fold(0, |value, (step, _)| {
            value << step | u64::from(self.one_of(1 << step, self.interval.range >> step))
        })
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, leaf: u16) -> bool {
        let split = part_if_set(self.interval.range, leaf);
        let is_set = self.interval.code < split;
        self.narrow(if is_set { (0, split) } else { (split, self.interval.range - split) });
        is_set
    }

    #[inline(always)]
    fn narrow(&mut self, (offset, range): (u64, u64)) {
        self.interval = Interval { code: self.interval.code - offset, range };
        if range < MIN_RANGE {
            let word = u32::from_be_bytes(bytes_at(self.input, self.used + WINDOW));
            self.interval.code = self.interval.code << 32 | u64::from(word);
            self.interval.range <<= 32;
            self.used += 4;
        }
    }

    /// The length that the message must have, and whether its last bytes are the right ones.
    pub(super) fn end(&self) -> (usize, bool) {
        let Interval { code, range } = self.interval;
        let low = u64::from_be_bytes(bytes_at(self.input, self.used)).wrapping_sub(code);
        let (len, added) = ending(low, range);
        let is_right = code.checked_sub(added).is_some_and(|beyond| beyond >> (64 - 8 * len) == 0);
        (self.used + len, is_right)
    }
}

#[inline(always)]
fn bytes_at<const N: usize>(input: &[u8], start: usize) -> [u8; N] {
    match input.get(start..).and_then(<[u8]>::first_chunk) {
        Some(bytes) => *bytes,
        None => core::array::from_fn(|index| input.get(start + index).copied().unwrap_or(0)),
    }
}
