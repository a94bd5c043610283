//! Finds the number of a string that is stored elsewhere.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use foldhash::fast::RandomState;

use crate::{Text, scan};

/// Strings up to this length are told apart by their [`Ends`] alone.
const SHORT: usize = 16;

const MIN_SLOTS: usize = 64;
/// For each string of a table that never grows. Every collision is a mispredicted branch, but a
/// device has no memory to spare.
const SLOTS_OF_FIXED: usize = if cfg!(feature = "std") { 4 } else { 2 };

/// For each short length, ones in that many bytes.
const MASKS: [u128; SHORT + 1] = {
    let mut masks = [0; SHORT + 1];
    let mut len = 1;
    while len <= SHORT {
        masks[len] = masks[len - 1] << 8 | 0xFF;
        len += 1;
    }
    masks
};

/// All bytes of a short string, or else the first and the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Ends {
    head: u64,
    tail: u64,
}

impl Ends {
    #[inline(always)]
    fn of(text: Text<'_>) -> Self {
        let bytes = text.as_bytes();
        let both = match (text.block(), bytes.first_chunk(), bytes.last_chunk()) {
            (Some(block), ..) => u128::from_le_bytes(*block) & MASKS[bytes.len().min(SHORT)],
            (None, Some(head), Some(tail)) if bytes.len() > SHORT => {
                u128::from(u64::from_le_bytes(*tail)) << 64 | u128::from(u64::from_le_bytes(*head))
            }
            _ => u128::from_le_bytes(scan::padded(bytes)),
        };
        Self { head: both as u64, tail: (both >> 64) as u64 }
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Slot {
    ends: Ends,
    len: u32,
    number: u32,
    hash: u32,
    /// The slot is empty unless this is the table's.
    generation: u32,
}

/// A hash table from strings to numbers, which is emptied in constant time. Its seeds are
/// random, so input cannot aim at it; no output depends on them.
#[derive(Debug)]
pub(crate) struct StringIndex {
    /// A power of two of them, at most half of which are in use.
    slots: Vec<Slot>,
    len: usize,
    generation: u32,
    seeds: [u64; 2],
}

/// Where a string that was not found belongs.
#[derive(Debug)]
pub(crate) struct Vacancy {
    ends: Ends,
    len: u32,
    hash: u32,
}

impl Default for StringIndex {
    fn default() -> Self {
        let random = RandomState::default();
        Self {
            slots: Vec::new(),
            len: 0,
            generation: 1,
            seeds: [0u8, 1].map(|n| random.hash_one(n)),
        }
    }
}

impl StringIndex {
    pub(crate) fn with_capacity(strings: usize) -> Self {
        let mut index = Self::default();
        index.resize((SLOTS_OF_FIXED * strings).next_power_of_two());
        index
    }

    /// The number of `text`; `stored` gives the string that has a number.
    #[inline(always)]
    pub(crate) fn find<'a>(
        &self,
        text: Text<'_>,
        stored: impl Fn(u32) -> &'a [u8],
    ) -> Result<u32, Vacancy> {
        let (bytes, ends) = (text.as_bytes(), Ends::of(text));
        let hash = self.hash(bytes, ends);
        let mask = self.slots.len().wrapping_sub(1);
        let mut place = hash as usize & mask;
        while let Some(slot) =
            self.slots.get(place).filter(|slot| slot.generation == self.generation)
        {
            if slot.ends == ends
                && slot.len == bytes.len() as u32
                && (bytes.len() <= SHORT
                    || slot.hash == hash && scan::are_equal(stored(slot.number), bytes))
            {
                return Ok(slot.number);
            }
            place = (place + 1) & mask;
        }
        Err(Vacancy { ends, len: bytes.len() as u32, hash })
    }

    #[inline(always)]
    fn hash(&self, bytes: &[u8], ends: Ends) -> u32 {
        let [mut state, seed] = self.seeds;
        if bytes.len() > SHORT {
            for block in bytes[8..].as_chunks::<16>().0 {
                let block = u128::from_le_bytes(*block);
                state = fold(state ^ block as u64, seed ^ (block >> 64) as u64);
            }
            let before_tail = bytes[..bytes.len() - 8].last_chunk().copied().unwrap_or_default();
            state = fold(state ^ u64::from_le_bytes(before_tail), seed);
        }
        let folded = fold(state ^ ends.head, seed.wrapping_add(bytes.len() as u64) ^ ends.tail);
        (folded ^ folded >> 32) as u32
    }

    #[inline]
    pub(crate) fn insert(&mut self, Vacancy { ends, len, hash }: Vacancy, number: u32) {
        self.len += 1;
        if 2 * self.len > self.slots.len() {
            self.resize((2 * self.slots.len()).max(MIN_SLOTS));
        }
        self.place(Slot { ends, len, number, hash, generation: self.generation });
    }

    #[inline(always)]
    fn place(&mut self, slot: Slot) {
        let mask = self.slots.len() - 1;
        let mut place = slot.hash as usize & mask;
        while self.slots[place].generation == self.generation {
            place = (place + 1) & mask;
        }
        self.slots[place] = slot;
    }

    #[cold]
    fn resize(&mut self, slots: usize) {
        for slot in core::mem::replace(&mut self.slots, alloc::vec![Slot::default(); slots]) {
            if slot.generation == self.generation {
                self.place(slot);
            }
        }
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
        self.generation = self.generation.checked_add(1).unwrap_or_else(|| {
            self.slots.fill(Slot::default());
            1
        });
    }
}

#[inline(always)]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}
