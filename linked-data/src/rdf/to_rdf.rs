//! Sections 8.1 to 8.3: *Deserialize JSON-LD to RDF*, with its objects and lists.

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};

use super::{DIRECTION, I18N, JSON, LANGUAGE, lexical};
use crate::allowance::Allowance;
use crate::error::Result;
use crate::node_map::{BlankNodes, DEFAULT_GRAPH, NodeMap};
use crate::{Json, RdfDirection, Str};

/// The statements of a document.
#[derive(Debug, Default)]
pub(crate) struct Statements {
    pub(crate) quads: Vec<Quad>,
    /// How many RDF cannot hold, for a relative or ill-formed IRI or language, or a blank property.
    pub(crate) dropped: usize,
    pub(crate) rounded_numbers: usize,
}

pub(crate) fn to_rdf(
    map: NodeMap,
    direction: Option<RdfDirection>,
    allowance: &mut Allowance,
) -> Result<Statements> {
    let (statements, graph) = Default::default();
    let mut dataset = Dataset { statements, graph, blank_nodes: map.blank_nodes, direction };
    for (name, graph) in &map.graphs {
        let graph_name = resource(name).map(GraphName::from);
        let is_sound = graph_name.is_some() || name == DEFAULT_GRAPH;
        dataset.graph = graph_name.unwrap_or_default();
        for (id, node) in graph {
            let subject = resource(id).filter(|_| is_sound);
            for (property, values) in node.in_order(true) {
                let predicate = match property.as_str() {
                    "@type" => Some(rdf::TYPE.into()),
                    "@id" | "@index" => continue,
                    iri => NamedNode::new(iri).ok(),
                };
                let Some((subject, predicate)) = subject.as_ref().zip(predicate) else {
                    dataset.statements.dropped += values.items().len();
                    continue;
                };
                for value in values.items() {
                    allowance.spend(
                        count(value).saturating_mul(name.len()) + id.len() + property.len(),
                    )?;
                    let object = dataset.object(value);
                    dataset.statements.dropped += usize::from(object.is_none());
                    dataset.add(subject.clone(), predicate.clone(), object);
                }
            }
        }
    }
    Ok(dataset.statements)
}

/// A value, with those of its lists.
fn count(value: &Json) -> usize {
    1 + value.get("@list").map_or(0, |list| list.items().iter().map(count).sum())
}

fn resource(id: &str) -> Option<NamedOrBlankNode> {
    match id.strip_prefix("_:") {
        Some(label) => Some(BlankNode::new_unchecked(label).into()),
        None => NamedNode::new(id).ok().map(Into::into),
    }
}

/// `None` if RDF cannot hold it.
pub(crate) fn literal(
    value: &Json,
    datatype: Option<&Str>,
    language: Option<&Str>,
) -> Option<Literal> {
    let stated = datatype.map(Str::as_str);
    let (text, implied) = match value {
        _ if stated == Some("@json") => {
            let mut text = String::new();
            lexical::json(value, &mut text);
            return Some(Literal::new_typed_literal(text, NamedNode::new_unchecked(JSON)));
        }
        Json::Bool(value) => (value.to_string(), xsd::BOOLEAN),
        Json::Number(digits) => lexical::number(digits, stated),
        _ => (value.as_str()?.to_owned(), xsd::STRING),
    };
    Some(match (language, stated) {
        (Some(language), _) => {
            Literal::new_language_tagged_literal(text, language.as_str()).ok()?
        }
        (_, Some(datatype)) => Literal::new_typed_literal(text, NamedNode::new(datatype).ok()?),
        _ => Literal::new_typed_literal(text, implied),
    })
}

struct Dataset {
    statements: Statements,
    graph: GraphName,
    blank_nodes: BlankNodes,
    direction: Option<RdfDirection>,
}

impl Dataset {
    fn add(
        &mut self,
        subject: impl Into<NamedOrBlankNode>,
        predicate: impl Into<NamedNode>,
        object: Option<Term>,
    ) {
        self.statements
            .quads
            .extend(object.map(|object| Quad::new(subject, predicate, object, self.graph.clone())));
    }

    fn fresh(&mut self) -> BlankNode {
        BlankNode::new_unchecked(&self.blank_nodes.fresh()[2..])
    }

    fn object(&mut self, item: &Json) -> Option<Term> {
        match (item.get("@value"), item.get("@list")) {
            (Some(value), _) => self.literal(item, value),
            (_, Some(list)) => Some(self.list(list.items())),
            _ => resource(item.as_string().or(item.text("@id"))?).map(Into::into),
        }
    }

    fn list(&mut self, items: &[Json]) -> Term {
        let cells = Vec::from_iter(items.iter().map(|_| self.fresh()));
        let link = |index: usize| {
            cells.get(index).map_or(rdf::NIL.into(), |cell| Term::from(cell.clone()))
        };
        for (index, (cell, item)) in cells.iter().zip(items).enumerate() {
            let first = self.object(item);
            self.statements.dropped += usize::from(first.is_none());
            self.add(cell.clone(), rdf::FIRST, first);
            self.add(cell.clone(), rdf::REST, Some(link(index + 1)));
        }
        link(0)
    }

    fn literal(&mut self, item: &Json, value: &Json) -> Option<Term> {
        let literal = literal(value, item.text("@type"), item.text("@language"))?;
        self.statements.rounded_numbers +=
            lexical::rounded(value, item.text("@type").map(Str::as_str));
        Some(match item.text("@direction").zip(self.direction) {
            None => literal.into(),
            Some((direction, RdfDirection::I18nDatatype)) => {
                let datatype =
                    format!("{I18N}{}_{direction}", literal.language().unwrap_or_default());
                Literal::new_typed_literal(literal.value(), NamedNode::new_unchecked(datatype))
                    .into()
            }
            Some((direction, RdfDirection::CompoundLiteral)) => {
                let node = self.fresh();
                let parts = [
                    (rdf::VALUE.as_str(), Some(literal.value())),
                    (LANGUAGE, literal.language()),
                    (DIRECTION, Some(direction)),
                ];
                for (property, text) in parts {
                    self.add(
                        node.clone(),
                        NamedNode::new_unchecked(property),
                        text.map(|text| Literal::from(text).into()),
                    );
                }
                node.into()
            }
        })
    }
}
