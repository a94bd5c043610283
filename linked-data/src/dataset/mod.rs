//! RDF data sets in little memory: four numbers for a statement, and each term once.

mod builder;
mod document;
mod index;
mod outline;
mod plain;
mod terms;

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::OnceLock;

use ldpack_codecs::{Error, Sink};
use oxrdf::{GraphName, Quad};

pub use builder::DatasetBuilder;
pub(crate) use index::Index;
pub(crate) use outline::Outline;
pub(crate) use terms::{Id, Term, Terms};

use crate::Syntax;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Statement {
    pub(crate) subject: Id,
    pub(crate) graph: Id,
    pub(crate) predicate: Id,
    pub(crate) object: Id,
}

impl Statement {
    /// What it describes: a subject within one graph.
    pub(crate) fn node(&self) -> (Id, Id) {
        (self.subject, self.graph)
    }
}

/// A set of statements, in a default graph and any named ones. A [`DatasetBuilder`] makes one.
///
/// ```
/// use ldpack_linked_data::{DatasetBuilder, Options, Syntax};
///
/// let mut builder = DatasetBuilder::new();
/// builder.read(&b"<urn:lamp> <urn:level> 5 ."[..], Syntax::Turtle, &Options::default())?;
/// let mut text = Vec::new();
/// builder.build().write(Syntax::NTriples, &mut text)?;
/// assert!(text.starts_with(b"<urn:lamp> <urn:level> \"5\"^^"));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct Dataset {
    pub(crate) terms: Terms,
    /// By node, and then by the IRI of the predicate, with types first.
    pub(crate) statements: Vec<Statement>,
    /// For each term and one more, where the statements of that subject start.
    starts: Vec<u32>,
    /// For each term, how often it is an object. A graph's name counts as many times.
    references: Vec<u8>,
    /// Those that the input declared.
    pub(crate) prefixes: BTreeMap<String, String>,
    index: OnceLock<Index>,
}

impl Dataset {
    fn new(
        terms: Terms,
        mut statements: Vec<Statement>,
        prefixes: BTreeMap<String, String>,
    ) -> Self {
        statements.sort_unstable();
        statements.dedup();
        for node in statements.chunk_by_mut(|a, b| a.node() == b.node()) {
            node.sort_by_key(|&Statement { predicate, .. }| {
                (predicate != Id::TYPE, terms.iri(predicate))
            });
        }
        let (mut starts, mut references) = (vec![0; terms.len() + 1], vec![0_u8; terms.len()]);
        for Statement { subject, graph, object, .. } in &statements {
            starts[subject.index() + 1] += 1;
            references[object.index()] = references[object.index()].saturating_add(1);
            references[graph.index()] = u8::MAX;
        }
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        Self { terms, statements, starts, references, prefixes, index: OnceLock::new() }
    }

    /// How many statements it has.
    pub fn len(&self) -> usize {
        self.statements.len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.statements.is_empty()
    }

    /// Its statements, by subject. Blank nodes have labels of its own.
    pub fn quads(&self) -> impl ExactSizeIterator<Item = Quad> {
        self.statements.iter().map(|statement| self.quad(statement))
    }

    /// Writes it in an RDF syntax. It fails before any output if the syntax cannot hold all of it.
    pub fn write(&self, syntax: Syntax, output: impl Write) -> Result<(), Error> {
        crate::syntax::write(self, syntax, output)
    }

    /// Gives `sink` the events of one JSON-LD document with exactly these statements, in the shape
    /// that encodes smallest: full IRIs, and each node inside one that refers to it.
    pub fn write_json_ld(&self, sink: &mut impl Sink) -> Result<(), Error> {
        Outline::new(self, &self.statements, None, &|_| false).write(sink)
    }

    pub(crate) fn quad(
        &self,
        &Statement { subject, graph, predicate, object }: &Statement,
    ) -> Quad {
        let terms = &self.terms;
        let graph = (graph != Id::DEFAULT_GRAPH).then(|| GraphName::from(terms.resource(graph)));
        Quad::new(
            terms.resource(subject),
            terms.named_node(predicate),
            terms.to_oxrdf(object),
            graph.unwrap_or_default(),
        )
    }

    /// The first query builds it.
    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(&self.statements))
    }

    /// The statements of a subject, in all graphs.
    pub(crate) fn about(&self, subject: Id) -> &[Statement] {
        &self.statements
            [self.starts[subject.index()] as usize..self.starts[subject.index() + 1] as usize]
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.terms.len() as u32).map(Id)
    }

    pub(crate) fn subjects(&self) -> impl Iterator<Item = Id> {
        self.ids().filter(|&id| !self.about(id).is_empty())
    }

    /// Each IRI that it has, and a few that any RDF uses.
    pub fn iris(&self) -> impl Iterator<Item = &str> {
        self.ids().filter_map(|id| self.terms.iri(id)).filter(|_| !self.is_empty())
    }
}
