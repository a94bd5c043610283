//! Section 7.2, *Node Map Generation*, and 7.4, *Generate Blank Node Identifier*.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use smol_str::format_smolstr;

use crate::error::{Result, ensure};
use crate::keywords::{TYPE, is_blank};
use crate::{Json, Object, Str};

pub(crate) const DEFAULT_GRAPH: &Str = &Str::new_inline("@default");

/// What a label starts with if it is not made up.
pub(crate) const KEPT_LABEL: char = 'k';

/// Nodes by their identifier.
pub(crate) type Graph = BTreeMap<Str, Object>;

#[derive(Debug, Default)]
pub(crate) struct BlankNodes {
    /// Whether a label stays, after [`KEPT_LABEL`], since other documents may share it.
    keeps_labels: bool,
    renamed: HashMap<Str, Str>,
    count: u64,
}

impl BlankNodes {
    pub(crate) fn fresh(&mut self) -> Str {
        self.count += 1;
        format_smolstr!("_:b{}", self.count - 1)
    }

    /// Leaves an IRI as it is.
    fn rename(&mut self, id: &Str) -> Str {
        if !is_blank(id) {
            return id.clone();
        }
        if self.keeps_labels {
            return format_smolstr!("_:{KEPT_LABEL}{}", &id[2..]);
        }
        self.renamed.get(id).cloned().unwrap_or_else(|| {
            let fresh = self.fresh();
            self.renamed.insert(id.clone(), fresh.clone());
            fresh
        })
    }
}

/// All that a document says of each node, by graph.
#[derive(Debug, Default)]
pub(crate) struct NodeMap {
    pub(crate) graphs: BTreeMap<Str, Graph>,
    pub(crate) blank_nodes: BlankNodes,
}

impl NodeMap {
    pub(crate) fn of(expanded: &[Json], keeps_labels: bool) -> Result<Self> {
        let mut map = Self::default();
        map.blank_nodes.keeps_labels = keeps_labels;
        map.values(expanded, DEFAULT_GRAPH)?;
        let nodes = map.graphs.values_mut().flat_map(Graph::values_mut);
        nodes.flat_map(Object::values_mut).for_each(drop_duplicates);
        Ok(map)
    }

    /// Files the nodes among `elements`, and returns the elements with references in their place.
    fn values(&mut self, elements: &[Json], graph: &Str) -> Result<Vec<Json>> {
        let mut values = Vec::with_capacity(elements.len());
        for element in elements {
            match (element.get("@list"), element.as_object()) {
                (Some(list), _) => {
                    let mut flat = Object::from_iter([(
                        "@list".into(),
                        self.values(list.items(), graph)?.into(),
                    )]);
                    element
                        .get("@index")
                        .into_iter()
                        .for_each(|index| flat.insert("@index", index.clone()));
                    values.push(flat.into());
                }
                (_, Some(node)) if !element.is_value_object() => {
                    values.extend(self.node(node, graph)?.map(reference))
                }
                _ => values.push(element.clone()),
            }
        }
        Ok(values)
    }

    /// `None` for a node whose identifier is reserved for a keyword.
    fn node(&mut self, element: &Object, graph: &Str) -> Result<Option<Str>> {
        let types =
            element.get("@type").map(|types| types.items().iter().filter_map(Json::as_string));
        let types = types
            .map(|types| Vec::from_iter(types.map(|name| self.blank_nodes.rename(name).into())));
        let id = match element.get("@id") {
            Some(Json::String(id)) => self.blank_nodes.rename(id),
            Some(_) => return Ok(None),
            None => self.blank_nodes.fresh(),
        };
        let node = node_in(&mut self.graphs, graph, &id);
        types.into_iter().for_each(|types| node.array(TYPE).extend(types));
        if let Some(index) = element.get("@index") {
            ensure(
                node.get("@index").is_none_or(|earlier| earlier == index),
                "conflicting indexes",
                &id,
            )?;
            node.insert("@index", index.clone());
        }
        for (property, subjects) in
            element.get("@reverse").and_then(Json::as_object).into_iter().flat_map(Object::iter)
        {
            let property = self.blank_nodes.rename(property);
            for subject in self
                .values(subjects.items(), graph)?
                .iter()
                .filter_map(|subject| subject.text("@id"))
            {
                node_in(&mut self.graphs, graph, subject)
                    .array(&property)
                    .push(reference(id.clone()));
            }
        }
        if let Some(nodes) = element.get("@graph") {
            self.graphs.entry(id.clone()).or_default();
            self.values(nodes.items(), &id)?;
        }
        self.values(element.get("@included").map_or(&[], Json::items), graph)?;
        for (property, values) in
            element.in_order(true).filter(|(property, _)| !property.starts_with('@'))
        {
            let property = self.blank_nodes.rename(property);
            let values = self.values(values.items(), graph)?;
            node_in(&mut self.graphs, graph, &id).array(&property).extend(values);
        }
        Ok(Some(id))
    }
}

pub(crate) fn reference(id: Str) -> Json {
    Json::member("@id", id)
}

/// The node with this identifier, which is added if need be.
pub(crate) fn node_in<'a>(
    graphs: &'a mut BTreeMap<Str, Graph>,
    graph: &Str,
    id: &Str,
) -> &'a mut Object {
    let bare = || Object::from_iter([("@id".into(), id.clone().into())]);
    graphs.entry(graph.clone()).or_default().entry(id.clone()).or_insert_with(bare)
}

/// The standard searches at each insertion, which would take quadratic time. No two lists are equal.
pub(crate) fn drop_duplicates(values: &mut Json) {
    if let Json::Array(values) = values
        && values.len() > 1
    {
        let mut seen = HashSet::default();
        let is_new =
            Vec::from_iter(values.iter().map(|value| value.is_list_object() || seen.insert(value)));
        let mut is_new = is_new.into_iter();
        values.retain(|_| is_new.next() == Some(true));
    }
}
