//! Section 9.1: the operations of the API.

use std::collections::BTreeSet;
use std::sync::Arc;

use oxrdf::{Quad, QuadRef};

use crate::compaction::Compactor;
use crate::context::{Active, Contexts};
use crate::error::{Error, Result, ensure};
use crate::expansion::{Expander, Mode};
use crate::flattening::flatten;
use crate::framing::{self, Frame};
use crate::keywords::INVALID_FRAME;
use crate::node_map::NodeMap;
use crate::{DatasetBuilder, FrameOptions, Json, Loader, Object, Options, Query, Str, rdf};

/// Runs the algorithms of JSON-LD 1.1. Keep one for many documents: it keeps the contexts that it
/// has processed, up to a bound.
#[derive(Debug)]
pub struct Processor {
    contexts: Contexts,
    dropped_keys: BTreeSet<Str>,
    dropped_statements: usize,
    rounded_numbers: usize,
}

impl Processor {
    /// A processor that refuses every remote context.
    pub fn new(options: Options) -> Self {
        Self {
            contexts: Contexts::new(options),
            dropped_keys: BTreeSet::new(),
            dropped_statements: 0,
            rounded_numbers: 0,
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

    /// The nodes that match `frame`, as trees in its shape and in the terms of its context.
    ///
    /// ```
    /// use ldpack_linked_data::{FrameOptions, Json, Options, Processor};
    ///
    /// let data = Json::parse(r#"[{"@id": "urn:lamp", "urn:in": {"@id": "urn:hall"}}]"#)?;
    /// let frame = Json::parse(r#"{"@id": "urn:hall", "@reverse": {"urn:in": {"@embed": "@never"}}}"#)?;
    /// let tree = Processor::new(Options::default()).frame(&data, &frame, &FrameOptions::default())?;
    /// assert_eq!(tree.to_string(), r#"{"@id":"urn:hall","@reverse":{"urn:in":{"@id":"urn:lamp"}}}"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn frame(&mut self, document: &Json, frame: &Json, options: &FrameOptions) -> Result<Json> {
        let expanded = self.expand(document)?;
        let dropped_from_document = std::mem::take(&mut self.dropped_keys);
        let framed = self.frame_expanded([expanded], frame, options);
        self.dropped_keys.extend(dropped_from_document);
        framed
    }

    /// As [`frame`](Self::frame), for documents that [`expand`](Self::expand) has given. They form
    /// one graph, and share the labels of their blank nodes.
    pub fn frame_expanded(
        &mut self,
        documents: impl IntoIterator<Item = Json>,
        frame: &Json,
        options: &FrameOptions,
    ) -> Result<Json> {
        let nodes = Vec::from_iter(documents.into_iter().flat_map(Json::into_items));
        let max_depth = self.contexts.options.max_depth;
        if nodes
            .iter()
            .any(|node| node.size_within(self.contexts.options.max_expanded_depth()).is_none())
        {
            return Err(Error::too_deep(max_depth));
        }
        let map = NodeMap::of(&nodes, false)?;
        drop(nodes);
        let expanded =
            self.expanded(frame, Mode::Frame { may_extend: options.extended != Some(false) })?;
        ensure(expanded.len() <= 1, INVALID_FRAME, "a frame must be one object")?;

        let context =
            frame.items().first().and_then(|frame| frame.get("@context")).unwrap_or(&Json::Null);
        let active = self.contexts.embedded(&self.contexts.initial.clone(), context)?;
        let mut keys = frame.as_object().into_iter().flat_map(Object::iter);
        let frame_default =
            options.frame_default || keys.any(|(key, _)| active.stands_for(key, "@graph"));
        let limits = &self.contexts.options;
        let trees = framing::frame(
            map.graphs,
            &Frame::of(&expanded),
            FrameOptions { frame_default, ..*options },
            limits,
        )?;
        let always_graph = !options.omit_graph.unwrap_or(!limits.version_1_0);
        Compactor::new(&mut self.contexts).document(context, &trees.into(), always_graph)
    }

    /// Compiles a frame with variables, to match it against any number of graphs.
    pub fn query(&mut self, frame: &Json) -> Result<Query> {
        let is_object = |item: &Json| item.as_object().is_some();
        let objects = frame.get("@graph").unwrap_or(frame).items();
        ensure(objects.iter().all(is_object), INVALID_FRAME, "a frame must be made of objects")?;
        Query::new(&self.expanded(frame, Mode::Query)?, &self.contexts.options)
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

    /// How many numbers of the latest document have another value in RDF, where the standard
    /// takes them as doubles.
    pub fn rounded_numbers(&self) -> usize {
        self.rounded_numbers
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
        self.rounded_numbers = statements.rounded_numbers;
        Ok(statements.quads)
    }

    fn start_call(&mut self, document: &Json) -> Result<()> {
        (self.dropped_keys, self.dropped_statements, self.rounded_numbers) = Default::default();
        self.contexts.start_call();
        self.contexts.admit(document)
    }

    fn nodes(&mut self, document: &Json) -> Result<Vec<Json>> {
        self.expanded(document, Mode::Document)
    }

    fn expanded(&mut self, input: &Json, mode: Mode) -> Result<Vec<Json>> {
        let is_sound =
            mode == Mode::Document || input.items().iter().all(|item| item.as_object().is_some());
        ensure(is_sound, INVALID_FRAME, "a frame must be an object")?;
        let active = self.outer_context(input)?;
        Expander::new(mode, &mut self.contexts, &mut self.dropped_keys).document(&active, input)
    }

    /// Starts a call, and gives the context that holds before the input's own.
    fn outer_context(&mut self, input: &Json) -> Result<Arc<Active>> {
        self.start_call(input)?;
        let initial = self.contexts.initial.clone();
        let Some(context) = self.contexts.options.expand_context.clone() else {
            return Ok(initial);
        };
        self.contexts.admit(&context)?;
        self.contexts.embedded(&initial, unwrapped(&context))
    }

    /// Starts a call, and gives the context that holds at the root of a document.
    pub(crate) fn root_context(&mut self, document: &Json) -> Result<Arc<Active>> {
        let outer = self.outer_context(document)?;
        let Some(local) = document.get("@context") else { return Ok(outer) };
        self.contexts.embedded(&outer, local).map_err(|error| error.within("@context"))
    }

    fn compacted(&mut self, nodes: &Json, context: &Json, always_graph: bool) -> Result<Json> {
        self.contexts.admit(context)?;
        Compactor::new(&mut self.contexts).document(unwrapped(context), nodes, always_graph)
    }
}

fn unwrapped(context: &Json) -> &Json {
    context.get("@context").unwrap_or(context)
}
