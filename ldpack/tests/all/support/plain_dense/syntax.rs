//! What a spelled text must look like.

pub(super) fn is_number(text: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(text) else { return false };
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    // A part that is missing is as good as a "0".
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    [whole, decimals, exponent].into_iter().all(is_digits)
        && (whole == "0" || !whole.starts_with('0'))
}

pub(super) fn is_sound_string(text: &[u8]) -> bool {
    let mut rest = text;
    loop {
        rest = match rest {
            [] => return str::from_utf8(text).is_ok(),
            [b'\\', b'"' | b'\\' | b'b' | b'f' | b'n' | b'r' | b't', after @ ..] => after,
            // These five characters have a short escape.
            [b'\\', b'u', b'0', b'0', b'0', b'8' | b'9' | b'a' | b'c' | b'd', ..] => return false,
            [b'\\', b'u', b'0', b'0', b'0' | b'1', b'0'..=b'9' | b'a'..=b'f', after @ ..] => after,
            [0..32 | b'"' | b'\\', ..] => return false,
            [_, after @ ..] => after,
        };
    }
}
