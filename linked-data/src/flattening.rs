//! Section 7.1, *Flattening*.

use std::collections::BTreeMap;

use crate::keywords::GRAPH;
use crate::node_map::{DEFAULT_GRAPH, Graph, node_in};
use crate::{Json, Str};

/// The nodes of the default graph, each with the nodes of the graph that it names.
pub(crate) fn flatten(mut graphs: BTreeMap<Str, Graph>) -> Vec<Json> {
    let named = Vec::from_iter(graphs.extract_if(.., |name, _| name != DEFAULT_GRAPH));
    for (name, graph) in named {
        *node_in(&mut graphs, DEFAULT_GRAPH, &name).array(GRAPH) = described(graph).collect();
    }
    graphs.into_values().flat_map(described).collect()
}

fn described(graph: Graph) -> impl Iterator<Item = Json> {
    graph.into_values().filter(|node| !node.has_only(&["@id"])).map(Json::Object)
}
