//! The reversible filter that swaps what a context knows for short terms.
//! `spec-notes/compaction.md` defines it.

mod compactor;
mod expander;
mod lookup;
mod term;

pub(crate) use compactor::Compactor;
pub(crate) use expander::{Expander, Expanding};
pub(crate) use lookup::Lookup;
pub(crate) use term::{Term, TermSink};

/// Compaction makes a string longer by at most this: the colon that escapes it.
pub(crate) const MAX_GROWTH: usize = 1;

/// Ends the term of a prefix. With no term before it, it escapes what follows.
const SEPARATOR: u8 = b':';
