//! Loads each remote context once, and processes each local one once for an active context.

use std::fmt;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::processing::Processing;
use super::{Active, Context, Scoped};
use crate::allowance::{Allowance, Budget};
use crate::error::{Error, Result, ensure};
use crate::{Json, Options, Str};

/// The cache is emptied once its contexts have this many terms in all, with some for each entry.
const MAX_WEIGHT: usize = 1 << 19;
const ENTRY_WEIGHT: usize = 128;
const MAX_LOADED: usize = 256;

/// Why a [`Loader`] has no document: any error, or just text.
pub type LoadError = Box<dyn std::error::Error + Send + Sync>;

/// Gives a processor the documents of remote contexts. The processor itself never uses the network.
pub trait Loader: Send {
    /// The whole document at `url`, or why there is none.
    fn load(&mut self, url: &str) -> std::result::Result<Json, LoadError>;
}

impl<F: FnMut(&str) -> std::result::Result<Json, LoadError> + Send> Loader for F {
    fn load(&mut self, url: &str) -> std::result::Result<Json, LoadError> {
        self(url)
    }
}

/// Why a term's local context applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    /// It may override protected terms.
    Property,
    /// It does not propagate.
    Type,
    KeyOfTypeMap,
}

pub(crate) struct Contexts {
    pub(crate) options: Options,
    pub(crate) loader: Box<dyn Loader>,
    pub(crate) initial: Arc<Active>,
    /// Of the current call.
    pub(crate) allowance: Allowance,
    loaded: HashMap<Str, Arc<Json>>,
    /// By the number of the active context.
    embedded: HashMap<u64, HashMap<Json, Arc<Active>>>,
    scoped: HashMap<(u64, u64, Scope), Arc<Active>>,
    weight: usize,
    last_number: u64,
    pub(super) definitions: Budget,
}

impl Contexts {
    pub(crate) fn new(options: Options) -> Self {
        let context =
            Context { base: options.base.as_deref().map(Str::from), ..Context::default() };
        Self {
            loader: Box::new(|_: &str| Err("this processor has no loader".into())),
            initial: Arc::new(Active { number: 0, context, inverse: OnceLock::new() }),
            allowance: Allowance::new(options.max_growth),
            loaded: HashMap::default(),
            embedded: HashMap::default(),
            scoped: HashMap::default(),
            weight: 0,
            last_number: 0,
            definitions: Budget::new("definitions", options.max_definitions),
            options,
        }
    }

    pub(crate) fn start_call(&mut self) {
        self.definitions = Budget::new("definitions", self.options.max_definitions);
        self.allowance = Allowance::new(self.options.max_growth);
    }

    /// Takes a document into the call. The algorithms recurse as it does.
    pub(crate) fn admit(&mut self, input: &Json) -> Result<()> {
        let max_depth = self.options.max_depth;
        self.allowance
            .earn(input.size_within(max_depth).ok_or_else(|| Error::too_deep(max_depth))?);
        Ok(())
    }

    /// Applies the value of a document's `@context`.
    pub(crate) fn embedded(&mut self, active: &Arc<Active>, local: &Json) -> Result<Arc<Active>> {
        if let Some(known) = self.embedded.get(&active.number).and_then(|known| known.get(local)) {
            return Ok(known.clone());
        }
        let base_url = self.initial.base.clone();
        let context = Processing::new(self, None).apply(active, local, base_url.as_ref())?;
        let result = self.freeze(context);
        self.embedded.entry(active.number).or_default().insert(local.clone(), result.clone());
        Ok(result)
    }

    /// Applies a term's local context, if it has one.
    pub(crate) fn scoped(
        &mut self,
        active: &Arc<Active>,
        scoped: Option<&Arc<Scoped>>,
        scope: Scope,
    ) -> Result<Arc<Active>> {
        let Some(scoped) = scoped else { return Ok(active.clone()) };
        let key = (active.number, scoped.number, scope);
        if let Some(known) = self.scoped.get(&key) {
            return Ok(known.clone());
        }
        let context = Processing::new(self, Some(scope)).apply(
            active,
            &scoped.local,
            scoped.base_url.as_ref(),
        )?;
        let result = self.freeze(context);
        self.scoped.insert(key, result.clone());
        Ok(result)
    }

    fn freeze(&mut self, context: Context) -> Arc<Active> {
        if self.weight > MAX_WEIGHT {
            (self.embedded, self.scoped, self.weight) = Default::default();
        }
        self.weight += ENTRY_WEIGHT + context.terms.len();
        Arc::new(Active { number: self.next_number(), context, inverse: OnceLock::new() })
    }

    pub(super) fn next_number(&mut self) -> u64 {
        self.last_number += 1;
        self.last_number
    }

    /// The `@context` of a remote document. A failure is not remembered.
    pub(crate) fn load(&mut self, url: &Str) -> Result<Arc<Json>> {
        if let Some(known) = self.loaded.get(url) {
            return Ok(known.clone());
        }
        let failed = |cause: LoadError| {
            Error::new("loading remote context failed", format_args!("{url}: {cause}"))
        };
        let document = self.loader.load(url).map_err(failed)?;
        ensure(
            document.has("@context"),
            "invalid remote context",
            format_args!("{url} has no @context"),
        )?;
        self.admit(&document)?;
        if self.loaded.len() >= MAX_LOADED {
            self.loaded.clear();
        }
        let context = Arc::new(document.get("@context").cloned().unwrap_or_default());
        self.loaded.insert(url.clone(), context.clone());
        Ok(context)
    }
}

impl fmt::Debug for Contexts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contexts").field("options", &self.options).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_context_is_processed_once_and_endless_distinct_ones_leave_the_cache_bounded() {
        let mut contexts = Contexts::new(Options::default());
        let initial = contexts.initial.clone();
        for number in 0..20_000 {
            contexts.start_call();
            let local = Json::member("a", format!("urn:{number}").as_str());
            let [first, again] = [(); 2].map(|()| contexts.embedded(&initial, &local).unwrap());
            assert!(Arc::ptr_eq(&first, &again));
            assert!(contexts.embedded[&initial.number].len() <= MAX_WEIGHT / ENTRY_WEIGHT);
        }
    }
}
