//! Numbers: a 64-bit mantissa and an exponent, or an `other` value where that cannot be exact.

use alloc::vec::Vec;
use core::iter::repeat_n;

use super::bit_reader::BitReader;
use super::bit_writer::BitWriter;
use super::typed::Kind;
use crate::buffer::Buffer;
use crate::number::{self, BigDecimal, Decimal, Whole};
use crate::parse::Stop;
use crate::{Error, Limits, Number};

const MAX_EXPONENT: u64 = 16383;
const NOT_FINITE: i64 = -16384;

/// The number as an EXI float, if it is one.
#[inline(always)]
pub(super) fn as_float(number: Number<'_>) -> Option<Decimal> {
    let mut decimal = Decimal::parse(number)?;
    decimal.negative &= decimal.mantissa > 0;
    let fits = decimal.mantissa <= i64::MAX as u64 + u64::from(decimal.negative)
        && decimal.exponent.unsigned_abs() <= MAX_EXPONENT;
    fits.then_some(decimal)
}

#[inline(always)]
pub(super) fn write_float<const TUNED: bool>(bits: &mut BitWriter<TUNED>, decimal: Decimal) {
    bits.int(decimal.negative, decimal.mantissa);
    bits.int(decimal.exponent < 0, decimal.exponent.unsigned_abs());
}

/// Writes the body of an `other` value for a number that is no EXI float, and returns its kind.
#[cold]
pub(super) fn write_other<const TUNED: bool>(
    bits: &mut BitWriter<TUNED>,
    number: Number<'_>,
    limits: &Limits,
) -> Result<Kind, Error> {
    let BigDecimal { negative, mut digits, exponent } = BigDecimal::parse(number)
        .filter(|decimal| decimal.exponent.unsigned_abs() <= MAX_EXPONENT)
        .ok_or_else(|| {
            let cause = "EXI4JSON cannot hold a number whose exponent is beyond 16383";
            Error::unsupported(cause, "use another format")
        })?;
    // Neither kind has an exponent, so the number comes back with all its zeros.
    let places = exponent.unsigned_abs() as usize;
    let spelled =
        if exponent >= 0 { digits.len() + places } else { digits.len().max(places + 1) + 1 };
    if spelled + usize::from(negative) > limits.max_number {
        return Err(limits.number_too_long());
    }
    let kind = if exponent >= 0 { Kind::Integer } else { Kind::Decimal };
    bits.fields([(Kind::BITS, kind as u64), (1, negative.into())]);
    if kind == Kind::Integer {
        digits.extend(repeat_n(b'0', places));
        bits.big_uint(&(BigDecimal::magnitude(&digits) - u8::from(negative)));
    } else {
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        let reversed: Vec<u8> =
            fraction.iter().rev().copied().chain(repeat_n(b'0', places - fraction.len())).collect();
        bits.big_uint(&BigDecimal::magnitude(whole));
        bits.big_uint(&BigDecimal::magnitude(&reversed));
    }
    Ok(kind)
}

#[inline(always)]
pub(super) fn read_float<'a, const TUNED: bool>(
    bits: &mut BitReader<'_, TUNED>,
    out: &'a mut Buffer,
) -> Result<Number<'a>, Stop> {
    let (mantissa, exponent) = (bits.int()?, bits.int()?);
    if exponent.unsigned_abs() > MAX_EXPONENT {
        return Err(exponent_fault(exponent));
    }
    let mut digits = itoa::Buffer::new();
    let digits = digits.format(mantissa.unsigned_abs()).as_bytes();
    Ok(number::print(out, mantissa < 0, digits, exponent.into(), Whole::AsInteger))
}

#[cold]
fn exponent_fault(exponent: i64) -> Stop {
    if exponent != NOT_FINITE {
        return Stop::malformed("the exponent of an EXI number is out of range");
    }
    let cause = "the EXI holds infinity or NaN, which JSON cannot express";
    Error::unsupported(cause, "have the sender use null or a string").into()
}
