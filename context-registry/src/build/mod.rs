//! Builds a context from sample messages and vocabularies.

mod census;
mod entries;
mod prefixes;
mod samples;
mod words;

use ldpack_codecs::authoring::{Draft, Trainer};
use ldpack_codecs::{Context, ContextValue, Error, ErrorKind, Limits};

use census::Census;
use samples::Samples;
use words::Words;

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
    words: Words,
    budget: Option<usize>,
    all_iris: bool,
    builtin_words: bool,
}

impl Default for ContextBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl ContextBuilder {
    /// The size that a context's file keeps within, unless it is given another. A
    /// [vocabulary](Self::add_word) and [all IRIs](Self::all_iris) come on top of it.
    pub const DEFAULT_BUDGET: usize = 256 * 1024;

    /// The smallest budget.
    pub const MIN_BUDGET: usize = 1024;

    /// A builder with no samples yet.
    pub fn new() -> Self {
        let (samples, words) = Default::default();
        Self { samples, words, budget: None, all_iris: false, builtin_words: true }
    }

    /// Keeps the whole file within `bytes`, by dropping what saves least. A vocabulary gets at
    /// most half of it.
    #[must_use]
    pub fn budget(mut self, bytes: usize) -> Self {
        self.budget = Some(bytes);
        self
    }

    /// Whether room that the samples leave goes to words of the [built-in](Context::builtin)
    /// context, as it does by default. They serve messages that are unlike any sample.
    #[must_use]
    pub fn builtin_words(mut self, wanted: bool) -> Self {
        self.builtin_words = wanted;
        self
    }

    /// Gives a term to every IRI of the samples that are added from now on, however rare it is.
    #[must_use]
    pub fn all_iris(mut self, wanted: bool) -> Self {
        self.all_iris = wanted;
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
        self.samples.add(json.as_ref())?;
        if self.all_iris {
            samples::reader()?.read_message(json.as_ref(), &mut self.words)?;
        }
        Ok(())
    }

    /// Gives a term to a word of a vocabulary, such as an IRI of an ontology, as a key and as a
    /// value. A word of under 3 bytes needs none, and one of 64 KiB can have none.
    pub fn add_word(&mut self, word: &str) {
        self.words.add(word);
    }

    /// How many words and IRIs the [budget](Self::budget) leaves no room for.
    pub fn dropped_words(&self) -> usize {
        self.words.texts().count() - self.kept_words().texts().count()
    }

    fn kept_words(&self) -> Words {
        self.words.within(self.budget.map_or(usize::MAX, |budget| budget / 2))
    }

    /// How many samples have been added.
    pub fn sample_count(&self) -> u64 {
        self.samples.seen()
    }

    /// The samples that it keeps, as minified JSON, in the order that they came.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.samples.in_order().into_iter()
    }

    /// Builds the context. It needs at least one sample or word.
    pub fn build(&self) -> Result<Context, Error> {
        self.build_with_progress(|_| {})
    }

    /// As [`build`](Self::build), and tells `progress` now and then what share of the work is done.
    pub fn build_with_progress(&self, progress: impl FnMut(f32)) -> Result<Context, Error> {
        if self.sample_count() == 0 && self.words.is_empty() {
            return Err(Error::new(
                ErrorKind::Usage,
                "there are no samples to build a context from",
            )
            .with_remedy("give some typical messages, or a vocabulary"));
        }
        if let Some(budget) = self.budget.filter(|&budget| budget < Self::MIN_BUDGET) {
            let cause = format!("a budget of {budget} bytes is too small for a context");
            let remedy = format!("allow at least {} (--budget)", Self::MIN_BUDGET);
            return Err(Error::new(ErrorKind::Usage, cause).with_remedy(remedy));
        }
        let (samples, words) = (self.samples.in_order(), self.kept_words());
        let budget = self.budget.map_or(Self::DEFAULT_BUDGET, |budget| budget - words.size());
        let model =
            self.trainer(&samples, &words)?.train(budget - budget / TERMS_DIVISOR, progress)?;
        let census = Census::take(&samples)?;
        let mut draft = Draft::default();
        draft.model = Some(&model);
        draft.prefixes = prefixes::choose(&census, &words, &draft, budget / PREFIXES_DIVISOR);
        let of_words = words.entries().map(|(_, text)| draft.size_of(ContextValue::String(text)));
        let taken = draft.build()?.as_bytes().len() + of_words.sum::<usize>();
        let room = (budget + words.size()).saturating_sub(taken);
        (draft.keys, draft.values) = entries::choose(&census, &words, &draft, room);
        draft.build()
    }

    fn trainer(&self, samples: &[&[u8]], words: &Words) -> Result<Trainer, Error> {
        let mut trainer = Trainer::default();
        samples.iter().try_for_each(|sample| trainer.add_sample(sample))?;
        if samples.is_empty() {
            words
                .made_up_samples()
                .iter()
                .try_for_each(|json| trainer.add_sample(json.as_bytes()))?;
        }
        words.texts().for_each(|word| trainer.add_word(word));
        if self.builtin_words {
            trainer.set_base(Context::builtin());
        }
        Ok(trainer)
    }
}
