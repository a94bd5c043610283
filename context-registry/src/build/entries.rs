//! Chooses the keys and values that earn a term.

use std::cmp::Reverse;

use ldpack_codecs::ContextValue;
use ldpack_codecs::authoring::Draft;

use super::census::{Census, Item, Kind};
use super::words::Words;

/// All `words`, and the keys and values that save most for the `room` that they take, commonest
/// first.
pub(super) fn choose<'a>(
    census: &'a Census,
    words: &'a Words,
    draft: &Draft<'_>,
    mut room: usize,
) -> (Vec<&'a str>, Vec<ContextValue<'a>>) {
    let size = |item: &Item| match item.kind {
        Kind::Json => draft.size_of(ContextValue::Json(&item.text)),
        _ => draft.size_of(ContextValue::String(&item.text)),
    };
    let saving = |item: &Item| expected_uses(item) * (item.text.len() as u64 - 1);

    let mut chosen: Vec<&Item> = census
        .items
        .iter()
        .filter(|item| (2..Draft::MAX_ENTRY).contains(&item.text.len()))
        .collect();
    chosen.sort_by_cached_key(|item| Reverse(saving(item) * 64 / size(item) as u64));
    chosen.retain(|item| {
        words.has(item.kind, &item.text)
            || room.checked_sub(size(item)).inspect(|&left| room = left).is_some()
    });
    chosen.sort_by_key(|item| Reverse(expected_uses(item)));

    let (mut keys, mut values) = (Vec::new(), Vec::new());
    let unseen = words.entries().filter(|&(kind, text)| !census.has(kind, text));
    for (kind, text) in chosen.into_iter().map(|item| (item.kind, &*item.text)).chain(unseen) {
        match kind {
            Kind::Key => keys.push(text),
            Kind::String => values.push(ContextValue::String(text)),
            Kind::Json => values.push(ContextValue::Json(text)),
        }
    }
    (keys, values)
}

/// In sixteenths, for as many new messages as there are samples. The first sample with a text
/// says little about the next message, so it counts little.
fn expected_uses(item: &Item) -> u64 {
    item.tally.occurrences * (16 * item.tally.samples - 15) / item.tally.samples
}
