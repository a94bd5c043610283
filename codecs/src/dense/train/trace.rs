//! Runs the real encoder over the samples, and records its decisions.

use alloc::vec::Vec;

use bytes::Bytes;

use super::grow::{Grower, Record, WIDTH};
use super::layout::{self, Forest, Lexicon};
use super::tables::{self, Shaped};
use super::tokens::{MAX_GROUPS, Tokens};
use crate::Error;
use crate::context::Cursor;
use crate::dense::encode::{Coder, Encoder, Index, Job};
use crate::dense::features::Feature::{self, *};
use crate::dense::features::Features;
use crate::dense::model::Stored;
use crate::dense::symbols::{TREES, Tree};

/// Bounds memory and time. Each group has an equal part of it.
const MAX_RECORDS_OF_TREE: usize = 1 << 20;
/// With fewer samples, holding one out leaves too little to learn from, so each also counts as
/// if it had come again.
const FEW_SAMPLES: usize = 8;
/// What a decision in the text of the base counts for.
const BASE_WEIGHT: f32 = 0.15;
const ECHO_GROUPS: [u8; 2] = [MAX_GROUPS as u8, MAX_GROUPS as u8 + 1];
const BASE_GROUPS: [u8; 2] = [MAX_GROUPS as u8 + 2, MAX_GROUPS as u8 + 3];

/// What each tree may ask about.
fn features_of(tree: Tree) -> &'static [Feature] {
    match tree {
        Tree::Same => &[
            Memory,
            Remembered,
            Key,
            Before,
            Parent,
            Grandparent,
            Kind,
            Count,
            Depth,
            Place,
            Last,
            SecondLast,
            Topic,
        ],
        Tree::Member | Tree::Value | Tree::Item => &[
            Key,
            Before,
            Parent,
            Grandparent,
            Kind,
            ParentKind,
            Count,
            Depth,
            Last,
            SecondLast,
            Topic,
            TopicBefore,
            Remembered,
            Scale,
        ],
        Tree::Op => &[
            Byte1, Byte2, Byte3, Classes, Length, Op, Echo, Argument, Key, Parent, Place, Topic,
            Depth,
        ],
        Tree::Block => &[Key, Parent, Place, Byte1, Length, Block, Topic],
        Tree::Recent | Tree::Near | Tree::Far | Tree::Run => {
            &[Op, Echo, Key, Parent, Place, Length, Byte1, Count, Depth]
        }
        Tree::Length => {
            &[Op, SourceLength, Echo, Argument, Key, Parent, Place, Length, Byte1, Block, Depth]
        }
        Tree::TimeForm => &[Key, Parent, Length, Memory, Echo],
        Tree::TimeDistance => &[Argument, Key, Memory],
        Tree::Shape | Tree::Size | Tree::Digits => {
            &[Argument, Key, Parent, Grandparent, Kind, Count, Depth, Scale, Topic, Remembered]
        }
    }
}

/// The decisions of each tree.
pub(super) struct Trace {
    records: [Vec<Record>; TREES],
    alphabets: [u32; TREES],
}

pub(super) fn of(tokens: &Tokens<'_>, base: &[u8], lexicon: &Lexicon) -> Result<Trace, Error> {
    let file = Bytes::from(layout::write(lexicon, &Forest::default()));
    let stored = Stored::read(&mut Cursor::new(&file))?;
    let (model, index) = (stored.model(), Index::new(&stored));
    let quota = MAX_RECORDS_OF_TREE / tokens.group_count().max(1);
    let coder = Recorder {
        lexicon,
        records: Default::default(),
        taken: [[0; TREES]; 32],
        quota,
        group: 0,
        weight: 1.0,
        has_time: false,
    };
    let (mut job, mut encoder) = (Job { model, index: &index, coder }, Encoder::default());
    let mut record = |json: &[u8], group: u8, weight: f32| {
        (job.coder.group, job.coder.weight, job.coder.has_time) = (group, weight, false);

        encoder.start(model.epoch);
        encoder.encode(&mut job, json, 0);
    };
    for (number, sample) in tokens.samples.iter().enumerate() {
        record(sample, tokens.group_of(number) as u8, 1.0);
    }
    if tokens.samples.len() < FEW_SAMPLES {
        for (sample, group) in ECHO_GROUPS
            .iter()
            .flat_map(|&group| tokens.samples.iter().map(move |sample| (sample, group)))
        {
            record(sample, group, 1.0 / tokens.samples.len() as f32);
        }
    }
    base_texts(base).for_each(|(text, group)| record(text, group, BASE_WEIGHT));
    let mut records = job.coder.records;
    records
        .iter_mut()
        .for_each(|records| records.sort_by_key(|record| (record.symbol, record.group)));
    Ok(Trace { records, alphabets: Tree::ALL.map(|tree| model.alphabet(tree)) })
}

/// The plain strings in another model's text, each with its quotes and a group.
pub(super) fn base_texts(text: &[u8]) -> impl Iterator<Item = (&[u8], u8)> {
    let quotes: Vec<usize> = (0..text.len()).filter(|&index| text[index] == b'"').collect();
    (1..quotes.len()).filter_map(move |number| {
        let quoted = &text[quotes[number - 1]..=quotes[number]];
        let is_plain = |byte: &u8| (b' '..).contains(byte) && *byte != b'\\';
        let is_text = quoted[1].is_ascii_alphabetic() && quoted.iter().all(is_plain);
        is_text.then_some((quoted, BASE_GROUPS[number / 16 % 2]))
    })
}

impl Trace {
    pub(super) fn grow(&self, price: f32) -> [Shaped; TREES] {
        let mut grower = Grower::new(price);
        Tree::ALL.map(|tree| {
            let (features, alphabet) = (features_of(tree), self.alphabets[tree as usize]);
            let root = grower.grow(self.records[tree as usize].clone(), features.len(), alphabet);
            tables::shape(&root, tree, features, alphabet, price)
        })
    }
}

struct Recorder<'a> {
    lexicon: &'a Lexicon,
    records: [Vec<Record>; TREES],
    taken: [[usize; TREES]; 32],
    quota: usize,
    group: u8,
    weight: f32,
    has_time: bool,
}

impl Recorder<'_> {
    fn record(&mut self, tree: Tree, features: &Features, symbol: u16, weight: f32) {
        let taken = &mut self.taken[usize::from(self.group)][tree as usize];
        if *taken < self.quota {
            *taken += 1;
            let mut values = [0; WIDTH];
            values
                .iter_mut()
                .zip(features_of(tree))
                .for_each(|(value, &feature)| *value = features[feature]);
            self.records[tree as usize].push(Record::new(
                values,
                symbol,
                self.group,
                self.weight * weight,
            ));
        }
    }
}

impl Coder for Recorder<'_> {
    fn flag(&mut self, features: &Features, is_same: bool) {
        self.record(Tree::Same, features, is_same.into(), 1.0);
    }

    /// Messages come from other times than the samples, so a first time also counts for the other
    /// direction, and a long distance for its neighbours.
    fn symbol(&mut self, tree: Tree, features: &Features, symbol: u16) {
        // The base has words to teach, and no structure.
        if BASE_GROUPS.contains(&self.group) && tree == Tree::Value {
            return;
        }
        self.record(tree, features, symbol, 1.0);
        match tree {
            Tree::TimeForm if !self.has_time => self.record(tree, features, symbol ^ 1, 1.0),
            Tree::TimeDistance if !core::mem::replace(&mut self.has_time, true) && symbol > 4 => {
                for (neighbour, weight) in
                    (symbol - 2..).zip([0.2, 0.3, 0.0, 0.4, 0.3, 0.2, 0.1, 0.05, 0.05])
                {
                    if weight > 0.0 {
                        self.record(tree, features, neighbour, weight);
                    }
                }
            }
            _ => {}
        }
    }

    fn uniform(&mut self, _: u32, _: u32) {}

    fn clock(&self) -> u64 {
        0
    }

    fn knows_phrase(&self, number: usize) -> bool {
        self.lexicon.phrases[number].1 & !(1 << self.group) != 0
    }

    fn knows_text(&self, position: usize) -> bool {
        self.lexicon.origins[position] & !(1 << self.group) != 0
    }
}
