//! Writes a context from entries that have been chosen.

use alloc::vec::Vec;

use super::table::MAX_PREFIXES;
use super::{Context, JSON_MARK, Table, file};
use crate::Error;

/// What the term of a value stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A string.
    String(&'a str),
    /// The whole value of an `@context` member: an array or an object, as minified JSON.
    Json(&'a str),
}

/// The entries of a context. In each list, the first get the shortest terms.
///
/// ```
/// use ldpack_codecs::{Value, authoring::Draft};
///
/// let mut draft = Draft::default();
/// draft.keys = vec!["@type", "title"];
/// draft.values = vec![Value::String("Thing")];
/// assert_eq!(draft.build()?.keys().len(), 2);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Draft<'a> {
    /// Whole keys.
    pub keys: Vec<&'a str>,
    /// Whole values.
    pub values: Vec<Value<'a>>,
    /// Beginnings of keys and strings, at most [`MAX_PREFIXES`](Self::MAX_PREFIXES).
    pub prefixes: Vec<&'a str>,
}

impl Draft<'_> {
    /// The most prefixes that a context can have.
    pub const MAX_PREFIXES: usize = MAX_PREFIXES;

    /// What an entry adds to the file, besides its text.
    pub const ENTRY_BYTES: usize = 4;

    /// Writes the file, and validates it as any other.
    pub fn build(&self) -> Result<Context, Error> {
        const UNMARKED: &[u8] = &[];
        let file = file::write(|file| {
            Table::write(self.keys.iter().map(|&key| (UNMARKED, key)), file);
            let values = self.values.iter().map(|&value| match value {
                Value::String(text) => (UNMARKED, text),
                Value::Json(json) => (&[JSON_MARK][..], json),
            });
            Table::write(values, file);
            Table::write(self.prefixes.iter().map(|&prefix| (UNMARKED, prefix)), file);
        });
        Context::load(file.into())
    }
}
