//! The grammar of the command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use ldpack::{Container, ContextBuilder, Format, Limits};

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
    /// Turn JSON documents into messages
    Encode(Encode),
    /// Turn messages back into JSON
    Decode(Decode),
    /// Turn messages into another format
    Transcode(Transcode),
    /// Answer each message on standard input with one on standard output, as a host's plug-in
    #[command(subcommand)]
    Pipe(Pipe),
    /// Show the size of documents in every format, beside deflate and zstd
    Compare(Compare),
    /// Show what a message, stream or context is, and where its bytes go
    Inspect(Inspect),
    /// Build contexts, and keep them in the registry
    #[command(subcommand)]
    Context(ContextCommand),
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
    /// The format of the input [default: told from its first bytes]
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub(crate) from: Option<Format>,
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
    /// Report a bad message and go on with the next; the exit status is still 1
    #[arg(long)]
    pub(crate) keep_going: bool,
    /// Write to this file, which stays as it was if the command fails
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Transcode {
    /// Files or folders of messages [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The format to write, against the first context of -c if there is one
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
    /// In CBOR, round a number that no float holds exactly, in place of a decimal fraction
    #[arg(long)]
    pub(crate) round_floats: bool,
    #[command(flatten)]
    pub(crate) writing: Writing,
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

#[derive(Debug, Subcommand)]
pub(crate) enum ContextCommand {
    /// Build a context from sample documents
    Build(Build),
    /// Copy a context into the registry, where `decode` finds it
    Add {
        /// The context's file
        file: PathBuf,
        /// What -c calls it [default: the file's name, without its extension]
        #[arg(long)]
        name: Option<String>,
    },
    /// List the contexts in the registry
    List {
        /// Print a line of JSON for each context
        #[arg(long)]
        json: bool,
    },
    /// Show what a context holds
    Show {
        /// A file, or a name or id in the registry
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
        /// A name or id in the registry
        context: PathBuf,
        /// Write to this file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Remove a context from the registry
    Remove {
        /// A name or id in the registry
        context: String,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Build {
    /// Files or folders of typical documents [default: standard input]
    #[arg(value_name = "SAMPLE")]
    pub(crate) samples: Vec<PathBuf>,
    /// The context's file, by custom NAME.ldctx
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: PathBuf,
    /// The most that the file may take; what saves least is dropped
    #[arg(long, value_name = "BYTES", value_parser = bytes::<usize>, default_value_t = ContextBuilder::DEFAULT_BUDGET)]
    pub(crate) budget: usize,
    /// Learn from the samples alone, and take no common words from the built-in context
    #[arg(long)]
    pub(crate) no_builtin: bool,
    /// A context that encoded samples need; may be repeated
    #[arg(short, long)]
    pub(crate) context: Vec<PathBuf>,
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
    /// In CBOR, round a number that no float holds exactly, in place of a decimal fraction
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

#[derive(Debug, Args)]
pub(crate) struct LimitArgs {
    /// Levels of nesting [default: 1024]
    #[arg(long, global = true, value_name = "LEVELS")]
    max_depth: Option<usize>,
    /// One key or string [default: 16MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<usize>)]
    max_string: Option<usize>,
    /// One number [default: 1000]
    #[arg(long, global = true, value_name = "CHARACTERS")]
    max_number: Option<usize>,
    /// One message as minified JSON [default: 4GiB in encode, decode and transcode, else 16MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<u64>)]
    max_size: Option<u64>,
    /// The tables that one EXI message grows [default: 64MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<usize>)]
    max_tables: Option<usize>,
    /// A context's file [default: 64MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<usize>)]
    max_context: Option<usize>,
}

impl Cli {
    pub(crate) fn limits(&self) -> Limits {
        let (given, mut limits) = (&self.limits, Limits::default());
        if matches!(self.command, Command::Encode(_) | Command::Decode(_) | Command::Transcode(_)) {
            limits.max_size = 4 << 30;
        }
        limits.max_depth = given.max_depth.unwrap_or(limits.max_depth);
        limits.max_string = given.max_string.unwrap_or(limits.max_string);
        limits.max_number = given.max_number.unwrap_or(limits.max_number);
        limits.max_size = given.max_size.unwrap_or(limits.max_size);
        limits.max_tables = given.max_tables.unwrap_or(limits.max_tables);
        limits.max_context = given.max_context.unwrap_or(limits.max_context);
        limits
    }
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}

fn containers() -> impl TypedValueParser<Value = Container> {
    containers_of(Container::ALL)
}

fn containers_of(choice: &[Container]) -> impl TypedValueParser<Value = Container> + use<> {
    let names = choice.iter().map(|container| container.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

/// A count of bytes, such as `4096`, `64KiB`, `64k` or `1MB`.
fn bytes<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    const EXPECTED: &str = "expected bytes, such as 4096, 64KiB or 16MiB";
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let factor: u64 = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kib" => 1 << 10,
        "m" | "mib" => 1 << 20,
        "g" | "gib" => 1 << 30,
        "kb" => 1_000,
        "mb" => 1_000_000,
        "gb" => 1_000_000_000,
        _ => return Err(EXPECTED),
    };
    let count: u64 = digits.parse().map_err(|_| EXPECTED)?;
    count.checked_mul(factor).and_then(|bytes| bytes.try_into().ok()).ok_or("that is too large")
}
