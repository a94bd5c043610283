//! Where a key or string stands while it is spelled, and how each operation moves it on.

use super::copy::Source;
use super::features::Feature::*;
use super::features::Features;
use super::state::State;
use super::symbols::op;

/// How many spelled texts a copy can name by their rank.
pub(super) const RECENT: usize = 32;
const MAX_LENGTH_FEATURE: usize = 63;

// The values of `Op`, below those of the operations.
const AT_START: u16 = 0;
const AFTER_BYTE: u16 = 1;

const CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'0'..=b'9' => 1,
            b'a'..=b'f' => 2,
            b'g'..=b'z' => 3,
            b'A'..=b'Z' => 4,
            b' ' => 5,
            0x80.. => 6,
            _ => 7,
        };
        byte += 1;
    }
    classes
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Spelling {
    /// Where the text starts in the history, after any quote.
    pub(super) start: usize,
    /// The rest of the latest source that was not used up, and the end of the history back then.
    pub(super) template: Option<(Source, usize)>,
    /// The steps that are still to come of the site's last text, and those of this one.
    echo: u64,
    script: u64,
    steps: u32,
}

impl Spelling {
    #[inline(always)]
    pub(super) fn begin(state: &mut State, start: usize) -> Self {
        let template = Self::site_source(state).map(|source| (source, start));
        let (echo, features) = (state.memory.site().script, &mut state.features);
        for feature in [Byte2, Byte3, Classes, Length] {
            features[feature] = 0;
        }
        (features[Byte1], features[Op], features[Echo]) =
            (b'"'.into(), AT_START, echo as u8 as u16);
        Self { start, template, echo, script: 0, steps: 0 }
    }

    /// The text that was last spelled at this site.
    #[inline(always)]
    pub(super) fn site_source(state: &mut State) -> Option<Source> {
        let token = state.memory.site().token();
        (!token.is_empty()).then_some(Source::History(token.start + 1))
    }

    #[inline(always)]
    pub(super) fn byte(&mut self, features: &mut Features, byte: u8) {
        if features[Op] != AFTER_BYTE {
            self.note_op(features, AFTER_BYTE);
        }
        note_byte(features, byte);
        features[Length] = (features[Length] + 1).min(MAX_LENGTH_FEATURE as u16);
    }

    /// Notes any operation but a byte, before its arguments are coded.
    #[inline(always)]
    pub(super) fn op(&mut self, features: &mut Features, symbol: u16) {
        self.note_op(features, symbol - op::END + 2);
        features[Argument] = 0;
    }

    #[inline(always)]
    fn note_op(&mut self, features: &mut Features, step: u16) {
        features[Op] = step;
        self.step(features, step);
    }

    /// Notes the symbol of a rank among the recent texts, or of a length.
    #[inline(always)]
    pub(super) fn argument(&mut self, features: &mut Features, symbol: u16) {
        features[Argument] = symbol;
        self.step(features, symbol + 32);
    }

    #[inline(always)]
    fn step(&mut self, features: &mut Features, step: u16) {
        self.script |= u64::from(step as u8).unbounded_shl(8 * self.steps);
        self.steps = (self.steps + 1).min(8);
        self.echo >>= 8;
        features[Echo] = (self.echo as u8).into();
    }

    /// Notes the `len` bytes that an operation has added to `history`.
    #[inline(always)]
    pub(super) fn added(&mut self, features: &mut Features, history: &[u8], len: usize) {
        let added = &history[history.len() - len..];
        match added.last_chunk::<4>() {
            Some(last) => last.iter().for_each(|&byte| note_byte(features, byte)),
            None => added.iter().for_each(|&byte| note_byte(features, byte)),
        }
        features[Length] = (history.len() - self.start).min(MAX_LENGTH_FEATURE) as u16;
    }

    /// Notes that a copy has taken `len` of the `available` bytes of `source`.
    #[inline(always)]
    pub(super) fn copied(&mut self, source: Source, len: usize, available: usize, end: usize) {
        if len < available {
            self.template = Some((source.skip(len), end));
        }
    }

    #[inline(always)]
    pub(super) fn end(self, state: &mut State) {
        state.memory.site().script = self.script;
        state.add_recent(self.start);
    }
}

#[inline(always)]
fn note_byte(features: &mut Features, byte: u8) {
    let class = u16::from(CLASSES[usize::from(byte)]);
    features[Classes] = (features[Classes] << 3 | class) & 0xFFF;
    features.shift([Byte1, Byte2, Byte3], byte.into());
}
