//! Turns JSON text into events.

use super::fault::{self, Lines};
use super::string::StringReader;
use crate::error::Place;
use crate::event::Role;
use crate::nesting::{Parent, Stack};
use crate::parse::{Parse, Status, Stop, Window};
use crate::{Error, Event, Limits, Number, Position, Sink, Text, number, scan};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const RECORD_SEPARATOR: u8 = 0x1E;

/// What comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expect {
    KeyOrEnd,
    Key,
    Colon,
    ValueOrEnd,
    Value,
    CommaOrEnd,
}

#[derive(Debug)]
pub(crate) struct Parser {
    limits: Limits,
    expect: Expect,
    parents: Stack<Parent>,
    lines: Lines,
    strings: StringReader,
    /// The start of a string that the last window ended in.
    open_string: Option<Place>,
    /// No number goes on beyond a window.
    has_whole_tokens: bool,
}

/// The parser's place in one window.
struct Cursor<'a> {
    window: Window<'a>,
    index: usize,
    expect: Expect,
}

impl Parser {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
            expect: Expect::Value,
            parents: Stack::default(),
            lines: Lines::default(),
            strings: StringReader::default(),
            open_string: None,
            has_whole_tokens: false,
        }
    }

    /// Starts on a new input, at line 1.
    pub(crate) fn reset(&mut self) {
        self.expect = Expect::Value;
        self.parents.clear();
        self.lines = Lines::default();
        self.open_string = None;
    }

    /// As [`feed`](Self::feed), from the start of a document.
    pub(crate) fn replay<S: Sink>(&mut self, text: &[u8], sink: &mut S) -> Result<(), Error> {
        self.reset();
        self.feed(text, sink)
    }

    /// Gives all events of `text`, however full the sink. `text` is no part of the caller's input,
    /// and ends where a token does.
    pub(crate) fn feed<S: Sink>(&mut self, text: &[u8], sink: &mut S) -> Result<(), Error> {
        struct Unpaced<'a, S>(&'a mut S);
        impl<S: Sink> Sink for Unpaced<'_, S> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
                self.0.event(event)
            }
        }
        self.has_whole_tokens = true;
        let window = Window { last: false, ..Window::whole(text) };
        self.parse(window, &mut Unpaced(sink)).map(drop).map_err(Error::unplaced)
    }

    /// Skips what may stand around a document: white space, byte-order marks and, in a
    /// `sequence`, RFC 7464 record separators. Returns the bytes skipped, and whether the byte
    /// after them is there and known to be none of those.
    pub(crate) fn skip_padding(&mut self, window: Window<'_>, sequence: bool) -> (usize, bool) {
        let mut cursor = Cursor { window, index: 0, expect: Expect::Value };
        while self.peek(&mut cursor).is_ok() {
            let rest = &window.bytes[cursor.index..];
            if rest.starts_with(BYTE_ORDER_MARK) {
                cursor.index += BYTE_ORDER_MARK.len();
                self.lines.skip(BYTE_ORDER_MARK.len());
            } else if sequence && rest[0] == RECORD_SEPARATOR {
                cursor.index += 1;
            } else {
                return (cursor.index, window.last || !BYTE_ORDER_MARK.starts_with(rest));
            }
        }
        (cursor.index, false)
    }

    pub(crate) fn is_between_documents(&self) -> bool {
        self.parents.depth() == 0 && self.expect == Expect::Value && self.open_string.is_none()
    }

    /// Keeps the count of columns right for a minified document that it does not get to see.
    pub(crate) fn skip_document(&mut self, text: &[u8]) {
        if !text.is_ascii() {
            self.lines.skip(scan::continuation_bytes(text));
        }
    }

    pub(crate) fn place(&self, offset: u64) -> Place {
        self.lines.place(offset)
    }

    /// The states follow each other in the order of the text, so that the usual path through a
    /// member runs straight down.
    #[inline(always)]
    fn run<S: Sink>(&mut self, cursor: &mut Cursor<'_>, sink: &mut S) -> Result<Status, Stop> {
        if let Some(start) = self.open_string.take() {
            let in_key = matches!(cursor.expect, Expect::Key | Expect::KeyOrEnd);
            let role = if in_key { Role::Key } else { Role::Value };
            self.rest_of_string(cursor.window, &mut cursor.index, start, role, sink)?;
            cursor.expect = if in_key { Expect::Colon } else { Expect::CommaOrEnd };
        }
        loop {
            if matches!(cursor.expect, Expect::Key | Expect::KeyOrEnd) {
                self.key(cursor, sink)?;
            }
            if cursor.expect == Expect::Colon {
                match self.peek_for(b':', cursor)? {
                    b':' => cursor.index += 1,
                    found => return Err(fault::unexpected(found, "`:`").into()),
                }
                cursor.expect = Expect::Value;
            }
            if matches!(cursor.expect, Expect::Value | Expect::ValueOrEnd) {
                self.value(cursor, sink)?;
            }
            while cursor.expect == Expect::CommaOrEnd {
                if self.parents.top == Parent::Root {
                    cursor.expect = Expect::Value;
                    return Ok(Status::Done);
                }
                self.comma_or_end(cursor, sink)?;
            }
            if sink.is_full() {
                return Ok(Status::Paused);
            }
        }
    }

    #[inline(always)]
    fn key<S: Sink>(&mut self, cursor: &mut Cursor<'_>, sink: &mut S) -> Result<(), Stop> {
        match self.peek_for(b'"', cursor)? {
            b'"' => {
                self.string(cursor, Role::Key, sink)?;
                cursor.expect = Expect::Colon;
            }
            b'}' if cursor.expect == Expect::KeyOrEnd => cursor.expect = Expect::CommaOrEnd,
            b'}' => return Err(fault::trailing_comma().into()),
            found => return Err(fault::unexpected(found, "a key in double quotes").into()),
        }
        Ok(())
    }

    #[inline(always)]
    fn value<S: Sink>(&mut self, cursor: &mut Cursor<'_>, sink: &mut S) -> Result<(), Stop> {
        let first = self.peek_for(b'"', cursor)?;
        if first == b'"' {
            self.string(cursor, Role::Value, sink)?;
            cursor.expect = Expect::CommaOrEnd;
            return Ok(());
        }
        cursor.expect = match first {
            b'{' => {
                cursor.emit(1, Event::StartObject, sink)?;
                self.parents.push(Parent::Object);
                Expect::KeyOrEnd
            }
            b'[' => {
                cursor.emit(1, Event::StartArray, sink)?;
                self.parents.push(Parent::Array);
                Expect::ValueOrEnd
            }
            b'-' | b'0'..=b'9' => {
                let digits = self.number(cursor.window, cursor.index)?;
                cursor.emit(digits.len(), Event::Number(Number::trusted(digits)), sink)?;
                Expect::CommaOrEnd
            }
            b't' => self.literal(cursor, b"true", Event::Bool(true), sink)?,
            b'f' => self.literal(cursor, b"false", Event::Bool(false), sink)?,
            b'n' => self.literal(cursor, b"null", Event::Null, sink)?,
            b']' if cursor.expect == Expect::ValueOrEnd => Expect::CommaOrEnd,
            b']' if self.parents.top == Parent::Array => return Err(fault::trailing_comma().into()),
            found => return Err(fault::unexpected(found, "a value").into()),
        };
        Ok(())
    }

    #[inline(always)]
    fn comma_or_end<S: Sink>(&mut self, cursor: &mut Cursor<'_>, sink: &mut S) -> Result<(), Stop> {
        let in_object = self.parents.top == Parent::Object;
        match self.peek_for(b',', cursor)? {
            b',' => {
                cursor.index += 1;
                cursor.expect = if in_object { Expect::Key } else { Expect::Value };
                return Ok(());
            }
            b'}' if in_object => cursor.emit(1, Event::EndObject, sink)?,
            b']' if !in_object => cursor.emit(1, Event::EndArray, sink)?,
            found => {
                let expected = if in_object { "`,` or `}`" } else { "`,` or `]`" };
                return Err(fault::unexpected(found, expected).into());
            }
        }
        self.parents.pop();
        Ok(())
    }

    /// As [`peek`](Self::peek), with one comparison if the `likely` byte is next.
    #[inline(always)]
    fn peek_for(&mut self, likely: u8, cursor: &mut Cursor<'_>) -> Result<u8, Stop> {
        if cursor.window.bytes.get(cursor.index) == Some(&likely) {
            Ok(likely)
        } else {
            self.peek(cursor)
        }
    }

    /// Moves to the next byte that is not white space, and returns it.
    #[inline(always)]
    fn peek(&mut self, cursor: &mut Cursor<'_>) -> Result<u8, Stop> {
        loop {
            let byte = *cursor.window.bytes.get(cursor.index).ok_or(Stop::Short)?;
            if byte > b' ' {
                return Ok(byte);
            }
            core::hint::cold_path();
            match byte {
                b' ' | b'\t' | b'\r' => {}
                b'\n' => self.lines.start_line(cursor.window.offset_of(cursor.index + 1)),
                _ => return Ok(byte),
            }
            cursor.index += 1;
        }
    }

    #[inline(always)]
    fn string<S: Sink>(
        &mut self,
        cursor: &mut Cursor<'_>,
        role: Role,
        sink: &mut S,
    ) -> Result<(), Stop> {
        let body = &cursor.window.bytes[cursor.index + 1..];
        let mut len = 0;
        if let Some(block) = body.first_chunk() {
            len = scan::verbatim_ascii_len_in(block);
            if block.get(len) == Some(&b'"') {
                return cursor.emit(len + 2, role.event(Text::short(block, len)), sink);
            }
        }
        len += scan::verbatim_ascii_len(&body[len..]);
        if body.get(len) == Some(&b'"') {
            return cursor.emit(len + 2, role.event(Text::trusted(&body[..len], true)), sink);
        }
        core::hint::cold_path();
        let start = self.lines.place(cursor.window.offset_of(cursor.index));
        let mut index = cursor.index + 1;
        self.strings.start();
        let outcome = self.rest_of_string(cursor.window, &mut index, start, role, sink);
        cursor.index = index;
        outcome
    }

    #[inline(never)]
    fn rest_of_string<S: Sink>(
        &mut self,
        window: Window<'_>,
        index: &mut usize,
        start: Place,
        role: Role,
        sink: &mut S,
    ) -> Result<(), Stop> {
        match self.strings.resume(window, index, &mut self.lines, &self.limits) {
            Ok(text) => {
                sink.reached(Position::of_byte(window.offset_of(*index)));
                sink.event(role.event(text)).map_err(|error| error.at(start).into())
            }
            Err(Stop::Fault(error)) => Err(error.at(start).into()),
            Err(Stop::Short) if window.last => {
                Err(Error::truncated("the JSON text ends inside this string").at(start).into())
            }
            Err(Stop::Short) => {
                self.open_string = Some(start);
                Err(Stop::Short)
            }
        }
    }

    #[inline(always)]
    fn number<'a>(&self, window: Window<'a>, start: usize) -> Result<&'a [u8], Stop> {
        let rest = &window.bytes[start..];
        let scanned = number::scan(rest);
        let (Ok(len) | Err(len)) = scanned;
        if len > self.limits.max_number {
            return Err(self.limits.number_too_long().into());
        }
        match (scanned, rest.get(len)) {
            (Ok(_), Some(b'0'..=b'9')) => Err(fault::invalid("a number has a leading zero").into()),
            (Ok(_), _) => self.check_end(window, start + len).map(|()| &rest[..len]),
            (Err(_), Some(&found)) => {
                Err(fault::unexpected(found, "a digit in this number").into())
            }
            (Err(_), None) => Err(Stop::Short),
        }
    }

    #[inline(always)]
    fn literal<S: Sink>(
        &self,
        cursor: &mut Cursor<'_>,
        word: &[u8],
        event: Event<'_>,
        sink: &mut S,
    ) -> Result<Expect, Stop> {
        let rest = &cursor.window.bytes[cursor.index..];
        if !rest.starts_with(word) {
            return Err(match word.starts_with(rest) {
                true => Stop::Short,
                false => fault::invalid("this word is not `true`, `false` or `null`").into(),
            });
        }
        if self.parents.top == Parent::Root {
            self.check_end(cursor.window, cursor.index + word.len())?;
        }
        cursor.emit(word.len(), event, sink)?;
        Ok(Expect::CommaOrEnd)
    }

    /// Checks that a number or word ends at `index`. At the root no comma follows that would
    /// show it, and `1-2` must not read as two documents.
    #[inline(always)]
    fn check_end(&self, window: Window<'_>, index: usize) -> Result<(), Stop> {
        let at_root = self.parents.top == Parent::Root;
        match window.bytes.get(index) {
            Some(&found) if at_root && found > b' ' => {
                Err(fault::unexpected(found, "white space after this value").into())
            }
            None if !(at_root && window.last || self.has_whole_tokens) => Err(Stop::Short),
            _ => Ok(()),
        }
    }
}

impl Cursor<'_> {
    /// Gives the event of the next `len` bytes, and moves past them if the sink takes it.
    #[inline(always)]
    fn emit<S: Sink>(&mut self, len: usize, event: Event<'_>, sink: &mut S) -> Result<(), Stop> {
        sink.reached(Position::of_byte(self.window.offset_of(self.index + len)));
        sink.event(event)?;
        self.index += len;
        Ok(())
    }
}

impl Parse for Parser {
    #[inline(never)]
    fn parse<S: Sink>(
        &mut self,
        window: Window<'_>,
        sink: &mut S,
    ) -> Result<(usize, Status), Error> {
        let mut cursor = Cursor { window, index: 0, expect: self.expect };
        let outcome = self.run(&mut cursor, sink);
        self.expect = cursor.expect;
        match outcome {
            Ok(status) => Ok((cursor.index, status)),
            Err(Stop::Short) if window.last => {
                let error = Error::truncated("the JSON text ends inside a document");
                Err(error.at(self.place(window.end())))
            }
            Err(Stop::Short) => Ok((cursor.index, Status::NeedInput)),
            Err(Stop::Fault(error)) => Err(error.at(self.place(window.offset_of(cursor.index)))),
        }
    }
}
