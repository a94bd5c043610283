//! Guesses where a sequence can be cut between two messages. A wrong guess costs only time, since
//! the part before it then fails to read.

use crate::Format;

/// The length of the messages at the start of `bytes` that seem whole.
pub(super) fn whole_messages_len(format: Format, bytes: &[u8]) -> usize {
    if format == Format::Cbor { whole_containers_len(bytes) } else { whole_lines_len(bytes) }
}

/// In NDJSON and in indented text alike, a bracket at the start of a line opens a document.
fn whole_lines_len(json: &[u8]) -> usize {
    json.array_windows().rposition(|pair| matches!(pair, [b'\n', b'{' | b'[' | 0x1E])).unwrap_or(0)
}

/// Walks the heads of RFC 8949, up to an indefinite length or a scalar at the root.
fn whole_containers_len(cbor: &[u8]) -> usize {
    let (mut rest, mut whole, mut items_due) = (cbor, 0, 0usize);
    while let Some((major, argument)) = take_head(&mut rest) {
        let inside = match (major, items_due) {
            (4, _) => argument,
            (5, _) => argument.saturating_mul(2),
            (_, 0) => break,
            (2 | 3, _) if rest.split_off(..argument).is_none() => break,
            _ => usize::from(major == 6),
        };
        items_due = items_due.saturating_sub(1).saturating_add(inside);
        if items_due == 0 {
            whole = cbor.len() - rest.len();
        }
    }
    whole
}

#[inline]
fn take_head(cbor: &mut &[u8]) -> Option<(u8, usize)> {
    let initial = *cbor.split_off_first()?;
    let argument = match initial & 31 {
        small @ ..24 => small.into(),
        size @ 24..28 => {
            let bytes = cbor.split_off(..1 << (size - 24))?;
            bytes.iter().fold(0, |value, &byte| value << 8 | usize::from(byte))
        }
        _ => return None,
    };
    Some((initial >> 5, argument))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cut_follows_the_last_whole_message() {
        assert_eq!(whole_messages_len(Format::Json, b"\n{\n  \"a\": [\n  {}]\n}\n[1,\n 2"), 19);
        let item = b"\xA1\x61k\x83\xC1\x19\x01\x00\xF9\x3E\x00\x80";
        let two = [*item, *item].concat();
        for len in 0..=two.len() {
            assert_eq!(whole_messages_len(Format::Cbor, &two[..len]), len - len % item.len());
        }
    }
}
