//! A frame with all that it inherits from the frames above it.

use std::rc::Rc;
use std::sync::LazyLock;

use super::frame::Frame;
use super::{Embed, FrameOptions};
use crate::Str;

static WILDCARD: LazyLock<Frame> = LazyLock::new(Frame::default);

/// A reverse property, and its subframe.
pub(super) type Reverse<'a> = (&'a Str, &'a Frame);

#[derive(Clone, Debug)]
pub(super) struct Active<'a> {
    pub(super) frame: &'a Frame,
    pub(super) embed: Embed,
    pub(super) explicit: bool,
    pub(super) require_all: bool,
    pub(super) reverse_roots: bool,
    /// In the order that breaks ties.
    reverse: Rc<[Reverse<'a>]>,
}

impl<'a> Active<'a> {
    /// It inherits nothing.
    pub(super) fn new(frame: Option<&'a Frame>, options: &FrameOptions) -> Self {
        let FrameOptions { embed, explicit, require_all, .. } = *options;
        let defaults = Self {
            frame: &WILDCARD,
            embed,
            explicit,
            require_all,
            reverse_roots: false,
            reverse: Rc::default(),
        };
        defaults.with(frame.unwrap_or(&WILDCARD))
    }

    /// `frame`, with these flags and reverse properties where it has none of its own.
    pub(super) fn with(&self, frame: &'a Frame) -> Self {
        let merged = || {
            let mut reverse = self.reverse.to_vec();
            for (property, inner) in &frame.reverse {
                match reverse.iter_mut().find(|(inherited, _)| *inherited == property) {
                    Some((_, overridden)) => *overridden = inner,
                    None => reverse.push((property, inner)),
                }
            }
            reverse.into()
        };
        Self {
            frame,
            embed: frame.embed.unwrap_or(self.embed),
            explicit: frame.explicit.unwrap_or(self.explicit),
            require_all: frame.require_all.unwrap_or(self.require_all),
            reverse_roots: frame.reverse_roots.unwrap_or(self.reverse_roots),
            reverse: if frame.reverse.is_empty() { self.reverse.clone() } else { merged() },
        }
    }

    /// For a property that the frame does not name.
    pub(super) fn implicit(&self, keeps_reverse: bool) -> Self {
        let reverse = if keeps_reverse { self.reverse.clone() } else { Rc::default() };
        Self { frame: &WILDCARD, reverse, ..*self }
    }

    /// By priority, and those with none last.
    pub(super) fn reverse(&self) -> Vec<Reverse<'a>> {
        let priority = |(_, frame): &Reverse<'_>| frame.priority.unwrap_or(f64::INFINITY);
        let mut sorted = self.reverse.to_vec();
        sorted.sort_by(|a, b| priority(a).total_cmp(&priority(b)));
        sorted
    }
}
