//! Swaps keys, strings and `@context` values for their terms.

use alloc::sync::Arc;

use super::term::{self, Reading};
use super::{Lookup, SEPARATOR, TermSink};
use crate::buffer::{Buffer, Emit};
use crate::context::{JSON_MARK, Terms};
use crate::event::Role;
use crate::{Context, Error, Event, Limits, Sink, Text, json, scan};

const CONTEXT_KEY: &[u8] = b"@context";

/// Compacts events on their way to the writer `W`.
#[derive(Debug)]
pub(crate) struct Compactor<W> {
    strings: StringCompactor<W>,
    /// `Some` from an `@context` key to the end of its value, with the containers open in it.
    held_depth: Option<usize>,
    /// The value so far, spelled as the context would list it.
    held: json::Writer,
    longest_json: usize,
    replayer: json::Parser,
}

impl<W: Emit + TermSink> Compactor<W> {
    pub(crate) fn new(context: &Context, next: W) -> Self {
        let (terms, lookup) = (context.terms().clone(), context.lookup());
        Self {
            longest_json: lookup.longest_json,
            strings: StringCompactor { terms, lookup, joined: Buffer::default(), next },
            held_depth: None,
            held: json::Writer::default(),
            replayer: json::Parser::new(Limits::NONE),
        }
    }

    /// Holds back a value for as long as it may still turn out to be a known one. Returns
    /// whether it took the event.
    #[inline(always)]
    fn hold(&mut self, depth: usize, event: Event<'_>) -> Result<bool, Error> {
        let (depth, len) = match event {
            Event::StartObject | Event::StartArray => (depth + 1, 1),
            _ if depth == 0 => return self.release().map(|()| false),
            Event::EndObject | Event::EndArray => (depth - 1, 1),
            Event::Key(text) | Event::String(text) => (depth, text.len()),
            _ => (depth, 1),
        };
        if self.held.buffer().len() + len > self.longest_json {
            return self.release().map(|()| false);
        }
        self.held.event(event)?;
        self.held_depth = Some(depth);
        if depth == 0 {
            self.end_held_value()?;
        }
        Ok(true)
    }

    fn start_holding(&mut self) {
        self.held_depth = Some(0);
        self.held.start();
        self.held.buffer().truncate(0);
        self.held.buffer().push(JSON_MARK);
    }

    #[inline(never)]
    fn end_held_value(&mut self) -> Result<(), Error> {
        let StringCompactor { terms, lookup, next, .. } = &mut self.strings;
        let entry = Text::trusted(self.held.buffer().as_slice(), false);
        match lookup.values.find(entry, |index| terms.values.bytes(index as usize)) {
            Ok(index) => {
                self.held_depth = None;
                next.term(Role::Value, index as usize, lookup.terms[index as usize])
            }
            Err(_) => self.release(),
        }
    }

    #[inline(never)]
    fn release(&mut self) -> Result<(), Error> {
        self.held_depth = None;
        self.replayer.replay(&self.held.buffer().as_slice()[1..], &mut self.strings)
    }
}

impl<W: Emit + TermSink> Sink for Compactor<W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        if let Some(depth) = self.held_depth
            && self.hold(depth, event)?
        {
            return Ok(());
        }
        if matches!(event, Event::Key(key) if key.as_bytes() == CONTEXT_KEY) {
            self.start_holding();
        }
        self.strings.event(event)
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.strings.next.is_full()
    }
}

impl<W: Emit + TermSink> Emit for Compactor<W> {
    fn buffer(&mut self) -> &mut Buffer {
        self.strings.next.buffer()
    }

    fn bytes(&self) -> &[u8] {
        self.strings.next.bytes()
    }

    fn start(&mut self) {
        self.held_depth = None;
        self.strings.next.start();
    }

    fn finish(&mut self) {
        self.strings.next.finish();
    }

    fn settled(&self) -> usize {
        self.strings.next.settled()
    }

    fn discard(&mut self, len: usize) {
        self.strings.next.discard(len);
    }
}

/// The part of compaction that sees one key or string at a time.
#[derive(Debug)]
struct StringCompactor<W> {
    terms: Terms,
    lookup: Arc<Lookup>,
    joined: Buffer,
    next: W,
}

impl<W: TermSink> StringCompactor<W> {
    #[inline(always)]
    fn text(&mut self, role: Role, text: Text<'_>) -> Result<(), Error> {
        let table = self.terms.table(role);
        let index = if role == Role::Key { &self.lookup.keys } else { &self.lookup.values };
        match index.find(text, |index| table.bytes(index as usize)) {
            Ok(index) => self.next.term(role, index as usize, self.lookup.terms[index as usize]),
            Err(_) => {
                let compact =
                    unknown(text, table.len(), &self.terms, &self.lookup, &mut self.joined);
                self.next.event(role.event(compact))
            }
        }
    }
}

/// Compacts text that none of `entries` entries equals.
#[inline(always)]
fn unknown<'a>(
    text: Text<'a>,
    entries: usize,
    terms: &Terms,
    lookup: &Lookup,
    joined: &'a mut Buffer,
) -> Text<'a> {
    let bytes = text.as_bytes();
    let prefix = lookup.prefix(bytes, &terms.prefixes);
    let (term, term_len, len) = match prefix.map(|(index, len)| (lookup.terms[index], len)) {
        Some((term, len)) if len > term.len() => (term.0, term.len(), len),
        _ if term::parse(bytes, entries).is_none()
            && matches!(term::split(bytes, terms.prefixes.len()), Reading::Itself) =>
        {
            return text;
        }
        _ => (Default::default(), 0, 0),
    };
    let rest = &bytes[len..];
    let room = joined.room(term.len() + 1 + rest.len());
    room[..term.len()].copy_from_slice(&term);
    room[term_len] = SEPARATOR;
    scan::copy(&mut room[term_len + 1..], rest);
    Text::trusted(&room[..term_len + 1 + rest.len()], text.is_verbatim())
}

impl<W: TermSink> Sink for StringCompactor<W> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::Key(text) => self.text(Role::Key, text),
            Event::String(text) => self.text(Role::Value, text),
            _ => self.next.event(event),
        }
    }
}
