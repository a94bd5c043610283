//! Chooses the operations that spell a key, a string or a long number.

use core::ops::Range;

use super::matcher::{Match, Wanted};
use super::{Coder, Encoder, Job, Special};
use crate::dense::copy::{self, BLOCK_LEN, Candidates, MAX_SOURCE_FEATURE, Source, is_separator};
use crate::dense::features::{Feature, Features};
use crate::dense::run::{self, ALPHABETS, MAX_RUN};
use crate::dense::spelling::Spelling;
use crate::dense::symbols::{self, Tree, op};
use crate::dense::time::{self, Timestamp};

/// Once a text has cost this many bits more than its bytes, the model does not know its like,
/// and bytes go out as they are.
const MAX_EXCESS_BITS: u64 = 48;
/// A shorter copy gives way to a better one that starts a byte later.
const SURE_COPY: usize = 10;
/// A copy of this much shows that a text is not as random as it looks.
const TELLING_COPY: usize = 6;
/// So many bytes at the start of a word may match by chance.
const CHANCE_MATCH: usize = 2;

impl Encoder {
    #[inline(never)]
    pub(super) fn spell<C: Coder>(
        &mut self,
        job: &mut Job<'_, C>,
        text: &[u8],
        span: Range<usize>,
    ) {
        let Range { start: mut position, end } = span;
        let mut spelling = Spelling::begin(&mut self.state, position);
        let stop_from = |position: usize| end.min(position + copy::available(&text[position..]));
        let mut stop = stop_from(position);
        let mut allowance = job.coder.clock() + MAX_EXCESS_BITS;
        let (mut after_byte, mut has_ended, mut ahead) = (false, false, None);
        while position < end {
            if position >= stop {
                stop = stop_from(position);
            }
            let (before, byte) = (self.state.features[Feature::Byte1] as u8, text[position]);
            let starts_word = !before.is_ascii_alphanumeric();
            let at_boundary = !after_byte || starts_word || byte.is_ascii_uppercase();
            let wanted = Wanted { text, position, stop, before, at_boundary };
            let mut found =
                ahead.take().or_else(|| self.matcher.best(job, &self.state, &spelling, wanted));

            let special = if job.coder.clock() > allowance {
                Some(Special::Run { alphabet: run::BYTES, len: MAX_RUN.min(end - position) })
            } else if starts_word || !after_byte {
                Special::at_start_of(&text[position..end])
            } else {
                None
            };
            let special =
                special.filter(|&special| found.is_none_or(|found| is_better(special, found)));

            let is_unsure = |found: &Match| found.len < SURE_COPY && position + found.len < stop;
            if let Some(here) = found.filter(is_unsure)
                && special.is_none()
            {
                let at_boundary = !byte.is_ascii_alphanumeric();
                let next = Wanted { position: position + 1, before: byte, at_boundary, ..wanted };
                let best = self.matcher.best(job, &self.state, &spelling, next);
                ahead = best.filter(|next| next.gain > here.gain);
                found = found.filter(|_| ahead.is_none());
            }

            let features = &mut self.state.features;
            after_byte = special.is_none() && found.is_none();
            let len = if let Some(special) = special {
                self.special(&mut job.coder, &mut spelling, special, &text[position..]);
                allowance =
                    allowance.max(job.coder.clock().saturating_sub(8 * special.len() as u64));
                special.len()
            } else if let Some(found) = found {
                let len = copy(job, features, &mut spelling, found, &text[..position], end);
                has_ended = features[Feature::Argument] == copy::ALL_AND_END;
                len
            } else {
                job.coder.symbol(Tree::Op, features, byte.into());
                spelling.byte(features, byte);
                1
            };
            match (special, found.map(|found| found.source)) {
                (Some(_), _) => self.matcher.learn(text, position..position + 1),
                // What came from the history is learned already.
                (None, Some(Source::History(_))) => {}
                (None, _) => self.matcher.learn(text, position..position + len),
            }
            position += len;
            allowance += 8 * len as u64;
            if !after_byte {
                spelling.added(&mut self.state.features, &text[..position], len);
            }
        }
        if !has_ended {
            code_op(&mut job.coder, &mut self.state.features, &mut spelling, op::END);
        }
        self.matcher.add_recent(text[span.start]);
        spelling.end(&mut self.state);
    }

    fn special<C: Coder>(
        &mut self,
        coder: &mut C,
        spelling: &mut Spelling,
        special: Special,
        text: &[u8],
    ) {
        let features = &mut self.state.features;
        match special {
            Special::Time(timestamp) => {
                code_op(coder, features, spelling, op::TIME);
                let (symbol, distance) = distance(self.state.time, timestamp);
                coder.symbol(Tree::TimeForm, features, symbol);
                features[Feature::Argument] = symbol;
                coder.integer(Tree::TimeDistance, features, distance);
                self.state.time = timestamp.seconds;
            }
            Special::Uuid { form, words } => {
                code_op(coder, features, spelling, op::UUID + form);
                for (word, (free, _)) in words.into_iter().zip(run::uuid_pattern(form)) {
                    coder.bits(word.into(), free);
                }
            }
            Special::Run { alphabet, len } => {
                code_op(coder, features, spelling, op::RUN + alphabet as u16);
                coder.integer(Tree::Run, features, len as u64);
                let (radix, at_once) = (ALPHABETS[alphabet].0.len() as u32, ALPHABETS[alphabet].1);
                for step in text[..len].chunks(at_once) {
                    let digits = step
                        .iter()
                        .map(|&byte| u32::from(run::DIGIT_VALUES[alphabet][usize::from(byte)]));
                    coder.uniform(
                        digits.fold(0, |value, digit| value * radix + digit),
                        radix.pow(step.len() as u32),
                    );
                }
            }
        }
    }
}

/// A copy wins if it leaves little of a random text, or nothing of a timestamp.
fn is_better(special: Special, found: Match) -> bool {
    match special {
        Special::Time(timestamp) => found.len < timestamp.len(),
        _ => found.len < special.len().min(TELLING_COPY),
    }
}

#[inline(always)]
fn code_op<C: Coder>(coder: &mut C, features: &mut Features, spelling: &mut Spelling, symbol: u16) {
    coder.symbol(Tree::Op, features, symbol);
    spelling.op(features, symbol);
}

/// The symbol of a timestamp's form, and its distance in the largest unit that serves.
fn distance(last: u64, Timestamp { seconds, spelling }: Timestamp) -> (u16, u64) {
    let serves = |&unit: &u64| seconds % unit == 0 && (seconds != last || unit == 1);
    let number = time::UNITS.iter().position(serves).unwrap_or_default();
    let (from, to) = (last / time::UNITS[number], seconds / time::UNITS[number]);
    ((8 * spelling + 2 * number) as u16 + u16::from(to < from), to.abs_diff(from))
}

/// Returns how much it has copied.
#[inline(always)]
fn copy<C: Coder>(
    job: &mut Job<'_, C>,
    features: &mut Features,
    spelling: &mut Spelling,
    found: Match,
    history: &[u8],
    end: usize,
) -> usize {
    let (coder, known) = (&mut job.coder, job.model.text);
    code_op(coder, features, spelling, found.op);
    let last_byte = features[Feature::Byte1] as u8;
    match (found.op, found.source) {
        (op::NEAR, Source::History(start)) => {
            let rank = copy::count(&history[start..history.len() - 1], copy::alike(last_byte));
            coder.integer(Tree::Near, features, rank as u64);
        }
        (op::FAR, Source::History(start)) => {
            coder.integer(Tree::Far, features, (history.len() - start) as u64)
        }
        (op::KNOWN, Source::Known(start)) => {
            let (number, index) = ((start - 1) / BLOCK_LEN, (start - 1) % BLOCK_LEN);
            coder.symbol(Tree::Block, features, number as u16);
            features[Feature::Block] = number as u16;
            let candidates = Candidates::in_block(known, number, last_byte);
            coder.uniform(candidates.rank_of(index) as u32, candidates.count() as u32);
        }
        (op::RECENT | op::FLIPPED_RECENT, _) => {
            coder.symbol(Tree::Recent, features, found.rank as u16);
            spelling.argument(features, found.rank as u16);
        }
        _ => {}
    }
    let source = found.source.onward(history, known);
    let source = &source[..copy::available(source)];
    let ends = history.len() + found.len == end;
    let len = if ends { found.len } else { trimmed(source, found.len) };
    let symbol =
        if ends && len == source.len() { copy::ALL_AND_END } else { length_symbol(source, len) };
    features[Feature::SourceLength] = source.len().min(MAX_SOURCE_FEATURE) as u16;
    coder.symbol(Tree::Length, features, symbol);
    spelling.argument(features, symbol);
    if symbol >= copy::EXACT {
        coder.bits(len as u64, symbols::bucket_of(len as u64).1);
    }
    spelling.copied(found.source, len, source.len(), history.len() + len);
    len
}

/// Drops the start of a word that matched by chance: a whole word's length costs less.
#[inline(always)]
fn trimmed(source: &[u8], len: usize) -> usize {
    if source.get(len).is_none_or(|&next| is_separator(next)) {
        return len;
    }
    let mut last_bytes = source[..len].iter().rev().take(CHANCE_MATCH + 1);
    let in_word = last_bytes.position(|&byte| is_separator(byte));
    len - in_word.filter(|in_word| len - in_word > 2).unwrap_or(0)
}

/// The symbol for `len` bytes of `source` that is likeliest to have been seen before.
#[inline(always)]
fn length_symbol(source: &[u8], len: usize) -> u16 {
    let (taken, left) = source.split_at(len);
    let within = |first: u16, end: u16, count: usize| {
        Some(first + count as u16).filter(|&symbol| symbol < end)
    };
    let by_words = match (taken, left) {
        (_, []) => Some(copy::ALL),
        ([earlier @ .., last], _) if is_separator(*last) => {
            within(copy::THROUGH, copy::UP_TO, copy::count(earlier, copy::separators))
        }
        ([_, later @ ..], &[next, ..]) if is_separator(next) || next.is_ascii_uppercase() => {
            within(copy::UP_TO, copy::EXACT, copy::count(later, copy::breaks))
        }
        _ => None,
    };
    by_words.unwrap_or(copy::EXACT + symbols::bucket_of(len as u64).0)
}
