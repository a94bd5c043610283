//! The flags for CBOR-LD, and which side of a command they describe.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ldpack::{CborLdEnvelope, CborLdOptions, Format, TypeTables};

use super::{Cli, Command, Source};
use crate::failure::{Failure, Result};

pub(super) const HEADING: &str = "CBOR-LD options";

#[derive(Debug, Default, PartialEq, Args)]
pub(crate) struct CborLdArgs {
    /// The entry of the CBOR-LD registry whose type tables to write with; 0 does not compress
    /// [default: 1]
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    registry_entry: Option<u64>,
    /// The type tables of an entry that is not built in, as JSON: kind, then value, then number
    #[arg(long, global = true, hide_short_help = true, value_name = "FILE")]
    type_table: Option<PathBuf>,
    /// The tag to write; a reader takes them all [default: standard]
    #[arg(long, global = true, hide_short_help = true, value_name = "ENVELOPE", value_parser = envelopes())]
    cbor_ld_envelope: Option<CborLdEnvelope>,
}

/// The options of CBOR-LD in one call.
#[derive(Clone, Debug, Default)]
pub(crate) struct CborLdSides {
    pub(crate) input: CborLdOptions,
    pub(crate) output: CborLdOptions,
}

fn envelopes() -> impl TypedValueParser<Value = CborLdEnvelope> {
    PossibleValuesParser::new(CborLdEnvelope::ALL.iter().map(|envelope| envelope.name()))
        .try_map(|name| name.parse())
}

impl Cli {
    pub(crate) fn cbor_ld_sides(
        &self,
        load: impl Fn(&Path) -> Result<TypeTables>,
    ) -> Result<CborLdSides> {
        self.check_cbor_ld_applies()?;
        let CborLdArgs { registry_entry, type_table, cbor_ld_envelope } = &self.cbor_ld;
        let (entry, envelope) = (registry_entry.unwrap_or(1), cbor_ld_envelope.unwrap_or_default());
        let output = CborLdOptions::new().registry_entry(entry).envelope(envelope);
        let Some(path) = type_table else {
            return Ok(CborLdSides { input: CborLdOptions::new(), output });
        };
        let tables = load(path)?;
        let input = match entry {
            0 | 1 => CborLdOptions::new().type_tables(tables.clone()),
            _ => CborLdOptions::new().type_tables_of(entry, tables.clone()),
        };
        let has_no_tables = entry <= 1 && envelope != CborLdEnvelope::LegacySingleton;
        let is_for_input = has_no_tables && matches!(self.command, Command::Transcode(_));
        let output = if is_for_input { output } else { output.type_tables(tables) };
        Ok(CborLdSides { input, output })
    }

    fn check_cbor_ld_applies(&self) -> Result {
        let (written, source) =
            (self.command.written_format(Format::CborLd), self.command.source());
        let is_stated = source == Some(Some(Source::Messages(Format::CborLd)));
        let is_transcode = matches!(self.command, Command::Transcode(_));
        // The input of a command that encodes is JSON as a rule, so -f was more likely forgotten.
        let may_read = is_stated || source == Some(None) && (written.is_none() || is_transcode);
        if self.cbor_ld == CborLdArgs::default() || written == Some(Format::CborLd) || may_read {
            return Ok(());
        }
        Err(Failure::Usage(
            "--registry-entry, --type-table and --cbor-ld-envelope describe CBOR-LD, which this \
             call neither writes nor reads; add -f cbor-ld, or --from cbor-ld for the input"
                .into(),
        ))
    }
}
