//! Numbers as a shape and an integer.

use crate::Number;
use crate::buffer::Buffer;
use crate::number::Decimal;

const MAX_DECIMALS: u16 = 17;
/// The shapes below this are twice the number of decimals, plus one for a minus sign. From it on,
/// the digits are more, or fewer, than those of the site's last number, whose shape they take.
pub(super) const ABOVE_LAST: u16 = 2 * (MAX_DECIMALS + 1);
pub(super) const BELOW_LAST: u16 = ABOVE_LAST + 1;
pub(super) const SHAPES: u16 = BELOW_LAST + 1;
/// The bits after a bucket that have a tree too, if there are as many.
pub(super) const MODELLED_BITS: u32 = 4;

/// A number with no exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plain {
    pub(super) shape: u16,
    /// Without the point.
    pub(super) digits: u64,
}

impl Plain {
    /// Takes a token that is a number of at most 19 characters after its sign.
    #[inline(always)]
    pub(super) fn parse(token: &[u8]) -> Option<Self> {
        let is_number = matches!(token.first(), Some(b'-' | b'0'..=b'9'));
        let Decimal { negative, mantissa, exponent } =
            is_number.then(|| Decimal::parse_short(Number::trusted(token)))??;
        Some(Self {
            shape: 2 * exponent.unsigned_abs() as u16 + u16::from(negative),
            digits: mantissa,
        })
    }

    #[inline(always)]
    pub(super) fn print(self, out: &mut Buffer) {
        if self.shape % 2 == 1 {
            out.push(b'-');
        }
        let mut buffer = itoa::Buffer::new();
        let (digits, decimals) =
            (buffer.format(self.digits).as_bytes(), usize::from(self.shape / 2));
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        out.extend(if whole.is_empty() { b"0" } else { whole });
        if decimals > 0 {
            out.push(b'.');
            (fraction.len()..decimals).for_each(|_| out.push(b'0'));
            out.extend(fraction);
        }
    }
}
