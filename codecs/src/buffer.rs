//! The output side that all formats share.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::Range;

use crate::{Error, Event, Sink, scan};

/// How much a writer produces before it asks to be drained.
const DRAIN_AFTER: usize = 64 * 1024;
const SHORT_COPY: usize = 48;

/// Output bytes, with initialised room after them: a writer checks capacity once for an event,
/// and may store whole words past its end.
#[derive(Debug)]
pub(crate) struct Buffer {
    storage: Vec<u8>,
    len: usize,
    full_at: usize,
}

impl Default for Buffer {
    fn default() -> Self {
        Self { storage: Vec::new(), len: 0, full_at: DRAIN_AFTER }
    }
}

impl Buffer {
    /// The next `len` bytes, which count as written only after [`advance`](Self::advance).
    #[inline(always)]
    pub(crate) fn room(&mut self, len: usize) -> &mut [u8] {
        let range = self.len..self.len + len;
        if self.storage.get(range.clone()).is_some() {
            return &mut self.storage[range];
        }
        self.grow(range.end);
        &mut self.storage[range]
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, needed: usize) {
        // The vector doubles its capacity; touching only a little of that keeps memory low.
        self.storage.resize(needed + (needed / 4).clamp(64, DRAIN_AFTER), 0);
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, len: usize) {
        self.len += len;
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        self.room(1)[0] = byte;
        self.advance(1);
    }

    #[inline(always)]
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        scan::copy(self.room(bytes.len()), bytes);
        self.advance(bytes.len());
    }

    #[inline(always)]
    pub(crate) fn push_if(&mut self, condition: bool, byte: u8) {
        self.room(1)[0] = byte;
        self.advance(condition.into());
    }

    /// Adds the first `len` of `bytes`. The ones after them spare a short copy its branches.
    #[inline(always)]
    pub(crate) fn extend_from_start(&mut self, bytes: &[u8], len: usize) {
        match bytes.first_chunk::<SHORT_COPY>() {
            Some(chunk) if len <= SHORT_COPY => self.room(SHORT_COPY).copy_from_slice(chunk),
            _ => self.room(len).copy_from_slice(&bytes[..len]),
        }
        self.advance(len);
    }

    /// Adds some of its own bytes again.
    #[inline(always)]
    pub(crate) fn repeat(&mut self, range: Range<usize>) {
        let (start, len) = (self.len, range.len());
        self.room(len.max(SHORT_COPY));
        if len <= SHORT_COPY {
            self.storage.copy_within(range.start..range.start + SHORT_COPY, start);
        } else {
            self.storage.copy_within(range, start);
        }
        self.advance(len);
    }

    /// Puts `bytes` in place of the one byte at `at`.
    pub(crate) fn widen(&mut self, at: usize, bytes: &[u8]) {
        let added = bytes.len() - 1;
        self.room(added);
        self.storage.copy_within(at + 1..self.len, at + bytes.len());
        self.storage[at..at + bytes.len()].copy_from_slice(bytes);
        self.advance(added);
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    #[inline(always)]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [u8] {
        &mut self.storage[..self.len]
    }

    /// The bytes from `start` on, and the stale ones after them, for scans of whole words.
    #[inline(always)]
    pub(crate) fn with_room_from(&self, start: usize) -> &[u8] {
        &self.storage[start..]
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, at: usize, byte: u8) {
        self.storage[at] = byte;
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.len >= self.full_at
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Drops the first `len` bytes, which the caller has taken.
    pub(crate) fn discard(&mut self, len: usize) {
        if len > 0 {
            self.storage.copy_within(len..self.len, 0);
            self.len -= len;
        }
        self.allow_more();
    }

    /// Puts off being full, for a caller that has had its chance to drain.
    pub(crate) fn allow_more(&mut self) {
        self.full_at = self.len + DRAIN_AFTER;
    }
}

/// The writer of one format. It relies on its events to form a document.
pub(crate) trait Emit: Sink {
    fn buffer(&mut self) -> &mut Buffer;

    fn bytes(&self) -> &[u8];

    /// Forgets any message under way, and leaves the buffer alone.
    fn start(&mut self);

    /// Writes what follows the last event.
    fn finish(&mut self) {}

    /// In mid-message, how many leading bytes of the buffer are final.
    fn settled(&self) -> usize {
        self.bytes().len()
    }

    /// Drops that many settled bytes.
    fn discard(&mut self, len: usize) {
        self.buffer().discard(len);
    }
}

/// A writer that is rare enough to pay for a dynamic call at every event.
#[derive(Debug)]
pub(crate) struct BoxedEmit(Box<dyn SharedEmit>);

trait SharedEmit: Emit + Debug + Send + Sync {}

impl<W: Emit + Debug + Send + Sync> SharedEmit for W {}

impl BoxedEmit {
    pub(crate) fn new(writer: impl Emit + Debug + Send + Sync + 'static) -> Self {
        Self(Box::new(writer))
    }
}

impl Sink for BoxedEmit {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.0.event(event)
    }

    fn is_full(&self) -> bool {
        self.0.is_full()
    }
}

impl Emit for BoxedEmit {
    fn buffer(&mut self) -> &mut Buffer {
        self.0.buffer()
    }

    fn bytes(&self) -> &[u8] {
        self.0.bytes()
    }

    fn start(&mut self) {
        self.0.start();
    }

    fn finish(&mut self) {
        self.0.finish();
    }

    fn settled(&self) -> usize {
        self.0.settled()
    }

    fn discard(&mut self, len: usize) {
        self.0.discard(len);
    }
}
