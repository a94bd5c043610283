//! Writes a context from entries that have been chosen.

use alloc::vec::Vec;

use super::table::{MAX_PREFIXES, SPAN_LEN};
use super::{Context, ContextValue, JSON_MARK, file};
use crate::Error;
use crate::authoring::Model;

/// The entries of a context. In each list, the first get the shortest terms.
///
/// ```
/// use ldpack_codecs::{ContextValue, authoring::Draft};
///
/// let mut draft = Draft::default();
/// draft.keys = vec!["@type", "title"];
/// draft.values = vec![ContextValue::String("Thing")];
/// assert_eq!(draft.build()?.keys().len(), 2);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Draft<'a> {
    /// Whole keys.
    pub keys: Vec<&'a str>,
    /// Whole values.
    pub values: Vec<ContextValue<'a>>,
    /// Beginnings of keys and strings, at most [`MAX_PREFIXES`](Self::MAX_PREFIXES).
    pub prefixes: Vec<&'a str>,
    /// The model for `dense`. With none, `dense` works but saves little.
    pub model: Option<&'a Model>,
}

impl<'a> Draft<'a> {
    /// The most prefixes that a context can have.
    pub const MAX_PREFIXES: usize = MAX_PREFIXES;

    /// The longest entry.
    pub const MAX_ENTRY: usize = u16::MAX as usize;

    /// Writes the file, and validates it as any other.
    pub fn build(&self) -> Result<Context, Error> {
        let empty = Model::empty();
        let model = self.model.unwrap_or(&empty);
        let (mut text, mut tables) = (Vec::new(), Vec::new());
        let strings = |texts: &[&'a str]| texts.iter().copied().map(ContextValue::String).collect();
        for entries in [strings(&self.keys), self.values.clone(), strings(&self.prefixes)] {
            tables.extend((entries.len() as u32).to_le_bytes());
            for entry in entries {
                let (mark, bytes) = parts(entry);
                let len = u16::try_from(mark.len() + bytes.len()).map_err(|_| {
                    Error::usage("an entry of a context is longer than 65,535 bytes")
                })?;
                let start = shared_start(model, entry).unwrap_or_else(|| {
                    text.extend([mark, bytes].concat());
                    model.text_len() + 4 + text.len() - usize::from(len)
                });
                tables.extend((start as u32).to_le_bytes());
                tables.extend(len.to_le_bytes());
            }
        }
        let text_len = (text.len() as u32).to_le_bytes();
        Context::load(
            file::write(&[model.as_bytes(), &text_len, &text, &tables]).into(),
            super::ContextId::of,
        )
    }

    /// The bytes that an entry adds to the file: few, if the model has its text already.
    pub fn size_of(&self, entry: ContextValue<'_>) -> usize {
        let (mark, bytes) = parts(entry);
        let is_shared = self.model.is_some_and(|model| shared_start(model, entry).is_some());
        SPAN_LEN + if is_shared { 0 } else { mark.len() + bytes.len() }
    }
}

fn parts(entry: ContextValue<'_>) -> (&[u8], &[u8]) {
    match entry {
        ContextValue::String(text) => (&[], text.as_bytes()),
        ContextValue::Json(json) => (&[JSON_MARK], json.as_bytes()),
    }
}

fn shared_start(model: &Model, entry: ContextValue<'_>) -> Option<usize> {
    match entry {
        ContextValue::String(text) => model.find_string(text.as_bytes()),
        ContextValue::Json(_) => None,
    }
}
