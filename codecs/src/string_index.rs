//! Finds the number of a string that is stored elsewhere.

use core::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Strings up to this length are told apart by their [`Ends`] alone.
const SHORT: usize = 16;

/// A table this large is freed rather than cleared, or it would slow every later message.
const KEPT_CAPACITY: usize = 1 << 14;

/// A string's length and its first and last bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Ends {
    head: u64,
    tail: u64,
    len: u32,
}

impl Ends {
    #[inline(always)]
    fn of(bytes: &[u8]) -> Self {
        let (head, tail) =
            if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
                (u64::from_le_bytes(*head), u64::from_le_bytes(*tail))
            } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
                (u32::from_le_bytes(*head).into(), u32::from_le_bytes(*tail).into())
            } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
                (u16::from_le_bytes([first, last]).into(), bytes[bytes.len() / 2].into())
            } else {
                (0, 0)
            };
        Self { head, tail, len: bytes.len().try_into().unwrap_or(u32::MAX) }
    }
}

#[derive(Debug)]
struct Slot {
    ends: Ends,
    number: u32,
    hash: u32,
}

/// A hash table from strings to numbers. Its seed is random, so input cannot aim at it; no
/// output depends on the seed.
#[derive(Debug, Default)]
pub(crate) struct StringIndex {
    slots: HashTable<Slot>,
    seed: RandomState,
}

/// Where a string that was not found belongs.
#[derive(Debug)]
pub(crate) struct Vacancy {
    ends: Ends,
    hash: u32,
}

impl StringIndex {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { slots: HashTable::with_capacity(capacity), seed: RandomState::default() }
    }

    /// The number of `bytes`; `stored` gives the string that has a number.
    #[inline(always)]
    pub(crate) fn find<'a>(
        &self,
        bytes: &[u8],
        stored: impl Fn(u32) -> &'a [u8],
    ) -> Result<u32, Vacancy> {
        let ends = Ends::of(bytes);
        let mut hasher = self.seed.build_hasher();
        if bytes.len() <= SHORT {
            hasher.write_u64(ends.head);
            hasher.write_u64(ends.tail.wrapping_add(ends.len.into()));
        } else {
            hasher.write(bytes);
        }
        let hash = hasher.finish() as u32;
        let matches = |slot: &Slot| {
            slot.ends == ends && (bytes.len() <= SHORT || stored(slot.number) == bytes)
        };
        match self.slots.find(spread(hash), matches) {
            Some(slot) => Ok(slot.number),
            None => Err(Vacancy { ends, hash }),
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, Vacancy { ends, hash }: Vacancy, number: u32) {
        self.slots
            .insert_unique(spread(hash), Slot { ends, number, hash }, |slot| spread(slot.hash));
    }

    pub(crate) fn clear(&mut self) {
        if self.slots.capacity() > KEPT_CAPACITY {
            self.slots = HashTable::new();
        }
        self.slots.clear();
    }
}

/// The table takes its bucket from the low bits and its tag from the high ones.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
