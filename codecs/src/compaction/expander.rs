//! Swaps terms for what they stand for.

use super::term::{self, Reading};
use crate::buffer::Buffer;
use crate::context::{Entry, Terms};
use crate::event::Role;
use crate::{Error, Event, Limits, Position, Sink, Text, json};

/// The working memory of expansion, which outlives a context.
#[derive(Debug)]
pub(crate) struct Expander {
    joined: Buffer,
    replayer: json::Parser,
}

impl Default for Expander {
    fn default() -> Self {
        Self { joined: Buffer::default(), replayer: json::Parser::new(Limits::NONE) }
    }
}

/// Expands events on their way to `next`, which enforces the limits.
pub(crate) struct Expanding<'a, S> {
    pub(crate) terms: &'a Terms,
    pub(crate) expander: &'a mut Expander,
    pub(crate) next: S,
}

impl<S: Sink> Expanding<'_, S> {
    #[inline(always)]
    fn text(&mut self, role: Role, text: Text<'_>) -> Result<(), Error> {
        let table = self.terms.table(role);
        let expanded = match term::parse(text.as_bytes(), table.len()).map(|index| table.get(index))
        {
            Some(Entry::Text(known)) => known,
            Some(Entry::Json(json)) => return self.expander.replayer.replay(json, &mut self.next),
            None => match term::split(text.as_bytes(), self.terms.prefixes.len()) {
                Reading::Itself => text,
                Reading::Escaped(rest) => Text::trusted(rest, text.is_verbatim()),
                Reading::Prefixed(index, rest) => {
                    let prefix = self.terms.prefixes.text(index);
                    let joined = &mut self.expander.joined;
                    joined.truncate(0);
                    joined.extend(prefix.as_bytes());
                    joined.extend(rest);
                    Text::trusted(joined.as_slice(), prefix.is_verbatim() && text.is_verbatim())
                }
            },
        };
        self.next.event(role.event(expanded))
    }
}

impl<S: Sink> Sink for Expanding<'_, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::Key(text) => self.text(Role::Key, text),
            Event::String(text) => self.text(Role::Value, text),
            _ => self.next.event(event),
        }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.next.is_full()
    }

    #[inline(always)]
    fn reached(&mut self, position: Position) {
        self.next.reached(position);
    }
}
