//! The W3C's *JSON-LD 1.1 Framing*, and its extension to whole hierarchies.

mod active;
mod frame;
mod hierarchy;
mod matching;
mod options;
mod reverse;
mod walk;

use std::collections::BTreeMap;

use foldhash::HashMap;

pub(crate) use frame::Frame;
pub use options::{Embed, FrameOptions};
use walk::{Named, Walk};

use crate::allowance::Budget;
use crate::error::Result;
use crate::keywords::is_blank;
use crate::node_map::{DEFAULT_GRAPH, Graph, drop_duplicates, reference};
use crate::{Json, Object, Options, Str};

const MERGED_GRAPH: &Str = &Str::new_inline("@merged");

/// Marks an embedding under `@last` until the walk has ended, so that none is searched for.
const SERIAL: &str = "@serial";

/// The trees, in expanded form but for a `null` where a property has no value.
pub(crate) fn frame(
    mut graphs: BTreeMap<Str, Graph>,
    frame: &Frame,
    options: FrameOptions,
    limits: &Options,
) -> Result<Vec<Json>> {
    let default = graphs.remove(DEFAULT_GRAPH).unwrap_or_default();
    let (name, nodes) = if options.frame_default {
        (DEFAULT_GRAPH, default)
    } else {
        (MERGED_GRAPH, merged(default, &graphs))
    };
    let mut walk = Walk {
        graphs: &graphs,
        graph: Named { name, nodes: &nodes },
        options,
        is_extended: options.extended.unwrap_or(frame.asks_to_extend),
        max_depth: limits.max_depth,
        nodes: Budget::new("nodes", limits.max_nodes),
        steps: Budget::new("steps", limits.max_steps),
        hierarchies: HashMap::default(),
        tree: Default::default(),
        is_replaced: Vec::new(),
    };
    let mut trees = Json::Array(walk.trees(frame)?);

    let mut mentions = HashMap::<Str, usize>::default();
    for_each_node(&mut trees, &mut |node| {
        let serial =
            node.remove(SERIAL).and_then(|serial| serial.to_string().parse::<usize>().ok());
        if let Some(Json::Object(bare)) = serial
            .filter(|&serial| walk.is_replaced[serial])
            .and_then(|_| id_of(node).cloned().map(reference))
        {
            *node = bare;
        }
        let names =
            ["@id", "@type"].into_iter().filter_map(|key| node.get(key)).flat_map(Json::items);
        names
            .filter_map(Json::as_string)
            .filter(|id| is_blank(id))
            .for_each(|id| *mentions.entry(id.clone()).or_default() += 1);
    });
    // Extended framing keeps every label, as its authors' cases do.
    if !limits.version_1_0 && !walk.is_extended && !mentions.is_empty() {
        for_each_node(&mut trees, &mut |node| {
            if id_of(node).is_some_and(|id| mentions.get(id) == Some(&1)) {
                node.remove("@id");
            }
        });
    }
    Ok(trees.into_items())
}

fn id_of(node: &Object) -> Option<&Str> {
    node.get("@id")?.as_string()
}

/// Section 7.3 of the API, *Merge Node Maps*.
fn merged(mut all: Graph, named: &BTreeMap<Str, Graph>) -> Graph {
    for (id, node) in named.values().flatten() {
        let target = all.entry(id.clone()).or_default();
        for (property, values) in node.iter() {
            match values {
                Json::Array(values) => target.array(property).extend_from_slice(values),
                single => target.insert(property.clone(), single.clone()),
            }
        }
    }
    if !named.is_empty() {
        all.values_mut().flat_map(Object::values_mut).for_each(drop_duplicates);
    }
    all
}

/// From the top down, and not inside values.
fn for_each_node(json: &mut Json, change: &mut impl FnMut(&mut Object)) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(|item| for_each_node(item, change)),
        Json::Object(node) if !node.has("@value") => {
            change(node);
            node.values_mut().for_each(|value| for_each_node(value, change));
        }
        _ => {}
    }
}
