//! Section 4.1 of *Framing*: the walk that embeds nodes as the frame says.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use smol_str::format_smolstr;

use super::active::Active;
use super::frame::Frame;
use super::hierarchy::Hierarchy;
use super::{Embed, FrameOptions, MERGED_GRAPH, SERIAL};
use crate::allowance::Budget;
use crate::error::{Error, Result};
use crate::node_map::{Graph, reference};
use crate::{Json, Object, Str};

#[derive(Clone, Copy, Debug)]
pub(super) struct Named<'a> {
    pub(super) name: &'a Str,
    pub(super) nodes: &'a Graph,
}

/// A graph's name, and a node's id.
type Key<'a> = (&'a Str, &'a Str);

pub(super) struct Walk<'a> {
    pub(super) graphs: &'a BTreeMap<Str, Graph>,
    pub(super) graph: Named<'a>,
    pub(super) options: FrameOptions,
    pub(super) is_extended: bool,
    pub(super) max_depth: usize,
    pub(super) nodes: Budget,
    pub(super) steps: Budget,
    /// By graph and property.
    pub(super) hierarchies: HashMap<Key<'a>, Rc<Hierarchy<'a>>>,
    pub(super) tree: Tree<'a>,
    /// For each embedding under `@last`, whether a later one has replaced it.
    pub(super) is_replaced: Vec<bool>,
}

/// What holds within one tree of the result.
#[derive(Debug, Default)]
pub(super) struct Tree<'a> {
    visiting: HashSet<Key<'a>>,
    embedded: HashSet<Key<'a>>,
    /// The number of the latest embedding under `@last`.
    serials: HashMap<Key<'a>, usize>,
    /// The nodes that reverse properties have joined to the top.
    pub(super) placed: HashSet<&'a Str>,
}

impl<'a> Walk<'a> {
    /// A node that stands as a value: whole, or as a reference.
    pub(super) fn embed(
        &mut self,
        id: &'a Str,
        active: &Active<'a>,
        is_main_line: bool,
    ) -> Result<Json> {
        let key = (self.graph.name, id);
        let is_reference = active.embed == Embed::Never
            || self.tree.visiting.contains(&key)
            || active.embed == Embed::Once && self.tree.embedded.contains(&key);
        if is_reference {
            self.nodes.spend(1)?;
            return Ok(reference(id.clone()));
        }
        self.visit(id, active, is_main_line)
    }

    pub(super) fn visit(
        &mut self,
        id: &'a Str,
        active: &Active<'a>,
        is_main_line: bool,
    ) -> Result<Json> {
        let (key, mut output) =
            ((self.graph.name, id), Object::from_iter([("@id".into(), id.clone().into())]));
        if self.tree.visiting.len() >= self.max_depth {
            return Err(Error::too_deep(self.max_depth));
        }
        self.nodes.spend(1)?;
        self.tree.visiting.insert(key);
        if active.embed == Embed::Once || !self.is_extended {
            self.tree.embedded.insert(key);
        }
        if active.embed == Embed::Last {
            let serial = self.is_replaced.len();
            self.is_replaced.push(false);
            self.tree
                .serials
                .insert(key, serial)
                .into_iter()
                .for_each(|earlier| self.is_replaced[earlier] = true);
            output.insert(SERIAL, Json::Number(format_smolstr!("{serial}")));
        }

        self.inner_graphs(id, active.frame, &mut output)?;
        let mut reverse = if self.is_extended {
            self.reverse(id, active, is_main_line)?
        } else {
            Object::default()
        };
        for (property, values) in
            self.graph.nodes.get(id).into_iter().flat_map(|node| node.in_order(true))
        {
            self.property(property, values, active, &mut output)?;
        }
        self.defaults(active.frame, &mut output)?;
        if !self.is_extended {
            reverse = self.reverse(id, active, false)?;
        }
        if !reverse.is_empty() {
            output.insert("@reverse", reverse);
        }
        self.tree.visiting.remove(&key);
        Ok(output.into())
    }

    /// The graph that a node names, and what the frame includes beside it.
    fn inner_graphs(&mut self, id: &'a Str, frame: &'a Frame, output: &mut Object) -> Result<()> {
        let is_wanted = frame.graph.is_some() || self.graph.name != MERGED_GRAPH;
        if let Some(nodes) = self.graphs.get(id).filter(|_| is_wanted) {
            let outer = std::mem::replace(&mut self.graph, Named { name: id, nodes });
            let trees = self.rest_of_graph(frame.graph.as_deref())?;
            self.graph = outer;
            (!trees.is_empty()).then(|| output.insert("@graph", trees));
        }
        if let Some(included) = &frame.included {
            let trees = self.rest_of_graph(Some(included))?;
            (!trees.is_empty()).then(|| output.insert("@included", trees));
        }
        Ok(())
    }

    /// The matching nodes of the current graph that the tree does not have yet.
    fn rest_of_graph(&mut self, frame: Option<&'a Frame>) -> Result<Vec<Json>> {
        let (active, mut trees) = (Active::new(frame, &self.options), Vec::new());
        for (id, node) in self.graph.nodes {
            let key = (self.graph.name, id);
            if self.matches(node, active.frame, active.require_all)?
                && !self.tree.embedded.contains(&key)
                && !self.tree.visiting.contains(&key)
            {
                trees.push(self.visit(id, &active, false)?);
            }
        }
        Ok(trees)
    }

    fn property(
        &mut self,
        property: &Str,
        values: &'a Json,
        active: &Active<'a>,
        output: &mut Object,
    ) -> Result<()> {
        let inner = match active.frame.properties.get(property) {
            _ if property.starts_with('@') => {
                output.insert(property.clone(), values.clone());
                return self.nodes.spend(values.items().len());
            }
            Some(named) => Active::new(named.as_ref(), &self.options),
            None if active.explicit => return Ok(()),
            None => active.implicit(self.is_extended),
        };
        let mut framed = Vec::new();
        for value in values.items() {
            framed.extend(match value.get("@list") {
                Some(list) => {
                    let for_items = inner
                        .frame
                        .list
                        .as_deref()
                        .map(|frame| Active::new(Some(frame), &self.options));
                    Some(self.list(
                        list,
                        &for_items.unwrap_or_else(|| active.implicit(self.is_extended)),
                    )?)
                }
                None if value.is_value_object() && !inner.frame.takes_value(value) => None,
                None => self.value(value, &inner)?,
            });
        }
        (!framed.is_empty()).then(|| output.insert(property.clone(), framed));
        Ok(())
    }

    fn list(&mut self, list: &'a Json, active: &Active<'a>) -> Result<Json> {
        self.nodes.spend(1)?;
        let item = |item: &'a Json| match item.get("@list") {
            Some(list) => self.list(list, active).map(Some),
            None => self.value(item, active),
        };
        let items = list.items().iter().map(item).filter_map(Result::transpose);
        Ok(Json::member("@list", items.collect::<Result<Vec<_>>>()?))
    }

    /// `None` for a node that does not match.
    fn value(&mut self, value: &'a Json, active: &Active<'a>) -> Result<Option<Json>> {
        match value.text("@id").and_then(|id| self.graph.nodes.get_key_value(id)) {
            Some((id, node)) if self.matches(node, active.frame, active.require_all)? => {
                self.embed(id, active, false).map(Some)
            }
            Some(_) => Ok(None),
            None => self.nodes.spend(1).map(|()| Some(value.clone())),
        }
    }

    fn defaults(&mut self, frame: &Frame, output: &mut Object) -> Result<()> {
        if let Some(default) = frame.default_type.as_ref().filter(|_| !output.has("@type")) {
            output.insert("@type", vec![default.clone()]);
        }
        for (property, inner) in &frame.properties {
            let is_omitted = inner
                .as_ref()
                .and_then(|inner| inner.omit_default)
                .unwrap_or(self.options.omit_default);
            if !is_omitted && !output.has(property) {
                let stated = inner
                    .as_ref()
                    .and_then(|inner| inner.default.clone())
                    .filter(|values| !values.is_empty());
                let values = stated.unwrap_or_else(|| vec![Json::Null]);
                self.nodes.spend(values.len())?;
                output.insert(property.clone(), values);
            }
        }
        Ok(())
    }
}
