//! Whether the WHATWG URL standard accepts a host, since the reference compresses only such URLs.
//! Either verdict decodes rightly, so the rules of IDNA are left out.

use alloc::borrow::Cow;
use alloc::vec::Vec;

/// Whether `rest`, which follows `http://` and has no colon, starts with a valid host.
pub(super) fn is_valid_start(rest: &[u8]) -> bool {
    let is_dropped = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r');
    let is_slash = |byte: &u8| matches!(byte, b'/' | b'\\');
    let end = rest.iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1);
    let start = rest[..end].iter().take_while(|byte| is_slash(byte) || is_dropped(byte)).count();
    let authority =
        rest[start..end].split(|byte| is_slash(byte) || matches!(byte, b'?' | b'#')).next();
    let mut host = Cow::from(
        authority.and_then(|it| it.rsplit(|&byte| byte == b'@').next()).unwrap_or_default(),
    );
    if host.iter().any(|byte| is_dropped(byte) || *byte == b'%') {
        host.to_mut().retain(|byte| !is_dropped(byte));
        host = percent_decoded(&host).into();
        if str::from_utf8(&host).is_err() {
            return false;
        }
    }
    let is_forbidden = |byte: &u8| *byte <= b' ' || b"#%/:<>?@[\\]^|\x7F".contains(byte);
    !host.is_empty() && !host.iter().any(is_forbidden) && is_name_or_address(&host)
}

fn percent_decoded(mut text: &[u8]) -> Vec<u8> {
    let mut decoded = Vec::new();
    while let [first, rest @ ..] = text {
        let digit = |at: usize| char::from(*rest.get(at)?).to_digit(16);
        let (byte, len) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((16 * high + low) as u8, 3),
            _ => (*first, 1),
        };
        decoded.push(byte);
        text = &text[len..];
    }
    decoded
}

/// A host that ends in a number must be an IPv4 address.
fn is_name_or_address(host: &[u8]) -> bool {
    let mut labels = host.strip_suffix(b".").unwrap_or(host).rsplit(|&byte| byte == b'.');
    let last = labels.next().unwrap_or_default();
    let Some(last) = address_number(last) else {
        return last.is_empty() || !last.iter().all(u8::is_ascii_digit);
    };
    let others = labels.clone().count();
    others < 4
        && last < 1 << (8 * (4 - others))
        && labels.all(|label| address_number(label).is_some_and(|number| number < 256))
}

fn address_number(label: &[u8]) -> Option<u64> {
    let (radix, digits) = match label {
        [] => return None,
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', digits @ ..] => (8, digits),
        digits => (10, digits),
    };
    digits.iter().try_fold(0, |number: u64, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        Some(number.saturating_mul(radix.into()).saturating_add(digit.into()))
    })
}
