//! The grammar of `ngsi`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand, ValueEnum};
use ldpack_ngsi_ld::Kind;

use super::values::{syntax_names, target};
use super::{GraphInput, GraphOutput, Messages, Target};

#[derive(Debug, Subcommand)]
pub(crate) enum NgsiCommand {
    /// Change the form of entities
    Convert(NgsiConvert),
    /// Report every way in which entities break the information model
    Validate(NgsiValidate),
    /// Write entities as RDF or GraphML, or read RDF back as entities
    Rdf(NgsiRdf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Form {
    Normalized,
    Concise,
    #[value(alias = "keyValues")]
    Simplified,
}

#[derive(Debug, Args)]
pub(crate) struct NgsiConvert {
    /// Files or folders of entities, arrays of them or notifications, in any format [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The form to write
    #[arg(long, value_name = "FORM", value_enum, ignore_case = true)]
    pub(crate) to: Form,
    /// The form of the input; normalized and concise are read alike
    #[arg(
        long,
        value_name = "FORM",
        value_enum,
        ignore_case = true,
        default_value = "concise",
        hide_default_value = true
    )]
    pub(crate) from: Form,
    /// With --to simplified, reduce a typed value to its @value
    #[arg(long)]
    pub(crate) plain_values: bool,
    /// With --from simplified, the kind of an attribute, such as owner=Relationship; may be repeated
    #[arg(long, value_name = "NAME=KIND", value_parser = named_kind)]
    pub(crate) kind: Vec<(String, Kind)>,
    /// With --from simplified, take strings that start with urn:ngsi-ld: for Relationships
    #[arg(long)]
    pub(crate) urn_relationships: bool,
    #[command(flatten)]
    pub(crate) messages: Messages,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
}

#[derive(Debug, Args)]
pub(crate) struct NgsiValidate {
    /// Files or folders of entities, arrays of them or notifications, in any format [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The form of the input; any other is normalized first
    #[arg(long, value_name = "FORM", value_enum, ignore_case = true, default_value = "normalized")]
    pub(crate) from: Form,
    /// Take the fragments of updates, which may have the deletion mark, and need no id or type
    #[arg(long)]
    pub(crate) fragment: bool,
    /// Print a line of JSON for each entity
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) messages: Messages,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NgsiTarget {
    Graph(Target),
    GraphMl,
    Entities,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Reifying {
    Blank,
    Classic,
    Singleton,
    Graph,
}

#[derive(Debug, Args)]
#[command(mut_arg("files", |files| files.help("Files or folders of entities; with --to entities, of RDF [default: standard input]")))]
pub(crate) struct NgsiRdf {
    #[command(flatten)]
    pub(crate) input: GraphInput,
    /// What to write [default: by the extension of -o, else nquads]
    #[arg(long, value_name = "SYNTAX", value_parser = ngsi_targets(), ignore_case = true)]
    pub(crate) to: Option<NgsiTarget>,
    /// How to say things about an attribute; singleton and graph number their IRIs under --base,
    /// or else under urn:ldpack:attribute: [default: blank]
    #[arg(long, value_name = "WAY", value_enum, ignore_case = true)]
    pub(crate) reification: Option<Reifying>,
    /// Also link each subject straight to the value or object of its attributes
    #[arg(long)]
    pub(crate) shortcut: bool,
    /// Write only those links, and types
    #[arg(long, conflicts_with_all = ["shortcut", "reification"])]
    pub(crate) direct: bool,
    /// A JSON-LD context, as a file or URL, that applies before each entity's own
    #[arg(long, value_name = "CONTEXT")]
    pub(crate) with: Option<PathBuf>,
    /// Pass over each entity's own @context, so that only --with and the core context apply
    #[arg(long)]
    pub(crate) ignore_contexts: bool,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
}

fn ngsi_targets() -> impl TypedValueParser<Value = NgsiTarget> {
    PossibleValuesParser::new(syntax_names().chain(["graphml", "entities"])).map(
        |name| match &*name.to_ascii_lowercase() {
            "graphml" => NgsiTarget::GraphMl,
            "entities" => NgsiTarget::Entities,
            _ => NgsiTarget::Graph(target(&name)),
        },
    )
}

fn named_kind(text: &str) -> Result<(String, Kind), String> {
    let (name, kind) =
        text.rsplit_once('=').ok_or("expected NAME=KIND, such as owner=Relationship")?;
    Ok((name.into(), kind.parse().map_err(|error: ldpack::Error| error.to_string())?))
}
