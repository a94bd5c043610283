//! Readers push events and serde pulls them, so a short queue stands between the two.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use serde_core::Deserialize;

use super::de::Deserializer;
use crate::buffer::Buffer;
use crate::{Error, Event, Position, Reader, Sink, Status, Text};

/// A reader is paused at this many events, or this much text.
const MAX_EVENTS: usize = 256;
const MAX_TEXT: usize = 16 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    StartObject,
    EndObject,
    StartArray,
    EndArray,
    Key,
    String,
    Number,
    True,
    False,
    Null,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Queued {
    pub(super) kind: Kind,
    /// Whether its text lies in the input, or else in the queue.
    is_borrowed: bool,
    start: usize,
    end: usize,
    /// How far the input was read.
    reached: Position,
}

/// The text of an event, for as long as it lives.
#[derive(Clone, Copy)]
pub(super) enum Lent<'de, 'a> {
    Input(&'de str),
    Queue(&'a str),
}

impl<'a, 'de: 'a> Lent<'de, 'a> {
    #[inline(always)]
    pub(super) fn as_str(self) -> &'a str {
        match self {
            Self::Input(text) => text,
            Self::Queue(text) => text,
        }
    }
}

/// Takes events from a reader, a few at a time, and gives them to serde. Keep one for many
/// messages: it reuses its memory, unless a long string has made that large.
#[derive(Debug, Default)]
pub struct EventQueue {
    events: Vec<Queued>,
    /// The text of the events as it comes, and once they are all here, validated as one.
    arriving: Buffer,
    text: String,
    /// The addresses of the input. A sink sees no lifetime, so they tell what can be borrowed.
    input: Range<usize>,
    reached: Position,
}

impl EventQueue {
    /// Reads a new input that is all here, as far as the end of its first message.
    pub fn read_message<'de, T: Deserialize<'de>>(
        &mut self,
        reader: &mut Reader,
        message: &'de [u8],
    ) -> Result<T, Error> {
        reader.reset();
        let mut rest = message;
        let value = self.deserialize(message, |queue| reader.read(&mut rest, true, queue))?;
        value.ok_or_else(|| Error::truncated("the input is empty"))
    }

    /// Reads one message as a `T`. `fill` lets a reader go on with this queue as its sink, and
    /// returns any status but `NeedInput`. Text that lies in `input` is borrowed from there.
    ///
    /// The message is read to its end even if it does not fit `T`. `None` means that there is none.
    pub fn deserialize<'de, T: Deserialize<'de>>(
        &mut self,
        input: &'de [u8],
        mut fill: impl FnMut(&mut Self) -> Result<Status, Error>,
    ) -> Result<Option<T>, Error> {
        let mut events = Events::new(self, input, &mut fill);
        events.refill()?;
        if events.status == Some(Status::Exhausted) {
            return Ok(None);
        }
        let mut deserializer = Deserializer::new(events);
        let value = T::deserialize(&mut deserializer);
        let value = deserializer.into_events().finish(value);
        if self.text.capacity() > 4 * MAX_TEXT {
            *self = Self::default();
        }
        value.map(Some)
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, is_borrowed: bool, Range { start, end }: Range<usize>) {
        self.events.push(Queued { kind, is_borrowed, start, end, reached: self.reached });
    }

    #[inline(always)]
    fn push_text(&mut self, kind: Kind, text: Text<'_>) {
        let (address, start) = (text.as_bytes().as_ptr().addr(), self.arriving.len());
        if self.input.start <= address && address + text.len() <= self.input.end {
            let start = address - self.input.start;
            return self.push(kind, true, start..start + text.len());
        }
        match text.block() {
            Some(block) => {
                self.arriving.room(block.len()).copy_from_slice(block);
                self.arriving.advance(text.len());
            }
            None => self.arriving.extend(text.as_bytes()),
        }
        self.push(kind, false, start..start + text.len());
    }
}

impl Sink for EventQueue {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::StartObject => self.push(Kind::StartObject, false, 0..0),
            Event::EndObject => self.push(Kind::EndObject, false, 0..0),
            Event::StartArray => self.push(Kind::StartArray, false, 0..0),
            Event::EndArray => self.push(Kind::EndArray, false, 0..0),
            Event::Key(text) => self.push_text(Kind::Key, text),
            Event::String(text) => self.push_text(Kind::String, text),
            Event::Number(number) => {
                let start = self.arriving.len();
                self.arriving.extend(number.as_bytes());
                self.push(Kind::Number, false, start..self.arriving.len());
            }
            Event::Bool(value) => {
                self.push(if value { Kind::True } else { Kind::False }, false, 0..0)
            }
            Event::Null => self.push(Kind::Null, false, 0..0),
        }
        Ok(())
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.events.len() >= MAX_EVENTS || self.arriving.len() >= MAX_TEXT
    }

    #[inline(always)]
    fn reached(&mut self, position: Position) {
        self.reached = position;
    }
}

#[inline(never)]
fn borrow(input: &[u8], span: Range<usize>) -> &str {
    Text::trusted(input.get(span).unwrap_or_default(), false).as_str()
}

/// The events of one message, to be pulled.
pub(super) struct Events<'de, 'a> {
    queue: &'a mut EventQueue,
    input: &'de [u8],
    fill: &'a mut dyn FnMut(&mut EventQueue) -> Result<Status, Error>,
    next: usize,
    /// `None` once the reader has failed. Its error is kept, since a type may ignore it.
    status: Option<Status>,
    failure: Option<Error>,
}

impl<'de, 'a> Events<'de, 'a> {
    fn new(
        queue: &'a mut EventQueue,
        input: &'de [u8],
        fill: &'a mut dyn FnMut(&mut EventQueue) -> Result<Status, Error>,
    ) -> Self {
        let addresses = input.as_ptr_range();
        queue.input = addresses.start.addr()..addresses.end.addr();
        queue.events.clear();

        Self { queue, input, fill, next: 0, status: Some(Status::Paused), failure: None }
    }

    #[inline(always)]
    pub(super) fn peek(&mut self) -> Result<Kind, Error> {
        loop {
            match self.queue.events.get(self.next) {
                Some(event) => return Ok(event.kind),
                None => self.refill()?,
            }
        }
    }

    /// Moves past the event that [`peek`](Self::peek) has shown.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.next += 1;
    }

    /// As [`advance`](Self::advance), and gives the event's text.
    #[inline(always)]
    pub(super) fn take_text(&mut self) -> Lent<'de, '_> {
        let Queued { is_borrowed, start, end, .. } = self.queue.events[self.next];
        self.next += 1;
        match is_borrowed {
            true => Lent::Input(borrow(self.input, start..end)),
            false => Lent::Queue(self.queue.text.get(start..end).unwrap_or_default()),
        }
    }

    #[inline(never)]
    fn refill(&mut self) -> Result<(), Error> {
        if mem::take(&mut self.status) != Some(Status::Paused) {
            let overrun = || Error::usage("the type asks for more than the document has");
            return Err(self.failure.get_or_insert_with(overrun).clone());
        }
        let queue = &mut *self.queue;
        self.next = 0;
        queue.events.clear();
        queue.arriving.truncate(0);
        self.status = Some((self.fill)(queue).inspect_err(|error| {
            queue.events.clear();
            self.failure = Some(error.clone());
        })?);
        queue.text.clear();
        queue.text.push_str(Text::trusted(queue.arriving.as_slice(), false).as_str());
        Ok(())
    }

    /// Reads the rest of the message. A fault in it explains more than any mismatch.
    fn finish<T>(mut self, value: Result<T, Error>) -> Result<T, Error> {
        let value =
            value.map_err(|error| match self.queue.events.get(self.next.saturating_sub(1)) {
                Some(event) => error.at_byte(event.reached.last_byte()),
                None => error,
            });
        while self.status == Some(Status::Paused) {
            self.refill()?;
        }
        self.failure.map_or(value, Err)
    }
}
