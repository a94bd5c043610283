//! A context's model, used where it lies in the file.

mod phrase;
pub(super) mod shape;
mod table;

use bytes::Bytes;

#[cfg(feature = "train")]
pub(super) use phrase::Hints;
pub(super) use phrase::{Phrase, Register};
use shape::Extent;
pub(super) use table::{LANES, Table};

use super::features::{FEATURES, Features};
use super::symbols::{TREES, Tree};
use super::time;
use crate::Error;
use crate::context::{Cursor, invalid};

/// A node from this number on is a fork; one below it is a leaf.
pub(super) const FIRST_FORK: u16 = 0x8000;
/// The leaf that has no table.
pub(super) const NO_TABLE: u16 = FIRST_FORK - 1;
/// No walk passes more forks, and no symbol tries more tables.
pub(super) const MAX_STEPS: usize = 12;

pub(super) const MAX_TEXT: usize = 1 << 24;
pub(super) const MAX_PHRASES: usize = 32_000;
pub(super) const MAX_EDGES: usize = 1 << 16;
pub(super) const MAX_TABLE_LEN: usize = 2048;

/// The validated sections of a model.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    epoch: u64,
    roots: [u16; TREES],
    phrases: Bytes,
    forks: Bytes,
    edges: Bytes,
    bounds: Bytes,
    entries: Bytes,
    text: Bytes,
    /// The most that any phrase needs of each limit.
    pub(super) extent: Extent,
}

/// A model's sections as records.
#[derive(Clone, Copy, Debug)]
pub(super) struct Model<'a> {
    /// The time from which a message's first timestamp counts.
    pub(super) epoch: u64,
    roots: &'a [u16; TREES],
    pub(super) phrases: &'a [[u8; Phrase::LEN]],
    forks: &'a [[u8; 6]],
    edges: &'a [[u8; 4]],
    bounds: &'a [[u8; 4]],
    entries: &'a [[u8; 2]],
    pub(super) text: &'a [u8],
}

impl Stored {
    pub(crate) fn read(cursor: &mut Cursor<'_>) -> Result<Self, Error> {
        let start = cursor.offset();
        let epoch = cursor.length()? as u64 * time::DAY;
        let roots = cursor.take(2 * TREES)?;
        let mut list = |record_len: usize, max: usize| match cursor.length()? {
            count if count <= max => cursor.take(count * record_len),
            _ => Err(invalid("a list of its model is too long").at_byte(cursor.offset() - 4)),
        };
        let max_entries = usize::from(FIRST_FORK) * MAX_TABLE_LEN;
        let mut stored = Self {
            epoch,
            roots: core::array::from_fn(|tree| word(&roots, tree)),
            phrases: list(Phrase::LEN, MAX_PHRASES)?,
            forks: list(6, FIRST_FORK.into())?,
            edges: list(4, MAX_EDGES)?,
            bounds: list(4, FIRST_FORK.into())?,
            entries: list(4, max_entries)?,
            text: list(1, MAX_TEXT)?,
            extent: Extent::default(),
        };
        stored.extent = stored.model().check().map_err(|fault| invalid(fault).at_byte(start))?;
        Ok(stored)
    }

    #[inline(always)]
    pub(super) fn model(&self) -> Model<'_> {
        Model {
            epoch: self.epoch,
            roots: &self.roots,
            phrases: self.phrases.as_chunks().0,
            forks: self.forks.as_chunks().0,
            edges: self.edges.as_chunks().0,
            bounds: self.bounds.as_chunks().0,
            entries: self.entries.as_chunks().0,
            text: &self.text,
        }
    }

    /// The bytes of the file that it takes.
    pub(crate) fn len(&self) -> usize {
        let Self { phrases, forks, edges, bounds, entries, text, .. } = self;
        let lists = [phrases, forks, edges, bounds, entries, text];
        4 + 2 * TREES + lists.iter().map(|list| 4 + list.len()).sum::<usize>()
    }

    /// The dictionary and the text of the phrases.
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }
}

impl<'a> Model<'a> {
    /// Walks a tree down to the leaf for these features.
    #[inline(always)]
    pub(super) fn leaf(&self, tree: Tree, features: &Features) -> u16 {
        let mut node = self.roots[tree as usize];
        let mask = self.edges.len().checked_sub(1).expect("loading checks that there are edges");
        for _ in 0..MAX_STEPS {
            let Some(fork) = self.forks.get(usize::from(node ^ FIRST_FORK)) else { return node };
            let [feature, otherwise, base] = [0, 1, 2].map(|field| word(fork, field));
            let value = features.by_number(feature);
            let edge =
                u32::from_le_bytes(self.edges[(usize::from(base) + usize::from(value)) & mask]);
            node = core::hint::select_unpredictable(
                edge as u16 == value,
                (edge >> 16) as u16,
                otherwise,
            );
        }
        node.min(NO_TABLE)
    }

    #[inline(always)]
    pub(super) fn table(&self, leaf: u16) -> Option<Table<'a>> {
        let (end, start) =
            (*self.bounds.get(usize::from(leaf) + 1)?, self.bounds[usize::from(leaf)]);
        let [start, end] = [start, end].map(|bound| u32::from_le_bytes(bound) as usize);
        Some(Table::new(&self.entries[2 * start..], end - start))
    }

    #[inline(always)]
    pub(super) fn alphabet(&self, tree: Tree) -> u32 {
        tree.alphabet(self.phrases.len(), self.text.len())
    }

    #[inline(always)]
    pub(super) fn phrase(&self, number: usize) -> Option<Phrase<'a>> {
        self.phrases.get(number).map(Phrase)
    }

    fn check(&self) -> Result<Extent, &'static str> {
        if self.epoch > time::LAST {
            return Err("its epoch lies after the year 9999");
        }
        self.check_forks()?;
        self.check_tables()?;
        phrase::check_all(self)
    }

    fn check_forks(&self) -> Result<(), &'static str> {
        let defaults = self.forks.iter().map(|fork| word(fork, 1));
        let children = self.edges.iter().map(|edge| word(edge, 1));
        let last = self.roots.iter().copied().chain(defaults).chain(children).max().unwrap_or(0);
        if usize::from(last) >= usize::from(FIRST_FORK) + self.forks.len() {
            Err("a tree leads to a fork that is not there")
        } else if self.forks.iter().any(|fork| usize::from(word(fork, 0)) >= FEATURES) {
            Err("a fork asks for an unknown feature")
        } else if !self.edges.len().is_power_of_two() {
            Err("the number of edges is no power of two")
        } else {
            Ok(())
        }
    }

    fn check_tables(&self) -> Result<(), &'static str> {
        let bound = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes) as usize;
        let fits = |[start, end]: &[[u8; 4]; 2]| {
            bound(end)
                .checked_sub(bound(start))
                .is_some_and(|len| (2..=MAX_TABLE_LEN).contains(&len))
        };
        let are_in_order = self.bounds.first().map(bound) == Some(0)
            && self.bounds.array_windows().all(fits)
            && self.bounds.last().map(bound)
                == (self.entries.len().checked_sub(LANES)).map(|words| words / 2);
        if !are_in_order {
            return Err("the tables of its model are out of order");
        }
        let mut tables = (0..NO_TABLE).map_while(|leaf| Some((leaf, self.table(leaf)?)));
        match tables.all(|(leaf, table)| table.is_sound(leaf)) {
            true => Ok(()),
            false => Err("a table's shares do not rise, or it escapes to a later table"),
        }
    }
}

/// The 16-bit field with this number.
#[inline(always)]
fn word(record: &[u8], field: usize) -> u16 {
    u16::from_le_bytes([record[2 * field], record[2 * field + 1]])
}
