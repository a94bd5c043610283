//! Active contexts and their term definitions.

mod cache;
mod container;
mod definition;
mod processing;
mod words;

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

pub(crate) use cache::{Contexts, Scope};
pub use cache::{LoadError, Loader};
pub(crate) use container::Container;
pub use words::included_contexts;

use crate::compaction::Inverse;
use crate::json::joined;
use crate::keywords::{has_keyword_form, is_keyword};
use crate::{Json, Str, iri};

/// A context that has been processed, and no longer changes.
#[derive(Debug)]
pub(crate) struct Active {
    /// Unique within its processor.
    number: u64,
    context: Context,
    pub(crate) inverse: OnceLock<Inverse>,
}

impl std::ops::Deref for Active {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub(crate) terms: HashMap<Str, Arc<Term>>,
    pub(crate) base: Option<Str>,
    pub(crate) vocabulary: Option<Str>,
    pub(crate) language: Option<Str>,
    pub(crate) direction: Option<Str>,
    /// What a new node object returns to, if this one does not propagate.
    pub(crate) previous: Option<Arc<Active>>,
}

/// A term definition. Every use of the term shares its IRI.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Term {
    pub(crate) iri: Option<Str>,
    pub(crate) is_prefix: bool,
    is_protected: bool,
    pub(crate) is_reverse: bool,
    pub(crate) scoped: Option<Arc<Scoped>>,
    pub(crate) container: Container,
    /// `Some(None)` overrides the default with nothing.
    pub(crate) language: Option<Option<Str>>,
    pub(crate) direction: Option<Option<Str>>,
    pub(crate) index: Option<Str>,
    pub(crate) nest: Option<Str>,
    pub(crate) coercion: Option<Str>,
}

impl Term {
    /// Whether it does no more than stand for its IRI.
    pub(crate) fn is_plain(&self) -> bool {
        let Self { is_prefix, is_protected, .. } = *self;
        *self == Self { iri: self.iri.clone(), is_prefix, is_protected, ..Self::default() }
    }
}

/// The local context of a term.
#[derive(Debug)]
pub(crate) struct Scoped {
    number: u64,
    local: Json,
    base_url: Option<Str>,
}

impl PartialEq for Scoped {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local
    }
}

/// What a relative IRI is relative to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relative {
    Vocabulary,
    Document,
    Either,
}

impl Context {
    /// The definition of a term, or one that says nothing.
    pub(crate) fn term(&self, name: &str) -> &Term {
        static UNDEFINED: OnceLock<Term> = OnceLock::new();
        self.terms.get(name).map_or_else(|| UNDEFINED.get_or_init(Term::default), Arc::as_ref)
    }

    pub(crate) fn language_of<'a>(&'a self, term: &'a Term) -> Option<&'a Str> {
        term.language.as_ref().unwrap_or(&self.language).as_ref()
    }

    pub(crate) fn direction_of<'a>(&'a self, term: &'a Term) -> Option<&'a Str> {
        term.direction.as_ref().unwrap_or(&self.direction).as_ref()
    }

    /// Whether a key is `keyword`, or an alias of it.
    pub(crate) fn stands_for(&self, key: &str, keyword: &str) -> bool {
        key == keyword || !key.starts_with('@') && self.term(key).iri.as_deref() == Some(keyword)
    }

    /// Section 5.2, *IRI Expansion*.
    pub(crate) fn expand_iri(&self, value: &Str, relative: Relative) -> Option<Str> {
        if has_keyword_form(value) {
            return is_keyword(value).then(|| value.clone());
        }
        let uses_vocabulary = relative != Relative::Document;
        if let Some(term) = self.terms.get(value)
            && (uses_vocabulary || term.iri.as_deref().is_some_and(is_keyword))
        {
            return term.iri.clone();
        }
        if let Some((prefix, suffix)) =
            value.split_once(':').filter(|(prefix, _)| !prefix.is_empty())
        {
            if prefix == "_" || suffix.starts_with("//") {
                return Some(value.clone());
            }
            if let Term { iri: Some(iri), is_prefix: true, .. } = self.term(prefix) {
                return Some(joined(&[iri, suffix]));
            }
            if iri::has_scheme(value) {
                return Some(value.clone());
            }
        }
        Some(match (&self.vocabulary, &self.base) {
            (Some(vocabulary), _) if uses_vocabulary => joined(&[vocabulary, value]),
            (_, Some(base)) if relative != Relative::Vocabulary => iri::resolve(base, value).into(),
            _ => value.clone(),
        })
    }
}
