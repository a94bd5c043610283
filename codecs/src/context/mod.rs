//! The global context that sender and receiver share. `spec-notes/context.md` defines its file.

pub(crate) mod builtin;
#[cfg(feature = "train")]
pub(crate) mod draft;
mod file;
mod id;
mod resolver;
mod table;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use bytes::Bytes;
use once_cell::race::OnceBox;

pub(crate) use file::{Cursor, invalid};
pub use id::{ContextId, ShortId};
pub use resolver::Resolver;
pub(crate) use resolver::{Contexts, SharedResolver};
pub(crate) use table::{Entry, JSON_MARK, Table, Terms};

use crate::compaction::{Lookup, Term};
use crate::dense::{Index, Stored};
use crate::{Error, Limits};

/// What the term of a value stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ContextValue<'a> {
    /// A string.
    String(&'a str),
    /// The whole value of an `@context` member: an array or an object, as minified JSON.
    Json(&'a str),
}

/// What sender and receiver both know, so that a message need not say it.
///
/// A context is immutable, and a clone shares it.
#[derive(Clone)]
pub struct Context(Arc<Loaded>);

struct Loaded {
    file: Bytes,
    id: ContextId,
    terms: Terms,
    model: Stored,

    lookup: OnceBox<Arc<Lookup>>,
    dense_index: OnceBox<Arc<Index>>,
}

impl Context {
    /// Validates the bytes of an `.ldctx` file, under the default limits.
    pub fn from_vec(file: Vec<u8>) -> Result<Self, Error> {
        Self::from_vec_within(file, &Limits::default())
    }

    /// As [`from_vec`](Self::from_vec), with another [`Limits::max_context`].
    pub fn from_vec_within(file: Vec<u8>, limits: &Limits) -> Result<Self, Error> {
        if file.len() > limits.max_context {
            return Err(limits.context_too_large());
        }
        Self::load(file.into(), ContextId::of)
    }

    /// Validates a file where it lies, such as in flash by `include_bytes!`, and copies none of it.
    pub fn from_static(file: &'static [u8]) -> Result<Self, Error> {
        Self::load(Bytes::from_static(file), ContextId::of)
    }

    fn load(file: Bytes, id_of: fn(&[u8]) -> ContextId) -> Result<Self, Error> {
        let (terms, model) = file::read(&file)?;
        let id = id_of(&file);
        let (lookup, dense_index) = Default::default();

        Ok(Self(Arc::new(Loaded { file, id, terms, model, lookup, dense_index })))
    }

    /// Whether `bytes` start as a context file does, of this version or another.
    pub fn is_file_start(bytes: &[u8]) -> bool {
        bytes.starts_with(file::MAGIC)
    }

    /// The hash of the file.
    pub fn id(&self) -> ContextId {
        self.0.id
    }

    /// The file, to store or to send.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.file
    }

    /// The version of the file's format.
    pub fn version(&self) -> u8 {
        file::VERSION
    }

    /// The bytes of the file that the model for `dense` takes.
    pub fn model_len(&self) -> usize {
        self.0.model.len()
    }

    /// The term of the entry at `index` of the keys, values or prefixes.
    ///
    /// ```
    /// assert_eq!([0, 51, 52].map(ldpack_codecs::Context::term), ["A", "z", "AA"]);
    /// ```
    pub fn term(index: usize) -> String {
        Term::of(index).text().as_str().into()
    }

    /// The keys that have a term, shortest term first.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.terms.keys.texts()
    }

    /// The strings and `@context` values that have a term, shortest term first.
    pub fn values(&self) -> impl ExactSizeIterator<Item = ContextValue<'_>> {
        let values = &self.0.terms.values;
        (0..values.len()).map(|index| match values.get(index) {
            Entry::Text(text) => ContextValue::String(text.as_str()),
            Entry::Json(json) => ContextValue::Json(core::str::from_utf8(json).unwrap_or_default()),
        })
    }

    /// The prefixes that have a term, shortest term first.
    pub fn prefixes(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.terms.prefixes.texts()
    }

    #[inline]
    pub(crate) fn terms(&self) -> &Terms {
        &self.0.terms
    }

    #[inline]
    pub(crate) fn model(&self) -> &Stored {
        &self.0.model
    }

    pub(crate) fn dense_index(&self) -> Arc<Index> {
        Arc::clone(self.0.dense_index.get_or_init(|| Box::new(Arc::new(Index::new(self.model())))))
    }

    pub(crate) fn lookup(&self) -> Arc<Lookup> {
        Arc::clone(self.0.lookup.get_or_init(|| Box::new(Arc::new(Lookup::new(self.terms())))))
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Context {}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Context").field(&self.id()).finish()
    }
}
