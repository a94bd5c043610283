//! Keeps the events of a block until their turn comes.

use alloc::vec::Vec;

use super::Channel;
use crate::buffer::Buffer;
use crate::{Event, Number, Text};

const MAX_KEPT: usize = 64 * 1024;

#[derive(Clone, Copy, Debug)]
enum Mark {
    StartObject,
    EndObject,
    StartArray,
    EndArray,
    Key,
    String,
    Number,
    Bool(bool),
    Null,
    Deferred(Channel),
}

#[derive(Clone, Copy, Debug)]
struct Token {
    mark: Mark,
    is_verbatim: bool,
    /// The bytes of input that it took, before any compression.
    cost: u32,
    len: usize,
}

pub(super) enum Played<'a> {
    Event(Event<'a>, u32),
    /// The next event of this channel belongs here.
    Deferred(Channel),
}

#[derive(Debug, Default)]
pub(super) struct Tape {
    tokens: Vec<Token>,
    text: Buffer,
    played_tokens: usize,
    played_text: usize,
}

impl Tape {
    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn is_played(&self) -> bool {
        self.played_tokens == self.tokens.len()
    }

    pub(super) fn record(&mut self, event: Event<'_>, cost: u32) {
        let none = Text::trusted(b"", true);
        let (mark, text) = match event {
            Event::StartObject => (Mark::StartObject, none),
            Event::EndObject => (Mark::EndObject, none),
            Event::StartArray => (Mark::StartArray, none),
            Event::EndArray => (Mark::EndArray, none),
            Event::Key(text) => (Mark::Key, text),
            Event::String(text) => (Mark::String, text),
            Event::Number(number) => (Mark::Number, Text::trusted(number.as_bytes(), true)),
            Event::Bool(value) => (Mark::Bool(value), none),
            Event::Null => (Mark::Null, none),
        };
        self.text.extend(text.as_bytes());
        self.tokens.push(Token { mark, is_verbatim: text.is_verbatim(), cost, len: text.len() });
    }

    pub(super) fn defer(&mut self, channel: Channel) {
        self.tokens.push(Token {
            mark: Mark::Deferred(channel),
            is_verbatim: true,
            cost: 0,
            len: 0,
        });
    }

    pub(super) fn play(&mut self) -> Option<Played<'_>> {
        let token = *self.tokens.get(self.played_tokens)?;
        let bytes = &self.text.as_slice()[self.played_text..][..token.len];
        self.played_tokens += 1;
        self.played_text += token.len;
        let event = match token.mark {
            Mark::StartObject => Event::StartObject,
            Mark::EndObject => Event::EndObject,
            Mark::StartArray => Event::StartArray,
            Mark::EndArray => Event::EndArray,
            Mark::Key => Event::Key(Text::trusted(bytes, token.is_verbatim)),
            Mark::String => Event::String(Text::trusted(bytes, token.is_verbatim)),
            Mark::Number => Event::Number(Number::trusted(bytes)),
            Mark::Bool(value) => Event::Bool(value),
            Mark::Null => Event::Null,
            Mark::Deferred(channel) => return Some(Played::Deferred(channel)),
        };
        Some(Played::Event(event, token.cost))
    }

    /// Frees a long tape, or each channel in turn could keep the memory of a whole block.
    pub(super) fn clear(&mut self) {
        if self.tokens.len() * size_of::<Token>() + self.text.len() > MAX_KEPT {
            *self = Self::default();
        }
        self.tokens.clear();
        self.text.truncate(0);
        (self.played_tokens, self.played_text) = (0, 0);
    }
}
