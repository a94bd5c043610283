//! A bounded random sample of documents.
//!
//! Each document draws a lot, and those with the lowest lots stay, as many as fit. So all have the
//! same chance, whenever they come.

use std::collections::BinaryHeap;

const MAX_BYTES: usize = 16 << 20;
/// One huge document would push out all with higher lots.
const MAX_DOCUMENT: usize = MAX_BYTES / 16;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    lot: u64,
    topic: String,
    json: String,
}

impl Entry {
    fn len(&self) -> usize {
        self.topic.len() + self.json.len()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sample {
    entries: BinaryHeap<Entry>,
    bytes: usize,
    capacity: usize,
    /// The lowest lot that has been pushed out. It is zero where no sample is kept.
    bar: u64,
}

impl Sample {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { capacity, bar: u64::MAX, ..Self::default() }
    }

    /// Asks for the minified `json` only if the lot wins.
    pub(crate) fn offer(&mut self, lot: u64, topic: &str, json: impl FnOnce() -> Option<String>) {
        let json = (lot < self.bar).then(json).flatten();
        let Some(json) = json.filter(|json| json.len() <= MAX_DOCUMENT) else { return };
        let entry = Entry { lot, topic: topic.into(), json };
        self.bytes += entry.len();
        self.entries.push(entry);
        while (self.entries.len() > self.capacity || self.bytes > MAX_BYTES)
            && let Some(loser) = self.entries.pop()
        {
            self.bytes -= loser.len();
            self.bar = loser.lot;
        }
    }

    pub(crate) fn to_ndjson(&self) -> String {
        let mut entries = Vec::from_iter(&self.entries);
        entries.sort_by_key(|entry| &entry.topic);
        entries.iter().flat_map(|entry| [&entry.json, "\n"]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn early_and_late_documents_have_the_same_chance_within_both_bounds() {
        let (mut sample, mut lots) = (Sample::with_capacity(1000), fastrand::Rng::with_seed(7));
        for number in 0..100_000 {
            sample.offer(lots.u64(..), "t", || Some((number / 50_000).to_string()));
        }
        let text = sample.to_ndjson();
        assert_eq!(text.lines().count(), 1000);
        assert!((450..550).contains(&text.matches('1').count()));

        let mut sample = Sample::with_capacity(1000);
        (0..100).for_each(|_| sample.offer(lots.u64(..), "t", || Some("1".repeat(MAX_DOCUMENT))));
        assert_eq!(sample.to_ndjson().lines().count(), 15);
    }
}
