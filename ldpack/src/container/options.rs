//! The settings of a container that is being written.

use super::Container;

/// How to put messages into a container. A plain [`Container`] converts into one.
///
/// ```
/// use ldpack::{Container, PackOptions};
///
/// let archive = PackOptions::new(Container::Stream).embed_context(true);
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct PackOptions {
    pub(super) container: Container,
    pub(super) embeds_context: bool,
    pub(super) zstd_level: Option<i32>,
}

impl PackOptions {
    /// Writes `container` with nothing extra.
    pub fn new(container: Container) -> Self {
        Self { container, ..Self::default() }
    }

    /// Puts each context into the stream before its first message, so that the reader needs none.
    pub fn embed_context(mut self, embed: bool) -> Self {
        self.embeds_context = embed;
        self
    }

    /// Compresses blocks of the stream's frames, at a level from 1 to 22. Messages are held back
    /// until they fill a block of 1 MiB, or are flushed.
    #[cfg(feature = "zstd")]
    pub fn zstd(mut self, level: i32) -> Self {
        self.zstd_level = Some(level);
        self
    }

    pub(super) fn needs_stream(self) -> bool {
        self.embeds_context || self.zstd_level.is_some()
    }
}

impl From<Container> for PackOptions {
    fn from(container: Container) -> Self {
        Self::new(container)
    }
}
