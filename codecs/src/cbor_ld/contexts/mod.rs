//! JSON-LD contexts, by the simplified rules of CBOR-LD.
//!
//! Term ids and scopes are values that never change, so each step from one to the next is worked
//! out once and remembered. A message then pays a look-up for a context, whatever its size.

mod library;
mod loading;
mod names;
mod scopes;
mod shared_map;
mod store;
mod term_ids;

pub(super) use loading::Source;
pub(super) use names::Name;
pub(super) use scopes::{Definition, Reach, Scope};
pub(super) use term_ids::TermIds;

use self::library::Library;
use self::loading::Loader;
use self::scopes::Scopes;
use self::store::Store;
use self::term_ids::Numbering;
use super::CborLdOptions;
use super::tree::{NodeId, Tree};
use crate::context::SharedResolver;
use crate::{Error, Limits};

#[derive(Debug)]
pub(super) struct Contexts {
    library: Library,
    store: Store,
    loader: Loader,
    numbering: Numbering,
    scopes: Scopes,
    /// Those of the current message.
    ids: TermIds,
}

impl Contexts {
    pub(super) fn new(options: &CborLdOptions, resolver: SharedResolver, limits: Limits) -> Self {
        Self::of(Library { given: options.contexts.clone(), resolver, limits })
    }

    fn of(library: Library) -> Self {
        Self {
            store: Store::new(library.limits),
            library,
            loader: Loader::default(),
            numbering: Numbering::default(),
            scopes: Scopes::default(),
            ids: TermIds::default(),
        }
    }

    pub(super) fn start_message(&mut self) {
        if self.store.is_full() {
            *self = Self::of(self.library.clone());
        }
        self.store.start_message();
        self.ids = TermIds::default();
    }

    /// Counts work that a hostile message could repeat.
    pub(super) fn charge(&mut self, steps: usize) -> Result<(), Error> {
        self.store.charge(steps)
    }

    #[inline]
    pub(super) fn ids(&self) -> TermIds {
        self.ids
    }

    #[inline]
    pub(super) fn text(&self, name: Name) -> &[u8] {
        &self.store.names[name]
    }

    /// The term with this text, if it has an id by now.
    #[inline]
    pub(super) fn find_term(&self, text: &[u8]) -> Option<(Name, u32)> {
        let name = self.store.names.find(text)?;
        Some((name, self.ids.id_of(name, &self.store.maps)?))
    }

    #[inline]
    pub(super) fn term_of(&self, id: u64) -> Option<Name> {
        self.ids.term_of(id, &self.store.maps)
    }

    #[inline]
    pub(super) fn definition(&self, scope: Scope, term: Name) -> Option<&Definition> {
        self.scopes.definition(scope, term, &self.store.maps)
    }

    /// Takes note of one context of a message.
    pub(super) fn source(&mut self, tree: &mut Tree, node: NodeId) -> Result<Source, Error> {
        self.loader.source(&mut self.store, tree, node)
    }

    /// Gives the terms of a context their ids, and brings its definitions into scope.
    pub(super) fn apply(
        &mut self,
        scope: Scope,
        source: Source,
        reach: Reach,
    ) -> Result<Scope, Error> {
        let Self { library, store, loader, numbering, scopes, ids } = self;
        let mut load = |store: &mut Store| loader.load(store, library, source);
        *ids = numbering.after(*ids, source, store, &mut load)?;
        scopes.after(scope, source, reach, store, &mut load)
    }

    /// Applies the contexts, if any, that `term` has by its definition in `defining`.
    #[inline]
    pub(super) fn apply_scoped(
        &mut self,
        mut scope: Scope,
        (defining, term): (Scope, Name),
        reach: Reach,
    ) -> Result<Scope, Error> {
        let mut index = 0;
        while let Some(&source) =
            self.definition(defining, term).and_then(|it| it.contexts.get(index))
        {
            scope = self.apply(scope, source, reach)?;
            index += 1;
        }
        Ok(scope)
    }
}
