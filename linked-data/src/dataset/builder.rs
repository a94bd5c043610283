//! Collects the statements of documents, pieces and RDF files.

use std::collections::BTreeMap;
use std::io::Read;

use ldpack_codecs::{Error, ErrorKind};
use oxrdf::{GraphNameRef, QuadRef, TermRef};

use super::plain::PlainReader;
use super::{Dataset, Id, Statement, Terms};
use crate::node_map::KEPT_LABEL;
use crate::{Json, Options, Processor, Syntax, syntax};

/// So that terms can be numbered in 32 bits, at five for a statement.
const MAX_STATEMENTS: usize = 800_000_000;

/// The scopes of blank node labels that outlast a call.
const OF_PIECES: u64 = 0;
const OF_QUADS: u64 = 1;

/// Collects statements into a [`Dataset`]. After an error it may hold a part of that input.
#[derive(Debug)]
pub struct DatasetBuilder {
    terms: Terms,
    statements: Vec<Statement>,
    prefixes: BTreeMap<String, String>,
    latest_scope: u64,
}

impl Default for DatasetBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl DatasetBuilder {
    /// One with no statements yet.
    pub fn new() -> Self {
        let (statements, prefixes) = Default::default();
        Self { terms: Terms::new(), statements, prefixes, latest_scope: OF_QUADS }
    }

    /// Adds one statement. A label means the same blank node in all that are added in this way.
    pub fn add_quad<'a>(&mut self, quad: impl Into<QuadRef<'a>>) -> Result<(), Error> {
        self.add(quad.into(), |_| OF_QUADS)
    }

    /// Adds a file in an RDF syntax, whose blank nodes are its own. It buffers the input. Of
    /// `options`, the base and the limits count.
    pub fn read(
        &mut self,
        input: impl Read,
        syntax: Syntax,
        options: &Options,
    ) -> Result<(), Error> {
        let scope = self.new_scope();
        let mut take = |quad: QuadRef<'_>| self.add(quad, |_| scope);
        let prefixes = syntax::read(input, syntax, options, &mut take)?;
        self.prefixes.extend(prefixes);
        Ok(())
    }

    /// Adds a JSON-LD document, whose blank nodes are its own. One whose terms only stand for IRIs
    /// is read as it is, with no expansion.
    pub fn add_document(
        &mut self,
        document: &Json,
        processor: &mut Processor,
    ) -> Result<(), Error> {
        let own = self.new_scope();
        self.add_json_ld(document, processor, (own, own))
    }

    /// Adds a [piece](crate::Splitter). A label means the same blank node in all pieces, so they
    /// must come from one split.
    pub fn add_piece(&mut self, piece: &Json, processor: &mut Processor) -> Result<(), Error> {
        let own = self.new_scope();
        self.add_json_ld(piece, processor, (OF_PIECES, own))
    }

    /// The statements so far, each once.
    pub fn build(self) -> Dataset {
        Dataset::new(self.terms, self.statements, self.prefixes)
    }

    /// `scopes` are those of the blank nodes with a label, and of those without.
    fn add_json_ld(
        &mut self,
        document: &Json,
        processor: &mut Processor,
        scopes: (u64, u64),
    ) -> Result<(), Error> {
        let (context, before) = (&*processor.root_context(document)?, self.statements.len());
        let Self { terms, statements, .. } = self;
        let mut reader =
            PlainReader { context, terms, statements, scopes, names: Default::default() };
        if before < MAX_STATEMENTS / 2 && reader.document(document).is_some() {
            return Ok(());
        }
        self.statements.truncate(before);
        let scope_of =
            |label: &str| if label.starts_with(KEPT_LABEL) { scopes.0 } else { scopes.1 };
        processor
            .quads(document, true)?
            .iter()
            .try_for_each(|quad| self.add(quad.as_ref(), scope_of))
    }

    fn new_scope(&mut self) -> u64 {
        self.latest_scope += 1;
        self.latest_scope
    }

    fn add(&mut self, quad: QuadRef<'_>, scope_of: impl Fn(&str) -> u64) -> Result<(), Error> {
        if self.statements.len() >= MAX_STATEMENTS {
            let cause = format!("a data set cannot hold more than {MAX_STATEMENTS} statements");
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        let mut id_of = |term: TermRef<'_>| match term {
            TermRef::NamedNode(iri) => self.terms.add_iri(iri.as_str()),
            TermRef::BlankNode(node) => {
                self.terms.add_blank(scope_of(node.as_str()), node.as_str())
            }
            TermRef::Literal(literal) => self.terms.add_literal(literal),
        };
        let statement = Statement {
            subject: id_of(quad.subject.into()),
            predicate: id_of(quad.predicate.into()),
            object: id_of(quad.object),
            graph: match quad.graph_name {
                GraphNameRef::NamedNode(name) => id_of(name.into()),
                GraphNameRef::BlankNode(name) => id_of(name.into()),
                GraphNameRef::DefaultGraph => Id::DEFAULT_GRAPH,
            },
        };
        self.statements.push(statement);
        Ok(())
    }
}
