//! The contexts that a reader holds, and how it gets more.

use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::builtin;
use crate::{Context, Error, ShortId};

/// How many resolved contexts a reader keeps.
const MAX_RESOLVED: usize = 16;

/// Finds the context that a message names, when the reader does not hold it.
///
/// A reader keeps the 16 that it used last. It never remembers a failure, so it picks up a
/// context that turns up later.
pub trait Resolver: Send + Sync {
    /// The context whose id starts with `id`, or `None` if there is none.
    fn resolve(&self, id: ShortId) -> Result<Option<Context>, Error>;

    /// For CBOR-LD, the JSON text of the JSON-LD context with this URL. By default there is none.
    /// The URL comes from a message, so look it up, and never open it.
    fn resolve_json_ld(&self, url: &str) -> Result<Option<Vec<u8>>, Error> {
        let _ = url;
        Ok(None)
    }
}

impl<F: Fn(ShortId) -> Result<Option<Context>, Error> + Send + Sync> Resolver for F {
    fn resolve(&self, id: ShortId) -> Result<Option<Context>, Error> {
        self(id)
    }
}

#[derive(Clone, Default)]
pub(crate) struct SharedResolver(pub(crate) Option<Arc<dyn Resolver>>);

impl SharedResolver {
    pub(crate) fn new(resolver: impl Resolver + 'static) -> Self {
        Self(Some(Arc::new(resolver)))
    }
}

impl fmt::Debug for SharedResolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Some(..)" } else { "None" })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Contexts {
    pub(crate) preferred: Vec<Context>,
    pub(crate) given: Vec<Context>,
    pub(crate) resolver: SharedResolver,
    /// The one used last comes first.
    resolved: Vec<Context>,
}

impl Contexts {
    /// Refuses two given contexts that an envelope could not tell apart.
    pub(crate) fn check(&mut self) -> Result<(), Error> {
        self.given.sort_by_key(Context::id);
        self.given.dedup();
        match self.given.array_windows().find(|[a, b]| a.id().short() == b.id().short()) {
            Some([a, _]) => {
                let cause = format!("two different contexts have the short id {}", a.id().short());
                Err(Error::usage(cause).with_remedy("rebuild one of them with another sample"))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn for_bare(&self) -> Option<&Context> {
        self.preferred.first().or(self.given.first())
    }

    pub(crate) fn builtin(&self) -> Result<&Context, Error> {
        builtin::shared()
            .or_else(|error| self.given.iter().find(|given| given.is_builtin()).ok_or(error))
    }

    pub(crate) fn find(&mut self, id: ShortId) -> Result<&Context, Error> {
        let short = |context: &Context| context.id().short();
        if let Some(index) = self.preferred.iter().position(|context| short(context) == id) {
            return Ok(&self.preferred[index]);
        }
        if let Ok(index) = self.given.binary_search_by_key(&id, short) {
            return Ok(&self.given[index]);
        }
        if let Some(index) = self.resolved.iter().position(|context| short(context) == id) {
            self.resolved[..=index].rotate_right(1);
        } else {
            let found =
                self.resolver.0.as_ref().map_or(Ok(None), |resolver| resolver.resolve(id))?;
            let context = found.filter(|context| short(context) == id);
            let context = context.ok_or_else(|| Error::context_is_missing(id))?;
            self.resolved.truncate(MAX_RESOLVED - 1);
            self.resolved.insert(0, context);
        }
        Ok(&self.resolved[0])
    }
}
