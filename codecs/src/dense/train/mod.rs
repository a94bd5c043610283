//! Trains a model on samples.
//!
//! The samples are cut into groups of neighbours, which tend to share a producer. Whatever is
//! learned from one group must prove itself on the others, or the model would be sure of itself
//! and pay for that on every new producer.

mod dictionary;
mod grow;
mod layout;
mod phrases;
mod tables;
mod tokens;
mod trace;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use layout::{Forest, Lexicon};
use tokens::Tokens;
use trace::Trace;

use crate::dense::model::MAX_TEXT;
use crate::{Context, Error, Format, Limits, ReadOptions, Reader, WriteOptions, Writer};

/// The least and the most of the budget that phrases may take.
const PHRASE_SHARES: [f32; 2] = [0.25, 0.35];
/// The most that they and the dictionary take together.
const LEXICON_SHARE: f32 = 0.7;
/// The bits that a part of a tree must save on the samples for each of its bytes, however large
/// the budget is.
const LEAST_PRICE: f32 = 0.3;
/// How often the trees are grown at most, in search of the price that fits the budget.
const MAX_ROUNDS: usize = 8;

/// A bit for each group of samples.
type Groups = u32;

/// The part of a context that `dense` uses, as its file holds it.
#[derive(Clone, Debug)]
pub struct Model {
    /// They end with the text.
    bytes: Vec<u8>,
    text_len: usize,
    /// Where each stretch between two quotes starts in the text.
    strings: BTreeMap<Vec<u8>, usize>,
}

impl Model {
    fn new(lexicon: &Lexicon, forest: &Forest) -> Self {
        let mut start = 0;
        let mut strings = BTreeMap::new();
        for string in lexicon.text.split(|&byte| byte == b'"') {
            strings.entry(string.to_vec()).or_insert(start);
            start += string.len() + 1;
        }
        Self { bytes: layout::write(lexicon, forest), text_len: lexicon.text.len(), strings }
    }

    pub(crate) fn empty() -> Self {
        Self::new(&Lexicon::default(), &Forest::default())
    }

    /// The bytes that it adds to a context's file.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn text_len(&self) -> usize {
        self.text_len
    }

    pub(crate) fn find_string(&self, string: &[u8]) -> Option<usize> {
        self.strings.get(string).copied()
    }
}

/// Trains a [`Model`]. The same samples in the same order give the same one on every platform.
///
/// ```
/// use ldpack_codecs::authoring::{Draft, Trainer};
///
/// let mut trainer = Trainer::default();
/// trainer.add_sample(br#"{"title": "Lamp"}"#)?;
/// let model = trainer.train(4096, |_| {})?;
/// let mut draft = Draft::default();
/// draft.model = Some(&model);
/// assert_eq!(draft.build()?.model_len(), model.size());
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Trainer {
    samples: Vec<Vec<u8>>,
    base: Option<Context>,
    /// Each after a quote.
    words: Vec<u8>,
}

impl Trainer {
    /// Adds a JSON document. Training takes some 100 bytes of memory for each byte of them, up
    /// to a few hundred MiB.
    pub fn add_sample(&mut self, json: &[u8]) -> Result<(), Error> {
        let mut reader = Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE))?;
        let mut writer = Writer::new(WriteOptions::new(Format::Json))?;
        self.samples.push(reader.transcode_message(json, &mut writer)?.to_vec());
        Ok(())
    }

    /// Also learns words from another context, for text that the samples say little about.
    pub fn set_base(&mut self, context: Context) {
        self.base = Some(context);
    }

    /// Adds text that the model is to know whether or not a sample has it, such as an IRI of an
    /// ontology. It takes its length and one byte. Text that JSON must escape is left out, and so
    /// is what comes after the first 8 MiB.
    pub fn add_word(&mut self, word: &str) {
        let is_plain = word.bytes().all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
        if is_plain && self.words.len() + word.len() < MAX_TEXT / 2 {
            self.words.push(b'"');
            self.words.extend(word.as_bytes());
        }
    }

    /// Trains a model of at most `budget` bytes beside its words, or else an empty one. `progress` hears the share
    /// of the work that is done.
    pub fn train(&self, budget: usize, mut progress: impl FnMut(f32)) -> Result<Model, Error> {
        let share = |share: f32| (share * budget as f32) as usize;
        let tokens = Tokens::of(&self.samples);
        let mut lexicon = Lexicon { epoch: tokens.epoch(), ..Lexicon::default() };
        // About half of the distinct text earns a place in the dictionary.
        let distinct_len: usize = tokens.distinct.iter().map(|token| token.text.len()).sum();
        let spare = share(LEXICON_SHARE).saturating_sub(distinct_len / 2);
        let [least, most] = PHRASE_SHARES.map(share);
        phrases::choose(&tokens, spare.clamp(least, most), &mut lexicon);
        let base = self.base.as_ref().map_or(&[][..], |base| base.model().text());
        // Every group can copy from the words, as every message will.
        lexicon.add_text(&self.words, Groups::MAX);
        let budget = budget.saturating_add(self.words.len());
        dictionary::choose(&tokens, base, share(LEXICON_SHARE) + self.words.len(), &mut lexicon);
        progress(0.1);
        let trace = trace::of(&tokens, &[base, &self.words].concat(), &lexicon)?;
        let model = Model::new(&lexicon, &largest_forest(&trace, &lexicon, budget, progress));
        Ok(if model.size() <= budget { model } else { Model::empty() })
    }
}

/// Raises the price of a byte until the trees fit what the lexicon leaves of the budget.
fn largest_forest(
    trace: &Trace,
    lexicon: &Lexicon,
    budget: usize,
    mut progress: impl FnMut(f32),
) -> Forest {
    let (mut best, mut best_size, mut price) = (Forest::default(), 0.0, LEAST_PRICE);
    let fixed = layout::write(lexicon, &best).len();
    let room = budget.saturating_sub(fixed) as f32;
    let size_of = |forest: &Forest| (layout::write(lexicon, forest).len() - fixed) as f32;
    for round in 0..MAX_ROUNDS {
        progress(1.0 - 0.75 / (round + 1) as f32);
        let forest = Forest::pack(trace.grow(price));
        let size = forest.as_ref().map_or(2.0 * room, size_of);
        if let Some(forest) = forest.filter(|_| size <= room && size > best_size) {
            (best, best_size) = (forest, size);
        }
        let fits_well = size <= room && (round == 0 || size > 0.9 * room);
        if fits_well || best_size > 0.0 && round >= MAX_ROUNDS / 2 - 1 {
            break;
        }
        // The size falls about as the price to the power of 2/3.
        let excess = size / (0.96 * room).max(1.0);
        price *= excess * excess.sqrt();
    }
    best
}

/// The logarithm to base 2, by arithmetic that rounds alike on every platform.
#[inline(always)]
fn log2(value: f32) -> f32 {
    let bits = value.to_bits();
    let exponent = (bits >> 23) as i32 - 127;
    let mantissa = f32::from_bits(bits & 0x007F_FFFF | 0x3F80_0000);
    // The series of the inverse hyperbolic tangent, which converges fast between 1 and 2.
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    let series = 1.0 + square * (1.0 / 3.0 + square * (1.0 / 5.0 + square * (1.0 / 6.4)));
    exponent as f32 + 2.0 * core::f32::consts::LOG2_E * ratio * series
}
