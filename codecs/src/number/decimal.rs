//! A number's value as a mantissa and a power of ten.

use alloc::vec::Vec;

use num_bigint::BigUint;

use super::Number;

/// Any run of this many digits fits a `u64`.
const SAFE_DIGITS: usize = 19;

/// `mantissa` × 10^`exponent`, for the numbers that need no allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) negative: bool,
    pub(crate) mantissa: u64,
    pub(crate) exponent: i64,
}

impl Decimal {
    /// Reads the usual number, which is short and has no exponent, and keeps its trailing
    /// zeros: the exponent is 0 exactly if it is spelled as an integer.
    #[inline(always)]
    pub(crate) fn parse_short(number: Number<'_>) -> Option<Self> {
        let (negative, digits) = number.split_sign();
        if digits.len() > SAFE_DIGITS {
            return None;
        }
        let (mut mantissa, mut decimals) = (0, 0);
        for (index, &byte) in digits.iter().enumerate() {
            match byte {
                b'0'..=b'9' => mantissa = mantissa * 10 + u64::from(byte - b'0'),
                b'.' => decimals = digits.len() - index - 1,
                _ => return None,
            }
        }
        Some(Self { negative, mantissa, exponent: -(decimals as i64) })
    }

    /// The value with no trailing zeros, if it fits.
    #[inline]
    pub(crate) fn parse(number: Number<'_>) -> Option<Self> {
        if let Some(short) = Self::parse_short(number) {
            return Some(short.normalized());
        }
        let significant = Significant::of(number)?;
        let mantissa = significant.digits().try_fold(0u64, |value, digit| {
            value.checked_mul(10)?.checked_add((digit - b'0').into())
        })?;
        let (negative, _) = number.split_sign();
        Some(Self { negative, mantissa, exponent: significant.exponent })
    }

    #[inline(always)]
    fn normalized(mut self) -> Self {
        if self.mantissa == 0 {
            self.exponent = 0;
            return self;
        }
        while self.mantissa.is_multiple_of(10) {
            self.mantissa /= 10;
            self.exponent += 1;
        }
        self
    }
}

/// As [`Decimal`], of any length and with no trailing zeros. Zero is not negative.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BigDecimal {
    pub(crate) negative: bool,
    /// ASCII, and empty for zero.
    pub(crate) digits: Vec<u8>,
    pub(crate) exponent: i64,
}

impl BigDecimal {
    /// `None` if the exponent does not fit.
    pub(crate) fn parse(number: Number<'_>) -> Option<Self> {
        let significant = Significant::of(number)?;
        let digits: Vec<u8> = significant.digits().collect();
        let negative = number.split_sign().0 && !digits.is_empty();
        Some(Self { negative, digits, exponent: significant.exponent })
    }

    /// The value of ASCII digits, and 0 for none.
    pub(crate) fn magnitude(digits: &[u8]) -> BigUint {
        BigUint::parse_bytes(digits, 10).unwrap_or_default()
    }
}

/// The digits of a number up to its last one that is not zero, and their power of ten.
struct Significant<'a> {
    /// May still hold the point, and leading zeros.
    text: &'a [u8],
    exponent: i64,
}

impl<'a> Significant<'a> {
    fn of(number: Number<'a>) -> Option<Self> {
        let (_, magnitude) = number.split_sign();
        let mut parts = magnitude.splitn(2, |byte| matches!(byte, b'e' | b'E'));
        let digits = parts.next()?;
        let Some(last) = digits.iter().rposition(|byte| matches!(byte, b'1'..=b'9')) else {
            return Some(Self { text: &[], exponent: 0 });
        };
        let written: i64 = match parts.next() {
            Some(text) => core::str::from_utf8(text).ok()?.parse().ok()?,
            None => 0,
        };
        let point = digits.iter().position(|&byte| byte == b'.').unwrap_or(digits.len());
        let shift = point as i64 - last as i64 - i64::from(last < point);
        Some(Self { text: &digits[..=last], exponent: written.checked_add(shift)? })
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.text.iter().copied().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_value_parse_alike() {
        for (spellings, mantissa, exponent) in [
            (&["100", "1e2", "100.0", "0.001E+5", "100.000000000000000000000"][..], 1, 2),
            (&["21.50", "215e-1", "0.0215e3"], 215, -1),
            (&["0", "0.0", "0e99999999999999999999999"], 0, 0),
        ] {
            for text in spellings {
                let parsed = Decimal::parse(Number::new(text).unwrap());
                assert_eq!(parsed, Some(Decimal { negative: false, mantissa, exponent }), "{text}");
            }
        }
    }

    #[test]
    fn what_does_not_fit_is_not_wrapped() {
        for text in ["18446744073709551617", "1e9223372036854775808", "10e9223372036854775807"] {
            assert_eq!(Decimal::parse(Number::new(text).unwrap()), None, "{text}");
        }
    }
}
