//! Gives a visitor the digits of a number as the type that serde_json would.

use alloc::format;
use core::str::FromStr;

use serde_core::de::value::MapDeserializer;
use serde_core::de::{self, Visitor};

use super::NUMBER_NAME;
use super::queue::Lent;
use crate::number::{BigDecimal, Decimal, POWERS_OF_TEN};
use crate::{Error, Number};

#[derive(Clone, Copy)]
enum Plain {
    Unsigned(u64),
    Negative(i64),
    Float(f64),
}

impl Plain {
    #[inline]
    fn parse(digits: &str) -> Result<Self, Error> {
        Ok(match Decimal::parse_short(Number::trusted(digits.as_bytes())) {
            Some(Decimal { negative: false, mantissa, exponent: 0 }) => Self::Unsigned(mantissa),
            // One division of exact operands rounds rightly. `-0` is a float too.
            Some(Decimal { negative, mantissa: mantissa @ ..=0x20_0000_0000_0000, exponent })
                if exponent < 0 || mantissa == 0 =>
            {
                let magnitude = mantissa as f64 / POWERS_OF_TEN[exponent.unsigned_abs() as usize];
                Self::Float(if negative { -magnitude } else { magnitude })
            }
            _ => match (digits.parse(), digits.parse()) {
                (Ok(unsigned), _) => Self::Unsigned(unsigned),
                (_, Ok(negative)) => Self::Negative(negative),
                _ => Self::Float(float(digits, f64::is_finite)?),
            },
        })
    }

    #[inline(always)]
    fn visit<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::Unsigned(value) => visitor.visit_u64(value),
            Self::Negative(value) => visitor.visit_i64(value),
            Self::Float(value) => visitor.visit_f64(value),
        }
    }
}

fn float<F: FromStr + Copy>(digits: &str, is_finite: fn(F) -> bool) -> Result<F, Error> {
    let value = digits.parse().ok().filter(|&value| is_finite(value));
    value.ok_or_else(|| de::Error::custom(format!("the number {digits} is out of range")))
}

#[inline]
pub(super) fn visit_plain<'de, V: Visitor<'de>>(
    digits: Lent<'de, '_>,
    visitor: V,
) -> Result<V::Value, Error> {
    Plain::parse(digits.as_str())?.visit(visitor)
}

/// Going through a double would round twice.
pub(super) fn visit_single<'de, V: Visitor<'de>>(
    digits: Lent<'de, '_>,
    visitor: V,
) -> Result<V::Value, Error> {
    visitor.visit_f32(float(digits.as_str(), f32::is_finite)?)
}

/// EXI4JSON gives a long integer back with an exponent for its zeros.
pub(super) fn visit_wide<'de, V: Visitor<'de>>(
    digits: Lent<'de, '_>,
    visitor: V,
) -> Result<V::Value, Error> {
    let text = digits.as_str();
    let with_exponent = || {
        let BigDecimal { negative, digits, exponent } =
            BigDecimal::parse(Number::trusted(text.as_bytes()))?;
        let scale = 10u128.checked_pow(exponent.try_into().ok()?)?;
        let magnitude = u128::try_from(BigDecimal::magnitude(&digits)).ok()?.checked_mul(scale)?;
        (magnitude > u64::MAX.into()).then_some((negative, magnitude))
    };
    let (negative, magnitude) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    match magnitude.parse().ok().map(|magnitude| (negative, magnitude)).or_else(with_exponent) {
        Some((false, magnitude)) => visitor.visit_u128(magnitude),
        Some((true, magnitude)) if let Some(value) = 0i128.checked_sub_unsigned(magnitude) => {
            visitor.visit_i128(value)
        }
        _ => visit_plain(digits, visitor),
    }
}

/// If some crate has turned on serde_json's `arbitrary_precision`, its `Value` keeps the digits of
/// a number that no primitive would give back, and takes them as a map of one entry.
pub(super) fn visit_any<'de, V: Visitor<'de>>(
    digits: Lent<'de, '_>,
    visitor: V,
) -> Result<V::Value, Error> {
    let (text, plain) = (digits.as_str(), Plain::parse(digits.as_str()));
    let keeps_digits = || serde_json::Number::from_u128(u128::MAX).is_some();
    match plain {
        Ok(integer @ (Plain::Unsigned(_) | Plain::Negative(_))) => integer.visit(visitor),
        _ if !keeps_digits() => plain?.visit(visitor),
        Ok(Plain::Float(value)) if zmij::Buffer::new().format_finite(value) == text => {
            visitor.visit_f64(value)
        }
        _ => visitor.visit_map(MapDeserializer::new([(NUMBER_NAME, text)].into_iter())),
    }
}
