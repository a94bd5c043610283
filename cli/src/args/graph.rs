//! The grammar of `graph`, `split` and `merge`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Subcommand};
use ldpack::Container;
use ldpack::linked_data::Syntax;

use super::values::{absolute_iri, bytes, containers, targets};
use super::{Classes, Encoding, Frame, Match, Messages, Parsing, Target, Writing};

#[derive(Debug, Subcommand)]
pub(crate) enum GraphCommand {
    /// Spell out each document in full IRIs, with no context
    Expand {
        #[command(flatten)]
        input: GraphInput,
        #[command(flatten)]
        output: GraphOutput,
    },
    /// Say each document in the terms of a JSON-LD context
    Compact {
        #[command(flatten)]
        input: GraphInput,
        /// The context: a file, or a URL in the registry
        #[arg(long, value_name = "CONTEXT")]
        with: PathBuf,
        #[command(flatten)]
        output: GraphOutput,
    },
    /// List the nodes of each document, with references in place of nesting
    Flatten {
        #[command(flatten)]
        input: GraphInput,
        /// A context to compact the result with: a file, or a URL in the registry
        #[arg(long, value_name = "CONTEXT")]
        with: Option<PathBuf>,
        #[command(flatten)]
        output: GraphOutput,
    },
    /// Write all input as one graph, in another syntax
    Convert(Merge),
    /// Shape all input into trees, as a frame says
    Frame(Frame),
    /// Ask a frame with variables of all input, or keep the messages that match it
    Match(Match),
    /// Show each class of an ontology with its properties
    Classes(Classes),
}

#[derive(Debug, Args)]
pub(crate) struct Merge {
    #[command(flatten)]
    pub(crate) input: GraphInput,
    /// The syntax to write [default: by the extension of -o, else jsonld]
    #[arg(long, value_name = "SYNTAX", value_parser = targets(), ignore_case = true)]
    pub(crate) to: Option<Target>,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
}

#[derive(Debug, Args)]
#[command(mut_arg("format", |format| format.conflicts_with("from")))]
pub(crate) struct GraphInput {
    /// Files or folders of JSON-LD in any format, or of RDF [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) parsing: Parsing,
    /// Fail where a key or a statement would be dropped or a number rounded, in place of a warning
    #[arg(long)]
    pub(crate) strict: bool,
    #[command(flatten)]
    pub(crate) messages: Messages,
}

#[derive(Debug, Args)]
pub(crate) struct GraphOutput {
    /// Indent JSON, as on a terminal
    #[arg(long)]
    pub(crate) pretty: bool,
    /// Write to this file, which stays as it was if the command fails
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Split {
    /// Files or folders of RDF, or of JSON-LD in any format [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) by: By,
    /// Divide a piece that has more triples
    #[arg(long, value_name = "N", conflicts_with = "by_element")]
    pub(crate) max_triples: Option<NonZeroUsize>,
    /// Divide a piece whose message has more bytes; what still cannot fit is written and reported
    #[arg(long, value_name = "BYTES", value_parser = bytes::<usize>)]
    pub(crate) max_bytes: Option<usize>,
    #[command(flatten)]
    pub(crate) parsing: Parsing,
    /// Fail where a key or a statement would be dropped or a number rounded, in place of a warning
    #[arg(long)]
    pub(crate) strict: bool,
    #[command(flatten)]
    pub(crate) encoding: Encoding,
    /// How to separate the pieces
    #[arg(long, value_parser = containers(), default_value_t, ignore_case = true)]
    pub(crate) container: Container,
    #[command(flatten)]
    pub(crate) writing: Writing,
    /// Write each piece as a file in this folder, which must be new or empty
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    pub(crate) out_dir: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub(crate) struct By {
    /// A piece for each node of this type, with what it reaches
    #[arg(long, value_name = "IRI", value_parser = absolute_iri)]
    pub(crate) by_type: Option<String>,
    /// A piece for each node that nothing points to, with what it reaches
    #[arg(long)]
    pub(crate) by_root: bool,
    /// A piece for each named subject, with its blank nodes
    #[arg(long)]
    pub(crate) by_subject: bool,
    /// A piece for each entity of a JSON array or @graph, as it is written, in flat memory
    #[arg(long)]
    pub(crate) by_element: bool,
}

impl GraphOutput {
    pub(crate) fn extension(&self) -> Option<&str> {
        self.output.as_ref()?.extension()?.to_str()
    }

    pub(crate) fn named_syntax(&self) -> Option<Syntax> {
        Syntax::from_extension(self.extension()?)
    }
}
