//! The decoder's state, and the small actions on it.

use std::ops::Range;

use super::model::Model;
use super::range::RangeDecoder;
use super::trees::{Feature, Features};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Member,
    Value,
    Item,
    Done,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Array,
    Object,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub(super) label: u16,
    pub(super) keys: [Option<usize>; 3],
}

pub(super) struct OpenContainer {
    pub(super) kind: Container,
    frame_before: Frame,
    features_before: Features,
}

#[derive(Clone)]
pub(super) struct Site {
    number: Option<u32>,
    pub(super) symbol: u16,
    pub(super) record: u16,
    pub(super) token: Option<Range<usize>>,
    pub(super) script: u64,
}

const EMPTY_SLOT: Site = Site { number: None, symbol: 65_535, record: 0, token: None, script: 0 };

pub(super) struct Decoder<'a> {
    pub(super) model: &'a Model,
    pub(super) coder: RangeDecoder<'a>,
    pub(super) features: Features,
    pub(super) output: Vec<u8>,
    max_output: usize,
    pub(super) history: Vec<u8>,
    pub(super) place: Place,
    pub(super) stack: Vec<OpenContainer>,
    pub(super) frame: Frame,
    slots: Vec<Site>,
    current_slot: usize,
    pub(super) recent: Vec<usize>,
    pub(super) time: u64,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(model: &'a Model, body: &'a [u8], max_output: usize) -> Option<Self> {
        Some(Decoder {
            model,
            coder: RangeDecoder::new(body)?,
            features: Features::default(),
            output: Vec::new(),
            max_output,
            history: Vec::new(),
            place: Place::Value,
            stack: Vec::new(),
            frame: Frame::default(),
            slots: vec![EMPTY_SLOT; 256],
            current_slot: 0,
            recent: Vec::new(),
            time: model.epoch as u64 * 86_400,
        })
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Option<()> {
        self.output.extend(bytes);
        self.history.extend(bytes);
        (self.output.len() <= self.max_output).then_some(())
    }

    pub(super) fn choose_site(&mut self) {
        let depth = u32::from(self.features[Feature::Depth]);
        let number = u32::from(self.frame.label) * 256 + depth * 4 + self.place as u32;
        self.current_slot = (number.wrapping_mul(0x9E37_79B1) >> 24) as usize;
        if self.site().number != Some(number) {
            *self.site() = Site { number: Some(number), ..EMPTY_SLOT };
        }
    }

    pub(super) fn site(&mut self) -> &mut Site {
        &mut self.slots[self.current_slot]
    }

    pub(super) fn site_token(&mut self) -> Option<Vec<u8>> {
        let span = self.site().token.clone()?;
        Some(self.history[span].to_vec())
    }

    pub(super) fn end_value(&mut self) {
        self.place = match self.stack.last().map(|open| open.kind) {
            Some(Container::Object) => Place::Member,
            Some(Container::Array) => Place::Item,
            None => Place::Done,
        };
    }

    pub(super) fn open(&mut self, kind: Container) {
        let (frame_before, features_before) = (self.frame, self.features);
        self.stack.push(OpenContainer { kind, frame_before, features_before });
        if kind == Container::Object {
            self.features.push(0, &[Feature::Key, Feature::Parent, Feature::Grandparent]);
            self.features.push(0, &[Feature::Kind, Feature::ParentKind]);
            let [first, second, _] = self.frame.keys;
            self.frame = Frame { label: 0, keys: [None, first, second] };
        }
        self.features[Feature::Before] = 0;
        self.features[Feature::Count] = 0;
        self.features[Feature::Depth] = self.stack.len().min(63) as u16;
        self.end_value();
    }

    pub(super) fn close(&mut self) -> Option<()> {
        let closed = self.stack.pop()?;
        self.frame = closed.frame_before;
        self.features.0[..8].copy_from_slice(&closed.features_before.0[..8]);
        self.end_value();
        Some(())
    }

    pub(super) fn set_key(&mut self, name: u16, label: u16, position: Option<usize>) {
        self.features.push(name, &[Feature::Key, Feature::Before]);
        self.frame.label = label;
        self.frame.keys[0] = position;
    }

    pub(super) fn forget(&mut self) {
        self.history.clear();
        self.slots.fill(EMPTY_SLOT);
        self.recent.clear();
        self.frame.keys = [None; 3];
        for open in &mut self.stack {
            open.frame_before.keys = [None; 3];
        }
    }
}
