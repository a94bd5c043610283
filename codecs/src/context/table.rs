//! The lists of strings in a context, used where they lie in its file.

use alloc::sync::Arc;
use alloc::vec::Vec;

use bytes::Bytes;

use super::file::{Cursor, invalid};
use crate::event::{Discard, Role};
use crate::parse::{Parse, Status, Window};
use crate::{Error, Limits, Text, json};

/// Starts an entry that is the JSON text of an array or object. No UTF-8 holds this byte.
pub(crate) const JSON_MARK: u8 = 0xFF;

/// All terms of up to four characters.
const MAX_ENTRIES: usize = 13_847_860;
/// All terms of up to two characters.
pub(super) const MAX_PREFIXES: usize = 3380;

/// What the terms of a context stand for.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub(crate) keys: Table,
    pub(crate) values: Table,
    pub(crate) prefixes: Table,
}

impl Terms {
    pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Self, Error> {
        Ok(Self {
            keys: Table::read(cursor, MAX_ENTRIES, false)?,
            values: Table::read(cursor, MAX_ENTRIES, true)?,
            prefixes: Table::read(cursor, MAX_PREFIXES, false)?,
        })
    }

    #[inline(always)]
    pub(crate) fn table(&self, role: Role) -> &Table {
        match role {
            Role::Key => &self.keys,
            Role::Value => &self.values,
        }
    }
}

pub(crate) enum Entry<'a> {
    Text(Text<'a>),
    Json(&'a [u8]),
}

/// Validated entries, numbered from 0.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// Where each entry starts in `text`, and where the last one ends.
    bounds: Bytes,
    text: Bytes,
    /// A bit for each entry that is text which JSON need not escape.
    verbatim: Arc<[u64]>,
}

impl Table {
    fn read(cursor: &mut Cursor<'_>, max_len: usize, allows_json: bool) -> Result<Self, Error> {
        let start = cursor.offset();
        let len = cursor.length()?;
        if len > max_len {
            return Err(invalid("a table has too many entries").at_byte(start));
        }
        let bounds = cursor.take(4 * (len + 1))?;
        let offsets = bounds.as_chunks().0.iter().map(|&bound| u32::from_le_bytes(bound) as usize);
        if offsets.clone().next() != Some(0) || !offsets.clone().is_sorted() {
            return Err(invalid("a table's offsets are out of order").at_byte(start));
        }
        let text = cursor.take(offsets.clone().next_back().unwrap_or(0))?;
        let mut table = Self { bounds, text, verbatim: Arc::default() };

        let mut verbatim = alloc::vec![0; len.div_ceil(64)];
        for (index, entry) in table.iter().enumerate() {
            let is_verbatim = match entry {
                [JSON_MARK, json @ ..] if allows_json => is_container(json).then_some(false),
                _ => Text::from_utf8(entry).ok().map(Text::is_verbatim),
            };
            let fault = || invalid("a table's entry is neither text nor JSON").at_byte(start);
            verbatim[index / 64] |= u64::from(is_verbatim.ok_or_else(fault)?) << (index % 64);
        }
        table.verbatim = verbatim.into();
        Ok(table)
    }

    /// Appends a table, each of whose entries is a mark, which may be empty, and a text.
    pub(super) fn write<'a>(
        entries: impl ExactSizeIterator<Item = (&'a [u8], &'a str)> + Clone,
        file: &mut Vec<u8>,
    ) {
        file.extend((entries.len() as u32).to_le_bytes());
        let mut end = 0u32;
        file.extend(end.to_le_bytes());
        for (mark, text) in entries.clone() {
            end = end.saturating_add((mark.len() + text.len()) as u32);
            file.extend(end.to_le_bytes());
        }
        for (mark, text) in entries {
            file.extend(mark);
            file.extend(text.as_bytes());
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() / 4 - 1
    }

    /// The text from the start of an entry on, and the entry's length; nothing beyond the last.
    #[inline(always)]
    fn window(&self, index: usize) -> (&[u8], usize) {
        let Some(&[start, end]) = self.bounds.as_chunks().0.get(index..index + 2) else {
            return (&[], 0);
        };
        let [start, end] = [start, end].map(|bound| u32::from_le_bytes(bound) as usize);
        (&self.text[start..], end - start)
    }

    /// An entry as it is stored, with any mark.
    #[inline(always)]
    pub(crate) fn bytes(&self, index: usize) -> &[u8] {
        let (window, len) = self.window(index);
        &window[..len]
    }

    /// An entry as text; one that is JSON keeps its mark, and is good for searching only.
    #[inline(always)]
    pub(crate) fn text(&self, index: usize) -> Text<'_> {
        let (window, len) = self.window(index);
        match self.verbatim.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1) {
            true => Text::verbatim_start(window, len),
            false => Text::trusted(&window[..len], false),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Entry<'_> {
        let text = self.text(index);
        match text.as_bytes() {
            [JSON_MARK, json @ ..] if !text.is_verbatim() => Entry::Json(json),
            _ => Entry::Text(text),
        }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.bytes(index))
    }

    pub(super) fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.text(index).as_str())
    }
}

fn is_container(json: &[u8]) -> bool {
    let parsed = json::Parser::new(Limits::NONE).parse(Window::whole(json), &mut Discard);
    matches!(json.first(), Some(b'[' | b'{')) && parsed.ok() == Some((json.len(), Status::Done))
}
