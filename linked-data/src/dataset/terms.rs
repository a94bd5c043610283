//! Each distinct IRI, blank node and literal of a data set, held once and named by a number.

use std::fmt::Write;

use foldhash::fast::RandomState;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, Literal, LiteralRef, NamedNode};
use string_interner::backend::StringBackend;
use string_interner::{StringInterner, Symbol};

/// Terms are numbered in the order that they came, after the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(crate) u32);

impl Id {
    pub(crate) const DEFAULT_GRAPH: Self = Self(0);
    pub(crate) const TYPE: Self = Self(1);
    pub(crate) const FIRST: Self = Self(2);
    pub(crate) const REST: Self = Self(3);
    pub(crate) const NIL: Self = Self(4);
    pub(crate) const STRING: Self = Self(5);
    pub(crate) const BOOLEAN: Self = Self(6);
    pub(crate) const INTEGER: Self = Self(7);
    pub(crate) const DOUBLE: Self = Self(8);
    /// No term has it.
    pub(crate) const UNKNOWN: Self = Self(u32::MAX);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Symbol for Id {
    fn try_from_usize(index: usize) -> Option<Self> {
        index.try_into().ok().map(Self)
    }

    fn to_usize(self) -> usize {
        self.index()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term<'a> {
    DefaultGraph,
    Iri(&'a str),
    Blank,
    Typed { text: &'a str, datatype: Id },
    Tagged { text: &'a str, language: &'a str },
}

/// A term is held as one string, whose first character says its kind.
#[derive(Debug)]
pub(crate) struct Terms {
    strings: StringInterner<StringBackend<Id>, RandomState>,
    /// In order, so that their places can label them.
    blank_nodes: Vec<Id>,
    key: String,
}

impl Terms {
    pub(super) fn new() -> Self {
        let mut terms =
            Self { strings: StringInterner::new(), blank_nodes: Vec::new(), key: String::new() };
        terms.intern(&[]);
        let of_rdf = [rdf::TYPE, rdf::FIRST, rdf::REST, rdf::NIL];
        for constant in
            of_rdf.into_iter().chain([xsd::STRING, xsd::BOOLEAN, xsd::INTEGER, xsd::DOUBLE])
        {
            terms.add_iri(constant.as_str());
        }
        terms
    }

    pub(crate) fn len(&self) -> usize {
        self.strings.len()
    }

    pub(super) fn add_iri(&mut self, iri: &str) -> Id {
        self.intern(&["<", iri])
    }

    /// A label names one node within a `scope`.
    pub(super) fn add_blank(&mut self, scope: u64, label: &str) -> Id {
        _ = write!(self.key, "_{scope} ");
        let id = self.intern(&[label]);
        if self.blank_nodes.last() < Some(&id) {
            self.blank_nodes.push(id);
        }
        id
    }

    pub(super) fn add_literal(&mut self, literal: LiteralRef<'_>) -> Id {
        if let Some(language) = literal.language() {
            return self.intern(&["@", language, " ", literal.value()]);
        }
        let Id(datatype) = self.add_iri(literal.datatype().as_str());
        _ = write!(self.key, "^{datatype} ");
        self.intern(&[literal.value()])
    }

    /// Ends the key with `parts`.
    fn intern(&mut self, parts: &[&str]) -> Id {
        self.key.extend(parts.iter().copied());
        let id = self.strings.get_or_intern(&self.key);
        self.key.clear();
        id
    }

    pub(crate) fn find_iri(&self, iri: &str) -> Option<Id> {
        self.strings.get(["<", iri].concat())
    }

    /// `None` for a blank node, whose label means nothing outside.
    pub(crate) fn find(&self, term: &oxrdf::Term) -> Option<Id> {
        let literal = match term {
            oxrdf::Term::NamedNode(iri) => return self.find_iri(iri.as_str()),
            oxrdf::Term::BlankNode(_) => return None,
            oxrdf::Term::Literal(literal) => literal,
        };
        self.strings.get(match literal.language() {
            Some(language) => format!("@{language} {}", literal.value()),
            None => {
                format!("^{} {}", self.find_iri(literal.datatype().as_str())?.0, literal.value())
            }
        })
    }

    pub(crate) fn get(&self, id: Id) -> Term<'_> {
        let key = self.strings.resolve(id).unwrap_or_default();
        let (kind, rest) = key.split_at_checked(1).unwrap_or_default();
        let halves = || rest.split_once(' ').unwrap_or_default();
        match kind {
            "<" => Term::Iri(rest),
            "_" => Term::Blank,
            "@" => Term::Tagged { text: halves().1, language: halves().0 },
            "^" => Term::Typed {
                text: halves().1,
                datatype: halves().0.parse().map_or(Id::STRING, Id),
            },
            _ => Term::DefaultGraph,
        }
    }

    pub(crate) fn iri(&self, id: Id) -> Option<&str> {
        if let Term::Iri(iri) = self.get(id) { Some(iri) } else { None }
    }

    /// The label of a blank node, without `_:`.
    pub(crate) fn label(&self, id: Id) -> String {
        format!("b{}", self.blank_nodes.partition_point(|&earlier| earlier < id))
    }

    pub(crate) fn named_node(&self, id: Id) -> NamedNode {
        NamedNode::new_unchecked(self.iri(id).unwrap_or_default())
    }

    pub(crate) fn resource(&self, id: Id) -> oxrdf::NamedOrBlankNode {
        match self.get(id) {
            Term::Blank => BlankNode::new_unchecked(self.label(id)).into(),
            _ => self.named_node(id).into(),
        }
    }

    pub(crate) fn to_oxrdf(&self, id: Id) -> oxrdf::Term {
        match self.get(id) {
            Term::Typed { text, datatype } => {
                Literal::new_typed_literal(text, self.named_node(datatype)).into()
            }
            Term::Tagged { text, language } => {
                Literal::new_language_tagged_literal_unchecked(text, language).into()
            }
            _ => self.resource(id).into(),
        }
    }
}
