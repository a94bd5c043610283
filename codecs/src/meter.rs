//! Holds the events of any format to the limits, before a sink sees them.

use crate::{Error, Event, Limits, Position, Sink, Text, json};

/// What a message has used of its limits so far.
#[derive(Debug)]
pub(crate) struct Meter {
    limits: Limits,
    depth: usize,
    bytes_left: u64,
    /// `bytes_left` just after the latest opening bracket; unchanged at the end if it was empty.
    left_at_opening: u64,
}

impl Meter {
    pub(crate) fn new(limits: Limits) -> Self {
        // Every value pays for the comma or bracket after it, which the root does not have.
        let bytes_left = limits.max_size.saturating_add(1);
        Self { limits, depth: 0, bytes_left, left_at_opening: 0 }
    }

    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.limits);
    }

    /// Charges the event's exact share of the minified JSON text.
    #[inline(always)]
    pub(crate) fn charge(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::StartObject | Event::StartArray => {
                if self.depth >= self.limits.max_depth {
                    return Err(self.limits.too_deep());
                }
                self.depth += 1;
                self.spend(2)?;
                self.left_at_opening = self.bytes_left;
                Ok(())
            }
            Event::EndObject | Event::EndArray => {
                self.depth = self.depth.saturating_sub(1);
                self.spend(usize::from(self.bytes_left == self.left_at_opening))
            }
            Event::Key(text) | Event::String(text) => self.charge_text(text),
            Event::Number(number) => {
                let len = number.as_bytes().len();
                if len > self.limits.max_number {
                    return Err(self.limits.number_too_long());
                }
                self.spend(len + 1)
            }
            Event::Bool(false) => self.spend(6),
            Event::Bool(true) | Event::Null => self.spend(5),
        }
    }

    #[inline(always)]
    fn charge_text(&mut self, text: Text<'_>) -> Result<(), Error> {
        if text.len() > self.limits.max_string {
            return Err(self.limits.string_too_long());
        }
        let len = if text.is_verbatim() { text.len() } else { json::escaped_len(text.as_bytes()) };
        self.spend(len.saturating_add(3))
    }

    #[inline(always)]
    fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        match self.bytes_left.checked_sub(bytes as u64) {
            Some(left) => self.bytes_left = left,
            None => return Err(self.limits.message_too_large()),
        }
        Ok(())
    }
}

/// A sink behind a [`Meter`].
pub(crate) struct Metered<'a, S: ?Sized> {
    pub(crate) meter: &'a mut Meter,
    pub(crate) sink: &'a mut S,
}

impl<S: Sink + ?Sized> Sink for Metered<'_, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.meter.charge(event)?;
        self.sink.event(event)
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.sink.is_full()
    }

    #[inline(always)]
    fn reached(&mut self, position: Position) {
        self.sink.reached(position);
    }
}
