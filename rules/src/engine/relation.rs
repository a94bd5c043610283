//! A set of rows that only grows, with indexes that are made when they are first asked for.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::Id;
use super::store::widened;

/// A bit for each column whose value is known.
pub(super) type Mask = u32;

/// Which rows a round looks at. What it adds is in none of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Age {
    /// From before the last round.
    Old,
    /// From the last round.
    New,
    Any,
}

#[derive(Debug)]
pub(crate) struct Relation {
    rows: Rows,
    len: u32,
    /// Each row's number and hash. It stays empty while the first column only rises, as it does for
    /// a property with one value an object. Such rows are distinct, and can be bisected.
    set: HashTable<(u32, u32)>,
    indexes: Vec<Index>,
    new: Range<u32>,
    /// How many rows there were before any rule ran.
    pub(crate) given: u32,
}

#[derive(Debug)]
struct Rows {
    arity: usize,
    cells: Vec<Id>,
    hasher: RandomState,
}

/// Chains the rows that agree in some columns, latest first.
#[derive(Debug)]
struct Index {
    mask: Mask,
    latest: HashTable<(u32, u32)>,
    /// For each row, the one before it in its chain, or else itself.
    earlier: Vec<u32>,
}

impl Rows {
    #[inline]
    fn get(&self, number: u32) -> &[Id] {
        &self.cells[number as usize * self.arity..][..self.arity]
    }

    /// Ids are dealt out in the order of the input, and mostly looked up so. Neighbours in the last
    /// column thus get neighbouring places, which spares a large table most of its cache misses.
    #[inline]
    fn hash(&self, cells: impl Iterator<Item = Id>) -> u32 {
        const NEIGHBOURS: Id = 8;
        let mut hasher = self.hasher.build_hasher();
        let last = cells.reduce(|earlier, cell| {
            hasher.write_u32(earlier);
            cell
        });
        let last = last.unwrap_or(0);
        hasher.write_u32(last / NEIGHBOURS);
        // The table tells entries apart by the top bits, and places them by the lowest.
        (hasher.finish() as u32).wrapping_add(last % NEIGHBOURS * 0x2000_0001)
    }
}

#[inline]
fn masked(row: &[Id], mask: Mask) -> impl Iterator<Item = Id> {
    row.iter().enumerate().filter(move |(column, _)| mask >> column & 1 == 1).map(|(_, &cell)| cell)
}

impl Relation {
    pub(super) fn new(arity: usize) -> Self {
        let rows = Rows { arity, cells: Vec::new(), hasher: RandomState::default() };
        Self { rows, len: 0, set: HashTable::new(), indexes: Vec::new(), new: 0..0, given: 0 }
    }

    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    #[inline]
    pub(crate) fn row(&self, number: u32) -> &[Id] {
        self.rows.get(number)
    }

    /// Returns its number if it is new.
    #[inline]
    pub(super) fn insert(&mut self, row: &[Id]) -> Option<u32> {
        let number = self.len;
        let last = number.checked_sub(1).and_then(|last| self.row(last).first());
        if !self.set.is_empty() || row.first() <= last {
            self.claim(row)?;
        }
        self.rows.cells.extend_from_slice(row);
        self.len += 1;
        Some(number)
    }

    /// Enters the next row into the set, unless it is there.
    #[inline]
    fn claim(&mut self, row: &[Id]) -> Option<()> {
        let rehash = |&(_, hash): &(u32, u32)| widened(hash);
        for number in self.set.len() as u32..self.len {
            let hash = self.rows.hash(self.row(number).iter().copied());
            self.set.insert_unique(widened(hash), (number, hash), rehash);
        }
        let hash = self.rows.hash(row.iter().copied());
        let is_same = |&(other, own): &(u32, u32)| own == hash && self.rows.get(other) == row;
        let Entry::Vacant(place) = self.set.entry(widened(hash), is_same, rehash) else {
            return None;
        };
        place.insert((self.len, hash));
        Some(())
    }

    fn bisect(&self, row: impl Iterator<Item = Id> + Clone) -> Option<u32> {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            match self.row(middle).iter().copied().cmp(row.clone()) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    #[inline]
    pub(crate) fn find(&self, row: impl Iterator<Item = Id> + Clone) -> Option<u32> {
        if self.set.is_empty() {
            return self.bisect(row);
        }
        let hash = self.rows.hash(row.clone());
        let is_same = |&(other, own): &(u32, u32)| {
            own == hash && self.rows.get(other).iter().copied().eq(row.clone())
        };
        self.set.find(widened(hash), is_same).map(|&(number, _)| number)
    }

    /// Ends a round, and says whether it has added rows.
    pub(super) fn advance(&mut self) -> bool {
        self.new = self.new.end..self.len();
        !self.new.is_empty()
    }

    #[inline]
    pub(super) fn range(&self, age: Age) -> Range<u32> {
        match age {
            Age::Old => 0..self.new.start,
            Age::New => self.new.clone(),
            Age::Any => 0..self.new.end,
        }
    }

    /// The number of the index on these columns, which is brought up to date.
    #[inline]
    pub(super) fn index(&mut self, mask: Mask) -> usize {
        let number =
            self.indexes.iter().position(|index| index.mask == mask).unwrap_or_else(|| {
                self.indexes.push(Index { mask, latest: HashTable::new(), earlier: Vec::new() });
                self.indexes.len() - 1
            });
        let (rows, index) = (&self.rows, &mut self.indexes[number]);
        for row in index.earlier.len() as u32..self.new.end {
            let key = || masked(rows.get(row), mask);
            let hash = rows.hash(key());
            let is_same =
                |&(other, own): &(u32, u32)| own == hash && masked(rows.get(other), mask).eq(key());
            let mut latest = index
                .latest
                .entry(widened(hash), is_same, |&(_, hash)| widened(hash))
                .or_insert((row, hash));
            index.earlier.push(std::mem::replace(&mut latest.get_mut().0, row));
        }
        number
    }

    /// The start of the chain of rows that have `key` in the columns of an index.
    #[inline]
    pub(super) fn latest(
        &self,
        index: usize,
        key: impl Iterator<Item = Id> + Clone,
    ) -> Option<u32> {
        let (Index { mask, latest, .. }, hash) =
            (&self.indexes[index], self.rows.hash(key.clone()));
        let is_same = |&(other, own): &(u32, u32)| {
            own == hash && masked(self.rows.get(other), *mask).eq(key.clone())
        };
        latest.find(widened(hash), is_same).map(|&(number, _)| number)
    }

    #[inline]
    pub(super) fn earlier(&self, index: usize, row: u32) -> Option<u32> {
        Some(self.indexes[index].earlier[row as usize]).filter(|&earlier| earlier != row)
    }

    /// How many rows agree with a given one in these columns, on average.
    pub(super) fn fan_out(&mut self, mask: Mask) -> f64 {
        let keys = match mask.count_ones() as usize {
            known if known == self.rows.arity => return 0.0,
            0 => 1,
            _ => {
                let index = self.index(mask);
                self.indexes[index].latest.len()
            }
        };
        f64::from(self.new.end) / keys.max(1) as f64
    }
}
