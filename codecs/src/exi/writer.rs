//! Turns events into EXI4JSON.

use alloc::vec::Vec;

use super::bit_writer::BitWriter;
use super::grammar::{
    END_OF_ARRAY, INITIAL_NAMES, Learned, NEW_TYPE, NEW_TYPE_BITS, TYPE_BITS, Type, width,
};
use super::seen::Seen;
use super::table::Allowance;
use super::{header, name, number};
use crate::buffer::{Buffer, Emit};
use crate::compaction::{Term, TermSink};
use crate::event::Role;
use crate::nesting::{Parent, Stack};
use crate::{Error, Event, Limits, Number, Sink, Text};

#[derive(Debug)]
pub(crate) struct Writer {
    limits: Limits,
    bits: BitWriter,
    parents: Stack<Parent>,
    /// The keys that follow the initial names, unescaped.
    keys: Seen,
    /// For each name, initial or not.
    learned: Vec<Learned>,
    /// The name of the member whose value comes next.
    member: usize,
    strings: Seen,
    allowance: Allowance,
    escaped_name: Buffer,
}

impl Writer {
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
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
            // One zero bit for "a member", and a zero byte for "a hit".
            self.bits.bits(9 + width(self.learned.len()), index as u64);
            self.member = index;
            return Ok(());
        }
        self.allowance.charge_entry(key.len(), &self.limits)?;
        self.bits.bits(1, 0);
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
                let way_out = (learned.len() as u64) << NEW_TYPE_BITS | NEW_TYPE;
                let count = code_bits + NEW_TYPE_BITS + name_bits;
                self.bits.bits(count, way_out << name_bits | kind.name_index() as u64);
                learned.learn(kind);
            }
            Parent::Array => self.bits.bits(TYPE_BITS, kind as u64),
            Parent::Root => {
                let header = u64::from(header::WITHOUT_OPTIONS);
                self.bits.bits(8 + TYPE_BITS, header << TYPE_BITS | kind.root_code());
            }
        }
    }

    #[inline(always)]
    fn open(&mut self, kind: Type, parent: Parent) {
        self.announce(kind);
        self.parents.push(parent);
    }

    /// Writes the last bits of a value, and with them the zero that ends a member.
    #[inline(always)]
    fn end_value(&mut self, count: u32, value: u64) {
        let in_member = u32::from(self.parents.top == Parent::Object);
        self.bits.bits(count + in_member, value << in_member);
    }

    #[inline(always)]
    fn string(&mut self, text: Text<'_>, known: Option<usize>) -> Result<(), Error> {
        self.announce(Type::String);
        if let Some(index) = known {
            self.end_value(8 + width(self.strings.len()), index as u64);
            return Ok(());
        }
        if text.len() > 0 {
            self.allowance.charge_entry(text.len(), &self.limits)?;
        }
        self.bits.literal(text, 2);
        self.end_value(0, 0);
        Ok(())
    }

    #[inline(never)]
    fn number(&mut self, number: Number<'_>) -> Result<(), Error> {
        if let Some(decimal) = number::as_float(number) {
            self.announce(Type::Number);
            number::write_float(&mut self.bits, decimal);
        } else {
            self.announce(Type::Other);
            number::write_other(&mut self.bits, number, &self.limits)?;
        }
        self.end_value(0, 0);
        Ok(())
    }
}

impl Sink for Writer {
    #[inline(always)]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::StartObject => self.open(Type::Map, Parent::Object),
            Event::StartArray => self.open(Type::Array, Parent::Array),
            Event::EndObject => {
                self.parents.pop();
                self.end_value(1, 1);
            }
            Event::EndArray => {
                self.parents.pop();
                self.end_value(TYPE_BITS, END_OF_ARRAY);
            }
            Event::Key(key) => self.key(key)?,
            Event::String(text) => {
                let known = if text.len() > 0 { self.strings.find_or_add(text) } else { None };
                self.string(text, known)?;
            }
            Event::Number(number) => self.number(number)?,
            Event::Bool(value) => {
                self.announce(Type::Boolean);
                self.end_value(1, value.into());
            }
            Event::Null => {
                self.announce(Type::Null);
                self.end_value(0, 0);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.bits.out.is_full()
    }
}

impl TermSink for Writer {
    #[inline(always)]
    fn term(&mut self, role: Role, index: usize, term: Term) -> Result<(), Error> {
        #[inline(never)]
        fn as_text(writer: &mut Writer, role: Role, term: Term) -> Result<(), Error> {
            writer.event(role.event(term.text()))
        }
        match role {
            // A longer term may be an initial name, or the name of a type.
            _ if term.len() > 2 => as_text(self, role, term),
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

impl Emit for Writer {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.bits.out
    }

    fn bytes(&self) -> &[u8] {
        self.bits.out.as_slice()
    }

    fn start(&mut self) {
        self.bits.drop_pending();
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
}
