//! Chooses the CBOR item that holds a number exactly.

use num_bigint::BigUint;

use super::float;
use super::head::{
    self, ARRAY, BYTES, DECIMAL_FRACTION, NEGATIVE, NEGATIVE_BIGNUM, POSITIVE_BIGNUM, TAG, UNSIGNED,
};
use crate::buffer::Buffer;
use crate::number::{BigDecimal, Decimal, Nearest};
use crate::{Error, Number};

#[inline]
pub(super) fn write(out: &mut Buffer, number: Number<'_>, round_floats: bool) -> Result<(), Error> {
    match Decimal::parse_short(number) {
        // An integer has no negative zero, so `-0` goes on to be a float.
        Some(Decimal { negative, mantissa, exponent: 0 }) if !negative || mantissa > 0 => {
            write_integer(out, negative, mantissa);
        }
        Some(short) if let Some(value) = short.to_float() => float::write(out, value),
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
    if let Some(nearest) = Nearest::to(number).filter(|nearest| round_floats || nearest.is_same) {
        float::write(out, nearest.value);
        return Ok(());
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
