//! Rewrites the statements of one entity in the chosen way.

use foldhash::{HashMap, HashSet};
use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::oxrdf::vocab::rdf;
use ldpack_linked_data::oxrdf::{BlankNode, GraphName, NamedNode, NamedOrBlankNode, Quad, Term};

use super::{Links, SINGLETON_PROPERTY_OF, is_kind, term_of};
use crate::Losses;
use crate::vocabulary::is_payload;

/// How to say things about the link from `s` by `p` to `o`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reification {
    /// NGSI-LD's own: a blank node stands between `s` and `o`.
    #[default]
    Blank,
    /// An `rdf:Statement` for each `o`, beside the link.
    Classic,
    /// A property for this link alone, named by a number after this IRI.
    Singleton(String),
    /// A graph for this link alone, named by a number after this IRI.
    Graph(String),
}

type Description = Vec<(NamedNode, Term)>;

pub(super) struct Reifier {
    pub(super) reification: Reification,
    pub(super) links: Links,
    max_growth: u64,
    /// How many names and labels it has given out.
    names: u64,
    labels: u128,
}

impl Reifier {
    pub(super) fn new(max_growth: u64) -> Self {
        Self {
            reification: Reification::Blank,
            links: Links::Reified,
            max_growth,
            names: 0,
            labels: 0,
        }
    }

    pub(super) fn rewrite(
        &mut self,
        quads: Vec<Quad>,
        losses: &mut Losses,
    ) -> Result<Vec<Quad>, Error> {
        let room = (quads.len() as u64).saturating_mul(self.max_growth.max(8));
        let (mut instances, mut others) =
            (HashMap::<BlankNode, Description>::default(), Vec::new());
        let quads = self.relabelled(quads);
        for quad in &quads {
            if let (NamedOrBlankNode::BlankNode(node), Term::NamedNode(class)) =
                (&quad.subject, &quad.object)
                && quad.predicate == rdf::TYPE
                && is_kind(class.as_str())
            {
                instances.entry(node.clone()).or_default();
            }
        }
        for quad in quads {
            match &quad.subject {
                NamedOrBlankNode::BlankNode(node)
                    if let Some(description) = instances.get_mut(node) =>
                {
                    description.push((quad.predicate, quad.object));
                }
                _ => others.push(quad),
            }
        }
        let mut work = Work {
            reifier: self,
            instances: &instances,
            pending: others,
            written: Vec::new(),
            seen: HashSet::default(),
            losses,
        };
        work.pending.reverse();
        while let Some(quad) = work.pending.pop() {
            work.statement(quad)?;
            if (work.written.len() + work.pending.len()) as u64 > room {
                let error = Error::new(
                    ErrorKind::Limit,
                    "an entity's sub-attributes would be repeated too often",
                );
                return Err(error
                    .with_remedy("use another reification, or raise --max-growth (max_growth)"));
            }
        }
        let written = work.written;
        Ok(if self.links == Links::Direct { without_orphans(written) } else { written })
    }

    /// Each entity's labels start anew, and all go into one data set.
    fn relabelled(&mut self, mut quads: Vec<Quad>) -> Vec<Quad> {
        let mut labels = HashMap::default();
        let mut relabel = |node: &mut BlankNode| {
            *node = labels.entry(node.clone()).or_insert_with(|| self.blank_node()).clone()
        };
        for Quad { subject, object, graph_name, .. } in &mut quads {
            if let NamedOrBlankNode::BlankNode(node) = subject {
                relabel(node);
            }
            if let Term::BlankNode(node) = object {
                relabel(node);
            }
            if let GraphName::BlankNode(node) = graph_name {
                relabel(node);
            }
        }
        quads
    }

    fn blank_node(&mut self) -> BlankNode {
        self.labels += 1;
        BlankNode::new_from_unique_id(self.labels)
    }

    fn name(&mut self, base: &str) -> Result<NamedNode, Error> {
        self.names += 1;
        NamedNode::new(format!("{base}{}", self.names)).map_err(|error| {
            Error::new(ErrorKind::Usage, format!("{base:?} and a number make no IRI: {error}"))
                .with_remedy("end it with / or #")
        })
    }
}

struct Work<'a> {
    reifier: &'a mut Reifier,
    instances: &'a HashMap<BlankNode, Description>,
    /// Statements that may still have an instance as their object.
    pending: Vec<Quad>,
    written: Vec<Quad>,
    /// The instances that have been written as they are.
    seen: HashSet<&'a BlankNode>,
    losses: &'a mut Losses,
}

impl Work<'_> {
    fn statement(&mut self, quad: Quad) -> Result<(), Error> {
        let found = if let Term::BlankNode(node) = &quad.object {
            self.instances.get_key_value(node)
        } else {
            None
        };
        let is_direct = self.reifier.links == Links::Direct;
        let Some((node, description)) = found else {
            // What a blank node has here describes a value.
            if !is_direct || quad.predicate == rdf::TYPE || quad.subject.is_blank_node() {
                self.written.push(quad);
            }
            return Ok(());
        };
        let link = |object: &Term| Quad { object: object.clone(), ..quad.clone() };
        let (payloads, rest): (Vec<_>, Vec<_>) =
            description.iter().partition(|(predicate, _)| is_payload(term_of(predicate.as_str())));
        if self.reifier.links != Links::Reified {
            let shortcuts = payloads
                .iter()
                .filter(|(predicate, _)| matches!(term_of(predicate.as_str()), "value" | "object"));
            let before = self.written.len();
            self.written.extend(shortcuts.map(|(_, object)| link(object)));
            if is_direct {
                self.losses.add(
                    "attributes with no value or object",
                    usize::from(self.written.len() == before),
                );
                return Ok(());
            }
        }
        let objects = payloads.iter().map(|(_, object)| object);
        match self.reifier.reification.clone() {
            Reification::Classic if !payloads.is_empty() => {
                for object in objects {
                    let statement = NamedOrBlankNode::from(self.reifier.blank_node());
                    let parts: [(_, Term); 4] = [
                        (rdf::TYPE, rdf::STATEMENT.into()),
                        (rdf::SUBJECT, quad.subject.clone().into()),
                        (rdf::PREDICATE, quad.predicate.clone().into()),
                        (rdf::OBJECT, object.clone()),
                    ];
                    self.written.extend(
                        parts.map(|(predicate, object)| {
                            triple(&statement, predicate.into(), object)
                        }),
                    );
                    self.written.push(link(object));
                    self.describe(&statement, &rest);
                }
            }
            Reification::Singleton(base) if !payloads.is_empty() => {
                let property = self.reifier.name(&base)?;
                self.written.extend(
                    objects.map(|object| Quad { predicate: property.clone(), ..link(object) }),
                );
                let property = property.into();
                self.written.push(triple(
                    &property,
                    NamedNode::new_unchecked(SINGLETON_PROPERTY_OF),
                    quad.predicate.clone().into(),
                ));
                self.describe(&property, &rest);
            }
            Reification::Graph(base) if !payloads.is_empty() => {
                let graph = self.reifier.name(&base)?;
                self.written.extend(
                    objects.map(|object| Quad { graph_name: graph.clone().into(), ..link(object) }),
                );
                self.describe(&graph.into(), &rest);
            }
            _ => {
                self.written.push(quad.clone());
                if self.seen.insert(node) {
                    self.describe(&node.clone().into(), &Vec::from_iter(description));
                }
            }
        }
        Ok(())
    }

    fn describe(&mut self, subject: &NamedOrBlankNode, description: &[&(NamedNode, Term)]) {
        self.pending.extend(
            description
                .iter()
                .rev()
                .map(|(predicate, object)| triple(subject, predicate.clone(), object.clone())),
        );
    }
}

fn triple(subject: &NamedOrBlankNode, predicate: NamedNode, object: Term) -> Quad {
    Quad::new(subject.clone(), predicate, object, GraphName::DefaultGraph)
}

/// Drops the values of sub-attributes, which nothing links to any more.
fn without_orphans(quads: Vec<Quad>) -> Vec<Quad> {
    let (mut kept, mut about) = (Vec::new(), HashMap::<Term, Vec<Quad>>::default());
    for quad in quads {
        if quad.subject.is_blank_node() {
            about.entry(quad.subject.clone().into()).or_default()
        } else {
            &mut kept
        }
        .push(quad);
    }
    let mut next = 0;
    while let Some(quad) = kept.get(next) {
        kept.extend(about.remove(&quad.object).into_iter().flatten());
        next += 1;
    }
    kept
}
