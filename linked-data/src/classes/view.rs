//! The result of looking at an ontology by class.

use std::collections::BTreeSet;

use super::containment::grouped;
use crate::{Json, Object, Str};

/// How much is concluded from an ontology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClassMode {
    /// Only `rdfs:subClassOf`, and each property's own `rdfs:domain`.
    Asserted,
    /// Also equivalence, unions, intersections, super-properties and inverses.
    #[default]
    Inferred,
    /// As inferred, and the values of `schema:domainIncludes` form one more domain, their union.
    Hinted,
}

/// Each class of an ontology, with the properties that an instance can use without gaining a type.
/// All lists are in the order of their IRIs.
///
/// ```
/// use ldpack_linked_data::{ClassMode, ClassView, DatasetBuilder, Options, Syntax};
///
/// let turtle = "@prefix : <http://www.w3.org/2000/01/rdf-schema#> .
///     <urn:Lamp> a :Class; :subClassOf <urn:Device> .
///     <urn:serial> a <http://www.w3.org/2002/07/owl#DatatypeProperty>; :domain <urn:Device> .";
/// let mut builder = DatasetBuilder::new();
/// builder.read(turtle.as_bytes(), Syntax::Turtle, &Options::default())?;
/// let view = ClassView::new(&builder.build(), ClassMode::Inferred, &Options::default())?;
/// assert!(view.class("urn:Lamp").is_some_and(|lamp| lamp.has("urn:serial", false)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClassView {
    pub(super) classes: Vec<Class>,
    pub(super) properties: Vec<Property>,
    pub(super) warnings: Vec<String>,
}

/// A named class.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Class {
    /// Its IRI.
    pub iri: Str,
    /// An `rdfs:label` in English or in no language.
    pub label: Option<Str>,
    /// The nearest classes of the view that are strictly above it.
    pub parents: Vec<Str>,
    /// The declared properties: those whose every domain contains it.
    pub all: Vec<Str>,
    /// Those that have it as a domain, and the global ones if it is a root.
    pub direct: Vec<Str>,
    /// Those that are declared on none of its parents.
    pub introduced: Vec<Str>,
}

/// A named property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property {
    /// Its IRI.
    pub iri: Str,
    /// Whether it has no domain, and so belongs to every class.
    pub is_global: bool,
    /// Its values are in all of these. Each is one class, or the named members of a union.
    pub ranges: Vec<Vec<Str>>,
}

impl Class {
    /// Whether a property is declared on it, or with `direct` directly so.
    pub fn has(&self, property: &str, direct: bool) -> bool {
        (if direct { &self.direct } else { &self.all })
            .binary_search_by_key(&property, Str::as_str)
            .is_ok()
    }
}

impl ClassView {
    /// All classes.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// All properties.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// What was passed over in the ontology.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The class with this IRI.
    pub fn class(&self, iri: &str) -> Option<&Class> {
        self.classes.get(self.classes.binary_search_by_key(&iri, |class| &class.iri).ok()?)
    }

    /// The property with this IRI.
    pub fn property(&self, iri: &str) -> Option<&Property> {
        self.properties
            .get(self.properties.binary_search_by_key(&iri, |property| &property.iri).ok()?)
    }

    /// The classes that [have](Class::has) a property.
    pub fn declaring(&self, property: &str, direct: bool) -> impl Iterator<Item = &Class> {
        self.classes.iter().filter(move |class| class.has(property, direct))
    }

    /// A JSON-LD frame that selects the instances of a class and of those below it, with the
    /// properties that are declared on it.
    pub fn frame(&self, class: &Class) -> Json {
        let children = grouped(
            self.classes
                .iter()
                .flat_map(|child| child.parents.iter().map(|parent| (parent, &child.iri))),
        );
        let (mut types, mut pending) = (BTreeSet::new(), vec![&class.iri]);
        while let Some(iri) = pending.pop() {
            pending
                .extend(children.get(iri).filter(|_| !types.contains(iri)).into_iter().flatten());
            types.insert(iri);
        }
        let mut frame = Object::default();
        frame.insert("@type", Vec::from_iter(types.into_iter().cloned().map(Json::String)));
        frame.insert("@explicit", Json::Bool(true));
        class.all.iter().for_each(|property| {
            frame.insert(property.clone(), Json::member("@omitDefault", Json::Bool(true)))
        });
        frame.into()
    }
}
