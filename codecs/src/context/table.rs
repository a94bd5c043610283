//! The lists of strings in a context, used where they lie in its file.

use alloc::sync::Arc;

use bytes::Bytes;

use super::file::{Cursor, invalid};
use crate::event::{Discard, Role};
use crate::parse::{Parse, Status, Window};
use crate::{Error, Limits, Text, json};

/// Starts an entry that is the JSON text of an array or object. No UTF-8 holds this byte.
pub(crate) const JSON_MARK: u8 = 0xFF;

/// An entry's record: four bytes of start, and two of length.
pub(super) const SPAN_LEN: usize = 6;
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
    /// `text` is all that entries may lie in.
    pub(super) fn read(cursor: &mut Cursor<'_>, text: &Bytes) -> Result<Self, Error> {
        Ok(Self {
            keys: Table::read(cursor, text, MAX_ENTRIES, false)?,
            values: Table::read(cursor, text, MAX_ENTRIES, true)?,
            prefixes: Table::read(cursor, text, MAX_PREFIXES, false)?,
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
    /// Where each entry lies in `text`.
    spans: Bytes,
    text: Bytes,
    /// A bit for each entry that is text which JSON need not escape.
    verbatim: Arc<[u64]>,
}

impl Table {
    fn read(
        cursor: &mut Cursor<'_>,
        text: &Bytes,
        max_len: usize,
        allows_json: bool,
    ) -> Result<Self, Error> {
        let start = cursor.offset();
        let len = cursor.length()?;
        if len > max_len {
            return Err(invalid("a table has too many entries").at_byte(start));
        }
        let spans = cursor.take(SPAN_LEN * len)?;
        let fits = |room: usize, span: &[u8; SPAN_LEN]| {
            let (start, len) = read_span(span);
            text.get(start..)?.get(..len).and(room.checked_sub(len))
        };
        if spans.as_chunks().0.iter().try_fold(text.len(), fits).is_none() {
            return Err(invalid("a table's entries do not fit into the text").at_byte(start));
        }
        let mut table = Self { spans, text: text.clone(), verbatim: Arc::default() };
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

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.spans.len() / SPAN_LEN
    }

    /// The text from the start of an entry on, and the entry's length; nothing beyond the last.
    #[inline(always)]
    fn window(&self, index: usize) -> (&[u8], usize) {
        let (start, len) = self.spans.as_chunks().0.get(index).map_or((0, 0), read_span);
        (&self.text[start..], len)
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

#[inline(always)]
fn read_span(&[a, b, c, d, low, high]: &[u8; SPAN_LEN]) -> (usize, usize) {
    (u32::from_le_bytes([a, b, c, d]) as usize, u16::from_le_bytes([low, high]).into())
}

fn is_container(json: &[u8]) -> bool {
    let parsed = json::Parser::new(Limits::NONE).parse(Window::whole(json), &mut Discard);
    matches!(json.first(), Some(b'[' | b'{')) && parsed.ok() == Some((json.len(), Status::Done))
}
