//! What a conversion could not keep.

use std::collections::BTreeMap;

/// Counts of what is lost, by its description, such as `sub-attributes` or `unitCode`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Losses(BTreeMap<String, u64>);

impl Losses {
    /// Whether all was kept.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each description, with how often it occurred.
    pub fn iter(&self) -> impl Iterator<Item = (&str, u64)> {
        self.0.iter().map(|(what, &count)| (what.as_str(), count))
    }

    /// The descriptions come from a fixed set, which keeps the memory flat.
    pub(crate) fn add(&mut self, what: &str, count: usize) {
        if let Some(sum) = self.0.get_mut(what) {
            *sum += count as u64;
        } else if count > 0 {
            self.0.insert(what.into(), count as u64);
        }
    }
}
