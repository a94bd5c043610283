//! The memory that contexts take, and the limit on it.

use super::names::Names;
use super::shared_map::Maps;
use crate::{Error, Limits};

/// Keeps every index within 32 bits, whatever the limits say.
const MAX_SIZE: usize = 1 << 30;

/// One message may add as much as the limit. More than that is dropped before the next one.
#[derive(Debug)]
pub(super) struct Store {
    pub(super) names: Names,
    pub(super) maps: Maps,
    /// The bytes of what is kept elsewhere.
    kept: usize,
    size_at_start: usize,
    work: usize,
    limits: Limits,
}

impl Store {
    pub(super) fn new(limits: Limits) -> Self {
        Self { names: Names::new(), maps: Maps::new(), kept: 0, size_at_start: 0, work: 0, limits }
    }

    pub(super) fn is_full(&self) -> bool {
        self.size() > self.limit()
    }

    pub(super) fn start_message(&mut self) {
        self.size_at_start = self.size();
        self.work = 0;
    }

    /// Counts `count` values that are kept elsewhere, with the spare room of their collection.
    pub(super) fn keep<T>(&mut self, count: usize) -> Result<(), Error> {
        self.kept += 2 * count * size_of::<T>();
        self.charge(0)
    }

    /// Counts work that leaves nothing behind, a byte for a step.
    pub(super) fn charge(&mut self, steps: usize) -> Result<(), Error> {
        self.work = self.work.saturating_add(steps);
        if self.work.saturating_add(self.size() - self.size_at_start) > self.limit() {
            return Err(self.limits.contexts_too_large());
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.names.size() + self.maps.size() + self.kept
    }

    fn limit(&self) -> usize {
        self.limits.max_tables.min(MAX_SIZE)
    }
}
