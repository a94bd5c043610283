//! Step 6 of section 8.4: folds the blank nodes of lists and compound literals into the one place
//! that refers to each.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use oxrdf::vocab::rdf;

use super::{DIRECTION, LANGUAGE};
use crate::error::{Result, ensure};
use crate::keywords::{is_blank, is_direction};
use crate::node_map::Graph;
use crate::{Json, Object, Options, RdfDirection, Str};

pub(super) fn fold(graphs: &mut BTreeMap<Str, Graph>, options: &Options) -> Result<()> {
    // A blank node that is named anywhere else needs its identifier.
    let mut mentions = HashMap::<Str, usize>::default();
    let nodes = graphs.values().flat_map(Graph::values);
    let values = nodes.flat_map(Object::iter).flat_map(|(_, values)| values.items());
    let ids =
        values.filter_map(|value| value.as_string().or(value.text("@id"))).chain(graphs.keys());
    ids.filter(|id| is_blank(id)).for_each(|id| *mentions.entry(id.clone()).or_default() += 1);

    for graph in graphs.values_mut() {
        // Its own `@id`, and one reference.
        let is_private = |id: &Str| mentions.get(id) == Some(&2);
        let mut parts = cells_of_lists(graph, is_private);
        if options.rdf_direction == Some(RdfDirection::CompoundLiteral) {
            let is_compound = |node: &Object| node.has(DIRECTION) && node.has(rdf::VALUE.as_str());
            parts.extend(
                graph
                    .iter()
                    .filter(|(id, node)| is_private(id) && is_compound(node))
                    .map(|(id, _)| id.clone()),
            );
        }
        let parts = graph.extract_if(.., |id, _| parts.contains(id)).collect();
        let mut folder = Folder { parts, max_depth: options.max_depth / 2 };
        for values in graph.values_mut().flat_map(Object::values_mut) {
            if let Json::Array(values) = values {
                values.iter_mut().try_for_each(|value| folder.fold(value, 0))?;
            }
        }
        // What nothing in this graph leads to stays as nodes, so that no statement is lost.
        graph.extend(folder.parts);
    }
    Ok(())
}

fn only<'a>(node: &'a Object, property: &str) -> Option<&'a Json> {
    if let [single] = node.get(property)?.items() { Some(single) } else { None }
}

/// The well-formed cells from which `rdf:rest` leads to `rdf:nil` through others of their kind.
fn cells_of_lists(graph: &Graph, is_private: impl Fn(&Str) -> bool) -> HashSet<Str> {
    let mut before = HashMap::<&str, Vec<&Str>>::default();
    for (id, node) in graph.iter().filter(|(id, _)| is_private(id)) {
        let is_cell = only(node, rdf::FIRST.as_str()).is_some()
            && node.has_only(&["@id", "@type", rdf::FIRST.as_str(), rdf::REST.as_str()])
            && (!node.has("@type")
                || only(node, "@type").and_then(Json::as_str) == Some(rdf::LIST.as_str()));
        if let Some(rest) =
            only(node, rdf::REST.as_str()).and_then(|rest| rest.text("@id")).filter(|_| is_cell)
        {
            before.entry(rest).or_default().push(id);
        }
    }
    let (mut cells, mut pending) = (HashSet::default(), vec![rdf::NIL.as_str()]);
    while let Some(next) = pending.pop() {
        for id in before.remove(next).unwrap_or_default() {
            cells.insert(id.clone());
            pending.push(id);
        }
    }
    cells
}

struct Folder {
    parts: Graph,
    /// Lists within more lists than this stay as nodes.
    max_depth: usize,
}

impl Folder {
    fn fold(&mut self, value: &mut Json, depth: usize) -> Result<()> {
        let Some(mut id) = value.text("@id").filter(|_| depth < self.max_depth).cloned() else {
            return Ok(());
        };
        let mut items = Vec::new();
        while let Some(part) = self.parts.remove(&id) {
            let (Some(first), Some(rest)) =
                (only(&part, rdf::FIRST.as_str()), only(&part, rdf::REST.as_str()))
            else {
                *value = compound_literal(&part)?.into();
                return Ok(());
            };
            items.push(first.clone());
            id = rest.text("@id").cloned().unwrap_or_default();
        }
        if id == rdf::NIL.as_str() {
            items.iter_mut().try_for_each(|item| self.fold(item, depth + 1))?;
            *value = Json::member("@list", items);
        }
        Ok(())
    }
}

fn compound_literal(node: &Object) -> Result<Object> {
    let part = |(key, property): (&str, &str)| {
        Some((key.into(), node.get(property)?.items().first()?.get("@value")?.clone()))
    };
    let parts =
        [("@value", rdf::VALUE.as_str()), ("@language", LANGUAGE), ("@direction", DIRECTION)];
    let literal = Object::from_iter(parts.into_iter().filter_map(part));
    ensure(
        literal.get("@direction").is_some_and(is_direction),
        "invalid base direction",
        r#"it must be "ltr" or "rtl""#,
    )?;
    Ok(literal)
}
