//! Where a stretch of minified JSON can stand, and what it does to the nesting.

use crate::{json, number, scan};

// What a stretch starts with.
pub(in crate::dense) const KEY: u8 = 1;
pub(in crate::dense) const VALUE: u8 = 2;
pub(in crate::dense) const CLOSING: u8 = 4;

// The two bits of a container.
pub(in crate::dense) const ARRAY: u8 = 1;
pub(in crate::dense) const OBJECT: u8 = 2;

pub(in crate::dense) const NO_KEY: u8 = 15;
const MAX_OUTER: u8 = 4;
const MAX_OPENS: u32 = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dense) struct Shape {
    pub(in crate::dense) first: u8,
    /// What the containers around it must be, from the innermost in the lowest bits.
    pub(in crate::dense) within: u8,
    /// How many of those it closes.
    pub(in crate::dense) closes: u8,
    /// The offset of its last key in the container that it returns to, if that is small.
    pub(in crate::dense) key: u8,
    /// A bit for each container that it leaves open, the outermost lowest and set for an object,
    /// and a one above those.
    pub(in crate::dense) opens: u8,
}

/// What a stretch needs of the limits.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::dense) struct Extent {
    /// Levels beyond the one that it starts in.
    pub(in crate::dense) depth: usize,
    pub(in crate::dense) string: usize,
    pub(in crate::dense) number: usize,
}

impl Extent {
    pub(super) fn max(self, other: Self) -> Self {
        let Self { depth, string, number } = other;
        Self {
            depth: depth.max(self.depth),
            string: string.max(self.string),
            number: number.max(self.number),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::dense) enum Token {
    Key,
    Scalar,
    Open(u8),
    Close(u8),
}

impl Token {
    /// As far as it tells where the token can stand.
    #[inline(always)]
    pub(in crate::dense) fn shape(self) -> Shape {
        let (first, within) = match self {
            Self::Key => (KEY, OBJECT),
            Self::Scalar | Self::Open(_) => (VALUE, 0),
            Self::Close(container) => (CLOSING, container),
        };
        Shape { first, within, closes: 0, key: NO_KEY, opens: 1 }
    }
}

impl Shape {
    /// `None` unless `text` is whole tokens, spelled as the JSON writer would, that can follow
    /// each other in a document and whose shape fits a record.
    pub(in crate::dense) fn of(text: &[u8]) -> Option<(Self, Extent)> {
        let mut shape = Token::Scalar.shape();
        let (mut extent, mut objects, mut depth) = (Extent::default(), 0u64, 0u32);
        let (mut offset, mut before) = (0, None);
        while offset < text.len() {
            let has_comma = text[offset] == b',';
            offset += usize::from(has_comma);
            let (token, len) = take_token(&text[offset..], &mut extent)?;
            let container = match (before, token) {
                (Some(Token::Key), Token::Key | Token::Close(_)) => return None,
                (None | Some(Token::Key), Token::Scalar | Token::Open(_)) => None,
                (_, Token::Key) => Some(OBJECT),
                (_, Token::Close(container)) => Some(container),
                _ => Some(ARRAY),
            };
            let is_close = matches!(token, Token::Close(_));
            if has_comma != (matches!(before, Some(Token::Scalar | Token::Close(_))) && !is_close) {
                return None;
            }
            match (container, depth) {
                (None, _) => {}
                (Some(container), 0) => shape.require(container)?,
                (Some(container), _)
                    if (container == OBJECT) == (objects >> (depth - 1) & 1 == 1) => {}
                _ => return None,
            }
            if before.replace(token).is_none() {
                shape.first = token.shape().first;
            }
            match (token, depth) {
                (Token::Key, 0) => shape.key = offset.min(NO_KEY.into()) as u8,
                (Token::Close(_), 0) => (shape.closes, shape.key) = (shape.closes + 1, NO_KEY),
                (Token::Close(_), _) => depth -= 1,
                (Token::Open(_), 63) => return None,
                (Token::Open(container), _) => {
                    objects =
                        objects & !(u64::MAX << depth) | u64::from(container == OBJECT) << depth;
                    depth += 1;
                    extent.depth =
                        extent.depth.max(depth.saturating_sub(shape.closes.into()) as usize);
                }
                _ => {}
            }
            offset += len;
        }
        shape.opens = (objects & !(u64::MAX << depth) | 1 << depth) as u8;
        (before.is_some() && depth <= MAX_OPENS).then_some((shape, extent))
    }

    /// Notes what the container is that the text has got out to.
    fn require(&mut self, container: u8) -> Option<()> {
        let level = Some(2 * self.closes).filter(|_| self.closes < MAX_OUTER)?;
        self.within |= container << level;
        (self.within >> level == container).then_some(())
    }
}

/// The kind and the length of the token that `text` starts with, if it is spelled as the JSON writer
/// would. A key has its colon.
#[inline(always)]
pub(in crate::dense) fn take_token(text: &[u8], extent: &mut Extent) -> Option<(Token, usize)> {
    let word = |word: &[u8]| text.starts_with(word).then_some((Token::Scalar, word.len()));
    match text.first()? {
        b'"' => {
            let mut len = scan::verbatim_ascii_len(&text[1..]);
            let mut unescaped = len;
            if *text.get(1 + len)? != b'"' {
                (len, unescaped) = uncommon_string(&text[1..])?;
            }
            extent.string = extent.string.max(unescaped);
            Some(if text.get(len + 2) == Some(&b':') {
                (Token::Key, len + 3)
            } else {
                (Token::Scalar, len + 2)
            })
        }
        b'{' => Some((Token::Open(OBJECT), 1)),
        b'[' => Some((Token::Open(ARRAY), 1)),
        b'}' => Some((Token::Close(OBJECT), 1)),
        b']' => Some((Token::Close(ARRAY), 1)),
        b't' => word(b"true"),
        b'f' => word(b"false"),
        b'n' => word(b"null"),
        _ => {
            let len = number::scan(text).ok()?;
            extent.number = extent.number.max(len);
            Some((Token::Scalar, len))
        }
    }
}

/// The length of a string up to its closing quote, as it is spelled and unescaped.
#[inline(never)]
fn uncommon_string(text: &[u8]) -> Option<(usize, usize)> {
    let mut len = 0;
    loop {
        len += scan::verbatim_len(text.get(len..)?);
        match text.get(len)? {
            b'"' => return Some((len, json::unescaped_len(&text[..len])?)),
            b'\\' => len += 2,
            _ => return None,
        }
    }
}
