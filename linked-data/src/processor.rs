//! Section 9.1: the operations of the API.

use std::collections::BTreeSet;

use oxrdf::{Quad, QuadRef};

use crate::compaction::Compactor;
use crate::context::Contexts;
use crate::error::Result;
use crate::expansion::Expander;
use crate::flattening::flatten;
use crate::node_map::NodeMap;
use crate::{DatasetBuilder, Json, Loader, Options, Str, rdf};

/// Runs the algorithms of JSON-LD 1.1. Keep one for many documents: it keeps the contexts that it
/// has processed, up to a bound.
#[derive(Debug)]
pub struct Processor {
    contexts: Contexts,
    dropped_keys: BTreeSet<Str>,
    dropped_statements: usize,
}

impl Processor {
    /// A processor that refuses every remote context.
    pub fn new(options: Options) -> Self {
        Self {
            contexts: Contexts::new(options),
            dropped_keys: BTreeSet::new(),
            dropped_statements: 0,
        }
    }

    /// Gets remote contexts from `loader`. What it has given for a URL must not change.
    #[must_use]
    pub fn loader(mut self, loader: impl Loader + 'static) -> Self {
        self.contexts.loader = Box::new(loader);
        self
    }

    /// The expanded form: an array of nodes, with no context.
    pub fn expand(&mut self, document: &Json) -> Result<Json> {
        self.nodes(document).map(Json::Array)
    }

    /// The document in the terms of `context`, which may be a whole document with an `@context`.
    pub fn compact(&mut self, document: &Json, context: &Json) -> Result<Json> {
        let expanded = self.expand(document)?;
        self.compacted(&expanded, context, false)
    }

    /// As [`compact`](Self::compact), for what [`expand`](Self::expand) has given.
    pub fn compact_expanded(&mut self, expanded: &Json, context: &Json) -> Result<Json> {
        self.contexts.start_call();
        self.compacted(expanded, context, false)
    }

    /// Each node once, with references in place of nested nodes; compacted if there is a context.
    pub fn flatten(&mut self, document: &Json, context: Option<&Json>) -> Result<Json> {
        let nodes = flatten(NodeMap::of(&self.nodes(document)?, false)?.graphs);
        match context {
            Some(context) => self.compacted(&nodes.into(), context, true),
            None => Ok(nodes.into()),
        }
    }

    /// The statements of a document. As the standard says, those with a relative or ill-formed IRI,
    /// or with a blank node as their property, are [dropped](Self::dropped_statements).
    pub fn to_rdf(&mut self, document: &Json) -> Result<Vec<Quad>> {
        self.quads(document, false)
    }

    /// A dataset in the expanded form.
    pub fn from_rdf<'a>(
        &self,
        quads: impl IntoIterator<Item = impl Into<QuadRef<'a>>>,
    ) -> Result<Json> {
        rdf::from_rdf(quads.into_iter().map(Into::into), &self.contexts.options).map(Json::Array)
    }

    /// The keys of the latest document that expansion has dropped, since they stand for no IRI:
    /// at most a thousand, in order.
    pub fn dropped_keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.dropped_keys.iter().map(Str::as_str)
    }

    /// How many statements of the latest document RDF could not hold.
    pub fn dropped_statements(&self) -> usize {
        self.dropped_statements
    }

    /// The words that a vocabulary brings, in order: the terms of its `@context` with their IRIs if
    /// that is all it has, and otherwise the IRIs of its statements.
    pub fn words(
        &mut self,
        vocabulary: &Json,
    ) -> std::result::Result<Vec<String>, ldpack_codecs::Error> {
        if vocabulary.as_object().is_some_and(|object| object.has_only(&["@context"])) {
            self.start_call(vocabulary)?;
            return Ok(self
                .contexts
                .words(unwrapped(vocabulary))?
                .into_iter()
                .map(String::from)
                .collect());
        }
        let mut builder = DatasetBuilder::new();
        builder.add_document(vocabulary, self)?;
        Ok(BTreeSet::from_iter(builder.build().iris()).into_iter().map(String::from).collect())
    }

    pub(crate) fn quads(&mut self, document: &Json, keeps_labels: bool) -> Result<Vec<Quad>> {
        let map = NodeMap::of(&self.nodes(document)?, keeps_labels)?;
        let Contexts { options, allowance, .. } = &mut self.contexts;
        let statements = rdf::to_rdf(map, options.rdf_direction, allowance)?;
        self.dropped_statements = statements.dropped;
        Ok(statements.quads)
    }

    fn start_call(&mut self, document: &Json) -> Result<()> {
        (self.dropped_keys, self.dropped_statements) = Default::default();
        self.contexts.start_call();
        self.contexts.admit(document)
    }

    fn nodes(&mut self, document: &Json) -> Result<Vec<Json>> {
        self.start_call(document)?;
        let mut active = self.contexts.initial.clone();
        if let Some(context) = self.contexts.options.expand_context.clone() {
            self.contexts.admit(&context)?;
            active = self.contexts.embedded(&active, unwrapped(&context))?;
        }
        Expander::new(&mut self.contexts, &mut self.dropped_keys).document(&active, document)
    }

    fn compacted(&mut self, nodes: &Json, context: &Json, always_graph: bool) -> Result<Json> {
        self.contexts.admit(context)?;
        Compactor::new(&mut self.contexts).document(unwrapped(context), nodes, always_graph)
    }
}

fn unwrapped(context: &Json) -> &Json {
    context.get("@context").unwrap_or(context)
}
