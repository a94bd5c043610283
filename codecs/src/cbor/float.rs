//! Floats in their three widths.

use super::head::{DOUBLE, HALF, Head, SINGLE};
use crate::buffer::Buffer;

/// The smallest positive half, 2^-24; the subnormal ones are its multiples.
const HALF_STEP: f32 = 1.0 / 16_777_216.0;
/// A single's exponent bias less a half's.
const BIAS_GAP: u32 = 127 - 15;
/// The mantissa bits that a single has beyond a half's.
const MANTISSA_GAP: u32 = 13;

/// Writes the narrowest float that has exactly this finite value.
#[inline(always)]
pub(crate) fn write(out: &mut Buffer, value: f64) {
    let single = value as f32;
    if f64::from(single) != value {
        out.push(DOUBLE);
        out.extend(&value.to_be_bytes());
    } else if let Some(half) = to_half(single) {
        out.push(HALF);
        out.extend(&half.to_be_bytes());
    } else {
        out.push(SINGLE);
        out.extend(&single.to_be_bytes());
    }
}

/// The value of a head that is one of the three floats.
#[inline]
pub(super) fn read(head: Head) -> f64 {
    match head.initial {
        HALF => from_half(head.argument as u16).into(),
        SINGLE => f32::from_bits(head.argument as u32).into(),
        _ => f64::from_bits(head.argument),
    }
}

fn to_half(value: f32) -> Option<u16> {
    let sign = u16::from(value.is_sign_negative()) << 15;
    let bits = value.abs().to_bits();
    let magnitude = match (bits >> 23).saturating_sub(BIAS_GAP) {
        0 => (value.abs() / HALF_STEP) as u16,
        1..31 => ((bits - (BIAS_GAP << 23)) >> MANTISSA_GAP) as u16,
        _ => return None,
    };
    (from_half(sign | magnitude) == value).then_some(sign | magnitude)
}

fn from_half(half: u16) -> f32 {
    let bits = half & 0x7FFF;
    let magnitude = match bits >> 10 {
        0 => f32::from(bits) * HALF_STEP,
        31 if bits == 0x7C00 => f32::INFINITY,
        31 => f32::NAN,
        _ => f32::from_bits((u32::from(bits) << MANTISSA_GAP) + (BIAS_GAP << 23)),
    };
    if half == bits { magnitude } else { -magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_finite_half_narrows_to_itself_and_its_neighbours_do_not() {
        for half in (0..=u16::MAX).filter(|&half| from_half(half).is_finite()) {
            let value = from_half(half);
            assert_eq!(to_half(value), Some(half));
            assert_eq!(to_half(f32::from_bits(value.to_bits() + 1)), None);
        }
    }
}
