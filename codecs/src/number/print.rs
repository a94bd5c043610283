//! Spells a mantissa and a power of ten as a JSON number.

use super::Number;
use crate::buffer::Buffer;

/// Beyond these, zeros give way to an exponent, so that a few bytes never become thousands.
const MAX_WHOLE_DIGITS: i128 = 21;
const MAX_LEADING_ZEROS: i128 = 5;

/// Numbers of more digits take their shortest spelling, which fits any limit that the sender's did.
const MAX_READABLE_DIGITS: usize = 40;

/// How to spell a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Whole {
    AsInteger,
    /// With an exponent, so that it does not come back as an integer.
    AsFloat,
}

/// Spells `digits` × 10^`exponent` into `out`. `digits` has no leading zero, unless it is `0`.
pub(crate) fn print<'a>(
    out: &'a mut Buffer,
    negative: bool,
    digits: &[u8],
    exponent: i128,
    whole: Whole,
) -> Number<'a> {
    out.truncate(0);
    if negative {
        out.push(b'-');
    }
    let exponent = if digits == b"0" { 0 } else { exponent };
    let point = digits.len() as i128 + exponent;
    let readable = digits.len() <= MAX_READABLE_DIGITS;
    let max_leading_zeros = if readable { MAX_LEADING_ZEROS } else { 2 };
    let zeros = |out: &mut Buffer, count: i128| (0..count).for_each(|_| out.push(b'0'));

    if exponent >= 0 && whole == Whole::AsInteger && (exponent == 0 || point <= MAX_WHOLE_DIGITS) {
        out.extend(digits);
        zeros(out, exponent);
    } else if exponent < 0 && point > 0 {
        let (before, after) = digits.split_at(point as usize);
        out.extend(before);
        out.push(b'.');
        out.extend(after);
    } else if exponent < 0 && -point <= max_leading_zeros {
        out.extend(b"0.");
        zeros(out, -point);
        out.extend(digits);
    } else {
        let mut buffers = [itoa::Buffer::new(); 2];
        let [after_first, after_last] = &mut buffers;
        let (after_first, after_last) =
            (after_first.format(point - 1), after_last.format(exponent));
        let power = match digits {
            [first, rest @ ..]
                if !rest.is_empty() && (readable || after_first.len() < after_last.len()) =>
            {
                out.extend(&[*first, b'.']);
                out.extend(rest);
                after_first
            }
            _ => {
                out.extend(digits);
                after_last
            }
        };
        out.push(b'e');
        out.extend(power.as_bytes());
    }
    Number::trusted(out.as_slice())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_give_way_to_an_exponent() {
        for (digits, exponent, whole, expected) in [
            ("215", -1, Whole::AsInteger, "21.5"),
            ("1", 2, Whole::AsInteger, "100"),
            ("1", 2, Whole::AsFloat, "1e2"),
            ("1", 21, Whole::AsInteger, "1e21"),
            ("15", -7, Whole::AsInteger, "0.0000015"),
            ("15", -8, Whole::AsInteger, "1.5e-7"),
            ("0", 5, Whole::AsInteger, "0"),
            ("12", 16000, Whole::AsInteger, "1.2e16001"),
        ] {
            let mut out = Buffer::default();
            assert_eq!(
                print(&mut out, false, digits.as_bytes(), exponent, whole).as_str(),
                expected
            );
        }
    }
}
