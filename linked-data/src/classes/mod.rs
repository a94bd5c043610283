//! The properties of each class of an ontology, after Apache Jena's *Presenting RDF as frames*.

mod containment;
mod ontology;
mod signatures;
mod view;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::allowance::Budget;
use crate::dataset::{Id, Term};
use crate::error::Result;
use crate::{Dataset, Options, Str};
use containment::{Containment, Expression};
use ontology::{Name, OWL, Ontology, RDF, RDFS};
use signatures::{Side, Signatures};
pub use view::{Class, ClassMode, ClassView, Property};

const CLASS_TYPES: [Name; 2] = [(RDFS, "Class"), (OWL, "Class")];
const PROPERTY_TYPES: [Name; 8] = [
    (RDF, "Property"),
    (OWL, "AnnotationProperty"),
    (OWL, "DatatypeProperty"),
    (OWL, "FunctionalProperty"),
    (OWL, "InverseFunctionalProperty"),
    (OWL, "ObjectProperty"),
    (OWL, "SymmetricProperty"),
    (OWL, "TransitiveProperty"),
];

impl ClassView {
    /// Reads all graphs of `dataset` as one ontology. It follows no `owl:imports`. Of `options`, the
    /// limits count.
    pub fn new(dataset: &Dataset, mode: ClassMode, options: &Options) -> Result<Self> {
        let (mut nodes, mut steps) =
            (Budget::new("nodes", options.max_nodes), Budget::new("steps", options.max_steps));
        let mut ontology = Ontology::new(dataset);
        let (listed, signatures) =
            (ontology.instances(&CLASS_TYPES), Signatures::new(&ontology, mode));
        let mut unions = ontology.expressions("unionOf");
        unions.extend_from_slice(&signatures.hinted);
        let containment =
            containment(&mut ontology, &listed, &unions, mode, (&mut nodes, &mut steps))?;

        let (alternatives, mut properties) = (HashMap::from_iter(unions), Vec::new());
        let names_of = |class: Id| {
            let named = |id: &Id| dataset.terms.iri(*id).map(Str::from);
            named(&class).map_or_else(
                || alternatives.get(&class).into_iter().flatten().filter_map(named).collect(),
                |iri| vec![iri],
            )
        };
        for (iri, id) in ontology.instances(&PROPERTY_TYPES) {
            let (domains, ranges) = (
                signatures.classes(id, Side::Domain, &mut steps)?,
                signatures.classes(id, Side::Range, &mut steps)?,
            );
            nodes.spend(domains.len() + ranges.len())?;
            let ranges = BTreeSet::<Vec<Str>>::from_iter(
                ranges.into_iter().map(names_of).filter(|names| !names.is_empty()),
            );
            properties.push((
                Property {
                    iri: iri.into(),
                    is_global: domains.is_empty(),
                    ranges: ranges.into_iter().collect(),
                },
                domains,
            ));
        }

        let text = |(id, label): (Id, Id)| match dataset.terms.get(label) {
            Term::Typed { text, .. } | Term::Tagged { text, language: "en" } => Some((id, text)),
            _ => None,
        };
        let labels = ontology.pairs((RDFS, "label")).filter_map(text).collect();
        let iris = listed.iter().map(|&(iri, id)| (id, Str::from(iri))).collect();
        let known = Known { containment, properties, iris, labels, mode };
        let class = |&(_, id): &(&str, Id)| {
            let class = known.class(id, &mut steps)?;
            nodes.spend(class.all.len()).map(|()| class)
        };
        let classes = listed.iter().map(class).collect::<Result<_>>()?;
        let properties = known.properties.into_iter().map(|(property, _)| property).collect();
        Ok(Self { classes, properties, warnings: ontology.warnings })
    }
}

fn containment(
    ontology: &mut Ontology<'_>,
    listed: &[(&str, Id)],
    unions: &[Expression],
    mode: ClassMode,
    budgets: (&mut Budget, &mut Budget),
) -> Result<Containment> {
    let mut subclasses = Vec::from_iter(ontology.pairs((RDFS, "subClassOf")));
    let (mut intersections, infers) = (Vec::new(), mode != ClassMode::Asserted);
    if infers {
        subclasses.extend(ontology.both_ways((OWL, "equivalentClass")));
        intersections = ontology.expressions("intersectionOf");
    }
    subclasses.retain(|&(_, class)| !ontology.is_top(class));
    intersections
        .iter_mut()
        .for_each(|(_, members)| members.retain(|&class| !ontology.is_top(class)));
    Containment::saturate(
        listed.iter().map(|&(_, id)| id),
        subclasses,
        [&intersections, if infers { unions } else { &[] }],
        budgets,
    )
}

struct Known<'a> {
    containment: Containment,
    /// Each with its domains.
    properties: Vec<(Property, BTreeSet<Id>)>,
    /// Of the listed classes.
    iris: HashMap<Id, Str>,
    labels: HashMap<Id, &'a str>,
    mode: ClassMode,
}

impl Known<'_> {
    fn class(&self, id: Id, steps: &mut Budget) -> Result<Class> {
        let is_under = |class: Id, other: Id| self.containment.is_under(class, other);
        let (parents, is_root) =
            (self.parents(id, steps)?, self.containment.strictly_above(id).next().is_none());
        let mut class = Class {
            iri: self.iris[&id].clone(),
            label: self.labels.get(&id).map(|&label| label.into()),
            parents: BTreeSet::from_iter(parents.iter().map(|parent| self.iris[parent].clone()))
                .into_iter()
                .collect(),
            ..Class::default()
        };
        for (Property { iri, is_global, .. }, domains) in &self.properties {
            steps.spend((1 + domains.len()) * (1 + parents.len()))?;
            let is_declared_on = |class: Id| domains.iter().all(|&domain| is_under(class, domain));
            if is_declared_on(id) {
                let is_own = |&domain: &Id| {
                    domain == id || self.mode != ClassMode::Asserted && is_under(domain, id)
                };
                class.all.push(iri.clone());
                class.direct.extend(
                    (*is_global && is_root || domains.iter().any(is_own)).then(|| iri.clone()),
                );
                class
                    .introduced
                    .extend((!parents.iter().copied().any(is_declared_on)).then(|| iri.clone()));
            }
        }
        Ok(class)
    }

    /// The nearest listed classes that are strictly above it.
    fn parents(&self, class: Id, steps: &mut Budget) -> Result<Vec<Id>> {
        let Self { containment, iris, .. } = self;
        let mut above = Vec::from_iter(
            containment.strictly_above(class).filter(|other| iris.contains_key(other)),
        );
        above.sort_unstable_by_key(|&other| Reverse(containment.depth(other)));
        let mut parents: Vec<Id> = Vec::new();
        for other in above {
            steps.spend(1 + parents.len())?;
            if !parents.iter().any(|&parent| {
                containment.is_under(parent, other) && !containment.is_under(other, parent)
            }) {
                parents.push(other);
            }
        }
        Ok(parents)
    }
}
