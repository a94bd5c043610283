//! Chooses the prefixes that earn a term.
//!
//! A prefix serves strings that no sample has. Those are likely to leave the known strings where
//! the known strings leave each other, so each fork of their trie is a candidate, and each of its
//! branches is evidence for it.

use std::cmp::Reverse;

use ldpack_codecs::ContextValue;
use ldpack_codecs::authoring::Draft;

use super::census::{Census, Item, Kind};
use super::words::Words;

/// The bytes that a prefix must be expected to save, over the next shorter one.
const MIN_SAVING: usize = 16;

/// A term of two characters and its colon.
const TERM_COST: usize = 3;

struct Fork<'a> {
    prefix: &'a str,
    branches: usize,
    saving: usize,
}

/// The prefixes that save most for the `room` that they take, likeliest first, and then the
/// namespaces of `words`.
pub(super) fn choose<'a>(
    census: &'a Census,
    words: &'a Words,
    draft: &Draft<'_>,
    mut room: usize,
) -> Vec<&'a str> {
    let texts: Vec<&Item> = census.items.iter().filter(|item| item.kind != Kind::Json).collect();
    let mut forks = forks(&texts);
    let size = |fork: &Fork<'_>| draft.size_of(ContextValue::String(fork.prefix));
    forks.retain(|fork| fork.prefix.len() <= Draft::MAX_ENTRY);
    forks.sort_by_cached_key(|fork| Reverse(fork.saving * 64 / size(fork)));
    let mut namespaces = words.namespaces();
    namespaces.retain(|&namespace| forks.iter().all(|fork| fork.prefix != namespace));
    forks.extend(namespaces.into_iter().map(|prefix| Fork { prefix, branches: 0, saving: 0 }));
    forks.retain(|fork| room.checked_sub(size(fork)).inspect(|&left| room = left).is_some());
    forks.truncate(Draft::MAX_PREFIXES);
    forks.sort_by_key(|fork| Reverse(fork.branches));
    forks.into_iter().map(|fork| fork.prefix).collect()
}

fn forks<'a>(sorted: &[&'a Item]) -> Vec<Fork<'a>> {
    let mut forks = Vec::new();
    // A group of texts that start alike, and the bytes that a shorter prefix saves on them.
    let mut pending = vec![(sorted, 0)];
    while let Some((group, mut saved)) = pending.pop() {
        let [first, .., last] = group else { continue };
        let shared = first.text.bytes().zip(last.text.bytes()).take_while(|(a, b)| a == b).count();
        let prefix = &first.text[..first.text.floor_char_boundary(shared)];
        let next = |item: &Item| item.text[prefix.len()..].chars().next();
        let branches = || group.chunk_by(|a, b| next(a) == next(b));

        let gain = prefix.len().saturating_sub(TERM_COST + saved);
        let fork =
            Fork { prefix, branches: branches().count(), saving: gain * evidence(branches()) };
        if fork.saving >= MIN_SAVING {
            saved += gain;
            forks.push(fork);
        }
        let longer = branches().filter(|branch| next(branch[0]).is_some());
        pending.extend(longer.map(|branch| (branch, saved)));
    }
    forks
}

/// How often a new branch came with a new sample. Forks within one sample, such as its own id
/// with several endings, will not be seen again.
fn evidence<'a, 'b: 'a>(branches: impl Iterator<Item = &'a [&'b Item]>) -> usize {
    let mut origins: Vec<(usize, usize)> = branches
        .map(|branch| (branch[0].tally.last_sample, 1 + branch.len().ilog2() as usize))
        .collect();
    origins.sort_unstable();
    origins.dedup_by_key(|(sample, _)| *sample);
    let weights = origins.iter().map(|(_, weight)| weight);
    weights.clone().sum::<usize>() - weights.max().unwrap_or(&0)
}
