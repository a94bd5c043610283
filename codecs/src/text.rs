//! Borrowed text, with what a reader learned about it while scanning.

use core::fmt;

use crate::scan::{self, Block};

/// The text of a key or a string: always valid UTF-8.
///
/// It is held as bytes because readers validate while they scan, and safe Rust could only turn
/// those bytes into a `&str` by scanning them again.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    bytes: &'a [u8],
    /// 1 if known to hold nothing that JSON escapes, so that a writer can copy it unseen. A
    /// `bool` would be stored as a byte and moved as a word, which stalls the processor.
    verbatim: usize,
    /// For short verbatim text, a block that starts with it. Most text is such, and can then be
    /// hashed and copied with no branch on its length.
    block: Option<&'a Block>,
}

impl<'a> Text<'a> {
    /// The caller has validated `bytes` as UTF-8.
    #[inline(always)]
    pub(crate) fn trusted(bytes: &'a [u8], verbatim: bool) -> Self {
        Self { bytes, verbatim: verbatim.into(), block: None }
    }

    /// The first `len` bytes of `block`, which the caller knows to be verbatim UTF-8.
    #[inline(always)]
    pub(crate) fn short(block: &'a Block, len: usize) -> Self {
        Self { bytes: &block[..len], verbatim: 1, block: Some(block) }
    }

    /// The first `len` bytes of `window`, which the caller knows to be verbatim UTF-8.
    #[inline(always)]
    pub(crate) fn verbatim_start(window: &'a [u8], len: usize) -> Self {
        match window.first_chunk() {
            Some(block) if len <= size_of::<Block>() => Self::short(block, len),
            _ => Self::trusted(&window[..len], true),
        }
    }

    #[inline(always)]
    pub(crate) fn block(self) -> Option<&'a Block> {
        self.block
    }

    /// Validates `bytes`, or gives the offset of the first invalid one.
    pub(crate) fn from_utf8(bytes: &'a [u8]) -> Result<Self, usize> {
        simdutf8::compat::from_utf8(bytes).map(Self::from).map_err(|error| error.valid_up_to())
    }

    /// The text as UTF-8 bytes, at no cost.
    #[inline(always)]
    pub fn as_bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// The text as a string slice, at the cost of one pass over it.
    #[inline]
    pub fn as_str(self) -> &'a str {
        simdutf8::basic::from_utf8(self.bytes).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub(crate) fn is_verbatim(self) -> bool {
        self.verbatim != 0
    }
}

impl<'a> From<&'a str> for Text<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        Self::trusted(bytes, scan::verbatim_len(bytes) == bytes.len())
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for Text<'_> {}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
