//! Gives each distinct string a small number, so that strings compare and index as numbers.

use alloc::vec::Vec;
use core::num::NonZeroU32;
use core::ops::Index;

use crate::Text;
use crate::cbor_ld::tables;
use crate::string_index::{StringIndex, Vacancy};

/// In the order of their term ids.
const KEYWORDS: [&str; 28] = [
    "@context",
    "@type",
    "@id",
    "@value",
    "@direction",
    "@graph",
    "@included",
    "@index",
    "@json",
    "@language",
    "@list",
    "@nest",
    "@reverse",
    "@base",
    "@container",
    "@default",
    "@embed",
    "@explicit",
    "@none",
    "@omitDefault",
    "@prefix",
    "@preserve",
    "@protected",
    "@requireAll",
    "@set",
    "@version",
    "@vocab",
    "@propagate",
];

const OTHERS: [&str; 6] = [
    "@import",
    tables::URL,
    tables::NONE,
    tables::MULTIBASE,
    "http://www.w3.org/2001/XMLSchema#date",
    "http://www.w3.org/2001/XMLSchema#dateTime",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::cbor_ld) struct Name(pub(super) NonZeroU32);

impl Name {
    pub(in crate::cbor_ld) const CONTEXT: Self = Self::at(0);
    pub(in crate::cbor_ld) const TYPE: Self = Self::at(1);
    pub(in crate::cbor_ld) const ID: Self = Self::at(2);
    pub(super) const PROTECTED: Self = Self::at(22);
    pub(super) const VOCAB: Self = Self::at(26);
    pub(super) const PROPAGATE: Self = Self::at(27);
    pub(super) const IMPORT: Self = Self::at(KEYWORDS.len());
    pub(in crate::cbor_ld) const URL: Self = Self::at(KEYWORDS.len() + 1);
    pub(in crate::cbor_ld) const NONE: Self = Self::at(KEYWORDS.len() + 2);
    pub(in crate::cbor_ld) const MULTIBASE: Self = Self::at(KEYWORDS.len() + 3);
    pub(in crate::cbor_ld) const DATE: Self = Self::at(KEYWORDS.len() + 4);
    pub(in crate::cbor_ld) const DATE_TIME: Self = Self::at(KEYWORDS.len() + 5);

    const fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(super) fn index(self) -> u32 {
        self.0.get() - 1
    }

    pub(super) fn keyword(index: usize) -> Option<Self> {
        (index < KEYWORDS.len()).then(|| Self::at(index))
    }

    pub(super) fn is_keyword(self) -> bool {
        (self.index() as usize) < KEYWORDS.len()
    }
}

#[derive(Debug)]
pub(super) struct Names {
    bytes: Vec<u8>,
    /// Where each starts, and then where the last one ends.
    bounds: Vec<usize>,
    index: StringIndex,
}

impl Names {
    /// A bound and up to four slots of the index.
    const OVERHEAD: usize = 136;

    pub(super) fn new() -> Self {
        let mut names =
            Self { bytes: Vec::new(), bounds: alloc::vec![0], index: StringIndex::default() };
        for known in KEYWORDS.iter().chain(&OTHERS) {
            names.add(known.as_bytes());
        }
        names
    }

    pub(super) fn size(&self) -> usize {
        self.bytes.len() + Self::OVERHEAD * (self.bounds.len() - KEYWORDS.len() - OTHERS.len() - 1)
    }

    #[inline]
    pub(super) fn find(&self, bytes: &[u8]) -> Option<Name> {
        self.search(bytes).ok()
    }

    pub(super) fn add(&mut self, bytes: &[u8]) -> Name {
        self.search(bytes).unwrap_or_else(|vacancy| {
            let name = Name::at(self.bounds.len() - 1);
            self.index.insert(vacancy, name.index());
            self.bytes.extend_from_slice(bytes);
            self.bounds.push(self.bytes.len());
            name
        })
    }

    #[inline]
    fn search(&self, bytes: &[u8]) -> Result<Name, Vacancy> {
        // The index only hashes and compares, so it takes the CBOR of a context as well.
        let text = Text::trusted(bytes, false);
        let at = |index: u32| Name::at(index as usize);
        self.index.find(text, |index| &self[at(index)]).map(at)
    }
}

impl Index<Name> for Names {
    type Output = [u8];

    #[inline]
    fn index(&self, name: Name) -> &[u8] {
        let index = name.index() as usize;
        &self.bytes[self.bounds[index]..self.bounds[index + 1]]
    }
}
