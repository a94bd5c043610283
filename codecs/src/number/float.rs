//! The 64-bit float for a number, where a format has nothing better.

use super::{Decimal, Number};

/// A decimal of at most 15 digits is always the shortest one of its nearest double.
const ALWAYS_SHORTEST: u64 = 1_000_000_000_000_000;

/// Doubles hold these exactly, so one division by them rounds correctly.
pub(crate) const POWERS_OF_TEN: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

impl Decimal {
    /// For a result of [`parse_short`](Self::parse_short): the float that reads back as the same
    /// value, if there is sure to be one.
    #[inline(always)]
    pub(crate) fn to_float(self) -> Option<f64> {
        (self.mantissa < ALWAYS_SHORTEST).then(|| {
            let magnitude =
                self.mantissa as f64 / POWERS_OF_TEN[self.exponent.unsigned_abs() as usize];
            if self.negative { -magnitude } else { magnitude }
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub(crate) value: f64,
    /// Whether its shortest decimal has the value of the number.
    pub(crate) is_same: bool,
}

impl Nearest {
    /// `None` beyond the largest float.
    pub(crate) fn to(number: Number<'_>) -> Option<Self> {
        let value = number.as_str().parse().ok().filter(|value: &f64| value.is_finite())?;
        let mut shortest = zmij::Buffer::new();
        let shortest = Number::trusted(shortest.format_finite(value).as_bytes());
        let is_same = shortest == number || Decimal::parse(shortest) == Decimal::parse(number);
        Some(Self { value, is_same })
    }
}
