//! The events that every reader yields and every writer takes.

use crate::{Error, Number, Text};

/// One step of a JSON document, borrowed from the reader that yields it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a> {
    /// `{`
    StartObject,
    /// `}`
    EndObject,
    /// `[`
    StartArray,
    /// `]`
    EndArray,
    /// The name of a member, whose value comes next.
    Key(Text<'a>),
    /// A string value.
    String(Text<'a>),
    /// A number, as its digits.
    Number(Number<'a>),
    /// `true` or `false`
    Bool(bool),
    /// `null`
    Null,
}

/// Takes the events of a document, in order.
///
/// ```
/// use ldpack_codecs::{Error, Event, ReadOptions, Reader, Sink};
///
/// struct Keys(Vec<String>);
///
/// impl Sink for Keys {
///     fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
///         if let Event::Key(key) = event {
///             self.0.push(key.as_str().to_owned());
///         }
///         Ok(())
///     }
/// }
///
/// let mut keys = Keys(Vec::new());
/// Reader::new(ReadOptions::new())?.read_message(b"\xA1\x63@id\x01", &mut keys)?;
/// assert_eq!(keys.0, ["@id"]);
/// # Ok::<(), Error>(())
/// ```
pub trait Sink {
    /// Takes the next event. An error stops the reader, which adds the place to it.
    fn event(&mut self, event: Event<'_>) -> Result<(), Error>;

    /// Asks the reader to return soon with [`Status::Paused`](crate::Status::Paused), so that
    /// the caller can drain what the sink holds. A few more events may come first.
    #[inline]
    fn is_full(&self) -> bool {
        false
    }

    /// Hears how far the input is read once the next event is: what lies between two
    /// positions is the cost of an event.
    #[inline]
    fn reached(&mut self, position: Position) {
        let _ = position;
    }

    /// Whether it needs the position of each event. If not, a reader of `dense` is faster, and
    /// tells one position for many.
    #[inline]
    fn wants_positions(&self) -> bool {
        false
    }
}

/// How much input a reader has used. A format may spend less than a bit on an event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(u64);

impl Position {
    pub(crate) const STEPS_PER_BIT: u64 = 256;

    #[inline]
    pub(crate) fn of_byte(byte: u64) -> Self {
        Self::of_bit(byte.wrapping_mul(8))
    }

    #[inline]
    pub(crate) fn of_bit(bit: u64) -> Self {
        Self(bit.wrapping_mul(Self::STEPS_PER_BIT))
    }

    #[inline]
    pub(crate) fn less_steps(self, steps: u64) -> Self {
        Self(self.0.saturating_sub(steps))
    }

    /// The offset of the last byte that is used.
    #[cfg(feature = "serde")]
    pub(crate) fn last_byte(self) -> u64 {
        self.0.saturating_sub(1) / (8 * Self::STEPS_PER_BIT)
    }

    pub(crate) fn whole_bytes(self) -> u64 {
        self.0 / (8 * Self::STEPS_PER_BIT)
    }

    /// The bits used since the input began.
    pub fn bits(self) -> f64 {
        self.0 as f64 / Self::STEPS_PER_BIT as f64
    }
}

/// Whether a text is the name of a member or a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Key,
    Value,
}

impl Role {
    #[inline(always)]
    pub(crate) fn event(self, text: Text<'_>) -> Event<'_> {
        match self {
            Self::Key => Event::Key(text),
            Self::Value => Event::String(text),
        }
    }
}

/// Drops every event, for reading that only validates.
pub(crate) struct Discard;

impl Sink for Discard {
    fn event(&mut self, _: Event<'_>) -> Result<(), Error> {
        Ok(())
    }
}

impl<S: Sink + ?Sized> Sink for &mut S {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        (**self).event(event)
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        (**self).is_full()
    }

    #[inline(always)]
    fn reached(&mut self, position: Position) {
        (**self).reached(position);
    }

    #[inline(always)]
    fn wants_positions(&self) -> bool {
        (**self).wants_positions()
    }
}
