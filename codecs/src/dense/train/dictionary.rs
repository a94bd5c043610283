//! Chooses the text that copies can draw on: pieces of strings, by how much of them recurs in
//! other groups and is not in the dictionary yet.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Groups;
use super::layout::Lexicon;
use super::tokens::{Tokens, specials};
use super::trace::base_texts;
use crate::dense::copy::{MAX_SOURCE, is_separator};
use crate::dense::encode::Special;
use crate::dense::model::MAX_TEXT;

/// Recurrence is measured in runs of this many bytes.
const GRAM: usize = 6;
const GRAM_HASH_BITS: u32 = 20;
/// The [density](Grams::density) below which a piece only makes the others dearer to name.
const MIN_DENSITY: u32 = 20;
/// Cutting less from a piece does not make up for the longer copies that it allowed.
const LEAST_CUT: usize = 20;
/// What text from the base counts for, against text from one sample.
const BASE_WEIGHT: f32 = 0.7;

/// Part of a key or string, with the byte before it and any quote after it.
#[derive(Clone, Copy, Debug)]
struct Piece<'a> {
    text: &'a [u8],
    groups: Groups,
    /// Pieces of one key lie together, so that the key predicts the block.
    key: u32,
    samples: u32,
}

/// Adds pieces to the text, until the lexicon takes `room` or they are worth too little.
pub(super) fn choose(tokens: &Tokens<'_>, base: &[u8], room: usize, lexicon: &mut Lexicon) {
    let pieces = pieces(tokens, base);
    let mut grams = Grams(vec![0; 1 << GRAM_HASH_BITS]);
    pieces.iter().for_each(|piece| grams.add(piece));
    grams.cover(&lexicon.text);

    let mut room = room.min(MAX_TEXT).saturating_sub(lexicon.size() + 1);
    let entry = |grams: &Grams, number: usize| {
        (grams.density(&grams.new_part(pieces[number])), Reverse(number))
    };
    let mut queue: BinaryHeap<_> = (0..pieces.len()).map(|number| entry(&grams, number)).collect();
    let mut chosen = Vec::new();
    while let Some((stale, Reverse(number))) =
        queue.pop().filter(|&(density, _)| density >= MIN_DENSITY)
    {
        let (piece, fresh) = (grams.new_part(pieces[number]), entry(&grams, number));
        if fresh.0 < stale {
            queue.push(fresh);
        } else if let Some(left) = room.checked_sub(piece.stored().len() + 1) {
            room = left;
            grams.cover(piece.text);
            chosen.push(piece);
        }
    }
    chosen.sort_by_key(|piece| piece.key);
    lexicon.add_text(b"\"", 0);
    for piece in chosen {
        lexicon.add_text(piece.stored(), piece.groups);
        lexicon.add_text(b"\"", 0);
    }
}

impl Piece<'_> {
    /// Neighbours share the quote between them.
    fn stored(&self) -> &[u8] {
        let text = self.text.strip_prefix(b"\"").unwrap_or(self.text);
        text.strip_suffix(b"\"").unwrap_or(text)
    }
}

/// Leaves out times, and random text that only one group has.
fn pieces<'a>(tokens: &Tokens<'a>, base: &'a [u8]) -> Vec<Piece<'a>> {
    let mut pieces: Vec<Piece<'a>> = Vec::new();
    let mut numbers: BTreeMap<&[u8], usize> = BTreeMap::new();
    let mut add = |text: &'a [u8], groups: Groups, key: u32, samples: u32| {
        for text in text.chunks(MAX_SOURCE).filter(|text| text.len() > 4) {
            let number = *numbers.entry(text).or_insert(pieces.len());
            match pieces.get_mut(number) {
                Some(piece) => {
                    (piece.groups, piece.samples) = (piece.groups | groups, piece.samples + samples)
                }
                None => pieces.push(Piece { text, groups, key, samples }),
            }
        }
    };
    for token in &tokens.distinct {
        let Some(content) = token.content() else { continue };
        let key = if token.is_key() { 0 } else { token.key + 1 };
        let recurs = token.groups.count_ones() > 1 || tokens.quorum() == 1;
        let (text, mut start) = (&token.text[..content.len() + 2], 0);
        for (at, special) in
            specials(text).filter(|(_, special)| !recurs || matches!(special, Special::Time(_)))
        {
            add(&text[start..at], token.groups, key, token.samples);
            start = at + special.len() - 1;
        }
        add(&text[start..], token.groups, key, token.samples);
    }
    base_texts(base).for_each(|(text, group)| add(text, 1 << group, u32::MAX, 0));
    pieces
}

/// By hash: the groups that have a gram, or none once the dictionary has it.
struct Grams(Vec<Groups>);

impl Grams {
    fn add(&mut self, piece: &Piece<'_>) {
        hashed(piece.text).for_each(|(hash, _)| self.0[hash] |= piece.groups);
    }

    fn cover(&mut self, text: &[u8]) {
        hashed(text).for_each(|(hash, _)| self.0[hash] = 0);
    }

    /// Cuts whole words that the dictionary has from both ends of a piece that only one group has.
    fn new_part<'a>(&self, piece: Piece<'a>) -> Piece<'a> {
        let text = piece.text;
        let mut new = hashed(text).enumerate().filter(|(_, (hash, _))| self.0[*hash] != 0);
        let Some((first, _)) = new.next().filter(|_| piece.groups.count_ones() < 2) else {
            return piece;
        };
        let last = new.last().map_or(first, |(last, _)| last);
        let before = &text[..(first + GRAM - 1).min(last + 1)];
        let start = before.iter().rposition(|&byte| is_separator(byte));
        let start = start.filter(|&start| start >= LEAST_CUT).unwrap_or(0);
        let end = (last + 2..=text.len()).find(|&end| is_separator(text[end - 1]));
        let end = end
            .filter(|&end| end + LEAST_CUT <= text.len() && end > start + 4)
            .unwrap_or(text.len());
        Piece { text: &text[start..end], ..piece }
    }

    /// The worth of a piece for each byte, where a gram that two groups have is worth 1,024.
    fn density(&self, piece: &Piece<'_>) -> u32 {
        let worth = |(hash, gram): (usize, &[u8])| match self.0[hash].count_ones() {
            0 => 0.0,
            // A word that was seen once may well come again, and a number hardly.
            1 if gram.iter().any(u8::is_ascii_digit) => 0.03,
            1 => 0.5,
            groups => (groups - 1) as f32,
        };
        // Other groups can copy it whole.
        let is_covered = hashed(piece.text).all(|(hash, _)| self.0[hash] == 0);
        let as_whole = if is_covered { 0.0 } else { (piece.groups.count_ones() - 1) as f32 };
        let total = hashed(piece.text).map(worth).sum::<f32>() + as_whole;
        let weight = match piece.samples {
            0 => BASE_WEIGHT,
            samples => 1.0 + 0.6 * samples.min(8).ilog2() as f32,
        };
        (1024.0 * weight * total / piece.text.len() as f32) as u32
    }
}

fn hashed(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    text.windows(GRAM.min(text.len()).max(1)).map(|gram| {
        let bytes = gram.iter().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
        ((bytes.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - GRAM_HASH_BITS)) as usize, gram)
    })
}
