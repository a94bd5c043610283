//! Steps 12.7 and 12.8 of compaction: each value of a property goes where its term says.

use std::sync::Arc;

use super::Compactor;
use crate::context::{Active, Container, Relative, Term};
use crate::error::{Result, ensure};
use crate::{Json, Object, Str};

/// One value on its way into a compacted object.
#[derive(Clone, Copy)]
struct Item<'a> {
    active: &'a Arc<Active>,
    name: &'a Str,
    term: &'a Term,
    expanded: &'a Json,
    as_array: bool,
}

impl Compactor<'_> {
    pub(super) fn items(
        &mut self,
        active: &Arc<Active>,
        property: &Str,
        values: &Json,
        is_reverse: bool,
        result: &mut Object,
    ) -> Result<()> {
        if values.items().is_empty() {
            let name = self.property(active, property, values, is_reverse)?;
            nest_of(active, active.term(&name), result)?.array(&name);
        }
        for expanded in values.items() {
            let name = &self.property(active, property, expanded, is_reverse)?;
            let term = active.term(name);
            let as_array = self.wants_array(term) || matches!(name.as_str(), "@graph" | "@list");
            let (item, result) =
                (Item { active, name, term, expanded, as_array }, nest_of(active, term, result)?);
            match (
                expanded.get("@list"),
                expanded.get("@graph").filter(|_| expanded.is_graph_object()),
            ) {
                // Only framing has this: the default of a property with no value.
                _ if expanded.is_null() => result
                    .insert(name.clone(), if as_array { Vec::new().into() } else { Json::Null }),
                (Some(list), _) => self.list(item, list, result)?,
                (_, Some(graph)) => self.graph(item, graph, result)?,
                _ => {
                    let compacted = self.single(item)?;
                    self.place(item, compacted, result)?;
                }
            }
        }
        Ok(())
    }

    /// Most values become a scalar under the context that holds already.
    fn single(&mut self, Item { active, name, term, expanded, .. }: Item<'_>) -> Result<Json> {
        let keeps_context = term.scoped.is_none() && active.previous.is_none();
        let scalar = match expanded.as_object().filter(|_| keeps_context) {
            Some(object) => self.value(active, term, object)?,
            None => None,
        };
        scalar.map_or_else(|| self.element(active, name, expanded), Ok)
    }

    fn list(&mut self, item: Item<'_>, list: &Json, result: &mut Object) -> Result<()> {
        let compacted = Json::Array(self.element(item.active, item.name, list)?.into_items());
        if item.term.container.contains(Container::LIST) {
            let is_first = !result.has(item.name);
            ensure(
                is_first,
                "compaction to list of lists",
                format_args!("{:?} cannot hold two lists", item.name),
            )?;
            result.insert(item.name.clone(), compacted);
            return Ok(());
        }
        let wrapped = self.wrap(item, "@list", compacted)?;
        self.place(item, wrapped, result)
    }

    fn graph(&mut self, item: Item<'_>, graph: &Json, result: &mut Object) -> Result<()> {
        let Item { active, name, term, expanded, as_array } = item;
        let compacted = self.element(active, name, graph)?;
        let (id, has) = (expanded.text("@id"), |container: Container| {
            term.container.contains(Container::GRAPH | container)
        });
        let or_none = |key: Option<Str>| key.unwrap_or_else(|| self.alias(active, "@none"));
        if has(Container::ID) {
            let key = or_none(id.map(|id| self.id(active, id)).transpose()?);
            result.object(name).add(&key, compacted, as_array);
        } else if has(Container::INDEX) && id.is_none() {
            result.object(name).add(
                &or_none(expanded.text("@index").cloned()),
                compacted,
                as_array,
            );
        } else if has(Container::GRAPH) && id.is_none() {
            // Each node by itself would read as a graph of its own.
            let is_several = compacted.items().len() > 1;
            result.add(
                name,
                if is_several {
                    Json::member(self.alias(active, "@included"), compacted)
                } else {
                    compacted
                },
                as_array,
            );
        } else {
            let wrapped = self.wrap(item, "@graph", compacted)?;
            self.place(item, wrapped, result)?;
        }
        Ok(())
    }

    /// A list or graph object, with its `@id` and `@index`.
    fn wrap(
        &self,
        Item { active, expanded, .. }: Item<'_>,
        keyword: &str,
        content: Json,
    ) -> Result<Json> {
        let mut wrapper = Object::from_iter([(self.alias(active, keyword), content)]);
        if let Some(id) = expanded.text("@id") {
            wrapper.insert(self.alias(active, "@id"), self.id(active, id)?);
        }
        if let Some(index) = expanded.get("@index") {
            wrapper.insert(self.alias(active, "@index"), index.clone());
        }
        Ok(wrapper.into())
    }

    fn place(&mut self, item: Item<'_>, mut compacted: Json, result: &mut Object) -> Result<()> {
        let Item { active, name, term, as_array, .. } = item;
        if term.container.intersects(Container::MAPS) && !term.container.contains(Container::GRAPH)
        {
            let key = self
                .take_map_key(item, &mut compacted)?
                .unwrap_or_else(|| self.alias(active, "@none"));
            result.object(name).add(&key, compacted, as_array);
        } else if term.coercion.as_deref() == Some("@json") && !result.has(name) {
            // The whole value of such a term is one literal, even if it is an array.
            result.insert(
                name.clone(),
                if as_array && !compacted.is_array() { vec![compacted].into() } else { compacted },
            );
        } else {
            result.add(name, compacted, as_array);
        }
        Ok(())
    }

    /// Takes out of a value what its key in the map says.
    fn take_map_key(&mut self, item: Item<'_>, compacted: &mut Json) -> Result<Option<Str>> {
        let Item { active, name, term, expanded, .. } = item;
        let has = |container: Container| term.container.contains(container);
        if has(Container::LANGUAGE) {
            if let Some(value) = expanded.get("@value") {
                compacted.clone_from(value);
            }
            return Ok(expanded.text("@language").cloned());
        }
        if has(Container::INDEX) && term.index.is_none() {
            return Ok(expanded.text("@index").cloned());
        }
        let Json::Object(node) = compacted else { return Ok(None) };
        let property = match &term.index {
            Some(index) if node.has(index) => index.clone(),
            Some(index) => self.name(
                active,
                &active.expand_iri(index, Relative::Vocabulary).unwrap_or_default(),
            )?,
            None => self.alias(active, if has(Container::ID) { "@id" } else { "@type" }),
        };
        let key =
            node.get(&property).and_then(|values| values.items().first()?.as_string().cloned());
        if let Some(values) = key.as_ref().and_then(|_| node.remove(&property)) {
            node.add(&property, values.into_items().split_off(1).into(), false);
        }
        let is_reference =
            node.len() == 1 && node.iter().all(|(key, _)| active.stands_for(key, "@id"));
        if let Some(id) = expanded.get("@id").filter(|_| has(Container::TYPE) && is_reference) {
            *compacted = self.element(active, name, &Json::member("@id", id.clone()))?;
        }
        Ok(key)
    }
}

fn nest_of<'a>(active: &Active, term: &Term, result: &'a mut Object) -> Result<&'a mut Object> {
    let Some(nest) = &term.nest else { return Ok(result) };
    ensure(
        active.stands_for(nest, "@nest"),
        "invalid @nest value",
        format_args!("{nest:?} does not stand for @nest"),
    )?;
    Ok(result.object(nest))
}
