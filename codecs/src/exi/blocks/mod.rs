//! Pre-compression and compression: a block's values follow its structure, sorted into channels.

mod deflate;
mod reader;
mod tape;
mod writer;

use alloc::vec::Vec;

use super::grammar::Type;
use super::typed::Kind;
use crate::{Error, Event, Limits};
pub(super) use reader::BlockReader;
pub(super) use writer::BlockWriter;

/// A channel or block of more values than this is compressed apart.
const MAX_SMALL: usize = 100;

/// What an event counts against the limit, besides its text: the same in both directions.
const EVENT_COST: usize = 12;
/// The digits that this covers, so that the spelling of a usual number does not matter.
const FREE_DIGITS: usize = 32;
/// No byte of JSON counts for more than this, as events or in a run.
const MAX_HELD_PER_BYTE: usize = 16;

/// The values of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    Plain(Type),
    Typed(Kind),
}

impl Channel {
    const COUNT: usize = Type::Other as usize + Kind::ALL.len();

    fn index(self) -> usize {
        match self {
            Self::Plain(kind) => kind as usize,
            Self::Typed(kind) => Type::Other as usize + kind as usize,
        }
    }
}

/// The values that a block has, from which its layout follows.
#[derive(Debug, Default)]
struct Census {
    order: Vec<Channel>,
    counts: [usize; Channel::COUNT],
    total: usize,
}

impl Census {
    fn add(&mut self, channel: Channel) {
        if self.count(channel) == 0 {
            self.order.push(channel);
        }
        self.counts[channel.index()] += 1;
        self.total += 1;
    }

    fn count(&self, channel: Channel) -> usize {
        self.counts[channel.index()]
    }

    /// Puts the channels in the order in which they are written.
    fn arrange(&mut self) {
        self.order.sort_by_key(|channel| self.counts[channel.index()] > MAX_SMALL);
    }

    /// Whether a run ends before the channel at `position`, or after the last one.
    fn run_ends_before(&self, position: usize) -> bool {
        self.order.get(position).is_none_or(|&channel| {
            self.count(channel) > MAX_SMALL || position == 0 && self.total > MAX_SMALL
        })
    }

    fn clear(&mut self) {
        self.order.clear();
        (self.counts, self.total) = Default::default();
    }
}

/// What the events of one block have taken of the limit.
#[derive(Debug, Default)]
struct Load(usize);

impl Load {
    fn charge(&mut self, event: Event<'_>, limits: &Limits) -> Result<(), Error> {
        self.0 += EVENT_COST
            + match event {
                Event::Key(text) | Event::String(text) => text.len(),
                Event::Number(number) => number.as_bytes().len().saturating_sub(FREE_DIGITS),
                _ => 0,
            };
        check_held(self.0, limits)
    }
}

/// The most bytes of a block that may be held. A small `max_size` keeps them few, though the
/// events are measured against it only once the block is whole.
fn max_held(limits: &Limits) -> usize {
    let max_size = usize::try_from(limits.max_size).unwrap_or(usize::MAX);
    limits.max_tables.min(max_size.saturating_mul(MAX_HELD_PER_BYTE))
}

fn check_held(len: usize, limits: &Limits) -> Result<(), Error> {
    match max_held(limits) {
        max if len <= max => Ok(()),
        max if max == limits.max_tables => Err(limits.block_too_large()),
        _ => Err(limits.message_too_large()),
    }
}
