//! Chooses the tokens, and the runs of tokens, that get a symbol of their own.
//!
//! A run makes decoding fast, and costs nothing in size if its first token all but implies the
//! rest. Where the trees have a real choice to learn, a run would only split their evidence.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::Groups;
use super::layout::Lexicon;
use super::tokens::{Token, Tokens, specials};
use crate::dense::encode::Special;
use crate::dense::model::shape::Shape;
use crate::dense::model::{Hints, MAX_PHRASES, Phrase, Register};
use crate::dense::state::UNKNOWN_NAME;
use crate::prefix_trie::PrefixTrie;

/// How many containers a run may close, so that it can still go on in the next.
const MAX_CLOSES: isize = 3;
/// What follows in this share of cases is implied.
const NEARLY_ALWAYS: f32 = 0.9;
/// A run is frequent if it occurs this often, in this share of the groups.
const FREQUENT: (usize, f32) = (40, 0.4);
/// So many implied tokens make up for a choice before them.
const LONG_STRETCH: usize = 5;

#[derive(Clone, Debug)]
struct Candidate {
    /// One occurrence, in the stream.
    span: Range<usize>,
    groups: Groups,
    uses: usize,
}

/// Adds the phrases that are worth most for the `room` that they take.
pub(super) fn choose(tokens: &Tokens<'_>, mut room: usize, lexicon: &mut Lexicon) {
    let is_known: Vec<bool> = tokens.distinct.iter().map(|token| is_known(tokens, token)).collect();
    let mut candidates = Finder { tokens, is_known: &is_known, found: Vec::new() }.find_all();
    let size = |candidate: &Candidate| Phrase::LEN + tokens.text_of(candidate.span.clone()).len();
    let by_worth = |candidate: &Candidate| {
        let spread = candidate.groups.count_ones() as usize;
        let worth = (candidate.uses + spread).isqrt() * spread * (candidate.span.len() + 3);
        Reverse(worth * 1024 / size(candidate))
    };
    candidates.sort_by_key(by_worth);
    candidates.truncate(MAX_PHRASES);
    count_uses(tokens, &mut candidates);
    // A common token stays even if runs always cover it, for documents that break their order.
    candidates.retain(|candidate| {
        let is_common = 2 * candidate.groups.count_ones() as usize > tokens.group_count();
        candidate.uses >= tokens.quorum() as usize || is_common && candidate.span.len() == 1
    });
    candidates.sort_by_key(by_worth);
    candidates.retain(|candidate| {
        room.checked_sub(size(candidate)).inspect(|&left| room = left).is_some()
    });
    candidates.sort_by_key(|candidate| Reverse(candidate.uses));

    let names = names(tokens, &is_known);
    for (number, candidate) in candidates.into_iter().enumerate() {
        let text = tokens.text_of(candidate.span.clone());
        if let Some((shape, _)) = Shape::of(text) {
            lexicon.add_phrase(
                text,
                shape,
                hints(tokens, &names, candidate.span, number),
                candidate.groups,
            );
        }
    }
}

/// A time comes again only by chance, unless it is all over the samples.
fn is_known(tokens: &Tokens<'_>, token: &Token<'_>) -> bool {
    let spread = token.groups.count_ones();
    let has_time = || specials(token.text).any(|(_, special)| matches!(special, Special::Time(_)));
    spread >= tokens.quorum()
        && token.text.len() <= Phrase::MAX_TEXT
        && (spread >= 8 || !has_time())
}

struct Finder<'a> {
    tokens: &'a Tokens<'a>,
    is_known: &'a [bool],
    found: Vec<Candidate>,
}

/// The places where one run of tokens starts.
struct Run {
    starts: Vec<u32>,
    len: usize,
    /// How much deeper than its start it ends.
    depth: isize,
}

impl Finder<'_> {
    /// Earlier tokens go first, and what their runs cover starts no others.
    fn find_all(mut self) -> Vec<Candidate> {
        let Tokens { stream, distinct, .. } = self.tokens;
        let mut occurrences = vec![Vec::new(); distinct.len()];
        for (index, occurrence) in stream.iter().enumerate() {
            if self.is_known[occurrence.token as usize] {
                occurrences[occurrence.token as usize].push(index as u32);
            }
        }
        let mut is_covered = vec![false; stream.len()];
        for (token, mut starts) in distinct.iter().zip(occurrences) {
            let Some(&first) = starts.first() else { continue };
            if token.content().is_some() || token.is_number() {
                let span = first as usize..first as usize + 1;
                self.found.push(Candidate { span, groups: token.groups, uses: starts.len() });
            }
            starts.retain(|&start| !is_covered[start as usize]);
            self.extend(Run { starts, len: 1, depth: token.step() }, &mut is_covered);
        }
        self.found
    }

    fn extend(&mut self, run: Run, is_covered: &mut [bool]) {
        let mut pending = vec![run];
        while let Some(mut run) = pending.pop() {
            let all = run.starts.len();
            let mut left = Vec::new();
            for longer in self.continuations(&mut run) {
                if self.is_worth_it(&longer, all) {
                    pending.push(longer)
                } else {
                    left.extend(longer.starts)
                }
            }
            left.append(&mut run.starts);
            let groups = self.groups(&left);
            let Some(&first) = left.first().filter(|_| run.len > 1) else { continue };
            let span = first as usize..first as usize + run.len;
            if groups.count_ones() >= self.tokens.quorum()
                && Shape::of(self.tokens.text_of(span.clone())).is_some()
            {
                left.iter()
                    .for_each(|&start| is_covered[start as usize + 1..][..run.len - 1].fill(true));
                self.found.push(Candidate { span, groups, uses: left.len() });
            }
        }
    }

    /// Splits a run by its next token. It keeps the starts from which it cannot go on.
    fn continuations(&self, run: &mut Run) -> Vec<Run> {
        let stream = &self.tokens.stream;
        let goes_on = |&mut start: &mut u32| {
            let next = stream.get(start as usize + run.len);
            run.depth >= -MAX_CLOSES
                && next.is_some_and(|next| next.sample == stream[start as usize].sample)
        };
        let mut starts: Vec<u32> = run.starts.extract_if(.., goes_on).collect();
        let next = |start: &u32| stream[*start as usize + run.len].token;
        starts.sort_by_key(next);
        let longer = |starts: &[u32]| {
            let depth = run.depth + self.tokens.distinct[next(&starts[0]) as usize].step();
            Run { starts: starts.to_vec(), len: run.len + 1, depth }
        };
        starts.chunk_by(|a, b| next(a) == next(b)).map(longer).collect()
    }

    /// `all` is how often the run occurs without its last token.
    fn is_worth_it(&self, run: &Run, all: usize) -> bool {
        let (count, start) = (run.starts.len(), run.starts[0] as usize);
        if count < self.tokens.quorum() as usize
            || !self.is_known[self.tokens.stream[start + run.len - 1].token as usize]
            || self.tokens.text_of(start..start + run.len).len() > Phrase::MAX_TEXT
        {
            return false;
        }
        let spread = self.groups(&run.starts).count_ones();
        let is_implied = count as f32 >= NEARLY_ALWAYS * all as f32;
        let is_frequent =
            count >= FREQUENT.0 && spread as f32 >= FREQUENT.1 * self.tokens.group_count() as f32;
        // The weaker the reason, the more groups must bear it out.
        spread >= 2 && is_frequent
            || spread >= 3 && is_implied
            || spread >= 5 && self.leads_far(run)
    }

    /// Whether a long stretch follows that is almost always the same.
    fn leads_far(&self, run: &Run) -> bool {
        let stream = &self.tokens.stream;
        let ahead = |&start: &u32| {
            let ahead = stream[start as usize + run.len..].iter().take(LONG_STRETCH);
            ahead.map(|occurrence| occurrence.token)
        };
        let typical = &run.starts[run.starts.len() / 2];
        let alike = run.starts.iter().filter(|start| ahead(start).eq(ahead(typical)));
        alike.count() as f32 >= NEARLY_ALWAYS * run.starts.len() as f32
    }

    fn groups(&self, starts: &[u32]) -> Groups {
        let group =
            |&start: &u32| self.tokens.group_of(self.tokens.stream[start as usize].sample as usize);
        starts.iter().fold(0, |groups, start| groups | 1 << group(start))
    }
}

/// Counts how often the encoder, which takes the longest phrase, would take each.
fn count_uses(tokens: &Tokens<'_>, candidates: &mut [Candidate]) {
    let texts: Vec<&[u8]> =
        candidates.iter().map(|candidate| tokens.text_of(candidate.span.clone())).collect();
    let trie = PrefixTrie::new(0..texts.len(), |number| texts[number]);
    candidates.iter_mut().for_each(|candidate| candidate.uses = 0);
    let mut index = 0;
    while let Some(occurrence) = tokens.stream.get(index) {
        let rest = &tokens.samples[occurrence.sample as usize][occurrence.start as usize..];
        let ends_with_a_token = |number: usize, len: usize| {
            let end = index + candidates[number].span.len();
            tokens.stream.get(end - 1).is_some_and(|last| last.sample == occurrence.sample)
                && tokens.text_of(index..end).len() == len
        };
        index += trie.longest(rest, |number| texts[number], ends_with_a_token).map_or(
            1,
            |(number, _)| {
                candidates[number].uses += 1;
                candidates[number].span.len()
            },
        );
    }
}

/// For each token, a small number if it is known; the commonest get the smallest.
fn names(tokens: &Tokens<'_>, is_known: &[bool]) -> Vec<u16> {
    let mut names = vec![UNKNOWN_NAME; tokens.distinct.len()];
    for are_keys in [true, false] {
        let is_wanted =
            |&number: &usize| is_known[number] && tokens.distinct[number].is_key() == are_keys;
        let mut known: Vec<usize> = (0..names.len()).filter(is_wanted).collect();
        known.sort_by_key(|&number| Reverse(tokens.distinct[number].count));
        known
            .into_iter()
            .zip(UNKNOWN_NAME + 1..=u16::MAX)
            .for_each(|(number, name)| names[number] = name);
    }
    names
}

/// What the trees are to know once a phrase has come.
fn hints(tokens: &Tokens<'_>, names: &[u16], span: Range<usize>, number: usize) -> Hints {
    #[derive(Clone, Copy, Default)]
    struct Open {
        is_object: bool,
        key: u16,
        kind: u16,
    }
    let outer = Open { is_object: true, ..Open::default() };
    let (mut stack, mut is_rare, mut first_number) = (vec![outer], false, None);
    for index in span.clone() {
        let (token, name) = (tokens.token_at(index), names[tokens.stream[index].token as usize]);
        is_rare |= token.content().is_some() && 2 * (token.samples as usize) < tokens.samples.len();
        let innermost_object = stack.iter().rposition(|open| open.is_object).unwrap_or(0);
        match token.step() {
            1 => stack.push(Open { is_object: token.text == b"{", ..Open::default() }),
            -1 if stack.len() == 1 => stack[0] = outer,
            -1 => _ = stack.pop(),
            _ if token.is_key() => stack[innermost_object].key = name,
            _ if token.is_number() => first_number = first_number.or(Some(token.text)),
            _ if 2 * token.as_type > token.count => stack[innermost_object].kind = name,
            _ => {}
        }
    }
    let objects = stack.iter().filter(|open| open.is_object);
    let kind = objects.clone().next_back().map_or(0, |open| open.kind);
    let (register, mark) = match first_number {
        _ if kind > 0 && !(is_rare && span.len() > 4) => (Register::Kind, kind),
        _ if is_rare => (Register::Topic, number as u16 + 1),
        Some(number) => (Register::Scale, scale(number)),
        None => (Register::None, 0),
    };
    let mut keys = objects.map(|open| open.key);
    Hints { names: core::array::from_fn(|_| keys.next().unwrap_or(0)), register, mark }
}

/// Eight steps for each doubling of a number's whole part.
fn scale(number: &[u8]) -> u16 {
    let digits =
        number.iter().skip_while(|&&byte| byte == b'-').take_while(|byte| byte.is_ascii_digit());
    let whole = digits
        .fold(0u64, |whole, digit| whole.saturating_mul(10).saturating_add((digit - b'0').into()));
    let dropped = (whole | 8).ilog2() - 3;
    1 + 2 * (8 * dropped as u16 + (whole >> dropped) as u16) + u16::from(number[0] == b'-')
}
