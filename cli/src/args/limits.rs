//! The flags that bound what an input may cost.

use clap::Args;
use ldpack::Limits;
use ldpack::linked_data::Options;

use super::Cli;
use super::values::bytes;

/// JSON-LD takes stack for each level, so --max-depth cannot raise it beyond this.
const MAX_JSON_LD_DEPTH: usize = 20_000;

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
    /// One message as minified JSON, or one RDF file [default: 16MiB in pipe, bridge, compare, inspect and context, else 4GiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<u64>)]
    max_size: Option<u64>,
    /// One CBOR-LD document, which is held whole: its keys and strings, and 2 for each value [default: 16MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<usize>)]
    max_cbor_ld: Option<usize>,
    /// The tables that one message of EXI or CBOR-LD grows, and a block of EXI compression [default: 64MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<usize>)]
    max_tables: Option<usize>,
    /// A context's file [default: 64MiB]
    #[arg(long, global = true, value_name = "BYTES", value_parser = bytes::<usize>)]
    max_context: Option<usize>,
    /// How many times its size linked data may become, by its IRIs, entities or shared nodes [default: 256]
    #[arg(long, global = true, value_name = "TIMES")]
    max_growth: Option<u64>,
    /// The term definitions that the JSON-LD contexts of one document make [default: 20000000]
    #[arg(long, global = true, value_name = "COUNT")]
    max_definitions: Option<usize>,
    /// The nodes and values of a framed result, or the entries of a class view [default: 5000000]
    #[arg(long, global = true, value_name = "COUNT")]
    max_nodes: Option<usize>,
    /// The solutions of a match, or the rows of an answer [default: 1000000]
    #[arg(long, global = true, value_name = "COUNT")]
    max_solutions: Option<usize>,
    /// The comparisons of one framing, match, class view, query or run of rules [default: 200000000]
    #[arg(long, global = true, value_name = "COUNT")]
    max_steps: Option<usize>,
}

impl Cli {
    pub(crate) fn limits(&self) -> Limits {
        let (given, mut limits) = (&self.limits, Limits::default());
        if !self.command.holds_messages() {
            limits.max_size = 4 << 30;
        }
        limits.max_depth = given.max_depth.unwrap_or(limits.max_depth);
        limits.max_string = given.max_string.unwrap_or(limits.max_string);
        limits.max_number = given.max_number.unwrap_or(limits.max_number);
        limits.max_size = given.max_size.unwrap_or(limits.max_size);
        limits.max_cbor_ld = given.max_cbor_ld.unwrap_or(limits.max_cbor_ld);
        limits.max_tables = given.max_tables.unwrap_or(limits.max_tables);
        limits.max_context = given.max_context.unwrap_or(limits.max_context);
        limits
    }

    pub(crate) fn linked_data_limits(&self) -> Options {
        let (given, limits, mut options) = (&self.limits, self.limits(), Options::default());
        options.max_depth = limits.max_depth.min(MAX_JSON_LD_DEPTH);
        options.max_size = limits.max_size;
        options.max_growth = given.max_growth.unwrap_or(options.max_growth);
        options.max_definitions = given.max_definitions.unwrap_or(options.max_definitions);
        options.max_nodes = given.max_nodes.unwrap_or(options.max_nodes);
        options.max_solutions = given.max_solutions.unwrap_or(options.max_solutions);
        options.max_steps = given.max_steps.unwrap_or(options.max_steps);
        options
    }
}
