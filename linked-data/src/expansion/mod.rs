//! Section 5.1, *Expansion*, and 5.3, *Value Expansion*.

mod frames;
mod keywords;
mod maps;

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashSet;

use crate::context::{Active, Container, Context, Contexts, Relative, Scope, Term};
use crate::error::{Error, Result, ensure};
use crate::keywords::{REVERSE, TYPE, is_keyword};
use crate::{Json, Object, Str, iri};

const MAX_DROPPED_KEYS: usize = 1000;

/// What is being expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Document,
    /// With the keywords of extended framing, or without them.
    Frame {
        may_extend: bool,
    },
    Query,
}

pub(crate) struct Expander<'a> {
    mode: Mode,
    contexts: &'a mut Contexts,
    dropped_keys: &'a mut BTreeSet<Str>,
    /// The IRIs of the properties and types so far that are no term's, so that each is held once.
    interned: HashSet<Str>,
}

/// The active property, or `None` at the top.
type Property<'a> = Option<&'a str>;

/// What holds for all members of an object, nested ones too.
#[derive(Clone, Copy)]
struct Node<'a> {
    active: &'a Arc<Active>,
    /// The context before those of its types, which expands those types.
    for_types: &'a Context,
    property: Property<'a>,
    is_json_literal: bool,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(
        mode: Mode,
        contexts: &'a mut Contexts,
        dropped_keys: &'a mut BTreeSet<Str>,
    ) -> Self {
        Self { mode, contexts, dropped_keys, interned: HashSet::default() }
    }

    pub(crate) fn document(mut self, active: &Arc<Active>, document: &Json) -> Result<Vec<Json>> {
        Ok(match self.element(active, None, document, false)? {
            Json::Object(mut only) if only.len() == 1 && only.has("@graph") => {
                only.remove("@graph").unwrap_or_default()
            }
            other => other,
        }
        .into_items())
    }

    fn element(
        &mut self,
        active: &Arc<Active>,
        property: Property<'_>,
        element: &Json,
        from_map: bool,
    ) -> Result<Json> {
        let term = active.term(property.unwrap_or_default());
        match element {
            Json::Null => Ok(Json::Null),
            Json::Array(items) => {
                let mut result = Vec::with_capacity(items.len());
                for (index, item) in items.iter().enumerate() {
                    match self
                        .element(active, property, item, from_map)
                        .map_err(|error| error.within(index))?
                    {
                        Json::Null => {}
                        list @ Json::Array(_) if term.container.contains(Container::LIST) => {
                            result.push(Json::member("@list", list))
                        }
                        Json::Array(items) => result.extend(items),
                        single => result.push(single),
                    }
                }
                Ok(result.into())
            }
            Json::Object(object) => self.object(active, property, object, from_map),
            _ if is_free_floating(property) => Ok(Json::Null),
            scalar if term.scoped.is_none() => self.paid(expand_value(active, term, scalar)),
            scalar => {
                let active = self.contexts.scoped(active, term.scoped.as_ref(), Scope::Property)?;
                self.paid(expand_value(&active, active.term(property.unwrap_or_default()), scalar))
            }
        }
    }

    fn object(
        &mut self,
        outer: &Arc<Active>,
        property: Property<'_>,
        object: &Object,
        from_map: bool,
    ) -> Result<Json> {
        let has = |keyword: &str| object.iter().any(|(key, _)| outer.stands_for(key, keyword));
        let is_new_node = || !(from_map || has("@value") || object.len() == 1 && has("@id"));
        let reverted = outer.previous.as_ref().filter(|_| is_new_node()).unwrap_or(outer);
        let scoped = outer.term(property.unwrap_or_default()).scoped.as_ref();
        let mut for_types = self.contexts.scoped(reverted, scoped, Scope::Property)?;
        if let Some(local) = object.get("@context") {
            for_types = self
                .contexts
                .embedded(&for_types, local)
                .map_err(|error| error.within("@context"))?;
        }

        let (mut active, mut is_json_literal) = (for_types.clone(), false);
        let mut typing =
            Vec::from_iter(object.iter().filter(|(key, _)| for_types.stands_for(key, "@type")));
        typing.sort_unstable_by_key(|(key, _)| *key);
        for (_, types) in typing {
            let names = || types.items().iter().filter_map(Json::as_str);
            is_json_literal |= names().any(|name| for_types.stands_for(name, "@json"));
            let mut scoping =
                Vec::from_iter(names().filter(|name| for_types.term(name).scoped.is_some()));
            scoping.sort_unstable();
            for name in scoping {
                active = self.contexts.scoped(
                    &active,
                    for_types.term(name).scoped.as_ref(),
                    Scope::Type,
                )?;
            }
        }

        let mut result = Object::with_capacity(object.len());
        self.members(
            Node { active: &active, for_types: &for_types, property, is_json_literal },
            object,
            &mut result,
        )?;
        match self.mode {
            Mode::Document => conclude(result, property),
            Mode::Query if result.has("@value") => conclude(result, Some("")),
            _ => Ok(result.remove("@set").unwrap_or_else(|| result.into())),
        }
    }

    fn members(&mut self, node: Node<'_>, object: &Object, result: &mut Object) -> Result<()> {
        let (mut nests, is_frame) = (Vec::new(), self.mode != Mode::Document);
        // Extended framing breaks ties by the order of a frame's keys.
        let is_ordered = self.contexts.options.ordered || matches!(self.mode, Mode::Frame { .. });
        for (key, value) in object.in_order(is_ordered).filter(|(key, _)| *key != "@context") {
            if is_frame
                && self.frame_member(node, key, value, result).map_err(|error| error.within(key))?
            {
                continue;
            }
            let outcome = match self.vocabulary_iri(node.active, key, Relative::Vocabulary)? {
                Some(keyword) if keyword == "@nest" && node.property != Some("@reverse") => {
                    nests.push((key, value));
                    Ok(())
                }
                Some(keyword) if is_keyword(&keyword) => {
                    self.keyword(node, &keyword, value, result)
                }
                Some(iri) if iri.contains(':') => {
                    self.property(node.active, key, &iri, value, result)
                }
                _ => {
                    // A term that is mapped to null is meant to be dropped.
                    if self.dropped_keys.len() < MAX_DROPPED_KEYS
                        && !node.active.terms.contains_key(key)
                    {
                        self.dropped_keys.insert(key.clone());
                    }
                    Ok(())
                }
            };
            outcome.map_err(|error| error.within(key))?;
        }
        nests.into_iter().try_for_each(|(key, value)| {
            self.nested(node, key, value, result).map_err(|error| error.within(key))
        })
    }

    fn nested(
        &mut self,
        node: Node<'_>,
        key: &str,
        value: &Json,
        result: &mut Object,
    ) -> Result<()> {
        let active = self.contexts.scoped(
            node.active,
            node.active.term(key).scoped.as_ref(),
            Scope::Property,
        )?;
        for item in value.items() {
            let is_no_value =
                |object: &&Object| !object.iter().any(|(key, _)| active.stands_for(key, "@value"));
            let object = item.as_object().filter(is_no_value);
            let object = object.ok_or_else(|| {
                Error::new("invalid @nest value", "it must be an object of properties")
            })?;
            self.members(Node { active: &active, property: Some(key), ..node }, object, result)?;
        }
        Ok(())
    }

    fn property(
        &mut self,
        active: &Arc<Active>,
        key: &str,
        iri: &Str,
        value: &Json,
        result: &mut Object,
    ) -> Result<()> {
        let term = active.term(key);
        let is_pattern = self.mode != Mode::Document && frames::is_wildcard(value);
        let container = if is_pattern { Container::empty() } else { term.container };
        let mut expanded = match value {
            _ if term.coercion.as_deref() == Some("@json") && !is_pattern => Object::from_iter([
                ("@value".into(), value.clone()),
                (TYPE.clone(), "@json".into()),
            ])
            .into(),
            Json::Object(map) if container.contains(Container::LANGUAGE) => {
                self.language_map(active, term, map)?.into()
            }
            Json::Object(map) if container.intersects(Container::MAPS) => {
                self.index_map(active, key, map)?.into()
            }
            _ => self.element(active, Some(key), value, false)?,
        };
        if expanded.is_null() {
            return Ok(());
        }
        if container.contains(Container::LIST) && !expanded.is_list_object() {
            expanded = Json::member("@list", expanded.into_items());
        }
        let mut items = expanded.into_items();
        if container - Container::SET == Container::GRAPH {
            items = items.into_iter().map(as_graph).collect();
        }
        if term.is_reverse {
            return add_reverse(result, iri, items);
        }
        add(result, iri, items);
        Ok(())
    }

    fn vocabulary_iri(
        &mut self,
        context: &Context,
        name: &Str,
        relative: Relative,
    ) -> Result<Option<Str>> {
        let iri = match context.terms.get(name) {
            Some(term) => term.iri.clone(),
            None => context.expand_iri(name, relative).map(|iri| self.intern(iri)),
        };
        self.contexts.allowance.spend(iri.as_ref().map_or(0, Str::len))?;
        Ok(iri)
    }

    fn intern(&mut self, iri: Str) -> Str {
        if !iri.is_heap_allocated() {
            return iri;
        }
        self.interned.get(&iri).cloned().unwrap_or_else(|| {
            self.interned.insert(iri.clone());
            iri
        })
    }

    /// Counts an IRI, a value or a reference against the allowance.
    fn paid(&mut self, made: Json) -> Result<Json> {
        self.contexts.allowance.spend(made.size_within(1).unwrap_or_default())?;
        Ok(made)
    }
}

fn is_free_floating(property: Property<'_>) -> bool {
    matches!(property, None | Some("@graph"))
}

fn as_graph(item: Json) -> Json {
    Json::member("@graph", vec![item])
}

fn add(result: &mut Object, property: &Str, items: Vec<Json>) {
    match result.array(property) {
        empty if empty.is_empty() => *empty = items,
        earlier => earlier.extend(items),
    }
}

fn add_reverse(result: &mut Object, property: &Str, items: Vec<Json>) -> Result<()> {
    ensure(
        items.iter().all(Json::is_node_object),
        "invalid reverse property value",
        "only a node can have properties",
    )?;
    add(result.object(REVERSE), property, items);
    Ok(())
}

fn expand_value(active: &Context, term: &Term, value: &Json) -> Json {
    let reference = |id: &Str, relative: Relative| {
        Json::member("@id", active.expand_iri(id, relative).map_or(Json::Null, Json::String))
    };
    let extras = match (term.coercion.as_deref(), value) {
        (Some("@id"), Json::String(id)) => return reference(id, Relative::Document),
        (Some("@vocab"), Json::String(id)) => return reference(id, Relative::Either),
        (None | Some("@none"), Json::String(_)) => {
            [("@language", active.language_of(term)), ("@direction", active.direction_of(term))]
        }
        (None | Some("@id" | "@vocab" | "@none"), _) => [("", None); 2],
        _ => [("@type", term.coercion.as_ref()), ("", None)],
    };
    let extras =
        extras.into_iter().filter_map(|(key, extra)| Some((key.into(), extra?.clone().into())));
    Json::Object([("@value".into(), value.clone())].into_iter().chain(extras).collect())
}

/// Steps 15 to 20: checks what the members add up to, and drops what says nothing.
fn conclude(mut result: Object, property: Property<'_>) -> Result<Json> {
    if let Some(value) = result.get("@value") {
        let is_tagged = result.has("@language") || result.has("@direction");
        let fits = result.has_only(&["@direction", "@index", "@language", "@type", "@value"])
            && !(is_tagged && result.has("@type"));
        ensure(
            fits,
            "invalid value object",
            "a value has no properties, and either a type or a language",
        )?;
        let datatype = result.get("@type").map(Json::as_str);
        if datatype != Some(Some("@json")) {
            if value.is_null() {
                return Ok(Json::Null);
            }
            ensure(
                value.as_str().is_some() || !result.has("@language"),
                "invalid language-tagged value",
                "only a string has a language",
            )?;
            let is_iri = datatype.is_none_or(|datatype| datatype.is_some_and(iri::is_absolute));
            ensure(is_iri, "invalid typed value", "the type of a value must be one IRI")?;
        }
    } else if result.has("@set") || result.has("@list") {
        let fits = result.has_only(&["@set", "@index"]) || result.has_only(&["@list", "@index"]);
        ensure(fits, "invalid set or list object", "it can have nothing else but an @index")?;
        if let Some(set) = result.remove("@set") {
            return Ok(set);
        }
    } else if result.has("@type") {
        result.array(TYPE);
    }
    let says_nothing = result.len() == 1 && result.has("@language")
        || is_free_floating(property)
            && (result.has_only(&["@id"]) || result.has("@value") || result.has("@list"));
    Ok(if says_nothing { Json::Null } else { result.into() })
}
