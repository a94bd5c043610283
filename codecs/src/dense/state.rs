//! Where a message stands between two symbols, and how each symbol moves it on.

use alloc::vec::Vec;
use core::ops::Range;

use super::features::Feature::{self, *};
use super::features::{Features, Local};
use super::memory;
use super::model::shape::{self, Shape};
use super::model::{Phrase, Register};
use super::spelling::RECENT;
use super::symbols::Tree;

/// The name of every key that is spelled out. 0 is no key.
pub(super) const UNKNOWN_NAME: u16 = 1;
const MAX_DEPTH_FEATURE: usize = 63;
const MAX_COUNT: u16 = 15;

/// What comes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Place {
    /// A key, or the end of an object.
    Member,
    /// The value of a member or of the document.
    #[default]
    Value,
    /// A value in an array, or its end.
    Item,
    /// Nothing: the document is whole.
    Done,
}

impl Place {
    #[inline(always)]
    pub(super) fn tree(self) -> Tree {
        match self {
            Self::Member => Tree::Member,
            Self::Value | Self::Done => Tree::Value,
            Self::Item => Tree::Item,
        }
    }
}

/// What belongs to one container, besides its features.
#[derive(Clone, Copy, Debug)]
struct Frame {
    /// What follows a value.
    between: Place,
    /// What it and the three around it are, as a [`Shape`] says it.
    containers: u8,
    /// The latest key's name, or a hash of its text or of the item before.
    key: u16,
    /// Where the latest keys of this object and the two around it start in the history, or 0.
    keys: [u32; 3],
}

impl Default for Frame {
    fn default() -> Self {
        Self { between: Place::Done, containers: 0, key: 0, keys: [0; 3] }
    }
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub(super) features: Features,
    pub(super) place: Place,
    pub(super) memory: memory::Memory,
    frame: Frame,
    outer: Vec<(Frame, Local)>,
    /// Where the latest spelled texts start in the history, in a ring.
    recent: [u32; RECENT],
    spelled: usize,
    /// The latest timestamp.
    pub(super) time: u64,
}

impl State {
    pub(super) fn start(&mut self, epoch: u64) {
        (self.features, self.place, self.frame) = Default::default();
        self.outer.clear();
        self.time = epoch;
        self.forget();
    }

    /// Drops all that points into the history.
    pub(super) fn forget(&mut self) {
        self.memory.forget();
        self.spelled = 0;
        self.frame.keys = [0; 3];
        self.outer.iter_mut().for_each(|(frame, _)| frame.keys = [0; 3]);
    }

    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.outer.len()
    }

    /// The symbol that the message's own past suggests.
    #[inline(always)]
    pub(super) fn recall(&mut self) -> Option<u16> {
        let (key, depth) = (u32::from(self.frame.key), u32::from(self.features[Depth]));
        let site = self.memory.enter(key << 8 | depth << 2 | self.place as u32);
        self.features[Feature::Place] = self.place as u16;
        (self.features[Remembered], self.features[Memory]) = (site.symbol, site.record.into());
        (site.record & 7 != 0).then_some(site.symbol)
    }

    /// Whether a phrase can come here.
    #[inline(always)]
    pub(super) fn admits(&self, shape: Shape) -> bool {
        const FIRSTS: u32 = u32::from_le_bytes([
            shape::KEY | shape::CLOSING,
            shape::VALUE,
            shape::VALUE | shape::CLOSING,
            0,
        ]);
        let firsts = (FIRSTS >> (8 * self.place as u32)) as u8;
        (shape.first & !firsts) | (shape.within & !self.frame.containers) == 0
    }

    /// What every symbol does, before its own effect.
    #[inline(always)]
    pub(super) fn note_symbol(&mut self, symbol: u16) {
        self.memory.site().learn(symbol);
        self.features.shift([Last, SecondLast], symbol);
        let count = self.features[Count] + u16::from(self.place != Place::Value);
        self.features[Count] = count.min(MAX_COUNT);
        if self.place == Place::Item {
            self.features[Before] = symbol;
            self.frame.key = self.features[Key] ^ symbol.rotate_left(7) ^ 0x8000;
        }
    }

    #[inline(always)]
    pub(super) fn open(&mut self, is_object: bool) {
        self.outer.push((self.frame, self.features.local()));
        self.frame.between = if is_object { Place::Member } else { Place::Item };
        self.frame.containers =
            self.frame.containers << 2 | if is_object { shape::OBJECT } else { shape::ARRAY };
        if is_object {
            self.features.shift([Key, Parent, Grandparent], 0);
            self.features.shift([Kind, ParentKind], 0);
            let [own, parent, _] = self.frame.keys;
            (self.frame.key, self.frame.keys) = (0, [0, own, parent]);
        }
        (self.features[Before], self.features[Count]) = (0, 0);
        self.features[Depth] = self.depth().min(MAX_DEPTH_FEATURE) as u16;
        self.end_value();
    }

    #[inline(always)]
    pub(super) fn close(&mut self) {
        let (frame, local) = self.outer.pop().unwrap_or_default();
        self.frame = frame;
        self.features.restore(local);
        self.end_value();
    }

    #[inline(always)]
    pub(super) fn end_value(&mut self) {
        self.place = self.frame.between;
    }

    /// Takes a phrase that starts at `start` in the history, and whose text has a last byte.
    #[inline(always)]
    pub(super) fn phrase(&mut self, phrase: Phrase<'_>, start: usize, last_byte: u8) {
        let Shape { closes, key, mut opens, .. } = phrase.shape();
        (0..closes).for_each(|_| self.close());
        if phrase.name(0) != 0 {
            let text = if key == shape::NO_KEY { 0 } else { start + usize::from(key) + 1 };
            self.set_key(phrase.name(0), phrase.name(0), text);
        }
        let mut objects = 0;
        while opens > 1 {
            self.open(opens & 1 == 1);
            if opens & 1 == 1 {
                objects += 1;
                (self.features[Key], self.frame.key) = (phrase.name(objects), phrase.name(objects));
            }
            opens >>= 1;
        }
        self.place = if last_byte == b':' { Place::Value } else { self.frame.between };
        match phrase.register() {
            Register::None => {}
            Register::Kind => self.features[Kind] = phrase.mark(),
            Register::Scale => self.features[Scale] = phrase.mark(),
            Register::Topic => self.features.shift([Topic, TopicBefore], phrase.mark()),
        }
    }

    /// Takes a key, string or number that is no phrase, and lies at `token` in `history`.
    #[inline(always)]
    pub(super) fn token(&mut self, history: &[u8], token: Range<usize>) {
        if self.place == Place::Member {
            let mix = |hash: u16, &byte: &u8| hash.wrapping_mul(31).wrapping_add(byte.into());
            self.set_key(UNKNOWN_NAME, history[token.clone()].iter().fold(0, mix), token.start + 1);
            self.place = Place::Value;
        } else {
            self.end_value();
        }
        self.memory.site().set_token(token);
    }

    #[inline(always)]
    fn set_key(&mut self, name: u16, key: u16, text: usize) {
        self.features.shift([Key, Before], name);
        self.frame.key = key;
        self.frame.keys[0] = text as u32;
    }

    /// Where the text of the latest key starts, in the object that is `level` out.
    #[inline(always)]
    pub(super) fn key_start(&self, level: usize) -> Option<usize> {
        self.frame.keys.get(level).map(|&start| start as usize).filter(|&start| start > 0)
    }

    #[inline(always)]
    pub(super) fn add_recent(&mut self, start: usize) {
        self.recent[self.spelled % RECENT] = start as u32;
        self.spelled += 1;
    }

    /// Where a spelled text starts; the latest has rank 0.
    #[inline(always)]
    pub(super) fn recent_start(&self, rank: usize) -> Option<usize> {
        let index = self.spelled.checked_sub(rank + 1).filter(|_| rank < RECENT)?;
        Some(self.recent[index % RECENT] as usize)
    }
}
