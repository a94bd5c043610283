//! The samples as numbered tokens, and how each is spread over them.

use alloc::vec::Vec;
use core::ops::Range;

use super::Groups;
use crate::Text;
use crate::dense::encode::Special;
use crate::dense::model::shape::{Extent, take_token};
use crate::string_index::StringIndex;

/// Leaves bits of [`Groups`] for the groups that are no samples.
pub(super) const MAX_GROUPS: usize = 28;

/// One distinct token.
#[derive(Debug)]
pub(super) struct Token<'a> {
    pub(super) text: &'a [u8],
    pub(super) count: u32,
    pub(super) groups: Groups,
    pub(super) samples: u32,
    last_sample: usize,
    /// The key that it first came after.
    pub(super) key: u32,
    /// How often it said what type its object is of.
    pub(super) as_type: u32,
}

impl Token<'_> {
    pub(super) fn is_key(&self) -> bool {
        self.text.ends_with(b":")
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self.text[0], b'-' | b'0'..=b'9')
    }

    /// What it adds to the depth.
    pub(super) fn step(&self) -> isize {
        isize::from(matches!(self.text, b"{" | b"["))
            - isize::from(matches!(self.text, b"}" | b"]"))
    }

    /// A key or string as JSON spells it between the quotes.
    pub(super) fn content(&self) -> Option<&[u8]> {
        let text = self.text.strip_prefix(b"\"")?;
        text.strip_suffix(b"\"").or_else(|| text.strip_suffix(b"\":"))
    }
}

/// One token where it stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    pub(super) token: u32,
    pub(super) sample: u32,
    pub(super) start: u32,
}

#[derive(Debug)]
pub(super) struct Tokens<'a> {
    pub(super) samples: &'a [Vec<u8>],
    /// In the order of their first occurrence.
    pub(super) distinct: Vec<Token<'a>>,
    pub(super) stream: Vec<Occurrence>,
}

impl<'a> Tokens<'a> {
    pub(super) fn of(samples: &'a [Vec<u8>]) -> Self {
        let mut tokens = Self { samples, distinct: Vec::new(), stream: Vec::new() };
        let mut index = StringIndex::default();
        for (sample, json) in samples.iter().enumerate() {
            let (mut start, mut key) = (0, 0);
            while start < json.len().min(u32::MAX as usize) {
                start += usize::from(json[start] == b',');
                let Some((_, len)) = take_token(&json[start..], &mut Extent::default()) else {
                    break;
                };
                let text = &json[start..start + len];
                let number = tokens.count(&mut index, text, sample, key);
                tokens.stream.push(Occurrence {
                    token: number,
                    sample: sample as u32,
                    start: start as u32,
                });
                key = if text.ends_with(b":") { number } else { key };
                start += text.len();
            }
        }
        tokens
    }

    fn count(&mut self, index: &mut StringIndex, text: &'a [u8], sample: usize, key: u32) -> u32 {
        let found =
            index.find(Text::trusted(text, false), |number| self.distinct[number as usize].text);
        let number = found.unwrap_or_else(|vacancy| {
            let number = self.distinct.len() as u32;
            index.insert(vacancy, number);
            let last_sample = usize::MAX;
            self.distinct.push(Token {
                text,
                count: 0,
                groups: 0,
                samples: 0,
                last_sample,
                key,
                as_type: 0,
            });
            number
        });
        let says_type = matches!(self.distinct[key as usize].text, br#""type":"# | br#""@type":"#);
        let group = self.group_of(sample);
        let token = &mut self.distinct[number as usize];
        token.count += 1;
        token.groups |= 1 << group;
        token.samples += u32::from(core::mem::replace(&mut token.last_sample, sample) != sample);
        token.as_type += u32::from(says_type && text.starts_with(b"\"") && !token.is_key());
        number
    }

    pub(super) fn group_count(&self) -> usize {
        self.samples.len().min(MAX_GROUPS)
    }

    pub(super) fn group_of(&self, sample: usize) -> usize {
        (sample as u64 * self.group_count() as u64 / self.samples.len() as u64) as usize
    }

    /// In how many groups something must occur to be expected again.
    pub(super) fn quorum(&self) -> u32 {
        if self.samples.len() < 4 { 1 } else { 2 }
    }

    pub(super) fn token_at(&self, index: usize) -> &Token<'a> {
        &self.distinct[self.stream[index].token as usize]
    }

    /// The text of some neighbours in the stream.
    pub(super) fn text_of(&self, span: Range<usize>) -> &'a [u8] {
        let (first, last) = (self.stream[span.start], self.stream[span.end - 1]);
        let end = last.start as usize + self.token_at(span.end - 1).text.len();
        &self.samples[first.sample as usize][first.start as usize..end]
    }

    /// A late one among the samples' times, since messages come after their samples.
    pub(super) fn epoch(&self) -> u64 {
        let time_of = |token: &Token<'_>| match Special::at_start_of(token.content()?)? {
            Special::Time(timestamp) => Some(timestamp.seconds),
            _ => None,
        };
        let mut times: Vec<u64> = self.distinct.iter().filter_map(time_of).collect();
        times.sort_unstable();
        times.get(times.len() * 3 / 4).copied().unwrap_or_default()
    }
}

/// The timestamps, UUIDs and random runs in a text, each with where it starts.
pub(super) fn specials(text: &[u8]) -> impl Iterator<Item = (usize, Special)> {
    let mut next = 0;
    core::iter::from_fn(move || {
        let starts_word = |&start: &usize| start == 0 || !text[start - 1].is_ascii_alphanumeric();
        let at = |start: usize| Some((start, Special::at_start_of(&text[start..])?));
        let (start, special) = (next..text.len()).filter(starts_word).find_map(at)?;
        next = start + special.len();
        Some((start, special))
    })
}
