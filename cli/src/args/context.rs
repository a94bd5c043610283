//! The grammar of `context`.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::Parsing;
use super::values::bytes;

#[derive(Debug, Subcommand)]
pub(crate) enum ContextCommand {
    /// Build a context from sample documents and vocabularies
    Build(Build),
    /// Put a context into the registry: a global one, or the JSON-LD context of a URL
    Add(Add),
    /// Add the JSON-LD contexts of a folder, whose index.json maps URLs to its files
    Import {
        /// The folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Allow other content for a URL that the registry has
        #[arg(long)]
        replace: bool,
    },
    /// List the contexts in the registry
    List {
        /// Print a line of JSON for each context
        #[arg(long)]
        json: bool,
    },
    /// Show what a context holds
    Show {
        /// A file, or a name, id or URL in the registry
        context: PathBuf,
        /// List every term with what it stands for
        #[arg(long)]
        terms: bool,
        /// Print the result as JSON
        #[arg(long)]
        json: bool,
    },
    /// Copy a context out of the registry
    Export {
        /// A name, id or URL in the registry
        context: PathBuf,
        /// Write to this file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Remove a context from the registry
    Remove {
        /// A name, id or URL in the registry
        context: String,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Add {
    /// A global context's file, or the URL of a JSON-LD context
    #[arg(value_name = "FILE|URL")]
    pub(crate) context: PathBuf,
    /// What the URL stands for [default: fetched, with the contexts that it includes]
    pub(crate) file: Option<PathBuf>,
    /// What -c calls a global context [default: the file's name, without its extension]
    #[arg(long, conflicts_with_all = ["file", "replace"])]
    pub(crate) name: Option<String>,
    /// Allow other content for a URL that the registry has
    #[arg(long)]
    pub(crate) replace: bool,
    /// The time for all fetching; --max-context bounds its bytes
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = 1..=86_400)]
    pub(crate) timeout: i64,
}

#[derive(Debug, Args)]
pub(crate) struct Build {
    /// Files or folders of typical documents [default: standard input, or none with --vocabulary]
    #[arg(value_name = "SAMPLE")]
    pub(crate) samples: Vec<PathBuf>,
    /// The context's file, by custom NAME.ldctx
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: PathBuf,
    /// An ontology in any syntax, or a JSON-LD context, whose IRIs all get terms; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) vocabulary: Vec<PathBuf>,
    /// Give a term to every IRI of the samples
    #[arg(long)]
    pub(crate) all_iris: bool,
    /// The most that the file may take; what saves least is dropped [default: 256KiB, and whatever
    /// --vocabulary and --all-iris need]
    #[arg(long, value_name = "BYTES", value_parser = bytes::<usize>)]
    pub(crate) budget: Option<usize>,
    /// Learn from the samples alone, and take no common words from the built-in context
    #[arg(long)]
    pub(crate) no_builtin: bool,
    /// A context that encoded samples need; may be repeated
    #[arg(short, long)]
    pub(crate) context: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) parsing: Parsing,
}
