//! Turns events into indented JSON text.

use super::Writer;
use crate::buffer::{Buffer, Emit};
use crate::{Error, Event, Sink};

const INDENT: usize = 2;

/// Writes JSON with one member or item a line.
#[derive(Debug, Default)]
pub(crate) struct PrettyWriter {
    tokens: Writer,
    depth: usize,
    previous: Previous,
}

#[derive(Clone, Copy, Debug, Default)]
enum Previous {
    #[default]
    Nothing,
    Opening,
    Key,
    Value,
}

impl PrettyWriter {
    fn new_line(&mut self) {
        let (out, len) = (self.tokens.buffer(), self.depth * INDENT);
        out.push(b'\n');
        out.room(len).fill(b' ');
        out.advance(len);
    }
}

impl Sink for PrettyWriter {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let closes = matches!(event, Event::EndObject | Event::EndArray);
        self.depth -= usize::from(closes);
        match (self.previous, closes) {
            (Previous::Nothing, _) | (Previous::Opening, true) => {}
            (Previous::Key, _) => self.tokens.buffer().push(b' '),
            (Previous::Opening, false) | (Previous::Value, true) => self.new_line(),
            (Previous::Value, false) => {
                self.tokens.buffer().push(b',');
                self.new_line();
            }
        }
        self.previous = match event {
            Event::StartObject | Event::StartArray => {
                self.depth += 1;
                Previous::Opening
            }
            Event::Key(_) => Previous::Key,
            _ => Previous::Value,
        };
        // Each token is written as if it came first, since the commas are ours.
        self.tokens.start();
        self.tokens.event(event)
    }

    fn is_full(&self) -> bool {
        self.tokens.is_full()
    }
}

impl Emit for PrettyWriter {
    fn buffer(&mut self) -> &mut Buffer {
        self.tokens.buffer()
    }

    fn bytes(&self) -> &[u8] {
        self.tokens.bytes()
    }

    fn start(&mut self) {
        self.depth = 0;
        self.previous = Previous::Nothing;
    }
}
