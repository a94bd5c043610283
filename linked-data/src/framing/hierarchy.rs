//! One property of a graph, seen from its values: what lies below each node, and the roots.

use foldhash::{HashMap, HashSet};

use crate::allowance::Budget;
use crate::error::Result;
use crate::keywords::is_blank;
use crate::node_map::Graph;
use crate::{Json, Str};

#[derive(Debug, Default)]
pub(super) struct Hierarchy<'a> {
    /// Each in the order of their ids.
    below: HashMap<&'a Str, Vec<&'a Str>>,
    /// For each root, how many others it lies under.
    roots: HashMap<&'a Str, usize>,
}

impl<'a> Hierarchy<'a> {
    /// Only extended framing `needs_roots`.
    pub(super) fn of(
        graph: &'a Graph,
        property: &str,
        needs_roots: bool,
        steps: &mut Budget,
    ) -> Result<Self> {
        steps.spend(graph.len())?;
        let values = |node: &'a crate::Object| node.get(property).map_or(&[][..], Json::items);
        let above = |id: &Str| {
            graph.get(id).map_or(&[][..], values).iter().filter_map(|value| value.text("@id"))
        };
        let mut this = Self::default();
        for (id, node) in graph {
            for parent in values(node).iter().filter_map(|value| value.text("@id")) {
                this.below.entry(parent).or_default().push(id);
            }
        }
        if !needs_roots {
            return Ok(this);
        }
        let tops = this.below.keys().copied().filter(|id| above(id).next().is_none());
        // A blank root, such as a restriction of OWL, would hide the named ones below it.
        let under_blank =
            |id: &'a Str| this.below(id).iter().copied().filter(move |_| is_blank(id));
        let mut roots = closure(tops.collect(), under_blank, steps)?;
        roots.retain(|id| !is_blank(id));
        for &root in &roots {
            let ancestors = closure(vec![root], above, steps)?;
            this.roots.insert(root, ancestors.iter().filter(|id| roots.contains(*id)).count() - 1);
        }
        Ok(this)
    }

    pub(super) fn below(&self, id: &Str) -> &[&'a Str] {
        self.below.get(id).map_or(&[], Vec::as_slice)
    }

    /// `None` unless it is a root. The lower comes first.
    pub(super) fn rank(&self, id: &Str) -> Option<usize> {
        self.roots.get(id).copied()
    }
}

/// `pending`, and all that `next` leads to from there.
fn closure<'a, I: Iterator<Item = &'a Str>>(
    mut pending: Vec<&'a Str>,
    next: impl Fn(&'a Str) -> I,
    steps: &mut Budget,
) -> Result<HashSet<&'a Str>> {
    let mut seen = HashSet::default();
    while let Some(id) = pending.pop() {
        steps.spend(1)?;
        if seen.insert(id) {
            pending.extend(next(id));
        }
    }
    Ok(seen)
}
