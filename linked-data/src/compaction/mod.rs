//! Section 6.1, *Compaction*, and 6.3, *Value Compaction*.

mod inverse;
mod iris;
mod items;

use std::sync::Arc;

pub(crate) use inverse::Inverse;

use crate::context::{Active, Container, Contexts, Scope, Term};
use crate::error::{Error, Result};
use crate::{Json, Object, Str};

pub(crate) struct Compactor<'a> {
    contexts: &'a mut Contexts,
    levels_left: usize,
}

impl<'a> Compactor<'a> {
    pub(crate) fn new(contexts: &'a mut Contexts) -> Self {
        Self { levels_left: contexts.options.max_expanded_depth(), contexts }
    }

    /// The nodes go under `@graph` if there are several, or if it is `always_graph`.
    pub(crate) fn document(
        &mut self,
        local: &Json,
        nodes: &Json,
        always_graph: bool,
    ) -> Result<Json> {
        let active = self.contexts.embedded(&self.contexts.initial.clone(), local)?;
        let is_empty = local.is_null()
            || local.items().is_empty()
            || local.as_object().is_some_and(Object::is_empty);
        let context = (!is_empty).then(|| ("@context".into(), local.clone()));
        let members = match self.element(&active, "", nodes)? {
            Json::Object(node) if !always_graph => node,
            Json::Array(none) if none.is_empty() && !always_graph => Object::default(),
            nodes => {
                Object::from_iter([(self.alias(&active, "@graph"), nodes.into_items().into())])
            }
        };
        Ok(Json::Object(context.into_iter().chain(members).collect()))
    }

    /// `property` is the active one, and empty at the top.
    fn element(&mut self, active: &Arc<Active>, property: &str, element: &Json) -> Result<Json> {
        let too_deep = || Error::too_deep(self.contexts.options.max_depth);
        self.levels_left = self.levels_left.checked_sub(1).ok_or_else(too_deep)?;
        let compacted = match element {
            Json::Array(items) => self.array(active, property, items),
            Json::Object(object) => self.object(active, property, element, object),
            scalar => Ok(scalar.clone()),
        };
        self.levels_left += 1;
        compacted
    }

    fn array(&mut self, active: &Arc<Active>, property: &str, items: &[Json]) -> Result<Json> {
        let keeps_array = !self.contexts.options.compact_arrays
            || matches!(property, "@graph" | "@set")
            || active.term(property).container.intersects(Container::LIST | Container::SET);
        match items {
            [single] if !keeps_array => self.element(active, property, single),
            _ => items
                .iter()
                .map(|item| self.element(active, property, item))
                .collect::<Result<_>>()
                .map(Json::Array),
        }
    }

    fn object(
        &mut self,
        outer: &Arc<Active>,
        property: &str,
        element: &Json,
        object: &Object,
    ) -> Result<Json> {
        let is_new_node = !(object.has("@value") || object.len() == 1 && object.has("@id"));
        let reverted = outer.previous.as_ref().filter(|_| is_new_node).unwrap_or(outer);
        let for_types = self.contexts.scoped(
            reverted,
            outer.term(property).scoped.as_ref(),
            Scope::Property,
        )?;
        let term = for_types.term(property);
        if let Some(value) = self.value(&for_types, term, object)? {
            return Ok(value);
        }
        if let Some(list) =
            element.get("@list").filter(|_| term.container.contains(Container::LIST))
        {
            return self.element(&for_types, property, list);
        }

        let iris =
            element.get("@type").map_or(&[][..], Json::items).iter().filter_map(Json::as_string);
        let types = iris.map(|iri| self.name(&for_types, iri)).collect::<Result<Vec<Str>>>()?;
        let mut scoping =
            Vec::from_iter(types.iter().filter(|name| for_types.term(name).scoped.is_some()));
        scoping.sort_unstable();
        let mut active = for_types.clone();
        for name in scoping {
            active =
                self.contexts.scoped(&active, for_types.term(name).scoped.as_ref(), Scope::Type)?;
        }

        let mut result = Object::with_capacity(object.len());
        for (key, value) in object.in_order(self.contexts.options.ordered) {
            match (key.as_str(), value) {
                ("@id", Json::String(id)) => {
                    result.insert(self.alias(&active, key), self.id(&active, id)?)
                }
                ("@type", _) => {
                    let (alias, options) = (self.alias(&active, key), &self.contexts.options);
                    let is_set = !options.version_1_0
                        && active.term(&alias).container.contains(Container::SET);
                    if value.is_array() && (is_set || !options.compact_arrays || types.is_empty()) {
                        result.array(&alias);
                    }
                    types.iter().for_each(|name| result.add(&alias, name.clone().into(), false));
                }
                ("@reverse", _) => self.reverse(&active, value, &mut result)?,
                ("@index", _)
                    if term.container.contains(Container::INDEX) && term.index.is_none() => {}
                ("@id" | "@direction" | "@index" | "@language" | "@value", _) => {
                    result.insert(self.alias(&active, key), value.clone())
                }
                _ => self.items(&active, key, value, property == "@reverse", &mut result)?,
            }
        }
        Ok(result.into())
    }

    fn reverse(
        &mut self,
        active: &Arc<Active>,
        properties: &Json,
        result: &mut Object,
    ) -> Result<()> {
        let Json::Object(compacted) = self.element(active, "@reverse", properties)? else {
            return Ok(());
        };
        for (name, value) in compacted {
            match active.term(&name) {
                term if term.is_reverse && term.container.contains(Container::INDEX) => {
                    result.insert(name, value)
                }
                term if term.is_reverse => result.add(&name, value, self.wants_array(term)),
                _ => result.object(&self.alias(active, "@reverse")).insert(name, value),
            }
        }
        Ok(())
    }

    fn wants_array(&self, term: &Term) -> bool {
        term.container.contains(Container::SET) || !self.contexts.options.compact_arrays
    }

    /// What a value or a reference becomes, if the term says all the rest.
    fn value(&self, active: &Active, term: &Term, object: &Object) -> Result<Option<Json>> {
        let text = |key: &str| object.get(key).and_then(Json::as_string);
        if object.has("@index") && !term.container.contains(Container::INDEX) {
            return Ok(None);
        }
        if let Some(id) = text("@id").filter(|_| object.has_only(&["@id", "@index"])) {
            return Ok(match term.coercion.as_deref() {
                Some("@id") => Some(self.id(active, id)?.into()),
                Some("@vocab") => Some(self.name(active, id)?.into()),
                _ => None,
            });
        }
        let same_language = || match (text("@language"), active.language_of(term)) {
            (Some(own), Some(implied)) => own.eq_ignore_ascii_case(implied),
            (own, implied) => own == implied,
        };
        let is_implied = |value: &&Json| match (text("@type"), term.coercion.as_ref()) {
            (Some(datatype), coercion) => coercion == Some(datatype),
            (None, Some(coercion)) if coercion == "@none" => false,
            _ if value.as_str().is_none() => true,
            _ => same_language() && text("@direction") == active.direction_of(term),
        };
        Ok(object.get("@value").filter(is_implied).cloned())
    }
}
