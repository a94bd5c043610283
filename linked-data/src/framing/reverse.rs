//! The trees of a result, and their reverse properties: one level as in the standard, or every
//! level as in the extension by Nenadić, Gavrić and Lendak (2017).

use std::rc::Rc;

use foldhash::HashSet;

use super::active::Active;
use super::frame::Frame;
use super::hierarchy::Hierarchy;
use super::walk::Walk;
use crate::error::Result;
use crate::{Json, Object, Str};

impl<'a> Walk<'a> {
    /// A tree for each node that matches, in the order of their ids.
    pub(super) fn trees(&mut self, frame: &'a Frame) -> Result<Vec<Json>> {
        let active = Active::new(Some(frame), &self.options);
        let mut ids = Vec::new();
        for (id, node) in self.graph.nodes {
            ids.extend(self.matches(node, frame, active.require_all)?.then_some(id));
        }
        let (mut trees, mut done) = (Vec::new(), HashSet::<&Str>::default());
        for id in self.in_node_order(ids, &active)? {
            if !(active.reverse_roots && done.contains(id)) {
                // In the standard, `@never` spares the top.
                let tree = if self.is_extended {
                    self.embed(id, &active, true)
                } else {
                    self.visit(id, &active, false)
                }?;
                let placed = std::mem::take(&mut self.tree).placed;
                done.extend(&placed);
                trees.push((
                    id,
                    tree,
                    if self.options.prune { placed } else { HashSet::default() },
                ));
            }
        }
        let mut placed_later = HashSet::default();
        let kept = trees.into_iter().rev().filter_map(|(id, tree, placed)| {
            let is_kept = !placed_later.contains(id);
            placed_later.extend(placed);
            is_kept.then_some((id, tree))
        });
        Ok(by_id(kept.collect()))
    }

    /// The value of a node's `@reverse`.
    pub(super) fn reverse(
        &mut self,
        id: &'a Str,
        active: &Active<'a>,
        is_main_line: bool,
    ) -> Result<Object> {
        let mut result = Object::default();
        for (property, frame) in active.reverse() {
            self.steps.spend(1)?;
            let below = self.hierarchy(property)?.below(id).to_vec();
            let inner = if self.is_extended {
                active.with(frame)
            } else {
                Active::new(Some(frame), &self.options)
            };
            let mut framed = Vec::new();
            for child in self.in_node_order(below, active)? {
                let is_match = self.matches(&self.graph.nodes[child], frame, inner.require_all)?;
                if is_match && !(inner.reverse_roots && self.tree.placed.contains(child)) {
                    framed.push((child, self.embed(child, &inner, is_main_line)?));
                    self.tree.placed.extend([id, child].into_iter().filter(|_| is_main_line));
                }
            }
            if !framed.is_empty() {
                result.insert(property.clone(), by_id(framed));
            }
        }
        Ok(result)
    }

    /// The roots of each reverse property come first. `ids` are in their own order.
    fn in_node_order(
        &mut self,
        mut ids: Vec<&'a Str>,
        active: &Active<'a>,
    ) -> Result<Vec<&'a Str>> {
        if self.is_extended && ids.len() > 1 {
            let hierarchies =
                active.reverse().into_iter().map(|(property, _)| self.hierarchy(property));
            let hierarchies = hierarchies.collect::<Result<Vec<_>>>()?;
            self.steps.spend(ids.len().saturating_mul(hierarchies.len()))?;
            ids.sort_by_cached_key(|id| {
                let mut ranks = hierarchies
                    .iter()
                    .enumerate()
                    .filter_map(|(index, hierarchy)| Some((index, hierarchy.rank(id)?)));
                ranks.next().unwrap_or((usize::MAX, 0))
            });
        }
        Ok(ids)
    }

    fn hierarchy(&mut self, property: &'a Str) -> Result<Rc<Hierarchy<'a>>> {
        let key = (self.graph.name, property);
        if let Some(known) = self.hierarchies.get(&key) {
            return Ok(known.clone());
        }
        let hierarchy =
            Rc::new(Hierarchy::of(self.graph.nodes, property, self.is_extended, &mut self.steps)?);
        self.hierarchies.insert(key, hierarchy.clone());
        Ok(hierarchy)
    }
}

fn by_id(mut nodes: Vec<(&Str, Json)>) -> Vec<Json> {
    nodes.sort_by_key(|(id, _)| *id);
    nodes.into_iter().map(|(_, node)| node).collect()
}
