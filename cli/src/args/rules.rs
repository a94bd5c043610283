//! The grammar of `rules`.

use std::path::PathBuf;
use std::time::SystemTime;

use clap::{Args, Subcommand};

use super::values::bytes;
use super::{GraphOutput, Messages};

#[derive(Debug, Subcommand)]
pub(crate) enum RulesCommand {
    /// Report every way in which objects break their classes
    Validate(RulesValidate),
    /// Run rules over objects, and answer queries
    Query(RulesQuery),
}

impl RulesCommand {
    pub(super) fn input(&self) -> &RulesInput {
        match self {
            Self::Validate(args) => &args.input,
            Self::Query(args) => &args.input,
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct RulesInput {
    /// Files or folders of objects, alone, in an array or one after another, in any format [default: standard input]
    #[arg(value_name = "DATA")]
    pub(crate) files: Vec<PathBuf>,
    /// A file or folder of classes, and of schemas that they refer to; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) classes: Vec<PathBuf>,
    /// Take NGSI-LD entities as the objects, in their simplified form
    #[arg(long)]
    pub(crate) ngsi: bool,
    #[command(flatten)]
    pub(crate) messages: Messages,
}

#[derive(Debug, Args)]
#[command(mut_arg("classes", |classes| classes.required(true)))]
pub(crate) struct RulesValidate {
    #[command(flatten)]
    pub(crate) input: RulesInput,
    /// Only warn of a reference to an id that no object has
    #[arg(long)]
    pub(crate) allow_dangling: bool,
    /// Print a line of JSON for each error
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Debug, Args)]
pub(crate) struct RulesQuery {
    #[command(flatten)]
    pub(crate) input: RulesInput,
    /// A file of facts, rules and queries
    #[arg(long, value_name = "FILE", required_unless_present = "query")]
    pub(crate) rules: Option<PathBuf>,
    /// A query to answer in place of the file's; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub(crate) query: Vec<String>,
    /// Print a line for each query: an array of rows
    #[arg(long)]
    pub(crate) json: bool,
    /// Show the facts and rules behind each row
    #[arg(long, conflicts_with = "json")]
    pub(crate) explain: bool,
    /// Write the objects with what was derived, in place of answers
    #[arg(long, conflicts_with_all = ["query", "explain"])]
    pub(crate) derive: bool,
    /// The time of _now, in RFC 3339 [default: the clock]
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub(crate) now: Option<SystemTime>,
    #[command(flatten)]
    pub(crate) output: GraphOutput,
    /// The facts that rules derive [default: 1000000]
    #[arg(long, value_name = "COUNT", help_heading = "Limits")]
    pub(crate) max_facts: Option<usize>,
    /// All distinct values of the facts [default: 1GiB]
    #[arg(long, value_name = "BYTES", help_heading = "Limits", value_parser = bytes::<usize>)]
    pub(crate) max_text: Option<usize>,
}

fn time(text: &str) -> Result<SystemTime, &'static str> {
    ldpack_rules::parse_time(text).ok_or("expected a time such as 2025-03-01T12:00:00Z, or a date")
}
