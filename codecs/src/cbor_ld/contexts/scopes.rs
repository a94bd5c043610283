//! The definitions that hold at a place in a document.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::num::NonZeroU32;

use super::loading::{Load, Loaded, Source, Written};
use super::names::Name;
use super::shared_map::{Map, Maps};
use super::store::Store;
use crate::Error;
use crate::cbor_ld::fault;

/// What brings a context into play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::cbor_ld) enum Reach {
    Own,
    Type,
    Property,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::cbor_ld) struct Definition {
    id: Name,
    value_type: Option<Name>,
    pub(super) contexts: Arc<[Source]>,
    rest: Option<Name>,
    is_protected: bool,
}

impl Definition {
    #[inline]
    pub(in crate::cbor_ld) fn is_type_alias(&self) -> bool {
        self.id == Name::TYPE
    }

    #[inline]
    pub(in crate::cbor_ld) fn has_contexts(&self) -> bool {
        !self.contexts.is_empty()
    }

    /// What chooses the codec and the table for its values.
    #[inline]
    pub(in crate::cbor_ld) fn kind(&self) -> Name {
        match (self.id, self.value_type) {
            (Name::ID | Name::TYPE, _) | (_, Some(Name::ID | Name::VOCAB)) => Name::URL,
            (_, value_type) => value_type.unwrap_or(Name::NONE),
        }
    }

    fn means_the_same(&self, other: &Self) -> bool {
        (self.id, self.value_type, self.rest) == (other.id, other.value_type, other.rest)
            && self.contexts == other.contexts
    }
}

/// Three maps from term to definition, so that reverting takes no search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::cbor_ld) struct Scope {
    active: Map,
    /// What holds in the values of the object.
    reverted: Map,
    /// `reverted` as the step began: what a definition that does not propagate gives way to.
    fallback: Map,
}

impl Scope {
    /// Begins a step of the walk, whose contexts are reverted as one.
    #[inline]
    pub(in crate::cbor_ld) fn next_step(self) -> Self {
        Self { fallback: self.reverted, ..self }
    }

    /// Begins the step into a value.
    #[inline]
    pub(in crate::cbor_ld) fn revert(self) -> Self {
        Self { active: self.reverted, ..self.next_step() }
    }
}

#[derive(Debug, Default)]
pub(super) struct Scopes {
    definitions: Vec<Definition>,
    /// What applying a context has made of a scope.
    steps: BTreeMap<(Source, Scope, Reach), Scope>,
}

impl Scopes {
    #[inline]
    pub(super) fn definition(&self, scope: Scope, term: Name, maps: &Maps) -> Option<&Definition> {
        self.definitions.get(maps.get(scope.active, term.index())?.get() as usize - 1)
    }

    pub(super) fn after(
        &mut self,
        before: Scope,
        source: Source,
        reach: Reach,
        store: &mut Store,
        load: Load<'_>,
    ) -> Result<Scope, Error> {
        if let Some(&known) = self.steps.get(&(source, before, reach)) {
            return Ok(known);
        }
        let context = load(store)?;
        let propagates = context.propagates.unwrap_or(reach != Reach::Type);
        let stays_alike = propagates && before.active == before.reverted;
        let mut scope = before;
        for (&term, written) in &context.terms {
            let define = |written| self.define(before, &context, (term, written), reach, store);
            let active = written.as_ref().map(define).transpose()?.flatten();
            store.maps.set(&mut scope.active, term.index(), active);
            if !stays_alike {
                let fallback = || active.and(store.maps.get(before.fallback, term.index()));
                let reverted = if propagates { active } else { fallback() };
                store.maps.set(&mut scope.reverted, term.index(), reverted);
            }
            store.charge(1)?;
        }
        if stays_alike {
            scope.reverted = scope.active;
        }
        store.maps.freeze();
        store.keep::<(Source, Scope, Scope)>(1)?;
        self.steps.insert((source, before, reach), scope);
        Ok(scope)
    }

    /// The number of the definition that a term gets.
    fn define(
        &mut self,
        before: Scope,
        context: &Loaded,
        (term, written): (Name, &Written),
        reach: Reach,
        store: &mut Store,
    ) -> Result<Option<NonZeroU32>, Error> {
        let id = written.id.or_else(|| store.names[term].contains(&b':').then_some(term));
        let id =
            id.ok_or_else(|| fault::invalid_definition(&store.names[term], "it has no `@id`"))?;
        let mut resolve = |iri| self.resolve_prefixes(iri, before, context, store);
        let new = Definition {
            id: resolve(id)?,
            value_type: written.value_type.map(resolve).transpose()?,
            contexts: written.contexts.clone(),
            rest: written.rest,
            is_protected: context.protects == Some(true),
        };
        store.charge(new.contexts.len())?;
        match self.definition(before, term, &store.maps) {
            Some(old) if *old == new => Ok(store.maps.get(before.active, term.index())),
            Some(old)
                if old.is_protected && reach != Reach::Property && !old.means_the_same(&new) =>
            {
                Err(fault::protected(&store.names[term]))
            }
            _ => {
                store.keep::<Definition>(1)?;
                self.definitions.push(new);
                Ok(NonZeroU32::new(self.definitions.len() as u32))
            }
        }
    }

    /// A prefix that leads back to itself stays unresolved.
    fn resolve_prefixes(
        &self,
        mut iri: Name,
        before: Scope,
        context: &Loaded,
        store: &mut Store,
    ) -> Result<Name, Error> {
        // Each prefix so far, with the IRI that it stood in.
        let mut met: Vec<(Name, Name)> = Vec::new();
        loop {
            let text = &store.names[iri];
            let len = text.len();
            let Some((prefix, expansion, colon)) =
                text.iter().position(|&byte| byte == b':').and_then(|colon| {
                    let prefix = store.names.find(&text[..colon])?;
                    let own = context.terms.get(&prefix).and_then(|written| written.as_ref()?.id);
                    let outer = || Some(self.definition(before, prefix, &store.maps)?.id);
                    Some((prefix, own.or_else(outer)?, colon))
                })
            else {
                return store.charge(len).map(|()| iri);
            };
            if let Some(&(_, unresolved)) = met.iter().find(|(other, _)| *other == prefix) {
                return Ok(unresolved);
            }
            met.push((prefix, iri));
            let expanded = [&store.names[expansion], &text[colon + 1..]].concat();
            store.charge(len + expanded.len() + met.len())?;
            iri = store.names.add(&expanded);
        }
    }
}
