//! Scans and compares text many bytes at a time.

use wide::{i8x16, u8x16};

const LANES: usize = 16;

/// As many bytes as one vector instruction takes.
pub(crate) type Block = [u8; LANES];

/// A bit for each byte that is a quote, a backslash, a control character or not ASCII.
#[inline(always)]
fn special_or_high(block: &Block) -> u32 {
    let bytes = i8x16::from_array(block.map(u8::cast_signed));
    // As signed numbers, bytes outside ASCII are below the space too.
    let low = bytes.simd_lt(i8x16::splat(0x20));
    (low | bytes.simd_eq(i8x16::splat(0x22)) | bytes.simd_eq(i8x16::splat(0x5C))).to_bitmask()
}

#[inline(always)]
fn special(block: &Block) -> u32 {
    special_or_high(block) & !u8x16::from_array(*block).to_bitmask()
}

#[inline(always)]
fn first_marked(bytes: &[u8], marks: impl Fn(&Block) -> u32) -> usize {
    let mut rest = bytes;
    while let Some((block, tail)) = rest.split_first_chunk() {
        let found = marks(block);
        if found != 0 {
            return bytes.len() - rest.len() + found.trailing_zeros() as usize;
        }
        rest = tail;
    }
    // The zero after the tail is a control character, which ends the scan.
    bytes.len() - rest.len() + marks(&padded(rest)).trailing_zeros() as usize
}

#[inline(never)]
pub(crate) fn padded(tail: &[u8]) -> Block {
    let mut block = [0; LANES];
    copy(&mut block[..tail.len()], tail);
    block
}

/// The length of the leading run that a JSON string can hold without escapes.
#[inline]
pub(crate) fn verbatim_len(bytes: &[u8]) -> usize {
    first_marked(bytes, special)
}

/// As [`verbatim_len`], but the run also ends outside ASCII, so it is valid UTF-8.
#[inline(always)]
pub(crate) fn verbatim_ascii_len(bytes: &[u8]) -> usize {
    first_marked(bytes, special_or_high)
}

/// As [`verbatim_ascii_len`], for one block.
#[inline(always)]
pub(crate) fn verbatim_ascii_len_in(block: &Block) -> usize {
    (special_or_high(block) | 1 << LANES).trailing_zeros() as usize
}

/// Whether the first `len` bytes are verbatim ASCII. The bytes after them spare it a tail.
#[inline(always)]
pub(crate) fn starts_verbatim_ascii(bytes: &[u8], len: usize) -> bool {
    match bytes.first_chunk() {
        Some(block) if len <= LANES => verbatim_ascii_len_in(block) >= len,
        _ => verbatim_ascii_len(&bytes[..bytes.len().min(len + LANES)]) >= len,
    }
}

/// `copy_from_slice` without the call, for the short strings that messages are made of.
#[inline(always)]
pub(crate) fn copy(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn both_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let tail = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[tail..].copy_from_slice(&from[tail..]);
    }
    let len = from.len();
    let to = &mut to[..len];
    if len < 8 {
        if len >= 4 {
            both_ends::<4>(to, from);
        } else if len > 0 {
            to[0] = from[0];
            to[len / 2] = from[len / 2];
            to[len - 1] = from[len - 1];
        }
    } else if len <= 16 {
        both_ends::<8>(to, from);
    } else if len <= 32 {
        both_ends::<16>(to, from);
    } else {
        to.copy_from_slice(from);
    }
}

/// The number of leading bytes that `a` and `b` share.
#[inline(always)]
pub(crate) fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    let len = a.len().min(b.len());
    let (a, b) = (&a[..len], &b[..len]);
    let mut shared = 0;
    for (left, right) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let equal = u8x16::from_array(*left).simd_eq(u8x16::from_array(*right)).to_bitmask();
        if equal != 0xFFFF {
            return shared + equal.trailing_ones() as usize;
        }
        shared += LANES;
    }
    shared + a[shared..].iter().zip(&b[shared..]).take_while(|(x, y)| x == y).count()
}

/// `a == b` with no call, and no branch on the content of text that fills a block.
#[inline(always)]
pub(crate) fn are_equal(a: &[u8], b: &[u8]) -> bool {
    let differences = |(a, b): (&Block, &Block)| u8x16::from_array(*a) ^ u8x16::from_array(*b);
    let Some(tails) = a.last_chunk().zip(b.last_chunk()).filter(|_| a.len() == b.len()) else {
        return a == b;
    };
    let blocks = a.as_chunks().0.iter().zip(b.as_chunks().0);
    blocks.map(differences).fold(differences(tails), |all, more| all | more) == u8x16::splat(0)
}

/// Counts the bytes of UTF-8 text that do not start a character.
pub(crate) fn continuation_bytes(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 == 0x80).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scans_stop_at_the_right_byte_in_every_lane() {
        for len in 0..50 {
            let mut text = alloc::vec![b'a'; len];
            assert_eq!((verbatim_len(&text), verbatim_ascii_len(&text)), (len, len));
            for at in 0..len {
                for byte in 0..=255 {
                    text[at] = byte;
                    let escaped = byte < 0x20 || byte == b'"' || byte == b'\\';
                    let stops_ascii = escaped || byte >= 0x80;
                    assert_eq!(verbatim_len(&text), if escaped { at } else { len });
                    assert_eq!(verbatim_ascii_len(&text), if stops_ascii { at } else { len });
                    assert!(starts_verbatim_ascii(&text, at));
                    assert_eq!(starts_verbatim_ascii(&text, at + 1), !stops_ascii);
                }
                text[at] = b'a';
            }
        }
    }

    #[test]
    fn copy_and_compare_hold_at_every_length() {
        let from: [u8; 70] = core::array::from_fn(|i| i as u8 + 1);
        for len in 0..70 {
            let mut to = [0; 70];
            copy(&mut to, &from[..len]);
            assert_eq!(to[..len], from[..len]);
            assert!(to[len..].iter().all(|&byte| byte == 0));
            assert_eq!(common_prefix_len(&to, &from), len);
            assert!((0..70).all(|end| are_equal(&to[..end], &from[..end]) == (end <= len)));
        }
    }
}
