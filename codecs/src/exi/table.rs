//! The names and strings that a stream has spelled out so far.

use alloc::vec::Vec;

use crate::buffer::Buffer;
use crate::{Error, Limits, Text};

/// What an entry counts against the limit, besides its text. It is the same on every platform
/// and in both directions, so that a reader takes what a writer with its limits wrote.
const ENTRY_COST: usize = 32;

#[derive(Clone, Copy, Debug)]
struct Entry {
    start: usize,
    end: usize,
    verbatim: bool,
}

/// One list of texts, numbered from 0.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// The text of all entries, and after it that of the entry under way.
    pub(super) text: Buffer,
    entries: Vec<Entry>,
}

impl Table {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> Option<Text<'_>> {
        let entry = self.entries.get(index)?;
        let (window, len) = (self.text.with_room_from(entry.start), entry.end - entry.start);
        Some(match entry.verbatim {
            true => Text::verbatim_start(window, len),
            false => Text::trusted(&window[..len], false),
        })
    }

    /// Makes the text from `start` on an entry.
    #[inline(always)]
    pub(super) fn close_entry(&mut self, start: usize, verbatim: bool) {
        self.entries.push(Entry { start, end: self.text.len(), verbatim });
    }

    #[inline(always)]
    pub(super) fn push(&mut self, text: Text<'_>) {
        let start = self.text.len();
        self.text.extend(text.as_bytes());
        self.close_entry(start, text.is_verbatim());
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
        self.text.truncate(self.entries.last().map_or(0, |entry| entry.end));
    }
}

/// What the tables of one stream may still grow by.
#[derive(Debug)]
pub(super) struct Allowance(usize);

impl Allowance {
    pub(super) fn new(limits: &Limits) -> Self {
        // The cap keeps every index within 32 bits.
        Self(limits.max_tables.min((u32::MAX as usize).saturating_mul(ENTRY_COST / 2)))
    }

    #[inline(always)]
    pub(super) fn charge_entry(&mut self, len: usize, limits: &Limits) -> Result<(), Error> {
        self.0 = self.0.checked_sub(len + ENTRY_COST).ok_or_else(|| limits.tables_too_large())?;
        Ok(())
    }

    pub(super) fn refund_entry(&mut self, len: usize) {
        self.0 += len + ENTRY_COST;
    }
}
