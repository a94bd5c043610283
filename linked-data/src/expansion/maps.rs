//! Steps 13.7 and 13.8 of expansion: language, index, id and type maps.

use std::sync::Arc;

use super::{Expander, as_graph, expand_value};
use crate::context::{Active, Container, Context, Relative, Scope, Term};
use crate::error::{Error, Result, ensure};
use crate::keywords::TYPE;
use crate::{Json, Object, Str};

impl Expander<'_> {
    pub(super) fn language_map(
        &self,
        active: &Context,
        term: &Term,
        map: &Object,
    ) -> Result<Vec<Json>> {
        let mut result = Vec::new();
        for (language, strings) in map.in_order(self.contexts.options.ordered) {
            for string in strings.items().iter().filter(|string| !string.is_null()) {
                if string.as_str().is_none() {
                    return Err(Error::new("invalid language map value", "it must be a string")
                        .within(language));
                }
                let mut value = Object::from_iter([("@value".into(), string.clone())]);
                if !active.stands_for(language, "@none") {
                    value.insert("@language", language.clone());
                }
                if let Some(direction) = active.direction_of(term) {
                    value.insert("@direction", direction.clone());
                }
                result.push(value.into());
            }
        }
        Ok(result)
    }

    pub(super) fn index_map(
        &mut self,
        active: &Arc<Active>,
        key: &str,
        map: &Object,
    ) -> Result<Vec<Json>> {
        let mut result = Vec::new();
        for (index, value) in map.in_order(self.contexts.options.ordered) {
            result.extend(
                self.indexed(active, key, index, value).map_err(|error| error.within(index))?,
            );
        }
        Ok(result)
    }

    fn indexed(
        &mut self,
        active: &Arc<Active>,
        key: &str,
        index: &Str,
        value: &Json,
    ) -> Result<Vec<Json>> {
        let term = active.term(key);
        let holds_nodes = term.container.intersects(Container::ID | Container::TYPE);
        let outer = active.previous.as_ref().filter(|_| holds_nodes).unwrap_or(active);
        let scoped =
            outer.term(index).scoped.as_ref().filter(|_| term.container.contains(Container::TYPE));
        let context = self.contexts.scoped(outer, scoped, Scope::KeyOfTypeMap)?;
        let items = self.element(&context, Some(key), value, true)?.into_items();
        let index_len = active.expand_iri(index, Relative::Either).map_or(0, |iri| iri.len());
        self.contexts.allowance.spend(index_len.saturating_mul(1 + items.len()))?;
        let finish = |item: Json| {
            let needs_graph = term.container.contains(Container::GRAPH) && !item.is_graph_object();
            let mut item = if needs_graph { as_graph(item) } else { item };
            if let Json::Object(item) = &mut item
                && !active.stands_for(index, "@none")
            {
                add_index(active, term, index, item)?;
            }
            Ok(item)
        };
        items.into_iter().map(finish).collect()
    }
}

fn add_index(active: &Context, term: &Term, index: &Str, item: &mut Object) -> Result<()> {
    let expanded = |text: &Str, relative: Relative| active.expand_iri(text, relative);
    if let Some(name) = &term.index {
        ensure(
            !item.has("@value"),
            "invalid value object",
            format_args!("a value cannot have the property {name:?}"),
        )?;
        if let Some(property) = expanded(name, Relative::Vocabulary) {
            item.array(&property)
                .insert(0, expand_value(active, active.term(name), &index.clone().into()));
        }
    } else if term.container.contains(Container::INDEX) && !item.has("@index") {
        item.insert("@index", index.clone());
    } else if term.container.contains(Container::ID) && !item.has("@id") {
        item.insert("@id", expanded(index, Relative::Document).map_or(Json::Null, Json::String));
    } else if term.container.contains(Container::TYPE) {
        item.array(TYPE).splice(..0, expanded(index, Relative::Either).map(Json::String));
    }
    Ok(())
}
