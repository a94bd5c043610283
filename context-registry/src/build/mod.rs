//! Builds a context from sample messages.

mod census;
mod entries;
mod prefixes;
mod samples;

use ldpack_codecs::authoring::Draft;
use ldpack_codecs::{Context, Error, ErrorKind, Limits};

use census::Census;
use samples::Samples;

/// Collects sample messages and builds the context that makes messages like them small.
///
/// The same samples in the same order give the same file on every platform. The context holds
/// text from the samples, so share it only with those who may read them.
///
/// ```
/// use ldpack_context_registry::ContextBuilder;
///
/// let mut builder = ContextBuilder::new();
/// builder.add_sample(r#"{"@type": "Thing", "title": "Lamp"}"#)?;
/// builder.add_sample(r#"{"@type": "Thing", "title": "Fan"}"#)?;
/// let context = builder.build()?;
/// assert!(context.keys().any(|key| key == "title"));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct ContextBuilder {
    samples: Samples,
    budget: usize,
}

impl Default for ContextBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl ContextBuilder {
    /// The size that a context's file keeps within, unless it is given another.
    pub const DEFAULT_BUDGET: usize = 256 * 1024;

    /// The smallest budget.
    pub const MIN_BUDGET: usize = 1024;

    /// A builder with no samples yet.
    pub fn new() -> Self {
        Self { samples: Samples::default(), budget: Self::DEFAULT_BUDGET }
    }

    /// Keeps the whole file within `bytes`, by dropping what saves least.
    #[must_use]
    pub fn budget(mut self, bytes: usize) -> Self {
        self.budget = bytes;
        self
    }

    /// Holds samples to these limits, in place of the default ones.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.samples.limits = limits;
        self
    }

    /// Adds one JSON document. Beyond 16 MiB of them, the builder keeps an even selection.
    pub fn add_sample(&mut self, json: impl AsRef<[u8]>) -> Result<(), Error> {
        self.samples.add(json.as_ref())
    }

    /// How many samples have been added.
    pub fn sample_count(&self) -> u64 {
        self.samples.seen()
    }

    /// Builds the context. It needs at least one sample.
    pub fn build(&self) -> Result<Context, Error> {
        if self.sample_count() == 0 {
            return Err(Error::new(
                ErrorKind::Usage,
                "there are no samples to build a context from",
            )
            .with_remedy("give some typical messages"));
        }
        if self.budget < Self::MIN_BUDGET {
            let cause = format!("a budget of {} bytes is too small for a context", self.budget);
            let remedy = format!("allow at least {} (--budget)", Self::MIN_BUDGET);
            return Err(Error::new(ErrorKind::Usage, cause).with_remedy(remedy));
        }
        let census = Census::take(&self.samples.in_order())?;
        let mut draft = Draft::default();
        draft.prefixes = prefixes::choose(&census, self.budget / 16);
        let room = self.budget - draft.build()?.as_bytes().len();
        (draft.keys, draft.values) = entries::choose(&census, room);
        draft.build()
    }
}
