//! The search structures over a context that encoding needs, and decoding does not.

use alloc::vec::Vec;

use crate::dense::copy::CASE_BIT;
use crate::dense::model::{Model, Stored};
use crate::dense::state::State;
use crate::prefix_trie::PrefixTrie;
use crate::scan;

/// A copy from the context's text is not worth less than this, counting a closing quote.
const MIN_MATCH: usize = 4;
/// Places are sorted by this much of their text.
const SORTED_LEN: usize = 128;
const HASHES_OF_BUCKET: usize = 16;
/// How far the search goes on past places that are hidden.
const MAX_HIDDEN: usize = 32;

/// Built once for a context, when the first writer asks.
#[derive(Debug)]
pub(crate) struct Index {
    phrases: PrefixTrie,
    /// The places in the text where a copy may start: by hash, by the byte before, by their text.
    places: Vec<u32>,
    /// Where the places with each hash start.
    buckets: Vec<u32>,
    /// Of many more hashes than there are buckets, whether a place has each. It spares most
    /// searches a look at the larger lists.
    filter: Vec<u32>,
    hash_shift: u32,
}

impl Index {
    pub(crate) fn new(stored: &Stored) -> Self {
        let model = stored.model();
        let bucket_count = (model.text.len() / 2).next_power_of_two().max(2);
        let mut index = Self {
            phrases: PrefixTrie::new(0..model.phrases.len(), |number| phrase_text(&model, number)),
            places: Vec::new(),
            buckets: alloc::vec![0; bucket_count + 1],
            filter: alloc::vec![0; bucket_count / 2],
            hash_shift: u64::BITS - bucket_count.ilog2() - HASHES_OF_BUCKET.ilog2(),
        };
        index.sort_places(model.text);
        index
    }

    fn sort_places(&mut self, text: &[u8]) {
        let shift = self.hash_shift;
        let hashed = || {
            let starts = text.array_windows::<{ MIN_MATCH + 1 }>().enumerate();
            let starts =
                starts.filter(|&(_, &[_, a, b, c, _])| (a != b'"') & (b != b'"') & (c != b'"'));
            starts.map(move |(index, [before, start @ ..])| {
                (hash(*before, start, shift), index as u32 + 1)
            })
        };
        for (hash, _) in hashed() {
            self.filter[hash / 32] |= 1 << (hash % 32);
            self.buckets[hash / HASHES_OF_BUCKET] += 1;
        }
        let mut end = 0;
        for bucket in &mut self.buckets {
            end += *bucket;
            *bucket = end;
        }
        self.places.resize(end as usize, 0);
        for (hash, place) in hashed().rev() {
            let start = &mut self.buckets[hash / HASHES_OF_BUCKET];
            *start -= 1;
            self.places[*start as usize] = place;
        }
        let mut keyed = Vec::new();
        for &[start, end] in self.buckets.array_windows().filter(|[start, end]| end - start > 1) {
            sort_bucket(&mut self.places[start as usize..end as usize], text, &mut keyed);
        }
    }

    /// The number and the length of the longest phrase that `json` starts with.
    #[inline(always)]
    pub(super) fn phrase(
        &self,
        model: &Model<'_>,
        state: &State,
        json: &[u8],
        is_known: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        self.phrases.longest(
            json,
            |number| phrase_text(model, number),
            #[inline(always)]
            |number, len| {
                let splits_token = match json[len - 1] {
                    b'0'..=b'9' => matches!(json.get(len), Some(b'0'..=b'9' | b'.' | b'e' | b'E')),
                    _ => json.get(len) == Some(&b':'),
                };
                !splits_token
                    && model.phrase(number).is_some_and(|phrase| state.admits(phrase.shape()))
                    && is_known(number)
            },
        )
    }

    /// The place in `text`, after a byte like `before`, that shares most with `wanted`.
    #[inline(always)]
    pub(super) fn longest(
        &self,
        text: &[u8],
        before: u8,
        wanted: &[u8],
        is_known: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let hash = hash(before, wanted.first_chunk()?, self.hash_shift);
        if self.filter[hash / 32] >> (hash % 32) & 1 == 0 {
            return None;
        }
        let [start, end] = [0, 1].map(|next| self.buckets[hash / HASHES_OF_BUCKET + next] as usize);
        search(&self.places[start..end], text, before | CASE_BIT, wanted, is_known)
    }
}

/// Bisects sorted places. The two that it ends between are among those that it looks at, and one of
/// them is the best, unless it is hidden.
#[inline(never)]
fn search(
    places: &[u32],
    text: &[u8],
    before: u8,
    wanted: &[u8],
    is_known: impl Fn(usize) -> bool,
) -> Option<usize> {
    let (mut best, mut any_hidden) = ((MIN_MATCH - 1, None), false);
    let mut is_below = |place: u32, any_hidden: &mut bool| {
        let (own_before, own) = sort_key(text, place);
        if own_before != before {
            return own_before < before;
        }
        let shared = scan::common_prefix_len(own, wanted);
        if !is_known(place as usize) {
            *any_hidden = true;
        } else if shared > best.0 {
            best = (shared, Some(place as usize));
        }
        own.get(shared) < wanted.get(shared)
    };
    let (mut low, mut high) = (0, places.len());
    while low < high {
        let middle = (low + high) / 2;
        (low, high) = core::hint::select_unpredictable(
            is_below(places[middle], &mut any_hidden),
            (middle + 1, high),
            (low, middle),
        );
    }
    if any_hidden {
        for &place in places.iter().take(low + MAX_HIDDEN).skip(low.saturating_sub(MAX_HIDDEN)) {
            is_below(place, &mut any_hidden);
        }
    }
    best.1
}

#[inline(always)]
fn phrase_text<'a>(model: &Model<'a>, number: usize) -> &'a [u8] {
    model.phrase(number).map_or(&[], |phrase| &model.text[phrase.span()])
}

#[inline(always)]
fn sort_key(text: &[u8], place: u32) -> (u8, &[u8]) {
    let place = place as usize;
    (text[place - 1] | CASE_BIT, &text[place..text.len().min(place + SORTED_LEN)])
}

/// By [`sort_key`], and then by place. This is most of the time that one small message takes, so
/// each place is first packed into a number with the start of its key.
fn sort_bucket(places: &mut [u32], text: &[u8], keyed: &mut Vec<u128>) {
    let pack = |&place: &u32| {
        let onward = &text[place as usize - 1..];
        let block = onward.first_chunk().copied().unwrap_or_else(|| scan::padded(onward));
        let key = u128::from_be_bytes(block) | u128::from(CASE_BIT) << (u128::BITS - 8);
        key >> u32::BITS << u32::BITS | u128::from(place)
    };
    keyed.clear();
    keyed.extend(places.iter().map(pack));
    keyed.sort_unstable();
    for alike in keyed.chunk_by_mut(|a, b| a >> u32::BITS == b >> u32::BITS) {
        alike.sort_by_key(|&packed| sort_key(text, packed as u32));
    }
    places.iter_mut().zip(keyed).for_each(|(place, packed)| *place = *packed as u32);
}

#[inline(always)]
fn hash(before: u8, start: &[u8; MIN_MATCH], shift: u32) -> usize {
    let bytes = u64::from(u32::from_le_bytes(*start)) << 8 | u64::from(before | CASE_BIT);
    (bytes.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
}
