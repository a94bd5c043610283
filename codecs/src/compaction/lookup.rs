//! The search structures that compaction needs, and expansion does not.

use alloc::vec::Vec;

use super::term::Term;
use crate::context::{JSON_MARK, Table, Terms};
use crate::prefix_trie::PrefixTrie;
use crate::string_index::StringIndex;

/// Built once for a context, when the first writer asks.
#[derive(Debug)]
pub(crate) struct Lookup {
    pub(crate) keys: StringIndex,
    pub(crate) values: StringIndex,
    prefixes: PrefixTrie,
    /// Spelled ahead, for as many entries as the longest table has.
    pub(super) terms: Vec<Term>,
    /// The length of the longest `@context` value with its mark, or 0 if there is none.
    pub(super) longest_json: usize,
}

impl Lookup {
    pub(crate) fn new(terms: &Terms) -> Self {
        let Terms { keys, values, prefixes } = terms;
        let json = values.iter().filter(|entry| entry.first() == Some(&JSON_MARK));
        Self {
            keys: index(keys),
            values: index(values),
            prefixes: PrefixTrie::new(0..prefixes.len(), |index| prefixes.bytes(index)),
            terms: (0..keys.len().max(values.len()).max(prefixes.len())).map(Term::of).collect(),
            longest_json: json.map(<[u8]>::len).max().unwrap_or(0),
        }
    }

    /// The index and the length of the longest prefix of `text`.
    #[inline(never)]
    pub(super) fn prefix(&self, text: &[u8], prefixes: &Table) -> Option<(usize, usize)> {
        self.prefixes.longest(text, |index| prefixes.bytes(index), |_, _| true)
    }
}

/// Of equal entries, the first is found.
fn index(table: &Table) -> StringIndex {
    let mut index = StringIndex::with_capacity(table.len());
    for number in 0..table.len() {
        if let Err(vacancy) = index.find(table.text(number), |number| table.bytes(number as usize))
        {
            index.insert(vacancy, number as u32);
        }
    }
    index
}
