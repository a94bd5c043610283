//! The settings of framing.

/// The standard's options for framing, and those of extended framing. A frame's own keywords
/// override them.
///
/// ```
/// let mut options = ldpack_linked_data::FrameOptions::default();
/// options.explicit = true;
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FrameOptions {
    /// Where a node stands whole, in place of a reference.
    pub embed: Embed,
    /// Leaves out the properties that the frame does not name.
    pub explicit: bool,
    /// A node must match all properties of the frame, and not just one.
    pub require_all: bool,
    /// Leaves out a property that a node lacks, in place of a default or `null`.
    pub omit_default: bool,
    /// Whether a single result stands without `@graph`. By default it does, but for JSON-LD 1.0.
    pub omit_graph: Option<bool>,
    /// Frames the default graph alone, in place of all graphs merged.
    pub frame_default: bool,
    /// Whether reverse properties apply again at every level. By default they do if the frame has
    /// `@priority`, `@reverseRoots` or `@first`.
    pub extended: Option<bool>,
    /// In extended framing, drops a tree whose top a later tree has placed.
    pub prune: bool,
}

/// The values of `@embed`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Embed {
    /// Where a tree first meets it: `@once`, or `@first`.
    #[default]
    Once,
    /// Where a tree last meets it.
    Last,
    /// Everywhere but inside itself.
    Always,
    /// Only at the top, and in extended framing not even there.
    Never,
}
