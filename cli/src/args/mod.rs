//! The grammar of the command line.

#[cfg(feature = "bridge")]
pub(crate) mod bridge;
mod cbor_ld;
mod context;
mod exi;
mod frames;
mod graph;
mod limits;
mod ngsi;
mod overwriting;
mod rules;
mod sides;
mod values;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use ldpack::{Container, Format};

use crate::failure::Result;
use cbor_ld::CborLdArgs;
pub(crate) use cbor_ld::CborLdSides;
pub(crate) use context::{Add, Build, ContextCommand};
pub(crate) use exi::ExiSides;
use exi::{ExiArgs, FromExiArgs};
pub(crate) use frames::{Classes, Drawing, Frame, Match};
pub(crate) use graph::{GraphCommand, GraphInput, GraphOutput, Merge, Split};
use limits::LimitArgs;
pub(crate) use ngsi::{
    Form, NgsiCommand, NgsiConvert, NgsiRdf, NgsiTarget, NgsiValidate, Reifying,
};
pub(crate) use rules::{RulesCommand, RulesInput, RulesQuery, RulesValidate};
pub(crate) use values::{Source, Target};
use values::{absolute_iri, containers, containers_of, formats, sources, thread_count};

/// Makes JSON-LD messages small and gives them back unchanged.
#[derive(Debug, Parser)]
#[command(name = "ldpack", version, max_term_width = 100, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// The directory of contexts [default: $LDPACK_REGISTRY, or the platform's data directory]
    #[arg(long, global = true, value_name = "DIR", display_order = 100)]
    pub(crate) registry: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Limits")]
    pub(crate) limits: LimitArgs,
    #[command(flatten, next_help_heading = exi::HEADING)]
    exi: ExiArgs,
    #[command(flatten, next_help_heading = exi::FROM_HEADING)]
    from_exi: FromExiArgs,
    #[command(flatten, next_help_heading = cbor_ld::HEADING)]
    cbor_ld: CborLdArgs,
}

impl Cli {
    /// Exits at once for --help, and for a call that breaks the grammar.
    pub(crate) fn from_arguments() -> Result<Self> {
        let mut matches = Self::command().get_matches();
        overwriting::refuse(&matches)?;
        Ok(Self::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit()))
    }
}

const EXAMPLES: &str = "\
Examples:
  ldpack encode lamp.json -o lamp.ldp
  ldpack decode lamp.ldp

  ldpack context build samples/ -o things.ldctx
  ldpack encode lamp.json -c things.ldctx -o lamp.ldp
  ldpack decode lamp.ldp -c things.ldctx

Exit status: 0 for success, 1 for bad data or a failed check, 2 for a wrong call.";

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Turn JSON documents, or RDF files, into messages
    Encode(Encode),
    /// Turn messages back into JSON
    Decode(Decode),
    /// Turn messages into another format
    Transcode(Transcode),
    /// Answer each message on standard input with one on standard output, as a host's plug-in
    #[command(subcommand)]
    Pipe(Pipe),
    /// Encode or decode the live traffic of an MQTT broker
    #[cfg(feature = "bridge")]
    #[command(subcommand)]
    Bridge(Box<bridge::BridgeCommand>),
    /// Show the size of documents in every format, beside deflate and zstd
    Compare(Compare),
    /// Show what a message, stream or context is, and where its bytes go
    Inspect(Inspect),
    /// Build contexts, and keep them in the registry
    #[command(subcommand)]
    Context(ContextCommand),
    /// Cut a data set into pieces that each decode alone
    Split(Split),
    /// Join pieces, in any order, into one graph
    Merge(Merge),
    /// Run the algorithms of JSON-LD, convert RDF, and ask questions with frames
    #[command(subcommand)]
    Graph(GraphCommand),
    /// Convert and check NGSI-LD entities, and take them to RDF or a property graph
    #[command(subcommand)]
    Ngsi(NgsiCommand),
    /// Check objects against classes in JSON Schema, and derive more from them with rules
    #[command(subcommand)]
    Rules(RulesCommand),
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man {
        /// Write a page for every command into this folder instead, such as ~/.local/share/man/man1
        #[arg(long, value_name = "DIR")]
        out_dir: Option<PathBuf>,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Encode {
    /// Files or folders of documents, alone or one after another [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) encoding: Encoding,
    /// How to separate the messages
    #[arg(long, value_parser = containers(), default_value_t, ignore_case = true)]
    pub(crate) container: Container,
    #[command(flatten)]
    pub(crate) writing: Writing,
    #[command(flatten)]
    pub(crate) parsing: Parsing,
    #[command(flatten)]
    pub(crate) threading: Threading,
}

#[derive(Debug, Args)]
pub(crate) struct Decode {
    /// Files or folders of messages [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// How the input's messages are separated
    #[arg(long, value_parser = containers(), default_value_t, ignore_case = true)]
    pub(crate) container: Container,
    /// Indent the JSON, as on a terminal
    #[arg(long)]
    pub(crate) pretty: bool,
    /// Report a bad message and go on with the next; -o gets the good ones, and the exit status
    /// is still 1
    #[arg(long)]
    pub(crate) keep_going: bool,
    /// Write to this file, which stays as it was if the command fails
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) threading: Threading,
}

#[derive(Debug, Args)]
pub(crate) struct Transcode {
    /// Files or folders of messages [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The format to write, against the first context of -c if there is one and the format takes one
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub(crate) to: Format,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// How the input's messages are separated
    #[arg(long, value_parser = containers(), default_value_t, ignore_case = true)]
    pub(crate) container: Container,
    /// Use -c for reading only, and write what any CBOR or EXI4JSON decoder understands
    #[arg(long)]
    pub(crate) plain: bool,
    /// How to separate the output's messages [default: as --container]
    #[arg(long, value_name = "CONTAINER", value_parser = containers(), ignore_case = true)]
    pub(crate) to_container: Option<Container>,
    /// Leave the envelope off the output
    #[arg(long)]
    pub(crate) to_bare: bool,
    /// Add a CRC to each message of the output
    #[arg(long)]
    pub(crate) to_checksum: bool,
    /// Round a number that no float holds exactly, where CBOR would write a decimal fraction and
    /// CBOR-LD would refuse it
    #[arg(long)]
    pub(crate) round_floats: bool,
    #[command(flatten)]
    pub(crate) writing: Writing,
    #[command(flatten)]
    pub(crate) threading: Threading,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Pipe {
    /// Answer each JSON document with a message
    Encode {
        #[command(flatten)]
        encoding: Encoding,
        #[command(flatten)]
        framing: Framing,
    },
    /// Answer each message with a JSON document
    Decode {
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        framing: Framing,
        /// Answer plain JSON with itself, unchanged
        #[arg(long)]
        pass_through: bool,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Framing {
    /// How both sides are separated; with hex and base64, JSON is one document a line
    #[arg(long, alias = "framing", default_value_t = Container::Length, ignore_case = true,
          value_parser = containers_of(&[Container::Length, Container::Hex, Container::Base64]))]
    pub(crate) container: Container,
}

#[derive(Debug, Args)]
pub(crate) struct Compare {
    /// Files or folders of documents, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,
    /// Also measure against this context: a file, or a name or id in the registry
    #[arg(short, long)]
    pub(crate) context: Option<PathBuf>,
    /// Samples for a zstd dictionary, and for a context unless -c gives one; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) train: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) parsing: Parsing,
    /// Print the result as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Inspect {
    /// Messages, a stream or a context [default: standard input]
    pub(crate) file: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// How the input's messages are separated
    #[arg(long, value_parser = containers(), default_value_t, ignore_case = true)]
    pub(crate) container: Container,
    /// Print a line of JSON for each message
    #[arg(long)]
    pub(crate) json: bool,
}

/// How to read documents.
#[derive(Debug, Default, Args)]
pub(crate) struct Parsing {
    /// The format or RDF syntax of the input [default: told from its first bytes or its extension]
    #[arg(long, value_name = "FORMAT", value_parser = sources(), ignore_case = true)]
    pub(crate) from: Option<Source>,
    /// What relative IRIs resolve against, in RDF and when JSON-LD is expanded
    #[arg(long, value_name = "IRI", value_parser = absolute_iri)]
    pub(crate) base: Option<String>,
}

/// How to read messages.
#[derive(Debug, Args)]
pub(crate) struct Reading {
    /// The format of the input [default: told from its first bytes]
    #[arg(short, long, alias = "from", value_parser = formats(), ignore_case = true)]
    pub(crate) format: Option<Format>,
    /// A context beside the registry's: a file, or a name or id; may be repeated
    #[arg(short, long)]
    pub(crate) context: Vec<PathBuf>,

    /// The input has no envelopes; needs -f, and -c if it was encoded against a context
    #[arg(long, requires = "format")]
    pub(crate) bare: bool,
    /// Refuse a message without a CRC
    #[arg(long)]
    pub(crate) checksum: bool,
}

/// How to read documents that are encoded.
#[derive(Debug, Args)]
pub(crate) struct Messages {
    /// A global context beside the registry's: a file, or a name or id; may be repeated
    #[arg(short, long)]
    pub(crate) context: Vec<PathBuf>,
    /// How the input's messages are separated
    #[arg(long, value_parser = containers(), default_value_t, ignore_case = true)]
    pub(crate) container: Container,
    /// The format of messages, as in `decode`
    #[arg(short, long, value_parser = formats(), ignore_case = true)]
    pub(crate) format: Option<Format>,
    /// The messages have no envelopes; needs -f, and -c if they were encoded against a context
    #[arg(long, requires = "format")]
    pub(crate) bare: bool,
    /// Refuse a message without a CRC
    #[arg(long)]
    pub(crate) checksum: bool,
}

/// What messages to make of documents.
#[derive(Debug, Args)]
pub(crate) struct Encoding {
    /// The format to write
    #[arg(short, long, value_parser = formats(), default_value_t = Format::Dense, ignore_case = true)]
    pub(crate) format: Format,
    /// The context to encode against: a file, a name or id in the registry, or `builtin`
    /// [default: builtin for dense, else none]
    #[arg(short, long)]
    pub(crate) context: Option<PathBuf>,
    /// Leave off the envelope; the reader then needs --bare, -f and -c
    #[arg(long)]
    pub(crate) bare: bool,
    /// Add a CRC to each message
    #[arg(long)]
    pub(crate) checksum: bool,
    /// Round a number that no float holds exactly, where CBOR would write a decimal fraction and
    /// CBOR-LD would refuse it
    #[arg(long)]
    pub(crate) round_floats: bool,
}

/// Where messages go.
#[derive(Debug, Args)]
pub(crate) struct Writing {
    /// Put the context into the stream, so that it opens with no registry
    #[arg(long)]
    pub(crate) embed_context: bool,
    /// Compress blocks of the stream with zstd
    #[arg(long)]
    pub(crate) zstd: bool,
    /// The level of --zstd, from 1 to 22
    #[arg(long, value_name = "N", default_value_t = 3, requires = "zstd", value_parser = 1..=22)]
    pub(crate) level: i64,
    /// Write to this file, which stays as it was if the command fails
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

/// How many threads convert.
#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Threading {
    /// Spread the messages of a file over this many threads; the output is the same, and a pipe
    /// always gets one [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    pub(crate) threads: Option<NonZeroUsize>,
}
