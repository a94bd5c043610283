//! Reads statements straight from a compacted document, with no expansion, as long as its terms
//! only stand for IRIs. Each method gives up with `None` on anything else, and on any fault.

use foldhash::HashMap;
use oxrdf::{Literal, NamedNodeRef};

use super::{Id, Statement, Terms};
use crate::context::{Context, Relative};
use crate::keywords::is_blank;
use crate::node_map::KEPT_LABEL;
use crate::rdf::{self, lexical};
use crate::{Json, Object, Str};

/// A longer one is left to expansion, which bounds how often it may be repeated.
const MAX_IRI_LEN: usize = 1024;

pub(super) struct PlainReader<'a> {
    pub(super) context: &'a Context,
    pub(super) terms: &'a mut Terms,
    pub(super) statements: &'a mut Vec<Statement>,
    /// Of the blank nodes with a label, and of those without.
    pub(super) scopes: (u64, u64),
    /// The keys and types so far.
    pub(super) names: HashMap<&'a Str, Id>,
}

impl<'a> PlainReader<'a> {
    /// `context` has taken in the root's own.
    pub(super) fn document(&mut self, document: &'a Json) -> Option<()> {
        let Context { language: None, direction: None, previous: None, .. } = self.context else {
            return None;
        };
        let nodes = match document.as_object() {
            Some(root) if root.has_only(&["@context", "@graph"]) => root.get("@graph")?,
            Some(root) => return self.node(root, true).map(drop),
            None => document,
        };
        nodes.items().iter().try_for_each(|node| self.node(node.as_object()?, false).map(drop))
    }

    fn node(&mut self, node: &'a Object, is_root: bool) -> Option<Id> {
        let subject = match node.get("@id") {
            Some(id) => self.resource(id.as_string()?)?,
            None => self.terms.add_blank(self.scopes.1, &format!("n{}", self.terms.len())),
        };
        for (key, values) in
            node.iter().filter(|(key, _)| *key != "@id" && !(is_root && *key == "@context"))
        {
            let predicate = if key == "@type" { Id::TYPE } else { self.name(key)? };
            for value in values.items() {
                let object = if key == "@type" {
                    self.name(value.as_string()?)?
                } else {
                    self.value(value)?
                };
                self.statements.push(Statement {
                    subject,
                    graph: Id::DEFAULT_GRAPH,
                    predicate,
                    object,
                });
            }
        }
        Some(subject)
    }

    fn value(&mut self, value: &'a Json) -> Option<Id> {
        let literal = match (value.as_object(), value.get("@value")) {
            (None, _) => exact_literal(value, None, None)?,
            (Some(node), None) => return self.node(node, false),
            (Some(object), Some(scalar)) => {
                match (object.len(), value.text("@type"), value.text("@language")) {
                    (1, ..) => exact_literal(scalar, None, None)?,
                    (2, Some(datatype), _) => exact_literal(
                        scalar,
                        Some(self.iri_of(datatype).filter(|iri| !iri.starts_with('@'))?),
                        None,
                    )?,
                    (2, _, language @ Some(_)) if scalar.as_str().is_some() => {
                        exact_literal(scalar, None, language)?
                    }
                    _ => return None,
                }
            }
        };
        Some(self.terms.add_literal(literal.as_ref()))
    }

    fn resource(&mut self, id: &Str) -> Option<Id> {
        if is_blank(id) {
            let is_term = self.context.terms.contains_key(id);
            return (!is_term).then(|| {
                self.terms.add_blank(self.scopes.0, &format!("{KEPT_LABEL}{}", &id[2..]))
            });
        }
        self.iri(self.context.expand_iri(id, Relative::Document).filter(|iri| iri == id)?.as_str())
    }

    fn name(&mut self, name: &'a Str) -> Option<Id> {
        if let Some(&known) = self.names.get(name) {
            return Some(known);
        }
        let id = self.iri(self.iri_of(name)?)?;
        self.names.insert(name, id);
        Some(id)
    }

    fn iri_of(&self, name: &'a Str) -> Option<&'a Str> {
        match self.context.terms.get(name) {
            Some(term) => {
                term.iri.as_ref().filter(|iri| term.is_plain() && iri.len() <= MAX_IRI_LEN)
            }
            None => (self.context.expand_iri(name, Relative::Either)? == *name).then_some(name),
        }
    }

    /// Only a new one needs checking.
    fn iri(&mut self, iri: &str) -> Option<Id> {
        if iri.len() > MAX_IRI_LEN {
            return None;
        }
        self.terms
            .find_iri(iri)
            .or_else(|| NamedNodeRef::new(iri).ok().map(|_| self.terms.add_iri(iri)))
    }
}

/// A number that would be rounded is left to expansion, which counts those.
fn exact_literal(value: &Json, datatype: Option<&Str>, language: Option<&Str>) -> Option<Literal> {
    let is_exact = lexical::rounded(value, datatype.map(Str::as_str)) == 0;
    rdf::literal(value, datatype, language).filter(|_| is_exact)
}
