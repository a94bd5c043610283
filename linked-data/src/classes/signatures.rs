//! The domains and ranges of properties: their own, and those that they inherit.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::ClassMode;
use super::containment::{Expression, grouped, members};
use super::ontology::{OWL, Ontology, RDFS};
use crate::allowance::Budget;
use crate::dataset::Id;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Domain,
    Range,
}

pub(super) struct Signatures {
    stated: HashMap<(Id, Side), Vec<Id>>,
    /// What each takes over the classes of.
    sources: HashMap<(Id, Side), Vec<(Id, Side)>>,
    /// The unions that hints form. Their numbers are no terms'.
    pub(super) hinted: Vec<Expression>,
}

impl Signatures {
    pub(super) fn new(ontology: &Ontology<'_>, mode: ClassMode) -> Self {
        let (mut stated, mut sources, mut hinted) = (Vec::new(), Vec::new(), Vec::new());
        let sides = [
            (Side::Domain, Side::Range, "domain", "domainIncludes"),
            (Side::Range, Side::Domain, "range", "rangeIncludes"),
        ];
        for (side, opposite, name, hint) in sides {
            let own = ontology.pairs((RDFS, name)).filter(|&(_, class)| !ontology.is_top(class));
            stated.extend(own.map(|(property, class)| ((property, side), class)));
            if mode != ClassMode::Asserted {
                let supers = ontology
                    .pairs((RDFS, "subPropertyOf"))
                    .chain(ontology.both_ways((OWL, "equivalentProperty")));
                sources.extend(supers.map(|(property, other)| ((property, side), (other, side))));
                let symmetric = ontology
                    .instances(&[(OWL, "SymmetricProperty")])
                    .into_iter()
                    .map(|(_, id)| (id, id));
                let inverses = ontology.both_ways((OWL, "inverseOf")).chain(symmetric);
                sources.extend(
                    inverses.map(|(property, other)| ((property, side), (other, opposite))),
                );
            }
            if mode == ClassMode::Hinted {
                let hints = ["http://schema.org/", "https://schema.org/"]
                    .into_iter()
                    .flat_map(|schema| ontology.pairs((schema, hint)));
                for (property, classes) in BTreeMap::from_iter(grouped(hints)) {
                    if !classes.iter().any(|&class| ontology.is_top(class)) {
                        let union = Id((ontology.dataset.terms.len() + hinted.len()) as u32);
                        stated.push(((property, side), union));
                        hinted.push((union, classes));
                    }
                }
            }
        }
        Self { stated: grouped(stated.into_iter()), sources: grouped(sources.into_iter()), hinted }
    }

    pub(super) fn classes(
        &self,
        property: Id,
        side: Side,
        steps: &mut Budget,
    ) -> Result<BTreeSet<Id>> {
        let (mut classes, mut seen, mut pending) =
            (BTreeSet::new(), HashSet::default(), vec![(property, side)]);
        while let Some(next) = pending.pop() {
            steps.spend(1 + members(&self.stated, next).len())?;
            if seen.insert(next) {
                classes.extend(members(&self.stated, next));
                pending.extend(members(&self.sources, next));
            }
        }
        Ok(classes)
    }
}
