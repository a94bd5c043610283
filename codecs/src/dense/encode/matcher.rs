//! Finds the copy that saves most at one position of a text.

use alloc::boxed::Box;

use super::{Coder, Job};
use crate::dense::copy::{self, CASE_BIT, NEAR_WINDOW, Source};
use crate::dense::spelling::{RECENT, Spelling};
use crate::dense::state::State;
use crate::dense::symbols::op;
use crate::scan::{self, Block};

const HASH_BITS: u32 = 12;
const WAYS: usize = 2;
/// The longest distance that `FAR` can state.
const MAX_FAR: usize = (1 << 17) - 1;

/// A copy cannot overlap its source, so in text like `aaaa` the latest place is of no use.
const MIN_SPACING: u32 = 16;
/// The search ends at a copy this long, since the sources come cheapest first.
const LONG_ENOUGH: usize = 24;

// Costs are in quarters of a bit. Asking the trees would take longer than the search itself.
const BYTE_COST: i32 = 19;
/// The length of a copy is cheap if it takes all of its source.
const ALL_BONUS: i32 = 10;
const ALL_AND_END_BONUS: i32 = 30;

/// One way to go on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) op: u16,
    pub(super) source: Source,
    /// Among the recent texts, for `RECENT`.
    pub(super) rank: usize,
    pub(super) len: usize,
    /// Against spelling it byte by byte.
    pub(super) gain: i32,
}

/// The part of a text that is still to be spelled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted<'a> {
    pub(super) text: &'a [u8],
    pub(super) position: usize,
    /// Where a copy must stop at the latest: at a quote or at the end.
    pub(super) stop: usize,
    pub(super) before: u8,
    /// Whether copies that start with a whole earlier text are worth looking for.
    pub(super) at_boundary: bool,
}

#[derive(Debug)]
pub(super) struct Matcher {
    /// By the hash of four bytes: `base` plus where the last three of them start, latest first.
    heads: Box<[[u32; WAYS]; 1 << HASH_BITS]>,
    /// Entries up to this are from text that is forgotten.
    base: u32,
    top: u32,
    /// The first bytes of the recent texts, by rank.
    initials: [u8; RECENT],
}

impl Default for Matcher {
    fn default() -> Self {
        Self {
            heads: Box::new([[0; WAYS]; 1 << HASH_BITS]),
            base: 0,
            top: 0,
            initials: [0; RECENT],
        }
    }
}

impl Matcher {
    pub(super) fn forget(&mut self) {
        if self.top >= 1 << 30 {
            *self = Self::default();
        }
        self.base = self.top;
    }

    /// Makes the text from each of `positions` on available to later copies.
    #[inline(always)]
    pub(super) fn learn(&mut self, text: &[u8], positions: core::ops::Range<usize>) {
        let Some(seen) =
            text.get(positions.start.wrapping_sub(1)..text.len().min(positions.end + 2))
        else {
            return;
        };
        for (&[before, start @ ..], entry) in
            seen.array_windows::<4>().zip(self.base + positions.start as u32..)
        {
            let ways = &mut self.heads[hash(before, start)];
            if ways[0] <= self.base || entry - ways[0] >= MIN_SPACING {
                *ways = [entry, ways[0]];
            }
        }
        self.top = self.base + positions.end as u32;
    }

    pub(super) fn add_recent(&mut self, initial: u8) {
        self.initials.copy_within(..RECENT - 1, 1);
        self.initials[0] = initial;
    }

    #[inline(always)]
    pub(super) fn best<C: Coder>(
        &self,
        job: &Job<'_, C>,
        state: &State,
        spelling: &Spelling,
        wanted: Wanted<'_>,
    ) -> Option<Match> {
        let Wanted { text, position, stop, before, .. } = wanted;
        let (history, bytes) =
            (&text[..position], &text[position..text.len().min(stop + size_of::<Block>())]);
        let &first = bytes.first().filter(|_| position < stop)?;
        let mut search = Search {
            history,
            known: job.model.text,
            bytes,
            most: stop - position,
            best: None,
            gain: 0,
        };
        if let Some((rest, end)) = spelling.template {
            let op = if position == spelling.start { op::SITE } else { op::ALIGNED };
            search.consider(op, rest.skip(position - end), 0);
        }
        if search.is_over() {
            return search.best;
        }
        if wanted.at_boundary {
            self.whole_texts(&mut search, state, first);
            if search.is_over() {
                return search.best;
            }
        }
        for entry in bytes.first_chunk().map_or([0; WAYS], |&start| self.heads[hash(before, start)])
        {
            if entry > self.base {
                let start = (entry - self.base) as usize;
                match position - start {
                    ..=NEAR_WINDOW if text[start - 1] | CASE_BIT == before | CASE_BIT => {
                        search.consider(op::NEAR, Source::History(start), 0);
                    }
                    ..=MAX_FAR => search.consider(op::FAR, Source::History(start), 0),
                    _ => {}
                }
            }
        }
        if search.is_over() {
            return search.best;
        }
        let quoted = &bytes[..bytes.len().min(search.most + 1)];
        let is_known = |start: usize| job.coder.knows_text(start);
        if let Some(start) = job.index.longest(job.model.text, before, quoted, is_known) {
            search.consider(op::KNOWN, Source::Known(start), 0);
        }
        search.best
    }

    #[inline(always)]
    fn whole_texts(&self, search: &mut Search<'_>, state: &State, first: u8) {
        for op in op::KEY..op::RECENT {
            if let Some(start) = state.key_start((op - op::KEY).into()) {
                search.consider_in_either_case(op, start, 0);
            }
        }
        for rank in set_bits(self.initials.as_chunks().0, copy::alike(first)) {
            let Some(start) = state.recent_start(rank) else { break };
            search.consider_in_either_case(op::RECENT, start, rank);
        }
    }
}

struct Search<'a> {
    history: &'a [u8],
    known: &'a [u8],
    /// They run on beyond the `most` that a copy may take, which spares comparisons a tail.
    bytes: &'a [u8],
    most: usize,
    best: Option<Match>,
    gain: i32,
}

impl Search<'_> {
    #[inline(always)]
    fn is_over(&self) -> bool {
        self.best.is_some_and(|best| best.len >= self.most.min(LONG_ENOUGH))
    }

    #[inline(always)]
    fn consider(&mut self, op: u16, source: Source, rank: usize) {
        let onward = source.onward(self.history, self.known);
        if onward.first() == self.bytes.first() {
            self.weigh(op, source, rank, onward);
        }
    }

    #[inline(always)]
    fn consider_in_either_case(&mut self, op: u16, start: usize, rank: usize) {
        let onward = &self.history[start..];
        match onward.first().map(|initial| initial ^ self.bytes[0]) {
            Some(0) => self.weigh(op, Source::History(start), rank, onward),
            Some(CASE_BIT) if self.bytes[0].is_ascii_alphabetic() => {
                self.weigh(op + op::FLIPPED, Source::History(start), rank, onward);
            }
            _ => {}
        }
    }

    /// The first bytes match.
    #[inline(always)]
    fn weigh(&mut self, op: u16, source: Source, rank: usize, onward: &[u8]) {
        let len = self.most.min(1 + scan::common_prefix_len(&onward[1..], &self.bytes[1..]));
        let bonus = match onward.get(len) {
            Some(b'"') if len == self.most => ALL_AND_END_BONUS,
            Some(b'"') => ALL_BONUS,
            _ => 0,
        };
        let gain = BYTE_COST * len as i32 + bonus - cost(op);
        if gain > self.gain {
            (self.best, self.gain) = (Some(Match { op, source, rank, len, gain }), gain);
        }
    }
}

/// What a copy takes as a rule. A little is added for its time.
#[inline(always)]
fn cost(op: u16) -> i32 {
    match op {
        op::SITE => 38,
        op::ALIGNED => 46,
        op::RECENT | op::FLIPPED_RECENT => 58,
        op::NEAR => 68,
        op::KNOWN => 86,
        op::FAR => 102,
        _ => 46,
    }
}

#[inline(always)]
fn hash(before: u8, [first, second, third]: [u8; 3]) -> usize {
    let bytes = u32::from_le_bytes([before | CASE_BIT, first, second, third]);
    (bytes.wrapping_mul(0x9E37_79B1) >> (u32::BITS - HASH_BITS)) as usize
}

/// The indexes of the marked bytes in two blocks.
#[inline(always)]
fn set_bits(blocks: &[Block], marks: impl Fn(&Block) -> u32) -> impl Iterator<Item = usize> {
    let mut bits = marks(&blocks[0]) | marks(&blocks[1]) << 16;
    core::iter::from_fn(move || {
        let index = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(index)
    })
}
