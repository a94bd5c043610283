//! What a data set says in the vocabulary of RDFS and OWL.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use crate::Dataset;
use crate::dataset::Id;

pub(super) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(super) const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub(super) const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// A namespace, and a name in it.
pub(super) type Name = (&'static str, &'static str);

pub(super) struct Ontology<'a> {
    pub(super) dataset: &'a Dataset,
    /// For each predicate, its subjects and objects.
    pairs: HashMap<Id, Vec<(Id, Id)>>,
    tops: [Option<Id>; 2],
    pub(super) warnings: Vec<String>,
}

impl<'a> Ontology<'a> {
    pub(super) fn new(dataset: &'a Dataset) -> Self {
        let mut pairs = HashMap::<Id, Vec<_>>::default();
        dataset
            .statements
            .iter()
            .for_each(|it| pairs.entry(it.predicate).or_default().push((it.subject, it.object)));
        let mut this = Self { dataset, pairs, tops: [None; 2], warnings: Vec::new() };
        this.tops = [(OWL, "Thing"), (RDFS, "Resource")].map(|name| this.id(name));
        this
    }

    fn id(&self, (namespace, name): Name) -> Option<Id> {
        self.dataset.terms.find_iri(&[namespace, name].concat())
    }

    pub(super) fn pairs(&self, predicate: Name) -> impl Iterator<Item = (Id, Id)> + use<'_> {
        self.id(predicate).and_then(|id| self.pairs.get(&id)).into_iter().flatten().copied()
    }

    pub(super) fn both_ways(&self, predicate: Name) -> impl Iterator<Item = (Id, Id)> {
        self.pairs(predicate).flat_map(|(a, b)| [(a, b), (b, a)])
    }

    /// Whether it is the class of everything, which says nothing as a domain or a superclass.
    pub(super) fn is_top(&self, class: Id) -> bool {
        self.tops.contains(&Some(class))
    }

    /// The IRIs that have one of these types, in order, but for the vocabulary's own.
    pub(super) fn instances(&self, types: &[Name]) -> Vec<(&'a str, Id)> {
        let types = Vec::from_iter(types.iter().filter_map(|&name| self.id(name)));
        let typed = self.pairs((RDF, "type")).filter(|(_, class)| types.contains(class));
        let named = typed.filter_map(|(id, _)| Some((self.dataset.terms.iri(id)?, id)));
        let foreign =
            named.filter(|(iri, _)| ![RDF, RDFS, OWL].iter().any(|own| iri.starts_with(own)));
        BTreeSet::from_iter(foreign).into_iter().collect()
    }

    /// Each class with the members of its `owl:unionOf` or `owl:intersectionOf`.
    pub(super) fn expressions(&mut self, operator: &'static str) -> Vec<(Id, Vec<Id>)> {
        let mut all = Vec::new();
        for (class, head) in Vec::from_iter(self.pairs((OWL, operator))) {
            match self.list(head) {
                Some(members) => all.push((class, members)),
                None => self.warnings.push(format!(
                    "the owl:{operator} of {} is a broken or cyclic list, and is passed over",
                    self.dataset.terms.resource(class)
                )),
            }
        }
        all
    }

    fn list(&self, mut cell: Id) -> Option<Vec<Id>> {
        let only = |cell: Id, predicate: Id| {
            let mut objects =
                self.dataset.about(cell).iter().filter(|it| it.predicate == predicate);
            objects.next().filter(|_| objects.next().is_none()).map(|it| it.object)
        };
        let (mut members, mut seen) = (Vec::new(), HashSet::default());
        while cell != Id::NIL {
            members.push(only(cell, Id::FIRST).filter(|_| seen.insert(cell))?);
            cell = only(cell, Id::REST)?;
        }
        Some(members)
    }
}
