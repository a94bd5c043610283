//! A writer's view of a string table: where each text stands in it.

use alloc::vec::Vec;

use super::table::Table;
use crate::Text;
use crate::string_index::StringIndex;

#[derive(Debug, Default)]
pub(super) struct Seen {
    table: Table,
    texts: StringIndex,
    /// By the number of a term: the stream that last used it, and its index there. Compaction
    /// escapes any other text that is spelled like a term, so the two searches cannot disagree.
    terms: Vec<(u64, usize)>,
    stream: u64,
}

impl Seen {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    /// The index of `text`, or `None` after adding it.
    #[inline(always)]
    pub(super) fn find_or_add(&mut self, text: Text<'_>) -> Option<usize> {
        let stored = |index: u32| self.table.get(index as usize).map_or(&[][..], Text::as_bytes);
        match self.texts.find(text, stored) {
            Ok(index) => Some(index as usize),
            Err(vacancy) => {
                self.texts.insert(vacancy, self.table.len() as u32);
                self.table.push(text);
                None
            }
        }
    }

    /// The index of the term with this number, or `None` after adding it.
    #[inline(always)]
    pub(super) fn find_or_add_term(&mut self, number: usize) -> Option<usize> {
        if number >= self.terms.len() {
            self.terms.resize(number + 1, (0, 0));
        }
        let (stream, index) = &mut self.terms[number];
        if *stream == self.stream {
            return Some(*index);
        }
        (*stream, *index) = (self.stream, self.table.len());
        self.table.close_entry(self.table.text.len(), true);
        None
    }

    pub(super) fn start_stream(&mut self) {
        self.table.truncate(0);
        self.texts.clear();
        self.stream += 1;
    }
}
