//! Chooses the CBOR item that holds a number exactly.

use num_bigint::BigUint;

use super::float;
use super::head::{
    self, ARRAY, BYTES, DECIMAL_FRACTION, NEGATIVE, NEGATIVE_BIGNUM, POSITIVE_BIGNUM, TAG, UNSIGNED,
};
use crate::buffer::Buffer;
use crate::number::{BigDecimal, Decimal};
use crate::{Error, Number};

/// A decimal of at most 15 digits is always the shortest one of its nearest double.
const ALWAYS_SHORTEST: u64 = 1_000_000_000_000_000;

/// Doubles hold these exactly, so one division by them rounds correctly.
const POWERS_OF_TEN: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

#[inline]
pub(super) fn write(out: &mut Buffer, number: Number<'_>, round_floats: bool) -> Result<(), Error> {
    match Decimal::parse_short(number) {
        // An integer has no negative zero, so `-0` goes on to be a float.
        Some(Decimal { negative, mantissa, exponent: 0 }) if !negative || mantissa > 0 => {
            write_integer(out, negative, mantissa);
        }
        Some(Decimal { negative, mantissa, exponent }) if mantissa < ALWAYS_SHORTEST => {
            let magnitude = mantissa as f64 / POWERS_OF_TEN[exponent.unsigned_abs() as usize];
            float::write(out, if negative { -magnitude } else { magnitude });
        }
        _ => return write_long(out, number, round_floats),
    }
    Ok(())
}

#[inline(never)]
fn write_long(out: &mut Buffer, number: Number<'_>, round_floats: bool) -> Result<(), Error> {
    if number.is_integer() {
        let (negative, digits) = number.split_sign();
        match number.as_str()[usize::from(negative)..].parse() {
            Ok(magnitude) => write_integer(out, negative, magnitude),
            Err(_) => write_big_integer(out, negative, BigDecimal::magnitude(digits)),
        }
        return Ok(());
    }
    if let Some(nearest) = number.as_str().parse().ok().filter(|value: &f64| value.is_finite()) {
        let mut shortest = zmij::Buffer::new();
        let shortest = Number::trusted(shortest.format_finite(nearest).as_bytes());
        if round_floats || shortest == number || Decimal::parse(shortest) == Decimal::parse(number)
        {
            float::write(out, nearest);
            return Ok(());
        }
    }
    if let Some(Decimal { negative, mantissa, exponent }) = Decimal::parse(number) {
        start_fraction(out, exponent);
        write_integer(out, negative, mantissa);
        return Ok(());
    }
    let BigDecimal { negative, digits, exponent } = BigDecimal::parse(number).ok_or_else(|| {
        Error::unsupported("CBOR cannot hold an exponent beyond 64 bits", "send it as a string")
    })?;
    start_fraction(out, exponent);
    write_big_integer(out, negative, BigDecimal::magnitude(&digits));
    Ok(())
}

fn start_fraction(out: &mut Buffer, exponent: i64) {
    head::write(out, TAG, DECIMAL_FRACTION);
    head::write(out, ARRAY, 2);
    write_integer(out, exponent < 0, exponent.unsigned_abs());
}

/// A negative integer has a magnitude above 0.
#[inline(always)]
fn write_integer(out: &mut Buffer, negative: bool, magnitude: u64) {
    head::write(out, if negative { NEGATIVE } else { UNSIGNED }, magnitude - u64::from(negative));
}

fn write_big_integer(out: &mut Buffer, negative: bool, magnitude: BigUint) {
    let argument = magnitude - u8::from(negative);
    if let Ok(argument) = u64::try_from(&argument) {
        return head::write(out, if negative { NEGATIVE } else { UNSIGNED }, argument);
    }
    let bytes = argument.to_bytes_be();
    head::write(out, TAG, if negative { NEGATIVE_BIGNUM } else { POSITIVE_BIGNUM });
    head::write(out, BYTES, bytes.len() as u64);
    out.extend(&bytes);
}
