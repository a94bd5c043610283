//! Turns events into EXI4JSON.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::bit_writer::BitWriter;
use super::blocks::{BlockWriter, Channel};
use super::bounded::Bounded;
use super::grammar::{
    END_OF_ARRAY, Field, HIT, INITIAL_NAMES, Learned, NEW_TYPE, NOTHING, TYPE_BITS, Type, width,
};
use super::seen::Seen;
use super::table::Allowance;
use super::{ExiOptions, header, name, number};
use crate::buffer::{Buffer, Emit};
use crate::compaction::{Term, TermSink};
use crate::event::Role;
use crate::nesting::{Parent, Stack};
use crate::{Error, Event, Limits, Number, Sink, Text};

const MEMBER: Field = (1, 0);

#[derive(Debug)]
pub(crate) struct Writer<const TUNED: bool> {
    limits: Limits,
    options: ExiOptions,
    bits: BitWriter<TUNED>,
    blocks: Option<Box<BlockWriter>>,
    parents: Stack<Parent>,
    /// The keys that follow the initial names, unescaped.
    keys: Seen,
    /// For each name, initial or not.
    learned: Vec<Learned>,
    /// The name of the member whose value comes next.
    member: usize,
    strings: Seen,
    /// Takes the place of `strings`.
    bounded: Option<Bounded>,
    allowance: Allowance,
    escaped_name: Buffer,
}

impl<const TUNED: bool> Writer<TUNED> {
    pub(crate) fn new(limits: Limits, options: ExiOptions) -> Self {
        let has_blocks = TUNED && options.has_blocks();
        Self {
            limits,
            options,
            blocks: has_blocks.then(|| Box::new(BlockWriter::new(&options, limits))),
            bounded: None,
            bits: BitWriter::default(),
            parents: Stack::default(),
            keys: Seen::default(),
            learned: Vec::new(),
            member: 0,
            strings: Seen::default(),
            allowance: Allowance::new(&limits),
            escaped_name: Buffer::default(),
        }
    }

    #[inline(always)]
    fn key(&mut self, key: Text<'_>) -> Result<(), Error> {
        let initial = name::initial_index(key.as_bytes());
        let known = match initial.filter(|&index| Type::from_name_index(index).is_none()) {
            Some(index) => Some(index),
            None => self.keys.find_or_add(key).map(|index| INITIAL_NAMES.len() + index),
        };
        self.name(key, known, name::escape)
    }

    #[inline(always)]
    fn name(
        &mut self,
        key: Text<'_>,
        known: Option<usize>,
        escape: impl for<'a> Fn(Text<'a>, &'a mut Buffer) -> Text<'a>,
    ) -> Result<(), Error> {
        if let Some(index) = known {
            self.bits.fields([MEMBER, HIT, (width(self.learned.len()), index as u64)]);
            self.member = index;
            return Ok(());
        }
        self.allowance.charge_entry(key.len(), &self.limits)?;
        self.bits.fields([MEMBER]);
        self.bits.literal(escape(key, &mut self.escaped_name), 1);
        self.member = self.learned.len();
        self.learned.push(Learned::default());
        Ok(())
    }

    #[inline(always)]
    fn announce(&mut self, kind: Type) {
        match self.parents.top {
            Parent::Object => {
                let name_bits = width(self.learned.len());
                let learned = &mut self.learned[self.member];
                let code_bits = width(learned.len() + 1);
                if let Some(position) = learned.position(kind) {
                    return self.bits.bits(code_bits, position as u64);
                }
                let (way_out, [element, namespace, hit]) = (learned.len() as u64, NEW_TYPE);
                let name = (name_bits, kind.name_index() as u64);
                self.bits.fields([(code_bits, way_out), element, namespace, hit, name]);
                learned.learn(kind);
            }
            Parent::Array => self.bits.bits(TYPE_BITS, kind as u64),
            Parent::Root => {
                if TUNED {
                    self.header();
                } else {
                    self.bits.out.push(header::WITHOUT_OPTIONS);
                }
                self.bits.bits(TYPE_BITS, kind.root_code());
            }
        }
    }

    fn header(&mut self) {
        header::write(&self.options, &mut self.bits);
        self.bits.is_aligned = self.options.is_aligned();
        if let Some(blocks) = &mut self.blocks {
            blocks.start = Some(self.bits.out.len());
        }
    }

    #[inline(always)]
    fn open(&mut self, kind: Type, parent: Parent) {
        self.announce(kind);
        self.parents.push(parent);
    }

    /// Writes the last fields of a value, and with them the zero that ends a member.
    #[inline(always)]
    fn end_value(&mut self, [first, second]: [Field; 2]) {
        let end_of_member = (u32::from(self.parents.top == Parent::Object), 0);
        self.bits.fields([first, second, end_of_member]);
    }

    /// As `end_value`, for one that began at `start` and that a block moves to its channel.
    #[inline(always)]
    fn end_scalar(
        &mut self,
        channel: Channel,
        start: usize,
        last: [Field; 2],
    ) -> Result<(), Error> {
        if TUNED && let Some(blocks) = &mut self.blocks {
            self.bits.fields(last);
            blocks.take_value(channel, start, &mut self.bits.out)?;
            self.end_value([NOTHING; 2]);
        } else {
            self.end_value(last);
        }
        Ok(())
    }

    #[inline(always)]
    fn string(&mut self, text: Text<'_>, known: Option<usize>) -> Result<(), Error> {
        const CHANNEL: Channel = Channel::Plain(Type::String);
        self.announce(Type::String);
        let (start, bounded) = (self.bits.out.len(), self.bounded.as_mut().filter(|_| TUNED));
        if let Some(index) = known {
            let bits = bounded.map_or(width(self.strings.len()), |table| table.index_bits(false));
            return self.end_scalar(CHANNEL, start, [HIT, (bits, index as u64)]);
        }
        if let Some(bounded) = bounded {
            bounded.offer(text, &mut self.allowance, &self.limits)?;
        } else if text.len() > 0 {
            self.allowance.charge_entry(text.len(), &self.limits)?;
        }
        self.bits.literal(text, 2);
        self.end_scalar(CHANNEL, start, [NOTHING; 2])
    }

    #[inline(never)]
    fn number(&mut self, number: Number<'_>) -> Result<(), Error> {
        if let Some(decimal) = number::as_float(number) {
            self.announce(Type::Number);
            let start = self.bits.out.len();
            number::write_float(&mut self.bits, decimal);
            self.end_scalar(Channel::Plain(Type::Number), start, [NOTHING; 2])
        } else {
            self.announce(Type::Other);
            // The byte of its kind stays in the structure.
            let start = self.bits.out.len() + 1;
            let kind = number::write_other(&mut self.bits, number, &self.limits)?;
            self.end_scalar(Channel::Typed(kind), start, [NOTHING; 2])
        }
    }
}

impl<const TUNED: bool> Sink for Writer<TUNED> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        if TUNED && let Some(blocks) = &mut self.blocks {
            blocks.charge(event)?;
        }
        match event {
            Event::StartObject => self.open(Type::Map, Parent::Object),
            Event::StartArray => self.open(Type::Array, Parent::Array),
            Event::EndObject => {
                self.parents.pop();
                self.end_value([NOTHING, (1, 1)]);
            }
            Event::EndArray => {
                self.parents.pop();
                self.end_value([NOTHING, (TYPE_BITS, END_OF_ARRAY)]);
            }
            Event::Key(key) => self.key(key)?,
            Event::String(text) => {
                let known = match &self.bounded {
                    Some(bounded) if TUNED => bounded.find(text),
                    _ if text.len() > 0 => self.strings.find_or_add(text),
                    _ => None,
                };
                self.string(text, known)?;
            }
            Event::Number(number) => self.number(number)?,
            Event::Bool(value) => {
                self.announce(Type::Boolean);
                let (channel, start) = (Channel::Plain(Type::Boolean), self.bits.out.len());
                self.end_scalar(channel, start, [NOTHING, (1, value.into())])?;
            }
            Event::Null => {
                self.announce(Type::Null);
                self.end_value([NOTHING; 2]);
            }
        }
        match &mut self.blocks {
            Some(blocks) if TUNED && self.parents.top == Parent::Root => {
                blocks.end_block(&mut self.bits.out)
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.bits.out.is_full()
    }
}

impl<const TUNED: bool> TermSink for Writer<TUNED> {
    #[inline(always)]
    fn term(&mut self, role: Role, index: usize, term: Term) -> Result<(), Error> {
        #[inline(never)]
        fn as_text(writer: &mut impl Sink, role: Role, term: Term) -> Result<(), Error> {
            writer.event(role.event(term.text()))
        }
        match role {
            // A longer term may be an initial name, or the name of a type.
            _ if TUNED || term.len() > 2 => as_text(self, role, term),
            Role::Key => {
                let known = self.keys.find_or_add_term(index);
                self.name(term.text(), known.map(|index| INITIAL_NAMES.len() + index), |term, _| {
                    term
                })
            }
            Role::Value => {
                let known = self.strings.find_or_add_term(index);
                self.string(term.text(), known)
            }
        }
    }
}

impl<const TUNED: bool> Emit for Writer<TUNED> {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.bits.out
    }

    fn bytes(&self) -> &[u8] {
        self.bits.out.as_slice()
    }

    fn start(&mut self) {
        self.bits.start_stream();
        if TUNED {
            self.bounded = Bounded::for_writing(&self.options);
            self.blocks.iter_mut().for_each(|blocks| blocks.clear());
        }
        self.parents.clear();
        self.keys.start_stream();
        self.strings.start_stream();
        self.learned.clear();
        self.learned.resize(INITIAL_NAMES.len(), Learned::default());
        self.allowance = Allowance::new(&self.limits);
    }

    fn finish(&mut self) {
        self.bits.pad_to_byte();
    }

    fn settled(&self) -> usize {
        self.blocks.as_ref().and_then(|blocks| blocks.start).unwrap_or(self.bits.out.len())
    }

    fn discard(&mut self, len: usize) {
        if let Some(blocks) = &mut self.blocks {
            blocks.start = blocks.start.map(|start| start.saturating_sub(len));
        }
        self.bits.out.discard(len);
    }
}
