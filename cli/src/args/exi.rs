//! The flags for the options of EXI, and which side of a command they describe.

use std::num::NonZeroU32;

use clap::Args;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use ldpack::{ExiAlignment, ExiOptions, Format};

use super::{Cli, Command, Source};
use crate::failure::{Failure, Result};

pub(super) const HEADING: &str = "EXI options (of the output if that is EXI, else of the input)";
pub(super) const FROM_HEADING: &str = "EXI options of an input whose header states none";

#[derive(Debug, Default, PartialEq, Args)]
pub(crate) struct ExiArgs {
    /// How the fields lie in the bytes [default: bit-packed]
    #[arg(long, global = true, hide_short_help = true, value_name = "ALIGNMENT",
          value_parser = alignments(), ignore_case = true)]
    exi_alignment: Option<ExiAlignment>,
    /// Short for --exi-alignment compression
    #[arg(long, global = true, hide_short_help = true)]
    exi_compression: bool,
    /// The values in a block of compression or pre-compression [default: 1000000]
    #[arg(long, global = true, hide_short_help = true, value_name = "VALUES", value_parser = block_sizes())]
    exi_block_size: Option<NonZeroU32>,
    /// Keep longer strings out of the string table
    #[arg(long, global = true, hide_short_help = true, value_name = "CHARACTERS")]
    exi_value_max_length: Option<u32>,
    /// Keep only so many strings in the table, the latest
    #[arg(long, global = true, hide_short_help = true, value_name = "STRINGS")]
    exi_value_partition_capacity: Option<u32>,
    /// Start each message with $EXI
    #[arg(long, global = true, hide_short_help = true)]
    exi_cookie: bool,
    /// State the options in the header; with =no, the reader needs the same flags [default: if
    /// there is any to state]
    #[arg(long, global = true, hide_short_help = true, value_name = "yes|no", num_args = 0..=1,
          require_equals = true, default_missing_value = "yes", hide_possible_values = true,
          value_parser = BoolishValueParser::new())]
    exi_header_options: Option<bool>,
    /// State the schemaId `exi4json` in the header
    #[arg(long, global = true, hide_short_help = true)]
    exi_schema_id: bool,
}

// A reader sees cookie and header for itself, so those have no flag here.
#[derive(Debug, Default, PartialEq, Args)]
pub(crate) struct FromExiArgs {
    /// As --exi-alignment
    #[arg(long, global = true, hide_short_help = true, value_name = "ALIGNMENT",
          value_parser = alignments(), ignore_case = true)]
    from_exi_alignment: Option<ExiAlignment>,
    /// As --exi-compression
    #[arg(long, global = true, hide_short_help = true)]
    from_exi_compression: bool,
    /// As --exi-block-size
    #[arg(long, global = true, hide_short_help = true, value_name = "VALUES", value_parser = block_sizes())]
    from_exi_block_size: Option<NonZeroU32>,
    /// As --exi-value-max-length
    #[arg(long, global = true, hide_short_help = true, value_name = "CHARACTERS")]
    from_exi_value_max_length: Option<u32>,
    /// As --exi-value-partition-capacity
    #[arg(long, global = true, hide_short_help = true, value_name = "STRINGS")]
    from_exi_value_partition_capacity: Option<u32>,
}

/// The options of EXI in one call.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ExiSides {
    /// For a message whose header states none.
    pub(crate) input: ExiOptions,
    pub(crate) output: ExiOptions,
}

fn alignments() -> impl TypedValueParser<Value = ExiAlignment> {
    PossibleValuesParser::new(ExiAlignment::ALL.iter().map(|alignment| alignment.name()))
        .try_map(|name| name.parse())
}

fn block_sizes() -> impl TypedValueParser<Value = NonZeroU32> {
    clap::value_parser!(u32).range(1..).try_map(NonZeroU32::try_from)
}

impl ExiArgs {
    /// `None` if no flag is given. They all start with `prefix`.
    fn options(&self, prefix: &str) -> Result<Option<ExiOptions>> {
        let mut options = ExiOptions::default();
        options.alignment = match (self.exi_alignment, self.exi_compression) {
            (alignment, false) => alignment.unwrap_or_default(),
            (None | Some(ExiAlignment::Compression), true) => ExiAlignment::Compression,
            (Some(other), true) => {
                return Err(Failure::Usage(format!(
                    "{prefix}-compression is an alignment of its own; leave out {prefix}-alignment {other}"
                )));
            }
        };
        if self.exi_schema_id && self.exi_header_options == Some(false) {
            return Err(Failure::Usage(
                "--exi-schema-id is an option in the header; leave out --exi-header-options=no"
                    .into(),
            ));
        }
        options.block_size = self.exi_block_size.unwrap_or(options.block_size);
        options.value_max_length = self.exi_value_max_length;
        options.value_partition_capacity = self.exi_value_partition_capacity;
        options.cookie = self.exi_cookie;
        options.header_options = self.exi_header_options;
        options.schema_id = self.exi_schema_id;
        Ok((*self != Self::default()).then_some(options))
    }
}

impl FromExiArgs {
    fn options(&self) -> Result<Option<ExiOptions>> {
        let args = ExiArgs {
            exi_alignment: self.from_exi_alignment,
            exi_compression: self.from_exi_compression,
            exi_block_size: self.from_exi_block_size,
            exi_value_max_length: self.from_exi_value_max_length,
            exi_value_partition_capacity: self.from_exi_value_partition_capacity,
            ..ExiArgs::default()
        };
        args.options("--from-exi")
    }
}

impl Cli {
    pub(crate) fn exi_sides(&self) -> Result<ExiSides> {
        let (general, mut input) = (self.exi.options("--exi")?, self.from_exi.options()?);
        let usage = |message: &str| Err(Failure::Usage(message.into()));
        let (written, source) = (self.command.written_format(Format::Exi), self.command.source());
        let is_stated = source == Some(Some(Source::Messages(Format::Exi)));
        let may_read_exi = is_stated || source == Some(None);
        if input.is_some() && !may_read_exi {
            return usage("the --from-exi-* flags describe EXI input, and this call reads none");
        }
        let mut output = None;
        match written {
            _ if general.is_none() => {}
            Some(Format::Exi) => output = general,
            // Their input is JSON as a rule, so that it is far more likely that -f was forgotten.
            Some(format) if !is_stated && !matches!(self.command, Command::Transcode(_)) => {
                return usage(&format!(
                    "the --exi-* flags describe EXI, and this call writes {format}; \
                     add -f exi, or describe the input with --from-exi-*"
                ));
            }
            _ if !may_read_exi => {
                return usage(
                    "the --exi-* flags describe EXI, and this call reads and writes none",
                );
            }
            _ if input.is_some() => {
                return usage("this call writes no EXI, so give --exi-* or --from-exi-*, not both");
            }
            _ => input = general,
        }
        Ok(ExiSides { input: input.unwrap_or_default(), output: output.unwrap_or_default() })
    }
}
