//! The numbering of terms: `A` to `z`, then `AA` to `z.`, and so on.

use crate::event::Role;
use crate::{Error, Sink, Text};

/// EXI4JSON escapes none of these in a key, as long as the first is a letter.
const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-.";
const LETTERS: u32 = 52;
const MAX_LEN: usize = 4;

/// The number of the first term of each length from 1 on.
const FIRST_OF_LEN: [u32; MAX_LEN + 1] =
    [0, LETTERS, LETTERS * 65, LETTERS * (65 + 4096), LETTERS * (65 + 4096 + 262_144)];

const NOT_IN_ALPHABET: u8 = u8::MAX;
const DIGITS: [u8; 256] = {
    let mut digits = [NOT_IN_ALPHABET; 256];
    let mut digit = 0;
    while digit < ALPHABET.len() {
        digits[ALPHABET[digit] as usize] = digit as u8;
        digit += 1;
    }
    digits
};

fn term_len(index: usize) -> usize {
    FIRST_OF_LEN.partition_point(|&first| first as usize <= index)
}

/// The characters of a term, with zeros after them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term(pub(crate) [u8; MAX_LEN]);

impl Term {
    /// The term of an entry; a context's tables are too short to run out of them.
    pub(crate) fn of(index: usize) -> Self {
        let len = term_len(index).min(MAX_LEN);
        let mut rank = index - FIRST_OF_LEN[len - 1] as usize;
        let mut bytes = [0; MAX_LEN];
        for byte in bytes[..len].iter_mut().rev() {
            *byte = ALPHABET[rank % 64];
            rank /= 64;
        }
        Self(bytes)
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        let word = u32::from_le_bytes(self.0);
        1 + usize::from(word > 0xFF) + usize::from(word > 0xFFFF) + usize::from(word > 0xFF_FFFF)
    }

    #[inline(always)]
    pub(crate) fn text(&self) -> Text<'_> {
        Text::trusted(&self.0[..self.len()], true)
    }
}

/// A writer that takes a term faster than the string which it is.
pub(crate) trait TermSink: Sink {
    /// `index` is the number of `term`.
    fn term(&mut self, role: Role, index: usize, term: Term) -> Result<(), Error>;
}

/// The index that `text` names, if it is the term of one of `count` entries.
#[inline(always)]
pub(super) fn parse(text: &[u8], count: usize) -> Option<usize> {
    let (&first, rest) = text.split_first()?;
    let mut rank = u32::from(DIGITS[usize::from(first)]);
    if rest.len() >= MAX_LEN || rank >= LETTERS {
        return None;
    }
    for &byte in rest {
        match DIGITS[usize::from(byte)] {
            NOT_IN_ALPHABET => return None,
            digit => rank = rank * 64 + u32::from(digit),
        }
    }
    Some((FIRST_OF_LEN[rest.len()] + rank) as usize).filter(|&index| index < count)
}

/// How a string that is not a term reads.
pub(super) enum Reading<'a> {
    Itself,
    Escaped(&'a [u8]),
    Prefixed(usize, &'a [u8]),
}

#[inline(always)]
pub(super) fn split(text: &[u8], prefixes: usize) -> Reading<'_> {
    const COLON: u8 = super::SEPARATOR;
    let (index, rest) = match text {
        [COLON, rest @ ..] => return Reading::Escaped(rest),
        [_, COLON, rest @ ..] => (parse(&text[..1], prefixes), rest),
        [_, _, COLON, rest @ ..] => (parse(&text[..2], prefixes), rest),
        _ => return Reading::Itself,
    };
    index.map_or(Reading::Itself, |index| Reading::Prefixed(index, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_change_length_at_the_documented_indexes() {
        for (index, term) in [
            (0, "A"),
            (51, "z"),
            (52, "AA"),
            (3379, "z."),
            (3380, "AAA"),
            (216_371, "z.."),
            (216_372, "AAAA"),
            (13_847_859, "z..."),
        ] {
            assert_eq!(Term::of(index).text().as_str(), term);
            assert_eq!(parse(term.as_bytes(), index + 1), Some(index));
            assert_eq!(parse(term.as_bytes(), index), None);
        }
    }

    #[test]
    fn other_strings_are_no_terms() {
        for text in ["", "0", "-A", "A_", "AAAAA", "é"] {
            assert_eq!(parse(text.as_bytes(), usize::MAX), None, "{text}");
        }
    }
}
