//! The stack of open containers, and the grammar that it implies.

use alloc::vec::Vec;

use crate::{Error, Event};

/// What a value stands in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Parent {
    #[default]
    Root,
    Object,
    Array,
}

/// A stack whose top is always there, and at hand without a bounds check.
#[derive(Debug, Default)]
pub(crate) struct Stack<T> {
    pub(crate) top: T,
    below: Vec<T>,
}

impl<T: Default> Stack<T> {
    #[inline(always)]
    pub(crate) fn push(&mut self, frame: T) {
        self.below.push(core::mem::replace(&mut self.top, frame));
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> T {
        core::mem::replace(&mut self.top, self.below.pop().unwrap_or_default())
    }

    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.below.len()
    }

    pub(crate) fn clear(&mut self) {
        self.top = T::default();
        self.below.clear();
    }

    /// The pushed frames, outermost first.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &T> {
        self.below.iter().chain([&self.top]).skip(1)
    }
}

/// Checks that events from outside this crate form a document.
#[derive(Debug, Default)]
pub(crate) struct Grammar {
    parents: Stack<Parent>,
    after_key: bool,
}

impl Grammar {
    /// Takes the next event, and says whether it completes the document.
    #[inline]
    pub(crate) fn advance(&mut self, event: Event<'_>) -> Result<bool, Error> {
        let wants_key = self.parents.top == Parent::Object && !self.after_key;
        let fits = match event {
            Event::Key(_) | Event::EndObject => wants_key,
            Event::EndArray => self.parents.top == Parent::Array,
            _ => !wants_key,
        };
        if !fits {
            return Err(Error::usage("the events do not form a JSON document"));
        }
        self.after_key = matches!(event, Event::Key(_));
        match event {
            Event::StartObject => self.parents.push(Parent::Object),
            Event::StartArray => self.parents.push(Parent::Array),
            Event::EndObject | Event::EndArray => _ = self.parents.pop(),
            _ => {}
        }
        Ok(self.parents.top == Parent::Root)
    }

    pub(crate) fn reset(&mut self) {
        self.parents.clear();
        self.after_key = false;
    }
}
