//! Turns CBOR into events.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::binary::Spelling;
use super::head::{
    ARRAY, BREAK, BYTES, DECIMAL_FRACTION, DOUBLE, FALSE, HALF, Head, MAP, NEGATIVE,
    NEGATIVE_BIGNUM, NULL, ONE_BYTE, POSITIVE_BIGNUM, SIMPLE, SINGLE, TAG, TEXT, TRUE, UNDEFINED,
    UNSIGNED,
};
use super::read_number::{self, no_json_value};
use crate::buffer::Buffer;
use crate::compaction::MAX_GROWTH;
use crate::event::Role;
use crate::nesting::{Parent, Stack};
use crate::parse::{Parse, Status, Stop, Window};
use crate::{CborLdEnvelope, Error, Event, Limits, Number, Position, Sink, Text, scan};

const BIGFLOAT: u64 = 5;
const ONE_LETTER: u8 = TEXT | 1;

/// An open array or map.
#[derive(Clone, Copy, Debug)]
struct Frame {
    parent: Parent,
    /// The items or members still to come; an indefinite container counts down from the top.
    left: u64,
    indefinite: bool,
    spelling: Spelling,
}

impl Default for Frame {
    fn default() -> Self {
        Self { parent: Parent::Root, left: 1, indefinite: false, spelling: Spelling::default() }
    }
}

/// What has been read of an item that takes several heads.
#[derive(Clone, Copy, Debug, Default)]
struct Partial {
    tags: usize,
    spelling: Option<Spelling>,
    /// The major type of an open indefinite-length string.
    chunks_of: Option<u8>,
}

#[derive(Debug)]
pub(crate) struct Parser {
    limits: Limits,
    frames: Stack<Frame>,
    after_key: bool,
    partial: Option<Partial>,
    chunks: Vec<u8>,
    spelled_bytes: String,
    spelled_number: Buffer,
}

/// The part of a window that is still to be read.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a [u8],
    end: u64,
}

impl Cursor<'_> {
    #[inline(always)]
    fn emit<S: Sink>(self, event: Event<'_>, sink: &mut S) -> Result<(), Stop> {
        sink.reached(Position::of_byte(self.end - self.rest.len() as u64));
        Ok(sink.event(event)?)
    }

    /// Takes a text of one letter, if that comes next. The commonest terms are such, and their
    /// expansion compiles to much less where the length is known.
    #[inline(always)]
    fn emit_letter<S: Sink>(&mut self, role: Role, sink: &mut S) -> Result<bool, Stop> {
        let [ONE_LETTER, letter @ (b'A'..=b'Z' | b'a'..=b'z'), rest @ ..] = self.rest else {
            return Ok(false);
        };
        let text = Text::trusted(core::slice::from_ref(letter), true);
        Self { rest, ..*self }.emit(role.event(text), sink)?;
        self.rest = rest;
        Ok(true)
    }
}

impl Parser {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
            frames: Stack::default(),
            after_key: false,
            partial: None,
            chunks: Vec::new(),
            spelled_bytes: String::new(),
            spelled_number: Buffer::default(),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.frames.clear();
        self.after_key = false;
        self.partial = None;
    }

    /// `cursor` moves only past whole heads with their content.
    #[inline(always)]
    fn run<S: Sink>(&mut self, cursor: &mut Cursor<'_>, sink: &mut S) -> Result<Status, Stop> {
        loop {
            while self.partial.is_some() {
                *cursor = self.uncommon_head(*cursor, sink)?;
            }
            while self.frames.top.left == 0 {
                match self.frames.pop().parent {
                    Parent::Object => cursor.emit(Event::EndObject, sink)?,
                    Parent::Array => cursor.emit(Event::EndArray, sink)?,
                    Parent::Root => return Ok(Status::Done),
                }
            }
            if self.wants_key() && cursor.emit_letter(Role::Key, sink)? {
                self.after_key = true;
            } else if self.wants_key() {
                let mut next = *cursor;
                let head = Head::take(&mut next.rest)?;
                if head.major() != TEXT || head.is_indefinite() {
                    *cursor = self.uncommon_head(*cursor, sink)?;
                    continue;
                }
                let key = self.take_text(head, &mut next.rest)?;
                next.emit(Event::Key(key), sink)?;
                self.after_key = true;
                *cursor = next;
            }
            if cursor.emit_letter(Role::Value, sink)? {
                self.end_value();
            } else {
                *cursor = self.value(*cursor, sink)?;
            }
            if sink.is_full() {
                return Ok(Status::Paused);
            }
        }
    }

    /// Reads the values that JSON has too, or else the first head of another item.
    #[inline(always)]
    fn value<'a, S: Sink>(&mut self, cursor: Cursor<'a>, sink: &mut S) -> Result<Cursor<'a>, Stop> {
        let mut next = cursor;
        let head = Head::take(&mut next.rest)?;
        if head.major() == TEXT && !head.is_indefinite() {
            let text = self.take_text(head, &mut next.rest)?;
            next.emit(Event::String(text), sink)?;
            self.end_value();
        } else if !self.plain_value(head, self.frames.top.spelling, next, sink)? {
            return self.uncommon_head(cursor, sink);
        }
        Ok(next)
    }

    /// Gives the event of a value that is its head alone, if this is one.
    #[inline(always)]
    fn plain_value<S: Sink>(
        &mut self,
        head: Head,
        spelling: Spelling,
        next: Cursor<'_>,
        sink: &mut S,
    ) -> Result<bool, Stop> {
        match (head.major(), head.initial) {
            (MAP, _) => {
                next.emit(Event::StartObject, sink)?;
                self.open(Parent::Object, head, spelling);
                return Ok(true);
            }
            (ARRAY, _) => {
                next.emit(Event::StartArray, sink)?;
                self.open(Parent::Array, head, spelling);
                return Ok(true);
            }
            (UNSIGNED | NEGATIVE, _) => {
                let mut digits = itoa::Buffer::new();
                let number = Number::trusted(read_number::spell_integer(head, &mut digits));
                next.emit(Event::Number(number), sink)?;
            }
            (_, HALF | SINGLE | DOUBLE) => {
                let mut digits = zmij::Buffer::new();
                next.emit(Event::Number(read_number::spell_float(head, &mut digits)?), sink)?;
            }
            (_, FALSE | TRUE) => next.emit(Event::Bool(head.initial == TRUE), sink)?,
            (_, NULL) => next.emit(Event::Null, sink)?,
            _ => return Ok(false),
        }
        self.end_value();
        Ok(true)
    }

    /// Reads one head of anything else: tags and what they enclose, byte strings, strings in
    /// chunks, integer keys and breaks.
    #[inline(never)]
    fn uncommon_head<'a>(
        &mut self,
        mut cursor: Cursor<'a>,
        mut sink: &mut dyn Sink,
    ) -> Result<Cursor<'a>, Stop> {
        let head = Head::take(&mut cursor.rest)?;
        let mut partial = self.partial.unwrap_or_default();
        let spelling = partial.spelling.unwrap_or(self.frames.top.spelling);
        let role = if self.wants_key() { Role::Key } else { Role::Value };
        let mut digits = itoa::Buffer::new();

        let text = match (partial.chunks_of, head.major()) {
            (Some(TEXT), _) if head.initial == BREAK => Text::trusted(&self.chunks, false),
            (Some(_), _) if head.initial == BREAK => {
                spelling.spell(&self.chunks, &mut self.spelled_bytes);
                self.spelled_bytes.as_str().into()
            }
            (Some(major), _) => return self.chunk(major, head, cursor),
            (None, BYTES | TEXT) if head.is_indefinite() => {
                self.chunks.clear();
                self.partial = Some(Partial { chunks_of: Some(head.major()), ..partial });
                return Ok(cursor);
            }
            (None, TEXT) => self.take_text(head, &mut cursor.rest)?,
            (None, BYTES) => {
                let bytes = self.take_content(head, 0, &mut cursor.rest)?;
                spelling.spell(bytes, &mut self.spelled_bytes);
                self.spelled_bytes.as_str().into()
            }
            (None, UNSIGNED | NEGATIVE) if role == Role::Key => {
                Text::trusted(read_number::spell_integer(head, &mut digits), true)
            }
            (None, TAG) if !is_number_tag(head.argument) => {
                check_tag(head.argument)?;
                partial.tags += 1;
                if self.frames.depth() + partial.tags > self.limits.max_depth {
                    return Err(self.limits.too_deep().into());
                }
                partial.spelling = Spelling::of_tag(head.argument).or(partial.spelling);
                self.partial = Some(partial);
                return Ok(cursor);
            }
            (None, _) => {
                cursor = self.uncommon_value(head, role, spelling, cursor, &mut sink)?;
                self.partial = None;
                return Ok(cursor);
            }
        };
        cursor.emit(role.event(text), &mut sink)?;
        self.partial = None;
        match role {
            Role::Key => self.after_key = true,
            Role::Value => self.end_value(),
        }
        Ok(cursor)
    }

    /// Reads a break, or a value that is not text.
    fn uncommon_value<'a, S: Sink>(
        &mut self,
        head: Head,
        role: Role,
        spelling: Spelling,
        mut cursor: Cursor<'a>,
        sink: &mut S,
    ) -> Result<Cursor<'a>, Stop> {
        if head.initial == BREAK {
            if !self.frames.top.indefinite || self.after_key || self.partial.is_some() {
                return Err(Stop::malformed("a CBOR break stands where an item must"));
            }
            self.frames.top.left = 0;
        } else if role == Role::Key {
            let cause = "a CBOR map key is neither a string nor an integer";
            return Err(Error::unsupported(cause, "have the sender use text keys").into());
        } else if head.major() == TAG {
            let out = &mut self.spelled_number;
            let number =
                read_number::take_tagged(head.argument, &mut cursor.rest, out, &self.limits)?;
            cursor.emit(Event::Number(number), sink)?;
            self.end_value();
        } else if !self.plain_value(head, spelling, cursor, sink)? {
            return Err(simple_value_fault(head).into());
        }
        Ok(cursor)
    }

    fn chunk<'a>(
        &mut self,
        major: u8,
        head: Head,
        mut cursor: Cursor<'a>,
    ) -> Result<Cursor<'a>, Stop> {
        if head.major() != major || head.is_indefinite() {
            return Err(Stop::malformed("a chunk of a CBOR string is not a string of its kind"));
        }
        let chunk = self.take_content(head, self.chunks.len(), &mut cursor.rest)?;
        if major == TEXT {
            validate(chunk)?;
        }
        self.chunks.extend_from_slice(chunk);
        Ok(cursor)
    }

    #[inline(always)]
    fn take_text<'a>(&self, head: Head, input: &mut &'a [u8]) -> Result<Text<'a>, Stop> {
        let with_rest = *input;
        let bytes = self.take_content(head, 0, input)?;
        match scan::starts_verbatim_ascii(with_rest, bytes.len()) {
            true => Ok(Text::verbatim_start(with_rest, bytes.len())),
            false => validate(bytes),
        }
    }

    /// Checks the declared length before waiting for the content, so that none is buffered.
    #[inline(always)]
    fn take_content<'a>(
        &self,
        head: Head,
        held: usize,
        input: &mut &'a [u8],
    ) -> Result<&'a [u8], Stop> {
        if head.length().saturating_add(held).saturating_sub(MAX_GROWTH) > self.limits.max_string {
            return Err(self.limits.string_too_long().into());
        }
        input.split_off(..head.length()).ok_or(Stop::Short)
    }

    #[inline(always)]
    fn wants_key(&self) -> bool {
        self.frames.top.parent == Parent::Object && !self.after_key
    }

    #[inline(always)]
    fn open(&mut self, parent: Parent, head: Head, spelling: Spelling) {
        self.end_value();
        let indefinite = head.is_indefinite();
        let left = if indefinite { u64::MAX } else { head.argument };
        self.frames.push(Frame { parent, left, indefinite, spelling });
    }

    #[inline(always)]
    fn end_value(&mut self) {
        self.after_key = false;
        self.frames.top.left -= 1;
    }
}

impl Parse for Parser {
    #[inline(never)]
    fn parse<S: Sink>(
        &mut self,
        window: Window<'_>,
        sink: &mut S,
    ) -> Result<(usize, Status), Error> {
        let mut cursor = Cursor { rest: window.bytes, end: window.end() };
        let outcome = self.run(&mut cursor, sink);
        let used = window.bytes.len() - cursor.rest.len();
        match outcome {
            Ok(status) => Ok((used, status)),
            Err(stop) => stop.conclude(window, used, "the CBOR ends inside a document"),
        }
    }
}

#[inline(never)]
pub(crate) fn validate(bytes: &[u8]) -> Result<Text<'_>, Stop> {
    Text::from_utf8(bytes).map_err(|_| Stop::malformed("a CBOR text string is not valid UTF-8"))
}

fn is_number_tag(tag: u64) -> bool {
    matches!(tag, POSITIVE_BIGNUM | NEGATIVE_BIGNUM | DECIMAL_FRACTION)
}

/// Refuses the tags whose content alone would be another value.
fn check_tag(tag: u64) -> Result<(), Error> {
    let name = match tag {
        BIGFLOAT => "a bigfloat",
        25 | 29 => "a reference to an earlier value",
        _ if CborLdEnvelope::of_tag(tag).is_some() => {
            let cause = format!("CBOR tag {tag} marks CBOR-LD, which is not plain CBOR");
            return Err(Error::unsupported(cause, "read it as a message of its own (-f cbor-ld)"));
        }
        _ => return Ok(()),
    };
    Err(Error::unsupported(
        format!("CBOR tag {tag} marks {name}, which this release does not read"),
        "have the sender use plain CBOR",
    ))
}

fn simple_value_fault(head: Head) -> Error {
    if head.initial == SIMPLE | ONE_BYTE && head.argument < 32 {
        Error::malformed("a CBOR simple value below 32 takes two bytes")
    } else if head.initial == UNDEFINED {
        no_json_value("`undefined`")
    } else {
        no_json_value(&format!("the simple value {}", head.argument))
    }
}
