//! Turns the body of a stream into events.

use alloc::vec::Vec;

use super::bit_reader::BitReader;
use super::blocks::Channel;
use super::bounded::Bounded;
use super::grammar::{INITIAL_NAMES, Learned, NEW_TYPE, TYPE_BITS, Type, width};
use super::table::{Allowance, Table};
use super::typed::{Kind, Typed};
use super::{ExiOptions, name, number};
use crate::buffer::Buffer;
use crate::compaction::MAX_GROWTH;
use crate::nesting::{Parent, Stack};
use crate::parse::{Status, Stop, Window};
use crate::{Error, Event, Limits, Position, Sink, Text, scan};

/// What comes next. Each is read whole or not at all, but for spelled-out text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expect {
    Root,
    MemberOrEnd,
    SpelledName,
    MemberType,
    ItemOrEnd,
    Body(Type),
    SpelledString,
    AfterValue,
}

/// A name or string that is being spelled out into its table.
#[derive(Clone, Copy, Debug, Default)]
struct Spelling {
    start: usize,
    code_points_left: usize,
    /// Where it starts in the input, for errors.
    offset: u64,
}

#[derive(Debug)]
pub(super) struct Body {
    limits: Limits,
    is_aligned: bool,
    /// Values stand in channels, apart from the structure.
    has_blocks: bool,
    deferred: Option<Channel>,
    expect: Expect,
    /// The bits of the next window's first byte that are used already.
    used_bits: u64,
    parents: Stack<Parent>,
    /// Unescaped, so that a hit is ready to hand on.
    names: Table,
    learned: Vec<Learned>,
    member: usize,
    strings: Table,
    /// Takes the place of `strings`, where a string is then only spelled.
    bounded: Option<Bounded>,
    allowance: Allowance,
    spelling: Spelling,
    spelled_number: Buffer,
}

/// The parser's place in one window.
struct Cursor<'a, const TUNED: bool> {
    bits: BitReader<'a, TUNED>,
    /// Where `expect` starts, and so where the next window does if this one runs out.
    settled: u64,
    expect: Expect,
    offset: u64,
}

impl<const TUNED: bool> Cursor<'_, TUNED> {
    #[inline(always)]
    fn settle(&mut self, expect: Expect) {
        self.settled = self.bits.position();
        self.expect = expect;
    }

    #[inline(always)]
    fn emit<S: Sink>(&self, event: Event<'_>, sink: &mut S) -> Result<(), Error> {
        sink.reached(Position::of_bit(self.offset.wrapping_mul(8) + self.bits.position()));
        sink.event(event)
    }
}

impl Body {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            limits,
            is_aligned: false,
            has_blocks: false,
            deferred: None,
            bounded: None,
            expect: Expect::Root,
            used_bits: 0,
            parents: Stack::default(),
            names: Table::default(),
            learned: Vec::new(),
            member: 0,
            strings: Table::default(),
            allowance: Allowance::new(&limits),
            spelling: Spelling::default(),
            spelled_number: Buffer::default(),
        }
    }

    /// Starts on a body after so many bits of its first byte.
    pub(super) fn start(&mut self, options: &ExiOptions, used_bits: u64) {
        (self.is_aligned, self.has_blocks) = (options.is_aligned(), options.has_blocks());
        self.bounded = Bounded::for_reading(options);
        self.expect = Expect::Root;
        self.used_bits = used_bits;
        self.parents.clear();
        self.names.truncate(INITIAL_NAMES.len());
        for &name in &INITIAL_NAMES[self.names.len()..] {
            self.names.push(name.into());
        }
        self.learned.clear();
        self.learned.resize(INITIAL_NAMES.len(), Learned::default());
        self.strings.truncate(0);
        self.allowance = Allowance::new(&self.limits);
    }

    pub(super) fn is_complete(&self) -> bool {
        self.expect == Expect::AfterValue && self.parents.top == Parent::Root
    }

    /// As `Parse::parse`. In a block it reads only structure, and pauses at each value.
    #[inline(never)]
    pub(super) fn parse<const TUNED: bool, S: Sink>(
        &mut self,
        window: Window<'_>,
        sink: &mut S,
    ) -> Result<(usize, Status), Error> {
        let mut cursor = self.cursor::<TUNED>(window);
        let outcome = self.run(&mut cursor, sink);
        self.conclude(outcome, &cursor, window)
    }

    /// The channel of the value at which it has paused.
    pub(super) fn take_deferred(&mut self) -> Option<Channel> {
        self.deferred.take()
    }

    /// Reads on in one value of a channel.
    pub(super) fn parse_deferred(
        &mut self,
        channel: Channel,
        window: Window<'_>,
        mut sink: &mut dyn Sink,
    ) -> Result<(usize, Status), Error> {
        let mut cursor = self.cursor::<true>(window);
        let mut read = || {
            match channel {
                _ if cursor.expect == Expect::SpelledString => {}
                Channel::Plain(kind) => self.body(kind, &mut cursor, &mut sink)?,
                Channel::Typed(kind) => self.typed(kind, &mut cursor, &mut sink)?,
            }
            if cursor.expect == Expect::SpelledString {
                self.spelled_string(&mut cursor, &mut sink)?;
            }
            cursor.settle(Expect::AfterValue);
            Ok(Status::Done)
        };
        let outcome = read();
        self.conclude(outcome, &cursor, window)
    }

    #[inline(always)]
    fn cursor<'a, const TUNED: bool>(&self, window: Window<'a>) -> Cursor<'a, TUNED> {
        Cursor {
            bits: BitReader::new(window.bytes, self.used_bits, self.is_aligned),
            settled: self.used_bits,
            expect: self.expect,
            offset: window.offset,
        }
    }

    #[inline(always)]
    fn conclude<const TUNED: bool>(
        &mut self,
        outcome: Result<Status, Stop>,
        cursor: &Cursor<'_, TUNED>,
        window: Window<'_>,
    ) -> Result<(usize, Status), Error> {
        self.expect = cursor.expect;
        self.used_bits = cursor.settled % 8;
        let used = (cursor.settled / 8) as usize;
        let spells = matches!(self.expect, Expect::SpelledName | Expect::SpelledString);
        match outcome {
            Ok(Status::Done) => Ok((cursor.settled.div_ceil(8) as usize, Status::Done)),
            Ok(status) => Ok((used, status)),
            Err(Stop::Fault(error)) if spells => Err(error.at_byte(self.spelling.offset)),
            Err(stop) => stop.conclude(window, used, "the EXI ends inside a document"),
        }
    }

    #[inline(always)]
    fn run<const TUNED: bool, S: Sink>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
        sink: &mut S,
    ) -> Result<Status, Stop> {
        if cursor.expect == Expect::Root {
            let root = Type::from_root_code(cursor.bits.bits(TYPE_BITS)?)
                .ok_or_else(|| Stop::malformed("the root of this EXI stream is no JSON value"))?;
            cursor.settle(Expect::Body(root));
        }
        loop {
            if cursor.expect == Expect::MemberOrEnd {
                self.member_or_end(cursor, sink)?;
            }
            if cursor.expect == Expect::SpelledName {
                self.spelled_name(cursor, sink)?;
            }
            if cursor.expect == Expect::MemberType {
                self.member_type(cursor)?;
            } else if cursor.expect == Expect::ItemOrEnd {
                match Type::from_array_code(cursor.bits.bits(TYPE_BITS)?) {
                    Some(kind) => cursor.settle(Expect::Body(kind)),
                    None => self.close(cursor, Event::EndArray, sink)?,
                }
            }
            if let Expect::Body(kind) = cursor.expect {
                if TUNED && self.has_blocks && kind.is_value() {
                    self.deferred = Some(match kind {
                        Type::Other => Channel::Typed(cursor.bits.rarely(Kind::read)?),
                        _ => Channel::Plain(kind),
                    });
                    cursor.settle(Expect::AfterValue);
                    return Ok(Status::Paused);
                }
                self.body(kind, cursor, sink)?;
            }
            if cursor.expect == Expect::SpelledString {
                self.spelled_string(cursor, sink)?;
            }
            if cursor.expect == Expect::AfterValue {
                match self.parents.top {
                    Parent::Object if cursor.bits.flag()? => {
                        return Err(Stop::malformed("an EXI4JSON member has a second value"));
                    }
                    Parent::Object => cursor.settle(Expect::MemberOrEnd),
                    Parent::Array => cursor.expect = Expect::ItemOrEnd,
                    Parent::Root => return Ok(Status::Done),
                }
            }
            if sink.is_full() {
                return Ok(Status::Paused);
            }
        }
    }

    #[inline(always)]
    fn member_or_end<const TUNED: bool, S: Sink>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
        sink: &mut S,
    ) -> Result<(), Stop> {
        if cursor.bits.flag()? {
            return self.close(cursor, Event::EndObject, sink);
        }
        if let Some(len) = cursor.bits.uint()?.checked_sub(1) {
            let max_len = name::max_len(self.limits.max_string.saturating_add(MAX_GROWTH));
            self.start_spelling(len, max_len, self.names.text.len(), cursor)?;
            cursor.settle(Expect::SpelledName);
            return Ok(());
        }
        self.member = cursor.bits.bits(width(self.names.len()))? as usize;
        if Type::from_name_index(self.member).is_some() {
            return Err(name::type_as_key());
        }
        let key = self.names.get(self.member).ok_or_else(beyond_table)?;
        cursor.emit(Event::Key(key), sink)?;
        cursor.settle(Expect::MemberType);
        Ok(())
    }

    #[inline(always)]
    fn member_type<const TUNED: bool>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
    ) -> Result<(), Stop> {
        let invalid = || Stop::malformed("an EXI4JSON member holds no JSON value");
        let learned = &mut self.learned[self.member];
        let position = cursor.bits.bits(width(learned.len() + 1))? as usize;
        let kind = if position < learned.len() {
            learned.get(position).ok_or_else(invalid)?
        } else {
            if position > learned.len() || !cursor.bits.has_fields(NEW_TYPE)? {
                return Err(invalid());
            }
            let index = cursor.bits.bits(width(self.names.len()))? as usize;
            let kind = Type::from_name_index(index).ok_or_else(invalid)?;
            if learned.is_full() {
                return Err(Stop::malformed("an EXI4JSON key learns the same types over and over"));
            }
            learned.learn(kind);
            kind
        };
        cursor.settle(Expect::Body(kind));
        Ok(())
    }

    #[inline(always)]
    fn body<const TUNED: bool, S: Sink>(
        &mut self,
        kind: Type,
        cursor: &mut Cursor<'_, TUNED>,
        sink: &mut S,
    ) -> Result<(), Stop> {
        let mut next = Expect::AfterValue;
        match kind {
            Type::String => match cursor.bits.uint()? {
                hit @ (0 | 1) if TUNED && let Some(bounded) = &self.bounded => {
                    let index = cursor.bits.bits(bounded.index_bits(hit == 1))? as usize;
                    let text = bounded.get(index, hit == 1).ok_or_else(beyond_table)?;
                    cursor.emit(Event::String(text), sink)?;
                }
                // With no bounds, the local and the global table are the same.
                0 | 1 => {
                    let index = cursor.bits.bits(width(self.strings.len()))? as usize;
                    let text = self.strings.get(index).ok_or_else(beyond_table)?;
                    cursor.emit(Event::String(text), sink)?;
                }
                biased => {
                    let max_len = self.limits.max_string.saturating_add(MAX_GROWTH);
                    self.start_spelling(biased - 2, max_len, self.strings.text.len(), cursor)?;
                    next = Expect::SpelledString;
                }
            },
            Type::Map => {
                cursor.emit(Event::StartObject, sink)?;
                self.parents.push(Parent::Object);
                next = Expect::MemberOrEnd;
            }
            Type::Array => {
                cursor.emit(Event::StartArray, sink)?;
                self.parents.push(Parent::Array);
                next = Expect::ItemOrEnd;
            }
            Type::Number => {
                let number = number::read_float(&mut cursor.bits, &mut self.spelled_number)?;
                cursor.emit(Event::Number(number), sink)?;
            }
            Type::Boolean => {
                let value = cursor.bits.flag()?;
                cursor.emit(Event::Bool(value), sink)?;
            }
            Type::Null => cursor.emit(Event::Null, sink)?,
            Type::Other => {
                core::hint::cold_path();
                let kind = cursor.bits.rarely(Kind::read)?;
                self.typed(kind, cursor, sink)?;
            }
        }
        cursor.settle(next);
        Ok(())
    }

    #[inline(always)]
    fn typed<const TUNED: bool, S: Sink>(
        &self,
        kind: Kind,
        cursor: &mut Cursor<'_, TUNED>,
        sink: &mut S,
    ) -> Result<(), Stop> {
        let typed = cursor.bits.rarely(|bits| Typed::read(kind, bits, &self.limits))?;
        Ok(cursor.emit(typed.event(), sink)?)
    }

    #[inline(always)]
    fn close<const TUNED: bool, S: Sink>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
        event: Event<'_>,
        sink: &mut S,
    ) -> Result<(), Stop> {
        cursor.emit(event, sink)?;
        self.parents.pop();
        cursor.settle(Expect::AfterValue);
        Ok(())
    }

    #[inline(always)]
    fn start_spelling<const TUNED: bool>(
        &mut self,
        code_points: u64,
        max_len: usize,
        start: usize,
        cursor: &Cursor<'_, TUNED>,
    ) -> Result<(), Error> {
        if code_points > max_len as u64 {
            return Err(self.limits.string_too_long());
        }
        let offset = cursor.offset + cursor.settled / 8;
        self.spelling = Spelling { start, code_points_left: code_points as usize, offset };
        Ok(())
    }

    #[inline(always)]
    fn spelled_name<const TUNED: bool, S: Sink>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
        sink: &mut S,
    ) -> Result<(), Stop> {
        self.spelling.read_on(cursor, &mut self.names)?;
        name::unescape(&mut self.names.text, self.spelling.start)?;
        self.member = self.names.len();
        self.learned.push(Learned::default());
        let key = self.spelling.close(&mut self.names);
        self.allowance.charge_entry(key.len(), &self.limits)?;
        cursor.emit(Event::Key(key), sink)?;
        cursor.expect = Expect::MemberType;
        Ok(())
    }

    #[inline(always)]
    fn spelled_string<const TUNED: bool, S: Sink>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
        sink: &mut S,
    ) -> Result<(), Stop> {
        self.spelling.read_on(cursor, &mut self.strings)?;
        if self.strings.text.len() == self.spelling.start {
            cursor.emit(Event::String(Text::trusted(b"", true)), sink)?;
        } else if TUNED && let Some(bounded) = &mut self.bounded {
            let text = self.spelling.close(&mut self.strings);
            bounded.offer(text, &mut self.allowance, &self.limits)?;
            cursor.emit(Event::String(text), sink)?;
            self.strings.truncate(0);
        } else {
            let text = self.spelling.close(&mut self.strings);
            self.allowance.charge_entry(text.len(), &self.limits)?;
            cursor.emit(Event::String(text), sink)?;
        }
        cursor.expect = Expect::AfterValue;
        Ok(())
    }
}

impl Spelling {
    #[inline(always)]
    fn read_on<const TUNED: bool>(
        &mut self,
        cursor: &mut Cursor<'_, TUNED>,
        table: &mut Table,
    ) -> Result<(), Stop> {
        let outcome = cursor.bits.code_points(&mut self.code_points_left, &mut table.text);
        cursor.settled = cursor.bits.position();
        outcome
    }

    #[inline(always)]
    fn close(self, table: &mut Table) -> Text<'_> {
        let len = table.text.len() - self.start;
        let verbatim = scan::starts_verbatim_ascii(table.text.with_room_from(self.start), len);
        table.close_entry(self.start, verbatim);
        Text::trusted(&table.text.as_slice()[self.start..], verbatim)
    }
}

#[cold]
fn beyond_table() -> Stop {
    Stop::malformed("an EXI index lies beyond its string table")
}
