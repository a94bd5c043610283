//! Turns events into CBOR.

use super::head::{self, ARRAY, BREAK, FALSE, INDEFINITE, MAP, NULL, ONE_BYTE, TEXT, TRUE};
use super::write_number;
use crate::buffer::{Buffer, Emit};
use crate::compaction::{Term, TermSink};
use crate::event::Role;
use crate::nesting::Stack;
use crate::{Error, Event, Sink, Text, scan};

/// A container is held back until its length is known, unless it grows beyond this. Its size
/// alone decides, so the bytes do not depend on when the writer is drained.
const MAX_HELD: u64 = 8 << 20;

/// An open array or map.
#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    /// Where its head stands in all output so far.
    start: u64,
    values: u64,
}

/// Writes the preferred serialization, with definite lengths for all but huge containers.
#[derive(Debug, Default)]
pub(crate) struct Writer {
    out: Buffer,
    /// The output that has left the buffer.
    discarded: u64,
    frames: Stack<Frame>,
    round_floats: bool,
}

impl Writer {
    pub(crate) fn new(round_floats: bool) -> Self {
        Self { round_floats, ..Self::default() }
    }

    #[inline(always)]
    fn written(&self) -> u64 {
        self.discarded + self.out.len() as u64
    }

    /// The head says "indefinite" until the end shows better.
    #[inline(always)]
    fn open(&mut self, major: u8) {
        self.frames.push(Frame { start: self.written(), values: 0 });
        self.out.push(major | INDEFINITE);
    }

    #[inline(always)]
    fn close(&mut self, major: u8) {
        let Frame { start, values } = self.frames.pop();
        if self.written() - start > MAX_HELD {
            return self.out.push(BREAK);
        }
        let at = (start - self.discarded) as usize;
        if values < ONE_BYTE.into() {
            self.out.set(at, major | values as u8);
        } else {
            let mut bytes = [0; head::MAX_LEN];
            let len = head::encode(major, values, &mut bytes);
            self.out.widen(at, &bytes[..len]);
        }
    }

    #[inline(always)]
    fn text(&mut self, text: Text<'_>) {
        if text.len() < ONE_BYTE.into() {
            let room = self.out.room(ONE_BYTE.into());
            room[0] = TEXT | text.len() as u8;
            match text.block() {
                Some(block) => room[1..=block.len()].copy_from_slice(block),
                None => scan::copy(&mut room[1..], text.as_bytes()),
            }
            self.out.advance(1 + text.len());
        } else {
            head::write(&mut self.out, TEXT, text.len() as u64);
            self.out.extend(text.as_bytes());
        }
    }
}

impl Sink for Writer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::StartObject => self.open(MAP),
            Event::StartArray => self.open(ARRAY),
            Event::EndObject => self.close(MAP),
            Event::EndArray => self.close(ARRAY),
            Event::Key(text) | Event::String(text) => self.text(text),
            Event::Number(number) => write_number::write(&mut self.out, number, self.round_floats)?,
            Event::Bool(value) => self.out.push(if value { TRUE } else { FALSE }),
            Event::Null => self.out.push(NULL),
        }
        if !matches!(event, Event::StartObject | Event::StartArray | Event::Key(_)) {
            self.frames.top.values += 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.out.is_full()
    }
}

impl TermSink for Writer {
    #[inline(always)]
    fn term(&mut self, role: Role, _: usize, term: Term) -> Result<(), Error> {
        let room = self.out.room(1 + term.0.len());
        room[0] = TEXT | term.len() as u8;
        room[1..].copy_from_slice(&term.0);
        self.out.advance(1 + term.len());
        self.frames.top.values += u64::from(role == Role::Value);
        Ok(())
    }
}

impl Emit for Writer {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    fn bytes(&self) -> &[u8] {
        self.out.as_slice()
    }

    fn start(&mut self) {
        self.frames.clear();
    }

    fn settled(&self) -> usize {
        let written = self.written();
        let held = self.frames.frames().find(|frame| written - frame.start <= MAX_HELD);
        (held.map_or(written, |frame| frame.start) - self.discarded) as usize
    }

    fn discard(&mut self, len: usize) {
        self.discarded += len as u64;
        self.out.discard(len);
    }
}
