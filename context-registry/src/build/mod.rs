//! Builds a context from sample messages.

mod census;
mod entries;
mod prefixes;
mod samples;

use ldpack_codecs::authoring::{Draft, Trainer};
use ldpack_codecs::{Context, Error, ErrorKind, Limits};

use census::Census;
use samples::Samples;

/// Terms have at least an eighth of the budget, and prefixes at most a quarter of that. They need
/// little, since they share the text of the model.
const TERMS_DIVISOR: usize = 8;
const PREFIXES_DIVISOR: usize = 4 * TERMS_DIVISOR;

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
    builtin_words: bool,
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
        Self { samples: Samples::default(), budget: Self::DEFAULT_BUDGET, builtin_words: true }
    }

    /// Keeps the whole file within `bytes`, by dropping what saves least.
    #[must_use]
    pub fn budget(mut self, bytes: usize) -> Self {
        self.budget = bytes;
        self
    }

    /// Whether room that the samples leave goes to words of the [built-in](Context::builtin)
    /// context, as it does by default. They serve messages that are unlike any sample.
    #[must_use]
    pub fn builtin_words(mut self, wanted: bool) -> Self {
        self.builtin_words = wanted;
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

    /// The samples that it keeps, as minified JSON, in the order that they came.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.samples.in_order().into_iter()
    }

    /// Builds the context. It needs at least one sample.
    pub fn build(&self) -> Result<Context, Error> {
        self.build_with_progress(|_| {})
    }

    /// As [`build`](Self::build), and tells `progress` now and then what share of the work is done.
    pub fn build_with_progress(&self, progress: impl FnMut(f32)) -> Result<Context, Error> {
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
        let samples = self.samples.in_order();
        let mut trainer = Trainer::default();
        samples.iter().try_for_each(|sample| trainer.add_sample(sample))?;
        if self.builtin_words {
            trainer.set_base(Context::builtin());
        }
        let model = trainer.train(self.budget - self.budget / TERMS_DIVISOR, progress)?;
        let census = Census::take(&samples)?;
        let mut draft = Draft::default();
        draft.model = Some(&model);
        draft.prefixes = prefixes::choose(&census, &draft, self.budget / PREFIXES_DIVISOR);
        let room = self.budget.saturating_sub(draft.build()?.as_bytes().len());
        (draft.keys, draft.values) = entries::choose(&census, &draft, room);
        draft.build()
    }
}
