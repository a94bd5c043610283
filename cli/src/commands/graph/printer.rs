//! Where the results of the graph commands go.

use std::io::{BufWriter, Write};

use ldpack::{Error, Format, Writer};

use crate::args::GraphOutput;
use crate::contexts::Setting;
use crate::failure::Result;
use crate::output::Output;

/// Takes text, and JSON documents: one a line unless they are indented.
pub(super) struct Printer {
    pub(super) bytes: BufWriter<Output>,
    writer: Writer,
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
        self.bytes.write_all(self.writer.output())?;
        Ok(self.bytes.write_all(b"\n")?)
    }

    pub(super) fn commit(self) -> Result {
        self.bytes.into_inner().map_err(|error| error.into_error())?.commit()
    }
}
