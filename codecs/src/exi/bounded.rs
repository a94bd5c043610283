//! The string table under `valueMaxLength` and `valuePartitionCapacity`.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::sync::Arc;

use super::ExiOptions;
use super::grammar::width;
use super::table::Allowance;
use crate::{Error, Limits, Text};

/// The latest strings. A local index counts all that were ever added; a global one names a slot.
#[derive(Debug)]
pub(super) struct Bounded {
    max_length: usize,
    capacity: usize,
    /// The local index of the first of `strings`.
    oldest: usize,
    strings: VecDeque<Arc<[u8]>>,
    /// A writer's way back from a string to its local index.
    indexes: Option<BTreeMap<Arc<[u8]>, usize>>,
}

impl Bounded {
    pub(super) fn for_reading(options: &ExiOptions) -> Option<Self> {
        let bound = |option: Option<u32>| option.map_or(usize::MAX, |bound| bound as usize);
        options.bounds_strings().then(|| Self {
            max_length: bound(options.value_max_length),
            capacity: bound(options.value_partition_capacity),
            oldest: 0,
            strings: VecDeque::new(),
            indexes: None,
        })
    }

    pub(super) fn for_writing(options: &ExiOptions) -> Option<Self> {
        Some(Self { indexes: Some(BTreeMap::new()), ..Self::for_reading(options)? })
    }

    pub(super) fn index_bits(&self, is_global: bool) -> u32 {
        width(self.strings.len() + if is_global { 0 } else { self.oldest })
    }

    pub(super) fn get(&self, index: usize, is_global: bool) -> Option<Text<'_>> {
        let age = match is_global {
            false => index.checked_sub(self.oldest)?,
            true if index >= self.strings.len() => return None,
            true => (index + self.strings.len() - self.oldest % self.capacity) % self.strings.len(),
        };
        Some(Text::trusted(self.strings.get(age)?, false))
    }

    pub(super) fn find(&self, text: Text<'_>) -> Option<usize> {
        self.indexes.as_ref()?.get(text.as_bytes()).copied()
    }

    /// Adds a string that was spelled out, if the options let it in.
    pub(super) fn offer(
        &mut self,
        text: Text<'_>,
        allowance: &mut Allowance,
        limits: &Limits,
    ) -> Result<(), Error> {
        // The reference counts UTF-16 units here, though lengths count code points elsewhere.
        let is_long =
            text.len() > self.max_length && text.as_str().encode_utf16().count() > self.max_length;
        if is_long || text.len() == 0 || self.capacity == 0 {
            return Ok(());
        }
        if self.strings.len() == self.capacity
            && let Some(oldest) = self.strings.pop_front()
        {
            self.oldest = self.oldest.checked_add(1).ok_or_else(|| limits.tables_too_large())?;
            allowance.refund_entry(oldest.len());
            if let Some(indexes) = &mut self.indexes {
                indexes.remove(&oldest);
            }
        }
        allowance.charge_entry(text.len(), limits)?;
        let string = Arc::<[u8]>::from(text.as_bytes());
        if let Some(indexes) = &mut self.indexes {
            indexes.insert(string.clone(), self.oldest + self.strings.len());
        }
        self.strings.push_back(string);
        Ok(())
    }
}
