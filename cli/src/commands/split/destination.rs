//! Where pieces go.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ldpack::io::MessageWriter;
use ldpack::{Error, Format, PackOptions, WriteOptions};

use crate::args::Split;
use crate::failure::{Failure, Result};
use crate::output::{Output, WriteFailed};

pub(super) enum Destination {
    Container(Box<MessageWriter<Output>>),
    Folder { path: PathBuf, options: Box<WriteOptions>, packing: PackOptions, count: u64 },
}

impl Destination {
    pub(super) fn open(args: &Split, options: WriteOptions) -> Result<Self> {
        let packing = args.writing.options(args.container);
        let Some(path) = args.out_dir.clone() else {
            let output = args.writing.open(options.get_format(), args.container)?;
            return Ok(Self::Container(Box::new(MessageWriter::new(output, options, packing)?)));
        };
        let entries = fs::create_dir_all(&path).and_then(|()| fs::read_dir(&path));
        if entries.map_err(|error| failed(&path, error))?.next().is_some() {
            let cause = "is not empty, and pieces of two splits would merge wrongly";
            return Err(Failure::Usage(format!("{} {cause}; name a new folder", path.display())));
        }
        Ok(Self::Folder { path, options: Box::new(options), packing, count: 0 })
    }

    pub(super) fn write(&mut self, message: &[u8]) -> std::result::Result<(), Error> {
        match self {
            Self::Container(writer) => writer.write_encoded(message),
            Self::Folder { path, options, packing, count } => {
                *count += 1;
                let mut writer = MessageWriter::new(Vec::new(), (**options).clone(), *packing)?;
                writer.write_encoded(message)?;
                let (path, bytes) =
                    (path.join(format!("{count:06}.{}", extension(options))), writer.finish()?);
                let written = File::create_new(&path).and_then(|mut file| file.write_all(&bytes));
                written.map_err(|error| failed(&path, error))
            }
        }
    }

    pub(super) fn finish(self) -> Result {
        match self {
            Self::Container(writer) => writer.finish()?.commit(),
            Self::Folder { .. } => Ok(()),
        }
    }
}

/// A standard's extension, if any program for that standard reads the message.
fn extension(options: &WriteOptions) -> &'static str {
    match options.get_format() {
        Format::Json => "jsonld",
        format
            if options.envelope_len() == 0
                && options.get_context().is_none()
                && format != Format::Dense =>
        {
            format.name()
        }
        _ => "ldp",
    }
}

fn failed(path: &Path, error: io::Error) -> Error {
    WriteFailed::wrap(&path.display().to_string(), error).into()
}
