//! Spells CBOR's numbers as JSON numbers.

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

use num_bigint::BigUint;

use super::float;
use super::head::{
    ARRAY, BREAK, BYTES, DECIMAL_FRACTION, Head, NEGATIVE, NEGATIVE_BIGNUM, POSITIVE_BIGNUM, TAG,
    UNSIGNED,
};
use crate::buffer::Buffer;
use crate::number::{self, Whole};
use crate::parse::Stop;
use crate::{Error, Limits, Number};

/// The value of a head of major type 0 or 1.
#[inline(always)]
pub(super) fn integer(head: Head) -> i128 {
    let argument = i128::from(head.argument);
    if head.major() == UNSIGNED { argument } else { -1 - argument }
}

#[inline(always)]
pub(super) fn spell_integer(head: Head, digits: &mut itoa::Buffer) -> &[u8] {
    match head.major() {
        UNSIGNED => digits.format(head.argument).as_bytes(),
        _ => digits.format(integer(head)).as_bytes(),
    }
}

#[inline]
pub(super) fn spell_float(head: Head, digits: &mut zmij::Buffer) -> Result<Number<'_>, Error> {
    Ok(Number::trusted(digits.format_finite(finite_float(head)?).as_bytes()))
}

#[inline]
pub(crate) fn finite_float(head: Head) -> Result<f64, Error> {
    match float::read(head) {
        value if value.is_finite() => Ok(value),
        value => Err(no_json_value(if value.is_nan() { "NaN" } else { "infinity" })),
    }
}

#[cold]
pub(super) fn no_json_value(name: &str) -> Error {
    Error::unsupported(
        format!("the CBOR holds {name}, which JSON cannot express"),
        "have the sender use null or a string",
    )
}

/// Takes the content of a bignum or decimal fraction, whose `tag` has been read.
pub(super) fn take_tagged<'a>(
    tag: u64,
    input: &mut &[u8],
    out: &'a mut Buffer,
    limits: &Limits,
) -> Result<Number<'a>, Stop> {
    if tag != DECIMAL_FRACTION {
        let (negative, magnitude) = take_bignum(tag, input, limits)?;
        return Ok(number::print(
            out,
            negative,
            magnitude.to_string().as_bytes(),
            0,
            Whole::AsInteger,
        ));
    }
    let invalid = || Stop::malformed("a decimal fraction is not an array of two integers");
    let array = Head::take(input)?;
    if array.major() != ARRAY || !(array.is_indefinite() || array.argument == 2) {
        return Err(invalid());
    }
    let exponent = Head::take(input)?;
    if exponent.major() > NEGATIVE {
        return Err(invalid());
    }
    let exponent = integer(exponent);
    let mantissa = Head::take(input)?;
    let number = match (mantissa.major(), mantissa.argument) {
        (UNSIGNED | NEGATIVE, _) => {
            let mut digits = itoa::Buffer::new();
            let digits = digits.format(integer(mantissa).unsigned_abs()).as_bytes();
            number::print(out, mantissa.major() == NEGATIVE, digits, exponent, Whole::AsFloat)
        }
        (TAG, tag @ (POSITIVE_BIGNUM | NEGATIVE_BIGNUM)) => {
            let (negative, magnitude) = take_bignum(tag, input, limits)?;
            number::print(out, negative, magnitude.to_string().as_bytes(), exponent, Whole::AsFloat)
        }
        _ => return Err(invalid()),
    };
    if array.is_indefinite() && Head::take(input)?.initial != BREAK {
        return Err(invalid());
    }
    Ok(number)
}

fn take_bignum(tag: u64, input: &mut &[u8], limits: &Limits) -> Result<(bool, BigUint), Stop> {
    let invalid = || Stop::malformed("a bignum is not a byte string");
    let mut bytes = Vec::new();
    // A byte is more than a digit. Empty chunks count as one, or they could go on for ever.
    let mut room = limits.max_number;
    let mut take_chunk = |head: Head, input: &mut &[u8]| {
        if head.major() != BYTES || head.is_indefinite() {
            return Err(invalid());
        }
        room = room.checked_sub(head.length().max(1)).ok_or_else(|| limits.number_too_long())?;
        bytes.extend_from_slice(input.split_off(..head.length()).ok_or(Stop::Short)?);
        Ok(())
    };
    match Head::take(input)? {
        head if head.major() == BYTES && head.is_indefinite() => loop {
            match Head::take(input)? {
                chunk if chunk.initial == BREAK => break,
                chunk => take_chunk(chunk, input)?,
            }
        },
        head => take_chunk(head, input)?,
    }
    let negative = tag == NEGATIVE_BIGNUM;
    Ok((negative, BigUint::from_bytes_be(&bytes) + u8::from(negative)))
}
