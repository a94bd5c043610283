//! Where the results of the commands on graphs and objects go.

use std::io::{self, BufWriter, Write};

use ldpack::linked_data::Dataset;
use ldpack::{Error, Format, Writer};

use crate::args::{GraphOutput, Target};
use crate::contexts::Setting;
use crate::failure::Result;
use crate::output::Output;

/// A longer cell is not lined up with the others.
const MAX_COLUMN_WIDTH: usize = 100;

/// Takes text, and JSON documents: one a line unless they are indented.
pub(super) struct Printer {
    pub(super) bytes: BufWriter<Output>,
    pub(super) writer: Writer,
}

impl Printer {
    pub(super) fn open(args: &GraphOutput, setting: &Setting) -> Result<Self> {
        let output = Output::open(args.output.as_deref())?;
        let mut limits = setting.limits;
        // Expansion adds levels to a document that has met the limit.
        limits.max_depth = usize::MAX;
        let options = setting.write_options(Format::Json, None).limits(limits);
        Ok(Self {
            writer: Writer::new(options.pretty(args.pretty || output.is_terminal()))?,
            bytes: BufWriter::new(output),
        })
    }

    pub(super) fn json(
        &mut self,
        write: impl FnOnce(&mut Writer) -> std::result::Result<(), Error>,
    ) -> Result {
        self.writer.reset();
        write(&mut self.writer)?;
        Ok(self.drain()?)
    }

    pub(super) fn dataset(&mut self, dataset: &Dataset, target: Target) -> Result {
        match target {
            Target::Rdf(syntax) => Ok(dataset.write(syntax, &mut self.bytes)?),
            Target::JsonLd => self.json(|writer| dataset.write_json_ld(writer)),
        }
    }

    /// Lines the columns up. The first row is the heading.
    pub(super) fn table(&mut self, rows: &[Vec<String>]) -> io::Result<()> {
        let width = |column: usize| {
            rows.iter().map(|row| row[column].chars().count().min(MAX_COLUMN_WIDTH)).max()
        };
        let widths = Vec::from_iter((0..rows.first().map_or(0, Vec::len)).filter_map(width));
        rows.iter().try_for_each(|row| {
            let cells = Vec::from_iter(
                row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")),
            );
            writeln!(self.bytes, "{}", cells.join("  ").trim_end())
        })
    }

    /// Hands on what the writer has, in the midst of a document too.
    pub(super) fn drain(&mut self) -> io::Result<()> {
        let ends = !self.writer.is_in_message() && !self.writer.output().is_empty();
        self.bytes.write_all(self.writer.output())?;
        self.writer.consume_output();
        self.bytes.write_all(if ends { b"\n" } else { b"" })
    }

    pub(super) fn commit(self) -> Result {
        self.bytes.into_inner().map_err(|error| error.into_error())?.commit()
    }
}
