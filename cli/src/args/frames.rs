//! The grammar of `graph frame`, `graph match` and `graph classes`.

use std::path::PathBuf;

use clap::builder::{BoolishValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use ldpack::linked_data::{Embed, FrameOptions};

use super::{GraphInput, GraphOutput};

#[derive(Debug, Args)]
pub(crate) struct Frame {
    #[command(flatten)]
    pub(crate) input: GraphInput,
    /// The frame's file
    #[arg(long)]
    pub(crate) frame: PathBuf,
    /// Where a node stands whole, in place of a reference
    #[arg(long, value_name = "RULE", value_parser = embeddings(), default_value = "once")]
    embed: Embed,
    /// Leave out the properties that the frame does not name
    #[arg(long)]
    explicit: bool,
    /// A node must match all properties of the frame, and not just one
    #[arg(long)]
    require_all: bool,
    /// Leave out a property that a node lacks, in place of a default or null
    #[arg(long)]
    omit_default: bool,
    /// Whether a single result stands without @graph [default: yes]
    #[arg(long, value_name = "yes|no", num_args = 0..=1, require_equals = true, default_missing_value = "yes",
          hide_possible_values = true, value_parser = BoolishValueParser::new())]
    omit_graph: Option<bool>,
    /// Frame the default graph alone, in place of all graphs merged
    #[arg(long)]
    frame_default: bool,
    /// Apply reverse properties again at every level; auto does so for @priority, @reverseRoots or @first
    #[arg(long, value_enum, default_value_t = Switch::Auto)]
    extended: Switch,
    /// In extended framing, drop a tree whose top a later tree has placed
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    pub(crate) drawing: Drawing,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
    Auto,
}

impl Frame {
    pub(crate) fn options(&self) -> FrameOptions {
        let mut options = FrameOptions::default();
        options.embed = self.embed;
        options.explicit = self.explicit;
        options.require_all = self.require_all;
        options.omit_default = self.omit_default;
        options.omit_graph = self.omit_graph;
        options.frame_default = self.frame_default;
        options.extended = (self.extended != Switch::Auto).then_some(self.extended == Switch::On);
        options.prune = self.prune;
        options
    }
}

fn embeddings() -> impl TypedValueParser<Value = Embed> {
    let names = ["@once", "@first", "@last", "@always", "@never"]
        .map(|keyword| PossibleValue::new(&keyword[1..]).alias(keyword));
    PossibleValuesParser::new(names).map(|name| match name.trim_start_matches('@') {
        "last" => Embed::Last,
        "always" => Embed::Always,
        "never" => Embed::Never,
        _ => Embed::Once,
    })
}

#[derive(Debug, Args)]
#[group(multiple = false)]
pub(crate) struct Drawing {
    /// Draw the result as a tree
    #[arg(long)]
    pub(crate) tree: bool,
    /// Write one self-contained page, with a tree that folds and can be searched
    #[arg(long)]
    pub(crate) html: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Match {
    #[command(flatten)]
    pub(crate) input: GraphInput,
    /// The frame's file; an id such as _:room is a variable
    #[arg(long)]
    pub(crate) frame: PathBuf,
    /// A JSON-LD context for the frame and the data: a file, or a URL in the registry
    #[arg(long, value_name = "CONTEXT")]
    pub(crate) with: Option<PathBuf>,
    /// Print SPARQL 1.1 Query Results JSON
    #[arg(long, group = "answer")]
    pub(crate) json: bool,
    /// Print the frame as a SPARQL query, and read no data
    #[arg(long, group = "answer")]
    pub(crate) sparql: bool,
    /// Test each message alone, and pass on, unchanged, those that have a solution
    #[arg(long, group = "answer")]
    pub(crate) filter: bool,
    /// With --filter, put the global context into the stream
    #[arg(long, requires = "filter")]
    pub(crate) embed_context: bool,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
}

#[derive(Debug, Args)]
pub(crate) struct Classes {
    #[command(flatten)]
    pub(crate) input: GraphInput,
    /// Show only this class: its IRI, or the end of it
    #[arg(long)]
    pub(crate) class: Option<String>,
    /// Show only this property, on the classes that have it
    #[arg(long)]
    pub(crate) property: Option<String>,
    /// Conclude only from rdfs:subClassOf and each property's own rdfs:domain
    #[arg(long)]
    pub(crate) asserted: bool,
    /// Take the values of schema:domainIncludes as one more domain
    #[arg(long, conflicts_with = "asserted")]
    pub(crate) hints: bool,
    /// Print the lists of each class as JSON
    #[arg(long, conflicts_with_all = ["tree", "html"])]
    pub(crate) json: bool,
    /// Write a JSON-LD frame that selects the instances of this class, with its properties
    #[arg(long, value_name = "CLASS", conflicts_with_all = ["tree", "html", "class", "property"])]
    pub(crate) frame: Option<String>,
    #[command(flatten)]
    pub(crate) drawing: Drawing,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
}
