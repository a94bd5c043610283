//! Numbers as their exact digits.

mod decimal;
mod float;
mod print;

use core::fmt;

pub(crate) use decimal::{BigDecimal, Decimal};
pub(crate) use float::Nearest;
#[cfg(feature = "serde")]
pub(crate) use float::POWERS_OF_TEN;
pub(crate) use print::{Whole, print};

/// A number as JSON spells it. It is never an `f64` on its way through ldpack.
///
/// Two numbers are equal if they are spelled alike; see also [`same_value`](Self::same_value).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Number<'a>(&'a [u8]);

impl<'a> Number<'a> {
    /// Takes `text` if all of it is a JSON number.
    ///
    /// ```
    /// use ldpack_codecs::Number;
    ///
    /// assert!(Number::new("-1.50e3").is_some());
    /// assert!(Number::new("01").is_none());
    /// ```
    pub fn new(text: &'a str) -> Option<Self> {
        Self::from_bytes(text.as_bytes())
    }

    pub(crate) fn from_bytes(bytes: &'a [u8]) -> Option<Self> {
        (scan(bytes) == Ok(bytes.len())).then_some(Self(bytes))
    }

    /// The caller knows that `digits` is a JSON number.
    #[inline(always)]
    pub(crate) fn trusted(digits: &'a [u8]) -> Self {
        Self(digits)
    }

    /// The spelling as ASCII bytes.
    #[inline(always)]
    pub fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// The spelling.
    #[inline]
    pub fn as_str(self) -> &'a str {
        core::str::from_utf8(self.0).unwrap_or_default()
    }

    /// Whether it is spelled with neither a point nor an exponent.
    #[inline]
    pub fn is_integer(self) -> bool {
        self.0.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-')
    }

    /// Whether both have the same exact value, as `100` and `1.0e2` do, and `0` and `-0`.
    pub fn same_value(self, other: Number<'_>) -> bool {
        self.0 == other.0
            || BigDecimal::parse(self).is_some_and(|own| Some(own) == BigDecimal::parse(other))
    }

    #[inline(always)]
    pub(crate) fn split_sign(self) -> (bool, &'a [u8]) {
        match self.0 {
            [b'-', magnitude @ ..] => (true, magnitude),
            magnitude => (false, magnitude),
        }
    }
}

impl fmt::Debug for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The length of the JSON number that starts `bytes`, or the index at which a digit is missing.
#[inline(always)]
pub(crate) fn scan(bytes: &[u8]) -> Result<usize, usize> {
    let digits_from = |start: usize| {
        let mut end = start;
        while bytes.get(end).is_some_and(u8::is_ascii_digit) {
            end += 1;
        }
        if end == start { Err(start) } else { Ok(end) }
    };
    let start = usize::from(bytes.first() == Some(&b'-'));
    let mut end = if bytes.get(start) == Some(&b'0') { start + 1 } else { digits_from(start)? };
    if bytes.get(end) == Some(&b'.') {
        end = digits_from(end + 1)?;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        let signed = matches!(bytes.get(end + 1), Some(b'+' | b'-'));
        end = digits_from(end + 1 + usize::from(signed))?;
    }
    Ok(end)
}
